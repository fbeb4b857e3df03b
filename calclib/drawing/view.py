"""A part of a canvas that has one scale."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from calclib.drawing.style import WIDTH, Point


@dataclass
class View:
    """A view fills `share` of the width, from `low`, with `pt` units to the point."""

    share: Point = (0, 1)
    low: Point = (0, 0)
    pt: float = 1
    strokes: list[Callable[[Any], None]] = field(default_factory=list)
    """What was drawn, in the view's units. Each draws itself again with the pen it is given."""

    def on_paper(self, points: Sequence[Point]) -> list[Point]:
        left, bottom = self.low[0] - self.share[0] * WIDTH * 72 * self.pt, self.low[1]
        return [((x - left) / self.pt, (y - bottom) / self.pt) for x, y in points]
