"""A dimensioned drawing: outlines, dimension lines and forces, in the structure's own scale."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calclib.core.errors import CalcError
from calclib.drawing.canvas import Canvas
from calclib.drawing.style import COLOURS, GREY, INK, STEEL, WIDTH, LineStyle, Point, Shape
from calclib.drawing.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calclib.drawing.matplotlib_figures import AxesPen


def _polar(length: float, direction: float) -> Point:
    return length * math.cos(direction), length * math.sin(direction)


class Drawing:
    """One view to scale, on a `Canvas` or on a matplotlib figure, where it has `axes`.

    `share` is where it starts and ends across the figure, from 0 to 1. `corners` are the lower left
    and the upper right of what it shows, and stay `margin` points inside it.

    Places are in the structure's own units. Shifts, offsets, widths and sizes are in points on
    paper, and `pt` is the length in the structure that is one point.

        >>> view = Drawing(Canvas(1.8), (0, 1), ((0, 0), (3000, 400)))
        >>> view.line(rectangle(0, 0, 3000, 400))
        >>> view.dimension((0, 0), (3000, 0), "3 m", offset=-14)
    """

    def __init__(
        self,
        figure: "Canvas | Figure",
        share: Point,
        corners: tuple[Point, Point],
        margin: float = 40,
    ) -> None:
        (x0, y0), (x1, y1) = corners
        width = (share[1] - share[0]) * WIDTH * 72
        height = figure.height if isinstance(figure, Canvas) else figure.get_figheight() * 72
        self.pt = max((x1 - x0) / (width - 2 * margin), (y1 - y0) / (height - 2 * margin))
        low = (x0 + x1 - width * self.pt) / 2, (y0 + y1 - height * self.pt) / 2
        view = View(share, low, self.pt)
        self._pen: Canvas | AxesPen
        if isinstance(figure, Canvas):
            if not (self.pt > 0 and math.isfinite(sum(low))):
                raise CalcError(
                    "a drawing needs its lower left corner, then its upper right, and room inside "
                    f"its margin; the corners are ({x0:g}, {y0:g}) and ({x1:g}, {y1:g})"
                )
            self._pen = figure._through(view)
        else:
            from calclib.drawing import matplotlib_figures

            self._pen = matplotlib_figures.AxesPen(figure, view)
            self.axes = self._pen.axes

    def _shifted(self, at: Point, shift: Point) -> Point:
        return at[0] + shift[0] * self.pt, at[1] + shift[1] * self.pt

    def line(
        self, points: Sequence[Point], width: float = 1.4, style: LineStyle = "-", colour: str = INK
    ) -> None:
        """Draw a line through `points`. `style` is "-", "--", "-." or ":"."""
        self._pen.line(points, width, style, colour)

    def area(self, points: Sequence[Point], colour: str = STEEL) -> None:
        """Fill the outline through `points`. Areas lie under lines, and lines under text."""
        self._pen.area(points, colour)

    def mark(
        self,
        at: Point,
        shape: Shape = "o",
        size: float = 3,
        colour: str = INK,
        *,
        fill: str | None = None,
    ) -> None:
        """Draw a dot "o", a square "s" or a cross "x". With `fill="none"` it is open."""
        self._pen.mark(at, shape, size, colour, fill=fill)

    def text(
        self,
        at: Point,
        words: str,
        shift: Point = (0, 0),
        *,
        align: str = "center",
        angle: float = 0,
        colour: str = INK,
    ) -> None:
        """Write a label. `align` is "left", "center" or "right", and `angle` is in degrees."""
        self._pen.text(self._shifted(at, shift), words, align=align, angle=angle, colour=colour)

    def _head(self, tip: Point, direction: float, size: float, colour: str) -> None:
        sides = direction - 0.3, direction + 0.3
        barbs = [self._shifted(tip, _polar(-size, side)) for side in sides]
        self.area([tip, *barbs], colour)

    def dimension(self, start: Point, end: Point, words: str, offset: float) -> None:
        """Draw a dimension line, `offset` points to the left of the way from `start` to `end`."""
        angle = math.atan2(end[1] - start[1], end[0] - start[0])
        normal = np.array([-math.sin(angle), math.cos(angle)])
        a, b = (tuple(np.array(p) + normal * offset * self.pt) for p in (start, end))
        self.line([start, a, b, end], 0.4, colour=GREY)
        self._head(a, angle + math.pi, 5, GREY)
        self._head(b, angle, 5, GREY)
        upright = (math.degrees(angle) + 89) % 180 - 89
        shift = normal * math.copysign(7, offset)
        middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        self.text(middle, words, (shift[0], shift[1]), angle=upright)

    def leader(self, at: Point, words: str, shift: Point) -> None:
        """Write a label at the end of a thin line, `shift` away from what it names."""
        end = self._shifted(at, shift)
        self.line([at, end], 0.4, colour=GREY)
        align = "left" if shift[0] >= 0 else "right"
        self.text(end, words, (math.copysign(2, shift[0]), 0), align=align)

    def force(self, at: Point, start: Point, end: Point, words: str, shift: Point) -> None:
        """Draw an arrow from `start` to `end`, labelled at `shift`. All three start from `at`."""
        a, b = self._shifted(at, start), self._shifted(at, end)
        self.line([a, (b[0] * 0.9 + a[0] * 0.1, b[1] * 0.9 + a[1] * 0.1)], 1.1, colour=COLOURS[1])
        self._head(b, math.atan2(b[1] - a[1], b[0] - a[0]), 7, COLOURS[1])
        self.text(at, words, shift, colour=COLOURS[1])

    def moment(self, at: Point, radius: float, sweep: Point, words: str, shift: Point) -> None:
        """Draw an arc about `at`. `sweep` is its two angles in degrees, with the head last."""
        turns = np.radians(np.linspace(*sweep, 24))
        arc = [self._shifted(at, _polar(radius, turn)) for turn in turns]
        self.line(arc[:-1], 1.1, colour=COLOURS[1])
        (x0, y0), (x1, y1) = arc[-3], arc[-1]
        self._head(arc[-1], math.atan2(y1 - y0, x1 - x0), 7, COLOURS[1])
        self.text(at, words, shift, colour=COLOURS[1])


def rectangle(x0: float, y0: float, x1: float, y1: float) -> list[Point]:
    """Return the closed outline between the opposite corners (`x0`, `y0`) and (`x1`, `y1`)."""
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
