"""Finding a script's pieces among the pages' text, each in its turn."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from calclib.checking.pages.glyphs import Box, Run, around, middle_within
from calclib.checking.pages.script import Piece

# A header is drawn before the body, and a footer after it.
_MOST_RUNS_IN_A_HEADER = 400


def _figures(text: str) -> Counter[str]:
    return Counter(c for c in text if (c.isalnum() and c not in "ˆˇ") or c in "+-=<>≤≥.()")


class Stream:
    """The text of all pages. A piece starts and ends with a run, never inside one."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self._text = "".join(run.text for run in runs)
        self._starts = [0, *accumulate(len(run.text) for run in runs)]
        self._at = {start: index for index, start in enumerate(self._starts)}
        self._pages = [run.page for run in runs]

    def whole(self, text: str, first: int, last: int | None = None) -> range | None:
        """Find the first stretch of runs between these two that is this text."""
        start, end = self._starts[first], self._starts[-1 if last is None else last]
        while (start := self._text.find(text, start, end)) >= 0:
            if start in self._at and start + len(text) in self._at:
                return range(self._at[start], self._at[start + len(text)])
            start += 1
        return None

    def every(self, text: str) -> Iterator[range]:
        found = self.whole(text, 0)
        while found:
            yield found
            found = self.whole(text, found.stop)

    def page_start(self, page: int) -> int:
        return bisect_left(self._pages, page)

    def _divided(self, text: str, first: int, last: int) -> list[int] | None:
        """Find a piece that page breaks divide."""
        for start in range(first, last):
            if text.startswith(self.runs[start].text) and (found := self._from(text, start)):
                return found
        return None

    def _from(self, text: str, index: int) -> list[int] | None:
        found: list[int] = []
        while True:
            page = self._pages[index]
            taken = self._leading(text, index)
            found += taken
            text = text[self._length(taken) :]
            if not text:
                return found
            top = self.page_start(page + 1)
            tried = range(top, min(top + _MOST_RUNS_IN_A_HEADER, self.page_start(page + 2)))
            index = max(tried, key=lambda i: self._length(self._leading(text, i)), default=-1)
            if index < 0 or not self._leading(text, index):
                return None

    def _length(self, runs: range) -> int:
        return self._starts[runs.stop] - self._starts[runs.start]

    def _leading(self, text: str, first: int) -> range:
        """Return the runs of one page, from this one on, with which the text begins."""
        index, end = first, self.page_start(self._pages[first] + 1)
        while index < end and text.startswith(
            self.runs[index].text, self._starts[index] - self._starts[first]
        ):
            index += 1
        return range(first, index)

    def _shuffled(self, piece: Piece, first: int, last: int) -> range | None:
        wanted = _figures(piece.text)
        for start in range(first, last):
            found: Counter[str] = Counter()
            for index in range(start, last):
                found += _figures(self.runs[index].text)
                if not found or not found <= wanted:
                    break
                if found == wanted:
                    left = iter(self._text[self._starts[start] : self._starts[index + 1]])
                    if not all(digit in left for digit in piece.digits):
                        break
                    return range(start, index + 1)
        return None

    def find(self, piece: Piece, first: int) -> Sequence[int] | None:
        if first >= len(self.runs):
            return None
        whole = self.whole(piece.text, first)
        if whole and whole.start == first:
            return whole
        # The same words may come again later, so the nearest reading is taken.
        last = whole.start if whole else self.page_start(self._pages[first] + 3)
        near = self._shuffled(piece, first, last) if piece.any_order else None
        if whole and self._pages[whole.start] == self._pages[first]:
            return near or whole
        divided = None if near else self._divided(piece.text, first, last)
        # A stray "5" on the page before is not the start of a step 5 that stands whole.
        if whole and divided and divided[-1] in whole:
            return whole
        return near or divided or whole


def match(pieces: Sequence[Piece], runs: Sequence[Run]) -> tuple[list[str], list[Run]]:
    """Give each run of a piece its place. Return the faults, and the runs that are in figures."""
    stream, cursor = Stream(runs), 0
    faults = []
    in_figures: list[Run] = []
    found: list[list[Run]] = []
    for piece in pieces:
        indices = stream.find(piece, cursor)
        if not indices:
            elsewhere = stream.whole(piece.text, 0)
            moved = elsewhere and not any(runs[i].place for i in elsewhere)
            problem = "out of order" if moved else "not printed as the trace has it"
            faults.append(f"{piece.place} is {problem}")
            continue
        first = runs[indices[0]]
        if piece.head and cursor and first.page != runs[cursor - 1].page:
            if head := stream.whole(piece.head, stream.page_start(first.page), indices[0]):
                indices = [*head, *indices]
            else:
                faults.append(f"the head of the table on page {first.page} is not the trace's")
        if piece.after_figure:
            in_figures += runs[cursor : indices[0]]
        for index in indices:
            runs[index].place = piece.place
        found += (list(part) for _, part in groupby((runs[i] for i in indices), lambda r: r.page))
        cursor = indices[-1] + 1
    return list(dict.fromkeys(faults or _displaced(found))), in_figures


def _displaced(pieces: list[list[Run]]) -> list[str]:
    """Find text that is drawn in its turn, but in another place."""
    faults = []
    for page, group in groupby(pieces, lambda runs: runs[0].page):
        boxed = [(runs, around([run.box for run in runs])) for runs in group]
        rising = [_is_above(after, before) for (_, before), (_, after) in pairwise(boxed)]
        is_upright = 2 * sum(rising) <= len(rising)
        moved = [runs for runs, _ in boxed if is_upright and any(map(_is_reversed, runs, runs[1:]))]
        for ((before, above), (after, below)), rises in zip(pairwise(boxed), rising, strict=True):
            if (
                (rises and is_upright)
                or any(middle_within(run.box, above, -1) for run in after)
                or any(middle_within(run.box, below, -1) for run in before)
            ):
                moved.append(after)
        faults += [f"{runs[0].place} has been moved about on page {page}" for runs in moved]
    return faults


def _is_above(box: Box, other: Box) -> bool:
    return box[1] > other[3] and box[0] < other[2] and other[0] < box[2]


def _is_reversed(first: Run, second: Run) -> bool:
    """Tell whether two digits are on one line, with the second to the left of the first."""
    is_level = abs(first.box[1] - second.box[1]) < 0.5 and first.size == second.size
    are_digits = (first.text + second.text).replace(".", "").isdecimal()
    return is_level and are_digits and second.box[2] < first.box[0]
