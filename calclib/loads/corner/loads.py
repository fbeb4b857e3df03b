"""`loads: {frame: ..., joint: ...}`: a corner's forces at the faces of its panel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from calclib.core.errors import refuse
from calclib.core.expression.node import constant, named
from calclib.core.text import LANGUAGES, Text
from calclib.core.trace.kinds import FormulaStep, InputStep
from calclib.core.units.unit import display_unit, parse_unit, stored_unit
from calclib.language.expr import Expr
from calclib.loads.corner import fit, plates
from calclib.loads.corner.face_rows import FaceRows
from calclib.loads.corner.faces import IN_PLANE, NEAR, OUT_OF_PLANE, Face, LegStations
from calclib.loads.corner.geometry import (
    ALIGNED,
    Corner,
    degrees_between,
    elements_within,
    find_corner,
)
from calclib.loads.corner.joint import Joint
from calclib.loads.corner.statics import loading
from calclib.loads.corner.ties import ties_of
from calclib.loads.frame.cases import LeftOut, Load, chosen_loads
from calclib.loads.frame.table import FrameTable, Preamble, combined, first_few, forces_of
from calclib.phrases import in_both_languages as say
from calclib.phrases import phrase
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Mask
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input, Inputs
from calclib.sheet.load_steps import TOGETHER, Balance
from calclib.typeset.numbers import quantity_text

CORNER_KEYS = ("joint", "beam", "column")
_NOISE = 1e-6
"""Out-of-plane forces below this share of those in the plane are rounding."""
_LEVEL = 0.05
"""Degrees by which rounded coordinates may miss a right angle."""


def _size(item: Input, value: float) -> InputStep:
    return InputStep(item.name, constant(value, stored_unit(parse_unit(item.unit))), unit=item.unit)


class _CornerReader:
    """Finds the corner that a case means, its faces, and the loads and stations for them."""

    def __init__(
        self, frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any]
    ) -> None:
        assert inputs.corner is not None
        self.frame, self.options, self.wanted = frame, options, inputs.corner
        self.whole = find_corner(frame, *(options.get(key, "") for key in CORNER_KEYS))
        self.sizes = fit.sizes_of(inputs, self.wanted, given)
        self._find_faces(inputs)
        self._take(IN_PLANE)
        self.leaves_plane = any(map(_leaves_plane, self.faces, self.legs))
        if self.wanted.out_of_plane and (self.leaves_plane or not self.wanted.by_magnitude):
            self._take((*IN_PLANE, *OUT_OF_PLANE))
        self.joint = Joint(frame, self.corner, self.faces, self.loads)

    def _find_faces(self, inputs: Inputs) -> None:
        """A leg that ends inside the panel is left out, or else is a side that carries nothing."""
        wanted, sizes = self.wanted, self.sizes
        D_1, D_2 = (sizes[name] for name in wanted.depths)
        self.short = fit.short_legs(self.frame, self.whole, (D_1, D_2))
        found = list(fit.readings(self.whole, self.short))
        shape = sizes.get(wanted.shape, "L")
        self.corner = next((corner for corner in found if corner.shape == shape), found[0])
        fit.expect_agreement(self.corner, inputs, wanted, sizes)
        lengths = {self.whole.legs[key]: length for key, length in self.short.items()}
        self.faces: list[Face] = []
        for key, leg in self.corner.legs.items():
            formula, distance = fit.face_distance(wanted, key, sizes)
            if lengths.get(leg, distance) >= distance - NEAR:
                reach = 2 * max(D_1, D_2)
                self.faces.append(Face(self.frame, self.corner, key, formula, distance, reach))
        kept = [face.leg for face in self.faces]
        self.short = {k: x for k, x in self.short.items() if self.whole.legs[k] not in kept}

    def _take(self, letters: Sequence[str]) -> None:
        self.letters = letters
        needed = {force.component for f in self.faces for force in f.forces(letters, letters)}
        members = [face.member.name for face in self.faces]
        self.loads, self.left_out = chosen_loads(self.frame, members, self.options, needed)
        self.legs = [face.stations(self.loads) for face in self.faces]

    def _names(self, key: str) -> list[str]:
        return [pattern.format(key) for pattern in self.wanted.patterns[: len(self.letters)]]

    def rows(self, index: int, letters: Sequence[str], names: Sequence[str]) -> FaceRows:
        face, leg = self.faces[index], self.legs[index]
        forces = face.forces(letters, names)
        pairs = zip(forces[1::3], forces[2::3], strict=True)
        return FaceRows.of(face, leg, forces, [loading(face, leg, self.joint, *p) for p in pairs])

    def _lean(self, face: Face) -> float:
        """Return the degrees by which a beam leans towards the column, if it is to be resolved."""
        lean = 90 - degrees_between(face.leg.away, self.corner.column[0].away)
        return lean if face.key[0] == "1" and not self.wanted.angle and abs(lean) > _LEVEL else 0

    def sources(self) -> list[FaceRows]:
        wanted, sources = self.wanted, []
        for index, face in enumerate(self.faces):
            rows = self.rows(index, self.letters, self._names(face.key))
            if wanted.by_magnitude:
                rows.signed = len(IN_PLANE)
            if lean := self._lean(face):
                rows.resolve(lean)
            sources.append(rows)
        if wanted.angle in self.sizes:
            theta, angle = Expr(named(wanted.angle)), self.corner.angles[0]
            low, high = (Expr(constant(round(angle + by, 6), "deg")) for by in (-ALIGNED, ALIGNED))
            sources[0].hold(theta >= low, theta <= high)
        for key, length in self.short.items():
            depth = Expr(named(wanted.depths[key[0] == "1"]))
            sources[0].hold(depth >= Expr(constant(np.floor(2 * length / fit.SURFACE), "mm")))
        return sources

    def preamble(self) -> Preamble:
        """Return the balance of the joint, and the forces of a side that has no face."""
        found = self.joint.preamble()
        faced = [face.key for face in self.faces]
        zeros = [
            FormulaStep(name, constant(0, "kN*m" if letter[0] in "MT" else "kN"))
            for key in self.corner.legs
            if key not in faced
            for letter, name in zip(self.letters, self._names(key), strict=True)
        ]
        reach = max(self.sizes[name] for name in self.wanted.depths)
        runs = (elements_within(self.frame, leg, reach) for leg in self.whole.legs.values())
        passed = [name for run in runs for name in run]
        passed += (name for face in self.faces for name in face.passed)
        found = replace(found, forces=zeros, cases_used=self.joint.cases_used, members=passed)
        together = np.array([load.acts_together for load in self.loads], dtype=float)
        if together.all() or not self.balance().guards:
            return found
        flag = InputStep(TOGETHER, constant(1), text=say("frame-together"), symbol="c_frame")
        return replace(
            found, steps=[flag, *found.steps], columns={TOGETHER: together, **found.columns}
        )

    def balance(self) -> Balance:
        sums, moment = tuple(self.wanted.balance), self.wanted.unbalanced_moment
        if moment not in sums:
            return Balance(guards=sums)
        forces = tuple(name for name in sums if name != moment)
        # Only signs that the user states can slip, and only a whole joint can show it.
        if self.frame.has_stated_signs and not self.corner.others:
            return Balance(moment, guards=forces)
        return Balance(moment, needless=forces)

    def assumptions(self) -> Iterator[Text]:
        if bare := [
            face.member.name for face in self.faces if face.member.axes_basis == "no table"
        ]:
            yield say("frame-default-axes", names=first_few(bare))
        if self.short:
            names = [self.whole.legs[key].member.name for key in self.short]
            yield say("frame-overhang", names=first_few(names))
        if lean := max(abs(self._lean(face)) for face in self.faces):
            yield say("frame-slope", slope=f"{100 * np.tan(np.radians(lean)):.2g}")

    def warnings(self, sources: Sequence[FaceRows]) -> Iterator[Text]:
        corner, wanted = self.corner, self.wanted
        if corner.others:
            yield say("frame-others", names=first_few(corner.others))
        if wanted.angle and wanted.angle not in self.sizes and not corner.is_within(_LEVEL):
            yield say("frame-not-square", angle=f"{corner.skewest:.2f}")
        yield from self.joint.warnings()
        for rows in sources:
            yield from _on_loading(rows)


def _leaves_plane(face: Face, leg: LegStations) -> bool:
    def greatest(letters: Sequence[str]) -> float:
        forces = face.forces(letters, letters)
        levers = (1 if force.component > 2 else 1000 for force in forces)  # mm
        return float(max(abs(leg.force(f)).max() * x for f, x in zip(forces, levers, strict=True)))

    return greatest(OUT_OF_PLANE) > _NOISE * greatest(IN_PLANE)


def _on_loading(rows: FaceRows) -> Iterator[Text]:
    """Warn of each way in which the stations leave the forces at a face in doubt."""
    leg = rows.leg
    names = leg.by_case([load.name for load in leg.loads])
    together = leg.by_case([load.acts_together for load in leg.loads])
    doubts: dict[str, list[Mask]] = {
        "frame-uneven": [one.is_uneven & ~one.takes_greater for one in rows.loadings],
        "frame-greater-shear": [one.takes_greater & together for one in rows.loadings],
        "frame-unseen-load": [one.is_unseen for one in rows.loadings],
    }
    for key, masks in doubts.items():
        if found := list(dict.fromkeys(names[np.any(masks, axis=0)].tolist())):
            yield say(key, member=as_plain_words(rows.member), names=first_few(found))


def corner_loads(
    frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any], units: str
) -> FrameTable:
    """Return the forces at each face, for a report whose inputs have a `corner`."""
    reader, items = _CornerReader(frame, options, inputs, given), inputs.by_name()
    wanted, corner, faces = reader.wanted, reader.corner, reader.faces
    members = {face.key: face.member for face in faces}
    if wanted.plates and (problem := plates.no_box(frame, members)):
        raise refuse(frame.place, f"this report is for box sections, and {problem}")
    sources = reader.sources()
    sizes = [_size(items[n], value) for n, value in reader.sizes.items() if n != wanted.shape]
    ties = ties_of(reader.joint)
    table = FrameTable.of(frame, sources, items, given, sizes, reader.preamble(), ties)
    table.balance = reader.balance()
    table.assumptions.append(_origin(frame, corner, options, reader.loads, reader.left_out))
    table.describe(options, reader.left_out, "frame-concurrent")
    table.assumptions += reader.assumptions()
    for key, is_sway in (("frame-sway", True), ("frame-steady", False)):
        if names := [
            one.name for one in reader.loads if one.name in ties and one.is_sway == is_sway
        ]:
            table.assumptions.append(say(key, names=first_few(names)))
    table.warnings.extend(reader.warnings(sources))
    if frame.sections:
        analysed = plates.analysed_sizes(frame, corner, members, wanted)
        table.warnings.extend(plates.differences(analysed, inputs.read(given)[0], units))
    if reader.leaves_plane and not wanted.out_of_plane:
        others = [reader.rows(index, OUT_OF_PLANE, OUT_OF_PLANE) for index in range(len(faces))]
        table.warnings.append(_not_taken(table, others, units))
    return table


def _origin(
    frame: Frame, corner: Corner, options: Mapping[str, Any], loads: list[Load], left_out: LeftOut
) -> Text:
    every = "frame-origin-present" if left_out.absent else "frame-origin"
    return say(
        "frame-origin-chosen" if options.get("cases") else every,
        program=frame.program,
        joint=as_plain_words(corner.joint),
        beam=first_few([leg.member.name for leg in corner.beam]),
        column=first_few([leg.member.name for leg in corner.column]),
        names=first_few([load.name for load in loads]),
    )


def _not_taken(table: FrameTable, others: list[FaceRows], units: str) -> Text:
    """Return a warning of the largest of each force out of the plane."""
    largest: dict[str, tuple[float, str, str]] = {}
    for rows in others:
        exported = combined([rows])
        values = forces_of([rows], exported, table.sizes)
        for letter in OUT_OF_PLANE:
            row = int(np.argmax(abs(values[letter])))
            found = (float(abs(values[letter][row])), rows.member, exported.names[row])
            largest[letter] = max(largest.get(letter, found), found)
    floor = _NOISE / 1000 * max(value for value, _, _ in largest.values())
    largest = {letter: found for letter, found in largest.items() if found[0] >= floor}

    def sentence(lang: str) -> str:
        parts = (
            phrase(
                f"frame-largest-{letter}",
                lang,
                value=quantity_text(value, display_unit("kN" if "V" in letter else "kN*m", units)),
                member=as_plain_words(member),
                case=as_plain_words(case),
            )
            for letter, (value, member, case) in largest.items()
        )
        return phrase("frame-not-taken", lang, forces=("、" if lang == "ja" else "; ").join(parts))

    return Text(*map(sentence, LANGUAGES))
