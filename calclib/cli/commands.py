"""What each command does. Each imports what it needs, so that --help and list are instant."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from calclib.core.errors import CalcError, refuse
from calclib.libraries import examples, heading_of, installed, reports

if TYPE_CHECKING:
    from calclib.run.cases.case import Case

PASSED, FAILED, REFUSED, BROKEN = range(4)


def exit_code(statuses: Iterable[str]) -> int:
    """Return the exit code of the worst of several reports."""
    codes = {"fail": FAILED, "refused": REFUSED, "error": BROKEN}
    return max(codes.get(status, PASSED) for status in statuses)


def _case(args: argparse.Namespace) -> "Case":
    from calclib.run.cases.reading import read_case

    paper = getattr(args, "paper", None)
    case = read_case(args.case, args.set, lang=args.lang, units=args.units, paper=paper)
    detail = getattr(args, "detail", None) or case.detail
    return replace(case, detail=detail, docx=case.docx or getattr(args, "docx", False))


def _out(args: argparse.Namespace) -> Path:
    return Path(args.out or args.case.parent / "out")


def run_command(args: argparse.Namespace) -> int:
    from calclib.run.kernel.process import KernelProcess

    # It loads beside our own imports, and is sent nothing until the case is accepted.
    with KernelProcess() as started:
        from calclib.run.runner import prepare, run
        from calclib.writers.terminal import print_result

        result, written = run(prepare(_case(args)), _out(args), args.timeout, started)
    print_result(result, written)
    return FAILED if result.verdict.status == "fail" else PASSED


def batch_command(args: argparse.Namespace) -> int:
    from calclib.readers.tables.columns_option import columns_option
    from calclib.readers.tables.grid import table_options
    from calclib.run.batch.batch import Batch
    from calclib.run.batch.index import tally

    table = table_options(args.table) | {"columns": columns_option(args.column)}
    batch = Batch(_case(args), table, _out(args))
    written = batch.run(args.timeout, args.jobs, args.scheduler, args.wait)
    counts = tally(batch.entries, "en")
    print(f"{counts}; {batch.skipped} up to date. Wrote", ", ".join(map(str, written)))
    return BROKEN if batch.stale else exit_code(entry.status for entry in batch.entries)


def frame_command(args: argparse.Namespace) -> int:
    from calclib.run.frame_survey import Survey
    from calclib.writers.terminal import harmless, print_blocks

    first = args.export[0]
    beside = (first if first.name else first.resolve()).parent
    survey = Survey(args.export, args.out or beside, args.set)
    lines = survey.write()
    print_blocks([survey.listing()])
    for remark in survey.remarks:
        print(harmless(remark), file=sys.stderr)
    print("\n".join(lines))
    return PASSED


def size_command(args: argparse.Namespace) -> int:
    from calclib.explore.sizing import UNTRACED, Sizing, assignments
    from calclib.run.kernel.session import Kernel
    from calclib.run.publish import publish
    from calclib.run.runner import check_destination, produce
    from calclib.writers.terminal import print_result

    sizing = Sizing(_case(args), args.vary, args.minimise)
    out, stem = _out(args), f"{args.case.stem}-sized"
    check_destination(sizing.first, out, stem)
    with Kernel(sizing.first.folder) as kernel:
        design = sizing.search(kernel, args.timeout)
        values = assignments(design.inputs)
        for remark in sizing.remarks:
            print(remark, file=sys.stderr)
        if design.failed:
            print(
                f"None of {sizing.count:,} combinations passes. The nearest is {values}: "
                f"{sizing.why_none(design, kernel, args.timeout)}."
            )
            earlier = out / f"{stem}.pdf"
            if earlier.exists():
                print(f"{earlier} is from an earlier run.")
            return FAILED
        job = sizing.job(design.inputs)
        result, files = produce(job, kernel, args.timeout)
    if result.verdict.status != "pass":
        raise CalcError(f"the notebook fails {values}, {UNTRACED}")
    print(f"The lightest of {sizing.count:,} combinations: {values}")
    case_file = job.case.text(out, job.declared.inputs).encode()
    print_result(result, publish(out, stem, {".yaml": case_file} | files))
    return PASSED


def list_command(args: argparse.Namespace) -> int:
    found, gallery = reports(), examples()
    width = max(map(len, [*found, *gallery]), default=0) + 2
    for name, report in found.items():
        library = report.library
        origin = "" if library.is_bundled else f"  ({library.name} {library.version})"
        print(f"{name:{width}}{report.heading}{origin}")
        for other in report.alternatives:
            print(f"  {name}.{other.input}={other.choice}  {heading_of(other.path)}")
    if gallery:
        print("\nExamples to learn from, not design tools. `calclib new NAME` copies one:")
    for name, path in gallery.items():
        print(f"  {name:{width}}{heading_of(path)}")
    for library in installed():
        if library.folder is None:
            problem = f"{library.name} has no package {library.package}; install it again."
            print(problem, file=sys.stderr)
    return PASSED


def new_command(args: argparse.Namespace) -> int:
    from calclib.run.starter import write_starter

    for path in write_starter(args.report, args.path):
        print(f"Wrote {path}")
    return PASSED


def lab_command(args: argparse.Namespace) -> int:
    from calclib.explore.lab import open_lab, working_copy
    from calclib.run.cases.case import Case
    from calclib.run.runner import prepare

    notebook = None
    needs_copy = args.set or args.lang or args.units or args.load_case or args.copy_only
    if args.case and Case(args.case).is_notebook and args.case.is_file() and not needs_copy:
        notebook = args.case
    elif args.case:
        notebook = working_copy(prepare(_case(args)), args.load_case)
        print(f"Working copy: {notebook}", flush=True)
    if args.copy_only:
        return PASSED
    return BROKEN if open_lab(notebook, args.jupyter) else PASSED


def verify_command(args: argparse.Namespace) -> int:
    from calclib.checking.book import verify_file
    from calclib.checking.signatures.validation import review
    from calclib.readers.result_file import is_pdf
    from calclib.writers.terminal import harmless

    lines, sound = verify_file(args.file)
    content = args.file.read_bytes()
    if is_pdf(content):
        remarks, mismatches = review(content, args.trust)
    elif args.trust:
        raise refuse("--trust", "only a PDF can be signed; give the report's PDF")
    else:
        remarks, mismatches = [], []
    verdict = max(i for i, line in enumerate(lines) if line.startswith(("VERIFIED", "MISMATCH")))
    lines, closing = [*lines[:verdict], *remarks], lines[verdict:]
    if mismatches and sound:
        closing = [f"MISMATCH, first at {mismatches.pop(0)}"]
        sound = False
    for line in (*lines, *closing, *(f"  also {other}" for other in mismatches)):
        print(harmless(line.replace("\n", " ")))
    return PASSED if sound else FAILED


def diff_command(args: argparse.Namespace) -> int:
    from calclib.checking.book import diff_files
    from calclib.run.publish import publish
    from calclib.writers.html.page import write_html
    from calclib.writers.pdf.file import write_pdf
    from calclib.writers.terminal import print_blocks

    document = diff_files(args.old, args.new, args.lang)
    document.firm = replace(document.firm, paper=args.paper)
    print_blocks(document.blocks)
    if args.out:
        files = {".html": write_html(document), ".pdf": write_pdf(document)}
        print("Wrote", ", ".join(map(str, publish(args.out, f"{args.new.stem}.diff", files))))
    return PASSED


def export_command(args: argparse.Namespace) -> int:
    from calclib.readers.result_file import read_stored, refusing_damage
    from calclib.run.export import export

    with refusing_damage(args.file):
        stored = read_stored(args.file).with_warning()
        print(f"Wrote {export(stored, args.to, args.out or args.file.parent)}")
    return PASSED
