"""Which step each piece of a page's text belongs to, and which of them a mark is on or beside."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pypdfium2

from calclib.checking.comments.marks import Mark, inert
from calclib.checking.legacy.report import first_record
from calclib.checking.pages.facts import Facts
from calclib.checking.pages.glyphs import Box, Run, around, middle_within, runs_of
from calclib.checking.pages.matching import match
from calclib.checking.pages.script import Piece, Script, missing_characters, read_record
from calclib.checking.record import Record, number_of
from calclib.core.text import Text
from calclib.document.labels import step_numbers
from calclib.language.own_units import units_known
from calclib.readers.result_file import Stored
from calclib.typeset.element import El

_REACH = 30.0  # points; a mark that is further above or below any text is about none
_TOUCHING = 1.5
_QUOTED = 300
_CITED = re.compile(r"[(（]\D{1,8}?([A-Z]*\d+)[)）]")  # as in "(Step 46)"
_JAPANESE = "[\u3000-\u9fff\uff00-\uffef]"


@dataclass(frozen=True)
class Subject:
    """A step as it is printed in one place, or with no name the report's verdict."""

    name: str = ""
    number: str = ""
    case: str | None = None
    is_summary: bool = False
    """It stands in a table or a list, where a check is that of the worst load case."""


@dataclass
class Place:
    quote: str
    subjects: list[Subject]


def _parts(element: El) -> Iterator[El]:
    """Yield steps, rows and items each by themselves, and whatever has none of them whole."""
    if element.tag == "table":
        yield from (El("table", line) for line in element.parts)
    elif element.tag in ("step", "item", "banner") or not any(
        element.find("step", "table", "item")
    ):
        yield element
    else:
        for child in element.children:
            yield from _parts(El("seq", child) if isinstance(child, str) else child)


class _Links:
    """The links from the parts of a record to the steps that they print or cite."""

    def __init__(self, record: Record, report: Stored) -> None:
        self._facts = Facts(record, report.result)
        self._numbers = step_numbers(report.result.trace)
        self._anchors = {}
        for part in (part for part in record.steps() if "id" in part.attrs):
            name, case = part.attrs["step"], part.attrs.get("case")
            self._anchors[part.attrs["id"]] = Subject(name, number_of(part), case, is_summary=True)

    def _unlinked(self, part: El) -> Iterator[Subject]:
        """A summary gives the numbers of steps that it does not print, with their descriptions."""
        facts = self._facts
        numbers = [part.parts[0].text] if part.tag == "row" else _CITED.findall(part.text)
        beside = part.parts[1] if part.tag == "row" else part
        for number in numbers:
            plain_number = re.sub("^[A-Z]+", "", number)
            for name, step in facts.steps.items():
                has_number = step.view in ("", name) and self._numbers.get(name) == plain_number
                if has_number and facts.says(beside, step.text if step.text.en else Text(name)):
                    yield Subject(name, number, is_summary=True)

    def subjects(self, part: El) -> list[Subject]:
        own = part.parts[0] if part.tag == "table" else part
        if own.tag == "banner":
            return [Subject()]
        if own.tag == "step":
            return [Subject(own.attrs["step"], str(own.attrs["number"]), own.attrs.get("case"))]
        if own.attrs.get("head") or (own.tag == "row" and len(own.parts) < 2):
            return []
        links = [own.attrs.get("id", ""), *(link.attrs.get("to", "") for link in own.find("ref"))]
        symbols = {link.attrs["to"] for link in own.find("mrow") if "to" in link.attrs}
        if len(symbols) == 1 and own.tag == "row":
            links += symbols
        found = [self._anchors[link] for link in links if link in self._anchors]
        found = found or [*self._unlinked(own)]
        return found[:1] if own.tag == "row" else found


def record_of(report: Stored) -> Record:
    if "printed" in report.data:
        return read_record(report.data["printed"])
    with units_known(report.result.trace.steps.values()):
        return first_record(report.result)


def _letters(run: Run) -> Iterator[tuple[str, Box]]:
    """Yield each letter, with the space before it, and its box."""
    letters = re.findall(r"\s*\S", run.as_drawn)
    in_halves, at = len(run.boxes) > len(letters), 0
    for letter in letters:
        is_mathematical = "\U0001d400" <= letter[-1] <= "\U0001d7ff" or letter[-1] == "ℎ"
        plain = unicodedata.normalize("NFKC", letter) if is_mathematical else letter
        yield plain, run.boxes[min(at, len(run.boxes) - 1)]
        at += 2 if in_halves and letter[-1] > "\uffff" else 1


def _quote(runs: Sequence[Run], areas: Sequence[Box] = ()) -> str:
    text, last = "", None
    for run in runs:
        for index, (letter, box) in enumerate(_letters(run)):
            if not areas or any(middle_within(box, area) for area in areas):
                touches = last and (index or -_TOUCHING < box[0] - last[2] < _TOUCHING)
                text += letter if touches else f" {letter}"
                last = box
    text = " ".join(inert(re.sub("[\x02\ufffe]", "-", text)).split())
    text = re.sub(f"(?<={_JAPANESE}) (?={_JAPANESE})", "", text)
    quote = re.sub(r"( ?\.){4,}", " …", text)[:_QUOTED]
    return f"{quote} …" if len(text) > _QUOTED else quote


class Layout:
    """Some pages of a PDF, and the records that were printed on them, in their order."""

    def __init__(
        self, pdf: bytes, pages: range, records: Sequence[tuple[Record, Stored | None]]
    ) -> None:
        document = pypdfium2.PdfDocument(pdf)
        self._runs = {number: runs_of(document[number - 1], number) for number in pages}
        runs = [run for page in self._runs.values() for run in page]
        spelt = missing_characters(runs)
        self._owners: dict[str, tuple[Stored | None, list[Subject]]] = {}
        pieces: list[Piece] = []
        for record, report in records:
            links = _Links(record, report) if report else None
            for part in (part for block in record.blocks for part in _parts(block)):
                place = str(len(self._owners))
                self._owners[place] = report, links.subjects(part) if links else []
                for piece in Script(Record([part], record.labels), spelt).pieces:
                    piece.place = place
                    pieces.append(piece)
        match(pieces, runs)
        self.is_whole = {piece.place for piece in pieces} == {r.place for r in runs if r.place}
        """Every part of the records was found."""

    def report_on(self, page: int) -> Stored | None:
        return next((self._owners[run.place][0] for run in self._runs[page] if run.place), None)

    def _subjects(self, runs: Sequence[Run]) -> list[Subject]:
        return [*dict.fromkeys(s for run in runs if run.place for s in self._owners[run.place][1])]

    def _beside(self, mark: Mark) -> list[Run]:
        """Return the line that is level with a mark, in the nearest part of the page."""
        runs = self._runs[mark.page]
        words = [run.box for run in runs if len(run.boxes) > 3]
        # Some viewers turn a page by drawing it again on its side.
        up = int(2 * sum(b[2] - b[0] > b[3] - b[1] for b in words) >= len(words))

        def gap(box: Box, axis: int = up) -> float:
            return max(box[axis] - mark.point[axis], mark.point[axis] - box[axis + 2], 0)

        parts: dict[object, list[Run]] = {}
        for run in runs:
            parts.setdefault(run.place or run, []).append(run)
        boxed = [(around([run.box for run in part]), part) for part in parts.values()]
        # The margins are beside everything, and a watermark is behind everything.
        near = [
            (box, part)
            for box, part in boxed
            if gap(box) < _REACH and (part[0].place or box[up + 2] - box[up] < _REACH)
        ]
        if not near:
            return []
        _, part = min(near, key=lambda p: (gap(p[0]), not p[1][0].place, gap(p[0], 1 - up)))
        line = min(part, key=lambda run: (gap(run.box), -run.size)).box
        level = (run for run in runs if run.box[up] < line[up + 2] and run.box[up + 2] > line[up])
        return [run for run in level if run.place == part[0].place]

    def place_of(self, mark: Mark) -> Place:
        covered = [
            run
            for run in self._runs[mark.page]
            if any(middle_within(box, area) for area in mark.areas for box in run.boxes)
        ]
        if covered:
            return Place(_quote(covered, mark.areas), self._subjects(covered))
        line = self._beside(mark)
        return Place(_quote(line), self._subjects(line))
