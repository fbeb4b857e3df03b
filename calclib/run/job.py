"""A case with its notebook and its tables, ready to be run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calclib.core.errors import Fault, InputError, quoted, suggestion
from calclib.core.text import Text
from calclib.libraries import examples, find_report, reports
from calclib.loads.source import LoadSource
from calclib.notebook.source.chosen_notebook import read_report
from calclib.notebook.source.declared_inputs import Declared, read_notebook
from calclib.notebook.source.parameters_cell import HAS_LOAD_TABLE
from calclib.run.cases.case import Case
from calclib.sheet.inputs import Parsed


@dataclass
class Job:
    """A case that nothing is known to be wrong with."""

    case: Case
    declared: Declared
    loads: LoadSource | None = None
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

    @property
    def has_own_loads(self) -> bool:
        """Whether `loads` is one of the notebook's inputs, and so no load table."""
        return "loads" in self.declared.inputs.by_name() or "loads" in self.declared.examples

    def given(self, row: int = 0) -> dict[str, Any]:
        """Return the case's inputs, with those of one row of its load table."""
        case = self.case
        given: dict[str, Any] = dict(case.inputs)
        if not self.has_own_loads:
            given.pop("loads", None)
        given |= case.rows | self.packed
        return given | (self.loads.row_inputs(row) if self.loads else {})

    def parameters(self, row: int = 0) -> dict[str, Any]:
        """Return what papermill injects. None hides the example of an input that is not given."""
        known = self.declared.inputs.by_name().keys() & self.declared.examples.keys()
        absent = sorted(known if self.case.is_notebook else known | self.declared.inline)
        settings: dict[str, Any] = {
            "lang": self.case.lang,
            "units": self.case.units,
            "title": self.case.title,
        }
        # A waiver that stands in the notebook is an example like any other value there.
        if self.case.waive or self.declared.has_waivers:
            of_loads = self.loads.premises if self.loads else ()
            settings["waive"] = {n: why for n, why in self.case.waive.items() if n not in of_loads}
        if self.loads and any(item.from_loads for item in self.declared.inputs.items):
            settings[HAS_LOAD_TABLE] = True
        return dict.fromkeys(absent) | self.given(row) | settings


def find_notebook(case: Case) -> Declared:
    """Read the notebook that a case names. A refusal lists the case's own faults too."""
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
        return read_report(report, case.inputs) if report else read_notebook(path)
    except InputError as error:
        raise InputError([*case.faults, *error.faults]) from None
