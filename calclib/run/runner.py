"""One case, from its checked inputs to its four files."""

import json
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calclib.core.errors import CalcError, Fault, InputError, quoted, refuse, suggestion
from calclib.core.stored.result import Result
from calclib.core.text import Text
from calclib.core.trace.kinds import AssumptionStep, WarningStep
from calclib.libraries import examples, find_report, reports
from calclib.loads.corner.loads import frame_loads
from calclib.loads.corner.table import FrameTable
from calclib.loads.frame_option import read_export
from calclib.loads.table import LoadTable, packed, read_columns, read_loads, read_rows
from calclib.notebook.source.declared_inputs import Declared, read_notebook
from calclib.notebook.source.finishing import with_finish
from calclib.phrases import in_both_languages
from calclib.run.case import Case
from calclib.run.publish import publish
from calclib.sheet.inputs import MAX_TABLE_ROWS, Input, Inputs, Parsed
from calclib.sheet.row_cells import RowData

if TYPE_CHECKING:
    from calclib.notebook.deferred_cells import Wanted
    from calclib.run.kernel.process import KernelProcess
    from calclib.run.kernel.session import Kernel


@dataclass
class Job:
    """A case that nothing is known to be wrong with."""

    case: Case
    declared: Declared
    loads: LoadTable | None = None
    warnings: list[Text] = field(default_factory=list)
    tables: list[dict[str, str]] = field(default_factory=list)
    """The file, sheet and hash of each table that was read."""
    packed: dict[str, str] = field(default_factory=dict)
    """The tables of `calc.rows` that are from a file, or long."""
    parsed: dict[str, Parsed] = field(default_factory=dict)
    """The inputs as they were understood, with the first row of the load table."""

    @property
    def folder(self) -> Path | None:
        """Where a user's notebook runs, so that it finds its own modules and images."""
        return None if find_report(self.case.report) else self.declared.path.parent

    @property
    def is_bundled(self) -> bool:
        """Only of our own notebooks is it known that one trace holds for all inputs."""
        report = find_report(self.case.report)
        return report is not None and report.library.is_bundled

    def given(self, row: int = 0) -> dict[str, Any]:
        """The case's inputs, with those of one row of its load table."""
        case = self.case
        given: dict[str, Any] = {n: v for n, v in case.inputs.items() if n != "loads"}
        given |= case.rows | self.packed
        return given | (self.loads.row_inputs(row) if self.loads else {})

    def parameters(self, row: int = 0) -> dict[str, Any]:
        # An input that is not given is injected as None, which hides its example value.
        known = self.declared.inputs.by_name().keys() & self.declared.examples.keys()
        absent = sorted(known if self.case.is_notebook else known | self.declared.inline)
        settings = {"lang": self.case.lang, "units": self.case.units, "title": self.case.title}
        # A waiver that stands in the notebook is an example like any other value there.
        if self.case.waive or self.declared.has_waivers:
            settings["waive"] = self.case.waive
        return dict.fromkeys(absent) | self.given(row) | settings


def find_notebook(case: Case) -> Declared:
    try:
        report = find_report(case.report)
    except InputError as error:
        raise InputError([*case.faults, *case.located([Fault("report", str(error))])]) from None
    path = report.path if report else case.beside(case.report)
    if path.suffix.lower() != ".ipynb":
        mend = suggestion(case.report, reports()) or " `calclib list` gives the names."
        if case.report in examples():
            mend = f" It is an example: `calclib new {case.report}` gives you a copy to run."
        fault = Fault(
            "report",
            f"{quoted(case.report)} is neither an installed report nor a .ipynb file.{mend}",
        )
        raise InputError([*case.faults, *case.located([fault])])
    try:
        return read_notebook(path)
    except InputError as error:
        raise InputError([*case.faults, *error.faults]) from None


def _read_table_input(job: Job, item: Input) -> None:
    case, columns = job.case, item.columns
    assert columns is not None
    if item.row_wise and case.inputs.get(item.name):
        job.packed[item.name], grid = read_columns(case.table(item.name), case.path.parent, columns)
        job.warnings += grid.warnings
        job.tables.append(grid.record(item.name))
    elif case.inputs.get(item.name):
        case.rows[item.name], grid = read_rows(case.table(item.name), case.path.parent, columns)
        job.warnings += grid.warnings
        job.tables.append(grid.record(item.name))
    elif (
        item.from_loads and item.name not in case.rows and job.loads and not job.loads.table.faults
    ):
        chosen = job.declared.inputs.read(job.given())[0]
        if all(chosen.get(key) in allowed for key, allowed in item.only_if.items()):
            rows = _sets_of_forces(job.loads, list(columns.by_name()))
            if (count := len(rows)) > MAX_TABLE_ROWS:
                raise refuse(
                    case.places["loads"],
                    f"{item.name} takes at most {MAX_TABLE_ROWS} of its {count} rows; give the "
                    f"ones that matter as {item.name}",
                )
            case.rows[item.name] = [
                {n: row[n] for n in columns.by_name() if n in row} for row in map(job.given, rows)
            ]


def _sets_of_forces(table: LoadTable, names: list[str]) -> list[int]:
    """The rows to take. A frame's combinations repeat one member's forces many times."""
    rows = range(len(table.loads.names))
    if not isinstance(table, FrameTable):
        return list(rows)
    columns = [table.loads.columns[name] for name in names if name in table.loads.columns]
    return sorted({tuple(column[row] for column in columns): row for row in rows[::-1]}.values())


def _read_frame(case: Case, inputs: Inputs) -> FrameTable:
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
    """Refuse all that can be refused without running the notebook."""
    job = Job(case, find_notebook(case), warnings=list(case.warnings))
    inputs, faults = job.declared.inputs, list(case.faults)
    unread: Collection[str] = ()
    if "loads" in case.rows:
        raise InputError(case.located([Fault("loads", "name a CSV, TSV or xlsx file")]))
    fileless = sorted(case.tables.keys() - case.inputs.keys())
    faults += case.located(Fault(name, "add `file:`, the table's file") for name in fileless)
    if "loads" in case.inputs or case.frame:
        try:
            job.loads = (
                _read_frame(case, inputs)
                if case.frame
                else read_loads(case.table("loads"), case.path.parent, inputs, case.inputs)
            )
            unread = job.loads.loads.columns.keys()
            job.warnings += job.loads.warnings
            job.tables += job.loads.records()
        except InputError as error:
            faults += error.faults
            unread = inputs.by_name().keys() - case.inputs.keys()
    for item in (item for item in inputs.items if item.columns):
        try:
            _read_table_input(job, item)
        except InputError as error:
            faults += error.faults
            unread = {*unread, item.name}
    own = inputs.unknown(case.inputs, [*job.declared.examples, "loads"])
    parsed, found = inputs.read(job.given())
    if job.loads:
        job.loads.check_rows(inputs, parsed)
        grid = job.loads.table.grid
        faults += [*job.loads.table.faults, *job.declared.unreadable(grid.titles, grid.place)]
    # What is wrong with a table's cells has been said with their rows.
    own += [fault for fault in found if not (faults and fault.place in unread)]
    if faults := faults + case.located(own):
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
    names = ", ".join(name for name in dict.fromkeys(changed) if name != "loads")
    warning = in_both_languages("no-case-file-except" if names else "no-case-file", names=names)
    if warning not in case.warnings:
        case.warnings.append(warning)  # from where it reaches a distant worker too
        job.warnings.append(warning)


def _placed(fault: Fault, where: str) -> Fault:
    """The kernel gives only text, so a waiver's name is taken from the start of it."""
    name, _, problem = fault.problem.partition(": ")
    return (
        Fault(name, problem)
        if name.startswith("waive.")
        else Fault(fault.place, where + fault.problem)
    )


def _execute(
    job: Job, kernel: "Kernel", timeout: float, row: int, wanted: "Wanted"
) -> tuple[Any, Result]:
    from calclib.notebook.executed.reading import read_result

    try:
        whole = with_finish(job.declared.notebook)
        notebook = kernel.execute(whole, job.parameters(row), timeout, wanted)
        report = find_report(job.case.report)
        result = read_result(
            notebook,
            examples_allowed=job.case.is_notebook,
            origin=report.library if report else None,
        )
    except InputError as error:
        where = f"with load case {job.loads.loads.names[row]}: " if job.loads else ""
        raise InputError(job.case.located(_placed(f, where) for f in error.faults)) from None
    result.title, result.shown, result.tables = dict(job.case.title), row, job.tables
    if job.loads:
        if job.is_bundled:
            kernel.traces.keep(job.case.report, job.parsed, result.trace)
        job.loads.attach(result, row)
    for text in job.warnings:
        result.trace.add_notice(WarningStep, text)
    for words in job.case.assumptions:
        result.trace.add_notice(AssumptionStep, Text(words))
    return notebook, result


def calculate(
    job: Job, kernel: "Kernel", timeout: float, wanted: "Wanted" = "report"
) -> tuple[Any, Result]:
    """The executed notebook and its result; with a load table, those of the governing row."""
    execute = partial(_execute, job, kernel, timeout)
    if job.loads is None:
        return execute(0, wanted)
    if (row := kernel.traces.guess(job.case.report, job.parsed, job.loads)) is not None:
        found = None
        with suppress(InputError):  # the long way words every refusal
            found = (guessed := execute(row, wanted))[1].envelope
        if found and found.governing_row == row and all(f != "outside" for f, _ in found.flagged):
            job.loads.refuse_unmet(found)
            return guessed
    last = len(job.loads.loads.names) - 1
    first = execute(0, "trace" if last else wanted)
    envelope = first[1].envelope
    assert envelope is not None
    job.loads.refuse_unmet(envelope)
    row = envelope.governing_row
    # Another's notebook always runs a second row, which shows whether one trace holds for all.
    if last and not row and not job.is_bundled:
        expect_same_steps(first[1], execute(last, "trace")[1], "load case")
    if not last or (not row and wanted == "trace"):
        return first
    governing = execute(row, wanted)
    expect_same_steps(first[1], governing[1], "load case")
    return governing


def expect_same_steps(first: Result, second: Result, varied: str) -> None:
    ours, theirs = (
        {s.name: s for s in r.trace.steps.values() if s.kind != "input"} for r in (first, second)
    )
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        raise CalcError(
            f"the step {differing[0]} differs from one {varied} to another, so one trace cannot "
            "serve all; make no step from .value or .to(), and branch with cases()"
        )


def produce(job: Job, kernel: "Kernel", timeout: float) -> tuple[Result, dict[str, bytes]]:
    from calclib.notebook.executed.outputs import fill_outputs
    from calclib.notebook.executed.report import report
    from calclib.writers.html.page import write_html
    from calclib.writers.pdf.file import write_pdf

    notebook, result = calculate(job, kernel, timeout, "notebook")
    document = report(
        notebook, result, job.declared.path.parent, job.case.firm, detail=job.case.detail
    )
    with ThreadPoolExecutor(1) as beside:  # Typst lets other threads run
        pdf = beside.submit(write_pdf, document)
        fill_outputs(notebook, result, document)
        executed = (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
        files = {".ipynb": executed, ".html": write_html(document), ".pdf": pdf.result()}
    if job.case.docx:
        from calclib.writers.word.file import write_docx

        files[".docx"] = write_docx(document)
    return result, files | {".json": result.json}


def check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise refuse("--out", f"{folder} is a file; name a folder")


def check_destination(job: Job, folder: Path, stem: str) -> None:
    check_folder(folder)
    targets = {(folder / f"{stem}{suffix}").resolve() for suffix in (".ipynb", ".json")}
    for source in (job.declared.path, job.case.path):
        if source.resolve() in targets:
            raise InputError(
                [Fault("--out", f"the report would overwrite {source}; choose another folder")]
            )


def run(
    job: Job, folder: Path, timeout: float, started: "KernelProcess | None" = None
) -> tuple[Result, list[Path]]:
    from calclib.run.kernel.session import Kernel

    check_destination(job, folder, job.case.path.stem)
    with Kernel(job.folder, started=started) as kernel, ThreadPoolExecutor(1) as beside:
        from calclib.writers.pdf.file import warm_up

        beside.submit(warm_up)
        result, files = produce(job, kernel, timeout)
    return result, publish(folder, job.case.path.stem, files)
