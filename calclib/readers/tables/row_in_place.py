"""Where one row alone is read: whether its cells are what the header says that they are."""

import re

from calclib.core.errors import quoted, refuse
from calclib.readers.tables.column_matching import MULTIPLIER_MEND
from calclib.readers.tables.column_titles import Heading, is_unit, measures
from calclib.readers.tables.columns_option import same_unit
from calclib.readers.tables.header_rows import UNIT_ROW_NAMES, is_multiplier
from calclib.readers.tables.unknown_columns import columns_of_numbers, is_filler, quantity_in
from calclib.readers.tables.values import Table
from calclib.sheet.inputs import Input

_GAP = re.compile(r"tb[acd]|nan|unknown|on request|not .*|see .*|未定|不明", re.IGNORECASE)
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
    """Refuse a column that has a multiplier, or a second header or unit above this row."""
    grid, column = table.grid, table.columns[name]
    unit = grid.units[column]
    own = (grid.headings[column].text, unit, f"[{unit}]", f"({unit})")
    is_below_values = False
    for other, label in enumerate(table.names):
        cell = grid.cell(other, column)
        if other < row and not grid.rows[other][1:] and _says_other_unit(label, unit):
            problem = f"{quoted(label)} is not acted on; give each column one unit, in its heading"
            raise refuse(table.place(other), problem)
        if other == row or is_filler(cell) or str(cell) == label:
            continue
        quantity, problem = quantity_in(cell), ""
        if is_multiplier(cell):
            problem = f"it is not applied; {MULTIPLIER_MEND}"
        elif other > row:
            continue
        elif quantity:
            is_no_entry = label.lower() in UNIT_ROW_NAMES or _NO_ENTRY.fullmatch(label)
            if is_no_entry and (not is_below_values or f"{quantity[0]:f}".strip("0.") == "1"):
                problem = (
                    f"name the row if it is an entry; if it is a multiplier, {MULTIPLIER_MEND}"
                )
            is_below_values = True
        elif Heading.of(cell).text not in own and _is_heading(table, other, cell, is_below_values):
            problem = "this is a second header; keep one table to a sheet or file"
        if problem:
            raise refuse(table.place(other, name), f"{quoted(cell)}: {problem}")


def _says_other_unit(words: str, unit: str) -> bool:
    last = words.rpartition(" ")[2].strip("[]().")
    if is_multiplier(words):
        return True
    if len(last) < 2 or not (is_unit(last) and is_unit(unit)) or re.search(r"\d \S+$", words):
        return False
    return not same_unit(last, unit) and measures(last, Input("", unit))


def _is_heading(table: Table, row: int, cell: object, is_below_values: bool) -> bool:
    """Words before the first values describe a column. After them, they begin another table."""
    said = Heading.of(cell)
    if is_unit(said.unit) or is_unit(said.title):
        return True
    has_values = any(quantity_in(table.grid.cell(row, each)) for each in table.columns.values())
    is_word = said.text[:1].isalpha() and not _GAP.fullmatch(said.text)
    return is_below_values and is_word and not has_values
