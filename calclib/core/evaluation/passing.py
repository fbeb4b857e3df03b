"""What PASS means, for a single case, a load table and a sweep alike. `verify` states it again.

A calculation passes if every step that applies is in range, every premise that binds it stands,
and it has checks, none of whose ratios is above 1.

The first two are given as conditions, so that a sweep can compile them as it does any other.
"""

from collections.abc import Iterable
from typing import Any

from calclib.core.expression.node import Node, constant, named
from calclib.core.expression.rounding import TIE
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, InputStep, PremiseStep, RequirementStep, Step

LIMIT = 1 + TIE


def range_of(step: Step) -> tuple[Node, ...]:
    """Return what must hold for a step to be in range. A number must also have a value."""
    if isinstance(step, RequirementStep):
        return (step.expr, *step.terms.valid)
    if isinstance(step, InputStep) and step.is_whole:
        return (Node("<=", named(step.name), Node("floor", named(step.name))), *step.terms.valid)
    return step.terms.valid


def binding(trace: Trace) -> list[PremiseStep]:
    """Return the premises that can fail a report. With no checks, they can only warn."""
    premises = trace.every(PremiseStep) if trace.every(CheckStep) else []
    return [premise for premise in premises if not premise.waiver and not premise.covered_by]


def is_untested(premise: PremiseStep) -> Node | None:
    """Return the condition under which a premise can neither hold nor be broken, if it has one."""
    return (
        Node("<=", Node("abs", named(premise.tested_if)), constant(0))
        if premise.tested_if
        else None
    )


def stands(premise: PremiseStep, holds: Node | None = None) -> Node:
    """Return the condition that a premise is not broken. One with no value has not been shown.

    `holds` may give the premise's own condition, in place of a test of its value.
    """
    holds = Node(">=", named(premise.name), constant(1)) if holds is None else holds
    untested = is_untested(premise)
    return holds if untested is None else Node("or", holds, untested)


def passes(qualified: Any, ratios: Iterable[Any]) -> Any:
    """Return whether each passes. A `qualified` one is in range, and its premises stand."""
    for ratio in ratios:
        qualified = qualified & (ratio <= LIMIT)  # a ratio with no value is not
    return qualified


def status(has_passed: bool, *, has_checks: bool) -> str:
    if not has_passed:
        return "fail"
    return "pass" if has_checks else "no-checks"
