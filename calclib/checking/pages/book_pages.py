"""The pages of one part of a book, held against its record as a single report's are."""

import math
from dataclasses import replace

import pypdf

from calclib.checking.pages import title_block
from calclib.checking.pages.check import Pages
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.headings import Line, contents_lines
from calclib.checking.pages.leftovers import Wording
from calclib.checking.pages.matching import Stream
from calclib.checking.pages.script import read_record
from calclib.checking.pages.verdict_words import has_plain_verdict
from calclib.checking.record import Record
from calclib.core.stored.chapter import TEXT
from calclib.core.stored.result import TITLE_FIELDS
from calclib.readers.result_file import Stored
from calclib.readers.stored_book import StoredPart
from calclib.typeset.element import El


class PartPages(Pages):
    """For a part that is no report, `stored` gives the verdict that no added text may better."""

    def __init__(
        self, stored: Stored, part: StoredPart, reader: pypdf.PdfReader, departures: list[El]
    ) -> None:
        self._part, self._book, self._departures = part, reader, departures
        super().__init__(stored)

    def _reader(self, pdf: bytes) -> pypdf.PdfReader:
        return self._book

    def _record(self, stored: Stored) -> Record:
        record = read_record(self._part.printed)
        if self._part.report:
            self._check_record(replace(record, blocks=[*record.blocks, *self._departures]))
        elif not all(record.labels.get(key) for key in (*TITLE_FIELDS, "sheet")):
            self.faults.append("the title block has lost its fields")
        return record

    def _astray_lines(self, own: list[int]) -> list[str]:
        """The book's own contents lead to other parts, and `contents` gives them."""
        return super()._astray_lines(own) if self._part.chapter else []

    def _own_pages(self) -> list[int]:
        """A book takes no added page."""
        super()._own_pages()
        return list(self._pages)

    def _count_sheets(self, blocks: title_block.TitleBlocks) -> None:
        total = len(self._book.pages)
        for page in self._pages:
            found = blocks.sheets.get(page, [])
            if found != [page, total] and (len(found) == 2 or self.script.record.title_block):
                said = f"sheet {' of '.join(map(str, found))}" if found else "not numbered"
                self.faults.append(f"page {page} of {total} is {said}")

    def _leftovers(self, own: list[int]) -> None:
        """A part may be one page long, on which the title block's first field cannot recur."""
        owner = squeezed(self._part.owner.translate(self.script.spelt))
        for number in own if owner and not has_plain_verdict(owner) else ():
            runs = self._pages[number]
            foot = min((r.box[1] for r in runs if r.place == title_block.PLACE), default=math.inf)
            beside = [run for run in self._unexplained(number) if run.box[3] > foot]
            for index in Stream(beside).whole(owner, 0) or ():
                beside[index].place = title_block.PLACE
        if self._part.chapter and self._part.chapter.kind == TEXT:
            # Its headings may stand at one height on every page, as a firm's template does.
            Wording(self.script.free[0]).explain([r for n in own for r in self._unexplained(n)])
            if any(El("seq", *self.script.record.blocks).find("image")):
                self._first = 0  # its pictures stand beside no verdict
        free = self.script.free
        if len(free) > 1:  # the chapter's heading may push page 1 over
            free[-1] += free[0][2:]
        super()._leftovers(own)

    def contents(self) -> list[Line]:
        return list(contents_lines([run for run in self._runs if run.place != title_block.PLACE]))
