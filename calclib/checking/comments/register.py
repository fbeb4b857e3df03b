"""The register: a row for each comment on a report or a book."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from calclib.checking.comments.marks import Mark, inert, read_marks
from calclib.checking.comments.places import Layout, Place, record_of
from calclib.checking.comments.revision import Reading, fate
from calclib.checking.pages.script import read_record
from calclib.checking.record import Record
from calclib.core.errors import refuse
from calclib.core.stored.result import ATTACHMENT, Result
from calclib.phrases import phrase
from calclib.readers.result_file import (
    MAX_BYTES,
    Stored,
    attachments_of,
    is_pdf,
    open_pdf,
    refusing_damage,
)
from calclib.readers.stored_book import read_book, read_reports
from calclib.readers.text_file import read_bytes

Row = dict[str, str]
Stretch = tuple[range, list[tuple[Record, Stored | None]]]
_STATES = ("Accepted", "Rejected", "Cancelled", "Completed")


def _stretches(path: Path, pdf: bytes) -> tuple[str, list[Stretch]]:
    """Return the language, and the runs of pages that can be matched alone, with their records."""
    every_page = range(1, len(open_pdf(pdf).pages) + 1)
    if book := read_book(path):
        parts: list[Stretch] = [
            (part.pages, [(read_record(part.printed), part.report)] if part.printed else [])
            for part in book.parts
        ]
        if book.faults:  # with a cover added, say, no chapter is where the book says
            parts = [(every_page, [record for _, records in parts for record in records])]
        return book.lang, parts
    if ATTACHMENT not in attachments_of(path, pdf, lambda name: False):
        return "en", [(every_page, [])]
    (report,) = read_reports(path)
    return report.result.lang, [(every_page, [(record_of(report.with_warning()), report)])]


class Register:
    def __init__(self, path: Path, newer: Path | None = None, lang: str | None = None) -> None:
        pdf = read_bytes(path, MAX_BYTES)
        if not is_pdf(pdf):
            raise refuse(path, "comments are read from a PDF; give the one that was marked")
        attachments_of(path, pdf, lambda name: False)  # refuses one that is locked or damaged
        self.rows: list[Row] = []
        self.warnings: list[str] = []
        self._newer = [report.with_warning() for report in read_reports(newer)] if newer else None
        with refusing_damage(path):
            own_language, stretches = _stretches(path, pdf)
            self.lang = lang or own_language
            reports = [report for _, records in stretches for _, report in records if report]
            if newer and reports:
                self._compare_titles(reports[0], newer)
            if not any(records for _, records in stretches):
                self.warnings.append(self.say("no-trace"))
            marks = read_marks(pdf)
            self.rows = [*self._rows(pdf, marks, stretches)]
        if not marks:
            self.warnings.append(self.say("none"))
        repeats = Counter(row["id"] for row in self.rows)
        for number, (row, mark) in enumerate(zip(self.rows, marks, strict=True), 1):
            # By which a later run finds the answer, whatever comments or pages were added.
            where = repeats[row["id"]] > 1 and (mark.page, *map(round, mark.point))
            row["id"] = "c" + hashlib.sha256(f"{row['id']}{where}".encode()).hexdigest()[:12]
            row["no"] = str(number)

    def say(self, key: str, **values: object) -> str:
        return phrase(f"comment-{key}", self.lang, **values)

    def _compare_titles(self, report: Stored, newer: Path) -> None:
        if not self._newer or bool(report.chapter) != bool(self._newer[0].chapter):
            kind = "book with reports in it" if report.chapter else "single report"
            raise refuse(newer, f"the comments are on a {kind}; give its next revision")
        old, new = report.result, self._newer[0].result
        is_other = old.title.get("element") != new.title.get("element") or (
            old.lang == new.lang and old.trace.heading.en != new.trace.heading.en
        )
        if is_other and not report.chapter:
            self.warnings.append(self.say("other-element", name=newer.name))

    def _rows(self, pdf: bytes, marks: list[Mark], stretches: list[Stretch]) -> Iterator[Row]:
        for pages, records in stretches:
            here = [mark for mark in marks if mark.page in pages]
            if not here:
                continue
            layout = Layout(pdf, pages, records)
            if not layout.is_whole:
                self.warnings.append(self.say("pages-differ", first=pages[0], last=pages[-1]))
            for mark in here:
                report = records[0][1] if len(records) == 1 else layout.report_on(mark.page)
                yield self._row(mark, layout.place_of(mark), report)

    def _next(self, report: Stored) -> Result | None:
        return next((r.result for r in self._newer or () if r.chapter == report.chapter), None)

    def _reply(self, reply: Mark) -> str:
        who = " ".join(filter(None, (reply.author, reply.date)))
        return f"{who}: {reply.text}" if who else reply.text

    def _states(self, mark: Mark) -> Iterator[str]:
        """Yield the last state that each person set. A private tick is none."""
        last = {(r.author, r.model): r.state for r in mark.replies if r.state}
        for (author, model), state in last.items():
            if model != "Marked" and state != "None":
                word = self.say(state.lower()) if state in _STATES else state
                yield f"{word} ({author})" if author else word

    def _row(self, mark: Mark, place: Place, report: Stored | None) -> Row:
        readings = [
            Reading(report.result, subject, self.lang, report.result.units)
            for subject in place.subjects
            if report
        ]
        lines = {
            "step": [subject.number for subject in place.subjects],
            "name": [subject.name for subject in place.subjects],
            "title": [reading.title for reading in readings],
            "value": [reading.value() for reading in readings],
            "replies": [self._reply(r) for r in mark.replies if r.text and not r.state],
            "state": [*self._states(mark)],
        }
        if self._newer and report:
            lines["fate"] = [fate(reading, self._next(report)) for reading in readings]
        row = {key: "\n".join(inert(text) or "—" for text in texts) for key, texts in lines.items()}
        chapter = inert(report.chapter) if report else ""
        return row | {
            "page": str(mark.page),
            "chapter": chapter,
            "kind": self.say(f"kind-{mark.kind}"),
            "author": mark.author,
            "date": mark.date,
            "quote": place.quote,
            "text": mark.text,
            "id": repr((chapter, row["name"], mark.kind, mark.author, mark.text)),
        }

    def lines(self) -> Iterator[str]:
        for row in self.rows:
            about = (self.say("on-page", n=row["page"]), row["chapter"], row["kind"], row["author"])
            yield f"{row['no']}. " + "  ".join(filter(None, (*about, row["date"])))
            columns = [row[key].split("\n") for key in ("step", "title", "name", "value")]
            steps = zip(*columns, strict=False)
            described = "\n".join("  ".join(c for c in cells if c != "—") for cells in steps)
            shown = row | {"step": described.strip() or self.say("no-step")}
            for key in ("step", "quote", "text", "replies", "state", "fate", "answer"):
                if text := inert(shown.get(key, "")):
                    yield f"   {self.say(key)}: " + text.replace("\n", "\n      ")
            yield ""
        yield from map(inert, self.warnings)
