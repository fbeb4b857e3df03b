"""One tree for documents and mathematics. Plain strings in it are always just text."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

_NEVER_IN_MATHEMATICS = frozenset("step row figure image ref table line".split())
_MOST_COLUMNS, _IN_A_BAND = 14, 9


class El:
    """Mathematics uses MathML's tags; the rest are listed in writers/html/markup.py."""

    __slots__ = ("attrs", "children", "tag")
    is_operand = False

    def __init__(self, tag: str, *children: "El | str", **attrs: Any) -> None:
        self.tag, self.children, self.attrs = tag, children, attrs

    @property
    def parts(self) -> list["El"]:
        return [child for child in self.children if isinstance(child, El)]

    @property
    def text(self) -> str:
        return "".join([c if isinstance(c, str) else c.text for c in self.children])

    def find(self, *tags: str) -> Iterator["El"]:
        """Yield the elements with these tags, in reading order."""
        pending: list[El | str] = [self]
        closed = ("line", "math") if _NEVER_IN_MATHEMATICS.issuperset(tags) else ()
        while pending:
            current = pending.pop()
            if not isinstance(current, str):
                if current.tag in tags:
                    yield current
                if current.tag not in closed:
                    pending += current.children[::-1]


class Operand(El):
    """A symbol, a sign, or a number with its unit. It serves many lines, and is written once."""

    __slots__ = ()
    is_operand = True


Content = El | str


def table(
    widths: Sequence[str], head: Sequence[Content], rows: Sequence[El], align: str = ""
) -> El:
    """Return a table. `align` has l, c or r for each column; a width is auto, or such as 2fr."""
    heading = [El("row", *(El("cell", title) for title in head), head=True)] if head else []
    return El("table", *heading, *rows, widths=list(widths), align=align.ljust(len(widths), "l"))


def row(*cells: Content | list[Content], **attrs: object) -> El:
    parts = (El("cell", *c) if isinstance(c, list) else El("cell", c) for c in cells)
    return El("row", *parts, **attrs)


def in_bands(whole: El) -> list[El]:
    """Return a table, or several if it is too wide for a page, each with its first column."""
    count = len(whole.attrs["widths"])
    if count <= _MOST_COLUMNS:
        return [whole]
    bands = []
    for first in range(1, count, _IN_A_BAND):
        kept = [0, *range(first, min(first + _IN_A_BAND, count))]
        rows = (El("row", *(line.parts[i] for i in kept), **line.attrs) for line in whole.parts)
        widths, align = ([whole.attrs[key][i] for i in kept] for key in ("widths", "align"))
        bands.append(El("table", *rows, widths=widths, align="".join(align)))
    return bands


def separated(separator: Content, items: Iterable[Content | list[Content]]) -> list[Content]:
    """Return the items in a row, with the separator between each two."""
    joined: list[Content] = []
    for item in items:
        joined += [separator, *item] if isinstance(item, list) else [separator, item]
    return joined[1:]
