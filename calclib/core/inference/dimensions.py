"""The rules for the dimension of an expression. Angles count as pure numbers."""

import math
import operator
from fractions import Fraction
from typing import assert_never

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import constant
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Nature
from calclib.core.inference.temperatures import KELVINS_MEND, is_zero_of_a_scale
from calclib.core.units.table import TEMPERATURE
from calclib.core.units.unit import NUMBER, Dimension, Power, base_unit, describe, exact

_STEP_SIZE = '; to round it, give a step size with a unit, as in round_to(x, "5 mm")'


def dimension(it: Nature) -> Dimension | None:
    node, found = it.node, [operand.dimension for operand in it.operands]
    match it.rule:
        case None:
            is_bare_zero = node.op == "number" and not node.number and not node.unit
            return None if is_bare_zero else it.unit.dimension
        case Units.SUM | Units.SIZE | Units.CHOICE:
            return _common(it, [value.dimension for value in it.values])
        case Units.COMPARISON:
            _common(it, found)
            return NUMBER
        case Units.PRODUCT:
            left, right = found
            if left is None or right is None:
                return None
            return tuple(map(operator.add if node.op == "*" else operator.sub, left, right))
        case Units.POWER:
            return _of_power(it)
        case Units.PURE | Units.ROUNDING | Units.OF_ANGLE | Units.TO_ANGLE | Units.LOGIC:
            return _pure(it)
        case Units.IN_UNIT | Units.WITH_UNIT:
            return _of_conversion(it)
        case Units.OF_A_ROW | Units.SUM_OF_ROWS | Units.INTEGRAL:
            return found[0]
        case Units.COUNT:
            return NUMBER
        case _:
            assert_never(it.rule)


def is_angle(it: Nature) -> bool:
    match it.rule:
        case None:
            return it.unit.is_angle
        case Units.TO_ANGLE:
            return True
        case Units.SUM | Units.SIZE | Units.CHOICE | Units.INTEGRAL:
            return any(value.is_angle for value in it.values)
        case Units.PRODUCT:
            if sum(power for factor, power in it.factors() if factor.node.op == "pi") < 0:
                return False  # alpha*180/pi is a count of degrees
            left, right = (operand.is_angle for operand in it.operands)
            return left != right and (left or it.node.op == "*")
        case Units.OF_A_ROW | Units.SUM_OF_ROWS:
            return it.operands[0].is_angle
        case Units.WITH_UNIT:
            return it.operands[1].is_angle
        case Units.POWER | Units.COMPARISON | Units.LOGIC | Units.PURE | Units.ROUNDING:
            return False
        case Units.OF_ANGLE | Units.IN_UNIT | Units.COUNT:
            return False
        case _:
            assert_never(it.rule)


def _pure(it: Nature) -> Dimension:
    for found in (operand.dimension for operand in it.operands):
        if found is not None and found != NUMBER:
            mend = _STEP_SIZE if it.rule is Units.ROUNDING else ""
            if it.rule in (Units.PURE, Units.POWER):
                mend = _plain_numbers_mend(it)
            raise CalcError(f"{it.node} needs a pure number, but has {describe(found)}{mend}")
    return NUMBER


def _of_power(it: Nature) -> Dimension | None:
    base = it.operands[0].dimension
    if it.node.op == "sqrt":
        return _raised(base, Fraction(1, 2))
    exponent = it.operands[1]
    if base is None and exponent.node.number > 0:
        return None  # a power of a bare zero is one too
    if base in (None, NUMBER) or any(part.node.name for part in exponent.parts()):
        return _pure(it)
    _common(it, [exponent.dimension, NUMBER])
    power = float(compute(exponent.node, {}))
    if not math.isfinite(power):
        raise CalcError(f"the exponent of {it.node} has no value")
    return _raised(base, exact(power))


def _raised(base: Dimension | None, power: Power) -> Dimension | None:
    return None if base is None else tuple(exact(d * power) for d in base)


def _of_conversion(it: Nature) -> Dimension | None:
    value, zero, _ = it.operands
    if it.rule is Units.IN_UNIT:
        if value.dimension not in (None, zero.dimension):
            raise CalcError(
                f"the empirical formula takes {value.node} in {zero.node.unit}, but it is "
                f"{describe(value.dimension or NUMBER)}"
            )
        return NUMBER
    if value.dimension not in (None, NUMBER):
        raise CalcError(
            f"the empirical formula {value.node} must give a plain number of {zero.node.unit}, but "
            f"is {describe(value.dimension or NUMBER)}; list every value that has a unit, with the "
            "units of the source for them and for the result, or multiply by the others outside "
            "the formula"
        )
    return zero.dimension


def _common(it: Nature, found: list[Dimension | None]) -> Dimension | None:
    kinds = [kind for kind in dict.fromkeys(found) if kind is not None]
    if len(kinds) > 1:
        mend = "" if it.rule is Units.POWER else empirical_mend(it)
        if not mend and it.rule is Units.SUM and it.node.args[-1] == constant(0.5):
            mend = _STEP_SIZE
        if TEMPERATURE in kinds and any(map(is_zero_of_a_scale, it.values)):
            mend = f"; it converts a temperature{KELVINS_MEND}"
        raise CalcError(f"{it.node} mixes {describe(kinds[0])} and {describe(kinds[1])}{mend}")
    return kinds[0] if kinds else None


def empirical_mend(it: Nature) -> str:
    """Return what to add to a message, from "; " on, if a root leaves a broken unit."""
    if any(part.rule is Units.IN_UNIT for part in it.parts()):
        return "; in an empirical formula the listed values are plain numbers, so list them all"
    for root in (part for part in it.parts() if part.rule is Units.POWER):
        if any(power % 1 for power in root.dimension or ()):
            return _plain_numbers_mend(root)
    return ""


def _plain_numbers_mend(it: Nature) -> str:
    found = {part.node.name: part.unit.dimension for part in it.parts() if part.step}
    units = [f'"{name}": "{base_unit(kind)}"' for name, kind in found.items() if kind != NUMBER]
    if not units:
        return ""
    return (
        "; if the formula is empirical, name the units that its source takes, as in "
        f"@formula(unit=..., empirical={{{', '.join(units)}}}), or "
        "empirical(expression, unit, name=unit)"
    )
