"""The value of an expression, for one number or for NumPy arrays alike."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from calclib.core.expression.node import QUADRATURE, Node
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.quadrature import error_bound, fixed_parts, integrated
from calclib.core.expression.rounding import finite_or_nan
from calclib.core.units.unit import parse_unit

Values = Mapping[str, Any]


def compute(node: Node, values: Values) -> Any:
    """Return the value, or NaN if there is none. `values` has NumPy's numbers, in base units."""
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
        return OPERATIONS[op].numpy(*args)
    except FloatingPointError:
        # An infinity could turn finite again in a later division, and look like an answer.
        with np.errstate(all="ignore"):
            return _where_finite(op, *args)


def _where_finite(op: str, *args: Any) -> Any:
    return finite_or_nan(OPERATIONS[op].numpy(*args))
