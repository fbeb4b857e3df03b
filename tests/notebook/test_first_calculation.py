"""Inputs that are declared once, with an example, and notebooks that have no case file."""

import json

import pytest
from IPython.core.interactiveshell import InteractiveShell
from support import calculate, cli, files_of, notebook, pages

from calclib import Calc, CalcError, InputError, Review
from calclib.core.trace.kinds import FormulaStep, WarningStep
from calclib.explore.inline_values import with_values
from calclib.explore.lab import working_copy
from calclib.explore.sizing import Sizing
from calclib.libraries import examples
from calclib.notebook.executed.reading import read_result
from calclib.run.batch.rows import read_rows
from calclib.run.case import read_case
from calclib.run.runner import prepare

BEAM = """from calclib import *
calc = Calc()
L = calc.input("L", "6 m", "Span")
w = calc.input("w", "12 kN/m")
M_R = calc.input("M_R", "160 kN*m")
M = calc.step("M", w * L**2 / 8)
calc.check("bending", M <= M_R)
"""
OTHERS = """gamma = calc.input("gamma", 1.5)
grade = calc.input("grade", choices=("S275", "S355"), example="S355")
bolts = calc.rows("bolts", {"x": "mm"}, example=[{"x": "1 mm"}, {"x": "2 mm"}])
S = calc.step("S", gamma * total(bolts.x))
"""
GIVEN = "L: 8000 mm, w: 10 kN/m, M_R: 90 kN*m"


def save(folder, *cells, name="beam.ipynb"):
    made = notebook(*cells)
    (folder / name).write_text(json.dumps(made | {"cells": made["cells"][2:]}), encoding="utf-8")
    return folder / name


def case(folder, inputs):
    (folder / "case.yaml").write_text(f"report: beam.ipynb\ninputs: {{{inputs}}}", "utf-8")
    return folder / "case.yaml"


def values(files):
    return {name: v["value"] for name, v in json.loads(files[".json"])["values"].items()}


@pytest.fixture
def shell():
    shell = InteractiveShell.instance()
    yield shell
    Calc.release()
    shell.reset()
    InteractiveShell.clear_instance()


def run(shell, code, cell="one"):
    shell.run_cell(code, store_history=True, cell_id=cell).raise_error()
    return shell.user_ns.get("calc")


@pytest.mark.parametrize(
    ("example", "value", "unit"),
    [
        ("6 m", 6000, "m"),
        ("1 m", 1000, "m"),
        ("1/2 in", 12.7, "in"),
        ("1 1/m", 1e-3, "1/m"),
        ("-.5kN", -500, "kN"),
        ("5 %", 0.05, "%"),
        ("1.5", 1.5, ""),
        (1, 1, ""),
        (0, 0, ""),
    ],
)
def test_an_example_gives_the_unit(example, value, unit):
    calc = Calc()
    assert calc.input("x", example).value == pytest.approx(value)
    assert calc.trace.steps["x"].unit == unit


@pytest.mark.parametrize("unit", ["m", "1/m", "1", "", "1 / s"])
def test_a_unit_is_no_example(unit):
    with pytest.raises(InputError, match="x: missing"):
        Calc().input("x", unit)


@pytest.mark.parametrize(
    ("declare", "said"),
    [
        (lambda c: c.input("x", "6 mtr"), "the example of x"),
        (lambda c: c.input("x", "1,200 mm"), "could be 1.200 or 1200"),
        (lambda c: c.input("x", "6 m", example="7 m"), "two example values"),
        (lambda c: c.input("x", example="B1"), 'calc.input."x", str, example='),
        (lambda c: c.rows("t", {"x": "6 mm"}), "its unit alone"),
    ],
)
def test_a_faulty_example_is_named(declare, said):
    with pytest.raises(CalcError, match=said):
        declare(Calc())


@pytest.mark.parametrize("start", ["Calc()", "Calc(globals())"])
def test_an_edited_example_is_taken_and_a_stray_variable_is_not(shell, start):
    code = (BEAM + OTHERS).replace("Calc()", start)
    run(shell, "w = '99 kN/m'", "stray")
    assert run(shell, code).M.to("kN*m") == pytest.approx(54)
    edited = code.replace("6 m", "10 m").replace('="S355"', '="S275"').replace("2 mm", "3 mm")
    calc = run(shell, edited)
    assert [calc.M.to("kN*m"), calc.S.value] == pytest.approx([150, 6])
    assert shell.user_ns["grade"] == "S275"


def test_a_notebook_runs_without_a_case_file_or_a_finish(tmp_path, kernel):
    path = save(tmp_path, BEAM, OTHERS)
    files = files_of(kernel, path, "L=8 m")
    assert [values(files)[name] for name in "MS"] == pytest.approx([96e6, 4.5])
    assert "the values are the notebook's own, except for L." in pages(files[".pdf"])[0]
    before = path.read_bytes()
    assert cli("run", path, "--out", tmp_path) == 2
    assert path.read_bytes() == before
    (tmp_path / "done.ipynb").write_bytes(files[".ipynb"])
    with pytest.raises(InputError, match="the output of a run"):
        read_case(tmp_path / "done.ipynb")


def test_the_notebooks_settings_serve_only_without_a_case_file(tmp_path):
    path = save(tmp_path, BEAM.replace("Calc()", "Calc({'lang': 'ja', 'title': {'job': '7'}})"))
    assert (read_case(path).lang, read_case(path).title) == ("ja", {"job": "7"})
    assert read_case(path, lang="en").lang == read_case(case(tmp_path, GIVEN)).lang == "en"


def test_a_value_left_to_the_notebook_by_an_empty_cell_is_said_to_be_its_own(tmp_path):
    (tmp_path / "t.csv").write_text("name,L [m],gamma\na,7,\nb,7,2\n")
    rows, _ = read_rows(read_case(save(tmp_path, BEAM, OTHERS)), {"file": str(tmp_path / "t.csv")})
    assert [row.job().warnings[-1].en.split("for ")[1] for row in rows] == ["L.", "L, gamma."]


def test_a_load_table_takes_the_place_of_an_example(tmp_path):
    (tmp_path / "t.csv").write_text("name,w [kN/m]\na,7\nb,9\n")
    job = prepare(read_case(save(tmp_path, BEAM), ["loads=t.csv"]))
    assert [warning.en.rpartition(", ")[2] for warning in job.warnings] == ["except for w."]
    assert job.given(1).keys() == {"L", "w", "M_R"}


def test_a_case_never_falls_back_on_an_example(tmp_path, kernel):
    save(tmp_path, BEAM, OTHERS)
    with pytest.raises(InputError, match=r"(?s)gamma: missing.*grade: missing.*bolts: missing"):
        prepare(read_case(case(tmp_path, GIVEN)))
    for hidden in (
        "if True:\n    calc.input('k', 2)",
        "for n in 'k':\n    calc.input(n, 2)",
        "for n in 'k':\n    calc.rows(n, {'x': ''}, example=[{'x': 1}])",
    ):
        save(tmp_path, BEAM, hidden)
        with pytest.raises(InputError, match="k: missing"):
            files_of(kernel, case(tmp_path, GIVEN))


def test_an_example_in_a_branch_that_is_not_taken_is_not_asked_for(tmp_path, kernel):
    save(tmp_path, BEAM, "if False:\n    calc.input('k', 2)")
    assert values(files_of(kernel, case(tmp_path, GIVEN)))["M"] == pytest.approx(80e6)


@pytest.mark.parametrize(
    ("code", "said"),
    [("x = 1", "^the notebook has no calculation"), (BEAM.partition("L =")[0], "has no steps")],
)
def test_an_empty_calculation_is_not_finished(tmp_path, kernel, code, said):
    with pytest.raises(CalcError, match=said):
        files_of(kernel, save(tmp_path, code))


def test_an_including_report_never_falls_back_on_an_example(tmp_path, monkeypatch):
    save(tmp_path, BEAM)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="w: missing"):
        Calc().include("beam.ipynb", "a", L="2 m", M_R="9 kN*m")
    assert Calc().include("beam.ipynb", "a", L="2 m", w="4 kN/m", M_R="9 kN*m").M.value == 2e6


def test_papermill_alone_replaces_examples(tmp_path, kernel):
    made = json.loads(save(tmp_path, BEAM + OTHERS + "calc.finish()").read_bytes())
    result = read_result(kernel.execute(made, {"L": "8 m", "gamma": 2, "lang": "ja"}, 60))
    assert (result.state["M"], result.state["S"], result.lang) == (96e6, 6, "ja")
    assert "values: w, M_R, grade, bolts." in result.trace.every(WarningStep)[0].text.en


def test_a_working_copy_holds_the_cases_values_and_saves_them(tmp_path, shell, monkeypatch):
    save(tmp_path, BEAM, OTHERS, 'if True:\n    k = calc.input("k", 2)')
    path = case(tmp_path, GIVEN + ", gamma: 2, grade: S275, bolts: [{x: 5 mm}], k: 3")
    cells = json.loads(working_copy(prepare(read_case(path, lang="ja"))).read_bytes())["cells"]
    for cell in cells[:5]:
        calc = run(shell, "".join(cell["source"]), cell["id"])
    assert (calc.M.value, calc.S.value, calc.k.value, calc.lang) == (80e6, 10, 3, "ja")
    run(shell, cells[2]["source"].replace("8000 mm", "4 m"), cells[2]["id"])
    run(shell, cells[3]["source"], cells[3]["id"])
    monkeypatch.chdir(tmp_path)
    saved = read_case(Review(report="beam.ipynb").save("new.yaml"))
    assert (saved.inputs["L"], saved.inputs["grade"]) == ("4 m", "S275")
    assert saved.rows == {"bolts": [{"x": "5 mm"}]}


@pytest.mark.parametrize(
    "arguments",
    [
        '"6 m"',
        '"6 m", "支間",\n',
        '("6 m"), text=("支間")  # (a, b)\n',
        'example="6 m"',
        '"m", example="6 m"',
        'unit="6 m"',
    ],
)
def test_a_value_in_another_unit_leaves_the_declared_one(arguments):
    source = with_values(f'σ = calc.input("L", {arguments})', {"L": "10 ft"})
    exec(source, names := {"calc": Calc()})
    assert (names["σ"].value, str(names["σ"].display_unit)) == (pytest.approx(3048), "m")


def test_a_free_text_is_varied_and_is_a_column(tmp_path, kernel):
    path = save(
        tmp_path,
        "from calclib import *\ncalc = Calc()\nsize = calc.input('size', str, example='M 12')",
        "A = calc.step('weight', quantity(size[2:] + ' mm') ** 2)\n"
        "calc.check('area', quantity('200 mm2') <= A)",
    )
    sizing = Sizing(read_case(path), ["size=M 20,M 12,M 16"], "weight")
    assert sizing.search(kernel, 60).inputs == {"size": "M 16"}
    (tmp_path / "t.csv").write_text("name,size\na,M 16\nb,007\n")
    rows, _ = read_rows(read_case(path), {"file": str(tmp_path / "t.csv")})
    assert [row.job().given() for row in rows] == [{"size": "M 16"}, {"size": "007"}]


@pytest.mark.parametrize("name", examples())
def test_a_copied_example_has_all_that_it_needs(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert (cli("list"), name in capsys.readouterr().out) == (0, True)
    assert cli("new", name, "mine") == 0
    job = prepare(read_case(tmp_path / "mine.yaml"))
    assert job.declared.path == tmp_path / "mine.ipynb"
    assert calculate(job.declared.path, job.given()).trace.every(FormulaStep)
