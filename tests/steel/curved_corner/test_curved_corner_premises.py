"""No pass for a curved corner that its own inputs or its own model disprove."""

from math import cos, pi, radians, sin, sqrt

import numpy as np
import pytest
from support import CASES, calculate, notices, summary

from calclib import Calc, InputError
from calclib.libraries import find_report
from calclib.run.case import read_case
from calclib.run.runner import prepare
from calclib.run.starter import write_starter
from calclib.steel.shell_model.corner import Corner
from calclib.steel.shell_model.mesh import Region
from calclib.steel.shell_model.model import solved
from calclib.steel.shell_model.solve import UNIT_LOADS
from calclib.steel.shell_model.stresses import SHEAR

SECTION = {"B": "2200 mm", "D_1": "1908 mm", "D_2": "1908 mm", "t_f": "24 mm", "t_w": "20 mm"}
SECTION |= {"sigma_a": "210 MPa"}
FE = SECTION | {"factors": "fe", "L": "4400 mm", "R": "2000 mm", "theta": "77.7 deg"}
GIVEN = SECTION | {"factors": "given", "alpha": 1.2, "beta": 1.3, "R": "2000 mm"}


def forces(*values):
    """M, N and V in the beam, then in the column; or in the column alone. In kN and m."""
    names = ["M_1", "N_1", "V_1", "M_2", "N_2", "V_2"][-len(values) :]
    return {n: f"{v} kN" + "*m" * (n[0] == "M") for n, v in zip(names, values, strict=True)}


SQUARE = forces(6353.5, 450, 2700, 8500, 2700, 450)
SKEW = forces(5795, -136, 2734, 8500, 2700, 450)


def corner(inputs, **changes):
    return calculate("curved-corner", inputs, **changes)


def broken(calc):
    return {name for name, p in summary(calc)["premises"].items() if p["status"] == "broken"}


@pytest.mark.parametrize(
    "name", [*find_report("curved-corner").starters("curved-corner"), "corner-fe"]
)
def test_the_examples_are_sound(tmp_path, name):
    case = read_case(*write_starter(name, tmp_path))
    calc = calculate(case.report, prepare(case).given())
    assert summary(calc)["status"] == ("no-checks" if name == "corner-fe" else "pass")
    assert "balance" not in notices(calc, "warning")


def test_a_copy_of_one_notebook_refuses_another_choice():
    with pytest.raises(InputError, match="written for fe, not given"):
        calculate(find_report("curved-corner").path, GIVEN | SQUARE)


def test_an_included_report_chooses_its_notebook_too():
    inner = Calc({}).include("curved-corner", "c", **GIVEN | SQUARE)
    assert inner.alpha.value == 1.2


def test_the_models_own_panel_shear_fails():
    loads = forces(6854, 450, 2700, 9000, 2700, 450)
    calc = corner(FE | loads, R="4000 mm", theta="90 deg", t_f="28 mm", t_w="28 mm", n_f=1)
    assert calc.fe_panel_shear.value == pytest.approx(162 / 94.5, rel=0.01)
    assert (summary(calc)["status"], broken(calc)) == ("fail", set())


def test_beta_sees_surface_shear():
    calc = corner(
        FE | forces(7624, 540, 3240, 10200, 3240, 540), R="3000 mm", theta="90 deg", n_f=2
    )
    assert calc.beta.value == pytest.approx(2.4, abs=0.11)
    assert calc.panel_shear_1.value > 1


def test_surface_shear_gives_the_papers_ratios():
    models = [
        solved(Corner(2200, 1908, 1908, 20, 20, 4400, R, theta, 206000, 0.3), 20)
        for R, theta in ((2000, radians(77.7)), (0, pi / 2))
    ]
    ratios = [
        np.divide(*(model.peak(Region.PANEL, SHEAR, load, surface=True) for model in models))
        for load in np.eye(3)[1:]
    ]
    assert ratios == pytest.approx([1.49, 1.44], rel=0.05)


def test_a_light_load_gives_a_bounded_factor():
    calc = corner(FE | forces(-1225, -575, 2638, 1900, 2700, 0), n_f=1)
    assert (calc.alpha.value, summary(calc)["status"]) == (1.1, "pass")
    assert "No row counts for `alpha`" in notices(calc, "warning")


def test_a_factor_from_the_models_is_at_least_one():
    calc = corner(FE | forces(1500, 2700, 0), theta="120 deg", R="0 mm", mesh=8)
    assert calc.alpha_real.value < 0.9
    assert calc.alpha.value == 1


def test_no_load_passes_with_factors_of_one():
    calc = corner(FE | forces(0, 0, 0, 0, 0, 0), mesh=8, n_f=1)
    assert (calc.alpha.value, calc.beta.value, summary(calc)["status"]) == (1, 1, "pass")
    assert "balance" not in notices(calc, "warning")


def test_forces_out_of_balance_are_remarked():
    calc = corner(FE | forces(7500, 1000, 2500, 8500, 2700, 450), mesh=8)
    assert "equilibrium" in broken(calc)
    assert "out of balance" in notices(calc, "warning")


@pytest.mark.parametrize("degrees", [62, 90, 118])
def test_the_shell_models_reactions_are_in_equilibrium_by_our_signs(degrees):
    D_1, D_2, L, theta = 1500, 2300, 5000, radians(degrees)
    solution = solved(Corner(2000, D_1, D_2, 20, 20, L, 0, theta, 206000, 0.3), 4).solution
    M_2, N_2, V_2 = 4e9, 2.5e6, -7e5
    factors = np.array([N_2, M_2 - V_2 * L, V_2]) / UNIT_LOADS
    X, Y, about_corner = solution.resultant(solution.reactions) @ factors
    # The beam pushes on the joint towards -X; a closing moment on it turns clockwise.
    N_1, V_1 = -X, -Y
    M_1 = -about_corner + N_1 * D_1 / 2
    loads = forces(M_1 / 1e6, N_1 / 1e3, V_1 / 1e3, M_2 / 1e6, N_2 / 1e3, V_2 / 1e3)
    calc = corner(GIVEN | loads, D_1="1500 mm", D_2="2300 mm", theta=f"{degrees} deg")
    residuals = [
        calc.unbalanced_N_1.value,
        calc.unbalanced_N_2.value,
        calc.unbalanced_M.value / 1e3,
    ]
    assert residuals == pytest.approx([0, 0, 0], abs=5)
    assert N_1 == pytest.approx(V_2 * sin(theta) - N_2 * cos(theta), rel=1e-5)


def test_without_theta_the_balance_is_a_right_angles():
    calc = corner(GIVEN | forces(-5000, 300, 800, 6000, 900, 200), D_2="2500 mm")
    assert calc.unbalanced_M.to("kN*m") == pytest.approx(-5000 + 800 * 1.25 - 6000 - 200 * 0.954)
    assert broken(calc) == {"equilibrium"}
    assert "`theta` is not given" in notices(calc, "assumption")


def test_the_guides_shear_lag_stays_where_it_is_the_larger():
    calc = corner(GIVEN | forces(5000, 0, 0, 5000, 0, 0))
    assert calc.sigma_sN_1.value == pytest.approx(sqrt(10 / 0.7) / 4 * calc.sigma_sG_1.value)
    assert calc.sigma_s_1.value == calc.sigma_sG_1.value


def test_a_large_relief_does_not_displace_a_smaller_addition():
    calc = corner(GIVEN | forces(-2241, -631, 4303, 2500, 4339, 300), theta="77.7 deg")
    assert 0 < calc.sigma_sN_2.value < -calc.sigma_sG_2.value
    assert calc.sigma_mi_2.value == calc.sigma_i_2.value + calc.sigma_sN_2.value


def test_shear_lag_that_relieves_the_edge_loads_the_middle():
    calc = corner(GIVEN | forces(-4000, 0, 6000, 1724, 6000, 0))
    assert calc.sigma_s_1.value > 0 > calc.sigma_i_1.value
    s = 1908 * 20 / (2200 * 24)
    centre = calc.sigma_i_1.value + (1 - (3 + s) / 2) * calc.sigma_sN_1.value
    assert calc.flange_middle_1.value == pytest.approx(1.2 * abs(centre) / 210)


@pytest.mark.parametrize(
    ("changes", "premise", "mend"),
    [
        ({"t_f": "20 mm"}, "flange_buckling_2", {"n_f": 1}),
        ({"t_w": "11 mm", "n_f": 1}, "web_buckling_1", {"n_w": 2}),
        (
            {"t_w": "11 mm", "n_f": 1, "n_w": 2},
            "panel_buckling",
            {"d_p": "954 mm", "l_p": "1908 mm"},
        ),
    ],
)
def test_a_plate_that_buckles_needs_stiffeners(changes, premise, mend):
    assert premise in broken(corner(GIVEN | SQUARE | changes))
    assert premise not in broken(corner(GIVEN | SQUARE | changes | mend))


def test_buckling_against_the_classical_stresses():
    calc = corner(GIVEN | SQUARE)
    euler = 186184  # pi^2 E / (12 (1 - 0.3^2)), in MPa
    assert calc.u_f_2.value == pytest.approx(
        1.7 * calc.sigma_i_2.value / (4 * euler * (24 / 2200) ** 2), rel=1e-4
    )
    assert calc.tau_cr.value == pytest.approx(9.34 * euler * (20 / 1908) ** 2, rel=1e-4)
    assert calc.u_p.value == pytest.approx(1.7 * calc.tau_p_1.value / calc.tau_cr.value, rel=1e-3)


def test_working_loads_need_a_margin_against_buckling():
    # The flange carries 65 MPa, and buckles at 74.
    case = GIVEN | forces(7000, 700, 700, 7000, 700, 700) | {"t_f": "22 mm"}
    assert broken(corner(case)) == {"flange_buckling_1", "flange_buckling_2"}
    assert broken(corner(case, nu_b=1)) == set()
    assert summary(corner(case, n_f=1))["status"] == "pass"


def test_small_factors_do_not_hide_statics():
    calc = corner(GIVEN | SQUARE, alpha=0.2, beta=0.2, sigma_a="75 MPa", n_f=1, R_over_D=1)
    assert calc.inner_flange_2.value < 1 < calc.flange_middle_2.value
    assert broken(calc) == {"unreduced_shear"}


def test_von_mises_of_a_uniform_stress():
    stresses = solved(Corner(2000, 1500, 1500, 20, 20, 4000, 500, pi / 2, 206000, 0.3), 4)
    made = type(stresses)(stresses.solution)
    made.field = np.zeros_like(stresses.field)
    made.field[:, 2, :, 0] = (100, -40, 30)
    principal = 30 + np.array([1, -1]) * np.hypot(70, 30)
    expected = sqrt(principal @ principal - principal.prod())
    assert made.von_mises(Region.CURVED_FLANGE, np.array([1, 0, 0])) == pytest.approx(expected)


def test_every_load_case_is_checked_even_without_the_beams_forces():
    rows = [forces(1000, 0, 0), forces(-30000, 0, 0), forces(500, 0, 0)]
    calc = corner(FE, fe_loads=rows, mesh=8, ribs=2)
    assert calc.sigma_v_7_max.value == pytest.approx(30 * calc.sigma_v_7_c1.value)
    assert min(calc.fe_curved_flange.value, calc.fe_inner_flanges.value) > 1
    assert {"fe_ribs", "fe_web_shear"} <= summary(calc)["checks"].keys()


def test_the_cases_own_forces_are_modelled_with_their_signs():
    opening = FE | forces(-9781, -820, 2073, -6900, 2200, -360) | {"n_f": 2}
    alone, beside = corner(opening), corner(opening, fe_loads=[forces(6900, 2200, 360)])
    assert beside.tau_8_c1.value < 94.5
    assert beside.fe_panel_shear.value == alone.fe_panel_shear.value
    assert beside.fe_panel_shear.value == pytest.approx(1.15, abs=0.005)


@pytest.mark.parametrize(
    ("row", "covered"),
    [((-6900, 2200, -360), True), ((6900, 2200, 360), False), ((-690, 220, -36), False)],
)
def test_a_row_of_a_load_table_must_be_near_a_modelled_case(row, covered):
    opening = FE | forces(-6900, 2200, -360) | {"mesh": 8, "sigma_a": "150 MPa"}
    calc = corner(opening, fe_loads=[forces(*row)], has_load_table=True)
    assert ("modelled_loads" not in broken(calc)) == covered
    exact = max(check["ratio"] for check in summary(corner(opening))["checks"].values())
    assert calc.u_own.value >= exact - 1e-9


@pytest.mark.parametrize(
    ("changes", "holds"),
    [
        ({}, True),
        ({"R": None}, False),
        ({"R": None, "R_over_D": 0}, False),
        ({"R": "4000 mm"}, False),
        ({"R": "2190 mm"}, True),
        ({"R": "2200 mm"}, False),  # 2200/1908 = 1.153
        ({"beta": 1.1}, False),  # not the paper's, so their own radius is needed
        ({"beta": 1.1, "R_over_D": 1}, True),
        ({"R": "0 mm", "R_over_D": 0, "alpha": 1, "beta": 1}, True),
    ],
)
def test_given_factors_hold_near_their_own_radius(changes, holds):
    assert broken(corner(GIVEN | SQUARE | changes, n_f=2)) == (
        set() if holds else {"factors_radius"}
    )


def test_a_slender_flange_buckles_before_its_elastic_stress():
    sizes = {"B": "1500 mm", "D_1": "2 m", "D_2": "2 m", "t_f": "28 mm", "t_w": "28 mm"}
    case = GIVEN | sizes | forces(14150, 1050, 1400, 14500, 1400, 1050) | {"sigma_a": "185 MPa"}
    calc = corner(case)
    assert calc.local_buckling_2.value == pytest.approx(1.19, abs=0.005)
    assert (broken(calc), summary(calc)["status"]) == (set(), "fail")
    assert summary(corner(case, n_f=1))["status"] == "pass"
    # Allowable stresses raised by half for an earthquake leave the steel as it is.
    seismic = corner(case, sigma_a="277.5 MPa", nu_b=1.7 / 1.5)
    assert seismic.local_buckling_2.value == pytest.approx(calc.local_buckling_2.value / 1.5)


def test_stiffeners_that_are_only_counted_are_named():
    warned = notices(corner(GIVEN | SQUARE, n_f=9, n_w=9, d_p="300 mm", l_p="300 mm"), "warning")
    assert all(f"(`{name}`)" in warned for name in ("n_f", "n_w", "d_p"))
    assert "stiffeners" not in notices(corner(GIVEN | SQUARE), "warning")


def test_a_load_on_the_joint_shears_the_panel_at_the_inner_flange():
    calc = corner(GIVEN | forces(6353.5, 450, 2700, 8500, 9000, 450), n_f=2)
    F_i = 8500e6 / 1908 + 9000e3 / 2
    assert calc.panel_shear_inner_2.value == pytest.approx(
        1.3 * (F_i - 2700e3) / (2 * 1908 * 20) / 94.5
    )
    assert calc.panel_shear_2.value < 1 < calc.panel_shear_inner_2.value


def test_small_moments_need_not_balance_closely():
    assert broken(corner(GIVEN | forces(100, 0, 0, 300, 2000, 0), n_f=2)) == set()


def test_a_coarse_mesh_cannot_pass_what_the_default_fails():
    inputs = FE | {"n_f": 1} | SKEW | {"sigma_a": "135 MPa", "tau_a": "120 MPa"}
    assert corner(inputs).fe_diaphragms.value > 1
    coarse = corner(inputs, mesh=8)
    assert coarse.fe_diaphragms.value < 1
    assert broken(coarse) == {"mesh_density"}


def test_a_table_of_stresses_is_checked_too():
    table = prepare(read_case(CASES / "curved-corner-screening.yaml")).given()
    calc = corner(table | SECTION | SQUARE, sigma_a="1400 kgf/cm2")
    assert calc.table_normal.value == pytest.approx(646 / 1400)
