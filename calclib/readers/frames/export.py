"""A frame program's export, from its files to a Frame."""

import csv
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path

from calclib.core.errors import InputError, quoted, refuse, suggestion
from calclib.readers.frames.blocks import TEXT_FILES, WORKBOOKS, sheets_in, tables_in
from calclib.readers.frames.export_table import ExportTable, recognise
from calclib.readers.frames.export_units import StatedUnits
from calclib.readers.frames.forces import CSI_SIGNS, IndexedForces
from calclib.readers.frames.geometry import MemberReader, read_joints
from calclib.readers.frames.layouts import is_wanted, name_of_table
from calclib.readers.frames.lost_rows import refuse_cut, refuse_full_sheets, refuse_headless
from calclib.readers.frames.member_results import AllResults
from calclib.readers.frames.midas_conventions import Conventions
from calclib.readers.frames.model import Case, Frame, SourceFile
from calclib.readers.frames.print_outs import filled_down
from calclib.readers.frames.sections import read_links, read_sections
from calclib.readers.frames.stations import Station
from calclib.readers.text_file import read_bytes

OPTIONS = ("units", "encoding", "decimal", "local_axes", "signs")
"""The keys beside `frame:` that belong to the reader."""
MAX_BYTES = 400_000_000
MAX_ROWS = 2_000_000
MAX_FILES = 200
_DECIMALS = {"": "", "point": ".", "comma": ",", ".": ".", ",": ","}
_last: dict[object, Frame] = {}


def files_of(path: Path | Sequence[Path]) -> list[Path]:
    """Return the files to read. A folder stands for the workbooks and CSV files in it."""
    files = []
    for given in [path] if isinstance(path, Path) else path:
        if not given.is_dir():
            files.append(given)
            continue
        inside = [
            file
            for file in sorted(given.iterdir())
            if file.suffix.lower() in WORKBOOKS + TEXT_FILES
            and not file.name.startswith(("~$", "."))
        ]
        if not inside:
            raise refuse(given, "this folder holds no xlsx or CSV file")
        files += inside
    if not 0 < len(files) <= MAX_FILES:
        raise refuse("frame", f"give between 1 and {MAX_FILES} files")
    files = list(dict.fromkeys(files))
    for first, second in pairwise(sorted(files, key=lambda file: file.name)):
        if first.name == second.name:  # a report knows a file by its name alone
            raise refuse(second, f"it has the same name as {first}; rename one")
    return files


def read_frame(path: Path | Sequence[Path], options: Mapping[str, object] | None = None) -> Frame:
    """Read a workbook, a CSV file, a folder of them or a list of them.

    Other keys than OPTIONS are refused. The last result is kept while the files' content and the
    options stay the same. A member's numbers are read, and may be refused, when they are asked for.
    """
    files = files_of(path)
    options = {key: value for key, value in (options or {}).items() if value not in (None, "")}
    place = ", ".join(map(str, [path] if isinstance(path, Path) else path))
    for key in options.keys() - set(OPTIONS):
        raise refuse(place, f"there is no option {quoted(key)}.{suggestion(key, OPTIONS)}")
    contents, room = {}, MAX_BYTES
    for file in files:
        contents[file] = read_bytes(file, MAX_BYTES)
        room -= len(contents[file])
        if room < 0:
            raise refuse(place, f"together, they are over the limit of {MAX_BYTES / 1e6:g} MB")
    sources = tuple(SourceFile(f.name, hashlib.sha256(d).hexdigest()) for f, d in contents.items())
    key_of_frame = (tuple(files), sources, repr(sorted(options.items())))
    if key_of_frame not in _last:
        _last.clear()
        try:
            frame = _frame(list(_tables(contents, options, place)), sources, options, place)
        except csv.Error as error:
            raise refuse(place, f"{error}; look for an unclosed quote") from None
        _last[key_of_frame] = frame
    return _last[key_of_frame]


def _tables(
    contents: dict[Path, bytes], options: Mapping[str, object], place: str
) -> Iterator[ExportTable]:
    units = StatedUnits.of(options.get("units"), place)
    decimal = _DECIMALS.get(str(options.get("decimal", "")))
    if decimal is None:
        raise refuse(place, f"decimal: {quoted(options['decimal'])}: choose point or comma")
    for file in list(contents):
        if file.suffix.lower() in WORKBOOKS:
            blocks = sheets_in(file, contents.pop(file), is_wanted)
        elif file.suffix.lower() in TEXT_FILES:
            blocks = tables_in(file, contents.pop(file), str(options.get("encoding", "")))
        else:
            raise refuse(file, "export the model's tables as xlsx or CSV")
        for block in blocks:
            table = recognise(block, units, decimal)
            if table is None:
                refuse_headless(block)
            elif (table.layout.program, table.layout.kind) == ("midas", "forces"):
                yield filled_down(table)
            else:
                yield table


def _program(tables: Sequence[ExportTable], place: str) -> str:
    programs = sorted({table.layout.program for table in tables})
    if not programs:
        raise refuse(
            place,
            "no table of SAP2000, CSiBridge, ETABS or midas was found; export the joints, the "
            "members and their forces. Another program's table is read with `file:`, `columns:` "
            "and `where:`",
        )
    if len(programs) > 1:
        raise refuse(place, f"it has tables of {' and '.join(programs)}; give one model's only")
    missing = [
        f'"{name_of_table(programs[0], kind)}"'
        for kind in ("joints", "members", "forces")
        if not any(table.layout.kind == kind for table in tables)
    ]
    if missing:
        raise refuse(
            place,
            f"this {programs[0]} export lacks {' and '.join(missing)}; export that too. Tables in "
            "several files are given as their folder, or as a list",
        )
    if sum(len(table.block.rows) - table.start for table in tables) > MAX_ROWS:
        raise refuse(place, f"it has more than the limit of {MAX_ROWS:,} rows; export fewer cases")
    return programs[0]


def _frame(
    tables: Sequence[ExportTable],
    sources: tuple[SourceFile, ...],
    options: Mapping[str, object],
    place: str,
) -> Frame:
    program = _program(tables, place)
    refuse_full_sheets(tables)
    midas = Conventions.of(options.get("signs"), place) if program == "midas" else None
    if "signs" in options and not midas:
        raise refuse(place, f"the signs of {program} are known; remove `signs:`")
    if options.get("local_axes", "default") != "default":
        raise refuse(place, "local_axes: write `default`, or export the table of local axes")
    joints = read_joints(tables)
    z_if_vertical = midas.z_if_vertical if midas else None
    reader = MemberReader(tables, joints, "local_axes" in options, z_if_vertical)
    members = {member.name: member for member in reader.members()}
    signs = midas.signs if midas else CSI_SIGNS
    forces = [IndexedForces(table, signs) for table in tables if table.layout.kind == "forces"]
    cases: dict[str, Case] = {}
    for case in (case for table in forces for case in table.cases.values()):
        if cases.setdefault(case.name, case) != case:
            raise refuse(place, f"two kinds of result are named {quoted(case.name)}; rename one")
    results = AllResults(members, forces)
    if not results:
        raise refuse(place, "no member in it has forces; run the analysis, and export again")
    names = [r.text("name") for t in tables if t.layout.kind == "program" for r in t.records()]
    if any("bridge" in name.lower() for name in names):
        program = "CSiBridge"
    units, stated = tables[0].stated, []
    if units.force:
        stated.append(f"units: {units.force}, {units.length}")
    if "local_axes" in options:
        stated.append("local_axes: default")
    if midas:
        stated.append(midas.stated)
    sections, links = read_sections(tables), read_links(tables)
    frame = Frame(program, sources, joints, members, cases, results, tuple(stated), sections, links)
    frame = replace(frame, unended=tuple(t.block.path.name for t in tables if t.block.is_unended))
    for table in forces:
        refuse_cut(frame, table)
    if midas:
        _refuse_disproved_signs(frame, place)
    return frame


def _sample(frame: Frame) -> Iterator[tuple[Station, Station]]:
    names = list(frame.results)
    for name in names[:: len(names) // 40 + 1]:
        try:
            signed = (case for case in frame.cases_of(name) if case.nature in ("static", "step"))
            for case in islice(signed, 10):
                yield from pairwise(frame.stations(name, case.name))
        except InputError:
            continue  # refused when that member is used


def _refuse_disproved_signs(frame: Frame, place: str) -> None:
    """A moment's slope is the shear, which ties their signs together."""
    pairs = list(_sample(frame))
    for shear, moment, slope in ((1, 5, -1), (2, 4, 1)):
        agreement = size = 0.0
        for a, b in pairs:
            change = b.forces[moment] - a.forces[moment]
            expected = slope * (a.forces[shear] + b.forces[shear]) / 2 * (b.distance - a.distance)
            if abs(change) > 1e-6 * max(map(abs, a.forces[3:])):
                agreement, size = agreement + change * expected, size + change**2 + expected**2
        if agreement < -0.25 * size:
            titles = [pairs[0][0].table.columns[index].title for index in (shear, moment)]
            raise refuse(
                place,
                f"signs: as stated, {titles[0]} is against the slope of {titles[1]} along the "
                "members; one of the two is the other way round",
            )
