"""A catalogue as people keep it: names down the first column, and units in the header."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from calclib.core.errors import quoted, refuse
from calclib.core.text import LANGUAGES, Ref, Source, Text, as_text
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit, plain_characters
from calclib.readers.tables.column_titles import Heading, Vocabulary, is_unit
from calclib.readers.tables.columns_option import ColumnMap
from calclib.readers.tables.columns_option import Source as ColumnSource
from calclib.readers.tables.grid import read_grid, table_options
from calclib.readers.tables.header_rows import (
    HEADER_WITHIN,
    UNIT_ROW_NAMES,
    Header,
    HeaderFinder,
)
from calclib.readers.tables.values import Table, cell_text
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input

_NUMBER = re.compile(r"[-+]?[\d.,]+")
_PURE = ("-", "1")


def row_name(name: object) -> str:
    return " ".join(plain_characters(cell_text(name)).split())


class _FirstRowOfWords(HeaderFinder):
    """A catalogue's columns are not known beforehand, so its header is found by shape alone."""

    def find(self, rows: Sequence[Sequence[Any]]) -> Header:
        found = Header([], len(rows), 0, 1)
        for end, row in enumerate(rows[:HEADER_WITHIN], 1):
            filled = [str(cell).strip() for cell in row if str(cell).strip()]
            if any(map(_NUMBER.fullmatch, filled)):
                break
            headings = list(map(Heading.of, row))
            if found.known:
                units = [heading.unit or heading.title for heading in headings]
                if any(map(is_unit, units[1:])) and units[0].lower() in UNIT_ROW_NAMES:
                    return Header(_with_units(found.headings, units), end, found.known, 1)
                break
            if len(filled) > 1:
                found = Header(headings, end, len(filled), 1)
        return found


def _with_units(headings: list[Heading], units: list[str]) -> list[Heading]:
    # Two units that differ are both kept, which makes the column unreadable.
    return [
        Heading(h.text, h.title, ", ".join(dict.fromkeys(filter(None, (h.unit, unit)))))
        for h, unit in zip(headings, units + [""] * len(headings), strict=False)
    ]


class CatalogueFile:
    """A cell is judged only when it is used, so a gap in another row does no harm."""

    def __init__(self, file: str, options: Mapping[str, str]) -> None:
        finder = _FirstRowOfWords(Vocabulary({}), ColumnMap())
        self.grid = grid = read_grid(table_options(file) | dict(options), Path(), finder)
        if not grid.headings:
            raise refuse(grid.place, "it needs a header such as `size, d [mm], A_s [mm2]`")
        self.first = next(n for n, heading in enumerate(grid.headings) if heading.text)
        self.names = [row_name(grid.cell(row, self.first)) for row in range(len(grid.rows))]
        self.columns: dict[str, list[int]] = {}
        self.texts: dict[str, Text] = {}
        for column, heading in enumerate(grid.headings):
            if column > self.first and heading.title:
                words, _, name = heading.title.rpartition(" ")
                self.columns.setdefault(name, []).append(column)
                self.texts[name] = Text(as_plain_words(words))
        key = as_plain_words(f"{grid.path.name}#{grid.sheet}" if grid.sheet else grid.path.name)
        self.source = Source(key, f"{key}, SHA-256 {grid.sha256}")

    def cited(self, name: str, copied_from: Ref | None) -> Ref:
        """Cite the file, after the table that it is a copy of."""
        source = self.source
        if copied_from is not None:
            book, place = as_text(copied_from.source.citation), copied_from.place
            said = (f"{book(lang)} {place(lang)}. {source.citation}" for lang in LANGUAGES)
            source = Source(source.key, Text(*said))
        return source.at(as_plain_words(name))

    def row(self, name: str) -> Mapping[str, str]:
        rows = [row for row, other in enumerate(self.names) if other == name]
        if len(rows) > 1:
            lines = " and ".join(map(self.grid.line, rows[:5]))
            raise refuse(self.grid.place, f"{quoted(name)} is in {lines}; keep one")
        grid = self.grid
        struck = any(row == grid.lines[rows[0]] - 1 for row, _ in grid.marks.struck)
        if struck:
            grid.say("struck-rows", [name])
        return _Cells(self, rows[0])

    def quantity(self, row: int, name: str) -> str:
        grid, (column, *others) = self.grid, self.columns[name]
        if others:
            raise refuse(grid.place, f"more than one column is named {name}; rename one")
        place = f"{grid.place}, {grid.line(row)}, {grid.field(column)}"
        cell = grid.cell(row, column)
        if cell == "":
            raise refuse(place, f"the cell is empty; write {name} of {self.names[row]}")
        headed = grid.units[column]
        unit = "" if headed in _PURE else headed
        try:
            if unit == "%" and not grid.marks.known and grid.sheet:
                raise ValueError("an .xls file does not tell 170% from 1.7; save it as xlsx")
            parse_unit(unit)
            item = Input(name, unit)
            table = Table(grid, {name: ColumnSource(column, unit)}, {name: item})
            table.mark = grid.decimal or self._decimal_mark()
            text = table.text(name, cell)
            if headed:
                table.number(name, cell)
            elif not split_quantity(text)[1]:
                raise ValueError(
                    f"it has no unit; head the column as in `{name} [mm]`, or `{name} [-]` for a "
                    "pure number"
                )
        except ValueError as error:
            raise refuse(place, f"{quoted(cell)}: {error}") from None
        return text

    def _decimal_mark(self) -> str:
        """Find the mark from all columns of numbers, since one alone may read in two ways."""
        sources = {
            str(column): ColumnSource(column, "")
            for column, unit in enumerate(self.grid.units)
            if unit and column > self.first
        }
        items = {name: Input(name, "mm") for name in sources}
        return Table(self.grid, sources, items).find_decimal_mark()


class _Cells(Mapping[str, str]):
    def __init__(self, file: CatalogueFile, row: int) -> None:
        self._file, self._row = file, row

    def __getitem__(self, name: str) -> str:
        return self._file.quantity(self._row, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._file.columns)

    def __len__(self) -> int:
        return len(self._file.columns)
