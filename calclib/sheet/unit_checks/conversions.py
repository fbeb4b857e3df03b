"""Finds a textbook's conversion that was typed on top of the units, and bare percentages."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, names_in, walk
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
from calclib.core.units.unit import NUMBER, parse_unit

_MENDS = {
    DEGREES: 'leave 180/pi out, and show an angle with unit="deg"',
    PER_MINUTE: 'leave the 60 out, as in 2*pi*n for rad/s, and show a speed with unit="rpm". If '
    "the number is a mere factor, make it a step",
    PER_HOUR: "leave the 3600 or 3.6 out. If the number is a mere factor, make it a step",
}
_MENDS |= {
    name: f'leave the {1 / parse_unit(name).scale:.0f} out, and show a ratio with unit="{name}". '
    f"In an empirical formula, list every value in {name}"
    for name in PARTS
}
_SIDE_BY_SIDE = (Units.SUM, Units.CHOICE, Units.COMPARISON)


def expect_no_conversion(step: Step, natures: Sequence[Nature], values: Mapping[str, Any]) -> None:
    """`natures` are the records of the step's expression, first, and of its conditions."""
    own = natures[0] if step.expr is not None and step.has_number else None
    is_a_librarys = bool(step.formula) and not step.formula.startswith("__main__.")
    for nature in natures:
        # A library's limits are in fractions, and a range up to 1 is a ratio's.
        is_range = nature.node in step.terms.valid
        is_lenient = is_a_librarys or (is_range and constant(1) in nature.node.args)
        _review(nature, {} if is_lenient else values, nature is own and step.unit == "rpm")
    if own is None:
        return
    for name, power in units_in(parse_unit(step.unit)).items():
        if power > 0 and _is_converted(own, name):
            raise _refusal(own.node, name)
    if isinstance(step, CheckStep) and own.node.op == "/":
        _expect_alike(own.node, own.operands)
        known = {} if is_a_librarys else values
        _expect_no_bare_share(own.node, own.operands, known, is_compared=bool(step.compared))


def _refusal(node: Node, name: str) -> CalcError:
    return CalcError(
        f"{node} holds a conversion by hand, but a value carries its unit and needs none; "
        f"{_MENDS[name]}"
    )


def _review(it: Nature, values: Mapping[str, Any], is_in_rpm: bool) -> None:
    """`is_in_rpm` says that the value itself is shown in rpm."""
    is_product = it.rule is Units.PRODUCT
    for operand in (factor for factor, _ in it.factors()) if is_product else it.operands:
        _review(operand, values, is_in_rpm and it.rule in _SIDE_BY_SIDE)
    if is_product:
        _expect_no_way_down(it, is_in_rpm)
        if it.node.op == "/" and it.dimension == NUMBER:
            _expect_alike(it.node, it.operands, (DEGREES, PER_MINUTE))
    elif it.rule is Units.OF_ANGLE and _is_converted(it.operands[0], DEGREES):
        raise _refusal(it.node, DEGREES)
    elif it.rule in _SIDE_BY_SIDE:
        _expect_alike(it.node, it.values)
        _expect_no_bare_share(it.node, it.values, {} if it.rule is Units.SUM else values)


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


def _is_bare(node: Node) -> bool:
    return not any(part.name or part.unit or part.op == "xi" for part in walk(node))


def _expect_no_bare_share(
    node: Node, sides: Sequence[Nature], values: Mapping[str, Any], *, is_compared: bool = True
) -> None:
    """Refuse 4 beside a percentage, and take 0.04 for a fraction. A limit may be an input too.

    From 0.1 to 1 it could be either. It is then a fraction if the percentage is of its order.
    """
    shares = [(side, name) for side in sides for name in PARTS if _is_share(side, name)]
    if not shares:
        return
    share, name = shares[0]
    for side in sides:
        if not (_is_bare(side.node) or (is_compared and side.angle.bare)):
            continue
        number = _size(side.node, values)
        if number > 1 or (number >= 0.1 and 0 < _size(share.node, values) < number / 4):
            raise CalcError(
                f"{node} sets a bare {number:g} beside a value in {name}, and it would be "
                f'{parse_unit(name).shown(number):g} {name}; write quantity("{number:g} {name}"), '
                f'or "{number:g} {name}" in a table or an input, if that is meant'
            )


def _is_share(it: Nature, name: str) -> bool:
    """Return whether it is a percentage, or a multiple of one by a factor such as 1.2."""
    if it.scaling.units != {name: 1} or name in it.scaling.factors or it.dimension != NUMBER:
        return False
    if it.is_worked_out and it.definition is not None and not it.unit.factors:
        return _is_share(it.definition, name)
    others = [(factor.node, p) for factor, p in it.factors() if name not in factor.scaling.units]
    if not all(_is_bare(node) for node, _ in others):
        return False
    return abs(math.prod(compute(node, {}) ** power for node, power in others)) <= 2


def _size(node: Node, values: Mapping[str, Any]) -> float:
    """Return its greatest size in this case, or 0 if that is not known."""
    if any(part.op in ("variable", "xi") for part in walk(node)):
        return 0
    if not all(name in values for name in names_in(node)):
        return 0
    return float(np.max(np.abs(compute(node, values))))
