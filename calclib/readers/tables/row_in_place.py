"""Where one row alone is read: whether its cells are what the header says that they are."""

import re

from calclib.core.errors import quoted, refuse
from calclib.readers.tables.column_matching import MULTIPLIER_MEND
from calclib.readers.tables.column_titles import Heading, is_unit
from calclib.readers.tables.header_rows import UNIT_ROW_NAMES, is_multiplier
from calclib.readers.tables.unknown_columns import columns_of_numbers, is_filler, quantity_in
from calclib.readers.tables.values import Table

_NO_ENTRY = re.compile(r"factors?|multipliers?|scale|[x×*]|倍率|乗数", re.IGNORECASE)


def refuse_short_row(table: Table, row: int) -> None:
    """Refuse a row from which a cell may be missing, so that the later ones have moved."""
    grid = table.grid
    with_units = {column for column in table.columns.values() if grid.units[column]}
    numeric = {*columns_of_numbers(grid), *with_units} & {*table.columns.values()}
    ends_early = len(grid.rows[row]) <= max(numeric, default=0)
    if count := grid.short_lines.get(grid.lines[row]):
        cells = (grid.cell(row, column) for column in numeric)
        has_words = any(not is_filler(cell) and not quantity_in(cell) for cell in cells)
        if count <= max(numeric, default=0) or has_words:
            raise refuse(
                table.place(row),
                f"it has {count} cells, and the header {len(grid.headings)}; write the missing "
                f"value, or a {grid.delimiter!r} for an empty cell",
            )
    if ends_early:
        grid.say("short-rows", [table.names[row]])


def refuse_other_units(table: Table, row: int, name: str) -> None:
    """Refuse a column in which a second header, a unit or a multiplier stands above the row."""
    grid, column = table.grid, table.columns[name]
    own = (grid.headings[column].text, grid.units[column])
    is_below_values = False
    for other, label in enumerate(table.names):
        cell = grid.cell(other, column)
        said, place = Heading.of(cell), table.place(other, name)
        if (
            other == row
            or is_filler(cell)
            or said.text in own
            or (not said.title and said.unit in own)
        ):
            continue
        is_no_entry = label.lower() in UNIT_ROW_NAMES or _NO_ENTRY.fullmatch(label)
        if quantity_in(cell):
            if is_no_entry and other < row:
                mend = f"name the row if it is an entry; if it is a multiplier, {MULTIPLIER_MEND}"
                raise refuse(place, f"{quoted(cell)}: {mend}")
            is_below_values = True
        elif is_multiplier(cell):
            raise refuse(place, f"{quoted(cell)} is not applied; {MULTIPLIER_MEND}")
        elif other < row:
            cells = (grid.cell(other, each) for each in table.columns.values())
            is_heading = is_below_values and not any(map(quantity_in, cells))
            if is_heading or is_unit(said.unit) or is_unit(said.title):
                raise refuse(
                    place,
                    f"{quoted(cell)}: this is a second header; keep one table to a sheet or file",
                )
