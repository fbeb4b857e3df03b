"""`calclib verify` for a book: every chapter as a single report, then what binds them."""

from dataclasses import dataclass, field, replace

from calclib.checking.listing import first_few, mismatch_lines
from calclib.checking.pages.book_pages import PartPages
from calclib.checking.pages.book_record import BookRecord
from calclib.checking.pages.check import Pages
from calclib.checking.verify.report import Verification
from calclib.core.stored.chapter import UNMADE, overall_verdict
from calclib.core.stored.result import Result
from calclib.core.trace.graph import Trace
from calclib.readers.result_file import Stored, open_pdf
from calclib.readers.stored_book import StoredBook, StoredPart


@dataclass
class _ChapterVerification(Verification):
    book: "BookVerification" = field(kw_only=True)
    part: StoredPart = field(kw_only=True)

    def _read_pages(self) -> Pages:
        return self.book.pages_of(self.part, self.stored)


class BookVerification:
    def __init__(self, book: StoredBook) -> None:
        self.book, self._record, self._reader = book, BookRecord(book), open_pdf(book.pdf)
        self.mismatches = list(book.faults)
        self._remarks: dict[str, list[str]] = {}
        """Each remark, with the parts of which it is said."""
        self._is_qualified = bool(book.other_files)
        self.mismatches += self._record.faults()
        for number, part in enumerate(book.parts):
            place = "the end" if number else "the front"
            if part.chapter:
                place = f"chapter {number} ({part.chapter.name})"
            if part.report:
                self._report(part, part.report, place)
            elif not book.faults:
                self._other_pages(part, place)

    def pages_of(self, part: StoredPart, stored: Stored) -> PartPages:
        return PartPages(stored, part, self._reader, self._record.departures)

    def _note(self, place: str, remarks: list[str]) -> None:
        for remark in remarks:
            self._remarks.setdefault(remark, []).append(place)

    def _report(self, part: StoredPart, stored: Stored, place: str) -> None:
        if self.book.faults:  # its pages are no longer where they were
            stored = replace(stored, pdf=None)
        found = _ChapterVerification(stored, book=self, part=part)
        self.mismatches += [f"{place}, {mismatch}" for mismatch in found.mismatches]
        self._note(place, found.remarks)
        self._is_qualified |= bool(found.apart)

    def _other_pages(self, part: StoredPart, place: str) -> None:
        book = self.book
        verdict = overall_verdict(book.chapters)
        alike = (c.result for c in book.chapters if c.result and c.verdict == verdict)
        model = next(alike, None)
        result = Result(Trace(), book.lang, title=part.title)
        if model and not part.chapter:
            result.verdict = model.verdict
        pages = self.pages_of(part, Stored(book.path, {}, result, book.pdf, pages=part.pages))
        self.mismatches += [f"{place}, pages: {fault}" for fault in pages.faults]
        remarks = [f"Text that is a firm's own or added later: {t}" for t in pages.other_text]
        remarks += [f"ADDED since it was made: {addition}" for addition in pages.additions]
        remarks += pages.remarks
        self._note(place, remarks)
        self._is_qualified |= bool(remarks)
        if part is book.parts[0]:
            due = {(str(n), one.pages.start) for n, one in enumerate(book.parts) if one.chapter}
            due |= {("", page) for page in book.parts[-1].pages if not book.parts[-1].chapter}
            if not all((line.number, line.page) in due for line in pages.contents()):
                self.mismatches.append(
                    f"{place}, pages: the contents do not give the chapters' pages"
                )

    def _remark_lines(self) -> list[str]:
        lines = []
        for remark, places in self._remarks.items():
            is_general = len(places) == len(self.book.reports) > 1
            lines.append(
                f"In {'every calculation' if is_general else first_few(places, 3)}: {remark}"
            )
        lines += [f"ADDED since it was made: the file {name}" for name in self.book.other_files]
        if self._record.has_changes:
            lines.append("What it says of the earlier issue is NOT confirmed; use calclib diff.")
        return lines + [
            f"Chapter {number} ({chapter.name}) has NO report: {chapter.content[:200]}"
            for number, chapter in enumerate(self.book.chapters, 1)
            if chapter.kind in UNMADE
        ]

    def lines(self) -> list[str]:
        lines = self._remark_lines()
        if self.mismatches:
            return lines + mismatch_lines("MISMATCH, first:", self.mismatches)
        verified = "VERIFIED, apart from what is listed above" if self._is_qualified else "VERIFIED"
        status = overall_verdict(self.book.chapters).replace("-on-", " with ")
        return [
            *lines,
            f"{verified}: the book agrees with its {len(self.book.reports)} traces. "
            f"The design's own status is: {status}.",
        ]
