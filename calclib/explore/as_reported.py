"""A notebook's calculation as its report has it: with the load table, and with step numbers."""

import math
import re
import unicodedata
from dataclasses import replace

from calclib.core.errors import CalcError
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import WarningStep
from calclib.document.first_page import banner, checks_table, main_results, notices, warnings
from calclib.document.labels import step_numbers
from calclib.document.load_cases import LoadCases
from calclib.document.steps import Printer
from calclib.run.runner import Job
from calclib.sheet.sheet import Sheet
from calclib.typeset.element import El


def step_number(which: object) -> str | None:
    """Read 102, "102" or "B102" as a step's number, also as a Japanese keyboard types it."""
    text = unicodedata.normalize("NFKC", str(which)).strip().upper()
    return text if isinstance(which, int | str) and re.fullmatch(r"[A-Z]*\d+", text) else None


def _has_forces_of(calc: Sheet, job: Job, row: int) -> bool:
    assert job.loads is not None
    steps = calc.trace.steps
    return all(
        name in steps and math.isclose(calc.state[name], value, rel_tol=1e-9)
        for name, value in job.loads.loads.row(row).items()
        if not math.isnan(value)
    )


class AsReported:
    """A calculation with its load table. `row` is the row that the notebook was given."""

    def __init__(self, calc: Sheet, job: Job | None = None, row: int = 0) -> None:
        result = Result(replace(calc.trace, steps=dict(calc.trace.steps)))
        self.cases: LoadCases | None = None
        self._remark: list[El] = []
        if job and job.loads:
            job.loads.attach(result, row)
            for text in job.warnings:
                result.trace.add_notice(WarningStep, text)
        self.numbers = step_numbers(result.trace)
        self.printer = Printer(calc.state, calc.lang, calc.units, self.numbers)
        envelope = result.envelope
        if job is None or envelope is None:
            return
        names, governing = envelope.loads.names, envelope.governing_row
        remark = self.printer.say("lab-own-forces", case=names[row])
        if _has_forces_of(calc, job, row):
            self.printer = replace(self.printer, state=envelope.state_of(row), case=names[row])
            main = replace(self.printer, state=envelope.state_of(governing), case=names[governing])
            self.cases = LoadCases(main, envelope, governing)
            key = "lab-governing-case" if row == governing else "lab-other-case"
            remark = main.say(key, n=len(names), case=names[row], governing=names[governing])
        self._remark = [El("par", El("strong", remark))]

    def first_page(self) -> list[El]:
        cases = self.cases
        printer = cases.printer if cases else self.printer
        verdict = cases.verdict if cases else verdict_of(printer.state)
        link = cases.link if cases else lambda check: printer.link(check.name)
        blocks = [banner(printer, verdict), *self._remark]
        if verdict.checks:
            blocks.append(checks_table(printer, verdict, link, cases.printer_of if cases else None))
        blocks += cases.main_results() if cases else main_results(printer)
        return [*blocks, *notices(printer, cases.warnings() if cases else warnings(printer))]

    def find(self, number: str) -> tuple[Printer, str]:
        """Return the printer of the load case that has this step number, and the step's name."""
        others = [printer for printer, _ in self.cases._others.values()] if self.cases else []
        for printer in (self.printer, *others):
            steps = printer.state.trace.steps
            for name, own in printer.numbers.items():
                if own == number and name in steps and steps[name].view in ("", name):
                    return printer, name
        last = max(int(own) for own in self.numbers.values() if own)
        raise CalcError(
            f"this calculation has no step {number}; its steps run from 1 to {last}, and a letter "
            "or a frame's step needs the forces of the case file, unchanged"
        )
