"""Look-ups and functions, against NumPy, `math` and the pocket calculator of `readback`."""

import math

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from readback import assert_reproducible
from support import line, printer, sheet, status, workbook_cells

import calclib as c
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.precise import mp, precisely, written
from calclib.core.stored.result import Result
from calclib.writers.excel.workbook import Workbook
from calclib.writers.html.markup import Html

HEIGHTS, K = ["15 ft", "20 ft", "25 ft", "30 ft"], [0.85, 0.90, 0.94, 0.98]
REPLACEMENTS = [
    (c.atan2, math.atan2),
    (c.hypot, math.hypot),
    (lambda a, b: a % b, lambda a, b: a % b),
    (lambda a, b: c.cbrt(a) * c.sign(b), lambda a, b: np.cbrt(a) * np.sign(b)),
    (lambda a, b: c.log10(abs(a)) + c.asinh(b), lambda a, b: math.log10(abs(a)) + math.asinh(b)),
    (lambda a, b: c.log(abs(a), 3), lambda a, b: math.log(abs(a), 3)),
    (
        lambda a, b: c.clip(a, -2, 3) + np.arctanh(b / 10),
        lambda a, b: np.clip(a, -2, 3) + np.arctanh(b / 10),
    ),
    (
        lambda a, b: round(a, 0.25) + c.ceil(b, 2),
        lambda a, b: round(a * 4) / 4 + math.ceil(b / 2) * 2,
    ),
    (
        lambda a, b: c.interpolate(a, [5, 1, -2, -4], [3, -1, 7, 2], hold=True),
        lambda a, b: np.interp(a, [-4, -2, 1, 5], [2, 7, -1, 3]),
    ),
    (
        lambda a, b: c.interpolate2(
            a, b, [-9, 0, 9], [9, 1, -9], [[x * y + x for y in (9, 1, -9)] for x in (-9, 0, 9)]
        ),
        lambda a, b: a * b + a,
    ),
    (
        lambda a, b: c.empirical(3 * c.sqrt(abs(a)), "ksi", a="%"),
        lambda a, b: 30 * math.sqrt(abs(a)) * 4448.2216152605 / 25.4**2,
    ),
]
NUMBERS = st.integers(-890, 890).map(lambda n: n / 100 + 0.00137)


@pytest.mark.parametrize(("traced", "plain"), REPLACEMENTS)
@settings(max_examples=8, derandomize=True, deadline=None)
@given(a=NUMBERS, b=NUMBERS)
def test_both_evaluators_sympy_and_the_printed_line_agree(traced, plain, a, b):
    calc = sheet(a=a, b=b)
    expected = pytest.approx(plain(a, b), abs=1e-12)
    assert calc.step("x", traced(calc.a, calc.b)).value == expected
    step = calc.trace.steps["x"]
    values = {"a": mp.mpf(a), "b": mp.mpf(b)}
    assert float(precisely(step.expr, lambda n: values.get(n.name) or written(n))) == expected
    grid = compute(step.expr, {"a": np.full((2, 1, 2), a), "b": np.full((3, 1), b)})
    assert grid.flat[-1] == expected
    assert calc.step("y", sympy.sympify(c.Expr(step.expr))).value == expected
    assert_reproducible(Html()(printer(calc).step(step)))


def test_a_workbook_follows_another_input(tmp_path):
    calc = sheet(a=0.3, b=2.2)
    steps = [calc.step(f"x{i}", f(calc.a, calc.b)) for i, (f, _) in enumerate(REPLACEMENTS)]
    result = Result(calc.trace)
    cell, rows = workbook_cells(tmp_path, result, a=-3.1, b=-4.7), Workbook(result).rows
    for step, (_, plain) in zip(steps, REPLACEMENTS, strict=True):
        found = step.display_unit.in_base(cell(f"D{rows[step.name] + 1}"))
        assert found == pytest.approx(plain(-3.1, -4.7)), step.name


def test_only_the_two_rows_are_printed():
    calc = sheet(z="27 ft")
    calc.step("K", c.interpolate(calc.z, HEIGHTS, K))
    text = line(calc, "K", "us")
    assert "0.94 + ((27 ft − 25 ft)/(30 ft − 25 ft)) × (0.98 − 0.94) = 0.956" in text
    assert "20 ft" not in text


@pytest.mark.parametrize(
    ("z", "hold", "value"),
    [
        ("14 ft", False, None),
        ("14 ft", "above", None),
        ("14 ft", "below", 0.85),
        ("31 ft", "below", None),
        ("31 ft", True, 0.98),
        ("9.144 m", False, 0.98),
    ],
)
def test_the_ends(z, hold, value):
    calc = sheet(z=z)
    found = calc.check("K", c.interpolate(calc.z, HEIGHTS, K, hold=hold) / 2)
    assert (status(calc) == "pass") == (value is not None)
    assert value is None or found.value == pytest.approx(value / 2)


@pytest.mark.parametrize(
    ("where", "expected"),
    [("<=", [1, 2, 3, 9]), ("<", [1, 3, 3, 9]), (">=", [9, 2, 2, 3]), (">", [9, 1, 2, 3])],
)
def test_a_boundary_belongs_to_the_side_that_is_stated(where, expected):
    table = c.formula(lambda x: c.step_table(x, [10, 20, 30], [1, 2, 3], where=where, otherwise=9))
    assert list(table.compute([5, 20, 25, 35])) == expected
    ended = c.formula(lambda x: c.step_table(x, [30, 20, 10], [3, 2, 1], where=where))
    assert list(np.nan_to_num(ended.compute([5, 20, 25, 35]), nan=9)) == expected


def test_rounding():
    calc = sheet(t="-12.5 mm")
    assert calc.step("a", round(calc.t, "5 mm")).value == -15
    assert calc.step("b", c.floor(-calc.t, "1 cm")).value == 10
    assert (c.round(2.567, 2), c.round(2.5)) == (2.57, 2)


@pytest.mark.parametrize(
    ("make", "mend"),
    [
        (lambda x: c.interpolate(x, [1, 3, 2], [1, 2, 3]), "2 follows 3"),
        (lambda x: c.interpolate(x, ["1 m", "100 cm"], [1, 2]), "twice"),
        (lambda x: c.interpolate(x, [1, 2], [1, 2, 3]), "2 keys but 3 values"),
        (lambda x: c.interpolate(x, [1, 2], ["1 %", 2]), "give each its unit"),
        (lambda x: c.interpolate(x, [1, x], [1, 2]), "is a constant"),
        (lambda x: c.interpolate(x, [1, 2], [1, 2], hold="no"), "hold is"),
        (lambda x: c.step_table(x, [1, 2], [1, 2]), "boundary"),
        (lambda x: round(x, 2), "decimals or a step size"),
        (lambda x: c.ceil(x, -2), "must be positive"),
        (lambda x: c.clip(x, 3, 1), "lower limit first"),
        (lambda x: math.log10(x), "use calclib's log10"),
        (lambda x: np.arctan2(x, 1), "use calclib's atan2"),
        (lambda x: np.interp(x, [1, 2], [1, 2]), "use calclib's interpolate"),
        (lambda x: np.radians(x), "carries its unit"),
        (sum, r"total\(\)"),
        (len, r"count\(\)"),
    ],
)
def test_mistakes_name_their_mend(make, mend):
    with pytest.raises(c.CalcError, match=mend):
        make(sheet(x=2).x)


@pytest.mark.parametrize(
    ("make", "mend"),
    [
        (lambda s: round(s.t), "step size with a unit"),
        (lambda s: s.t ** c.quantity("2 mm"), "mixes a length"),
        (lambda s: round(s.phi), "whole radians"),
        (lambda s: c.ceil(s.phi), "whole radians"),
        (lambda s: c.interpolate(s.phi, [20, 30], [6.4, 18.4]), '"20 deg" in a table'),
    ],
)
def test_a_unit_is_not_dropped(make, mend):
    calc = sheet(t="23 mm", phi="25 deg")
    with pytest.raises(c.CalcError, match=mend):
        calc.step("x", make(calc))


def test_erf_by_each_of_its_names_and_under_an_integral():
    import math

    import scipy.special
    import sympy

    from calclib import erf, integral

    calc = sheet(a=0.8)
    for name, function in {
        "own": erf,
        "of_scipy": scipy.special.erf,
        "of_sympy": sympy.erf,
    }.items():
        assert calc.step(name, function(calc.a)).value == pytest.approx(math.erf(0.8), rel=1e-14)
    x = calc.variable("x")
    by_parts = 0.8 * math.erf(0.8) + (math.exp(-0.64) - 1) / math.sqrt(math.pi)
    assert calc.step("A", integral(erf(x), x, 0, calc.a)).value == pytest.approx(by_parts)
    assert not calc.state.outside


@pytest.mark.parametrize("spelt", [int, str])
def test_a_step_selects_a_row_in_each_load_case(spelt):
    calc = sheet(c_t="9.5")
    number = calc.step("cls", c.cases((calc.c_t <= 9, 1), (calc.c_t <= 10, 2), otherwise=3))
    table = {spelt(1): "10 MPa", spelt(2): "20 MPa"}
    assert calc.lookup("a", number, table).value == calc.lookup("b", "cls", table).value == 20
    varied = calc.state.varied({"c_t": [8, 9.5, 11]})
    assert varied.values["a"][:2].tolist() == [10, 20]
    assert varied.outside["a"].tolist() == [False, False, True]


def test_several_keys_select_a_row():
    calc = c.Calc({"service": "2", "duration": "short", "n": 3})
    calc.input("service", choices=("1", "2"))
    calc.input("duration", choices=("long", "short"))
    k_mod = {("1", "long"): 0.7, ("1", "short"): 0.8, ("2", "long"): 0.6, ("2", "short"): 0.9}
    assert calc.lookup("k_mod", ("service", "duration"), k_mod).value == 0.9
    by_count = {(3, "1"): 5, (3, "2"): 6, (4, "2"): 7}
    assert calc.lookup("k", (calc.input("n"), "service"), by_count).value == 6
    with pytest.raises(c.CalcError, match="no row short, 2"):
        calc.lookup("swapped", ("duration", "service"), k_mod)
