"""What passes. A check passes only if its ratio is at most 1 and all behind it is in range."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.arithmetic import NOISE
from calclib.core.state import State

LIMIT = 1 + NOISE


@dataclass(frozen=True)
class Outcome:
    name: str
    ratio: float
    in_range: bool
    case: str | None = None

    @property
    def passed(self) -> bool:
        return self.in_range and self.ratio <= LIMIT

    @property
    def severity(self) -> tuple[bool, float]:
        return not self.passed, float(np.nan_to_num(self.ratio, nan=0.0))


@dataclass(frozen=True)
class Verdict:
    checks: list[Outcome]
    in_range: bool

    @property
    def status(self) -> str:
        if not self.in_range or not all(check.passed for check in self.checks):
            return "fail"
        return "pass" if self.checks else "no-checks"

    @property
    def governing(self) -> Outcome | None:
        return max(self.checks, key=lambda check: check.severity, default=None)


def verdict_of(state: State) -> Verdict:
    names = (step.name for step in state.trace.of_kind("check"))
    checks = [Outcome(name, state[name], name not in state.unsound) for name in names]
    return Verdict(checks, not state.outside)


def out_of_range(state: State) -> Any:
    """For each case in a state of arrays, whether any step is outside its range."""
    return reduce(np.logical_or, state.outside.values(), np.False_)


def raised_flags(state: State) -> list[tuple[str, str]]:
    """Steps outside their range, warnings whose conditions hold, and iterations that cycle."""
    warned = (
        s.name for s in state.trace.of_kind("warning") if s.expr is None or state[s.name] == 1
    )
    return [
        *(("outside", name) for name in state.trace.steps if name in state.outside),
        *(("raised", name) for name in warned),
        *(("cycled", name) for name, found in state.iterations.items() if found.cycled),
    ]
