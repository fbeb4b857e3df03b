"""From a frame's export to finished reports, and what is done with them afterwards."""

import csv
import json
import shutil
from dataclasses import replace

import pytest
from frame_cases import case_file, forces, job_of, leaning, result_of
from frames import Loads, portal, write
from support import ROOT, cli, files_of, own_case, pages, workbook_cells

from calclib.core.errors import CalcError, InputError
from calclib.core.trace.kinds import FormulaStep
from calclib.document.firm import Firm
from calclib.explore.lab import working_copy
from calclib.explore.sizing import Sizing
from calclib.notebook.executed.reading import read_result
from calclib.notebook.executed.report import report
from calclib.readers.frames import export as reader
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.rows import read_rows
from calclib.run.calculation import calculate
from calclib.run.case import read_case
from calclib.run.governing_row import EarlierTraces
from calclib.run.runner import prepare, produce
from calclib.writers.pdf.file import write_pdf

DATE = "title.date=2026-01-05"


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture
def viaduct(tmp_path):
    for name in ("viaduct.xlsx", "viaduct-box-corner.yaml"):
        shutil.copy(ROOT / "reports" / "viaduct" / name, tmp_path)
    assert cli("frame", tmp_path / "viaduct.xlsx") == 0
    return tmp_path / "viaduct-box-corner.yaml", tmp_path / "viaduct-box-corner.csv"


def test_the_viaduct_goes_to_its_reports_in_two_commands(viaduct, kernel, monkeypatch):
    case, table = viaduct
    shapes = [row["shape"] for row in rows_of(table)]
    assert {s: shapes.count(s) for s in shapes} == {"L": 8, "T": 2, "T-column": 4, "X": 1}
    reads, read_bytes = [], reader.read_bytes
    monkeypatch.setattr(reader, "read_bytes", lambda *a: reads.append(a) or read_bytes(*a))
    jobs = {row.name: row.job() for row in read_rows(read_case(case, [DATE]), str(table))[0]}
    assert len(reads) == 1

    head, *lines = table.read_text(encoding="utf-8").splitlines()
    table.write_text("\n".join([head, lines[0], *(x for x in lines if "P2B1" in x)]), "utf-8")
    assert cli("batch", case, "--table", table, "--jobs", 1, "--set", DATE) == 0
    changes = ("loads.joint=P2B1", "shape=T", DATE, "title.element=joint-P2B1")
    made = case.parent / "out" / "joint-P2B1.pdf"
    assert made.read_bytes() == files_of(kernel, case, *changes)[".pdf"]

    # A distant worker gets the corner's rows alone, and makes the same of them.
    job = jobs["joint-P2B1"]
    packed = JobFiles.of(job, case.parent).packed()
    assert len(json.loads(packed.contents["frame.json"])["results"]) == 3
    copy = prepare(packed.unpack(case.parent / "worker"))
    assert (copy.tables, copy.warnings, copy.given(1)) == (job.tables, job.warnings, job.given(1))
    values = job.loads.exported.row(1)
    assert [s.steps(values) for s in copy.loads.sources] == [
        s.steps(values) for s in job.loads.sources
    ]


def test_a_filled_table_is_kept_and_a_new_case_has_no_values(tmp_path, capsys):
    export = write(leaning(), tmp_path / "pier.csv")
    assert cli("frame", export) == 0
    assert "78.0°" in capsys.readouterr().out
    square, skew = (tmp_path / f"pier-{report}-corner.csv" for report in ("box", "curved"))
    assert [(row["joint"], row["theta [deg]"], row["B [mm]"]) for row in rows_of(skew)] == [
        ("2", "78.00", "")
    ]
    assert cli("batch", square.with_suffix(".yaml"), "--table", square) == 2
    square.write_bytes(filled := square.read_bytes().replace(b",,", b",1200,", 1))
    assert cli("frame", export) == 0
    assert square.read_bytes() == filled
    assert rows_of(tmp_path / "pier-box-corner-2.csv")[0]["joint"] == "4"


def test_the_rows_are_printed_and_verified(tmp_path, kernel, capsys):
    model = portal(envelopes={"ENV": ["Dead", "Wind"]}, offsets={"1": (0, 1.8)})
    export = write(model, tmp_path / "m.xlsx", force="Tonf")
    job = job_of(export, {"joint": 2, "cases": ["Live", "ENV"]})
    result, files = produce(job, kernel, 120)
    (pdf := tmp_path / "report.pdf").write_bytes(files[".pdf"])
    printed = pages(pdf)
    assert "Moments on joint 2" in " ".join(printed)
    assert "File m.xlsx, sheet Element Forces - Frames" in " ".join(printed)
    assert cli("verify", pdf) == 0
    assert "apart from" not in capsys.readouterr().out

    # The row that the report names holds the number that it used.
    import openpyxl

    values = {name: entry["value"] for name, entry in result.values.items()}
    sheet = openpyxl.load_workbook(export)["Element Forces - Frames"]
    cells = [cell.value for cell in sheet[int(values["frame_row_M_B_1"])]]
    assert (cells[0], cells[1] * 1000, cells[11]) == (
        2,
        values["frame_x_B_1"],
        values["frame_M_B_1"],
    )

    data = json.loads(files[".json"])
    data["values"]["M_1"]["value"] *= -1
    (altered := tmp_path / "altered.json").write_text(json.dumps(data), encoding="utf-8")
    assert cli("verify", altered) == 1
    assert "(M_1)" in capsys.readouterr().out


def test_the_faces_follow_the_depths_as_far_as_the_next_station(tmp_path):
    export = write(portal(), tmp_path / "m.csv")
    loads = {"joint": 2, "cases": ["Dead"]}
    deeper = forces(job_of(export, loads, D_2="2000 mm"), "Dead")["M_1"]
    result = result_of(job := job_of(export, loads))
    assert result.state.varied({"D_2": 2000})["M_1"] == pytest.approx(deeper * 1e6)
    assert "frame_xi_1" in result.state.varied({"D_2": 6100}).outside
    with pytest.raises(InputError, match="past a station"):
        Sizing(job.case, ["D_2=1400,6100mm"], "weight")
    assert f"M_1 = '{job.given()['M_1']}'" in working_copy(job).read_text(encoding="utf-8")


def test_the_workbook_works_from_the_rows(tmp_path):
    from calclib.writers.excel.workbook import Workbook

    export = write(portal(), tmp_path / "m.csv")
    loads = {"joint": 2, "cases": ["Dead"]}
    deeper = forces(job_of(export, loads, D_2="2000 mm"), "Dead")["M_1"]
    result = result_of(job_of(export, loads))
    kept = result.trace.behind(["M_1", "frame_rows_1"])
    result.trace.steps = {name: result.trace.steps[name] for name in kept}
    result.trace.results = []
    result.loads = type(result.loads)(
        ["Dead"], {n: c for n, c in result.loads.columns.items() if n in kept}
    )
    result.trace.steps["frame_rows_1"] = replace(result.trace.steps["frame_rows_1"], gives=("M_1",))
    cell = workbook_cells(tmp_path, result, D_2=2000)
    assert cell(f"D{Workbook(result).rows['M_1'] + 1}") == pytest.approx(deeper)


def test_a_saved_case_keeps_its_frame_and_its_filter(tmp_path):
    (tmp_path / "other").mkdir()
    case = read_case(case_file(tmp_path / "m.csv", {"joint": 2, "cases": ["A: 1", "B*"]}))
    (saved := tmp_path / "other" / "saved.yaml").write_text(case.text(saved.parent), "utf-8")
    assert read_case(saved).frame == {"frame": ["../m.csv"], "joint": "2", "cases": ["A: 1", "B*"]}
    text = "report: box-corner\ninputs:\n  loads: {file: t.csv, where: {Elem: 7, Load: [A, B]}}\n"
    (path := tmp_path / "table.yaml").write_text(text, encoding="utf-8")
    saved.write_text(read_case(path).text(saved.parent), encoding="utf-8")
    assert read_case(saved).table("loads")["where"] == {"Elem": "7", "Load": ["A", "B"]}


def test_the_workbook_leaves_equilibrium_untested_where_a_link_loads_the_joint(tmp_path):
    from calclib.writers.excel.workbook import RESULT, Workbook

    model = portal(links={"bearing": ("2", "9")})
    model.cases = {"EQ": Loads(joints={"2": (500, 0, -900, 0, 700, 0)})}
    result = result_of(job_of(write(model, tmp_path / "m.csv"), {"joint": 2}))
    cell = workbook_cells(tmp_path, result)
    row = Workbook(result).rows["equilibrium"] + 1
    assert (cell(f"{'ABCDEFGHIJ'[RESULT]}{row}"), cell("D9")) == ("NOT TESTED", "PASS")


def member_end_case(folder, *cells):
    write(portal(), folder / "m.csv")
    loads = "{frame: m.csv, member: 2, end: I, columns: {M: -M3}}"
    cells = ("M = calc.input('M', 'kN*m')", "M_R = calc.input('M_R', 'kN*m')", *cells)
    return own_case(folder, *cells, inputs=f"{{M_R: 90000 kN*m, loads: {loads}}}")


def test_the_notebook_ends_with_the_frames_steps_in_its_trace(tmp_path, kernel):
    path = member_end_case(tmp_path, "calc.check('u', abs(M) / M_R)")
    result, files = produce(prepare(read_case(path)), kernel, 120)
    notebook = json.loads(files[".ipynb"])
    closed = read_result(notebook)
    assert isinstance(closed.trace.steps["M"], FormulaStep)
    assert list(closed.trace.steps.items()) == [
        (name, step) for name, step in result.trace.steps.items() if "-run-" not in name
    ]
    (pdf := tmp_path / "alone.pdf").write_bytes(
        write_pdf(report(notebook, closed, tmp_path, Firm()))
    )
    assert "Exported rows of member 2" in " ".join(pages(pdf))
    assert cli("verify", pdf) == 0

    # The next case on the same kernel has no frame.
    plain = own_case(tmp_path, "M = calc.input('M', 'kN*m')", inputs="{M: 1 kN*m}")
    assert list(produce(prepare(read_case(plain)), kernel, 120)[0].trace.steps) == ["M"]


def test_a_step_cannot_take_the_name_of_a_frames_row(tmp_path, kernel):
    path = member_end_case(tmp_path, "calc.step('frame_x_A', M / M_R)")
    with pytest.raises(CalcError, match="need the name frame_x_A; rename your step"):
        produce(prepare(read_case(path)), kernel, 120)


def test_a_second_corner_is_run_once_and_gives_the_same_result(tmp_path, kernel, monkeypatch):
    export = write(portal(), tmp_path / "m.csv")
    runs, execute = [], kernel.execute
    monkeypatch.setattr(kernel, "execute", lambda *args: runs.append(args) or execute(*args))
    monkeypatch.setattr(kernel, "traces", EarlierTraces())
    other = job_of(export, {"joint": 4, "cases": ["Live", "Wind", "Dead"]}, D_2="1600 mm")
    unguessed = calculate(other, kernel, 120)[1]
    calculate(job_of(export, {"joint": 2}), kernel, 120)
    runs.clear()
    assert (calculate(other, kernel, 120)[1].json, len(runs)) == (unguessed.json, 1)
