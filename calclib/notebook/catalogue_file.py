"""A catalogue's file: its citation, and one row at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from calclib.core.errors import InputError, quoted, refuse
from calclib.core.text import LANGUAGES, Ref, Source, Text, as_text
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit, plain_characters
from calclib.readers.tables.grid import table_options
from calclib.readers.tables.row_in_place import refuse_other_units, refuse_short_row
from calclib.readers.tables.values import cell_text, read_any_table
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input

_PURE = ("-", "1")


def row_name(name: object) -> str:
    return " ".join(plain_characters(cell_text(name)).split())


class CatalogueFile:
    """A cell is judged only when it is used, so a gap in another row does no harm."""

    def __init__(self, file: str, options: Mapping[str, str]) -> None:
        self._table = table = read_any_table(table_options(file) | dict(options), Path())
        self.grid = grid = table.grid
        self.names = list(map(row_name, table.names))
        self.texts = {
            name: Text(as_plain_words(item.description.en)) for name, item in table.items.items()
        }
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
        grid = self.grid
        row, *others = (row for row, other in enumerate(self.names) if other == name)
        if others:
            lines = " and ".join(map(grid.line, [row, *others[:4]]))
            raise refuse(grid.place, f"{quoted(name)} is in {lines}; keep one")
        refuse_short_row(self._table, row)
        if any(struck == grid.lines[row] - 1 for struck, _ in grid.marks.struck):
            grid.say("struck-rows", [name])
        return _Cells(self, row)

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
