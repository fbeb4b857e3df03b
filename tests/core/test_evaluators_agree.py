"""Sweeps and load tables against one case at a time, on calculations made at random."""

import json
import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from support import sheet

from calclib import cases, sqrt, sweep
from calclib.core.evaluation.compiled import compiled
from calclib.core.evaluation.envelope import Envelope, Loads
from calclib.core.evaluation.solvers import iterate_each
from calclib.core.evaluation.state import evaluate
from calclib.core.evaluation.sweep import swept
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.expression.node import COMPARISONS, Node, constant, from_data
from calclib.core.stored.result import Result
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import KINDS, InputStep
from calclib.core.trace.terms import Terms
from calclib.readers.result_file import stored_from

ORDINARY = [0.25, 0.5, 1, 1, 2, 2, 3, 5]
NUMBERS = [*ORDINARY * 6, 0, 0, -1, -2, 1e200, np.nan]
UNARY = ["neg", "abs", "sqrt", "log", "exp", "atan", "acos", "ceil", "floor"]
BINARY = ["+", "+", "-", "*", "*", "/", "min", "max"]


class Calculation:
    def __init__(self):
        self.trace, self.names = Trace(), []

    def add(self, name, kind, expr=None, *, valid=(), when=None, **fields):
        expr, when = (None if data is None else from_data(data) for data in (expr, when))
        terms = Terms(tuple(map(from_data, valid)))
        step = self.trace.steps[name] = KINDS[kind](name, expr, terms=terms, when=when, **fields)
        self.names += [name] * (step.has_number and kind != "residual")


class RandomCalculation(Calculation):
    """Every kind of step that a sweep compiles, on the inputs a, b, n and an unswept k."""

    def __init__(self, seed):
        super().__init__()
        self.random = random.Random(seed)
        self.add("a", "input", 1, valid=[[">", "a", -2]])
        self.add("b", "input", 2)
        self.add("n", "input", 1, is_whole=self.sometimes())
        self.add("k", "input", 3, valid=[["<", "k", self.random.choice([3] + [4] * 19)]])
        makers = [self.formula] * 8 + [self.iteration, self.premise, self.notice] * 2 + [self.root]
        for index in range(3):
            self.random.choice(makers)(f"x{index}")
        self.add("c", "check", ["/", ["abs", self.number(1)], 8], valid=[[">=", "c", 0]])

    def sometimes(self):
        return self.random.random() < 0.3

    def number(self, depth=2):
        choice, luck = self.random.choice, self.random.random()
        if not depth or luck < 0.15:
            return choice([*self.names, *self.names[-2:], choice([0, *ORDINARY])])
        inner = self.number(depth - 1)
        if luck < 0.3:
            return [choice(UNARY), inner]
        if luck < 0.4:
            return ["^", inner, choice([2, 3, 4, 0, -1, 0.5, "b"])]
        if luck < 0.55:
            more = [self.condition(0), self.number(0)] if self.sometimes() else []
            return ["cases", self.condition(depth - 1), inner, *more, self.number(depth - 1)]
        return [choice(BINARY), inner, self.number(depth - 1)]

    def condition(self, depth=1):
        if depth and self.sometimes():
            return [self.random.choice(["and", "or"]), self.condition(0), self.condition(depth)]
        return [self.random.choice(COMPARISONS), self.number(depth), self.number(0)]

    def lenient(self):
        return ["or", self.condition(), self.condition()]

    def perhaps_when(self):
        return self.condition() if self.sometimes() else None

    def formula(self, name):
        limits = [self.lenient(), ["<", name, 4]]
        valid = [limit for limit in limits if self.sometimes()]
        self.add(name, "formula", self.number(), valid=valid, when=self.perhaps_when())

    def premise(self, name):
        detail = self.random.choice([{}, {}, {"waiver": "agreed"}, {"tested_if": "n"}])
        self.add(name, "premise", self.condition(), **detail)

    def notice(self, name):
        kind = self.random.choice(["requirement", "warning"])
        self.add(name, kind, self.lenient())

    def solver(self, name, kind, bounds, outcome, target, **fields):
        when, body = self.perhaps_when(), (f"{name}_next", f"{name}_residual")
        arguments = {key: from_data(data) for key, data in bounds.items()}
        valid = [["<", name, 3]] if self.sometimes() else []
        self.add(name, kind, when=when, arguments=arguments, body=body, **fields)
        self.add(body[0], "formula", outcome, valid=valid, when=when)
        self.add(body[1], "residual", ["-", body[0], target], when=when)
        del self.names[-2:]
        # A root is good to its last bit or so, which must not decide a later tie.
        self.names += [name] * (kind == "iteration")

    def iteration(self, name):
        known = self.number(1)
        outcome = self.random.choice(
            [
                ["/", ["+", name, ["/", known, name]], 2],  # fast, or never if known < 0
                ["+", ["/", name, ["+", 1, "a"]], known],  # at a speed of each case's own
                ["cases", ["<", name, known], ["+", name, 1], ["-", name, "b"]],  # cycles
                known,
            ]
        )
        detail = {"lowest_of_cycle": not self.sometimes()}
        self.solver(name, "iteration", {"start": self.number(0)}, outcome, name, **detail)

    def root(self, name):
        side = self.random.choice([["^", name, 3], ["/", "a", ["-", name, 1]], ["floor", name]])
        bounds = {"low": 0.125, "high": ["+", ["min", ["abs", "b"], 5], 0.75]}
        self.solver(name, "root", bounds, side, ["+", self.number(0), 0.0625])

    def columns(self, names, count):
        return {name: np.array(self.random.choices(NUMBERS, k=count), float) for name in names}


def assert_same(found, expected, what):
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=0, err_msg=str(what))


def one_by_one(state, columns):
    rows = zip(*columns.values(), strict=True)
    return [state.varied(dict(zip(columns, row, strict=True))) for row in rows]


def passes(state):
    return verdict_of(state).status == "pass"


def features(state):
    """What a case puts to the test."""
    steps, verdict = state.trace.steps, verdict_of(state)
    yield from (verdict.status, *verdict.premises.values())
    yield from ("cycled" for found in state.iterations.values() if found.cycled)
    for name in state.outside:
        yield f"{steps[name].kind} {'without value' if np.isnan(state[name]) else 'outside'}"
    if state.skipped and passes(state):
        yield "pass with a skipped step"


def compare_with_single_cases(seed):
    """Yields the features of each case."""
    made = RandomCalculation(seed)
    state, columns = evaluate(made.trace), made.columns("abn", 8)
    steps = made.trace.steps.values()
    kept = [step.name for step in steps if step.has_number and step.kind != "residual"]
    assert compiled(state, "abn", kept) is not None
    found, singles = swept(state, columns, keep=kept), one_by_one(state, columns)
    for name in kept:
        assert_same(found.values[name], [single[name] for single in singles], (seed, name))
    assert found.passed.tolist() == [*map(passes, singles)], seed

    envelope = Envelope(state, Loads(list("12345678"), columns))
    assert_same(envelope.ratios["c"], found.ratios["c"], seed)
    assert envelope.passed.tolist() == found.passed.tolist(), seed
    for row, single in enumerate(singles):
        assert envelope.premises(row) == verdict_of(single).premises, seed
        flagged = {key for key, rows in envelope.flagged.items() if rows[row]}
        assert {name for flag, name in flagged if flag == "outside"} == {*single.outside}, seed
        yield from features(single)


def test_sweeps_and_load_tables_agree_with_single_cases():
    met = Counter(feature for seed in range(100) for feature in compare_with_single_cases(seed))
    for feature in (
        *("pass", "fail", "holds", "broken", "waived", "cycled"),
        *("input outside", "formula outside", "requirement outside", "pass with a skipped step"),
        *(f"{kind} without value" for kind in ("formula", "iteration", "root")),
    ):
        assert met[feature] >= 2, feature


def test_a_sweep_under_load_cases_gives_the_worst_of_them(monkeypatch):
    monkeypatch.setattr("calclib.core.evaluation.envelope.CHUNK", 6)
    for seed in range(200, 220):
        made = RandomCalculation(seed)
        state, designs = evaluate(made.trace), made.columns("bn", 3)
        loads = Loads(["1", "2", "3"], {"a": np.array([0.25, 1, 3])})
        found = swept(state, designs, loads)
        for index, design in enumerate(one_by_one(state, designs)):
            singles = one_by_one(design, loads.columns)
            assert_same(found.ratios["c"][index], np.max([s["c"] for s in singles]), seed)
            assert found.passed[index] == all(map(passes, singles)), seed


@pytest.mark.parametrize("op", COMPARISONS)
def test_sides_that_differ_by_rounding_alone_are_equal_in_a_sweep(op):
    limit = Node(op, from_data("a"), constant(0.3))
    trace = Trace(steps={"a": InputStep("a", constant(1), terms=Terms((limit,)))})
    found = swept(evaluate(trace), {"a": np.array([0.299, 0.7 - 0.4, 0.3, 0.1 + 0.2, 0.301])})
    assert found.passed.tolist() == ["<" in op, *["=" in op] * 3, ">" in op]


ROOT = ["sqrt", "a"]


@pytest.mark.parametrize(
    ("kind", "expr", "options", "passed"),
    [
        ("formula", 1, {"when": [">", ROOT, 1]}, [False, True, True]),
        ("formula", ROOT, {"when": [">", "a", 1]}, [True, True, True]),
        ("formula", ["cases", [">", "a", 1], "root", 1], {}, [True, True, True]),
        ("premise", [">", "a", 5], {"tested_if": "a"}, [False, True, False]),
    ],
)
def test_what_has_no_value_or_no_test_in_a_sweep(kind, expr, options, passed):
    made = Calculation()
    made.add("a", "input", 4)
    made.add("root", "formula", ROOT, when=[">", "a", 0])
    made.add("x", kind, expr, **options)
    made.add("c", "check", 0.5)
    assert swept(evaluate(made.trace), {"a": np.array([-1, 0, 4])}).passed.tolist() == passed


def test_a_step_without_value_fails_a_sweep_though_nothing_needs_it():
    calc = sheet(a=4)
    calc.check("c", cases((calc.a > 1, calc.step("x", sqrt(calc.a)) / 4), otherwise=0.5))
    calc.require((calc.step("y", 1 / calc.a) > 0) | (calc.a < 1), "One side decides")
    assert sweep(calc, {"a": [-1, 0, 1, 4]}).passed.tolist() == [False, False, True, True]


def test_an_infinite_input_gives_no_ratio():
    calc = sheet(a=4)
    calc.check("c", 1 / calc.a)
    found = sweep(calc, {"a": [np.inf, 2]})
    assert found.passed.tolist() == [False, True]
    assert found.ratios["c"] == pytest.approx([np.nan, 0.5], nan_ok=True)


def test_a_case_that_never_settles_does_not_hold_up_the_others():
    squares, sizes = np.array([-1.0, *range(1, 100)]), []

    def heron(trial, square):
        sizes.append(square.size)
        return (trial + square / trial) / 2

    roots = iterate_each(heron, np.float64(3), squares, lowest_of_cycle=False)
    assert roots == pytest.approx([np.nan, *np.sqrt(squares[1:])], rel=1e-7, nan_ok=True)
    assert set(sizes[10:]) == {1}


@pytest.mark.parametrize("use", ["premise", "divisor"])
def test_rounding_noise_earns_no_pass_in_a_load_table(use):
    calc = sheet(a=0.5, b=0.2)
    gap = calc.step("gap", calc.a + calc.b - 0.3)  # exactly 0 for a = 0.1, but 6e-17 in doubles
    if use == "premise":
        calc.premise("open", gap > 0)
    calc.check("u", calc.a if use == "premise" else 1e-20 / gap)
    result = Result(calc.trace, loads=Loads(["wide", "shut"], {"a": np.array([0.5, 0.1])}))
    assert result.envelope.statuses == ["pass", "fail"]
    data = json.loads(result.json)
    assert stored_from(Path(), result.json).result.verdict.status == data["status"] == "fail"
    # An earlier release's file is read as it was evaluated.
    del data["loads"]["noiseless"], data["trace"]["arithmetic"]
    assert stored_from(Path(), json.dumps(data).encode()).result.verdict.status == "pass"
