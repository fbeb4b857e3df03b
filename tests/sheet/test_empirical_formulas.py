"""Formulas in plain numbers. Expected values are the codes' own, or worked in Python's floats."""

import math

import pytest
from support import line, sheet, status

from calclib import (
    CalcError,
    atan,
    cases,
    empirical,
    formula,
    interpolate,
    interpolate2,
    minimum,
    quantity,
    sqrt,
    tan,
)
from calclib.core.expression.node import from_data, names_in
from calclib.explore.sensitivity import derivatives

PSI = 4.4482216152605 / 25.4**2


@formula(unit="MPa", empirical={"f_ck": "MPa"}, valid=lambda f_ck: f_ck <= 50)
def f_ctm(f_ck):
    """Mean tensile strength."""
    return 0.30 * f_ck ** (2 / 3)


def test_it_prints_as_the_code_does_in_any_system():
    calc = sheet(f_ck="30 MPa")
    assert calc.step(f_ctm).value == pytest.approx(2.9, abs=0.05)  # EN 1992-1-1, Table 3.1
    assert "= 0.3 × 30^((2/3)) = 2.896 MPa (f_ck" in line(calc, "f_ctm")
    assert "= 0.3 × 30^((2/3)) = 2.896 MPa = 0.4201 ksi (f_ck" in line(calc, "f_ctm", "us")
    assert derivatives(calc.state, "f_ctm")["f_ck"] == pytest.approx(0.2 * 30 ** (-1 / 3))
    assert f_ctm.compute([27, 64]) == pytest.approx([2.7, math.nan], nan_ok=True)


@pytest.mark.parametrize("limit", [8000, quantity("8 ksi")])
@pytest.mark.parametrize(("given", "verdict"), [("55 MPa", "pass"), ("56 MPa", "fail")])
def test_a_range_may_be_written_either_way(limit, given, verdict):
    @formula(unit="psi", empirical={"f_c": "psi"}, valid=lambda f_c: f_c <= limit)
    def E_c(f_c):
        return 57000 * sqrt(f_c)

    calc = sheet(f_c=given)
    calc.check("stiff", quantity("1 GPa") / calc.step(E_c))
    assert calc.E_c.value == pytest.approx(57000 * math.sqrt(calc.f_c.value / PSI) * PSI)
    assert (status(calc) == "pass") == (verdict == "pass")


def test_unlisted_lengths_are_refused_inside_and_right_outside():
    calc = sheet(f_ck="30 MPa", rho="1 %", b="0.3 m", d="50 cm")
    v = 0.18 * (100 * calc.rho * calc.f_ck) ** (1 / 3)
    with pytest.raises(CalcError, match="list every value"):
        calc.step("V", empirical(v * calc.b * calc.d, "N", f_ck="MPa"))
    outside = calc.step("V", empirical(v, "MPa", {calc.f_ck: "MPa"}) * calc.b * calc.d)
    inside = calc.step("W", empirical(v * calc.b * calc.d, "N", f_ck="MPa", b="mm", d="mm"))
    assert [outside.value, inside.value] == pytest.approx([0.18 * 30 ** (1 / 3) * 150e3] * 2)


def test_an_angle_is_a_number_of_degrees_except_under_a_tangent():
    calc = sheet(phi="30 deg")
    found = calc.step("N", empirical(0.1 * calc.phi * tan(calc.phi), "", phi="deg"))
    assert found.value == pytest.approx(math.sqrt(3))


def test_branches_and_compound_arguments():
    calc = sheet(f="6000 psi")
    factor = cases((calc.f <= 4000, 0.85), otherwise=0.85 - 0.05 * (calc.f - 4000) / 1000)
    assert calc.step("beta", empirical(factor, "", f="psi")).value == pytest.approx(0.75)
    found = calc.step("t", f_ctm(calc.f - quantity("8 MPa")))
    assert found.value == pytest.approx(0.3 * (6000 * PSI - 8) ** (2 / 3))


@pytest.mark.parametrize(
    ("make", "mend"),
    [
        (lambda c: 4700 * sqrt(c.f) + c.f, 'empirical={"f": "MPa"}'),
        (lambda c: f_ctm(c.d), "takes d in MPa, but it is a length"),
        (lambda c: empirical(c.f, "MPa", g="MPa"), "lists g"),
        (lambda c: empirical(c.f, None, f="MPa"), "unit of its result"),
        (lambda c: empirical(c.f, "MPa", f="MPx"), "unit of f"),
        (lambda c: empirical(atan(c.d), "deg", d="m"), "an angle already"),
        (lambda c: empirical(c.d * c.phi, "mm", d="m"), "holds an angle"),
        (lambda c: empirical(sqrt(c.w), "", w="Hz"), "a turn is"),
    ],
)
def test_mistakes_name_their_mend(make, mend):
    calc = sheet(f="30 MPa", d="2 m", phi="30 deg", w="5 rad/s")
    with pytest.raises(CalcError, match=mend):
        calc.step("x", make(calc))


def test_a_stored_conversion_cannot_say_one_unit_and_use_another():
    with pytest.raises(ValueError, match="one unit"):
        from_data(["in_unit", "f", ["quantity", 0, "MPa"], ["quantity", 1, "ksi"]])


def test_a_bare_formula_with_a_default():
    @formula
    def f_cd(f_ck, gamma_c=1.5):
        return f_ck / gamma_c

    calc = sheet(f_ck="30 MPa")
    assert calc.step("a", 2 * f_cd(calc.f_ck)).value == 40
    assert calc.step("b", f_cd(calc.f_ck, 1.2)).value == 25
    assert f_cd.compute(30) == 20


def test_a_temperature_enters_on_the_scale_of_the_source():
    calc = sheet(T="68 °F", rise="5 K")
    speed = calc.step("c", empirical(331.3 + 0.606 * calc.T, "m/s", T="°C"))
    assert speed.to("m/s") == pytest.approx(331.3 + 0.606 * 20)
    with pytest.raises(CalcError, match="difference"):
        calc.step("x", empirical(2 * calc.rise, "", rise="°C"))


@formula
def rho(A_s, b, d):
    return A_s / (b * d)


half, area = formula(lambda f: f / 2), formula(lambda b, d: b * d)
size = formula(lambda b: 1 + sqrt(200 / b))
both, grown = formula(lambda b, d: 1 + b / d), formula(lambda p: 1 + 50 * p)
capped = formula(lambda p: minimum(p, quantity("0.6 %")))


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda c: interpolate(c.p, ["0.5 %", "1 %"], [0.48, 0.62]), 0.55),
        (lambda c: interpolate(c.p, [0.5, 1], [0.48, 0.62]), 0.55),
        (lambda c: interpolate(c.f, ["20 MPa", "40 MPa"], [1, 2]) * c.f, 45),
        (lambda c: interpolate2(c.p, c.d, ["0 %", "1 %"], ["0 m", "1 m"], [[0, 0], [0, 8]]), 3),
        (lambda c: 100 * rho(c.A_s, c.b, c.d) / c.d, 2),
        (lambda c: both(c.b, c.d) + c.d, 2.1),
        (lambda c: grown(c.p), 1.375),
        (lambda c: capped(c.p), 0.6),
        (lambda c: half(c.f) + 1, 16),
        (lambda c: f_ctm(c.f), 0.3 * 30 ** (2 / 3)),
        (lambda c: area(c.b, c.b), 9e4),
        (lambda c: size(c.b), 1 + math.sqrt(2 / 3)),
        (lambda c: minimum(c.p, quantity("0.6 %")), 0.6),
        (lambda c: c.p - quantity("5 ‰"), 0.25),
        (lambda c: c.f * c.p / quantity("0.5 %"), 45),
        (lambda c: c.f + quantity("8 MPa"), 38),
        (lambda c: cases((c.b <= c.d, 1), otherwise=2), 1),
    ],
)
def test_what_it_holds_is_worked_in_quantities(make, expected):
    calc = sheet(p="0.75 %", f="30 MPa", A_s="1500 mm2", b="300 mm", d="500 mm")
    units = {"p": "%", "f": "MPa", "A_s": "mm2", "b": "mm", "d": "m"}
    body = make(calc)
    listed = {name: units[name] for name in names_in(body.node)}
    assert calc.step("y", empirical(body, "", listed)).value == pytest.approx(expected)
    assert not calc.state.outside


def test_a_call_inside_an_empirical_formula_of_a_library():
    @formula(unit="MPa", empirical={"A_s": "mm2", "b": "mm", "d": "m"})
    def v_c(A_s, b, d):
        return (100 * rho(A_s, b, d)) ** (1 / 3) / d**0.25

    assert v_c.compute(1500, 300, 500) == pytest.approx(2**0.25)


@pytest.mark.parametrize(
    "make", [lambda c: area(c.b, c.d), lambda c: half(c.p), lambda c: minimum(c.b, c.d)]
)
def test_a_value_whose_unit_is_in_doubt_is_refused(make):
    calc = sheet(p="0.75 %", b="300 mm", d="500 mm")
    with pytest.raises(CalcError, match="make it a step"):
        empirical(make(calc) * calc.p * calc.b * calc.d, "", p="%", b="mm", d="m")
