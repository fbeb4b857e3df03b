"""The names of units, their sizes in N, mm, s and K, and the ways in which they are typed."""

import math
from fractions import Fraction

Power = int | Fraction
# Powers of force, length, time and temperature.
Dimension = tuple[Power, ...]
NUMBER: Dimension = (0, 0, 0, 0)
FORCE: Dimension = (1, 0, 0, 0)
LENGTH: Dimension = (0, 1, 0, 0)
TIME: Dimension = (0, 0, 1, 0)
TEMPERATURE: Dimension = (0, 0, 0, 1)
STRESS: Dimension = (1, -2, 0, 0)
MOMENT: Dimension = (1, 1, 0, 0)
MASS: Dimension = (1, -1, 2, 0)
POWER: Dimension = (1, 1, -1, 0)
RATE: Dimension = (0, 0, -1, 0)
SPEED: Dimension = (0, 1, -1, 0)
ACCELERATION: Dimension = (0, 1, -2, 0)

_KGF, _LBF = 9.80665, 4.4482216152605
_FT, _MILE, _GALLON = 304.8, 1609344.0, 231 * 25.4**3
_BTU, _KCAL = 1055.05585262e3, 4186.8e3  # both of the International Table
_FORCES = {"N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": _KGF, "tf": 1e3 * _KGF}
_FORCES |= {"lbf": _LBF, "kip": 1e3 * _LBF}
_STRESSES = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3}
_STRESSES |= {"psi": _LBF / 25.4**2, "ksi": 1e3 * _LBF / 25.4**2}
_STRESSES |= {"psf": _LBF / _FT**2, "ksf": 1e3 * _LBF / _FT**2}
ANGLES = {"rad": 1.0, "mrad": 1e-3, "deg": math.pi / 180}
ENERGIES = {"J": 1e3, "kJ": 1e6, "MJ": 1e9, "GJ": 1e12, "Wh": 3.6e6, "kWh": 3.6e9, "MWh": 3.6e12}
ENERGIES |= {"kcal": _KCAL, "Btu": _BTU, "kBtu": 1e3 * _BTU}
POWERS = {"W": 1e3, "kW": 1e6, "MW": 1e9, "GW": 1e12, "hp": 550 * _LBF * _FT}
# Units that count whole turns or cycles, and those of them that are a shaft's.
TURNS = {"Hz", "kHz", "rpm", "rev"}
REVOLUTIONS = {"rpm", "rev"}
# Where a scale's zero lies, in K. In a product or a quotient, its degree is a difference.
ZEROS = {"°C": 273.15, "°F": 459.67 * 5 / 9}
DIFFERENCES = {"°C": "Δ°C", "°F": "Δ°F"}

_SIZES: list[tuple[Dimension, dict[str, float]]] = [
    (FORCE, _FORCES),
    (LENGTH, {"mm": 1.0, "cm": 10.0, "m": 1e3, "km": 1e6, "in": 25.4, "ft": _FT}),
    (LENGTH, {"μm": 1e-3, "dm": 100.0, "yd": 3 * _FT, "mile": _MILE}),
    (STRESS, _STRESSES),
    (STRESS, {"hPa": 1e-4, "mbar": 1e-4, "bar": 0.1, "atm": 0.101325}),
    (NUMBER, ANGLES | {"%": 0.01, "‰": 1e-3, "ppm": 1e-6, "με": 1e-6, "rev": 1.0}),
    (MASS, {"mg": 1e-9, "g": 1e-6, "kg": 1e-3, "Mg": 1.0, "tonne": 1.0}),
    (MASS, {"lbmass": 0.45359237e-3, "slug": _LBF / _FT}),
    (TIME, {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}),
    (TIME, {"week": 7 * 86400.0, "yr": 365.25 * 86400}),
    (RATE, {"Hz": 1.0, "kHz": 1e3, "rpm": 1 / 60}),
    (TEMPERATURE, {"K": 1.0, "°C": 1.0, "Δ°C": 1.0, "°F": 5 / 9, "Δ°F": 5 / 9, "°R": 5 / 9}),
    (MOMENT, ENERGIES),
    (POWER, POWERS),
    (SPEED, {"mph": _MILE / 3600, "knot": 1852e3 / 3600}),
    (ACCELERATION, {"gn": 1e3 * _KGF, "Gal": 10.0}),
    ((0, 2, 0, 0), {"ha": 1e10, "acre": 43560 * _FT**2}),
    ((0, 3, 0, 0), {"mL": 1e3, "L": 1e6, "galUS": _GALLON, "galUK": 4.54609e6}),
    ((0, 3, -1, 0), {"cfs": _FT**3, "cfm": _FT**3 / 60, "gpm": _GALLON / 60}),
    ((1, -1, 0, 0), {"plf": _LBF / _FT, "klf": 1e3 * _LBF / _FT}),
    ((1, -3, 0, 0), {"pcf": _LBF / _FT**3, "kcf": 1e3 * _LBF / _FT**3, "pci": _LBF / 25.4**3}),
    ((1, -2, 1, 0), {"cP": 1e-9}),
    ((0, 2, -1, 0), {"cSt": 1.0}),
]
TABLE = {name: (size, dimension) for dimension, sizes in _SIZES for name, size in sizes.items()}

_ALIASES = {"lb": "lbf", "lbs": "lbf", "kips": "kip", "tonf": "tf", "inch": "in", "sec": "s"}
_ALIASES |= {"inches": "in", "feet": "ft", "foot": "ft", "radian": "rad", "radians": "rad"}
_ALIASES |= {"°": "deg", "度": "deg", "degree": "deg", "degrees": "deg"}
_EXACT_ALIASES = {"hr": "h", "hour": "h", "hours": "h", "d": "day", "days": "day", "weeks": "week"}
_EXACT_ALIASES |= {"minute": "min", "minutes": "min", "year": "yr", "years": "yr", "um": "μm"}
_EXACT_ALIASES |= {"l": "L", "ml": "mL", "litre": "L", "liter": "L", "tonnes": "tonne"}
_EXACT_ALIASES |= {"mi": "mile", "miles": "mile", "knots": "knot", "permille": "‰", "MPH": "mph"}
_MOMENTS: dict[str, tuple[str, ...]] = {
    force + length: (_ALIASES.get(force, force), length)
    for force in (*_FORCES, "lb")
    for length in ("mm", "cm", "m", "in", "ft")
}
SPELLINGS: dict[str, tuple[str, ...]] = {name: (name,) for name in TABLE} | _MOMENTS
SPELLINGS |= {alias: (name,) for alias, name in (_ALIASES | _EXACT_ALIASES).items()}
# Other letter case is accepted only where it cannot turn mega into milli, or N·m into nm.
ANY_CASE = {
    name.lower(): SPELLINGS[name]
    for name in (
        *(*_FORCES, *_STRESSES, *ANGLES, *_ALIASES, *_MOMENTS),
        *"cm km in ft kg Hz kHz rpm kW kWh kJ Btu kBtu plf klf pcf kcf cfs cfm gpm".split(),
    )
    if len(name) > 1 and name[0] not in "mMN"
}
SPELLINGS |= {"Mpa": ("MPa",), "MPA": ("MPa",), "mpa": ("MPa",), "MM": ("mm",), "M": ("m",)}

AMBIGUOUS = dict.fromkeys(
    ("t", "ton", "tons", "tm", "tcm", "トン"),
    "write tf for the metric tonne-force (9.80665 kN), kip for US forces (a short ton is 2 kip, "
    "a long ton 2.24 kip), or kg or tonne for a mass",
) | dict.fromkeys(
    ("gal", "gallon", "gallons"), "write galUS or galUK for a volume, or Gal for 1 cm/s2"
)
