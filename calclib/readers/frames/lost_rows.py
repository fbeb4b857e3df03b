"""Signs that an export is not whole: a full sheet, a part without its header, a file cut short."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

from calclib.core.errors import InputError, refuse
from calclib.readers.frames.blocks import CONTINUED, TOP, Block
from calclib.readers.frames.export_table import ExportTable, Record, is_number
from calclib.readers.frames.forces import IndexedForces
from calclib.readers.frames.layouts import SIX
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Station
from calclib.readers.tables.grid import XLS_ROWS

XLSX_ROWS = 1_048_576
_SLOPES = {"5": (4, 2, 1), "6": (5, 1, -1)}
"""A moment's place among the six forces, its shear's, and the sign of its slope."""


def refuse_headless(block: Block) -> None:
    """Refuse a sheet or file that was not recognised, if it goes on from another with no header."""
    is_continued = CONTINUED.search(block.sheet or block.path.stem)
    titles = 0
    for row in block.rows.between(0, TOP):
        cells = [cell for cell in row if str(cell).strip()]
        kinds = "".join("n" if is_number(cell) else "w" for cell in cells)
        if "n" not in kinds:
            titles += len(set(cells))
        elif 3 * titles > 2 * len(cells) and len(cells) > 2:
            return  # it has a header, of some other table
        has_forces = "w" in kinds and "n" * 6 in kinds
        if has_forces or (is_continued and kinds.count("n") > 1):
            raise refuse(
                block.place,
                "its rows have no header. If they continue a table, copy that table's title, "
                "header and units above them; if not, remove them",
            )


def refuse_full_sheets(tables: Sequence[ExportTable]) -> None:
    """Refuse a table that ends on Excel's last row, unless another sheet or file continues it."""
    last = {(table.layout.name, table.block.title): table for table in tables}
    for table in last.values():
        block = table.block
        limit = XLS_ROWS if block.path.suffix.lower() == ".xls" else XLSX_ROWS
        index = limit - block.first_line
        if 0 <= index < len(block.rows) <= index + 2:
            filled = [
                any(cell != "" for cell in row) for row in block.rows.between(index, index + 2)
            ]
            if filled[0] and not any(filled[1:]):
                raise table.fault(
                    index,
                    "this is the last row that Excel has, so the rest is lost; export fewer cases "
                    "or members, or export CSV",
                )


def refuse_cut(frame: Frame, forces: IndexedForces) -> None:
    """Refuse a table of forces that stops within a row, or before the end of its last member."""
    table = forces.table
    last = _unended_row(table)
    if last:
        _refuse_part_of_row(last)
    members = [name for name in forces.runs if name in frame.results]
    if not members:
        return
    member = max(members, key=lambda name: forces.runs[name][-1])
    stations: Sequence[Station] = ()
    ends: list[float] = []
    with suppress(InputError):  # refused when that member is used
        rows = forces.rows(member)
        if rows.cases:
            stations = frame.stations(member, rows.cases[-1])
            others = [case for case in dict.fromkeys(rows.cases) if case != rows.cases[-1]]
            ends = [frame.stations(member, case)[-1].distance for case in others[-10:]]
    if ends and stations[-1].distance < min(ends) - 1:
        raise table.fault(
            rows.indices[-1],
            f"the table is cut short: {rows.cases[-1]} ends before member {member}'s other cases "
            "do; export it again",
        )
    if last and not _is_whole(last, stations):
        forces.doubtful_row = last.index


def _unended_row(table: ExportTable) -> Record | None:
    rows = table.block.rows
    if not table.block.is_unended or len(rows) <= table.start:
        return None
    return Record(table, len(rows) - 1, rows.between(len(rows) - 1, len(rows))[0])


def _refuse_part_of_row(last: Record) -> None:
    table = last.table
    is_row = list(table.records(last.index, last.index + 1))  # which refuses a short one
    before = table.block.rows.between(last.index - 1, last.index)[0] or [""]
    first = str(last.cells[0]).strip()
    if not is_row and first and (is_number(first) or str(before[0]).startswith(first)):
        raise table.fault(last.index, "the file is cut short within this row; export it again")


def _is_whole(last: Record, stations: Sequence[Station]) -> bool:
    """Return whether a file's last cell is no force, or is known to have all its digits."""
    table, column = last.table, len(last.cells) - 1
    field = next((field for field in SIX if table.columns[field] == column), None)
    if field is None:
        return True
    above = table.block.rows.between(max(table.start, last.index - 200), last.index + 1)
    cells = (str(row[column]).strip() for row in above if len(row) > column)
    formats = {
        re.sub(r"\d", "0", re.sub(r"^[-+]?\d*", "", cell)).replace("-", "+") for cell in cells
    }
    if len(above) > 2 and len(formats) == 1 and formats != {""}:
        return True  # it has as many decimals as every number above it
    if field not in _SLOPES or len(stations) < 2:
        return False
    (moment, shear, slope), (a, b) = _SLOPES[field], stations[-2:]
    change = slope * (a.forces[shear] + b.forces[shear]) / 2 * (b.distance - a.distance)
    size = max(abs(station.forces[moment]) for station in stations)
    agrees = math.isclose(a.forces[moment] + change, b.forces[moment], abs_tol=1e-7 * size)
    return agrees and b.row == table.block.first_line + last.index
