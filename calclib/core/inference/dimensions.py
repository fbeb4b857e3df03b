"""The dimension of an expression. Angles count as pure numbers."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import (
    ANGLE_FUNCTIONS,
    COMPARISONS,
    CONVERSIONS,
    QUADRATURE,
    Node,
    constant,
    factors_of,
    names_in,
    walk,
)
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.units.unit import NUMBER, Dimension, Power, base_unit, describe, exact, parse_unit

Lookup = Callable[[str], Dimension]
_STEP_SIZE = '; to round it, give a step size with a unit, as in round_to(x, "5 mm")'
_ALIKE = ("+", "-", "neg", "abs", "min", "max", *COMPARISONS)


def dimension_of(node: Node, lookup: Lookup) -> Dimension | None:
    """None stands for a bare zero, which fits any dimension."""
    op = node.op
    if op == "name":
        return lookup(node.name)
    if op == "number":
        return parse_unit(node.unit).dimension if node.number or node.unit else None
    if op == "variable" and hasattr(node.origin, "unit"):
        raise CalcError(
            f"the variable {node.name} has no value; use value_at(f, {node.name}, place), "
            f"derivative(f, {node.name}, at=place) or integral(f, {node.name}, low, high)"
        )
    if op == "variable":
        raise CalcError(
            f"{node.name} is a SymPy symbol with no value, and no step; "
            f"give it one with .subs({node.name}, value)"
        )
    found = [dimension_of(arg, lookup) for arg in node.args]
    if op in ("*", "/"):
        left, right = found
        if left is None or right is None:
            return None
        return tuple(map(operator.add if op == "*" else operator.sub, left, right))
    if op in ROW_OPERATIONS:
        return found[0] if ROW_OPERATIONS[op].keeps_unit else NUMBER
    if op in QUADRATURE:
        return found[0] if op == "quadrature" else NUMBER
    if op == "in_unit":
        if found[0] not in (None, found[1]):
            raise CalcError(
                f"the empirical formula takes {node.args[0]} in {node.args[1].unit}, but it is "
                f"{describe(found[0] or NUMBER)}"
            )
        return NUMBER
    if op == "with_unit":
        if found[0] not in (None, NUMBER):
            raise CalcError(
                f"the empirical formula {node.args[0]} must give a plain number of "
                f"{node.args[1].unit}, but is {describe(found[0] or NUMBER)}; list every value "
                "that has a unit, with the units of the source for them and for the result, or "
                "multiply by the others outside the formula"
            )
        return found[1]
    if op in _ALIKE:
        common = _common(node, found, lookup)
        return NUMBER if op in COMPARISONS else common
    if op == "cases":
        return _common(node, [*found[1::2], found[-1]], lookup)
    if op == "sqrt":
        return _raised(found[0], Fraction(1, 2))
    if op == "^" and found[0] not in (None, NUMBER) and not names_in(node.args[1]):
        _common(node, [found[1], NUMBER], lookup)
        if not math.isfinite(power := float(compute(node.args[1], {}))):
            raise CalcError(f"the exponent of {node} has no value")
        return _raised(found[0], exact(power))
    for dimension in found:
        if dimension not in (None, NUMBER):
            mend = _plain_numbers_mend(node, lookup) if op in ("log", "log10", "exp", "^") else ""
            mend = _STEP_SIZE if op in ("ceil", "floor") else mend
            raise CalcError(f"{node} needs a pure number, but has {describe(dimension)}{mend}")
    return NUMBER


def _raised(dimension: Dimension | None, power: Power) -> Dimension | None:
    return None if dimension is None else tuple(exact(d * power) for d in dimension)


def _common(node: Node, found: list[Dimension | None], lookup: Lookup) -> Dimension | None:
    if found.count(found[0]) == len(found):
        return found[0]
    kinds = list(dict.fromkeys(d for d in found if d is not None))
    if len(kinds) > 1:
        mend = "" if node.op == "^" else empirical_mend(node, lookup)
        mend = mend or _STEP_SIZE * (node.op in ("+", "-") and node.args[-1] == constant(0.5))
        raise CalcError(f"{node} mixes {describe(kinds[0])} and {describe(kinds[1])}{mend}")
    return kinds[0] if kinds else None


def empirical_mend(node: Node, lookup: Lookup) -> str:
    """What to add to a message, from "; " on, if a root leaves a broken unit; otherwise ""."""
    if any(part.op == "in_unit" for part in walk(node)):
        return "; in an empirical formula the listed values are plain numbers, so list them all"
    roots = (part for part in walk(node) if part.op in ("sqrt", "^"))
    for root in roots:
        if any(power % 1 for power in dimension_of(root, lookup) or ()):
            return _plain_numbers_mend(root, lookup)
    return ""


def _plain_numbers_mend(node: Node, lookup: Lookup) -> str:
    units = (f'"{n}": "{base_unit(lookup(n))}"' for n in names_in(node) if lookup(n) != NUMBER)
    if not (listed := ", ".join(units)):
        return ""
    return (
        "; if the formula is empirical, name the units that its source takes, as in "
        f"@formula(unit=..., empirical={{{listed}}}), or empirical(expression, unit, name=unit)"
    )


def is_angle(node: Node, unit_of: Callable[[str], str]) -> bool:
    """Whether a pure number is an angle, and so needs a unit in print."""
    if node.op in ("name", "number"):
        return parse_unit(unit_of(node.name) if node.name else node.unit).is_angle
    if node.op in CONVERSIONS:
        return node.op == "with_unit" and is_angle(node.args[1], unit_of)
    angles = [is_angle(arg, unit_of) for arg in node.args]
    if node.op in ROW_OPERATIONS:
        return ROW_OPERATIONS[node.op].keeps_unit and angles[0]
    if node.op in ("*", "/"):
        if sum(power for part, power in factors_of(node) if part.op == "pi") < 0:
            return False  # alpha*180/pi is a count of degrees
        return angles == [True, False] or (node.op == "*" and angles == [False, True])
    return node.op in ANGLE_FUNCTIONS or (
        node.op in ("+", "-", "neg", "abs", "min", "max", "cases", "quadrature") and any(angles)
    )
