"""The cells of an xlsx file."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineError, CalamineWorkbook

from calclib.core.errors import refuse

MAX_UNPACKED = 400_000_000
MAX_CELLS = 10_000_000
UNSAVED = "#formula with no saved value: open the workbook in Excel and save it"
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)[^>]*[^/>]>""")
_SPECIAL = re.compile(
    rb"""<(?:\w+:)?c\s([^>]*[^/>])>\s*(<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>))?\s*(?:<(?:\w+:)?v>([^<]*))?"""
)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(item.file_size for item in self._archive.infolist()) > MAX_UNPACKED:
                raise refuse(path, f"unpacked, it is over the limit of {MAX_UNPACKED / 1e6:g} MB")
            index = self._archive.read("xl/workbook.xml")
            targets = {
                r.get("Id"): r.get("Target", "")
                for r in fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
            }
            self.sheets = {
                sheet.get("name", ""): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
                for sheet in fromstring(index).iterfind(".//{*}sheet")
                for key, link in sheet.items()
                if key.endswith("}id")
            }
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (zipfile.BadZipFile, KeyError, SyntaxError, CalamineError, NotImplementedError):
            raise refuse(
                path, "this is not a readable xlsx workbook; save it again as xlsx or CSV"
            ) from None
        # Programs that write formulas without working them out save 0, and set this flag.
        self._never_calculated = re.search(rb"""fullCalcOnLoad=["'](1|true)""", index) is not None

    def rows(self, sheet: str) -> list[list[Any]]:
        try:
            xml = self._archive.read(self.sheets[sheet])
            self._check_extent(sheet, xml)
            rows: list[list[Any]] = self._book.get_sheet_by_name(sheet).to_python(
                skip_empty_area=False
            )
        except (zipfile.BadZipFile, KeyError, CalamineError) as error:
            raise refuse(self.path, f"the sheet {sheet} is damaged ({error})") from None
        for row, column, text in self._valueless(xml):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        return rows

    def _check_extent(self, sheet: str, xml: bytes) -> None:
        # The reader makes room for the whole rectangle, so one far-off cell could exhaust memory.
        letters, last_row = {b"A"}, 0
        for cell in _ADDRESS.finditer(xml):
            letters.add(cell[1])
            last_row = max(last_row, int(cell[2]))
        if (max(map(_column_index, letters)) + 1) * last_row > MAX_CELLS:
            raise refuse(
                self.path, f"the sheet {sheet} spans more than the limit of {MAX_CELLS:,} cells"
            )

    def _valueless(self, xml: bytes) -> Iterator[tuple[int, int, str]]:
        """Errors and uncalculated formulas, which the reader would give as empty or as zero."""
        if not re.search(rb"""<(\w+:)?f\b|t=["']e["']""", xml):
            return
        for cell in _SPECIAL.finditer(xml):
            attributes, formula, value = cell.groups()
            is_error, is_text = (
                re.search(rb"""\bt=["']%b["']""" % kind, attributes) for kind in (b"e", b"str")
            )
            unsaved = (
                formula
                and not is_text
                and (not value or (value == b"0" and self._never_calculated))
            )
            if (is_error or unsaved) and (
                at := re.search(rb"""\br=["']([A-Z]+)(\d+)""", attributes)
            ):
                yield (
                    int(at[2]) - 1,
                    _column_index(at[1]),
                    (value or b"#").decode() if is_error else UNSAVED,
                )
