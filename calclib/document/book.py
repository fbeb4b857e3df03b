"""Many calculations as one document: the front, the chapters, and the sources."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from calclib.core.stored.chapter import BOOK_ATTACHMENT, BOOK_FORMAT, Chapter, result_attachment
from calclib.core.stored.result import joined
from calclib.document.book_changes import NONE, change_list, changes
from calclib.document.book_sources import NOTE, Sources
from calclib.document.book_summary import Synopsis, anchor, banner, summary
from calclib.document.firm import Firm
from calclib.document.record import record
from calclib.document.report import Document
from calclib.phrases import phrase
from calclib.typeset.element import El, row, table

REVISION_FIELDS = ("revision", "date", "description", "by", "checked")
_ANCHORS = frozenset({"id", "to", "target", "uses"})


@dataclass
class Draft:
    """A chapter as it would be printed by itself. Binding alters its blocks."""

    chapter: Chapter
    heading: str
    blocks: list[El]
    title: dict[str, str]
    synopsis: Synopsis = field(default_factory=Synopsis)
    sections: Mapping[str, str] | None = None
    """The sections of a report's result file, each as JSON."""
    is_abridged: bool = False


@dataclass
class Earlier:
    file: str
    title: Mapping[str, str]
    chapters: Sequence[Chapter]


@dataclass
class Front:
    heading: str
    lang: str
    title: dict[str, str]
    firm: Firm
    revisions: list[dict[str, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    earlier: Earlier | None = None


@dataclass
class Book:
    parts: list[Document]
    """Each starts a page, and has a title block of its own."""
    attachments: dict[str, bytes]

    def whole(self) -> Document:
        """Return the book as one document, for the formats that have one title block."""
        front = self.parts[0]
        blocks = [block for part in self.parts for block in (El("pagebreak"), *part.blocks)]
        return Document(front.heading, blocks[1:], front.lang, front.title, front.firm)


def _cover(front: Front, chapters: Sequence[Chapter]) -> list[El]:
    def say(key: str) -> str:
        return phrase(key, front.lang)

    # With its colon, a row cannot be taken for the same field of the title block.
    facts = [row(say(key) + say("book-colon"), El("strong", t)) for key, t in front.title.items()]
    blocks = [El("headline", front.heading), table(["1fr", "4fr"], [], facts)]
    if any(chapter.verdict for chapter in chapters):
        blocks.append(banner(chapters, front.lang))
    if front.revisions:
        rows = [row(*(one.get(key, "") for key in REVISION_FIELDS)) for one in front.revisions]
        widths = ["auto", "auto", "4fr", "1fr", "1fr"]
        head = [*map(say, REVISION_FIELDS)]
        blocks += [El("label", say("book-revisions")), table(widths, head, rows)]
    return blocks


def _overview(front: Front, drafts: Sequence[Draft]) -> tuple[list[El], dict[str, str]]:
    """Return the summary and the changes, and the word that marks each chapter that changed."""
    lang, marks = front.lang, {}
    chapters, synopses = [d.chapter for d in drafts], [d.synopsis for d in drafts]
    blocks = [
        El("heading", phrase("book-summary", lang), level=1, id="book-summary"),
        El("par", phrase("book-how-to-read", lang)),
        *(El("par", remark) for remark in front.remarks),
        summary(chapters, synopses, lang),
    ]
    if any(synopsis.is_squared for synopsis in synopses):
        blocks.append(El("par", El("small", phrase("book-squares", lang))))
    if earlier := front.earlier:
        found = changes(earlier.chapters, chapters)
        marks = {change.name: phrase(f"book-{change.kind}", lang) for change in found}
        issue = {key: earlier.title.get(key, NONE) for key in ("revision", "date")}
        blocks += [
            El("heading", phrase("book-changes", lang), level=1, id="book-changes"),
            El("par", phrase("book-earlier", lang, file=earlier.file, **issue)),
            *change_list(found, earlier.chapters, chapters, lang),
        ]
    return blocks, marks


def _entry(number: str, words: str, target: str) -> El:
    link = El("ref", words, to=target)
    return El("entry", El("number", number), link, target=target, kind="level-1")


def _prefix_anchors(element: El, prefix: str, seen: set[El]) -> None:
    """Make a chapter's anchors its own, since every chapter has a step 1."""
    if not _ANCHORS.isdisjoint(element.attrs) and element not in seen:
        seen.add(element)
        for key in _ANCHORS:
            names = element.attrs.get(key)
            if names and not names.startswith(NOTE):
                element.attrs[key] = " ".join(prefix + name for name in names.split())
    for part in element.children:
        if not isinstance(part, str):
            _prefix_anchors(part, prefix, seen)


def _json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _index_entry(part: Document) -> dict[str, Any]:
    own_layout = not part.firm.own("report.typ")
    return {
        "title": part.title,
        "owner": part.firm.name or part.heading,
        "printed": record(part.blocks, part.labels, title_block=own_layout),
    }


def bind(front: Front, drafts: Sequence[Draft]) -> Book:
    lang, chapters = front.lang, [draft.chapter for draft in drafts]
    overview, marks = _overview(front, drafts)
    sources, parts, listing, entries, files = Sources(lang), [], [], [], {}
    for number, draft in enumerate(drafts, 1):
        chapter, name = draft.chapter, draft.chapter.element
        blocks = [block for block in draft.blocks if block.tag != "filter"]
        if draft.sections:
            blocks = sources.take(number, draft.synopsis, blocks)
        for heading in El("seq", *blocks).find("heading"):
            heading.attrs["level"] += 1
        if mark := marks.get(chapter.name):
            name = phrase("book-marked", lang, name=name, mark=mark)
        opening = El("heading", phrase("book-chapter", lang, n=number, name=name), level=1)
        parts.append(Document(draft.heading, [opening, *blocks], lang, draft.title, front.firm))
        entry = _index_entry(parts[-1])
        if draft.sections:
            printed = entry.pop("printed") | {"abridged": draft.is_abridged}
            sections = {**draft.sections, "printed": _json(printed)}
            files[result_attachment(number)] = joined(sections)
        identity = {"name": chapter.name, "kind": chapter.kind, "content": chapter.content}
        listing.append(identity | entry)
        _prefix_anchors(El("seq", *blocks), f"c{number}-", set())
        opening.attrs["id"] = anchor(number)
        entries.append(_entry(str(number), name, anchor(number)))
    if end := sources.blocks():
        parts.append(Document(front.heading, end, lang, front.title, front.firm))
        listing.append(_index_entry(parts[-1]))
        entries += [_entry("", b.text, b.attrs["id"]) for b in end if b.tag == "heading"]
    contents = El("contents", El("label", phrase("contents", lang)), *entries)
    blocks = [*_cover(front, chapters), El("pagebreak"), *overview, El("pagebreak"), contents]
    first = Document(front.heading, blocks, lang, front.title, front.firm)
    index = {"format": BOOK_FORMAT, "lang": lang, "parts": [_index_entry(first), *listing]}
    return Book([first, *parts], {BOOK_ATTACHMENT: _json(index).encode()} | files)
