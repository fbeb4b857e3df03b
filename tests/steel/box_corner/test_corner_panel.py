"""What the panel carries besides the shear from the flanges, and the diaphragms beside it."""

from math import pi, sqrt

import pytest
from corners import broken, corner, mm
from support import notices, status

TAU_Y = 313 / sqrt(3)
PLATE = pi**2 * 206000 / 10.92
PIER = mm(B=2000, D_1=2500, D_2=2500, t_f1=28, t_f2=32, t_w=19)
PIER |= {"n_1": 3, "n_2": 3, "n_w1": 2, "n_w2": 4}
PRESSED = {"_1": (9000, 0, 1600), "_2a": (5500, 26600, 0), "_2b": (-5500, 25000, 0)}


@pytest.mark.parametrize(
    ("panel", "holds"),
    [
        ({}, False),
        (mm(d_p=2500, l_p=2500), False),
        (mm(d_p=1250, l_p=2500), False),
        (mm(d_p=833, l_p=833), True),
        (mm(t_p=30), True),
    ],
)
def test_a_columns_load_buckles_the_panel_where_its_stiffeners_stop(panel, holds):
    calc = corner(PIER | panel, **PRESSED)
    assert broken(calc) == (set() if holds else {"panel_stability"})
    assert (status(calc) == "pass") == holds


def test_the_panel_is_tested_as_a_plate():
    calc = corner(PIER | mm(d_p=500, l_p=1000), **PRESSED)
    sigma, tau = 1.7 * 25.8e6 / 223000, 1.7 * 3.6e6 / (2 * 2500 * 19)
    whole, part = PLATE * (19 / 2500) ** 2, PLATE * (19 / 500) ** 2
    assert calc.u_pw.value == pytest.approx(sigma / (6.97 * whole) + (tau / (12.6 * whole)) ** 2)
    assert calc.u_pws.value == pytest.approx(sigma / (1.25**2 * part) + (tau / (6.34 * part)) ** 2)


def test_a_beams_moment_buckles_the_panel():
    sizes = PIER | mm(D_1=2800, D_2=2800, t_f1=32, t_f2=28, t_w=14) | {"n_w1": 4}
    legs = {"_1a": (28000, 0, 3000), "_1b": (28000, 0, 3000), "_2": (0, 6000, 0)}
    assert broken(corner(sizes, **legs)) == {"panel_stability"}
    assert not broken(corner(sizes | mm(d_p=560, l_p=700), **legs))


@pytest.mark.parametrize(
    ("N_1", "M_z", "holds"), [(0, 0, True), (6000, 0, False), (0, 6000, False)]
)
def test_the_other_member_and_bending_out_of_the_plane_add(N_1, M_z, holds):
    legs = dict.fromkeys(("_1a", "_1b"), (0, N_1, 0)) | dict.fromkeys(("_2a", "_2b"), (0, 8000, 0))
    bent = dict.fromkeys(("M_z2a", "M_z2b"), f"{M_z} kN*m")
    assert ("panel_stability" not in broken(corner(PIER | bent, **legs))) == holds


STOCKY = mm(t_f1=45, t_f2=45, t_w=28, d_p=900, l_p=1100)
SHEARED = {"_1": (22000, 0, 3000), "_2a": (12350, 6000, 0), "_2b": (-12350, 3000, 0)}


@pytest.mark.parametrize(("T_2a", "T_2b", "T_1"), [(14000, 14000, 0), (0, -2000, 1500)])
def test_a_torque_shears_the_panel(T_2a, T_2b, T_1):
    torques = {"T_2a": f"{T_2a} kN*m", "T_2b": f"{T_2b} kN*m", "T_1": f"{T_1} kN*m"}
    calc = corner(STOCKY | torques, **SHEARED)
    flow = 22e9 / 2200 / (2 * 1800) + (abs(T_2b) / 1800 + T_1 / 2200) * 1e6 / (2 * 1400)
    assert calc.uls_panel_torsion.value == pytest.approx(1.7 * flow / 28 / TAU_Y)
    assert calc.sls_panel_torsion.value == pytest.approx(1.14 * flow / 28 / TAU_Y)
    assert calc.uls_panel_1a.value < 1 < calc.uls_panel_torsion.value
    assert "torsion" not in notices(calc, "not-checked")


def test_a_torque_shears_the_panel_of_an_l_and_only_where_it_is_given():
    legs = {"_1": (9000, 0, 0), "_2": (9000, 0, 0)}
    assert "uls_panel_torsion" not in corner(**legs)
    calc = corner({"T_1": "3000 kN*m"}, **legs)
    flow = 9e9 / 2200 / (2 * 1800) + 3e9 / (2 * 1400 * 2200)
    assert calc.uls_panel_torsion.value == pytest.approx(1.7 * flow / 22 / TAU_Y)


def test_a_torque_leaves_the_panel_less_for_the_forces_that_run_through():
    calc = corner(STOCKY | {"T_2a": "300 kN*m"}, **SHEARED)
    left = sqrt(1 - calc.uls_panel_torsion.value**2)
    assert calc.N_wp_2.value == pytest.approx(2 * 1800 * 28 * 313 * left)


STEM = mm(D_1=1500, D_2=2400, t_f2=22) | {"n_2": 3, "n_w2": 4}


@pytest.mark.parametrize(
    ("plates", "flange"),
    [
        (mm(t_w=16, t_w1=40), 22),
        (mm(t_w=40, t_p=16, t_d2=19) | {"method": "guide"}, 19),
        (mm(t_w=40, t_p=16, t_d2=30), 22),
    ],
)
def test_the_panel_takes_the_shear_that_the_stems_flanges_cannot(plates, flange):
    legs = dict.fromkeys(("_1a", "_1b"), (3000, 0, 11800)) | {"_2": (0, 23600, 0)}
    calc = corner(STEM | plates, **legs)
    expected = 1.7 * 11.8e6 / (1400 * flange * 313 + 2 * 1500 * 16 * TAU_Y)
    assert calc.uls_panel_transfer_1a.value == pytest.approx(expected)
    assert calc.uls_panel_2a.value < 1e-9
    assert status(calc) == "fail"


def test_both_sides_of_a_through_column_take_a_beams_shear():
    calc = corner(mm(t_p=19, t_f2b=28), _1=(0, 0, -5000), _2a=(0, 0, 0), _2b=(4500, 5000, 0))
    strength = 1400 * (40 + 28) * 313 + 2 * 2200 * 19 * TAU_Y
    assert calc.uls_panel_transfer_1.value == pytest.approx(1.7 * 5e6 / strength)


@pytest.mark.parametrize(("share", "warned"), [(0.99, False), (1.01, True), (-1.5, False)])
def test_a_slender_diaphragm_is_named_on_page_one(share, warned):
    sizes = mm(B=2400, D_1=2400, D_2=2400, t_f1=32, t_f2=32, t_w=28, t_d1=16)
    W = (2400 * 32 * 2400**2 / 2 + 28 * 2400**3 / 6) / 1216
    M = share * 4 * PLATE / 150**2 * (16 / 32) * W / 1.7e6
    calc = corner(sizes | {"n_1": 4, "n_2": 4}, _1=(M, 0, 0), _2=(M, 0, 0))
    assert ("diaphragm would buckle" in notices(calc, "warning")) == warned
