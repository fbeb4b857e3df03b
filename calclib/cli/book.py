"""`calclib book`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from calclib.cli.commands import exit_code
from calclib.cli.shared_options import LANGUAGES, add_jobs, add_out, add_seconds


def add_command(commands: "argparse._SubParsersAction[Any]") -> None:
    book = commands.add_parser("book", help="bind many calculations as one PDF and one HTML file")
    book.add_argument("book", type=Path, metavar="BOOK", help="a book file (.yaml)")
    add_out(book, "default: out, beside the book file")
    book.add_argument("--lang", choices=LANGUAGES, help="the language of every chapter")
    book.add_argument("--docx", action="store_true", help="write a Word file too")
    book.add_argument(
        "--previous", type=Path, metavar="PDF", help="the earlier issue, to mark what changed"
    )
    add_jobs(book)
    add_seconds(book, "--timeout", 600, "each notebook's time limit")
    book.set_defaults(command=book_command)


def book_command(args: argparse.Namespace) -> int:
    from calclib.core.stored.chapter import UNMADE
    from calclib.document.book_summary import tally
    from calclib.run.book.book_file import read_book_file
    from calclib.run.book.build import Build
    from calclib.writers.terminal import harmless

    book = read_book_file(args.book, args.lang)
    book.previous = args.previous or book.previous
    build = Build(book, args.out or args.book.parent / "out")
    written = build.run(args.timeout, args.jobs, docx=args.docx)
    for chapter in build.chapters:
        if chapter.kind in UNMADE:
            print(harmless(f"{chapter.name}: {chapter.kind}: {chapter.content}"), file=sys.stderr)
        elif chapter.verdict == "fail":
            print(harmless(f"{chapter.name}: FAIL"))
    counts = tally(build.chapters, "en") or "No calculations"
    print(f"{counts}; {build.skipped} up to date. Wrote", ", ".join(map(str, written)))
    return exit_code(chapter.verdict for chapter in build.chapters)
