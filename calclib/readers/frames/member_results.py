"""A member's rows, put in order from I to J when they are asked for."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calclib.core.errors import InputError
from calclib.readers.frames.export_table import Record
from calclib.readers.frames.forces import IndexedForces, MemberRows
from calclib.readers.frames.layouts import SIX
from calclib.readers.frames.model import Member
from calclib.readers.frames.stations import ROW, Diagrams, ForceTable, Results, Station

_ORDERING = ("station", "in element", "side")
_READ = np.dtype([("case", "<i4"), ("order", "<f8", 3), ("source", "<i4"), ("station", ROW)])
"""A row as it is read. Its case, and the table that it is from, are indices."""
_NO_CASES = Diagrams((), np.zeros(0, np.intp), np.zeros(0, ROW), (), ())


def _order(record: Record, distance: float) -> tuple[float, float, int]:
    # Where two elements meet, the one that ends there is on the side of I.
    within = record.number("in element") if record.text("in element") else 0.0
    return distance, -within, {"before": -1, "after": 1}.get(record.text("side").lower(), 0)


def _numbers(
    forces: IndexedForces, member: Member, rows: MemberRows, written: dict[str, int]
) -> NDArray[Any]:
    """Read the rows' stations and forces. `written` gains an index for each station's text."""
    table, found = forces.table, np.zeros(len(rows.cells), _READ)
    if forces.doubtful_row is not None and forces.doubtful_row in rows.indices:
        raise table.fault(
            forces.doubtful_row,
            "the file ends without a line break, so its last number may be cut short; export it "
            "again, or add the line break if the number is whole",
        )
    columns = list(zip_longest(*rows.cells, fillvalue=""))
    columns += [("",) * len(found)] * (len(table.headings) - len(columns))

    def record(place: int) -> Record:
        return Record(table, rows.indices[place], rows.cells[place])

    # Most cases repeat the same few stations, so each is read once. To Python, TRUE equals 1.
    ordering = [columns[table.columns[field]] for field in _ORDERING if field in table.columns]
    keys = zip(*ordering, *(map(type, column) for column in ordering), strict=True)
    seen: dict[object, int] = {}
    samples, which = np.unique(list(map(seen.setdefault, keys, count())), return_inverse=True)
    orders, texts = [], []
    for sample in map(record, samples):
        distance, text = forces.position(sample, member)
        orders.append(_order(sample, distance))
        texts.append(written.setdefault(text, len(written)))
    six = np.column_stack([table.plain_numbers(columns[table.columns[field]]) for field in SIX])
    for place, component in np.argwhere(~np.isfinite(six)).tolist():
        six[place, component] = record(place).number(SIX[component])
    found["order"], stations = np.array(orders)[which], found["station"]
    stations["distance"], stations["written"] = found["order"][:, 0], np.array(texts)[which]
    stations["exported"], stations["row"] = six, np.add(rows.indices, table.block.first_line)
    return found


def _changes(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Tell of each row whether it differs from the one before it. The first does."""
    return np.append(True, (values[1:] != values[:-1]).any(axis=tuple(range(1, values.ndim))))


def _in_order(rows: NDArray[Any], tables: Sequence[IndexedForces]) -> NDArray[Any]:
    """Return the rows case by case from I to J, without repeats. Refuse any that disagree."""
    moves = np.lexsort((*rows["order"].T[::-1], rows["case"]))
    rows = rows[moves]
    case, starts_case = rows["case"], _changes(rows["case"])
    starts_place = starts_case | _changes(rows["order"])
    place = np.cumsum(starts_place) - 1
    is_distinct = starts_place | _changes(rows["station"]["exported"])

    # Two rows at one place are the sides of a point load only if one table still runs I to J.
    is_moved = ~starts_case & ((np.diff(moves, prepend=0) < 0) | _changes(rows["source"]))
    # If every row of a case is doubled, two sets of results are mixed.
    is_single = np.bincount(place)[place] == 1
    may_jump = np.isin(case, case[is_single]) & ~np.isin(case, case[is_moved])
    most = np.where(may_jump & (not tables[0].is_midas), 2, 1)
    disagrees = np.bincount(place[is_distinct])[place] > most
    if disagrees.any():
        raise _disagreement(rows[is_distinct & (place == place[disagrees.argmax()])], tables)
    return rows[is_distinct]


def _disagreement(rows: NDArray[Any], tables: Sequence[IndexedForces]) -> InputError:
    first, last = (tables[source].table for source in rows["source"][[0, -1]])
    first_row, last_row = rows["station"]["row"][[0, -1]].tolist()
    return last.fault(
        last_row - last.block.first_line,
        f"it has other forces than row {first_row} of {first.block.place}, for the same member, "
        "case and station; export one analysis with all its columns, and do not sort it",
    )


class _MemberResults(Results):
    def __init__(self, member: Member, tables: Sequence[IndexedForces]) -> None:
        self._member, self._tables, self._last = member, tables, _NO_CASES
        self._rows = [forces.rows(member.name) for forces in tables]
        self._places: dict[str, list[list[int]]] = {}  # by case, then by table
        for source, rows in enumerate(self._rows):
            for place, case in enumerate(rows.cases):
                if case not in self._places:
                    self._places[case] = [[] for _ in tables]
                self._places[case][source].append(place)

    def _read(self, cases: Sequence[str]) -> Diagrams:
        parts, written, printed = [], dict[str, int](), dict[ForceTable, int]()
        for source, forces in enumerate(self._tables):
            by_case = [self._places[case][source] for case in cases]
            if any(by_case):
                rows = self._rows[source].at([place for places in by_case for place in places])
                part = _numbers(forces, self._member, rows, written)
                part["case"] = np.repeat(range(len(cases)), list(map(len, by_case)))
                part["source"] = source
                part["station"]["table"] = printed.setdefault(forces.source, len(printed))
                parts.append(part)
        if not parts:
            return _NO_CASES
        found = _in_order(np.concatenate(parts), self._tables)
        counts, stations = np.bincount(found["case"]), found["station"].copy()
        return Diagrams(tuple(cases), counts, stations, tuple(written), tuple(printed))

    def diagrams(self, cases: Sequence[str]) -> Diagrams:
        if tuple(cases) != self._last.cases:
            self._last = self._read(cases)
        return self._last

    def __getitem__(self, case: str) -> Sequence[Station]:
        return self._read([case])[case]

    def __contains__(self, case: object) -> bool:
        return case in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


class AllResults(Mapping[str, Results]):
    def __init__(self, members: Mapping[str, Member], tables: Sequence[IndexedForces]) -> None:
        self._names = dict.fromkeys(n for table in tables for n in table.runs if n in members)
        self._of = lru_cache(16)(lambda name: _MemberResults(members[name], tables))

    def __getitem__(self, member: str) -> Results:
        if member not in self._names:
            raise KeyError(member)
        return self._of(member)

    def __contains__(self, member: object) -> bool:
        return member in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
