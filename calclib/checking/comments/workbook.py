"""The register as a workbook, which keeps the answers that were typed into the one before."""

import io
import math
from datetime import datetime
from itertools import count
from pathlib import Path
from unicodedata import east_asian_width

import xlsxwriter
from python_calamine import CalamineWorkbook

from calclib.checking.comments.register import Register, Row
from calclib.core.errors import refuse
from calclib.core.text import LANGUAGES
from calclib.phrases import phrase
from calclib.readers.result_file import MAX_BYTES
from calclib.readers.text_file import read_bytes
from calclib.run.paths import is_taken, of_any_length
from calclib.run.publish import publish

_WIDTHS = {"no": 6, "page": 8, "chapter": 14, "step": 7, "name": 14, "title": 26, "value": 17}
_WIDTHS |= {"quote": 28, "kind": 11, "author": 12, "date": 11, "text": 36, "replies": 26}
_WIDTHS |= {"state": 14, "fate": 30, "answer": 40, "id": 15}
_OPTIONAL = ("chapter", "replies", "state", "fate")
_LINE, _TALLEST = 15, 409  # points


def _typed(cell: object) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _answered(path: Path, content: bytes) -> list[Row]:
    """Read the answered rows of a register, which may have been sorted or had columns moved."""
    keys = {phrase(f"comment-{key}", lang): key for key in _WIDTHS for lang in LANGUAGES}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    except Exception:  # the reader has no single type for a damaged file
        sheets = []
    for lines in sheets:
        for at, line in enumerate(lines):
            head = [keys.get(str(cell), "") for cell in line]
            if {"answer", "id"} <= set(head):
                rows = (dict(zip(head, map(_typed, c), strict=True)) for c in lines[at + 1 :])
                return [row for row in rows if row["answer"].strip()]
    raise refuse(
        path, "its columns for the answer and the ID cannot be found; move it, or give --out DIR"
    )


def _carry_over(register: Register, answered: list[Row]) -> list[Row]:
    """Give the register its answers. Return those whose comments it no longer has."""
    gone = []
    for old in answered:
        unanswered = (r for r in register.rows if r["id"] == old["id"] and "answer" not in r)
        if row := next(unanswered, None):
            row["answer"] = old["answer"]
        else:
            gone.append(old | {"no": "", "state": register.say("gone"), "fate": ""})
    return gone


def _height(text: str, width: int) -> int:
    lines = text.split("\n")
    sizes = (sum(2 if east_asian_width(c) in "WF" else 1 for c in line) for line in lines)
    return _LINE * sum(max(math.ceil(1.15 * size / width), 1) for size in sizes)


def _workbook(register: Register, rows: list[Row]) -> bytes:
    book = xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # so that equal registers are equal
    sheet = book.add_worksheet(register.say("register"))
    plain = {"text_wrap": True, "valign": "top", "border": 1, "num_format": "@"}
    head, body, answer = (
        book.add_format(plain | more)
        for more in ({"bold": True, "bg_color": "#E7E6E6"}, {}, {"bg_color": "#FFF9E5"})
    )
    keys = [key for key in _WIDTHS if key not in _OPTIONAL or any(row.get(key) for row in rows)]
    for column, key in enumerate(keys):
        sheet.set_column(column, column, _WIDTHS[key])
        sheet.write_string(0, column, register.say(key), head)
        for line, row in enumerate(rows, 1):
            text = row.get(key, "")
            if key in ("no", "page") and text.isdecimal():
                sheet.write_number(line, column, int(text), body)
            else:
                # XlsxWriter takes text between these tags for its own XML.
                if text.startswith("<r>") and text.endswith("</r>"):
                    text += " "
                sheet.write_string(line, column, text, answer if key == "answer" else body)
    for line, row in enumerate(rows, 1):
        needed = max(_height(row.get(key, ""), _WIDTHS[key]) for key in keys)
        sheet.set_row(line, min(max(needed, 3 * _LINE), _TALLEST))
    for line, warning in enumerate(register.warnings, len(rows) + 2):
        sheet.write_string(line, 0, warning)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(keys) - 1)
    sheet.set_landscape()
    sheet.set_paper(8)  # A3
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    book.close()
    return file.getvalue()


def write_register(register: Register, folder: Path, stem: str) -> list[str]:
    """Write the workbook, keep an earlier one under another name, and return what to tell."""
    path = folder / f"{stem}.xlsx"
    earlier = read_bytes(of_any_length(path), MAX_BYTES) if is_taken(path) else None
    gone = [] if earlier is None else _carry_over(register, _answered(path, earlier))
    content = _workbook(register, register.rows + gone)
    said = [register.say("answers-kept", n=len(gone))] if gone else []
    if earlier is not None and earlier != content:
        # It may have columns, sheets or colours of the user's own.
        names = (f"{stem}.before-{n}" for n in count(1))
        free = next(name for name in names if not is_taken(folder / f"{name}.xlsx"))
        [kept] = publish(folder, free, {".xlsx": earlier}, editable=())
        said.append(register.say("earlier", path=kept))
    publish(folder, stem, {".xlsx": content}, editable=())
    return [*said, register.say("wrote", n=len(register.rows), path=path)]
