"""The corners of a frame, from its geometry alone."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from calclib.core.errors import refuse
from calclib.readers.frames.model import Frame, Member

Direction = NDArray[np.float64]
SQUARE = 1.5
"""Degrees by which a corner may miss a right angle: a crossfall of 2.5% is 1.43."""
ALIGNED = 0.5
"""Degrees by which two directions may differ and count as one."""
_KINK = 20
"""Legs that are this near to one line are a member that runs through, and never two corners."""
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
    def angles(self) -> list[float]:
        """Between each side of the beam and each of the column; the first is that of sides a."""
        return [degrees_between(b.away, c.away) for b, c in product(self.beam, self.column)]

    @property
    def skewest(self) -> float:
        """The angle that is furthest from a right angle."""
        return max(self.angles, key=lambda angle: abs(angle - 90))

    @property
    def is_square(self) -> bool:
        return abs(self.skewest - 90) <= SQUARE

    @property
    def is_kinked(self) -> bool:
        """A member that runs through bends at the joint, in the plane or out of it."""
        through = (line for line in (self.beam, self.column) if len(line) > 1)
        return any(degrees_between(-a.away, b.away) > 2 * SQUARE for a, b in through)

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


def all_corners(frame: Frame) -> list[Corner]:
    at: dict[str, list[Leg]] = {name: [] for name in frame.joints}
    for member in frame.members.values():
        if member.length > 0 and member.joint_i in at and member.joint_j in at:
            for joint in (member.joint_i, member.joint_j):
                at[joint].append(Leg.of(frame, member, joint))
    return [corner for legs in at.values() for corner in _corners(*_by_slope(legs), legs)]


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
        raise refuse(
            frame.place,
            f"no beam meets a column at an angle at joint {joint}; {there}. A column is steeper "
            "than 45°, unless you name both `beam:` and `column:`",
        )
    return found[0]
