"""A figure that is written straight as SVG, with the same bytes every time."""

import math
import re
from collections.abc import Mapping, Sequence
from copy import copy
from operator import methodcaller
from typing import TYPE_CHECKING, TypeVar

from calclib.core.errors import CalcError
from calclib.drawing.lettering import EM, lettering
from calclib.drawing.style import INK, LETTERING, STEEL, WIDTH, LineStyle, Point, Shape
from calclib.drawing.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES = {"-": (), "--": (3.7, 1.6), "-.": (6.4, 1.6, 1, 1.6), ":": (1, 1.65)}  # in line widths
_ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}
_SHAPES = {
    "o": "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0z",
    "s": "m-{r}-{r}h{d}v{d}h-{d}z",
    "x": "m-{r}-{r}l{d} {d}m0-{d}l-{d} {d}",
}
_COLOUR = re.compile(r"#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|white|black|none")
_MIDDLE, _LEADING = 0.3, 1.35  # in sizes of the text: above the baseline, and between lines
_Choice = TypeVar("_Choice")


def _chosen(what: str, name: str, choices: Mapping[str, _Choice]) -> _Choice:
    if name not in choices:
        raise CalcError(f"{what} is one of {', '.join(map(repr, choices))}, not {name!r}")
    return choices[name]


def _paint(colour: str) -> str:
    """Readers of SVG pass over a colour that they do not know, and draw nothing."""
    if not (isinstance(colour, str) and _COLOUR.fullmatch(colour)):
        raise CalcError(f"write a colour as '#1f4e79', 'white', 'black' or 'none', not {colour!r}")
    return colour


def _path(points: Sequence[Point]) -> str:
    """Return SVG path data, with a gap at any point that has no value."""
    steps, command = [], "M"
    for x, y in points:
        if math.isfinite(x + y):
            steps.append(f"{command}{x:.2f} {y:.2f}")
            command = "L"
        else:
            command = "M"
    return "".join(steps)


def text_width(words: str, size: float = LETTERING) -> float:
    return max(lettering(line).width for line in words.split("\n")) * size / EM


class Canvas:
    """A figure as wide as the page's text and `height` inches high, for a `Drawing` or several.

    Its own places, `width` and `height` are in points, from the lower left corner. Areas lie under
    lines and marks, and those under text.

        >>> canvas = Canvas(height=1.5)
        >>> canvas.text((canvas.width / 2, 10), "Section A-A")
    """

    def __init__(self, height: float) -> None:
        if not 0 < height < math.inf:
            raise CalcError(f"a figure's height is a positive number of inches, not {height}")
        self.width, self.height = WIDTH * 72, height * 72
        self._areas: list[str] = []
        self._lines: list[str] = []
        self._texts: list[str] = []
        self._view = View()
        self._views = [self._view]

    def _through(self, view: View) -> "Canvas":
        """Return a pen for this same canvas, whose places are in the view's units."""
        pen = copy(self)
        pen._view = view
        self._views.append(view)
        return pen

    def _keep(self, stroke: str, *arguments: object, **options: object) -> None:
        self._view.strokes.append(methodcaller(stroke, *arguments, **options))

    def line(
        self, points: Sequence[Point], width: float = 1.4, style: LineStyle = "-", colour: str = INK
    ) -> None:
        """Draw a line through `points`, with a gap at any that has no value."""
        dashes = " ".join(f"{width * n:.2f}" for n in _chosen("a line's style", style, _DASHES))
        ends = f'stroke-dasharray="{dashes}"' if dashes else 'stroke-linecap="square"'
        pen = f'stroke="{_paint(colour)}" stroke-width="{width:.2f}" {ends}'
        if path := _path(self._view.on_paper(points)):
            self._lines.append(f'<path d="{path}" fill="none" {pen}/>')
            self._keep("line", list(points), width, style, colour)

    def area(self, points: Sequence[Point], colour: str = STEEL) -> None:
        """Fill the outline through `points`."""
        if path := _path(self._view.on_paper(points)):
            self._areas.append(f'<path d="{path}z" fill="{_paint(colour)}"/>')
            self._keep("area", list(points), colour)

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
        outline = _chosen("a mark's shape", shape, _SHAPES)
        outline = outline.format(r=f"{abs(size) / 2:.2f}", d=f"{abs(size):.2f}")
        edge = abs(size) / 5 if shape == "x" else 1
        pen = f'fill="{_paint(fill or colour)}" stroke="{_paint(colour)}" stroke-width="{edge:.2f}"'
        if start := _path(self._view.on_paper([at])):
            self._lines.append(f'<path d="{start}{outline}" {pen}/>')
            self._keep("mark", at, shape, abs(size), colour, fill=fill)

    def text(
        self,
        at: Point,
        words: str,
        *,
        align: str = "center",
        angle: float = 0,
        colour: str = INK,
        size: float = LETTERING,
    ) -> None:
        """Write one line or several, centred in height on `at` and turned by `angle` degrees."""
        share, fill = _chosen("a label's alignment", align, _ALIGNMENTS), _paint(colour)
        if not math.isfinite(at[0] + at[1] + angle):
            return
        ((x0, y0),) = self._view.on_paper([at])
        cos, sin = (size / EM * part(math.radians(angle)) for part in (math.cos, math.sin))
        lines = [lettering(line) for line in str(words).split("\n")]
        for number, line in enumerate(lines):
            baseline = (((len(lines) - 1) / 2 - number) * _LEADING - _MIDDLE) * EM
            for run in line.runs:
                along, up = run.x - share * line.width, run.y + baseline
                a, b = cos * run.scale, sin * run.scale
                x, y = x0 + along * cos - up * sin, y0 + along * sin + up * cos
                place = f"matrix({a:.6f} {b:.6f} {-b:.6f} {a:.6f} {x:.2f} {y:.2f})"
                self._texts.append(f'<path transform="{place}" fill="{fill}" d="{run.path}"/>')
        self._keep("text", at, str(words), align=align, angle=angle, colour=colour, size=size)

    def svg(self) -> str:
        """Return the text of an SVG file, which needs no font."""
        width, height = f"{self.width:.2f}", f"{self.height:.2f}"
        return "".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" ',
                f'viewBox="0 0 {width} {height}">',
                f'<rect width="{width}" height="{height}" fill="white"/>',
                f'<g transform="matrix(1 0 0 -1 0 {height})" stroke-linejoin="round">',
                *self._areas,
                *self._lines,
                *self._texts,
                "</g></svg>",
            ]
        )

    def to_matplotlib(self) -> "Figure":
        """Return a new matplotlib figure, with axes for each `Drawing` in its own units."""
        from calclib.drawing.conversion import sketch_figure

        return sketch_figure(self.height, self._views)

    def _repr_svg_(self) -> str:
        return self.svg()
