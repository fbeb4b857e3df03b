"""The trace of a calculation that is being written, with its values kept up to date."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from calclib.core.errors import CalcError, Fault, InputError, refuse
from calclib.core.evaluation.premises import NO_REASON, waiver_reason
from calclib.core.evaluation.row_view import RowView, rows_to_work
from calclib.core.evaluation.state import State, evaluate
from calclib.core.expression.node import Node, named
from calclib.core.inference.inference import nature_of
from calclib.core.inference.record import Nature
from calclib.core.text import Refs, Words, as_refs, as_text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    Cell,
    ChosenText,
    FormulaStep,
    IterationStep,
    MatrixStep,
    RequirementStep,
    ResidualStep,
    RootStep,
    Step,
    TableStep,
)
from calclib.core.trace.kinds.views import cell_from
from calclib.core.trace.row_tables import gives_text, governing_text, placed, row_text, written
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import (
    Dimension,
    Unit,
    customary_in,
    describe,
    display_unit,
    parse_unit,
)
from calclib.language.expr import Expr
from calclib.language.names import StepOrigin
from calclib.sheet.unit_checks.checks import UnitChecks
from calclib.sheet.unit_checks.step_unit import step_unit


class Value(Expr):
    """The result of a step. It always stands for the step's current value."""

    def __init__(self, builder: "TraceBuilder", name: str, given: object = None) -> None:
        super().__init__(named(name, StepOrigin(builder.trace, name)))
        self.builder, self.name, self.given = builder, name, given

    @property
    def sheet(self) -> Any:
        """The calculation that it belongs to."""
        return self.builder.sheet

    @property
    def value(self) -> Any:
        """The number in N, mm, MPa and rad, for a plot. What is made from it is not traced.

        It is an array for a step with a value in each row, and a text for a governing row's name.
        """
        steps = self.builder.trace.steps
        if steps[self.name].is_row_wise:
            return self.builder.state.values[self.name].flatten()
        if gives_text(steps[self.name]):
            return governing_text(steps[self.name], self.builder.state[self.name], steps)
        return self.builder.state[self.name]

    def _is_single_step(self) -> bool:
        step = self.builder.trace.steps.get(self.name)
        return step is not None and not step.is_row_wise

    def measures(self, unit: str) -> bool:
        """Return whether the value could be given in this unit: `M.measures("kN*m")`."""
        return parse_unit(unit).dimension == self.display_unit.dimension

    def to(self, unit: str) -> Any:
        """Return a plain number for a plot: `M.to("kN*m")`. What is made from it is not traced."""
        wanted = parse_unit(unit)
        if wanted.dimension != self.display_unit.dimension:
            raise CalcError(
                f"{self.name} is {describe(self.display_unit.dimension)}, not in {unit}"
            )
        if wanted.turns or wanted.radians:
            self.builder.unit_checks.expect_unit(self.node, wanted)
        shown = wanted.shown(self.value)
        return shown if np.ndim(shown) else float(shown)

    @property
    def display_unit(self) -> Unit:
        """Its unit, as the report's pages spell it."""
        return customary_in(self.builder.lang, self._unit_in_system)

    @property
    def _unit_in_system(self) -> Unit:
        return display_unit(self.builder.trace.steps[self.name].unit, self.builder.units)

    def __repr__(self) -> str:
        unit, value = self._unit_in_system, self.value
        if isinstance(value, np.ndarray):
            numbers = [f"{number:.6g}" for number in unit.shown(value[:12])]
            if len(value) > 12:
                numbers.append("...")
            return f"{self.name} = [{', '.join(numbers)}] {unit}".strip()
        shown = f"{unit.shown(value):.6g}" if isinstance(value, float) else value
        return f"{self.name} = {shown} {unit}".strip()

    def _ipython_display_(self) -> None:
        self.builder.display.echo(self)


class Display:
    """Where a calculation's steps are shown. This one shows nothing; a notebook has its own."""

    def is_left_over(self, name: str) -> bool:
        """Return whether a step is from an earlier run of the cell that is running."""
        return False

    def may_replace(self, name: str) -> bool:
        return False

    def announce(self, names: list[str]) -> None:
        """Show steps that are ready."""

    def echo(self, value: Value) -> None:
        """Show a value that is the last expression of a cell."""

    def progress(self, message: str) -> None:
        """Say that a long piece of work begins."""


class TraceBuilder:
    def __init__(self, sheet: Any, waive: object) -> None:
        self.sheet = sheet
        """The calculation that holds this builder, for its parts and values to hand out."""
        self.display = Display()
        self.trace = Trace()
        self.state = State(self.trace)
        self.lang, self.units = "en", "si"
        self.waivers = _waivers(waive)
        """The engineer's reason, by premise."""
        self._block_body: list[str] | None = None
        self._held: list[str] | None = None
        self.unit_checks = UnitChecks(self.trace)
        self.notices_with: dict[str, list[Step]] = {}
        """The notices to add with a step that has been built."""
        self._waiting: list[Step] = []

    @property
    def is_in_block(self) -> bool:
        """Whether the steps that are added will be repeated by a solver."""
        return self._block_body is not None

    def permit_change(self, name: str) -> None:
        if not self.display.may_replace(name):
            raise CalcError(f"there is already a step named {name}; give this one another name")

    def _announce(self, names: list[str]) -> None:
        if self._held is None:
            self.display.announce(names)
        else:
            self._held += names

    def unit_for(self, name: str, node: Node, unit: str | None) -> str:
        try:
            return step_unit(name, self.nature(node, name), unit)
        except CalcError as error:
            raise CalcError(written(error)) from None

    def nature(self, node: Node, owner: str, *, with_variables: bool = False) -> Nature:
        """Return what is known of an expression. Raises CalcError if its dimensions clash."""
        nature = nature_of(node, self.trace, with_variables=with_variables)
        try:
            _ = nature.dimension
        except CalcError as error:
            raise CalcError(f"in {owner}: {written(error)}") from None
        return nature

    def dimension(self, node: Node, owner: str) -> Dimension | None:
        return self.nature(node, owner).dimension

    def add(self, step: Step) -> Value:
        self._waiting += self._enter(step)
        self._add_waiting()
        return Value(self, step.name)

    def add_table(self, steps: Sequence[Step]) -> None:
        """Add a table and its columns at once, since their lengths must agree at all times."""
        if self._block_body is not None:
            raise CalcError(f"{steps[0].name}: read the table before the block that repeats")
        before, new = self.trace.steps, {step.name: step for step in steps}
        for step in steps:
            if before.get(step.name, step) != step:
                self.permit_change(step.name)
                self._expect_same_rows(before[step.name], step)
        dropped = [n for n, step in before.items() if step.view == steps[0].name and n not in new]
        if len(self.trace.affected_by(dropped)) > len(dropped):
            raise CalcError(f"other steps use the column {dropped[0]}; run all cells")
        self.trace.steps = {n: step for n, step in before.items() if n not in dropped} | new
        try:
            self._check_dimensions(self.trace.steps.values())
        except CalcError:
            self.trace.steps = before
            raise
        self.refresh()
        self.unit_checks.forget()
        for step in self.trace.steps.values():
            self.unit_checks.notices(step)
        self._announce([*new])

    def add_included(self, inputs: list[Step], others: list[Step]) -> list[str]:
        """Add another report's steps, without showing them. Return the names that `inputs` made."""
        before, held = dict(self.trace.steps), self._held
        self._held = added = list[str]()
        try:
            for step in inputs:
                self.add(step)
            # Their units were checked where they were written.
            self.trace.steps |= {step.name: step for step in others}
            self.refresh()
        except BaseException:
            self.trace.steps = before
            self.refresh()
            raise
        finally:
            self._held = held
            self.unit_checks.forget()
        return added

    def _expect_same_rows(self, earlier: Step, step: Step) -> None:
        shapes = {(s.rows, gives_text(s), bool(s.rows) and s.has_number) for s in (earlier, step)}
        if len(shapes) > 1 and len(self.trace.affected_by([step.name])) > 1:
            raise CalcError(
                f"{step.name} no longer goes over the same rows, and other steps use it; "
                "run all cells"
            )

    def _add_waiting(self) -> None:
        """Add the notices, which follow their step or the block that repeats it."""
        if self._block_body is None:
            waiting, self._waiting = self._waiting, []
            for notice in waiting:
                self._enter(notice, check_units=False)

    def _enter(self, step: Step, *, check_units: bool = True) -> list[Step]:
        """Put a step in the trace, and return the notices that it calls for."""
        notices = self.notices_with.pop(step.name, [])
        when = self.trace.steps[self._block_body[0]].when if self._block_body else None
        if when is not None:
            step = replace(step, when=when if step.when is None else Node("and", when, step.when))
        step = placed(step, self.trace.steps)
        earlier = self.trace.steps.get(step.name)
        if earlier is not None and earlier != step:
            self.permit_change(step.name)
            self._expect_same_rows(earlier, step)
        before = dict(self.trace.steps) if earlier is not None else None
        self.trace.steps[step.name] = step
        try:
            self._check_dimensions([step] if before is None else self.trace.steps.values())
            if before is not None and self._block_body is None:
                self.refresh()
            if earlier is not None and earlier != step:
                self.unit_checks.forget()
                for other in self.trace.steps.values():
                    self.unit_checks.notices(other)
            notices += self.unit_checks.notices(step) if check_units else []
        except CalcError as error:
            error.args = tuple(
                written(part) if isinstance(part, str) else part for part in error.args
            )
            self.unit_checks.forget()
            del self.trace.steps[step.name]
            self.trace.steps = before or self.trace.steps
            if before is not None and self._block_body is None:
                self.refresh()
            raise
        self.state.update([step.name])
        if self._block_body is not None:
            if self._block_body and not isinstance(step, FormulaStep | MatrixStep | ResidualStep):
                raise CalcError(
                    f"{step.name}: only steps can be repeated; put this after the block"
                )
            self._block_body.append(step.name)
        elif isinstance(step, RequirementStep) and step.name in self.state.outside:
            raise refuse("", self._unmet(step))
        else:
            self._announce([step.name])
        return notices

    def _check_dimensions(self, steps: Iterable[Step]) -> None:
        steps = list(steps)
        for step in steps:
            for condition in (*step.terms.valid, step.when, None if step.has_number else step.expr):
                if condition is not None:
                    self.dimension(condition, step.name)
            if len(steps) > 1 and step.expr is not None and step.has_number:
                self.unit_for(step.name, step.expr, step.unit)

    def _unmet(self, step: Step) -> str:
        if step.rows and step.expr is not None:
            place = rows_to_work(self.state, step)[0]
            view = RowView(self.state, place)
            row = row_text(self.trace.steps[step.rows], place[step.rows])
            units = {name: Value(self, name)._unit_in_system for name in step.uses}
            found = (f"{n} = {u.shown(view[n]):.6g} {u}".strip() for n, u in units.items())
            values = f"in row {row} of {step.rows}, {', '.join(found)}"
        else:
            values = ", ".join(repr(Value(self, name)) for name in step.uses)
        return f"{step.text.en}: {written(step.expr)} must hold, but {values}".replace("`", "")

    @contextmanager
    def together(self) -> Iterator[None]:
        """Show the steps of a block as one, once all are made."""
        outer, held = self._held, list[str]()
        self._held = held if outer is None else outer
        try:
            yield
        finally:
            self._held = outer
        if held:
            self.display.announce(held)

    def table(
        self,
        name: str,
        head: Sequence[Words],
        rows: Sequence[Sequence[Any]],
        text: Words,
        *,
        ref: Refs = (),
        remark: Words | None = None,
        digits: int | None = None,
    ) -> None:
        """Add the table that prints the steps whose view is `name`. See `Sheet.table`."""
        lines = tuple(tuple(map(_as_cell, row)) for row in rows)
        cells = [cell.by if isinstance(cell, ChosenText) else cell for row in lines for cell in row]
        members = [cell for cell in cells if isinstance(cell, str) and cell]
        members += [s.name for s in self.trace.steps.values() if s.view == name and s.name != name]
        self.add(
            TableStep(
                name,
                text=as_text(text),
                terms=Terms(refs=as_refs(ref)),
                view=name,
                head=tuple(map(as_text, head)),
                lines=lines,
                members=tuple(dict.fromkeys(members)),
                remark=None if remark is None else as_text(remark),
                digits=digits,
            )
        )

    @contextmanager
    def block(self, solver: RootStep | IterationStep) -> Iterator[None]:
        """Collect the steps that a solver repeats, then solve."""
        if self._block_body is not None:
            raise CalcError(f"{solver.name}: one solve or iterate block cannot hold another")
        before = dict(self.trace.steps)
        names: list[str] = []
        self._block_body = names
        try:
            self.add(solver)
            yield
            self.trace.steps[solver.name] = replace(solver, expr=None, body=tuple(names[1:]))
        except BaseException:
            self.trace.steps, self._waiting = before, []
            raise
        finally:
            self._block_body = None
            if before.keys().isdisjoint(names) and [*self.trace.steps] == [*before, *names]:
                self.state.update(names)  # nothing else can have changed
            else:
                self.refresh()
        self.display.announce(names)
        self._add_waiting()

    def refresh(self) -> None:
        """Put each step after those that it uses, and evaluate them all."""
        ordered: dict[str, Step] = {}
        for name in self.trace.steps:
            path = [name]
            while path:
                step = self.trace.steps[path[-1]]
                waiting = [used for used in self.trace.needs(step) if used not in ordered]
                if waiting and waiting[0] in path:
                    raise CalcError(
                        f"{name} would depend on itself; give the new step another name"
                    )
                if waiting:
                    path.append(waiting[0])
                else:
                    ordered |= {n: self.trace.steps[n] for n in (path.pop(), *step.body)}
        self.trace.steps = ordered
        self.state = evaluate(self.trace)


def _waivers(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        return {}
    reasons = {str(name): waiver_reason(reason) for name, reason in given.items()}
    if empty := [name for name, reason in reasons.items() if not reason]:
        raise InputError(Fault(f"waive.{name}", NO_REASON) for name in empty)
    return reasons


def _as_cell(cell: Any) -> Cell:
    if isinstance(cell, tuple):
        return ChosenText(cell[0], tuple(cell[1]))
    return cell_from(cell) if isinstance(cell, dict) else cell  # released code gave the stored form
