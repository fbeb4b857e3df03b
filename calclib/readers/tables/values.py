"""A table's cells as the values of a report's inputs."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError, quoted, refuse
from calclib.core.evaluation.envelope import Column
from calclib.core.text import Text, spelt
from calclib.core.units.quantities import (
    decimal_marks,
    in_base_units,
    scale_to_base,
    split_quantity,
    tidy,
    within_limits,
)
from calclib.core.units.unit import NUMBER, parse_unit, plain_characters
from calclib.phrases import in_both_languages
from calclib.readers.tables.any_titles import AnyTitles, ShapeFinder
from calclib.readers.tables.column_matching import Columns
from calclib.readers.tables.column_titles import Vocabulary, is_unit, measures, words_as_units
from calclib.readers.tables.columns_option import ColumnMap, Source
from calclib.readers.tables.excel_marks import Percent, Suffixed
from calclib.readers.tables.extra_rows import (
    name_summaries,
    pass_over_notes,
    pass_over_summaries,
    refuse_second_header,
)
from calclib.readers.tables.grid import MAX_ROWS, Grid, Options, Reference, read_grid, table_options
from calclib.readers.tables.header_rows import HeaderFinder
from calclib.readers.tables.unknown_columns import columns_of_numbers
from calclib.readers.tables.where_option import Selection
from calclib.sheet.inputs import Input

MAX_FAULTS = 50
MAX_NAME_LENGTH = 100
_PLAIN = re.compile(r"-?[0-9]{1,25}(?:\.[0-9]{1,25})?")
_COULD_BE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


@dataclass
class Table:
    grid: Grid
    sources: dict[str, Source]
    items: dict[str, Input]
    names: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    mark: str = ""
    joined_lines: dict[str, list[int]] = field(default_factory=dict)
    """Where `where:` joins rows, the lines that each input comes from."""
    column_faults: dict[str, list[Fault]] = field(default_factory=dict)
    """Of a table whose columns are judged only when they are used."""
    ignored: Sequence[int] = ()
    """Columns that have values and no use."""

    @cached_property
    def columns(self) -> dict[str, int]:
        return {name: source.column for name, source in self.sources.items()}

    @property
    def warnings(self) -> list[Text]:
        return self.grid.warnings

    def place(self, row: int, name: str = "") -> str:
        column = f", {self.grid.field(self.columns[name])}" if name in self.columns else ""
        line = self.grid.line(row, self.joined_lines.get(name))
        return f"{self.grid.place}, {line}{column}"

    def fault(self, row: int, name: str, problem: str) -> None:
        self.faults.append(Fault(self.place(row, name), problem))
        if len(self.faults) > MAX_FAULTS:
            more = Fault(self.grid.place, "and there are more faults")
            raise InputError([*self.faults[:-1], more])

    def cells(self, name: str) -> list[Any]:
        column = self.columns[name]
        return [row[column] if column < len(row) else "" for row in self.grid.rows]

    def _split(self, name: str, cell: object) -> tuple[float, str]:
        if isinstance(cell, bool) or not isinstance(cell, str | int | float):
            raise ValueError("a number is needed here; check the cell's format")
        if isinstance(cell, str) and cell.startswith("#"):
            raise ValueError("the cell has no value")
        source = self.sources[name]
        if isinstance(cell, Percent):  # its own unit, whatever the heading says
            if self.items[name].unit:
                return float(f"{100 * cell:.15g}") * source.factor, "%"
            return cell * source.factor, ""
        if isinstance(cell, Suffixed) and (
            is_unit(cell.suffix) or measures(cell.suffix, self.items[name])
        ):
            wanted = parse_unit(self.items[name].unit)
            shown = in_base_units(cell.shown, cell.suffix, wanted)
            if not source.unit:
                return cell.shown * source.factor, cell.suffix
            if not math.isclose(shown, in_base_units(cell, source.unit, wanted)):
                raise ValueError(
                    f"the cell's format shows {cell.shown:g} {cell.suffix}, but the column is in "
                    f"{source.unit}; change one of them"
                )
        number, unit = split_quantity(cell, self.mark) if isinstance(cell, str) else (cell, "")
        if unit == "-":
            raise ValueError("put the minus sign before the number")
        return float(number) * source.factor, unit or source.unit

    def number(self, name: str, cell: object) -> float:
        """Return one cell in base units, or raise ValueError."""
        number, unit = self._split(name, cell)
        return in_base_units(number, unit, parse_unit(self.items[name].unit))

    def text(self, name: str, cell: object) -> str:
        """Return one cell as a case file would give it, or raise ValueError."""
        return tidy(*self._split(name, cell))

    def numbers(self, name: str, blank: float | None = None) -> Column:
        """Return a column in base units. An empty cell is a fault, unless `blank` stands for it."""
        source = self.sources[name]
        values, scale = np.full(len(self.grid.rows), np.nan), None
        wanted = parse_unit(self.items[name].unit)
        try:
            scale = scale_to_base(source.unit, wanted)
        except ValueError as error:
            texts = (cell for cell in self.cells(name) if isinstance(cell, str))
            if source.unit or not any(re.search(r"\d.*[^\d.,\s)]", text) for text in texts):
                problem, title = str(error), self.grid.titles[source.column]
                if not source.unit:
                    problem += f", in the heading or as `columns: {{{name}: {title} (UNIT)}}`"
                self.faults.append(Fault(self.grid.column_place(source.column), problem))
                return values
        if wanted.offset or (wanted.dimension == NUMBER and wanted.factors and not source.unit):
            scale = None  # each number is looked at: a scale has a zero, and 5 may be meant as 5 %
        for row, cell in enumerate(self.cells(name)):
            try:
                if cell == "" and blank is None:
                    self.fault(row, name, "the cell is empty; write the value, or 0 if it is zero")
                elif cell == "":
                    values[row] = blank
                elif scale and (
                    type(cell) is float or (self.mark == "." and _PLAIN.fullmatch(str(cell)))
                ):
                    values[row] = within_limits(float(cell) * source.factor * scale)
                else:
                    values[row] = self.number(name, cell)
            except ValueError as error:
                shown = cell if str(cell).startswith("#") else quoted(cell)
                self.fault(row, name, f"{shown}: {error}")
        return values

    def _read_names(self, columns: Sequence[int], *, strict: bool) -> None:
        seen: dict[str, int] = {}
        place = " and ".join(map(self.grid.field, columns))
        for row in range(len(self.grid.rows)):
            text = " ".join(cell_text(self.grid.cell(row, column)) for column in columns)
            name = unicodedata.normalize("NFC", " ".join(text.split()))
            self.names.append(name)
            if not strict:
                continue
            if not 0 < len(name) <= MAX_NAME_LENGTH or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
                problem = f"give the row a name of up to {MAX_NAME_LENGTH} printable characters"
                self.fault(row, "", f"{place}: {problem}")
                continue
            first = seen.setdefault(plain_characters(name), row)
            if first != row:
                problem = f"{quoted(name)} is repeated from {self.grid.line(first)}"
                mend = "rename one, or name rows by several columns: `columns: {name: [A, B]}`"
                self.fault(row, "", f"{place}: {problem}; {mend}")

    def find_decimal_mark(self) -> str:
        """Find the mark from the numbers that can be read in only one way."""
        texts = {
            name: [c for c in self.cells(name) if isinstance(c, str)]
            for name in self.columns
            if self.items[name].is_number
        }
        votes: Counter[str] = Counter()
        for cell in (cell for column in texts.values() for cell in column):
            if _PLAIN.fullmatch(cell):
                if "." in cell and not _COULD_BE_GROUPED.fullmatch(cell):
                    votes["."] += 1
            else:
                votes[decimal_marks(cell)] += 1  # a cell that allows both marks decides nothing
        if votes[","] or votes["."]:
            return "," if votes[","] > votes["."] else "."
        if self.grid.delimiter != ",":
            return "?"
        # Where commas part the cells, one inside a number parts thousands, if the column agrees.
        grouped = [
            column
            for column in texts.values()
            if any("," in plain_characters(cell) for cell in column)
        ]
        if any(re.match(r"\D?\d{4}", cell) for column in grouped for cell in column):
            return ""
        if grouped:
            self.grid.warnings.append(in_both_languages("thousands"))
        return "."


def cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return spelt(cell)
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _say_what_is_not_seen(table: Table, name_columns: Sequence[int]) -> None:
    """Hidden and struck values are used, since leaving one out could only make a pass easier."""
    grid, marks = table.grid, table.grid.marks
    used = sorted({*table.columns.values(), *name_columns})
    labels = table.names or [str(line) for line in grid.lines]
    rows = list(zip(labels, grid.lines, strict=True))
    grid.say("hidden-rows", [label for label, line in rows if line - 1 in marks.hidden_rows])
    grid.say("hidden-columns", [grid.titles[c] for c in used if c in marks.hidden_columns])
    struck = {row for row, column in marks.struck if column in used}
    grid.say("struck-rows", [label for label, line in rows if line - 1 in struck])
    header = {column for row, column in marks.struck if row < grid.lines[0] - 1}
    grid.say("struck-columns", [grid.titles[column] for column in used if column in header])


def _say_short_rows(table: Table) -> None:
    """A value that is left out of a typed row moves the later ones into the wrong columns."""
    grid = table.grid
    if grid.short_lines:
        last = max(columns_of_numbers(grid), default=-1)
        rows = [
            row
            for row, line in enumerate(grid.lines)
            if grid.short_lines.get(line, last + 1) <= last
        ]
        grid.say(
            "short-rows", [table.names[r] if table.names else str(grid.lines[r]) for r in rows]
        )


def _refuse_what_xls_hides(table: Table, labels: Collection[str]) -> None:
    for name, source in table.sources.items():
        cells = table.cells(name)
        if source.unit == "%" and any(isinstance(cell, int | float) for cell in cells):
            problem = "an .xls file does not tell 170% from 1.7; save it as xlsx"
            table.faults.append(Fault(f"{table.grid.place}, column {name}", problem))
        elif "" in cells and name not in labels:
            table.fault(
                cells.index(""),
                name,
                "the cell is empty or holds an error, which an .xls file does not tell apart; "
                "write the value, or save it as xlsx",
            )


def read_table(
    reference: Reference,
    folder: Path,
    vocabulary: Vocabulary,
    given: Mapping[str, object],
    *,
    of_loads: bool = False,
) -> Table:
    """Read a table. It collects the faults of single rows, for the caller to refuse together.

    `given` has the values that an input takes if the table has no column for it.
    """
    with words_as_units(vocabulary.items.values()):
        return _read(table_options(reference), folder, vocabulary, given, of_loads)


def read_any_table(options: Options, folder: Path) -> Table:
    """Read a table whose header says what its columns are. No cell is judged yet."""
    vocabulary = AnyTitles()
    columns = _columns(options, folder, ShapeFinder(vocabulary, ColumnMap()))
    pass_over_notes(columns)
    grid = columns.grid
    table = Table(grid, columns.sources, columns.items)
    with_units = {name: source for name, source in table.sources.items() if source.unit}
    table.mark = grid.decimal or replace(table, sources=with_units).find_decimal_mark()
    table._read_names(columns.name_columns, strict=False)
    for column, faults in columns.faults_by_column.items():
        name = vocabulary.reading(grid.headings[column]).word
        table.column_faults.setdefault(name, []).extend(faults)
    return table


def _columns(options: Options, folder: Path, finder: HeaderFinder) -> Columns:
    columns = Columns(read_grid(options, folder, finder), finder.vocabulary, finder.mapping)
    columns.match()
    return columns


def _read(
    options: Options,
    folder: Path,
    vocabulary: Vocabulary,
    given: Mapping[str, object],
    of_loads: bool,
) -> Table:
    mapping = ColumnMap.of(options.get("columns", {}))
    columns = _columns(options, folder, HeaderFinder(vocabulary, mapping))
    grid = columns.grid
    refuse_second_header(columns)
    pass_over_notes(columns)
    table = Table(grid, columns.sources, vocabulary.items | columns.items, faults=columns.faults)
    table.mark = grid.decimal or table.find_decimal_mark()
    selection = Selection(columns, table.mark)
    if "where" in options:
        selection.pick(options["where"])
    if columns.name_column is None:
        pass_over_summaries(columns, table.mark)
    else:
        name_summaries(columns, columns.name_column)
    if not 0 < len(grid.rows) <= MAX_ROWS:
        problem = f"more than the limit of {MAX_ROWS:,}" if grid.rows else "no"
        raise refuse(grid.place, f"the table has {problem} rows")
    columns.judge_the_rest(given, of_loads=of_loads)
    table.ignored = columns.ignored
    if columns.name_columns:
        table._read_names(columns.name_columns, strict=of_loads and not selection.groups)
    _say_what_is_not_seen(table, columns.name_columns)
    _say_short_rows(table)
    if selection.groups:
        table = replace(table, names=[], joined_lines=selection.join(table.names))
        table._read_names(columns.name_columns, strict=of_loads)
    for name, source in table.sources.items():
        if source.unit in ("L", "l") and not is_unit(source.unit):
            problem = (
                f"{source.unit} is not read as litres here; give the unit {table.items[name].unit}"
            )
            table.faults.append(Fault(grid.column_place(source.column), problem))
    if not grid.marks.known:
        _refuse_what_xls_hides(table, vocabulary.labels)
    return table
