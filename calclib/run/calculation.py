"""From a job to its result: the notebook is run for the load case that governs."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from calclib.core.errors import CalcError, Fault, InputError
from calclib.core.stored.result import Result
from calclib.core.text import Text
from calclib.core.trace.kinds import AssumptionStep, InputStep, WarningStep
from calclib.libraries import find_report
from calclib.notebook.source.finishing import with_finish
from calclib.run.job import Job

if TYPE_CHECKING:
    from calclib.notebook.deferred_cells import Wanted
    from calclib.run.kernel.session import Kernel


def _placed(fault: Fault, where: str) -> Fault:
    """The kernel gives only text, so a waiver's name is taken from the start of it."""
    name, _, problem = fault.problem.partition(": ")
    if name.startswith("waive."):
        return Fault(name, problem)
    return Fault(fault.place, where + fault.problem)


def _execute(
    job: Job, kernel: "Kernel", timeout: float, row: int, wanted: "Wanted"
) -> tuple[Any, Result]:
    from calclib.notebook.executed.reading import read_result

    load_steps = job.loads.steps(row) if job.loads else None
    try:
        whole = with_finish(job.declared.notebook)
        notebook = kernel.execute(whole, job.parameters(row), timeout, wanted, load_steps)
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
        result.loads = job.loads.columns
        if job.is_bundled:
            kernel.traces.keep(job.case.report, job.parsed, job.loads, result.trace)
        for text in job.loads.assumptions:
            result.trace.add_notice(AssumptionStep, text)
    for text in job.warnings:
        result.trace.add_notice(WarningStep, text)
    for words in job.case.assumptions:
        result.trace.add_notice(AssumptionStep, Text(words))
    return notebook, result


def calculate(
    job: Job, kernel: "Kernel", timeout: float, wanted: "Wanted" = "report"
) -> tuple[Any, Result]:
    """Return the executed notebook and its result, for the load case that governs."""
    execute = partial(_execute, job, kernel, timeout)
    if job.loads is None:
        return execute(0, wanted)
    row = kernel.traces.guess(job.case.report, job.parsed, job.loads)
    if row is not None:
        found = None
        with suppress(InputError):  # the long way words every refusal
            notebook, result = execute(row, wanted)
            found = result.envelope
        if found and found.governing_row == row and all(f != "outside" for f, _ in found.flagged):
            job.loads.refuse_unmet(found)
            return notebook, result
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
        {name: step for name, step in result.trace.steps.items() if not isinstance(step, InputStep)}
        for result in (first, second)
    )
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        raise CalcError(
            f"the step {differing[0]} differs from one {varied} to another, so one trace cannot "
            "serve all; make no step from .value or .to(), and branch with cases()"
        )
