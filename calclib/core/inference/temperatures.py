"""The rules for temperatures and their differences. Both are held in K, so these tell them apart.

A line in °C or °F can be redone by hand only if the scale's zero cancels, or is left exactly once.
"""

from collections.abc import Sequence
from typing import assert_never

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, walk
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Level, Nature
from calclib.core.trace.kinds import FormulaStep
from calclib.core.units.table import TEMPERATURE
from calclib.core.units.unit import Unit, parse_unit

_PLAIN = Level()
KELVINS_MEND = (
    ', which carries its unit and needs no converting; write calc.step("T_K", T, unit="K") for '
    'kelvins, or unit="°C" for the way back. A true rise of that size is written in Δ°C'
)


def level(it: Nature) -> Level:
    """Raises CalcError where the zero of a scale would change the result."""
    levels = [operand.level for operand in it.operands]
    match it.rule:
        case None:
            return _of_leaf(it)
        case Units.IN_UNIT:
            expect_level(it.operands[0], it.operands[1].unit)
            return _PLAIN
        case Units.WITH_UNIT:
            expect_level(it.operands[0], parse_unit(""))
            return levels[1]
        case Units.SUM:
            signs = {"-": [1, -1], "neg": [-1]}.get(it.node.op, [1] * len(levels))
            _expect_no_typed_zero(it, signs)
            return _sum(list(zip(signs, levels, strict=True)))
        case Units.PRODUCT:
            return _of_product(it)
        case Units.CHOICE:
            return _alike(it.node, [value.level for value in it.values])
        case Units.COMPARISON:
            _alike(it.node, levels)
            return _PLAIN
        case Units.OF_A_ROW:
            return levels[0]
        case Units.COUNT | Units.LOGIC:
            return _PLAIN
        case Units.SIZE | Units.POWER | Units.SUM_OF_ROWS | Units.INTEGRAL | Units.ROUNDING:
            return _without_scale(it)
        case Units.PURE | Units.OF_ANGLE | Units.TO_ANGLE:
            return _without_scale(it)
        case _:
            assert_never(it.rule)


def scale_of(it: Nature) -> str:
    """Return °C or °F if the expression is a temperature that is printed on that scale."""
    try:
        return it.level.scale
    except CalcError:
        return ""


def expect_level(it: Nature, unit: Unit) -> None:
    """Refuse a temperature in a unit of difference, and the reverse."""
    if it.level.scale and not it.level.has(1):
        raise CalcError(
            f"{it.node} is neither a temperature nor a difference; subtract two temperatures, "
            "take their mean, or add a difference (in K, Δ°C or Δ°F) to one"
        )
    if unit.offset and it.node.op == "-" and is_zero_of_a_scale(it.operands[1]) and it.level.has(1):
        raise CalcError(f"{it.node} converts a temperature{KELVINS_MEND}")
    if unit.offset and not it.level.has(1):
        raise CalcError(
            f"{it.node} is a difference, which is not in {unit}; give it the unit Δ{unit} or K. "
            'If it is a temperature in kelvins, add quantity("-273.15 °C")'
        )
    if unit.is_difference and it.level.has(1):
        raise CalcError(f"{it.node} is a temperature, not a difference; give it in °C, °F or K")


def is_zero_of_a_scale(it: Nature) -> bool:
    """Return whether it is 273.15 K or 459.67 °R, typed in a formula, bare or rounded.

    An input never is, whatever its value: the next case may give it another.
    """
    while isinstance(it.step, FormulaStep) and it.definition and not it.unit.offset:
        it = it.definition
    size = abs(it.node.number)
    if it.node.op == "*" and it.operands[1].node.number == 1:  # 273.15 * quantity("1 K")
        size, it = it.operands[0].node.number, it.operands[1]
    if it.node.op != "number" or it.unit.offset:
        return False
    if size in (273.15, 273.16, 459.67):
        return True
    if size in (459.7, 460):
        return str(it.unit) not in ("K", "Δ°C")
    return size in (273, 273.2) and not it.unit.is_difference


def _expect_no_typed_zero(it: Nature, signs: list[int]) -> None:
    """T_K - 273.15 K is a sound difference, but neither of the others is."""
    for sign, term in zip(signs, it.operands, strict=True):
        has_zero = (other.level.scale or (other.level.zeros and sign > 0) for other in it.operands)
        if any(has_zero) and is_zero_of_a_scale(term):
            raise CalcError(f"{it.node} converts a temperature{KELVINS_MEND}")


def _of_leaf(it: Nature) -> Level:
    unit = it.unit
    if unit.offset:
        return Level(1, str(unit))
    is_in_kelvins = unit.dimension == TEMPERATURE and not unit.is_difference
    if is_in_kelvins and it.is_worked_out and it.definition and it.definition.level.has(1):
        return Level(1)
    return _PLAIN


def _is_constant(node: Node) -> bool:
    return not any(part.name or part.unit or part.op == "xi" for part in walk(node))


def _of_product(it: Nature) -> Level:
    left, right = it.operands
    if left.level == right.level == _PLAIN:
        return _PLAIN
    if _is_constant(right.node):
        factor = float(compute(right.node, {}))
        return _sum([(factor if it.node.op == "*" or not factor else 1 / factor, left.level)])
    if it.node.op == "*" and _is_constant(left.node):
        return _sum([(float(compute(left.node, {})), right.level)])
    return _without_scale(it)


def _without_scale(it: Nature) -> Level:
    for operand in it.operands:
        if operand.level.scale:
            raise CalcError(
                f"{it.node} depends on where the zero of {operand.level.scale} lies; use a "
                'difference such as T - T_0, or make a step in kelvins first: calc.step("T_K", T, '
                'unit="K")'
            )
    return _PLAIN


def _sum(terms: list[tuple[float, Level]]) -> Level:
    scale = next((term.scale for _, term in terms if term.scale), "")
    total = Level(sum(factor * term.zeros for factor, term in terms if term.zeros), scale)
    return _PLAIN if total.has(0) else total


def _alike(node: Node, levels: Sequence[Level]) -> Level:
    scaled = next((one for one in levels if one.scale), None)
    if scaled is None:
        return levels[0] if len(set(levels)) == 1 else _PLAIN
    if not all(one.has(1) for one in levels):
        raise CalcError(
            f"{node} sets a temperature in {scaled.scale} beside a difference or a bare number; "
            f'give both in {scaled.scale}, and write zero as "0 {scaled.scale}"'
        )
    return scaled
