"""The stress in the angles, against a plane frame solved by the stiffness method."""

from math import cos, hypot, sin, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, calculate, case_inputs, notices, status, summary

from calclib.core.evaluation.verdict import verdict_of
from calclib.run.case import read_case
from calclib.run.runner import prepare
from calclib.sheet.sheet import Sheet
from calclib.steel.angle_connection import INPUTS, flexibility, general, geometry

WEBS, BOTH = case_inputs("angles-web-pair"), case_inputs("angles-seats-and-webs")
PAST_YIELD = case_inputs("angles-past-yield")
NO_WEBS = dict.fromkeys(("e", "a_m", "b_m", "t_m", "h_m", "theta_m"))


def joint(inputs, **changes):
    return calculate("angle-connection", inputs, **changes)


def frame(column_end, beam_end, rigidities, loads, held=()):
    """Nodes: the column's rivet line (clamped), the corner (at the origin), the beam's.

    Gives the motions, and for each leg its axial force and its two end moments.
    """
    points = np.array([column_end, (0, 0), beam_end])
    K, legs = np.zeros((9, 9)), []
    for i, EI in enumerate(rigidities):
        L = hypot(*(points[i + 1] - points[i]))
        c, s = (points[i + 1] - points[i]) / L
        stretch = [-c, -s, 0, c, s, 0]
        chord = np.array([s, -c, 0, -s, c, 0]) / L
        strain = np.zeros((3, 9))
        strain[:, 3 * i : 3 * i + 6] = stretch, np.eye(6)[2] - chord, np.eye(6)[5] - chord
        k = EI / L * np.array([[1e9 / L**2, 0, 0], [0, 4, 2], [0, 2, 4]])
        K += strain.T @ k @ strain
        legs.append(k @ strain)
    free = [i for i in range(3, 9) if i not in held]
    u = np.zeros(9)
    u[free] = np.linalg.solve(K[np.ix_(free, free)], np.r_[np.zeros(6), loads][free])
    return u, [leg @ u for leg in legs]


def numbers(part, names):
    return [part[name].value for name in names.split()]


def seat_stresses(part, propped):
    a, b, t, h, theta, alpha, gamma, Y, Z, M = numbers(part, "a b t h theta alpha gamma Y Z M")
    loads = Z * cos(gamma) + Y * sin(gamma), Z * sin(gamma) - Y * cos(gamma), -M
    ends = [(r * cos(x), r * sin(x)) for r, x in ((a, alpha + theta), (b, alpha))]
    _, legs = frame(*ends, (1, 1), loads, held=(3,) if propped else ())
    return [abs(N) / (h * t) + max(map(abs, M)) / (h * t**2 / 6) for N, *M in legs]


def web_stresses(part, pull, twist):
    a, b, t, h, theta, alpha, gamma, Y, Z, B = numbers(part, "a b t h theta alpha gamma Y Z B")
    k = cos(alpha)
    ends = (a * cos(theta), a * sin(theta)), (b * k, 0)
    u, ((N_a, *M_a), (N_b, *M_b)) = frame(*ends, (B, B * k**4), (pull, 0, 0), held=(7, 8))
    assert u[6] / pull == pytest.approx(part.f_h.value, rel=1e-4)  # it is the paper's frame
    # Roark's approximation for a rectangle in torsion.
    tau = abs(twist) * sin(theta) * (3 + 1.8 * t / h) / (h * t**2)
    tau += abs(Y * cos(gamma) - Z * sin(gamma)) / (h * t)
    assert part.tau.value == pytest.approx(tau, rel=0.015)
    sigma = abs(N_a) / (h * t) + max(map(abs, M_a)) / (h * t**2 / 6)
    strip = max(map(abs, M_b)) / k / (h * k * t**2 / 6)
    return [sqrt(sigma**2 + 3 * part.tau.value**2), abs(N_b) / (h * t) + strip]


LEG = st.integers(35, 110)


@settings(max_examples=12)
@given(LEG, LEG, st.integers(-35, 35), st.integers(50, 130))
def test_seats_and_webs_against_the_frame(a, b, alpha, theta):
    sizes = {f"{leg}_{j}": f"{size} mm" for leg, size in (("a", a), ("b", b)) for j in "ulm"}
    calc = joint(BOTH, **sizes, alpha=f"{alpha} deg", theta_m=f"{theta} deg", S_0="5 kN")
    top, bottom, web = map(calc.part, "ulm")
    Y, Z, M, h, gamma = numbers(web, "Y Z M h gamma")
    # Strips under a pull that is linear in height, with resultants equal to the forces.
    heights = np.linspace(-h / 2, h / 2, 9)
    pulls = (Y * sin(gamma) + Z * cos(gamma)) / h + M * heights / (h**3 / 12)
    expected = {
        top: seat_stresses(top, propped=False),
        bottom: seat_stresses(bottom, propped=True),
        web: web_stresses(web, abs(pulls).max() * h, M + Y * b),
    }
    for part, stresses in expected.items():
        assert numbers(part, "sigma_a sigma_b") == pytest.approx(stresses, rel=1e-4)
    assert calc.sigma_max.value == pytest.approx(np.max(list(expected.values())), rel=1e-4)


@pytest.mark.parametrize(("alpha", "theta"), [(0, 90), (30, 70), (-20, 115)])
def test_a_web_as_the_support_against_the_frame(alpha, theta):
    calc = joint(WEBS, clearance=True, alpha=f"{alpha} deg", theta_m=f"{theta} deg")
    web = calc.part("m")
    Y, Z, M, h, b, gamma, R_c = numbers(web, "Y Z M h b gamma R_c")
    # The legs take the pull and the bearing; at the lower corner they do not move at all.
    mean = Y * sin(gamma) + Z * cos(gamma) + R_c
    twist = M + Y * b - R_c * h / 2
    column_leg, beam_leg = web_stresses(web, 2 * mean, twist)
    # In its own plane the beam leg is a deep cantilever, under the bearing as well.
    in_plane = abs(mean - R_c) / (h * 10) + max(abs(M), abs(M + Y * b)) / (10 * h**2 / 6)
    expected = [column_leg, beam_leg - 2 * mean / (h * 10) + in_plane]
    assert numbers(web, "sigma_a sigma_b") == pytest.approx(expected, rel=1e-4)


def test_a_support_can_yield_in_its_plane_while_it_hardly_turns():
    # The thrust all but cancels the moment about the lower corner, 110 mm below it.
    loads = {"M_0": "30 kN*m", "N_0": "272 kN", "S_0": "0 kN"}
    calc = joint(WEBS, clearance=True, alpha="0 deg", e="0 mm", phi_a="1 mrad", **loads)
    assert calc.sigma_a_m.value < 20
    assert calc.sigma_max.value > 136e3 / 2200 + 15e6 / (10 * 220**2 / 6) > 235
    assert status(calc) == "fail"


def test_reference_case_c_is_far_past_yield():
    calc = joint(PAST_YIELD)
    seat = calc.part("1")
    assert abs(seat.M.value) / 4320 == pytest.approx(606, abs=0.5)
    assert calc.sigma_max.value == pytest.approx(max(seat_stresses(seat, False)), rel=1e-4)
    assert calc.stiffness.value < 1
    assert (status(calc), verdict_of(calc.state).premises) == ("fail", {"elastic_angles": "broken"})


@pytest.mark.parametrize(
    "inputs",
    [WEBS, WEBS | {"clearance": True}, BOTH, BOTH | NO_WEBS | {"layout": "seats"}, PAST_YIELD],
)
def test_the_premise_turns_at_the_moment_at_first_yield(inputs):
    calc = joint(inputs, sigma_y="325 MPa")
    assert "M_y" in calc.trace.results
    for share, expected in ((0.995, "pass"), (1.005, "fail")):
        factor = share * calc.M_y.value / calc.M_0.value
        loads = {name: f"{factor * calc[name].value} N" for name in ("M_0", "N_0", "S_0")}
        loads["M_0"] += "*mm"
        loaded = joint(inputs, **loads, sigma_y="325 MPa", phi_a="1 rad", K_req=None)
        assert status(loaded) == expected


def test_the_steel_is_given_or_from_the_grade_or_a_marked_default():
    default = joint(WEBS)
    assert default.sigma_y.value == 235
    assert default.trace.steps["sigma_y"].is_default
    assert "is the default" in notices(default, "assumption")
    assert joint(WEBS, grade="SM490").sigma_y.value == 313
    assert joint(BOTH, grade="SM490", t_l="45 mm").sigma_y.value == 295


def _halved(load):
    number, unit = load.split(" ", 1)
    return f"{float(number) / 2} {unit}"


def test_a_notebook_with_no_section_on_stress_still_tests_the_premise():
    for given_steel, expected in (({}, "broken"), ({"sigma_y": "1200 MPa"}, "holds")):
        halved = {
            name: _halved(PAST_YIELD[name]) for name in ("M_0", "N_0", "S_0") if name in PAST_YIELD
        }
        calc = Sheet(PAST_YIELD | halved | given_steel)  # some 830 MPa
        calc.read(INPUTS)
        parts = geometry.angles(calc)
        each = [flexibility.of(a.part, is_web=a.is_web, is_support=a.is_support) for a in parts]
        connection = general.Joint(calc, parts, each)
        connection.assemble()
        connection.solve()
        connection.forces()
        assert verdict_of(calc.state).premises == {"elastic_angles": expected}


def test_the_example_is_a_sound_design():
    calc = joint(prepare(read_case(ROOT / "reports" / "angles.yaml")).given())
    assert (summary(calc)["status"], calc.M_y.value > calc.M_0.value) == ("pass", True)
