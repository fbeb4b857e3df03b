"""How a report speaks of a step: its number, symbol, title, value, sources and verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

from calclib.core.evaluation.premises import BROKEN, HOLDS, UNTESTED
from calclib.core.evaluation.row_view import RowView
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import Outcome, verdict_of
from calclib.core.expression.node import Node
from calclib.core.text import Text, spelt
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import ChoiceStep, ColumnStep, InputStep, NoticeStep, Step
from calclib.core.trace.row_tables import gives_text, governing_text, row_text
from calclib.document.row_listing import listed_rows
from calclib.document.substitutions import ReportRowSubstitution, ReportSubstitution
from calclib.phrases import phrase
from calclib.sheet.load_steps import TESTED
from calclib.typeset.element import Content, El
from calclib.typeset.linebreak import LINE, equation
from calclib.typeset.numbers import quantity_text, unit_text
from calclib.typeset.plain_text import plain
from calclib.typeset.symbols import with_symbols


def is_listed_input(step: Step) -> bool:
    """Return whether a step is a row of the table of inputs."""
    return isinstance(step, InputStep | ChoiceStep) and not step.view


def step_numbers(trace: Trace) -> dict[str, str]:
    """Return each step's number. Inputs come first; the steps of a table or a matrix share one."""
    printable = [step for step in trace.steps.values() if not isinstance(step, NoticeStep)]
    printable.sort(key=lambda step: not is_listed_input(step))
    # A table is printed, and so numbered, where it closes.
    blocks = [step.name for step in printable if step.view in ("", step.name)]
    by_block = {name: str(number) for number, name in enumerate(blocks, 1)}
    return {s.name: by_block.get(s.view or s.name, "") for s in printable}


def unprinted_steps(state: State) -> dict[str, str]:
    """Return the steps that a skipped solver leaves out, each with that solver, which says why."""
    steps = state.trace.steps
    return {
        name: solver.name
        for solver in steps.values()
        for name in solver.body
        if name in state.skipped and steps[name].when == solver.when and not steps[name].view
    }


@dataclass
class Labels:
    """The words and symbols for the steps of one state, in one language and system of units."""

    state: State
    lang: str
    units: str
    numbers: Mapping[str, str] = field(default_factory=dict)
    """The printed number of each step; without them nothing is linked."""
    departures: Mapping[Text, int] = field(default_factory=dict)

    case: str = ""
    """The load case that the state's changed inputs come from."""
    unprinted: Mapping[str, str] | None = None
    """Replaces the state's `unprinted_steps`, where some steps were printed for another case."""

    @cached_property
    def maths(self) -> ReportSubstitution:
        link, in_unit = cache(self._symbol_link), self.say("in-unit", unit="{unit}")
        kind = ReportRowSubstitution if isinstance(self.state, RowView) else ReportSubstitution
        return kind(self.state, self.units, link, in_unit, lang=self.lang)

    @cached_property
    def listed_rows(self) -> Callable[[str], list[int]]:
        return cache(lambda table: listed_rows(self.state, table))

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        return {check.name: check for check in verdict_of(self.state).checks}

    def say(self, key: str, **values: object) -> str:
        return phrase(key, self.lang, **values)

    def remark(self, key: str, **values: object) -> El:
        return El("remark", self.say(key, **values))

    def section(self, key: str, *blocks: El) -> list[El]:
        """Return the blocks under a heading, or nothing if there are none."""
        return [El("heading", self.say(key), level=1), *blocks] if blocks else []

    def words(self, text: Text) -> list[Content]:
        return with_symbols(text(self.lang))

    @cached_property
    def _stand_ins(self) -> Mapping[str, str]:
        return unprinted_steps(self.state) if self.unprinted is None else self.unprinted

    def _number(self, name: str) -> str | None:
        """Return the number of the block at which a reader finds a step."""
        return self.numbers.get(self._stand_ins.get(name, name)) if self.numbers else None

    def anchor(self, name: str) -> str | None:
        number = self._number(name)
        return None if number is None else f"step-{number}"

    def _symbol_link(self, name: str) -> dict[str, str]:
        anchor = self.anchor(name)
        if not anchor:
            return {}
        step = self.state.trace.steps[name]
        value = f" = {self.value(name)}" if step.has_number else ""
        source = plain(El("seq", *self.sources(step)))
        place = f"{self.say('step')} {self._number(name)}  {source}"
        return {"to": anchor, "tip": f"{plain(El('seq', *self.title(step)))}{value}\n{place}"}

    def link(self, name: str) -> Content:
        number = self._number(name)
        return "" if number is None else El("ref", number, to=self.anchor(name))

    def title(self, step: Step) -> list[Content]:
        return self.words(step.text) or [step.name]

    def name(self, name: str, *, link: bool = True) -> El:
        return El("math", self.maths.symbol(name, link=link))

    def column_head(self, name: str) -> El:
        return El("seq", self.name(name), El("break"), unit_text(self.maths.unit(name)))

    def choice(self, step: Step, word: str | bool) -> str:
        if isinstance(step, ChoiceStep) and spelt(word) in step.labels:
            return step.labels[spelt(word)](self.lang)
        return self.say(spelt(word)) if isinstance(word, bool) else str(word)

    def value(self, name: str) -> str:
        step = self.state.trace.steps[name]
        if isinstance(step, ChoiceStep):
            return self.choice(step, step.value)
        if step.is_row_wise and not isinstance(self.state, RowView):
            return self.say("one-per-row")
        if isinstance(step, ColumnStep) and isinstance(self.state, RowView) and not step.has_number:
            return row_text(step, self.state.place.get(step.rows, 0))
        if gives_text(step):
            return governing_text(step, self.state[name], self.state.trace.steps) or "—"
        is_given = isinstance(step, InputStep | ColumnStep)
        return quantity_text(self.state[name], self.maths.unit(name), whole=is_given)

    def sources(self, step: Step) -> list[Content]:
        cited = "; ".join(f"[{ref.source.key}] {ref.place(self.lang)}" for ref in step.terms.refs)
        notes: list[Content] = [cited] if cited else []
        for number in (self.departures[t] for t in step.terms.departures if t in self.departures):
            notes += [" ", El("ref", self.say("note", n=number), to=f"note-{number}")]
        return notes

    def badge(self, outcome: Outcome) -> El:
        return self.status_badge("pass" if outcome.passed else "fail", outcome.on_waiver)

    def status_badge(self, status: str, on_waiver: bool) -> El:
        """Return a verdict. A pass that needs a waiver never stands bare, nor in green."""
        if on_waiver:
            return El("badge", self.say("pass-on-waiver"), status="waived")
        return El("badge", self.say(status), status=status)

    def why_untested(self, step: Step) -> El:
        lacks = TESTED in step.uses
        return self.remark("premise-lacks-forces" if lacks else "premise-not-tested")

    def premise_badge(self, status: str) -> El:
        tone = {HOLDS: "pass", BROKEN: "fail", UNTESTED: "waived"}.get(status, status)
        return El("badge", self.say(f"premise-{status}"), status=tone)

    def condition(self, label: str, line: Sequence[El], *, alert: bool = False) -> El:
        return El("condition", self.say(label), equation(line, LINE - 9), alert=alert)

    def conditions(self, label: str, nodes: Sequence[Node], *, alert: bool = False) -> list[El]:
        return [self.condition(label, line, alert=alert) for line in self.maths.conditions(nodes)]
