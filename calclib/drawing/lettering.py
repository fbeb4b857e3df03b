"""A label as outlines of the report's fonts, so that no reader of a figure needs a font."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import uharfbuzz

from calclib.core.errors import CalcError
from calclib.typeset import fonts
from calclib.typeset.element import El
from calclib.typeset.latex_reader import read_latex
from calclib.typeset.latex_symbols import COMBINING

EM = 1000  # the units of both fonts
_SCRIPT, _DROP, _RISE = 0.7, 200, 380
_DOLLAR = re.compile(r"(?<!\\)\$")
_SPACED = set("=<>≤≥≈≠+−±×⋅")
_VARIANTS = {"h": "ℎ", "ϵ": "𝜖", "ϑ": "𝜗", "ϰ": "𝜘", "ϕ": "𝜙", "ϱ": "𝜚", "ϖ": "𝜛"}
_ITALIC = str.maketrans(
    {
        chr(ord(first) + n): chr(italic + n)
        for first, count, italic in (("A", 26, 0x1D434), ("a", 26, 0x1D44E), ("α", 25, 0x1D6FC))
        for n in range(count)
    }
    | _VARIANTS
)


class Run(NamedTuple):
    """Letters of one font and size: SVG path data with y upwards, and where it stands."""

    path: str
    x: float = 0
    y: float = 0
    scale: float = 1


class Lettering(NamedTuple):
    """One line, from the origin along its baseline. `EM` is the size of its text."""

    runs: tuple[Run, ...] = ()
    width: float = 0

    def then(self, other: "Lettering", rise: float = 0, scale: float = 1) -> "Lettering":
        moved = (
            Run(run.path, self.width + run.x * scale, rise + run.y * scale, run.scale * scale)
            for run in other.runs
        )
        return Lettering((*self.runs, *moved), self.width + other.width * scale)


class _Outline:
    """A pen for HarfBuzz. All steps are relative, so one outline serves at every place."""

    def __init__(self) -> None:
        self.steps: list[str] = []
        self.at = self.start = (0, 0)

    def _step(self, command: str, *points: tuple[float, float]) -> None:
        x0, y0 = self.at
        self.steps.append(command + " ".join(f"{round(x) - x0} {round(y) - y0}" for x, y in points))
        self.at = round(points[-1][0]), round(points[-1][1])

    def moveTo(self, point: tuple[float, float]) -> None:
        self._step("m", point)
        self.start = self.at

    def lineTo(self, point: tuple[float, float]) -> None:
        self._step("l", point)

    def qCurveTo(self, *points: tuple[float, float]) -> None:
        self._step("q", *points)

    def curveTo(self, *points: tuple[float, float]) -> None:
        self._step("c", *points)

    def closePath(self) -> None:
        self.steps.append("z")
        self.at = self.start


@cache
def _font(path: Path) -> Any:
    return uharfbuzz.Font(fonts.face(path))


@cache
def _outline(path: Path, glyph: int) -> str:
    pen = _Outline()
    _font(path).draw_glyph_with_pen(glyph, pen)
    return "".join(pen.steps).replace(" -", "-")


def _shaped(text: str, path: Path) -> Lettering:
    buffer = uharfbuzz.Buffer()
    buffer.add_str(text)
    buffer.language = "en"  # or the machine's locale would choose among the forms of a kanji
    buffer.guess_segment_properties()
    uharfbuzz.shape(_font(path), buffer)
    outlines, x = [], 0
    for glyph, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        if outline := _outline(path, glyph.codepoint):
            outlines.append(f"M{x + place.x_offset} {place.y_offset}{outline}")
        x += place.x_advance
    return Lettering((Run("".join(outlines)),) if outlines else (), x)


def _text(text: str, choice: tuple[Path, Path] = (fonts.REGULAR, fonts.MATH)) -> Lettering:
    """Each character is from the first font that has it. As in the PDF, any other is its code."""
    pieces: list[tuple[Path, str]] = []
    for character in text:
        having = (path for path in choice if _font(path).get_nominal_glyph(ord(character)))
        path = next(having, None)
        path, shown = (path, character) if path else (choice[0], f"[U+{ord(character):04X}]")
        if pieces and pieces[-1][0] == path:
            shown = pieces.pop()[1] + shown
        pieces.append((path, shown))
    line = Lettering()
    for path, piece in pieces:
        line = line.then(_shaped(piece, path))
    return line


def _letters(text: str) -> Lettering:
    return _text(text, (fonts.MATH, fonts.REGULAR))


def _accented(base: Lettering, letter: str, accent: str) -> Lettering:
    font, mark = _font(fonts.MATH), _letters(accent)
    glyph, above = (font.get_nominal_glyph(ord(text[0])) or 0 for text in (letter, accent))
    size, own = font.get_glyph_extents(glyph), font.get_glyph_extents(above)
    x = font.get_math_glyph_top_accent_attachment(glyph) - own.x_bearing - own.width / 2
    rise = size.y_bearing + 70 - (own.y_bearing + own.height)
    return Lettering(Lettering(base.runs, x).then(mark, rise).runs, base.width)


def _scripts(base: Lettering, below: El | None, above: El | None) -> Lettering:
    runs, width = base.runs, base.width
    if below is not None:
        runs, width = base.then(_mathematics(below, tight=True), -_DROP, _SCRIPT)
    if above is not None:
        raised = _mathematics(above, tight=True)
        start = Lettering(runs, base.width + 50 if base.runs else base.width)
        # A prime is drawn raised already.
        is_prime = above.text and not above.text.strip("′″‴")
        runs, end = start.then(raised) if is_prime else start.then(raised, _RISE, _SCRIPT)
        width = max(width, end)
    return Lettering(runs, width + 30)


def _mathematics(element: El, *, tight: bool = False) -> Lettering:
    tag, parts, text = element.tag, element.parts, element.text
    match tag:
        case "mi" if len(text) == 1:
            return _letters(text.translate(_ITALIC))
        case "mo" if text in _SPACED and not tight and not element.attrs.get("prefix"):
            return _letters(f" {text} ")
        case "mi" | "mn" | "mo" | "mtext":
            return _letters(text)
        case "mspace":
            return Lettering((), element.attrs["width"] * EM)
        case "msub" | "msup" | "msubsup":
            below = None if tag == "msup" else parts[1]
            above = None if tag == "msub" else parts[-1]
            return _scripts(_mathematics(parts[0], tight=tight), below, above)
        case "mover" if len(parts[0].text) == len(parts[1].text) == 1:
            letter = parts[0].text.translate(_ITALIC if parts[0].tag == "mi" else {})
            accent = COMBINING.get(parts[1].text, parts[1].text)
            return _accented(_letters(letter), letter, accent)
        case "mfence":
            parts = [El("mo", element.attrs["open"]), *parts, El("mo", element.attrs["close"])]
        case "math" | "mrow":
            pass
        case _:
            raise ValueError(tag)
    line = Lettering()
    for part in parts:
        line = line.then(_mathematics(part, tight=tight))
    return line


@lru_cache(maxsize=2048)
def lettering(words: str) -> Lettering:
    r"""As in matplotlib, LaTeX stands between pairs of `$`, and `\$` is a dollar sign."""
    pieces = _DOLLAR.split(words)
    line = Lettering()
    for number, piece in enumerate(pieces if len(pieces) % 2 else [words]):
        if number % 2 == 0:
            text = piece.replace(r"\$", "$").replace("\t", " ")
            line = line.then(_text(unicodedata.normalize("NFC", text)))
        elif piece.strip():
            try:
                line = line.then(_mathematics(read_latex(piece, display=False)))
            except ValueError:
                raise CalcError(
                    f"the label {words!r} cannot be set: a figure's mathematics is letters, signs, "
                    "accents, subscripts and superscripts; for a ratio write a/b"
                ) from None
    return line
