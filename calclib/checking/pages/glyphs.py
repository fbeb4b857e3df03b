"""The text of a page in the order in which it was drawn, and whether it can be seen."""

import ctypes
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

Box = tuple[float, float, float, float]
"""Left, bottom, right and top, in points."""

# A reader gives U+FFFE or U+0002 for a hyphen at the end of a line.
_SAME = str.maketrans(
    "\ufffe\x02‐−⋅∣", "----·|", "\u00ad\u200b\u2060\u2061\u2062\ufe00\ufe0e\ufe0f"
)
_RAISED = str.maketrans({c: f"^{c}" for c in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"})
_PIXELS_A_POINT = 1.5
_MAX_PIXELS = 3000
_LEAST_CONTRAST = 0.2
_MOST_HIDDEN = 0.4
_LEAST_HEIGHT = 2.0
_SEARCH_SIZE = 1.0
_NAME = re.compile(r"#\w+")
_PLAIN = 20  # segments in a frame with round corners
_TELLING = re.compile("[0-9]|PASS|FAIL|OK|NG|不?合格")


def squeezed(text: str) -> str:
    """Return a text without spaces, and with one form of each letter, whatever its font."""
    plain = unicodedata.normalize("NFKD", text.translate(_RAISED)).translate(_SAME)
    return "".join(plain.split())


def middle_within(inner: Box, outer: Box, margin: float = 0) -> bool:
    x, y = (inner[0] + inner[2]) / 2, (inner[1] + inner[3]) / 2
    return outer[0] - margin < x < outer[2] + margin and outer[1] - margin < y < outer[3] + margin


def around(boxes: Sequence[Box]) -> Box:
    left, bottom, right, top = zip(*boxes, strict=True)
    return min(left), min(bottom), max(right), max(top)


@dataclass(eq=False)
class Run:
    """Characters that were drawn in one stroke."""

    page: int
    order: int
    """Its place among the page's text objects."""
    size: float
    as_drawn: str = ""
    boxes: list[Box] = field(default_factory=list)
    place: str = ""
    """The part of the report that it was found to be; empty while it is unexplained."""

    @cached_property
    def text(self) -> str:
        return squeezed(self.as_drawn)

    @cached_property
    def box(self) -> Box:
        return around(self.boxes)


def _objects(parent: Any, count: Any, get: Any) -> Iterator[tuple[Any, int]]:
    for index in range(count(parent)):
        item = get(parent, index)
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            yield from _objects(item, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject)
        else:
            yield item, kind


def _all_objects(page: pypdfium2.PdfPage) -> list[tuple[Any, int]]:
    return list(_objects(page.raw, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject))


def _text_objects(page: pypdfium2.PdfPage) -> list[Any]:
    return [item for item, kind in _all_objects(page) if kind == raw.FPDF_PAGEOBJ_TEXT]


def _size(text: Any) -> float:
    size = ctypes.c_float()
    raw.FPDFTextObj_GetFontSize(text, size)
    return size.value


def pictures_of(page: pypdfium2.PdfPage) -> list[Box]:
    """Return the boxes of images, and of outlines too intricate to be a rule or a frame."""
    found = []
    for item, kind in _all_objects(page):
        is_outline = kind == raw.FPDF_PAGEOBJ_PATH and raw.FPDFPath_CountSegments(item) > _PLAIN
        if is_outline or kind == raw.FPDF_PAGEOBJ_IMAGE:
            left, bottom, right, top = (ctypes.c_float() for _ in range(4))
            raw.FPDFPageObj_GetBounds(item, left, bottom, right, top)
            found.append((left.value, bottom.value, right.value, top.value))
    return found


def is_disguised(page: pypdfium2.PdfPage, runs: Sequence[Run]) -> bool:
    """A PDF may offer other text than it draws, as Typst does for spaces. This spoils the page."""
    for item in _text_objects(page):
        for _ in range(raw.FPDFPageObj_CountMarks(item)):
            raw.FPDFPageObj_RemoveMark(item, raw.FPDFPageObj_GetMark(item, 0))
    offered = "".join(run.text for run in runs)
    bare = "".join(run.text for run in runs_of(page, 0, known=True))
    return _TELLING.findall(offered) != _TELLING.findall(bare)


def runs_of(page: pypdfium2.PdfPage, number: int, *, known: bool = False) -> list[Run]:
    """Read a page's text. `known` leaves out the glyphs that stand for no character."""
    texts = enumerate(_text_objects(page))
    runs = {ctypes.addressof(item.contents): Run(number, i, _size(item)) for i, item in texts}
    text = page.get_textpage()
    left, right, bottom, top = (ctypes.c_double() for _ in range(4))
    for index in range(text.count_chars()):
        item = raw.FPDFText_GetTextObject(text.raw, index)
        run = runs.get(ctypes.addressof(item.contents)) if item else None
        if run is None:
            continue
        if known and raw.FPDFText_HasUnicodeMapError(text.raw, index) == 1:
            continue
        letter = chr(min(raw.FPDFText_GetUnicode(text.raw, index), 0x10FFFF))
        run.as_drawn += letter
        if not letter.isspace():
            raw.FPDFText_GetCharBox(text.raw, index, left, right, bottom, top)
            run.boxes.append((left.value, bottom.value, right.value, top.value))
    text.close()
    for run in runs.values():  # a character beyond U+FFFF may come in two halves
        run.as_drawn = run.as_drawn.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    # A hyphen by itself at the end of a line is the typesetter's.
    found = (r for r in runs.values() if r.text and r.as_drawn.strip() not in "\x02\ufffe")
    return [run for run in found if run.boxes and not _is_for_searching(run)]


def _is_for_searching(run: Run) -> bool:
    """Tell whether a run is a step's name, too small to be read, by which a viewer finds it."""
    is_speck = run.size <= _SEARCH_SIZE and run.box[3] - run.box[1] < _LEAST_HEIGHT
    return is_speck and bool(_NAME.fullmatch(run.as_drawn.strip()))


def unseen(page: pypdfium2.PdfPage, runs: Sequence[Run]) -> list[Run]:
    """Return the runs that are covered, cut off, too faint or too small. This spoils the page.

    It is drawn as it stands, then without these runs, then with them alone in black. Wherever
    the third has ink, the first two must differ.
    """
    page.set_rotation(0)
    left, bottom, right, top = frame = page.get_bbox()
    scale = min(_PIXELS_A_POINT, _MAX_PIXELS / max(right - left, top - bottom, 1))

    def picture(*, annotated: bool = True) -> Any:
        return np.array(page.render(scale, draw_annots=annotated).to_numpy()[..., :3])

    texts = _text_objects(page)
    ours = [texts[run.order] for run in runs]
    whole = picture()
    for item in ours:
        raw.FPDFPageObj_SetIsActive(item, False)
    without = picture()
    for item, _ in _all_objects(page):
        raw.FPDFPageObj_SetIsActive(item, False)
    for item in ours:
        raw.FPDFPageObj_SetIsActive(item, True)
        raw.FPDFPageObj_SetFillColor(item, 0, 0, 0, 255)
    ink = 255 - picture(annotated=False)[..., 1]
    inked = np.nonzero(ink)
    change = np.abs(whole[inked].astype(np.int16) - without[inked]).max(axis=1, initial=0)
    lost = np.zeros_like(ink)
    lost[inked] = ink[inked] * (change < _LEAST_CONTRAST * ink[inked])

    def is_seen(box: Box) -> bool:
        if not middle_within(box, frame):
            return False
        if box[2] - box[0] < 0.3 or box[3] - box[1] < 0.3:
            return True  # a mark with no shape of its own
        rows = slice(max(int((top - box[3]) * scale) - 1, 0), int((top - box[1]) * scale) + 2)
        columns = slice(max(int((box[0] - left) * scale), 0), int((box[2] - left) * scale) + 1)
        return bool(lost[rows, columns].sum() < _MOST_HIDDEN * ink[rows, columns].sum())

    def is_tiny(run: Run) -> bool:
        size = max(max(box[2] - box[0], box[3] - box[1]) for box in run.boxes)
        return size < _LEAST_HEIGHT and any(map(str.isdigit, run.text))

    return [run for run in runs if is_tiny(run) or not all(map(is_seen, run.boxes))]
