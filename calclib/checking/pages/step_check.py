"""Whether one printed step says what the trace says."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import assert_never

from calclib.checking.pages.equations import Equations
from calclib.checking.pages.facts import WorkedStep
from calclib.checking.pages.quantities import Quantity, quantity_in
from calclib.checking.pages.reading import sides
from calclib.checking.pages.row_check import RowReading, names_its_rows, shows_rows
from calclib.checking.pages.statement_reading import statements_agree
from calclib.checking.pages.tables import Tables, quantities_of, statuses_in
from calclib.core.evaluation.premises import UNTESTED, premise_status
from calclib.core.expression.node import walk
from calclib.core.expression.precise import QUADRATURE, is_over_rows
from calclib.core.trace import kinds
from calclib.core.trace.row_tables import involves_rows
from calclib.typeset.element import El

_FIGURES = re.compile(r"(?<![0-9^.])(?<!mm)[0-9]+(?:\.[0-9]+)?")


def _has_unread_notation(step: kinds.Step) -> bool:
    """Tell whether it has a quadrature, or a sum in plain numbers inside an empirical formula."""
    parts = [] if step.expr is None else list(walk(step.expr))
    empirical = (part for whole in parts if whole.op == "with_unit" for part in walk(whole))
    return any(part.op in QUADRATURE for part in parts) or any(map(is_over_rows, empirical))


def _without_statements(block: El) -> El:
    kept = (
        child if isinstance(child, str) else _without_statements(child)
        for child in block.children
        if isinstance(child, str)
        or not (child.tag == "equation" and child.attrs.get("own_notation"))
    )
    return El(block.tag, *kept, **block.attrs)


def _quantities(block: El) -> Iterator[Quantity]:
    """Yield every quantity, whether it stands in mathematics or in a table."""
    for token, following in pairwise([*block.find("mn", "mtext"), El("mn")]):
        unit = following.text if following.tag == "mtext" else ""
        yield from filter(None, (quantity_in(token.text, unit), quantity_in(token.text)))
    for table in block.find("table"):
        yield from quantities_of(table)


class StepCheck:
    def __init__(self, block: El, tables: Tables) -> None:
        self.block, self.tables, self.facts = block, tables, tables.facts
        self.step, self.case = self.facts.steps[block.attrs["step"]], block.attrs.get("case")
        self.state = self.facts.state(self.case)
        self.is_skipped = self.step.name in self.state.skipped
        self.members = [self.step]
        if self.step.view:
            others = (step for step in self.facts.steps.values() if step is not self.step)
            self.members += [step for step in others if step.view == self.step.name]
        self.is_working_unread = self.are_statements_unread = False

    def agrees(self) -> bool:
        if not self._has_its_words() or not self._has_its_statements():
            return False
        step, badges = self.step, statuses_in(self.block)
        match step:
            case kinds.InputStep() | kinds.ChoiceStep() | kinds.ExternalStep() | kinds.MatrixStep():
                return not badges and self._is_worked()
            case kinds.FormulaStep() | kinds.SolverStep() | kinds.ResidualStep():
                return not badges and self._is_worked()
            case kinds.CheckStep():
                return badges == [self.facts.status(step.name, self.case)] and self._is_worked()
            case kinds.PremiseStep():
                return badges == [premise_status(self.state, step)] and self._is_worked()
            case kinds.LookupStep():
                return not badges and self._quotes_its_table(step) and self._is_worked()
            case kinds.TableStep():
                is_shown = self.tables.shows_view(self.block, step, self.case)
                return not badges and is_shown
            case kinds.RowsStep() | kinds.ColumnStep():
                return self._is_worked()
            case kinds.NoticeStep():
                return False  # it is an item of a list, and never a numbered step
            case _:
                assert_never(step)

    def _has_its_words(self) -> bool:
        says, source = self.facts.says, El("seq", *self.block.find("source"))
        is_cited = not source.text or all(says(source, ref.place) for ref in self.step.terms.refs)
        return is_cited and says(self.block.parts[0], self.step.text)

    def _has_its_statements(self) -> bool:
        if not self.step.terms.statements or self.is_skipped:
            return True
        agree = statements_agree(self.block, self.step, self.facts.legend, self.facts.steps)
        self.are_statements_unread = agree is None
        self.block = _without_statements(self.block)
        return agree is not False

    def _is_worked(self) -> bool:
        if not involves_rows(self.step, self.facts.steps):
            return self._has_its_equations() or self._is_held_to_its_result()
        tables = self.block.find("table")
        if not all(map(self._is_its_table, tables)) or not names_its_rows(self.block, self.state):
            return False
        read = RowReading(self.block, [self.step], self.state, self.facts.legend)
        if isinstance(self.step, kinds.RowsStep) or self.is_skipped:
            return read.agrees
        is_whole = read.compared if isinstance(self.step, kinds.PremiseStep) else bool(read.worked)
        return (read.agrees and is_whole) or self._is_held_to_its_result()

    def _is_its_table(self, table: El) -> bool:
        if "rows" in table.attrs:
            return shows_rows(table, self.state, self.facts.legend)
        is_iteration = isinstance(self.step, kinds.IterationStep)
        return is_iteration and not any(self.tables.wrong_rows(table, self.step, self.case))

    def _has_its_equations(self) -> bool:
        block, step, state = self.block, self.step, self.state
        equations = Equations(self.members, state, self.facts.legend)
        if not all(map(equations.agrees, block.find("equation"))):
            return False
        solver = step if isinstance(step, kinds.IterationStep) else None
        if any(any(self.tables.wrong_rows(t, solver, self.case)) for t in block.find("table")):
            return False
        if isinstance(step, kinds.PremiseStep):
            return equations.compared or premise_status(state, step) == UNTESTED
        if isinstance(step, kinds.CheckStep) and step.compared and not equations.sides_compared:
            return False
        if isinstance(step, kinds.MatrixStep) and equations.gives_inverse(block, step):
            return True
        due = {s.name for s in self.members if isinstance(s, WorkedStep)} - state.skipped.keys()
        return all(equations.own[name] in equations.worked for name in due)

    def _is_held_to_its_result(self) -> bool:
        """Accept working that ends in the right value, where the trace says it cannot be read."""
        step = self.step
        if not any(map(_has_unread_notation, self.members)):
            return False
        if not involves_rows(step, self.facts.steps):
            equations = Equations(self.members, self.state, self.facts.legend)
            if not all(
                map(equations.agrees, filter(self._is_legible, self.block.find("equation")))
            ):
                return False
        self.is_working_unread = True
        if not step.has_number or step.is_row_wise or self.is_skipped:
            return True
        return any(
            found.shows(self.state[step.name], step.unit) for found in _quantities(self.block)
        )

    def _is_legible(self, equation: El) -> bool:
        """Its first side may be the step's own symbol, which has no link to be read by."""
        return all(map(self.facts.legend.reader.read, sides(equation)[0][1:]))

    def _quotes_its_table(self, step: kinds.LookupStep) -> bool:
        remarks = list(self.block.find("remark"))
        if step.is_row_wise:
            remarks = [] if self.is_skipped else remarks[1:2]  # the first names the row
        known = [f"{key} {value}" for key, value in step.table.items()]
        known += [text(self.facts.result.lang) for text in step.terms.departures]
        choice = self.facts.steps[step.key]
        if isinstance(choice, kinds.ChoiceStep):
            known += [label(lang) for label in choice.labels.values() for lang in ("en", "ja")]
        quoted = _FIGURES.findall(" ".join(remark.text for remark in remarks))
        return set(quoted) <= set(_FIGURES.findall(" ".join(known)))
