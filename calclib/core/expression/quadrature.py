"""The integral of an expression in the place "xi" from 0 to 1, and a bound on its error.

The rule is fixed, so that a workbook can repeat it: 10 Gauss points in each of 112 panels, which
halve towards both ends, where a root may have no slope.

The bound does not rest on samples, between which a peak could hide. The integrand is enclosed
over a disc of the complex plane round each panel; Cauchy's estimate then limits its Taylor terms
of degree 20 and above, the only ones that the rule does not integrate exactly.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.expression.node import Node, walk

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
Ball = tuple[Any, Any]
"""A real centre and a radius. The radius is NaN if the disc may hold a singularity."""


def fixed_parts(node: Node) -> list[Node]:
    """The largest parts that are the same at every place."""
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
    """As a share of the integral of the absolute value; 1 if it is more, or has no bound."""

    def of_panel(middle: Any, half: Any) -> Any:
        _, spread = _ball(node, parts, (middle, _DISC * half), at_end=False)
        smooth = spread * _DISC ** (-2 * POINTS) / (1 - 1 / _DISC)
        is_end = (middle == _MIDDLES[0]) | (middle == _MIDDLES[-1])
        return np.fmin(smooth, _ball(node, parts, (middle, half), at_end=is_end)[1])

    def size(place: Any) -> Any:
        return abs(_ball(node, parts, (place, 0.0), at_end=False)[0])

    error = _weighted(of_panel, parts, 4 * _HALVES, _MIDDLES, _HALVES)
    with np.errstate(all="ignore"):
        share = np.fmin(error / _weighted(size, parts, WEIGHTS, PLACES), 1.0)
    return np.where(error == 0, 0.0, share)[()]


def _times(a: Ball, b: Ball) -> Ball:
    return a[0] * b[0], abs(a[0]) * b[1] + abs(b[0]) * a[1] + a[1] * b[1]


def _clear(distance: Any) -> Any:
    return np.where(distance > 0, distance, np.nan)


def _inverse(a: Ball) -> Ball:
    return 1 / a[0], a[1] / (abs(a[0]) * _clear(abs(a[0]) - a[1]))


def _power(base: Ball, power: Ball, at_end: Any) -> Ball:
    (c, r), (p, varies) = base, power
    _, general = _function("exp", *_times(power, _function("log", c, r)))
    whole = (abs(c) + r) ** abs(p) - abs(c) ** abs(p)
    whole = np.where(p < 0, _inverse((abs(c) ** abs(p), whole))[1], whole)
    # A root that starts at an end of the interval is small there, if not smooth.
    general = np.where(at_end & (p > 0) & (varies == 0) & (r >= c / 2), (c + r) ** p, general)
    return c**p, np.where((varies == 0) & (p % 1 == 0), whole, general)


def _function(op: str, c: Any, r: Any) -> Ball:
    match op:
        case "exp":
            return np.exp(c), np.exp(c + r) * -np.expm1(-r)
        case "log" | "log10":
            return getattr(np, op)(c), r / _clear(c - r)
        case "sin" | "cos":
            return getattr(np, op)(c), np.expm1(r)
        case "sinh" | "cosh":
            return getattr(np, op)(c), np.cosh(c) * np.expm1(r)
        case "tan":
            return _times(_function("sin", c, r), _inverse(_function("cos", c, r)))
        case "tanh":
            far = r / np.sinh(_clear(abs(c) - r)) ** 2
            return np.tanh(c), np.fmin(far, r / np.cos(np.where(r < 1.5, r, np.nan)) ** 2)
        case "atan" | "asinh":
            gap = _clear(np.hypot(c, 1) - r)
            return getattr(np, f"arc{op[1:]}")(c), r / gap ** (2 if op == "atan" else 1)
        case "asin" | "acos" | "atanh" | "acosh":
            gap = _clear(c - 1 - r if op == "acosh" else 1 - abs(c) - r) * (1 + abs(c) - r)
            return getattr(np, f"arc{op[1:]}")(c), r / gap ** (1 if op == "atanh" else 0.5)
    return np.nan * c, np.nan * r


def _ball(node: Node, parts: Parts, place: Ball, *, at_end: Any) -> Ball:
    if node in parts:
        return parts[node], np.float64(0)
    args = [_ball(arg, parts, place, at_end=at_end) for arg in node.args]
    match node.op:
        case "xi":
            return place
        case "+":
            return reduce(lambda a, b: (a[0] + b[0], a[1] + b[1]), args)
        case "-":
            return args[0][0] - args[1][0], args[0][1] + args[1][1]
        case "neg":
            return -args[0][0], args[0][1]
        case "*":
            return _times(*args)
        case "/":
            return _times(args[0], _inverse(args[1]))
        case "^" | "sqrt":
            return _power(args[0], args[1] if args[1:] else (np.float64(0.5), 0.0), at_end)
        case "in_unit":
            return (args[0][0] - args[1][0]) / args[2][0], args[0][1] / args[2][0]
        case "with_unit":
            return args[0][0] * args[2][0] + args[1][0], args[0][1] * args[2][0]
    return _function(node.op, *args[0])
