import json
import math

import numpy as np
import pytest
import sympy
from support import sheet, status

from calclib import CalcError, InputError, Source, cases, ceil, formula, quantity, sqrt
from calclib.core.evaluation.state import evaluate
from calclib.core.evaluation.verdict import disqualified
from calclib.core.expression.node import symbol
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.sheet.sheet import Sheet

BOOK = Source("B", "A book")


@formula(ref=BOOK.eq("1"), unit="kN", valid=lambda D: D >= quantity("1 m"))
def F(M, D, N):
    """Flange force."""
    return M / D + N / 2


def frame(D="2 m"):
    return sheet(M="10 kN*m", D=D, N="4 kN")


def test_a_step_holds_a_sympy_expression_in_the_authors_form():
    calc = frame()
    expr = calc.step("same", calc.M / calc.D * calc.D).sheet.trace.steps["same"].expr
    assert isinstance(expr, sympy.Expr)
    assert [expr.op, expr.args[0].op] == ["*", "/"]
    assert expr.doit() == symbol("M")


def test_sympy_functions_may_be_used():
    calc = frame()
    assert calc.step("x", sympy.sqrt(calc.D * calc.D) * sympy.pi).value == pytest.approx(
        2000 * math.pi
    )


def test_parameters_are_found_by_name_and_by_part():
    calc = sheet(M_1="10 kN*m", D1="2 m", N="4 kN")
    assert calc.part("1").step(F).name == "F_1"
    assert calc.F_1.to("kN") == 7


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda c: c.step("x", c.M + c.N), "mixes a moment and a force"),
        (lambda c: c.step("x", c.D + 1), "mixes a length and a pure number"),
        (lambda c: c.step(F(M=c.N, N=c.N / c.D)), "should be in kN"),
        (lambda c: c.step("x", 2**c.D), "needs a pure number"),
        (lambda c: c.step("x", cases((c.D > 1, c.N), otherwise=0)), "mixes a length"),
        (lambda c: c.check("x", c.M / c.N), "should be a pure number"),
        (lambda c: c.step("x", c.N <= c.N), "is a comparison"),
        (lambda c: c.step("x", max(c.N, 2 * c.N)), "hide a branch"),
        (lambda c: c.step("x", c.N if c.D == 0 else 0), "cannot be traced"),
        (lambda c: c.step("x", math.sqrt(c.D)), "plain number"),
        (lambda c: c.step("x", F(c.M) + c.N), "no value for D, N"),
        (lambda c: c.step("x", c.D * "2 m"), "quantity"),
        (lambda c: c.step("M", c.N * c.D), "already a step"),
    ],
)
def test_an_authors_mistake_is_named(make, reason):
    calc = frame()
    with pytest.raises(CalcError, match=reason):
        make(calc)
    assert list(calc.trace.steps) == ["M", "D", "N"]


@pytest.mark.parametrize("nested", [False, True])
def test_a_formula_outside_its_range_never_gives_a_pass(nested):
    calc = frame("0.5 m")
    force = F(calc.M, calc.D, calc.N) if nested else calc.step(F)
    assert calc.check("c", force / quantity("1000 kN")).value == pytest.approx(0.022)
    assert "c" in calc.state.unsound
    assert status(calc) == "fail"


@pytest.mark.parametrize(("limit", "expected"), [("0.6 m", "no-checks"), ("0.4 m", "fail")])
def test_a_range_matters_only_in_the_branch_taken(limit, expected):
    calc = frame("0.5 m")
    calc.step("x", cases((calc.D > quantity(limit), F(calc.M, calc.D, calc.N)), otherwise=calc.N))
    assert status(calc) == expected


def test_a_report_without_checks_fails_outside_a_range():
    inside, outside = frame(), frame("0.5 m")
    inside.step(F), outside.step(F)
    assert (status(inside), status(outside)) == ("no-checks", "fail")


@pytest.mark.parametrize(
    "ratio",
    [
        lambda x: -50 * x,
        lambda x: sqrt(-x),
        lambda x: 1 / (1 / (x - 1)),
        lambda x: cases((sqrt(-x) > 1, 2), otherwise=0.5),
        lambda x: 1 / (10 * x) ** 400,
    ],
)
def test_a_negative_or_undefined_ratio_fails(ratio):
    calc = sheet(x=1)
    calc.check("c", ratio(calc.x))
    assert status(calc) == "fail"


def test_a_branch_not_taken_and_a_step_that_does_not_apply_do_no_harm():
    calc = sheet(x=1)
    far = calc.step("far", 1 / (1 - calc.x), when=calc.x < 1)
    calc.check("c", cases((calc.x < 1, far), otherwise=0.5))
    assert status(calc) == "pass"
    assert calc.state.varied({"x": [0.5, 1]}).values["c"].tolist() == [2, 0.5]


def test_rounding_up_is_not_misled_by_binary_fractions():
    calc = sheet(x=1.1)
    assert calc.step("n", ceil(calc.x * 100)).value == 110


def solved():
    calc = sheet(A="2 m2")
    with calc.solve("a", between=(0, quantity("5 m")), unit="m") as a:
        a.until(calc.step("square", a**2), calc.A)
    with calc.iterate("b", start=quantity("1 m"), unit="m") as b:
        b.until(calc.step("heron", (b + calc.A / b) / 2))
    return calc


def test_roots_and_iterations_hold_for_arrays_too():
    calc = solved()
    assert [calc.a.to("m"), calc.b.to("m")] == pytest.approx([2**0.5] * 2, rel=1e-8)
    state = calc.state.varied({"A": [4e6, 9e6, 36e6]})
    assert state.values["b"] == pytest.approx([2000, 3000, 6000], rel=1e-8)
    assert state.values["a"] == pytest.approx([2000, 3000, np.nan], nan_ok=True)
    assert disqualified(state).tolist() == [False, False, True]


def test_a_jump_is_no_root_and_a_runaway_is_no_result():
    calc = sheet(x=1)
    with calc.solve("a", between=(0, 2)) as a:
        a.until(cases((a < 1, 0), otherwise=2), calc.x)
    with calc.iterate("b", start=calc.x) as b:
        b.until(-b)
    assert set(calc.state.outside) == {"a", "b"}


def test_a_cycle_can_settle_on_its_lowest_outcome():
    calc = sheet(x=1)
    with calc.iterate("b", start=calc.x, lowest_of_cycle=True) as b:
        b.until(calc.step("outcome", cases((b > 0.95, 0.9), otherwise=1)))
    assert calc.outcome.value == 0.9
    assert calc.state.iterations["b"].cycled


def test_a_stored_trace_is_the_same_calculation():
    calc = solved()
    calc.warn("Large", when=calc.a > quantity("1 m"), ref=BOOK.eq("2"))
    stored = json.dumps(trace_data(calc.trace))
    trace = trace_from(json.loads(stored))
    assert json.dumps(trace_data(trace)) == stored
    assert evaluate(trace).values == calc.state.values


def test_matrix_steps_against_numpy():
    numbers = np.random.default_rng(5).uniform(-9, 9, (5, 6)).round(2)
    numbers[0, 0] = 0
    calc = sheet(one="1 kN")
    A = calc.matrix("A", [[float(x) and x * calc.one for x in row] for row in numbers[:, :5]])
    x = calc.linear_solve("x", A, calc.matrix("b", [x * calc.one for x in numbers[:, 5]]))
    assert [x[i].value for i in range(5)] == pytest.approx(
        np.linalg.solve(numbers[:, :5], numbers[:, 5])
    )
    for size in (2, 3):
        C = calc.matrix(f"C{size}", [list(row[:size]) for row in A.rows[:size]])
        inverse = calc.inverse(f"D{size}", C)
        found = [
            [calc.step(f"e{size}{i}{j}", inverse[i, j]).value for j in range(size)]
            for i in range(size)
        ]
        assert found == pytest.approx(np.linalg.inv(1000 * numbers[:size, :size]))
    assert status(calc) == "no-checks"


def test_a_singular_system_never_passes():
    calc = sheet(k=2)
    calc.linear_solve(
        "x", calc.matrix("A", [[calc.k, 1], [2 * calc.k, 2]]), calc.matrix("b", [1, 3])
    )
    assert status(calc) == "fail"


def test_lookup_and_requirement():
    calc = Sheet({"grade": "b"})
    calc.input("grade", choices=["A", "B"])
    strength = calc.lookup("f", "grade", {"A": "1 MPa", "B": "2 MPa"})
    assert strength.value == 2
    with pytest.raises(InputError, match=r"Too weak: f > 3 MPa must hold, but f = 2 MPa"):
        calc.require(strength > quantity("3 MPa"), "Too weak")
