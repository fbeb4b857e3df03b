"""A canvas or a chart as a matplotlib figure, to be edited further."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from calclib.drawing.matplotlib_figures import AxesPen, as_svg, styled
from calclib.drawing.plot import Plot, Series
from calclib.drawing.style import GRID, LETTERING, WIDTH, Point
from calclib.drawing.view import View
from calclib.typeset import fonts

_FOR_TICK_LABEL = 32  # points


def _svg(figure: Figure) -> str:
    with styled():
        return as_svg(figure)


def _showable(figure: Figure) -> Figure:
    """Unaided, Jupyter shows a figure only once pyplot has drawn one."""
    vars(figure)["_repr_svg_"] = partial(_svg, figure)
    return figure


def drawn_with_matplotlib(draw: Callable[[], Any]) -> Figure:
    """Call `draw` in the report's style, and return its figure as matplotlib's."""
    with styled():
        made = draw()
    return _showable(made if isinstance(made, Figure) else made.to_matplotlib())


class PlacedPlot(NamedTuple):
    """A plot with the corners of its axes, in points."""

    plot: Plot
    low: Point
    high: Point
    has_y_title: bool


def sketch_figure(height: float, views: Sequence[View]) -> Figure:
    """`height` is in points. The first view is the canvas's own, whose axes come last."""
    own, *drawings = views
    with styled():
        figure = _showable(Figure(figsize=(WIDTH, height / 72)))
        for view in [*drawings, own] if own.strokes else drawings:
            pen = AxesPen(figure, view)
            for stroke in view.strokes:
                stroke(pen)
    return figure


def _drawn(axes: Axes, series: Series) -> Artist:
    x, y, label, colour = series.x, series.y, series.label or None, series.colour
    if series.is_band and x is not None:
        return axes.axvspan(x[0], x[1], facecolor=colour, linewidth=0, zorder=0, label=label)
    if x is not None and y is not None:
        (line,) = axes.plot(x, y)
    elif x is not None:
        line = axes.axvline(x[0])
    elif y is not None:
        line = axes.axhline(y[0])
    line.set(color=colour, label=label or line.get_label())
    if series.shape:
        edge = series.size / 5 if series.shape == "x" else 1
        line.set(linestyle="none", marker=series.shape, markersize=series.size)
        line.set(markerfacecolor=series.fill or colour, markeredgewidth=edge)
    else:
        line.set(linestyle=series.style, linewidth=series.size)
    return line


def _scale(axes: Axes, plot: Plot, width: float) -> None:
    """An axis without limits is left to grow with whatever is added."""
    axes.autoscale()
    across, up = plot._ranges()
    if any(end is not None for end in plot.x_limits):
        axes.set_xlim(*across)
    if any(end is not None for end in plot.y_limits):
        axes.set_ylim(*up)
    axes.locator_params("x", nbins=min(5, max(2, int(width / _FOR_TICK_LABEL))))
    axes.locator_params("y", nbins=5)
    # Ticks are made as the figure is saved, when the report's style may no longer be in force.
    axes.tick_params(labelsize=LETTERING, labelfontfamily=fonts.TEXT_FAMILY)
    axes.grid(color=GRID, linewidth=0.5)
    axes.set_axisbelow(True)


def chart_figure(
    height: float,
    plots: Sequence[PlacedPlot],
    shared_x_title: tuple[Point, str] | None,
    legend_rows: int,
) -> Figure:
    """`height` and the title's place are in points."""
    width = WIDTH * 72
    with styled():
        figure = _showable(Figure(figsize=(WIDTH, height / 72)))
        entries: dict[str, Artist] = {}
        for number, (plot, (left, bottom), (right, top), has_y_title) in enumerate(plots, 1):
            axes = figure.add_subplot(1, len(plots), number, title=plot.title)
            size = (right - left) / width, (top - bottom) / height
            axes.set_position((left / width, bottom / height, *size))
            axes.set_in_layout(True)  # or a tight bounding box would leave it out
            axes.set_xlabel("" if shared_x_title else plot.x_title, labelpad=2)
            axes.set_ylabel(plot.y_title if has_y_title else "")
            for series in plot._series:
                entries.setdefault(series.label, _drawn(axes, series))
            _scale(axes, plot, right - left)
        if shared_x_title:
            (x, y), words = shared_x_title
            figure.supxlabel(words, x=x / width, y=y / height, va="center", size=LETTERING)
        entries.pop("", None)
        if entries:
            handles, labels = list(entries.values()), list(entries)
            columns = math.ceil(len(entries) / legend_rows)
            figure.legend(handles, labels, loc="lower center", ncols=columns, borderaxespad=0)
    return figure
