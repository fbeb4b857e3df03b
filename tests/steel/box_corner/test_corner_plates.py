"""Each plate's own thickness and steel, and the cruciform corner."""

from math import pi, sqrt, tanh

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import calculate, case_inputs, notices, status, summary

from calclib import CalcError, InputError, formula
from calclib.sheet.sheet import Sheet
from calclib.steel.box_corner import INPUTS, beam_and_column, nakai
from calclib.steel.materials import yield_stress

CORNER, PLATE = case_inputs("corner-nakai"), case_inputs("stiffened-plate")
BARS = {"n_1": 3, "n_2": 3} | {
    name + j: value
    for name, value in (("h_s", "220 mm"), ("t_s", "22 mm"), ("a_", "2 m"))
    for j in "12"
}
forces = st.tuples(st.integers(-20000, 20000), st.integers(-4000, 4000), st.integers(-4000, 4000))
methods = st.sampled_from(["nakai", "guide"])
NONE = (0, 0, 0)


def corner(shape, method="nakai", changes=(), **members):
    inputs = {name: value for name, value in CORNER.items() if name[:2] not in ("M_", "N_", "V_")}
    for j, values in members.items():
        for name, unit, value in zip("MNV", ("kN*m", "kN", "kN"), values, strict=True):
            inputs[name + j] = f"{value} {unit}"
    return calculate("box-corner", inputs | BARS | dict(changes), shape=shape, method=method)


def ratios(calc):
    return {name: check["ratio"] for name, check in summary(calc)["checks"].items()}


@pytest.mark.parametrize(
    ("grade", "stresses"),
    [
        ("SM400B", (235, 215, 215)),
        ("sm490a", (313, 295, 295)),
        ("SM490YB", (352, 335, 325)),
        ("SM520C", (352, 335, 325)),
        ("SM570", (450, 430, 420)),
    ],
)
def test_the_yield_stress_falls_with_thickness(grade, stresses):
    sizes = {"t_w1": 40, "t_w2": 40.5, "t_f1": 75, "t_f2": 75.5, "t_p": 100}
    calc = calculate("box-corner", CORNER | {n: f"{t} mm" for n, t in sizes.items()}, grade=grade)
    thin, middle, thick = stresses
    found = [calc[name.replace("t_", "sigma_y_")].value for name in sizes]
    assert found == [thin, middle, middle, thick, thick]
    assert ("takes the guide's" in notices(calc, "assumption")) == (grade in ("SM400B", "SM490YB"))


def test_thick_plates_fail_at_their_own_yield_stress():
    sizes = {"t_f1": "60 mm", "t_f2": "60 mm", "t_w": "45 mm"}
    calc = calculate("box-corner", CORNER | sizes, M_1="38500 kN*m", M_2="39880 kN*m")
    assert max(ratios(calc).values()) == pytest.approx(1.041, abs=5e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"t_f1": "101 mm"}, "t_f1: 101 mm.*give sigma_y$"),
        ({"t_p": "110 mm", "grade_p": "SM570", "sigma_y": "300 MPa"}, "give sigma_y_p"),
        ({"t_w": None, "t_w1": "20 mm", "t_w2": "20 mm"}, "t_w: missing"),
        ({"grade": None, "grade_f1": "SM490"}, "grade: missing"),
        ({"grade_p": "SM490Y", "ductility": True}, "covers only"),
        ({"t_w2": "2 m", "sigma_y": "300 MPa"}, "must not overlap"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        calculate("box-corner", CORNER | changes)


def test_a_plates_own_grade_comes_before_the_shared_yield_stress():
    own = {"t_f1": "120 mm", "sigma_y": "280 MPa", "grade_w1": "SS400", "sigma_y_p": "330 MPa"}
    calc = calculate("box-corner", CORNER | own)
    assert [calc[f"sigma_y_{p}"].value for p in ("f1", "w1", "p")] == [280, 235, 330]
    assert "above that of the grade" in notices(calc, "warning")


@pytest.mark.parametrize("method", ["nakai", "guide"])
def test_each_term_takes_its_own_plate(method):
    own = {"t_w1": "19 mm", "t_w2": "25 mm", "t_p": "42 mm", "t_w": None, "ductility": True}
    own |= {"grade_f1": "SM570", "grade_w1": "SS400", "grade_p": "SM400", "t_s1": "45 mm"}
    calc = calculate("box-corner", CORNER | BARS | own, method=method)
    root3, Psi = sqrt(3), 1.7 * 3e6 / (2 * 2200 * 19 * 235 / sqrt(3))
    sigma_av = 2 * 1800 * 42 * 215 / root3 / (2000 * 28)
    flange = 450 if method == "nakai" else sigma_av
    R_p = 1800 / 42 * sqrt(10.92 * 215 / root3 / ((5.34 + 4 * (9 / 11) ** 2) * pi**2 * 206000))
    R_f = 500 / 28 * sqrt(10.92 / 4 * 450 / 206000) / pi
    eta_crf = min((0.4 / R_f) ** 0.3, calc.sigma_su_1.value / 450)
    A = 2 * (2000 * 28 + 2200 * 19)
    eta_s = sqrt(1 - (0.6 * 1.2e6 / A / (eta_crf * 450)) ** 2)
    expected = {
        "A_1": A,
        "A_2": 2 * (2000 * 32 + 1800 * 25),
        "uls_shear_1": Psi,
        "M_u_1": flange * 2000 * 28 * 2200 + 235 * 2200**2 * 19 / 2 * sqrt(1 - Psi**2),
        "uls_panel_1": 1.7 * (14e9 / 2200 - 6e5) / (2 * 1800 * 42 * 215 / root3),
        "sls_panel_2": 1.14 * (15.38e9 / 1800 - 1.5e6) / (2 * 2200 * 42 * 215 / root3),
        "R_f_1": R_f,
        "R_p": R_p,
        "mu_m": 112.5,
        "s_L_1": root3 / 2 * eta_crf * 450 / (eta_s * 215),
        "alpha_c_1": 0.425,
        "alpha_c": 0.294,
        "A_ep_1": 28 * (500 + 19) / 2,
        "lambda_eff_1": sqrt(430 / 206000) / pi * 2000 / calc.r_eff_1.value,
    }
    assert {name: calc[name].value for name in expected} == pytest.approx(expected)


def test_a_stiffened_plate_takes_its_thickest_part():
    assert calculate("stiffened-plate", PLATE, t_s="45 mm").sigma_y.value == 295
    with pytest.raises(InputError, match="give sigma_y"):
        calculate("stiffened-plate", PLATE, t="110 mm")


def test_a_notebook_with_one_steel_gets_the_thickest_plates_yield_stress():
    calc = Sheet(CORNER | {"t_f2": "60 mm"})
    calc.read(INPUTS)
    yield_stress(calc)
    assert calc.sigma_y.value == 295
    assert len(INPUTS.unknown(["t_p", "grade_f1", "M_2a", "l_1"])) == 4


def test_a_finite_length_is_9_at_the_face():
    calc = calculate("box-corner", CORNER, l_1="600 mm", l_2="900 m")
    m_sp, alpha = calc.m_sp_1.value, calc.alpha_1.value
    assert calc.m_sl_1.value == pytest.approx(nakai.m_s.compute(m_sp, alpha, 1800, 1800, 600))
    long = 2 / (1 + 1 / tanh(calc.alpha_2.value * 2200))
    assert calc.m_sl_2.value == pytest.approx(long * calc.m_sp_2.value)


@settings(max_examples=5)
@given(methods, forces, forces, forces)
def test_a_cruciform_with_one_leg_unloaded_is_the_t(method, a, b, column):
    tee = ratios(corner("T", method, _1a=a, _1b=b, _2=column))
    cross = ratios(corner("X", method, _1a=a, _1b=b, _2a=column, _2b=NONE))
    cross |= {f"{state}_panel_inner_1": cross[f"{state}_panel_1b"] for state in ("sls", "uls")}
    assert {name: cross.get(name, cross.get(f"{name}a")) for name in tee} == pytest.approx(tee)


@settings(max_examples=4)
@given(methods, forces, forces, forces)
def test_either_member_may_run_through(method, a, b, stem):
    swapped = {"D_1": "1800 mm", "D_2": "2200 mm", "t_f1": "32 mm", "t_f2": "28 mm"}
    first = ratios(corner("T", method, _1a=a, _1b=b, _2=stem))
    second = ratios(corner("T-column", method, swapped, _2a=a, _2b=b, _1=stem))
    names = str.maketrans("12", "21")
    assert {name.translate(names): r for name, r in second.items()} == pytest.approx(first)


def test_the_panel_shear_of_a_cruciform_follows_from_statics():
    # Sway, with gravity on the beams. Above a cut under the top flanges act their pulls,
    # 9000/2.2 - 450 one way and -3000/2.2 - 150 the other, and the upper column's shear.
    M_2a = 12000 + 2100 * 0.9 - 1600 * 1.1 - 5000
    calc = corner(
        "X", _1a=(9000, 900, 1800), _1b=(-3000, 300, -300), _2a=(M_2a, 5500, 1100),
        _2b=(-5000, 4000, -500),
    )  # fmt: skip
    tau = (12000 / 2.2 - 300 - 500) * 1e3 / (2 * 1800 * 22)
    found = [calc.state[f"tau_p_{j}"] for j in ("1a", "1b", "2a", "2b")]
    assert found == pytest.approx([tau, -tau, tau, -tau])
    assert (status(calc), notices(calc, "warning")) == ("pass", "")
    assert "cruciform" in notices(calc, "assumption")


def test_an_authors_check_is_made_on_each_side():
    @formula(ref=())
    def own(M, W, sigma_y):
        return abs(M) / (W * sigma_y)

    calc = corner("T", changes={"grade_w1": "SS400"}, _1a=(900, 0, 0), _1b=(800, 0, 0), _2=NONE)
    beam, _ = beam_and_column(calc)
    beam.check(own)
    assert calc.own_1b.value == pytest.approx(8e8 / calc.W_1.value / 235)
    with pytest.raises(CalcError, match="side to side"):
        beam.check("net", beam.M / beam.M_u)
