"""Loads on the joint, the plates around it, a sloping beam, and today's grades."""

from math import atan, cos, pi, sin, sqrt

import pytest
from corners import BARS, SLENDER, SOUND, broken, corner, loads, mm, ratios
from support import calculate, case_inputs, notices, status

from calclib import InputError

TAU_Y = 313 / sqrt(3)
PLATE = case_inputs("stiffened-plate")


def test_a_girder_on_the_joint_shears_the_panel_from_the_inner_flange():
    sizes = mm(D_1=1800, D_2=2400, t_f1=40, t_w=25)
    calc = corner(sizes, _1=(24200, 1500, 3000), _2=(26450, 12000, 1500))
    force = (26450 / 2.4 + 6000 - 3000) * 1e3
    assert calc.uls_panel_inner_2.value == pytest.approx(1.7 * force / (2 * 1800 * 25 * TAU_Y))
    assert calc.sls_panel_inner_2.value == pytest.approx(1.14 * force / (2 * 1800 * 25 * TAU_Y))
    assert calc.uls_panel_2.value < 1 < calc.uls_panel_inner_2.value


def test_a_bearing_is_no_slip_of_sign():
    calc = corner(_1=(9000, 1200, 3000), _2=(10380, 7000, 1200))
    assert (status(calc), notices(calc, "warning")) == ("pass", "")
    assert "bears on the joint" in notices(calc, "assumption")


@pytest.mark.parametrize(
    ("legs", "along_top", "along_bottom"),
    [
        ({"_1a": (9000, 2000, 0), "_1b": (0, 0, 0), "_2": (9000, 0, 0)}, "", "uls_panel_inner_1"),
        ({"_1": (9000, 2000, 0), "_2a": (9000, 0, 0), "_2b": (0, 0, 0)}, "a", "uls_panel_1b"),
    ],
)
def test_both_edges_are_checked_in_every_shape(legs, along_top, along_bottom):
    # A horizontal load of 2,000 kN acts on the joint.
    found, strength = ratios(corner(**legs)), 2 * 1800 * 22 * TAU_Y / 1.7e3
    assert found[f"uls_panel_1{along_top}"] == pytest.approx((9000 / 2.2 - 1000) / strength)
    assert found[along_bottom] == pytest.approx((9000 / 2.2 + 1000) / strength)


@pytest.mark.parametrize(("N_2", "holds"), [(-3000, False), (2690, False), (2710, True)])
def test_the_column_must_not_lift_the_joint(N_2, holds):
    calc = calculate("box-corner", SOUND, N_2=f"{N_2} kN")
    assert ("joint_load" not in broken(calc)) == holds


def test_an_imbalance_that_is_small_beside_the_strength_breaks_nothing():
    # 2% of M_u/nu_u is about 500 kN*m.
    assert not broken(corner(_1=(400, 0, 0), _2=(0, 0, 0)))
    assert broken(corner(_1=(600, 0, 0), _2=(0, 0, 0))) == {"equilibrium"}
    assert "equilibrium" not in broken(corner(_1=(0, 0, 12000), _2=(10800, 12000, 0)))


@pytest.mark.parametrize(("scale", "holds"), [(1.14, True), (1.15, False)])
def test_the_panel_buckles_before_it_yields(scale, holds):
    k_s = 5.34 + 4 * (18 / 22) ** 2
    strength = (0.4 / (1800 / 22 * sqrt(10.92 * TAU_Y / (k_s * pi**2 * 206000)))) ** 0.3
    beam, column = ([scale * f for f in leg] for leg in ((14e3, 1200, 3e3), (15380, 3e3, 1200)))
    calc = corner(_1=beam, _2=column)
    assert (calc.uls_panel_1.value <= strength) == holds == (not broken(calc))
    assert not broken(corner(mm(d_p=600, l_p=700), _1=beam, _2=column))


def cubic(R):
    return 0.702 * R**3 - 1.64 * R**2 + 0.645 * R + 0.926


def test_local_buckling_needs_no_sizes_of_the_bars():
    counted = calculate("box-corner", SLENDER, n_1=1, n_2=3)
    sized = calculate("box-corner", SLENDER | BARS, n_1=1)
    strength = 313 * cubic(0.526 * 1000 / 28 * sqrt(313 / 206000))
    assert counted.local_buckling_1.value == pytest.approx(1.7 * 135.12 / strength, rel=1e-5)
    assert counted.local_buckling_2.value == sized.local_buckling_2.value


@pytest.mark.parametrize(
    ("t_f1", "M", "holds"), [(34, 2800, True), (23, 9000, False), (21, 9, False)]
)
def test_a_slender_flange_stands_at_a_low_stress(t_f1, M, holds):
    calc = corner(mm(t_f1=t_f1), _1=(M, 0, 0), _2=(M, 0, 0))
    assert calc.R_f_1.value > 0.82
    assert broken(calc) == (set() if holds else {"flange_slenderness_1"})


def test_stiffeners_that_a_sweep_adds_are_held_to_local_buckling():
    calc = calculate("box-corner", SLENDER | mm(B=2800, t_f1=24, t_f2=24), M_1="19000 kN*m")
    assert calc.state.varied({"n_1": 2})["flange_slenderness_1"] == 0
    assert calc.state.varied({"n_1": 5})["flange_slenderness_1"] == 1


def test_diaphragms_keep_a_deep_web_flat():
    sizes = mm(D_1=2600, t_w1=20)
    legs = {"_1": (9000, 1000, 6000), "_2": (13100, 6000, 1000)}
    assert broken(corner(sizes, **legs)) == {"web_buckling_1"}
    assert not broken(corner(sizes | mm(a_1=2000), **legs))
    assert broken(corner(sizes | mm(a_1=20000), **legs)) == {"web_buckling_1"}


DUCTILE = SLENDER | BARS | mm(t_f1=30, t_f2=36, t_w=24, d_p=900, l_p=1100) | {"ductility": True}


def test_weak_bars_let_the_flange_fail_before_the_panel():
    assert status(calculate("box-corner", DUCTILE)) == "pass"
    calc = calculate("box-corner", DUCTILE | mm(h_s1=100, t_s1=10, a_1=1500))
    at_panel_yield = calc.eta_crp.value * 2 * 1800 * 24 * TAU_Y / (2000 * 30)
    expected = at_panel_yield / calc.sigma_su_1.value
    assert calc.area_ratio_1.value == pytest.approx(expected, rel=1e-3)
    assert expected == pytest.approx(1.25, abs=0.005)


@pytest.mark.parametrize("scale", [0.2, 1])
def test_weak_webs_yield_before_the_panel(scale):
    weak = mm(t_w1=12) | {"n_w1": 3, "grade_w1": "SS400"}
    forces = loads(_1=(9e3 * scale, 0, 3500 * scale), _2=(12150 * scale, 3500 * scale, 0))
    assert broken(calculate("box-corner", DUCTILE | weak | forces)) == {"panel_yields_first_1"}
    assert not broken(calculate("box-corner", DUCTILE | forces))


def test_a_thin_diaphragm_takes_its_flanges_force():
    plain = calculate("box-corner", SOUND)
    calc = calculate("box-corner", SOUND | mm(t_d1=36, t_d2=22), grade_d2="SM400")
    assert calc.sls_diaphragm_1.value == pytest.approx(plain.sls_inner_flange_1.value)
    assert calc.uls_diaphragm_1.value == pytest.approx(plain.uls_axial_moment_1.value)
    expected = 1.14 * plain.sigma_mi_2.value * 40 / 22 / 235
    assert calc.sls_diaphragm_2.value == pytest.approx(expected)
    assert status(calc) == "fail"


COLUMN = {"_1": (12000, 500, 2500), "_2a": (8000, 9000, 900), "_2b": (-4820, 6500, -400)}


@pytest.mark.parametrize("method", ["nakai", "guide"])
def test_each_side_is_checked_with_its_own_plates(method):
    given = BARS | {"method": method, "ductility": True, "M_z2b": "900 kN*m"} | mm(t_p=22)
    above = {"t_f2": "28 mm", "t_w2": "19 mm", "grade_f2": "SM400"}
    below, upper = (ratios(corner(given | own, **COLUMN)) for own in ({}, above))
    both = ratios(corner(given | {f"{name}b": v for name, v in above.items()}, **COLUMN))
    for side, alone in (("_2a", below), ("_2b", upper)):
        names = [name for name in alone if name.endswith(side) and "panel" not in name]
        assert len(names) > 12
        assert [both[name] for name in names] == pytest.approx([alone[name] for name in names])


def test_a_thick_side_does_not_excuse_a_thin_plate_inside_the_joint():
    calc = corner(mm(t_f2=14, t_f2a=40, t_f2b=40), **COLUMN)
    assert calc.sls_inner_flange_2a.value < 1 < calc.sls_diaphragm_2a.value


@pytest.mark.parametrize("method", ["nakai", "guide"])
def test_the_plain_section_has_no_shear_lag(method):
    calc = calculate("box-corner", SOUND | mm(L_r1=800, t_f1r=30, t_w1r=19), method=method)
    I = 1400 * 30 * 2200**2 / 2 + 19 * 2200**3 / 6
    stress = (14e9 - 3e6 * 800) * 1115 / I + 1.2e6 / (2 * (1400 * 30 + 2200 * 19))
    assert calc.sigma_mi_1r.value == pytest.approx(stress)
    assert calc.reinforced_length_1.value == 700 / 800
    assert status(calc) == "pass"


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        (mm(L_r1=600), "reinforced_length_1"),
        (mm(t_f1r=12) | BARS, "local_buckling_1r"),
        (mm(t_f1r=22), "flange_slenderness_1r"),
        (mm(t_w1r=12), "web_buckling_1r"),
    ],
)
def test_a_reinforcement_that_ends_too_soon_or_too_thin(changes, failing):
    calc = calculate("box-corner", SOUND | mm(L_r1=800, t_f1r=30, t_w1r=19) | changes)
    assert failing in broken(calc) or ratios(calc)[failing] > 1


def test_each_side_has_its_own_forces_where_the_reinforcement_ends():
    calc = corner(mm(L_r2=1000, t_f2r=36, t_w2r=22) | {"V_z2b": "-100 kN"}, **COLUMN)
    found = [calc[name].to("kN*m") for name in ("M_2ar", "M_2br", "M_z_2br")]
    assert found == pytest.approx([7100, -4420, 100])


@pytest.mark.parametrize("slope", [9, -10])
def test_a_sloping_beams_forces_are_resolved(slope):
    c, s = cos(atan(slope / 100)), sin(atan(slope / 100))
    a, b = (1200 * c - 3000 * s, 3000 * c + 1200 * s), (800 * c + 2000 * s, 2000 * c - 800 * s)
    column = (5000, a[1] + b[1], a[0] - b[0])
    calc = corner({"slope": f"{slope}%"}, _1a=(9000, 1200, 3000), _1b=(4000, 800, 2000), _2=column)
    square = corner(_1a=(9000, *a), _1b=(4000, *b), _2=column)
    for name in ("tau_p_1", "tau_pi_1", "tau_p_2a", "tau_p_2b", "sigma_s_2"):
        assert calc[name].value == pytest.approx(square[name].value)
    assert [calc.unbalanced_N_1.value, calc.unbalanced_N_2.value] == pytest.approx([0, 0], abs=1e-3)
    assert calc.tau_w_1a.value == pytest.approx(3e6 / (2 * 2200 * 22))


@pytest.mark.parametrize("grade", ["SM490B-Z35", "sm490c-h-z25s", "ＳＭ４９０Ａ－Ｈ"])
def test_a_suffix_changes_no_strength(grade):
    calc = calculate("box-corner", SOUND, grade=grade, t_f2="50 mm")
    assert (calc.sigma_y_f1.value, calc.sigma_y_f2.value) == (313, 295)
    assert calc.grade.startswith("SM490") and "-" in calc.grade


def test_a_grade_without_a_source_takes_what_is_given():
    given = {"grade": "SBHS500", "sigma_y": "500 MPa", "constants_of": "SM570"}
    for calc in (
        calculate("box-corner", DUCTILE | given),
        calculate("stiffened-plate", PLATE | given),
    ):
        assert (calc.sigma_y.value, calc.alpha_c.value) == (500, 0.425)
        assert "SBHS500 takes the guide's constants for SM570" in notices(calc, "assumption")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"grade": "SMA490W"}, "sigma_y: missing.*no source for the yield stress of SMA490W"),
        ({"grade_p": "SBHS400-Z35", "sigma_y": "313 MPa"}, "sigma_y_p: missing"),
        (BARS | {"grade": "SMA570W", "sigma_y": "450 MPa"}, "constants_of: missing"),
        ({"grade": "SBHS400", "sigma_y": "400 MPa", "ductility": True}, "constants_of: missing"),
        ({"grade": "SM490-X"}, "choose one of"),
        ({"E": "2100000 MPa"}, "at most 250000 MPa"),
        ({"E": "21000 MPa"}, "at least 100000 MPa"),
        ({"sigma_y": "3200 MPa"}, "at most 1200 MPa"),
        ({"sigma_y_w2": "32 MPa"}, "at least 80 MPa"),
        ({"slope": "11%"}, "at most 10"),
        ({"t_f1a": "30 mm"}, "only when shape is T or X"),
        ({"t_d1": "120 mm"}, "give sigma_y"),
        ({"grade_d1": "SM400"}, "t_d1: missing"),
        ({"L_r1": "1 m"}, "t_f1r: missing"),
        (BARS | {"a_2": None}, "a_2: missing"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        calculate("box-corner", SOUND | changes)
