"""A frame analysis, whichever program made it.

The neutral convention: a member has right-handed axes 1, 2, 3, with 1 from end I to end J. The six
forces at a station are the components, along those axes and by the right-hand rule, of the force
and the moment that the part towards J exerts on the part towards I. So F1 is tension,
dM3/dx = -F2 and dM2/dx = F3; a member exerts these on the joint at end I, and their opposites on
the joint at end J. Lengths are in mm, forces in N and moments in N·mm.
"""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from calclib.core.errors import InputError, quoted, refuse, suggestion
from calclib.readers.frames.stations import Diagrams, Results, Station

Vector = tuple[float, float, float]
Axes = tuple[Vector, Vector, Vector]
NEUTRAL = ("F1", "F2", "F3", "M1", "M2", "M3")
Nature = Literal["static", "step", "concurrent", "envelope", "unsigned", "mode"]
"""How a case's forces may be used.

static: signed, and they act together. step: so too, as one step of a history or of a staged case.
concurrent: they act together within one station of one member, when `component` is at its extreme
there; two members' rows do not. envelope: each is an extreme by itself. unsigned: magnitudes, as
of a response spectrum, that take either sign. mode: a modal or buckling shape, and no load.
"""


@dataclass(frozen=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True)
class Joint:
    name: str
    position: Vector
    label: str = ""
    """Another name for it, such as ETABS's `1@Story3`."""


@dataclass(frozen=True)
class Member:
    name: str
    joint_i: str
    joint_j: str
    length: float
    resolved_axes: Axes | None
    unresolved: str = ""
    """Why there are no axes, and what to export."""
    label: str = ""
    """Another name for it, such as ETABS's `B1@Story3`."""
    axes_basis: str = ""
    """What the axes rest on: "angle" or "advanced" from a table, "default" if a table leaves the
    member out, "stated" by an option, or "no table" if the export has no table of local axes."""
    angle: float = 0.0
    """The local-axis or beta angle, in degrees."""
    cardinal_point: str = ""
    """One off the centre, where the export does not say whether the analysis used it."""

    @property
    def axes(self) -> Axes:
        """Unit vectors 1, 2 and 3 in global coordinates, or an InputError."""
        if self.resolved_axes is None:
            raise refuse(f"member {self.name}", self.unresolved)
        return self.resolved_axes


class Section(NamedTuple):
    name: str
    shape: str
    box: tuple[float, float, float, float] | None = None
    """A box's outer sizes along axes 2 and 3, and the thicknesses of its walls across each."""


class Link(NamedTuple):
    """A spring or a rigid bar between two joints. Its forces are not read."""

    name: str
    joint_i: str
    joint_j: str


@dataclass(frozen=True)
class Case:
    """One set of results. A load case with maxima and minima, or with steps, gives several."""

    name: str
    """Unique in the frame: `Dead`, `ENV (Max)`, `TH (Time 0.5)`, `MV (max, Moment-y)`."""
    load: str
    """The load case or combination that it belongs to: `Dead`, `ENV`, `TH`, `MV`."""
    nature: Nature
    extreme: Literal["", "max", "min"] = ""
    component: int | None = None
    """Of a concurrent set: which of the six forces is at its extreme."""
    unusable: str = ""
    """Why its rows are refused when they are asked for: its kind is not understood."""
    is_combination: bool = False

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Frame:
    program: str
    """SAP2000, CSiBridge, ETABS or midas."""
    files: tuple[SourceFile, ...]
    joints: Mapping[str, Joint]
    members: Mapping[str, Member]
    cases: Mapping[str, Case]
    """In the export's order."""
    results: Mapping[str, Results]
    """By member, then by case. A member whose forces were not exported is absent."""
    stated: tuple[str, ...] = ()
    """Options that stand in for what the export does not say, as `units: kN, m`, to be printed."""
    sections: Mapping[str, Section] = field(default_factory=dict)
    """By member, where the export says whether it is a box."""
    links: tuple[Link, ...] = ()
    unended: tuple[str, ...] = ()
    """Text files whose last row has no line break, and so may be cut short."""

    @property
    def place(self) -> str:
        return ", ".join(file.name for file in self.files)

    @property
    def has_stated_signs(self) -> bool:
        """The signs are the user's word, and not the maker's."""
        return self.program == "midas"

    def joint(self, name: object) -> Joint:
        """Return the joint with this name or label, or refuse."""
        return self.joints[self._known("joint", name, self.joints)]

    def member(self, name: object) -> Member:
        """Return the member with this name or label, or refuse."""
        return self.members[self._known("member", name, self.members)]

    def _known(self, kind: str, name: object, among: Mapping[str, Joint | Member]) -> str:
        text = name_of(name)
        if text in among:
            return text
        found = [i for i in among.values() if i.label and text in (i.label, i.label.split("@")[0])]
        if len(found) == 1:
            return found[0].name
        if found:
            choices = ", ".join(f"{item.name} ({item.label})" for item in found[:8])
            raise refuse(self.place, f"the {kind} {quoted(text)} could be {choices}; write one")
        raise refuse(self.place, f"there is no {kind} {quoted(text)}.{suggestion(text, among)}")

    def members_at(self, joint: str) -> list[Member]:
        return [m for m in self.members.values() if joint in (m.joint_i, m.joint_j)]

    def links_at(self, joint: str) -> list[Link]:
        return [link for link in self.links if joint in (link.joint_i, link.joint_j)]

    def cases_of(self, member: str) -> list[Case]:
        """Return the cases that have rows for this member, or refuse if there are none."""
        if member not in self.results:
            raise refuse(self.place, f"member {member} has no forces here; export them too")
        found = self.results[member]
        return [case for name, case in self.cases.items() if name in found]

    def stations(self, member: str, case: str) -> Sequence[Station]:
        """Return a member's stations from I to J, or refuse.

        At a point load, or where two elements of a meshed member meet, two stations share a
        distance: the first is on the side of I, the second on the side of J.
        """
        self._expect(member, [case])
        return self.results[member][case]

    def diagrams(self, member: str, cases: Sequence[str]) -> Diagrams:
        """Return the stations of all these cases as arrays, or refuse."""
        self._expect(member, cases)
        found = self.results[member].diagrams(cases)
        if not found.counts.all():  # an excerpt has only the names of the cases that it did not use
            raise self._no_forces(member, cases[int(found.counts.argmin())])
        return found

    def _expect(self, member: str, cases: Iterable[str]) -> None:
        exported = self.results.get(member, ())
        for case in cases:
            if case not in exported:
                raise self._no_forces(member, case)
            if problem := self.cases[case].unusable:
                raise refuse(f"{self.place}, case {case}", problem)

    def _no_forces(self, member: str, case: str) -> InputError:
        return refuse(self.place, f"member {member} has no forces for {case}; export them too")

    def cut(self, members: Iterable[str]) -> "Frame":
        """Return a frame with only these members' forces, and the members that meet them."""
        names = list(members)
        ends = {j for n in names for j in (self.members[n].joint_i, self.members[n].joint_j)}
        kept = {n: m for n, m in self.members.items() if m.joint_i in ends or m.joint_j in ends}
        joints = [j for m in kept.values() for j in (m.joint_i, m.joint_j) if j in self.joints]
        return replace(
            self,
            joints={name: self.joints[name] for name in joints},
            members=kept,
            results={name: self.results[name] for name in names if name in self.results},
            sections={name: self.sections[name] for name in kept if name in self.sections},
            links=tuple(link for link in self.links if not ends.isdisjoint(link[1:])),
        )

    def to_data(self) -> dict[str, Any]:
        """Return plain data for JSON, which `from_data` reads back. Cut a large frame first."""
        return {
            "program": self.program,
            "files": [vars(file).copy() for file in self.files],
            "joints": [vars(joint).copy() for joint in self.joints.values()],
            "members": [vars(member).copy() for member in self.members.values()],
            "cases": [vars(case).copy() for case in self.cases.values()],
            "results": {
                member: results.diagrams(list(results)).to_data()
                for member, results in self.results.items()
            },
            "stated": self.stated,
            "sections": dict(self.sections),
            "links": self.links,
            "unended": self.unended,
        }

    @staticmethod
    def from_data(data: Mapping[str, Any]) -> "Frame":
        return Frame(
            data["program"],
            tuple(SourceFile(**file) for file in data["files"]),
            {j["name"]: Joint(**_with_tuples(j)) for j in data["joints"]},
            {m["name"]: Member(**_with_tuples(m)) for m in data["members"]},
            {case["name"]: Case(**case) for case in data["cases"]},
            {member: Diagrams.from_data(rows) for member, rows in data["results"].items()},
            tuple(data["stated"]),
            {member: Section(*_with_tuples(s)) for member, s in data["sections"].items()},
            tuple(Link(*link) for link in data["links"]),
            tuple(data["unended"]),
        )


def name_of(cell: object) -> str:
    """Return a joint's or a member's name. A workbook holds 13 as 13.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return unicodedata.normalize("NFC", str(cell).strip())


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list | tuple) else value
