"""`loads: {frame: ..., member: ..., end: ...}`: the forces at one end of a member."""

from collections.abc import Mapping
from typing import Any

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.text import NO_TEXT
from calclib.core.trace.kinds import FormulaStep
from calclib.core.units.unit import parse_unit
from calclib.loads.frame.cases import cases_in, chosen_loads
from calclib.loads.frame.rows import ExportedRows, Force
from calclib.loads.frame.table import FrameTable, first_few
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.tables.column_titles import Heading
from calclib.readers.tables.columns_option import sources_of
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input, Inputs

END_KEYS = ("member", "end", "columns")


def _mapped(
    frame: Frame, member: str, titles_by_input: Mapping[str, str], items: Mapping[str, Input]
) -> list[Force]:
    """Return the forces that `columns:` asks for."""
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
        else:
            column = columns[found[0].column]
            if parse_unit(column.unit).dimension != parse_unit(items[name].unit).dimension:
                faults.append(f"{name} cannot be {column.title}, which is in {column.unit}")
            forces.append(Force(name, name, found[0].column, found[0].factor * column.sign))
    if faults:
        raise InputError(Fault("loads", f"columns: {fault}") for fault in faults)
    return forces


def end_loads(
    frame: Frame, options: Mapping[str, Any], inputs: Inputs, given: Mapping[str, Any]
) -> FrameTable:
    member, end, items = frame.member(options["member"]), options["end"].upper(), inputs.by_name()
    if end not in ("I", "J"):
        raise refuse("loads", f"end: {quoted(options['end'])}: choose I or J")
    forces = _mapped(frame, member.name, options["columns"], items)
    needed = {force.component for force in forces}
    loads, left_out = chosen_loads(frame, [member.name], options, needed)
    diagrams = frame.diagrams(member.name, cases_in(loads))
    nearest = diagrams.first if end == "I" else diagrams.last
    distances = diagrams.rows["distance"][nearest]
    gap = (distances if end == "I" else member.length - distances).max()
    if gap >= member.length / 2:
        raise refuse(frame.place, f"member {member.name} has no station near end {end}; export it")
    names = {"member": member.name, "i": member.joint_i, "j": member.joint_j}
    words = {key: as_plain_words(name) for key, name in names.items()}
    remark = say("frame-end", end=end, **words)
    rows = ExportedRows(
        frame, member.name, "", forces, loads, diagrams, {"A": nearest}, NO_TEXT, remark
    )
    for force in forces:
        value = rows.converted(force, rows.at(force.letter, "A"))
        rows.working.append(FormulaStep(force.name, value.node, unit=items[force.name].unit))
    table = FrameTable.of(frame, [rows], items, given)
    cases = first_few([load.name for load in loads])
    table.assumptions.append(
        say("frame-origin-end", program=frame.program, member=words["member"], end=end, names=cases)
    )
    if gap > 0.5:
        table.warnings.append(say("frame-end-offset", end=end, gap=f"{gap:.0f}"))
    table.describe(options, left_out, "frame-concurrent-end")
    return table
