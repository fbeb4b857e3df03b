from math import sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import solve_banded
from support import assert_matches, calculate, case_inputs, notices, status, summary

from calclib.steel.box_corner import both_methods, nakai

# The reference cases' flanges are too slender for the method.
WAIVED = {"waive": {f"flange_slenderness_{j}": "A test of the formulas." for j in "12"}}
NAKAI = case_inputs("corner-nakai") | WAIVED


@pytest.mark.parametrize("name", ["corner-nakai", "corner-guide", "corner-panel-fails"])
def test_reference_cases(name):
    calc = calculate("box-corner", case_inputs(name) | WAIVED)
    assert_matches(summary(calc), name)
    assert not notices(calc, "warning")


def longhand(method, B, D, t_f, t_w, M, N, V, sigma_y, nu_s, nu_u, eta):
    """Both methods written out directly, in N and mm."""
    tau_y, ratios = sigma_y / sqrt(3), {}
    for j, k in ((0, 1), (1, 0)):
        A = 2 * B * t_f[j] + 2 * D[j] * t_w
        I = 2 * B * t_f[j] * (D[j] / 2) ** 2 + 2 * t_w * D[j] ** 3 / 12
        W, s = I / ((D[j] + t_f[j]) / 2), D[j] * t_w / B / t_f[j]
        F_o, F_k = M[j] / D[j] - N[j] / 2, M[k] / D[k] + N[k] / 2
        lag = B / sqrt((2 * s + 1) * (s + 3))
        m = (
            sqrt(10 / 0.7) / 4 * (F_k + V[k] * D[j] / D[k] / 2) * lag
            if method == "nakai"
            else F_k * lag
        )
        sigma_s = B * F_k * eta / (2 * D[j] ** 2 * t_w) if method == "okumura" else m / W
        found = {}
        for side, sign in (("outer", -1), ("inner", 1)):
            use = nu_s * abs(M[j] / W + sign * N[j] / A + sigma_s) / sigma_y
            shear = nu_s * V[j] * B * D[j] / (4 * I) / tau_y
            found[f"sls_{side}_flange"] = use if method == "nakai" else use**2 + shear**2
        if method == "nakai":
            sigma = abs(M[j] + m) / I * D[j] / 2 + abs(N[j]) / A
            found["sls_web"] = (
                nu_s**2 * (sigma**2 + 3 * (V[j] / (2 * D[j] * t_w)) ** 2) / sigma_y**2
            )
        panel = abs(F_o) / (2 * D[k] * t_w * tau_y)
        Psi = nu_u * abs(V[j]) / (2 * D[j] * t_w * tau_y)
        mean = sigma_y if method == "nakai" else min(sigma_y, 2 * tau_y * D[k] * t_w / (B * t_f[j]))
        M_u = mean * D[j] * (B * t_f[j] + D[j] * t_w / 2 * sqrt(1 - Psi**2)) if Psi <= 1 else None
        found |= {"sls_panel": nu_s * panel, "uls_panel": nu_u * panel, "uls_shear": Psi}
        found["uls_moment"] = M_u and nu_u * abs(M[j]) / M_u
        ratios |= {f"{name}_{j + 1}": ratio for name, ratio in found.items()}
    return ratios


def pair(low, high):
    return st.tuples(st.integers(low, high), st.integers(low, high))


@settings(max_examples=30)
@given(
    st.sampled_from(["nakai", "guide", "okumura"]),
    st.integers(600, 4000),
    pair(600, 4000),
    pair(9, 70),
    st.integers(9, 50),
    pair(-30000, 30000),
    pair(-9000, 9000),
    pair(-9000, 9000),
)
def test_against_a_longhand_calculation(method, B, D, t_f, t_w, M, N, V):
    inputs = {
        "method": method,
        "sigma_y": "355 MPa",
        "B": f"{B} mm",
        "t_w": f"{t_w} mm",
        "nu_s": 1.2,
        "nu_u": 1.6,
    }
    for name, values, unit in (
        ("D_", D, "mm"),
        ("t_f", t_f, "mm"),
        ("M_", M, "kN*m"),
        ("N_", N, "kN"),
        ("V_", V, "kN"),
    ):
        inputs |= {f"{name}{j}": f"{value} {unit}" for j, value in enumerate(values, 1)}
    if method == "okumura":
        inputs |= {"method": "guide", "shear_lag": "okumura", "eta_1": 0.45, "eta_2": 0.45}
    loads = np.array(M) * 1e6, np.array(N) * 1e3, np.array(V) * 1e3
    expected = longhand(method, B, D, t_f, t_w, *loads, 355, 1.2, 1.6, 0.45)
    found = summary(calculate("box-corner", inputs))
    assert {name: found["checks"][name]["ratio"] for name in expected} == pytest.approx(expected)
    assert found["status"] == "fail" or all(r is not None and r <= 1 for r in expected.values())


def test_shear_past_the_webs_strength_is_a_failed_check():
    checks = summary(calculate("box-corner", NAKAI, V_1="12000 kN", N_2="12000 kN"))["checks"]
    assert checks["uls_shear_1"]["status"] == "fail"
    assert checks["uls_moment_1"] == {"ratio": None, "status": "fail", "in_range": False}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"N_1": "600 kN"}, "forces on the joint are not in equilibrium"),
        ({"M_2": "15000 kN*m"}, "moments on the joint are not in equilibrium"),
        ({"t_f1": "20 mm"}, "thinner than the web (beam)"),
        ({"t_f2": "45 mm"}, "outside 1.5 to 6"),
        ({"sigma_y": "355 MPa"}, "above that of the grade"),
        ({"nu_s": 0.9}, "below 1"),
    ],
)
def test_warnings(changes, warning):
    calc = calculate("box-corner", NAKAI, **changes)
    assert warning in notices(calc, "warning")
    assert status(calc) == "pass"


def test_the_differential_equation_gives_9_and_10():
    # (4) with (8): m'' - alpha^2 m = -beta gamma F' at the face, and m = 0 at both ends.
    B, s, mu, F, D, l, h = 2000, 0.8, 0.3, 1e7, 3000, 9000, 2.0
    alpha = nakai.alpha.compute(mu, s, B)
    x = np.arange(h, D + l, h)
    bands = np.array([[1], [-2 - (alpha * h) ** 2], [1]]) * np.ones(len(x))
    load = -nakai.beta.compute(s) * nakai.gamma.compute(s) * F * h * (x == D)
    solved = solve_banded((1, 1), bands, load)
    m_sp = nakai.m_sp.compute(mu, F, B, s)
    assert nakai.m_s.compute(m_sp, alpha, x, D, l) == pytest.approx(solved, abs=1e-5 * m_sp)
    assert solved.max() == pytest.approx(m_sp, rel=2e-4)


def test_the_added_stresses_carry_no_net_moment():
    B, D, t_f, t_w, m = 2000, 2400, 30, 19, 5e9
    I, s = both_methods.I.compute(B, t_f, D, t_w), both_methods.s.compute(D, t_w, B, t_f)
    flange = quad(lambda y: nakai.sigma_across.compute(0, m * D / (2 * I), s, y, B), -B / 2, B / 2)[
        0
    ]
    webs = 2 * quad(lambda z: m / I * z * z * t_w, -D / 2, D / 2)[0]
    assert flange * t_f * D == pytest.approx(-webs)


def test_16_is_10_put_into_15():
    B, D, t_f, t_w, F = 2000, 2400, 30, 19, 1e7
    s = both_methods.s.compute(D, t_w, B, t_f)
    sigma_s = nakai.m_sp.compute(0.3, F, B, s) * D / (2 * both_methods.I.compute(B, t_f, D, t_w))
    assert B / D * F / (2 * D * t_w) * nakai.eta.compute(0.3, 3 / s) == pytest.approx(sigma_s)


def test_A6_gives_the_guides_constant():
    assert both_methods.R_f.compute(B=1, n=0, t_f=1, mu=0.3, sigma_y=1, E=1) == pytest.approx(
        0.526, abs=5e-4
    )
