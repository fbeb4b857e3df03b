"""Arithmetic that must not be misled by rounding, or by a value that is missing.

What has no value (a root of a negative number, a division by zero) is NaN, and so is anything
that uses it, conditions included. A condition is 1 when it holds and 0 when it does not.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any

import numpy as np

NOISE = 2e-15
"""Two doubles this close, as a share of their size, may stand for one number."""
ZERO = 1e-13
"""A sum this small beside its terms is zero. `cancellation` may then find that it is not."""
TIE = 1e-10
"""Sides this close are equal. It covers all that a sum can lose without being worked again."""
CANCELLED = 1e-5
"""A sum this small beside its terms is worked again."""
TESTS = {
    "<": (operator.lt, -1),
    "<=": (operator.le, 1),
    ">": (operator.gt, 1),
    ">=": (operator.ge, -1),
}
"""How a - b is compared, and on which side of zero a tie ends."""
_DOUBTFUL = 1e-7
_DOUBTS: ContextVar[list[Any] | None] = ContextVar("doubts", default=None)


@contextmanager
def noting_doubts(doubts: list[Any] | None) -> Iterator[None]:
    """Add to the list a mask of the cases in which a sum of arrays has few digits left."""
    token = _DOUBTS.set(doubts)
    try:
        yield
    finally:
        _DOUBTS.reset(token)


def anywhere(mask: Any) -> bool:
    """NumPy's own `any` takes longer on one value than most steps do."""
    return bool(np.count_nonzero(mask) if mask.ndim else mask)


def finite_or_nan(value: Any) -> Any:
    infinite = np.isinf(value)
    return np.where(infinite, np.nan, value)[()] if anywhere(infinite) else value


def _zero_if_noise(value: Any, size: Any, share: float) -> Any:
    if isinstance(value, float):
        return np.float64(0) if abs(value) <= share * abs(size) < np.inf else value
    is_noise = abs(value) <= share * abs(size)
    return np.where(is_noise, 0.0 * value + 0.0, value)[()] if anywhere(is_noise) else value


def _sum(total: Any, term: Any) -> Any:
    if isinstance(total, float):
        return _zero_if_noise(total, term, ZERO)
    # Three quick passes nearly always show that no case is near zero.
    if total.size and total.min() > _DOUBTFUL * max(np.max(term), -np.min(term)):
        return total
    is_doubtful, doubts = abs(total) < _DOUBTFUL * abs(term), _DOUBTS.get()
    if not anywhere(is_doubtful):
        return total
    if doubts is not None:
        doubts.append(is_doubtful)
    return _zero_if_noise(total, term, ZERO)


def add(total: Any, *terms: Any) -> Any:
    for term in terms:
        total = _sum(total + term, term)
    return total


def subtract(a: Any, b: Any) -> Any:
    return _sum(a - b, b)


def _whole_if_tied(a: Any) -> Any:
    """1.2/0.1 is a hair off 12, and must not be rounded to 13 or 11."""
    nearest = np.rint(a)
    return np.where(abs(a - nearest) <= TIE * abs(a), nearest, a)[()]


def ceil(a: Any) -> Any:
    return np.ceil(_whole_if_tied(a))


def floor(a: Any) -> Any:
    return np.floor(_whole_if_tied(a))


def sin(angle: Any) -> Any:
    """No double is a right angle exactly, yet sin 180° and cos 90° are 0, and tan 90° is none."""
    return _zero_if_noise(np.sin(angle), angle, NOISE)


def cos(angle: Any) -> Any:
    return _zero_if_noise(np.cos(angle), angle, NOISE)


def tan(angle: Any) -> Any:
    return sin(angle) / cos(angle)


def _one_if_noise(x: Any) -> Any:
    """0.7 + 0.3 is a hair off 1, and its logarithm or arccosine would be all noise."""
    is_one = abs(abs(x) - 1) <= ZERO
    return np.where(is_one, np.sign(x), x)[()] if anywhere(is_one) else x


def log(x: Any) -> Any:
    return np.log(_one_if_noise(x))


def log10(x: Any) -> Any:
    return np.log10(_one_if_noise(x))


def arccosh(x: Any) -> Any:
    return np.arccosh(_one_if_noise(x))


def _up_to_one(x: Any) -> Any:
    return np.where(abs(x) <= 1 + TIE, np.clip(_one_if_noise(x), -1, 1), x)[()]


def arcsin(x: Any) -> Any:
    return np.arcsin(_up_to_one(x))


def arccos(x: Any) -> Any:
    return np.arccos(_up_to_one(x))


def comparison(sign: str, tie: float = TIE) -> Callable[[Any, Any], Any]:
    compare, side = TESTS[sign]

    def holds(a: Any, b: Any) -> Any:
        gap = a - b
        return compare(gap, side * tie * abs(b)) + 0 * gap  # the product carries a NaN through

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
