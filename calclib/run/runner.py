"""From a job to its files."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from calclib.core.errors import Fault, InputError, refuse
from calclib.core.stored.result import Result
from calclib.run.batch_folder import publish_single
from calclib.run.calculation import calculate, expect_same_steps
from calclib.run.edited_files import with_hashes
from calclib.run.job import Job, find_notebook
from calclib.run.preparation import prepare

if TYPE_CHECKING:
    from calclib.run.kernel.process import KernelProcess
    from calclib.run.kernel.session import Kernel


# Released programs import the earlier stages from here too.
__all__ = [
    "Job",
    "calculate",
    "check_destination",
    "check_folder",
    "expect_same_steps",
    "find_notebook",
    "prepare",
    "produce",
    "run",
]


def produce(job: Job, kernel: "Kernel", timeout: float) -> tuple[Result, dict[str, bytes]]:
    """Return a job's result, and the content of each of its files by suffix."""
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
        files = {".html": write_html(document), ".pdf": pdf.result()}
    files = {".ipynb": with_hashes(notebook, files | {".json": result.json}), **files}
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
    """Run a job on a kernel of its own, and write its files into `folder`."""
    from calclib.run.kernel.session import Kernel

    check_destination(job, folder, job.case.path.stem)
    with Kernel(job.folder, started=started) as kernel, ThreadPoolExecutor(1) as beside:
        from calclib.writers.pdf.file import warm_up

        beside.submit(warm_up)
        result, files = produce(job, kernel, timeout)
    return result, publish_single(folder, job.case.path.stem, files)
