"""Breaking an equation to the page: at `=`, then between terms, then inside them."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from calclib.typeset.element import El

# The width of the text block, in ems of the mathematics font, less a margin for the estimate.
LINE = 45.0
RELATIONS = frozenset("=≈<>≤≥≠≡")
_TERMS = frozenset("+−±∓,")
_FACTORS = frozenset("×⋅·/")
_SCRIPT = 0.75
_INDENT = El("mspace", width=1.2)
_NARROW = dict.fromkeys(".,·/ijlft′ ", 0.34) | dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁻°rs", 0.41)
_WIDE = dict.fromkeys("mwMW%", 0.98) | dict.fromkeys("×−+", 0.73)


@lru_cache(maxsize=1024)
def _letter_width(letter: str) -> float:
    if known := _NARROW.get(letter) or _WIDE.get(letter):
        return known
    if letter.isdigit():
        return 0.5
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.78 if letter.isupper() else 0.58


def width(element: El) -> float:
    """Return the width in ems, as an estimate that errs on the wide side."""
    found: float | None = element.attrs.get("em")
    if found is None:
        found = element.attrs["em"] = _measure(element)
    return found


def _measure(element: El) -> float:
    tag = element.tag
    if tag == "mspace":
        return float(element.attrs["width"])
    if tag in ("mi", "mn", "mtext"):
        return sum(map(_letter_width, element.text)) + (0.1 if tag == "mi" else 0)
    if tag == "mo":
        text = element.text
        if text in RELATIONS:
            return 1.3
        return 0.55 if text in "()[],′|" else 1.2 * len(text)
    widths = [width(part) for part in element.children if not isinstance(part, str)]
    if tag in ("msub", "msup", "msubsup"):
        return widths[0] + _SCRIPT * max(widths[1:]) + 0.05
    if tag in ("mfrac", "mtable", "mover", "munder", "munderover"):
        return max(widths, default=0) + 0.3
    return sum(widths) + {"mfence": 1.2, "msqrt": 1.3, "mroot": 1.3, "mtd": 0.9}.get(tag, 0)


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
    return [El("mo", left, tall=True), *row, El("mo", right, tall=True)]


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
    if element.tag == "mfrac" and not element.attrs.get("barless"):
        above, below = (_bracketed([side], "(", ")") for side in parts)
        return _bracketed([*above, El("mo", "/", tall=True), *below], "[", "]")
    if element.tag == "msqrt":
        half = El("mrow", El("mn", "1"), El("mo", "/"), El("mn", "2"))
        *row, closing = _bracketed(parts, "[", "]")
        return [*row, El("msup", closing, half)]
    if element.tag == "msup":
        *row, last = _opened(parts[0]) or [parts[0]]
        return [*row, El("msup", last, parts[1])] if row or last is not parts[0] else [element]
    return [element]


def _pieces(row: list[El], room: float) -> list[list[El]]:
    """Return runs that each fit the room, cut at the loosest places that will do."""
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


def _with_notes(row: list[El], notes: list[El], line: float) -> El:
    """Return an equation whose notes, such as an empirical formula's units, follow the result."""
    if _total(row + notes) <= line:
        return El("equation", El("line", El("mrow"), El("mrow", *row, *notes)))
    runs: list[list[El]] = [[]]
    for note in notes:
        if runs[-1] and _total([*runs[-1], note]) > line * 3 / 4:
            runs.append([])
        runs[-1].append(note)
    below = (El("line", El("mrow"), El("mrow", *run)) for run in runs)
    return El("equation", *equation(row, line).parts, *below)


def equation(row: Sequence[El], line: float = LINE) -> El:
    """Return lines of two cells each: what stands before the first relation, and the rest."""
    if notes := {item.text: item for item in row if item.attrs.get("note")}:
        return _with_notes([i for i in row if not i.attrs.get("note")], [*notes.values()], line)
    if _total(row) <= line:
        return El("equation", El("line", El("mrow"), El("mrow", *row)))
    # Terms are told apart by their signs, so each sign must be an element of its own.
    row = [El("mo", *item.children, **item.attrs) if item.tag == "mo" else item for item in row]
    left, *sides = _split_before(row, RELATIONS)
    if not sides or _total(left) > line / 4:
        left, sides = [], [left, *sides]
    room = line - _total(left)
    lines: list[list[El]] = []
    for number, side in enumerate(sides):
        # A short result stays on the line that gives it.
        is_result = side[0].text in "=≈" or number == len(sides) - 1
        if number and is_result and _total(side) < 10 and _total(lines[-1] + side) <= room:
            lines[-1] += side
            continue
        first, *rest = _pieces(side, room - 2 * width(_INDENT)) if _total(side) > room else [side]
        lines.append(list(first))
        # A term that must itself be broken starts a line, and so does the one after it.
        terms = pairwise([[], *_split_before(side, _TERMS)])
        long_terms = {
            id(b[0]) for a, b in terms if max(_total(a), _total(b)) > room - 2 * width(_INDENT)
        }
        for piece in rest:
            if id(piece[0]) not in long_terms and _total(lines[-1] + piece) <= room:
                lines[-1] += piece
            else:
                if piece[0].attrs.get("times"):
                    piece[0] = El("mo", "⋅")
                lines.append([_INDENT, El("mtext", ""), *piece])  # so that a sign stays binary
    cells = [(left if number == 0 else [], items) for number, items in enumerate(lines)]
    return El("equation", *(El("line", El("mrow", *a), El("mrow", *b)) for a, b in cells))
