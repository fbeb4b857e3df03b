"""What the parts of a record are held against: the trace, in each of its load cases."""

import re
from functools import cached_property

from calclib.checking.pages.equations import Legend
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.reading import letters_of, sides
from calclib.checking.pages.verdict_words import with_waiver
from calclib.checking.record import Record, drawn
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import Result
from calclib.core.text import Text
from calclib.core.trace import kinds
from calclib.typeset.element import El

_LabelledStep = kinds.FormulaStep | kinds.LookupStep | kinds.SolverStep | kinds.ExternalStep
WorkedStep = _LabelledStep | kinds.CheckStep | kinds.ResidualStep


def phrases_of(words: str) -> list[str]:
    """Return the pieces of a text between the symbols and the mathematics in it."""
    return [part for part in map(squeezed, re.split(r"`[^`]*`|\$[^$]*\$", words)) if part]


def has_words(element: El, words: str) -> bool:
    return bool(re.search(".*".join(map(re.escape, phrases_of(words))), squeezed(drawn(element))))


class Facts:
    def __init__(self, record: Record, result: Result) -> None:
        self.record, self.result, self.steps = record, result, result.trace.steps
        self.envelope = result.envelope
        self.rows = {name: i for i, name in enumerate(result.loads.names)} if result.loads else {}
        self.outcomes = {check.name: check for check in result.verdict.checks}
        self._states: dict[str | None, State] = {None: result.state}

    def state(self, case: str | None = None) -> State:
        """Return the state in a load case, or else in the one that the report works through."""
        if case not in self._states:
            assert self.envelope is not None
            assert case is not None
            self._states[case] = self.envelope.state_of(self.rows[case])
        return self._states[case]

    @cached_property
    def legend(self) -> Legend:
        links = El("seq", *self.record.blocks).find("ref", "mrow")
        anchors = {link.attrs["to"]: link.attrs["cites"] for link in links if "cites" in link.attrs}
        letters: dict[str, str] = {}
        for part in self.record.steps():
            step = self.steps[part.attrs["step"]]
            anchors[part.attrs.get("id", "")] = step.name
            if found := self._defined(part, step):
                letters.setdefault(step.name, found)
            if isinstance(step, kinds.RowsStep):
                for head in (head for head in part.find("math") if "step" in head.attrs):
                    letters.setdefault(head.attrs["step"], letters_of([head]))
        return Legend(anchors, letters)

    def _defined(self, part: El, step: kinds.Step) -> str:
        """Return the symbol in an input's row, or on the left of a step's last own equation."""
        if part.tag == "row":
            cells = [cell for cell in part.parts if [p.tag for p in cell.parts] == ["math"]]
            alone = [cell for cell in cells if cell.text == cell.parts[0].text]
            return letters_of(alone[-1:]) if step.has_number else ""
        labelled = {id(e) for condition in part.find("condition") for e in condition.parts}
        equations = [e for e in part.find("equation") if id(e) not in labelled]
        # A sum that a range needs is written out after the step's own line.
        equations = [e for e in equations if not e.text.startswith(("Σ", "∑"))] or equations
        if not equations or not isinstance(step, _LabelledStep):
            return ""
        return letters_of(sides(equations[-1])[0][0])

    def linked(self, element: El) -> list[kinds.Step]:
        anchors = (part.attrs.get("to", "?") for part in element.find("ref", "mrow"))
        names = (self.legend.steps[anchor] for anchor in anchors if anchor in self.legend.steps)
        return [self.steps[name] for name in dict.fromkeys(names)]

    def says(self, element: El, text: Text) -> bool:
        return has_words(element, text(self.result.lang))

    @cached_property
    def statuses(self) -> list[str]:
        """The status of each load case."""
        return self.envelope.statuses if self.envelope else []

    def status(self, check: str, case: str | None = None, *, overall: bool = False) -> str:
        outcomes = self.result.verdict.checks if overall else verdict_of(self.state(case)).checks
        outcome = next(outcome for outcome in outcomes if outcome.name == check)
        return with_waiver("pass" if outcome.passed else "fail", outcome.on_waiver)
