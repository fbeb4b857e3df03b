"""`loads: {frame: ..., joint: ...}`: a corner's forces at the faces of its panel."""

from collections.abc import Mapping
from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError, refuse
from calclib.core.expression.node import constant, named
from calclib.core.text import LANGUAGES, Text
from calclib.core.trace.kinds import InputStep
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import display_unit, parse_unit, stored_unit
from calclib.language.expr import Expr, as_condition, cos, sin
from calclib.loads.corner.faces import IN_PLANE, OUT_OF_PLANE, Face
from calclib.loads.corner.geometry import ALIGNED, SQUARE, Corner, find_corner
from calclib.loads.corner.statics import balanced_at_centre, uneven_loads
from calclib.loads.frame.cases import LeftOut, Load, chosen_loads
from calclib.loads.frame.rows import ExportedRows
from calclib.loads.frame.table import FrameTable, combined, first_few, forces_of
from calclib.phrases import in_both_languages as say
from calclib.phrases import phrase
from calclib.readers.frames.model import Frame
from calclib.readers.text_file import as_plain_words
from calclib.sheet.frame_corner import FrameCorner
from calclib.sheet.inputs import Input, Inputs
from calclib.typeset.numbers import quantity_text

CORNER_KEYS = ("joint", "beam", "column")
_NOISE = 1e-9
"""Out-of-plane forces below this share of those in the plane are a solver's rounding."""


def _geometry(inputs: Inputs, wanted: FrameCorner, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the depths, and the shape and the angle if the report has them."""
    parsed, faults = inputs.read(given)
    names = [name for name in (*wanted.depths, wanted.shape, wanted.angle) if name]
    faults = [fault for fault in faults if fault.place in names]
    faults += [
        Fault(name, "missing; add it, since it places the face where the frame's forces are taken")
        for name in wanted.depths
        if name not in parsed and all(fault.place != name for fault in faults)
    ]
    if faults:
        raise InputError(faults)
    return {name: parsed[name] for name in names if name in parsed}


def shapes_of(inputs: Inputs) -> list[str]:
    shape = inputs.corner.shape if inputs.corner else ""
    return [*map(str, inputs.by_name()[shape].choices)] if shape else ["L"]


def _expect_agreement(
    corner: Corner, inputs: Inputs, wanted: FrameCorner, sizes: Mapping[str, Any]
) -> None:
    members = ", ".join(leg.member.name for leg in corner.legs.values())
    found = f"at joint {corner.joint}, members {members}"
    if corner.shape not in shapes_of(inputs):
        raise refuse(
            "loads",
            f"{found} make the shape {corner.shape}, but this report is for "
            f"{' or '.join(shapes_of(inputs))}",
        )
    if corner.is_kinked:
        problem = f"the member that runs through bends there by more than {2 * SQUARE:g}°"
        raise refuse("loads", f"{found} make the shape {corner.shape}, but {problem}")
    shape = sizes.get(wanted.shape, "L")
    if shape != corner.shape:
        raise refuse(
            wanted.shape,
            f"{found} make the shape {corner.shape}, not {shape}; write "
            f"`{wanted.shape}: {corner.shape}`",
        )
    angle = corner.skewest
    mend = f"write `{wanted.angle}: {angle:.2f} deg`"
    if wanted.angle in sizes:
        stated = degrees(sizes[wanted.angle])
        if abs(stated - angle) > ALIGNED:
            raise refuse(wanted.angle, f"{found} meet at {angle:.2f}°, not {stated:g}°; {mend}")
    elif not corner.is_square:
        raise refuse(
            "loads",
            f"{found} meet at {angle:.2f}°, but a right angle is needed, within {SQUARE}°; "
            + (mend if wanted.angle else "use a report for a skew corner"),
        )


def _distance(wanted: FrameCorner, key: str, sizes: Mapping[str, Any]) -> tuple[Expr, float]:
    """Return how far the joint is from a leg's square section through the inner corner."""
    own, other = wanted.depths if key[0] == "1" else wanted.depths[::-1]
    D, D_k = Expr(named(own)), Expr(named(other))
    if wanted.angle not in sizes:
        return D_k / 2, sizes[other] / 2
    theta, angle = Expr(named(wanted.angle)), sizes[wanted.angle]
    length = (sizes[other] + sizes[own] * np.cos(angle)) / (2 * np.sin(angle))
    if length <= 0:
        raise refuse(
            other, "at this angle, the inner corner lies behind the joint; check the depths"
        )
    return (D_k + D * cos(theta)) / (2 * sin(theta)), float(length)


def _size(item: Input, value: float) -> InputStep:
    return InputStep(item.name, constant(value, stored_unit(parse_unit(item.unit))), unit=item.unit)


def corner_loads(
    frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any], units: str
) -> FrameTable:
    """Return the forces at each face, for a report whose inputs have a `corner`."""
    wanted = inputs.corner
    assert wanted is not None
    corner = find_corner(frame, *(options.get(key, "") for key in CORNER_KEYS))
    sizes, items = _geometry(inputs, wanted, given), inputs.by_name()
    _expect_agreement(corner, inputs, wanted, sizes)
    steps = [_size(items[n], value) for n, value in sizes.items() if n != wanted.shape]
    distances = {key: _distance(wanted, key, sizes) for key in corner.legs}
    reach = 2 * max(sizes[name] for name in wanted.depths)
    faces = [Face(frame, corner, key, *distances[key], reach) for key in corner.legs]
    members = [face.member.name for face in faces]
    letters = (*IN_PLANE, *OUT_OF_PLANE)[: len(wanted.patterns)]
    needed = {force.component for face in faces for force in face.forces(letters, letters)}
    loads, left_out = chosen_loads(frame, members, options.get("cases", ()), needed)
    legs, sources = [], []
    for face in faces:
        legs.append(face.stations(loads))
        names = [pattern.format(face.key) for pattern in wanted.patterns]
        sources.append(face.rows(letters, names, legs[-1]))
    if wanted.angle in sizes:
        _hold_angle(sources[0], wanted.angle, corner.angles[0])
    cut = frame.cut([*members, *(name for face in faces for name in face.passed)])
    table = FrameTable.of(cut, sources, items, given, steps)
    table.balance = tuple(wanted.balance)
    if balanced := balanced_at_centre(faces, legs):
        table.imbalance = say("frame-panel-load", names=first_few(balanced))
    table.assumptions.append(_origin(frame, corner, options, loads, left_out))
    table.describe(left_out, "frame-concurrent")
    if bare := [face.member.name for face in faces if face.member.axes_basis == "no table"]:
        table.assumptions.append(say("frame-default-axes", names=first_few(bare)))
    if corner.others:
        table.warnings.append(say("frame-others", names=first_few(corner.others)))
    if wanted.angle not in sizes and abs(corner.skewest - 90) > 0.05:
        table.warnings.append(say("frame-not-square", angle=f"{corner.skewest:.2f}"))
    for face, leg, source in zip(faces, legs, sources, strict=True):
        if names := uneven_loads(face, leg, source):
            member = as_plain_words(source.member)
            table.warnings.append(say("frame-uneven", member=member, names=first_few(names)))
    if not wanted.out_of_plane:
        others = [
            face.rows(OUT_OF_PLANE, OUT_OF_PLANE, leg)
            for face, leg in zip(faces, legs, strict=True)
        ]
        table.warnings.extend(_not_taken(table, others, units))
    return table


def _hold_angle(rows: ExportedRows, name: str, angle: float) -> None:
    """Bound the angle: the frame's forces are for its own, whatever a sweep may put."""
    low, high = (Expr(constant(round(angle + by, 6), "deg")) for by in (-ALIGNED, ALIGNED))
    limits = (Expr(named(name)) >= low, Expr(named(name)) <= high)
    rows.working[0] = replace(rows.working[0], terms=Terms(tuple(map(as_condition, limits))))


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


def _not_taken(table: FrameTable, others: list[ExportedRows], units: str) -> list[Text]:
    """Return a warning of the largest of each force out of the plane, if there is any."""
    largest: dict[str, tuple[float, str, str]] = {}
    for rows in others:
        exported = combined([rows])
        values = forces_of([rows], exported, table.sizes)
        for letter in OUT_OF_PLANE:
            row = int(np.argmax(abs(values[letter])))
            found = (float(abs(values[letter][row])), rows.member, exported.names[row])
            largest[letter] = max(largest.get(letter, found), found)
    floor = _NOISE * max(float(abs(column).max()) for column in table.loads.columns.values())
    largest = {letter: found for letter, found in largest.items() if found[0] > floor}
    if not largest:
        return []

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

    return [Text(*map(sentence, LANGUAGES))]
