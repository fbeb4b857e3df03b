"""Whether a book's own pages, as recorded, say what its chapters' traces say."""

import re
from collections.abc import Iterator

from calclib.checking.pages.facts import has_words
from calclib.checking.pages.quantities import quantity_in
from calclib.checking.pages.script import read_record
from calclib.checking.pages.verdict_words import status_of, verdicts_in
from calclib.checking.record import drawn
from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.core.stored.chapter import UNMADE, VERDICTS, Chapter, overall_verdict
from calclib.core.text import as_text
from calclib.readers.stored_book import StoredBook, StoredPart
from calclib.typeset.element import El

_UNMADE_WORDS = {
    "REFUSED": "refused",
    "入力不備": "refused",
    "ERROR": "error",
    "実行エラー": "error",
}


def _verdict(word: str) -> str:
    return _UNMADE_WORDS.get(word.strip()) or status_of(word).replace(" with ", "-on-")


def _whole(part: StoredPart) -> El:
    return El("seq", *read_record(part.printed).blocks)


def _rows(whole: El, kind: str) -> list[list[El]]:
    tables = (table for table in whole.find("table") if table.attrs.get("kind") == kind)
    return [line.parts for table in tables for line in table.parts if not line.attrs.get("head")]


def _shows_standing(ratio: El, verdict: El, chapter: Chapter) -> bool:
    if _verdict(verdict.text) != chapter.verdict:
        return False
    check = chapter.result.verdict.governing if chapter.result else None
    if check is None:
        return not ratio.text
    quantity = quantity_in(ratio.text)
    return quantity is not None and quantity.shows_ratio(check.ratio)


class BookRecord:
    def __init__(self, book: StoredBook) -> None:
        self._book, self._front = book, _whole(book.parts[0])
        last = book.parts[-1]
        self._end = El("seq") if last.chapter else _whole(last)
        self._numbered = {str(number): c for number, c in enumerate(book.chapters, 1)}
        self.departures = [El("par", *row[1].children) for row in _rows(self._end, "departures")]
        self.has_changes = bool(_rows(self._front, "changes"))

    def faults(self) -> list[str]:
        return [*self._banner(), *self._summary(), *self._openings(), *self._sources()]

    def _banner(self) -> Iterator[str]:
        found = [chapter.verdict for chapter in self._book.chapters if chapter.verdict]
        due = [(verdict, found.count(verdict)) for verdict in VERDICTS if verdict in found]
        banners = list(self._front.find("banner"))
        if found and not banners:
            yield "the cover has no verdict"
        for banner in banners:
            counts = re.findall(r"([^\d,、:：]+)[:：] ?(\d+)", drawn(banner.children[1]))
            said = [(_verdict(word), int(count)) for word, count in counts]
            overall = _verdict(drawn(banner.children[0]))
            if overall != overall_verdict(self._book.chapters) or said != due:
                yield "the verdict on the cover is not that of the chapters"

    def _summary(self) -> Iterator[str]:
        rows, changed = _rows(self._front, "summary"), _rows(self._front, "changes")
        listed = [cells[0].text for cells in rows]
        for number, chapter in self._numbered.items():
            if listed.count(number) != bool(chapter.verdict):
                yield f"the summary does not list chapter {number} ({chapter.name}) once"
        for cells in rows:
            found = self._numbered.get(cells[0].text)
            if found is None or not self._is_row_of(cells, found):
                yield f"the summary's row for {cells[1].text} is not that of its trace"
        for cells in changed:
            found = self._numbered.get(cells[0].text)
            if found:
                agrees = found.element == cells[1].text and _shows_standing(
                    cells[5], cells[6], found
                )
            else:
                agrees = not _verdict(cells[6].text)
            if not agrees:
                yield f"the list of changes has a row for {cells[1].text} that is not its trace's"
        placed = {badge for cells in (*rows, *changed) for c in cells for badge in c.find("badge")}
        if any(b not in placed for b in El("seq", self._front, self._end).find("badge")):
            yield "the book has a verdict that is of no chapter"

    def _is_row_of(self, cells: list[El], chapter: Chapter) -> bool:
        _, element, causes, case, ratio, verdict, warnings = cells
        if element.text != chapter.element or not _shows_standing(ratio, verdict, chapter):
            return False
        result = chapter.result
        if result is None:
            return True
        check = result.verdict.governing
        names = [name for name, s in result.verdict.premises.items() if s in (BROKEN, WAIVED)]
        if check:
            names.append(check.name)
        titles = [result.trace.steps[name].text(self._book.lang) or name for name in names]
        return (
            all(has_words(causes, title) for title in titles)
            and case.text == ((check and check.case) or "")
            and warnings.text == str(len(result.flags()) or "")
        )

    def _openings(self) -> Iterator[str]:
        entries = {e.parts[0].text: e.parts[1].text for e in self._front.find("entry")}
        for number, part in enumerate(self._book.parts[1:], 1):
            chapter = part.chapter
            if chapter is None:
                continue
            whole = _whole(part)
            before, name, after = whole.parts[0].text.rpartition(chapter.element)
            if (
                not name
                or re.findall(r"\d+", before)[:1] != [str(number)]
                or verdicts_in(after)
                or entries.get(str(number)) != name + after
                or (part.report and part.report.result.title != part.title)
            ):
                yield f"chapter {number} ({chapter.name}) is not the one that the contents list"
            said = [_verdict(drawn(mark.children[0])) for mark in whole.find("banner", "badge")]
            due = [chapter.kind] if chapter.kind in UNMADE else []
            if not part.report and said != due:
                yield f"chapter {number} ({chapter.name}) has a verdict, but no trace"

    def _sources(self) -> Iterator[str]:
        listed = {(row[0].text, row[1].text) for row in _rows(self._end, "sources")}
        for report in self._book.reports:
            steps = report.result.trace.steps.values()
            for source in {ref.source for step in steps for ref in step.terms.refs}:
                if (f"[{source.key}]", as_text(source.citation)(self._book.lang)) not in listed:
                    yield f"the sources leave out [{source.key}], which {report.chapter} cites"
