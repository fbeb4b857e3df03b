"""calclib's own title block, wherever a page has it."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from calclib.checking.pages.glyphs import Run, squeezed
from calclib.checking.pages.matching import Stream

PLACE = "the title block"


class TitleBlocks:
    def __init__(self, labels: Mapping[str, str], title: Mapping[str, str]) -> None:
        self._labels = {key: squeezed(label) for key, label in labels.items()}
        self._title = title
        self.faults: list[str] = []
        self.sheets: dict[int, list[int]] = {}
        """For each page that has one, the numbers in its field for the sheet."""

    def read(self, page: int, runs: Sequence[Run], *, own: bool) -> None:
        """Unless the block is known to be calclib's `own`, it may have more than these fields."""
        stream = Stream(runs)
        if not (sheet := stream.whole(self._labels["sheet"], 0)):
            return
        fields = {}
        for key, label in self._labels.items():
            value = squeezed(self._title.get(key, ""))
            places = [*stream.every(label + value)] or [*stream.every(label)]
            # The heading may have a label's word in it; a label is set like the others.
            size = runs[sheet.start].size
            fields[key] = min(places, key=lambda at: abs(runs[at.start].size - size), default=None)
        found = sorted(((at, key) for key, at in fields.items() if at), key=lambda f: f[0].start)
        if len(found) < len(fields):
            return
        self.sheets[page] = []
        ends = [*(at.start for at, _ in found[1:]), None]
        for (at, key), end in zip(found, ends, strict=True):
            if key == "sheet":
                at = self._sheet(page, runs, at)
            text = "".join(run.text for run in runs[at.start : at.stop])
            between = "".join(run.text for run in runs[at.stop : end]) if end else ""
            if key != "sheet" and (
                text != self._labels[key] + squeezed(self._title.get(key, ""))
                or (own and between and not self._title.get(key) and key != "date")
            ):
                self.faults.append(f"the title block on page {page} is not that of the trace")
            for run in runs[at.start : at.stop]:
                run.place = PLACE

    def _sheet(self, page: int, runs: Sequence[Run], label: range) -> range:
        """The field's value is what follows its label on one line."""
        end = label.stop
        while end < len(runs) and _in_line(runs[label.stop], runs[end]):
            end += 1
        words = " ".join(run.as_drawn for run in runs[label.stop : end])
        self.sheets[page] = [int(number) for number in re.findall(r"\d{1,6}", words)]
        return range(label.start, end)

    def count(self, *, own: bool) -> None:
        """Each page follows the one before it, up to the last."""
        numbered = {page: found for page, found in self.sheets.items() if len(found) == 2}
        if own and numbered.keys() != self.sheets.keys():
            self.faults.append("a title block does not number its page")
        for (_, before), (page, after) in pairwise(numbered.items()):
            if after != [before[0] + 1, before[1]]:
                self.faults.append(
                    f"page {page} is sheet {after[0]} of {after[1]}, but follows sheet "
                    f"{before[0]} of {before[1]}"
                )
        if numbered and len(set(last := [*numbered.values()][-1])) > 1:
            self.faults.append(f"the report ends at sheet {last[0]} of {last[1]}")


def _in_line(first: Run, other: Run) -> bool:
    (a, b, c, d), (left, bottom, right, top) = first.box, other.box
    return max(left - c, a - right) < 60 and max(bottom - d, b - top) < 1
