"""The tables that a case names: its load table, and those that are inputs."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from calclib.core.errors import Fault, InputError
from calclib.core.evaluation.envelope import Loads
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.loads.source import LoadSource, as_typed
from calclib.phrases import in_both_languages
from calclib.readers.tables.column_titles import Vocabulary
from calclib.readers.tables.grid import Grid, Reference, table_options
from calclib.readers.tables.values import Table, cell_text, read_table
from calclib.sheet.inputs import MAX_TABLE_ROWS, ROW_NAME, Inputs
from calclib.sheet.row_cells import Cells, RowData


class LoadTable(LoadSource):
    """A table that the user wrote. Its columns are the report's inputs themselves."""

    def records(self) -> list[dict[str, str]]:
        return [self.table.grid.record("loads")]


written = as_typed  # its released name


def read_loads(
    reference: Reference, folder: Path, inputs: Inputs, given: Mapping[str, object]
) -> LoadTable:
    """Read a load table. `given` has the inputs of the case file."""
    table = read_table(reference, folder, Vocabulary(inputs.by_name()), given, of_loads=True)
    columns, replaced = {}, []
    for name in inputs.by_name():
        if name not in table.columns:
            continue
        item, blank = table.items[name], None
        if not item.is_number:
            table.fault(0, name, "only numbers can vary from row to row; set this in the case file")
            continue
        if name in given and item.unit:
            replaced.append(name)
        elif name in given:
            # A row may leave a factor to the case file. A force, never.
            try:
                blank = item.number(given[name])
            except ValueError as error:
                table.fault(0, name, f"in the case file, {name}: {error}")
        columns[name] = table.numbers(name, blank)
        if blank is not None and "" not in table.cells(name):
            replaced.append(name)
    if not columns:
        raise InputError(table.faults or [Fault(table.grid.place, "no column is left to read")])
    if replaced:
        table.warnings.append(in_both_languages("replaced-inputs", names=", ".join(replaced)))
    return LoadTable(table, Loads(table.names, columns), replaced)


def _table_of_rows(reference: Reference, folder: Path, columns: Inputs) -> Table:
    vocabulary, options = Vocabulary(columns.by_name(), named=False), table_options(reference)
    try:
        return read_table(options, folder, vocabulary, {})
    except InputError:
        # A header is known by two titles, or by one that is asked for.
        first, *others = (item.name for item in columns.items if item.name != ROW_NAME)
        if not others and "columns" not in options:
            with suppress(InputError):
                return read_table(options | {"columns": {first: first}}, folder, vocabulary, {})
        raise


def read_columns(reference: Reference, folder: Path, columns: Inputs) -> tuple[str, Grid]:
    """Read a table for `calc.rows`, and return it as the text that `packed` makes."""
    table = _table_of_rows(reference, folder, columns)
    found = {}
    for name in table.columns:
        item = table.items[name]
        if item.is_number:
            blank = None if item.default is None else item.number(item.default)
            cells = Cells(table.numbers(name, blank).tolist(), stored_unit(parse_unit(item.unit)))
        else:
            cells = Cells([cell_text(cell).strip() for cell in table.cells(name)])
        if not table.faults:
            found[name], problems = item.column(cells)
            for row, problem in problems.items():
                table.fault(row, name, problem)
    if table.faults:
        raise InputError(table.faults)
    return packed(RowData(len(table.grid.rows), found), columns), table.grid


def packed(data: RowData, columns: Inputs) -> str:
    """Return the rows as one string, since papermill and IPython take seconds over a long list."""
    items, cells = columns.by_name(), {}
    for name, column in data.columns.items():
        if items[name].is_number:
            name += f" [{stored_unit(parse_unit(items[name].unit))}]"
        cells[name] = column
    return json.dumps(cells, ensure_ascii=False, separators=(",", ":"))


def read_rows(
    reference: Reference, folder: Path, columns: Inputs
) -> tuple[list[dict[str, str]], Grid]:
    """Read a table that is itself an input, and return the rows that a case file would give."""
    table = read_table(reference, folder, Vocabulary(columns.by_name(), named=False), {})
    rows: list[dict[str, str]] = [{} for _ in table.grid.rows]
    for name in table.columns:
        item = table.items[name]
        if item.is_number:
            values = table.numbers(
                name, math.nan if item.optional or item.default is not None else None
            ).tolist()
            cells = ["" if math.isnan(value) else as_typed(value, item.unit) for value in values]
        else:
            cells = [cell_text(cell) for cell in table.cells(name)]
        for row, cell in zip(rows, cells, strict=True):
            if cell:
                row[name] = cell
    if not table.faults:
        for number, row in enumerate(rows[: MAX_TABLE_ROWS + 1]):
            for fault in columns.read(row)[1]:
                table.fault(number, fault.place, str(fault))
    if table.faults:
        raise InputError(table.faults)
    return rows, table.grid
