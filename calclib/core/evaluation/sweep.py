"""A trace evaluated for arrays of inputs, under every load case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calclib.core.evaluation.compiled import compiled
from calclib.core.evaluation.envelope import Column, Loads, chunk_for
from calclib.core.evaluation.passing import passes
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import disqualified
from calclib.core.expression.rounding import finite_or_nan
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

    def over_cases(values: Any, reduce: Any) -> Any:
        return reduce(values, axis=0) if np.ndim(values) == 2 else values

    calls = compiled(state, [*forces, *columns], list(found))
    width = max(1, chunk_for(state) // rows)
    for start in range(0, count, width):
        part = slice(start, start + width)
        # An infinite input could turn finite in a division, and look like an answer.
        given = forces | {name: finite_or_nan(column[part]) for name, column in columns.items()}
        if calls is None:
            varied = state.varied(given, affected)
            qualified, values = ~disqualified(varied), [varied.values[name] for name in found]
        else:
            qualified, *values = calls(*given.values())
        for column, value in zip(found.values(), values, strict=True):
            column[part] = over_cases(value, np.max)
        passed[part] = passes(over_cases(qualified, np.all), (found[n][part] for n in checks))
    return Sweep(
        passed, {name: found[name] for name in checks}, {name: found[name] for name in keep}
    )
