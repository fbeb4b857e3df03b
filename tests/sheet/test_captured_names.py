"""No name passes for another: a parameter, a step, a variable and a column each stay themselves."""

import math

import pytest
import sympy
from support import notices, sheet

from calclib import (
    Calc,
    CalcError,
    derivative,
    formula,
    integral,
    maximum,
    pi,
    quantity,
    sqrt,
    total,
    value_at,
)


@formula(unit="kN")
def N_cr(E, I, L, k=1.0):
    return pi**2 * E * I / (k * L) ** 2


def test_a_default_is_never_taken_from_a_namesake():
    calc = sheet(E="210 GPa", I="100 cm4", L="3 m", k="0.5")
    E, I, L = calc.E, calc.I, calc.L
    euler = math.pi**2 * 210e3 * 1e6 / 3000**2
    with pytest.raises(CalcError, match=r"k=k.* or k=1"):
        calc.step(N_cr(E, I, L))
    assert calc.step("b", N_cr(E, I, L, k=1)).value == pytest.approx(euler)
    assert calc.step("c", N_cr(E, I, L, calc.k)).value == pytest.approx(4 * euler)
    assert not notices(calc, "warning")
    assert calc.step("a", 1 * N_cr(E, I, L)).value == pytest.approx(euler)
    assert "default 1 for `k`" in notices(calc, "warning")


def test_a_default_may_be_a_step():
    calc = sheet(f="30 MPa", gamma_M="1.2", g="9.8")

    @formula
    def f_d(f, g=calc.gamma_M):
        return f / g

    assert calc.step("a", 2 * f_d(calc.f)).value == pytest.approx(50)
    with pytest.raises(CalcError, match="default gamma_M"):
        calc.step(f_d(calc.f))


@pytest.mark.parametrize("through", [lambda e: e, sympy.expand])
def test_a_step_in_a_formula_is_not_its_parameter(through):
    calc = sheet(d="500 mm", phi="20 mm")
    depth = calc.d
    k = 1 + sqrt(quantity("200 mm") / depth)

    @formula(valid=lambda d: d <= depth / 10)
    def F(d):
        return through(k * d**2 * quantity("100 MPa"))

    @formula
    def twice(d):
        return 2 * F(d / 2) * depth / d

    one = (1 + math.sqrt(0.4)) * 400 * 100
    assert calc.step("R", F(calc.phi)).value == pytest.approx(one)
    assert calc.step("S", twice(2 * calc.phi)).value == pytest.approx(25 * one)
    assert not calc.state.outside


def test_a_formula_inside_a_formula_keeps_the_outer_parameter():
    @formula
    def outer(x):
        wider = x
        return formula(lambda x: x + 10 * wider)(3)

    assert outer.compute(2) == 23


def test_a_column_is_not_put_into_a_sum_over_its_rows():
    calc = Calc()
    example = {"a [m]": [1, 2, 4], "P [kN]": [20, 50, 30]}
    wheels, x = calc.rows("wheels", {"a": "m", "P": "kN"}, example=example), calc.variable("x", "m")
    M = formula(lambda x: total(wheels.P * maximum(wheels.a - x, 0)))
    for slip in (lambda: M(wheels.a), lambda: value_at(M(x), x, wheels.a / 2)):
        with pytest.raises(CalcError, match="must be one value"):
            slip()
    assert calc.step("M_1", value_at(M(x), x, "1 m")).to("kN*m") == pytest.approx(140)
    assert calc.step("M_2", M(maximum(wheels.a) / 2)).to("kN*m") == pytest.approx(60)
    moment = formula(lambda P, a: total(P * a))
    assert calc.step("M_0", moment(wheels.P, wheels.a)).to("kN*m") == pytest.approx(240)
    each = calc.step("m", value_at(total(wheels.P) * x, x, wheels.a))
    assert each.to("kN*m") == pytest.approx([100, 200, 400])


def test_a_variable_is_not_its_namesake():
    calc = sheet(w="10 kN/m", x="6 m")
    w, place, x = calc.w, calc.x, calc.variable("x", "m")
    M, other = calc.step("M", w * place**2 / 2), calc.variable("x", "mm")
    for slip in (
        lambda: derivative(w * place**2 / 2, x, at=place),
        lambda: integral(w * place * x, x, 0, place),
        lambda: derivative(M, x),
        lambda: calc.greatest("top", w * place**2, x, 0, place),
        lambda: derivative(w * x**2 / 2, other, at=place),
        lambda: calc.derive(calc.variable("A", "m2"), x * other),
    ):
        with pytest.raises(CalcError, match="variable"):
            slip()
    assert calc.step("V", derivative(w * x**2 / 2, x, at=place)).to("kN") == pytest.approx(60)


def test_an_assignment_to_calc_is_no_step():
    calc = Calc()
    L = calc.input("L", "6 m")
    for name, value in (("M", 2 * L), ("L", "7 m"), ("L", calc.step("half", L / 2))):
        with pytest.raises(CalcError, match="makes no step"):
            setattr(calc, name, value)
    calc.twice = calc.step("twice", 2 * L)
    assert (calc.twice.to("m"), calc.L.to("m")) == (12, 6)
