"""The text that a stored record puts on the pages, piece by piece."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from calclib.checking.pages.glyphs import Run, squeezed
from calclib.checking.record import Record, drawn, opening_words, row_words
from calclib.typeset.element import Content, El

RECORD_FORMAT = 1
ENTRY = "the contents' entry"
_WHOLE = ("banner", "finding", "remark", "alert", "equation", "condition", "outcome", "title")
# The title block repeats the headline, and a caption's place among a figure's words is not known.
_FREE = ("headline", "caption")
# Mathematics whose marks are drawn in no set order, or not as characters.
_STACKED = ("munder", "mover", "munderover", "mroot")
_BLOCKS = (
    "par",
    "pre",
    "list",
    "enum",
    "table",
    "figure",
    "quote",
    "step",
    "notice",
    "item",
    "image",
    *_WHOLE,
)


def _element(data: Any) -> Content:
    if isinstance(data, str):
        return data
    tag, *rest = data
    attrs = rest.pop(0) if rest and isinstance(rest[0], dict) else {}
    if tag == "mphantom":  # what is not drawn must not be read either
        return El(tag)
    if "cites" in attrs:  # read as a link, although its step is not printed
        tag, attrs = "ref" if tag == "seq" else tag, attrs | {"to": f"cited {attrs['cites']}"}
    return El(str(tag), *map(_element, rest), **attrs)


def read_record(data: dict[str, Any]) -> Record:
    if data["format"] != RECORD_FORMAT:
        raise ValueError("its record of the pages is of a later format; upgrade calclib")
    labels = {str(key): str(label) for key, label in data["labels"].items()}
    blocks = El("seq", *map(_element, data["blocks"])).parts
    return Record(blocks, labels, bool(data["title_block"]), bool(data.get("abridged")))


def missing_characters(runs: Iterable[Run]) -> dict[int, str]:
    """Return the characters that no font had, each with the code that was printed for it."""
    codes = re.finditer(r"\[U\+([0-9A-F]{4,6})\]", "".join(run.text for run in runs))
    return {int(code[1], 16): code[0] for code in codes if int(code[1], 16) > 127}


@dataclass
class Piece:
    """Text that must stand in the pages, whole and in its turn."""

    text: str
    place: str
    head: str = ""
    """The head of its table, which is repeated above it if it opens a page."""
    any_order: bool = False
    after_figure: bool = False
    digits: str = ""
    """Those that keep their order even if `any_order`: all but those of its marks."""


@dataclass
class Script:
    record: Record
    spelt: dict[int, str]
    """The `missing_characters` of its pages."""
    pieces: list[Piece] = field(default_factory=list)
    free: list[list[str]] = field(default_factory=lambda: [[]])
    """Text that may stand among the pieces: on the verdict's page, and after it."""
    restyled: list[El] = field(default_factory=list)
    """The headings and entries that are no pieces, since a firm's template or LaTeX sets them."""

    def __post_init__(self) -> None:
        self._after_figure = False
        for block in self.record.blocks:
            for piece in self._pieces(block, ""):
                piece.text = squeezed(piece.text.translate(self.spelt))
                piece.head = squeezed(piece.head.translate(self.spelt))
                if piece.text:
                    piece.after_figure, self._after_figure = self._after_figure, False
                    self.pieces.append(piece)

    def _piece(self, element: El, place: str, head: str = "") -> Piece:
        is_stacked = any(element.find(*_STACKED))
        digits = (
            re.sub("[^0-9]", "", squeezed(drawn(_without_marks(element)))) if is_stacked else ""
        )
        return Piece(
            drawn(element), place or opening_words(element), head, is_stacked, digits=digits
        )

    def _heading(self, element: El) -> Iterator[Piece]:
        self.free[-1].append(drawn(element).translate(self.spelt))
        if self.record.title_block and not any(element.find("math")):
            what = "the heading" if element.tag == "heading" else ENTRY
            yield Piece(drawn(element), f"{what} {opening_words(element)}")
        else:
            self.restyled.append(element)

    def _pieces(self, element: El, place: str) -> Iterator[Piece]:
        tag = element.tag
        if tag == "pagebreak" and len(self.free) == 1:
            self.free.append([])
        elif tag == "image":
            self._after_figure = True
        elif tag in ("heading", "entry"):
            yield from self._heading(element)
        elif tag == "contents":
            self.free[-1].append(drawn(element.children[0]))
            for entry in element.find("entry"):
                yield from self._heading(entry)
        elif tag in _FREE or (not place and _is_authors_mathematics(element)):
            self.free[-1].append(drawn(element).translate(self.spelt))
        elif tag == "step":
            place = f"step {element.attrs['number']} ({element.attrs['step']})"
            yield Piece(element.attrs["number"] + drawn(element.children[0]), place)
            yield from self._within(element.children[1:], place)
        elif tag == "table":
            head = ""
            for line in element.parts:
                yield self._piece(line, place or row_words(line), head)
                if line.attrs.get("head"):
                    head += drawn(line)
        elif tag == "notice":
            title = drawn(element.children[0])
            yield Piece(title, f"the list {title!r}")
            yield from self._within(element.children[1:], f"an item of the list {title!r}")
        elif tag == "banner":
            yield self._piece(element, "the verdict on page 1")
        elif tag in _WHOLE or not _has_blocks(element):
            yield self._piece(element, place)
        else:
            yield from self._within(element.children, place)

    def _within(self, children: tuple[Content, ...], place: str) -> Iterator[Piece]:
        """Yield each block by itself, and the running text between them."""
        line: list[Content] = []
        for child in (*children, El("par")):
            if isinstance(child, str) or not any(child.find(*_BLOCKS, "source", "caption")):
                line.append(child)
                continue
            if line:
                yield from self._pieces(El("seq", *line), place)
            yield from self._pieces(child, place)
            line = []


def _without_marks(element: El) -> El:
    kept = element.children[:1] if element.tag in _STACKED else element.children
    children = (child if isinstance(child, str) else _without_marks(child) for child in kept)
    return El(element.tag, *children, **element.attrs)


def _has_blocks(element: El) -> bool:
    return any(any(part.find(*_BLOCKS)) for part in element.parts)


def _is_authors_mathematics(element: El) -> bool:
    """Tell whether it is prose with LaTeX, which may be set in more ways than are known here."""
    is_prose = element.tag in ("par", "seq", "item") and not _has_blocks(element)
    return element.tag == "equation" or (is_prose and any(element.find("math")))
