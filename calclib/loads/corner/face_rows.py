"""The steps from a leg's exported rows to the forces at its face."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calclib.core.expression.node import constant, named
from calclib.core.text import Text
from calclib.core.trace.kinds import FormulaStep, Step
from calclib.core.trace.terms import Terms
from calclib.language.expr import Expr, as_condition, cases, cos, sin
from calclib.loads.corner.faces import NEAR, Face, LegStations
from calclib.loads.corner.statics import Loading
from calclib.loads.frame.rows import ExportedRows, Force, Picks
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.stations import Floats, Indices, Mask


@dataclass(kw_only=True)
class FaceRows(ExportedRows):
    """The forces come in threes: one along the leg, a shear, and that shear's moment."""

    face: Face
    leg: LegStations
    loadings: Sequence[Loading]
    """What statics shows of the load near the face, for each three."""
    extended: bool = field(init=False)
    """In every case, the face lies before the first station."""

    @staticmethod
    def of(
        face: Face, leg: LegStations, forces: Sequence[Force], loadings: Sequence[Loading]
    ) -> "FaceRows":
        rows = FaceRows(
            face.frame,
            face.member.name,
            face.key,
            forces,
            leg.loads,
            leg.diagrams,
            {"A": leg.b - 1, "B": leg.b},
            face.label,
            face.remark,
            face=face,
            leg=leg,
            loadings=loadings,
        )
        rows.extended = bool(leg.x[leg.b - 1].min() > face.distance + NEAR)
        rows.working = rows._position()
        for three, loading in enumerate(loadings):
            axial, shear, moment = forces[3 * three : 3 * three + 3]
            rows.working += [
                FormulaStep(axial.name, rows._between(axial).node, unit=_unit(axial)),
                FormulaStep(shear.name, rows._shear(shear, loading).node, unit="kN"),
                FormulaStep(moment.name, rows._moment(moment, shear, loading).node, unit="kN*m"),
            ]
        return rows

    def hold(self, *limits: Expr) -> None:
        """Add a range for what these rows were chosen on, whatever a sweep may put."""
        first = self.working[0]
        self.working[0] = replace(
            first, terms=first.terms | Terms(tuple(map(as_condition, limits)))
        )

    def resolve(self, degrees: float) -> None:
        """Turn `N` and `V` square to the column, for a beam that leans this far towards it."""
        angle = Expr(constant(round(degrees, 6), "deg"))
        place = [step.name for step in self.working].index(self.forces[0].name)
        along = [
            replace(
                self.working[place + index],
                name=self.name(force.letter),
                text=say(f"frame-sloping-{force.letter}").of(self.label),
                symbol=self.symbol(f"{force.letter}_s"),
            )
            for index, force in enumerate(self.forces[:2])
        ]
        N, V = (Expr(named(step.name)) for step in along)
        square = (N * cos(angle) + V * sin(angle), V * cos(angle) - N * sin(angle))
        self.working[place : place + 2] = along + [
            FormulaStep(force.name, value.node, unit="kN")
            for force, value in zip(self.forces, square, strict=False)
        ]

    def _position(self) -> list[Step]:
        face, leg = self.face, self.leg
        place = face.formula
        if face.element.end == "J":
            place = Expr(constant((face.start + face.member.length) / 1000, "m")) - place
        elif face.start:
            place = place - Expr(constant(face.start / 1000, "m"))
        x_A, x_B, xi = self.at("x", "A"), self.at("x", "B"), self.at("xi")
        # The stations were chosen for these depths; a sweep must not carry the face past them.
        before, nearest = leg.x[leg.b - 1], leg.x[leg.diagrams.first]
        limits = [xi <= 1.001]
        if before.max() < face.distance and (before > nearest + NEAR).any():
            limits.insert(0, xi >= 0)
        return [
            FormulaStep(
                self.name("x"),
                place.node,
                unit="m",
                text=say("frame-face").of(self.label),
                symbol=self.symbol("x"),
            ),
            FormulaStep(
                self.name("xi"),
                ((self.at("x") - x_A) / (x_B - x_A)).node,
                text=say("frame-share").of(self.label),
                symbol=self.symbol("xi"),
                terms=Terms(tuple(map(as_condition, limits))),
            ),
        ]

    def _extra(self, letter: str, text: Text, unit: str = "") -> Expr:
        self.extras[letter] = (text, unit)
        return self.at(letter)

    def _beyond(self, far: Expr, near: Expr) -> Expr:
        return far - near if self.face.element.end == "I" else near - far

    def _between(self, force: Force, share: Expr | None = None) -> Expr:
        A, B = self.at(force.letter, "A"), self.at(force.letter, "B")
        return self.converted(force, A + (B - A) * (self.at("xi") if share is None else share))

    def _shear(self, shear: Force, loading: Loading) -> Expr:
        value = self._between(shear)
        if loading.takes_greater.any():
            j = self._extra(f"j_{shear.letter}", say("frame-greater"))
            V_A, V_B = (self.converted(shear, self.at(shear.letter, p)) for p in "AB")
            value = cases((j < 1, value), (j < 2, V_A), otherwise=V_B)
        if loading.force.any():
            value = value + self._extra(f"P_{shear.letter}", say("frame-point-load"), "kN")
        return value

    def _moment(self, moment: Force, shear: Force, loading: Loading) -> Expr:
        """Both forms are exact under a uniform load."""
        V_A, V_B, xi = self.at(shear.letter, "A"), self.at(shear.letter, "B"), self.at("xi")
        k, are_apart = f"k_{moment.letter}", not all(load.acts_together for load in self.loads)
        if self.extended:
            start = self.converted(moment, self.at(moment.letter, "A"))
            mean = self._between(shear, xi / 2)
            if are_apart and moment.letter != "M":
                mean = self._extra(k, say("frame-sense")) * mean
            value = start + mean * self._beyond(self.at("x", "A"), self.at("x"))
        else:
            change = self.in_units(shear, V_B - V_A if self.factor(shear) > 0 else V_A - V_B)
            span = self._beyond(self.at("x", "B"), self.at("x", "A"))
            if are_apart or loading.is_concentrated.any():
                change = self._extra(k, say("frame-curve")) * change
            value = self._between(moment) + change * span * xi * (1 - xi) / 2
        if loading.moment.any():
            value = value + self._extra(f"P_{moment.letter}", say("frame-point-moment"), "kN*m")
        return value

    def magnitudes(self) -> Floats:
        """The greater at the two stations for a shear, and the value at the face for the rest."""
        found, xi = [], self.leg.xi.clip(min=0)
        for place, force in enumerate(self.forces):
            A, B = (self.leg.force(force)[rows] for rows in self.points.values())
            found.append(np.maximum(abs(A), abs(B)) if place % 3 == 1 else abs(A + (B - A) * xi))
        return np.column_stack(found)

    def extra_values(self, picks: Picks, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        def ours(force: Force) -> tuple[Floats, Floats]:
            A, B = (self.factor(force) * columns[self.name(force.letter, p)] for p in "AB")
            return A * self.column(force).scale, B * self.column(force).scale

        found: dict[str, Floats] = {}
        for three, loading in enumerate(self.loadings):
            v, m = 3 * three + 1, 3 * three + 2
            shear, moment, case = self.forces[v], self.forces[m], picks.cases[:, v]
            span = _Span(*ours(shear), *ours(moment), self.leg.xi[case], self.leg.h[case])
            if self.extended:
                k = np.where(picks.together | (span.V_A * span.M_A >= 0), 1.0, -1.0)
            else:
                k = span.curve(picks.together, picks.bounds[:, m], loading, case)
            j = span.greater(picks.bounds[:, v], loading.is_inside[case])
            found |= {
                f"j_{shear.letter}": j * loading.takes_greater[case],
                f"k_{moment.letter}": k,
                f"P_{shear.letter}": picks.senses[:, v] * loading.force[case] + 0.0,
                f"P_{moment.letter}": picks.senses[:, m] * loading.moment[picks.cases[:, m]] + 0.0,
            }
        return {self.name(letter): found[letter] for letter in self.extras}


def _unit(force: Force) -> str:
    return "kN*m" if force.component > 2 else "kN"


@dataclass(frozen=True)
class _Span:
    """The stations A and B in each set of forces, in the report's signs."""

    V_A: Floats
    V_B: Floats
    M_A: Floats
    M_B: Floats
    xi: Floats
    h: Floats

    def greater(self, bound: Floats, either: Mask) -> Floats:
        """Return 1 if A's shear is the greatest, 2 if B's is, and 0 for the one at the face.

        Where it may be `either`, a maximum is the greater of the two and a minimum the lesser.
        """
        at_face = self.V_A + (self.V_B - self.V_A) * self.xi
        shears = np.array([at_face, self.V_A, np.where(self.xi > 0, self.V_B, at_face)])
        # The far station's shear is not taken with another sign, nor a maximum ever lowered.
        is_near = np.array([self.xi < np.inf, self.xi <= 0.5, self.xi > 0.5])
        counts = (is_near | (shears * at_face > 0)) & (bound * (shears - at_face) >= 0)
        sizes = np.where(counts, abs(shears), 0)
        sizes = np.where(either & (bound != 0), bound * shears, sizes)
        return np.asarray(sizes.argmax(axis=0), dtype=float)

    def curve(self, together: Mask, bound: Floats, loading: Loading, case: Indices) -> Floats:
        """Return the factor on a uniform load's curve: 0 for none, up to 2 for a point load."""
        xi, h = self.xi, self.h
        chord = self.M_A + (self.M_B - self.M_A) * xi
        sag = (self.V_B - self.V_A) * h * xi * (1 - xi) / 2
        from_A, from_B = self.M_A - self.V_A * xi * h, self.M_B + self.V_B * (1 - xi) * h
        tangent = np.where(xi <= 0.5, from_A, from_B)
        most = np.divide(tangent - chord, sag, out=np.ones_like(sag), where=sag != 0).clip(1, 2)
        most = np.where(loading.is_concentrated[case], most.round(3), 1.0)
        least = np.where(loading.is_uneven[case] & loading.is_concentrated[case], 0.0, 1.0)
        worse = np.where(abs(chord + most * sag) > abs(chord + least * sag), most, least)
        # The slope of an envelope of shears is no load, so it never eases a moment.
        adds = sag * np.where(bound == 0, chord, bound) > 0
        return np.where(together, worse, most * adds)
