"""`calclib comments`: a checker's comments, each with its step."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from calclib.cli.commands import PASSED
from calclib.cli.shared_options import LANGUAGES, add_out


def add_command(commands: argparse._SubParsersAction[Any]) -> None:
    comments = commands.add_parser(
        "comments", help="list the comments on a PDF by step, with room for the answers"
    )
    comments.add_argument("file", type=Path, metavar="FILE.pdf", help="a marked report or book")
    comments.add_argument(
        "newer", nargs="?", type=Path, metavar="NEWER.pdf", help="its next revision"
    )
    add_out(comments, "for FILE.comments.xlsx (default: beside the file)")
    comments.add_argument("--lang", choices=LANGUAGES, help="default: the report's")
    comments.set_defaults(command=comments_command)


def comments_command(args: argparse.Namespace) -> int:
    from calclib.checking.comments.register import Register
    from calclib.checking.comments.workbook import write_register
    from calclib.writers.terminal import harmless

    register = Register(args.file, args.newer, args.lang)
    folder, stem = args.out or args.file.parent, f"{args.file.stem}.comments"
    written = write_register(register, folder, stem) if register.rows else []
    for line in (*register.lines(), *written):
        print(harmless(line))
    return PASSED
