"""One tree for documents and mathematics. Plain strings in it are always just text."""

from collections.abc import Iterator
from typing import Any


class El:
    """Mathematics uses MathML's tags; the rest are listed in to_html.py."""

    __slots__ = ("attrs", "children", "tag")

    def __init__(self, tag: str, *children: "El | str", **attrs: Any) -> None:
        self.tag, self.children, self.attrs = tag, children, attrs

    @property
    def parts(self) -> list["El"]:
        return [child for child in self.children if isinstance(child, El)]

    @property
    def text(self) -> str:
        return "".join(c if isinstance(c, str) else c.text for c in self.children)

    def find(self, tag: str) -> Iterator["El"]:
        if self.tag == tag:
            yield self
        for part in self.parts:
            yield from part.find(tag)


Content = El | str
