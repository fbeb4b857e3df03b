"""One case, from its checked inputs to its four files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calclib.core.errors import Fault, InputError, quoted, suggestion
from calclib.core.inputs import Inputs
from calclib.render.result import Result
from calclib.run.case import Case
from calclib.run.catalog import built_in_notebook, built_in_reports
from calclib.run.declared import Declared, read_notebook
from calclib.run.publish import publish

if TYPE_CHECKING:
    from calclib.run.kernel import Kernel


@dataclass
class Job:
    """A case that nothing is known to be wrong with."""

    case: Case
    declared: Declared

    @property
    def folder(self) -> Path | None:
        """Where a user's notebook runs, so that it finds its own modules and images."""
        return None if built_in_notebook(self.case.report) else self.declared.path.parent

    def parameters(self) -> dict[str, Any]:
        # An input that is not given is injected as None, which hides its example value.
        absent = dict.fromkeys(
            self.declared.inputs.by_name().keys() & self.declared.examples.keys()
        )
        case = self.case
        return (
            dict(sorted(absent.items()))
            | case.inputs
            | {"lang": case.lang, "units": case.units, "title": case.title}
        )


def find_notebook(case: Case) -> Declared:
    path = built_in_notebook(case.report) or case.beside(case.report)
    if path.suffix.lower() != ".ipynb":
        mend = suggestion(case.report, built_in_reports()) or " `calclib list` gives the names."
        fault = Fault(
            "report", f"{quoted(case.report)} is neither a built-in report nor a .ipynb file.{mend}"
        )
        raise InputError([*case.faults, *case.located([fault])])
    try:
        return read_notebook(path)
    except InputError as error:
        raise InputError([*case.faults, *error.faults]) from None


def input_faults(inputs: Inputs, given: dict[str, str], also_known: dict[str, Any]) -> list[Fault]:
    known = inputs.by_name() | also_known
    faults = [
        Fault(name, f"this report has no such input.{suggestion(name, known)}")
        for name in given
        if name not in known
    ]
    try:
        inputs.parse(given)
    except InputError as error:
        faults += error.faults
    return faults


def prepare(case: Case) -> Job:
    """Refuse all that can be refused without a kernel."""
    declared = find_notebook(case)
    faults = case.faults + case.located(
        input_faults(declared.inputs, case.inputs, declared.examples)
    )
    if faults:
        raise InputError(faults)
    return Job(case, declared)


def produce(job: Job, kernel: "Kernel", timeout: float) -> tuple[Result, dict[str, bytes]]:
    from calclib.render.document import report
    from calclib.render.executed import read_result
    from calclib.render.html import write_html
    from calclib.render.pdf import write_pdf

    case = job.case
    try:
        notebook = kernel.execute(job.declared.notebook, job.parameters(), timeout)
        result = read_result(notebook, examples_allowed=False)
    except InputError as error:
        raise InputError(case.located(error.faults)) from None
    result.title = dict(case.title)
    document = report(notebook, result, job.declared.path.parent, case.firm)
    executed = (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
    files = {".ipynb": executed, ".html": write_html(document), ".pdf": write_pdf(document)}
    return result, files | {".json": result.json}


def check_destination(job: Job, folder: Path, stem: str) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError([Fault("--out", f"{folder} is a file; name a folder")])
    targets = {(folder / f"{stem}{suffix}").resolve() for suffix in (".ipynb", ".json")}
    for source in (job.declared.path, job.case.path):
        if source.resolve() in targets:
            raise InputError(
                [Fault("--out", f"the report would overwrite {source}; choose another folder")]
            )


def run(job: Job, folder: Path, timeout: float) -> tuple[Result, list[Path]]:
    from calclib.run.kernel import Kernel

    check_destination(job, folder, job.case.path.stem)
    with Kernel(job.folder) as kernel:
        result, files = produce(job, kernel, timeout)
    return result, publish(folder, job.case.path.stem, files)
