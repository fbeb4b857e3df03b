"""A book's verdict, and the table of every element."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from calclib.core.evaluation.check_sides import squares_in
from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.core.stored.chapter import UNMADE, VERDICTS, Chapter, overall_verdict
from calclib.core.stored.result import Result
from calclib.core.text import as_text
from calclib.document.appendices import departure_numbers
from calclib.phrases import phrase
from calclib.typeset.element import Content, El, row, separated, table
from calclib.typeset.numbers import ratio_text
from calclib.typeset.symbols import with_symbols

_TONES = dict.fromkeys(UNMADE, "fail") | {"pass-on-waiver": WAIVED}
_PROBLEM_QUOTED = 160


def anchor(number: int) -> str:
    return f"chapter-{number}"


def badge(verdict: str, lang: str) -> El:
    return El("badge", phrase(verdict, lang), status=_TONES.get(verdict, verdict))


def tally(chapters: Sequence[Chapter], lang: str) -> str:
    found = [chapter.verdict for chapter in chapters]
    return phrase("book-separator", lang).join(
        phrase("book-count", lang, verdict=phrase(verdict, lang), n=found.count(verdict))
        for verdict in VERDICTS
        if verdict in found
    )


def banner(chapters: Sequence[Chapter], lang: str) -> El:
    word = badge(overall_verdict(chapters), lang)
    lines: list[Content] = [tally(chapters, lang)]
    if any(chapter.kind in UNMADE for chapter in chapters):
        lines += [El("break"), phrase("book-incomplete", lang)]
    return El("banner", word.text, El("seq", *lines), **word.attrs)


@dataclass
class Synopsis:
    """All that binding needs to know of a chapter's trace, which is slow to read again."""

    cause: list[Content] = field(default_factory=list)
    case: str = ""
    ratio: float | None = None
    is_squared: bool = False
    """The governing ratio has squared terms, and so does not rank with the others."""
    warnings: int = 0
    sources: Sequence[Sequence[str]] = ()
    """Each key, with its citation."""
    departures: Sequence[str] = ()
    """In the order of the chapter's own numbers."""

    @staticmethod
    def of_problem(problem: str) -> "Synopsis":
        cut = "…" if len(problem) > _PROBLEM_QUOTED else ""
        return Synopsis([El("small", problem[:_PROBLEM_QUOTED] + cut)])

    @staticmethod
    def of(result: Result) -> "Synopsis":
        lang, trace, check = result.lang, result.trace, result.verdict.governing
        is_squared = bool(check and squares_in(result.state, check.name))
        sources = {ref.source for step in trace.steps.values() for ref in step.terms.refs}
        return Synopsis(
            _cause(result, is_squared),
            (check and check.case) or "",
            check.ratio if check else None,
            is_squared,
            len(result.flags()),
            sorted({(f"[{s.key}]", as_text(s.citation)(lang)) for s in sources}),
            [text(lang) for text in departure_numbers(trace)],
        )


def _cause(result: Result, is_squared: bool) -> list[Content]:
    verdict, check, lang = result.verdict, result.verdict.governing, result.lang

    def title(name: str) -> list[Content]:
        return with_symbols(result.trace.steps[name].text(lang) or name)

    lines: list[list[Content]] = [
        [El("strong", phrase(f"premises-{status}", lang)), *title(name)]
        for status in (BROKEN, WAIVED)
        for name in verdict.premises_that_are(status)
    ]
    if not verdict.in_range or not all(check.in_range for check in verdict.checks):
        lines.append([El("strong", phrase("outside", lang))])
    if check:
        lines.append([*title(check.name), " †"] if is_squared else title(check.name))
    return separated(El("break"), lines)


def summary(chapters: Sequence[Chapter], synopses: Sequence[Synopsis], lang: str) -> El:
    def rank(index: int) -> tuple[int, float]:
        ratio = synopses[index].ratio or 0.0
        return VERDICTS.index(chapters[index].verdict), -math.inf if math.isnan(ratio) else -ratio

    def line(index: int) -> El:
        chapter, synopsis = chapters[index], synopses[index]
        return row(
            El("ref", str(index + 1), to=anchor(index + 1)),
            chapter.element,
            synopsis.cause,
            synopsis.case,
            "" if synopsis.ratio is None else ratio_text(synopsis.ratio),
            _short_badge(chapter.verdict, lang),
            str(synopsis.warnings or ""),
        )

    judged = (index for index, chapter in enumerate(chapters) if chapter.verdict)
    rows = [*map(line, sorted(judged, key=rank))]
    keys = "book-number element governing-check load-case ratio result warnings".split()
    widths = ["auto", "3fr", "6fr", "3fr", *["auto"] * 3]
    listing = table(widths, [phrase(key, lang) for key in keys], rows, "rlllrlr")
    listing.attrs["kind"] = "summary"
    return listing


def _short_badge(verdict: str, lang: str) -> El:
    """Return a verdict with its waiver on a second line, so that its column stays narrow."""
    if verdict != "pass-on-waiver":
        return badge(verdict, lang)
    waiver = El("small", phrase("with-waiver", lang))
    return El("badge", El("seq", phrase("pass", lang), " ", El("break"), waiver), status=WAIVED)
