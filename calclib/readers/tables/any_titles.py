"""The header of a table whose columns are not known beforehand, as a catalogue's are not."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from calclib.readers.tables.column_titles import Heading, Reading, Vocabulary, is_unit, measures
from calclib.readers.tables.header_rows import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    UNIT_ROW_NAMES,
    Header,
    HeaderFinder,
    is_multiplier,
    is_number,
)
from calclib.readers.tables.unknown_columns import is_filler, quantity_in
from calclib.sheet.inputs import Input

_SYMBOL = re.compile(r"[A-Za-zΑ-ω]\w{0,2}'?|[A-Za-zΑ-ω]+_\w+")
# Without brackets, only these are surely units: tf is a flange's thickness, and m a mass.
_PLAIN_UNIT = re.compile(r"(mm|cm|[MG]Pa|kN|N/|kg)\S*")
_BLANK = Heading("", "", "")
_Row = tuple[int, Sequence[Any]]


@dataclass
class AnyTitles(Vocabulary):
    """The first column names the rows. Every other is named by the last word of its title."""

    items: dict[str, Input] = field(default_factory=dict)

    def _read(self, heading: Heading) -> Reading:
        words, unit = heading.title.split(), heading.unit
        if not unit and len(words) > 1 and _PLAIN_UNIT.fullmatch(words[-1]):
            unit = words.pop()
        if not words:
            return Reading()
        return Reading([Input(words[-1], text=" ".join(words[:-1]))], words[-1], unit)

    def name_column(self, headings: Sequence[Heading]) -> int | None:
        return next((column for column, heading in enumerate(headings) if heading.text), None)

    def frame_columns(self, headings: Sequence[Heading]) -> list[int]:
        return []


class ShapeFinder(HeaderFinder):
    """The header is the likeliest of the rows of words that stand directly above the numbers."""

    may_turn = False

    def missing(self, nearest: Header) -> str:
        return "it needs a header such as `size, d [mm], A_s [mm2]`"

    def find(self, rows: Sequence[Sequence[Any]]) -> Header:
        found = Header([], 0, 0, 0)
        for words, values in _tables(rows):
            header = self._best(words, values)
            # A title may have numbers under it too, such as a date, but it has no units.
            if header.fit and _has_units([*(cells for _, cells in words), values]):
                return header
            found = found if found.fit else header
        return found

    def _best(self, words: Sequence[_Row], values: Sequence[Any]) -> Header:
        best, above = Header([], 0, 0, 0), list[Heading]()
        for end, cells in words:
            headings = list(map(Heading.of, cells))
            goes_on = best.fit and headings[0] in (_BLANK, best.headings[0])
            if best.fit and _is_unit_row(headings, best.headings):
                continue
            score = self._score(headings, values)
            if goes_on and any(map(self._is_sure, headings[1:])):
                best = Header(self._under(best.headings, headings), end, max(score, best.known), 1)
            elif score and score >= best.known:
                best = Header(self._under(above, headings), end, score, 1)
            above = headings
        return best

    def _score(self, headings: Sequence[Heading], values: Sequence[Any]) -> int:
        """Count the titles over numbers. One that is a symbol, or has a unit, counts for more."""
        first = next((column for column, cell in enumerate(values) if cell != ""), 0)
        first = min(first, self.vocabulary.name_column(headings) or 0)
        over_numbers = [c for c, cell in enumerate(values) if c > first and _is_value(cell)]
        score = 0
        for column in over_numbers or range(first + 1, len(headings)):
            if column < len(headings) and not is_filler(headings[column].text):
                score += 2 if self._is_sure(headings[column]) else 1
        return score

    def _is_sure(self, heading: Heading) -> bool:
        return bool(self.vocabulary.reading(heading).unit or _SYMBOL.fullmatch(heading.title))

    def _under(self, above: list[Heading], headings: list[Heading]) -> list[Heading]:
        """Complete the headings from the row above, which may have their units or the name."""
        if len({heading.text for heading in above if heading.text}) < 2 and above[:1] != [_BLANK]:
            return headings  # a title
        blank = [_BLANK] * max(len(above), len(headings))
        pairs = zip(above + blank, headings + blank, blank, strict=False)
        return [self._completed(upper, lower) for upper, lower, _ in pairs]

    def _completed(self, upper: Heading, lower: Heading) -> Heading:
        is_complete = upper.unit and _SYMBOL.fullmatch(upper.title)
        if not lower.text or (is_complete and not lower.unit and not is_unit(lower.title)):
            return upper
        if upper.text and not lower.unit and _PLAIN_UNIT.fullmatch(lower.title):
            upper, lower = lower, upper
        unit, own = upper.unit or upper.title, self.vocabulary.reading(lower).unit
        if not is_unit(unit) or not (upper.unit or _PLAIN_UNIT.fullmatch(unit)) or unit == own:
            return lower
        if not own:
            return Heading(lower.text, lower.title, unit)
        # Two units of one kind that differ are both kept, which makes the column unreadable.
        disagree = is_unit(own) and measures(own, Input("", unit))
        return Heading(lower.text, lower.title, f"{own}, {unit}") if disagree else lower


def _tables(rows: Sequence[Sequence[Any]]) -> Iterator[tuple[list[_Row], Sequence[Any]]]:
    """Yield each run of rows of words, with the row of numbers under it."""
    tidied = (
        [cell.strip() if isinstance(cell, str) else cell for cell in row[: MAX_COLUMNS + 1]]
        for row in rows[:HEADER_WITHIN]
    )
    filled = ((end, row) for end, row in enumerate(tidied, 1) if any(c != "" for c in row))
    words: list[_Row] = []
    for has_numbers, run in groupby(filled, lambda row: any(map(_is_value, row[1]))):
        if has_numbers:
            yield words, next(run)[1]
            words = []
        else:
            words = list(run)
    yield words, ()


def _is_value(cell: object) -> bool:
    return is_number(cell) or quantity_in(cell) is not None


def _is_unit_row(row: Sequence[Heading], header: Sequence[Heading]) -> bool:
    """Symbols such as t and m are units too, so under words they must all be."""
    cells = [cell for cell in row[1:] if not is_filler(cell.text)]
    if (row[0].unit or row[0].title).lower() not in UNIT_ROW_NAMES:
        return False
    if any(cell.title and cell.unit and not is_multiplier(cell.text) for cell in cells):
        return False
    units = [c for c in cells if is_multiplier(c.text) or is_unit(c.unit or c.title)]
    symbols = [_SYMBOL.fullmatch(h.title.rpartition(" ")[2]) for h in header[1:] if h.text]
    is_plain = any(_PLAIN_UNIT.fullmatch(cell.unit or cell.title) for cell in units)
    return len(units) == len(cells) or is_plain or bool(units and all(symbols))


def _has_units(rows: Sequence[Sequence[Any]]) -> bool:
    def states_one(cell: object) -> bool:
        quantity = quantity_in(cell)
        if quantity:
            return bool(quantity[1])
        heading = Heading.of(cell)
        last_word = heading.title.rpartition(" ")[2]
        return is_unit(heading.unit) or bool(_PLAIN_UNIT.fullmatch(last_word))

    return any(states_one(cell) for row in rows for cell in row[1:])
