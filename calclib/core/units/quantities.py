"""Numbers with their units, read from text. Nothing here evaluates code."""

import math
import re
from dataclasses import replace

from calclib.core.units.table import ACCELERATION, ENERGIES, MASS, TEMPERATURE
from calclib.core.units.unit import (
    MOMENT,
    NUMBER,
    Unit,
    describe,
    parse_unit,
    parse_unit_like,
    plain_characters,
)

MAX_VALUE_LENGTH = 100
# Far outside any structure, yet small enough that no product of inputs overflows.
MAX_MAGNITUDE = 1e30
# With no unit, a ratio of this size was more likely meant in the input's own unit.
TOO_LARGE_BARE = {"%": 1.0, "‰": 0.1, "ppm": 0.1, "με": 0.1}

_QUANTITY = re.compile(
    r"(?P<sign>[-+△▲]?)\s*(?P<digits>[.,]?[0-9](?:[0-9.,']|\s(?=[0-9]{3}(?![0-9])))*)"
    r"(?:[eE](?P<e>[-+]?[0-9]+)|\s*[×x*]\s*10\^(?P<power>[-+]?[0-9]+))?\s*(?P<unit>.*)",
    re.DOTALL,
)
_SEXAGESIMAL = re.compile(
    r"([-+]?)([0-9]+)\s*[°度]\s*([0-9]+(?:\.[0-9]+)?)\s*['′’分]"
    r"""\s*(?:([0-9]+(?:\.[0-9]+)?)\s*(?:"|”|′′|''|秒))?"""
)
_SPELLINGS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}'\s])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_ACCOUNTING = re.compile(r"\(\s*(?P<inside>[.,]?[0-9][^()]*)\)(?P<after>.*)", re.DOTALL)
_MIXED = r"(?:(?P<whole>[0-9]+)(?:\s+|\s*-\s*))?(?P<above>[0-9]+)/(?P<below>[0-9]+)"
_FOOT, _INCH = r"(?:['′’]|ft\.?|feet|foot)", r"""(?:["”]|′′|''|’’|in\.?|inch|inches)"""
_IMPERIAL = re.compile(
    rf"(?P<sign>[-+△▲]?)\s*(?:(?P<feet>[0-9]+)\s*{_FOOT}\s*-?\s*)?"
    rf"(?:{_MIXED}|(?P<digits>[0-9]*[.,]?[0-9]+))\s*(?P<unit>{_INCH}|{_FOOT})?",
    re.IGNORECASE,
)
_NEGATIVE = ("-", "△", "▲")


def _plain_number(text: str) -> str:
    """In plain characters, with an accountant's brackets as a minus sign."""
    # 1½ must not become 11/2.
    plain = plain_characters(re.sub("(?=[¼-¾⅐-⅞])", " ", text)).replace("⁄", "/")
    if brackets := _ACCOUNTING.fullmatch(plain):
        inside, after = brackets["inside"].strip(), brackets["after"].strip()
        if not after or (inside[-1].isdigit() and not re.match(r"[-0-9.,']|1?/", after)):
            return f"-{inside} {after}".strip()
    return plain


def _imperial(plain: str) -> re.Match[str] | None:
    """Feet and inches, a fraction, or a number with a foot or inch mark."""
    match = _IMPERIAL.fullmatch(plain)
    if match is None or (match["feet"] and not re.fullmatch(_INCH, (match["unit"] or "").lower())):
        return None  # 1'200 is twelve hundred
    if re.fullmatch(r"[-+△▲]?\s*[0-9]+'[0-9]{3}(?:[.,][0-9]+)?\s*[a-zA-Z]+", plain):
        return None  # and so it is in 1'200 in
    has_mark = match["unit"] and not match["unit"].isalpha()
    return match if match["feet"] or match["above"] or has_mark else None


def _feet_and_inches(match: re.Match[str], mark: str) -> tuple[float, str]:
    unit = match["unit"] and ("in" if re.fullmatch(_INCH, match["unit"].lower()) else "ft")
    if match["digits"]:
        number = float(_decimal(match["digits"], mark))
    else:
        above, below = int(match["above"]), int(match["below"])
        if above >= below:
            raise ValueError("a fraction must be less than 1; write 1 1/2, or 1.5")
        # With no unit beside it, 22/28 may be two sizes and 3/12 a date.
        if not unit and not (above % 2 and below in (2, 4, 8, 16, 32, 64)):
            raise ValueError("only a fraction of an inch is read, as in 7/8 in; write a decimal")
        number = int(match["whole"] or 0) + above / below
    if match["feet"]:
        if number >= 12:
            raise ValueError("the inches after the feet must be below 12")
        number += 12 * int(match["feet"])
    return (-number if match["sign"] in _NEGATIVE else number), unit or ""


def decimal_marks(text: str) -> str:
    """The decimal marks under which the number in this text can be read."""
    plain = _plain_number(text[:MAX_VALUE_LENGTH])
    match = _imperial(plain) or _QUANTITY.fullmatch(plain)
    digits = (match["digits"] or "") if match else "?"
    return "".join(mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits))


def split_quantity(text: str, mark: str = "") -> tuple[float, str]:
    """A number and the text of its unit.

    `mark` is the decimal mark where the file shows it, "?" where either is as likely, and empty
    where a point is a decimal point but a comma could be either.
    """
    if len(text) > MAX_VALUE_LENGTH:
        raise ValueError(f"a value may have at most {MAX_VALUE_LENGTH} characters")
    plain = _plain_number(text)
    if angle := _SEXAGESIMAL.fullmatch(plain):
        degrees, minutes, seconds = (float(part or 0) for part in angle.groups()[1:])
        if max(minutes, seconds) >= 60:
            raise ValueError("minutes and seconds of an angle must be below 60")
        return (-1 if angle[1] == "-" else 1) * (degrees + minutes / 60 + seconds / 3600), "deg"
    if length := _imperial(plain):
        return _feet_and_inches(length, mark)
    match = _QUANTITY.fullmatch(plain)
    if not match:
        raise ValueError("this is not a finite number; write digits, as in 12.5 or 2.05e5")
    number = float(f"{_decimal(match['digits'], mark)}e{match['e'] or match['power'] or 0}")
    return (-number if match["sign"] in _NEGATIVE else number), match["unit"]


def _decimal(digits: str, mark: str) -> str:
    readings = {
        candidate: re.sub(f"[^0-9{candidate}]", "", digits).replace(",", ".")
        for candidate, spelling in _SPELLINGS.items()
        if spelling.fullmatch(digits)
    }
    if mark in readings:
        return readings[mark]
    if not readings:
        raise ValueError("the separators in this number are misplaced")
    if mark in _SPELLINGS:
        raise ValueError(f"the other numbers in this file have {mark!r} as their decimal mark")
    if len(set(readings.values())) > 1 and ("," in digits or mark == "?"):
        either, other = sorted(readings.values(), key=float)
        raise ValueError(
            f"this could be {either} or {other}; write it without a thousands separator, "
            "or with another number of decimals"
        )
    return readings.get(".") or readings[","]


def tidy(number: float, unit: str) -> str:
    """One spelling for each value in each unit, so that a report does not depend on the typing."""
    return f"{number + 0.0!r}".removesuffix(".0") + f" {parse_unit(unit)}".rstrip()


def unit_as_meant(given: str, expected: Unit) -> Unit:
    """The given unit, if it measures what is expected. For a difference, °C has no zero."""
    unit = _unit_by_dimension(given, expected)
    if (unit.turns and expected.radians) or (unit.radians and expected.turns):
        raise ValueError(
            f"{unit} is not {expected}: a turn is 2π radians, so 1 Hz goes with 6.283 rad/s; "
            f"give the value in {expected}"
        )
    # In an export, "M (J)" is the moment at a member's J end.
    if unit.power_of(ENERGIES) and expected.dimension == MOMENT and not expected.power_of(ENERGIES):
        raise ValueError(f"a moment is needed, but {unit} is an energy; use {expected}")
    return unit


def scale_to_base(given: str, expected: Unit) -> float:
    """The size of one of the given unit. A temperature needs `in_base_units`, for its zero."""
    return unit_as_meant(given, expected).scale


def in_base_units(number: float, unit: str, expected: Unit) -> float:
    """A value that a user gave, or ValueError with the mend."""
    meant = unit_as_meant(unit, expected)
    if not meant.factors and abs(number) >= TOO_LARGE_BARE.get(str(expected), math.inf):
        raise ValueError(
            f"without a unit this would be {expected.shown(number):g} {expected}; "
            f"write {number:g} {expected} if that is meant"
        )
    value = within_limits(meant.in_base(number))
    if expected.offset and value < 0:
        raise ValueError("this is below absolute zero")
    return value


def _unit_by_dimension(given: str, expected: Unit) -> Unit:
    unit = parse_unit_like(given, expected)
    example = str(expected)
    wanted = "an angle" if expected.is_angle else describe(expected.dimension)
    if not unit.factors and (expected.dimension != NUMBER or expected.is_angle):
        raise ValueError(f"the unit is missing; this is {wanted}, so add one such as {example}")
    if unit.dimension != expected.dimension or unit.is_angle != expected.is_angle:
        found = "an angle" if unit.is_angle else describe(unit.dimension)
        mend = f"use a unit such as {example}" if example else "leave the unit out"
        raise ValueError(
            f"{wanted} is needed, but this is {found}; {mend}{_mix_up(unit, expected)}"
        )
    return _temperature_unit(unit, expected) if unit.dimension == TEMPERATURE else unit


def _mix_up(unit: Unit, expected: Unit) -> str:
    names = dict(unit.factors)
    if "g" in names and expected.dimension == ACCELERATION:
        return " (g is the gram; standard gravity is gn)"
    if "lbf" in names and expected.dimension[::2] == MASS[::2]:
        return " (lb is a force, and lbm is lb*m; the mass is lbmass)"
    forces = {"kg": "kgf", "tonne": "tf"}
    return "".join(f" ({m} is a mass; the force is {f})" for m, f in forces.items() if m in names)


def _temperature_unit(unit: Unit, expected: Unit) -> Unit:
    if expected.offset and unit.is_difference:
        raise ValueError(f"a temperature is needed, but {unit} is a difference; write {expected}")
    if not unit.offset or expected.offset:
        return unit
    if not expected.is_difference:
        raise ValueError(
            f"for an input in {expected}, {unit} could be a difference or a temperature; "
            f"give it in {expected}, or write Δ{unit} for a difference"
        )
    return replace(unit, offset=0.0)


def _split(given: object, mark: str) -> tuple[float, str]:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError("a single number is needed here")
    return split_quantity(str(given), mark if isinstance(given, str) else ".")


def read_input(given: object, expected: Unit) -> float:
    """A user's value in base units, or ValueError with the mend."""
    return in_base_units(*_split(given, ""), expected)


def read_quantity(given: object, expected: Unit, mark: str = "") -> float:
    """A value in base units, by its dimension alone, as a stored file may hold it."""
    number, unit = _split(given, mark)
    return within_limits(_unit_by_dimension(unit, expected).in_base(number))


def within_limits(value: float) -> float:
    if not math.isfinite(value) or (value and not 1 / MAX_MAGNITUDE < abs(value) < MAX_MAGNITUDE):
        raise ValueError("the size is impossible: keep between 1e-30 and 1e30 in N and mm")
    return value + 0.0  # no negative zero
