"""A table as people save it, CSV, TSV or xlsx, found under whatever stands above its header."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.units import plain_characters
from calclib.run.textfile import read_bytes, read_text

MAX_BYTES = 100_000_000
MAX_ROWS = 250_000
MAX_COLUMNS = 1_000
HEADER_WITHIN = 100
OPTIONS = ("file", "sheet", "decimal", "encoding")

Reference = str | Mapping[str, str]
Recognise = Callable[[list[str]], int]
"""How well a row's titles fit a header; 0 if it cannot be one."""


@dataclass
class Grid:
    path: Path
    place: str
    titles: list[str]
    units: list[str]
    rows: list[list[Any]]
    """Each as long as the header. A cell is a stripped text, or what a workbook holds."""
    lines: list[int]
    delimiter: str
    decimal: str


def table_options(reference: Reference) -> dict[str, str]:
    """FILE, FILE#SHEET, or a mapping with the keys of OPTIONS."""
    if not isinstance(reference, str):
        return dict(reference)
    if chosen := re.fullmatch(r"(.*\.xls[xm])\s*#(.+)", reference, re.IGNORECASE):
        return {"file": chosen[1], "sheet": chosen[2].strip()}
    return {"file": reference}


def title_and_unit(cell: object) -> tuple[str, str]:
    text = " ".join(plain_characters(str(cell)[:200]).split())
    match = re.fullmatch(r"(.*?) ?(?:\[(.*)\]|\((.*)\)|【(.*)】|〔(.*)〕)", text)
    return (match[1], "".join(filter(None, match.groups()[1:])).strip()) if match else (text, "")


def read_grid(reference: Reference, folder: Path, recognise: Recognise, wanted: str) -> Grid:
    options = table_options(reference)
    path = folder / options.get("file", "").replace("\\", "/")
    decimal = {"point": ".", "comma": ","}.get(
        options.get("decimal", ""), options.get("decimal", "")
    )
    if decimal not in ("", ".", ","):
        raise refuse(path, f"decimal: {quoted(decimal)}: choose point or comma")
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise refuse(path, "save this workbook as xlsx or CSV")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        place, rows = _sheet(path, options.get("sheet", ""), recognise)
        return _grid(path, place, enumerate(rows, 1), recognise, wanted, "", decimal)
    if options.get("sheet"):
        raise refuse(path, "only an xlsx workbook has sheets; remove `sheet`")
    text = read_text(path, MAX_BYTES, options.get("encoding", ""))
    start = list(islice(io.StringIO(text[:1_000_000]), HEADER_WITHIN))

    def fit(delimiter: str) -> int:
        return _header_fit(
            ([cell.strip(' "\n') for cell in line.split(delimiter)] for line in start), recognise
        )

    delimiter = max(",;\t", key=fit)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _grid(
            path, str(path), _numbered(reader, path), recognise, wanted, delimiter, decimal
        )
    except csv.Error as error:
        raise refuse(
            f"{path}, row {reader.line_num}", f"{error}; look for an unclosed quote"
        ) from None


def _numbered(reader: Any, path: Path) -> Iterable[tuple[int, list[Any]]]:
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


def _titles(row: list[Any]) -> list[str]:
    return [title_and_unit(cell)[0] for cell in row[:MAX_COLUMNS]]


def _header_fit(rows: Iterable[list[Any]], recognise: Recognise) -> int:
    return max((recognise(_titles(row)) for row in islice(rows, HEADER_WITHIN)), default=0)


def _sheet(path: Path, chosen: str, recognise: Recognise) -> tuple[str, list[list[Any]]]:
    from calclib.run.workbook import Workbook

    book = Workbook(path, read_bytes(path, MAX_BYTES))
    if chosen and chosen not in book.sheets:
        raise refuse(
            path,
            f"it has no sheet {quoted(chosen)}, only "
            f"{', '.join(book.sheets)}.{suggestion(chosen, book.sheets)}",
        )
    sheets = {name: book.rows(name) for name in ([chosen] if chosen else book.sheets)}
    fitting = [name for name, rows in sheets.items() if _header_fit(rows, recognise)]
    if len(fitting) > 1:
        raise refuse(
            path,
            f"the sheets {', '.join(fitting)} each hold a table; choose one, as in "
            f"{path.name}#{fitting[0]}",
        )
    name = next(iter(fitting or sheets), "")
    return f"{path}, sheet {name}", sheets.get(name, [])


def _grid(
    path: Path,
    place: str,
    rows: Iterable[tuple[int, list[Any]]],
    recognise: Recognise,
    wanted: str,
    delimiter: str,
    decimal: str,
) -> Grid:
    remaining = iter(rows)
    header = next(
        (row for _, row in islice(remaining, HEADER_WITHIN) if recognise(_titles(row))), None
    )
    if header is None:
        raise refuse(place, f"no header with {wanted} was found in the first {HEADER_WITHIN} rows")
    if (width := len(header)) > MAX_COLUMNS:
        raise refuse(place, f"the table has more than the limit of {MAX_COLUMNS} columns")
    titles, units = (list(part) for part in zip(*map(title_and_unit, header), strict=True))
    grid = Grid(path, place, titles, units, [], [], delimiter, decimal)
    long_rows, lengths = [], set()
    for line, row in remaining:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        if all(cell == "" for cell in cells):
            continue
        if len(grid.rows) > MAX_ROWS:
            raise refuse(place, f"the table has more than the limit of {MAX_ROWS:,} rows")
        lengths.add(len(cells))
        if len(cells) > width:
            long_rows.append((line, any(cell != "" for cell in cells[width:])))
        grid.rows.append(cells[:width] + [""] * (width - len(cells)))
        grid.lines.append(line)
    # A separator inside a number shifts every cell after it.
    if shifted := [
        line for line, filled in long_rows if delimiter and (filled or len(lengths) > 1)
    ]:
        problem = (
            f"it has more cells than the header; put quotes round a cell that holds {delimiter!r}"
        )
        raise InputError(Fault(f"{place}, row {line}", problem) for line in shifted[:20])
    return grid
