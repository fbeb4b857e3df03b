"""A step as a block of the report: its title, source, working, range and rows."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from calclib.core.evaluation.premises import HOLDS, premise_status
from calclib.core.evaluation.row_view import rows_for_range, rows_to_work
from calclib.core.expression.node import Node, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.expression.statements import RULES
from calclib.core.trace.kinds import (
    CheckStep,
    ChoiceStep,
    InputStep,
    NoteStep,
    NoticeStep,
    PremiseStep,
    Step,
)
from calclib.core.trace.row_tables import gives_text
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit
from calclib.document.labels import Labels, is_listed_input
from calclib.document.ranges import range_lines
from calclib.document.row_listing import shared_tables
from calclib.document.row_steps import RowWorking, in_deciding_row, rows_table
from calclib.document.step_lines import lines_of
from calclib.typeset.element import Content, El, row, separated, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import op
from calclib.typeset.numbers import DIGITS, printed, unit_text


def has_block(step: Step) -> bool:
    """Return whether a step is printed in the working, and not on page 1 or among the inputs."""
    if isinstance(step, NoticeStep) and not step.view:
        return isinstance(step, NoteStep)
    return not is_listed_input(step)


class Printer(Labels):
    def working(self, names: Sequence[str]) -> list[El]:
        """Return a table of the inputs among these steps, then the blocks of the others."""
        steps = self.state.trace.steps
        one_for_each_block = {steps[name].view or name: steps[name] for name in names}.values()
        inputs = list(filter(is_listed_input, one_for_each_block))
        shared = shared_tables(self.state, names)
        blocks = (self.step(step, shared) for step in one_for_each_block if has_block(step))
        return [self.inputs(inputs) if inputs else El("seq"), *blocks]

    def step(self, step: Step, shared: Mapping[str, list[Step]] | None = None) -> El:
        """Return a step's block. `shared` is `shared_tables`, if not all steps are printed."""
        if step.view:
            view = self.state.trace.steps[step.rows or step.view]
            return self._block(view, self.title(view), lines_of(self, view))
        if isinstance(step, PremiseStep):
            return self._premise(step)
        if isinstance(step, NoteStep):
            if step.expr is not None and self.state.values[step.name] != 1:
                return El("seq")
            return El("finding", *self.words(step.text), *in_deciding_row(self, step, lines_of))
        if step.name in self.state.skipped:
            return El("seq")
        return self._worked(step, self._shared_tables if shared is None else shared)

    def place_of(self, step: Step) -> El:
        """Return what `step` does, without the working."""
        if isinstance(step, NoteStep):
            return self.step(step)
        is_skipped = step.name in self.state.skipped and not step.view
        return El("seq") if is_skipped else El("step", "", number=self.numbers.get(step.name, ""))

    def _block(self, step: Step, title: list[Content], body: Sequence[El]) -> El:
        if not self.departures:
            body = [*body, *(El("remark", *self.words(text)) for text in step.terms.departures)]
        lines = ("line", "row", "mtr") if step.view else ("line", "row")
        return El(
            "step",
            El("title", *title),
            El("source", *self.sources(step)),
            El("body", *body),
            number=self.numbers.get(step.name, ""),
            id=self.anchor(step.name),
            step=step.name,
            search=step.name if self.numbers else "",
            uses=self._uses(step) if self.numbers else "",
            check=isinstance(step, CheckStep | PremiseStep),
            long=sum(1 for part in body for _ in part.find(*lines)) > 14,
        )

    def _uses(self, step: Step) -> str:
        """Return the anchors of the steps that a block rests on."""
        steps, members = self.state.trace.steps, [step]
        if step.view:
            members += (steps[name] for name in step.uses if steps[name].view == step.view)
        names = (name for member in members for name in (*member.uses, *member.body))
        return " ".join(dict.fromkeys(filter(None, map(self.anchor, names))))

    @cached_property
    def _shared_tables(self) -> Mapping[str, list[Step]]:
        return shared_tables(self.state, self.state.trace.steps)

    @cached_property
    def _varying(self) -> set[str]:
        return set(self.state.trace.affected_by(self.state.given))

    def _title_in_case(self, step: Step) -> list[Content]:
        if self.case and step.name in self._varying:
            return [*self.title(step), self.say("in-case", case=self.case)]
        return self.title(step)

    def _worked(self, step: Step, shared: Mapping[str, list[Step]]) -> El:
        working, body = RowWorking(self, step), []
        if step.when is not None and not self._has_solvers_condition(step):
            body += working.at({}, "", _applicability)
        for statement in step.terms.statements:
            body += self._statement(statement)
        is_check = isinstance(step, CheckStep)
        phrase = "row-worst" if is_check else "row-worked"
        for place in rows_to_work(self.state, step):
            body += working.at(place, phrase, lines_of)
            phrase = "row-also"
        body += working.at(rows_for_range(self.state, step), "row-decides", range_lines)
        body += self._all_rows(step, shared)
        return self._block(step, self._title_in_case(step) if is_check else self.title(step), body)

    def _premise(self, step: PremiseStep) -> El:
        working = RowWorking(self, step)
        body = working.at(rows_to_work(self.state, step)[0], "row-decides", lines_of)
        if step.covered_by:
            links = separated(", ", (self.link(name) or name for name in step.covered_by))
            body.append(El("remark", self.say("premise-covered"), *links))
        body += working.at(rows_for_range(self.state, step), "row-decides", range_lines)
        body += self.waiver(step)
        return self._block(step, [self.say("premise-is"), *self._title_in_case(step)], body)

    def waiver(self, step: Step) -> list[El]:
        if not isinstance(step, PremiseStep) or not step.waiver:
            return []
        key = "waiver-unused" if premise_status(self.state, step) == HOLDS else "waiver-reason"
        return [El("remark", El("strong", self.say(key)), step.waiver)]

    def _statement(self, statement: Node) -> list[El]:
        """Return what an expression was found from. A result with branches or sums comes later."""
        if statement.op in RULES:
            labels = ("put-in", statement.op)[-len(statement.args) :]
            lines = []
            for shown, label in zip(statement.args[::-1], labels, strict=True):
                form = self.maths.form(shown, symbolic=True)
                lines += [self.remark(f"line-{label}"), _in_own_notation(form)]
            return lines
        left, right = statement.args
        if any(part.op in ROW_OPERATIONS for part in walk(left)):
            return []
        line = self.maths.form(left, symbolic=True)
        if any(part.op in ROW_OPERATIONS for part in walk(right)):
            line += [op("≈"), El("mtext", self.say("by-quadrature"))]
        elif any(part.op == "cases" for part in walk(right)):
            line += [op("="), El("mtext", self.say("by-branch"))]
        else:
            line += [op("="), *self.maths.form(right, symbolic=True)]
        return [_in_own_notation(line)]

    def _all_rows(self, step: Step, shared: Mapping[str, list[Step]]) -> list[El]:
        if gives_text(step):
            text = self.value(step.name)
            adds_nothing = text in ("—", f"{self.state[step.name]:g}")
            return [] if adds_nothing else [self.remark("row-is", text=text)]
        together = shared.get(step.name)
        if not together:
            return []
        if together[-1].name == step.name:
            return rows_table(self, together)
        link = self.link(together[-1].name)
        return [El("remark", self.say("rows-table-at"), link)] if link else []

    def _has_solvers_condition(self, step: Step) -> bool:
        steps = self.state.trace.steps.values()
        return any(step.name in solver.body and step.when == solver.when for solver in steps)

    def inputs(self, steps: Sequence[Step]) -> El:
        head = [self.say(key) for key in ("no", "description", "symbol", "value", "remarks")]
        rows = [self._input_row(step) for step in steps]
        return table(["auto", "1fr", "auto", "auto", "auto"], head, rows, "r")

    def _input_row(self, step: Step) -> El:
        cells: list[Content | list[Content]]
        if step.has_number:
            symbol = self.name(step.name, link=False)
            cells = [self.words(step.text), symbol, self._input_value(step)]
        else:
            cells = [self.title(step), "", self.value(step.name)]
        return row(
            self.numbers.get(step.name, ""),
            *cells,
            [*self._origin(step), *self.sources(step)],
            id=self.anchor(step.name),
            step=step.name,
            search=step.name if self.numbers and step.has_number else "",
        )

    def _input_value(self, step: Step) -> str:
        unit = self.maths.unit(step.name)
        value = unit.shown(self.state[step.name])
        full = printed(value, 12)
        number = full if len(full.decimal) < 13 else printed(value, DIGITS + 2)
        return " ".join(filter(None, (number.text, unit_text(unit)))).replace(" °", "°")

    def _origin(self, step: Step) -> list[Content]:
        if step.name in self.state.given:
            return [self.say("load-case"), " ", self.case, " "] if self.case else []
        if isinstance(step, InputStep | ChoiceStep) and step.is_default:
            return [El("strong", self.say("default")), " "]
        if isinstance(step, InputStep) and step.given:
            typed_unit = parse_unit(split_quantity(step.given)[1])
            if typed_unit.in_base(1) != self.maths.unit(step.name).in_base(1):
                return [self.say("given", value=step.given), " "]
        return []


def _applicability(printer: Labels, step: Step) -> list[El]:
    assert step.when is not None
    return printer.conditions("applies", [step.when])


def _in_own_notation(form: list[El]) -> El:
    line = equation(form)
    line.attrs["own_notation"] = True
    return line
