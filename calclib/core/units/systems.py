"""What stands for a unit in a report in si, kgf or us units."""

from calclib.core.units.table import (
    ENERGIES,
    POWER,
    POWERS,
    SPEED,
    STRESS,
    TABLE,
    Dimension,
    Power,
)

_COLUMN = {"si": 0, "kgf": 1, "us": 2}
# Each row: the units of one size, and what stands for them in si, kgf and us. "=" keeps it.
_ROWS = [
    ("N", "=", "kgf", "lbf"),
    ("kgf", "N", "=", "lbf"),
    ("lbf", "N", "kgf", "="),
    ("kN MN", "=", "tf", "kip"),
    ("tf", "kN", "=", "kip"),
    ("kip", "kN", "tf", "="),
    ("mm", "=", "cm", "in"),
    ("cm dm μm", "=", "=", "in"),
    ("in", "mm", "cm", "="),
    ("m km", "=", "=", "ft"),
    ("ft yd", "m", "m", "="),
    ("mile", "km", "km", "="),
    ("MPa GPa", "=", "kgf/cm2", "ksi"),
    ("ksi psi", "MPa", "kgf/cm2", "="),
    ("Pa kPa", "=", "tf/m2", "ksf"),
    ("psf ksf", "kPa", "tf/m2", "="),
    ("bar", "=", "kgf/cm2", "psi"),
    ("hPa mbar", "=", "kgf/m2", "psf"),
    ("plf", "kN/m", "kgf/m", "="),
    ("klf", "kN/m", "tf/m", "="),
    ("pcf kcf", "kN/m3", "tf/m3", "="),
    ("pci", "MN/m3", "kgf/cm3", "="),
    ("kg Mg tonne", "=", "=", "lbmass"),
    ("lbmass slug", "kg", "kg", "="),
    ("ha", "=", "=", "acre"),
    ("acre", "ha", "ha", "="),
    ("L", "=", "=", "galUS"),
    ("galUS", "L", "L", "="),
    ("galUK", "L", "L", "galUS"),
    ("cfs", "m3/s", "m3/s", "="),
    ("cfm", "m3/h", "m3/h", "="),
    ("gpm", "L/s", "L/s", "="),
    ("mph", "km/h", "km/h", "="),
    ("J kJ kcal", "=", "=", "Btu"),
    ("MJ GJ", "=", "=", "kBtu"),
    ("Btu", "kJ", "kJ", "="),
    ("kBtu", "MJ", "MJ", "="),
    ("W", "=", "=", "Btu/h"),
    ("kW MW GW", "=", "=", "kBtu/h"),
    ("hp", "kW", "kW", "="),
    ("°C", "=", "=", "°F"),
    ("°F", "°C", "°C", "="),
    ("Δ°C", "K", "K", "Δ°F"),
    ("Δ°F °R", "K", "K", "="),
]
_SWAPS = {
    system: {name: row[column] for names, *row in _ROWS for name in names.split()}
    for system, column in _COLUMN.items()
}
# Btu/h is one unit to its users, and kJ/h is not what stands for it.
_WATTS: dict[Dimension, str] = {
    POWER: "W",
    (1, 0, -1, 0): "W/m",
    (1, -1, -1, 0): "W/m2",
    (1, 1, -1, -1): "W/K",
    (1, 0, -1, -1): "W/m/K",
    (1, -1, -1, -1): "W/m2/K",
    (-1, 1, 1, 1): "m2*K/W",
    (-1, -1, 1, 1): "K/W",
}


def counterpart(
    factors: tuple[tuple[str, Power], ...], dimension: Dimension, system: str
) -> list[tuple[str, Power]]:
    """Units, each with its power, whose product stands for these factors."""
    names = dict(factors)
    swaps = {n: _SWAPS[system][n] for n in names if _SWAPS[system].get(n, "=") != "="}
    if not swaps or not names.keys() <= TABLE.keys():  # an author's unit stays as it is
        return list(factors)
    if dimension == STRESS and names.keys() & {"mm", "cm", "in"}:
        return counterpart((("MPa", 1),), STRESS, system)
    if swaps.keys() & {"Btu", "kBtu"} and dimension in _WATTS:
        return [("kW" if "kBtu" in names and dimension == POWER else _WATTS[dimension], 1)]
    if system == "us":
        if dimension == SPEED and names == {"km": 1, "h": -1}:
            return [("mph", 1)]
        if names in ({"L": 1, "s": -1}, {"L": 1, "min": -1}):
            return [("gpm", 1)]
        if swaps.keys() & {*ENERGIES, *POWERS}:
            swaps["K"] = "°F"
    return [(swaps.get(name, name), power) for name, power in factors]
