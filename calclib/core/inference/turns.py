"""The rules for turns and radians. Hz and rad/s have one dimension, so these tell them apart."""

import math
from dataclasses import replace
from typing import assert_never

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.operation import Units
from calclib.core.inference.angles import is_multiple_of_pi
from calclib.core.inference.record import Count, Nature
from calclib.core.units.table import REVOLUTIONS
from calclib.core.units.unit import NUMBER, TURNS_MEND, Dimension, Unit

_COEFFICIENT = Count(has_coefficient=True)


def count(it: Nature) -> Count:
    """Raises CalcError where turns and radians are mixed."""
    counts = [operand.count for operand in it.operands]
    match it.rule:
        case None:
            return _of_leaf(it)
        case Units.PRODUCT:
            return _of_product(it)
        case Units.POWER:
            return _of_power(it)
        case Units.SUM | Units.CHOICE | Units.COMPARISON:
            return counts[0] if it.node.op == "neg" else _alike(it)
        case Units.SIZE | Units.OF_A_ROW | Units.SUM_OF_ROWS:
            return counts[0]
        case Units.OF_ANGLE:
            if counts[0].turns and not counts[0].has_pi:
                raise CalcError(f"{it.node} takes turns for radians; multiply them by 2*pi")
            return _COEFFICIENT
        case Units.PURE if it.node.op == "pi":
            return Count(pis=1, has_pi=True, has_coefficient=True)
        case Units.PURE | Units.ROUNDING | Units.TO_ANGLE | Units.LOGIC | Units.COUNT:
            return _COEFFICIENT
        case Units.IN_UNIT | Units.WITH_UNIT | Units.INTEGRAL:
            return _COEFFICIENT
        case _:
            assert_never(it.rule)


def expect_count(it: Nature, unit: Unit) -> None:
    """Refuse a value that counts turns in a unit of radians, and the reverse."""
    found, order = it.count, _order(unit.dimension)
    if unit.is_angle and found.turns and not found.has_pi:
        raise CalcError(f"{it.node} counts turns, and is not in {unit}; multiply it by 2*pi")
    if found.of_shaft and found.has_other and not found.has_pi and found.turns != unit.turns:
        raise CalcError(
            f"{it.node} takes revolutions for radians; write 2*pi*n for the angular speed, or "
            "give what is per revolution a unit such as mm/rev"
        )
    if order and unit.turns + unit.radians == order:
        share = _in_radians(found, order)
        if share is not None and not math.isclose(share, unit.radians / order, abs_tol=1e-9):
            raise CalcError(f"{it.node} is not in {unit}; {TURNS_MEND}")


def _times(a: Count, b: Count, power: float) -> Count:
    return Count(
        a.turns + power * b.turns,
        a.radians + power * b.radians,
        a.roots + power * b.roots,
        a.pis + power * b.pis,
        a.has_pi or b.has_pi,
        a.has_coefficient or b.has_coefficient,
        a.has_other or b.has_other,
        a.of_shaft or b.of_shaft,
        a.has_named_root or b.has_named_root,
    )


def _in_radians(found: Count, order: float) -> float | None:
    """Return, for a value in 1/s to this power: 1 if it counts radians, 0 if turns, else None."""
    if order > 0 and found.pis == 2 * order and not (found.turns or found.radians):
        return 1  # a beam's (pi/L)**2*sqrt(E*I/m)
    if found.has_pi and found.has_other:
        return None
    if found.roots and found.pis * found.roots >= 0 and (found.has_coefficient or found.has_pi):
        return None  # 0.18*sqrt(g/delta) and pi/2*sqrt(E*I/(m*L**4)) are in Hz
    if not (found.turns or found.radians or found.roots or found.pis * order > 0):
        return None
    return (found.radians + found.roots + found.pis) / order


def _order(dimension: Dimension | None) -> float:
    """Return 1 for a rate, 2 for its square, -1 for a time; 0 for anything else."""
    force, length, time, temperature = dimension or NUMBER
    return 0 if force or length or temperature else -float(time)


def _pi_power(number: float) -> int:
    """It also knows 6.28 and 0.159, as people type them."""
    for power in (1, -1):
        size = abs(number) ** power if number else 0
        is_rounded = any(math.isclose(size, n * math.pi, rel_tol=2e-3) for n in (1, 2))
        if is_multiple_of_pi(size) or is_rounded:
            return power
    return 0


def _of_unit(unit: Unit) -> Count:
    if unit.is_angle:
        return Count(pis=1, has_pi=True)
    revolutions = float(unit.power_of(REVOLUTIONS))
    if unit.dimension != NUMBER and not _order(unit.dimension):
        return Count(revolutions, has_other=True, of_shaft=bool(revolutions))
    return Count(float(unit.turns), float(unit.radians), of_shaft=bool(revolutions))


def _of_leaf(it: Nature) -> Count:
    if it.node.op == "number" and not it.node.unit:
        pis = _pi_power(it.node.number)
        return Count(pis=pis, has_pi=bool(pis), has_coefficient=it.node.number != 1)
    found = _of_unit(it.unit)
    if found == Count() and it.is_worked_out and it.definition:
        found = it.definition.count
        found = replace(found, has_named_root=bool(found.roots) and not found.has_coefficient)
    return _COEFFICIENT if found == Count() and not it.unit.factors else found


def _of_product(it: Nature) -> Count:
    found = Count()
    for factor, power in it.factors():
        found = _times(found, factor.count, power)
    radians = found.radians + (0 if found.has_coefficient else found.roots)
    if (found.turns * radians < 0 and not found.has_pi) or _is_mixed_ratio(it):
        raise CalcError(f"{it.node} mixes Hz and rad/s; {TURNS_MEND}")
    return found


def _without_margin(found: Count) -> Count:
    return replace(found, has_coefficient=False) if found.has_named_root else found


def _is_mixed_ratio(it: Nature) -> bool:
    """Return whether it sets turns against a root in radians, as 1.25*f/omega does."""
    order = _order(it.operands[0].dimension)
    if it.node.op != "/" or it.dimension != NUMBER or order <= 0:
        return False
    sides = [_without_margin(side.count) for side in it.operands]
    return {(bool(side.turns), _in_radians(side, order)) for side in sides} == {
        (True, 0),
        (False, 1),
    }


def _of_power(it: Nature) -> Count:
    power = 0.5
    if it.node.op == "^":
        if any(part.node.name for part in it.operands[1].parts()):
            return _COEFFICIENT
        power = float(compute(it.node.args[1], {}))
    found = _times(Count(), it.operands[0].count, power)
    if it.dimension == NUMBER and not (found.turns or found.radians or found.has_pi):
        return replace(found, has_other=False)  # (C/P)**3 is a mere number
    order = _order(it.dimension) if abs(power) == 0.5 else 0
    is_natural = found.has_other and not (found.turns or found.radians or found.has_pi)
    return Count(roots=order) if order and is_natural else found


def _alike(it: Nature) -> Count:
    counts = [value.count for value in it.values]
    order = next(filter(None, (_order(value.dimension) for value in it.values)), 0)
    if not order:
        has_other = any(one.has_other for one in counts)
        merged = max(counts, key=lambda one: abs(one.turns))
        if merged.turns and merged.of_shaft and has_other:
            return next((one for one in counts if one.turns and not one.has_pi), merged)
        if merged.turns and not has_other:
            return replace(merged, has_coefficient=True)
        return Count(has_other=has_other, has_coefficient=not has_other)
    if it.rule is Units.COMPARISON:
        counts = [_without_margin(one) for one in counts]
    kinds = {_in_radians(one, order): one for one in counts}
    kinds.pop(None, None)
    if order > 0 and kinds.keys() >= {0, 1}:
        raise CalcError(f"{it.node} mixes Hz and rad/s; {TURNS_MEND}")
    return next(iter(kinds.values())) if len(kinds) == 1 else Count()
