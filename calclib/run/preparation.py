"""From a case to a job: all that can be read, or refused, before its notebook runs."""

from collections.abc import Collection
from dataclasses import replace

from calclib.core.errors import Fault, InputError, refuse
from calclib.loads.frame_option import frame_loads, read_export
from calclib.loads.source import LoadSource
from calclib.loads.table import packed, read_columns, read_loads, read_rows
from calclib.phrases import in_both_languages
from calclib.run.cases.case import Case
from calclib.run.job import Job, find_notebook
from calclib.sheet.inputs import MAX_TABLE_ROWS, Input, Inputs
from calclib.sheet.row_cells import RowData


def _read_table_input(job: Job, item: Input, columns: Inputs) -> None:
    reference, folder = job.case.table(item.name), job.case.path.parent
    if item.row_wise:
        job.packed[item.name], grid = read_columns(reference, folder, columns)
    else:
        cells, grid = read_rows(reference, folder, columns)
        job.case = job.case.with_rows(item.name, cells)
    job.warnings += grid.warnings
    job.tables.append(grid.record(item.name))


def _fill_from_loads(job: Job, item: Input, columns: Inputs) -> None:
    """Give the rows of the load table to a table input that the case leaves out."""
    if item.name in job.case.rows or not job.loads or job.loads.table.faults:
        return
    chosen = job.declared.inputs.read(job.given())[0]
    if not all(chosen.get(key) in allowed for key, allowed in item.only_if.items()):
        return
    names = list(columns.by_name())
    rows = job.loads.distinct_rows(names)
    if len(rows) > MAX_TABLE_ROWS:
        raise refuse(
            job.case.places["loads"],
            f"{item.name} takes at most {MAX_TABLE_ROWS} of its {len(rows)} rows; give the ones "
            f"that matter as {item.name}",
        )
    cells = [{n: row[n] for n in names if n in row} for row in map(job.given, rows)]
    job.case = job.case.with_rows(item.name, cells)


def _load_source(case: Case, inputs: Inputs) -> LoadSource:
    if not case.frame:
        return read_loads(case.table("loads"), case.path.parent, inputs, case.inputs)
    if "loads" in case.inputs or not case.frame["frame"]:
        mend = "name the export as `frame: FILE` in the case file, and give no load table beside it"
        raise InputError(case.located([Fault("loads", mend)]))
    frame = case.export or read_export([*map(case.beside, case.frame["frame"])], case.frame)
    try:
        return frame_loads(frame, case.frame, inputs, case.inputs | case.rows, case.units)
    except InputError as error:
        places = ((case.places.get(f.place, case.places["loads"]), f) for f in error.faults)
        raise InputError(Fault(place, str(fault)) for place, fault in places) from None


def prepare(case: Case) -> Job:
    """Return the case's job. Refuse all that can be refused without running the notebook."""
    job = Job(case, find_notebook(case), warnings=list(case.warnings))
    inputs, faults = job.declared.inputs, list(case.faults)
    unread: Collection[str] = ()
    if "loads" in case.rows and not job.has_own_loads:
        raise InputError(case.located([Fault("loads", "name a CSV, TSV or xlsx file")]))
    fileless = sorted(case.tables.keys() - case.inputs.keys())
    faults += case.located(Fault(name, "add `file:`, the table's file") for name in fileless)
    if case.frame or ("loads" in case.inputs and not job.has_own_loads):
        try:
            job.loads = _load_source(case, inputs)
            job.loads.waivers = case.waive
            unread = job.loads.loads.columns.keys()
            job.warnings += job.loads.warnings
            job.tables += job.loads.records()
        except InputError as error:
            faults += error.faults
            unread = inputs.by_name().keys() - case.inputs.keys()
    for item in inputs.items:
        try:
            if item.columns and case.inputs.get(item.name):
                _read_table_input(job, item, item.columns)
            elif item.columns and item.from_loads:
                _fill_from_loads(job, item, item.columns)
        except InputError as error:
            faults += error.faults
            unread = {*unread, item.name}
    own = inputs.unknown(case.inputs, [*job.declared.examples, "loads"])
    parsed, found = inputs.read(job.given())
    if case.is_notebook and job.declared.computes_examples:
        # The kernel will say whether they are.
        found = [fault for fault in found if not fault.problem.startswith("missing")]
    if job.loads:
        job.loads.check_rows(inputs, parsed)
        grid = job.loads.table.grid
        faults += [*job.loads.table.faults, *job.declared.unreadable(grid.titles, grid.place)]
    # What is wrong with a table's cells has been said with their rows.
    own += [fault for fault in found if not (faults and fault.place in unread)]
    faults += case.located(own)
    if faults:
        raise InputError({str(fault): fault for fault in faults}.values())
    job.parsed = parsed
    for name, data in parsed.items():
        columns = inputs.by_name()[name].columns
        if isinstance(data, RowData) and columns and data.count > MAX_TABLE_ROWS:
            job.packed.setdefault(name, packed(data, columns))
    if case.is_notebook:
        _warn_of_own_values(job)
    return job


def _warn_of_own_values(job: Job) -> None:
    case, own = job.case, job.declared.case_values()
    changed = [n for n, text in case.inputs.items() if (text or case.rows.get(n)) != own.get(n)]
    if job.loads:
        if set(changed).isdisjoint(job.loads.replaced):  # examples are there to be replaced
            needless = in_both_languages("replaced-inputs", names=", ".join(job.loads.replaced))
            job.warnings = [warning for warning in job.warnings if warning != needless]
        changed += job.loads.loads.columns
    names = ", ".join(n for n in dict.fromkeys(changed) if n != "loads" or job.has_own_loads)
    warning = in_both_languages("no-case-file-except" if names else "no-case-file", names=names)
    if warning not in case.warnings:
        # From the case it reaches a distant worker too.
        job.case = replace(case, warnings=[*case.warnings, warning])
        job.warnings.append(warning)
