import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, assert_matches, calculate, case_inputs, notices, summary

from calclib import InputError
from calclib.run.case import read_case
from calclib.run.runner import prepare

WEBS, BOTH = case_inputs("angles-web-pair"), case_inputs("angles-seats-and-webs")
NO_WEBS = dict.fromkeys(("e", "a_m", "b_m", "t_m", "h_m", "theta_m"))
CASE_C = case_inputs("angles-past-yield")


def joint(inputs, **changes):
    return calculate("angle-connection", inputs, **changes)


def values(calc, names):
    return [calc.state[name] for name in names.split()]


@pytest.mark.parametrize(
    ("name", "names", "forces"),
    [
        (
            "angles-web-pair",
            "R_y R_z Y_m Z_m M_m",
            [-5405.597, 27136.63, 1952.799, 11068.32, -48036.71],
        ),
        (
            "angles-seats-and-webs",
            "u_y_S Y_u Z_u M_u Y_m Z_m M_m",
            [-4.045945e-3, 13409.77, 29371.66, -210888.1, -5038.974, 9668.175, 224221.7],
        ),
    ],
)
def test_reference_cases(name, names, forces):
    calc = joint(case_inputs(name))
    assert_matches(summary(calc), name)
    assert values(calc, names) == pytest.approx(forces, rel=2e-6)


def test_the_reference_case_with_a_finite_rotation():
    expected = [
        2.401354e-3,
        4.164317e10,
        -72925.29,
        356070.9,
        86724.58,
        227628.9,
        -2619987,
        3100.351,
        44220.97,
        -236616.5,
    ]
    assert values(joint(CASE_C), "phi K_phi R_y R_z Y_1 Z_1 M_1 Y_2 Z_2 M_2") == pytest.approx(
        expected, rel=2e-6
    )
    assert joint(CASE_C, rotation="small").K_phi.value == pytest.approx(4.164763e10, rel=2e-6)


def test_the_seats_flexibility_by_castigliano():
    a, b, g, theta, x, Y, Z, M = sympy.symbols("a b g theta x Y Z M")

    def along(direction):
        return sympy.Matrix([sympy.cos(direction), sympy.sin(direction)])

    # From a section to the rivet line, in (w, y). Y acts down, Z along w, and M clockwise.
    legs = [(x * along(g), b), (b * along(g) - x * along(theta + g), a)]
    energy = sum(
        sympy.integrate(sympy.expand((M + Y * arm[0] + Z * arm[1]) ** 2 / 2), (x, 0, length))
        for arm, length in legs
    )
    derived = sympy.hessian(energy, (Y, Z, M)).subs(
        {a: 50, b: 60, g: np.radians(10), theta: np.radians(70)}
    )
    calc = joint(CASE_C)
    found = [
        [calc.state[f"Phi_1_{min(i, j)}{max(i, j)}"] * calc.B_1.value for j in "123"] for i in "123"
    ]
    assert found == pytest.approx(np.array(derived, dtype=float), rel=1e-12)


sizes = st.tuples(
    st.integers(35, 90), st.integers(35, 90), st.integers(6, 18), st.integers(100, 260)
)


@settings(max_examples=30)
@given(
    st.sampled_from(["6", "11", "12", "13"]),
    sizes,
    sizes,
    sizes,
    st.integers(-35, 35),
    st.integers(60, 120),
    st.integers(-15, 15),
    st.integers(0, 30),
    st.integers(-9, 9),
)
def test_closed_forms_equal_the_general_method(form, top, bottom, web, alpha, theta, e, N, S):
    inputs = BOTH | {
        "alpha": f"{alpha} deg",
        "theta_m": f"{theta} deg",
        "e": f"{e} mm",
        "N_0": f"{N} kN",
    }
    for j, found in (("u", top), ("l", bottom), ("m", web)):
        has = j == "m" if form in ("6", "11") else (j != "m" or form == "12")
        inputs |= {
            f"{name}_{j}": f"{size} mm" if has else None
            for name, size in zip("abth", found, strict=True)
        }
    if form in ("6", "11"):
        inputs |= {"layout": "web-pair", "clearance": form == "11", "S_0": f"{S} kN"}
    calc = joint(inputs | (NO_WEBS | {"layout": "seats"}) if form == "13" else inputs)
    assert f"K_{form}" in calc
    assert calc.K_c.value == pytest.approx(calc.K_g.value, rel=1e-9)


@pytest.mark.parametrize("rotation", ["small", "finite"])
@pytest.mark.parametrize(
    ("clearance", "lowest"), [(False, "40 mm"), (True, "40 mm"), (False, "-7 mm")]
)
def test_the_forces_balance_the_loads_and_bend_the_support(rotation, clearance, lowest):
    extra = CASE_C["angles"][0] | {"theta": "-110 deg", "y": lowest, "w": "70 mm"}
    calc = joint(CASE_C, angles=[*CASE_C["angles"], extra], clearance=clearance, rotation=rotation)
    total = np.array([calc.R_y.value, -calc.R_z.value, 0]) if "R_y" in calc else np.zeros(3)
    for j in "123":
        Y, Z, M, w, y, count = values(
            calc, " ".join(f"{n}_{j}" for n in ("Y", "Z", "M", "w", "y", "count"))
        )
        total += count * np.array([Y, Z, M + Y * w + Z * y])
    assert total == pytest.approx([20e3, -40e3, 1e8 - 40e3 * 150 + 20e3 * 85], rel=1e-7)
    assert ("R_y" in calc) == (not clearance and lowest == "40 mm")
    if "R_y" not in calc:
        turned = np.dot(values(calc, "Phi_3_13 Phi_3_23 Phi_3_33"), values(calc, "Y_3 Z_3 M_3"))
        assert turned == pytest.approx(calc.phi.value, rel=1e-6)


def test_where_no_closed_form_applies_the_report_says_so():
    for changes, words in (
        ({"S_0": "9 kN"}, "no shear in it"),
        ({"clearance": False}, "No closed form"),
    ):
        calc = joint(BOTH, **changes)
        assert calc.K_phi.value == calc.K_g.value
        assert words in notices(calc, "note")
    assert not notices(joint(BOTH), "note")


# a, h and H in inches (see the method's page in docs), then the paper's Tables 1, 3, 4 and 2.
SPECIMENS = [
    (
        2.25,
        2.5,
        6,
        (0.0456, 0.0472, 0.0524),
        (0.0110, 0.0107, 0.0100),
        0.0103,
        (1.092, 1.028, 1.126),
        (0.0572, 0.0539, 0.0590),
    ),
    (
        2.25,
        6,
        8,
        (0.1856, 0.1924, 0.2143),
        (0.105, 0.103, 0.0939),
        0.100,
        (1.127, 1.032, 1.168),
        (0.2415, 0.2212, 0.2503),
    ),
    (
        2,
        6,
        8,
        (0.2519, 0.2609, 0.2902),
        (0.142, 0.139, 0.126),
        0.136,
        (1.127, 1.032, 1.168),
        (0.3271, 0.2995, 0.3390),
    ),
    (
        2.1875,
        9,
        12,
        (0.6463, 0.6707, 0.7487),
        (0.364, 0.354, 0.321),
        0.346,
        (1.204, 1.041, 1.263),
        (0.9014, 0.7794, 0.9456),
    ),
    (
        1.9375,
        9,
        12,
        (0.8919, 0.9248, 1.0318),
        (0.501, 0.487, 0.440),
        0.477,
        (1.204, 1.041, 1.263),
        (1.2422, 1.0741, 1.3032),
    ),
    (
        2.125,
        15,
        18,
        (2.5737, 2.6716, 2.9896),
        (1.771, 1.719, 1.555),
        1.683,
        (1.340, 1.054, 1.439),
        (4.0061, 3.1510, 4.3020),
    ),
    (
        1.875,
        15,
        18,
        (3.6006, 3.7336, 4.1680),
        (2.478, 2.406, 2.166),
        2.355,
        (1.340, 1.054, 1.439),
        (5.5851, 4.3931, 5.9978),
    ),
]
E8 = 1e8 * 4.4482216152605 * 25.4


def specimen(a, h, H, **changes):
    inches = {
        name: f"{size} in"
        for name, size in (("a_m", a), ("b_m", 1.875), ("t_m", 0.375), ("h_m", h), ("H", H))
    }
    inputs = {
        "layout": "web-pair",
        "E": "29e6 psi",
        "theta_m": "90°",
        "alpha": "0°",
        "M_0": "10000 lb*in",
    }
    return joint(inputs | inches, **changes)


@pytest.mark.parametrize("number", range(7))
def test_the_papers_tables(number):
    *size, table_1, table_3, table_4, kappas, table_2 = SPECIMENS[number]
    slopes = {"alpha": np.radians([0, 15, 30])}
    closed, gapped = (
        specimen(*size, clearance=c).state.varied(slopes).values["K_phi"] / E8
        for c in (False, True)
    )
    assert closed == pytest.approx(table_1, rel=0.0025)
    if number == 0:  # printed to three digits, whose rounding alone is 0.47%
        gapped[1] = round(gapped[1], 4)
    assert gapped[number < 3 :] == pytest.approx(table_3[number < 3 :], rel=0.0025)
    if number < 3:  # the three entries that the separate implementation also misses
        assert gapped[0] == pytest.approx((0.01086, 0.1056, 0.1428)[number], rel=5e-4)
    assert 0.951 * gapped[0] == pytest.approx(table_4, rel=0.005)
    calc = specimen(*size, clearance=False, alpha="30°", N_0="282 lb", S_0="-68.8 lb")
    found = np.array(values(calc, "kappa_n kappa_s kappa_ns"))
    assert found == pytest.approx(kappas, abs=0.0005)
    assert found * calc.K_6.value / E8 == pytest.approx(table_2, rel=0.003)


def test_the_least_stiffness_is_at_71_degrees():
    legs = np.arange(45, 100, 0.1)
    K = (
        specimen(2.125, 15, 18, clearance=True)
        .state.varied({"theta_m": np.radians(legs)})
        .values["K_phi"]
    )
    assert (legs[K.argmin()], K.min() / E8) == pytest.approx((71.0, 1.376), rel=1e-3)


def test_optional_checks():
    checks = summary(joint(WEBS, K_req="20000 kN*m/rad", phi_a="1 mrad"))["checks"]
    ratios = [checks[name]["ratio"] for name in ("stiffness", "rotation_limit")]
    assert ratios == pytest.approx([2 / 1.318467, 0.3792282])


def test_the_angles_may_come_from_a_file(tmp_path):
    (tmp_path / "a.csv").write_text(
        "type,count,a [mm],b [mm],t [mm],h [mm],theta [°],alpha [°],w [mm],y "
        "[mm]\nseat,,50,60,12,180,70,20,130,320\nWeb,2,55,48,10,200,80,20,85,160\n",
        encoding="utf-8",
    )
    job = prepare(read_case(CASES / "angles-past-yield.yaml", [f"angles={tmp_path / 'a.csv'}"]))
    assert joint(job.given()).K_phi.value == pytest.approx(4.164317e10, rel=2e-6)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (WEBS | {"M_0": "0 kN*m"}, "M_0.*must be above 0"),
        (WEBS | {"alpha": "90 deg"}, "below 90 deg"),
        (WEBS | {"theta_m": "180 deg"}, "below 180 deg"),
        (WEBS | {"e": "140 mm"}, "must fit on the beam"),
        (BOTH | {"N_0": "-200 kN"}, "does not bear.*R_c_l >= 0"),
        (WEBS | {"clearance": True, "N_0": "-9000 kN"}, "does not bear.*R_c_m >= 0"),
        (CASE_C | {"angles": [CASE_C["angles"][0] | {"w": "-130 mm"}]}, "behind the column face"),
        (WEBS | {"h_m": "500 mm"}, "must fit on the beam"),
        (WEBS | {"N_0": "40 kN"}, "does not bear.*phi_S > 0"),
        (WEBS | {"N_0": "-900 kN"}, "does not bear.*R_z >= 0"),
        (CASE_C | {"angles": [CASE_C["angles"][1] | {"theta": "-80 deg"}]}, "row 1: theta"),
        (
            CASE_C | {"angles": CASE_C["angles"][:1] * 2, "clearance": True},
            "One row must be the lowest",
        ),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises(InputError, match=message):
        joint(inputs)
