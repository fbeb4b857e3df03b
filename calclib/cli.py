"""The command line. Each command imports what it needs, so that --help and list are instant."""

import argparse
import io
import math
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from calclib.core.errors import CalcError, InputError
from calclib.resources import __version__
from calclib.run.catalog import built_in_reports

PASSED, FAILED, REFUSED, BROKEN = range(4)


def _run(args: argparse.Namespace) -> int:
    from calclib.run.case import read_case
    from calclib.run.runner import prepare, run
    from calclib.run.terminal import print_result

    job = prepare(read_case(args.case, args.set, lang=args.lang, units=args.units))
    result, written = run(job, args.out or args.case.parent / "out", args.timeout)
    print_result(result, written)
    return FAILED if result.verdict.status == "fail" else PASSED


def _list(args: argparse.Namespace) -> int:
    for name, summary in built_in_reports().items():
        print(f"{name:18}{summary}")
    return PASSED


def _new(args: argparse.Namespace) -> int:
    from calclib.run.starter import write_starter

    for path in write_starter(args.report, args.path):
        print(f"Wrote {path}")
    return PASSED


def _export(args: argparse.Namespace) -> int:
    from calclib.review.export import export
    from calclib.run.stored import read_stored

    print(f"Wrote {export(read_stored(args.file), args.to, args.out or args.file.parent)}")
    return PASSED


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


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

    export = commands.add_parser("export", help="write a report's result for another program")
    export.add_argument("file", type=Path, metavar="FILE", help="a report's PDF or .json")
    export.add_argument(
        "--to",
        required=True,
        choices=("inp", "vtu"),
        help="a shell model (inp) or its results (vtu)",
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
    args = _parser().parse_args(argv)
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
