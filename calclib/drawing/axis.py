"""The range of a plot's axis, and its ticks."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calclib.core.errors import CalcError

Limits = tuple[float | None, float | None]
_MARGIN = 0.05
_STEPS = tuple(map(Decimal, ("1", "2", "2.5", "5", "10")))
_PLAIN_POWERS = range(-4, 7)


class Axis(NamedTuple):
    low: float
    high: float

    @classmethod
    def around(cls, values: ArrayLike, limits: Limits = (None, None)) -> "Axis":
        """Return the axis that holds all finite values, with a margin where `limits` has None."""
        given = [end for end in limits if end is not None]
        if not all(map(math.isfinite, given)) or (len(given) == 2 and given[0] >= given[1]):
            raise CalcError(f"an axis runs from a lower limit to a higher one, not {limits}")
        shown = np.append(values, given)
        shown = shown[np.isfinite(shown)].clip(*(limits if given else (-np.inf, np.inf)))
        low, high = (float(shown.min()), float(shown.max())) if shown.size else (0.0, 0.0)
        size = max(abs(low), abs(high))
        # What differs by rounding alone is one value, and is drawn level.
        margin = _MARGIN * (high - low if high - low > 1e-9 * size else size or 1)
        return cls(
            low - margin if limits[0] is None else limits[0],
            high + margin if limits[1] is None else limits[1],
        )

    def ticks(self, most: int = 5) -> dict[float, str]:
        """Return two or more round values with their labels; if it can, `most` steps at most."""
        low, high = Decimal(repr(float(self.low))), Decimal(repr(float(self.high)))
        least = (high - low) / most
        steps = [step.scaleb(least.adjusted() + power) for power in (-1, 0) for step in _STEPS]
        for step in reversed(steps[: next(i for i, s in enumerate(steps) if s >= least) + 1]):
            counts = range(math.ceil(low / step), math.floor(high / step) + 1)
            if len(counts) > 1:
                break
        values = [count * step for count in counts]
        power = max(map(abs, values)).adjusted()
        if power in _PLAIN_POWERS:
            power = 0
        decimals = max(0, -int(step.scaleb(-power).normalize().as_tuple().exponent))
        return {float(value): _label(value, power, decimals) for value in values}


def _label(value: Decimal, power: int, decimals: int) -> str:
    number = f"{value.scaleb(-power):.{decimals}f}".replace("-", "−")
    if not power:
        return number
    return f"{number}×10$^{{{power}}}$" if value else "0"
