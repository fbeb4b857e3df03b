"""Tables as engineers lay them out: nothing is misread, and nothing is dropped in silence."""

import hashlib
import json
import tracemalloc

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import Font
from support import files_of, own_case, pages

from calclib import InputError
from calclib.loads.table import read_rows as read_input_rows
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.rows import read_rows
from calclib.run.cases.reading import read_case
from calclib.run.runner import find_notebook, prepare
from calclib.sheet.inputs import Input, Inputs

CELLS = (
    "M_1 = calc.input('M_1', 'kN*m')",
    "M_2 = calc.input('M_2', 'kN*m')",
    "V_2 = calc.input('V_2', 'kN')",
    "t_w = calc.input('t_w', 'mm')",
    "nu = calc.input('nu')",
    "grade = calc.input('grade', choices=('SS400', 'SM490'))",
    "calc.check('bending', nu * M_1 / quantity('1000 kN*m'))",
    "calc.finish()",
)
GIVEN = {"M_1": "1 kN*m", "M_2": "2 kN*m", "V_2": "3 kN", "t_w": "22 mm", "nu": "1.1"}
HEAD = ["name", "M_1 [kN*m]", "V_2 [kN]"]
ROWS = [["D", 100, 10], ["EQ", 300, -30]]
READ = {"name": ["D", "EQ"], "M_1": [1e8, 3e8], "V_2": [1e4, -3e4]}


def case(folder, **more):
    inputs = json.dumps(GIVEN | {"grade": "SM490"} | more, ensure_ascii=False)
    return read_case(own_case(folder, *CELLS, inputs=inputs, parameters="M_1 = '1 kN*m'"))


def table(folder, rows, kind="xlsx", dress=lambda sheet: None):
    path = folder / f"t.{kind}"
    if kind == "csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    elif kind == "xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
        dress(sheet)
        book.save(str(path))
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        dress(book.active)
        book.save(path)
    return path


def loads(path, **options):
    """The values that are read, and all that page 1 says of them."""
    job = prepare(case(path.parent, loads={"file": path.name, **options}))
    found = job.loads.loads
    values = {name: column.tolist() for name, column in found.columns.items()}
    return {"name": found.names} | values, " ".join(text.en for text in job.warnings)


def batch(path, **options):
    rows, grid = read_rows(case(path.parent), {"file": str(path), **options})
    return {row.name: row.job().case for row in rows}, " ".join(text.en for text in grid.warnings)


LAYOUTS = {
    **{
        title: [[title, *HEAD[1:]], *ROWS]
        for title in ("Load", "LC", "Case", "Combination", "ケース", "荷重ケース名", "Load Case")
    },
    **{
        title: [["name", title, HEAD[2]], *ROWS]
        for title in (
            "M_1 kNm",
            "M1 kN m",
            "M_1/kNm",
            "M_1 in kNm",
            "M1_kNm",
            "曲げモーメント M_1 (kN·m)",
            "曲げモーメントＭ１（ｋＮ・ｍ）",
            "Beam moment M_1 kNm",
            "Moment (M_1) [kNm]",
            "M_1 (beam) [kNm]",
        )
    },
    "transposed": list(zip(HEAD, *ROWS, strict=True)),
    "transposed, with units": [
        ["Forces"],
        ["LC", "unit", "D", "EQ"],
        ["M_1", "kNm", 100, 300],
        ["V_2", "kN", 10, -30],
        [],
        ["Note: at the face"],
    ],
    "groups above": [["name", "Beam", "Column"], ["", *HEAD[1:]], *ROWS],
    "groups above the name": [["", "Beam", "Column"], HEAD, *ROWS],
    "units above": [["name", "Moment [kNm]", "Shear [kN]"], ["", "M_1", "V_2"], *ROWS],
    "three rows": [["name", "Beam", "Column"], ["", "M_1", "V_2"], ["", "kNm", "kN"], *ROWS],
    "half in each row": [["name", "M_1", "Column"], ["", "kNm", "V_2 [kN]"], *ROWS],
    "descriptions below": [HEAD, ["", "曲げモーメント", "せん断力"], *ROWS],
    "notes": [HEAD, *ROWS, [], ["Forces are at the panel face."], ["Date:", "2026-12-20"]],
    "notes close under": [HEAD, *ROWS, ["※ 単位に注意"], ["1) From model 4."]],
    "pasted from Markdown": [["```csv"], HEAD, *ROWS, ["```"]],
    "a title with a unit": [["Forces (kN)"] * 3, HEAD, *ROWS],
    "an index column": [["", *HEAD], [0, *ROWS[0]], [1, *ROWS[1]]],
    "serial numbers": [["No.", *HEAD], [7, *ROWS[0]], [9, *ROWS[1]]],
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "xls"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_values(tmp_path, layout, kind):
    path = table(tmp_path, LAYOUTS[layout], kind)
    assert loads(path)[0] == READ
    assert {name: row.inputs["M_1"] for name, row in batch(path)[0].items()} == {
        "D": "100 kN*m",
        "EQ": "300 kN*m",
    }


def test_cases_may_be_named_as_inputs(tmp_path):
    rows = [HEAD, ["M_1", 100, 10], ["V_2", 300, -30]]
    assert loads(table(tmp_path, rows))[0] == READ | {"name": ["M_1", "V_2"]}
    turned = [["name", "nu", "grade"], ["M_1 [kNm]", 100, 300], ["V_2 [kN]", 10, -30]]
    assert loads(table(tmp_path, turned))[0] == READ | {"name": ["nu", "grade"]}


@pytest.mark.parametrize(
    "last",
    [["W"], ["Dead plus live load"], ["W", "n/a", "n/a"], ["Note 3", 5], ["W", "#REF!", "#REF!"]],
)
def test_a_case_without_its_values_is_no_note(tmp_path, last):
    with pytest.raises(InputError, match="row 4, column V_2"):
        loads(table(tmp_path, [HEAD, *ROWS, last]))


@pytest.mark.parametrize("name", ["Unit 3", "注入部", "Note 1", "Max"])
def test_a_batch_row_with_a_choice_is_neither_note_nor_summary(tmp_path, name):
    path = table(tmp_path, [["name", "grade", "nu"], ["A", "SM490", 1], [name, "SS400"]])
    assert batch(path)[0][name].inputs["grade"] == "SS400"


def test_a_second_table_is_not_read_under_the_first_header(tmp_path):
    with pytest.raises(InputError, match="row 5: this is a second header"):
        batch(table(tmp_path, [HEAD, *ROWS, [], ["name", "M_2 [kNm]", "V_2 [kN]"], ["W", 1, 2]]))


def test_merged_cells_give_their_value_to_every_row(tmp_path):
    rows = [["name", "M_1 [kNm]", "nu"], ["A", 1, 1.7], ["B", 2], ["C", 3]]
    path = table(tmp_path, rows, dress=lambda sheet: sheet.merge_cells("C2:C3"))
    assert loads(path)[0]["nu"] == [1.7, 1.7, 1.1]
    rows = [["name", "grade"], ["A", "SS400"], ["B"]]
    for path in (
        table(tmp_path, rows, dress=lambda sheet: sheet.merge_cells("B2:B3")),
        table(tmp_path, rows, "xls", lambda sheet: sheet.merge(1, 2, 1, 1)),
    ):
        assert batch(path)[0]["B"].inputs["grade"] == "SS400"


def test_merged_headers_titles_and_notes(tmp_path):
    def dress(sheet):
        for cells in ("A1:D1", "A2:A3", "B2:D2", "C3:D3", "C4:D4", "C5:D5", "A6:D6"):
            sheet.merge_cells(cells)

    rows = [["Pier 3"], ["name", "Forces"], ["", *HEAD[1:]], *ROWS, ["From model four"]]
    values, said = loads(table(tmp_path, rows, dress=dress))
    assert values == READ
    assert "From model four" in said


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    def dress(sheet):
        old = sheet.parent.create_sheet("rev A", 0)
        old.sheet_state = "hidden"
        for row in (HEAD, ["old", 1, 1]):
            old.append(row)
        sheet.parent.active = 1

    values, said = loads(path := table(tmp_path, [HEAD, *ROWS], dress=dress))
    assert (values, "not read: rev A" in said) == (READ, True)
    assert loads(path, sheet="rev A")[0]["name"] == ["old"]
    with pytest.raises(InputError, match=r"name: Situation.*hidden sheet \(rev A\)"):
        loads(table(tmp_path, [["Situation", *HEAD[1:]], *ROWS], dress=dress))


@pytest.mark.parametrize("read", [loads, batch])
def test_hidden_and_struck_values_are_used_and_named(tmp_path, read):
    def dress(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
        sheet["B2"].font = Font(strike=True)

    values, said = read(table(tmp_path, [HEAD, *ROWS], dress=dress))
    assert list(values.get("name", values)) == ["D", "EQ"]
    for words in ("filtered out, and were used: EQ.", "hidden, and were used: V_2.", "used: D."):
        assert words in said
    assert "cannot be recognised" in read(table(tmp_path, [HEAD, *ROWS], "xls"))[1]


def test_a_cell_that_is_partly_struck_is_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEAD, *ROWS]):
            sheet.write_row(number, 0, row)
        sheet.write_rich_string(2, 0, "E", book.add_format({"font_strikeout": True}), "Q")
    assert "struck-out cells, and were used: EQ" in loads(tmp_path / "t.xlsx")[1]


@pytest.mark.parametrize(
    ("title", "cell", "shown"),
    [("nu [%]", 1.7, "0%"), ("nu", 1.7, "0.0%"), ("nu %", 170, "0"), ("nu", 170, '0"%"')],
)
def test_percentages(tmp_path, title, cell, shown):
    path = table(
        tmp_path,
        [["name", title], ["A", cell]],
        dress=lambda sheet: setattr(sheet["B2"], "number_format", shown),
    )
    assert loads(path)[0]["nu"] == [pytest.approx(1.7)]
    assert batch(path)[0]["A"].inputs["nu"] in ("1.7", "170 %")


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_bare_five_is_not_five_hundred_percent(tmp_path, kind):
    columns = Inputs([Input("zeta", "%"), Input("nu")])
    path = table(tmp_path, [["zeta", "nu"], [0.05, 1]], kind)
    assert read_input_rows(path.name, tmp_path, columns)[0][0]["zeta"] == "5 %"
    with pytest.raises(InputError, match="would be 500 %"):
        read_input_rows(table(tmp_path, [["zeta", "nu"], [5, 1]], kind).name, tmp_path, columns)


def test_what_an_xls_file_cannot_tell_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"170% from 1\.7"):
        loads(table(tmp_path, [["name", "nu [%]"], ["A", 1.7]], "xls"))
    rows = [["name", "M_1 [kNm]", "nu"], ["A", 1]]
    with pytest.raises(InputError, match=r"row 2, column nu: .*error"):
        loads(table(tmp_path, rows, "xls", lambda sheet: sheet.row(1).set_cell_error(2, "#REF!")))


@pytest.mark.parametrize(
    "last",
    [
        ["Total", 400, -20],
        ["合　計", 400, -20],
        ["Max", 300, 10],
        ["MAX", 300, 30],
        ["最小値", 100, -30],
        ["Average", 200, -10],
    ],
)
def test_a_summary_row_is_checked_and_named(tmp_path, last):
    path = table(tmp_path, [HEAD, *ROWS, last])
    values, said = loads(path)
    assert values["M_1"] == [1e8, 3e8, last[1] * 1e6]
    assert f"checked like any other: {last[0].replace(chr(0x3000), ' ')}" in said
    cases, said = batch(path)
    assert (len(cases), "look like sums" in said) == (3, True)


def test_a_total_is_checked_wherever_its_word_stands_and_never_in_part(tmp_path):
    rows = [["No.", *HEAD], [1, *ROWS[0]], [2, *ROWS[1]], ["Total", "", 400, -20]]
    assert loads(table(tmp_path, rows))[0]["name"] == ["D", "EQ", "Total"]
    with pytest.raises(InputError, match="row 4, column V_2: the cell is empty"):
        loads(table(tmp_path, [HEAD, *ROWS, ["Total", 400]]))


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, ["Max wind", 300, 10]],
        [*ROWS, ["Mmax", 300, 10]],
        [*ROWS, ["Max", 301, 10]],
        [*ROWS, ["Total", 900, -20]],
        [["Max", 300, 10]],
        [["Max", 300, 10], ["Min", -300, -10]],
    ],
)
def test_a_real_case_is_never_taken_for_a_summary(tmp_path, rows):
    assert loads(table(tmp_path, [HEAD, *rows]))[0]["name"] == [row[0] for row in rows]


@pytest.mark.parametrize("read", [loads, batch])
@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("S1 (kN)", 5),
        ("S1 kN", 5),
        ("せん断力 (t)", 5),
        ("S1", "5 kN"),
        ("S1", 5000),
        ("", 5000),
        ("V_2 kNN", 5),
        ("V_2 max [kN]", 5),
        ("許容 V_2 (kN)", 5),
        ("板厚 (mm)", 14),
        ("t_ww", 14),
        ("Shear", 5000),
        ("Qy", 5000),
        ("Thickness", 14),
        ("安全率", 1.7),
        ("鋼種", "SS400"),
        ("材質", "SN400B"),
    ],
)
def test_no_value_falls_back_because_its_column_was_not_understood(tmp_path, read, title, cell):
    path = table(tmp_path, [["name", "M_1 [kNm]", title], ["A", 1, cell]], "csv")
    with pytest.raises(InputError, match=r"may be meant for.*column"):
        read(path)
    assert "left out, as asked" in read(path, columns={"ignore": [title or "3"]})[1]


@pytest.mark.parametrize("read", [loads, batch])
@pytest.mark.parametrize(
    "title", ["Drawing", "Rev", "Sheet", "Cost", "図番", "Zone", "X", "Member"]
)
def test_a_column_of_other_numbers_is_ignored_and_named(tmp_path, read, title):
    path = table(tmp_path, [["name", "M_1 [kNm]", title], ["A", 1, 104], ["B", 2, 3]], "csv")
    assert f"ignored: {title}" in read(path)[1]


def test_a_row_that_ends_early_is_named(tmp_path):
    rows = [[*HEAD, "Drawing"], ["A", 1, 2, 104], ["B", 2, 104]]
    assert "last column of numbers: B" in loads(table(tmp_path, rows, "csv"))[1]


@pytest.mark.parametrize(
    "top",
    [[["", "x10^3", ""], HEAD], [HEAD, ["", "×1000", ""]], [["name", "×10³ M_1 [kNm]", HEAD[2]]]],
)
def test_a_multiplier_is_never_lost(tmp_path, top):
    with pytest.raises(InputError, match="M_1"):
        loads(table(tmp_path, [*top, *ROWS], "csv"))


@pytest.mark.parametrize(
    "title", ["cases", "Cases", "loads.cases", "lang", "Report", "sheet", "where", "firm.name"]
)
def test_an_option_is_no_ignored_column_of_a_batch(tmp_path, title):
    path = table(tmp_path, [["name", "t_w [mm]", title], ["A", 9, "x"]], "csv")
    with pytest.raises(InputError, match=f"ignore={title}"):
        batch(path)
    assert list(batch(path, columns={"ignore": [title]})[0]) == ["A"]


@pytest.mark.parametrize("first", [0, 2])
def test_concurrent_forces_are_named_by_several_columns(tmp_path, first):
    forces = ["Axial", "Shear-y", "Shear-z", "Torsion", "Moment-y", "Moment-z"]
    rows = [["Elem", "Part", "Component", *forces]]
    rows += [[7, p, force, 1, 2, 3, 4, 10 * n, 6] for p in "IJ" for n, force in enumerate(forces)]
    path = table(tmp_path, [[*row[first:], *row[:first]] for row in rows], "csv")
    columns = {"M_1": "Moment-y (kNm)", "M_2": "Moment-z (kNm)", "V_2": "Shear-z (kN)"}
    found, said = loads(path, columns=columns | {"name": ["Elem", "Part", "Component"]})
    assert (found["name"][7], found["M_1"][7]) == ("7 J Shear-y", 1e7)
    assert "name = Elem + Part + Component" in said
    found = loads(path, columns=columns | {"name": "Component"}, where={"Part": "I"})[0]
    assert (found["name"], found["M_1"][5]) == (forces, 5e7)
    with pytest.raises(InputError, match="'Prt' names no column"):
        loads(path, columns=columns | {"name": ["Elem", "Prt"]})


def test_columns_that_can_be_no_input_are_only_named(tmp_path):
    head = ["name", "M_1 [kNm]", "M_2 [kNm]", "V_2 [kN]", "T [kNm]", "Node", "Station [m]", "Memo"]
    said = loads(table(tmp_path, [head, ["A", 1, 2, 3, 4, 105, 0.5, "new"]]))[1]
    assert "ignored: T, Node, Station, Memo" in said


@pytest.mark.parametrize(
    "head",
    [
        ["name", "P [kN]", "V2 [kN]", "V3 [kN]", "T [kNm]", "M2 [kNm]", "M3 [kNm]"],
        ["OutputCase", "P", "V2", "V3", "T", "M2", "M3"],
        ["Load", "Axial", "Shear-y", "Shear-z", "Torsion", "Moment-y", "Moment-z"],
    ],
)
def test_a_frame_programs_table_needs_its_columns_mapped(tmp_path, head):
    path = table(tmp_path, [head, ["A", 1, 2, 3, 4, 5, 6]])
    for read in (loads, batch):
        with pytest.raises(InputError, match=r"`frame:`.*`columns:`"):
            read(path)
    moment, shear = (head[i].split()[0] for i in (6, 3))
    columns = {"M_1": f"-{moment} (kNm)", "V_2": f"{shear} kN"}
    with pytest.raises(InputError, match=r"no column \(M_2"):
        loads(path, columns=columns)
    found = loads(path, columns=columns | {"M_2": f"{moment} (kNm)"})[0]
    assert found == {"name": ["A"], "M_1": [-6e6], "M_2": [6e6], "V_2": [3e3]}


@pytest.mark.parametrize(
    ("written", "value"),
    [("S-1", 8), ("-S-1", -8), ("1.5 * S-1", 12), ("-0.5×s-1", -4), ("S-1 (kN) / 4", 2)],
)
def test_columns_with_signs_and_factors(tmp_path, written, value):
    path = table(tmp_path, [["Situation", "S-1 (kN)"], ["A", 8]], "csv")
    columns = {"name": "Situation", "V_2": written}
    values, said = loads(path, columns=columns)
    assert values == {"name": ["A"], "V_2": [value * 1e3]}
    assert f"V_2 = {written}" in said
    assert batch(path, columns=columns)[0]["A"].inputs["V_2"] == f"{value} kN"


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"V_2": "S3"}, "'S3' names no column"),
        ({"V_2": "0 * S1"}, "names no column"),
        ({"V_2": "S1 + S2"}, "names no column"),
        ({"V2": "S1"}, "no such input. Did you mean V_2"),
        ({"V_2": "S1 (tf)"}, "the table gives the unit kN"),
        ({"V_2": "S2"}, "the unit is missing"),
        ({"M_2": "M_1"}, "leaves M_1 to the case file"),
        ({"name": "LC"}, "no column 'LC'"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused(tmp_path, columns, message):
    path = table(tmp_path, [["name", "M_1 [kNm]", "S1 [kN]", "S2"], ["A", 1, 2, 3]], "csv")
    with pytest.raises(InputError, match=message):
        loads(path, columns=columns)


def test_columns_under_groups_and_in_tons(tmp_path):
    def dress(sheet):
        sheet.merge_cells("B1:C1")

    rows = [["name", "Beam"], ["", "M", "S"], ["", "t·m", "t"], ["A", 1, 2]]
    columns = {"M_1": "Beam M (tf·m)", "V_2": "Beam S (tf)"}
    found = loads(table(tmp_path, rows, dress=dress), columns=columns)[0]
    assert [*found["M_1"], *found["V_2"]] == pytest.approx([9.80665e6, 2 * 9806.65])


def test_the_report_names_its_table_and_a_copy_of_the_case_gives_the_same(tmp_path, kernel):
    path = table(tmp_path, [["name", "S1", "X [kN]"], ["A", 8, 1]])
    columns = {"V_2": "-S1 [kN]", "ignore": ["X"]}
    original = case(tmp_path, loads={"file": path.name, "columns": columns})
    files = files_of(kernel, original.path)
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    assert json.loads(files[".json"])["report"]["tables"] == [
        {"input": "loads", "file": "t.xlsx", "sheet": "Sheet", "sha256": sha256}
    ]
    assert "V_2 = -S1 [kN]" in pages(files[".pdf"])[0]
    assert sha256 in "".join(pages(files[".pdf"])).replace(" ", "")

    job = prepare(original)
    (saved := tmp_path / "saved.yaml").write_text(
        original.text(tmp_path, find_notebook(original).inputs)
    )
    sent = JobFiles.of(job, tmp_path / "out").packed().unpack(tmp_path / "far")
    for copy in map(prepare, (read_case(saved), sent)):
        assert (copy.given(), copy.warnings, copy.tables) == (job.given(), job.warnings, job.tables)


def test_a_batch_row_may_waive_a_premise(tmp_path):
    rows = [["name", "t_w mm", "waive.stocky"], ["A", 14, "See 4.2"], ["B", 15]]
    found = batch(table(tmp_path, rows))[0]
    assert [row.waive for row in found.values()] == [{"stocky": "See 4.2"}, {}]
    assert found["A"].inputs["t_w"] == "14 mm"


def test_a_wide_header_costs_no_memory_in_short_rows(tmp_path):
    head = [*HEAD, *(f"c{number}" for number in range(997))]
    path = table(tmp_path, [head, *([f"r{number}", 1, 2] for number in range(3000))], "csv")
    tracemalloc.start()
    try:
        assert len(loads(path)[0]["name"]) == 3000
        assert tracemalloc.get_traced_memory()[1] < 3000 * 1000 * 8 / 2
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", ["tsv", "xlsx"])
def test_accountants_negatives_and_us_lengths(tmp_path, kind):
    rows = [
        ["name", "V_2 [kN]", "t_w"],
        ["A", "(3,320)", "7/8 in"],
        ["B", "1,030.5", "6'-3\""],
    ]
    path = table(tmp_path, rows)
    if kind == "tsv":
        (path := tmp_path / "t.tsv").write_text("\n".join(map("\t".join, rows)))
    found = loads(path)[0]
    assert found["V_2"] == [-3320e3, 1030.5e3]
    assert found["t_w"] == pytest.approx([22.225, 1905])
    assert batch(path)[0]["A"].inputs["V_2"] == "-3320 kN"


def test_a_minus_sign_after_a_number_is_not_lost(tmp_path):
    with pytest.raises(InputError, match="minus sign before"):
        loads(table(tmp_path, [["name", "nu"], ["A", "0.5-"]], "csv"))


def test_a_table_input_is_read_in_the_same_way(tmp_path):
    head = ["type", "count", "a mm", "b mm", "板厚", "h mm"]
    rows = [head, ["top", 1, 60, 50, 9, 150], ["web", 2, 60, 50, "", 150], ["Total", 3], ["※ L-90"]]
    path = table(tmp_path, rows, dress=lambda sheet: sheet.merge_cells("E2:E3"))
    columns = Inputs(
        [
            Input("type", choices=("top", "web")),
            Input("count", default=1),
            *(Input(name, "mm", default="1 mm") for name in "abth"),
        ]
    )
    with pytest.raises(InputError, match=r"column 板厚: .*no column \(t\)"):
        read_input_rows(path.name, tmp_path, columns)
    found, grid = read_input_rows(
        {"file": path.name, "columns": {"t": "板厚 mm"}}, tmp_path, columns
    )
    assert [(row["type"], row["t"]) for row in found] == [("top", "9 mm"), ("web", "9 mm")]
    assert "not checked: Total" in " ".join(text.en for text in grid.warnings)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("S", ["±160"] * 3),
        ("せん断力", ["―", "―", 160]),
        ("安全率", [1.7, "〃", "〃"]),
        ("板厚 [mm]", [9] * 3),
    ],
)
def test_a_column_of_marked_or_sparse_numbers_is_not_dropped(tmp_path, title, cells):
    rows = [[name, 100, cell] for name, cell in zip("ABC", cells, strict=True)]
    with pytest.raises(InputError, match="may be meant for"):
        loads(table(tmp_path, [[*HEAD[:2], title], *rows], "csv"))


@pytest.mark.parametrize("title", ["Deflection [mm]", "Ratio"])
def test_a_result_beside_all_the_forces_is_only_named(tmp_path, title):
    rows = [[*HEAD, "M_2 [kN*m]", title], ["D", 100, 10, 5, 0.8]]
    values, said = loads(table(tmp_path, rows, "csv"))
    assert (values["M_1"], title.split()[0] in said) == ([1e8], True)


def test_a_unit_in_a_number_format_must_be_the_headings(tmp_path):
    def shown_as(code):
        return table(
            tmp_path, [HEAD, *ROWS], dress=lambda s: setattr(s["B2"], "number_format", code)
        )

    assert loads(shown_as('#,##0.0" kN·m"'))[0] == READ
    with pytest.raises(InputError, match="shows 100 tf·m"):
        loads(shown_as('0" tf·m"'))


@pytest.mark.parametrize("word", ["n/a", "なし", "0", "FALSE"])
def test_none_in_a_batch_is_no_waiver_and_elsewhere_no_reason(tmp_path, word):
    cases, _ = batch(table(tmp_path, [["name", "t_w [mm]", "waive.thin"], ["A", 9, word]], "csv"))
    assert cases["A"].waive == {}
    assert "needs its reason" in str(cases["A"].with_value("waive.thin", word, "--set").faults[0])


@pytest.mark.parametrize(
    ("rows", "kept", "said"),
    [
        ("Roof,30;Floor,30;Total dead load,60", "Roof Floor", "not checked: Total dead load"),
        ("a,2;b,2;小計,4;c,3;d,1;小計 2,4;合計,8", "a b c d", "not checked: 小計, 小計 2, 合計"),
        ("a,5;b,2;c,2;Subtotal A,4;d,1;Sum of all,10", "a b c d", ": Subtotal A, Sum of all"),
        ("a,3;Total live,2;Total,5", "a Total live", "were used: Total live"),
        ("Total D,3;Total L,3", "Total D Total L", "were used"),
        ("a,3;b,3;Sump,6;設計荷重,12", "a b Sump 設計荷重", ""),
    ],
)
def test_a_total_in_other_words_is_not_counted_twice(tmp_path, rows, kept, said):
    numbered = [[number, row] for number, row in enumerate(rows.split(";"), 1)]
    path = table(tmp_path, [["No.", "name", "W [kN]"], *numbered], "csv")
    columns = Inputs([Input("W", "kN"), Input("name", reader=str)])
    found, grid = read_input_rows(path.name, tmp_path, columns)
    assert " ".join(row["name"] for row in found) == kept
    assert said in " ".join(text.en for text in grid.warnings)


@pytest.mark.parametrize(
    ("title", "cells", "meant"),
    [
        ("Exposed", ["yes", "No"], "wet"),
        ("Profile", ["Light", "Heavvy"], "size"),
        ("Member", ["Light", "S2"], "size"),
        ("Profile", ["S7", "S12"], "size"),
        ("Drawing", ["D-1", "D-2"], ""),
        ("Pier", ["S7", "S12"], ""),
        ("Checker", ["no", "Sato"], ""),
    ],
)
def test_a_batch_does_not_drop_the_words_of_an_input(tmp_path, title, cells, meant):
    (tmp_path / "posts.csv").write_text("size,R [kN]\nLight,5\nS2,9\n", encoding="utf-8")
    inputs = "L, size, wet = calc.input('L', 'm'), calc.input('size', str), calc.input('wet', bool)"
    post = "post = calc.catalogue('posts.csv', 'size')"
    base = read_case(own_case(tmp_path, inputs, post, inputs="{L: 6 m, size: S2, wet: false}"))
    rows = [["name", "L [m]", title], ["A", 5, cells[0]], ["B", 6, cells[1]]]
    options = {"file": str(table(tmp_path, rows, "csv"))}
    if meant:
        with pytest.raises(InputError, match=rf"no column \({meant}\).*ignore={title}"):
            read_rows(base, options)
        options["columns"] = {"ignore": [title]}
    assert len(read_rows(base, options)[0]) == 2
