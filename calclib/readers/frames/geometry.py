"""Joints and members, from the tables of coordinates, connectivity and local axes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calclib.core.errors import InputError, quoted
from calclib.readers.frames import local_axes
from calclib.readers.frames.export_table import ExportTable, Record
from calclib.readers.frames.layouts import key_of, name_of_table
from calclib.readers.frames.local_axes import DIRECTIONS, PARALLEL, combined, sine
from calclib.readers.frames.model import Axes, Joint, Member, Vector, name_of

_OFFSET = re.compile(
    r"(jt|joint|end|offset)*([xyz123](offset)?[ij]|[ij](end|offset)*[xyz123])(offset)?"
)
# The centroid, and the middle and the shear centre, which in a box are the same point.
_CENTRAL = re.compile(r"(5|10|11)(?!\d)|centroid|middlecent|shearcent|$")
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}


def slack(length: float) -> float:
    """Return what the rounding of exported lengths can explain, in mm."""
    return 2 + 1e-3 * length


def _named(tables: Sequence[ExportTable], kind: str, field: str) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for table in (table for table in tables if table.layout.kind == kind):
        for record in table.records():
            name = record.name(field)
            first = found.setdefault(name, record)
            if any(first.text(f) != record.text(f) for f in table.columns):
                raise table.fault(
                    record.index,
                    f"{field} {quoted(name)} differs from that in {first.table.block.place}, row "
                    f"{first.table.block.first_line + first.index}; give one model's tables only",
                )
    return found


def _label(record: Record) -> str:
    label, story = record.text("label"), record.text("story")
    return f"{label}@{story}" if label and story else label


def read_joints(tables: Sequence[ExportTable]) -> dict[str, Joint]:
    joints, scales = {}, dict[int, list[float]]()
    for name, record in _named(tables, "joints", "joint").items():
        table = record.table
        system, kind = key_of(record.text("system")), key_of(record.text("system type"))
        if system not in ("", "global") or kind not in ("", "cartesian"):
            raise table.fault(
                record.index,
                "these coordinates are not global; export GlobalX, GlobalY and GlobalZ",
            )
        if id(table) not in scales:
            scales[id(table)] = [table.scale(axis) for axis in "XYZ"]
        x, y, z = (record.number(a) * s for a, s in zip("XYZ", scales[id(table)], strict=True))
        joints[name] = Joint(name, (x, y, z), _label(record))
    return joints


@dataclass
class MemberReader:
    tables: Sequence[ExportTable]
    joints: Mapping[str, Joint]
    default_is_stated: bool
    z_if_vertical: Vector | None
    """Given for midas only."""

    def __post_init__(self) -> None:
        self._angles, self._advanced, self._insertion = (
            _named(self.tables, kind, "member") for kind in ("angles", "advanced", "insertion")
        )
        has_table = any(table.layout.kind == "angles" for table in self.tables)
        summary = [t for t in self.tables if t.layout.kind == "summary" and "angle" in t.columns]
        if summary and not has_table:
            rows = _named(summary, "summary", "member").items()
            self._angles, has_table = {name: row for name, row in rows if row.text("angle")}, True
        without_table = "stated" if self.default_is_stated else "no table"
        self._basis = "default" if has_table else without_table

    def members(self) -> Iterator[Member]:
        for name, record in _named(self.tables, "members", "member").items():
            if record.text("third") not in ("", "0"):  # a plate or a solid
                continue
            member = Member(name, record.name("I"), record.name("J"), 0, None, label=_label(record))
            try:
                span = self._between(member.joint_i, member.joint_j)
                member = replace(member, length=math.hypot(*span))
                self._refuse_off_line(member, record)
                member = replace(member, cardinal_point=self._cardinal_point(name))
                yield self._with_axes(member, record, local_axes.unit(span))
            except (ValueError, InputError) as error:
                yield replace(member, unresolved=f"its local axes cannot be resolved: {error}")

    def _between(self, first: str, second: str) -> Vector:
        for name in (first, second):
            if name not in self.joints:
                raise ValueError(f"joint {name} has no coordinates; export all the joints")
        return combined(1, self.joints[second].position, -1, self.joints[first].position)

    def _refuse_off_line(self, member: Member, record: Record) -> None:
        if key_of(record.text("curved")) not in ("", "no", "none", "straight"):
            raise ValueError("it is curved; divide it into straight members")
        if record.text("length"):
            length = record.number("length") * record.table.scale("length")
            if abs(length - member.length) > slack(length):
                raise ValueError(
                    f"it is {length:g} mm long, but its joints are {member.length:g} mm apart; "
                    "export all tables from one model, with enough decimals"
                )
        if row := self._insertion.get(member.name):
            for column, heading in enumerate(row.table.headings[: len(row.cells)]):
                is_offset = _OFFSET.fullmatch(key_of(heading.title)) and row.cells[column] != ""
                if is_offset and row.number_in(column):
                    raise ValueError(
                        f"its insertion point has a joint offset ({heading.title}), so it does not "
                        "run between its joints; model the offset as a member"
                    )

    def _cardinal_point(self, name: str) -> str:
        """Refuse one that moved the member off its joints, and return one that may have."""
        row = self._insertion.get(name)
        if row is None or _CENTRAL.match(key_of(row.text("point"))):
            return ""
        for heading, cell in zip(row.table.headings, row.cells, strict=False):
            title, answer = key_of(heading.title), _ANSWERS.get(key_of(name_of(cell)))
            if "transform" in title and answer is not None:
                if answer == title.startswith(("no", "donot")):
                    return ""
                raise ValueError(
                    f"its cardinal point is {row.text('point')}, with its stiffness transformed, "
                    "so it does not run between its joints; model it on its centroid"
                )
        return row.text("point")

    def _with_axes(self, member: Member, record: Record, along: Vector) -> Member:
        basis, row = self._basis, self._angles.get(member.name)
        if self.z_if_vertical:
            axes = local_axes.midas_axes(along, self.z_if_vertical)
            row = record if "angle" in record.table.columns else None
            if not row and not self.default_is_stated:
                raise ValueError(
                    "the table of elements has no beta angle; export that column, or state "
                    "`local_axes: default` if every angle is 0"
                )
        elif member.name in self._advanced:
            if basis != "default":
                raise ValueError(f"export {name_of_table('SAP2000', 'angles')} too")
            axes, basis = self._advanced_axes(member, along), "advanced"
        elif row and key_of(row.text("advanced")) not in ("", "no", "false"):
            raise ValueError(f"they are advanced; export {name_of_table('SAP2000', 'advanced')}")
        else:
            axes = local_axes.csi_axes(along)
        angle = _degrees(row) if row else 0.0
        if self.default_is_stated and (angle or basis == "advanced"):
            raise ValueError("the export turns them, against `local_axes: default`; remove that")
        basis = "angle" if row and basis != "advanced" else basis
        axes = local_axes.turned(axes, angle)
        return replace(member, resolved_axes=axes, axes_basis=basis, angle=angle)

    def _along_joints(self, row: Record, member: Member) -> Vector:
        """Return the vector between two joints, of which `None` is the member's middle."""
        points = []
        for name in (row.name("PlVecJt1"), row.name("PlVecJt2")):
            if name == "None" and name not in self.joints:
                span = self._between(member.joint_i, member.joint_j)
                points.append((span[0] / 2, span[1] / 2, span[2] / 2))
            else:
                points.append(self._between(member.joint_i, name))
        return combined(1, points[1], -1, points[0])

    def _advanced_axes(self, member: Member, along: Vector) -> Axes:
        row = self._advanced[member.name]
        plane, option = re.sub(r"\D", "", row.text("plane")), key_of(row.text("option"))
        is_global = key_of(row.text("PlCoordSys")) == "global"
        references: list[Vector | None] = []
        if option == "twojoints" and row.text("PlVecJt1") == row.text("PlVecJt2") == "None":
            option = "coorddir"  # without joints, SAP2000 goes by the directions
        if option == "twojoints":
            references = [self._along_joints(row, member)]
        elif option == "uservector" and is_global:
            references = [(row.number("PlVecX"), row.number("PlVecY"), row.number("PlVecZ"))]
        elif option == "coorddir" and is_global:
            names = (row.text(field).upper() for field in ("CoordDir1", "CoordDir2"))
            references = [DIRECTIONS.get(name) or DIRECTIONS.get(f"+{name}") for name in names]
        for reference in references:
            if reference is None or plane not in ("12", "13"):
                break
            if sine(along, reference) >= PARALLEL:
                return local_axes.towards(along, reference, int(plane[1]))
        raise ValueError(
            f"its advanced axes ({row.text('option')}, {row.text('PlCoordSys')}) give no direction "
            "across it; define them by two joints, or by a global direction or vector"
        )


def _degrees(row: Record) -> float:
    unit = key_of(row.table.units[row.table.columns["angle"]])
    if unit not in ("", "deg", "degree", "degrees", "°", "度", "rad", "radians"):
        raise ValueError(f"the angle's unit {quoted(unit)} is unknown; export it in degrees")
    return math.degrees(row.number("angle")) if unit.startswith("rad") else row.number("angle")
