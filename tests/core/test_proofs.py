"""What a search, a divisor or a sum must show before its number is used, in every tool alike."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from support import cli, files_of, line, own_case, sheet, status, workbook_cells

from calclib import (
    CalcError,
    acos,
    atan,
    cases,
    ceil,
    cos,
    cosh,
    exp,
    floor,
    integral,
    log,
    maximum,
    minimum,
    pi,
    quantity,
    sin,
    sqrt,
    step_table,
    sweep,
    tan,
    tanh,
)
from calclib.checking.verify.report import Verification
from calclib.core.evaluation.envelope import Loads
from calclib.core.stored.result import Result
from calclib.readers.result_file import stored_from


def mismatches(result, change=lambda data: None):
    change(data := json.loads(result.json))
    return Verification(stored_from("r.json", json.dumps(data).encode())).mismatches


def everywhere(calc, name, folder=None):
    """The status, once a load table, a sweep, verify and perhaps the workbook have agreed on it."""
    value, found = calc.state[name], status(calc)
    table = Result(calc.trace, loads=Loads(["A", "B"], {name: np.array([value, value])}))
    assert table.envelope.statuses == [found, found]
    assert sweep(calc, {name: [value, value]}).passed.tolist() == [found != "fail"] * 2
    assert not mismatches(Result(calc.trace))
    assert not mismatches(table)
    if folder:
        assert workbook_cells(folder, Result(calc.trace))("D9") == found.upper()
    return found


def column(N="900 kN"):
    return sheet(N=N, N_cr="800 kN", M="50 kN*m", M_R="400 kN*m")


AMPLIFIED = {
    "in the check": lambda c: c.M / (c.M_R * (1 - c.N / c.N_cr)),
    "a step": lambda c: abs(c.step("B", 1 / (1 - c.N / c.N_cr))) * c.M / c.M_R / 10,
    "by forces": lambda c: 1.5 + c.step("B", c.N_cr / (c.N_cr - c.N)) * c.M / c.M_R - 1,
    "a factor": lambda c: abs(c.step("M_2", c.M / c.step("k", 1 - c.N / c.N_cr))) / c.M_R / 2,
    "a power": lambda c: abs((1 - c.N / c.N_cr) ** -1) / 20,
    "signed": lambda c: abs(c.M / (1 + c.step("P", -c.N) / c.N_cr)) / c.M_R / 2,
    "a resistance": lambda c: abs(c.M / c.step("M_N", 2 * c.M_R * (1 - c.N / c.N_cr))),
    "with C_m": lambda c: (
        maximum(c.step("B", (0.6 - 0.4 * c.M / c.M_R) / (1 - c.N / c.N_cr)), 1) / 2
    ),
    "secant": lambda c: abs(c.step("B", 1 / cos(pi / 2 * sqrt(c.N / c.N_cr)))) / 20,
    "integrand": lambda c: (
        abs(c.step("I", integral((x := c.variable("x")) / (1 - c.N / c.N_cr), x, 0, 1))) / 9
    ),
    "the lesser": lambda c: abs(c.M / minimum(c.M_R, 2 * c.M_R * (1 - c.N / c.N_cr))),
}


@pytest.mark.parametrize("ratio", AMPLIFIED.values(), ids=AMPLIFIED)
def test_nothing_passes_beyond_the_pole_of_a_divisor(ratio):
    calc, sound = column(), column("100 kN")
    for one in (calc, sound):
        one.check("c", ratio(one))
    assert (everywhere(calc, "N"), everywhere(sound, "N")) == ("fail", "pass")
    assert sweep(sound, {"N": ["100 kN", "900 kN"]}).passed.tolist() == [True, False]


def test_a_divisors_range_is_printed_only_where_it_is_broken(tmp_path):
    calc, sound = column(), column("100 kN")
    for one in (calc, sound):
        one.check("c", abs(one.step("B", 1 / (1 - one.N / one.N_cr))) / 10)
    assert "−0.125 ≤ 0" in line(calc, "B")
    assert ">" not in line(sound, "B")
    assert workbook_cells(tmp_path, Result(sound.trace), N=900)("D9") == "FAIL"


def test_a_divisor_that_is_signed_by_nature_is_left_alone():
    calc = sheet(M_1="-80 kN*m", M_2="40 kN*m", M_R="-100 kN*m", x_1="5 m", x_2="2 m", N="9 kN")
    calc.step("psi", calc.M_2 / calc.M_1)
    calc.step("R", calc.M_2 / (calc.x_2 - calc.x_1))
    calc.step("x", calc.x_1 * (calc.M_R - calc.M_1) / (calc.M_1 - calc.M_2))
    calc.step("size", 1 / abs(1 - calc.x_1 / calc.x_2))
    left = quantity("8 kN") - calc.N
    calc.step("k", cases((calc.N < quantity("8 kN"), calc.N / left), otherwise=1))
    calc.check("hogging", calc.M_1 / calc.M_R)
    assert everywhere(calc, "N") == "pass"


def test_a_negative_requirement_is_met_but_no_action_passes_by_its_sign():
    calc = sheet(a=0.15, b=0.021, A="100 mm2", V="50 kN", V_c="300 kN", M="-500 kN*m", M_R="9 kN*m")
    calc.check("ductility", calc.a >= calc.step("need", calc.b - 0.035))
    calc.check("links", calc.step("A_req", (calc.V - calc.V_c) / quantity("400 MPa")) <= calc.A)
    per_length = calc.step("r", (calc.V - calc.V_c) / quantity("400 MPa") / quantity("1 m"))
    calc.check("spaced", calc.A / quantity("100 mm") >= per_length)
    assert (calc.ductility.value, calc.links.value) == (0, 0)
    assert everywhere(calc, "b") == "pass"
    hogging = calc.step("M_x", calc.M - calc.M_R)
    calc.check("moment", calc.M_R >= hogging)
    calc.check("shear", calc.V >= calc.V - calc.V_c)
    assert {*calc.state.outside} == {"moment", "shear"}


def test_signs_that_go_together_and_a_resonance_are_left_alone():
    calc = sheet(
        T_1="150 °C", T_2="90 °C", T_3="20 °C", T_4="100 °C", r=3, R=0.75, a="9 MPa", b="70 MPa"
    )
    d_1, d_2 = calc.step("d_1", calc.T_1 - calc.T_4), calc.step("d_2", calc.T_2 - calc.T_3)
    mean = calc.step("mean_T", (d_1 - d_2) / log(d_1 / d_2))
    calc.step("NTU", 1 / (calc.R - 1) * log(calc.R))
    calc.step("theta", atan(calc.a / (calc.a - calc.b)) / 2)
    V_1 = calc.step("V_1", -calc.a)
    calc.step("place", V_1 / (V_1 - calc.b))
    calc.check("transmitted", abs(calc.step("H", 1 / (1 - calc.r**2))))
    calc.check("area", quantity("50 K") / mean)
    assert everywhere(calc, "r") == "pass"


BY_ITS_SIGN = {
    "steel": lambda c: c.step("A_r", (1 - sqrt(1 - c.M / quantity("900 kN*m"))) * 9 * c.A) <= c.A,
    "less a force": lambda c: c.step("A_r", c.M / (c.f * c.z) - c.N / c.f) <= c.A,
    "two moments": lambda c: c.A >= c.step("A_r", c.step("M_x", c.M_R - 3 * c.M_R) / (c.f * c.z)),
    "by its divisor": lambda c: c.step("A_r", (2 * c.N - c.N) / (c.f - 2 * c.f)) <= c.A,
    "interaction": lambda c: c.N / quantity("100 kN") + c.M / (2 * c.M_R),
    "a force's share": lambda c: (
        c.step("P", -c.N) / quantity("100 kN") + abs(c.M) / (2 * c.M_R) * 1.5
    ),
    "the greater": lambda c: maximum(c.M / c.M_R, c.N / quantity("100 kN")),
    "drift": lambda c: c.step("limit", 0.005) >= c.step("drift", (c.z - 2 * c.z) / c.z),
}


@pytest.mark.parametrize("check", BY_ITS_SIGN.values(), ids=BY_ITS_SIGN)
def test_no_action_passes_for_a_negative_requirement(check):
    calc = sheet(M="-300 kN*m", M_R="200 kN*m", N="95 kN", f="420 MPa", z="400 mm", A="500 mm2")
    calc.check("c", check(calc))
    assert everywhere(calc, "N") == "fail"


def test_a_difference_of_temperatures_is_no_requirement_and_signs_may_be_seen_to():
    calc = sheet(T_i="20 °C", T_e="-5 °C", H="36 W/K", P="2 kW", N="-50 kN", R="100 kN")
    loss = calc.step("Q", calc.H * (calc.T_i - calc.T_e))
    assert calc.check("heat", calc.P >= loss).value == pytest.approx(0.45)
    mean = calc.step("T_m", (calc.T_i + calc.T_e) / 2)
    calc.check("surface", loss / (calc.H * (mean - calc.T_e)) / 4)
    calc.check("either_way", maximum(calc.N / calc.R, -calc.N / calc.R))
    calc.check("in_tension", maximum(calc.N / calc.R, 0))
    assert everywhere(calc, "N") == "pass"


def test_an_iteration_takes_its_sides_in_either_order_and_must_meet_both():
    calc = sheet(e="20 mm")
    with calc.iterate("y", start=calc.e) as y:
        y.until(y, calc.step("y_new", calc.e + 0.6 * y))
    assert y.to("mm") == pytest.approx(20 / 0.4)
    with calc.iterate("z", start=calc.e) as z:
        z.until(calc.e + 0.6 * z, 2 * calc.e)
    assert [*calc.state.outside] == ["residual_z"]


@pytest.mark.parametrize(("low", "high"), [(0.5, 12), (0, 5), (0.5, 1000)])
def test_a_root_must_be_the_only_one(tmp_path, low, high):
    calc = sheet(a=1)
    with calc.solve("u", between=(low, high)) as u:
        if high < 1000:
            u.until(sin(u * quantity("1 rad")), calc.a * u * cos(u * quantity("1 rad")))
        else:
            u.until((u - 1) * (u - 2) * (u - 3 * calc.a), 0)
    calc.check("c", u / 20)
    assert math.isnan(u.value)
    assert everywhere(calc, "a", tmp_path if high == 12 else None) == "fail"


def test_a_single_root_is_found_everywhere(tmp_path):
    calc = sheet(a=1)
    with calc.solve("u", between=(0.5, 7)) as u:
        u.until(
            calc.step("f", sin(u * quantity("1 rad")) - calc.a * u * cos(u * quantity("1 rad"))), 0
        )
    calc.check("c", u / 20)
    assert u.value == pytest.approx(4.493409458)  # tan u = u
    assert everywhere(calc, "a", tmp_path) == "pass"


def test_one_side_of_a_root_is_refused_where_it_has_two_readings():
    calc = sheet(A=4)
    with pytest.raises(CalcError, match="give both sides"), calc.solve("y", between=(0.5, 9)) as y:
        y.until(y * y - calc.A)
    with calc.solve("x", between=(0.5, 9)) as x:
        x.until(sqrt(calc.A * x))
    assert x.value == pytest.approx(4)


@pytest.mark.parametrize("stiff", [889, 1e6 / 7, 3.3e9])
def test_a_structure_with_no_support_has_no_solution(stiff):
    calc = sheet(a="1 kN/mm", b=f"{stiff} kN/mm", c="2.1 kN/mm", F="10 kN")
    a, b, c = calc.a, calc.b, calc.c
    K = calc.matrix("K", [[a + b, -a, -b], [-a, a + c, -c], [-b, -c, b + c]])
    u = calc.linear_solve("u", K, calc.matrix("P", [0, 0, calc.F]))
    calc.check("spring", abs(c * (u[2] - u[1])) <= quantity("500 kN"))
    assert everywhere(calc, "F") == "fail"


def test_a_symmetric_matrix_takes_either_triangle_and_holds_both_to_it():
    calc = sheet(k="10 kN/mm", F="10 kN")
    K = calc.matrix("K", [[2 * calc.k, 0], [-calc.k, calc.k]], symmetric=True)
    assert calc.linear_solve("u", K, calc.matrix("P", [0, calc.F]))[1].to("mm") == pytest.approx(2)
    assert calc.matrix("B", K[1:, 1:]).shape == (1, 1)
    calc.matrix("S", [[calc.k, calc.k / 2], [0.5 * calc.k, calc.k]], symmetric=True)
    assert not calc.state.outside
    calc.matrix("A", [[calc.k, calc.k], [2 * calc.k, calc.k]], symmetric=True)
    assert [*calc.state.outside] == ["A_12"]


def test_a_right_angle_is_exact(tmp_path):
    calc = sheet(a="90 deg", b="30 deg", H="10 kN", V="20 kN", r=0.1)
    A = calc.matrix("A", [[cos(calc.a), cos(calc.b)], [sin(calc.a), sin(calc.b)]])
    N = calc.linear_solve("N", A, calc.matrix("P", [calc.H, calc.V]))
    assert [N[0].to("kN"), N[1].to("kN")] == pytest.approx([20 - 10 / 3**0.5, 20 / 3**0.5])
    calc.step("flat", acos((calc.r + 0.2) / 0.3))
    calc.check("c", cases((cos(calc.a) > 0, 2), (sin(2 * calc.a) > 0, 2), otherwise=0.5))
    assert everywhere(calc, "a", tmp_path) == "pass"
    calc.step("t", tan(calc.a))
    assert everywhere(calc, "a", tmp_path) == "fail"


TIES = {
    "feet": ({"a": "16.5 ft", "b": "15.5 ft", "s": "6 in"}, lambda c: floor((c.a - c.b) / c.s), 2),
    "up": ({"a": "17 ft", "b": "16.5 ft", "s": "6 in"}, lambda c: ceil((c.a - c.b) / c.s), 1),
    "mm": (
        {"a": "6000 mm", "b": "5924.8 mm", "s": "37.6 mm"},
        lambda c: floor((c.a - c.b) / c.s),
        2,
    ),
    "chainage": (
        {"a": "12345.678 m", "b": "12345.078 m", "s": "0.2 m"},
        lambda c: floor(c.step("d", c.a - c.b) / c.s),
        3,
    ),
    "logarithm": (
        {"a": 0.7},
        lambda c: 1 + c.step("l", log(c.a + 0.3)) + c.step("m", log(3 * (c.a - 0.6) / 0.3)),
        1,
    ),
    "root": ({"a": 0.3, "b": 0.1}, lambda c: 1 + sqrt(c.a - c.b - 0.2), 1),
    "root of a step": ({"a": 0.3, "b": 0.1}, lambda c: 1 + sqrt(c.step("d", c.a - c.b - 0.2)), 1),
    "sign": ({"a": 0.1}, lambda c: cases((c.step("d", c.a + 0.2 - 0.3) > 0, 2), otherwise=1), 1),
    "fahrenheit": (
        {"T": "70 °F", "T_2": "50 °F", "a": 1},
        lambda c: (
            c.a * step_table(c.step("d", c.T - c.T_2), ["20 Δ°F"], [3], where="<=", otherwise=5)
        ),
        3,
    ),
}


@pytest.mark.parametrize(("inputs", "expression", "expected"), TIES.values(), ids=TIES)
def test_a_tie_between_typed_decimals_is_a_tie(tmp_path, inputs, expression, expected):
    calc = sheet(**inputs)
    n = calc.step("n", expression(calc))
    calc.premise("exact", (n >= expected) & (n <= expected))
    calc.check("c", n / expected)
    assert everywhere(calc, "a", tmp_path) == "pass"


def test_a_sum_that_cancels_keeps_its_digits(tmp_path):
    calc = sheet(a=17.5)
    calc.step("y", cosh(calc.a) * (1 - calc.step("t", tanh(calc.a))) * exp(calc.a))
    calc.check("c", calc.y <= 0.5)
    assert calc.y.value == pytest.approx(1, rel=1e-9)
    rows = Loads([*"ABCDEFGHIJKL"], {"a": np.arange(12) * 2.0 + 1})
    assert Result(calc.trace, loads=rows).envelope.ratios["c"] == pytest.approx([2] * 12)
    assert everywhere(calc, "a", tmp_path) == "fail"


def far_integral():
    calc = sheet(a="1234.56 m", L="3 m", w="10 kN/m", EI="200 kN*m2")
    x = calc.variable("x", "m")
    M = calc.w * (x - calc.a) * (calc.a + calc.L - x) / 2
    calc.step("U", integral(M**2 / (2 * calc.EI), x, calc.a, calc.a + calc.L), unit="J")
    return calc


def test_an_integral_far_from_the_origin_keeps_its_digits():
    calc = far_integral()
    assert calc.U.to("J") == pytest.approx(Fraction(10_000**2 * 3**5, 240 * 200_000))
    assert not mismatches(Result(calc.trace))


def test_verify_confirms_no_digits_that_the_earlier_arithmetic_had_lost():
    calc = far_integral()
    calc.trace.is_earlier = True
    assert Result(calc.trace).state["U"] != pytest.approx(506_250, rel=0.01)
    assert "(U)" in mismatches(Result(calc.trace))[0]


def test_a_report_of_the_earlier_arithmetic_keeps_its_noise():
    calc = sheet(a="90 deg", F="10 kN", p=1000.1, q=1000)
    calc.step("H", calc.F * cos(calc.a))
    calc.step("d", calc.step("e", calc.p - calc.q) - 0.1)
    calc.trace.is_earlier = True
    result = Result(calc.trace)
    assert result.state["H"] == 1e4 * math.cos(math.pi / 2)
    assert result.state["d"] == 1000.1 - 1000 - 0.1 != 0
    assert not mismatches(result)


def test_an_integral_may_start_at_a_bare_zero():
    calc = sheet(L="6 m")
    x = calc.variable("x", "m")
    found = calc.step("s", integral(1 / (calc.L**2 + x**2), x, 0, calc.L))
    assert found.value == pytest.approx(math.pi / 4 / 6000)


def test_a_condition_with_no_value_warns_and_picks_no_branch(tmp_path):
    calc = sheet(a=4, b=1)
    calc.warn("Large", when=sqrt(calc.a) > 5)
    calc.check("c", cases(((sqrt(calc.a) > 5) & (calc.b > 0), 2), otherwise=0.5))
    warning = calc.trace.of_kind("warning")[0].name
    assert (calc.state[warning], calc.state.varied({"a": -1})[warning]) == (0, 1)
    assert workbook_cells(tmp_path, Result(calc.trace), a=-1)("D9") == "FAIL"


def test_the_pages_of_all_these_read_back(tmp_path, kernel):
    source = """
k, F, a = calc.input("k", "30 kN/mm"), calc.input("F", "72 kN"), calc.input("a", 17.5)
t = calc.input("t", "90 deg")
K = calc.matrix("K", [[2 * k, 0], [-k, k]], symmetric=True)
u = calc.linear_solve("u", K, calc.matrix("P", [0, F]), names=("u_1", "u_2"), units=("mm", "mm"))
calc.step("y", cosh(a) * (1 - tanh(a)) * exp(a))
calc.step("H", F * cos(t))
calc.step("n", floor((quantity("16.5 ft") - quantity("15.5 ft")) / quantity("6 in")))
calc.step("r", sqrt(0.3 + 0 * a - 0.1 - 0.2))
calc.step("B", 1 / (1 - a / 10))
calc.check("need", a >= calc.step("b", a - 20))
calc.warn("Large", when=sqrt(-a) > 5)
calc.finish(u[1])
"""
    case = own_case(
        tmp_path, source, inputs="{k: 30 kN/mm, F: 72 kN, a: 17.5, t: 90 deg}", parameters=""
    )
    (tmp_path / "r.pdf").write_bytes(files_of(kernel, case)[".pdf"])
    assert cli("verify", tmp_path / "r.pdf") == 0
