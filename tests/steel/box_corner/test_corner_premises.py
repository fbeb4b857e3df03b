"""What the corner's methods take for granted, axial force, and the examples."""

import csv
from math import pi, sqrt

import numpy as np
import pytest
from corners import BARS, SLENDER, SOUND, broken, loads
from scipy.optimize import linprog
from support import ROOT, calculate, case_inputs, notices, status, summary

from calclib import InputError
from calclib.core.trace.kinds import LookupStep
from calclib.libraries import find_report
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.run.case import read_case
from calclib.run.runner import prepare

PLATE = case_inputs("stiffened-plate")
EULER = pi**2 * 206000 / (12 * 0.91)


def tee(a, b, column, **changes):
    forces = dict.fromkeys(("M_1", "N_1", "V_1")) | loads(_1a=a, _1b=b, _2=column)
    return calculate("box-corner", SOUND | forces | changes, shape="T")


def test_slender_flanges_fail_until_their_buckling_is_checked():
    calc = calculate("box-corner", SLENDER)
    assert calc.R_f_1.value == pytest.approx(1.46, abs=0.005)
    assert (status(calc), broken(calc)) == ("fail", {f"flange_slenderness_{j}" for j in "12"})
    one_bar = calculate("box-corner", SLENDER | BARS, n_1=1, t_f1="24 mm")
    assert one_bar.R_f_1.value > 0.82
    assert not broken(one_bar)


def test_stiffeners_that_are_only_counted_are_named_on_page_one():
    assert "not checked" in notices(calculate("box-corner", SLENDER, n_1=3, n_2=3), "warning")
    assert not notices(calculate("box-corner", SOUND, n_1=3, n_2=3), "warning")


def test_a_slip_of_sign_breaks_equilibrium():
    sizes = {"t_f1": "22 mm", "t_f2": "22 mm", "t_w": "28 mm"}
    calc = calculate("box-corner", SLENDER | sizes, M_1="-21000 kN*m", M_2="22380 kN*m")
    assert "equilibrium" in broken(calc)


@pytest.mark.parametrize(("M_2", "holds"), [(13990, True), (13970, False), (17080, True)])
def test_equilibrium_allows_a_tenth_of_the_largest_term(M_2, holds):
    # In balance M_2 is 15380, and M_1 is 14000.
    assert (not broken(calculate("box-corner", SOUND, M_2=f"{M_2} kN*m"))) == holds


def test_no_load_and_a_nearly_balanced_t_are_in_equilibrium():
    assert status(calculate("box-corner", SOUND | loads(_1=(0, 0, 0), _2=(0, 0, 0)))) == "pass"
    assert status(tee((9000, 0, 1000), (8990, 0, 1000), (0, 2000, 0))) == "pass"
    assert broken(tee((6000, 0, 1000), (-6000, 0, 1000), (0, 2000, 0))) == {"equilibrium"}


def test_a_thin_panel_buckles_unless_it_is_stiffened():
    thin = SLENDER | {"B": "2500 mm", "D_1": "3 m", "D_2": "3 m", "t_w": "12 mm"}
    thin |= {"t_f1": "22 mm", "t_f2": "22 mm", "M_1": "19000 kN*m", "M_2": "21700 kN*m"}
    calc = calculate("box-corner", thin)
    assert (round(calc.tau_cr.value), round(calc.tau_p_1.value)) == (28, 80)
    assert "panel_buckling" in broken(calc)
    assert "panel_buckling" not in broken(calculate("box-corner", thin, d_p="1 m", l_p="1 m"))


def test_a_thin_web_buckles_beside_a_sound_panel():
    calc = calculate("box-corner", SOUND, t_w1="14 mm")
    sigma_e, I = EULER * (14 / 2200) ** 2, 1400 * 36 * 2200**2 / 2 + 2200**3 * 14 / 6
    axial, bending, shear = 1.2e6 / 162400, 14e9 * 1100 / I, 3e6 / (2 * 2200 * 14)
    shares = 1.7 / sigma_e * np.array([axial / 6.97, bending / 39.6, shear / 8.98])
    assert calc.u_w_1.value == pytest.approx(shares[0] + shares[1] ** 2 + shares[2] ** 2)
    assert broken(calc) == {"web_buckling_1"}
    between = calculate("box-corner", SOUND, t_w1="17 mm")
    assert status(between) == "pass"
    assert "simply supported" in notices(between, "warning")


def test_tall_thin_bars_earn_no_pass():
    calc = calculate("stiffened-plate", PLATE, h_s="400 mm", t_s="9 mm")
    assert calc.sigma_crs.value == pytest.approx(0.425 * EULER * (9 / 400) ** 2)
    assert calc.overall_buckling.value < 1
    assert broken(calc) == {"stiffener_buckling"}
    corner = calculate("box-corner", SLENDER | BARS, h_s2="400 mm", t_s2="9 mm")
    assert broken(corner) == {"stiffener_buckling_2"}


def test_a_peak_below_the_mean_earns_no_pass():
    calc = calculate("stiffened-plate", PLATE, sigma_max="10 MPa", sigma_mean="190 MPa")
    assert broken(calc) == {"peak_at_web"}


def test_the_middle_of_a_flange_can_govern():
    # The column's pull makes shear lag oppose the beam's hogging.
    side = (30000, 0, -7000)
    calc = tee(side, side, (0, -14000, 0), t_w="30 mm", nu_s=1.7)
    assert calc.sls_inner_flange_1a.value < 1
    assert {"flange_middle_1a", "flange_middle_1b"} <= broken(calc)


def test_the_guide_does_not_pass_a_web_that_yields():
    weak = SOUND | {"method": "guide", "sigma_y_w2": "150 MPa"}
    checks = summary(calculate("box-corner", weak))["checks"]
    assert checks["sls_inner_flange_2"]["ratio"] < 1 < checks["sls_member_web_2"]["ratio"]


def test_the_guide_is_compared_with_nakai():
    heavy_shear = SOUND | loads(_1=(500, 0, 4000), _2=(4100, 4000, 0))
    calc, by_nakai = (calculate("box-corner", heavy_shear, method=m) for m in ("guide", "nakai"))
    assert calc.sigma_s_N_2.value == pytest.approx(by_nakai.sigma_s_2.value)
    slight = calculate("box-corner", heavy_shear, method="guide", M_2="0 kN*m")
    assert "10% higher" not in notices(slight, "warning")
    shear_alone = calculate(
        "box-corner", SOUND | loads(_1=(10000, 0, 0), _2=(0, 0, 12000)), method="guide"
    )
    assert "10% higher than the guide's (beam)" in notices(shear_alone, "warning")


def test_a_column_past_its_squash_load_fails():
    sizes = dict.fromkeys(("B", "D_1", "D_2"), "2 m") | dict.fromkeys(
        ("t_f1", "t_f2", "t_w"), "28 mm"
    )
    checks = summary(tee((3000, 45000, 0), (-3000, 45000, 0), (6000, 0, 0), **sizes))["checks"]
    assert checks["uls_axial_1a"]["ratio"] == pytest.approx(76500 / 70112)
    assert checks["uls_axial_moment_1a"]["status"] == "fail"


def test_a_thin_panel_cannot_carry_the_force_that_runs_through():
    # 51,000 kN, on flanges of 31,550 kN and panel plates of 16,526 kN.
    side = (0, 30000, 0)
    calc = tee(side, side, (0, 0, 0), t_w="40 mm", t_p="12 mm")
    assert calc.n_p_1.value == pytest.approx((51000 - 31550.4) / 16526.4)
    assert broken(calc) == {"panel_axial_1", "panel_stability"}


@pytest.mark.parametrize(
    ("plates", "M", "M_p"),
    [
        ({"grade": "SM570", "grade_p": "SM400", "t_f1": "32 mm", "t_w": "28 mm"}, 29000, 41960),
        ({"t_f1": "28 mm", "t_w": "32 mm", "t_p": "14 mm"}, 20500, 17528 + 8764),
    ],
)
@pytest.mark.parametrize("shape", ["T", "T-column", "X"])
def test_a_weak_panel_cannot_carry_the_moment_that_runs_through(shape, plates, M, M_p):
    j, k = "21" if shape == "T-column" else "12"
    given = {n: v for n, v in SOUND.items() if n[:2] not in ("M_", "N_", "V_")} | plates
    given |= {"B": "1 m", f"D_{j}": "2 m", f"D_{k}": "1.5 m", "t_f2": plates["t_f1"]}
    given |= loads(**{f"_{j}{side}": (M, 0, 1000) for side in "ab"})
    if shape == "X":
        given |= loads(_2a=(0, 2000, 0), _2b=(0, 0, 0))
    else:
        given |= loads(**{f"_{k}": (0, 2000, 0)})
    calc = calculate("box-corner", given, shape=shape)
    assert calc[f"M_pp_{j}a"].to("kN*m") == pytest.approx(M_p, rel=2e-3)
    assert {f"panel_moment_{j}a", f"panel_moment_{j}b"} <= broken(calc)
    assert status(calc) == "fail"
    for t_p in (None, plates["t_w"]):
        assert status(calculate("box-corner", given, shape=shape, grade_p=None, t_p=t_p)) == "pass"


def test_a_weak_panel_can_yield_in_service_before_it_lacks_strength():
    side = (30000, 0, 0)
    calc = tee(side, side, (0, 0, 0), grade="SM570", grade_p="SM400")
    I = 1400 * 36 * 2200**2 / 2 + 2200**3 * 22 / 6
    assert calc.sigma_pt_1.value == pytest.approx(30e9 * 1100 / I)  # 205 MPa, against 235/1.14
    assert "panel_elastic_1" not in broken(calc)
    calc = tee(side, side, (0, 0, 0), grade="SM570", grade_p="SM400", nu_s=1.2, n_1=1, n_2=1)
    assert broken(calc) == {"panel_elastic_1"}


def test_stiffeners_keep_a_deep_web_flat():
    deep = SOUND | {"D_1": "2800 mm", "D_2": "2400 mm", "t_w": "16 mm", "d_p": "800 mm"}
    deep |= {"l_p": "900 mm", "M_1": "18000 kN*m", "M_2": "19920 kN*m"}
    for count in (None, 0):
        assert "web_buckling_1" in broken(calculate("box-corner", deep, n_w1=count))
    calc = calculate("box-corner", deep, n_w1=2, n_w2=2)
    edge = 18e9 * 1400 / (1400 * 36 * 2800**2 / 2 + 2800**3 * 16 / 6)
    stresses = np.array([1.2e6 / 190400 + edge * 2 / 3, edge / 3, 3e6 / (2 * 2800 * 16)])
    shares = 1.7 * stresses / (EULER * (16 * 3 / 2800) ** 2) / [4, 23.9, 5.34]
    assert calc.u_ws_1.value == pytest.approx(shares[0] + shares[1] ** 2 + shares[2] ** 2)
    assert status(calc) == "pass"
    assert "stiffeners of the webs" in notices(calc, "not-checked")


@pytest.mark.parametrize(("j", "k"), ["12", "21"])
def test_one_member_alone_may_have_stiffened_flanges(j, k):
    own = SLENDER | {name: value for name, value in BARS.items() if name.endswith(j)}
    calc, both = calculate("box-corner", own), calculate("box-corner", SLENDER | BARS)
    assert calc[f"overall_buckling_{j}"].value == both[f"overall_buckling_{j}"].value
    assert broken(calc) == {f"flange_slenderness_{k}"}
    with pytest.raises(InputError, match="fit inside the box"):
        calculate("box-corner", own | {f"h_s{j}": "1.2 m"})


def test_a_grade_prints_its_own_row_only():
    tables = [step.table for step in calculate("box-corner", SOUND).trace.every(LookupStep)]
    assert tables == [{"SM490": f"{stress} MPa"} for stress in (313, 295, 295)]


@pytest.mark.parametrize("N", [0, 4000, -11000, 16000, 24000])
def test_the_plastic_moment_against_a_fibre_section(N):
    calc = calculate("box-corner", SOUND, N_1=f"{N} kN", grade_w1="SS400", grade_f1="SM570")
    fibres = 400
    web = sqrt(235**2 - 3 * (1.7 * 3e6 / (2 * 2200 * 22)) ** 2) * 2 * 22 * 2200 / fibres
    heights = [-1100, 1100, *((np.arange(fibres) + 0.5) / fibres - 0.5) * 2200]
    limits = [(-force, force) for force in [450 * 1400 * 36] * 2 + [web] * fibres]
    best = linprog(heights, A_eq=np.ones((1, fibres + 2)), b_eq=[1.7e3 * N], bounds=limits)
    assert calc.M_pN_1.value == pytest.approx(-best.fun, rel=1e-5)
    assert calc.uls_axial_1.value == pytest.approx(1.7e3 * abs(N) / sum(f for _, f in limits))


def assert_sound(calc):
    assert status(calc) == "pass"
    assert {premise["status"] for premise in summary(calc)["premises"].values()} == {"holds"}
    assert not notices(calc, "warning")


@pytest.mark.parametrize("report", ["box-corner", "stiffened-plate"])
def test_the_templates_are_sound(report):
    assert_sound(calculate(report, read_notebook(find_report(report).path).examples))


def test_the_example_and_its_viaduct_are_sound():
    corner = prepare(read_case(ROOT / "reports" / "corner.yaml")).given()
    with (ROOT / "reports" / "viaduct.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in [{}, *rows]:
        cells = ((*title.rstrip("]").split(" ["), row[title]) for title in row if "[" in title)
        calc = calculate("box-corner", corner | {name: f"{v} {unit}" for name, unit, v in cells})
        assert_sound(calc)
        assert calc.unbalanced_M.value == 0
