"""One report inside another, pictures, and paper."""

import io
import json
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image
from support import (
    CASES,
    ROOT,
    assert_within_margins,
    calculate,
    case_inputs,
    cli,
    notebook,
    notices,
    own_case,
    pages,
    status,
    workbook_cells,
)

from calclib import Calc, CalcError, InputError
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import Result
from calclib.run.batch.job_files import JobFiles
from calclib.run.case import read_case
from calclib.run.runner import prepare
from calclib.writers.excel.workbook import Workbook

TIE = (
    "md:# Tie\nA bar in tension.",
    "N = calc.input('N', 'kN', 'Force', above=0)\nA = calc.input('A', 'mm2', 'Area')\n"
    "n = calc.input('n', '', 'Bars', default=1, whole=True)",
    "md:## Stress",
    "sigma = calc.step('sigma', N / (n * A), unit='MPa')\n"
    "calc.premise('stout', A >= quantity('100 mm2'))\n"
    "calc.check('tension', sigma <= quantity('200 MPa'))\ncalc.not_checked('Fatigue')",
    "calc.finish(sigma)",
)


def save(name, *cells):
    parameters = "N = '1 kN'\nA = '999 mm2'\nwaive = {'stout': 'an example'}"
    Path(name).write_text(json.dumps(notebook(*cells, parameters=parameters)), encoding="utf-8")


@pytest.fixture
def calc(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("tie.ipynb", *TIE)
    calc = Calc({"F": "30 kN", "k": 2, "waive": {"stout_thin": "tested to failure"}})
    calc.input("F", "kN")
    calc.input("k")
    return calc


def test_a_report_used_twice_follows_the_outer_inputs(calc, tmp_path):
    top = calc.include("tie.ipynb", "top", N=2 * calc.F, A="4 cm2")
    low = calc.include("tie.ipynb", "low", N=calc.F, A="500 mm2", n=calc.k)
    assert (top.sigma.value, low.sigma.value, status(calc)) == (150, 30, "pass")
    assert notices(calc, "not-checked") == "Fatigue (top) | Fatigue (low)"
    assert "F" not in top
    assert calc.what_if("sigma_top", {"F": 50e3}) == 250
    for change in ({"F": 50e3}, {"F": 0.0}, {"k": 1.5}):
        assert verdict_of(calc.state.varied(change)).status == "fail"


def test_a_value_is_doubted_as_it_would_be_in_a_case_file(calc):
    inputs = "dT, p, k = calc.input('dT', 'K'), calc.input('p', '%'), calc.input('k')"
    save("bar.ipynb", inputs, "calc.finish()")
    T, T_0, phi = (calc.input(*one) for one in (("T", "30 °C"), ("T_0", "5 °C"), ("phi", "9 deg")))
    sound = {"dT": T - T_0, "p": calc.F / (99 * calc.F), "k": calc.k}
    for slip, mend in (({"dT": T}, "Δ°C"), ({"p": calc.k}, "200 %"), ({"k": phi}, "an angle")):
        with pytest.raises(InputError, match=mend):
            calc.include("bar.ipynb", "a", **sound | slip)
    assert calc.include("bar.ipynb", "b", **sound).dT.value == pytest.approx(25)


def test_only_the_outer_report_waives_a_premise(calc):
    calc.include("tie.ipynb", "thin", N="1 kN", A="50 mm2")
    assert (status(calc), verdict_of(calc.state).on_waiver) == ("pass", True)
    calc.include("tie.ipynb", "other", N="1 kN", A="50 mm2")
    assert status(calc) == "fail"


def test_what_cannot_be_meant_is_refused(calc):
    save("loop.ipynb", "calc.include('back.ipynb', 'b')")
    save("back.ipynb", "calc.include('loop.ipynb', 'l')")
    for report, inputs, said in (
        ("tie.ipynb", {"N": calc.F}, "A: missing"),
        ("tie.ipynb", {"N": -calc.F, "A": "1 mm2"}, "above 0"),
        ("tie.ipynb", {"N": calc.F, "A": calc.F}, "mm"),
        ("tie.ipynb", {"N": calc.F, "A": "1 mm2", "nn": 2}, "no input nn"),
        ("loop.ipynb", {}, "includes itself"),
        ("stifened-plate", {}, "Did you mean stiffened-plate"),
    ):
        with pytest.raises((CalcError, InputError), match=said):
            calc.include(report, "x", **inputs)
    assert list(calc.trace.steps) == ["F", "k"]
    calc.include("tie.ipynb", "x", N=calc.F, A="1 mm2")
    with pytest.raises(CalcError, match="already a step"):
        calc.include("tie.ipynb", "x", N=calc.F, A="1 mm2")


@pytest.mark.parametrize("report", ["stiffened-plate", "box-corner"])
def test_an_installed_report_gives_what_it_gives_alone(report):
    case = next(
        p for p in sorted(CASES.glob("*.yaml")) if f"report: {report}\n" in p.read_text("utf-8")
    )
    inputs = case_inputs(case.stem)
    alone, calc = calculate(report, inputs), Calc({})
    calc.include(report, "a", **inputs)
    calc.finish()
    for step in (step for step in alone.trace.steps.values() if step.has_number):
        assert calc.state[f"{step.name}_a"] == pytest.approx(alone.state[step.name], nan_ok=True)
    assert status(calc) == status(alone)


def test_the_workbook_follows_a_bound_input(calc, tmp_path):
    calc.include("tie.ipynb", "top", N=2 * calc.F, A="4 cm2")
    result = Result(calc.trace)
    row = Workbook(result).rows["sigma_top"] + 1
    assert workbook_cells(tmp_path, result, F=50)(f"D{row}") == pytest.approx(250)


def test_a_letter_report_with_an_appendix_and_loads_verifies(calc, tmp_path):
    Image.new("RGB", (300, 100), "red").save("site.png")
    save(
        "pair.ipynb",
        "N = calc.input('N', 'kN')",
        "calc.include('tie.ipynb', 'a', N=N / 2, A='4 cm2')",
        "calc.finish()",
    )
    Path("loads.csv").write_text("name,F [kN]\nlight,10\nheavy,100\n")
    case = own_case(
        tmp_path,
        "F = calc.input('F', 'kN')\ncalc.picture('site.png', 'The site.', width='60 mm')",
        "top = calc.include('pair.ipynb', 'top', N=2 * F)",
        "import sympy\nsympy.Symbol('q') ** 2",
        "calc.finish(top.sigma_a)",
        parameters="F = '1 kN'",
        inputs="{loads: loads.csv}",
        more="paper: letter",
    )
    assert cli("run", case) == 1
    assert cli("verify", "out/case.pdf") == 0
    pdf = Path("out/case.pdf").read_bytes()
    text = " ".join(pages(pdf))
    assert all(words in text for words in ("Appendix B: Tie", "A bar in tension", "250 MPa"))
    assert_within_margins(pdf)
    document = pypdfium2.PdfDocument(io.BytesIO(pdf))
    assert document[0].get_size() == pytest.approx((612, 792), abs=0.1)
    red = max((p.render().to_numpy()[..., 1] == 0).sum(axis=1).max() for p in document)
    assert red == pytest.approx(60 / 25.4 * 72, abs=2)
    assert "size: letter" in Path("out/case.html").read_text("utf-8")

    def packed():
        return JobFiles.of(prepare(read_case(case)), tmp_path / "out").packed()

    before = packed()
    assert before.unpack(tmp_path / ".copy").firm.paper == "letter"
    assert "notebook/tie.ipynb" in before.contents
    save("tie.ipynb", *TIE[1:])
    assert packed().contents != before.contents


def test_the_manual_runs(calc):
    page = (ROOT / "docs/authoring/building-on-other-work.md").read_text("utf-8")
    names = {}
    for block in page.split("```python\n")[1:]:
        exec(block.split("```")[0], names)
    assert names["top"].sigma_mean.to("MPa") == pytest.approx(5e6 / (2000 * 28))


def test_a_table_of_rows_is_handed_on(calc):
    read = "bolts = calc.rows('bolts', {'x': 'mm'})\ne = calc.input('e', 'mm')"
    save("group.ipynb", read, "calc.step('S', total(bolts.x + e))", "calc.finish()")
    outer = Calc({"bolts": [{"x": "10 mm"}, {"x": "40 mm"}]})
    bolts = outer.rows("bolts", {"x": "mm"})
    assert outer.include("group.ipynb", "g", bolts=bolts, e="5 mm").S.value == 60
    with pytest.raises(CalcError, match="takes one value"):
        outer.include("group.ipynb", "h", bolts=bolts, e=bolts.x)


def test_catalogues_of_one_name_in_two_folders_are_two_sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    calc = Calc({})
    Path("parts").mkdir()
    for file, area in (("bars.csv", 100), ("parts/bars.csv", 200)):
        Path(file).write_text(f"size,A_s [mm2]\nB1,{area}\n", encoding="utf-8")
    inner = notebook("calc.finish(calc.catalogue('bars.csv', 'B1').A_s)", parameters="")
    Path("parts/bar.ipynb").write_text(json.dumps(inner), encoding="utf-8")
    own = calc.catalogue("bars.csv", "B1").A_s
    other = calc.include("parts/bar.ipynb", "p").A_s
    calc.finish(own, other)
    keys = [calc.trace.steps[one.name].terms.refs[0].source.key for one in (own, other)]
    assert (own.value, other.value, keys) == (100, 200, ["bars.csv", "bars.csv (2)"])
