"""What is plotted on one pair of axes."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calclib.core.errors import CalcError
from calclib.drawing.axis import Axis, Limits
from calclib.drawing.clipping import line_within, nearest_within
from calclib.drawing.style import COLOURS, GREY, STEEL, LineStyle, Point, Shape


@dataclass(frozen=True)
class Series:
    """A line, marks or a band. Without `x` or without `y`, it reaches across the plot."""

    x: NDArray[np.float64] | None
    y: NDArray[np.float64] | None
    label: str
    colour: str
    size: float = 0
    style: LineStyle = "-"
    shape: Shape | None = None
    fill: str | None = None
    is_band: bool = False

    def within(self, points: list[Point], low: Point, high: Point) -> list[Point]:
        if self.is_band:
            return [nearest_within(point, low, high) for point in points]
        if self.shape:
            return [p for p in points if math.dist(p, nearest_within(p, low, high)) < 0.01]
        return line_within(points, low, high)


def _numbers(*given: ArrayLike) -> list[NDArray[np.float64]]:
    try:
        arrays = [np.array(values, float, ndmin=1) for values in given]
    except (TypeError, ValueError, CalcError):
        raise CalcError('a plot takes plain numbers, such as M.to("kN*m")') from None
    if any(array.shape != (arrays[0].size,) for array in arrays):
        shapes = " and ".join("×".join(map(str, array.shape)) for array in arrays)
        raise CalcError(f"a plot takes one list of x and as many y, not {shapes}")
    return arrays


@dataclass
class Plot:
    """One pair of axes, made by `Chart.plot`. Whatever has a `label` is in the chart's legend.

    `x` and `y` are plain numbers in the units of the axes. `width` and `size` are in points.
    """

    x_title: str
    y_title: str
    title: str
    x_limits: Limits
    y_limits: Limits
    _series: list[Series] = field(default_factory=list, init=False, repr=False)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        *,
        colour: str = COLOURS[0],
        width: float = 1.3,
        style: LineStyle = "-",
    ) -> None:
        """Draw a curve, with a gap where it has no value. `style` is "-", "--", "-." or ":"."""
        across, up = _numbers(x, y)
        self._series.append(Series(across, up, label, colour, width, style))

    def marks(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        *,
        colour: str = COLOURS[1],
        shape: Shape = "o",
        size: float = 6,
        fill: str | None = None,
    ) -> None:
        """Mark one point or several, with dots "o", squares "s" or crosses "x"."""
        across, up = _numbers(x, y)
        self._series.append(Series(across, up, label, colour, size, shape=shape, fill=fill))

    def horizontal(
        self,
        y: float,
        label: str = "",
        *,
        colour: str = GREY,
        width: float = 1.3,
        style: LineStyle = "--",
    ) -> None:
        """Draw a line across the plot, at the height `y`."""
        self._series.append(Series(None, _numbers([y, y])[0], label, colour, width, style))

    def vertical(
        self,
        x: float,
        label: str = "",
        *,
        colour: str = GREY,
        width: float = 1.3,
        style: LineStyle = "--",
    ) -> None:
        """Draw a line up the plot, at `x`."""
        self._series.append(Series(_numbers([x, x])[0], None, label, colour, width, style))

    def band(self, start: float, end: float, label: str = "", *, colour: str = STEEL) -> None:
        """Tint the plot between two values of x."""
        self._series.append(Series(_numbers([start, end])[0], None, label, colour, is_band=True))

    def _ranges(self) -> tuple[Axis, Axis]:
        xs = [series.x for series in self._series if series.x is not None]
        ys = [series.y for series in self._series if series.y is not None]
        return (
            Axis.around(np.concatenate([[], *xs]), self.x_limits),
            Axis.around(np.concatenate([[], *ys]), self.y_limits),
        )
