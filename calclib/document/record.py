"""The record of what a report prints, against which `verify` holds its pages."""

from collections.abc import Mapping, Sequence
from typing import Any

from calclib.typeset.element import El

# What ties an element to the trace, or is itself printed. The rest is looks.
_KEPT = frozenset("number id to step check case head kind open close own_notation".split())
_KEPT |= {"rows", "row", "worked", "listed", "columns", "cites"}
_ROWS = frozenset("mrow mfence msqrt mtd math line equation".split())
_TIES = frozenset({"to", "cites"})
_INLINE = frozenset("strong emph small".split())
_UNPRINTED = frozenset("mspace bar filter".split())


def _data(element: El, known: dict[El, list[Any]]) -> list[Any]:
    """Return an element as JSON data. `known` has the symbols that were met before."""
    if element in known:
        return known[element]
    data: list[Any] = [element.tag]
    kept = {k: v for k, v in element.attrs.items() if k in _KEPT and v not in (None, False)}
    if kept:
        data.append(kept)
    _add_contents(element, data, known)
    if element.is_operand:
        known[element] = data
    return data


def _add_contents(parent: El, data: list[Any], known: dict[El, list[Any]]) -> None:
    in_row = parent.tag in _ROWS
    for child in parent.children:
        if isinstance(child, str):
            data.append(child)
        elif child.tag in _INLINE or (
            in_row and child.tag in ("mrow", "line") and _TIES.isdisjoint(child.attrs)
        ):
            _add_contents(child, data, known)
        elif child.tag not in _UNPRINTED or (child.tag == "mspace" and not in_row):
            data.append(_data(child, known))


def record(
    blocks: Sequence[El], labels: Mapping[str, str], *, title_block: bool, abridged: bool = False
) -> dict[str, Any]:
    """Return the record (docs/result-file.md). An abridged one may lack its checks' working."""
    known: dict[El, list[Any]] = {}
    return {
        "format": 1,
        "labels": dict(labels),
        "title_block": title_block,
        "abridged": abridged,
        "blocks": [_data(block, known) for block in blocks if block.tag not in _UNPRINTED],
    }
