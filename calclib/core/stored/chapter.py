"""A chapter of a book: what is known of it apart from its pages."""

from collections.abc import Sequence
from dataclasses import dataclass

from calclib.core.stored.result import Result, digest
from calclib.core.stored.trace_format import trace_data

BOOK_FORMAT = 1
BOOK_ATTACHMENT = "book.json"
PAGES_ATTACHMENT = "pages.json"
REPORT, TEXT = "report", "text"
UNMADE = ("error", "refused")
VERDICTS = (*UNMADE, "fail", "pass-on-waiver", "pass", "no-checks")
"""Those that need attention come first."""


def result_attachment(number: int) -> str:
    return f"chapter-{number:03}.json"


@dataclass
class Chapter:
    name: str
    """No other chapter has it, and it is how the next issue finds this one."""
    kind: str
    """A report, a text, or one of UNMADE."""
    element: str
    result: Result | None = None
    content: str = ""
    """A text's hash, or why there is no report."""

    @property
    def verdict(self) -> str:
        """One of VERDICTS, or empty for a text."""
        if self.result is None:
            return "" if self.kind == TEXT else self.kind
        verdict = self.result.verdict
        return "pass-on-waiver" if verdict.on_waiver else verdict.status

    def differs_from(self, other: "Chapter") -> bool:
        """In what it calculates, says or shows; a new date or revision is no change."""
        if self.result is None or other.result is None:
            return (self.kind, self.content) != (other.kind, other.content)
        ours, theirs = self.result, other.result
        is_reworded = ours.lang == theirs.lang and ours.prose != theirs.prose
        is_redrawn = have_comparable_pictures(ours, theirs) and ours.pictures != theirs.pictures
        return is_reworded or is_redrawn or _substance(ours) != _substance(theirs)


def have_comparable_pictures(one: Result, other: Result) -> bool:
    """A figure is lettered in its report's language, and an older result records none."""
    return one.lang == other.lang and None not in (one.pictures, other.pictures)


def _substance(result: Result) -> str:
    steps = trace_data(result.trace)["steps"]
    return digest([steps, result.input_hash, result.title.get("element")])


def overall_verdict(chapters: Sequence[Chapter]) -> str:
    """A chapter with no report fails the book."""
    found = {chapter.verdict for chapter in chapters}
    worst = next((verdict for verdict in VERDICTS if verdict in found), "no-checks")
    return "fail" if worst in UNMADE else worst
