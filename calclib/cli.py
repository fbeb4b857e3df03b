"""The command line. Each command imports what it needs, so that --help and list are instant."""

import argparse
import io
import math
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from calclib.core.errors import CalcError, InputError
from calclib.resources import __version__
from calclib.run.catalog import built_in_reports

if TYPE_CHECKING:
    from calclib.run.case import Case

PASSED, FAILED, REFUSED, BROKEN = range(4)


def _case(args: argparse.Namespace) -> "Case":
    from calclib.run.case import read_case

    return read_case(args.case, args.set, lang=args.lang, units=args.units)


def _out(args: argparse.Namespace) -> Path:
    return Path(args.out or args.case.parent / "out")


def _run(args: argparse.Namespace) -> int:
    from calclib.run.runner import prepare, run
    from calclib.run.terminal import print_result

    job = prepare(_case(args))
    result, written = run(job, _out(args), args.timeout)
    print_result(result, written)
    return FAILED if result.verdict.status == "fail" else PASSED


def _batch(args: argparse.Namespace) -> int:
    from calclib.run.batch.batch import Batch
    from calclib.run.batch.index import tally

    batch = Batch(_case(args), args.table, _out(args))
    written = batch.run(args.timeout, args.jobs, args.scheduler)
    print(
        f"{tally(batch.entries, 'en')}; {batch.skipped} up to date. Wrote",
        ", ".join(map(str, written)),
    )
    return max(
        {"fail": FAILED, "refused": REFUSED, "error": BROKEN}.get(entry.status, PASSED)
        for entry in batch.entries
    )


def _size(args: argparse.Namespace) -> int:
    from calclib.review.sizing import Sizing
    from calclib.run.kernel import Kernel
    from calclib.run.publish import publish
    from calclib.run.runner import check_destination, produce
    from calclib.run.terminal import print_result

    sizing, out, stem = (
        Sizing(_case(args), args.vary, args.minimise),
        _out(args),
        f"{args.case.stem}-sized",
    )
    check_destination(sizing.jobs[0][1], out, stem)
    with Kernel(sizing.jobs[0][1].folder) as kernel:
        design = sizing.search(kernel, args.timeout)
        values = ", ".join(f"{name} = {value}" for name, value in design.inputs.items())
        if design.failed:
            print(
                f"None of {sizing.count:,} combinations passes. The nearest is {values}: "
                f"{sizing.why_none(design, kernel, args.timeout)}."
            )
            return FAILED
        job = sizing.job(design.inputs)
        result, files = produce(job, kernel, args.timeout)
    if result.verdict.status != "pass":
        raise CalcError(
            f"the notebook fails {values}, which its trace passed; it must make no step from .value"
        )
    print(f"The lightest of {sizing.count:,} combinations: {values}")
    print_result(
        result,
        publish(out, stem, {".yaml": job.case.text(out, job.declared.inputs).encode()} | files),
    )
    return PASSED


def _list(args: argparse.Namespace) -> int:
    for name, summary in built_in_reports().items():
        print(f"{name:18}{summary}")
    return PASSED


def _new(args: argparse.Namespace) -> int:
    from calclib.run.starter import write_starter

    for path in write_starter(args.report, args.path):
        print(f"Wrote {path}")
    return PASSED


def _lab(args: argparse.Namespace) -> int:
    from calclib.review.lab import open_lab, working_copy
    from calclib.run.runner import prepare

    notebook = None
    if args.case:
        job = prepare(_case(args))
        print(f"Working copy: {(notebook := working_copy(job, args.load_case))}", flush=True)
    return BROKEN if not args.copy_only and open_lab(notebook, args.jupyter) else PASSED


def _verify(args: argparse.Namespace) -> int:
    from calclib.review.verify import Verification
    from calclib.run.stored import read_stored, refusing_damage
    from calclib.run.terminal import harmless

    with refusing_damage(args.file):
        verification = Verification(read_stored(args.file))
    for line in verification.lines():
        print(harmless(line.replace("\n", " ")))
    return FAILED if verification.mismatches else PASSED


def _diff(args: argparse.Namespace) -> int:
    from calclib.render.html import write_html
    from calclib.render.pdf import write_pdf
    from calclib.review.diff import Diff
    from calclib.run.publish import publish
    from calclib.run.stored import read_stored, refusing_damage
    from calclib.run.terminal import print_blocks

    old, new = read_stored(args.old), read_stored(args.new)
    with refusing_damage(args.old, args.new):
        document = Diff(old, new, args.lang or new.result.lang).document()
    print_blocks(document.blocks)
    if args.out:
        files = {".html": write_html(document), ".pdf": write_pdf(document)}
        print("Wrote", ", ".join(map(str, publish(args.out, f"{args.new.stem}.diff", files))))
    return PASSED


def _export(args: argparse.Namespace) -> int:
    from calclib.review.export import export
    from calclib.run.stored import read_stored, refusing_damage

    with refusing_damage(args.file):
        print(f"Wrote {export(read_stored(args.file), args.to, args.out or args.file.parent)}")
    return PASSED


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def _count(text: str) -> int:
    return int(_positive(str(int(text))))


def _case_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change an input, or title.FIELD",
    )
    parser.add_argument("--lang", choices=("en", "ja"), help="the report's language (default: en)")
    parser.add_argument("--units", choices=("si", "kgf", "us"), help="display units (default: si)")


def _run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE.yaml")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="default: out, beside the case file"
    )
    _case_options(parser)
    parser.add_argument(
        "--timeout",
        type=_positive,
        default=600,
        metavar="SECONDS",
        help="the notebook's time limit (default: 600)",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="calclib",
        description="Traced engineering calculation reports.",
        epilog="Exit codes: 0 no check fails, 1 a check fails, 2 input refused, 3 anything else.",
    )
    parser.add_argument("--version", action="version", version=f"calclib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="write a case's report: PDF, HTML, notebook and JSON")
    _run_options(run)
    run.set_defaults(command=_run)

    commands.add_parser("list", help="list the built-in reports").set_defaults(command=_list)

    new = commands.add_parser("new", help="write a case file, or a starter notebook")
    new.add_argument("report", metavar="REPORT", help="a built-in report, or: notebook")
    new.add_argument("path", nargs="?", type=Path, metavar="PATH")
    new.set_defaults(command=_new)

    batch = commands.add_parser(
        "batch", help="write a report for each row of a table, and an index"
    )
    _run_options(batch)
    batch.add_argument(
        "--table", required=True, metavar="TABLE", help="CSV, TSV or xlsx, with a name column"
    )
    batch.add_argument(
        "--jobs",
        type=_count,
        default=min(os.cpu_count() or 1, 8),
        metavar="N",
        help="local workers (default: the processors, up to 8)",
    )
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster instead")
    batch.set_defaults(command=_batch)

    size = commands.add_parser(
        "size", help="find the lightest listed design that passes, and write its report"
    )
    _run_options(size)
    size.add_argument(
        "--vary",
        required=True,
        action="extend",
        nargs="+",
        metavar="NAME=VALUES",
        help="such as t_w=16,19,22mm or t_f1=22:40:2mm",
    )
    size.add_argument(
        "--minimise",
        default="weight",
        metavar="NAME",
        help="the step to minimise (default: weight)",
    )
    size.set_defaults(command=_size)

    lab = commands.add_parser(
        "lab",
        help="open a working copy of a case's notebook in JupyterLab",
        epilog="Options after -- go to JupyterLab.",
    )
    lab.add_argument("case", nargs="?", type=Path, metavar="CASE.yaml")
    _case_options(lab)
    lab.add_argument(
        "--load-case", metavar="NAME", help="a row of the load table (default: the governing one)"
    )
    lab.add_argument("--copy-only", action="store_true", help="write the working copy, and stop")
    lab.set_defaults(command=_lab)

    verify = commands.add_parser("verify", help="recompute a report from its PDF or .json")
    verify.add_argument("file", type=Path, metavar="FILE")
    verify.set_defaults(command=_verify)

    diff = commands.add_parser("diff", help="show what changed between two revisions")
    diff.add_argument("old", type=Path, metavar="OLD", help="a report's PDF or .json")
    diff.add_argument("new", type=Path, metavar="NEW")
    diff.add_argument("--out", type=Path, metavar="DIR", help="also write it as PDF and HTML")
    diff.add_argument("--lang", choices=("en", "ja"), help="default: that of NEW")
    diff.set_defaults(command=_diff)

    export = commands.add_parser("export", help="write a report's result for another program")
    export.add_argument("file", type=Path, metavar="FILE", help="a report's PDF or .json")
    export.add_argument(
        "--to",
        required=True,
        choices=("xlsx", "inp", "vtu"),
        help="live formulas (xlsx), a shell model (inp), or its results (vtu)",
    )
    export.add_argument("--out", type=Path, metavar="DIR", help="default: beside the file")
    export.set_defaults(command=_export)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many signs
    # jsonschema, under nbformat, would spend over a second on this grammar, which it never uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    words = list(sys.argv[1:] if argv is None else argv)
    own = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    args = _parser().parse_args(words[:own], argparse.Namespace(jupyter=words[own + 1 :]))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.command(args))
    except InputError as error:
        print(
            "calclib: input refused; nothing was written.",
            *error.faults,
            sep="\n  ",
            file=sys.stderr,
        )
        return REFUSED
    except KeyboardInterrupt:
        print("calclib: interrupted.", file=sys.stderr)
    except Exception as error:
        if os.environ.get("CALCLIB_DEBUG"):
            import traceback

            traceback.print_exc()
        expected = isinstance(error, CalcError | OSError)
        print(
            f"calclib: {error}"
            if expected
            else f"calclib: unexpected {error!r}; set CALCLIB_DEBUG=1 to see where",
            file=sys.stderr,
        )
    return BROKEN
