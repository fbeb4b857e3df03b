"""The arithmetic of version 0.1.0, by which its reports were made and must still be read.

A tie was one only within 2e-15, a sum was never worked again, and cos 90° was 6e-17.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from calclib.core.expression.rounding import NOISE, TESTS, comparison
from calclib.core.expression.row_operations import is_by_row

_NOISELESS_CASES = ContextVar("noiseless_cases", default=False)


@contextmanager
def as_single_cases() -> Iterator[None]:
    """Let a load table lose its noise as a single case does. In the first release it did not."""
    token = _NOISELESS_CASES.set(True)
    try:
        yield
    finally:
        _NOISELESS_CASES.reset(token)


def _add(total: Any, *terms: Any) -> Any:
    for term in terms:
        total = total + term
        if isinstance(total, float) or is_by_row(total) or _NOISELESS_CASES.get():
            is_noise = (abs(total) <= NOISE * abs(term)) & (abs(term) < math.inf)
            total = np.where(is_noise, 0.0, total)[()]
    return total


EARLIER: dict[str, Callable[..., Any]] = {
    "+": _add,
    "-": lambda a, b: _add(a, -b),
    "in_unit": lambda value, zero, size: _add(value, -zero) / size,
    "ceil": lambda a: np.ceil(a - NOISE * abs(a)),
    "floor": lambda a: np.floor(a + NOISE * abs(a)),
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "acosh": np.arccosh,
    "log": np.log,
    "log10": np.log10,
    **{sign: comparison(sign, NOISE) for sign in TESTS},
}
