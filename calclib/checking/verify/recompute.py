"""A trace worked out again in mpmath, with solvers and range rules of its own."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, assert_never

from calclib.checking.verify.recompute_rows import OVER_ROWS, OverRows
from calclib.checking.verify.verdict import Findings
from calclib.core.evaluation import solvers
from calclib.core.evaluation.cancellation import Reworking
from calclib.core.expression.node import Node, substitute, walk
from calclib.core.expression.precise import (
    NOISE,
    OF_FIRST_VERSION,
    ORDINARY,
    QUADRATURE,
    NoValueError,
    Ties,
    UnknownOperationError,
    constant_value,
    is_over_rows,
    mp,
    precisely,
)
from calclib.core.trace import kinds
from calclib.core.trace.graph import Trace
from calclib.core.trace.row_tables import row_count, table_of, table_under, texts_of
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit

BISECTIONS = 100
TOLERANCE = 1e-10
SOLVER_TOLERANCE = 1e-7
_KNOWN = ORDINARY.union(QUADRATURE, OVER_ROWS)


def agree(stored: Any, value: Any, tolerance: float, slack: Any = 0) -> bool:
    if stored is None or value is None:
        return stored is None and value is None
    return bool(abs(value - stored) <= tolerance * abs(value) + slack)


def require_known_operations(trace: Trace) -> None:
    """Raise UnknownOperationError, even for an operation in a branch that is not taken."""
    nodes = (node for step in trace.steps.values() for node in step.nodes())
    if unknown := {part.op for node in nodes for part in walk(node)} - _KNOWN:
        raise UnknownOperationError(min(unknown))


def effort(trace: Trace, *, by_row: bool = True) -> int:
    """Estimate how many operations one evaluation takes; or would, if each table had one row."""
    repeated = {name for step in trace.steps.values() for name in step.body}
    total = 0
    for step in trace.steps.values():
        nodes = [node for node in (step.expr, step.when, *step.terms.valid) if node is not None]
        passes = BISECTIONS if step.name in repeated else 1
        rows = _rows_of(step, trace) if by_row else 1
        total += passes * rows * sum(1 for node in nodes for _ in walk(node))
    return total


def _rows_of(step: kinds.Step, trace: Trace) -> int:
    used = (trace.steps[name] for name in (step.name, *step.uses))
    return max((row_count(trace.steps[s.rows]) for s in used if s.is_row_wise), default=1)


@dataclass
class Recalculation:
    """A value is an mpmath number, or None where there is none; or a list of them, by row."""

    trace: Trace
    given: Mapping[str, float] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    skipped: set[str] = field(default_factory=set)
    outside: set[str] = field(default_factory=set)
    ratios: dict[str, list[Any]] = field(default_factory=dict)
    """The ratio in each row, for the checks on a table."""
    _row: int = 0
    _operations: dict[Node, OverRows] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._in_passes = OF_FIRST_VERSION if self.trace.is_earlier else Ties(right_angle=NOISE)
        self._present = Ties(right_angle=NOISE, rework=self._reworked)
        self._ties = OF_FIRST_VERSION if self.trace.is_earlier else self._present

    def _reworked(self, node: Node, total: Any, largest: Any) -> Any:
        def value_of(name: str) -> Any:
            value = self.values.get(name)
            return value[self._row] if isinstance(value, list) else value

        return Reworking(self.trace, value_of).total(node, total, largest)

    def run(
        self, adopt: Callable[[kinds.Step, Any], Any] = lambda step, value: value
    ) -> "Recalculation":
        """Work out every step. `adopt` sees each result, and returns the value for later steps."""
        for step in self.trace.steps.values():
            applies = self._applies(step)
            value = self._value(step) if applies else None
            if not step.has_number:
                continue
            if applies is False:
                self.skipped.add(step.name)
            value = adopt(step, value)
            self._set(step.name, value)
            cells = value if isinstance(value, list) else [value]
            is_missing = any(cell is None for cell in cells)
            if applies is not False and (is_missing or not all(map(self.holds, step.terms.valid))):
                self.outside.add(step.name)
        return self

    def _value(self, step: kinds.Step) -> Any:
        """Check a step as its kind requires, and return its number if it has one."""
        if step.name in self.given:
            return mp.mpf(self.given[step.name])
        match step:
            case kinds.InputStep() | kinds.FormulaStep() | kinds.ResidualStep():
                return self._evaluated(step)
            case kinds.CheckStep():
                return self._worst(step) if step.rows else self.of(step.expr)
            case kinds.LookupStep():
                return self._looked_up_by_row(step) if step.expr is None else self._evaluated(step)
            case kinds.ExternalStep():
                is_current = all(
                    agree(self.values[name], at, 1e-12) for name, at in step.run_at.items()
                )
                return self._evaluated(step) if is_current else None
            case kinds.RootStep() | kinds.IterationStep():
                return self._solved(step)
            case kinds.RowsStep():
                return [mp.mpf(row + 1) for row in range(step.count)]
            case kinds.ColumnStep():
                return [mp.mpf(number) for number in step.values]
            case kinds.RequirementStep():
                if not self.holds(step.expr):
                    self.outside.add(step.name)
            case kinds.PremiseStep():
                if not all(map(self.holds, step.terms.valid)):
                    self.outside.add(step.name)
            case kinds.ChoiceStep() | kinds.MatrixStep() | kinds.TableStep() | kinds.NoticeStep():
                pass  # words, or a view of other steps
            case _:
                assert_never(step)
        return None

    def _solved(self, step: kinds.RootStep | kinds.IterationStep) -> Any:
        bounds = {name: self.of(node) for name, node in step.arguments.items()}
        outer, self._ties = self._ties, self._in_passes
        try:
            if None in bounds.values():
                return None
            if isinstance(step, kinds.RootStep):
                return self._root(step, bounds["low"], bounds["high"])
            return self._fixed_point(step, bounds["start"])
        except NoValueError:
            return None
        finally:
            self._ties = outer

    def _applies(self, step: kinds.Step) -> Any:
        return step.when is None or not step.has_number or self.of(step.when)

    def findings(self) -> Findings:
        """Return what a verdict rests on, after `run`."""
        out_of_range, count_before = set(self.outside), 0
        while len(out_of_range) > count_before:  # again, since a solver comes before its body
            count_before = len(out_of_range)
            for name, step in self.trace.steps.items():
                if name not in self.skipped and out_of_range.intersection(step.uses + step.body):
                    out_of_range.add(name)
        return Findings(
            {check.name: self.values[check.name] for check in self.trace.every(kinds.CheckStep)},
            out_of_range,
            {
                step.name: self._status(step, out_of_range)
                for step in self.trace.every(kinds.PremiseStep)
            },
        )

    def _status(self, premise: kinds.PremiseStep, out_of_range: set[str]) -> str:
        if premise.tested_if and self.values[premise.tested_if] == 0:
            return "untested"
        if premise.covered_by or (self.holds(premise.expr) and premise.name not in out_of_range):
            return "holds"
        return "waived" if premise.waiver else "broken"

    def _leaf(self, leaf: Node) -> Any:
        if leaf.op == "number":
            return constant_value(leaf)
        value = self._over_rows(leaf).value if leaf.args else self.values[leaf.name]
        if isinstance(value, list):
            value = value[self._row]
        if value is None:
            raise NoValueError
        return value

    def _set(self, name: str, value: Any) -> None:
        self.values[name] = value
        self._operations.clear()

    def _over_rows(self, operation: Node) -> OverRows:
        if operation not in self._operations:
            table = table_under(operation, self.trace.steps)
            operands = (self._by_row(arg, table) for arg in operation.args)
            self._operations[operation] = OverRows(operation.op, *operands)
        return self._operations[operation]

    def _by_row(self, node: Node, table: str) -> list[Any]:
        outer, found = self._row, []
        for row in range(row_count(self.trace.steps[table])):
            self._row = row
            found.append(self.of(node))
        self._row = outer
        return found

    def _each(self, condition: Node) -> list[Any]:
        """Return a condition's truth in each row, or its one truth if it has no rows."""
        table = table_of(condition, self.trace.steps)
        return self._by_row(condition, table) if table else [self.of(condition)]

    def holds(self, condition: Node) -> bool:
        return all(self._each(condition))

    def _evaluated(self, step: kinds.Step) -> Any:
        if step.expr is not None and step.rows:
            return self._by_row(step.expr, step.rows)
        return self.of(step.expr)

    def _looked_up_by_row(self, step: kinds.LookupStep) -> list[Any]:
        unit = parse_unit(step.unit)
        table = {word: mp.mpf(read_quantity(cell, unit)) for word, cell in step.table.items()}
        return [table.get(word) for word in texts_of(self.trace.steps[step.key])]

    def _worst(self, check: kinds.CheckStep) -> Any:
        """Return the greatest ratio. A row that is out of range is worse than any that passes."""
        ratios = self.ratios[check.name] = self._evaluated(check)
        limits = [substitute(limit, {check.name: check.expr}) for limit in check.terms.valid]
        by_row = [self._each(c) for c in limits if table_of(c, self.trace.steps) == check.rows]
        if any(cell is None for column in (ratios, *by_row) for cell in column):
            return None
        if all(map(all, by_row)):
            return max(ratios)
        self.outside.add(check.name)
        ranks = [
            ratio if all(holds) else max(ratio, mp.mpf("1.000001"))
            for ratio, *holds in zip(ratios, *by_row, strict=True)
        ]
        return OverRows("row_at", ratios, ranks).value

    def of(self, node: Node | None) -> Any:
        try:
            return None if node is None else precisely(node, self._leaf, self._ties)
        except NoValueError:
            return None

    def from_inputs(self, step: kinds.Step, row: int = 0) -> Any:
        """Return a step's value with each sum that cancels worked again, whatever made the file."""
        self._row, outer, self._ties = row, self._ties, self._present
        value, self._ties = self.of(step.expr), outer
        return value

    def rounding(self, step: kinds.Step, row: int = 0) -> Any:
        """Return how far doubles could move a result, by nudging each operand in turn."""
        self._row, expr = row, step.expr
        total, exact = mp.zero, self.of(expr)
        if expr is None or exact is None:
            return total

        def with_one_nudged(nudged: int) -> Any:
            places = count()

            def leaf_value(leaf: Node) -> Any:
                value = self._leaf(leaf)
                size = self._over_rows(leaf).size if is_over_rows(leaf) else value
                return value + size * NOISE / 20 if next(places) == nudged else value

            return precisely(expr, leaf_value, self._ties)

        for nudged in range(min(200, sum(not node.args for node in walk(expr)))):
            with suppress(NoValueError):
                total += abs(with_one_nudged(nudged) - exact)
        return 1000 * total

    def _sides(self, solver: kinds.Step, trial: Any) -> tuple[Any, Any]:
        self._set(solver.name, trial)
        for step in map(self.trace.steps.__getitem__, solver.body):
            self._set(step.name, self._evaluated(step) if self._applies(step) else None)
        residual = self.trace.steps[solver.body[-1]].expr
        assert residual is not None
        left, right = (precisely(side, self._leaf, self._ties) for side in residual.args)
        return left, right

    def _root(self, step: kinds.RootStep, low: Any, high: Any) -> Any:
        def gap(x: Any) -> Any:
            left, right = self._sides(step, x)
            return 0 if abs(left - right) <= NOISE * abs(right) else left - right

        def has_another(bound: Any) -> bool:
            signs = []
            for share in solvers.SHARES if abs(low - bound) > 1e-6 * abs(bound) else ():
                with suppress(NoValueError):
                    signs.append(mp.sign(gap(bound + share * (low - bound))))
            return {-1, 1} <= set(signs) or (any(signs) and not signs[0])

        bounds, ends = (low, high), (gap(low), gap(high))
        if ends[0] * ends[1] > 0:
            return None
        for _ in range(BISECTIONS if ends[0] else 0):
            middle = (low + high) / 2
            low, high = (middle, high) if gap(middle) * ends[0] > 0 else (low, middle)
        if step.is_only and any(map(has_another, bounds)):
            return None
        left, right = self._sides(step, low)
        scale = max(abs(right), min(map(abs, ends)))
        return low if abs(left - right) <= solvers.TOLERANCE * scale else None

    def _fixed_point(self, step: kinds.IterationStep, start: Any) -> Any:
        trials = [start]
        with suppress(NoValueError):
            while len(trials) <= solvers.MAX_PASSES:
                outcome, _ = self._sides(step, trials[-1])
                if agree(trials[-1], outcome, solvers.TOLERANCE):
                    return trials[-1]
                repeated = [
                    i for i, trial in enumerate(trials[:-1]) if agree(trial, outcome, 1e-12)
                ]
                trials.append(outcome)
                if repeated and step.lowest_of_cycle:
                    cycle = range(repeated[-1], len(trials) - 1)
                    return trials[min(cycle, key=lambda i: trials[i + 1])]
        # A first pass that is out of range stands, so that the report can show why.
        self._sides(step, trials[0])
        limits = (node for name in step.body for node in self.trace.steps[name].terms.valid)
        is_outside = any(truth is False for node in limits for truth in self._each(node))
        return trials[0] if is_outside else None
