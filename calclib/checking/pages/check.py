"""Whether a PDF's pages show what its attached trace says, and what else they show."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice

import numpy as np
import pypdf
import pypdfium2
from pypdfium2 import raw

from calclib.checking.legacy.report import first_record
from calclib.checking.listing import list_remarks
from calclib.checking.pages import title_block
from calclib.checking.pages.annotations import Annotation, annotations_of
from calclib.checking.pages.glyphs import (
    Box,
    Run,
    is_disguised,
    middle_within,
    pictures_of,
    runs_of,
    squeezed,
    unseen,
)
from calclib.checking.pages.headings import absent_headings, astray_lines
from calclib.checking.pages.leftovers import LIST_MARK, PROSE, Wording, recurring
from calclib.checking.pages.matching import Stream, match
from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.rewritten import set_upright
from calclib.checking.pages.script import ENTRY, Script, missing_characters, read_record
from calclib.checking.pages.verdict_words import (
    claimed_ratios,
    claims_pass,
    decimals_in,
    has_plain_verdict,
    ratios_in,
    verdicts_in,
)
from calclib.checking.record import Record
from calclib.core.trace.kinds import PremiseStep
from calclib.readers.result_file import Stored, open_pdf

MAX_PAGES = 5_000
_QUOTED = 80
_TOUCHING = 2.0
_BESIDE = 6.0  # points; a digit or a sign so near is read as part of the number
_NUMERAL = re.compile(r"[-+±–—‒.,\d]+")
_DATE_AND_TIME = re.compile(r"\d+([-./])\d\d?\1\d+ [012]?\d\.[0-5]\d(?!\d)")
_TELLING_LENGTH = 40


def _words(runs: Sequence[Run]) -> str:
    """Return the text of some runs, where those that touch are one word."""
    text = ""
    for before, run in zip([None, *runs], runs, strict=False):
        touches = before and -1 < run.box[0] - before.box[2] < _TOUCHING
        text += run.as_drawn if touches else f" {run.as_drawn}"
    return " ".join(text.split())


def _is_figure(run: Run) -> bool:
    """Tell whether a run is a number or a verdict of the report."""
    if run.place in ("", title_block.PLACE) or run.place.startswith(ENTRY):
        return False
    return any(map(str.isdigit, run.text)) or bool(verdicts_in(run.as_drawn))


class Pages:
    def __init__(self, stored: Stored) -> None:
        assert stored.pdf is not None
        self.result = stored.result
        self.faults: list[str] = []
        self.other_text: list[str] = []
        """What is neither the trace's nor the notebook's: a firm's template, or added later."""
        self.additions: list[str] = []
        """Annotations, added pages and the like."""
        self.remarks: list[str] = []
        self._document = pypdfium2.PdfDocument(stored.pdf)
        if len(self._document) > MAX_PAGES:
            raise ValueError(f"it has more than the limit of {MAX_PAGES:,} pages")
        self._is_of_first_release = False
        record = self._record(stored)
        if record is None:
            return
        numbers = stored.pages or range(1, len(self._document) + 1)
        self._turns: dict[int, pypdfium2.PdfMatrix] = {}
        self._pages = {n: runs_of(self._upright_page(n), n) for n in numbers}
        self._runs = [run for runs in self._pages.values() for run in runs]
        self.script = script = Script(record, missing_characters(self._runs))
        self._title = {key: v.translate(script.spelt) for key, v in self.result.title.items()}
        faults, self._in_figures = match(script.pieces, self._body())
        self.faults += faults
        self._printed = {
            ratio
            for runs in self._pages.values()
            for ratio in ratios_in(_words([r for r in runs if r.place]))
        }
        own = self._own_pages()
        self._first = own[0] if own else 0
        if not self.faults:  # otherwise the altered pieces would be named again
            self._headings(own)
            self._leftovers(own)
            for number in sorted(self._pages.keys() - own):
                self._added_page(number)
        reader = self._reader(stored.pdf)
        if len(reader.pages) != len(self._document):
            raise ValueError("readers disagree about its pages")
        if reader.is_encrypted:
            self.additions.append("encryption that restricts editing")
        for number in numbers:
            self._check_visibility(number, list(annotations_of(reader.pages[number - 1])))
        self.faults = list(dict.fromkeys(self.faults))

    def _upright_page(self, number: int) -> pypdfium2.PdfPage:
        page = self._document[number - 1]
        if turn := set_upright(page):
            self._turns[number] = turn
            page.close()
            return self._document[number - 1]
        return page

    def _reader(self, pdf: bytes) -> pypdf.PdfReader:
        return open_pdf(pdf)

    def _body(self) -> list[Run]:
        """Leave out the title block's fields, which a page's first heading may repeat."""
        record, found = self.script.record, []
        for runs in self._pages.values():
            last = record.title_block and Stream(runs).whole(squeezed(record.labels["sheet"]), 0)
            found += runs[last.stop if last else 0 :]
        return found

    def _headings(self, own: list[int]) -> None:
        """Check the headings that are no pieces, and the pages that the contents give."""
        script = self.script
        loose = [run for number in own for run in self._unexplained(number)]
        absent = absent_headings(script.restyled, loose, script.spelt)
        wrong = [f"the heading {words}" for words in absent]
        wrong += [f"the contents' line {words!r}" for words in self._astray_lines(own)]
        if script.record.title_block or (self._sheets and self._is_of_first_release):
            self.faults += [f"{place} is not printed as the trace has it" for place in wrong]
        else:
            self.remarks += list_remarks({"NOT found as recorded; a firm's own style?": wrong})

    def _astray_lines(self, own: list[int]) -> list[str]:
        numbered = [page - sheet[0] for page, sheet in self._sheets.items() if sheet]
        covers = numbered[:1] or range(own[0])  # a firm's template may have a cover
        return astray_lines({number: self._pages[number] for number in own}, covers)

    def _count_sheets(self, blocks: title_block.TitleBlocks) -> None:
        blocks.count(own=self.script.record.title_block)

    def _check_record(self, record: Record) -> None:
        check = RecordCheck(record, self.result)
        self.faults += check.faults
        self.remarks += check.remarks

    def _record(self, stored: Stored) -> Record | None:
        if "printed" in stored.data:
            record = read_record(stored.data["printed"])
            self._check_record(record)
            return record
        if "premises" in stored.data or self.result.trace.every(PremiseStep):
            self.faults.append("the attached file has lost its record of what was printed")
            return None
        self._is_of_first_release = True
        return first_record(self.result)

    def _unexplained(self, number: int) -> list[Run]:
        return [run for run in self._pages[number] if not run.place]

    def _own_pages(self) -> list[int]:
        """Return the report's pages, as against covers and other sheets that were put with it."""
        record = self.script.record
        with_pieces = [n for n, runs in self._pages.items() if any(run.place for run in runs)]
        blocks = title_block.TitleBlocks(record.labels, self._title)
        for number in self._pages:
            blocks.read(number, self._unexplained(number), own=record.title_block)
        self._count_sheets(blocks)
        self.faults += blocks.faults
        self._sheets = blocks.sheets
        for number in with_pieces:
            if record.title_block and number not in blocks.sheets:
                self.faults.append(f"the title block on page {number} is not that of the trace")
        if blocks.sheets.keys() >= set(with_pieces):
            return sorted(blocks.sheets)
        return list(range(with_pieces[0], with_pieces[-1] + 1))

    def _leftovers(self, own: list[int]) -> None:
        wording, front = Wording(self.script.free[-1]), Wording(self.script.free[0])
        template = recurring([self._unexplained(number) for number in own])
        # Before the wording is given out, since it has a digit or a dash to spare for anything.
        numerals = {r for n in own for r in self._unexplained(n) if _NUMERAL.fullmatch(r.text)}
        for number in own[1:]:
            wording.explain_contents([r for r in self._unexplained(number) if r not in template])
        left = {n: [run for run in self._unexplained(n) if run not in template] for n in own}
        front.explain(left[own[0]])
        wording.explain([run for number in own[1:] for run in left[number]])
        known = squeezed(" ".join([*self.script.free[0], *self._title.values()]))
        listed = set()
        for number in own:
            self._overprinted(number, template, numerals - template)
            groups = groupby(self._pages[number], lambda run: (not run.place, run in template))
            for (is_foreign, recurs), group in groups:
                if not is_foreign:
                    continue
                stretch = list(group)
                text = _words(stretch)
                shape = re.sub(r"\d+", "0", text) if recurs else (text, number)
                has_words = re.search(r"\w" if recurs else r"[-−–\w]", text)
                if self._misleads(stretch, recurs):
                    self.faults.append(
                        f"page {number} has text that is not the trace's: {text[:_QUOTED]}"
                    )
                elif has_words and shape not in listed and not (recurs and squeezed(text) in known):
                    self.other_text.append(f"page {number}: {text[:_QUOTED]}")
                listed.add(shape)

    def _without_title(self, text: str) -> str:
        for value in (*self._title.values(), self.result.trace.heading.en):
            whole = rf"(?<![\w.]){re.escape(value)}(?!\.?\w)"
            text = re.sub(whole, " ", text) if value else text
        return text

    def _misleads(self, runs: list[Run], recurs: bool) -> bool:
        text = self._without_title(_words(runs))
        said = verdicts_in(text).union(
            *(verdicts_in(r.as_drawn) for r in runs if r.as_drawn.strip() in text)
        )
        if not has_plain_verdict(text):  # OK and NG are also an initial's or a checker's words
            said -= {self.result.verdict.status}
            if len(text.split()) > 1:
                said &= {"pass"} if runs[0].page == self._first or recurs else set()
        if runs[0] in self._in_figures or self._is_captioned(runs[-1]):
            return self._contradicts(said)
        if not recurs:
            return bool(said or decimals_in(_DATE_AND_TIME.sub("", text)))
        # A firm's form may offer both verdicts to tick, and have a number of its own.
        bare_ratio = ratios_in(text) == [text.strip()]
        return bare_ratio or (len(said) == 1 and self._contradicts(said))

    def _is_captioned(self, run: Run) -> bool:
        """The first release did not record where its figures stand, but their captions follow."""
        after = (r for r in self._pages[run.page] if r.order > run.order)
        caption = [*islice(after, 2)]
        is_prose = caption and caption[0].place == PROSE
        return bool(is_prose and re.match(r"(Figure|図)\d", "".join(r.text for r in caption)))

    def _contradicts(self, said: set[str]) -> bool:
        verdict = self.result.verdict
        return bool(said - {verdict.status}) or ("pass" in said and verdict.on_waiver)

    def _overprinted(self, number: int, template: set[Run], numerals: set[Run]) -> None:
        """Find other text on or against the report's figures. A watermark is larger than they."""
        runs = self._pages[number]
        figures = [run for run in runs if run.place != PROSE and _is_figure(run)]
        if not figures:
            return
        left, bottom, right, top = np.array([run.box for run in figures]).T
        for run in (run for run in runs if not run.place or run in numerals):
            # A list's own mark stands half an em before its item.
            is_mark = LIST_MARK.fullmatch(run.text)
            reach = _BESIDE if run in numerals and not is_mark else _TOUCHING
            for a, b, c, d in run.boxes:
                hit = (a < right + reach) & (c > left - reach) & (b < top) & (d > bottom)
                if run in template:
                    hit &= d - b < 2 * (top - bottom)
                if hit.any():
                    place = figures[int(hit.argmax())].place
                    self.faults.append(
                        f"page {number} has {run.as_drawn[:_QUOTED]!r} drawn over {place}"
                    )
                    break

    def _false_claim(self, text: str) -> bool:
        """Tell whether a text has a verdict or a ratio that is better than the report's."""
        text = self._without_title(text)
        verdict = self.result.verdict
        if verdict.status != "pass":
            passing = (r for r in claimed_ratios(text) if float(r) <= 1)
            return claims_pass(text) or (verdict.status == "fail" and any(passing))
        return claims_pass(text) and verdict.on_waiver and not re.search("(?i)waive|免除", text)

    def _added_page(self, number: int) -> None:
        runs = self._pages[number]
        text = _words(runs)
        whole = squeezed(text)
        pieces = self.script.pieces
        copied = [p for p in pieces if len(p.text) > _TELLING_LENGTH and p.text in whole]
        new_result = verdicts_in(text) and set(ratios_in(text)) - self._printed
        said = [run.as_drawn for run in runs if verdicts_in(run.as_drawn)]
        if len(copied) > 1:
            self.faults.append(f"page {number} repeats the report, or is from another revision")
        elif new_result or any(map(self._false_claim, [text, *said])):
            self.faults.append(
                f"page {number} was added, and has a verdict or a ratio that is not the trace's: "
                f"{text[:_QUOTED]}"
            )
        else:
            self.additions.append(
                f"page {number}: an added page: {text[:_QUOTED] or 'no text; look at it'}"
            )

    def _covered(self, number: int, box: Box) -> Iterator[Run]:
        for run in self._pages[number]:
            if run.place and any(middle_within(letter, box) for letter in run.boxes):
                yield run

    def _check_visibility(self, number: int, annotations: list[Annotation]) -> None:
        page = self._document[number - 1]
        for annotation in annotations:
            if number in self._turns:
                annotation.box = self._turns[number].on_rect(*annotation.box)
            self._annotation(number, annotation)
            if annotation.is_icon:  # a reader opens it, or moves it aside
                handle = raw.FPDFPage_GetAnnot(page, annotation.index)
                raw.FPDFAnnot_SetFlags(handle, raw.FPDF_ANNOT_FLAG_HIDDEN)
                raw.FPDFPage_CloseAnnot(handle)
        pictures = pictures_of(page) if number == self._first else []
        if page.get_rotation() or number in self._turns:
            self.additions.append(f"page {number}: turned")
        runs = [run for run in self._pages[number] if run.place and run.text != "."]
        if runs:
            self.faults += [
                f"{run.place} is covered or cannot be seen on page {number}"
                for run in unseen(page, runs)
            ]
        if is_disguised(self._document[number - 1], self._pages[number]):
            self.faults.append(f"page {number} shows other characters than it gives to be read")
        head = [run.box[1] for run in runs if run.place == title_block.PLACE]
        if any(top < min(head, default=math.inf) for *_, top in pictures):
            self.other_text.append(f"page {number}: a picture beside the verdict; look at it")
        page.close()

    def _annotation(self, number: int, mark: Annotation) -> None:
        text = " ".join(dict.fromkeys([mark.shown, mark.comment])).strip()
        what = f"page {number}: a {mark.name}"
        if text:
            what += f" that says {text[:_QUOTED]!r}"
        covered = list(self._covered(number, mark.box))
        hidden = [run for run in covered if _is_figure(run) or mark.name == "redaction"]
        poses = bool(re.fullmatch(r"\W*(PASS|FAIL|不?合格)\W*", mark.shown, re.IGNORECASE))
        # A comment that opens beside the page is plainly someone's own, whatever it says.
        if poses or self._false_claim(mark.shown):
            self.faults.append(f"{what}, which is not the trace's")
        elif (mark.is_plate or mark.shown) and hidden:
            self.faults.append(f"{what} lies over {hidden[0].place}")
        else:
            self.additions.append(f"{what}, on {covered[0].place}" if covered else what)
