"""`loads: {frame: ...}`: a corner's forces at the faces of its panel, or a member's at one end."""

from collections.abc import Mapping
from dataclasses import replace
from math import degrees
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.expression.node import constant, named
from calclib.core.text import LANGUAGES, NO_TEXT, Text
from calclib.core.trace.kinds import FormulaStep
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import display_unit, parse_unit
from calclib.language.expr import Expr, as_condition, cos, sin
from calclib.loads.corner.cases import LeftOut, Load, cases_in, chosen_loads
from calclib.loads.corner.faces import IN_PLANE, OUT_OF_PLANE, Face
from calclib.loads.corner.geometry import ALIGNED, SQUARE, Corner, find_corner
from calclib.loads.corner.rows import ExportedRows, Force, signed
from calclib.loads.corner.statics import balanced_at_centre, uneven_loads
from calclib.loads.corner.table import FrameTable, combined, input_step, listed, worked
from calclib.phrases import in_both_languages as say
from calclib.phrases import phrase
from calclib.readers.frames.model import Frame
from calclib.readers.tables.column_titles import Heading
from calclib.readers.tables.columns_option import sources_of
from calclib.readers.text_file import as_plain_words
from calclib.sheet.frame_corner import FrameCorner
from calclib.sheet.inputs import Input, Inputs
from calclib.typeset.numbers import quantity_text

CORNER_KEYS, END_KEYS = ("joint", "beam", "column"), ("member", "end", "columns")
KEYS = (*CORNER_KEYS, *END_KEYS, "cases")
_NOISE = 1e-9
"""Out-of-plane forces below this share of those in the plane are a solver's rounding."""


def frame_loads(
    frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any], units: str
) -> FrameTable:
    """A fault's place is the export, or the name of an input."""
    needed, foreign = (("joint",), END_KEYS) if inputs.corner else (END_KEYS, CORNER_KEYS)
    if any(options.get(key) for key in foreign) or not all(map(options.get, needed)):
        raise refuse(
            "loads",
            "this report takes a corner's forces; give `joint:`, and none of `member:`, `end:` and "
            "`columns:`"
            if inputs.corner
            else "this report takes no corner's forces; give `member:`, `end:` and `columns:`, "
            "and none of `joint:`, `beam:` and `column:`",
        )
    if inputs.corner:
        return _corner_loads(frame, options, inputs, inputs.corner, given, units)
    return _end_loads(frame, options, inputs, given)


def _geometry(inputs: Inputs, wanted: FrameCorner, given: Mapping[str, Any]) -> dict[str, Any]:
    """The depths, and the shape and the angle if the report has them."""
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
    if (shape := sizes.get(wanted.shape, "L")) != corner.shape:
        raise refuse(
            wanted.shape,
            f"{found} make the shape {corner.shape}, not {shape}; write "
            f"`{wanted.shape}: {corner.shape}`",
        )
    angle = max(corner.angles, key=lambda angle: abs(angle - 90))
    mend = f"write `{wanted.angle}: {angle:.2f} deg`"
    if wanted.angle in sizes:
        if abs((stated := degrees(sizes[wanted.angle])) - angle) > ALIGNED:
            raise refuse(wanted.angle, f"{found} meet at {angle:.2f}°, not {stated:g}°; {mend}")
    elif not corner.is_square:
        raise refuse(
            "loads",
            f"{found} meet at {angle:.2f}°, but a right angle is needed, within {SQUARE}°; "
            + (mend if wanted.angle else "use a report for a skew corner"),
        )


def _distance(wanted: FrameCorner, key: str, sizes: Mapping[str, Any]) -> tuple[Expr, float]:
    """From the joint to a leg's square section through the inner corner."""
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


def _corner_loads(
    frame: Frame,
    options: Mapping[str, Any],
    inputs: Inputs,
    wanted: FrameCorner,
    given: Mapping[str, Any],
    units: str,
) -> FrameTable:
    corner = find_corner(frame, *(options.get(key, "") for key in CORNER_KEYS))
    sizes, items = _geometry(inputs, wanted, given), inputs.by_name()
    _expect_agreement(corner, inputs, wanted, sizes)
    steps = [input_step(items[n], value) for n, value in sizes.items() if n != wanted.shape]
    distances = {key: _distance(wanted, key, sizes) for key in corner.legs}
    reach = 2 * max(sizes[name] for name in wanted.depths)
    faces = [Face(frame, corner, key, distances[key][1], reach) for key in corner.legs]
    members = [face.member.name for face in faces]
    patterns = (wanted.N, wanted.V, wanted.M, *(wanted.out_of_plane or ()))
    letters = (*IN_PLANE, *OUT_OF_PLANE)[: len(patterns)]
    needed = {force.component for face in faces for force in face.forces(letters, letters)}
    loads, left_out = chosen_loads(frame, members, options.get("cases", ()), needed)
    legs, sources = [], []
    for face in faces:
        legs.append(leg := face.stations(loads))
        names = [pattern.format(face.key) for pattern in patterns]
        sources.append(face.rows(letters, names, leg, distances[face.key][0]))
    if wanted.angle in sizes:
        _hold_angle(sources[0], wanted.angle, corner.angles[0])
    cut = frame.cut([*members, *(name for face in faces for name in face.passed)])
    table = FrameTable.of(cut, sources, items, given, steps)
    table.balance = wanted.balance
    table.balanced = balanced_at_centre(faces, legs)
    table.assumptions.append(_origin(frame, corner, options, loads, left_out))
    table.describe(loads, left_out)
    if corner.others:
        table.warnings.append(say("frame-others", names=listed(corner.others)))
    angle = max(corner.angles, key=lambda angle: abs(angle - 90))
    if wanted.angle not in sizes and abs(angle - 90) > 0.05:
        table.warnings.append(say("frame-not-square", angle=f"{angle:.2f}"))
    for face, leg, source in zip(faces, legs, sources, strict=True):
        if names := uneven_loads(face, leg, source):
            member = as_plain_words(source.member)
            table.warnings.append(say("frame-uneven", member=member, names=listed(names)))
    if not wanted.out_of_plane:
        others = [
            face.rows(OUT_OF_PLANE, OUT_OF_PLANE, leg, distances[face.key][0])
            for face, leg in zip(faces, legs, strict=True)
        ]
        table.warnings.extend(_not_taken(table, others, units))
    return table


def _hold_angle(rows: ExportedRows, name: str, angle: float) -> None:
    """The frame's forces are for its own angle, whatever a sweep may put."""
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
        beam=listed([leg.member.name for leg in corner.beam]),
        column=listed([leg.member.name for leg in corner.column]),
        names=listed([load.name for load in loads]),
    )


def _not_taken(table: FrameTable, others: list[ExportedRows], units: str) -> list[Text]:
    """The largest of each force out of the plane, at any face."""
    largest: dict[str, tuple[float, str, str]] = {}
    for rows in others:
        exported = combined([rows])
        values = worked([rows], exported, table.sizes)
        for letter in OUT_OF_PLANE:
            row = int(np.argmax(sizes := abs(values[letter])))
            found = (float(sizes[row]), rows.member, exported.names[row])
            largest[letter] = max(largest.get(letter, found), found)
    floor = _NOISE * max(float(abs(column).max()) for column in table.loads.columns.values())
    if not (largest := {letter: found for letter, found in largest.items() if found[0] > floor}):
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


def _mapped(
    frame: Frame, member: str, titles_by_input: Mapping[str, str], items: Mapping[str, Input]
) -> list[Force]:
    exported = (frame.results[member][case.name] for case in frame.cases_of(member))
    columns = next(filter(None, exported))[0].table.columns
    forces, faults = [], []
    for name, title in titles_by_input.items():
        found = sources_of(str(title), [Heading.of(column.title) for column in columns])
        if name not in items or not items[name].is_number:
            faults.append(f"{name} is no numeric input of this report.{suggestion(name, items)}")
        elif len(found) != 1 or found[0].unit:
            titles = ", ".join(column.title for column in columns)
            faults.append(f"{name}: {quoted(title)}: write one of {titles}, as -P or 1.5 * P")
        elif (
            parse_unit((column := columns[found[0].column]).unit).dimension
            != parse_unit(items[name].unit).dimension
        ):
            faults.append(f"{name} cannot be {column.title}, which is in {column.unit}")
        else:
            forces.append(Force(name, name, found[0].column, found[0].factor * column.sign))
    if faults:
        raise InputError(Fault("loads", f"columns: {fault}") for fault in faults)
    return forces


def _end_loads(
    frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any]
) -> FrameTable:
    member, end, items = frame.member(options["member"]), options["end"].upper(), inputs.by_name()
    if end not in ("I", "J"):
        raise refuse("loads", f"end: {quoted(options['end'])}: choose I or J")
    forces = _mapped(frame, member.name, options["columns"], items)
    needed = {force.component for force in forces}
    loads, left_out = chosen_loads(frame, [member.name], options.get("cases", ()), needed)
    diagrams = frame.diagrams(member.name, cases_in(loads))
    nearest = diagrams.first if end == "I" else diagrams.last
    distances = diagrams.rows["distance"][nearest]
    if (gap := (distances if end == "I" else member.length - distances).max()) >= member.length / 2:
        raise refuse(frame.place, f"member {member.name} has no station near end {end}; export it")
    names = {"member": member.name, "i": member.joint_i, "j": member.joint_j}
    words = {key: as_plain_words(name) for key, name in names.items()}
    remark = say("frame-end", end=end, **words)
    rows = ExportedRows(
        frame, member.name, "", forces, loads, diagrams, {"A": nearest}, NO_TEXT, remark
    )
    for force in forces:
        value = rows.in_units(force, signed(rows.factor(force), rows.at(force.letter, "A")))
        rows.working.append(FormulaStep(force.name, value.node, unit=items[force.name].unit))
    table = FrameTable.of(frame.cut([member.name]), [rows], items, given)
    cases = listed([load.name for load in loads])
    table.assumptions.append(
        say("frame-origin-end", program=frame.program, member=words["member"], end=end, names=cases)
    )
    if gap > 0.5:
        table.warnings.append(say("frame-end-offset", end=end, gap=f"{gap:.0f}"))
    table.describe(loads, left_out)
    return table
