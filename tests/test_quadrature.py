"""Integrals against mpmath: each is right, or out of range."""

import re
from random import Random

import mpmath
import numpy as np
import pytest
from support import line, sheet, workbook_cells

import calclib
from calclib import cases, exp, integral, maximum, sqrt
from calclib.core.evaluation.sweep import swept
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant
from calclib.core.stored.result import Result
from calclib.explore.sensitivity import derivatives
from calclib.writers.excel.workbook import Workbook

# Each with its poles for a given a; `m` is calclib or mpmath.
CLOSED = {
    "kink": (lambda m, x, a: abs(x - a) * x, lambda a: []),
    "pole": (lambda m, x, a: 1 / (x - a), lambda a: [a]),
    "wave": (lambda m, x, a: m.cos(a * x), lambda a: []),
    "bell": (lambda m, x, a: 1 / (a**2 + x**2), lambda a: [] if a else [0]),
    "decay": (lambda m, x, a: x * m.exp(-a * x), lambda a: []),
    "no closed form": (lambda m, x, a: m.exp(-(x**2)) / (x - a), lambda a: [a]),
}


@pytest.mark.parametrize("kind", CLOSED)
def test_an_integral_is_right_or_out_of_range(kind):
    (f, poles), random, sound = CLOSED[kind], Random(kind), 0
    calc = sheet(a=0.5, p=1, q=2)
    x = calc.variable("x")
    calc.step("A", integral(f(calclib, x, calc.a), x, calc.p, calc.q))
    printed = float(re.findall(r"= (\S+)(?: In range|$)", line(calc, "A"))[0].replace("−", "-"))
    assert printed == pytest.approx(float(mpmath.quad(lambda t: f(mpmath, t, 0.5), [1, 2])), 1e-3)
    for _ in range(25):
        a = random.choice([0, 1, round(random.uniform(-3, 3), 2), round(random.uniform(-3, 3), 2)])
        p, q = (round(random.uniform(-3, 3), 2) for _ in "pq")
        state = calc.state.varied({"a": a, "p": p, "q": q})
        if "A" not in state.outside:
            assert not any(min(p, q) <= pole <= max(p, q) for pole in poles(a))
            inner = (place for place in (a, 0) if min(p, q) < place < max(p, q))
            ends = sorted({p, q, *inner}, reverse=q < p)
            expected = mpmath.quad(lambda t, a=a: f(mpmath, t, a), ends)
            assert state["A"] == pytest.approx(float(expected), rel=1e-6, abs=1e-9)
            sound += 1
    assert sound >= 5


@pytest.mark.parametrize("name", "exp log sqrt sin cos tan sinh cosh tanh asin atan atanh".split())
def test_the_bound_covers_the_error(name):
    place = calclib.Expr(Node("xi"))
    for slope, start in ((0.9, 0.05), (0.9999, 1e-5), (60, 0.01), (700, -350.3)):
        f = Node(name, (slope * place + start).node)
        found, bound = (compute(Node(op, f), {}) for op in ("quadrature", "quadrature_error"))
        assert bound < 1e-6 or slope != 0.9
        if bound < 1e-3:
            # Simpson's rule, on places that crowd towards both ends.
            t = np.linspace(0, 1, 40001)
            x, dx = t * t * (3 - 2 * t), 6 * t * (1 - t) * np.r_[1, [4, 2] * 19999, 4, 1] / 120000
            values = compute(Node(name, Node("name", name="u")), {"u": slope * x + start})
            assert abs(found - values @ dx) <= (bound + 1e-8) * (abs(values) @ dx)


def test_a_peak_between_the_points_is_never_missed():
    calc, random = sheet(a=0.5, w=0.1), np.random.default_rng(0)
    x = calc.variable("x")
    calc.step("A", integral(1 + exp(-(((x - calc.a) / calc.w) ** 2)) / calc.w, x, 0, 1))
    a, w = random.uniform(0.4, 0.6, 300), 10 ** random.uniform(-8, -1.2, 300)
    state = calc.state.varied({"a": a, "w": w})
    sound = ~state.outside["A"]
    assert sound[w > 0.04].all()
    assert state.values["A"][sound] == pytest.approx(1 + np.sqrt(np.pi), rel=1e-6)


def test_a_root_at_an_end():
    place = calclib.Expr(Node("xi"))
    arc = sqrt(1 - place**2).node
    assert compute(Node("quadrature", arc), {}) == pytest.approx(np.pi / 4, rel=1e-12)
    assert compute(Node("quadrature_error", arc), {}) < 1e-6
    assert compute(Node("quadrature_error", Node("/", constant(1), place.node)), {}) == 1


def test_branches():
    calc = sheet(a=0.3)
    x = calc.variable("x")
    ramp = maximum(x - calc.a, 0) + cases((x > 0.5, exp(-(x**2))), otherwise=0)
    tail = np.sqrt(np.pi) / 2 * float(mpmath.erf(1) - mpmath.erf(0.5))
    assert calc.step("A", integral(ramp, x, 0, 1)).value == pytest.approx(0.7**2 / 2 + tail)


def test_sweeps_and_the_workbook_follow(tmp_path):
    calc = sheet(a="2 m", L="6 m")
    x = calc.variable("x", "m")
    area = calc.step("A", integral(exp(-((x / calc.a) ** 2)), x, 0, calc.L))
    calc.check("c", area <= calc.L / 3)
    expected = [a * np.sqrt(np.pi) / 2 * float(mpmath.erf(6000 / a)) for a in (1000, 3000)]
    found = swept(calc.state, {"a": np.array([1000.0, 3000.0])}, keep=["A"])
    assert found.values["A"] == pytest.approx(expected)
    assert list(found.passed) == [True, False]
    result = Result(calc.trace)
    cell, row = workbook_cells(tmp_path, result, a=3), Workbook(result).rows["A"] + 1
    assert cell(f"F{row}") == pytest.approx(expected[1])
    assert cell(f"H{row}") is np.True_ or cell(f"H{row}") is True


def test_a_cosine_as_a_divisor():
    calc = sheet(t="60 deg")
    x = calc.variable("x", "deg")
    assert calc.step("A", integral(calclib.tan(x), x, 0, calc.t)).value == pytest.approx(np.log(2))
    assert not calc.state.outside
    assert "A" in calc.state.varied({"t": 2.0}).outside


def test_sensitivities_follow():
    calc = sheet(a="2 m", L="3 m")
    x = calc.variable("x", "m")
    area = calc.step("A", integral(exp(-((x / calc.a) ** 2)), x, 0, calc.L)).value
    end = np.exp(-2.25)
    expected = {"L": end, "a": (area - 3000 * end) / 2000}
    assert derivatives(calc.state, "A") == pytest.approx(expected)
