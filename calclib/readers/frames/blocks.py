"""The tables in a workbook or a CSV file. Their rows stay packed until they are asked for."""

import csv
import hashlib
import pickle
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

from calclib.core.errors import refuse
from calclib.readers.tables.excel_cells import Workbook
from calclib.readers.text_file import decoded

WORKBOOKS = (".xlsx", ".xlsm", ".xls")
TEXT_FILES = (".csv", ".tsv", ".txt")
MAX_UNPACKED = 1_500_000_000
MAX_CELLS = 20_000_000
LARGE_WORKBOOK = 20_000_000
TOP = 30
_CHUNK = 500
_TITLE = re.compile(r'[ \t,;"]*TABLE ?:[ "]*([^,;\t"\n]*)', re.IGNORECASE)
CONTINUED = re.compile(
    r"[-\s_]*[(\[（]?(?:(?<![a-z])cont(?:inued|inuation|'?d)?\.?(?: ?\d+)?|"
    r"続き|つづき)[)\]）]?\s*$",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"[-\s]*(?:[(（][^()（）]*[)）]|\bpart \d+(?: of \d+)?)\s*$", re.IGNORECASE)

Row = Sequence[Any]


class TextRows:
    def __init__(self, lines: list[str], delimiter: str) -> None:
        self._lines, self.delimiter = lines, delimiter

    def __len__(self) -> int:
        return len(self._lines)

    def _split(self, lines: list[str], most: int = -1) -> list[Row]:
        mark = self.delimiter
        if '"' not in "".join(lines):
            return [line.split(mark, most) for line in lines]
        return list(csv.reader(lines, delimiter=mark, skipinitialspace=True))

    def between(self, start: int, end: int) -> list[Row]:
        return self._split(self._lines[start:end])

    def chunks(self, start: int, width: int) -> Iterator[list[Row]]:
        """Yield all rows from `start`. Only the first `width` cells of each need be right."""
        for first in range(start, len(self), _CHUNK):
            yield self._split(self._lines[first : first + _CHUNK], width)


class SheetRows:
    delimiter = ""

    def __init__(self, rows: Iterator[Row]) -> None:
        # Pickled here and never stored, rows take a sixth of the memory.
        packed, self._count = [], 0
        while chunk := list(islice(rows, _CHUNK)):
            packed.append(pickle.dumps(chunk))
            self._count += len(chunk)
        self._chunk: Callable[[int], list[Row]] = lru_cache(8)(lambda i: pickle.loads(packed[i]))

    def __len__(self) -> int:
        return self._count

    def between(self, start: int, end: int) -> list[Row]:
        rows: list[Row] = []
        for first in range(start - start % _CHUNK, min(end, len(self)), _CHUNK):
            rows += self._chunk(first // _CHUNK)[max(start - first, 0) : end - first]
        return rows

    def chunks(self, start: int, width: int) -> Iterator[list[Row]]:
        for first in range(start - start % _CHUNK, len(self), _CHUNK):
            yield self._chunk(first // _CHUNK)[max(start - first, 0) :]


@dataclass(frozen=True)
class Block:
    path: Path
    sheet: str
    title: str
    """What follows `TABLE:`, if anything does."""
    rows: TextRows | SheetRows
    first_line: int = 1
    is_unended: bool = False
    """It ends a text file, with no line break: its last row may be cut short."""

    @property
    def place(self) -> str:
        kind = "table" if self.rows.delimiter else "sheet"
        return f"{self.path}, {kind} {self.sheet}" if self.sheet else str(self.path)


def _plain_title(title: str) -> str:
    """Return a table's title without what marks a later part of it, as "(continued)" does."""
    return _NUMBERED.sub("", CONTINUED.sub("", title.strip()))


def sheets_in(path: Path, data: bytes, wanted: Callable[[str], bool]) -> Iterator[Block]:
    """Yield the sheets, hidden ones too, but none whose `TABLE:` title is not wanted."""
    # Two copies of a large file would add a sixth to the memory that its cells take.
    in_place = len(data) > LARGE_WORKBOOK and path.suffix.lower() == ".xlsx"
    digest = in_place and hashlib.sha256(data).digest()
    with closing(Workbook(path, None if in_place else data, MAX_UNPACKED)) as book:
        del data
        for name in book.sheets:
            if block := _sheet(book, name, wanted):
                yield block
    if in_place and hashlib.sha256(path.read_bytes()).digest() != digest:
        raise refuse(path, "it changed while it was being read; run again")


def _sheet(book: Workbook, name: str, wanted: Callable[[str], bool]) -> Block | None:
    rows = book.stream(name, MAX_CELLS)
    top = list(islice(rows, TOP))
    found = (_TITLE.match(str(cell)) for row in top for cell in row[:3])
    title = next((_plain_title(match[1]) for match in found if match), "")
    if title and not wanted(title):
        return None
    return Block(book.path, name, title, SheetRows(chain(top, rows)))


def tables_in(path: Path, data: bytes, encoding: str) -> Iterator[Block]:
    text = decoded(path, data, encoding)
    del data
    starts, line, counted = {0: ""}, 0, 0
    for mark in re.finditer(":", text):
        begin = text.rfind("\n", 0, mark.start()) + 1
        if title := _TITLE.match(text, begin):
            line, counted = line + text.count("\n", counted, begin), begin
            starts[line] = title[1].strip()
    lines = text.split("\n")
    quotes = '"' in text
    del text
    for start, end in pairwise([*starts, len(lines)]):
        part = lines[start:end]
        if quotes:
            _join_quoted(part, path, start)
        delimiter = max("\t;,", key=lambda mark: _fit(part[:TOP], mark))
        rows, is_unended = TextRows(part, delimiter), end == len(lines) and lines[-1].strip() != ""
        yield Block(path, starts[start], _plain_title(starts[start]), rows, start + 1, is_unended)


def _fit(lines: list[str], delimiter: str) -> int:
    """Count the cells of a header that start with a letter. Decimal commas add none."""
    word = re.compile(rf'{delimiter}[ "]*[^\W\d]')
    return max((len(word.findall(line)) for line in lines), default=0)


def _join_quoted(lines: list[str], path: Path, offset: int) -> None:
    """Put a cell of several lines on its first, so that each line is one row."""
    odd = iter([index for index, line in enumerate(lines) if line.count('"') % 2])
    for first in odd:
        if not re.search(r'(^|[,;\t]) *"[^"]*$', lines[first].replace('""', "")):
            continue  # inches, as in 12" pipe
        last = next(odd, None)
        if last is None or any(
            len(re.findall(r"[,;\t]-?\d", s)) > 3 for s in lines[first + 1 : last]
        ):
            raise refuse(f"{path}, row {offset + first + 1}", "a quote is not closed")
        lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
