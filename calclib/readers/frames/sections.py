"""The members' sections, and the links between joints, where an export has them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from calclib.core.errors import InputError
from calclib.readers.frames.export_table import ExportTable, Record
from calclib.readers.frames.layouts import key_of
from calclib.readers.frames.model import Link, Section

_BOX = re.compile(r"box/tube|box|tube|steeltube")
# A solid or a general section may stand for a rigid zone, or for a stiffened box.
_NO_BOX = re.compile(r".*(pipe|wideflange|channel|angle|tee)")
_SIZES = ("depth", "width", "flange", "web")


def _records(tables: Sequence[ExportTable], *kinds: str) -> Iterator[Record]:
    for table in tables:
        if table.layout.kind in kinds:
            yield from table.records()


def _section(name: str, shape: str, record: Record) -> Section | None:
    if _NO_BOX.fullmatch(key_of(shape)):
        return Section(name, shape)
    if _BOX.fullmatch(key_of(shape)) and record.table.columns.keys() >= set(_SIZES):
        with suppress(InputError):  # no force rests on a section, so it refuses no export
            depth, width, flange, web = (record.number(f) * record.table.scale(f) for f in _SIZES)
            if 0 < 2 * flange < depth and 0 < 2 * web < width:
                return Section(name, shape, (depth, width, flange, web))
    return None


def read_sections(tables: Sequence[ExportTable]) -> dict[str, Section]:
    """Return, by member, each section that is known to be a box, or known not to be one."""
    defined: dict[str, Section | None] = {}
    for record in _records(tables, "sections", "tubes"):
        name = record.text("section")
        shape = "Steel Tube" if record.table.layout.kind == "tubes" else record.text("shape")
        defined[name] = defined.get(name) or _section(name, shape, record)
    found = {}
    for record in _records(tables, "assigned", "summary"):
        name = record.text("section")
        if section := defined.get(name) or _section(name, record.text("shape"), record):
            found[record.text("member")] = section
    return found


def read_links(tables: Sequence[ExportTable]) -> tuple[Link, ...]:
    return tuple(Link(r.text("link"), r.text("I"), r.text("J")) for r in _records(tables, "links"))
