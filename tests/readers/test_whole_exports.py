"""An export that is continued, cut short or mixed with other results is read whole, or refused."""

from itertools import pairwise

import frames
import pytest
from frame_cases import case_file, forces, job_of

from calclib import InputError
from calclib.readers.frames.export import read_frame
from calclib.run.batch.rows import read_rows
from calclib.run.cases.reading import read_case

SAP_FORCES = "Element Forces - Frames"
FORCES = {"SAP2000": SAP_FORCES, "midas": "Beam Force"}
MIDAS = frames.options_for("midas")


@pytest.fixture(scope="module")
def portal():
    return frames.portal()


def everything(path, program="midas"):
    frame = read_frame(path, frames.options_for(program))
    return {
        (member, case): [
            (s.distance, pytest.approx(s.forces)) for s in frame.stations(member, case)
        ]
        for member in frame.results
        for case in frame.results[member]
    }


def assert_as_whole(path, model, program="midas"):
    frame = read_frame(path, frames.options_for(program))
    found = {
        (member, case): [(s.distance, s.forces) for s in frame.stations(member, case)]
        for member in frame.results
        for case in frame.results[member]
    }
    assert found == everything(frames.write(model, path.parent / "whole.csv", program), program)


def said(job):
    return " ".join(text.en for text in job.warnings)


@pytest.mark.parametrize("name", ["m.xlsx", "m.csv", "folder"])
@pytest.mark.parametrize("mark", ["(continued)", "- Cont'd", "(2)", "2", "(続き)", "Part 2 of 2"])
def test_forces_that_go_on_under_their_header_are_read(tmp_path, portal, mark, name):
    found = frames.tables(portal)
    rows = found[SAP_FORCES]
    found[SAP_FORCES] = rows[:-7]
    found["More"] = [[f"TABLE:  {SAP_FORCES} {mark}"], *rows[1:3], *rows[-7:]]
    assert_as_whole(frames.save(found, tmp_path / name), portal, "SAP2000")


@pytest.mark.parametrize("name", ["m.xlsx", "folder"])
@pytest.mark.parametrize(
    "above", [[], [["(continued)"]], [["TABLE: (continued)"], ["Text", "m", "Text", *["KN"] * 6]]]
)
@pytest.mark.parametrize("program", FORCES)
def test_forces_that_go_on_without_a_header_are_refused(tmp_path, portal, program, above, name):
    found = frames.tables(portal, program)
    rows = found[FORCES[program]]
    found[FORCES[program]] = [row for row in rows if "Live" not in row]
    found["Sheet2"] = [*above, *(row for row in rows if "Live" in row)]
    with pytest.raises(InputError, match=r"Sheet2.*no header"):
        everything(frames.save(found, tmp_path / name), program)


@pytest.mark.parametrize("name", ["m.xlsx", "folder"])
def test_a_sheet_that_is_full_is_refused_unless_it_is_continued(
    tmp_path, portal, monkeypatch, name
):
    found = frames.tables(portal, "midas")
    rows = found["Beam Force"]
    found["Beam Force"] = rows[:41]
    monkeypatch.setattr("calclib.readers.frames.lost_rows.XLSX_ROWS", 41)
    with pytest.raises(InputError, match="row 41: this is the last row that Excel has"):
        everything(frames.save(found, tmp_path / name))
    found["More"] = [rows[0], *rows[41:]]
    assert_as_whole(frames.save(found, tmp_path / name), portal)


@pytest.mark.parametrize("decimals", [None, 3])
def test_a_file_cut_anywhere_in_its_last_rows_gives_no_wrong_number(tmp_path, portal, decimals):
    found = frames.tables(portal, "midas")
    rows = found["Beam Force"]
    for row in rows[1:]:
        row[-1] += 1234.56789  # a constant moment leaves the member in equilibrium
        row[5:] = [f"{value:.{decimals}f}" if decimals else value for value in row[5:]]
    path = frames.save(found, tmp_path / "m") / "Beam Force.csv"
    text = path.read_text().rstrip()
    whole = read_frame(path.parent, MIDAS).stations("3", rows[-1][1])
    path.write_text(text)
    assert read_frame(path.parent, MIDAS).stations("3", rows[-1][1]) == whole
    for end in range(len(text) - len(text.rsplit("\n", 1)[1]) - 3, len(text)):
        path.write_text(text[:end])
        try:
            last = read_frame(path.parent, MIDAS).stations("3", rows[-1][1])[-1]
        except InputError:
            continue
        assert last.forces == pytest.approx(whole[-1].forces, rel=1e-6)


def test_a_damaged_file_is_not_taken_for_another_table(tmp_path, portal):
    folder = frames.write(portal, tmp_path / "m", "midas")
    text = (folder / "Beam Force.csv").read_text()
    (folder / "More.csv").write_text(text.replace("Dead", "De\0ad", 1))
    with pytest.raises(InputError, match=r"More\.csv: line 2 has a NUL"):
        everything(folder)


def test_a_file_without_its_last_line_break_is_named(tmp_path, portal):
    path = frames.write(portal, tmp_path / "m.csv")
    path.write_text(path.read_text().rstrip())
    assert "m.csv ends without a line break" in said(job_of(path, {"joint": 2}))


@pytest.mark.parametrize(
    "header",
    [
        "Node,Load,FX (kN),FY (kN),FZ (kN),MX (kN*m),MY (kN*m),MZ (kN*m)",
        "節点,荷重,FX (kN),FY (kN),FZ (kN),MX (kN*m),MY (kN*m),MZ (kN*m)",
        "No.,Load,Node,Axial,Shear-y,Shear-z,Torsion,Moment-y,Moment-z",
        "Elem,Load,Node,Fx (kN),Fy (kN),Fz (kN),Mx (kN*m),My (kN*m),Mz (kN*m)",
        "Wall,Load,Part,Axial,Shear-y,Shear-z,Torsion,Moment-y,Moment-z",
    ],
)
def test_midas_results_of_other_kinds_are_passed_over(tmp_path, portal, header):
    titles = header.split(",")
    other = {"Other": [titles, [1, "Dead", *range(len(titles) - 2)]]}
    path = frames.save(other | frames.tables(portal, "midas"), tmp_path / "m.xlsx")
    assert_as_whole(path, portal)


@pytest.mark.parametrize("name", ["m.xlsx", "m.csv"])
@pytest.mark.parametrize("columns", [[0], [0, 1]])
def test_names_on_the_first_of_their_rows_only(tmp_path, portal, columns, name):
    found = frames.tables(portal, "midas")
    rows = found["Beam Force"]
    for above, row in reversed(list(pairwise(rows[1:]))):
        for column in columns:
            if row[column] == above[column]:
                row[column] = ""
    assert_as_whole(frames.save(found, tmp_path / name), portal)


def test_one_name_that_is_missing_is_not_guessed(tmp_path, portal):
    found = frames.tables(portal, "midas")
    found["Beam Force"][21][0] = ""
    with pytest.raises(InputError, match="column Elem: the cell is empty"):
        everything(frames.save(found, tmp_path / "m.csv"))


def renamed(folder, model, name):
    found = frames.tables(model, "midas")
    for row in found["Beam Force"]:
        row[1] = name if row[1] == "Live" else row[1]
    return job_of(frames.save(found, folder / "m.csv"), {"joint": 2} | MIDAS)


@pytest.mark.parametrize("name", ["ENV(CB:max)", "L(MV：min)", "L[max]", "L(max)(CB)", "E(RS:X)"])
def test_an_unknown_mark_of_an_extreme_is_refused(tmp_path, portal, name):
    with pytest.raises(InputError, match=r"the suffix .* is not understood"):
        renamed(tmp_path, portal, name)


@pytest.mark.parametrize(
    ("name", "is_named"),
    [("L(MV)", True), ("L_max", True), ("L (all spans)", True), ("L(ST)", False), ("W(+X)", False)],
)
def test_any_other_suffix_is_named(tmp_path, portal, name, is_named):
    assert (f"acting together: {name}" in said(renamed(tmp_path, portal, name))) == is_named


@pytest.mark.parametrize(
    ("title", "point", "answer", "outcome"),
    [
        ("Transform", "8 (top center)", "Yes", "refused"),
        ("No Transform Stiffness", "2", "No", "refused"),
        ("Transform", "10 (centroid)", "Yes", "read"),
        ("Transform", "8 (top center)", "No", "read"),
        ("No Transform Stiffness", "8 (Top Center)", "Yes", "read"),
        ("Mirror2", "1 (bottom left)", "No", "named"),
    ],
)
def test_a_cardinal_point(tmp_path, portal, title, point, answer, outcome):
    table = [["TABLE:  Frame Insertion Point Assignments"], ["Frame", "CardinalPt", title]]
    found = frames.tables(portal) | {"Insertion": [*table, ["2", point, answer]]}
    path = frames.save(found, tmp_path / "m.csv")
    if outcome == "refused":
        with pytest.raises(InputError, match="stiffness transformed"):
            job_of(path, {"joint": 2})
    else:
        assert ("cardinal point" in said(job_of(path, {"joint": 2}))) == (outcome == "named")


def test_a_batch_row_or_the_command_line_chooses_the_cases(tmp_path, portal):
    path = case_file(frames.write(portal, tmp_path / "m.csv"), {"joint": 2, "cases": ["Dead"]})
    table = tmp_path / "t.csv"
    for title in ("cases", "Cases", "loads.cases"):
        table.write_text(f'name,{title}\nA,Live\nB,"Wind, L*"\nC,\n')
        jobs = [row.job() for row in read_rows(read_case(path), str(table))[0]]
        assert [job.loads.loads.names for job in jobs] == [["Live"], ["Live", "Wind"], ["Dead"]]
        assert forces(jobs[0], "Live") == forces(jobs[1], "Live")
    chosen = read_case(path, ["loads.cases=[Live, MV (max, Moment-y)]"]).frame["cases"]
    assert list(chosen) == ["Live", "MV (max, Moment-y)"]
    for title in ("Load case", "node", "frame", "units", "loads.signs"):
        table.write_text(f"name,t_w [mm],{title}\nA,28,4\n")
        with pytest.raises(InputError, match=f"ignore={title}"):
            read_rows(read_case(path), str(table))
