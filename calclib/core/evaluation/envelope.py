"""A trace evaluated for every row of a load table."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
    LIMIT,
    Outcome,
    Verdict,
    disqualified,
    row_name,
    standing_of_checks,
)
from calclib.core.expression.rounding import as_single_cases
from calclib.core.expression.row_operations import over_rows
from calclib.core.trace.graph import Trace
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
    """The forces that are worked out from a frame's exported rows."""
    return [name for table in trace.of_kind("table") for name in table.detail.get("gives", ())]


def frame_steps(trace: Trace) -> list[str]:
    """Those rows, and all the steps from them to the forces."""
    tables = [table.name for table in trace.of_kind("table") if "gives" in table.detail]
    behind = map(trace.steps.__getitem__, trace.behind([*tables, *from_frame(trace)]))
    return [step.name for step in behind if step.view or step.kind != "input"]


def chunk_for(state: State) -> int:
    """How many cases to take at once. Each has a value for every row of a table."""
    return max(1, min(CHUNK, 8 * CHUNK // most_rows(state.trace)))


def in_chunks(state: State, columns: Mapping[str, Any]) -> Iterator[tuple[slice, State]]:
    """The trace on arrays, some rows at a time, so that memory does not grow with the steps."""
    count = len(next(iter(columns.values())))
    for start in range(0, count, chunk := chunk_for(state)):
        rows = slice(start, min(start + chunk, count))
        yield rows, state.varied({name: column[rows] for name, column in columns.items()})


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
        self.passed = np.ones(count, dtype=bool)
        for check in trace.of_kind("check"):
            self.ratios[check.name], self.unsound[check.name] = (
                np.empty(count),
                np.zeros(count, bool),
            )
        self.results = {
            name: np.empty(count)
            for name in (*from_frame(trace), *trace.results)
            if name in self.varying and not gives_text(trace.steps[name])
        }
        self.worst_rows = {name: np.empty(count, int) for name in self.state.worst_rows}
        conditional = [step.name for step in trace.of_kind("warning") if step.expr is not None]
        premises = trace.of_kind("premise")
        excesses = {premise.name: np.empty(count) for premise in premises}
        for rows, state in in_chunks(self.state, self.loads.columns):
            self.passed[rows] &= ~disqualified(state)
            for name, values in self.results.items():
                values[rows] = state.values[name]
            for name, worst in self.worst_rows.items():
                worst[rows] = state.worst_rows[name]
            for name, ratios in self.ratios.items():
                ratios[rows], self.unsound[name][rows] = (
                    state.values[name],
                    state.unsound.get(name, False),
                )
                self.passed[rows] &= ratios[rows] <= LIMIT
            flags = {("outside", name): mask for name, mask in state.outside.items()}
            flags |= {("raised", name): state.values[name] == 1 for name in conditional}
            flags |= {("cycled", name): found.cycled for name, found in state.iterations.items()}
            for premise in premises:
                assert premise.expr is not None
                flags[if_disproved(premise), premise.name] = mask = disproved(state, premise)
                far = over_rows(np.max, excess(premise.expr, state.values))
                flags[UNTESTED, premise.name] = unknown = untested(state, premise)
                excesses[premise.name][rows] = np.where(
                    mask, np.maximum(far, 1e-300), np.where(unknown, 1e-301, np.minimum(far, 0))
                )
            for key, mask in flags.items():
                if mask.any():
                    self.flagged.setdefault(key, np.zeros(count, bool))[rows] = mask
        self.worst = {name: self._worst_row(name) for name in self.ratios}
        self.worst_for_premise = {name: int(np.argmax(far)) for name, far in excesses.items()}

    def premises(self, row: int | None = None) -> dict[str, str]:
        """The status of each, in one row or over all."""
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
        """A ratio for ranking: one with no value is the worst, then those that are out of range."""
        ratios = np.nan_to_num(self.ratios[check], nan=np.inf)
        return np.where(self.unsound[check], np.maximum(ratios, np.nextafter(LIMIT, 2)), ratios)

    def _worst_row(self, check: str) -> int:
        return int(np.argmax(self.severity(check)))

    def outcome(self, check: str, row: int) -> Outcome:
        """By its ratio and range alone."""
        return Outcome(
            check,
            float(self.ratios[check][row]),
            not self.unsound[check][row],
            self.loads.names[row],
            row=row_name(
                self.state.trace,
                check,
                self.worst_rows[check][row] if check in self.worst_rows else None,
            ),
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
        sound = "pass" if self.ratios else "no-checks"
        return [sound if passed else "fail" for passed in self.passed.tolist()]

    def state_of(self, row: int) -> State:
        return self.state.varied(self.loads.row(row), self._in_order)
