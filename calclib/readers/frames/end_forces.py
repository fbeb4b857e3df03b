"""A member's end forces, for Python code."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from calclib.core.errors import quoted, refuse, suggestion
from calclib.readers.frames.export import read_frame
from calclib.readers.frames.model import NEUTRAL, Case, Frame, name_of

FileName = str | os.PathLike[str]


@dataclass(frozen=True)
class EndForces:
    """The row of an export that is nearest to one end of a member, under one case."""

    case: str
    nature: str
    """`static` or `step`: the forces act together. `concurrent`: they do within this row.
    `envelope`: each is an extreme by itself. `unsigned`: each may have either sign."""
    offset: float
    """From the joint to the row's station, in mm. It is not 0 under an end offset."""
    exported: dict[str, str]
    """By the program's titles, with its signs and units: `{"M3": "-12.96 kN·m", ...}`."""
    forces: dict[str, float]
    """F1, F2, F3 in N and M1, M2, M3 in N·mm, alike for all programs: along the member's axes and
    by the right-hand rule, on the face that looks towards end J. F1 is tension."""
    source: str
    """The file, sheet and row."""
    sha256: str


def end_forces(
    export: FileName | Sequence[FileName],
    member: str | int,
    joint: str | int,
    cases: str | Iterable[str] | None = None,
    **options: object,
) -> dict[str, EndForces]:
    """Read a member's forces at one joint, by case, from SAP2000, CSiBridge, ETABS or midas.

        dead = end_forces("model.xlsx", member=13, joint=2)["Dead"]
        dead.exported["M3"]    # "-12.96 kN·m"

    `export` is a workbook, a CSV file, a folder of them or a list. `member` and `joint` are names
    or labels in it. `cases` has names or patterns, such as "ULS*". Modal and buckling shapes are
    left out. The `options` are `units`, `signs`, `local_axes`, `encoding` and `decimal`. Bad input
    raises InputError.
    """
    paths = [export] if isinstance(export, str | os.PathLike) else export
    frame = read_frame([Path(path) for path in paths], options)
    bar, at = frame.member(member), frame.joint(joint).name
    if at not in (bar.joint_i, bar.joint_j):
        raise refuse(
            frame.place,
            f"member {bar.name} runs from joint {bar.joint_i} to {bar.joint_j}, not to {at}",
        )
    if not bar.length:
        raise refuse(f"member {bar.name}", bar.unresolved)
    found, chosen = {}, _chosen(frame, bar.name, cases)
    diagrams = frame.diagrams(bar.name, [case.name for case in chosen])
    rows = diagrams.first if at == bar.joint_i else diagrams.last
    for case, station in zip(chosen, map(diagrams.station, rows), strict=True):
        offset = station.distance if at == bar.joint_i else bar.length - station.distance
        if offset >= bar.length / 2:
            raise refuse(
                frame.place,
                f"member {bar.name} has no row of {case.name} near joint {at}; export both ends",
            )
        table = station.table
        pairs = zip(table.columns, station.exported, strict=True)
        found[case.name] = EndForces(
            case.name,
            case.nature,
            max(round(offset, 6), 0.0),
            {column.title: f"{value!r} {column.unit}" for column, value in pairs},
            dict(zip(NEUTRAL, station.forces, strict=True)),
            ", ".join(filter(None, (table.file, table.sheet, f"row {station.row}"))),
            next(file.sha256 for file in frame.files if file.name == table.file),
        )
    return found


def _chosen(frame: Frame, member: str, wanted: str | Iterable[str] | None) -> list[Case]:
    frame.cases_of(member)  # refuses a member without forces
    # All the export's cases, so that one which this member lacks is refused and not overlooked.
    loads = [case for case in frame.cases.values() if case.nature != "mode"]
    chosen: set[Case] = set()
    if wanted is None:
        wanted = "*"
    for name in map(name_of, [wanted] if isinstance(wanted, str) else wanted):
        folded = name.casefold()
        pattern = folded.replace("[", "[[]")
        found = [c for c in loads if folded in (c.name.casefold(), c.load.casefold())]
        found = found or [c for c in loads if fnmatchcase(c.load.casefold(), pattern)]
        if not found:
            mend = suggestion(name, (case.load for case in loads))
            raise refuse(frame.place, f"no load case is named {quoted(name)}.{mend}")
        chosen.update(found)
    return [case for case in loads if case in chosen]
