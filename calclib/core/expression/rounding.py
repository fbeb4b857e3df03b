"""Arithmetic that must not be misled by rounding, or by a value that is missing.

What has no value (a root of a negative number, a division by zero) is NaN, and so is anything
that uses it, conditions included. A condition is 1 when it holds and 0 when it does not.
"""

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.expression.row_operations import is_by_row

# A difference this small, relative to its terms, has no correct digit left.
NOISE = 2e-15
TESTS = {
    "<": (operator.lt, -NOISE),
    "<=": (operator.le, NOISE),
    ">": (operator.gt, NOISE),
    ">=": (operator.ge, -NOISE),
}
"""How a - b is compared, and with what share of b: sides that differ only by noise are a tie."""
_NOISELESS_CASES = ContextVar("noiseless_cases", default=False)


@contextmanager
def as_single_cases() -> Iterator[None]:
    """Let arrays of cases lose such noise too, as a verdict needs. A sweep saves the time."""
    token = _NOISELESS_CASES.set(True)
    try:
        yield
    finally:
        _NOISELESS_CASES.reset(token)


def anywhere(mask: Any) -> bool:
    """NumPy's own `any` takes longer on one value than most steps do."""
    return bool(np.count_nonzero(mask) if mask.ndim else mask)


def finite_or_nan(value: Any) -> Any:
    infinite = np.isinf(value)
    return np.where(infinite, np.nan, value)[()] if anywhere(infinite) else value


def _without_noise(total: Any, term: Any) -> Any:
    if isinstance(total, float) and abs(total) <= NOISE * abs(term) < math.inf:
        return np.float64(0)
    if is_by_row(total) or (_NOISELESS_CASES.get() and not isinstance(total, float)):
        is_noise = abs(total) <= NOISE * abs(term)
        if anywhere(is_noise):
            return np.where(is_noise, 0.0 * total + 0.0, total)
    return total


def add(total: Any, *terms: Any) -> Any:
    for term in terms:
        total = _without_noise(total + term, term)
    return total


def subtract(a: Any, b: Any) -> Any:
    return _without_noise(a - b, b)


def ceil(a: Any) -> Any:
    """1.2/0.1 is a hair off 12, and must not be rounded to 13, or by `floor` to 11."""
    return np.ceil(a - NOISE * abs(a))


def floor(a: Any) -> Any:
    return np.floor(a + NOISE * abs(a))


def comparison(sign: str) -> Callable[[Any, Any], Any]:
    compare, noise = TESTS[sign]

    def holds(a: Any, b: Any) -> Any:
        gap = a - b
        return compare(gap, noise * abs(b)) + 0 * gap  # the product carries a NaN through

    return holds


def cases(*args: Any) -> Any:
    value = args[-1]
    for holds, branch in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        value = np.where(holds == 1, branch, value) + 0 * holds
    return value


def any_holds(*conditions: Any) -> Any:
    """One that holds decides, whether or not the others have a value."""
    return np.where(reduce(np.fmax, conditions) == 1, 1.0, reduce(np.maximum, conditions))[()]


def all_hold(*conditions: Any) -> Any:
    return 1 - any_holds(*(1 - holds for holds in conditions))
