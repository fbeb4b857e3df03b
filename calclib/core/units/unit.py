"""Units as engineers type them. Inside a calculation every value is in N, mm, s, K and rad."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from typing import Any

from calclib.core.errors import quoted
from calclib.core.units import table as unit_table
from calclib.core.units.systems import counterpart
from calclib.core.units.table import FORCE as FORCE
from calclib.core.units.table import LENGTH as LENGTH
from calclib.core.units.table import MASS, TABLE, TEMPERATURE
from calclib.core.units.table import MOMENT as MOMENT
from calclib.core.units.table import NUMBER as NUMBER
from calclib.core.units.table import STRESS as STRESS
from calclib.core.units.table import Dimension as Dimension
from calclib.core.units.table import Power as Power

MAX_UNIT_LENGTH = 40
MAX_EXPONENT = 12
SYSTEMS = ("si", "kgf", "us")

TURNS_MEND = "a turn is 2*pi radians, so write 2*pi*f for rad/s, and omega/(2*pi) for Hz"

# An author's unit carries its size wherever it is stored: bag{25 kg}.
OWN_UNIT = re.compile(r"([^\W\d_]+)\{([0-9][0-9.e+-]{0,24}) ?([^{}]{0,60})\}")
_own_names: dict[str, str] = {}

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_PLAIN = str.maketrans(dict.fromkeys("−‐‑‒–﹣", "-") | dict.fromkeys("⋅・∙•", "·") | {"º": "°"})
_PLAIN |= str.maketrans({"∆": "Δ", "˚": "°"})
_FACTOR = re.compile(
    r"(Δ?°[CFR](?![^\W\d_])|[^\W\d_]+|[°%‰])"
    r"(?:\^\(([-+]?\d+/[1-9]\d*)\)|\^\(?([-+]?\d+(?:\.\d+)?)\)?|(-?\d+))?"
)
_OVER = re.compile(r"/(?!\d+\))")  # but not in an exponent
_TIMES = re.compile(r"\s*[·*.×-]\s*|\s+|(?<=\d)(?=K\b|°[CF])")
_DEGREES = re.compile(r"(delta_?|Δ ?)?(?:deg ?|° ?)([CFR])(?![^\W\d_])")
# As building physics writes them: W/m2K, W/mK, J/kgK.
_PER_KELVIN = re.compile(r"/\(?(m\^?[23]|m|kg)(K|°C)\)?$")


class UnknownUnitError(ValueError):
    def __init__(self, word: str) -> None:
        mend = f"; for a temperature write °{word} or deg{word}" if word in ("C", "F") else ""
        super().__init__(f"the unit {quoted(word)} is unknown{mend}")
        self.word = word


@lru_cache(maxsize=256)
def exact(power: float | Fraction) -> Power:
    """The fraction that an exponent stands for: 2/3 for Python's 2 / 3, and 667/1000 for 0.667."""
    if math.isclose(power, round(power), abs_tol=1e-6):
        return round(power)
    return Fraction(power).limit_denominator(10**6)


def power_text(power: Power) -> str:
    """As a decimal where that is exact."""
    return f"{float(power):.12g}" if (power * 10**9).denominator == 1 else f"({power})"


@dataclass(frozen=True)
class Unit:
    factors: tuple[tuple[str, Power], ...]
    scale: float
    dimension: Dimension
    offset: float = 0.0
    """Where the unit's zero lies, in base units."""

    def shown(self, value: Any) -> Any:
        """A value in base units, as a number of this unit."""
        number = (value - self.offset) / self.scale
        # Taking the zero off leaves the noise of the kelvins: 32 °F would be 6e-14 °C.
        if self.offset and isinstance(number, float):
            return round(number, 10) + 0.0
        return number.round(10) if self.offset and hasattr(number, "round") else number

    def in_base(self, number: Any) -> Any:
        return number * self.scale + self.offset

    @property
    def standard_factors(self) -> list[tuple[str, Power]]:
        """With what an author's unit is made of in its place."""
        return [
            (inner, power * its_power)
            for name, power in self.factors
            for inner, its_power in (((name, 1),) if name in TABLE else definition(name)[1].factors)
        ]

    def power_of(self, names: Collection[str]) -> Power:
        return sum(power for name, power in self.standard_factors if name in names)

    @property
    def is_angle(self) -> bool:
        names = (name for name, _ in self.standard_factors)
        return self.dimension == NUMBER and any(name in unit_table.ANGLES for name in names)

    @property
    def radians(self) -> Power:
        return self.power_of(unit_table.ANGLES)

    @property
    def turns(self) -> Power:
        return self.power_of(unit_table.TURNS)

    @property
    def is_difference(self) -> bool:
        """Of temperature, and nothing else. K may be either."""
        return str(self) in unit_table.DIFFERENCES.values()

    def __str__(self) -> str:
        def spelt(name: str, power: Power) -> str:
            return name if power == 1 else f"{name}^{power_text(power)}"

        above = [spelt(name, power) for name, power in self.factors if power > 0]
        below = [spelt(name, -power) for name, power in self.factors if power < 0]
        return "/".join(["*".join(above) or ("1" if below else ""), *below])


def plain_characters(text: str) -> str:
    """Full-width forms and typographic signs as ASCII. A raised digit stays an exponent."""
    if text.isascii():
        return text.strip()
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    return text.strip().strip("\u200b\ufeff")


def definition(name: str) -> tuple[float, Unit]:
    """The size of an author's unit, from its stored name."""
    found = OWN_UNIT.fullmatch(name)
    assert found is not None
    number, unit = float(found[2]), _parsed(found[3], ())
    if unit.offset or not 1e-30 < number * unit.scale < 1e30:
        raise ValueError(f"{quoted(name)} is no size for a unit")
    return number, unit


def _size(name: str) -> tuple[float, Dimension]:
    if name in TABLE:
        return TABLE[name]
    number, unit = definition(name)
    return number * unit.scale, unit.dimension


def unit_from(factors: list[tuple[str, Power]]) -> Unit:
    sizes = [(*_size(name), power) for name, power in factors]
    scale = math.prod(size ** float(power) for size, _, power in sizes)
    dimension = tuple(exact(sum(its[axis] * power for _, its, power in sizes)) for axis in range(4))
    alone = factors[0][0] if len(factors) == 1 and factors[0][1] == 1 else ""
    return Unit(tuple(factors), float(scale), dimension, unit_table.ZEROS.get(alone, 0.0))


def own_names() -> dict[str, str]:
    """The stored spelling of each author's unit that may now be typed by its name alone."""
    return dict(_own_names)


def set_own_names(names: Mapping[str, str]) -> None:
    if names != _own_names:
        _own_names.clear()
        _own_names.update(names)
        parse_unit.cache_clear()
        display_unit.cache_clear()


def own_names_in(text: str) -> dict[str, str]:
    return {found[1]: found[0] for found in OWN_UNIT.finditer(text)}


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read a unit, or raise ValueError with the mend."""
    return _parsed(text, tuple((_own_names | own_names_in(text)).items()))


def parse_unit_like(text: str, expected: Unit) -> Unit:
    """Where the dimension is known, a misspelt unit can be given a hint that has it."""
    try:
        return parse_unit(text)
    except UnknownUnitError as error:
        word = error.word
        known = _own_names | own_names_in(str(expected))
        if word in known:
            return _parsed(text, tuple((known | own_names_in(text)).items()))
        hint = _hint(text, word, expected)
        raise ValueError(f"{error}. Did you mean {hint}?" if hint else str(error)) from None


def _hint(text: str, word: str, expected: Unit) -> str:
    fitting: dict[str, str] = {}
    for name in (*unit_table.SPELLINGS, *_own_names):
        mended = re.sub(
            rf"(?<![^\W\d_]){re.escape(word)}(?![^\W\d_])", name, plain_characters(text)
        )
        try:
            unit = _parsed(mended, tuple(_own_names.items()))
        except ValueError:
            continue
        if (unit.dimension, unit.is_angle) == (expected.dimension, expected.is_angle):
            fitting.setdefault(name.lower(), mended)
    close = get_close_matches(word.lower(), fitting, n=1, cutoff=0.5)
    return fitting[close[0]] if close else ""


def _parsed(text: str, own: tuple[tuple[str, str], ...]) -> Unit:
    named = OWN_UNIT.sub(r"\1", text[: 20 * MAX_UNIT_LENGTH])
    if len(named) > MAX_UNIT_LENGTH or len(text) > 20 * MAX_UNIT_LENGTH:
        raise ValueError(f"the unit is longer than {MAX_UNIT_LENGTH} characters")
    if len({found[0] for found in OWN_UNIT.finditer(text)}) > len(own_names_in(text)):
        raise ValueError(f"{quoted(text)} gives one unit two sizes")
    plain = plain_characters(named).replace("**", "^")
    plain = _DEGREES.sub(lambda found: f"{'Δ' * bool(found[1])}°{found[2]}", plain)
    plain = _PER_KELVIN.sub(r"/(\1*\2)", plain)
    if plain in ("", "1", "-"):
        return unit_from([])
    above, *below = (side.strip() for side in _OVER.split(plain))
    factors = [] if above in ("1", "") else _product(above, text, dict(own))
    for side in below:
        product = _product(side, text, dict(own))
        if len(product) > 1 and not side.startswith("("):
            raise ValueError(f"{quoted(text)} is ambiguous; put brackets round the divisor")
        factors += [(name, -power) for name, power in product]
    return unit_from(factors)


def _product(side: str, whole: str, own: Mapping[str, str]) -> list[tuple[str, Power]]:
    if side.startswith("(") and side.endswith(")"):
        side = side[1:-1].strip()
    factors: list[tuple[str, Power]] = []
    position = 0
    while match := _FACTOR.match(side, position):
        *leading, last = (own[match[1]],) if match[1] in own else _names(match[1])
        written = Fraction(match[2] or match[3] or match[4] or 1)
        power = int(written) if written.denominator == 1 else written
        if not 0 < abs(written) <= MAX_EXPONENT:
            raise ValueError(f"the exponent in {quoted(whole)} must be within ±{MAX_EXPONENT}")
        factors += [*((name, 1) for name in leading), (last, power)]
        if match.end() == len(side):
            return factors
        if not (gap := _TIMES.match(side, match.end())):
            break
        position = gap.end()
    raise ValueError(f"{quoted(whole)} is not a unit; write it like kN*m or N/mm2")


def _names(word: str) -> tuple[str, ...]:
    if names := unit_table.SPELLINGS.get(word) or unit_table.ANY_CASE.get(word.lower()):
        return names
    if mend := unit_table.AMBIGUOUS.get(word.lower()):
        raise ValueError(f"the unit {word} is ambiguous; {mend}")
    raise UnknownUnitError(word)


def base_unit(dimension: Dimension) -> Unit:
    """The unit in which a value of this dimension is held."""
    if dimension == STRESS:
        return parse_unit("MPa")
    return unit_in(("N", "mm", "s", "K"), dimension)


def stored_unit(unit: Unit) -> str:
    """The base unit of a value that is displayed in this unit, with its radians."""
    angles = [("rad", power) for name, power in unit.standard_factors if name in unit_table.ANGLES]
    return str(unit_from([*base_unit(unit.dimension).factors, *angles]))


# A speed, a discharge or a heat flow is never read in millimetres.
_CUSTOMARY = (
    "kN kN*m kg m/s m/s^2 m^2/s m^3/s m^2/s^2 kg/m kg/m^2 kg/m^3 kg/s kg*m^2 Pa*s W W/m W/m^2 "
    "W/m^3 W/K W/m/K W/m^2/K K/W m*K/W m^2*K/W J/K J/kg/K J/m^3/K K/m"
)


@lru_cache(maxsize=256)
def customary_unit(dimension: Dimension) -> Unit:
    """The display unit of a result whose author named none."""
    for unit in map(parse_unit, _CUSTOMARY.split()):
        if unit.dimension == dimension:
            return unit
    return unit_in(("N", "m", "s", "K"), dimension) if dimension[2] else base_unit(dimension)


def unit_in(names: tuple[str, ...], dimension: Dimension) -> Unit:
    """From units of force, length, time and temperature."""
    return unit_from([(n, p) for n, p in zip(names, dimension, strict=True) if p])


def describe(dimension: Dimension) -> str:
    names = {NUMBER: "a pure number", FORCE: "a force", LENGTH: "a length", STRESS: "a stress"}
    names |= {MOMENT: "a moment", MASS: "a mass", TEMPERATURE: "a temperature"}
    names |= {unit_table.TIME: "a time", unit_table.POWER: "a power", unit_table.SPEED: "a speed"}
    names |= {unit_table.ACCELERATION: "an acceleration"}
    return names.get(dimension) or f"a quantity in {customary_unit(dimension)}"


@lru_cache(maxsize=1024)
def display_unit(text: str, system: str) -> Unit:
    """The author's unit, carried over to one of SYSTEMS."""
    unit = parse_unit(text)
    return unit_from(
        [
            (name, power * its_power)
            for part, power in counterpart(unit.factors, unit.dimension, system)
            for name, its_power in parse_unit(part).factors
        ]
    )


_JAPANESE = {"MPa": "N/mm^2", "GPa": "kN/mm^2"}


def customary_in(lang: str, unit: Unit) -> Unit:
    """Only ever a unit of the same size."""
    spelling = _JAPANESE.get(str(unit)) if lang == "ja" else None
    return parse_unit(spelling) if spelling else unit
