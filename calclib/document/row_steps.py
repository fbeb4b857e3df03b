"""Steps on the rows of a table: one row worked, sums written out, and the rows in a table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from calclib.core.evaluation.row_view import Place, RowView, deciding_row, operations_in
from calclib.core.evaluation.verdict import LIMIT
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import involves_rows, row_count, row_text
from calclib.document.labels import Labels
from calclib.document.row_listing import MAX_COLUMNS
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import op
from calclib.typeset.numbers import DIGITS, in_full, printed, ratio_text, unit_text
from calclib.typeset.row_notation import RowSubstitution

_NAMES_LISTED = 20
_ONE_LINE = ("row_total", "row_mean", "row_max", "row_min")
P = TypeVar("P", bound=Labels)


@dataclass
class RowWorking(Generic[P]):
    """The working of one step. Each sum in it is written out once, before its first use."""

    printer: P
    step: Step
    _written: set[Node] = field(default_factory=set)
    _place: Place = field(default_factory=dict)

    def at(self, place: Place, phrase: str, show: Callable[[P, Step], list[El]]) -> list[El]:
        """What `show` prints of the step in one row, after a remark that names the row."""
        printer = self.printer
        if not involves_rows(self.step, printer.state.trace.steps):
            return show(printer, self.step)
        view = RowView(printer.state, place)
        inner = replace(printer, state=view)
        if not (blocks := show(inner, view.step(self.step))):
            return []
        assert isinstance(inner.maths, RowSubstitution)
        sums: list[El] = []
        running: list[El] = []
        for operation in list(inner.maths.shown):
            if operation.op == "row_running":
                running += self._written_out(inner.maths, operation)
            elif operation not in self._written:
                self._written.add(operation)
                is_whole = self._is_whole_step(inner.maths, operation)
                sums += self._written_out(inner.maths, operation, named=is_whole)
                blocks = [] if is_whole else blocks
        if place == self._place:
            return [*sums, *blocks]
        self._place = place
        marks = (self._naming(phrase, name, index, worked=True) for name, index in place.items())
        return [*sums, *marks, *running, *blocks]

    def _naming(self, phrase: str, name: str, index: int, *, worked: bool = False) -> El:
        text = self.printer.say(phrase, row=row_text(self.printer.state.trace.steps[name], index))
        return El("remark", text, rows=name, row=index + 1, worked=worked)

    def _is_whole_step(self, maths: RowSubstitution, operation: Node) -> bool:
        """Then one line does: A = Σ(a) = its terms = the result."""
        step, view, name = self.step, maths.state, maths.shown[operation]
        if operation is not step.expr or step.kind != "formula" or step.when is not None:
            return False
        if operation.op not in _ONE_LINE or math.isnan(view[name]):
            return False
        terms = view.terms(operation, self.printer.listed_rows(view.table(operation)))
        return bool(terms is not None and terms.args) and maths.unit(name) == maths.unit(step.name)

    def _written_out(
        self, maths: RowSubstitution, operation: Node, *, named: bool = False
    ) -> list[El]:
        view, say, name = maths.state, self.printer.say, maths.shown[operation]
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
            blocks += [El("remark", say("rows-others-compared", n=count))] * (len(listed) < count)
        elif operation.op == "row_count_if":
            holding = np.flatnonzero(compute(operation.args[0], view.whole.values)).tolist()
            names = ", ".join(row_text(rows, index) for index in holding[:_NAMES_LISTED])
            names += " …" * (len(holding) > _NAMES_LISTED)
            blocks += [El("remark", say("rows-counted", names=names))] * bool(holding)
        elif operation.op in ("row_total", "row_mean", "row_running"):
            end = view.place.get(rows.name, 0) + 1 if operation.op == "row_running" else count
            others = end - sum(index < end for index in listed)
            blocks += [El("remark", say("rows-others-summed", n=others))] * bool(others)
        return blocks


def _head(printer: Labels, step: Step) -> Content:
    if step.kind == "check":
        return El("seq", printer.say("ratio"), El("break"), *printer.title(step))
    if not step.has_number:
        return El("seq", *(printer.words(step.text) or [step.detail["title"]]))
    symbol = El("math", printer.maths.symbol(step.name, link=step.kind != "column"), step=step.name)
    return El("seq", symbol, El("break"), unit_text(printer.maths.unit(step.name)))


def _cells(printer: Labels, step: Step, listed: Sequence[int]) -> list[Content]:
    if not step.has_number:
        return [row_text(step, index) for index in listed]
    if step.kind == "check":
        assert step.expr is not None
        ratios = compute(step.expr, printer.state.values).ravel()[listed].tolist()
        return [
            ratio_text(ratio) if 0 <= ratio <= LIMIT else El("strong", f"{ratio_text(ratio)} !")
            for ratio in ratios
        ]
    numbers = printer.maths.unit(step.name).shown(printer.state.values[step.name].ravel()[listed])
    if step.kind == "column":
        return [in_full(number, DIGITS + 2).text for number in numbers.tolist()]
    return [printed(number).text for number in numbers.tolist()]


def rows_table(printer: Labels, steps: Sequence[Step]) -> list[El]:
    """These steps, which are all of one table, side by side."""
    rows = printer.state.trace.steps[steps[0].rows]
    listed, count, is_named = (
        printer.listed_rows(rows.name),
        row_count(rows),
        "texts" in rows.detail,
    )
    if printer.case and len(listed) < count:
        # Another load case has other governing rows, whose operands are printed nowhere else.
        used = (printer.state.trace.steps[name] for step in steps for name in step.uses)
        operands = [s for s in used if s.is_row_wise and s.rows == rows.name and s is not rows]
        steps = [*{step.name: step for step in (*operands, *steps)}.values()]
    blocks = [El("remark", printer.say("rows-cut", n=count))] * (len(listed) < count)
    lead: list[Content] = [printer.say("row-no"), *[printer.say("row-name")] * is_named]
    for start in range(0, len(steps), MAX_COLUMNS):
        part = steps[start : start + MAX_COLUMNS]
        columns = [_cells(printer, step, listed) for step in part]
        lines = [
            row(str(index + 1), *[row_text(rows, index)] * is_named, *cells)
            for index, *cells in zip(listed, *columns, strict=True)
        ]
        head = [*lead, *(_head(printer, step) for step in part)]
        align = "r" + "l" * is_named + "".join("r" if step.has_number else "l" for step in part)
        blocks.append(table(["auto"] * len(head), head, lines, align))
        blocks[-1].attrs |= {"rows": rows.name, "columns": [step.name for step in part]}
    return blocks


def given_table(printer: Labels, rows: Step) -> list[El]:
    columns = [step for step in printer.state.trace.of_kind("column") if step.rows == rows.name]
    meanings = [
        part
        for step in columns
        if step.has_number and step.text
        for part in ("; ", printer.name(step.name, link=False), ": ", *printer.words(step.text))
    ]
    return [*[El("remark", *meanings[1:])] * bool(meanings), *rows_table(printer, columns)]
