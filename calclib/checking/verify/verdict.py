"""What PASS means to `verify`. It is written apart from the kit's rule, so that a slip shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from calclib.core.expression.precise import TIE
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, PremiseStep


@dataclass(frozen=True)
class Findings:
    """What was worked out for one load case."""

    ratios: Mapping[str, Any]
    """The ratio of each check, or None where it has no value."""
    out_of_range: set[str]
    """The steps that are outside their range, and all that rest on them."""
    premises: Mapping[str, str]
    """The status of each premise."""


@dataclass(frozen=True)
class Judgement:
    status: str
    passes: dict[str, bool]
    on_waiver: bool


def judge(trace: Trace, cases: Sequence[Findings]) -> Judgement:
    """Judge a single case, or the load cases of a table together.

    A check passes if in every case its ratio is from 0 to 1, all behind it is in range, and no
    premise that it rests on is broken. The design passes if it has checks, all of them pass, no
    step is out of range and no premise is broken.
    """
    statuses = {(name, status) for case in cases for name, status in case.premises.items()}
    broken = [step for step in trace.every(PremiseStep) if (step.name, "broken") in statuses]
    passes = {
        check.name: all(_is_within_limit(check, case) for case in cases)
        and not any(_rests_on(check, premise, trace) for premise in broken)
        for check in trace.every(CheckStep)
    }
    if any(case.out_of_range for case in cases):
        status = "fail"
    elif not passes:
        status = "no-checks"
    else:
        status = "pass" if all(passes.values()) and not broken else "fail"
    has_waiver = any(found == "waived" for _, found in statuses)
    return Judgement(status, passes, on_waiver=status == "pass" and has_waiver)


def _is_within_limit(check: CheckStep, case: Findings) -> bool:
    ratio = case.ratios[check.name]
    return ratio is not None and 0 <= ratio <= 1 + TIE and check.name not in case.out_of_range


def _rests_on(check: CheckStep, premise: PremiseStep, trace: Trace) -> bool:
    return not premise.of or not set(premise.of).isdisjoint(trace.behind([check.name]))
