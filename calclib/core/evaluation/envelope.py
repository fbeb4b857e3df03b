"""A trace evaluated for every row of a load table."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calclib.core.evaluation.passing import LIMIT, passes, status
from calclib.core.evaluation.premises import (
    BROKEN,
    HOLDS,
    UNTESTED,
    WAIVED,
    disproved,
    excess,
    if_disproved,
    untested,
)
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import (
    Outcome,
    Verdict,
    disqualified,
    row_name,
    standing_of_checks,
)
from calclib.core.expression.earlier_arithmetic import as_single_cases
from calclib.core.expression.row_operations import over_rows
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    CheckStep,
    ChoiceStep,
    InputStep,
    PremiseStep,
    TableStep,
    WarningStep,
)
from calclib.core.trace.row_tables import gives_text, most_rows

Column = NDArray[np.float64]
# Small enough for a step's operands to stay in the processor's cache.
CHUNK = 16_384


@dataclass(frozen=True)
class Loads:
    names: list[str]
    columns: dict[str, Column]
    """By input, in base units."""
    is_noiseless: bool = True
    """False only for an older result, whose rows were evaluated with their rounding noise."""

    def row(self, index: int) -> dict[str, float]:
        return {name: float(column[index]) for name, column in self.columns.items()}


def from_frame(trace: Trace) -> list[str]:
    """Return the forces that are worked out from a frame's exported rows."""
    return [name for table in trace.every(TableStep) for name in table.gives]


def frame_steps(trace: Trace) -> list[str]:
    """Return those rows, and all the steps up to the forces, which follow the other inputs."""
    names, forces = list(trace.steps), from_frame(trace)
    steps = list(trace.steps.values())[: max(map(names.index, forces), default=-1) + 1]
    return [s.name for s in steps if s.view or not isinstance(s, InputStep | ChoiceStep)]


def chunk_for(state: State) -> int:
    """Return how many cases to take at once. Each has a value for every row of a table."""
    return max(1, min(CHUNK, 8 * CHUNK // most_rows(state.trace)))


def in_chunks(state: State, columns: Mapping[str, Any]) -> Iterator[tuple[slice, State]]:
    """Yield the trace on arrays, some rows at a time, so that memory does not grow with it."""
    count, chunk = len(next(iter(columns.values()))), chunk_for(state)
    for start in range(0, count, chunk):
        rows = slice(start, min(start + chunk, count))
        yield rows, state.varied({name: column[rows] for name, column in columns.items()})


def _flags(state: State) -> dict[tuple[str, str], Any]:
    flags = {("outside", name): mask for name, mask in state.outside.items()}
    for warning in state.trace.every(WarningStep):
        if warning.expr is not None:
            flags["raised", warning.name] = state.values[warning.name] == 1
    flags |= {("cycled", name): found.cycled for name, found in state.iterations.items()}
    for premise in state.trace.every(PremiseStep):
        flags[if_disproved(premise), premise.name] = disproved(state, premise)
        flags[UNTESTED, premise.name] = untested(state, premise)
    return flags


def _rank(state: State, premise: PremiseStep) -> Any:
    """Rank the cases: those that disprove a premise, then the untested, then those that hold."""
    far = over_rows(np.max, excess(premise.expr, state.values))
    otherwise = np.where(untested(state, premise), 1e-301, np.minimum(far, 0))
    return np.where(disproved(state, premise), np.maximum(far, 1e-300), otherwise)


@dataclass
class Envelope:
    state: State
    loads: Loads
    ratios: dict[str, Column] = field(default_factory=dict)
    results: dict[str, Column] = field(default_factory=dict)
    """The forces from a frame, and the main results that the loads affect."""
    unsound: dict[str, NDArray[np.bool_]] = field(default_factory=dict)
    flagged: dict[tuple[str, str], NDArray[np.bool_]] = field(default_factory=dict)
    """The rows in which a step is outside, broken, waived, untested, raised or cycled."""

    def __post_init__(self) -> None:
        with as_single_cases() if self.loads.is_noiseless else nullcontext():
            self._evaluate()

    def _evaluate(self) -> None:
        count, trace = len(self.loads.names), self.state.trace
        self._in_order = trace.affected_by(self.loads.columns)
        self.varying = set(self._in_order)
        self.passed = np.empty(count, dtype=bool)
        for check in trace.every(CheckStep):
            self.ratios[check.name] = np.empty(count)
            self.unsound[check.name] = np.empty(count, dtype=bool)
        self.results = {
            name: np.empty(count)
            for name in (*from_frame(trace), *trace.results)
            if name in self.varying and not gives_text(trace.steps[name])
        }
        self.worst_rows = {name: np.empty(count, int) for name in self.state.worst_rows}
        excesses = {premise.name: np.empty(count) for premise in trace.every(PremiseStep)}
        for rows, state in in_chunks(self.state, self.loads.columns):
            ratios = [state.values[name] for name in self.ratios]
            self.passed[rows] = passes(~disqualified(state), ratios)
            for name, values in (*self.results.items(), *self.ratios.items()):
                values[rows] = state.values[name]
            for name, unsound in self.unsound.items():
                unsound[rows] = state.unsound.get(name, False)
            for name, worst in self.worst_rows.items():
                worst[rows] = state.worst_rows[name]
            for premise in trace.every(PremiseStep):
                excesses[premise.name][rows] = _rank(state, premise)
            for key, mask in _flags(state).items():
                if mask.any():
                    self.flagged.setdefault(key, np.zeros(count, bool))[rows] = mask
        self.worst = {name: int(np.argmax(self.severity(name))) for name in self.ratios}
        self.worst_for_premise = {name: int(np.argmax(far)) for name, far in excesses.items()}

    def premises(self, row: int | None = None) -> dict[str, str]:
        """Return the status of each, in one row or over all."""
        found = dict.fromkeys(self.worst_for_premise, HOLDS)
        for (flag, name), mask in self.flagged.items():
            counts = flag in (BROKEN, WAIVED) or (flag == UNTESTED and found[name] == HOLDS)
            if counts and (row is None or mask[row]):
                found[name] = flag
        return found

    @property
    def forces(self) -> Loads:
        """The load cases as a reader knows them: a frame's forces, in place of its rows."""
        trace = self.state.trace
        columns = {name: self.results[name] for name in from_frame(trace)}
        columns |= {n: c for n, c in self.loads.columns.items() if not trace.steps[n].view}
        return Loads(self.loads.names, columns) if from_frame(trace) else self.loads

    def on_waiver(self, row: int) -> bool:
        return bool(self.ratios and self.passed[row]) and WAIVED in self.premises(row).values()

    def severity(self, check: str) -> Column:
        """Return ratios to rank by: one with no value is the worst, then those out of range."""
        ratios = np.nan_to_num(self.ratios[check], nan=np.inf)
        return np.where(self.unsound[check], np.maximum(ratios, np.nextafter(LIMIT, 2)), ratios)

    def outcome(self, check: str, row: int) -> Outcome:
        """Return a check's outcome in one row, by its ratio and range alone."""
        worst_row = self.worst_rows[check][row] if check in self.worst_rows else None
        return Outcome(
            check,
            float(self.ratios[check][row]),
            in_range=not self.unsound[check][row],
            case=self.loads.names[row],
            row=row_name(self.state.trace, check, worst_row),
        )

    @property
    def verdict(self) -> Verdict:
        """A check keeps its worst ratio, even if it is another row that breaks a premise."""
        premises = self.premises()
        checks = [
            replace(self.outcome(name, self.worst[name]), premises=standing)
            for name, standing in standing_of_checks(self.state.trace, premises).items()
        ]
        return Verdict(checks, not any(flag == "outside" for flag, _ in self.flagged), premises)

    @property
    def governing_row(self) -> int:
        """The row that fails worst; if none fails, the one that governs the most checks."""
        affected = [self.outcome(n, row) for n, row in self.worst.items() if n in self.varying]
        affected.sort(key=lambda check: check.severity, reverse=True)
        broken = [n for flag, n in self.flagged if flag == BROKEN and n in self.varying]
        if broken and all(check.passed for check in affected):
            return self.worst_for_premise[broken[0]]
        if not affected:
            return int(np.argmin(self.passed))
        rows = [self.worst[check.name] for check in affected]
        return max(rows, key=rows.count) if affected[0].passed else rows[0]

    @property
    def statuses(self) -> list[str]:
        return [status(passed, has_checks=bool(self.ratios)) for passed in self.passed.tolist()]

    def state_of(self, row: int) -> State:
        return self.state.varied(self.loads.row(row), self._in_order)
