"""The cells of a workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calclib.core.errors import refuse
from calclib.readers.tables.excel_marks import (
    Marks,
    Percent,
    Styles,
    address,
    cells_styled,
    column_index,
    suffixed,
)

MAX_UNPACKED = 400_000_000
MAX_CELLS = 10_000_000
UNSAVED = "#formula with no saved value: open the workbook in Excel and save it"
_LARGE_SHEET = 2_000_000
_DIMENSION = re.compile(rb"""<(?:\w+:)?dimension ref=["'][A-Z]+\d+:([A-Z]+)(\d+)""")
_OLD_FORMAT = b"\xd0\xcf\x11\xe0"
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)[^>]*[^/>]>""")
_SPECIAL = re.compile(
    rb"""<(?:\w+:)?c\s([^>]*[^/>])>\s*(<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>))?\s*(?:<(?:\w+:)?v>([^<]*))?"""
)


class Workbook:
    def __init__(self, path: Path, data: bytes | None, limit: int = MAX_UNPACKED) -> None:
        """Without `data`, an xlsx file is read where it lies, and stays open until `close`."""
        self.path, self._limit = path, limit
        self._parts: dict[str, str] = {}
        self._styles = Styles(b"", b"")
        try:
            if data is None or not data.startswith(_OLD_FORMAT):
                self._open_archive(path if data is None else io.BytesIO(data))
            self._book = CalamineWorkbook.from_object(path if data is None else io.BytesIO(data))
        except (zipfile.BadZipFile, KeyError, SyntaxError, CalamineError, NotImplementedError):
            raise refuse(
                path,
                "this is not a readable xlsx or xls workbook; save it again as xlsx or CSV, with "
                "no password",
            ) from None
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

    def close(self) -> None:
        self._book.close()
        if self._parts:
            self._archive.close()

    def _open_archive(self, file: Path | io.BytesIO) -> None:
        self._archive = archive = zipfile.ZipFile(file)
        if sum(item.file_size for item in archive.infolist()) > self._limit:
            raise refuse(self.path, f"unpacked, it is over the limit of {self._limit / 1e6:g} MB")
        index = archive.read("xl/workbook.xml")
        targets = {
            r.get("Id"): r.get("Target", "")
            for r in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        }
        self._parts = {
            sheet.get("name", ""): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in fromstring(index).iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        styles, texts = (
            archive.read(part) if part in archive.namelist() else b""
            for part in ("xl/styles.xml", "xl/sharedStrings.xml")
        )
        self._styles = Styles(styles, texts)
        # Programs that write formulas without working them out save 0, and set this flag.
        self._never_calculated = re.search(rb"""fullCalcOnLoad=["'](1|true)""", index) is not None

    def read(self, name: str) -> tuple[list[list[Any]], Marks]:
        try:
            xml = self._archive.read(self._parts[name]) if self._parts else b""
            self._check_extent(name, xml, MAX_CELLS)
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        except (zipfile.BadZipFile, KeyError, CalamineError) as error:
            raise refuse(self.path, f"the sheet {name} is damaged ({error})") from None
        for row, column, text in self._valueless(xml):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        for cells, column in _numbers_styled(rows, xml, self._styles.percent):
            cells[column] = Percent(cells[column])
        for cells, column in _numbers_styled(rows, xml, self._styles.percent_sign):
            cells[column] = Percent(cells[column] / 100)
        for suffix, styles in self._styles.suffixes.items():
            for cells, column in _numbers_styled(rows, xml, styles):
                cells[column] = suffixed(cells[column], *suffix)
        _spread(rows, sheet.merged_cell_ranges or [])
        return rows, self._styles.marks(xml) if xml else Marks(known=False)

    def stream(self, name: str, max_cells: int) -> Iterator[list[Any]]:
        """Return a sheet's rows. A large one gives only saved values, and an error as empty."""
        try:
            if not self._parts or self._archive.getinfo(self._parts[name]).file_size < _LARGE_SHEET:
                return iter(self.read(name)[0])
            with self._archive.open(self._parts[name]) as part:
                start = part.read(4096)
                size = _DIMENSION.search(start)
                xml = b'<c r="%b%b" >' % size.groups() if size else start + part.read()
            self._check_extent(name, xml, max_cells)
            return iter(self._book.get_sheet_by_name(name).iter_rows())
        except (zipfile.BadZipFile, KeyError, CalamineError) as error:
            raise refuse(self.path, f"the sheet {name} is damaged ({error})") from None

    def _check_extent(self, sheet: str, xml: bytes, limit: int) -> None:
        # The reader makes room for the whole rectangle, so one far-off cell could exhaust memory.
        letters, last_row = {b"A"}, 0
        for cell in _ADDRESS.finditer(xml):
            letters.add(cell[1])
            last_row = max(last_row, int(cell[2]))
        if (max(map(column_index, letters)) + 1) * last_row > limit:
            raise refuse(
                self.path, f"the sheet {sheet} spans more than the limit of {limit:,} cells"
            )

    def _valueless(self, xml: bytes) -> Iterator[tuple[int, int, str]]:
        """Yield errors and uncalculated formulas, which the reader gives as empty or as zero."""
        if not re.search(rb"""<(\w+:)?f\b|t=["']e["']""", xml):
            return
        for cell in _SPECIAL.finditer(xml):
            attributes, formula, value = cell.groups()
            is_error = re.search(rb"""\bt=["']e["']""", attributes)
            is_text = re.search(rb"""\bt=["']str["']""", attributes)
            is_unsaved = not value or (value == b"0" and self._never_calculated)
            if is_error or (formula and is_unsaved and not is_text):
                text = (value or b"#").decode() if is_error else UNSAVED
                if at := address(attributes):
                    yield *at, text


def _numbers_styled(
    rows: list[list[Any]], xml: bytes, styles: list[int]
) -> Iterator[tuple[list[Any], int]]:
    """Yield the cells of a row, and a column, for each plain number in one of these styles."""
    for row, column in cells_styled(xml, styles):
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            yield rows[row], column


def _spread(rows: list[list[Any]], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """Give a merged value to all its cells, but leave a row or column that only adds room empty."""
    if not merged:
        return
    used_rows = {index for index, row in enumerate(rows) if any(cell != "" for cell in row)}
    used_columns = {index for row in rows for index, cell in enumerate(row) if cell != ""}
    width = max(used_columns, default=-1) + 1
    for (top, left), (bottom, right) in merged:
        if top in used_rows and left < len(rows[top]):
            columns = used_columns.intersection(range(left, min(right + 1, width)))
            for row in used_rows.intersection(range(top, min(bottom + 1, len(rows)))):
                rows[row] += [""] * (width - len(rows[row]))
                for column in columns:
                    rows[row][column] = rows[top][left]
