"""Steps on the rows of a table: one row worked, sums written out, and the rows in a table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calclib.core.evaluation.passing import LIMIT
from calclib.core.evaluation.row_view import (
    Place,
    RowView,
    deciding_row,
    operations_in,
    rows_to_work,
)
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node
from calclib.core.trace.kinds import CheckStep, ColumnStep, FormulaStep, RowsStep, Step
from calclib.core.trace.row_tables import involves_rows, row_count, row_text, texts_of
from calclib.document.labels import Labels
from calclib.document.row_listing import MAX_COLUMNS
from calclib.typeset.element import Content, El, row, separated, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import op
from calclib.typeset.numbers import DIGITS, in_full, printed, ratio_text, unit_text
from calclib.typeset.row_notation import RowSubstitution

_NAMES_LISTED = 20
_ONE_LINE = ("row_total", "row_mean", "row_max", "row_min")
Show = Callable[[Labels, Step], list[El]]


@dataclass
class RowWorking:
    """The working of one step. Each sum in it is written out once, before its first use."""

    printer: Labels
    step: Step
    _sums_shown: set[Node] = field(default_factory=set)
    _place: Place = field(default_factory=dict)

    def at(self, place: Place, phrase: str, show: Show) -> list[El]:
        """Return what `show` prints of the step in one row, after a remark that names the row."""
        printer = self.printer
        if not involves_rows(self.step, printer.state.trace.steps):
            return show(printer, self.step)
        view = RowView(printer.state, place)
        inner = replace(printer, state=view)
        blocks = show(inner, view.step(self.step))
        if not blocks:
            return []
        assert isinstance(inner.maths, RowSubstitution)
        sums: list[El] = []
        running: list[El] = []
        for operation in list(inner.maths.shown):
            if operation.op == "row_running":
                running += self._terms(inner.maths, operation)
            elif operation not in self._sums_shown:
                self._sums_shown.add(operation)
                is_whole = self._is_whole_step(inner.maths, operation)
                sums += self._terms(inner.maths, operation, named=is_whole)
                if is_whole:
                    blocks = []
        if place == self._place:
            return [*sums, *blocks]
        self._place = place
        marks = (self._naming(phrase, name, index, worked=True) for name, index in place.items())
        return [*sums, *marks, *running, *blocks]

    def _naming(self, phrase: str, name: str, index: int, *, worked: bool = False) -> El:
        text = self.printer.say(phrase, row=row_text(self.printer.state.trace.steps[name], index))
        return El("remark", text, rows=name, row=index + 1, worked=worked)

    def _is_whole_step(self, maths: RowSubstitution, operation: Node) -> bool:
        """Return whether one line will do: A = Σ(a) = its terms = the result."""
        step, view, name = self.step, maths.state, maths.shown[operation]
        if operation is not step.expr or not isinstance(step, FormulaStep) or step.when is not None:
            return False
        if operation.op not in _ONE_LINE or math.isnan(view[name]):
            return False
        terms = view.terms(operation, self.printer.listed_rows(view.table(operation)))
        return bool(terms is not None and terms.args) and maths.unit(name) == maths.unit(step.name)

    def _terms(self, maths: RowSubstitution, operation: Node, *, named: bool = False) -> list[El]:
        view, remark, name = maths.state, self.printer.remark, maths.shown[operation]
        is_alone = operation is self.step.expr
        if self.step.body and operation not in operations_in(self.step):
            return []  # the residual has it
        if is_alone and operation.op in ("row_count", "row_which"):
            return []
        rows = view.trace.steps[view.table(operation)]
        listed, count = self.printer.listed_rows(rows.name), row_count(rows)
        terms = view.terms(operation, listed)
        left = [maths.symbol(self.step.name, link=False), op("=")] if named else []
        line = equation([*left, *maths.written_out(name, terms)])
        line.attrs["listed"] = listed
        blocks = [] if is_alone and (terms is None or not terms.args) else [line]
        if math.isnan(view[name]):
            return blocks
        if operation.op in ("row_max", "row_min"):
            phrase = "row-greatest" if operation.op == "row_max" else "row-least"
            blocks.append(self._naming(phrase, rows.name, deciding_row(view.whole, operation) or 0))
            if len(listed) < count:
                blocks.append(remark("rows-others-compared", n=count))
        elif operation.op == "row_count_if":
            holding = np.flatnonzero(compute(operation.args[0], view.whole.values)).tolist()
            names = ", ".join(row_text(rows, index) for index in holding[:_NAMES_LISTED])
            if len(holding) > _NAMES_LISTED:
                names += " …"
            if holding:
                blocks.append(remark("rows-counted", names=names))
        elif operation.op in ("row_total", "row_mean", "row_running"):
            end = view.place.get(rows.name, 0) + 1 if operation.op == "row_running" else count
            if others := end - sum(index < end for index in listed):
                blocks.append(remark("rows-others-summed", n=others))
        return blocks


def in_deciding_row(printer: Labels, step: Step, show: Show) -> list[El]:
    """Return what `show` prints of a notice or a premise, in the row that decides it, if any."""
    return RowWorking(printer, step).at(rows_to_work(printer.state, step)[0], "row-decides", show)


def _head(printer: Labels, step: Step) -> Content:
    if isinstance(step, CheckStep):
        return El("seq", printer.say("ratio"), El("break"), *printer.title(step))
    if isinstance(step, ColumnStep) and step.texts:
        return El("seq", *(printer.words(step.text) or [step.title]))
    symbol = printer.maths.symbol(step.name, link=not isinstance(step, ColumnStep))
    unit = unit_text(printer.maths.unit(step.name))
    return El("seq", El("math", symbol, step=step.name), El("break"), unit)


def _cells(printer: Labels, step: Step, listed: Sequence[int]) -> list[Content]:
    if not step.has_number:
        return [row_text(step, index) for index in listed]
    if isinstance(step, CheckStep):
        ratios = compute(step.expr, printer.state.values).ravel()[listed].tolist()
        return [
            ratio_text(ratio) if 0 <= ratio <= LIMIT else El("strong", f"{ratio_text(ratio)} !")
            for ratio in ratios
        ]
    numbers = printer.maths.unit(step.name).shown(printer.state.values[step.name].ravel()[listed])
    if isinstance(step, ColumnStep):
        return [in_full(number, DIGITS + 2).text for number in numbers.tolist()]
    return [printed(number).text for number in numbers.tolist()]


def rows_table(printer: Labels, steps: Sequence[Step]) -> list[El]:
    """Return these steps, which are all of one table, side by side."""
    rows = printer.state.trace.steps[steps[0].rows]
    listed, count = printer.listed_rows(rows.name), row_count(rows)
    if printer.case and len(listed) < count:
        # Another load case has other governing rows, whose operands are printed nowhere else.
        used = (printer.state.trace.steps[name] for step in steps for name in step.uses)
        operands = [s for s in used if s.is_row_wise and s.rows == rows.name and s is not rows]
        steps = [*{step.name: step for step in (*operands, *steps)}.values()]
    blocks = [printer.remark("rows-cut", n=count)] if len(listed) < count else []
    lead_head, lead_align = [printer.say("row-no")], "r"
    lead: list[Sequence[Content]] = [[str(index + 1) for index in listed]]
    if texts_of(rows):
        lead_head.append(printer.say("row-name"))
        lead.append([row_text(rows, index) for index in listed])
        lead_align += "l"
    for start in range(0, len(steps), MAX_COLUMNS):
        part = steps[start : start + MAX_COLUMNS]
        columns = [*lead, *(_cells(printer, step, listed) for step in part)]
        lines = [row(*cells) for cells in zip(*columns, strict=True)]
        head = [*lead_head, *(_head(printer, step) for step in part)]
        align = lead_align + "".join("r" if step.has_number else "l" for step in part)
        blocks.append(table(["auto"] * len(head), head, lines, align))
        blocks[-1].attrs |= {"rows": rows.name, "columns": [step.name for step in part]}
    return blocks


def given_table(printer: Labels, rows: RowsStep) -> list[El]:
    columns = [step for step in printer.state.trace.every(ColumnStep) if step.rows == rows.name]
    meanings: list[list[Content]] = [
        [printer.name(step.name, link=False), ": ", *printer.words(step.text)]
        for step in columns
        if step.has_number and step.text
    ]
    legend = [El("remark", *separated("; ", meanings))] if meanings else []
    return [*legend, *rows_table(printer, columns)]
