"""A batch's index, with the reports that need attention first."""

import datetime
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.document.first_page import ratio_bar
from calclib.document.report import Document, today
from calclib.phrases import phrase
from calclib.run.batch_folder import link_to
from calclib.run.cases.case import Case
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.numbers import ratio_text
from calclib.typeset.symbols import with_symbols
from calclib.writers.html.page import write_html
from calclib.writers.pdf.file import write_pdf

UNMADE = ("error", "refused")
_ORDER = (*UNMADE, "fail", "pass-on-waiver", "pass", "no-checks")
_HEAD = ("report-name", "governing-check", "load-case", "ratio", "result", "warnings")


@dataclass
class Entry:
    name: str
    status: str
    problem: str
    summary: dict[str, Any]

    @property
    def ratio(self) -> float:
        return float(self.summary.get("ratio", math.nan))

    @property
    def verdict(self) -> str:
        """The status, with a pass that needs a waiver told apart."""
        if self.status == "pass" and self.summary.get(WAIVED):
            return "pass-on-waiver"
        return self.status

    @property
    def tone(self) -> str:
        if self.status in UNMADE:
            return "fail"
        return WAIVED if self.verdict == "pass-on-waiver" else self.status

    def causes(self, lang: str) -> list[str]:
        """Return the premises that do not hold, then the governing check."""
        premises = [
            phrase(f"premises-{status}", lang) + "; ".join(self.summary[status])
            for status in (BROKEN, WAIVED)
            if self.summary.get(status)
        ]
        return [*premises, *filter(None, [self.summary.get("check")])]

    @property
    def rank(self) -> tuple[int, float, str]:
        highest_first = -math.inf if math.isnan(self.ratio) else -self.ratio
        return _ORDER.index(self.verdict), highest_first, self.name


def _line(entry: Entry, lang: str) -> El:
    badge = El("badge", phrase(entry.verdict, lang), status=entry.tone)
    if entry.status in UNMADE:
        return row(entry.name, El("small", entry.problem[:600]), "", "", "", badge, "")
    causes: list[Content] = []
    for cause in entry.causes(lang):
        causes += [El("break"), *with_symbols(cause)]
    return row(
        El("link", entry.name, href=link_to(entry.name)),
        El("seq", *causes[1:]),
        entry.summary.get("case", ""),
        ratio_text(entry.ratio),
        ratio_bar(entry.ratio, entry.status == "pass"),
        badge,
        str(entry.summary["warnings"] or ""),
    )


def _workbook(entries: list[Entry], lang: str, notes: list[str]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        sheet = book.add_worksheet("Index")
        sheet.write_row(0, 0, [phrase(key, lang) for key in _HEAD], book.add_format({"bold": True}))
        for number, entry in enumerate(entries, 1):
            summary = entry.summary
            texts = (
                entry.name,
                entry.problem or " | ".join(entry.causes(lang)).replace("`", ""),
                summary.get("case", ""),
                phrase(entry.verdict, lang),
            )
            for column, text in zip((0, 1, 2, 4), texts, strict=True):
                sheet.write_string(number, column, text)
            if math.isfinite(entry.ratio):
                sheet.write_number(number, 3, entry.ratio)
            sheet.write(number, 5, summary.get("warnings"))
        for column, width in enumerate((24, 60, 16, 10, 14, 10)):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(entries), len(_HEAD) - 1)
        sheet = book.add_worksheet("Notes")
        for number, note in enumerate(notes):
            sheet.write_string(number, 0, note)
    return buffer.getvalue()


def tally(entries: list[Entry], lang: str) -> str:
    counts = {status: sum(entry.verdict == status for entry in entries) for status in _ORDER}
    return ", ".join(f"{phrase(status, lang)} {count}" for status, count in counts.items() if count)


def index_files(
    entries: list[Entry], case: Case, remarks: list[str], read: Mapping[str, str]
) -> dict[str, bytes]:
    """Return the index in each format. `read` has the file, sheet and hash of the batch's table."""
    lang, entries = case.lang, sorted(entries, key=lambda entry: entry.rank)
    status = "fail" if entries[0].status in UNMADE else entries[0].verdict
    heading, head = phrase("index", lang), [phrase(key, lang) for key in _HEAD]
    file = phrase("table-file-and-sheet" if read["sheet"] else "table-file", lang, **read)
    source = phrase("batch-table", lang, file=file, sha256=read["sha256"])
    blocks = [
        El("headline", heading),
        El("banner", phrase(status, lang), El("seq", tally(entries, lang)), status=entries[0].tone),
        *(El("par", remark) for remark in remarks),
        table(
            ["1fr", "2.2fr", *["auto"] * 5],
            [*head[:4], phrase("limit-bar", lang), *head[4:]],
            [_line(entry, lang) for entry in entries],
            "llllllr",
        ),
        El("par", El("small", source)),
    ]
    title = {key: text for key, text in case.title.items() if key != "element"}
    document = Document(heading, blocks, lang, {"date": today()} | title, case.firm)
    return {
        ".xlsx": _workbook(entries, lang, [*remarks, source]),
        ".html": write_html(document),
        ".pdf": write_pdf(document),
    }
