"""Whether the numbers and verdicts in a record's tables are the trace's.

A cell is tied to a step by a link in its row or in its column's head, and to a load case by
that case's name in its row.
"""

import math
import re
from collections.abc import Iterator

import numpy as np

from calclib.checking.pages.facts import Facts
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.quantities import Quantity, quantity_in, shows_value, unit_in
from calclib.checking.pages.reading import letters_of
from calclib.checking.pages.verdict_words import status_of, truth_of, with_waiver
from calclib.core.evaluation.check_sides import sides_of, sign_between
from calclib.core.evaluation.verdict import Outcome
from calclib.core.text import Text, spelt
from calclib.core.trace.graph import step_named
from calclib.core.trace.kinds import (
    CheckStep,
    ChoiceStep,
    ChosenText,
    LookupStep,
    PremiseStep,
    Step,
    TableStep,
)
from calclib.core.trace.row_tables import gives_text, governing_text
from calclib.typeset.element import El

_SIDES = re.compile(r"(?P<demand>\S+) (?P<sign>[≤>/<≥]) (?P<limit>\S+)(?: (?P<unit>.+))?")


def _marked(element: El, *kinds: str) -> list[El]:
    return [part for part in element.find("seq") if part.attrs.get("kind") in kinds]


def _has_loose_figure(cell: El) -> bool:
    """Tell whether a cell of a check's row has a digit that is in no ratio and in no sides."""
    text = cell.text
    for part in _marked(cell, "sides", "root"):
        text = text.replace(part.text, "", 1)
    return any(map(str.isdigit, text)) and not _quantity(cell, El("cell"))


def _unit_of(head: El) -> str:
    """Return the last text of a column's head, if it is a unit on its own line or in brackets."""
    for part in head.find("cell", "seq"):
        if part.children and isinstance(last := part.children[-1], str):
            unit = last[last.rfind("[") :] if last.endswith("]") else last
            if unit_in(unit) and (len(part.children) > 1 or unit.startswith("[")):
                return unit
    return ""


def _quantity(cell: El, head: El) -> Quantity | None:
    return None if any(cell.find("ref", "math")) else quantity_in(cell.text, _unit_of(head))


def _lines(table: El) -> Iterator[tuple[El, list[tuple[El, El]]]]:
    """Yield each row under the head, and its cells, each with its column's head."""
    heads = [line.parts for line in table.parts if line.attrs.get("head")]
    for line in table.parts:
        if not line.attrs.get("head"):
            above = [*(heads[-1] if heads else ()), *[El("cell")] * len(line.parts)]
            yield line, list(zip(line.parts, above, strict=False))


def _across_bands(block: El) -> Iterator[list[tuple[El, El]]]:
    """Yield the cells of each row of a table that may be cut into bands, each with column 1."""
    bands = ([cells for _, cells in _lines(table)] for table in block.find("table"))
    for first, *others in zip(*bands, strict=False):
        if any(cells[0][0].text != first[0][0].text for cells in others):
            return
        yield [*first, *(pair for cells in others for pair in cells[1:])]


def quantities_of(table: El) -> Iterator[Quantity]:
    return filter(None, (_quantity(*pair) for _, cells in _lines(table) for pair in cells))


def statuses_in(element: El) -> list[str]:
    return [status_of(b.text) for b in element.find("badge") if not quantity_in(b.text)]


class Tables:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.shown: set[str] = set()
        """The steps whose value a row gives."""

    def wrong_rows(
        self, table: El, solver: Step | None = None, case: str | None = None
    ) -> Iterator[El]:
        facts, text = self.facts, table.text
        is_prose = any(text in block for block in facts.result.prose)
        yield from (line for line in table.parts if line.attrs.get("head") and statuses_in(line))
        for number, (line, cells) in enumerate(_lines(table)):
            if solver:
                agrees = self._pass(cells, solver, number, case)
            elif self._is_departure(line):
                agrees = not statuses_in(line)
            elif step := self._subject(line, is_prose):
                linked, block = facts.linked(line), facts.steps.get(step.view, step)
                agrees = linked in ([], [step], [block]) and self._of_step(line, cells, step)
            else:
                agrees = self._of_case(line, cells, is_prose)
            if not agrees:
                yield line

    def _is_departure(self, line: El) -> bool:
        if "id" not in line.attrs or "step" in line.attrs:
            return False
        texts = (text for step in self.facts.steps.values() for text in step.terms.departures)
        return any(self.facts.says(line, text) for text in texts)

    def _subject(self, line: El, is_prose: bool) -> Step | None:
        """Return the step that a row is of. Without its link, a symbol still tells the reader."""
        facts = self.facts
        if name := line.attrs.get("step", line.attrs.get("check")):
            return facts.steps[name]
        found = facts.linked(line)
        if len(found) != 1 and not is_prose:
            cells = {letters_of([cell]) for cell in line.parts if any(cell.find("math"))}
            found = [facts.steps[n] for n, own in facts.legend.letters.items() if own in cells]
        return found[0] if len(found) == 1 else None

    def _of_step(self, line: El, cells: list[tuple[El, El]], step: Step) -> bool:
        facts, badges = self.facts, statuses_in(line)
        if not facts.says(line, step.text):
            return False
        if "step" in line.attrs:
            cells = cells[1:]  # its number
        texts = [cell.text for cell, _ in cells]
        if isinstance(step, ChoiceStep):
            self.shown.add(step.name)
            return self._is_choice(texts, step)
        if isinstance(step, PremiseStep):
            return set(badges) <= {facts.result.verdict.premises[step.name]}
        is_check = isinstance(step, CheckStep)
        if badges and not is_check:
            return False
        if not step.has_number:
            return True
        if step.is_row_wise:
            return not any(_quantity(*pair) for pair in cells)
        if gives_text(step):
            self.shown.add(step.name)
            number = facts.state(line.attrs.get("case"))[step.name]
            return (governing_text(step, number, facts.steps) or "—") in texts
        # A symbol or a description may be spelt as a load case is.
        worded = [cell.text for cell, _ in cells if not any(cell.find("math"))]
        title = step.text(facts.result.lang) or step.name
        if title in worded:
            worded.remove(title)
        cases = [text for text in worded if text in facts.rows]
        if is_check and (badges or "check" in line.attrs):
            if not self._shows_outcome(line, facts.outcomes[step.name], texts, cases):
                return False
            values = [facts.outcomes[step.name].ratio]
        else:
            values = [facts.state(case)[step.name] for case in cases]
            if not cases or any(map(quantity_in, cases)):
                values.append(facts.state(line.attrs.get("case"))[step.name])
        found = False
        for cell, head in cells:
            if quantity := _quantity(cell, head):
                if any(shows_value(quantity, value, step) for value in values):
                    found = True
                elif cell.text not in (*cases, title):
                    return False
        if found and (badges or not is_check):
            self.shown.add(step.name)
        return found

    def _shows_outcome(
        self, line: El, outcome: Outcome, texts: list[str], cases: list[str]
    ) -> bool:
        """Check the verdict in a check's row, and the load case and the row that it names."""
        varies = self.facts.envelope and outcome.name in self.facts.envelope.varying
        return (
            statuses_in(line) == [self.facts.status(outcome.name, overall=True)]
            and (not varies or outcome.case in cases)
            and (not outcome.row or any(outcome.row in text for text in texts))
            and self._shows_its_sides(line, outcome)
            and not any(
                _has_loose_figure(cell) for cell in line.parts[2:] if cell.text not in cases
            )
        )

    def _shows_its_sides(self, line: El, outcome: Outcome) -> bool:
        """Check the demand against the limit, and the root of a ratio that is a square."""
        state = self.facts.state(outcome.case if outcome.case in self.facts.rows else None)
        for root in _marked(line, "root"):
            quantity = quantity_in(root.text.rpartition(" ")[2])
            if not (quantity and outcome.ratio >= 0 and quantity.shows_ratio(outcome.ratio**0.5)):
                return False
        said = _marked(line, "sides")
        pairs = sides_of(state, outcome.name) if said else []
        if len(pairs) != len(said):
            return False
        check = step_named(self.facts.steps, outcome.name, CheckStep)
        for words, sides in zip(said, pairs, strict=True):
            found = _SIDES.fullmatch(words.text)
            # Earlier reports give a strict check the signs of any other.
            signs = ["/", ">" if sides.demand > sides.limit else "≤"]
            signs.append(sign_between(sides.demand, sides.limit, check))
            if not found or found["sign"] not in signs:
                return False
            for key, value in (("demand", sides.demand), ("limit", sides.limit)):
                quantity = quantity_in(found[key], found["unit"] or "")
                if not quantity or quantity.unit.dimension != sides.dimension:
                    return False
                if not quantity.shows(value):
                    return False
        return True

    def _is_choice(self, texts: list[str], step: ChoiceStep) -> bool:
        """A choice may be printed in other words than it was given in, but not as another."""
        value = step.value
        if spelt(value) in step.labels:
            return step.labels[spelt(value)](self.facts.result.lang) in texts
        if isinstance(value, bool):
            return (not value) not in map(truth_of, texts)
        if any(map(str.isdigit, str(value))):  # a grade or a size has no other words
            return any(squeezed(str(value)) in squeezed(text) for text in texts)
        tables = [s.table for s in self.facts.result.trace.every(LookupStep) if s.key == step.name]
        return str(value) in texts or not any(text in table for table in tables for text in texts)

    def _columns(self, cells: list[tuple[El, El]]) -> Iterator[tuple[Quantity | None, Step]]:
        for cell, head in cells:
            linked = self.facts.linked(head)
            if len(linked) == 1 and linked[0].has_number and cell.text:
                yield _quantity(cell, head), linked[0]

    def _pass(
        self, cells: list[tuple[El, El]], solver: Step, number: int, case: str | None
    ) -> bool:
        state = self.facts.state(case)
        trials = state.iterations[solver.name].trials
        if number >= len(trials):
            return False
        values, tied = state.pass_values(solver, trials[number]), list(self._columns(cells))
        is_whole = len(tied) == len(cells) - 1  # the first is the number of the pass
        return is_whole and all(q and q.shows(float(values[s.name]), s.unit) for q, s in tied)

    def _of_case(self, line: El, cells: list[tuple[El, El]], is_prose: bool) -> bool:
        facts, envelope = self.facts, self.facts.envelope
        if not envelope:
            return not statuses_in(line)
        known = envelope.loads.columns | envelope.results | envelope.ratios
        case = next((cell.text for cell, _ in cells[:2] if cell.text in facts.rows), None)
        tied = list(self._columns(cells))
        numbers = [cell for cell, head in cells[1:] if _quantity(cell, head) and cell.text != case]
        if case and not is_prose and len(numbers) > len(tied):
            return False
        for quantity, step in tied:
            if step.name not in known or quantity is None:
                return False
            column = known[step.name]
            values = [column[facts.rows[case]]] if case else []
            # A load case may itself be called Largest.
            if not case or not (statuses_in(line) or isinstance(step, CheckStep)):
                values += [np.fmax.reduce(column), np.fmin.reduce(column)]
            if not any(shows_value(quantity, float(value), step) for value in values):
                return False
        if case is None:
            return not statuses_in(line)
        return all(
            said in self._statuses(facts.rows[case], head)
            for cell, head in cells
            for said in statuses_in(cell)
        )

    def _statuses(self, row: int, head: El) -> list[str]:
        facts, envelope = self.facts, self.facts.envelope
        assert envelope is not None
        premises = envelope.premises(row)
        named = [premises[name] for name in premises if facts.says(head, facts.steps[name].text)]
        return [with_waiver(facts.statuses[row], envelope.on_waiver(row)), *named]

    def shows_view(self, block: El, view: TableStep, case: str | None) -> bool:
        """Check the values and the words of an author's table, in their order."""
        facts, state = self.facts, self.facts.state(case)
        lines = _across_bands(block)
        cells = (pair for line in lines for pair in line)  # each search goes on from the last
        coarse = view.digits is not None and view.digits < 3
        for content in (content for line in view.lines for content in line):
            if isinstance(content, ChosenText):
                index = state[content.by]
                content = None if math.isnan(index) else content.texts[int(index)]
            if isinstance(content, Text):
                if not any(facts.says(cell, content) for cell, _ in cells):
                    return False
            elif content and content not in state.skipped and facts.steps[content].has_number:
                quantity = next(filter(None, (_quantity(*pair) for pair in cells)), None)
                value, unit = state[content], facts.steps[content].unit
                if not quantity or not quantity.shows(value, unit, coarse=coarse):
                    return False
        return True
