"""Text that is no piece of the report: its free wording, a firm's template, or an addition."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from calclib.checking.pages.glyphs import Run, squeezed

PROSE = "the notebook's text"
_TAKEN = "\0"
_SECTION = re.compile(r"\d{1,3}(\.\d{1,2})?")
LIST_MARK = re.compile(r"[•‣–]|\d{1,3}\.")
_LEAST_LEADER = 4
_LEVEL = 3.0  # points
_LINE = 30  # characters; so much of the wording misleads no one by standing twice


def pages_after_dots(runs: Sequence[Run]) -> Iterator[int]:
    """Yield the index of each run that is a number after a row of dots, as in the contents."""
    dots = 0
    for index, run in enumerate(runs):
        if dots >= _LEAST_LEADER and run.text.isdecimal():
            yield index
        dots = 0 if run.text.strip(".") else dots + len(run.text)


class Wording:
    """Text that may stand on the pages, each character of it once."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._all = self._left = _TAKEN.join(map(squeezed, texts))
        self._sections: set[str] = set()

    def _take(self, text: str) -> bool:
        is_there = text in self._left
        self._left = self._left.replace(text, _TAKEN * len(text), 1)
        return is_there

    def explain_contents(self, runs: Sequence[Run]) -> None:
        """The contents repeat the headings, each with its number, a row of dots and a page."""
        start = 0
        for end in pages_after_dots(runs):
            for run in runs[start:end]:
                if _SECTION.fullmatch(run.text):
                    self._sections.add(run.text)
                if run.text in self._sections or run.text in self._all or not run.text.strip("."):
                    run.place = PROSE
            runs[end].place, start = PROSE, end + 1

    def _phrases(self, runs: Sequence[Run]) -> list[tuple[str, list[Run]]]:
        """Join the runs that follow each other both on the page and in the wording."""
        found: list[tuple[str, list[Run]]] = []
        for run in runs:
            number, *words = run.as_drawn.split()
            text = run.text
            if number in self._sections and text not in self._all:
                text = squeezed("".join(words))
            if found and found[-1][0] + text in self._all:
                found[-1] = (found[-1][0] + text, [*found[-1][1], run])
            else:
                found.append((text, [run]))
        return found

    def explain(self, runs: Sequence[Run]) -> None:
        # Short phrases come last, since they would fit in the middle of long ones.
        for text, phrase in sorted(self._phrases(runs), key=lambda found: -len(found[0])):
            is_whole = self._take(text)
            for run in phrase:
                is_line = len(run.text) >= _LINE and run.text in self._all
                if is_whole or is_line or LIST_MARK.fullmatch(run.text) or self._take(run.text):
                    run.place = PROSE


def recurring(pages: Sequence[Sequence[Run]]) -> set[Run]:
    """Find what stands at one height on every later page, or every other, but for its digits."""
    shaped: list[dict[str, list[Run]]] = [defaultdict(list) for _ in pages]
    for by_shape, runs in zip(shaped, pages, strict=True):
        for run in runs:
            by_shape[re.sub(r"\d+", "0", run.text)].append(run)
    found: set[Run] = set()
    for chosen in (range(1, len(pages)), range(1, len(pages), 2), range(2, len(pages), 2)):
        if len(chosen) < (3 if chosen.step > 1 else 1):
            continue
        needed = chosen if len(chosen) > 1 else (0, 1)
        for shape in set.intersection(*(set(shaped[index]) for index in needed)):
            for model in min((shaped[index][shape] for index in needed), key=len):
                matches = {
                    i: _at_same_height(model, shaped[i].get(shape, [])) for i in (0, *chosen)
                }
                if all(matches[index] for index in needed):
                    found.update(filter(None, matches.values()))
    return found


def _at_same_height(model: Run, runs: Sequence[Run]) -> Run | None:
    level = (run for run in runs if abs(run.box[1] - model.box[1]) < _LEVEL)
    return min(level, key=lambda run: abs(run.box[0] - model.box[0]), default=None)
