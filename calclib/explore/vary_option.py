"""The values that `--vary` lists for one input."""

import re
from decimal import Decimal

from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import plain_characters
from calclib.sheet.inputs import Input


def read_values(item: Input, text: str) -> list[str]:
    """Read A,B,C or FROM:TO:STEP. A unit at the end serves for all."""
    if not item.is_number:
        return [word.strip() for word in text.split(",")]
    parts = [split_quantity(part, ".") for part in re.split("[,:]", plain_characters(text))]
    numbers = [Decimal(repr(number)) for number, _ in parts]
    units = [unit or parts[-1][1] for _, unit in parts]
    if ":" in text:
        if (
            len(parts) != 3
            or "," in text
            or len(set(units)) > 1
            or numbers[2] <= 0
            or numbers[1] < numbers[0]
        ):
            raise ValueError("write a range as FROM:TO:STEP UNIT, rising")
        count = int((numbers[1] - numbers[0]) / numbers[2]) + 1
        if count > 10_000:
            raise ValueError("a range may have at most 10,000 values")
        numbers = [numbers[0] + index * numbers[2] for index in range(count)]
        units = units[:1] * count
    pairs = zip(numbers, units, strict=True)
    return list(dict.fromkeys(f"{number.normalize():f} {unit}".strip() for number, unit in pairs))
