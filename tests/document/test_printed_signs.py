"""The figures beside a sign bear it out, and the sign bears out the verdict."""

import json

import pytest
from support import cli, files_of, line, own_case, printer, sheet

from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.script import read_record
from calclib.core.evaluation.verdict import verdict_of
from calclib.document.first_page import checks_table
from calclib.readers.result_file import read_stored


def on_page_one(calc):
    checks = checks_table(printer(calc), verdict_of(calc.state), lambda check: "")
    return next(part.text for part in checks.find("seq") if part.attrs.get("kind") == "sides")


@pytest.mark.parametrize(
    ("demand", "limit", "expected"),
    [
        (235.04, 235, "235.04 > 235"),
        (235, 234.96, "235 > 234.96"),
        (235.00004, 235, "235.00004 > 235"),
        (1000.04, 999.96, "1000.0 > 999.96"),
        (2000400, 2000000, "2.0004×10⁶ > 2×10⁶"),
        (234.96, 235, "235.0 ≤ 235"),
        (235, 235, "235 ≤ 235"),
    ],
)
def test_a_narrow_excess_shows_in_the_figures(demand, limit, expected):
    calc = sheet(a=f"{demand} MPa", b=f"{limit} MPa")
    calc.check("c", calc.a / calc.b)
    assert on_page_one(calc) == f"{expected} MPa"


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("demand", "sides", "outcome"),
    [
        (234.96, "234.96 < 235", "= 0.9998 < 1 PASS"),
        (235, "235 ≥ 235", "= 1 ≥ 1 FAIL"),
        (236, "236 ≥ 235", "= 1.004 ≥ 1 FAIL"),
    ],
)
def test_a_strict_check_keeps_its_sign(demand, sides, outcome, turned):
    calc = sheet(a=f"{demand} MPa", b="235 MPa")
    calc.check("c", calc.b > calc.a if turned else calc.a < calc.b)
    assert on_page_one(calc) == f"{sides} MPa"
    assert outcome in line(calc, "c")


def test_a_tie_that_rounding_hides_is_a_tie():
    calc = sheet(a=0.1, b=0.2, c=0.3)
    calc.check("d", calc.c < calc.a + calc.b)
    assert on_page_one(calc) == "0.3 ≥ 0.3"
    assert "= 1 ≥ 1 FAIL" in line(calc, "d")


def test_the_signs_verify_and_a_false_one_does_not(tmp_path, kernel):
    checks = (
        "calc.check('tie', L < quantity('6 m'))",
        "calc.check('under', quantity('6.0004 m') > L)",
        "calc.check('over', L / quantity('5.9996 m'))",
    )
    case = own_case(tmp_path, "L = calc.input('L', 'm')", *checks, "calc.finish()")
    (pdf := tmp_path / "r.pdf").write_bytes(files_of(kernel, case)[".pdf"])
    assert cli("verify", pdf) == 0
    stored = read_stored(pdf)
    record = json.dumps(stored.data["printed"], ensure_ascii=False)

    def faults(true, other):
        assert true in record
        altered = read_record(json.loads(record.replace(true, other)))
        return RecordCheck(altered, stored.result).faults

    assert faults("6 ≥ 6 m", "6 < 6 m")
    assert faults("6 < 6.0004 m", "6 ≥ 6.0004 m")
    assert faults("6 > 5.9996 m", "6 < 5.9996 m")
    # As reports already issued have them.
    assert not faults("6 ≥ 6 m", "6 ≤ 6 m")
    assert not faults("6 > 5.9996 m", "6 > 6.000 m")
