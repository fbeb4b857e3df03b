"""A trace as a straight list of NumPy calls, for sweeps.

It gives the values that `State` gives, missing ones too. Where `State` records which step is to
blame and what rests on it, this finds only whether a case has any fault at all. Both take their
calls from the table of operations, and their rules from `passing`.
"""

import operator
from collections import ChainMap
from collections.abc import Mapping, MutableMapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from calclib.core.evaluation.call_list import CallList, Graph, Slot, invariants
from calclib.core.evaluation.compiled_expressions import (
    Expressions,
    UnsupportedError,
    all_of,
    only_where,
)
from calclib.core.evaluation.passing import binding, range_of, stands
from calclib.core.evaluation.solvers import bisect, iterate_each
from calclib.core.evaluation.state import State
from calclib.core.expression.node import Node
from calclib.core.expression.rounding import noting_doubts
from calclib.core.trace.kinds import ExternalStep, IterationStep, PremiseStep, RootStep, Step
from calclib.core.trace.row_tables import involves_rows


def compiled(state: State, inputs: Sequence[str], wanted: Sequence[str]) -> CallList | None:
    """Return the calls from the inputs' arrays to where a case is qualified, and the wanted values.

    The arrays must be free of inf. Returns None if the inputs reach a table's rows, a numerical
    integral or an external model.
    """
    try:
        return _Compiler(state, inputs).call_list(wanted)
    except UnsupportedError:
        return None


def _root(sides: CallList, is_only: bool, low: Any, high: Any, *known: Any) -> Any:
    with np.errstate(all="ignore"), noting_doubts(None):
        return bisect(lambda trial: sides(trial, *known), low, high, is_only=is_only)


def _fixed_point(following: CallList, lowest_of_cycle: bool, start: Any, *known: Any) -> Any:
    def outcome(*values: Any) -> Any:
        return following(*values)[0]

    with noting_doubts(None):
        return iterate_each(outcome, start, *known, lowest_of_cycle=lowest_of_cycle)


def _start_if_out_of_range(limits_fail: CallList, found: Any, start: Any, *known: Any) -> Any:
    """As in `State`, a first pass that is out of range stands in for a missing result."""
    missing = np.isnan(found)
    if not missing.any():
        return found
    return np.where(missing & limits_fail(start, *known)[0], start, found)[()]


class _Compiler:
    def __init__(self, state: State, inputs: Sequence[str]) -> None:
        self._state, self._steps, self._graph = state, state.trace.steps, Graph()
        self._inputs = {name: self._graph.argument() for name in inputs}
        self._slots: dict[str, Slot] = {}
        self._expressions = self._reading(self._slots)

    def _reading(self, slots: Mapping[str, Slot]) -> Expressions:
        """A step that the inputs do not affect keeps its value."""
        return Expressions(
            self._graph,
            lambda name: slots.get(name) or self._expressions.constant(self._state.values[name]),
            self._state.values,
        )

    def call_list(self, wanted: Sequence[str]) -> CallList:
        affected = self._state.trace.affected_by(self._inputs)
        sound = [self._graph.constant(self._state.outside.keys() <= set(affected))]
        repeated = {name for step in self._steps.values() for name in step.body}
        for step in map(self._steps.__getitem__, affected):
            self._expressions.is_at_root = step.name in repeated
            if step.expr is not None or step.has_number:
                sound += self._settle(step)
        self._expressions.is_at_root = False
        sound += map(self._stands, binding(self._state.trace))
        results = [all_of(self._graph, sound), *map(self._slot, wanted)]
        return CallList(list(self._inputs.values()), results)

    def _slot(self, name: str) -> Slot:
        return self._expressions.number(Node("name", name=name))

    def _stands(self, premise: PremiseStep) -> Slot:
        own = premise.expr if premise.name in self._slots else None
        return self._expressions.holds(stands(premise, own))

    def _settle(self, step: Step) -> list[Slot]:
        """Give the step its slot. It is outside unless all the masks returned hold."""
        call, read = self._graph.call, self._expressions
        self._slots[step.name] = value = self._value(step)
        masks = [call(np.isfinite, value)] if step.has_number else []
        masks += map(read.holds, range_of(step))
        if step.when is None:
            return masks
        applies, skipped = read.holds(step.when), read.fails(step.when)
        self._slots[step.name] = call(only_where, applies, value)
        return [call(operator.or_, skipped, all_of(self._graph, [applies, *masks]))]

    def _value(self, step: Step) -> Slot:
        if isinstance(step, ExternalStep) or involves_rows(step, self._steps):
            raise UnsupportedError
        if step.name in self._inputs:
            return self._inputs[step.name]
        if step.name in self._state.given:
            return self._expressions.constant(self._state.given[step.name])
        if isinstance(step, RootStep | IterationStep) and step.body:
            return self._solved(step)
        if step.expr is None:
            raise UnsupportedError
        return self._expressions.number(step.expr)

    def _solved(self, solver: RootStep | IterationStep) -> Slot:
        call, trial = self._graph.call, self._graph.argument()
        slots: MutableMapping[str, Slot] = ChainMap({solver.name: trial}, self._slots)
        read, body = self._reading(slots), [self._steps[name] for name in solver.body]
        for step in body:
            if step.expr is not None:
                slots[step.name] = read.number(step.expr)
                if step.when is not None:
                    slots[step.name] = call(only_where, read.holds(step.when), slots[step.name])

        def one_pass(*results: Slot) -> tuple[CallList, list[Slot]]:
            known = invariants(results, trial)
            return CallList([trial, *known], results), known

        assert body[-1].expr is not None
        left, right = map(read.number, body[-1].expr.args)
        bounds = {name: self._expressions.number(node) for name, node in solver.arguments.items()}
        if isinstance(solver, RootStep):
            sides, known = one_pass(left, right)
            return call(
                partial(_root, sides, solver.is_only), bounds["low"], bounds["high"], *known
            )
        following, known = one_pass(left)
        found = call(
            partial(_fixed_point, following, solver.lowest_of_cycle), bounds["start"], *known
        )
        broken = self._graph.constant(False)
        for limit in (limit for step in body for limit in step.terms.valid):
            broken = call(operator.or_, broken, read.fails(limit))
        limits_fail, known = one_pass(broken)
        return call(partial(_start_if_out_of_range, limits_fail), found, bounds["start"], *known)
