"""A table's cells as the values of a report's inputs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from calclib.core.envelope import Column
from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.inputs import Input, spelt
from calclib.core.quantities import (
    decimal_marks,
    scale_to_base,
    split_quantity,
    tidy,
    within_limits,
)
from calclib.core.text import Text
from calclib.core.units import parse_unit, plain_characters
from calclib.render.phrases import in_both_languages
from calclib.run.tablefile import MAX_ROWS, Grid, Reference, read_grid, title_and_unit

MAX_FAULTS = 50
MAX_NAME_LENGTH = 100
_NAME_TITLES = ("name", "名称", "名前", "ケース名", "荷重ケース", "load case", "case")
_UNIT_ROW = ("", "-", "unit", "units", "単位")
_PLAIN = re.compile(r"-?[0-9]{1,25}(?:\.[0-9]{1,25})?")
_COULD_BE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def _bare(name: str) -> str:
    return re.sub(r"[_ ]", "", name)


def _candidates(title: str, items: Iterable[Input]) -> list[Input]:
    """Inputs that the title could mean, the closest spelling first."""
    close = [item for item in items if _bare(item.name).lower() == _bare(title).lower()]
    return sorted(close, key=lambda item: (item.name != title, _bare(item.name) != _bare(title)))


def _name_column(titles: list[str]) -> int | None:
    lower = [title.lower() for title in titles]
    return next((lower.index(title) for title in _NAME_TITLES if title in lower), None)


@dataclass
class Table:
    grid: Grid
    columns: dict[str, int] = field(default_factory=dict)
    items: dict[str, Input] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    mark: str = ""

    def place(self, row: int, name: str = "") -> str:
        column = f", column {self.grid.titles[self.columns[name]]}" if name in self.columns else ""
        return f"{self.grid.place}, row {self.grid.lines[row]}{column}"

    def fault(self, row: int, name: str, problem: str) -> None:
        self.faults.append(Fault(self.place(row, name), problem))
        if len(self.faults) > MAX_FAULTS:
            raise InputError(
                [*self.faults[:-1], Fault(self.grid.place, "and there are more faults")]
            )

    def cells(self, name: str) -> list[Any]:
        column = self.columns[name]
        return [row[column] for row in self.grid.rows]

    def _split(self, name: str, cell: object) -> tuple[float, str]:
        if isinstance(cell, bool) or not isinstance(cell, str | int | float):
            raise ValueError("a number is needed here; check the cell's format")
        if isinstance(cell, str) and cell.startswith("#"):
            raise ValueError("the cell has no value")
        number, unit = split_quantity(cell, self.mark) if isinstance(cell, str) else (cell, "")
        return float(number), unit or self.grid.units[self.columns[name]]

    def number(self, name: str, cell: object) -> float:
        """One cell in base units, or ValueError."""
        number, unit = self._split(name, cell)
        return within_limits(number * scale_to_base(unit, parse_unit(self.items[name].unit)))

    def text(self, name: str, cell: object) -> str:
        """One cell as a case file would give it, or ValueError."""
        return tidy(*self._split(name, cell))

    def numbers(self, name: str, blank: float | None = None) -> Column:
        """A column in base units. An empty cell is a fault, unless `blank` stands for it."""
        values, scale = np.full(len(self.grid.rows), np.nan), None
        try:
            scale = self.number(name, 1)
        except ValueError as error:
            texts = (cell for cell in self.cells(name) if isinstance(cell, str))
            if self.grid.units[self.columns[name]] or not any(
                re.search(r"\d.*[^\d.,\s]", text) for text in texts
            ):
                self.faults.append(Fault(f"{self.grid.place}, column {name}", str(error)))
                return values
        for row, cell in enumerate(self.cells(name)):
            try:
                if cell == "":
                    if blank is None:
                        raise ValueError("the cell is empty; write the value, or 0 if it is zero")
                    values[row] = blank
                elif scale and (
                    type(cell) is float or (self.mark == "." and _PLAIN.fullmatch(str(cell)))
                ):
                    values[row] = within_limits(float(cell) * scale)
                else:
                    values[row] = self.number(name, cell)
            except ValueError as error:
                self.fault(
                    row,
                    name,
                    f"{cell if str(cell).startswith('#') else quoted(cell)}: {error}"
                    if cell != ""
                    else str(error),
                )
        return values

    def _take_unit_row(self, name_column: int | None) -> None:
        grid = self.grid
        if not grid.rows:
            return
        found = ["".join(title_and_unit(cell)) for cell in grid.rows[0]]
        used = [
            i
            for i, title in enumerate(grid.titles)
            if any(item.is_number for item in _candidates(title, self.items.values()))
        ]
        named = name_column is not None and found[name_column].lower() not in _UNIT_ROW
        if (
            named
            or not any(found[i] for i in used)
            or any(re.match(r"[-+.,]?\s*\d(?!/)|#", found[i]) for i in used)
        ):
            return
        for i in used:
            if grid.units[i] and found[i] not in ("", "-", grid.units[i]):
                self.faults.append(
                    Fault(
                        f"{self.place(0)}, column {grid.titles[i]}",
                        f"the unit {quoted(found[i])} differs from the header's",
                    )
                )
            grid.units[i] = grid.units[i] or found[i]
        del grid.rows[0], grid.lines[0]

    def _input_for(self, column: int) -> Input | None:
        title, found = (
            self.grid.titles[column],
            _candidates(self.grid.titles[column], self.items.values()),
        )
        if len(found) < 2:
            return found[0] if found else None
        # n_1 in kN can only be N_1.
        unit = self.grid.units[column] or re.sub(
            r"^[-+\d.,\s]*", "", plain_characters(str(self.grid.rows[0][column]))
        )
        fitting = [item for item in found if _measures(unit, item)] if unit else []
        if len(fitting) == 1 or _bare(found[0].name) == _bare(title):
            return (fitting or found)[0]
        self.faults.append(
            Fault(
                f"{self.grid.place}, column {title}",
                f"this could be {' or '.join(i.name for i in found)}; write one",
            )
        )
        return None

    def _match_columns(self, name_column: int | None) -> None:
        ignored = []
        for column, title in enumerate(self.grid.titles):
            item = None if column == name_column else self._input_for(column)
            if (item and item.name in self.columns) or (
                column != name_column and title.lower() == "name" and name_column is not None
            ):
                self.faults.append(
                    Fault(f"{self.grid.place}, column {title}", "the column is repeated; keep one")
                )
            elif item:
                self.columns[item.name] = column
            elif column != name_column and (
                title or any(row[column] != "" for row in self.grid.rows)
            ):
                ignored.append(title or f"({column + 1})")
        if ignored:
            self.warnings.append(
                in_both_languages("ignored-columns", names=", ".join(ignored).replace("`", "'"))
            )

    def misspelt(self) -> Iterator[Fault]:
        """Ignored columns that have the unit, and nearly the name, of an input with no column."""
        for column, (title, unit) in enumerate(zip(self.grid.titles, self.grid.units, strict=True)):
            if unit and column not in self.columns.values():
                alike = (n for n, item in self.items.items() if _measures(unit, item))
                if mend := suggestion(title, (name for name in alike if name not in self.columns)):
                    place = f"{self.grid.place}, column {title}"
                    yield Fault(place, f"this is no input; rename or remove it.{mend}")

    def _read_names(self, column: int, *, strict: bool) -> None:
        seen: dict[str, int] = {}
        for row, cells in enumerate(self.grid.rows):
            name = unicodedata.normalize("NFC", " ".join(cell_text(cells[column]).split()))
            self.names.append(name)
            if not strict:
                continue
            place = f"column {self.grid.titles[column]}"
            if not 0 < len(name) <= MAX_NAME_LENGTH or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
                self.fault(
                    row,
                    "",
                    f"{place}: give the row a name of up to {MAX_NAME_LENGTH} printable characters",
                )
            elif (first := seen.setdefault(plain_characters(name), row)) != row:
                self.fault(
                    row,
                    "",
                    f"{place}: {quoted(name)} is repeated from row {self.grid.lines[first]}; "
                    "rename one",
                )

    def _find_decimal_mark(self) -> str:
        """Numbers that can be read in only one way show how to read the rest."""
        texts = {
            name: [c for c in self.cells(name) if isinstance(c, str)]
            for name in self.columns
            if self.items[name].is_number
        }
        votes: Counter[str] = Counter()
        for cell in (cell for column in texts.values() for cell in column):
            if _PLAIN.fullmatch(cell):
                votes["."] += "." in cell and not _COULD_BE_GROUPED.fullmatch(cell)
            elif len(marks := decimal_marks(cell)) == 1:
                votes[marks] += 1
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
        self.warnings += [in_both_languages("thousands")] * bool(grouped)
        return "."


def cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return spelt(cell)
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _measures(unit: str, item: Input) -> bool:
    try:
        return item.is_number and bool(scale_to_base(unit, parse_unit(item.unit)))
    except ValueError:
        return False


def read_table(
    reference: Reference,
    folder: Path,
    items: Mapping[str, Input],
    *,
    named: bool = True,
    strict_names: bool = True,
) -> Table:
    """Faults in single rows are collected in the table, for the caller to refuse together."""
    spellings = {_bare(name).lower() for name in items}

    def recognise(titles: list[str]) -> int:
        known = sum(_bare(title).lower() in spellings for title in titles)
        return known if (_name_column(titles) is not None if named else known > 1) else 0

    examples = ", ".join(sorted(items, key=lambda name: "kN" not in items[name].unit)[:3])
    grid = read_grid(
        reference,
        folder,
        recognise,
        f"{'a `name` column and ' * named}columns named as inputs (such as {examples})",
    )
    table = Table(grid, items=dict(items))
    name_column = _name_column(grid.titles) if named else None
    table._take_unit_row(name_column)
    if not 0 < len(grid.rows) <= MAX_ROWS:
        problem = f"more than the limit of {MAX_ROWS:,}" if grid.rows else "no"
        raise refuse(grid.place, f"the table has {problem} rows")
    table._match_columns(name_column)
    if name_column is not None:
        table._read_names(name_column, strict=strict_names)
    table.mark = grid.decimal or table._find_decimal_mark()
    return table
