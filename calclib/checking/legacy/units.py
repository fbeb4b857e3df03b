"""The units in which values were shown."""

from collections.abc import Callable
from functools import lru_cache

from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, names_in
from calclib.core.units.unit import (
    FORCE,
    LENGTH,
    MOMENT,
    NUMBER,
    STRESS,
    Dimension,
    Unit,
    exact,
    parse_unit,
    unit_from,
)

_SYSTEMS = ("si", "kgf", "us")
# Each row: the units of one size, and what stands for them in si, kgf and us.
_COUNTERPARTS = [
    ("N kgf lbf", "N", "kgf", "lbf"),
    ("kN MN tf kip", "kN", "tf", "kip"),
    ("mm cm in", "mm", "cm", "in"),
    ("m km ft", "m", "m", "ft"),
    ("MPa GPa ksi psi", "MPa", "kgf/cm2", "ksi"),
    ("Pa kPa psf ksf", "kPa", "tf/m2", "ksf"),
]
_AT_HOME = {
    "si": {"N", "kN", "MN", "mm", "cm", "m", "km", "Pa", "kPa", "MPa", "GPa"},
    "kgf": {"kgf", "tf", "cm", "m", "km"},
    "us": {"lbf", "kip", "in", "ft", "psi", "ksi", "psf", "ksf"},
}


@lru_cache(maxsize=1024)
def display_unit(text: str, system: str) -> Unit:
    """The author's unit, carried over to a system of units."""
    unit = parse_unit(text)
    foreign = {n for n, _ in unit.factors if parse_unit(n).dimension in (FORCE, LENGTH, STRESS)}
    foreign -= _AT_HOME[system]
    if foreign and unit.dimension == STRESS and {"mm", "cm", "in"} & dict(unit.factors).keys():
        return display_unit("MPa", system)
    factors = []
    for name, power in unit.factors:
        if name in foreign:
            row = next(row for row in _COUNTERPARTS if name in row[0].split())
            swapped = parse_unit(row[1 + _SYSTEMS.index(system)]).factors
            factors += [(other, p * power) for other, p in swapped]
        else:
            factors.append((name, power))
    return unit_from(factors)


def customary_unit(dimension: Dimension) -> Unit:
    usual = {FORCE: "kN", MOMENT: "kN*m", STRESS: "MPa", (1, -1, 2, 0): "kg"}
    if dimension in usual:
        return parse_unit(usual[dimension])
    return unit_from([(n, p) for n, p in zip(("N", "mm", "s", "K"), dimension, strict=False) if p])


def dimension_of(node: Node, lookup: Callable[[str], Dimension]) -> Dimension | None:
    """Of a sound expression. None stands for a bare zero."""
    if node.op == "name":
        return lookup(node.name)
    if node.op == "number":
        return parse_unit(node.unit).dimension if node.number or node.unit else None
    found = [dimension_of(arg, lookup) for arg in node.args]
    if node.op in ("+", "-", "neg", "abs", "min", "max"):
        return next(filter(None, found), None)
    if node.op in ("*", "/"):
        left, right = found
        if left is None or right is None:
            return None
        sign = 1 if node.op == "*" else -1
        return tuple(a + sign * b for a, b in zip(left, right, strict=True))
    if node.op == "sqrt":
        power = 0.5
    elif node.op == "^" and found[0] not in (None, NUMBER) and not names_in(node.args[1]):
        power = float(compute(node.args[1], {}))
    else:
        return NUMBER
    return tuple(exact(base * power) for base in found[0] or ()) or None
