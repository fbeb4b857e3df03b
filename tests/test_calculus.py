"""Derivatives and integrals, against longhand results."""

import math
from dataclasses import replace

import pytest
from support import ROOT, calculate, line, notices, printer, sheet

from calclib import CalcError, cases, derivative, exp, formula, integral, interpolate, sin, sqrt
from calclib.checking.pages.equations import Legend
from calclib.checking.pages.statement_reading import statements_agree
from calclib.checking.verify.proofs import statements_hold
from calclib.checking.verify.recompute import Recalculation
from calclib.core.expression.node import constant
from calclib.core.expression.statements import put
from calclib.sheet.sheet import Sheet
from calclib.steel.box_corner.nakai import m_sp


def test_a_simple_beam():
    calc = sheet(w="10 kN/m", L="6 m")
    x = calc.variable("x", "m")
    M = calc.w * x * (calc.L - x) / 2
    assert calc.step("V", derivative(M, x, at=0)).to("kN") == pytest.approx(30)
    assert calc.step("q", derivative(M, x, 2, at=0)).to("kN/m") == pytest.approx(-10)
    assert calc.step("A", integral(M, x, 0, calc.L)).to("kN*m^2") == pytest.approx(180)
    assert "∫" in line(calc, "A")
    with pytest.raises(CalcError, match="has no value"):
        calc.step("M", M)


@pytest.mark.parametrize(("a", "area", "is_pole"), [(-1, 24, False), (2, 10, True), (8, 30, False)])
def test_a_kink_and_a_pole(a, area, is_pole):
    calc = sheet(a=f"{a} m", L="6 m")
    x = calc.variable("x", "m")
    assert calc.step("A", integral(abs(x - calc.a), x, 0, calc.L)).to("m^2") == pytest.approx(area)
    calc.step("B", integral(1 / (x - calc.a) ** 2, x, 0, calc.L))
    assert ("B" in calc.state.outside) == is_pole
    patch = cases(((x > calc.a) & (x < calc.L / 2), 1), otherwise=0)
    covered = max(0, 3 - max(a, 0))
    assert calc.step("C", integral(patch, x, 0, calc.L)).to("m") == pytest.approx(covered)


def test_angles_nesting_and_quadrature():
    calc = sheet(L="2 m")
    t, x, y = calc.variable("t", "deg"), calc.variable("x", "m"), calc.variable("y", "m")
    assert calc.step("s", integral(sin(t), t, 0, "180 deg")).value == pytest.approx(2)
    moment = calc.step("m", integral(t**2 * sin(t), t, 0, "90 deg"))
    assert moment.value == pytest.approx(math.pi - 2)
    assert not notices(calc, "warning")
    nested = integral(integral(x * y, y, 0, x), x, 0, calc.L)
    assert calc.step("n", nested).to("m^4") == pytest.approx(2)
    bell = calc.step("g", integral(exp(-((x / calc.L) ** 2)), x, 0, calc.L))
    assert bell.to("m") == pytest.approx(math.sqrt(math.pi) * math.erf(1))
    assert not calc.state.outside


@pytest.mark.parametrize(("s", "mu"), [(0.4, 0.3), (2.5, 0.1)])
def test_the_derived_moment_is_the_librarys(s, mu):
    calc = calculate(
        ROOT / "notebooks/examples/shear-lag-derivation.ipynb",
        {"F": "700 kN", "B": "900 mm", "s": s, "mu": mu},
    )
    assert calc.m_sp.value == pytest.approx(m_sp.compute(mu, 7e5, 900, s))
    assert not calc.state.outside


def test_a_line_must_follow_and_a_root_must_be_chosen():
    calc = sheet()
    a, b = calc.variable("a"), calc.variable("b")
    for wrong in (b + 1, b):
        with pytest.raises(CalcError, match="does not follow"):
            calc.derive(a, (b + 1) ** 2).then(wrong)
    with pytest.raises(CalcError, match="choose a root"):
        calc.derive(a**2, b).solve_for(a)


def test_an_inaccurate_quadrature_is_out_of_range():
    calc = sheet()
    x = calc.variable("x")
    calc.step("g", integral(exp(-(x**2)), x, -2000, 2000))
    assert "g" in calc.state.outside


def beam():
    calc = sheet(w="10 kN/m", L="6 m")
    x, S, q = calc.variable("x", "m"), calc.variable("S", "m"), calc.variable("q", "kN/m")
    M, V, A = calc.variable("M", "kN*m"), calc.variable("V", "kN"), calc.variable("A", "kN*m^2")
    shear = calc.derive(M, q * x * (S - x) / 2).differentiate(x, gives=V).formula()
    area = calc.derive(M, q * x * (S - x) / 2).integrate(x, 0, S, gives=A).formula()
    calc.step(shear(q=calc.w, S=calc.L, x=calc.L / 6))
    calc.step(area(q=calc.w, S=calc.L))
    calc.step("V_0", derivative(calc.w * x**2, x, at=calc.L))
    return calc


def test_calculus_as_lines_of_a_derivation():
    calc = beam()
    assert (calc.V.to("kN"), calc.A.to("kN*m^2")) == pytest.approx((20, 180))
    again = Recalculation(calc.trace).run()
    assert all(statements_hold(calc.trace.steps[name], again) for name in "VA")


@pytest.mark.parametrize("name", ["V", "A", "V_0"])
def test_statements_are_read_back(name):
    calc = beam()
    shown, step = printer(calc), calc.trace.steps[name]
    legend = Legend({shown.anchor(n): n for n in "wL"}, {n: n for n in "wL"})
    assert statements_agree(shown.step(step), step, legend, calc.trace.steps) is True
    for place in range(len(step.terms.statements)):
        statements = list(step.terms.statements)
        statements[place] = put(statements[place], {constant(2): constant(3)})
        other = replace(step, terms=replace(step.terms, statements=tuple(statements)))
        if other != step:
            assert statements_agree(shown.step(other), step, legend, calc.trace.steps) is False


@pytest.mark.parametrize(("bounds", "is_kept"), [({"above": 0}, False), ({"at_least": 0}, True)])
def test_a_range_that_the_bounds_ensure_is_dropped(bounds, is_kept):
    calc = Sheet({"a": 2})
    a, x = calc.input("a", "", **bounds), calc.variable("x")
    calc.step("A", integral(1 / (x + a) ** 2, x, 0, 1))
    assert bool(calc.trace.steps["A"].terms.valid) == is_kept
    assert "A" in calc.state.varied({"a": -0.5}).unsound


def test_an_empirical_formula_and_a_table_as_integrands():
    calc = sheet(H="9 m")
    z = calc.variable("z", "m")

    @formula(unit="kPa", empirical={"z": "m"}, valid=lambda z: z <= 10)
    def pressure(z):
        return 2 * sqrt(z)

    assert calc.step("P", integral(pressure(z), z, 0, calc.H)).to("kN/m") == pytest.approx(36)
    assert not calc.state.outside
    assert "P" in calc.state.varied({"H": 11e3}).outside
    k = interpolate(z, ["0 m", "4 m", "10 m"], [1, 3, 0])
    assert calc.step("K", integral(k, z, 0, calc.H)).to("m") == pytest.approx(8 + 8.75)
    assert "K" in calc.state.varied({"H": 11e3}).outside
