"""Where a corner's leg meets the panel, and the stations round that face."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calclib.core.errors import refuse
from calclib.core.text import Text
from calclib.language.expr import Expr
from calclib.loads.corner.geometry import ALIGNED, Corner, Direction, Leg, cross, onward
from calclib.loads.frame.cases import Load, cases_in
from calclib.loads.frame.rows import Force
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Diagrams, Floats, Indices
from calclib.readers.text_file import as_plain_words

IN_PLANE, OUT_OF_PLANE = ("N", "V", "M"), ("T", "V_z", "M_z")
NEAR = 1e-3
"""A face within this many mm of a station is at it."""


def from_joint(
    frame: Frame, leg: Leg, start: float, loads: Sequence[Load]
) -> tuple[Diagrams, Floats]:
    """Return the rows of a member that starts so far from the joint, and how far each is."""
    found = frame.diagrams(leg.member.name, cases_in(loads))
    if leg.end == "I":
        return found, start + found.rows["distance"]
    found = found.from_j()
    return found, start + (leg.member.length - found.rows["distance"])


@dataclass(frozen=True)
class LegStations:
    """A leg's stations in every case, from the joint outward."""

    loads: Sequence[Load]
    diagrams: Diagrams
    x: Floats
    """Of each row, from the joint."""
    b: Indices
    """Of each case, the row of station B. Station A, nearer the joint, is the one before."""
    distance: float
    """Of the face, from the joint."""

    @property
    def h(self) -> Floats:
        """Of each case, the distance from A to B."""
        return self.x[self.b] - self.x[self.b - 1]

    @property
    def xi(self) -> Floats:
        """Of each case, the place of the face: 0 at A, and 1 at B."""
        return (self.distance - self.x[self.b - 1]) / self.h

    def by_case(self, by_load: ArrayLike) -> NDArray[Any]:
        return np.repeat(by_load, [len(load.cases) for load in self.loads])

    def force(self, force: Force) -> Floats:
        return force.factor * self.diagrams.force(force.component)

    @cached_property
    def together(self) -> dict[int, str]:
        """The loads whose forces act together, by the place of their case."""
        places = self.diagrams.places
        return {places[load.cases[0].name]: load.name for load in self.loads if load.acts_together}


@dataclass
class Face:
    """Where a leg meets the panel: in `element`, which starts `start` from the corner's joint."""

    frame: Frame
    corner: Corner
    key: str
    formula: Expr
    """Of `distance`, in the report's inputs."""
    distance: float
    reach: float
    """How far the forces may be extended from the first station."""

    def __post_init__(self) -> None:
        self.leg = self.corner.legs[self.key]
        self.element, self.start, self.passed = self.leg, 0.0, list[str]()
        while self.start + self.element.member.length < self.distance - NEAR:
            self.start += self.element.member.length
            self.passed.append(self.element.member.name)
            self.element = self._next()
        self.member = self.element.member

    def _next(self) -> Leg:
        following = onward(self.frame, replace(self.element, away=self.leg.away), ALIGNED)
        if len(following) != 1:
            raise refuse(
                self.frame.place,
                f"the panel's face is {self.distance:g} mm from joint {self.corner.joint}, but "
                f"member {self.element.member.name} ends at {self.start:g} mm, and no one member "
                f"carries straight on from joint {self.element.far_joint}; check the depths and "
                "the model",
            )
        return following[0]

    @property
    def label(self) -> Text:
        member = say("frame-beam" if self.key[0] == "1" else "frame-column")
        side = self.key[1:]
        return Text(f"{member.en}, side {side}", f"{member.ja}、{side} 側") if side else member

    def stations(self, loads: Sequence[Load]) -> LegStations:
        """Find the stations round the face. The panel must carry a point load that is on it."""
        found, x = from_joint(self.frame, self.element, self.start, loads)
        nearest = x[found.first]
        b = found.first_where((x >= self.distance - NEAR) & (x > found.spread(nearest) + NEAR))
        for case in np.flatnonzero((b > found.last) | (nearest > self.distance + self.reach)):
            span = f"from {nearest[case]:g} to {x[found.last[case]]:g} mm"
            raise refuse(
                self.frame.place,
                f"the panel's face is {self.distance:g} mm from joint {self.corner.joint}, but the "
                f"stations of member {self.member.name} for {found.cases[case]} lie {span} from "
                "it; export more stations, at least two",
            )
        return LegStations(loads, found, x, b, self.distance)

    def _component(self, direction: Direction) -> tuple[int, int]:
        """Return the member's axis along a direction, and its sign as the joint feels it."""
        shares = np.array(self.member.axes) @ direction
        axis = int(np.argmax(abs(shares)))
        turn = math.degrees(math.acos(min(abs(shares[axis]), 1)))
        if turn > ALIGNED:
            raise refuse(
                self.frame.place,
                f"the section of member {self.member.name} is turned {turn:.1f}° out of the plane "
                f"of the corner at joint {self.corner.joint}, so it does not bend about a "
                "principal axis; check its local axes",
            )
        sign = int(np.sign(shares[axis]))
        return axis, sign if self.element.end == "I" else -sign

    def forces(self, letters: Sequence[str], names: Sequence[str]) -> list[Force]:
        along, inward = self.leg.away, self.corner.inward(self.leg)
        normal = cross(along, inward)
        # 0 for a force and 3 for a moment, with its positive direction on the joint's side.
        senses = {"N": (0, -along), "V": (0, inward), "M": (3, normal)}
        senses |= {"T": (3, along), "V_z": (0, normal), "M_z": (3, -inward)}
        forces = []
        for letter, name in zip(letters, names, strict=True):
            first, direction = senses[letter]
            axis, sign = self._component(direction)
            forces.append(Force(name, letter, first + axis, sign))
        return forces

    @property
    def remark(self) -> Text:
        words = {
            "member": self.member.name,
            "i": self.member.joint_i,
            "j": self.member.joint_j,
            "joint": self.corner.joint,
            "passed": ", ".join(self.passed),
        }
        inward = ", ".join(f"{x + 0.0:g}" for x in self.corner.inward(self.leg).round(3))
        return say(
            "frame-leg-beyond" if self.passed else "frame-leg",
            **{key: as_plain_words(text) for key, text in words.items()},
            end=self.element.end,
            inward=inward.replace("-", "−"),
        )
