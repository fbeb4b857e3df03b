"""Whether a report's headings are numbered in order, and its contents lead to them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from calclib.checking.pages import title_block
from calclib.checking.pages.glyphs import Run, squeezed
from calclib.checking.pages.leftovers import pages_after_dots
from calclib.checking.record import Record, drawn, opening_words
from calclib.typeset.element import El

_NUMBER = re.compile(r"(\d{1,4}|[A-Z]{1,2})(\.\d{1,3})?")


def misnumbered(record: Record) -> Iterator[str]:
    """Yield each heading that is out of its turn, and each entry that is of no heading."""
    whole = El("seq", *record.blocks)
    headings = [heading for heading in whole.find("heading") if "number" in heading.attrs]
    chapter, chapters, sections, appendices = "0", 0, 0, set()
    for heading in headings:
        number = str(heading.attrs["number"])
        if number == f"{chapter}.{sections + 1}":
            sections += 1
        elif number == str(chapters + 1):
            chapter, chapters, sections = number, chapters + 1, 0
        elif number.isalpha() and number not in appendices:
            chapter, sections = number, 0
            appendices.add(number)
        else:
            yield f"the heading {opening_words(heading)}"
            return
    left = (squeezed(drawn(heading)) for heading in headings)
    for entry in whole.find("entry"):
        if squeezed(drawn(entry)) not in left:
            yield f"the contents' entry {opening_words(entry)}"
            return


class Line(NamedTuple):
    """A line of the contents, as it is printed."""

    number: str
    words: str
    """Up to the first change of font or of line."""
    page: int


def contents_lines(runs: Sequence[Run]) -> Iterator[Line]:
    """Yield the lines that have dots; one that its words fill has none."""
    start = 0
    for end in pages_after_dots(runs):
        line = Line("", "", int(runs[end].text))
        for at in range(start, end):
            run, before = runs[at], runs[at - 1]
            opens = at == start or before.box[0] > run.box[0] or before.box[1] > run.box[3]
            if opens and _NUMBER.fullmatch(run.text):
                line = line._replace(number=run.text, words=runs[at + 1].text)
        yield line
        start = end + 1


def _times_begun(runs: Sequence[Run], words: str) -> int:
    """Count the runs at which these words begin, in any case of letters."""
    texts = [run.text.casefold() for run in runs]
    whole, words = "".join(texts), words.casefold()
    return sum(whole.startswith(words, start) for start in accumulate(map(len, texts), initial=0))


def _without_mathematics(heading: El) -> str:
    """Return its number and its words, up to the first symbol."""
    words = str(heading.attrs.get("number", ""))
    for child in heading.children:
        if isinstance(child, El) and any(child.find("math")):
            return words if child.tag == "math" else words + _without_mathematics(child)
        words += drawn(child)
    return words


def absent_headings(
    headings: Sequence[El], runs: Sequence[Run], spelt: dict[int, str]
) -> list[str]:
    """Return those of these headings and entries that the runs lack."""
    words = [squeezed(_without_mathematics(heading).translate(spelt)) for heading in headings]
    return [
        opening_words(heading)
        for heading, text in zip(headings, words, strict=True)
        if _times_begun(runs, text) < words.count(text)
    ]


def astray_lines(pages: Mapping[int, Sequence[Run]], covers: Iterable[int]) -> list[str]:
    """Return the contents' lines that lead to no such heading. `covers` may precede page 1."""
    runs = [run for page in pages.values() for run in page if run.place != title_block.PLACE]
    lines = [line for line in contents_lines(runs) if line.number]
    listing = Counter((line.number, line.words) for line in lines)

    def leads_there(line: Line, before: int) -> bool:
        page = pages.get(line.page + before, ())
        own = sum(other[:2] == line[:2] for other in contents_lines(page))
        return listing[line[:2]] == 1 and _times_begun(page, line.number + line.words) > own

    astray = ([line for line in lines if not leads_there(line, before)] for before in covers)
    return [f"{line.number} {line.words}" for line in min(astray, key=len)]
