"""The units in which values were shown."""

from functools import lru_cache

from calclib.core.units.unit import (
    FORCE,
    LENGTH,
    MOMENT,
    STRESS,
    Dimension,
    Unit,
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
    """Return the author's unit, carried over to a system of units."""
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
