"""The rules for angles, which are no bare numbers although they have no dimension."""

import math
from fractions import Fraction
from typing import assert_never

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Angle, Nature
from calclib.core.units.unit import NUMBER, TURNS_MEND, Dimension

FULL_TURN = 2 * math.pi


def angle(it: Nature) -> Angle:
    match it.rule:
        case None:
            return _of_leaf(it)
        case Units.TO_ANGLE:
            return Angle(1)
        case Units.PRODUCT:
            return _of_product(it)
        case Units.SUM | Units.SIZE | Units.CHOICE:
            parts = [value.angle for value in it.values]
            return Angle(
                next((part.radians for part in parts if part.radians), 0),
                all(part.bare for part in parts),
                any(part.dimensioned for part in parts),
                tuple(divisor for part in parts for divisor in part.divisors),
                any(part.has_typed_degrees for part in parts)
                or any(value.node.unit == "deg" and value.node.number for value in it.values),
            )
        case Units.POWER | Units.ROUNDING:
            power = it.node.args[1].number if it.node.op == "^" else 1.0
            power = 0.5 if it.node.op == "sqrt" else power
            base, bare = it.operands[0].angle, all(part.angle.bare for part in it.operands)
            return Angle(base.radians * power, bare, base.dimensioned, base.divisors)
        case Units.OF_A_ROW | Units.SUM_OF_ROWS:
            return it.operands[0].angle
        case Units.IN_UNIT:
            _expect_convertible(it.operands[0], it.operands[1])
            return Angle()
        case Units.WITH_UNIT:
            _expect_plain_number(it.operands[0], it.operands[1])
            return it.operands[1].angle
        case Units.PURE | Units.OF_ANGLE | Units.COMPARISON | Units.LOGIC:
            return Angle()
        case Units.INTEGRAL | Units.COUNT:
            return Angle()
        case _:
            assert_never(it.rule)


def is_multiple_of_pi(number: float) -> bool:
    """Python has already worked out math.pi/4 and math.radians(45)."""
    degrees = Fraction(math.degrees(number)).limit_denominator(100)
    return bool(degrees) and math.isclose(math.radians(degrees), number, rel_tol=1e-14)


def _is_near(number: float, *constants: float) -> bool:
    """It may be as far off as 0.0175 is from pi/180."""
    return any(math.isclose(number, exact, rel_tol=0.003) for exact in constants)


def _is_pi(node: Node) -> bool:
    is_plain = node.op == "number" and not node.unit
    return node.op == "pi" or (is_plain and is_multiple_of_pi(node.number))


def _of_leaf(it: Nature) -> Angle:
    node, unit = it.node, it.unit
    inner = it.definition.angle if it.definition else Angle()
    if it.step is None:
        bare = node.op == "number" and (node.number.is_integer() or not _is_pi(node))
    else:
        bare = inner.bare and it.step.when is None
    if unit.is_angle:
        return Angle(1, divisors=inner.divisors, has_typed_degrees=inner.has_typed_degrees)
    return Angle(0, bare and not unit.factors, unit.dimension != NUMBER)


def _converts_degrees(product: Nature, *, dimensioned: bool) -> bool:
    """Return whether its numbers hold pi/180, however that is spelt or rounded."""
    numbers, pis = [], 0
    for factor, power in product.factors():
        part = factor.node
        if part.op == "pi" or (part.op == "number" and part.number and not part.unit):
            size = math.pi if part.op == "pi" else abs(part.number)
            numbers.append((size, power))
            pis += power * (_is_pi(part) or _is_near(size, math.pi, FULL_TURN))
    sizes = [size if power > 0 else 1 / size for size, power in numbers]
    if pis < 0 or any(_is_near(size, 180 / math.pi) for size in sizes):
        return False  # the other way, to a number of degrees
    divisors = {size for size, power in numbers if power < 0}
    # In C*phi/360, the pi is inside the circumference.
    if (pis and 90 in divisors) or ((pis or dimensioned) and divisors & {180, 360}):
        return True
    return any(_is_near(size, math.pi / 180, math.pi / 360) for size in (*sizes, math.prod(sizes)))


def _of_product(it: Nature) -> Angle:
    factors = [(factor.node, power, factor.angle) for factor, power in it.factors()]
    radians = sum(power * found.radians for _, power, found in factors)
    dimensioned = any(found.dimensioned for *_, found in factors)
    if radians == 1 and _converts_degrees(it, dimensioned=dimensioned):
        raise CalcError(
            f"{it.node} converts an angle to radians, but an angle carries its unit and needs "
            "no converting; leave pi/180 out, as in R*phi for an arc, or write 180 deg"
        )
    has_typed_degrees = any(found.has_typed_degrees for *_, found in factors)
    if dimensioned:
        if radians == 1:
            _expect_no_span_of_degrees(it, has_typed_degrees=has_typed_degrees)
        return Angle(dimensioned=True)  # R*theta is a length
    bare = all(found.bare for *_, found in factors)
    if not radians:
        return Angle(bare=bare)
    # Not for a higher power: 24 is no angle in the series 1 - phi**2/2 + phi**4/24.
    opposite = [(part, found) for part, power, found in factors if power == -radians]
    if any(not found.radians and not found.bare for _, found in opposite):
        return Angle()  # over pi, or over a ratio such as a drift, it is a true ratio
    if radians == 1 and any(part.number == 180 / math.pi for part, *_ in factors):
        return Angle()  # 180/pi, worked out by Python
    divisors = [part for part, found in opposite if found.bare]
    divisors += [divisor for *_, found in factors for divisor in found.divisors]
    return Angle(radians, bare, divisors=tuple(divisors), has_typed_degrees=has_typed_degrees)


def _is_of_lengths(dimension: Dimension) -> bool:
    force, length, time, temperature = dimension
    return bool(length) and not (force or time or temperature)


def _expect_no_span_of_degrees(product: Nature, *, has_typed_degrees: bool) -> None:
    """Refuse s*(60° - alpha)/30. In R*theta/30, a length or a stiffness takes the radians."""
    factors = list(product.factors())
    takes_radians = any(
        _is_of_lengths(factor.dimension or NUMBER)
        or (factor.angle.dimensioned and factor.unit.radians)
        for factor, _ in factors
    )
    if takes_radians and not has_typed_degrees:
        return
    divisors = [factor.node for factor, power in factors if power < 0]
    divisors += [divisor for factor, _ in factors for divisor in factor.angle.divisors]
    is_plain_case = has_typed_degrees and not takes_radians
    for divisor in (node for node in divisors if node.op == "number" and not node.unit):
        if divisor.number in range(15, 95, 5) or (is_plain_case and divisor.number > FULL_TURN):
            raise CalcError(
                f"{product.node} divides an angle, in radians, by the bare number {divisor}; for "
                f'{divisor}°, write quantity("{divisor} deg"). Make a mere factor a step'
            )


def _expect_plain_number(value: Nature, zero: Nature) -> None:
    unit = zero.unit
    if value.angle.radians and not unit.is_angle:
        raise CalcError(f"{value.node} holds an angle; list it with the unit of the source")
    if value.angle.radians and unit.scale != 1:
        raise CalcError(
            f"{value.node} is an angle already, and no plain number of {unit}; list each angle "
            'with its unit, or give the result of asin, acos or atan the unit "rad"'
        )


def _expect_convertible(value: Nature, zero: Nature) -> None:
    """Equal dimensions do not make two units interchangeable in an empirical formula."""
    unit = zero.unit
    if not value.angle.radians and unit.is_angle:
        raise CalcError(f'{value.node} is taken in {unit}, so it needs a unit, as in "30 deg"')
    given = [part.unit for part in value.parts() if part.rule is None]
    alike = [other for other in given if other.dimension == unit.dimension != NUMBER]
    if any(other.turns * unit.radians or other.radians * unit.turns for other in alike):
        raise CalcError(f"{value.node} cannot be taken in {unit}; {TURNS_MEND}")
    if unit.offset and not any(other.offset for other in alike):
        raise CalcError(
            f"{value.node} is taken as a temperature in {unit}, but may be a difference; give it "
            'in °C or °F, or list a difference as "K"'
        )
