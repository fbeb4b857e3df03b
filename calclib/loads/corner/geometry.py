"""The corners of a frame, from its geometry alone."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from calclib.core.errors import refuse
from calclib.readers.frames.model import Frame, Member

Direction = NDArray[np.float64]
SQUARE = 1.5
"""Degrees by which a corner may miss a right angle, with its forces taken as they stand."""
SLOPE = 5.72
"""Likewise with its beam's forces resolved: a slope of 10%."""
ALIGNED = 0.5
"""Degrees by which two directions may differ and count as one."""
_KINK = 20
"""Legs that are this near to one line are a member that runs through, and never two corners."""
_CLOSE = 100
"""Joints within this many mm may be meant as one."""
_SHAPES = {(1, 1): "L", (2, 1): "T", (1, 2): "T-column", (2, 2): "X"}


def degrees_between(a: Direction, b: Direction) -> float:
    return math.degrees(math.atan2(math.hypot(*cross(a, b)), float(a @ b)))


def cross(a: Direction, b: Direction) -> Direction:
    return np.array([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])


def unit(vector: Direction) -> Direction:
    return vector / math.hypot(*vector)


@dataclass(frozen=True, eq=False)
class Leg:
    """A member, as seen from one of its joints."""

    member: Member
    joint: str
    away: Direction

    @staticmethod
    def of(frame: Frame, member: Member, joint: str) -> "Leg":
        far = member.joint_j if member.joint_i == joint else member.joint_i
        span = np.subtract(frame.joint(far).position, frame.joint(joint).position)
        if not span.any():
            raise refuse(frame.place, f"member {member.name} has no length")
        return Leg(member, joint, unit(span))

    @property
    def end(self) -> str:
        return "I" if self.member.joint_i == self.joint else "J"

    @property
    def far_joint(self) -> str:
        return self.member.joint_j if self.end == "I" else self.member.joint_i

    @property
    def steepness(self) -> float:
        return round(abs(float(self.away[2])), 6)


@dataclass(frozen=True)
class Corner:
    joint: str
    beam: tuple[Leg, ...]
    column: tuple[Leg, ...]
    """Side a, then side b if the member runs through."""
    others: tuple[str, ...]
    """Members at the joint that are no part of the corner."""

    @property
    def shape(self) -> str:
        return _SHAPES[len(self.beam), len(self.column)]

    @property
    def legs(self) -> dict[str, Leg]:
        legs: dict[str, Leg] = {}
        for number, line in (("1", self.beam), ("2", self.column)):
            keys = [number] if len(line) == 1 else [f"{number}a", f"{number}b"]
            legs.update(zip(keys, line, strict=True))
        return legs

    @property
    def members(self) -> dict[str, Member]:
        return {key: leg.member for key, leg in self.legs.items()}

    @property
    def angles(self) -> list[float]:
        """Between each side of the beam and each of the column; the first is that of sides a."""
        return [degrees_between(b.away, c.away) for b, c in product(self.beam, self.column)]

    @property
    def skewest(self) -> float:
        """The angle that is furthest from a right angle."""
        return max(self.angles, key=lambda angle: abs(angle - 90))

    def is_within(self, degrees: float) -> bool:
        """Tell whether every angle is a right angle, to within so much."""
        return abs(self.skewest - 90) <= degrees

    @property
    def is_kinked(self) -> bool:
        """A member that runs through bends at the joint, other than by a beam's crossfall."""
        axis = self.column[0].away
        beam = [leg.away - (leg.away @ axis) * axis for leg in self.beam]
        through = (line for line in (beam, [leg.away for leg in self.column]) if len(line) > 1)
        return any(degrees_between(-a, b) > 2 * SQUARE for a, b in through)

    def without(self, keys: Collection[str]) -> "Corner":
        gone = [self.legs[key] for key in keys]
        return replace(
            self,
            beam=tuple(leg for leg in self.beam if leg not in gone),
            column=tuple(leg for leg in self.column if leg not in gone),
        )

    @property
    def plane(self) -> str:
        """XZ, YZ or XY; else a vertical plane's bearing from X, or `inclined`."""
        normal = unit(cross(self.beam[0].away, self.column[0].away))
        for name, part in zip(("YZ", "XZ", "XY"), normal, strict=True):
            if abs(part) > math.cos(math.radians(0.05)):
                return name
        if abs(normal[2]) > 1e-3:
            return "inclined"
        return f"vertical, {math.degrees(math.atan2(-normal[0], normal[1])) % 180:.1f}° from X"

    def inward(self, leg: Leg) -> Direction:
        """Return the direction square to a leg, towards its inner flange. Side b mirrors side a."""
        other = (self.column if leg in self.beam else self.beam)[0].away
        return unit(other - (other @ leg.away) * leg.away)

    def __str__(self) -> str:
        return f"beam: {self.beam[0].member.name}, column: {self.column[0].member.name}"


def onward(frame: Frame, leg: Leg, degrees: float) -> list[Leg]:
    """Return the members that carry a leg on from its far joint, to within an angle."""
    legs = (Leg.of(frame, member, leg.far_joint) for member in frame.members_at(leg.far_joint))
    return [other for other in legs if degrees_between(other.away, leg.away) <= degrees]


def elements_within(frame: Frame, leg: Leg, limit: float) -> dict[str, float]:
    """Return how far each element of a leg reaches, up to the first that passes `limit`."""
    length = leg.member.length
    found = {leg.member.name: length}
    for other in onward(frame, leg, _KINK) if length <= limit else ():
        found |= {n: length + x for n, x in elements_within(frame, other, limit - length).items()}
    return found


def _line(leg: Leg, across: Leg, legs: list[Leg]) -> tuple[Leg, ...]:
    """Return the leg, with any that carries it on beyond the joint, in or near the plane."""
    beyond = (o for o in legs if o is not across and degrees_between(-leg.away, o.away) < _KINK)
    return (leg, *sorted(beyond, key=lambda other: float(leg.away @ other.away))[:1])


def _corner(beam: Leg, column: Leg, legs: list[Leg]) -> Corner:
    lines = _line(beam, column, legs), _line(column, beam, legs)
    others = (leg.member.name for leg in legs if leg not in (*lines[0], *lines[1]))
    return Corner(beam.joint, *lines, tuple(others))


def _meet(beam: Leg, column: Leg) -> bool:
    return _KINK <= degrees_between(beam.away, column.away) <= 180 - _KINK


def _corners(beams: list[Leg], columns: list[Leg], legs: list[Leg]) -> list[Corner]:
    """Side a of a column is the lower, and of a beam that towards +X, or else +Y."""
    found: dict[frozenset[Leg], Corner] = {}
    beams = sorted(beams, key=lambda leg: tuple(-leg.away.round(3)))
    for beam, column in product(beams, sorted(columns, key=lambda leg: leg.away[2])):
        if _meet(beam, column):
            corner = _corner(beam, column, legs)
            found.setdefault(frozenset(corner.legs.values()), corner)
    return list(found.values())


def _by_slope(legs: list[Leg]) -> tuple[list[Leg], list[Leg]]:
    """Return the beams, and the columns: those that are steeper than 45°."""
    columns = [leg for leg in legs if leg.steepness > 0.7072]
    return [leg for leg in legs if leg not in columns], columns


def _legs_by_joint(frame: Frame) -> dict[str, list[Leg]]:
    at: dict[str, list[Leg]] = {name: [] for name in frame.joints}
    for member in frame.members.values():
        if member.length > 0 and member.joint_i in at and member.joint_j in at:
            for joint in (member.joint_i, member.joint_j):
                at[joint].append(Leg.of(frame, member, joint))
    return at


def all_corners(frame: Frame) -> list[Corner]:
    at = _legs_by_joint(frame)
    return [corner for legs in at.values() for corner in _corners(*_by_slope(legs), legs)]


def _pairs_of_joints(frame: Frame) -> Iterator[tuple[str, str, str]]:
    """Yield the joints that a link joins, and those so close that a constraint may."""
    from scipy.spatial import KDTree

    for link in frame.links:
        yield link.joint_i, link.joint_j, f"link {link.name}"
    names = list(frame.joints)
    tree = KDTree([joint.position for joint in frame.joints.values()])
    for first, second in sorted(tree.query_pairs(_CLOSE)):
        yield names[first], names[second], "a link or a constraint, if at all"


def split_corners(frame: Frame) -> list[str]:
    """Describe each place where a beam and a column end at two joints, and so make no `Corner`."""
    at, found = _legs_by_joint(frame), dict[frozenset[str], str]()
    for *pair, by in _pairs_of_joints(frame):
        if any(
            {m.joint_i, m.joint_j} == set(pair) for m in (o.member for o in at.get(pair[0], ()))
        ):
            continue
        for one, other in (pair, pair[::-1]):
            beams, columns = _by_slope(at.get(one, []))[0], _by_slope(at.get(other, []))[1]
            if beams and columns:
                found.setdefault(
                    frozenset(pair),
                    f"Beam {beams[0].member.name} at joint {one} and column "
                    f"{columns[0].member.name} at joint {other} are joined by {by}",
                )
    return list(found.values())


def find_corner(frame: Frame, joint: str, beam: str = "", column: str = "") -> Corner:
    """Return the one corner that is meant, or refuse. A member that is named is side a."""
    joint = frame.joint(joint).name
    legs = [Leg.of(frame, member, joint) for member in frame.members_at(joint)]
    there = f"the members there are {', '.join(leg.member.name for leg in legs) or 'none'}"

    def named(role: str, name: str, otherwise: list[Leg]) -> list[Leg]:
        if not name:
            return otherwise
        if found := [leg for leg in legs if leg.member.name == frame.member(name).name]:
            return found
        raise refuse(frame.place, f"{role}: member {name} does not end at joint {joint}; {there}")

    flat, steep = _by_slope(legs)
    beams, columns = named("beam", beam, flat), named("column", column, steep)
    if beam and column and beams[0] in steep and columns[0] in flat:
        raise refuse(
            frame.place,
            f"member {beam} is upright and member {column} is not; swap beam and column",
        )
    found = _corners(beams, columns, legs)
    if len(found) > 1:
        choices = "; or ".join(f"`{corner}`" for corner in found)
        raise refuse(frame.place, f"joint {joint} leaves a choice; add {choices}")
    if not found:
        for link in frame.links_at(joint):
            raise refuse(
                frame.place,
                f"no beam meets a column at joint {joint}; {there}. Link {link.name} ends there, "
                "and a corner is not read across a link: join the members at one joint, or type "
                "the forces",
            )
        raise refuse(
            frame.place,
            f"no beam meets a column at an angle at joint {joint}; {there}. A column is steeper "
            "than 45°, unless you name both `beam:` and `column:`",
        )
    return found[0]
