"""Finding a table's header: one row or two, under whatever stands above it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from calclib.core.errors import quoted
from calclib.readers.tables.column_titles import Heading, Vocabulary, is_unit, measures
from calclib.readers.tables.columns_option import ColumnMap, same_unit

MAX_COLUMNS = 1_000
HEADER_WITHIN = 100
UNIT_ROW_NAMES = ("", "-", "unit", "units", "単位")
_NUMBER = re.compile(r"[-+−△▲(]?\s*[.,]?\d[\d.,\s]*\)?")
_MULTIPLIER = re.compile(
    r"^[(\[]?(?:[x×*] ?(?:10|1[.,]?0*e)|(?:in )?(?:thousand|million)s?\b|[x×]?[百千万]+[)\]]?$)|"
    r"(?<!\w)(?<!\d )[x×]10{2,}\b|(?<![\d.])10 ?(?:\^|\*\*)|10[⁰¹²³⁴-⁹⁻]",
    re.IGNORECASE,
)
_POWER_OF_TEN = re.compile(r"10{2,}(\.0)?|0\.0+1|1[eE][-+]?\d+")
_BLANK = Heading("", "", "")


@dataclass(frozen=True)
class Header:
    headings: list[Heading]
    end: int
    """The index of the first row below it."""
    known: int
    """How many inputs it names."""
    fit: int
    """Higher for a likelier header; 0 if it cannot be one."""


def is_number(cell: object) -> bool:
    if isinstance(cell, int | float):
        return True
    text = str(cell).strip()
    number = _NUMBER.match(text)
    return bool(number and (number.end() == len(text) or is_unit(text[number.end() :])))


def is_multiplier(cell: object) -> bool:
    return isinstance(cell, str) and bool(_MULTIPLIER.search(cell.strip()))


def multipliers_in(rows: Sequence[Sequence[Any]]) -> dict[int, str]:
    """Return, by column, any x10^4 in the last of these rows, which end with a header."""
    found: dict[int, str] = {}
    for row in rows[-3:]:
        cells = {c: str(cell).strip() for c, cell in enumerate(row[:MAX_COLUMNS]) if cell != ""}
        has_only_powers = all(map(_POWER_OF_TEN.fullmatch, cells.values()))
        found |= {c: cell for c, cell in cells.items() if has_only_powers or is_multiplier(cell)}
    return found


@dataclass
class HeaderFinder:
    vocabulary: Vocabulary
    mapping: ColumnMap
    may_turn: ClassVar[bool] = True
    """The header may run down a column."""

    def missing(self, nearest: Header) -> str:
        """Say why no header was found, given the row that came nearest to one."""
        vocabulary = self.vocabulary
        if vocabulary.named and nearest.known:
            first = next(heading.text for heading in nearest.headings if heading.text)
            if title := self.mapping.titles.get("name"):
                return f"columns: name: row {nearest.end} has no column {quoted(title)}"
            return (
                f"row {nearest.end} has inputs, but no header with a `name` column was found; "
                f"head one `name`, or choose it, as in `columns: {{name: {first}}}`"
            )
        items = [item for name, item in vocabulary.items.items() if name not in vocabulary.labels]
        examples = ", ".join(i.name for i in sorted(items, key=lambda i: "kN" not in i.unit)[:3])
        wanted = "a `name` column and columns" if vocabulary.named else "columns"
        return (
            f"no header with {wanted} named as inputs (such as {examples}) was found in the first "
            f"{HEADER_WITHIN} rows; `columns:` maps other titles"
        )

    def _name_column(self, headings: list[Heading]) -> int | None:
        if "name" in self.mapping.titles and self.vocabulary.named:
            return self.mapping.found_in(headings).get("name")
        return self.vocabulary.name_column(headings)

    def _header(self, headings: list[Heading], end: int) -> Header:
        readings = [self.vocabulary.reading(heading) for heading in headings if heading.text]
        known = len({r.items[0].name for r in readings if r.items})
        mapped = [c for name, c in self.mapping.found_in(headings).items() if name != "name"]
        known += len(mapped)
        named = self._name_column(headings) is not None
        frame = len({headings[c].title for c in self.vocabulary.frame_columns(headings)})
        whole = frame or ((known and named) if self.vocabulary.named else known > 1)
        units = sum(bool(r.items and r.unit) for r in readings)
        units += sum(is_unit(headings[column].unit) for column in mapped)
        fit = known + frame + units + int(named) if whole else 0
        return Header(headings, end, known, fit)

    def _joined(self, upper: Heading, lower: Heading) -> Heading:
        vocabulary = self.vocabulary
        if not lower.text or lower == upper or not upper.text:
            return upper if upper.text else lower
        above, below = vocabulary.reading(upper), vocabulary.reading(lower)
        if above.items and is_unit(lower.unit or lower.title) and not (below.items and lower.unit):
            lower, upper, below = upper, Heading("", "", lower.unit or lower.title), above
        if below.items:
            unit = upper.unit or upper.title
            fits = is_unit(unit) and any(measures(unit, item) for item in below.items)
            if not fits or (below.unit and same_unit(unit, below.unit)):
                return lower
            # Two units that differ are both kept, which makes the heading unreadable.
            units = f"{below.unit}, {unit}" if below.unit else unit
            return Heading.of(f"{below.word} [{units}]")
        for heading in (lower, upper):
            if vocabulary.name_rank(heading) is not None:
                return heading
        if above.items and not re.search(r"\d", lower.text):
            return upper
        if is_unit(upper.unit) and not lower.unit:
            return Heading.of(f"{upper.title} {lower.text} [{upper.unit}]")
        return Heading.of(f"{upper.text} {lower.text}")

    def _pair(self, upper: Header, lower: Header) -> Header | None:
        width = max(len(upper.headings), len(lower.headings))
        above, below = (h.headings + [_BLANK] * (width - len(h.headings)) for h in (upper, lower))
        # A row with a name of its own is data.
        column = self._name_column(above)
        if column is not None:
            name = below[column]
            titled = name == above[column] or self.vocabulary.name_rank(name) is not None
            if not titled and (name.title or name.unit).lower() not in UNIT_ROW_NAMES:
                return None
        pair = self._header(list(map(self._joined, above, below)), lower.end)
        adds = pair.known > upper.known or not upper.fit
        disagrees = any("," in h.unit for h in pair.headings)
        return pair if pair.fit and adds and pair.fit + disagrees > lower.fit else None

    def find(self, rows: Sequence[Sequence[Any]]) -> Header:
        """Return the best header above the first row of numbers, or else the nearest to one."""
        best, previous = Header([], 0, 0, 0), None
        for end, row in enumerate(rows[:HEADER_WITHIN], 1):
            cells = row[: MAX_COLUMNS + 1]
            numbers = any(map(is_number, cells))
            if best.fit and numbers:
                break
            if all(cell == "" or is_number(cell) for cell in cells):
                previous = None
                continue
            single = self._header(list(map(Heading.of, cells)), end)
            pair = self._pair(previous, single) if previous and not numbers else None
            found = pair or single
            # Below a header of two inputs or more, only its own second row can improve on it.
            if best.fit and best.known > 1 and not (pair and best.end == end - 1):
                break
            if (found.fit, found.known) > (best.fit, best.known):
                best = found
            previous = single
        return best
