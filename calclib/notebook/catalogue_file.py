"""A catalogue's file: its citation, and one row at a time."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from calclib.core.errors import InputError, quoted, refuse
from calclib.core.text import LANGUAGES, Ref, Source, Text, as_text
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit, plain_characters
from calclib.readers.tables.grid import table_options
from calclib.readers.tables.row_in_place import refuse_other_units, refuse_short_row
from calclib.readers.tables.unknown_columns import quantity_in
from calclib.readers.tables.values import Table, cell_text, read_any_table
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input

_PURE = ("-", "1")
_SERIAL = re.compile(
    r"((s|sl|sr|serial|item|row)[. /]*)?(no?|nr|number)\.?|#|id|index|item|row|serial|"
    r".*番号|[連項]番",
    re.IGNORECASE,
)
_SAME_AS_ABOVE = ("", '"', "〃", "同上", "ditto")


def row_name(name: object) -> str:
    return " ".join(plain_characters(cell_text(name)).split())


def _names_beside_serials(table: Table) -> list[str]:
    """Return the rows' names, if the first column only counts the rows and another has them."""
    grid = table.grid
    first = next(column for column, heading in enumerate(grid.headings) if heading.text)
    rows = [row for row, name in enumerate(table.names) if name.isdecimal()]
    counts = rows and int(table.names[rows[0]]) <= 1 and 2 * len(rows) > len(table.names)
    if not (counts and _SERIAL.fullmatch(plain_characters(grid.titles[first]))):
        return []
    for column in range(first + 1, len(grid.headings)):
        names = [row_name(grid.cell(row, column)) for row in range(len(grid.rows))]
        if grid.units[column] or any(map(_has_unit, names)):
            break
        filled = [names[row] for row in rows if names[row]]
        if names[rows[0]] and 2 * len(set(filled)) > len(filled):
            return names
    return []


def _has_unit(cell: str) -> bool:
    """Return whether it reads as 20 mm does. 20A is a pipe's name."""
    quantity = quantity_in(cell)
    return bool(quantity and len(quantity[1]) > 1)


class CatalogueFile:
    """A cell is judged only when it is used, so a gap in another row does no harm."""

    def __init__(self, file: str, options: Mapping[str, str], folder: Path) -> None:
        self._table = table = read_any_table(table_options(file) | dict(options), folder)
        self.grid = grid = table.grid
        self._first_column = list(map(row_name, table.names))
        self.names = _names_beside_serials(table) or self._first_column
        self.texts = {
            name: Text(as_plain_words(item.description.en)) for name, item in table.items.items()
        }
        key = as_plain_words(f"{grid.path.name}#{grid.sheet}" if grid.sheet else grid.path.name)
        self.source = Source(key, f"{key}, SHA-256 {grid.sha256}")

    def tell_apart(self, opened: dict[str, list[Path]]) -> None:
        """Number the key of a file that is named as another one, which `opened` has by key."""
        key, path = self.source.key, self.grid.path.resolve()
        namesakes = opened.setdefault(key, [])
        if path not in namesakes:
            namesakes.append(path)
        if earlier := namesakes.index(path):
            self.source = replace(self.source, key=f"{key} ({earlier + 1})")

    def cited(self, name: str, copied_from: Ref | None) -> Ref:
        """Cite the file, after the table that it is a copy of."""
        source = self.source
        if copied_from is not None:
            book, place = as_text(copied_from.source.citation), copied_from.place
            said = (f"{book(lang)} {place(lang)}. {source.citation}" for lang in LANGUAGES)
            source = Source(source.key, Text(*said))
        return source.at(as_plain_words(name))

    def row(self, name: str) -> Mapping[str, str]:
        grid = self.grid
        row, *others = (row for row, other in enumerate(self.names) if other == name)
        if others:
            lines = " and ".join(map(grid.line, [row, *others[:4]]))
            raise refuse(grid.place, f"{quoted(name)} is in {lines}; keep one")
        self._refuse_other_meaning(row)
        refuse_short_row(self._table, row)
        if any(struck == grid.lines[row] - 1 for struck, _ in grid.marks.struck):
            grid.say("struck-rows", [name])
        return _Cells(self, row)

    def _refuse_other_meaning(self, row: int) -> None:
        """Refuse a name that is another row's number too, or that stands for the next row too."""
        grid, name = self.grid, self.names[row]
        if name != self._first_column[row] and name in self._first_column:
            raise refuse(
                grid.place,
                f"{quoted(name)} is the name of {grid.line(row)} and the number of "
                f"{grid.line(self._first_column.index(name))}; put the column to choose by first, "
                "and delete the other",
            )
        below = row + 1
        if below < len(self.names) and self.names[below].lower() in _SAME_AS_ABOVE:
            cells = (grid.cell(below, column) for column in self._table.columns.values())
            if any(map(quantity_in, cells)):
                raise refuse(
                    grid.place,
                    f"{grid.line(below)} has no name, so {quoted(name)} may stand for it too; "
                    "give each row a name of its own",
                )

    def quantity(self, row: int, name: str) -> str:
        """Return a cell with its unit, as a case file would give it."""
        table, source = self._table, self._table.sources[name]
        if faults := table.column_faults.get(name):
            raise InputError(faults)
        refuse_other_units(table, row, name)
        cell = self.grid.cell(row, source.column)
        unit = "" if source.unit in _PURE else source.unit
        table = replace(
            table, sources={name: replace(source, unit=unit)}, items={name: Input(name, unit)}
        )
        if cell == "":
            raise refuse(
                table.place(row, name), f"the cell is empty; write {name} of {self.names[row]}"
            )
        try:
            if unit == "%" and not self.grid.marks.known:
                raise ValueError("an .xls file does not tell 170% from 1.7; save it as xlsx")
            parse_unit(unit)
            text = table.text(name, cell)
            if source.unit:
                table.number(name, cell)
            elif not split_quantity(text)[1]:
                raise ValueError(
                    f"it has no unit; head the column as in `{name} [mm]`, or `{name} [-]` for a "
                    "pure number"
                )
        except ValueError as error:
            raise refuse(table.place(row, name), f"{quoted(cell)}: {error}") from None
        return text


class _Cells(Mapping[str, str]):
    def __init__(self, file: CatalogueFile, row: int) -> None:
        self._file, self._row = file, row

    def __getitem__(self, name: str) -> str:
        return self._file.quantity(self._row, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._file.texts)

    def __len__(self) -> int:
        return len(self._file.texts)
