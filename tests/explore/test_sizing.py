import itertools
import json

import numpy as np
import pytest
from support import CASES, ROOT, calculate, case_inputs, cli, own_case, status

from calclib import CalcError, InputError, sweep
from calclib.core.evaluation.verdict import verdict_of
from calclib.explore.sizing import Sizing
from calclib.run.case import read_case

CORNER = CASES / "corner-guide.yaml"
LOADS = {"bending": {"M_1": 15500, "V_1": 1500}, "shear": {"M_1": 9000, "V_1": 7000}}
WAIVED = read_case(CORNER).waive


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr("calclib.Calc.figure", lambda *args, **options: None)


def one_by_one(**changes):
    return calculate("box-corner", case_inputs("corner-guide"), waive=WAIVED, **changes)


def test_size_agrees_with_trying_every_design_in_full(tmp_path, capsys):
    rows = "".join(f"{name},{row['M_1']},{row['V_1']},7000\n" for name, row in LOADS.items())
    (loads := tmp_path / "loads.csv").write_text("name,M_1 [kN*m],V_1 [kN],N_2 [kN]\n" + rows)
    lists = {"t_w": (14, 19, 24, 29), "t_f1": (18, 24, 30), "t_f2": (22, 28, 34)}
    passing = {}
    for design in itertools.product(*lists.values()):
        plates = {name: f"{t} mm" for name, t in zip(lists, design, strict=True)}
        forces = [{"M_1": f"{f['M_1']} kN*m", "V_1": f"{f['V_1']} kN"} for f in LOADS.values()]
        if all(status(one_by_one(**plates, **row, N_2="7000 kN")) == "pass" for row in forces):
            t_w, t_f1, t_f2 = design
            passing[design] = 2000 * (t_f1 + t_f2) + (2200 + 1800) * t_w
    assert 1 < len(passing) < 30

    vary = ("--vary", "t_w=14:29:5mm", "t_f1=18,24,30 mm", "t_f2=22mm,2.8cm,34mm")
    assert cli("size", CORNER, "--set", f"loads={loads}", *vary, "--out", tmp_path) == 0
    assert "lightest of 36" in capsys.readouterr().out
    report = (tmp_path / "corner-guide-sized.json").read_bytes()
    chosen = tuple(json.loads(report)["values"][name]["value"] for name in lists)
    assert passing[chosen] == min(passing.values())

    assert cli("run", tmp_path / "corner-guide-sized.yaml") == 0
    assert (tmp_path / "out" / "corner-guide-sized.json").read_bytes() == report


def test_when_none_passes_the_binding_check_is_named(tmp_path, capsys):
    assert cli("size", CORNER, "--vary", "t_w=12,14mm", "--out", tmp_path) == 1
    worst = verdict_of(one_by_one(t_w="14 mm").state).governing
    assert f"t_w = 14 mm: {worst.name} binds" in capsys.readouterr().out
    assert list(tmp_path.iterdir()) == []


def test_a_design_out_of_range_is_not_chosen_and_choices_are_tried(tmp_path, kernel):
    case = own_case(
        tmp_path,
        "t = calc.input('t', 'mm')\ngrade = calc.input('grade', choices=('low', 'high'))",
        "R = calc.lookup('R', 'grade', {'low': '1 mm', 'high': '4 mm'})",
        "calc.step('cost', t + R, valid=t >= quantity('5 mm'))",
        "calc.check('strength', quantity('10 mm2') / (t * R))\ncalc.finish()",
        inputs="{t: 20 mm, grade: low}",
        parameters="t = '6 mm'\ngrade = 'low'",
    )
    # Low needs 10 mm and costs 11; high needs 2.5 mm, is valid from 5 mm, and costs 9.
    sizing = Sizing(read_case(case), ["t=1:20:1mm", "grade=low,high"], "cost")
    assert sizing.search(kernel, 60).inputs == {"grade": "high", "t": "5 mm"}


def test_impossible_entries_do_not_stop_the_search(kernel):
    options = ["t_w=2500,30,40mm", "grade=SM520,SM490"]
    sizing = Sizing(read_case(CORNER, ["ductility=true", "R_p=0.2"]), options, "weight")
    assert sizing.search(kernel, 60).inputs == {"grade": "SM490", "t_w": "30 mm"}
    assert any(remark.startswith("Passed over grade = SM520") for remark in sizing.remarks)


def test_a_notebook_that_branches_out_of_sight_is_not_sized(tmp_path, kernel):
    case = own_case(
        tmp_path,
        "L = calc.input('L', 'm')\nlimit = calc.step('limit', quantity('9 m' if L.value < 5e3 "
        "else '3 m'))",
        "calc.check('span', L / limit)\ncalc.finish()",
    )
    with pytest.raises(CalcError, match="limit differs from one design to another"):
        Sizing(read_case(case), ["L=4,8m"], "L").search(kernel, 60)


def test_a_sweep_does_not_pass_an_angle_that_run_refuses():
    case = read_case(ROOT / "reports" / "angles.yaml")
    calc = calculate("angle-connection", case.inputs | case.rows)
    assert sweep(calc, {"theta_1": [calc.theta_1.value, 0]}).passed.tolist() == [True, False]
    assert not sweep(calc, {"theta_2": [-1.0]}).passed[0]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("tw=12mm", "t_w"),
        ("t_w=12,14", "unit"),
        ("t_w=12,14kN", "force"),
        ("t_w=20:10:2mm", "rising"),
        ("t_w=0,12mm", "0"),
        ("t_w=1:1e9:1mm", "at most"),
    ],
)
def test_bad_lists_are_refused(option, cause, capsys):
    assert cli("size", CORNER, "--vary", option) == 2
    assert cause in capsys.readouterr().err


def test_a_sweep_gives_what_each_notebook_run_gives():
    t_w, M_1 = np.array([[6.0], [16.0], [30.0]]), np.array([-9e9, 0, 14e9])
    found = sweep(one_by_one(), {"t_w": t_w, "M_1": M_1}, keep=["weight"])
    assert 0 < found.passed.sum() < 9
    for i, j in np.ndindex(3, 3):
        calc = one_by_one(t_w=f"{t_w[i, 0]} mm", M_1=f"{M_1[j]} N*mm")
        assert found.passed[i, j] == (status(calc) == "pass")
        for name, column in (found.ratios | found.values).items():
            assert column[i, j] == pytest.approx(calc.state[name], rel=1e-12, nan_ok=True)


def test_a_sweep_iterates_for_each_design():
    inputs, widths = case_inputs("stiffened-plate"), (300, 500, 900)
    found = sweep(calculate("stiffened-plate", inputs), {"b_l": widths})
    for index, b in enumerate(widths):
        calc = calculate("stiffened-plate", inputs, b_l=f"{b} mm")
        assert found.passed[index] == (status(calc) == "pass")
        for name, ratios in found.ratios.items():
            assert ratios[index] == pytest.approx(calc.state[name], rel=1e-9, nan_ok=True)


def test_a_sweep_names_a_wrong_input():
    with pytest.raises(InputError, match="t_w"):
        sweep(one_by_one(), {"tw": [1, 2]})


def test_when_no_design_passes_the_broken_premise_is_named(tmp_path, kernel):
    cells = (
        "L = calc.input('L', 'm')\nw = calc.input('w', 'kN/m')\ncalc.step('weight', w * L)",
        "calc.check('bending', w * L**2 / 8 / quantity('160 kN*m'))",
        "calc.premise('light', w <= quantity('20 kN/m'), 'The load is light')\ncalc.finish()",
    )
    case = read_case(own_case(tmp_path, *cells, inputs="{L: 6 m, w: 30 kN/m}", parameters=""))
    sizing = Sizing(case, ["L=4:8:1m"], "weight")
    nearest = sizing.search(kernel, 120)
    assert (nearest.failed, nearest.inputs["L"][0]) == (True, "4")  # 60 kN·m of 160
    assert "breaks the premise light" in sizing.why_none(nearest, kernel, 120)
