"""Numbers and units as they are printed."""

from dataclasses import dataclass
from functools import lru_cache

from calclib.core.expression.rounding import NOISE, TIE
from calclib.core.units.unit import Power, Unit, power_text

DIGITS = 4
MAX_DIGITS = 17
_EXACT_DIGITS = 7
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class Printed:
    text: str
    decimal: str
    """The same number, for a parser."""
    last_digit: float


@lru_cache(maxsize=4096)
def printed(value: float, digits: int = DIGITS, exact_digits: int = 0) -> Printed:
    """Round to `digits` significant digits, or to whole units. An exact value has no padding."""
    if value == 0:
        return Printed("0", "0", 0.0)
    if value != value:
        return Printed("—", "nan", 0.0)
    size = abs(value)
    short = f"{size:.{max(digits, exact_digits) - 1}e}"
    exact = abs(float(short) - size) <= NOISE * size and digits < MAX_DIGITS - 1
    if not exact and digits < 12:
        size *= 1 + NOISE  # a half is rounded up, as it is by hand
    rounded = short if exact else f"{size:.{digits - 1}e}"
    magnitude = int(rounded.split("e")[1])
    if not exact and digits <= magnitude < 6:
        rounded = f"{size:.{magnitude}e}"  # padding zeros would pass for digits
    mantissa, exponent = rounded.split("e")
    figures, magnitude = mantissa.replace(".", ""), int(exponent)
    figures = figures.rstrip("0") if exact else figures
    last_digit = 10.0 ** (magnitude + 1 - max(len(figures), digits))
    power = 0 if -3 <= magnitude < 6 else magnitude // 3 * 3
    if not exact and power and len(figures) <= magnitude - power:
        power = magnitude
    point = magnitude - power + 1
    whole = figures[:point].ljust(point, "0") if point > 0 else "0"
    fraction = figures[point:] if point > 0 else "0" * -point + figures
    plain = ("-" if value < 0 else "") + whole + (f".{fraction}" if fraction else "")
    if not power:
        return Printed(plain.replace("-", "−"), plain, min(last_digit, 1.0))
    text = f"{plain.replace('-', '−')}×10{str(power).translate(_RAISED)}"
    return Printed(text, f"{plain}e{power}", min(last_digit, 10.0**power))


def in_full(value: float, digits: int = DIGITS) -> Printed:
    """Return a constant or an input, which is not rounded if it is short."""
    return printed(value, digits, _EXACT_DIGITS)


def ratio_digits(ratio: float) -> int:
    """Return enough digits that a ratio which is not 1 is not printed as 1."""
    digits = DIGITS
    while abs(ratio - 1) > TIE and float(printed(ratio, digits).decimal) == 1:
        digits += 1
    return digits


def ratio_text(ratio: float) -> str:
    return printed(ratio, ratio_digits(ratio)).text if ratio == ratio else "—"


@lru_cache(maxsize=256)
def unit_text(unit: Unit) -> str:
    def spelt(name: str, power: Power) -> str:
        name = name.partition("{")[0]  # the report states an author's unit once
        if power != int(power):
            return f"{name}^{power_text(power)}"
        return name if power == 1 else name + str(int(power)).translate(_RAISED)

    if unit.factors == (("deg", 1),):
        return "°"
    above = [spelt(name, power) for name, power in unit.factors if power > 0]
    below = [spelt(name, -power) for name, power in unit.factors if power < 0]
    if not above:
        return "·".join(spelt(name, power) for name, power in unit.factors)
    divisor = "·".join(below) if len(below) < 2 else f"({'·'.join(below)})"
    return "·".join(above) + (f"/{divisor}" if below else "")


def quantity_text(value: float, unit: Unit, *, whole: bool = True) -> str:
    """Return a value with its unit. `whole` keeps a short exact one unrounded, as for an input."""
    if value != value:
        return "—"
    name = unit_text(unit)
    number = (in_full if whole else printed)(unit.shown(value))
    return number.text + ("" if name in ("", "°") else " ") + name
