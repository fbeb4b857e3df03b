"""From the stations of a corner's leg to the forces at the face of its panel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calclib.core.errors import refuse
from calclib.core.expression.node import constant, named
from calclib.core.text import Text
from calclib.core.trace.kinds import FormulaStep, Step
from calclib.core.trace.terms import Terms
from calclib.language.expr import Expr, as_condition
from calclib.loads.corner.geometry import ALIGNED, Corner, Direction, Leg, cross, degrees_between
from calclib.loads.frame.cases import Load, cases_in
from calclib.loads.frame.rows import ExportedRows, Force
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Diagrams, Floats, Indices
from calclib.readers.text_file import as_plain_words

IN_PLANE, OUT_OF_PLANE = ("N", "V", "M"), ("T", "V_z", "M_z")
NEAR = 1e-3
"""A face within this many mm of a station is at it."""


@dataclass(frozen=True)
class LegStations:
    """A leg's stations in every case, from the joint outward."""

    loads: Sequence[Load]
    diagrams: Diagrams
    x: Floats
    """Of each row, from the joint."""
    b: Indices
    """Of each case, the row of station B. Station A, nearer the joint, is the one before."""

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
        joint = self.element.far_joint
        legs = (Leg.of(self.frame, member, joint) for member in self.frame.members_at(joint))
        onward = [leg for leg in legs if degrees_between(leg.away, self.leg.away) <= ALIGNED]
        if len(onward) != 1:
            raise refuse(
                self.frame.place,
                f"the panel's face is {self.distance:g} mm from joint {self.corner.joint}, but "
                f"member {self.element.member.name} ends at {self.start:g} mm, and no one member "
                f"carries straight on from joint {joint}; check the depths and the model",
            )
        return onward[0]

    @property
    def label(self) -> Text:
        member = say("frame-beam" if self.key[0] == "1" else "frame-column")
        side = self.key[1:]
        return Text(f"{member.en}, side {side}", f"{member.ja}、{side} 側") if side else member

    def stations(self, loads: Sequence[Load]) -> LegStations:
        """Find the stations round the face. The panel must carry a point load that is on it."""
        found = self.frame.diagrams(self.member.name, cases_in(loads))
        if self.element.end == "I":
            x = self.start + found.rows["distance"]
        else:
            found = found.from_j()
            x = self.start + (self.member.length - found.rows["distance"])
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
        return LegStations(loads, found, x, b)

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

    def rows(self, letters: Sequence[str], names: Sequence[str], leg: LegStations) -> ExportedRows:
        """Return the rows and the working for `letters`: IN_PLANE, OUT_OF_PLANE or both."""
        rows = ExportedRows(
            self.frame,
            self.member.name,
            self.key,
            self.forces(letters, names),
            leg.loads,
            leg.diagrams,
            {"A": leg.b - 1, "B": leg.b},
            self.label,
            self._remark(),
        )
        x_A, nearest = leg.x[leg.b - 1], leg.x[leg.diagrams.first]
        extended = bool(x_A.min() > self.distance + NEAR)
        bounded = bool(x_A.max() < self.distance and (x_A > nearest + NEAR).any())
        rows.working = self._position(rows, bounded=bounded)
        for first in range(0, len(rows.forces), 3):
            axial, shear, moment = rows.forces[first : first + 3]
            rows.working += [_linear(rows, axial), _linear(rows, shear)]
            rows.working.append(self._moment(rows, moment, shear, extended=extended))
        return rows

    def _remark(self) -> Text:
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

    def _position(self, rows: ExportedRows, *, bounded: bool) -> list[Step]:
        face = self.formula
        if self.element.end == "J":
            face = Expr(constant((self.start + self.member.length) / 1000, "m")) - face
        elif self.start:
            face = face - Expr(constant(self.start / 1000, "m"))
        x_A, x_B, xi = rows.at("x", "A"), rows.at("x", "B"), rows.at("xi")
        # The stations were chosen for these depths; a sweep must not carry the face past them.
        limits = (xi >= 0, xi <= 1.001) if bounded else (xi <= 1.001,)
        return [
            FormulaStep(
                rows.name("x"),
                face.node,
                unit="m",
                text=say("frame-face").of(self.label),
                symbol=rows.symbol("x"),
            ),
            FormulaStep(
                rows.name("xi"),
                ((rows.at("x") - x_A) / (x_B - x_A)).node,
                text=say("frame-share").of(self.label),
                symbol=rows.symbol("xi"),
                terms=Terms(tuple(map(as_condition, limits))),
            ),
        ]

    def _beyond(self, far: Expr, near: Expr) -> Expr:
        return far - near if self.element.end == "I" else near - far

    def _moment(self, rows: ExportedRows, moment: Force, shear: Force, *, extended: bool) -> Step:
        """Return the moment at the face. Both forms are exact under a uniform load."""
        V_A, V_B, xi = rows.at(shear.letter, "A"), rows.at(shear.letter, "B"), rows.at("xi")
        if extended:
            start = rows.converted(moment, rows.at(moment.letter, "A"))
            mean = (Expr(named(shear.name)) + rows.converted(shear, V_A)) / 2
            value = start + mean * self._beyond(rows.at("x", "A"), rows.at("x"))
        else:
            change = rows.in_units(shear, V_B - V_A if rows.factor(shear) > 0 else V_A - V_B)
            span = self._beyond(rows.at("x", "B"), rows.at("x", "A"))
            if not all(load.acts_together for load in rows.loads):
                rows.curved.append((moment, shear))
                change = rows.at(f"k_{moment.letter}") * change
            value = _between(rows, moment) + change * span * xi * (1 - xi) / 2
        return FormulaStep(moment.name, value.node, unit="kN*m")


def _between(rows: ExportedRows, force: Force) -> Expr:
    A, B = rows.at(force.letter, "A"), rows.at(force.letter, "B")
    return rows.converted(force, A + (B - A) * rows.at("xi"))


def _linear(rows: ExportedRows, force: Force) -> Step:
    return FormulaStep(
        force.name, _between(rows, force).node, unit="kN*m" if force.component > 2 else "kN"
    )
