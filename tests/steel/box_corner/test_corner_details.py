"""T corners, ductility and buckling."""

from math import pi, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_matches, calculate, case_inputs, line, notices, status, summary

from calclib import InputError

CORNER, PLATE = case_inputs("corner-guide"), case_inputs("stiffened-plate")
STIFFENERS = {"n_1": 3, "n_2": 3} | {
    name + j: value
    for name, value in (("h_s", "220 mm"), ("t_s", "22 mm"), ("a_", "2 m"))
    for j in "12"
}
forces = st.tuples(st.integers(-20000, 20000), st.integers(-4000, 4000), st.integers(-4000, 4000))
methods = st.sampled_from(["nakai", "guide"])


def loads(j, M, N, V):
    return {f"M_{j}": f"{M} kN*m", f"N_{j}": f"{N} kN", f"V_{j}": f"{V} kN"}


def ratios(calc):
    return {name: check["ratio"] for name, check in summary(calc)["checks"].items()}


def tee(method, a, b, column):
    sides = (
        dict.fromkeys(loads("1", 0, 0, 0)) | loads("1a", *a) | loads("1b", *b) | loads("2", *column)
    )
    return calculate(
        "box-corner", CORNER | STIFFENERS | sides, shape="T", method=method, ductility=True
    )


@settings(max_examples=5)
@given(methods, forces, forces)
def test_a_t_with_side_b_unloaded_is_the_l(method, a, column):
    both = CORNER | STIFFENERS | loads("1", *a) | loads("2", *column)
    ell, found = (
        ratios(calculate("box-corner", both, method=method, ductility=True)),
        ratios(tee(method, a, (0, 0, 0), column)),
    )
    # The column's inner edge is the edge on side b.
    found |= {f"{state}_panel_inner_2": found[f"{state}_panel_2b"] for state in ("sls", "uls")}
    assert {name: found.get(f"{name}a", found.get(name)) for name in ell} == pytest.approx(ell)


@settings(max_examples=5)
@given(methods, forces)
def test_a_symmetric_load_does_not_shear_the_panel(method, a):
    calc = tee(method, a, a, (0, 2 * a[2], 0))
    assert [calc.state[f"tau_p_{j}"] for j in ("1", "2a", "2b")] == [0, 0, 0]
    assert "equilibrium" not in notices(calc, "warning")


@settings(max_examples=5)
@given(methods, forces, forces, forces)
def test_swapping_the_sides_mirrors_the_checks(method, a, b, column):
    M, N, V = column
    first, second = ratios(tee(method, a, b, column)), ratios(tee(method, b, a, (-M, N, -V)))
    swaps = {"1a": "1b", "2a": "2b", "inner_flange_2": "outer_flange_2"}
    swaps |= {right: left for left, right in swaps.items()}
    mirrored = {
        next((n.replace(old, new) for old, new in swaps.items() if n.endswith(old)), n): r
        for n, r in first.items()
    }
    assert mirrored == pytest.approx(second)


def test_a_t_in_equilibrium_has_one_panel_shear():
    # By hand: the top flanges pull with 9000/2.2 - 400 and 2000/2.2 - 150 kN.
    calc = tee(
        "guide", (9000, 800, 1500), (2000, 300, 600), (7000 + 900 * 0.9 - 500 * 1.1, 2100, 500)
    )
    tau = (7000 / 2.2 - 250) * 1e3 / (2 * 1800 * 22)
    assert [calc.state[f"tau_p_{j}"] for j in ("1", "2a", "2b")] == pytest.approx([tau, tau, -tau])


@pytest.mark.parametrize(("grade", "limit"), [("SS400", 0.48), ("SM490", 0.45), ("SM570", 0.40)])
def test_5_19_gives_the_guides_limits(grade, limit):
    assert (
        round(calculate("box-corner", CORNER, grade=grade, ductility=True).R_pL.value, 2) == limit
    )


def test_ductility_against_longhand():
    calc = calculate(
        "box-corner", CORNER, grade="SM570", ductility=True, n_2=1, d_p="1100 mm", l_p="900 mm"
    )
    R_p = 900 / 22 * sqrt(12 * 0.91 * 450 / sqrt(3) / ((5.34 + 4 * (9 / 11) ** 2) * pi**2 * 206000))
    eta_crf = (0.4 / (1000 / 32 * sqrt(12 * 0.91 / 4 * 450 / 206000) / pi)) ** 0.3
    eta_s = sqrt(1 - (0.6 * 3e6 / 207200 / (eta_crf * 450)) ** 2)
    s_L = sqrt(3) / 2 * eta_crf / eta_s / (0.4 / R_p) ** 0.3
    assert calc.area_ratio_2.value == pytest.approx(2200 * 22 / 64000 / s_L / 0.75)
    assert calc.panel_slenderness.value == pytest.approx(R_p / 0.4 * sqrt(48 / (0.8 * 59.8)))
    assert "Ductility" not in notices(calc, "not-checked")


def test_each_inferred_reading_is_an_assumption_until_it_is_given():
    def assumed(calc):
        return {text for step in calc.trace.steps.values() for text in step.terms.assumptions}

    own = {
        f"{name}_{j}": v
        for name, v in (("s_d", 0.5), ("sigma_ave", "0 MPa"), ("eta_crf", 1))
        for j in "12"
    }
    calc = calculate("box-corner", CORNER | own, ductility=True, R_p=0.3)
    assert calc.area_ratio_1.value == pytest.approx(0.5 / (sqrt(3) / 2))
    assert [len(assumed(c)) for c in (calc, calculate("box-corner", CORNER, ductility=True))] == [
        1,  # the shear span
        5,
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ductility": True, "grade": "SM520"}, "covers only"),
        ({"ductility": True, "d_p": "900 mm"}, "l_p: missing"),
        ({"R_p": 0.3}, "only when ductility is true"),
        ({"n_1": 3, "h_s1": "200 mm"}, "buckling of the beam's flanges, or none"),
        (STIFFENERS | {"n_2": 0}, "at least one stiffener"),
    ],
)
def test_a_section_with_part_of_its_inputs_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        calculate("box-corner", CORNER | changes)


def test_the_stiffened_plate_reference_case():
    calc = calculate("stiffened-plate", PLATE)
    assert_matches(summary(calc), "stiffened-plate")
    assert " 1 313 " in line(calc, "sigma_trial")


def test_the_corner_checks_whichever_flange_is_compressed():
    opening = loads("1", -14000, -1200, -3000) | loads("2", -15380, -3000, -1200)
    for changes, peak in (({}, 134.5713), (opening, 123.0771)):
        calc = calculate("box-corner", CORNER | STIFFENERS | changes)
        assert calc.sigma_su_1.value == pytest.approx(272.3604, rel=1e-6)  # the plate's reference
        assert calc.local_buckling_1.value == pytest.approx(1.7 * peak / 305.7271, rel=1e-6)


def stiffener_strength(b, t, h, t_s, a, trial):
    """One pass for SS400, with the section summed about the plate's back."""
    R = max(0.23, 0.526 * b / t * sqrt(trial / 206000))
    width = b * (0.702 * R**3 - 1.64 * R**2 + 0.645 * R + 0.926)
    area, first = width * t + h * t_s, width * t**2 / 2 + h * t_s * (t + h / 2)
    second = width * t**3 / 3 + t_s * ((t + h) ** 3 - t**3) / 3 - first**2 / area
    x = a / pi * sqrt(235 / 206000 * area / second)
    return 235 * (1 if x <= 0.2 else -0.223 * x**3 + 0.55 * x**2 - 0.914 * x + 1.136)


def plate(b, t, h, t_s, a):
    sizes = {
        name: f"{size} mm"
        for name, size in zip(("b_l", "t", "h_s", "t_s", "a"), (b, t, h, t_s, a), strict=True)
    }
    return calculate("stiffened-plate", PLATE | sizes, grade="SS400", sigma_y="235 MPa")


@settings(max_examples=25)
@given(
    st.integers(200, 700),
    st.integers(12, 40),
    st.integers(180, 300),
    st.integers(14, 30),
    st.integers(500, 3000),
)
def test_the_iteration_ends_on_a_fixed_point(b, t, h, t_s, a):
    calc = plate(b, t, h, t_s, a)
    assert calc.sigma_esm.value == pytest.approx(
        stiffener_strength(b, t, h, t_s, a, calc.sigma_trial.value)
    )
    assert (
        calc.sigma_esm.value == pytest.approx(calc.sigma_trial.value)
        or calc.state.iterations["sigma_trial"].cycled
    )


def test_a_cycle_at_the_step_takes_the_lower_strength():
    # Heavy bars on a narrow plate: a wider plate makes the column stockier.
    sizes = (400, 10, 300, 60)
    lengths = (1500 + step / 10 for step in range(10000))
    a = next(a for a in lengths if stiffener_strength(*sizes, a, 235) < 235)
    lower = stiffener_strength(*sizes, a, 235)
    assert stiffener_strength(*sizes, a, lower) == 235
    calc = plate(*sizes, a)
    assert calc.sigma_esm.value == pytest.approx(lower)
    assert "cycles" in line(calc, "sigma_trial")


@pytest.mark.parametrize(
    ("changes", "step", "limit"),
    [
        ({"t": "7 mm"}, "sigma_p", "> 1.3"),
        ({"a": "6.5 m"}, "sigma_esm", "> 1.2"),
        ({"a": "30 m"}, "sigma_esm", "> 1.2"),
    ],
)
def test_a_slender_plate_never_passes(changes, step, limit):
    calc = calculate("stiffened-plate", PLATE | changes, sigma_max="1 MPa", sigma_mean="1 MPa")
    assert status(calc) == "fail"
    assert line(calc, step).endswith(limit)
    assert summary(calc)["checks"]["overall_buckling"]["status"] == "fail"
