"""What `calc.figure` is given, as SVG."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from calclib.core.errors import CalcError
from calclib.drawing.canvas import Canvas
from calclib.drawing.chart import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyFigure: TypeAlias = "Canvas | Chart | Figure"
_Calc = TypeVar("_Calc")


def figure_svg(figure: "AnyFigure | Callable[[_Calc], AnyFigure]", calc: _Calc) -> str:
    """Return the figure as SVG. matplotlib is imported only for one that is drawn with it."""

    def drawn() -> AnyFigure:
        made = figure(calc) if callable(figure) else figure
        if not isinstance(made, Canvas | Chart) and not hasattr(made, "savefig"):
            raise CalcError(
                "calc.figure takes a Canvas, a Chart or a matplotlib figure, or a function that "
                f"returns one; it got {'None' if made is None else type(made).__name__}"
            )
        return made

    unstyled = None if "matplotlib" in sys.modules else drawn()
    if isinstance(unstyled, Canvas | Chart):
        return unstyled.svg()
    from calclib.drawing.matplotlib_figures import as_svg, close, styled

    if unstyled is not None:
        close(unstyled)  # the function imported matplotlib itself, too late for the style
    with styled():
        made = drawn()
        return made.svg() if isinstance(made, Canvas | Chart) else as_svg(made)
