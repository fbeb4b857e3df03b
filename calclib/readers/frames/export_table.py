"""One recognised table of an export: its columns, units and numbers."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from calclib.core.errors import InputError, quoted, refuse
from calclib.core.units.quantities import decimal_marks, split_quantity
from calclib.readers.frames.blocks import TOP, Block, Row
from calclib.readers.frames.export_units import Kind, StatedUnits, size_of, spelling
from calclib.readers.frames.layouts import LAYOUTS, OTHER_RESULTS, Layout, key_of
from calclib.readers.frames.model import name_of
from calclib.readers.frames.stations import Floats
from calclib.readers.tables.column_titles import Heading

_NUMBER = re.compile(r"\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s*")
_PLAIN = re.compile(r"-?[0-9]{1,25}(\.[0-9]{1,40})?([eE][-+]?[0-9]{1,2})?")


@dataclass
class ExportTable:
    block: Block
    layout: Layout
    headings: list[Heading]
    columns: dict[str, int]
    units: list[str]
    start: int
    """The index of the first row of values."""
    stated: StatedUnits
    decimal: str

    def title(self, field: str) -> str:
        return self.headings[self.columns[field]].title

    def fault(self, index: int, problem: str, field: str = "") -> InputError:
        column = f", column {self.title(field)}" if field in self.columns else ""
        return refuse(f"{self.block.place}, row {self.block.first_line + index}{column}", problem)

    def records(self, start: int | None = None, end: int | None = None) -> Iterator["Record"]:
        """Yield the rows that hold more than a note or the header again."""
        start, rows = self.start if start is None else start, self.block.rows
        first = next(iter(self.layout.required))
        for index, row in enumerate(rows.between(start, len(rows) if end is None else end), start):
            if len(row) - row.count("") < min(2, len(self.layout.required)):
                continue
            record = Record(self, index, row)
            if record.text(first) == self.headings[self.columns[first]].text:
                raise self.fault(index, "this is a second header; keep one table to a sheet")
            if rows.delimiter and len(row) != len(self.headings):
                self._refuse_shifted(index, row)
            yield record

    def _refuse_shifted(self, index: int, row: Row) -> None:
        named = max(column for column, heading in enumerate(self.headings) if heading.text) + 1
        is_short = len(row) < named and self.headings[len(row)].title != "Location"
        if any(row[len(self.headings) :]) or (is_short and self.layout.kind == "forces"):
            raise self.fault(
                index, f"it has {len(row)} cells, and the header {named}; export the table again"
            )

    def unit(self, field: str, kind: Kind) -> str:
        written, stated = self.units[self.columns[field]], self.stated.unit(kind)
        place = f"{self.block.place}, column {self.title(field)}"
        if not written and not stated:
            raise refuse(
                place, "it has no unit; export with units, or state them, as in `units: kN, m`"
            )
        unit = spelling(written, kind) if written else stated
        if not unit:
            raise refuse(place, f"{quoted(written)} is no known unit of {kind}; export in kN and m")
        if stated and unit != stated:
            raise refuse(place, f"it is in {unit}, but `units:` says {stated}; correct `units:`")
        return unit

    def scale(self, field: str) -> float:
        """Return the factor from a column of lengths to mm."""
        return size_of(self.unit(field, "length"))

    def plain_numbers(self, cells: Sequence[Any]) -> Floats:
        """Read many cells at once. One that needs the care of `Record.number` is not finite."""
        if set(map(type, cells)) <= {float, int}:
            return np.fromiter(cells, float, len(cells))
        has_points = self.mark in (".", "")

        def is_plain(cell: object) -> bool:
            if type(cell) is str:
                return has_points and _PLAIN.fullmatch(cell) is not None
            return type(cell) in (float, int)

        return np.array([float(cell) if is_plain(cell) else math.nan for cell in cells])

    @cached_property
    def mark(self) -> str:
        """The decimal mark, from numbers that can be read in only one way."""
        if self.decimal:
            return self.decimal
        rows = self.block.rows.between(self.start, self.start + 200)
        # Names and labels, such as a load case 1.1, are no evidence.
        columns = [
            c for f, c in self.columns.items() if f not in ("member", "joint", "load", "I", "J")
        ]
        cells = (row[column] for row in rows for column in columns if column < len(row))
        texts = (cell for cell in cells if isinstance(cell, str) and _NUMBER.fullmatch(cell))
        marks = {found for found in map(decimal_marks, texts) if len(found) == 1}
        if len(marks) == 1:
            return marks.pop()
        return "" if self.block.rows.delimiter in ("", ",") and not marks else "?"


@dataclass
class Record:
    table: ExportTable
    index: int
    cells: Row

    def _cell(self, column: int | None) -> Any:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, field: str) -> str:
        return name_of(self._cell(self.table.columns.get(field)))

    def name(self, field: str) -> str:
        text = self.text(field)
        if not text:
            raise self.table.fault(self.index, "the cell is empty; export the table again", field)
        return text

    def number(self, field: str) -> float:
        if field not in self.table.columns:
            title = self.table.layout.optional[field].split("|")[0]
            raise refuse(self.table.block.place, f"the column {title} is missing; export it too")
        return self.number_in(self.table.columns[field])

    def number_in(self, column: int) -> float:
        cell, mark = self._cell(column), self.table.mark
        try:
            if type(cell) in (float, int) and math.isfinite(cell):
                return float(cell)
            if not isinstance(cell, str) or not cell.strip():
                raise ValueError("a number is needed here")
            if mark in (".", "") and _PLAIN.fullmatch(cell):
                return float(cell)
            number, unit = split_quantity(cell.strip(), mark)
            if unit or not abs(number) < 1e100:
                raise ValueError("a plain number is needed here")
        except ValueError as error:
            problem = f"{quoted(cell)}: {error}"
            if "could be" in str(error):
                problem += "; or give `decimal: point` or `decimal: comma`"
            place = f"{self.table.block.place}, row {self.table.block.first_line + self.index}"
            title = self.table.headings[column].title
            raise refuse(f"{place}, column {title}", problem) from None
        return number


def is_number(cell: object) -> bool:
    return type(cell) in (float, int) or bool(_NUMBER.fullmatch(str(cell)))


def _heading(cell: object) -> Heading:
    # midas writes B-Angle ([deg]).
    return Heading.of(re.sub(r"\(\[(.*)\]\)", r"(\1)", str(cell)))


def _found(fields: dict[str, str], keys: Sequence[str]) -> dict[str, int]:
    found = {}
    for field, titles in fields.items():
        if present := [key for key in map(key_of, titles.split("|")) if key in keys]:
            found[field] = keys.index(present[0])
    return found


def recognise(block: Block, stated: StatedUnits, decimal: str) -> ExportTable | None:
    """Tell a table by its title and header, or by its header if it has no `TABLE:` line."""
    layouts = [t for t in LAYOUTS if not block.title or not t.title or t.is_titled(block.title)]
    top = block.rows.between(0, TOP + 2)
    nearest: list[str] | None = None
    for index, row in enumerate(top[:TOP]):
        headings = [_heading(cell) for cell in row[:200]]
        keys = [key_of(heading.title) for heading in headings]
        for layout in layouts:
            if len(layout.required) < 2 and not block.title:
                continue
            columns = _found(layout.required, keys)
            missing = [t.split("|")[0] for f, t in layout.required.items() if f not in columns]
            if not missing:
                columns |= _found(layout.optional, keys)
                for column in columns.values():
                    if keys.count(keys[column]) > 1:
                        title = headings[column].title
                        raise refuse(block.place, f"the column {title} is repeated")
                units = [heading.unit for heading in headings]
                table = ExportTable(
                    block, layout, headings, columns, units, index + 1, stated, decimal
                )
                _take_unit_row(table, top)
                return table
            is_meant = layout.is_titled(block.title) or (
                len(columns) > 6 and OTHER_RESULTS.isdisjoint(keys)
            )
            if is_meant and (nearest is None or len(missing) < len(nearest)):
                nearest = missing
    if nearest:
        raise refuse(block.place, f"the table lacks {', '.join(nearest)}; export all its columns")
    return None


def _take_unit_row(table: ExportTable, top: Sequence[Row]) -> None:
    below = [i for i in range(table.start, len(top)) if any(str(c).strip() for c in top[i])]
    if not below:
        return
    cells = [str(cell).strip() for cell in top[below[0]]]
    name = Record(table, below[0], cells).text(next(iter(table.layout.required)))
    if name.lower() not in ("", "text", "-") or any(_NUMBER.fullmatch(cell) for cell in cells):
        return
    table.start = below[0] + 1
    for column, cell in enumerate(cells[: len(table.units)]):
        if unit := cell.strip("()[]-"):
            own = table.units[column]
            table.units[column] = unit if own in ("", unit) else f"{own}, {unit}"
