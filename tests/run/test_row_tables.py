"""A table of rows from the case file to the pages, and through verify, diff and Excel."""

import json

import pytest
from support import files_of, own_case, pages, workbook_cells

from calclib import Calc, InputError, count, governing, running_total, total
from calclib.checking.diff.report import Diff
from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.script import read_record
from calclib.checking.verify.report import Verification
from calclib.core.stored.result import Result
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.readers.result_file import Stored, read_stored
from calclib.run.case import read_case
from calclib.run.runner import prepare
from calclib.run.starter import case_text
from calclib.typeset.element import El
from calclib.typeset.plain_text import plain
from calclib.writers.excel.workbook import Workbook

CODE = """
from calclib import count, governing, mean, running_total, total
P = calc.input("P", "kN")
remark = calc.input("remark", str, default="none")
t = calc.rows("t", {"x": ("mm", "Place"), "grade": ["a", "b"]}, "Bolts")
u = calc.step("u", t.x - mean(t.x))
F = calc.step("F", P * abs(u) / total(abs(u)))
R = calc.lookup("R", t.grade, {"a": "50 kN", "b": "60 kN"})
S = calc.step("S", running_total(F))
k = calc.step("k", cases((u > 0, 0.9), otherwise=1), valid=u < quantity("9 m"))
calc.check("shear", F <= k * R)
calc.step("m", count((u > 0) & (F < P)) + total(t.x) ** 2 / governing(t.x**2, by=F))
calc.premise("near", abs(u) <= quantity("9 m"))
calc.warn("Some are left", when=u < 0)
with calc.iterate("b", start=P) as b:
    b.until(mean(calc.step("q", (b + 9 * F) / 10)))
calc.finish(calc.step("worst", governing(F)))
"""
PARAMETERS = 'P = "1 kN"\nt = {"x [cm]": [0, 10], "grade": ["a", "b"]}'
ROWS = (
    "[{name: A, x: 0 mm, grade: a}, {name: B, x: 10 cm, grade: b}, {name: C, x: 0.5 m, grade: b}]"
)


def case(folder, inputs):
    return own_case(folder, CODE, parameters=PARAMETERS, inputs=inputs)


def stored(folder, files, suffix=".pdf"):
    (path := folder / f"report{suffix}").write_bytes(files[suffix])
    return read_stored(path)


@pytest.fixture(scope="module")
def short(kernel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rows")
    return stored(folder, files_of(kernel, case(folder, f"{{P: 60 kN, t: {ROWS}}}")))


def test_rows_in_the_case_file_are_reported_and_verified(short):
    assert short.data["values"]["F"]["value"] == pytest.approx([20e3, 10e3, 30e3])
    assert "shear (row C)" in pages(short.pdf)[0]
    assert Verification(short).lines()[-1].startswith("VERIFIED: ")


def test_verify_finds_a_changed_row(short):
    data = json.loads(json.dumps(short.data))
    data["values"]["F"]["value"][1] *= 1.001
    found = Verification(Stored(short.path, data, short.result, None)).mismatches
    assert "(F): in row B the file has" in found[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('["cell", "10"]', '["cell", "11"]'),
        ('["cell", "B"]', '["cell", "Z"]'),
        ('["mn", "500"]', '["mn", "400"]'),
        ('["mi", "mean"]', '["mi", "max"]'),
        ("worst is row C", "worst is row A"),
        ("(row C)", "(row A)"),
    ],
)
def test_verify_finds_a_changed_record(short, old, new):
    text = json.dumps(short.data["printed"], ensure_ascii=False)
    assert old in text
    assert RecordCheck(read_record(json.loads(text.replace(old, new))), short.result).faults


def test_a_long_file_under_load_cases_in_japanese(kernel, tmp_path):
    lines = [f"N{i},{i * i % 97},{'ab'[i % 2]}" for i in range(300)]
    (tmp_path / "t.csv").write_text("\n".join(["name,x [cm],grade", *lines, "far,500,a"]))
    (tmp_path / "loads.csv").write_text("name,P [kN]\nL1,100\nL2,1000\n")
    files = files_of(kernel, case(tmp_path, "{t: t.csv, loads: loads.csv}"), lang="ja", units="kgf")
    report = stored(tmp_path, files)
    check = report.data["checks"]["shear"]
    assert (check["case"], check["row"], check["status"]) == ("L2", "far", "fail")
    assert Verification(report).lines()[-1].startswith("VERIFIED: ")


def test_bad_input_is_refused_without_a_kernel(tmp_path):
    (tmp_path / "t.csv").write_text("x [mm],grade\n1,a\n2,c\n")
    with pytest.raises(InputError, match=r"t\.csv, .*3.*choose one of a, b"):
        prepare(read_case(case(tmp_path, "{P: 1 kN, t: t.csv}")))
    with pytest.raises(InputError, match=r"row 1: x: .*unit is missing"):
        prepare(read_case(case(tmp_path, "{P: 1 kN, t: [{x: 1, grade: a}]}")))


def test_a_file_may_have_a_single_column(tmp_path):
    (tmp_path / "t.csv").write_text("x [m]\n1\n2.5\n")
    path = own_case(tmp_path, 't = calc.rows("t", {"x": "m"})', inputs="{t: t.csv}")
    assert json.loads(prepare(read_case(path)).given()["t"]) == {"x [mm]": [1000, 2500]}


def test_a_new_case_file_lists_the_example_rows(tmp_path):
    path = case(tmp_path, "{}")
    declared = read_notebook(tmp_path / "own.ipynb")
    path.write_text(case_text("own.ipynb", declared, declared.examples), encoding="utf-8")
    assert prepare(read_case(path)).given()["t"][1] == {"x": "10 cm", "grade": "b"}


def sums(names, x):
    calc = Calc({"t": {"name": [*names], "x [m]": x}, "a": "5 m"})
    t, a = calc.rows("t", {"x": "m"}), calc.input("a", "m")
    S = calc.step("S", running_total(t.x))
    calc.step("at", governing(S, by=t.x) * count(t.x > a / 2))
    calc.step("which", governing(t.x))
    with calc.iterate("z", start=a) as z:
        z.until(total(calc.step("q", (z + t.x) / 30)))
    calc.check("c", t.x <= a)
    return Result(calc.trace)


def test_diff_matches_rows_by_name(tmp_path):
    old, new = (
        Stored(tmp_path, {}, result, None)
        for result in (sums("ABC", [1, 4, 2]), sums("ACD", [1, 3, 2]))
    )
    text = plain(El("seq", *Diff(old, new, "en").document().blocks))
    assert "t: rows added (1): D" in text
    assert "t: rows removed (1): B" in text
    assert "C  2 m  3 m" in text


@pytest.mark.parametrize(("a", "verdict", "at"), [(5, "PASS", 5), (3, "FAIL", 10)])
def test_the_workbook_works_every_row(tmp_path, a, verdict, at):
    result = sums("ABC", [1, 4, 2])
    cell, rows = workbook_cells(tmp_path, result, a=a), Workbook(result).rows
    found = {name: cell(f"D{rows[name] + 1}") for name in ("at", "which", "z", "c")}
    assert found == pytest.approx({"at": at, "which": "B", "z": 7 / 27, "c": 4 / a})
    assert cell("D9") == verdict
