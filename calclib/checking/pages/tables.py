"""Whether the numbers and verdicts in a record's tables are the trace's.

A cell is tied to a step by a link in its row or in its column's head, and to a load case by
that case's name in its row.
"""

import re
from collections.abc import Iterator

import numpy as np

from calclib.checking.pages.facts import Facts
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.quantities import Quantity, quantity_in, unit_in
from calclib.checking.pages.verdict_words import status_of, truth_of
from calclib.checking.record import drawn
from calclib.core.evaluation.check_sides import sides_of, sign_between
from calclib.core.evaluation.verdict import Outcome
from calclib.core.text import spelt, text_from
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import gives_text, governing_text
from calclib.typeset.element import El

_SIDES = re.compile(r"(?P<demand>\S+) (?P<sign>[≤>/<≥]) (?P<limit>\S+)(?: (?P<unit>.+))?")


def _marked(element: El, *kinds: str) -> list[El]:
    return [part for part in element.find("seq") if part.attrs.get("kind") in kinds]


def _unit_of(head: El) -> str:
    """The last text of a column's head, if it is a unit on a line of its own or in brackets."""
    for part in head.find("cell", "seq"):
        if part.children and isinstance(last := part.children[-1], str):
            unit = last[last.rfind("[") :] if last.endswith("]") else last
            if unit_in(unit) and (len(part.children) > 1 or unit.startswith("[")):
                return unit
    return ""


def _quantity(cell: El, head: El) -> Quantity | None:
    return None if any(cell.find("ref", "math")) else quantity_in(cell.text, _unit_of(head))


def _lines(table: El) -> Iterator[tuple[El, list[tuple[El, El]]]]:
    """Each row under the head, and its cells, each with its column's head."""
    heads = [line.parts for line in table.parts if line.attrs.get("head")]
    for line in table.parts:
        if not line.attrs.get("head"):
            above = [*(heads[-1] if heads else ()), *[El("cell")] * len(line.parts)]
            yield line, list(zip(line.parts, above, strict=False))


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
        for number, (line, cells) in enumerate(_lines(table)):
            name = line.attrs.get("step", line.attrs.get("check"))
            linked = self.facts.linked(line)
            if solver:
                agrees = self._pass(cells, solver, number, case)
            elif name or (len(linked) == 1 and "id" not in line.attrs):
                step = self.facts.steps[name] if name else linked[0]
                agrees = linked in ([], [step]) and self._of_step(line, cells, step)
            else:
                agrees = self._of_case(line, cells)
            if not agrees:
                yield line

    def _of_step(self, line: El, cells: list[tuple[El, El]], step: Step) -> bool:
        facts = self.facts
        if not facts.says(line, step.text):
            return False
        if "step" in line.attrs:
            cells = cells[1:]  # its number
        texts = [cell.text for cell, _ in cells]
        # A symbol or a description may be spelt as a load case is.
        worded = [cell.text for cell, _ in cells if not any(cell.find("math"))]
        if (title := step.text(facts.result.lang) or step.name) in worded:
            worded.remove(title)
        cases = [text for text in worded if text in facts.rows]
        if step.kind == "choice":
            self.shown.add(step.name)
            return self._is_choice(texts, step)
        if step.kind == "premise":
            return set(statuses_in(line)) <= {facts.result.verdict.premises[step.name]}
        if not step.has_number:
            return not statuses_in(line)
        if step.is_row_wise:
            return not statuses_in(line) and not any(_quantity(*pair) for pair in cells)
        if gives_text(step):
            self.shown.add(step.name)
            number = facts.state(line.attrs.get("case"))[step.name]
            return (
                not statuses_in(line)
                and (governing_text(step, number, facts.steps) or "—") in texts
            )
        if step.kind == "check" and (statuses_in(line) or "check" in line.attrs):
            outcome = facts.outcomes[step.name]
            varies = facts.envelope and step.name in facts.envelope.varying
            if statuses_in(line) != [facts.status(step.name, overall=True)] or (
                varies and outcome.case not in cases
            ):
                return False
            if outcome.row and not any(outcome.row in text for text in texts):
                return False
            if not self._shows_its_sides(line, outcome):
                return False
            values = [outcome.ratio]
        elif statuses_in(line):
            return False
        else:
            own = [line.attrs.get("case")] * (not cases or any(map(quantity_in, cases)))
            values = [facts.state(case)[step.name] for case in (*cases, *own)]
        found = False
        for cell, head in cells:
            if quantity := _quantity(cell, head):
                if any(self._shows(quantity, value, step) for value in values):
                    found = True
                elif cell.text not in (*cases, title):
                    return False
        if found and (step.kind != "check" or statuses_in(line)):
            self.shown.add(step.name)
        return found

    def _shows_its_sides(self, line: El, outcome: Outcome) -> bool:
        """The demand against the limit, and the root of a ratio that is a square."""
        state = self.facts.state(outcome.case if outcome.case in self.facts.rows else None)
        for root in _marked(line, "root"):
            quantity = quantity_in(root.text.rpartition(" ")[2])
            if not (quantity and outcome.ratio >= 0 and quantity.shows_ratio(outcome.ratio**0.5)):
                return False
        if not (said := _marked(line, "sides")):
            return True
        if len(pairs := sides_of(state, outcome.name)) != len(said):
            return False
        for words, sides in zip(said, pairs, strict=True):
            if not (found := _SIDES.fullmatch(words.text)):
                return False
            # Earlier reports give a strict check the signs of any other.
            signs = ["/", ">" if sides.demand > sides.limit else "≤"]
            signs.append(sign_between(sides.demand, sides.limit, self.facts.steps[outcome.name]))
            if found["sign"] not in signs:
                return False
            for key, value in (("demand", sides.demand), ("limit", sides.limit)):
                quantity = quantity_in(found[key], found["unit"] or "")
                if not quantity or quantity.unit.dimension != sides.dimension:
                    return False
                if not quantity.shows(value):
                    return False
        return True

    def _is_choice(self, texts: list[str], step: Step) -> bool:
        """It may be printed in other words than it was given in, but not as another choice."""
        value = step.detail["value"]
        if label := step.detail.get("labels", {}).get(spelt(value)):
            return text_from(label)(self.facts.result.lang) in texts
        if isinstance(value, bool):
            return (not value) not in map(truth_of, texts)
        tables = (
            s.detail["table"]
            for s in self.facts.steps.values()
            if s.kind == "lookup" and s.detail["uses"][0] == step.name
        )
        if any(map(str.isdigit, str(value))):  # a grade or a size has no other words
            return any(squeezed(str(value)) in squeezed(text) for text in texts)
        return str(value) in texts or not any(text in table for table in tables for text in texts)

    def _shows(self, quantity: Quantity, value: float, step: Step) -> bool:
        return (
            quantity.shows_ratio(value)
            if step.kind == "check"
            else quantity.shows(value, step.unit)
        )

    def _columns(self, cells: list[tuple[El, El]]) -> Iterator[tuple[Quantity | None, Step]]:
        for cell, head in cells:
            if len(linked := self.facts.linked(head)) == 1 and linked[0].has_number and cell.text:
                yield _quantity(cell, head), linked[0]

    def _pass(
        self, cells: list[tuple[El, El]], solver: Step, number: int, case: str | None
    ) -> bool:
        state = self.facts.state(case)
        if number >= len(trials := state.iterations[solver.name].trials):
            return False
        values = state.pass_values(solver, trials[number])
        return all(q and q.shows(float(values[s.name]), s.unit) for q, s in self._columns(cells))

    def _of_case(self, line: El, cells: list[tuple[El, El]]) -> bool:
        facts, envelope = self.facts, self.facts.envelope
        if not envelope:
            return not statuses_in(line)
        known = envelope.loads.columns | envelope.results | envelope.ratios
        case = next((cell.text for cell, _ in cells[:2] if cell.text in facts.rows), None)
        for quantity, step in self._columns(cells):
            if step.name not in known or quantity is None:
                return False
            column = known[step.name]
            extremes = [np.fmax.reduce(column), np.fmin.reduce(column)]
            # A load case may itself be called Largest.
            values = [column[facts.rows[case]]] if case else []
            values += extremes * (not case or (not statuses_in(line) and step.kind != "check"))
            if not any(self._shows(quantity, float(value), step) for value in values):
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
        premises = [
            status
            for name, status in envelope.premises(row).items()
            if facts.says(head, facts.steps[name].text)
        ]
        overall = "fail" if not envelope.passed[row] else "pass" if envelope.ratios else "no-checks"
        return [overall + " with waiver" * envelope.on_waiver(row), *premises]

    def shows_view(self, block: El, view: Step, case: str | None) -> bool:
        """An author's table: its values and its words, in their order."""
        facts, state = self.facts, self.facts.state(case)
        cells = (
            pair for table in block.find("table") for _, line in _lines(table) for pair in line
        )
        for content in (content for line in view.detail["rows"] for content in line):
            if isinstance(content, dict):
                index = state[content["by"]] if "by" in content else 0
                texts = content.get("texts") or [content["text"]]
                if index == index and not any(
                    facts.says(c, text_from(texts[int(index)])) for c, _ in cells
                ):
                    return False
            elif content and content not in state.skipped and facts.steps[content].has_number:
                quantity = next(filter(None, (_quantity(*pair) for pair in cells)), None)
                coarse = view.detail.get("digits", 4) < 3
                if not quantity or not quantity.shows(
                    state[content], facts.steps[content].unit, coarse=coarse
                ):
                    return False
        return True


def row_words(line: El) -> str:
    return f"the row {' '.join(drawn(line).split())[:70]!r}"
