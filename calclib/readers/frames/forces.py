"""The tables of forces. Reading one finds each member's rows; numbers are read on demand."""

import re
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from calclib.core.errors import quoted, refuse
from calclib.core.units.unit import plain_characters
from calclib.readers.frames import load_cases
from calclib.readers.frames.blocks import Row
from calclib.readers.frames.export_table import ExportTable, Record
from calclib.readers.frames.export_units import Kind, size_of
from calclib.readers.frames.geometry import slack
from calclib.readers.frames.layouts import SIX
from calclib.readers.frames.model import Case, Member, name_of
from calclib.readers.frames.stations import ForceColumn, ForceTable

CSI_SIGNS = (1, 1, 1, 1, -1, 1)
"""M2 compresses the +3 side, which is against the right-hand rule."""
_KINDS: tuple[Kind, ...] = ("force",) * 3 + ("moment",) * 3
_PART = re.compile(r"(?:part ?)?(?:([IJ])(?:端)? ?(?:\[ ?(\w+) ?\])?|([123])/4)", re.IGNORECASE)


class MemberRows(NamedTuple):
    """Of each row that one table has for a member: its case, its index in the table, its cells."""

    cases: list[str]
    indices: list[int]
    cells: list[Row]

    def at(self, places: Sequence[int]) -> "MemberRows":
        return MemberRows(
            [self.cases[place] for place in places],
            [self.indices[place] for place in places],
            [self.cells[place] for place in places],
        )


class IndexedForces:
    def __init__(self, table: ExportTable, signs: Sequence[int]) -> None:
        self.table, self.is_midas = table, table.layout.program == "midas"
        units = [table.unit(field, kind) for field, kind in zip(SIX, _KINDS, strict=True)]
        columns = map(ForceColumn, map(table.title, SIX), units, map(size_of, units), signs)
        self.source = ForceTable(table.block.path.name, table.block.sheet, tuple(columns))
        self._length_unit = "" if self.is_midas else table.unit("station", "length")
        self._fields = [field for field in load_cases.FIELDS if field in table.columns]
        self._key = itemgetter(*(table.columns[field] for field in self._fields))
        self.runs: dict[str, list[tuple[int, int]]] = {}
        self.cases: dict[Any, Case] = {}
        self.doubtful_row: int | None = None
        """The index of a file's last row, if its last number may have lost digits."""
        self._index()

    def _index(self) -> None:
        table = self.table
        member = itemgetter(table.columns["member"])
        width = max(table.columns[field] for field in ("member", *self._fields)) + 1
        keys: dict[Any, None] = {}
        at, names = table.start, dict[Any, str]()
        for rows in table.block.rows.chunks(table.start, width):
            if min(map(len, rows)) < width:
                rows = [[*row, *[""] * (width - len(row))] for row in rows]
            keys.update(dict.fromkeys(map(self._key, rows)))
            for cell, run in groupby(map(member, rows)):
                if cell not in names:
                    names[cell] = name_of(cell)
                end = at + len(list(run))
                self.runs.setdefault(names[cell], []).append((at, end))
                at = end
        for name in ("", table.headings[table.columns["member"]].text):
            for start, end in self.runs.pop(name, []):
                for record in table.records(start, end):
                    record.name("member")
        case_of = load_cases.midas_case if self.is_midas else load_cases.csi_case
        for key in keys:
            cells = map(name_of, key if isinstance(key, tuple) else [key])
            row = dict.fromkeys(load_cases.FIELDS, "") | dict(zip(self._fields, cells, strict=True))
            if row["load"]:
                self.cases[key] = case_of(row)

    def rows(self, member: str) -> MemberRows:
        table, found = self.table, MemberRows([], [], [])
        for start, end in self.runs.get(member, ()):
            rows = table.block.rows.between(start, end)
            indices: Sequence[int] = range(start, end)
            is_whole = set(map(len, rows)) == {len(table.headings)}
            keys = list(map(self._key, rows)) if is_whole else []
            # A row of full length that names its load is neither a note nor at fault.
            if not is_whole or not self.cases.keys() >= set(keys):
                records = [r for r in table.records(start, end) if r.name("load")]
                rows, indices = [r.cells for r in records], [r.index for r in records]
                keys = list(map(self._key, rows))
            found.cases.extend([self.cases[key].name for key in keys])
            found.indices.extend(indices)
            found.cells.extend(rows)
        return found

    def position(self, record: Record, member: Member) -> tuple[float, str]:
        """Return a row's distance from joint I, and its station as it is written."""
        return (self._part if self.is_midas else self._distance)(record, member)

    def _distance(self, record: Record, member: Member) -> tuple[float, str]:
        number = record.number("station")
        distance, written = (
            number * size_of(self._length_unit),
            f"{number:.15g} {self._length_unit}",
        )
        if member.length and not 0 <= distance <= member.length + slack(member.length):
            raise self.table.fault(
                record.index,
                f"{written} is not on member {member.name}, which is {member.length:g} mm long; "
                "export all tables from one model",
                "station",
            )
        return distance, written

    def _part(self, record: Record, member: Member) -> tuple[float, str]:
        written = record.text("station")
        match = _PART.fullmatch(plain_characters(written))
        if not match:
            raise self.table.fault(
                record.index,
                f"{quoted(written)} is not I, 1/4, 2/4, 3/4 or J. If a spreadsheet made a date of "
                "it, format the column as text and paste it again",
                "station",
            )
        if not member.length:
            raise refuse(f"member {member.name}", member.unresolved)
        if match[3]:
            return int(match[3]) / 4 * member.length, written
        at_i = match[1].upper() == "I"
        joint = member.joint_i if at_i else member.joint_j
        if match[2] not in (None, joint):
            raise self.table.fault(
                record.index,
                f"{written}: the table of elements has node {joint} at this end; export all "
                "tables from one model",
                "station",
            )
        return 0.0 if at_i else member.length, written
