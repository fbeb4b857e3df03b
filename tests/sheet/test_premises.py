"""A premise, through everything that reads a trace."""

import json

import numpy as np
import pytest
from support import cli, files_of, own_case, pages, summary, workbook_cells

from calclib import CalcError, InputError, sweep
from calclib.core.evaluation.envelope import Loads
from calclib.core.stored.result import Result
from calclib.sheet.sheet import Sheet

REASON = "Stiffeners: see `calc` 4.2 <b>$x$"
CELLS = (
    'L = calc.input("L", "m", "Span")\nt = calc.input("t", "mm", "Thickness")',
    'calc.premise("stocky", L / t <= 300, "The plate is stocky")',
    'calc.step("weight", L * t)\ncalc.check("span", L / quantity("10 m"), text="Span")',
    "calc.finish()",
)


def plate(b="200 mm", checks=True, waive=None, **options):
    calc = Sheet({"b": b, "t": "10 mm", "s": "0.5", "waive": waive})
    b, t, s = calc.input("b", "mm"), calc.input("t", "mm"), calc.input("s")
    calc.premise("stocky", b / t <= 30, **options)
    stress = calc.step("stress", s * 1)
    if checks:
        calc.check("bending", stress)
        calc.check("shear", s / 2)
    calc.review_premises()
    return calc


def statuses(found):
    checks = [check["status"] for check in found["checks"].values()]
    return found["status"], found["premises"]["stocky"]["status"], *checks


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"b": "300 mm"}, ("pass", "holds", "pass", "pass")),
        ({"b": "301 mm"}, ("fail", "broken", "fail", "fail")),
        ({"b": "301 mm", "of": ["stress"]}, ("fail", "broken", "fail", "pass")),
        ({"b": "301 mm", "of": "t"}, ("fail", "broken", "pass", "pass")),
        ({"b": "301 mm", "covered_by": ["shear"]}, ("pass", "holds", "pass", "pass")),
        ({"b": "301 mm", "checks": False}, ("no-checks", "broken")),
        ({"b": "301 mm", "waive": {"stocky": REASON}}, ("pass", "waived", "pass", "pass")),
        ({"waive": {"stocky": REASON}}, ("pass", "holds", "pass", "pass")),
    ],
)
def test_verdicts_in_the_result_file_verify_and_a_sweep(tmp_path, options, expected):
    calc = plate(**options)
    assert statuses(summary(calc)) == expected
    (path := tmp_path / "r.json").write_bytes(Result(calc.trace).json)
    assert cli("verify", path) == 0
    for varied in ({"s": [0.4, 0.6]}, {"b": [calc.b.value] * 2}):
        assert sweep(calc, varied).passed.tolist() == [expected[0] != "fail"] * 2


def test_a_premise_with_no_value_does_not_hold():
    calc = Sheet({"x": "0"})
    x = calc.input("x")
    calc.premise("stocky", 1 / x <= 30)
    calc.check("bending", x)
    assert statuses(summary(calc)) == ("fail", "broken", "fail")


@pytest.mark.parametrize(
    ("waive", "said"),
    [
        ({"stoky": "Why"}, "Did you mean stocky"),
        ({"bending": "Why"}, "never a check or a range"),
        *(({"stocky": reason}, "needs its reason") for reason in ("", " ", "-", "yes", True, None)),
    ],
)
def test_bad_waivers_are_refused(waive, said):
    with pytest.raises(InputError, match=said):
        plate(waive=waive)


@pytest.mark.parametrize("options", [{"of": ["stres"]}, {"covered_by": ["stress"]}])
def test_a_premise_must_name_real_steps(options):
    with pytest.raises(CalcError, match="the premise stocky names"):
        plate(**options)


def test_one_row_of_many_breaks_it(tmp_path):
    columns = {"b": np.array([200.0, 310, 400, 100]), "s": np.array([0.5, 0.2, 0.1, 0.9])}
    result = Result(plate().trace, loads=Loads(list("ABCD"), columns))
    found = json.loads(result.json)
    assert found["premises"] == {"stocky": {"status": "broken", "case": "C"}}
    assert found["loads"]["status"] == ["pass", "fail", "fail", "pass"]
    assert found["checks"]["bending"] == {"ratio": 0.9, "status": "fail", "case": "D"}
    assert result.envelope.governing_row == 2
    (path := tmp_path / "r.json").write_bytes(result.json)
    assert cli("verify", path) == 0
    path.write_bytes(result.json.replace(b'"status": "broken"', b'"status": "holds"'))
    assert cli("verify", path) == 1


@pytest.mark.parametrize(
    ("waive", "b", "expected"),
    [(None, 300, "PASS"), (None, 310, "FAIL"), ({"stocky": REASON}, 310, "PASS")],
)
def test_the_workbook_follows(tmp_path, waive, b, expected):
    cell = workbook_cells(tmp_path, Result(plate(waive=waive).trace), b=b)
    assert cell("D9") == expected
    assert cell("E9") == ("with waiver" if waive else "")
    assert cell("I17") == ("PASS with waiver" if waive else expected)


def test_a_waiver_stands_beside_every_pass(tmp_path, kernel, capsys):
    def case(t, more=""):
        inputs = f"{{L: 6 m, t: {t} mm}}"
        return own_case(tmp_path, *CELLS, inputs=inputs, more=more, parameters="")

    (tmp_path / "old.json").write_bytes(files_of(kernel, case(10))[".json"])
    path = case(10, f"waive:\n  stocky: '{REASON}'\n")
    assert cli("run", path) == 0
    assert "PASS with waiver (stocky): wrote" in capsys.readouterr().out
    first = pages(tmp_path / "out" / "case.pdf")[0]
    assert first.count("PASS") == first.count("PASS with waiver") == 2
    assert all(text in first for text in (REASON, "The plate is stocky", "600"))
    assert cli("verify", tmp_path / "out" / "case.pdf") == 0
    assert "pass with waiver" in capsys.readouterr().out
    assert cli("diff", tmp_path / "old.json", tmp_path / "out" / "case.json") == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "After: PASS with waiver" in shown
    assert f"stocky BROKEN WAIVED {REASON} changed" in shown

    (table := tmp_path / "rows.csv").write_text("name,t [mm]\nthin,10\nthick,30\n")
    assert cli("batch", path, "--table", table, "--jobs", 1) == 0
    assert "PASS with waiver 1, PASS 1" in capsys.readouterr().out

    assert cli("run", case(10, "waive: {stoky: Why}\n")) == 2
    assert "case.yaml:3: waive.stoky: this report has no such premise" in capsys.readouterr().err


def test_sizing_keeps_to_the_premise(tmp_path, capsys):
    path = own_case(tmp_path, *CELLS, inputs="{L: 6 m, t: 10 mm}", parameters="")
    assert cli("size", path, "--vary", "t=10,19,20,25mm") == 0
    assert "t = 20 mm" in capsys.readouterr().out
    assert cli("size", path, "--vary", "t=10,19mm") == 1
    assert "breaks the premise stocky" in capsys.readouterr().out
