"""Plots of y against x, side by side above one legend."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from calclib.core.errors import CalcError
from calclib.drawing.axis import Axis, Limits
from calclib.drawing.canvas import Canvas, text_width
from calclib.drawing.plot import Plot, Series
from calclib.drawing.style import GRID, LETTERING, Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Lengths are in points.
_TICK, _BESIDE_TICK, _FOR_TITLE = 3.5, 7, 14
_ABOVE, _BELOW, _BETWEEN, _EDGE = 18, 33, 16, 7
_LEGEND_SIZE, _LEGEND_ROW, _SAMPLE, _BESIDE_SAMPLE, _BETWEEN_ENTRIES = 7.5, 12, 15, 6, 15
_LEAST_ROOM = 20


def _draw(canvas: Canvas, series: Series, points: list[Point]) -> None:
    if series.is_band:
        (left, bottom), (right, top) = points
        canvas.area([(left, bottom), (right, bottom), (right, top), (left, top)], series.colour)
    elif series.shape:
        for point in points:
            canvas.mark(point, series.shape, series.size, series.colour, fill=series.fill)
    else:
        canvas.line(points, series.size, series.style, series.colour)


class _Frame:
    """A plot's axes, and the room that their lettering takes."""

    def __init__(self, plot: Plot, *, has_y_title: bool) -> None:
        self.plot, self.has_y_title = plot, has_y_title
        self.x, self.y = plot._ranges()
        self.y_ticks = self.y.ticks()
        widest = max(map(text_width, self.y_ticks.values()))
        self.gutter = _BESIDE_TICK + widest
        if has_y_title:
            self.gutter += _FOR_TITLE

    def _x_ticks(self, width: float) -> dict[float, str]:
        """Return fewer ticks where their labels would meet."""
        for most in (5, 4, 3, 2):
            ticks = self.x.ticks(most)
            first, second, *_ = ticks
            apart = (second - first) / (self.x.high - self.x.low) * width
            if apart >= max(map(text_width, ticks.values())) + 5:
                return ticks
        return dict(list(ticks.items())[::2])

    def draw(self, canvas: Canvas, low: Point, high: Point) -> None:
        (left, bottom), (right, top), plot = low, high, self.plot

        def across(values: ArrayLike) -> list[float]:
            return _placed(values, self.x, left, right)

        def up(values: ArrayLike) -> list[float]:
            return _placed(values, self.y, bottom, top)

        def centred(x: float, y: float, words: str, size: float = LETTERING) -> None:
            half = text_width(words, size) / 2
            canvas.text((min(max(x, half), canvas.width - half - 1), y), words, size=size)

        x_ticks = self._x_ticks(right - left)
        for x, words in zip(across(list(x_ticks)), x_ticks.values(), strict=True):
            canvas.line([(x, bottom), (x, top)], 0.5, colour=GRID)
            canvas.line([(x, bottom), (x, bottom - _TICK)], 0.6)
            centred(x, bottom - 11, words)
        for y, words in zip(up(list(self.y_ticks)), self.y_ticks.values(), strict=True):
            canvas.line([(left, y), (right, y)], 0.5, colour=GRID)
            canvas.line([(left, y), (left - _TICK, y)], 0.6)
            canvas.text((left - _BESIDE_TICK, y - 0.6), words, align="right")
        is_cut = any(end is not None for end in (*plot.x_limits, *plot.y_limits))
        for series in plot._series:
            xs = [left, right] if series.x is None else across(series.x)
            ys = [bottom, top] if series.y is None else up(series.y)
            points = list(zip(xs, ys, strict=True))
            _draw(canvas, series, series.within(points, low, high) if is_cut else points)
        canvas.line([(left, top), low, (right, bottom)], 0.6)
        centred((left + right) / 2, top + 8.5, plot.title, 8.5)
        if self.has_y_title:
            canvas.text((left - self.gutter + 5, (bottom + top) / 2), plot.y_title, angle=90)


def _placed(values: ArrayLike, axis: Axis, start: float, end: float) -> list[float]:
    shares = (np.asarray(values) - axis.low) / (axis.high - axis.low)
    places: list[float] = (start + shares * (end - start)).tolist()
    return places


def _entry_width(series: Series) -> float:
    return _SAMPLE + _BESIDE_SAMPLE + text_width(series.label, _LEGEND_SIZE) + _BETWEEN_ENTRIES


def _draw_legend(canvas: Canvas, rows: list[list[Series]]) -> None:
    for number, row in enumerate(reversed(rows)):
        x = (canvas.width - sum(map(_entry_width, row)) + _BETWEEN_ENTRIES) / 2
        y = (number + 0.6) * _LEGEND_ROW
        for series in row:
            half_height = 2.6 if series.is_band else 0
            ends = [(x, y - half_height), (x + _SAMPLE, y + half_height)]
            _draw(canvas, series, [(x + _SAMPLE / 2, y)] if series.shape else ends)
            at = x + _SAMPLE + _BESIDE_SAMPLE, y - 0.4
            canvas.text(at, series.label, align="left", size=_LEGEND_SIZE)
            x += _entry_width(series)


class _Layout(NamedTuple):
    frames: list[tuple[_Frame, Point, Point]]
    """Each comes with its lower left and upper right corners."""
    x_titles: list[tuple[Point, str]]
    legend: list[list[Series]]


class Chart:
    """A figure of plots side by side, as wide as the page's text and `height` inches high.

    One legend stands under them, with each label once.

        >>> chart = Chart(height=2.4)
        >>> plot = chart.plot("x [m]", "Moment [kN·m]", y_limits=(0, None))
        >>> plot.line([0, 1.5, 3], [60, 30, 0], "Demand")
        >>> plot.horizontal(75, "Resistance")
    """

    def __init__(self, height: float = 2.7) -> None:
        self.height = height
        self.plots: list[Plot] = []

    def plot(
        self,
        x_title: str = "",
        y_title: str = "",
        title: str = "",
        *,
        x_limits: Limits = (None, None),
        y_limits: Limits = (None, None),
    ) -> Plot:
        """Add a plot on the right, with titles for its axes and `title` above it.

        `x_limits` and `y_limits` are (lowest, highest). An end that is None takes in every value.
        """
        self.plots.append(Plot(x_title, y_title, title, x_limits, y_limits))
        return self.plots[-1]

    def _legend_rows(self, width: float) -> list[list[Series]]:
        entries: dict[str, Series] = {}
        for plot in self.plots:
            for series in plot._series:
                entries.setdefault(series.label, series)
        entries.pop("", None)
        rows: list[list[Series]] = []
        for series in entries.values():
            if not rows or sum(map(_entry_width, [*rows[-1], series])) > width:
                rows.append([])
            rows[-1].append(series)
        return rows

    def _layout(self, canvas: Canvas) -> _Layout:
        if not self.plots:
            raise CalcError("the chart is empty; add a plot with chart.plot(...)")
        rows = self._legend_rows(canvas.width)
        legend_height = len(rows) * _LEGEND_ROW + 6 if rows else 0
        bottom, top = legend_height + _BELOW, canvas.height - _ABOVE
        # Three plots or more are narrow, so a title that they share is given once.
        one_x = len(self.plots) > 2 and len({plot.x_title for plot in self.plots}) == 1
        one_y = len(self.plots) > 2 and len({plot.y_title for plot in self.plots}) == 1
        frames = [
            _Frame(plot, has_y_title=bool(plot.y_title) and not (one_y and number))
            for number, plot in enumerate(self.plots)
        ]
        taken = sum(frame.gutter + _BETWEEN for frame in frames) - _BETWEEN + 2 * _EDGE
        width = (canvas.width - taken) / len(frames)
        if min(width, top - bottom) < _LEAST_ROOM:
            raise CalcError("the chart has no room for its plots; make it higher, or use two")
        left, placed, middles = float(_EDGE), [], []
        for frame in frames:
            left += frame.gutter
            placed.append((frame, (left, float(bottom)), (left + width, top)))
            middles.append(left + width / 2)
            left += width + _BETWEEN
        if one_x:
            middles = [(middles[0] + middles[-1]) / 2]
        titled = zip(self.plots, middles, strict=False)
        return _Layout(placed, [((x, bottom - 24), plot.x_title) for plot, x in titled], rows)

    def svg(self) -> str:
        """Return the text of an SVG file, which needs no font."""
        canvas = Canvas(self.height)
        layout = self._layout(canvas)
        _draw_legend(canvas, layout.legend)
        for frame, low, high in layout.frames:
            frame.draw(canvas, low, high)
        for at, words in layout.x_titles:
            canvas.text(at, words)
        return canvas.svg()

    def to_matplotlib(self) -> "Figure":
        """Return a new matplotlib figure, with axes for each plot in the units of its data."""
        from calclib.drawing.conversion import PlacedPlot, chart_figure

        canvas = Canvas(self.height)
        layout = self._layout(canvas)
        plots = [PlacedPlot(f.plot, low, high, f.has_y_title) for f, low, high in layout.frames]
        shared = layout.x_titles[0] if len(layout.x_titles) < len(plots) else None
        return chart_figure(canvas.height, plots, shared, len(layout.legend))

    def _repr_svg_(self) -> str:
        return self.svg()
