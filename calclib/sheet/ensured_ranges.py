"""Ranges that the inputs' own bounds ensure, and that would only lengthen the page."""

from collections.abc import Mapping
from typing import Any

import sympy

from calclib.core.expression.algebra import attempt
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, Node, named, names_in, symbol, walk
from calclib.core.trace.kinds import InputStep, Step

# These have a value everywhere, so that a condition in them can only hold or fail.
_PLAIN = ("name", "number", "pi", "+", "-", "*", "neg", "abs")


def _whole_range(step: Step) -> Any:
    """Return an expression that takes every value within the input's bounds."""
    bounds = {
        limit.op: sympy.Rational(repr(float(compute(limit.args[1], {}))))
        for limit in (step.terms.valid if isinstance(step, InputStep) else ())
        if limit.op in COMPARISONS
        and limit.args[0] == named(step.name)
        and not names_in(limit.args[1])
    }
    up, down = (
        sympy.Dummy(positive=True) if op in bounds else sympy.Dummy(nonnegative=True) for op in "><"
    )
    low, high = (bounds.get(op, bounds.get(f"{op}=")) for op in "><")
    if low is None:
        return symbol(step.name) if high is None else high - down
    if high is None:
        return low + up
    return (low * down + high * up) / (up + down) if bounds.keys() & {"<", ">"} else low + up


def is_ensured(condition: Node, steps: Mapping[str, Step]) -> bool:
    """Return whether the condition always holds; False also where that cannot be proved."""
    if condition.op not in COMPARISONS:
        return (all if condition.op == "and" else any)(is_ensured(c, steps) for c in condition.args)
    names = names_in(condition)
    if any(part.op == "variable" for part in walk(condition)) or not set(names) <= steps.keys():
        return False
    if not names:
        return bool(compute(condition, {}) == 1)
    gap = Node("-", *(condition.args if condition.op[0] == ">" else condition.args[::-1]))
    for part in walk(gap):
        is_square = part.op == "^" and part.args[1].op == "number" and part.args[1].number == 2
        if part.op not in _PLAIN and not is_square:
            return False
    within = gap.doit().xreplace({symbol(name): _whole_range(steps[name]) for name in names})
    found = attempt(lambda: sympy.factor(within))
    return found is not None and bool(
        found.is_nonnegative if condition.op.endswith("=") else found.is_positive
    )
