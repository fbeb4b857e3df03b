"""What changed from one issue of a book to the next, chapter by chapter."""

from collections.abc import Sequence
from dataclasses import dataclass

from calclib.core.stored.chapter import Chapter
from calclib.document.book_summary import badge
from calclib.phrases import phrase
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.numbers import ratio_text

_ORDER = ("turned", "removed", "new", "changed")
NONE = "—"


@dataclass
class Change:
    kind: str
    name: str
    old: Chapter | None
    new: Chapter | None

    @property
    def element(self) -> str:
        return next(chapter.element for chapter in (self.new, self.old) if chapter)


def changes(old: Sequence[Chapter], new: Sequence[Chapter]) -> list[Change]:
    """Return the changes, with the verdicts that turned first."""
    before, after = ({chapter.name: chapter for chapter in side} for side in (old, new))
    found = [Change("removed", name, c, None) for name, c in before.items() if name not in after]
    for name, chapter in after.items():
        earlier = before.get(name)
        if earlier is None:
            found.append(Change("new", name, None, chapter))
        elif earlier.verdict != chapter.verdict:
            found.append(Change("turned", name, earlier, chapter))
        elif chapter.differs_from(earlier):
            found.append(Change("changed", name, earlier, chapter))
    return sorted(found, key=lambda change: _ORDER.index(change.kind))


def _standing(chapter: Chapter | None, lang: str) -> list[Content]:
    """Return the governing ratio, and the verdict."""
    if chapter is None or not chapter.verdict:
        return ["", NONE]
    check = chapter.result.verdict.governing if chapter.result else None
    return [ratio_text(check.ratio) if check else "", badge(chapter.verdict, lang)]


def change_list(
    found: Sequence[Change], old: Sequence[Chapter], new: Sequence[Chapter], lang: str
) -> list[El]:
    numbers = {chapter.name: str(number) for number, chapter in enumerate(new, 1)}
    rows = [
        row(
            numbers.get(change.name, NONE),
            change.element,
            phrase(f"book-{change.kind}", lang),
            *_standing(change.old, lang),
            *_standing(change.new, lang),
            strong=change.kind == "turned",
        )
        for change in found
    ]
    keys = ("book-number", "element", "change", "ratio", "before", "ratio", "after")
    listing = table(["auto", "1fr", *["auto"] * 5], [phrase(k, lang) for k in keys], rows, "rllrlr")
    listing.attrs["kind"] = "changes"
    kept = [chapter.name for chapter in old if chapter.name in numbers]
    unchanged = len(new) - sum(change.new is not None for change in found)
    blocks = [listing] if rows else []
    blocks.append(El("par", phrase("book-unchanged", lang, n=unchanged)))
    if kept != [name for name in numbers if name in kept]:
        blocks.append(El("par", phrase("book-reordered", lang)))
    return blocks
