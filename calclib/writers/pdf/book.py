"""A book as one PDF/A-3b, in which each part has its own title block.

The parts are set apart and then bound, so that little is in memory at once, and a part that has
not changed is not set again. A firm's own layout may number or head its pages in any way, so with
that the book is set in one piece.
"""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from importlib.metadata import version
from typing import Protocol

from calclib.core.stored.chapter import BOOK_ATTACHMENT, PAGES_ATTACHMENT
from calclib.document.book import Book
from calclib.document.report import Document
from calclib.resources import TEMPLATES
from calclib.version import __version__
from calclib.writers.pdf.binding import bind_parts
from calclib.writers.pdf.extents import extent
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
# The title block's size of type, and the room in its cells for what changes with each issue.
_FIELD_SIZE, _ROOM = 8.5, {"revision": 55, "date": 66}


class Kept(Protocol):
    """Parts that were set before, by a hash of all that they were set from."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, pdf: bytes) -> None: ...


@cache
def _typst_version() -> str:
    return version("typst")


def _of_any_issue(part: Document) -> dict[str, object]:
    """The title block only sets a part's margin, in which a field of one line has no say."""
    sizes = {key: extent([part.title.get(key, "")], _FIELD_SIZE, 0, False) for key in _ROOM}
    return part.info | {key: "" for key, size in sizes.items() if size and size.widest < _ROOM[key]}


def _listed(part: Document) -> list[str]:
    """The headings whose pages its contents give."""
    lists = (block for block in part.blocks if block.tag == "contents")
    return [entry.attrs["target"] for block in lists for entry in block.find("entry")]


def _files(part: Document, writer: Typst) -> dict[str, bytes]:
    """For setting it apart, with room for its title blocks."""
    files = templates()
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
        self._document, self._kept = document, kept
        # The sizes of cells follow from the rest, and take the most time to write.
        digest = hashlib.sha256(f"{__version__} {_typst_version()}".encode())
        for name, data in _files(document, Typst(sized=False)).items():
            digest.update(f"{name} {len(data)} ".encode() + data)
        self._digest = digest.digest()
        self.objects = self._set(0)

    @cached_property
    def _sized(self) -> dict[str, bytes]:
        return _files(self._document, Typst(sized=True))

    def _set(self, before: int) -> Objects:
        mark = f"\n#metadata({before})<calclib-pages-before>".encode()
        key = hashlib.sha256(self._digest + mark).hexdigest()
        if not (pdf := self._kept and self._kept.get(key)):
            files = self._sized | {MAIN: self._sized[MAIN] + mark}
            pdf = compile_pdf(files, self._document, _FATAL)
            if self._kept:
                self._kept.put(key, pdf)
        return Objects(pdf)

    def follow(self, before: int) -> None:
        """Only its contents name pages. Typst has just set the rest, and remembers it."""
        if _listed(self._document):
            self.objects = self._set(before)


def _headings_by_page(part: Objects, wanted: Sequence[str]) -> list[list[str]]:
    pages: dict[int, list[str]] = {page: [] for page in part.pages()}
    for name, place in named(part.catalog, b"/Dests").items():
        if name.decode() in wanted:
            pages[references(part[place])[0]].append(name.decode())
    return [*pages.values()]


def _source(book: Book, blanks: Sequence[list[list[str]]], files: dict[str, bytes]) -> str:
    """With `blanks`, the parts after the front are only pages with these headings' labels."""
    front = book.parts[0]
    writer = Typst(sized=not front.firm.own("report.typ"))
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
    beyond = [name for name in _listed(front) if name not in own]
    return len(_set(Book([front, front], {}), [[beyond]]).pages()) - 1


def _bound(book: Book, kept: Kept | None, jobs: int) -> Objects | None:
    front, *rest = book.parts
    front_pages = _front_pages(front) if any(map(_listed, rest)) else 0
    parts, pages, listed = [], 0, _listed(front)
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
