"""Whether a record is built so that what is checked of it is also what is drawn.

Its numbers are read from its tree, and its pages are held against its characters. A tree in which
the two part could show the trace one number and the reader another.
"""

import re
from collections.abc import Iterator, Sequence

from calclib.checking.record import opening_words
from calclib.typeset.element import El

_TOKENS = frozenset("mi mn mo mtext".split())
_MATHEMATICS = frozenset(
    "mrow mfence mfrac msqrt mroot msub msup msubsup mover munder munderover mtable mtr mtd".split()
)
_FORMULAS = frozenset("math equation line".split())
_WITHOUT_TEXT = _MATHEMATICS | _FORMULAS | {"table"}
_STATEMENTS = frozenset("step table row banner notice finding badge".split())
# The pages need not have these, or may have them in any place.
_LOOSE = frozenset("headline heading contents caption image pagebreak mphantom".split())


def _is_malformed(element: El, within: frozenset[str]) -> bool:
    tag, attrs = element.tag, element.attrs
    has_text = any(isinstance(child, str) and child.strip() for child in element.children)
    return (
        (tag in _STATEMENTS and not within.isdisjoint(_LOOSE | _FORMULAS))
        or (tag in _LOOSE - {"mphantom"} and not within.isdisjoint({"step", "notice"}))
        or (tag in _MATHEMATICS and within.isdisjoint(_FORMULAS))
        or (tag in _WITHOUT_TEXT and has_text)
        or (tag in _TOKENS and bool(element.parts))
        or ("number" in attrs and tag not in ("step", "heading"))
        or bool(re.search(r"[\w.]", f"{attrs.get('open', '')}{attrs.get('close', '')}"))
    )


def _has_malformed_part(element: El, within: frozenset[str]) -> bool:
    inner = within if element.tag in within else within | {element.tag}
    return _is_malformed(element, within) or any(
        _has_malformed_part(part, inner) for part in element.parts
    )


def malformed_blocks(blocks: Sequence[El]) -> Iterator[str]:
    """Yield the opening words of each block that calclib cannot have written."""
    return (opening_words(block) for block in blocks if _has_malformed_part(block, frozenset()))
