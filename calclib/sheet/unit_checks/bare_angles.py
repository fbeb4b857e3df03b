"""Finds the bare numbers that would be read as angles in radians."""

from collections.abc import Iterator
from dataclasses import dataclass

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node, constant
from calclib.core.expression.operation import Units
from calclib.core.inference.inference import Inference
from calclib.core.inference.record import Angle, Nature
from calclib.core.trace.kinds import CheckStep, ExternalStep, InputStep, RootStep, Step
from calclib.core.units.unit import parse_unit

_ALIKE = (Units.SUM, Units.SIZE, Units.CHOICE)


@dataclass(frozen=True)
class Suspect:
    """A bare number that stands for an angle."""

    number: Node
    certain: bool = True
    """False for a divisor that may be a mere factor, as 2 is in 1 - phi/2."""


def _as_angle(it: Nature) -> Iterator[Suspect]:
    """Yield the bare numbers in something that is taken as an angle."""
    if it.angle.bare and it.rule is not Units.CHOICE:
        yield Suspect(it.node)
    elif it.rule in _ALIKE:
        for value in it.values:
            yield from _as_angle(value)
    elif it.rule is Units.PRODUCT:
        # 180*x/L. Any other coefficient of a ratio may well give radians.
        is_ratio = all(factor.angle.bare or factor.angle.dimensioned for factor, _ in it.factors())
        for factor, power in it.factors():
            if is_ratio and factor.angle.bare and power * factor.node.number in (90, 180, 360):
                yield Suspect(factor.node)


def _within(it: Nature) -> Iterator[Suspect]:
    for operand in it.operands:  # the innermost is the cause
        yield from _within(operand)
    if it.rule is Units.ROUNDING and it.angle == Angle(1):
        raise CalcError(
            f'{it.node} would round to whole radians; give a step size, as in round_to(x, "1 deg")'
        )
    if it.rule is Units.OF_ANGLE:
        yield from _as_angle(it.operands[0])
    elif it.rule in (Units.PURE, Units.ROUNDING):
        for operand in it.operands:
            yield from (Suspect(divisor, certain=False) for divisor in operand.angle.divisors)
    elif it.rule in (*_ALIKE, Units.COMPARISON):
        yield from _beside_angles(it)


def _beside_angles(it: Nature) -> Iterator[Suspect]:
    angles = [value.angle for value in it.values if value.angle.radians]
    if not angles:
        return
    others = [suspect for value in it.values for suspect in _as_angle(value)]
    if any(angle.radians == 1 for angle in angles):
        yield from others
    # In 1 - alpha/90, it is 90 that stands for an angle.
    if any(other.number.op != "number" or other.number.number for other in others):
        yield from (Suspect(d, certain=False) for angle in angles for d in angle.divisors)


def suspects_in(step: Step, natures: list[Nature], inference: Inference) -> list[Suspect]:
    """`natures` are the records of the step's expression, first, and of its conditions."""
    found = [suspect for nature in natures for suspect in _within(nature)]
    if step.expr is None or not step.has_number or isinstance(step, InputStep | ExternalStep):
        return found
    result, is_check = natures[0], isinstance(step, CheckStep)
    if parse_unit(step.unit).is_angle and step.unit != "rad":
        bounds = map(inference.of, step.arguments.values())
        for value in bounds if isinstance(step, RootStep) else [result]:
            found += _as_angle(value)
    elif not step.unit:
        found += [Suspect(divisor, is_check) for divisor in result.angle.divisors]
        if is_check and result.angle.radians and not result.angle.divisors:
            found.append(Suspect(constant(1)))  # the limit of the ratio
    return found
