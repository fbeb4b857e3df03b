"""Numbers and units as they are printed."""

import math
from dataclasses import dataclass
from functools import lru_cache

from calclib.core.expression.rounding import NOISE
from calclib.core.units.unit import Power, Unit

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
def printed(value: float, digits: int = DIGITS) -> Printed:
    """Print at least `digits` significant digits, or a short exact value in full."""
    if value == 0:
        return Printed("0", "0", 0.0)
    if math.isnan(value):
        return Printed("—", "nan", 0.0)
    size = abs(value)
    short = f"{size:.{max(digits, _EXACT_DIGITS) - 1}e}"
    exact = abs(float(short) - size) <= NOISE * size and digits < MAX_DIGITS - 1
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


def ratio_digits(ratio: float) -> int:
    """Return enough digits that a ratio which is not 1 is not printed as 1."""
    digits = DIGITS
    while abs(ratio - 1) > NOISE and float(printed(ratio, digits).decimal) == 1:
        digits += 1
    return digits


def ratio_text(ratio: float) -> str:
    return printed(ratio, ratio_digits(ratio)).text


@lru_cache(maxsize=256)
def unit_text(unit: Unit) -> str:
    def spelt(name: str, power: Power) -> str:
        if power != int(power):
            return f"{name}^{float(power):g}"
        return name if power == 1 else name + str(int(power)).translate(_RAISED)

    if unit.factors == (("deg", 1),):
        return "°"
    above = [spelt(name, power) for name, power in unit.factors if power > 0]
    below = [spelt(name, -power) for name, power in unit.factors if power < 0]
    if not above:
        return "·".join(spelt(name, power) for name, power in unit.factors)
    divisor = "·".join(below) if len(below) < 2 else f"({'·'.join(below)})"
    return "·".join(above) + (f"/{divisor}" if below else "")


def quantity_text(value: float, unit: Unit) -> str:
    if math.isnan(value):
        return "—"
    name = unit_text(unit)
    return printed(value / unit.scale).text + ("" if name in ("", "°") else " ") + name
