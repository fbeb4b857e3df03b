"""The value of an expression, for one number or for NumPy arrays alike.

What has no value (a root of a negative number, a division by zero) is NaN, and so is anything
that uses it, conditions included. A condition is 1 when it holds and 0 when it does not.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.expression.node import QUADRATURE, Node
from calclib.core.expression.quadrature import error_bound, fixed_parts, integrated
from calclib.core.expression.row_operations import ROW_OPERATIONS, is_by_row
from calclib.core.units.unit import parse_unit

Values = Mapping[str, Any]
# A difference this small, relative to its terms, has no correct digit left.
NOISE = 2e-15
_NOISELESS_CASES = ContextVar("noiseless_cases", default=False)


@contextmanager
def as_single_cases() -> Iterator[None]:
    """Arrays of cases lose such noise too, as a verdict needs. A sweep saves the time."""
    token = _NOISELESS_CASES.set(True)
    try:
        yield
    finally:
        _NOISELESS_CASES.reset(token)


def _without_noise(total: Any, term: Any) -> Any:
    if isinstance(total, float) and abs(total) <= NOISE * abs(term) < math.inf:
        return np.float64(0)
    if is_by_row(total) or (_NOISELESS_CASES.get() and not isinstance(total, float)):
        is_noise = abs(total) <= NOISE * abs(term)
        return np.where(is_noise, 0.0 * total + 0.0, total) if anywhere(is_noise) else total
    return total


def _sum(total: Any, *terms: Any) -> Any:
    for term in terms:
        total = _without_noise(total + term, term)
    return total


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def holds(a: Any, b: Any) -> Any:
        gap = a - b
        # A tie is one in every load case and row. The last product carries a NaN through.
        return compare(gap * (abs(gap) > NOISE * abs(b)), 0) + 0 * gap

    return holds


def _cases(*args: Any) -> Any:
    value = args[-1]
    for holds, branch in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        value = np.where(holds == 1, branch, value) + 0 * holds
    return value


def _any(*args: Any) -> Any:
    return np.where(reduce(np.fmax, args) == 1, 1.0, reduce(np.maximum, args))[()]


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": _sum,
    "-": lambda a, b: _without_noise(a - b, b),
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "pi": lambda: np.float64(math.pi),
    "abs": abs,
    # These have no value one operation at a time; `compute` takes an integral as a whole.
    **dict.fromkeys(("xi", *QUADRATURE), lambda *_: np.float64(np.nan)),
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    # 1.2/0.1 is a hair off 12, and must not be rounded to 13 or 11.
    "ceil": lambda a: np.ceil(a - NOISE * abs(a)),
    "floor": lambda a: np.floor(a + NOISE * abs(a)),
    "cases": _cases,
    "in_unit": lambda value, zero, size: _without_noise(value - zero, zero) / size,
    "with_unit": lambda number, zero, size: number * size + zero,
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    # One false or one true operand decides, whether or not the others have a value.
    "and": lambda *args: 1 - _any(*(1 - holds for holds in args)),
    "or": _any,
    **{name: operation.compute for name, operation in ROW_OPERATIONS.items()},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asin", "acos", "atan")},
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")},
    **{name: getattr(np, name) for name in ("sinh", "cosh", "tanh", "log10")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asinh", "acosh", "atanh")},
}


def compute(node: Node, values: Values) -> Any:
    """`values` holds NumPy floats or arrays, in base units."""
    if node.op == "name":
        return values[node.name]
    with raising_on_infinity():
        return _compute(node, values)


def raising_on_infinity() -> np.errstate:
    return np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore")


def _compute(node: Node, values: Values) -> Any:
    op = node.op
    if op == "name":
        return values[node.name]
    if op == "number":
        return np.float64(parse_unit(node.unit).in_base(node.number))
    if op in QUADRATURE:
        parts = {part: _compute(part, values) for part in fixed_parts(node.args[0])}
        if op == "quadrature":
            return integrated(node.args[0], parts, _where_finite)
        return error_bound(node.args[0], parts)
    args = [_compute(arg, values) for arg in node.args]
    try:
        return OPERATIONS[op](*args)
    except FloatingPointError:
        # An infinity could turn finite again in a later division, and look like an answer.
        with np.errstate(all="ignore"):
            return _where_finite(op, *args)


def _where_finite(op: str, *args: Any) -> Any:
    return finite_or_nan(OPERATIONS[op](*args))


def anywhere(mask: Any) -> bool:
    """NumPy's own `any` takes longer on one value than most steps do."""
    return bool(np.count_nonzero(mask) if mask.ndim else mask)


def finite_or_nan(value: Any) -> Any:
    infinite = np.isinf(value)
    return np.where(infinite, np.nan, value)[()] if anywhere(infinite) else value
