"""The integral of an expression in the place "xi" from 0 to 1, and a bound on its error.

The rule is fixed, so that a workbook can repeat it: 10 Gauss points in each of 112 panels, which
halve towards both ends, where a root may have no slope.

The bound does not rest on samples, between which a peak could hide. The integrand is enclosed
over a disc of the complex plane round each panel; Cauchy's estimate then limits its Taylor terms
of degree 20 and above, the only ones that the rule does not integrate exactly.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from calclib.core.expression.discs import Disc
from calclib.core.expression.node import Node, walk
from calclib.core.expression.operations import OPERATIONS

POINTS = 10
_NEAR_END = [0.0, *(2.0**-n for n in range(30, 6, -1))]
_EDGES = np.array([*_NEAR_END, *np.arange(1, 64) / 64, *(1 - edge for edge in _NEAR_END[::-1])])
_MIDDLES, _HALVES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES) / 2
PANELS = len(_MIDDLES)
NODES, _SHARES = np.polynomial.legendre.leggauss(POINTS)
PLACES = (_MIDDLES[:, None] + _HALVES[:, None] * NODES).ravel()
WEIGHTS = (_HALVES[:, None] * _SHARES).ravel()
_DISC = 2.5  # in half widths of a panel
_CELLS = 200_000

Parts = dict[Node, Any]


def fixed_parts(node: Node) -> list[Node]:
    """Return the largest parts that are the same at every place."""
    if not any(part.op == "xi" for part in walk(node)):
        return [node]
    return [part for arg in node.args for part in fixed_parts(arg)]


def _weighted(function: Callable[..., Any], parts: Parts, weights: Any, *columns: Any) -> Any:
    """The places take a first axis of their own, a few at a time if there are many cases."""
    shape = np.broadcast_shapes(*map(np.shape, parts.values()))
    count, total = max(1, _CELLS // max(1, int(np.prod(shape)))), np.float64(0)
    with np.errstate(all="ignore"):
        for start in range(0, len(weights), count):
            weight, *rest = (
                column[start : start + count].reshape(-1, *[1] * len(shape))
                for column in (weights, *columns)
            )
            total = total + np.sum(weight * function(*rest), axis=0)
    return np.where(np.isfinite(total), total, np.nan)[()]


def integrated(node: Node, parts: Parts, apply: Callable[..., Any]) -> Any:
    """`parts` has the values of `fixed_parts`, and `apply` does one operation."""

    def at(part: Node, place: Any) -> Any:
        if part in parts or part.op == "xi":
            return parts.get(part, place)
        return apply(part.op, *(at(arg, place) for arg in part.args))

    return _weighted(lambda place: at(node, place), parts, WEIGHTS, PLACES)


def error_bound(node: Node, parts: Parts) -> Any:
    """Return a share of the integral of the absolute value; 1 if it is more, or has no bound."""

    def of_panel(middle: Any, half: Any) -> Any:
        spread = _disc(node, parts, Disc(middle, _DISC * half)).r
        smooth = spread * _DISC ** (-2 * POINTS) / (1 - 1 / _DISC)
        is_end = (middle == _MIDDLES[0]) | (middle == _MIDDLES[-1])
        return np.fmin(smooth, _disc(node, parts, Disc(middle, half, is_end)).r)

    def size(place: Any) -> Any:
        return abs(_disc(node, parts, Disc(place, 0.0)).c)

    error = _weighted(of_panel, parts, 4 * _HALVES, _MIDDLES, _HALVES)
    with np.errstate(all="ignore"):
        share = np.fmin(error / _weighted(size, parts, WEIGHTS, PLACES), 1.0)
    return np.where(error == 0, 0.0, share)[()]


def _disc(node: Node, parts: Parts, place: Disc) -> Disc:
    """Return a disc that holds the expression's value wherever "xi" lies in `place`."""
    if node in parts:
        return Disc(parts[node], np.float64(0), place.at_end)
    if node.op == "xi":
        return place
    operation, operands = OPERATIONS[node.op], [_disc(arg, parts, place) for arg in node.args]
    centre = operation.numpy(*(operand.c for operand in operands))
    return Disc(centre, operation.bounds.spread(*operands), place.at_end)
