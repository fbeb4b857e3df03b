"""The verdict of one case: each check's outcome, and each premise's status."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.passing import binding, passes, status
from calclib.core.evaluation.premises import (
    BROKEN,
    HOLDS,
    WAIVED,
    disproved,
    premise_status,
    resting_on,
)
from calclib.core.evaluation.state import State
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, PremiseStep, WarningStep
from calclib.core.trace.row_tables import row_text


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
        return bool(passes(self.in_range and self.premises != BROKEN, [self.ratio]))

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

    def premises_that_are(self, wanted: str) -> list[str]:
        return [name for name, found in self.premises.items() if found == wanted]

    @property
    def on_waiver(self) -> bool:
        return self.status == "pass" and WAIVED in self.premises.values()

    @property
    def status(self) -> str:
        is_broken = bool(self.checks) and BROKEN in self.premises.values()
        is_qualified = self.in_range and not is_broken
        has_passed = is_qualified and all(check.passed for check in self.checks)
        return status(has_passed, has_checks=bool(self.checks))

    @property
    def governing(self) -> Outcome | None:
        return max(self.checks, key=lambda check: check.severity, default=None)


def standing_of_checks(trace: Trace, premises: Mapping[str, str]) -> dict[str, str]:
    """Return, for each check, the worst status among the premises that it rests on."""
    found = {step.name: HOLDS for step in trace.every(CheckStep)}
    for worse in (WAIVED, BROKEN):
        for premise in trace.every(PremiseStep):
            if premises.get(premise.name) == worse:
                found |= dict.fromkeys(resting_on(trace, premise), worse)
    return found


def row_name(trace: Trace, check: str, row: Any) -> str | None:
    return None if row is None else row_text(trace.steps[trace.steps[check].rows], int(row))


def verdict_of(state: State) -> Verdict:
    premises = {step.name: premise_status(state, step) for step in state.trace.every(PremiseStep)}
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
    """Return, for each case in a state of arrays, whether it fails whatever its ratios."""
    broken = (disproved(state, premise) for premise in binding(state.trace))
    return reduce(np.logical_or, (*state.outside.values(), *broken), np.False_)


def raised_flags(state: State) -> list[tuple[str, str]]:
    """Return steps out of range, premises that do not hold, warnings, and iterations that cycle."""
    premises = [(premise_status(state, s), s.name) for s in state.trace.every(PremiseStep)]
    warnings = state.trace.every(WarningStep)
    warned = [step.name for step in warnings if step.expr is None or state[step.name] == 1]
    return [
        *(("outside", name) for name in state.trace.steps if name in state.outside),
        *((found, name) for found, name in premises if found != HOLDS),
        *(("raised", name) for name in warned),
        *(("cycled", name) for name, found in state.iterations.items() if found.cycled),
    ]
