"""matplotlib's figures in the look of a report, and as SVG with the same bytes every time."""

import io
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager, rcsetup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from calclib.drawing.style import COLOURS, GRID, LETTERING, WIDTH, LineStyle, Point, Shape
from calclib.drawing.view import View
from calclib.typeset import fonts

_TEXT = {
    "font.family": [fonts.TEXT_FAMILY, "DejaVu Sans"],
    "svg.hashsalt": "calclib",
    "svg.fonttype": "path",
}
_LOOK = {
    "font.size": LETTERING,
    "mathtext.fontset": "stix",
    "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
    "axes.linewidth": 0.6,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
}


@cache
def _add_font() -> None:
    font_manager.fontManager.addfont(fonts.REGULAR)


def styled() -> AbstractContextManager[None]:
    """Return a context with calclib's look, whatever the user's matplotlibrc says."""
    _add_font()
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    settings: Any = defaults | _TEXT | _LOOK
    return matplotlib.rc_context(settings)


@cache
def style_notebook(shell: Any) -> None:
    """Show a user's own figures as vectors, with a font that has Japanese."""
    _add_font()
    settings: Any = _TEXT
    matplotlib.rcParams.update(settings)
    if hasattr(shell, "kernel"):
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("svg", metadata={"Date": None, "Creator": None})


def as_svg(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(
        buffer,
        format="svg",
        metadata={"Date": None, "Creator": None},
        bbox_inches=None if figure.canvas.manager is None else "tight",
    )
    close(figure)
    return buffer.getvalue()


def close(figure: Figure) -> None:
    """Jupyter shows every figure that pyplot still holds."""
    if figure.canvas.manager is not None:
        sys.modules["matplotlib.pyplot"].close(figure)


def plots(count: int, height: float = 2.7, *, legend: bool = True) -> tuple[Figure, list[Axes]]:
    """Return a matplotlib figure, `height` inches high, and its `count` axes side by side.

    With `legend`, room is left for one under them.

        >>> figure, (left, right) = plots(2, height=2.4)
    """
    # Fixed margins save a second drawing.
    figure = Figure(figsize=(WIDTH, height))
    margins = {
        "left": 0.09,
        "right": 0.985,
        "top": 1 - 0.25 / height,
        "bottom": (0.72 if legend else 0.45) / height,
    }
    axes = figure.subplots(1, count, squeeze=False, gridspec_kw=margins | {"wspace": 0.14 * count})
    for plot in axes[0]:
        plot.locator_params(nbins=5)
    return figure, list(axes[0])


def legend(figure: Figure, axes: Axes) -> None:
    """Put one legend under a matplotlib `figure`, with each label of these `axes` once."""
    by_label = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    handles, labels = list(by_label.values()), list(by_label)
    figure.legend(handles, labels, loc="lower center", ncols=min(len(labels), 8), borderaxespad=0.1)


class AxesPen:
    """A pen that draws as a `Canvas` does, on bare axes that show a view."""

    def __init__(self, figure: Figure, view: View) -> None:
        (start, end), (left, bottom) = view.share, view.low
        self.axes = figure.add_axes((start, 0, end - start, 1))
        self.axes.set_axis_off()
        self.axes.set_xlim(left, left + (end - start) * WIDTH * 72 * view.pt)
        self.axes.set_ylim(bottom, bottom + figure.get_figheight() * 72 * view.pt)

    def line(self, points: Sequence[Point], width: float, style: LineStyle, colour: str) -> None:
        x, y = zip(*points, strict=True)
        self.axes.add_artist(
            Line2D(x, y, linewidth=width, linestyle=style, color=colour, clip_on=False)
        )

    def area(self, points: Sequence[Point], colour: str) -> None:
        self.axes.add_artist(Polygon(points, facecolor=colour, edgecolor="none", clip_on=False))

    def mark(self, at: Point, shape: Shape, size: float, colour: str, *, fill: str | None) -> None:
        edge = size / 5 if shape == "x" else 1
        self.axes.plot(*at, shape, color=colour, ms=size, mfc=fill or colour, mew=edge)

    def text(
        self,
        at: Point,
        words: str,
        *,
        align: str,
        angle: float,
        colour: str,
        size: float | None = None,
    ) -> None:
        turned: dict[str, Any] = {"rotation": angle, "rotation_mode": "anchor"}
        self.axes.text(*at, words, ha=align, va="center", color=colour, size=size, **turned)
