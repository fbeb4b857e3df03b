"""A table as people save it: CSV, TSV or a workbook, with its cases in rows or in columns."""

import csv
import hashlib
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.text import Text
from calclib.phrases import in_both_languages
from calclib.readers.tables.column_titles import Heading
from calclib.readers.tables.excel_marks import Marks, column_letters
from calclib.readers.tables.header_rows import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    Header,
    HeaderFinder,
    multipliers_in,
)
from calclib.readers.text_file import as_plain_words, decoded, read_bytes

MAX_BYTES = 100_000_000
MAX_ROWS = 250_000
XLS_ROWS = 65_536
OPTIONS = ("file", "sheet", "decimal", "encoding", "columns", "where")
_MAX_NAMED = 12

Options = dict[str, Any]
Reference = str | Mapping[str, Any]
_Line = tuple[int, Sequence[Any]]


@dataclass
class Grid:
    path: Path
    sha256: str
    decimal: str
    sheet: str = ""
    delimiter: str = ""
    transposed: bool = False
    """The file has a case in each column. Here it is a row all the same."""
    headings: list[Heading] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    """Without their trailing empty cells. A cell is a stripped text, or what a workbook holds."""
    lines: list[int] = field(default_factory=list)
    short_lines: dict[int, int] = field(default_factory=dict)
    """The lines of a text file that have fewer cells than its header, and how many they have."""
    multipliers: dict[int, str] = field(default_factory=dict)
    """What stands in or above a column's title, as x10^4. It is never applied."""
    marks: Marks = field(default_factory=Marks)
    warnings: list[Text] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"{self.path}, sheet {self.sheet}" if self.sheet else str(self.path)

    @property
    def titles(self) -> list[str]:
        return [heading.title for heading in self.headings]

    def cell(self, row: int, column: int) -> Any:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def line(self, row: int, lines: Sequence[int] | None = None) -> str:
        number = (lines or self.lines)[row]
        return f"column {column_letters(number - 1)}" if self.transposed else f"row {number}"

    def column_place(self, column: int) -> str:
        return f"{self.place}, {self.field(column)}"

    def field(self, column: int) -> str:
        title = self.headings[column].title or column + 1
        return f"{'row' if self.transposed else 'column'} {title}"

    def drop(self, rows: Iterable[int]) -> None:
        gone = set(rows)
        self.rows = [cells for row, cells in enumerate(self.rows) if row not in gone]
        self.lines = [line for row, line in enumerate(self.lines) if row not in gone]

    def say(self, key: str, names: Sequence[str]) -> None:
        """Add a warning for page 1, if there is anything to name."""
        if names:
            more = f", … (+{len(names) - _MAX_NAMED})"
            self.say_in_full(key, names=first_few([n[:200] for n in names], _MAX_NAMED, more))

    def say_in_full(self, key: str, **values: str) -> None:
        plain = {k: as_plain_words(text) for k, text in (values | {"file": self.path.name}).items()}
        self.warnings.append(in_both_languages(key, **plain))

    def record(self, name: str) -> dict[str, str]:
        """Return what a report says of the table behind the input `name`."""
        return {"input": name, "file": self.path.name, "sheet": self.sheet, "sha256": self.sha256}


def first_few(names: Sequence[str], count: int, more: str = ", ...") -> str:
    """Join the first `count` names, and end with `more` if any is left out."""
    return ", ".join(names[:count]) + (more if len(names) > count else "")


def table_options(reference: Reference) -> Options:
    """Read FILE, FILE#SHEET, or a mapping with the keys of OPTIONS."""
    if not isinstance(reference, str):
        return dict(reference)
    if chosen := re.fullmatch(r"(.*\.xls[xm]?)\s*#(.+)", reference, re.IGNORECASE):
        return {"file": chosen[1], "sheet": chosen[2].strip()}
    return {"file": reference}


def read_grid(options: Options, folder: Path, finder: HeaderFinder) -> Grid:
    path = folder / options.get("file", "").replace("\\", "/")
    decimal = options.get("decimal", "")
    decimal = {"point": ".", "comma": ","}.get(decimal, decimal)
    if decimal not in ("", ".", ","):
        raise refuse(path, f"decimal: {quoted(decimal)}: choose point or comma")
    if path.suffix.lower() in (".xlsb", ".ods"):
        raise refuse(path, "save this workbook as xlsx or CSV")
    data = read_bytes(path, MAX_BYTES)
    grid = Grid(path, hashlib.sha256(data).hexdigest(), decimal)
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls"):
        _fill(grid, enumerate(_sheet(grid, data, options.get("sheet", ""), finder), 1), finder)
        return grid
    if options.get("sheet"):
        raise refuse(path, "only a workbook has sheets; remove `sheet`")
    text = decoded(path, data, options.get("encoding", ""))
    start = list(islice(io.StringIO(text[:1_000_000]), HEADER_WITHIN))

    def fit(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip(' "\n') for cell in line.split(delimiter)] for line in start]
        header = _header(rows, finder)[0]
        return header.fit, header.known

    grid.delimiter = max((d for d in ",;\t" if d == "," or d in text[:1_000_000]), key=fit)
    reader = csv.reader(io.StringIO(text), delimiter=grid.delimiter, skipinitialspace=True)
    try:
        _fill(grid, _numbered(reader, path), finder)
    except csv.Error as error:
        raise refuse(
            f"{path}, row {reader.line_num}", f"{error}; look for an unclosed quote"
        ) from None
    return grid


def _numbered(reader: Any, path: Path) -> Iterator[_Line]:
    previous, width = 0, 0
    for row in reader:
        # An unclosed quote in a remark would swallow the rows after it without a word.
        if reader.line_num > previous + 1:
            below = (line for cell in row for line in cell.split("\n")[1:])
            if any(line.count(reader.dialect.delimiter) >= max(width - 1, 1) for line in below):
                raise refuse(
                    f"{path}, row {previous + 1}", "a quote is not closed, and hides the rows below"
                )
        yield previous + 1, row
        previous, width = reader.line_num, max(width, len(row))


def _header(rows: Sequence[Sequence[Any]], finder: HeaderFinder) -> tuple[Header, bool]:
    """Return the header, and whether it runs down a column."""
    across = finder.find(rows)
    if not finder.may_turn:
        return across, False
    corner = (row[:HEADER_WITHIN] for row in rows[:HEADER_WITHIN])
    down = finder.find(list(zip_longest(*corner, fillvalue="")))
    # A column that says which force is at its extreme has forces' names too, but not once each.
    words = [heading.text for heading in down.headings if heading.text]
    is_data = across.fit and across.known > 1 and len(set(words)) < len(words)
    return (down, True) if down.fit > across.fit and not is_data else (across, False)


def _sheet(grid: Grid, data: bytes, chosen: str, finder: HeaderFinder) -> list[list[Any]]:
    from calclib.readers.tables.excel_cells import Workbook

    book = Workbook(grid.path, data)
    if chosen and chosen not in book.sheets:
        raise refuse(
            grid.path,
            f"it has no sheet {quoted(chosen)}, only "
            f"{', '.join(book.sheets)}.{suggestion(chosen, book.sheets)}",
        )
    names = [chosen] if chosen else [name for name in book.sheets if name not in book.hidden]
    if not names:
        raise refuse(grid.path, "it has no visible sheet; name one, as in FILE#SHEET")
    grid.sheet = names[0]
    if len(names) > 1:
        headers = {name: _header(book.read(name)[0], finder)[0] for name in names}
        fitting = [name for name in names if headers[name].fit]
        if len(fitting) > 1:
            raise refuse(
                grid.path,
                f"the sheets {', '.join(fitting)} each hold a table; choose one, as in "
                f"{grid.path.name}#{fitting[0]}",
            )
        grid.sheet = max(names, key=lambda name: (headers[name].fit, headers[name].known))
        grid.say("other-sheets", [n for n in names if n != grid.sheet and headers[n].known > 1])
    rows, grid.marks = book.read(grid.sheet)
    if not grid.marks.known and len(rows) == XLS_ROWS:
        raise refuse(
            grid.place, "it ends on an xls sheet's last row, so rows may be lost; use xlsx"
        )
    if chosen in book.hidden:
        grid.say("hidden-sheet-read", [chosen])
    elif book.hidden and not chosen:
        header = _header(rows, finder)[0]
        if not header.fit:
            raise refuse(
                grid.place,
                f"{finder.missing(header)}. A hidden sheet ({', '.join(book.hidden)}) is read "
                f"only if you name it, as in {grid.path.name}#{book.hidden[0]}",
            )
        grid.say("hidden-sheets", book.hidden)
    if not grid.marks.known:
        grid.say("old-workbook", [grid.path.name])
    return rows


def _turned(grid: Grid, lines: Iterator[_Line]) -> Iterator[_Line]:
    rows = [row for _, row in islice(lines, MAX_COLUMNS + 1)]
    if len(rows) > MAX_COLUMNS or len(rows) * max(map(len, rows)) > 10_000_000:
        raise refuse(grid.place, "the table is too large to have its cases in columns; turn it")
    grid.transposed, grid.marks = True, grid.marks.turned()
    return enumerate(zip_longest(*rows, fillvalue=""), 1)


def _fill(grid: Grid, lines: Iterator[_Line], finder: HeaderFinder) -> None:
    top = list(islice(lines, HEADER_WITHIN))
    header, down = _header([row for _, row in top], finder)
    if down:
        lines = _turned(grid, chain(top, lines))
        top = list(islice(lines, HEADER_WITHIN))
        header = finder.find([row for _, row in top])
    if not header.fit:
        raise refuse(grid.place, finder.missing(header))
    width = len(header.headings)
    if width > MAX_COLUMNS:
        raise refuse(grid.place, f"the table has more than the limit of {MAX_COLUMNS} columns")
    grid.headings = header.headings
    grid.units = [finder.vocabulary.reading(h).unit or h.unit for h in header.headings]
    grid.multipliers = multipliers_in([row for _, row in top[: header.end]])
    long_rows, lengths = [], set()
    for line, row in chain(top[header.end :], lines):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if not cells:
            continue
        if len(grid.rows) > MAX_ROWS:
            raise refuse(grid.place, f"the table has more than the limit of {MAX_ROWS:,} rows")
        if len(cells) > 1:
            lengths.add(len(row))
        if len(row) < width and grid.delimiter:
            grid.short_lines[line] = len(row)
        if len(row) > width:
            long_rows.append((line, len(cells) > width))
        grid.rows.append(cells if len(cells) <= width else cells[:width])
        grid.lines.append(line)
    # A separator inside a number shifts every cell after it.
    shifted = [line for line, filled in long_rows if filled or len(lengths) > 1]
    if shifted and grid.delimiter:
        problem = (
            "it has more cells than the header; put quotes round a cell that holds "
            f"{grid.delimiter!r}"
        )
        raise InputError(Fault(f"{grid.place}, row {line}", problem) for line in shifted[:20])
