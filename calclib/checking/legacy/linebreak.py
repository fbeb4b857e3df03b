"""Breaking an equation to the page: at `=`, then between terms, then inside them.

It changes the text: a broken fraction gains brackets, and a broken product a sign.
"""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from calclib.typeset.element import El

# The width of the text block, in ems of the mathematics font, less a margin for the estimate.
LINE = 45.0
RELATIONS = frozenset("=≈<>≤≥")
_TERMS = frozenset("+−,")
_FACTORS = frozenset("×⋅·/")
_SCRIPT = 0.75
_INDENT = El("mspace", width=1.2)
_WIDTHS = dict.fromkeys(".,·/ijlft′ ", 0.34) | dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁻°rs", 0.41)
_WIDTHS |= dict.fromkeys("mwMW%", 0.98) | dict.fromkeys("×−+", 0.73)


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if letter.isdigit():
        return 0.5
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.78 if letter.isupper() else 0.58


def width(element: El) -> float:
    """Estimate a width, in a way that errs on the wide side."""
    if "em" not in element.attrs:
        element.attrs["em"] = _measure(element)
    return float(element.attrs["em"])


def _measure(element: El) -> float:
    tag = element.tag
    if tag == "mspace":
        return float(element.attrs["width"])
    if tag in ("mi", "mn", "mtext"):
        return sum(map(_letter_width, element.text)) + (0.1 if tag == "mi" else 0)
    if tag == "mo":
        if element.text in RELATIONS:
            return 1.3
        return 0.55 if element.text in "()[],′|" else 1.2 * len(element.text)
    widths = [width(part) for part in element.parts]
    if tag in ("msub", "msup", "msubsup"):
        return widths[0] + _SCRIPT * max(widths[1:]) + 0.05
    if tag in ("mfrac", "mtable"):
        return max(widths, default=0) + 0.3
    return sum(widths) + {"mfence": 1.2, "msqrt": 1.3, "mtd": 0.9}.get(tag, 0)


def _total(row: Sequence[El]) -> float:
    return sum(map(width, row))


def _split_before(row: Sequence[El], signs: frozenset[str]) -> list[list[El]]:
    groups: list[list[El]] = [[]]
    for item in row:
        is_sign = item.tag == "mo" and item.text in signs and not item.attrs.get("prefix")
        if (is_sign or (signs is _FACTORS and item.attrs.get("times"))) and groups[-1]:
            if item.text == ",":
                groups[-1].append(item)
                groups.append([])
                continue
            groups.append([])
        groups[-1].append(item)
    return [group for group in groups if group]


def _bracketed(row: Sequence[El], left: str, right: str) -> list[El]:
    return [El("mo", left), *row, El("mo", right)]


def _opened(element: El) -> list[El]:
    """Return the same mathematics as a row that can be broken."""
    parts = element.parts
    if element.tag == "mrow" and not element.attrs.get("whole") and "to" not in element.attrs:
        return parts
    if element.tag == "mfence" and element.attrs["open"] == element.attrs["close"] == "|":
        # Lines apart, a bar would not show whether it opens or closes.
        return [El("mi", "abs"), *_bracketed(parts, "(", ")")]
    if element.tag == "mfence":
        return _bracketed(parts, element.attrs["open"], element.attrs["close"])
    if element.tag == "mfrac":
        above, below = (_bracketed([side], "(", ")") for side in parts)
        return _bracketed([*above, El("mo", "/"), *below], "[", "]")
    if element.tag == "msqrt":
        *row, closing = _bracketed(parts, "[", "]")
        return [*row, El("msup", closing, El("mrow", El("mn", "1"), El("mo", "/"), El("mn", "2")))]
    if element.tag == "msup":
        *row, last = _opened(parts[0]) or [parts[0]]
        return [*row, El("msup", last, parts[1])] if row or last is not parts[0] else [element]
    return [element]


def _pieces(row: list[El], room: float) -> list[list[El]]:
    """Cut a row into runs that each fit the room, at the loosest places that will do."""
    if _total(row) <= room:
        return [row]
    for signs in (_TERMS, _FACTORS):
        if len(groups := _split_before(row, signs)) > 1:
            return [piece for group in groups for piece in _pieces(group, room)]
    widest = max(range(len(row)), key=lambda index: width(row[index]))
    opened = _opened(row[widest])
    if opened == [row[widest]]:
        return [[item] for item in row]
    return _pieces([*row[:widest], *opened, *row[widest + 1 :]], room)


def equation(row: Sequence[El], line: float = LINE) -> El:
    """Return the mathematics as it stood on its lines, one after another."""
    if _total(row) <= line:
        return El("equation", *row)
    left, *sides = _split_before(row, RELATIONS)
    if not sides or _total(left) > line / 4:
        left, sides = [], [left, *sides]
    room = line - _total(left)
    indented = room - 2 * width(_INDENT)
    lines: list[list[El]] = []
    for number, side in enumerate(sides):
        # A short result stays on the line that gives it.
        is_result = side[0].text in "=≈" or number == len(sides) - 1
        if number and is_result and _total(side) < 10 and _total(lines[-1] + side) <= room:
            lines[-1] += side
            continue
        first, *rest = _pieces(side, indented) if _total(side) > room else [side]
        lines.append(list(first))
        # A term that must itself be broken starts a line, and so does the one after it.
        terms = pairwise([[], *_split_before(side, _TERMS)])
        long_terms = {id(b[0]) for a, b in terms if max(_total(a), _total(b)) > indented}
        for piece in rest:
            if id(piece[0]) not in long_terms and _total(lines[-1] + piece) <= room:
                lines[-1] += piece
            elif piece[0].attrs.get("times"):
                lines.append([_INDENT, El("mo", "⋅"), *piece[1:]])
            else:
                lines.append([_INDENT, *piece])
    return El("equation", *left, *(item for items in lines for item in items))
