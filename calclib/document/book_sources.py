"""The sources and the departures from them, taken out of the chapters and printed once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from calclib.document.book_summary import Synopsis, anchor
from calclib.phrases import phrase
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.symbols import with_symbols

NOTE = "book-note-"


@dataclass
class Sources:
    lang: str
    cited: dict[tuple[str, str], list[int]] = field(default_factory=dict)
    """The chapters that cite each key and citation."""
    departures: dict[str, list[int]] = field(default_factory=dict)

    def take(self, number: int, synopsis: Synopsis, blocks: list[El]) -> list[El]:
        """Return the chapter without its own lists, and with its notes numbered as the book's."""
        rows = [(key, citation) for key, citation in synopsis.sources]
        for source in rows:
            self.cited.setdefault(source, []).append(number)
        notes = {}
        for own, words in enumerate(synopsis.departures, 1):
            self.departures.setdefault(words, []).append(number)
            notes[f"note-{own}"] = [*self.departures].index(words) + 1
        for link in El("seq", *blocks).find("ref"):
            if note := notes.get(link.attrs["to"]):
                link.children = (phrase("note", self.lang, n=note),)
                link.attrs["to"] = f"{NOTE}{note}"

        def is_listed(line: El) -> bool:
            cells = tuple(cell.text for cell in line.parts)
            return bool(line.attrs.get("head")) or line.attrs.get("id") in notes or cells in rows

        gone = [
            section
            for section in _sections(blocks)
            if {block.tag for block in section[1:]} - {"heading", "label"} == {"table"}
            if all(map(is_listed, El("seq", *section).find("row")))
        ]
        gone.append([b for b in blocks if (b.tag, b.attrs.get("kind")) == ("notice", "sources")])
        return _without(blocks, [block for section in gone for block in section])

    def blocks(self) -> list[El]:
        def say(*keys: str) -> list[str]:
            return [phrase(key, self.lang) if key else "" for key in keys]

        cited = [row(*source, _links(users)) for source, users in self.cited.items()]
        notes = [
            row(str(number), with_symbols(words), _links(users), id=f"{NOTE}{number}")
            for number, (words, users) in enumerate(self.departures.items(), 1)
        ]
        blocks = []
        for key, head, rows, align in (
            ("sources", say("", "sources", "book-chapters"), cited, "l"),
            ("departures", say("no", "departure", "book-chapters"), notes, "r"),
        ):
            listing = table(["auto", "6fr", "1fr"], head, rows, align)
            listing.attrs["kind"] = key
            if rows:
                blocks += [El("heading", *say(key), level=1, id=f"book-{key}"), listing]
        return blocks


def _sections(blocks: list[El]) -> Iterator[list[El]]:
    starts = [i for i, b in enumerate(blocks) if b.tag == "heading" and b.attrs["level"] == 1]
    return (blocks[start:stop] for start, stop in pairwise([*starts, len(blocks)]))


def _without(blocks: list[El], gone: list[El]) -> list[El]:
    """Return the other blocks. Later sections move up, in their headings and in the contents."""
    ids = {block.attrs.get("id") for block in gone}
    numbers, closed = {}, 0
    for heading in (block for block in blocks if block.tag == "heading"):
        if found := re.fullmatch(r"(\d+)(\.\d+)?", heading.attrs.get("number") or ""):
            if heading in gone and not found[2]:
                closed += 1
            heading.attrs["number"] = f"{int(found[1]) - closed}{found[2] or ''}"
            numbers[heading.attrs.get("id")] = heading.attrs["number"]
    for listing in (block for block in blocks if block.tag == "contents"):
        listing.children = tuple(e for e in listing.parts if e.attrs.get("target", "") not in ids)
        for entry in listing.find("entry"):
            if number := numbers.get(entry.attrs["target"]):
                entry.parts[0].children = (number,)
    return [block for block in blocks if block not in gone]


def _links(numbers: Sequence[int]) -> list[Content]:
    """Return links to chapters, such as 1, 4–9."""
    links: list[Content] = []
    for number in dict.fromkeys(numbers):
        if number - 1 not in numbers or number + 1 not in numbers:
            before = "–" if number - 1 in numbers else ", "
            links += [before, El("ref", str(number), to=anchor(number))]
    return links[1:]
