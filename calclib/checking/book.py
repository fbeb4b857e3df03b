"""`verify` and `diff` for any stored file: a book, or a single report."""

import re
from pathlib import Path

from calclib.checking.diff.report import Diff, opening, unsigned_title
from calclib.checking.verify.report import Verification
from calclib.core.errors import refuse
from calclib.core.stored.chapter import TEXT, overall_verdict
from calclib.document.book_changes import change_list, changes
from calclib.document.book_summary import badge
from calclib.document.report import Document
from calclib.phrases import phrase
from calclib.readers.result_file import read_stored, refusing_damage
from calclib.readers.stored_book import StoredBook, read_book
from calclib.typeset.element import El, row, table


def verify_file(path: Path) -> tuple[list[str], bool]:
    """Return the lines to print, and whether the file is sound."""
    with refusing_damage(path):
        if book := read_book(path):
            from calclib.checking.verify.book import BookVerification

            whole = BookVerification(book)
            _refuse_redrawn_pages(path, book.pdf, whole.mismatches)
            return whole.lines(), not whole.mismatches
        single = Verification(read_stored(path))
        _refuse_redrawn_pages(path, single.stored.pdf, single.mismatches)
        return single.lines(), not single.mismatches


def _refuse_redrawn_pages(path: Path, pdf: bytes | None, mismatches: list[str]) -> None:
    """Pages whose text another program has stored in its own way differ, altered or not."""
    if not pdf or not mismatches or not all(re.search("(^|, )pages: ", m) for m in mismatches):
        return
    from calclib.checking.pages.rewritten import redrawn_by

    if program := redrawn_by(pdf):
        raise refuse(
            path,
            f"NOT VERIFIED: {program} has drawn the pages again, and they cannot be read back. "
            "That is no sign of an alteration, nor proof against one; the attached calculation "
            "agrees with itself. Ask for the PDF as calclib wrote it",
        )


def diff_files(old: Path, new: Path, lang: str | None = None) -> Document:
    """Compare two reports or two books, in the newer one's language unless one is given."""
    before, after = read_book(old), read_book(new)
    if before and after:
        with refusing_damage(old, new):
            return _book_diff(before.whole(), after.whole(), lang or after.lang)
    if before or after:
        single = new if before else old
        read_stored(single)  # refuses one that is damaged
        raise refuse(single, "this is one report, and the other is a book; give two of a kind")
    first, second = read_stored(old), read_stored(new)
    with refusing_damage(old, new):
        lang = lang or second.result.lang
        return Diff(first.with_warning(), second.with_warning(), lang).document()


def _book_diff(old: StoredBook, new: StoredBook, lang: str) -> Document:
    heading = f"{phrase('diff', lang)}: {phrase('book', lang)}"
    badges = [badge(overall_verdict(book.chapters), lang) for book in (old, new)]
    blocks = opening(heading, [old.path.name, new.path.name], badges, [old.title, new.title], lang)
    found = changes(old.chapters, new.chapters)
    blocks.append(El("heading", phrase("book-changes", lang), level=1))
    blocks += change_list(found, old.chapters, new.chapters, lang)
    before, after = ({r.chapter: r.with_warning() for r in book.reports} for book in (old, new))
    numbers = {chapter.name: number for number, chapter in enumerate(new.chapters, 1)}
    for change in found:
        if change.name in before and change.name in after:
            within = _what_changed(Diff(before[change.name], after[change.name], lang))
        elif change.new and change.new.kind == TEXT and change.kind == "changed":
            within = [El("par", phrase("book-text-changed", lang))]
        elif change.new and change.new.kind != TEXT and change.new.content:
            within = [El("par", change.new.content)]
        else:
            continue
        words = phrase("book-chapter", lang, n=numbers[change.name], name=change.element)
        blocks += [El("heading", words, level=1), *within]
    return Document(heading, blocks, lang, unsigned_title(new.title))


def _what_changed(diff: Diff) -> list[El]:
    """Return a chapter's own comparison, without its front and its empty sections."""
    blocks: list[El] = []
    for block in diff.document().blocks:
        if block.tag == "heading":
            blocks.append(El("heading", *block.children, level=block.attrs["level"] + 1))
        elif blocks and blocks[-1].tag == "heading" and block.text == diff.say("no-change"):
            blocks.pop()
        elif blocks:
            blocks.append(block)
    elements = [result.title.get("element", "") for result in diff.results]
    if elements[0] != elements[1]:
        blocks.insert(0, table(["auto", "1fr", "1fr"], [], [row(diff.say("element"), *elements)]))
    return blocks
