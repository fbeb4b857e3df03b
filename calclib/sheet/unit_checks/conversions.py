"""Finds a textbook's conversion that was typed on top of the units."""

import math
from collections.abc import Mapping, Sequence

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Nature
from calclib.core.inference.scalings import (
    DEGREES,
    PARTS,
    PER_HOUR,
    PER_MINUTE,
    typed_factors,
    units_in,
)
from calclib.core.trace.kinds import CheckStep, Step
from calclib.core.units.table import TIME
from calclib.core.units.unit import NUMBER, Unit, parse_unit

_MENDS = {
    DEGREES: 'leave 180/pi out, and show an angle with unit="deg"',
    PER_MINUTE: "leave the 60 out (or the 9550 or 33000 that holds it), as in 2*pi*n for "
    'rad/s, and show the result with unit="rpm" or "min". If '
    "the number is a mere factor, make it a step",
    PER_HOUR: "leave the 3600 or 3.6 out. If the number is a mere factor, make it a step",
}
_MENDS |= {
    name: f'leave the {1 / parse_unit(name).scale:.0f} out, and show a ratio with unit="{name}". '
    f"In an empirical formula, list every value in {name}"
    for name in PARTS
}
_SIDE_BY_SIDE = (Units.SUM, Units.CHOICE, Units.COMPARISON)


def expect_no_conversion(step: Step, natures: Sequence[Nature]) -> None:
    """`natures` are the records of the step's expression, first, and of its conditions."""
    own = natures[0] if step.expr is not None and step.has_number else None
    for nature in natures:
        _review(nature, nature is own and step.unit == "rpm")
    if own is None:
        return
    for name, power in units_in(parse_unit(step.unit)).items():
        if power > 0 and _is_converted(own, name):
            raise _refusal(own.node, name)
    if isinstance(step, CheckStep) and own.node.op == "/":
        _expect_alike(own.node, own.operands)
    _expect_no_change_of_clock(own, parse_unit(step.unit))


def _refusal(node: Node, name: str) -> CalcError:
    return CalcError(
        f"{node} holds a conversion by hand, but a value carries its unit and needs none; "
        f"{_MENDS[name]}"
    )


def _review(it: Nature, is_in_rpm: bool) -> None:
    """`is_in_rpm` says that the value itself is shown in rpm."""
    is_product = it.rule is Units.PRODUCT
    for operand in (factor for factor, _ in it.factors()) if is_product else it.operands:
        _review(operand, is_in_rpm and it.rule in _SIDE_BY_SIDE)
    if is_product:
        _expect_no_way_down(it, is_in_rpm)
        if it.node.op == "/" and it.dimension == NUMBER:
            _expect_alike(it.node, it.operands, (DEGREES, PER_MINUTE))
    elif it.rule is Units.OF_ANGLE and _is_converted(it.operands[0], DEGREES):
        raise _refusal(it.node, DEGREES)
    elif it.rule in _SIDE_BY_SIDE:
        _expect_alike(it.node, it.values)


def _expect_no_way_down(product: Nature, is_in_rpm: bool) -> None:
    """Refuse n/60 and p/100. The rules for angles refuse pi/180."""
    for name, power in typed_factors(product).items():
        held = product.scaling.units.get(name, 0)
        if name == DEGREES or not held:
            continue
        if name == PER_MINUTE and is_in_rpm and not product.count.has_pi:
            continue  # a gear's ratio
        dimensions = [factor.dimension for factor, _ in product.factors()]
        # 60*n*t, and 1e6/(60*n), count in hours.
        is_in_hours = name == PER_MINUTE and TIME in (product.dimension, *dimensions)
        if held * power < 0 or (is_in_hours and power):
            raise _refusal(product.node, name)


def _is_converted(it: Nature, name: str) -> bool:
    """Return whether it is a plain number of that unit. 60*n, of a speed in rpm, is not."""
    is_a_multiple = name in (PER_MINUTE, PER_HOUR) and name in it.scaling.units
    return it.scaling.factors.get(name, 0) > 0 and not is_a_multiple


def _expect_alike(node: Node, sides: Sequence[Nature], names: Sequence[str] = (*_MENDS,)) -> None:
    """Refuse a plain number of a unit beside a value that has the unit."""
    for name in dict.fromkeys(n for side in sides for n in side.scaling.factors if n in names):
        converted = [_is_converted(side, name) for side in sides]
        others = (side for side, is_so in zip(sides, converted, strict=True) if not is_so)
        if any(converted) and any(side.scaling.units.get(name, 0) > 0 for side in others):
            raise _refusal(node, name)


def _expect_no_change_of_clock(it: Nature, unit: Unit) -> None:
    """Refuse the 60 or 3600 that leads from the operands' unit of time to the step's own."""
    if it.rule in _SIDE_BY_SIDE:
        for value in it.values:
            _expect_no_change_of_clock(value, unit)
    if it.rule is not Units.PRODUCT:
        return
    shown = _sixties(units_in(unit)) + 2 * float(unit.power_of(["Wh", "kWh", "MWh"]))
    way = _sixties(it.scaling.units) - shown
    typed = [(factor.node, power) for factor, power in it.factors()]
    sizes = [n.number**power for n, power in typed if n.op == "number" and n.number and not n.unit]
    if way and any(math.isclose(size, 60**way) for size in (*sizes, math.prod(sizes))):
        raise _refusal(it.node, PER_MINUTE if abs(way) == 1 else PER_HOUR)


def _sixties(units: Mapping[str, float]) -> float:
    """Return the power of 60 in their size: 1 for min, and -2 for km/h."""
    return -units.get(PER_MINUTE, 0) - 2 * units.get(PER_HOUR, 0)
