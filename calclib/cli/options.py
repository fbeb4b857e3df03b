"""The commands and their options."""

import argparse
from pathlib import Path

from calclib.cli import book, comments, sign
from calclib.cli import commands as actions
from calclib.cli.shared_options import LANGUAGES, add_jobs, add_out, add_pairs, add_seconds
from calclib.resources import code_hash
from calclib.version import __version__

_CASE = "a case file (.yaml), or a notebook (.ipynb) with its own values"


def _case_options(parser: argparse.ArgumentParser) -> None:
    help = "change an input, title.FIELD, waive.PREMISE or loads.joint"
    add_pairs(parser, "--set", "NAME=VALUE", help)
    parser.add_argument("--lang", choices=LANGUAGES, help="the report's language (default: en)")
    parser.add_argument("--units", choices=("si", "kgf", "us"), help="display units (default: si)")


def _run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help=_CASE)
    add_out(parser, "default: out, beside the case file")
    _case_options(parser)
    parser.add_argument("--paper", choices=("a4", "letter"), help="the paper size (default: a4)")
    parser.add_argument(
        "--detail", choices=("full", "summary"), help="how much is printed (default: full)"
    )
    parser.add_argument("--docx", action="store_true", help="write a Word file too")
    add_seconds(parser, "--timeout", 600, "the notebook's time limit")


class _Version(argparse.Action):
    """argparse's own would hash the code at the start of every command."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(f"calclib {__version__} ({code_hash()})")
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="calclib",
        description="Traced engineering calculation reports.",
        epilog="Exit codes: 0 no check fails, 1 a check fails, 2 input refused, 3 anything else.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version, and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="write a case's report: PDF, HTML, notebook and JSON")
    _run_options(run)
    run.set_defaults(command=actions.run_command)

    commands.add_parser("list", help="list the installed reports and the examples").set_defaults(
        command=actions.list_command
    )

    new = commands.add_parser("new", help="write a case file, a notebook, an example or a library")
    new.add_argument("report", metavar="REPORT", help="a name from `list`, or: notebook, library")
    new.add_argument("path", nargs="?", type=Path, metavar="PATH")
    new.set_defaults(command=actions.new_command)

    batch = commands.add_parser(
        "batch", help="write a report for each row of a table, and an index"
    )
    _run_options(batch)
    batch.add_argument(
        "--table", required=True, metavar="TABLE", help="CSV, TSV or Excel, with a name column"
    )
    help = "read an input from a column of another title, or ignore=TITLE"
    add_pairs(batch, "--column", "NAME=TITLE", help)
    add_jobs(batch)
    batch.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on a Dask cluster instead; its scheduler and workers all need calclib",
    )
    add_seconds(batch, "--wait", 30, "how long the cluster may have no worker")
    batch.set_defaults(command=actions.batch_command)

    frame = commands.add_parser(
        "frame", help="list the corners in a frame program's export, and write a batch table"
    )
    frame.add_argument(
        "export", nargs="+", type=Path, metavar="EXPORT", help="a workbook, CSV files or a folder"
    )
    add_out(frame, "default: beside the export")
    add_pairs(frame, "--set", "NAME=VALUE", 'state what the export does not, such as "units=kN, m"')
    frame.set_defaults(command=actions.frame_command)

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
    size.set_defaults(command=actions.size_command)

    lab = commands.add_parser(
        "lab",
        help="open a working copy of a case's notebook in JupyterLab",
        epilog="Options after -- go to JupyterLab.",
    )
    lab.add_argument("case", nargs="?", type=Path, metavar="CASE", help=_CASE)
    _case_options(lab)
    lab.add_argument(
        "--load-case", metavar="NAME", help="a row of the load table (default: the governing one)"
    )
    lab.add_argument("--copy-only", action="store_true", help="write the working copy, and stop")
    lab.set_defaults(command=actions.lab_command)

    verify = commands.add_parser("verify", help="recompute a report from its PDF or .json")
    verify.add_argument("file", type=Path, metavar="FILE")
    verify.add_argument(
        "--trust",
        action="append",
        default=[],
        type=Path,
        metavar="CERT",
        help="a certificate to trust for signatures; may be repeated",
    )
    verify.set_defaults(command=actions.verify_command)

    diff = commands.add_parser("diff", help="show what changed between two revisions")
    diff.add_argument("old", type=Path, metavar="OLD", help="a report's PDF or .json")
    diff.add_argument("new", type=Path, metavar="NEW")
    add_out(diff, "also write it as PDF and HTML")
    diff.add_argument("--lang", choices=LANGUAGES, help="default: that of NEW")
    diff.add_argument("--paper", choices=("a4", "letter"), default="a4", help="default: a4")
    diff.set_defaults(command=actions.diff_command)

    export = commands.add_parser("export", help="write a report's result for another program")
    export.add_argument("file", type=Path, metavar="FILE", help="a report's PDF or .json")
    export.add_argument(
        "--to",
        required=True,
        metavar="FORMAT",
        help="live formulas (xlsx), a shell model (inp), or its results (vtu)",
    )
    add_out(export, "default: beside the file")
    export.set_defaults(command=actions.export_command)
    for module in (book, comments, sign):
        module.add_command(commands)
    return parser
