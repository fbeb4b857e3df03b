"""A printed number with its unit, and whether it is a given value to the digits shown."""

import math
import re
from dataclasses import dataclass

from calclib.core.trace.kinds import CheckStep, Step
from calclib.core.units.unit import Unit, parse_unit

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_NUMBER = re.compile(
    r"(?P<below><\s*)?(?P<whole>[-−]?\d+(?:[,\u2009\u202f]\d{3})*)(?:\.(?P<fraction>\d+))?"
    r"(?:\s*×\s*10(?P<raised>⁻?[⁰¹²³⁴-⁹]{1,3})|[eE](?P<power>[-−+]?\d{1,3}))?\s*(?P<unit>.*?)\s*!?",
    re.ASCII,
)
NO_VALUE = "—"
# Three significant digits, or three decimals of a ratio, are the fewest that are accepted.
_COARSEST, _COARSEST_RATIO = 5.001e-3, 5.001e-4
_NOISE = 1e-13


@dataclass(frozen=True)
class Quantity:
    number: float
    last_digit: float
    unit: Unit
    is_bound: bool = False
    """It is printed as less than the number."""

    def shows(self, value: float, unit: str | None = None, *, coarse: bool = False) -> bool:
        """Tell whether it shows a value in base units. `unit` is any of the value's dimension."""
        if math.isnan(value) or math.isnan(self.number):
            return math.isnan(value) and math.isnan(self.number)
        if unit is not None and value and parse_unit(unit).dimension != self.unit.dimension:
            return False
        value = self.unit.shown(value)
        if self.is_bound:
            return 0 <= value < self.number <= 2 * _COARSEST_RATIO
        error = abs(value - self.number) - _NOISE * (abs(value) + self.unit.offset)
        return error <= self.last_digit / 2 and (coarse or error <= _COARSEST * abs(value))

    def shows_ratio(self, ratio: float) -> bool:
        """Tell whether it shows a check's ratio, which rounding must not carry across the limit."""
        error = abs(self.number - ratio)
        is_far = not self.is_bound and error > max(_COARSEST_RATIO, _COARSEST * abs(ratio))
        crosses_limit = self.number <= 1 < ratio - _NOISE
        return self.shows(ratio, "", coarse=True) and not is_far and not crosses_limit


def shows_value(quantity: Quantity, value: float, step: Step) -> bool:
    if isinstance(step, CheckStep):
        return quantity.shows_ratio(value)
    return quantity.shows(value, step.unit)


def unit_in(text: str) -> Unit | None:
    try:
        return parse_unit(text.strip().removeprefix("[").removesuffix("]"))
    except ValueError:
        return None


def quantity_in(text: str, unit: str = "") -> Quantity | None:
    """Read a text that is one quantity and no more. `unit` stands in where it has none."""
    if text.strip(" !").startswith(NO_VALUE) and unit_in(text.strip(" !" + NO_VALUE)):
        return Quantity(math.nan, 0, parse_unit(""))
    found = _NUMBER.fullmatch(text.strip())
    its_unit = unit_in(found["unit"] or unit) if found else None
    if not found or its_unit is None:
        return None
    whole = re.sub(r"[^-\d]", "", found["whole"].translate(_RAISED))
    fraction = found["fraction"] or ""
    power = int((found["raised"] or found["power"] or "0").translate(_RAISED))
    number, last_digit = float(f"{whole}.{fraction}e{power}"), float(f"1e{power - len(fraction)}")
    return Quantity(number, last_digit, its_unit, bool(found["below"]))
