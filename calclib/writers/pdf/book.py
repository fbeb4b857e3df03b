"""A book as one PDF/A-3b, in which each part has its own title block.

The parts are set apart and then bound, so that little is in memory at once, and a part that has
not changed is not set again. A firm's own layout may number or head its pages in any way, so with
that the book is set in one piece.
"""

import hashlib
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib.metadata import version
from typing import Protocol

from calclib.core.stored.chapter import BOOK_ATTACHMENT, PAGES_ATTACHMENT
from calclib.document.book import Book
from calclib.document.report import Document
from calclib.resources import TEMPLATES
from calclib.version import __version__
from calclib.writers.pdf.binding import bind_parts
from calclib.writers.pdf.file import (
    IMPORTS,
    MAIN,
    compile_pdf,
    finished,
    logo_of,
    printable,
    templates,
)
from calclib.writers.pdf.literals import literal
from calclib.writers.pdf.objects import Objects, named, references
from calclib.writers.pdf.typst_markup import Typst

_FATAL = ("ignored", "converge")
_MOST_AT_ONCE = 4
# What changes with each issue, where it is too short to wrap in its cell of the title block.
_ONE_LINE = {"revision": re.compile(r"[ -~]{0,6}"), "date": re.compile(r"[0-9 ./-]{0,12}")}


class Kept(Protocol):
    """Parts that were set before, by a hash of all that they were set from."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, pdf: bytes) -> None: ...


@cache
def _typst_version() -> str:
    return version("typst")


def _of_any_issue(part: Document) -> dict[str, object]:
    """Return a part's `info` without the fields of one line, which have no say in its margin."""
    short = (key for key, line in _ONE_LINE.items() if line.fullmatch(part.title.get(key, "")))
    return part.info | dict.fromkeys(short, "")


def _in_contents(part: Document) -> list[str]:
    """Return the headings whose pages its contents give."""
    lists = (block for block in part.blocks if block.tag == "contents")
    return [entry.attrs["target"] for block in lists for entry in block.find("entry")]


def _files(part: Document) -> dict[str, bytes]:
    """Return what Typst needs to set a part by itself, with room for its title blocks."""
    files, writer = templates(), Typst()
    lines = [
        IMPORTS,
        f"#let info = {literal(_of_any_issue(part))} + (logo: {logo_of(part.firm, files)})",
        "#show: body-style.with(info)",
        "#show: page-layout.with(info)",
        "#set page(header: none)",
        *writer.lines(part.blocks),
    ]
    return files | writer.files | {MAIN: printable("\n".join(lines)).encode()}


class _Part:
    def __init__(self, document: Document, kept: Kept | None) -> None:
        self._document, self._kept, self._files = document, kept, _files(document)
        self.objects = self._set(0)

    def _set(self, pages_before: int) -> Objects:
        mark = f"\n#metadata({pages_before})<calclib-pages-before>".encode()
        files = self._files | {MAIN: self._files[MAIN] + mark}
        digest = hashlib.sha256(f"{__version__} {_typst_version()}".encode())
        for name, data in files.items():
            digest.update(f"{name} {len(data)} ".encode() + data)
        pdf = self._kept.get(digest.hexdigest()) if self._kept else None
        if not pdf:
            pdf = compile_pdf(files, self._document, _FATAL)
            if self._kept:
                self._kept.put(digest.hexdigest(), pdf)
        return Objects(pdf)

    def follow(self, pages_before: int) -> None:
        """Set the part again if it has contents, since only they name pages."""
        if _in_contents(self._document):
            self.objects = self._set(pages_before)


def _headings_by_page(part: Objects, wanted: Sequence[str]) -> list[list[str]]:
    pages: dict[int, list[str]] = {page: [] for page in part.pages()}
    for name, place in named(part.catalog, b"/Dests").items():
        if name.decode() in wanted:
            pages[references(part[place])[0]].append(name.decode())
    return [*pages.values()]


def _source(book: Book, blanks: Sequence[list[list[str]]], files: dict[str, bytes]) -> str:
    """Return the book's code. `blanks` stand for the parts after the front: labels, by page."""
    front = book.parts[0]
    writer = Typst()
    lines = ['#import "calclib-book.typ": *', IMPORTS]
    if front.firm.own("report.typ"):
        lines.append('#import "report.typ": page-layout')
    lines += [
        f"#let logo = (logo: {logo_of(front.firm, files)})",
        f"#show: body-style.with({literal(front.info)} + logo)",
    ]
    for number, part in enumerate(book.parts):
        lines += [f"#page-layout({literal(part.info)} + logo)[", "#part-start"]
        if not number:
            lines += ["#let r-headline = cover-headline", f'#attach-pages("{PAGES_ATTACHMENT}")']
            lines += map(_attached, book.attachments)
            lines += (f"#({writer(block)})" for block in part.blocks)
        elif blanks:
            lines.append(f"#blank-pages({literal(blanks[number - 1])})")
        else:
            lines += writer.lines(part.blocks)
        lines += ["]", "#pagebreak(weak: true)"]
    files |= writer.files | book.attachments
    return printable("\n".join(lines[:-1]))


def _attached(name: str) -> str:
    what = "The list of chapters" if name == BOOK_ATTACHMENT else "A chapter's result file"
    return (
        f'#pdf.attach("{name}", relationship: "data", mime-type: "application/json", '
        f'description: "{what}")'
    )


def _set(book: Book, blanks: Sequence[list[list[str]]] = ()) -> Objects:
    files = templates() | {"calclib-book.typ": (TEMPLATES / "book.typ").read_bytes()}
    files[MAIN] = _source(book, blanks, files).encode()
    return Objects(compile_pdf(files, book.parts[0], _FATAL))


def _front_pages(front: Document) -> int:
    own = {block.attrs.get("id") for block in front.blocks}
    beyond = [name for name in _in_contents(front) if name not in own]
    return len(_set(Book([front, front], {}), [[beyond]]).pages()) - 1


def _bound(book: Book, kept: Kept | None, jobs: int) -> Objects | None:
    front, *rest = book.parts
    front_pages = _front_pages(front) if any(map(_in_contents, rest)) else 0
    parts, pages, listed = [], 0, _in_contents(front)
    pool = ThreadPoolExecutor(min(jobs, _MOST_AT_ONCE))
    try:
        for part in pool.map(lambda document: _Part(document, kept), rest):
            part.follow(front_pages + pages)
            parts.append(part.objects)
            pages += len(part.objects.pages())
    finally:
        pool.shutdown(cancel_futures=True)
    frame = _set(book, [_headings_by_page(part, listed) for part in parts])
    if front_pages not in (0, len(frame.pages()) - pages):
        return None  # longer page numbers have wrapped the contents onto another page
    bind_parts(frame, parts)
    return frame


def write_book_pdf(book: Book, kept: Kept | None = None, jobs: int = 1) -> bytes:
    front = book.parts[0]
    bound = None if front.firm.own("report.typ") else _bound(book, kept, jobs)
    return finished(bound or _set(book), front)
