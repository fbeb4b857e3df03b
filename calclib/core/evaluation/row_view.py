"""One row of a table seen as an ordinary calculation, in which every value is a single number.

Whatever prints a step, or reads one back, can then do so for a row. An operation over the rows
becomes a name with a value, and its terms an expression of their own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.premises import excess
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, named, negated, substitute, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS, greatest_row, is_by_row
from calclib.core.inference.inference import nature_of
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    CheckStep,
    FormulaStep,
    InputStep,
    PremiseStep,
    RequirementStep,
    Step,
)
from calclib.core.trace.row_tables import limits_by_row, row_count, table_of, table_under
from calclib.core.units.unit import NUMBER, customary_unit

Place = Mapping[str, int]
"""The index of a row, by table."""


class RowView(State):
    def __init__(self, whole: State, place: Place) -> None:
        steps = dict(whole.trace.steps)
        super().__init__(Trace(steps=steps), whole.given, whole.values.copy())
        self.skipped, self.outside, self.unsound = whole.skipped, whole.outside, whole.unsound
        self.iterations, self.worst_rows = whole.iterations, whole.worst_rows
        self.whole, self.place = whole, place
        self.operations: dict[str, Node] = {}
        """By the name that stands for each."""
        self.raised: set[str] = set()
        """Those of the names that are the base of a power."""
        self._names: dict[tuple[Node, bool], str] = {}
        self._columns: dict[str, Any] = {}
        self._units: dict[Node, str] = {}
        for step in (step for step in whole.trace.steps.values() if step.has_number):
            if step.is_row_wise:
                self._enter(step, whole.values[step.name], step.rows)
            elif step.rows in place and step.expr is not None:
                self._enter(step, compute(step.expr, whole.values), step.rows)

    def _enter(self, step: Step, value: Any, table: str) -> Node:
        self.trace.steps[step.name] = step
        if is_by_row(value):
            self._columns[step.name] = value.ravel()
            value = value.ravel()[self.place.get(table, 0)]
        self.values[step.name] = np.float64(value)
        return named(step.name)

    def pass_values(self, solver: Step, trial: Any) -> Mapping[str, Any]:
        return self.whole.pass_values(solver, trial)

    def step(self, step: Step) -> Step:
        if step.body:
            self.trace.steps[step.body[-1]] = self.step(self.whole.trace.steps[step.body[-1]])
        if step.expr is not None and step.has_number:
            self._units[step.expr] = step.unit
        return step.with_nodes(self.single)

    def single(self, node: Node, *, raised: bool = False) -> Node:
        """The expression with a name in the place of each operation over the rows."""
        if node.op not in ROW_OPERATIONS:
            is_power = node.op == "^"
            args = [self.single(a, raised=is_power and not i) for i, a in enumerate(node.args)]
            return node.func(*args) if args else node
        if (node, raised) not in self._names:
            name = self._names[node, raised] = f"rows-{len(self._names)}"
            self.operations[name] = node
            self.raised |= {name} if raised else set()
            step = FormulaStep(name, node, unit=self._unit(node), symbol="sum")
            self._enter(step, compute(node, self.whole.values), self.table(node))
        return named(self._names[node, raised])

    def table(self, operation: Node) -> str:
        return table_under(operation, self.whole.trace.steps)

    def _unit(self, node: Node) -> str:
        steps, operand = self.whole.trace.steps, node.args[0]
        if node in self._units:
            return self._units[node]
        if not ROW_OPERATIONS[node.op].keeps_unit:
            return ""
        if operand.op == "name":
            return steps[operand.name].unit
        nature = nature_of(node, self.whole.trace)
        dimension = nature.dimension or NUMBER
        return "deg" if dimension == NUMBER and nature.is_angle else str(customary_unit(dimension))

    def _in_row(self, node: Node, row: int) -> Node:
        cells = {}
        for name in {leaf.name for leaf in walk(node)} & self._columns.keys():
            cell = InputStep(f"{name}-{row}", constant(0), unit=self.trace.steps[name].unit)
            cells[name] = self._enter(cell, self._columns[name][row], "")
        return substitute(node, cells)

    def terms(self, operation: Node, listed: Sequence[int]) -> Node | None:
        """Written out for the listed rows. A sum ends with one term for all the others."""
        op, table = operation.op, self.table(operation)
        if not ROW_OPERATIONS[op].keeps_unit:
            return None
        operand = self.single(operation.args[0])
        if op == "row_at":
            return self._in_row(operand, deciding_row(self.whole, operation) or 0)
        count = row_count(self.trace.steps[table])
        end = self.place.get(table, 0) + 1 if op == "row_running" else count
        rows = [row for row in listed if row < end]
        terms = [self._in_row(operand, row) for row in rows]
        if op in ("row_max", "row_min"):
            return Node(op.removeprefix("row_"), *terms) if len(terms) > 1 else terms[0]
        if len(rows) < end:
            others = np.delete(compute(operation.args[0], self.whole.values).ravel()[:end], rows)
            name = self.single(operation).name
            rest = replace(self.trace.steps[name], name=f"{name}-others")
            terms.append(self._enter(rest, others.sum(), ""))
        added = Node("+", *terms) if len(terms) > 1 else terms[0]
        return Node("/", added, constant(count)) if op == "row_mean" else added


def operations_in(step: Step) -> Iterator[Node]:
    nodes = (step.expr, step.when, *step.terms.valid, *step.arguments.values())
    return (p for node in nodes if node is not None for p in walk(node) if p.op in ROW_OPERATIONS)


def deciding_row(state: State, operation: Node) -> int | None:
    """The row that a maximum, a minimum or `governing` takes."""
    if operation.op not in ("row_max", "row_min", "row_at", "row_which"):
        return None
    by = compute(operation.args[-1], state.values)
    return int(greatest_row(-by if operation.op == "row_min" else by).item())


def _nearest_to_failing(state: State, conditions: Sequence[Node]) -> dict[str, int]:
    scores: dict[str, list[Any]] = {}
    for condition in conditions:
        table = table_of(condition, state.trace.steps)
        if table:
            far, holds = excess(condition, state.values), compute(condition, state.values) == 1
            score = np.where(holds, np.minimum(far, 0), np.maximum(far, 1e-300))
            scores.setdefault(table, []).append(score)
    return {table: int(np.argmax(reduce(np.maximum, found))) for table, found in scores.items()}


def rows_for_range(state: State, step: Step) -> Place:
    """The row that has no value, or else is furthest outside the range or nearest to its end."""
    place = _nearest_to_failing(state, limits_by_row(step))
    missing: Any = np.flatnonzero(np.isnan(state.values[step.name])) if step.is_row_wise else []
    if len(missing):
        at = place.get(step.rows)
        place[step.rows] = at if at is not None and at in missing else int(missing[0])
    return place


def rows_to_work(state: State, step: Step) -> list[Place]:
    """The worst row of a check or a condition; of a formula, the first to take each branch."""
    if not step.rows:
        return [{}]
    if step.expr is None:
        return [{step.rows: 0}]
    if isinstance(step, CheckStep):
        return [{step.rows: int(state.worst_rows[step.name])}]
    if not step.is_row_wise:
        must_hold = isinstance(step, PremiseStep | RequirementStep)
        return [_nearest_to_failing(state, [step.expr if must_hold else negated(step.expr)])]
    count = row_count(state.trace.steps[step.rows])
    rows = {0, *_first_of_each_branch(step.expr, state, np.ones(count, dtype=bool))}
    # The first row of a running total adds nothing up.
    if count > 1 and any(operation.op == "row_running" for operation in operations_in(step)):
        rows.add(1)
    return [{step.rows: row} for row in sorted(rows)]


def _first_of_each_branch(node: Node, state: State, reached: Any) -> Iterator[int]:
    if node.op != "cases":
        for arg in node.args:
            yield from _first_of_each_branch(arg, state, reached)
        return
    for test, branch in (
        *zip(node.args[:-1:2], node.args[1::2], strict=True),
        (None, node.args[-1]),
    ):
        taken = reached if test is None else reached & np.ravel(compute(test, state.values) == 1)
        reached = reached & ~taken
        if taken.any():
            yield int(np.argmax(taken))
            yield from _first_of_each_branch(branch, state, taken)
