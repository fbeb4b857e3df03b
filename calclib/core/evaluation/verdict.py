"""What passes. A check passes only if its ratio is at most 1, all behind it is in range,
and no premise that it rests on is broken."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.premises import (
    BROKEN,
    HOLDS,
    WAIVED,
    binding,
    disproved,
    premise_status,
    resting_on,
)
from calclib.core.evaluation.state import State
from calclib.core.expression.rounding import NOISE
from calclib.core.trace.graph import Trace
from calclib.core.trace.row_tables import row_text

LIMIT = 1 + NOISE


@dataclass(frozen=True)
class Outcome:
    name: str
    ratio: float
    in_range: bool
    case: str | None = None
    premises: str = HOLDS
    """The worst status among the premises that the check rests on."""
    row: str | None = None
    """The name of the worst row, for a check on the rows of a table."""

    @property
    def passed(self) -> bool:
        return self.in_range and self.ratio <= LIMIT and self.premises != BROKEN

    @property
    def on_waiver(self) -> bool:
        return self.passed and self.premises == WAIVED

    @property
    def severity(self) -> tuple[bool, float]:
        return not self.passed, float(np.nan_to_num(self.ratio, nan=0.0))


@dataclass(frozen=True)
class Verdict:
    checks: list[Outcome]
    in_range: bool
    premises: Mapping[str, str] = field(default_factory=dict)
    """The status of each."""

    def premises_that_are(self, status: str) -> list[str]:
        return [name for name, found in self.premises.items() if found == status]

    @property
    def on_waiver(self) -> bool:
        return self.status == "pass" and WAIVED in self.premises.values()

    @property
    def status(self) -> str:
        if not self.in_range or not all(check.passed for check in self.checks):
            return "fail"
        if not self.checks:
            return "no-checks"
        return "fail" if BROKEN in self.premises.values() else "pass"

    @property
    def governing(self) -> Outcome | None:
        return max(self.checks, key=lambda check: check.severity, default=None)


def standing_of_checks(trace: Trace, premises: Mapping[str, str]) -> dict[str, str]:
    """For each check, the worst status among the premises that it rests on."""
    found = {step.name: HOLDS for step in trace.of_kind("check")}
    for status in (WAIVED, BROKEN):
        for name in (name for name in premises if premises[name] == status):
            found |= dict.fromkeys(resting_on(trace, trace.steps[name]), status)
    return found


def row_name(trace: Trace, check: str, row: Any) -> str | None:
    return None if row is None else row_text(trace.steps[trace.steps[check].rows], int(row))


def verdict_of(state: State) -> Verdict:
    premises = {step.name: premise_status(state, step) for step in state.trace.of_kind("premise")}
    checks = [
        Outcome(
            name,
            state[name],
            name not in state.unsound,
            premises=standing,
            row=row_name(state.trace, name, state.worst_rows.get(name)),
        )
        for name, standing in standing_of_checks(state.trace, premises).items()
    ]
    return Verdict(checks, not state.outside, premises)


def disqualified(state: State) -> Any:
    """For each case in a state of arrays, whether it fails whatever its ratios."""
    broken = (disproved(state, premise) for premise in binding(state.trace))
    return reduce(np.logical_or, (*state.outside.values(), *broken), np.False_)


def raised_flags(state: State) -> list[tuple[str, str]]:
    """Steps out of range, premises that do not hold, warnings, and iterations that cycle."""
    premises = ((premise_status(state, s), s.name) for s in state.trace.of_kind("premise"))
    warned = (
        s.name for s in state.trace.of_kind("warning") if s.expr is None or state[s.name] == 1
    )
    return [
        *(("outside", name) for name in state.trace.steps if name in state.outside),
        *((status, name) for status, name in premises if status != HOLDS),
        *(("raised", name) for name in warned),
        *(("cycled", name) for name, found in state.iterations.items() if found.cycled),
    ]
