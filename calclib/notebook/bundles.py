"""A cell's output as Jupyter stores it, with the mark by which calclib reads it back."""

import hashlib
from collections.abc import Mapping
from typing import Any

from calclib.notebook.front_end import markdown, needs_markdown
from calclib.typeset.element import El
from calclib.typeset.plain_text import plain
from calclib.writers.html.markup import Html

MIME = "application/vnd.calclib+json"
"""The media type of the mark."""
Bundle = dict[str, Any]
"""An output's content, by media type."""


def bundle(blocks: list[El], mark: dict[str, Any]) -> Bundle:
    content = El("blocks", *map(_numbered_in_title, blocks))
    if needs_markdown() and not any(content.find("image")):
        rich = {"text/markdown": markdown(content)}
    else:
        rich = {"text/html": Html(jupyter=True)(content)}
    return rich | {"text/plain": plain(content), MIME: mark}


def _numbered_in_title(block: El) -> El:
    """Move a step's number into its title, since a cell's output has no margin."""
    number = block.attrs.get("number")
    if block.tag != "step" or not number:
        return block
    title, *rest = block.parts
    title = El("title", f"{number}\u2003", *title.children)
    return El("step", title, *rest, **block.attrs | {"number": ""})


def marks(cell: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return what calclib left in a cell's outputs."""
    return [o["data"][MIME] for o in cell.get("outputs", ()) if MIME in o.get("data", ())]


def source_hash(source: str) -> str:
    return hashlib.sha256(source.strip().encode()).hexdigest()[:16]
