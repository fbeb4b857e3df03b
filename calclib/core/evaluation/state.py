"""The values of a trace for one set of inputs, or for arrays of them."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, assert_never

import numpy as np

from calclib.core.errors import CalcError
from calclib.core.evaluation.cancellation import CancelledSums
from calclib.core.evaluation.passing import range_of
from calclib.core.evaluation.solvers import Iteration, bisect, iterate
from calclib.core.expression.arithmetic import HOW, How, TraceValues, compute
from calclib.core.expression.rounding import anywhere
from calclib.core.expression.row_operations import by_row, greatest_row, is_by_row, over_rows
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    CheckStep,
    ChoiceStep,
    ColumnStep,
    ExternalStep,
    FormulaStep,
    InputStep,
    IterationStep,
    LookupStep,
    MatrixStep,
    NoticeStep,
    PremiseStep,
    ResidualStep,
    RootStep,
    RowsStep,
    Step,
    TableStep,
    WarningStep,
)
from calclib.core.trace.row_tables import for_whole_table, looked_up_by_row, severity

NAN = np.float64(np.nan)


@dataclass
class State:
    """The masks hold only the steps for which they are true somewhere."""

    trace: Trace
    given: Mapping[str, Any] = field(default_factory=dict)
    """Inputs that differ from the trace's own, in base units."""
    values: dict[str, Any] = field(default_factory=dict)
    skipped: dict[str, Any] = field(default_factory=dict)
    """The step's `when` does not hold."""
    outside: dict[str, Any] = field(default_factory=dict)
    """The step itself is outside its range, or has no value."""
    unsound: dict[str, Any] = field(default_factory=dict)
    """The step is outside, or rests on one that is."""
    iterations: dict[str, Iteration] = field(default_factory=dict)
    worst_rows: dict[str, Any] = field(default_factory=dict)
    """For each check on the rows of a table, the index of the row that governs it."""

    def __post_init__(self) -> None:
        if not isinstance(self.values, TraceValues):
            sums = None if self.trace.is_earlier else CancelledSums(self.trace)
            self.values = TraceValues(self.values, How(self.trace.is_earlier, sums))

    def __getitem__(self, name: str) -> float:
        if is_by_row(self.values[name]):
            raise CalcError(
                f"{name} has a value for each row, but one value is needed here; make a step with "
                "total(), maximum() or governing()"
            )
        return float(self.values[name])

    def update(self, names: Iterable[str]) -> "State":
        block: tuple[str, ...] = ()
        for name in names:
            step = self.trace.steps[name]
            if step.expr is not None or step.has_number:
                self._settle(step)
            block = (name, *step.body) if step.body else block
            # A root rests on its whole equation.
            unsound = self.unsound.keys() & block if block[-1:] == (name,) else ()
            if unsound:
                mask = reduce(np.logical_or, (self.unsound[member] for member in unsound))
                self.unsound |= dict.fromkeys(block, mask)
        return self

    def varied(self, given: Mapping[str, Any], affected: Iterable[str] | None = None) -> "State":
        """Return a state with these inputs changed. Unaffected steps are not evaluated again."""
        changes = {name: np.asarray(value, dtype=float)[()] for name, value in given.items()}
        kept = (self.skipped, self.outside, self.unsound, self.iterations)
        state = State(self.trace, {**self.given, **changes}, self.values.copy(), *map(dict, kept))
        state.worst_rows = dict(self.worst_rows)
        return state.update(affected or self.trace.affected_by(changes))

    def pass_values(self, solver: Step, trial: Any) -> Mapping[str, Any]:
        """Return the values in a solver's body for one trial."""
        # Near a root the sides cancel in every pass, and only their sign matters.
        how = How(self.values[HOW].is_earlier)
        values = ChainMap({solver.name: trial, HOW: how}, self.values)
        for name in solver.body:
            step = self.trace.steps[name]
            if step.expr is None:
                continue
            values[name] = compute(step.expr, values)
            if step.when is not None:
                values[name] = np.where(compute(step.when, values) == 1, values[name], NAN)[()]
        return values

    def _settle(self, step: Step) -> None:
        if step.rows and not step.is_row_wise:
            if isinstance(step, CheckStep):
                ranks = compute(severity(step, self.trace.steps), self.values)
                self.worst_rows[step.name] = over_rows(np.max, greatest_row(ranks))
            step = for_whole_table(step, self.trace.steps)
        value = self.values[step.name] = self._value(step)
        inherited: Any = np.False_
        for name in self.trace.needs(step) if self.unsound else ():
            inherited = inherited | self.unsound.get(name, False)
        if isinstance(step, WarningStep) and not self.trace.is_earlier:
            self.values[step.name] = self._raised(step, value, inherited)
        # Only the first cause is blamed.
        outside = np.isinf(value) | (np.isnan(value) & ~inherited) if step.has_number else np.False_
        for condition in range_of(step):
            holds = compute(condition, self.values)
            outside = outside | (holds == 0) | (np.isnan(holds) & ~inherited)
        skipped: Any = np.False_
        if step.when is not None:
            applies = compute(step.when, self.values)
            skipped = applies == 0
            self.values[step.name] = np.where(applies == 1, value, NAN)[()]
            outside = (outside | (np.isnan(applies) & ~inherited)) & ~skipped
            inherited = inherited & ~skipped
        outside = over_rows(np.any, outside)
        masks = (skipped, outside, outside | inherited if anywhere(inherited) else outside)
        for found, mask in zip((self.skipped, self.outside, self.unsound), masks, strict=True):
            if anywhere(mask):
                found[step.name] = mask
            else:
                found.pop(step.name, None)

    def _raised(self, warning: WarningStep, holds: Any, inherited: Any) -> Any:
        """A warning that cannot be ruled out is given, unless it is of a step with no value."""
        is_moot = reduce(
            np.logical_or, (self.skipped.get(n, False) for n in warning.uses), inherited
        )
        return np.where(np.isnan(holds) & ~is_moot, 1.0, holds)[()]

    def _value(self, step: Step) -> Any:
        if step.name in self.given:
            return self.given[step.name]
        match step:
            case RootStep() | IterationStep():
                return self._solve(step) if step.expr is None else compute(step.expr, self.values)
            case RowsStep():
                return by_row(np.arange(step.count) + 1)
            case ColumnStep():
                return by_row(step.values)
            case LookupStep(expr=None):
                return looked_up_by_row(step, self.trace.steps)
            case ExternalStep():
                return self._external(step)
            case (
                InputStep()
                | LookupStep()
                | FormulaStep()
                | ResidualStep()
                | CheckStep()
                | PremiseStep()
                | NoticeStep()
            ):
                assert step.expr is not None
                return compute(step.expr, self.values)
            case ChoiceStep() | MatrixStep() | TableStep():
                raise AssertionError(f"{step.name} has no value")
            case _:
                assert_never(step)

    def _external(self, step: ExternalStep) -> Any:
        """The model is not here to be run again, so its result holds for its own inputs only."""
        value = compute(step.expr, self.values)
        for name, used in step.run_at.items():
            value = np.where(abs(self.values[name] - used) <= 1e-12 * abs(used), value, NAN)[()]
        return value

    def _solve(self, step: RootStep | IterationStep) -> Any:
        residual = self.trace.steps[step.body[-1]].expr
        assert residual is not None
        left, right = residual.args

        def sides(trial: Any) -> tuple[Any, Any]:
            values = self.pass_values(step, trial)
            return compute(left, values), compute(right, values)

        bounds = {name: compute(node, self.values) for name, node in step.arguments.items()}
        if isinstance(step, RootStep):
            return bisect(sides, bounds["low"], bounds["high"], is_only=step.is_only)
        lowest = step.lowest_of_cycle
        found = iterate(lambda trial: sides(trial)[0], bounds["start"], lowest_of_cycle=lowest)
        self.iterations[step.name] = found
        if not np.isnan(found.value).any():
            return found.value
        # Where the first pass is already out of range, it is kept, so that the report shows why.
        first = self.pass_values(step, bounds["start"])
        limits = (node for name in step.body for node in self.trace.steps[name].terms.valid)
        fails = (over_rows(np.any, compute(node, first) == 0) for node in limits)
        broken = reduce(np.logical_or, fails, np.False_)
        return np.where(np.isnan(found.value) & broken, bounds["start"], found.value)[()]


def evaluate(trace: Trace) -> State:
    return State(trace).update(trace.steps)
