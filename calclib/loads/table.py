"""A case's load table, checked row by row against the report's inputs."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError
from calclib.core.evaluation.envelope import Envelope, Loads
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import names_in
from calclib.core.stored.result import Result
from calclib.core.text import Text, as_text
from calclib.core.units.quantities import TOO_LARGE_BARE
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.phrases import in_both_languages
from calclib.readers.tables.column_titles import Vocabulary
from calclib.readers.tables.grid import Grid, Reference, table_options
from calclib.readers.tables.values import Table, cell_text, read_table
from calclib.sheet.inputs import MAX_TABLE_ROWS, ROW_NAME, Inputs
from calclib.sheet.row_cells import Cells, RowData


@dataclass
class LoadTable:
    table: Table
    loads: Loads
    replaced: list[str]
    """Inputs of the case that no row uses."""

    @property
    def warnings(self) -> list[Text]:
        return self.table.warnings

    def records(self) -> list[dict[str, str]]:
        """The files that were read."""
        return [self.table.grid.record("loads")]

    def attach(self, result: Result, row: int) -> None:
        """Give the rows to the result of a notebook that was run for one of them."""
        result.loads = self.loads

    def row_inputs(self, row: int) -> dict[str, str]:
        values = self.loads.row(row)
        return {
            name: written(value, self.table.items[name].unit)
            for name, value in values.items()
            if value == value
        }

    def check_rows(self, inputs: Inputs, parsed: Mapping[str, object]) -> None:
        """Bounds and rules, for all rows at once. `parsed` has the inputs that rows share."""
        values: dict[str, Any] = {
            n: np.float64(v) for n, v in parsed.items() if isinstance(v, float)
        }
        values |= self.loads.columns
        conditions = [
            (node, f"it must be {wording}")
            for name in self.loads.columns
            for wording, node in self.table.items[name].bounds().items()
        ]
        conditions += [
            (node, f"{as_text(r.text).en}: {node} must hold")
            for r in inputs.rules
            for node in r.conditions(values)
        ]
        for node, problem in conditions:
            if used := [name for name in names_in(node) if name in self.loads.columns]:
                for row in np.flatnonzero(compute(node, values) == 0).tolist():
                    self.table.fault(row, used[0], f"{self.row_inputs(row)[used[0]]}: {problem}")
        for name, column in self.loads.columns.items():
            for row in np.flatnonzero((column % 1 > 0) & self.table.items[name].whole).tolist():
                self.table.fault(row, name, f"{column[row]}: it must be a whole number")

    def refuse_unmet(self, envelope: Envelope) -> None:
        """Faults that only the calculation could show."""
        trace = envelope.state.trace
        for name in self.loads.columns:
            if any(trace.steps[step].kind == "external" for step in trace.affected_by([name])):
                self.table.fault(
                    0,
                    name,
                    "a numerical model rests on it, so it cannot vary by row; set it in the case "
                    "file",
                )
        for step in envelope.state.trace.of_kind("requirement"):
            for row in np.flatnonzero(envelope.flagged.get(("outside", step.name), False)).tolist():
                self.table.fault(row, "", f"{step.text.en}: {step.expr} must hold".replace("`", ""))
        if self.table.faults:
            raise InputError(self.table.faults)


def written(value: float, shown_in: str) -> str:
    """A value as a case file would give it, and exact to the last bit."""
    unit = parse_unit(shown_in)
    short = f"{unit.shown(value):.15g}"
    if unit.in_base(float(short)) == value:
        return f"{short} {unit}".strip()
    if abs(value) >= TOO_LARGE_BARE.get(shown_in, float("inf")):  # bare, it would be refused
        return f"{value / unit.scale!r} {unit}"
    return f"{value!r} {stored_unit(unit)}".strip()


def read_loads(
    reference: Reference, folder: Path, inputs: Inputs, given: Mapping[str, object]
) -> LoadTable:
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
    """A table for `calc.rows`, as the text that `packed` makes."""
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
    """As one string, since papermill and IPython take seconds over a list of 10,000 rows."""
    titles = {
        item.name: f"{item.name} [{stored_unit(parse_unit(item.unit))}]"
        if item.is_number
        else item.name
        for item in columns.items
    }
    cells = {titles[name]: column for name, column in data.columns.items()}
    return json.dumps(cells, ensure_ascii=False, separators=(",", ":"))


def read_rows(
    reference: Reference, folder: Path, columns: Inputs
) -> tuple[list[dict[str, str]], Grid]:
    """A table that is itself an input, as the rows that a case file would give."""
    table = read_table(reference, folder, Vocabulary(columns.by_name(), named=False), {})
    rows: list[dict[str, str]] = [{} for _ in table.grid.rows]
    for name in table.columns:
        item = table.items[name]
        if item.is_number:
            values = table.numbers(
                name, math.nan if item.optional or item.default is not None else None
            ).tolist()
            cells = ["" if math.isnan(value) else written(value, item.unit) for value in values]
        else:
            cells = [cell_text(cell) for cell in table.cells(name)]
        for row, cell in zip(rows, cells, strict=True):
            row |= {name: cell} if cell else {}
    if not table.faults:
        for number, row in enumerate(rows[: MAX_TABLE_ROWS + 1]):
            for fault in columns.read(row)[1]:
                table.fault(number, fault.place, str(fault))
    if table.faults:
        raise InputError(table.faults)
    return rows, table.grid
