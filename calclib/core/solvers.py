"""Root finding and fixed-point iteration, for one case or for an array of cases."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

MAX_PASSES = 60
TOLERANCE = 1e-8


def bisect(sides: Callable[[Any], tuple[Any, Any]], low: Any, high: Any) -> Any:
    """Where two sides are equal; NaN if they do not cross between the bounds."""

    def gap(x: Any) -> Any:
        return np.subtract(*sides(x))

    at_low, at_high = gap(low), gap(high)
    crosses = np.sign(at_low) * np.sign(at_high) <= 0
    high = np.where(crosses & (at_low != 0), high, low)[()]
    for _ in range(200):
        middle = (low + high) / 2
        if not np.any((middle != low) & (middle != high) & crosses):
            break
        beyond = np.sign(gap(middle)) == np.sign(at_low)
        low, high = np.where(beyond, middle, low)[()], np.where(beyond, high, middle)[()]
    # A sign change at a jump or a pole is no root.
    left, right = sides(high)
    scale = np.maximum(abs(right), np.minimum(abs(at_low), abs(at_high)))
    return np.where(crosses & (abs(left - right) <= TOLERANCE * scale), high, np.nan)[()]


@dataclass(frozen=True)
class Iteration:
    value: Any
    trials: list[Any]
    cycled: Any


def iterate(following: Callable[[Any], Any], start: Any, *, lowest_of_cycle: bool) -> Iteration:
    """The trial value that returns itself; NaN if there is none.

    With `lowest_of_cycle`, trials that repeat settle on the one with the lowest outcome.
    """
    trials = [start]
    outcomes: list[Any] = []
    value: Any = np.float64(np.nan)
    unsettled: Any = np.True_
    cycled: Any = np.False_
    while len(outcomes) < MAX_PASSES:
        outcomes.append(outcome := following(trials[-1]))
        unsettled = unsettled & np.isfinite(outcome)
        best, lowest = trials[-1], outcome
        for back in range(1, len(trials) + 1 if lowest_of_cycle else 2):
            lower = outcomes[-back] < lowest
            best, lowest = np.where(lower, trials[-back], best), np.minimum(outcomes[-back], lowest)
            # An oscillation that is dying out must not pass for a cycle.
            tolerance = TOLERANCE if back == 1 else TOLERANCE * 1e-4
            met = unsettled & (abs(outcome - trials[-back]) <= tolerance * abs(outcome))
            value, cycled = np.where(met, best, value)[()], cycled | (met & (back > 1))
            unsettled = unsettled & ~met
        if not unsettled.any():
            break
        trials.append(outcome)
    return Iteration(value, trials[: len(outcomes)], cycled)
