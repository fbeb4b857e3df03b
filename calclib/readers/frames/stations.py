"""A member's exported rows: one by one, and as arrays over many load cases."""

from abc import abstractmethod
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
ROW = np.dtype(
    [
        ("distance", "<f8"),
        ("written", "<i4"),
        ("exported", "<f8", 6),
        ("table", "<i4"),
        ("row", "<i4"),
    ]
)
"""A Station, with indices for `written` and `table`. Its bytes are the same on any machine."""


@dataclass(frozen=True)
class ForceColumn:
    """The neutral force is `sign * scale * exported`. A sign of -1 makes a maximum a minimum."""

    title: str
    unit: str
    """As calclib spells it, such as `kN·m`."""
    scale: float
    sign: int


@dataclass(frozen=True)
class ForceTable:
    file: str
    sheet: str
    """In a CSV file, the table's title, or nothing."""
    columns: tuple[ForceColumn, ...]
    """Six, in the order of NEUTRAL, which is also the programs' own."""


@dataclass(frozen=True)
class Station:
    """One exported row."""

    distance: float
    """From joint I, whatever the end offsets."""
    written: str
    """The station as exported: `0.1635 m`, `I[781]`, `2/4`."""
    exported: tuple[float, ...]
    """The six forces, in the program's units and signs."""
    table: ForceTable
    row: int
    """As a spreadsheet numbers it; the line of a CSV file."""

    @property
    def forces(self) -> tuple[float, ...]:
        """The six forces in the neutral convention."""
        pairs = zip(self.table.columns, self.exported, strict=True)
        return tuple(column.sign * column.scale * value + 0.0 for column, value in pairs)


class Results(Mapping[str, Sequence[Station]]):
    """One member's stations from I to J, by case."""

    @abstractmethod
    def diagrams(self, cases: Sequence[str]) -> "Diagrams":
        """Return these cases, in this order."""


@dataclass(frozen=True, eq=False)
class Diagrams(Results):
    """The stations of one case after another."""

    cases: tuple[str, ...]
    counts: Indices
    """How many of the rows each case has."""
    rows: NDArray[np.void]
    written: tuple[str, ...]
    tables: tuple[ForceTable, ...]

    @cached_property
    def places(self) -> dict[str, int]:
        return {case: place for place, case in enumerate(self.cases)}

    @cached_property
    def first(self) -> Indices:
        """Of each case, the index of its first row."""
        return np.cumsum(self.counts) - self.counts

    @property
    def last(self) -> Indices:
        return self.first + self.counts - 1

    def spread(self, by_case: NDArray[Any]) -> NDArray[Any]:
        """Return, for each row, the value of its case."""
        return np.repeat(by_case, self.counts)

    def first_where(self, holds: Mask) -> Indices:
        """Return each case's first row for which it holds, or else an index past its last."""
        return np.minimum.reduceat(np.where(holds, np.arange(len(holds)), len(holds)), self.first)

    def force(self, component: int) -> Floats:
        """Return one force of each row, in the neutral convention."""
        columns = (table.columns[component] for table in self.tables)
        factors: Floats = np.array([column.sign * column.scale for column in columns])
        exported: Floats = self.rows["exported"][:, component]
        return factors.take(self.rows["table"]) * exported + 0.0

    def station(self, index: int) -> Station:
        distance, written, exported, table, row = self.rows[index].item()
        six = tuple(exported.tolist())
        return Station(distance, self.written[written], six, self.tables[table], row)

    def diagrams(self, cases: Sequence[str]) -> "Diagrams":
        """Return these cases, in this order. One that is not here has no rows."""
        if tuple(cases) == self.cases:
            return self
        places = [self.places.get(case, -1) for case in cases]
        first, counts = np.append(self.first, 0)[places], np.append(self.counts, 0)[places]
        shifts = np.repeat(first - (np.cumsum(counts) - counts), counts)
        rows = self.rows.take(np.arange(len(shifts)) + shifts)
        return Diagrams(tuple(cases), counts, rows, self.written, self.tables)

    def from_j(self) -> "Diagrams":
        """Return the diagrams with the rows of each case in the other order."""
        rows = self.rows.take(self.spread(self.first + self.last) - np.arange(len(self.rows)))
        return Diagrams(self.cases, self.counts, rows, self.written, self.tables)

    def __getitem__(self, case: str) -> Sequence[Station]:
        place = self.places[case]
        first = self.first[place]
        return [self.station(index) for index in range(first, first + self.counts[place])]

    def __contains__(self, case: object) -> bool:
        return case in self.places

    def __iter__(self) -> Iterator[str]:
        return iter(self.cases)

    def __len__(self) -> int:
        return len(self.cases)

    def to_data(self) -> dict[str, Any]:
        """The rows go as bytes, which are exact, and far quicker to write than decimals."""
        return {
            "cases": self.cases,
            "counts": self.counts.tolist(),
            "rows": b64encode(self.rows.tobytes()).decode(),
            "written": self.written,
            "tables": [asdict(table) for table in self.tables],
        }

    @staticmethod
    def from_data(data: Mapping[str, Any]) -> "Diagrams":
        return Diagrams(
            tuple(data["cases"]),
            np.array(data["counts"], dtype=np.intp),
            np.frombuffer(b64decode(data["rows"]), ROW),
            tuple(data["written"]),
            tuple(
                ForceTable(t["file"], t["sheet"], tuple(ForceColumn(**c) for c in t["columns"]))
                for t in data["tables"]
            ),
        )
