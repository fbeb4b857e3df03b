"""Our own checks against mechanics written apart: fibres, a collapse load and a buckling plate."""

import os
import random
from math import pi, sqrt

import numpy as np
import pytest
from collapse import collapse_ratio
from corners import BARS, SOUND, broken, corner, mm, ratios
from scipy.linalg import eigh
from scipy.optimize import linprog
from support import calculate, status

from calclib.core.evaluation.verdict import verdict_of
from calclib.steel.box_corner import premises

EXAMPLES = int(os.environ.get("CALCLIB_EXAMPLES", "1"))


def fibre_ratio(B, D, flange, web, N, M, M_z, count=100):
    """The moments over the most that the fibres carry with N. Each plate has its squash load."""
    along = (np.arange(count) + 0.5) / count - 0.5
    edge = np.full(count, 0.5)
    y, z = B * np.r_[along, along, edge, -edge], D * np.r_[edge, -edge, along, along]
    limits = [(-f / count, f / count) for f in np.repeat([flange, web], 2 * count)]
    balance = [np.r_[np.ones(4 * count), 0], np.r_[z, -M], np.r_[y, -M_z]]
    cost = np.r_[np.zeros(4 * count), -1]
    return -1 / linprog(cost, A_eq=balance, b_eq=[N, 0, 0], bounds=[*limits, (0, None)]).fun


def test_the_biaxial_check_against_a_fibre_section():
    calc, draw = calculate("box-corner", SOUND, M_z2="1 kN*m"), random.Random(1)
    for _ in range(60 * EXAMPLES):
        t_f, t_w = draw.randint(12, 40), draw.randint(12, 40)
        T, V, V_z = draw.uniform(-2, 2), draw.uniform(-1.5, 1.5), draw.uniform(-1.5, 1.5)
        flow = abs(T) / (2 * 1.4 * 1.8)  # in MN and m
        flange, web = (
            b * sqrt((0.313 * t) ** 2 - 3 * (1.7 * (flow + abs(shear) / (2 * b))) ** 2)
            for b, t, shear in ((1.4, t_f, V_z), (1.8, t_w, V))
        )
        N = draw.uniform(-0.95, 0.95) * 2 * (flange + web) / 1.7
        M, M_z = (draw.choice([0, 1, 1, 1, 1]) * draw.uniform(-20, 20) + 0.01 for _ in "yz")
        given = {"t_f2": t_f, "t_w": t_w, "N_2": N * 1e6, "V_2": V * 1e6, "V_z2": V_z * 1e6}
        found = calc.state.varied(given | {"M_2": M * 1e9, "M_z2": M_z * 1e9, "T_2": T * 1e9})
        expected = fibre_ratio(1.4, 1.8, flange, web, 1.7 * N, 1.7 * M, 1.7 * M_z)
        assert found["uls_biaxial_2"] == pytest.approx(expected, rel=2e-3)


def test_an_earthquake_along_the_bridge():
    plain = calculate("box-corner", SOUND)
    calc = calculate("box-corner", SOUND, M_z2="-22000 kN*m", T_1="900 kN*m")
    I_z = 2 * 40 * 1400**3 / 12 + 2 * 1800 * 22 * 700**2
    peak = plain.sigma_mi_2.value + 22e9 * 711 / I_z
    assert calc.sls_biaxial_2.value == pytest.approx(1.14 * peak / 313)
    torsion = 9e8 / (2 * 1400 * 2200 * 36)
    mises = sqrt(plain.sigma_mi_1.value**2 + 3 * torsion**2)
    assert calc.sls_biaxial_1.value == pytest.approx(1.14 * mises / 313)
    assert "web_buckling_2" in broken(calc)
    assert ratios(plain).items() < ratios(calc).items()


def test_with_nothing_out_of_the_plane_the_checks_are_the_plane_ones():
    calc = corner({"T_2": "0 kN*m"} | BARS, _1=(0, 0, 0), _2=(9000, 20000, 500))
    assert calc.uls_biaxial_2.value == pytest.approx(calc.uls_axial_moment_2.value)
    assert calc.local_buckling_biaxial_2.value == calc.local_buckling_2.value
    assert calc.uls_biaxial_1.value == 0


def test_a_thin_panel_cannot_carry_the_moment_out_of_the_plane():
    given = mm(t_w=36) | {"M_z2a": "19000 kN*m", "M_z2b": "19000 kN*m"}
    legs = {"_1": (0, 0, 0), "_2a": (0, 0, 0), "_2b": (0, 0, 0)}
    assert status(corner(given, **legs)) == "pass"
    thin = corner(given | mm(t_p=19), **legs)
    assert broken(thin) == {"joint_biaxial_2ap", "joint_biaxial_2bp", "panel_stability"}


def test_the_bound_finds_a_beams_plastic_moment_and_a_panels_shear():
    sizes = {"B": 1000, "D_1": 2000, "D_2": 1500, "t_f1": 30, "t_f2": 30, "t_w": 20, "sigma_y": 300}
    M_p = 300 * (1000 * 30 * 2000 + 20 * 2000**2 / 2)
    through = {"1a": (M_p, 0, 0), "1b": (M_p, 0, 0), "2a": (0, 0, 0)}
    assert 0.95 < collapse_ratio(**sizes, t_p=20, forces=through) <= 1
    sheared = {"1a": (2 * 1500 * 8 * 300 / sqrt(3) * 2000, 0, 0), "2a": (0, 0, 0)}
    assert collapse_ratio(**sizes, t_p=8, forces=sheared) == pytest.approx(1, abs=0.01)


def balanced_joint(draw):
    """A T or a cruciform, with moments of the order of its strength, in N and mm."""
    sizes = {"B": draw.randint(900, 1800), "D_1": draw.randint(1500, 2600)}
    sizes |= {"D_2": draw.randint(1400, 2400), "t_w": draw.randint(22, 32)}
    sizes |= {"t_f1": draw.randint(25, 40), "t_f2": draw.randint(25, 40)}
    sizes["t_p"] = draw.choice([sizes["t_w"], draw.randint(22, 40)])
    legs = {"1a": (1e10, draw.uniform(0, 1e6), draw.uniform(0, 1.5e6))}
    legs["1b"] = (draw.uniform(-0.5, 1) * 1e10, draw.uniform(0, 1e6), draw.uniform(0, 1.5e6))
    top = (draw.uniform(-1, 1) * 8e9, draw.uniform(0, 6e6), draw.uniform(-5e5, 5e5))
    is_cruciform = draw.random() < 0.5
    (M_a, N_a, V_a), (M_b, N_b, V_b), (M, N, V) = *legs.values(), np.multiply(top, is_cruciform)
    shear = N_a - N_b - V
    net = M_a - M_b + (V_a - V_b) * sizes["D_2"] / 2 - (shear - V) * sizes["D_1"] / 2
    legs["2a"] = (M + net, N + V_a + V_b, shear)
    return sizes, legs | ({"2b": top} if is_cruciform else {})


def greatest_passing_load(sizes, legs):
    """The factor on the loads at which the ultimate checks or the panel's premises first fail."""
    names = {leg: leg if leg != "2a" or "2b" in legs else "2" for leg in legs}
    held = mm(**sizes, d_p=500, l_p=500) | {"nu_u": 1, "nu_s": 0.1, "n_w1": 5, "n_w2": 5}
    held |= {"n_1": 8, "n_2": 8}
    calc = corner(held, **{f"_{name}": (0, 0, 0) for name in names.values()})
    low, high = 0.0, 12.0
    for _ in range(11):
        factor = (low + high) / 2
        forces = {
            f"{force}_{names[leg]}": round(factor * value, -3)
            for leg, values in legs.items()
            for force, value in zip("MNV", values, strict=True)
        }
        verdict = verdict_of(calc.state.varied(forces))
        fails = any(not c.ratio <= 1 for c in verdict.checks if c.name.startswith("uls"))
        fails |= any(name.startswith("panel") for name in verdict.premises_that_are("broken"))
        low, high = (low, factor) if fails else (factor, high)
    return low


@pytest.mark.parametrize("seed", range(6 * EXAMPLES))
def test_a_t_or_cruciform_at_its_limit_is_near_its_collapse_load(seed):
    sizes, legs = balanced_joint(random.Random(seed))
    found = greatest_passing_load(sizes, legs) * collapse_ratio(**sizes, sigma_y=313, forces=legs)
    # The sources let a leg that ends here reach its plastic moment beside a sheared panel, as in an
    # L. That is a few percent beyond collapse; a cruciform has no such leg.
    assert 0.8 < found <= (1 if "2b" in legs else 1.05)


def test_a_panel_used_in_full_for_shear_has_nothing_left_for_the_moment():
    sizes = {"B": 1300, "D_1": 2600, "D_2": 1600, "t_f1": 33, "t_f2": 60, "t_w": 28, "t_p": 28}
    legs = {"_1a": (37600, 0, 2100), "_1b": (13200, 0, 700), "_2": (25520, 2800, 0)}
    calc = corner(mm(**sizes, d_p=800, l_p=900) | {"n_w1": 1, "sigma_y": "313 MPa"}, **legs)
    factored = [1.7 * np.multiply(forces, [1e6, 1e3, 1e3]) for forces in legs.values()]
    forces = dict(zip(("1a", "1b", "2a"), factored, strict=True))
    assert max(ratios(calc).values()) < 1 < collapse_ratio(**sizes, sigma_y=313, forces=forces)
    assert broken(calc) == {"panel_moment_1a"}


def ritz_shear_coefficient(a, waves=16, terms=6):
    """Of a plate 1 deep and `a` long, clamped along its length and hinged at its ends."""
    y, weights = np.polynomial.legendre.leggauss(20)
    Series = np.polynomial.Polynomial
    shapes = [Series([1, 0, -1]) ** 2 * Series.basis(n) for n in range(terms)]
    f, df, ddf = (np.array([2**k * s.deriv(k)(y) for s in shapes]) for k in range(3))

    def integral(u, v):
        return u * weights / 2 @ v.T

    m = np.arange(1, waves + 1)
    q = np.diag(m * pi / a)
    bending = np.kron(q**4, integral(f, f)) + 2 * np.kron(q**2, integral(df, df))
    bending = a / 2 * (bending + np.kron(np.eye(waves), integral(ddf, ddf)))
    coupling = [[2 * i * j / (j * j - i * i) if (i + j) % 2 else 0 for j in m] for i in m]
    work = np.kron(coupling, integral(f, df))
    return 1 / eigh(work + work.T, bending, eigvals_only=True).max() / pi**2


@pytest.mark.parametrize("a", [0.3, 0.5, 0.77, 1, 1.5, 2, 4])
def test_the_coefficient_between_diaphragms_against_ritzs_method(a):
    assert premises.k_cw.compute(a, 1) == pytest.approx(ritz_shear_coefficient(a), rel=0.03)
