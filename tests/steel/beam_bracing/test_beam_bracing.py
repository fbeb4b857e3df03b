from math import copysign, pi, sqrt

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from support import assert_matches, calculate, case_inputs, line, notices, status, summary

from calclib import InputError
from calclib.steel.beam_bracing import rotation

BEAM = case_inputs("beam-one-end-yields")
PLATES = dict.fromkeys(("H", "B", "t_w", "t_f"))
A, J, Z_P, D = 8192, (400 * 13**3 + 374 * 8**3) / 3, 200 * 13 * 387 + 2 * 374**2, 387
K_0 = 235 * A / 1500


def beam(**changes):
    return calculate("beam-bracing", BEAM, **changes)


@pytest.mark.parametrize("name", ["beam-one-end-yields", "beam-both-ends-yield"])
def test_reference_cases(name):
    assert_matches(summary(calculate("beam-bracing", case_inputs(name))), name)


def response(alpha, gamma_1, plateau=12, hardening=40):
    values = {
        "alpha": alpha,
        "gamma_1": gamma_1,
        "eps_st_over_eps_y": plateau,
        "E_over_E_st": hardening,
    }
    for f in (
        rotation.beta,
        rotation.gamma_2,
        rotation.a_3,
        rotation.a_2,
        rotation.R,
        rotation.a_4,
        rotation.tau,
    ):
        values[f.name] = f.compute(*(values[name] for name in f.parameters))
    return values["R"], values["tau"]


@given(st.floats(-1, 0.99), st.floats(0.001, 0.95), st.floats(1, 20), st.floats(5, 100))
def test_8_11_13_14_against_integration_of_the_strain_model(alpha, share, plateau, hardening):
    gamma_1 = share * min(1, 1 / (1 - alpha))
    beta = 1 / (1 - (1 - alpha) * gamma_1)
    edges = [x for x in (gamma_1, (1 + 1 / beta) / (1 - alpha)) if x < 1]

    def moment(x):
        return beta * (1 - (1 - alpha) * x)

    def end_rotation(curvature):
        return quad(lambda x: curvature(moment(x)) * (1 - x), 0, 1, points=edges)[0]

    strain = end_rotation(
        lambda m: m if abs(m) < 1 else copysign(plateau + (abs(m) - 1) * hardening, m)
    )
    elastic, softened = (
        end_rotation(lambda m: m),
        end_rotation(lambda m: m if abs(m) < 1 else m * hardening),
    )
    expected = (strain / (elastic / beta) - 1, elastic / softened)
    assert response(alpha, gamma_1, plateau, hardening) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("alpha", [-0.95, -0.7, -0.3])
def test_continuity_where_the_second_end_yields(alpha):
    edge = (1 + alpha) / (1 - alpha)
    assert response(alpha, edge - 1e-10) == pytest.approx(response(alpha, edge + 1e-10), rel=1e-7)


def test_17_is_1a_under_uniform_moment_and_solves_the_buckling_equation():
    calc = beam(alpha=1, R_req=3)
    tau = 1 / (1 + 39 * 3 / 11)  # (1b)
    assert (calc.beta.value, calc.tau.value) == pytest.approx((1, tau))
    ratio, j, shape = 206000 / 235, J / (A * 400**2), A * 400 / (2 * Z_P)
    eq_1a = sqrt(
        tau
        * pi**2
        / 1.3
        * ratio**2
        * j
        * shape**2
        * (1 + sqrt(1 + 1.3**2 / (ratio * j * shape) ** 2))
    )
    assert rotation.lambda_y.compute(
        tau, 0.3, rotation.q.compute(1, 1, 206000, 235, A, 400, Z_P), j
    ) == pytest.approx(eq_1a)
    assert calc.lambda_y.value == pytest.approx(eq_1a, rel=1e-3)  # (15) gives C = 0.9995
    euler = tau * pi**2 * 206000 * A / eq_1a**2
    assert sqrt(euler * (206000 / 2.6 * J + euler * 400**2 / 4)) == pytest.approx(235 * Z_P)


@settings(max_examples=30)
@given(st.floats(-1, 1), st.floats(0.05, 20), st.floats(0.5, 1.5))
def test_the_two_directions_are_inverse(alpha, R_req, K_e):
    forward = beam(alpha=round(alpha, 6), R_req=R_req, K_e=K_e, l_b=None)
    assume(status(forward) != "fail")
    back = beam(alpha=round(alpha, 6), R_req=None, K_e=K_e, l_b=f"{forward.l_max.value} mm")
    assert back.R_spacing.value == pytest.approx(R_req, rel=1e-6)


def test_the_papers_constants_are_computed():
    calc = beam(l_b="2345 mm", sigma_y="325 MPa")
    assert [calc.c_F.value, calc.c_Tt.value, calc.c_T.value] == pytest.approx([5 / 3, 3.6, 10])


@pytest.mark.parametrize(
    "braces",
    [{"k_c": 2 * K_0}, {"k_t": 2 * K_0, "k_T": 3.6 * K_0 * D**2}, {"k_T": 10 * K_0 * D**2}],
)
def test_each_arrangement_of_3_5_is_just_enough(braces):
    given = {
        name: f"{value} {'N*mm/rad' if name == 'k_T' else 'N/mm'}" for name, value in braces.items()
    }
    assert beam(web_stiffener=True, **given).brace_stiffness.value == pytest.approx(1)


def test_a_mix_of_braces_against_a_spring_model():
    calc = beam(
        k_c="1.5 kN/mm", k_t="2 kN/mm", k_T="900 kN*m/rad", R_0=1, F_cR="25 kN", M_TR="7 kN*m"
    )
    own, flange = 2 * 206000 / 2.6 * J / (1500 * D**2), 2.5 * K_0

    def stiffness(k_c, twist, k_t):
        return 1 / np.linalg.solve([[k_c + twist, -twist], [-twist, twist + k_t]], [1, 0])[0]

    twist = 1 / (1 / 9e8 + 2 / (206000 * 8**3)) / D**2
    k = stiffness(1500, twist + own, 2000 + flange) - stiffness(0, own, flange)
    k_d = stiffness(1500, twist, 2000 + flange)
    F = 6 / (1 / K_0 - 1 / k_d)
    assert [calc.k_eq.value, calc.F.value, calc.M_T.value] == pytest.approx(
        [k, F, F * (1 - 1500 / k_d) * D]
    )
    assert k_d * calc.delta_c.value == pytest.approx(K_0 * (6 + calc.delta_c.value))  # (27)
    R = 1 + sqrt(min(k, 1.6 * K_0) / (13e-8 * K_0)) / calc.lambda_b.value**2
    assert calc.brace_rotation.value == pytest.approx(4 / R)
    assert calc.torsional_brace_strength.value == pytest.approx(2.35 * A * D / 7e6)


@pytest.mark.parametrize(
    ("changes", "step", "named"),
    [
        ({"alpha": 1, "R_req": 12}, "gamma_1", "R_req = 12 > R_max = 11"),
        ({"k_c": "1 kN/mm"}, "delta_c", "k_d = 1 kN/mm ≤ k_0 = 1.283 kN/mm"),
        ({"k_t": "9 kN/mm"}, "delta_c", "≤ k_0 = 1.283 kN/mm"),
        ({"k_c": "9 kN/mm", "R_0": 1, "sigma_y": "325 MPa"}, "xi", "325 MPa > 245 MPa"),
    ],
)
def test_out_of_range_is_named_and_never_passes(changes, step, named):
    calc = beam(**changes)
    assert status(calc) == "fail"
    assert named in line(calc, step).partition("OUT OF RANGE")[2]


def test_a_stocky_beam_whose_brace_meets_3_5_passes():
    calc = beam(
        **PLATES, section="H-458x417x30x50", l_b="3 m", k_T="8000 kN*m/rad", web_stiffener=True
    )
    assert (calc.k_T_req.to("kN*m/rad") < 8000, status(calc)) == (True, "pass")


def test_the_ends_of_the_spacings_range():
    long, short = beam(l_b="9 m"), beam(l_b="450 mm")
    assert (long.R_spacing.value, status(long)) == (0, "fail")
    assert "over 1.5 `M_p`" in notices(beam(alpha=-0.9, l_b="800 mm"), "warning")
    assert "no rotation capacity" in notices(long, "warning")
    assert (short.R_spacing.value, status(short)) == (pytest.approx(response(0.5, 1)[0]), "pass")


@pytest.mark.parametrize(
    "text", ["H-400x200x8x13", "H400×200×8×13", "Ｈ－４００×２００×８×１３", "h 400 X 200 * 8 x 13"]
)
def test_a_designation_is_its_plates(text):
    assert beam(**PLATES, section=text).l_max.value == beam().l_max.value


def test_catalogue_properties():
    catalogue = {"A": "81.92 cm2", "J": f"{J} mm4", "Z_p": f"{Z_P} mm3", "i_y": "9.2039768 cm"}
    assert beam(**PLATES | {"H": "400 mm"}, **catalogue).l_max.value == pytest.approx(
        2 * 1725.251, rel=1e-4
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"alpha": 1.2}, "'1.2': it must be at most 1"),
        ({"section": "H-400x200x8x13"}, "either `section` or"),
        (PLATES | {"section": "H-400x200x8"}, "as in H-400x200x8x13"),
        ({"t_f": "250 mm"}, "must not overlap"),
        ({"Z_p": "1286000 cm3"}, "times the plates"),
        ({"R_req": None, "l_b": None}, "R_req: missing"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        beam(**changes)
