"""What lies between two corners. A reader of SVG could clip, but misplaces a very distant point."""

import math
from collections.abc import Sequence
from itertools import pairwise

from calclib.drawing.style import Point

_GAP = (math.nan, math.nan)


def nearest_within(point: Point, low: Point, high: Point) -> Point:
    return min(max(point[0], low[0]), high[0]), min(max(point[1], low[1]), high[1])


def _cut(a: Point, b: Point, axis: int, edge: float) -> Point:
    """Return where the line from a to b meets an edge; the nearer end keeps the most digits."""
    near, far = sorted((a, b), key=lambda point: abs(point[axis] - edge))
    share = (edge - near[axis]) / (far[axis] - near[axis])
    other = near[1 - axis] + share * (far[1 - axis] - near[1 - axis])
    return (other, edge) if axis else (edge, other)


def line_within(points: Sequence[Point], low: Point, high: Point) -> list[Point]:
    """Return the parts of a line that are inside, with a point that has no value between them."""
    edges = [
        (axis, end[axis] + 1e-6 * outwards, outwards)  # a line along an edge is inside
        for axis in (0, 1)
        for end, outwards in ((low, -1), (high, 1))
    ]
    kept: list[Point] = []
    for a, b in pairwise(points):
        if not math.isfinite(sum(a) + sum(b)):
            continue
        for axis, edge, outwards in edges:
            a_is_out, b_is_out = (a[axis] - edge) * outwards > 0, (b[axis] - edge) * outwards > 0
            if a_is_out and b_is_out:
                break
            if a_is_out:
                a = _cut(a, b, axis, edge)
            elif b_is_out:
                b = _cut(a, b, axis, edge)
        else:
            kept += [b] if kept and kept[-1] == a else [_GAP, a, b]
    return kept
