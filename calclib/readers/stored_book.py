"""A book that was issued. `read_reports` gives the reports in any PDF, a book or not."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from calclib.core.errors import refuse
from calclib.core.stored.chapter import (
    BOOK_ATTACHMENT,
    BOOK_FORMAT,
    PAGES_ATTACHMENT,
    REPORT,
    TEXT,
    UNMADE,
    Chapter,
    result_attachment,
)
from calclib.core.stored.result import ATTACHMENT, TITLE_FIELDS
from calclib.core.text import LANGUAGES
from calclib.readers.result_file import (
    MAX_BYTES,
    Attachments,
    Stored,
    attachments_of,
    is_pdf,
    open_pdf,
    read_stored,
    refusing_damage,
    stored_from,
    strict_json,
)
from calclib.readers.text_file import read_bytes

_OURS = re.compile(r"(book|pages|chapter-\d+)\.json")


@dataclass
class StoredPart:
    """Pages under one title block: the front of a book, a chapter, or its end."""

    pages: range
    title: dict[str, str]
    owner: str
    """What the title block's first field says."""
    printed: dict[str, Any]
    """The record of its pages."""
    chapter: Chapter | None = None
    report: Stored | None = None


@dataclass
class StoredBook:
    path: Path
    pdf: bytes
    lang: str
    page_count: int
    parts: list[StoredPart] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Pages or traces that were lost or added."""
    other_files: list[str] = field(default_factory=list)

    @property
    def chapters(self) -> list[Chapter]:
        return [part.chapter for part in self.parts if part.chapter]

    @property
    def reports(self) -> list[Stored]:
        return [part.report for part in self.parts if part.report]

    @property
    def title(self) -> dict[str, str]:
        return self.parts[0].title

    def whole(self) -> "StoredBook":
        if self.faults:
            raise refuse(self.path, f"{self.faults[0]}; give the book as it was issued")
        return self


def _part(book: StoredBook, data: dict[str, Any], pages: range, files: Attachments) -> StoredPart:
    title = {key: str(data["title"][key]) for key in TITLE_FIELDS if key in data["title"]}
    part = StoredPart(pages, title, str(data["owner"]), data.get("printed", {}))
    if "name" not in data:
        return part
    if data["kind"] not in (REPORT, TEXT, *UNMADE):
        raise ValueError("a chapter is of an unknown kind")
    chapter = Chapter(str(data["name"]), data["kind"], title["element"], None, str(data["content"]))
    part.chapter = chapter
    if chapter.kind == REPORT:
        name = result_attachment(len(book.parts))
        found = files.pop(name, [])
        if len(found) != 1:
            book.faults.append(f"the book must carry one {name}, the trace of {chapter.name}")
            chapter.kind = UNMADE[0]
            return part
        stored = stored_from(book.path, found[0], book.pdf)
        part.report = replace(stored, chapter=chapter.name, pages=pages)
        chapter.result, part.printed = stored.result, stored.data["printed"]
    return part


def read_book(path: Path) -> StoredBook | None:
    """Return the book in a PDF, or None if the file is no book."""
    pdf = read_bytes(path, MAX_BYTES)
    if not is_pdf(pdf):
        return None
    files = attachments_of(path, pdf, _OURS.fullmatch)
    if BOOK_ATTACHMENT not in files or ATTACHMENT in files:
        return None
    with refusing_damage(path):
        lists = [files.pop(name) for name in (BOOK_ATTACHMENT, PAGES_ATTACHMENT)]
        if any(len(found) != 1 for found in lists):
            raise ValueError("it lists its chapters twice")
        data, starts = (strict_json(found[0]) for found in lists)
        if data["format"] != BOOK_FORMAT or data["lang"] not in LANGUAGES:
            raise ValueError("it is a book of a later format; upgrade calclib")
        are_chapters = ["name" in part for part in data["parts"]]
        if are_chapters[0] or not all(are_chapters[1:-1]):
            raise ValueError("its list of chapters is not whole")
        if starts != sorted(set(starts)) or starts[0] != 1 or len(starts) != len(are_chapters) + 1:
            raise ValueError("its list of pages is not whole")
        book = StoredBook(path, pdf, data["lang"], len(open_pdf(pdf).pages))
        if book.page_count != starts[-1] - 1:
            book.faults.append(
                f"the book was made with {starts[-1] - 1} pages, but has {book.page_count}"
            )
        for part, start, stop in zip(data["parts"], starts, starts[1:], strict=False):
            book.parts.append(_part(book, part, range(start, stop), files))
        if len({chapter.name for chapter in book.chapters}) != len(book.chapters):
            raise ValueError("two chapters have one name")
    book.faults += [f"{name} is the trace of no chapter" for name in files if _OURS.fullmatch(name)]
    book.other_files = [name for name in files if not _OURS.fullmatch(name)]
    return book


def read_reports(path: Path) -> list[Stored]:
    """Return each report with its `pages`, and in a book with the name of its `chapter`."""
    if book := read_book(path):
        return book.whole().reports
    stored = read_stored(path)
    with refusing_damage(path):
        count = len(open_pdf(stored.pdf).pages) if stored.pdf else 0
    return [replace(stored, pages=range(1, count + 1))]
