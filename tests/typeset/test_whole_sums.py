"""A step that is one sum and no more is printed on one line, which verify reads back."""

import json

import pytest
from support import files_of, line, own_case

from calclib import Calc, mean, total
from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.script import read_record
from calclib.checking.verify.report import Verification
from calclib.readers.result_file import read_stored


def test_it_takes_one_line():
    calc = Calc({"t": {"h [mm]": [25, 600]}})
    h = calc.rows("t", {"h": "mm"}).h
    calc.step("H", total(h))
    calc.step("m", mean(h), unit="m")
    assert line(calc, "H").endswith("H = Σ(h) = 25 mm + 600 mm = 625 mm")
    assert line(calc, "m").endswith("m = mean(h) = ((25 mm + 600 mm)/2) = 0.3125 m")


@pytest.fixture(scope="module")
def report(kernel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sums")
    code = 't = calc.rows("t", {"h": "mm"})\ncalc.finish(calc.step("H", total(t.h)))'
    case = own_case(folder, code, parameters="t = []", inputs="{t: [{h: 25 mm}, {h: 600 mm}]}")
    (path := folder / "report.pdf").write_bytes(files_of(kernel, case)[".pdf"])
    return read_stored(path)


def test_it_is_verified(report):
    assert Verification(report).lines()[-1].startswith("VERIFIED: ")


@pytest.mark.parametrize(("old", "new"), [("600", "601"), ("625", "626"), ("Σ", "max")])
def test_a_changed_term_result_or_operation_is_found(report, old, new):
    text = json.dumps(report.data["printed"], ensure_ascii=False)
    tag = "mn" if old.isdigit() else "mi"
    changed = text.replace(f'["{tag}", "{old}"]', f'["{tag}", "{new}"]')
    assert changed != text
    assert RecordCheck(read_record(json.loads(changed)), report.result).faults
