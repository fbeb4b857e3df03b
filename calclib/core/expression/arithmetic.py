"""The value of an expression, for one number or for NumPy arrays alike."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from calclib.core.expression.earlier_arithmetic import EARLIER
from calclib.core.expression.node import QUADRATURE, Node
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.quadrature import error_bound, fixed_parts, integrated
from calclib.core.expression.rounding import CANCELLED, anywhere, finite_or_nan
from calclib.core.units.unit import parse_unit

Values = Mapping[str, Any]
HOW = " how"
"""The key, which is no step's name, under which values say how they are worked."""


class How(NamedTuple):
    is_earlier: bool = False
    """By the arithmetic of version 0.1.0."""
    on_cancelling: Any = None
    """The `CancelledSums` that works a sum again, if any does."""


class TraceValues(dict[str, Any]):
    """The value of each step. It answers to `HOW` too, even from inside a ChainMap."""

    def __init__(self, values: Values, how: How) -> None:
        super().__init__(values)
        self.how = how

    def __reduce__(self) -> tuple[Any, ...]:
        return TraceValues, (dict(self), self.how)

    def __missing__(self, key: str) -> How:
        if key != HOW:
            raise KeyError(key)
        return self.how

    def copy(self) -> "TraceValues":
        return TraceValues(self, self.how)


def compute(node: Node, values: Values) -> Any:
    """Return the value, or NaN if there is none. `values` has NumPy's numbers, in base units."""
    if node.op == "name":
        return values[node.name]
    try:
        how = values[HOW]
    except KeyError:
        how = How()
    with raising_on_infinity():
        return _compute(node, values, how)


def raising_on_infinity() -> np.errstate:
    return np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore")


def _compute(node: Node, values: Values, how: How) -> Any:
    op = node.op
    if op == "name":
        return values[node.name]
    if op == "number":
        return np.float64(parse_unit(node.unit).in_base(node.number))
    if op in QUADRATURE:
        parts = {part: _compute(part, values, how) for part in fixed_parts(node.args[0])}
        if op == "quadrature":
            return integrated(node.args[0], parts, _where_finite)
        return error_bound(node.args[0], parts)
    args = [_compute(arg, values, how) for arg in node.args]
    function = EARLIER[op] if how.is_earlier and op in EARLIER else OPERATIONS[op].numpy
    try:
        result = function(*args)
    except FloatingPointError:
        # An infinity could turn finite again in a later division, and look like an answer.
        with np.errstate(all="ignore"):
            return finite_or_nan(function(*args))
    if op in ("+", "-") and how.on_cancelling:
        largest = reduce(np.maximum, map(abs, args))
        cancels = abs(result) < CANCELLED * largest
        if anywhere(cancels):
            return how.on_cancelling(node, values, result, largest, cancels)
    return result


def _where_finite(op: str, *args: Any) -> Any:
    return finite_or_nan(OPERATIONS[op].numpy(*args))
