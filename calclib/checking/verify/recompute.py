"""A trace worked out again in mpmath, with solvers and range rules of its own."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from calclib.checking.verify.recompute_rows import OverRows, given_by_row
from calclib.core.evaluation.solvers import MAX_PASSES, TOLERANCE
from calclib.core.expression.node import Node, substitute, walk
from calclib.core.expression.precise import TIE, NoValueError, is_over_rows, mp, precisely, written
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import row_count, table_of, table_under

BISECTIONS = 100


def effort(trace: Trace, *, by_row: bool = True) -> int:
    """About how many operations one evaluation takes; or would, if each table had one row."""
    repeated = {name for step in trace.steps.values() for name in step.body}
    return sum(
        sum(
            1
            for node in (step.expr, step.when, *step.terms.valid)
            if node is not None
            for _ in walk(node)
        )
        * (BISECTIONS if step.name in repeated else 1)
        * (_rows_of(step, trace) if by_row else 1)
        for step in trace.steps.values()
    )


def _rows_of(step: Step, trace: Trace) -> int:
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
    """Of each check on a table, by row."""
    _row: int = 0
    _operations: dict[Node, OverRows] = field(default_factory=dict)

    def _leaf(self, leaf: Node) -> Any:
        if leaf.op == "number":
            return written(leaf)
        value = self._over_rows(leaf).value if leaf.args else self.values[leaf.name]
        if (value := value[self._row] if isinstance(value, list) else value) is None:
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

    def _each(self, condition: Node | None) -> list[Any]:
        """Its truth in each row, if it has rows."""
        table = "" if condition is None else table_of(condition, self.trace.steps)
        return self._by_row(condition, table) if condition and table else [self.of(condition)]

    def holds(self, condition: Node | None) -> bool:
        return all(self._each(condition))

    def _worked(self, step: Step) -> Any:
        if step.expr is None:
            return given_by_row(step, self.trace.steps) if step.is_row_wise else None
        return self._by_row(step.expr, step.rows) if step.rows else self.of(step.expr)

    def _worst(self, check: Step) -> Any:
        """The greatest ratio; but a row that is out of range is worse than any that passes."""
        ratios = self.ratios[check.name] = self._worked(check)
        own = {check.name: check.expr} if check.expr else {}
        limits = [substitute(limit, own) for limit in check.terms.valid]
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
            return None if node is None else precisely(node, self._leaf)
        except NoValueError:
            return None

    def rounding(self, step: Step, row: int = 0) -> Any:
        """How far doubles could move the step's result: its response to a nudge of each operand."""
        self._row = row
        total, exact = mp.zero, self.of(step.expr)
        if step.expr is None or exact is None:
            return total

        def size(leaf: Node) -> Any:
            return self._over_rows(leaf).size if is_over_rows(leaf) else self._leaf(leaf)

        def moved(nudged: int) -> Any:
            places = count()
            assert step.expr is not None
            return precisely(
                step.expr,
                lambda leaf: self._leaf(leaf) + size(leaf) * TIE / 20 * (next(places) == nudged),
            )

        for nudged in range(min(200, sum(not node.args for node in walk(step.expr)))):
            with suppress(NoValueError):
                total += abs(moved(nudged) - exact)
        return 1000 * total

    def run(self, adopt: Callable[[Step, Any], Any] = lambda step, value: value) -> "Recalculation":
        """`adopt` sees each result, and returns the value that later steps are to use."""
        for step in self.trace.steps.values():
            if step.kind == "requirement" and not self.holds(step.expr):
                self.outside.add(step.name)
            if step.kind == "premise" and not all(map(self.holds, step.terms.valid)):
                self.outside.add(step.name)
            if not step.has_number:
                continue
            applies = step.when is None or self.of(step.when)
            if applies is False:
                self.skipped.add(step.name)
            self._set(step.name, value := adopt(step, self._value(step) if applies else None))
            missing = any(v is None for v in (value if isinstance(value, list) else [value]))
            if applies is not False and (missing or not all(map(self.holds, step.terms.valid))):
                self.outside.add(step.name)
        return self

    def _value(self, step: Step) -> Any:
        if step.name in self.given:
            return mp.mpf(self.given[step.name])
        if step.kind == "external":
            pairs = zip(step.detail["uses"], step.detail["at"], strict=True)
            if any(
                self.values[name] is None or abs(self.values[name] - at) > 1e-12 * abs(at)
                for name, at in pairs
            ):
                return None
        if not step.body:
            return self._worst(step) if step.kind == "check" and step.rows else self._worked(step)
        try:
            return self._root(step) if step.kind == "root" else self._fixed_point(step)
        except NoValueError:
            return None

    def _sides(self, solver: Step, trial: Any) -> tuple[Any, Any]:
        self._set(solver.name, trial)
        for step in map(self.trace.steps.__getitem__, solver.body):
            applies = step.when is None or self.of(step.when)
            self._set(step.name, self._worked(step) if applies else None)
        residual = self.trace.steps[solver.body[-1]].expr
        assert residual is not None
        left, right = (precisely(side, self._leaf) for side in residual.args)
        return left, right

    def _root(self, step: Step) -> Any:
        def gap(x: Any) -> Any:
            left, right = self._sides(step, x)
            return 0 if abs(left - right) <= TIE * abs(right) else left - right

        low, high = (precisely(step.arguments[end], self._leaf) for end in ("low", "high"))
        ends = gap(low), gap(high)
        if ends[0] * ends[1] > 0:
            return None
        for _ in range(BISECTIONS if ends[0] else 0):
            middle = (low + high) / 2
            low, high = (middle, high) if gap(middle) * ends[0] > 0 else (low, middle)
        left, right = self._sides(step, low)
        return (
            low if abs(left - right) <= TOLERANCE * max(abs(right), min(map(abs, ends))) else None
        )

    def _fixed_point(self, step: Step) -> Any:
        trials = [precisely(step.arguments["start"], self._leaf)]
        try:
            while len(trials) <= MAX_PASSES:
                trials.append(outcome := self._sides(step, trials[-1])[0])
                if abs(outcome - trials[-2]) <= TOLERANCE * abs(outcome):
                    return trials[-2]
                repeated = [
                    i for i, t in enumerate(trials[:-2]) if abs(outcome - t) <= 1e-12 * abs(outcome)
                ]
                if repeated and step.detail.get("lowest_of_cycle"):
                    return trials[
                        min(range(repeated[-1], len(trials) - 1), key=lambda i: trials[i + 1])
                    ]
        except NoValueError:
            pass
        # A first pass that is out of range stands, so that the report can show why.
        self._sides(step, trials[0])
        limits = (node for name in step.body for node in self.trace.steps[name].terms.valid)
        return (
            trials[0]
            if any(truth is False for node in limits for truth in self._each(node))
            else None
        )

    def premise(self, step: Step) -> str:
        if "tested_if" in step.detail and self.values[step.detail["tested_if"]] == 0:
            return "untested"
        if step.detail.get("covered_by") or (self.holds(step.expr) and self._in_range(step.name)):
            return "holds"
        return "waived" if step.detail.get("waiver") else "broken"

    @property
    def _broken(self) -> list[Step]:
        return [step for step in self.trace.of_kind("premise") if self.premise(step) == "broken"]

    def passes(self, check: str) -> bool:
        ratio = self.values[check]
        if ratio is None or not 0 <= ratio <= 1 + TIE:
            return False
        for premise in self._broken:
            named = premise.detail.get("of")
            if not named or not set(named).isdisjoint(self.trace.behind([check])):
                return False
        return self._in_range(check)

    def _in_range(self, name: str) -> bool:
        pending, seen = [name] * bool(self.outside), {name}
        while pending:
            step = self.trace.steps[pending.pop()]
            if step.name in self.outside:
                return False
            if step.name not in self.skipped:
                pending += {*step.uses, *step.body} - seen
                seen.update(step.uses, step.body)
        return True

    @property
    def status(self) -> str:
        checks = [step.name for step in self.trace.of_kind("check")]
        if self.outside or (checks and self._broken) or not all(map(self.passes, checks)):
            return "fail"
        return "pass" if checks else "no-checks"
