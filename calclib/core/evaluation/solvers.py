"""Root finding and fixed-point iteration, for one case or for an array of cases."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from calclib.core.expression.rounding import anywhere

MAX_PASSES = 60
TOLERANCE = 1e-8
_HALVINGS = [2.0**-n for n in range(5, 13)]
SHARES = sorted({*(n / 16 for n in range(16)), *_HALVINGS, *(1 - share for share in _HALVINGS)})
"""Where another root is looked for: these shares of the way from each bound to the one found."""


def bisect(sides: Callable[[Any], Sequence[Any]], low: Any, high: Any, *, is_only: bool) -> Any:
    """Return where two sides are equal; NaN if they do not cross between the bounds.

    With `is_only` it is NaN too if they are seen to cross, or to meet at a bound, elsewhere.
    """

    def gap(x: Any) -> Any:
        return np.subtract(*sides(x))

    bounds, at_low, at_high = (low, high), gap(low), gap(high)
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
    is_root = crosses & (abs(left - right) <= TOLERANCE * scale)
    for bound in bounds if is_only and anywhere(is_root) else ():
        signs = [np.sign(gap(bound + share * (high - bound))) for share in SHARES]
        changes = reduce(np.fmax, signs) - reduce(np.fmin, signs) == 2
        is_another = (signs[0] == 0) & (reduce(np.fmax, map(abs, signs)) == 1)
        is_root = is_root & ~((changes | is_another) & (abs(high - bound) > 1e-6 * abs(bound)))
    return np.where(is_root, high, np.nan)[()]


@dataclass(frozen=True)
class Iteration:
    value: Any
    trials: list[Any]
    cycled: Any


def iterate(following: Callable[[Any], Any], start: Any, *, lowest_of_cycle: bool) -> Iteration:
    """Return the trial value that returns itself; NaN if there is none.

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
        for back, met, best in _returns(trials, outcomes, unsettled, lowest_of_cycle):
            value, cycled = np.where(met, best, value)[()], cycled | (met & (back > 1))
            unsettled = unsettled & ~met
        if not anywhere(unsettled):
            break
        trials.append(outcome)
    return Iteration(value, trials[: len(outcomes)], cycled)


def iterate_each(
    following: Callable[..., Any], start: Any, *known: Any, lowest_of_cycle: bool
) -> Any:
    """Return what `iterate` finds for `following(trial, *known)`, with no record of the trials.

    Cases that are done are left out of later passes, so that a slow one does not hold up the rest.
    """
    trials, outcomes = [start], [following(start, *known)]
    shape = np.broadcast_shapes(np.shape(start), np.shape(outcomes[0]))
    value = np.full(math.prod(shape), np.nan)
    places: Any = np.arange(value.size).reshape(shape)
    unsettled: Any = np.ones(shape, dtype=bool)
    with np.errstate(all="ignore"):
        while True:
            unsettled = unsettled & np.isfinite(outcomes[-1])
            for _, met, best in _returns(trials, outcomes, unsettled, lowest_of_cycle):
                value[places[met]] = np.broadcast_to(best, places.shape)[met]
                unsettled = unsettled & ~met
            left = np.count_nonzero(unsettled)
            if not left or len(outcomes) == MAX_PASSES:
                return value.reshape(shape)[()]
            trials.append(outcomes[-1])
            if 2 * left <= places.size:
                kept = partial(_picked, np.nonzero(unsettled), places.shape)
                trials, known, places = [*map(kept, trials)], (*map(kept, known),), kept(places)
                outcomes, unsettled = trials[1:], np.ones(left, dtype=bool)
            outcomes.append(following(trials[-1], *known))


def _picked(which: tuple[Any, ...], shape: tuple[int, ...], values: Any) -> Any:
    return np.broadcast_to(values, shape)[which] if np.ndim(values) else values


def _returns(
    trials: list[Any], outcomes: list[Any], unsettled: Any, lowest_of_cycle: bool
) -> Iterator[tuple[int, Any, Any]]:
    """Yield where the last outcome is the trial of so many passes back, and which to settle on."""
    outcome, size = outcomes[-1], abs(outcomes[-1])
    # An oscillation that is dying out must not pass for a cycle.
    near, very_near = TOLERANCE * size, TOLERANCE * 1e-4 * size
    for back in range(1, len(trials) + 1 if lowest_of_cycle else 2):
        met = unsettled & (abs(outcome - trials[-back]) <= (near if back == 1 else very_near))
        if anywhere(met):
            best, lowest = trials[-1], outcome
            for earlier in range(2, back + 1):
                best = np.where(outcomes[-earlier] < lowest, trials[-earlier], best)
                lowest = np.minimum(outcomes[-earlier], lowest)
            yield back, met, best
            unsettled = unsettled & ~met
