"""A trace evaluated for arrays of inputs, under every load case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calclib.core.evaluation.call_list import CallList
from calclib.core.evaluation.compiled import compiled
from calclib.core.evaluation.envelope import Column, Loads, chunk_for
from calclib.core.evaluation.passing import passes
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import disqualified
from calclib.core.expression.rounding import finite_or_nan, noting_doubts
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import AssumptionStep, CheckStep, NoteStep, Step, WarningStep


@dataclass(frozen=True)
class Sweep:
    passed: NDArray[np.bool_]
    """No check fails, nothing is out of range and no premise is broken, in any load case."""
    ratios: dict[str, Column]
    """The worst over the load cases; NaN where a check has no value."""
    values: dict[str, Column]
    """The greatest over the load cases."""


def _over_cases(values: Any, reduce: Any) -> Any:
    return reduce(values, axis=0) if np.ndim(values) == 2 else values


def swept(
    state: State,
    columns: Mapping[str, Column],
    loads: Loads | None = None,
    keep: Sequence[str] = (),
) -> Sweep:
    columns = {name: np.asarray(column, dtype=float) for name, column in columns.items()}
    count = len(next(iter(columns.values())))
    # Remarks cannot change a verdict, so they are not evaluated.
    remarks = NoteStep | WarningStep | AssumptionStep
    steps: dict[str, Step] = {
        name: s for name, s in state.trace.steps.items() if not isinstance(s, remarks)
    }
    state = State(
        Trace(steps=steps), state.given, state.values, state.skipped, state.outside, state.unsound
    )
    forces = {
        name: column[:, None]
        for name, column in (loads.columns if loads else {}).items()
        if name not in columns
    }
    rows = len(loads.names) if loads and forces else 1
    checks = [step.name for step in state.trace.every(CheckStep)]
    found = {name: np.empty(count) for name in (*checks, *keep)}
    passed = np.ones(count, dtype=bool)
    affected = state.trace.affected_by([*columns, *forces])

    calls = compiled(state, [*forces, *columns], list(found))

    def work(part: Any, calls: CallList | None) -> list[Any]:
        """Fill in some designs, and return the masks of those in which a sum lost its digits."""
        # An infinite input could turn finite in a division, and look like an answer.
        given = forces | {name: finite_or_nan(column[part]) for name, column in columns.items()}
        doubts: list[Any] = []
        if calls is None:
            varied = state.varied(given, affected)
            qualified, values = ~disqualified(varied), [varied.values[name] for name in found]
        else:
            with noting_doubts(doubts):
                qualified, *values = calls(*given.values())
        for column, value in zip(found.values(), values, strict=True):
            column[part] = _over_cases(value, np.max)
        passed[part] = passes(_over_cases(qualified, np.all), (found[n][part] for n in checks))
        return [_over_cases(mask, np.any) for mask in doubts]

    width, in_doubt = max(1, chunk_for(state) // rows), np.zeros(count, dtype=bool)
    for start in range(0, count, width):
        for mask in work(slice(start, start + width), calls):
            in_doubt[start : start + width] |= mask
    again = np.flatnonzero(in_doubt)
    for start in range(0, len(again), width):
        work(again[start : start + width], None)
    return Sweep(
        passed, {name: found[name] for name in checks}, {name: found[name] for name in keep}
    )
