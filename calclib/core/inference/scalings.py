"""The rules for units that a textbook converts by hand: per cent, per minute, degrees and the like.

They refuse nothing, since a 60 or a 100 is wrong only in some company. The unit checks judge that.
"""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import assert_never

from calclib.core.expression.node import names_in
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Nature, Scaling
from calclib.core.units.unit import NUMBER, Unit

DEGREES, PER_MINUTE, PER_HOUR = "deg", "per minute", "per hour"
PARTS = ("%", "‰", "ppm", "με")
# From a torque and rpm to kW or hp: 9550, 33000, 5252 and 63025.
_OF_POWER = (30e3 / math.pi, 33e3, 16.5e3 / math.pi, 198e3 / math.pi)
# 120 is that of a motor's poles or of four strokes, and 9.549 is 60/(2*pi).
_FACTORS = {
    "%": (100,),
    "‰": (1e3,),
    "ppm": (1e6,),
    "με": (1e6,),
    PER_MINUTE: (60, 120, 3600, 60e3, 30 / math.pi, 60 / math.pi, *_OF_POWER),
    PER_HOUR: (3600, 3.6, 3.6e6),
    DEGREES: (180 / math.pi,),
}
_FACTORS_OVER_PI = {PER_MINUTE: (30,), DEGREES: (180, 360)}
_NONE = Scaling()


def scaling(it: Nature) -> Scaling:
    match it.rule:
        case None:
            return _of_leaf(it)
        case Units.PRODUCT:
            return _of_product(it)
        case Units.POWER:
            exponent = 0.5 if it.node.op == "sqrt" else it.node.args[1].number
            return _product([(it.operands[0].scaling, exponent)])
        case Units.SUM | Units.SIZE | Units.CHOICE:
            return _alike(it)
        case Units.OF_A_ROW | Units.SUM_OF_ROWS | Units.ROUNDING:
            return it.operands[0].scaling
        case Units.TO_ANGLE:
            return Scaling({DEGREES: 1})
        case Units.IN_UNIT:
            parts = units_in(it.operands[1].unit)
            return Scaling(factors={name: 1 for name in parts if name in PARTS})
        case Units.WITH_UNIT:
            return it.operands[1].scaling
        case Units.PURE | Units.OF_ANGLE | Units.COMPARISON | Units.LOGIC:
            return _NONE
        case Units.INTEGRAL | Units.COUNT:
            return _NONE
        case _:
            assert_never(it.rule)


@lru_cache(maxsize=256)
def units_in(unit: Unit) -> Mapping[str, float]:
    """Return the powers of the units that a textbook would convert, within this one."""
    if not unit.factors:
        return {}
    found = {name: unit.power_of([name]) for name in PARTS}
    found[DEGREES] = unit.radians
    found[PER_MINUTE] = unit.power_of(["rpm", "gpm", "cfm"]) - unit.power_of(["min"])
    found[PER_HOUR] = -unit.power_of(["h"])
    return {name: float(power) for name, power in found.items() if power}


def typed_factors(product: Nature) -> dict[str, float]:
    """Return the powers of the conversion factors among the numbers that a product itself has."""
    factors = [(factor.node, power) for factor, power in product.factors()]
    pis = {power for node, power in factors if node.op == "pi" or _is_pi(node.number)}
    found: dict[str, float] = {}
    for node, power in factors:
        size = abs(node.number)
        if node.op != "number" or node.unit or not size:
            continue
        for name, sizes in _FACTORS.items():
            if -power in pis:
                sizes += _FACTORS_OVER_PI.get(name, ())
            way = _is_among(size, sizes) - _is_among(1 / size, sizes)
            if way:
                found[name] = found.get(name, 0) + way * power
    return found


def _is_pi(number: float) -> bool:
    return any(math.isclose(number, n * math.pi, rel_tol=1e-3) for n in (1, 2))


def _is_among(size: float, factors: Iterable[float]) -> bool:
    """A round factor must be typed as it is; 0.105 and 0.0167 are as near as others are typed."""
    for factor in factors:
        is_round = factor == round(factor, 1) and size >= 1 and size == round(size, 1)
        if math.isclose(size, factor, rel_tol=1e-9 if is_round else 3e-3):
            return True
    return False


def _of_leaf(it: Nature) -> Scaling:
    own = units_in(it.unit)
    if not it.is_worked_out or it.definition is None or not names_in(it.definition.node):
        return Scaling(own)
    # A step's own unit settles the matter. Without one, what it was made from still counts.
    inner, dimension = it.definition.scaling, it.unit.dimension
    names = [DEGREES, *PARTS] if dimension == NUMBER else []
    if dimension[2] == -1:
        names = [PER_MINUTE, PER_HOUR]
    names = [name for name in names if name not in own]
    return Scaling({**_only(inner.units, names), **own}, _only(inner.factors, names))


def _only(powers: Mapping[str, float], names: list[str]) -> dict[str, float]:
    return {name: power for name, power in powers.items() if name in names}


def _product(parts: Iterable[tuple[Scaling, float]]) -> Scaling:
    units: dict[str, float] = {}
    factors: dict[str, float] = {}
    for part, power in parts:
        for total, own in ((units, part.units), (factors, part.factors)):
            for name, its_power in own.items():
                total[name] = total.get(name, 0) + power * its_power
    return Scaling(*({name: p for name, p in total.items() if p} for total in (units, factors)))


def _of_product(it: Nature) -> Scaling:
    parts = [(factor.scaling, float(power)) for factor, power in it.factors()]
    return _product([*parts, (Scaling(factors=typed_factors(it)), 1)])


def _alike(it: Nature) -> Scaling:
    """1 + i is no percentage, but 45 + phi*180/pi is a number of degrees."""
    values = [value.scaling for value in it.values if value.dimension is not None]
    if not values:
        return _NONE
    units = {n: p for n, p in values[0].units.items() if all(v.units.get(n) == p for v in values)}
    return Scaling(units, {name: p for value in values for name, p in value.factors.items()})
