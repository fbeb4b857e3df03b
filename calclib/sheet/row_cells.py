"""The cells of a table of rows, as they are given: row by row, or column by column."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from calclib.core.text import spelt
from calclib.core.trace.row_tables import MAX_ROWS

_TITLE = re.compile(r"(.*?)\s*\[(.*)\]\s*")


@dataclass(frozen=True)
class Cells:
    cells: list[Any]
    unit: str | None = None
    """The unit in the column's title."""


@dataclass(frozen=True)
class RowData:
    """A table that has been checked: numbers in base units, and texts."""

    count: int
    columns: dict[str, list[Any]]


def cells_by_column(given: object, example: str = "") -> dict[str, Cells]:
    """Return the columns of a table that is given in either way, or raise ValueError."""
    # A long table comes as JSON text, which Jupyter passes on quickly.
    if isinstance(given, str) and given.startswith("{"):
        given = json.loads(given)
    if isinstance(given, list | tuple) and all(isinstance(row, Mapping) for row in given):
        titles = dict.fromkeys(title for row in given for title in row)
        given = {title: [row.get(title) for row in given] for title in titles}
    if not isinstance(given, Mapping) or not all(
        isinstance(cells, list | tuple) for cells in given.values()
    ):
        raise ValueError(f"give a list of rows, as in {example}; a file is named in the case file")
    lengths = {len(cells) for cells in given.values()}
    if len(lengths) > 1:
        found = ", ".join(f"{title} has {len(cells)}" for title, cells in given.items())
        raise ValueError(f"every column needs one value for each row, but {found}")
    if not 0 < max(lengths, default=0) <= MAX_ROWS:
        raise ValueError(f"from 1 to {MAX_ROWS:,} rows are needed")
    columns = {}
    for title, cells in given.items():
        with_unit = _TITLE.fullmatch(str(title))
        name, unit = with_unit.groups() if with_unit else (str(title), None)
        if name in columns:
            raise ValueError(f"the column {name} is given twice; spell it alike in every row")
        columns[name] = Cells(list(cells), unit)
    return columns


def as_rows(given: object) -> list[dict[str, str]]:
    """Return a table's rows as a case file lists them."""
    columns = cells_by_column(given)
    return [
        {
            name: f"{spelt(cell)} {column.unit or ''}".strip()
            for (name, column), cell in zip(columns.items(), cells, strict=True)
            if cell is not None
        }
        for cells in zip(*(column.cells for column in columns.values()), strict=True)
    ]
