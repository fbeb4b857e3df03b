"""The stiffness that is checked, against a plane-strain solid."""

from math import radians

import numpy as np
import plane_solid
import pytest
from support import ROOT, calculate, status, summary

from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare

LEVEL = {"H": "400 mm", "alpha": "0 deg", "M_0": "1 kN*m", "K_req": "1 kN*m/rad"}


def sizes(suffix, lengths):
    return {f"{name}_{suffix}": f"{mm} mm" for name, mm in zip("abth", lengths, strict=True)}


def seats(top, bottom, **changes):
    inputs = LEVEL | {"layout": "seats", "clearance": True} | sizes("u", top) | sizes("l", bottom)
    return calculate("angle-connection", inputs, **changes)


def webs(lengths, **changes):
    inputs = LEVEL | {"layout": "web-pair", "clearance": True, "theta_m": "90 deg"}
    return calculate("angle-connection", inputs | sizes("m", lengths), **changes)


def test_the_solid_is_a_thin_frame_in_the_limit():
    # Under an end moment both legs are in pure bending, and the corner adds little.
    K = plane_solid.stiffness(300, 200, 2, radians(90))
    flexibility = np.linalg.inv(K)[2, 2]
    assert flexibility == pytest.approx(500 * 0.91 / (206000 * 2**3 / 12), rel=0.01)


@pytest.mark.parametrize(
    ("top", "bottom", "slope"),
    [
        ((36, 40, 20, 200), (36, 40, 20, 200), 0),
        ((120, 120, 6, 300), (120, 120, 6, 300), 0),
        ((50, 55, 12, 180), (60, 45, 15, 220), 25),
        ((40, 90, 19, 200), (90, 40, 9, 200), -20),
    ],
)
def test_seats_are_no_stiffer_than_the_solid_and_not_much_less(top, bottom, slope):
    solid = plane_solid.seats(400, radians(slope), top, bottom)
    assert 0.8 < seats(top, bottom, alpha=f"{slope} deg").K_d.value / solid < 1


@pytest.mark.parametrize("legs", [(55, 48, 10, 90), (40, 40, 15, 45), (60, 80, 9, 130)])
def test_the_pull_of_a_web_angle_against_the_solid(legs):
    a, b, t, theta = legs
    solid = 280 * plane_solid.stiffness(a, b, t, radians(theta))[0, 0]
    assert 0.85 < 1 / webs((a, b, t, 280), theta_m=f"{theta} deg").f_hd_m.value / solid < 1


def test_stocky_seats_do_not_pass_on_the_thin_stiffness():
    stocky = (40, 45, 15, 200)
    assert plane_solid.seats(400, 0, stocky, stocky) == pytest.approx(107e9, rel=0.02)
    calc = seats(stocky, stocky, M_0="10 kN*m", K_req="180000 kN*m/rad", phi_a="0.06 mrad")
    failed = {name for name, c in summary(calc)["checks"].items() if c["status"] == "fail"}
    assert failed == {"design_stiffness", "design_rotation"}


def test_a_thrust_does_not_raise_the_stiffness_that_is_checked_but_a_pull_lowers_it():
    angle, loads = (55, 48, 10, 280), {"M_0": "2 kN*m", "K_req": "100000 kN*m/rad"}
    alone, thrust, pull = (webs(angle, **loads, N_0=f"{N} kN") for N in (0, 14, -14))
    assert thrust.K_phi.value == pytest.approx(50 * alone.K_phi.value)  # 1/(1 - 14*0.14/2)
    assert (thrust.K_d.value, status(thrust)) == (pytest.approx(alone.K_d.value), "fail")
    assert pull.K_d.value == pytest.approx(alone.K_d.value / 1.98)


@pytest.mark.parametrize("clearance", [True, False])
def test_thin_legs_give_the_papers_stiffness_in_plane_strain(clearance):
    row = {"a": "60 mm", "b": "50 mm", "t": "0.02 mm", "h": "30 mm", "alpha": "25 deg"}
    rows = [
        row | {"type": "seat", "theta": "65 deg", "w": "150 mm", "y": "320 mm"},
        row | {"type": "web", "count": 2, "theta": "70 deg", "w": "95 mm", "y": "160 mm"},
        row | {"type": "web", "count": 2, "theta": "110 deg", "w": "70 mm", "y": "60 mm"},
    ]
    inputs = {"layout": "general", "clearance": clearance, "gamma": "10 deg", "angles": rows}
    inputs |= {"y_n": "150 mm", "w_s": "85 mm", "M_0": "1 N*mm", "K_req": "1 N*mm/rad"}
    inputs |= {"N_0": "-0.001 N", "S_0": "0.001 N", "G": "80000 MPa"}
    calc = calculate("angle-connection", inputs)
    paper = calculate("angle-connection", inputs, E=f"{206000 / 0.91} MPa")
    assert calc.phi_L.value == pytest.approx(paper.phi.value, rel=2e-3)


def test_the_example_is_a_sound_design():
    inputs = prepare(read_case(ROOT / "reports" / "angles.yaml")).given()
    assert status(calculate("angle-connection", inputs)) == "pass"
