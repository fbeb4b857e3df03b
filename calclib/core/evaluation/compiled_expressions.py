"""Expressions as calls that give what `compute` gives: the same bits, but for powers 2 to 4.

`compute` carries a condition as 1, 0 or NaN. Here it is two masks, where it holds and where it
fails, and only the one that is asked for is worked out. With no value it does neither.
"""

import operator
from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.call_list import Graph, Slot
from calclib.core.expression.arithmetic import Values, compute
from calclib.core.expression.node import COMPARISONS, CONDITIONS, QUADRATURE, Node
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.rounding import TESTS, TIE, noting_doubts
from calclib.core.expression.row_operations import ROW_OPERATIONS

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}

# If one of these gives a number, or holds, none of its operands is NaN.
_NEEDS_EVERY_OPERAND = {
    *(OPERATIONS[op].numpy for op in ("+", "-", "*", "/", "neg", "abs", "min", "max", "sqrt")),
    *(compare for compare, _ in TESTS.values()),
    *(np.square, operator.sub),
}


class UnsupportedError(Exception):
    """Only `State` can evaluate this."""


@cache
def _without_doubts(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*operands: Any) -> Any:
        with noting_doubts(None):
            return function(*operands)

    return call


def _chosen(holds: Any, branch: Any, otherwise: Any) -> Any:
    return np.where(holds, branch, otherwise)[()]


def only_where(holds: Any, value: Any) -> Any:
    if np.shape(holds) in ((), np.shape(value)) and holds.all():
        return value
    return np.where(holds, value, np.nan)[()]


def all_of(graph: Graph, masks: Iterable[Slot]) -> Slot:
    """Return where all hold. A value is not tested for NaN if that fails another mask anyway."""
    parts, pending = set[Slot](), list(masks)
    while pending:
        mask = pending.pop()
        if mask.function is operator.and_:
            pending += mask.operands
        elif mask.value is not np.True_:
            parts.add(mask)
    tested = {mask: mask.operands[0] for mask in parts if mask.function is np.isfinite}
    implied, pending = set[Slot](), [tested.get(mask, mask) for mask in parts]
    while pending:
        slot = pending.pop()
        if slot.function in _NEEDS_EVERY_OPERAND:
            pending += set(slot.operands) - implied
            implied.update(slot.operands)
    needed = sorted((m for m in parts if tested.get(m) not in implied), key=lambda m: m.place)
    return reduce(partial(graph.call, operator.and_), needed) if needed else graph.constant(True)


class Expressions:
    def __init__(self, graph: Graph, slot_of: Callable[[str], Slot], values: Values) -> None:
        self._graph, self._slot_of, self._values = graph, slot_of, values
        self.is_at_root = False
        """The step is one that a solver repeats, whose sums are meant to cancel."""

    def number(self, node: Node) -> Slot:
        call = self._graph.call
        if node.op == "name":
            return self._slot_of(node.name)
        if node.op == "number":
            return self.constant(compute(node, {}))
        if node.op in ("xi", *QUADRATURE) or node.op in ROW_OPERATIONS:
            raise UnsupportedError
        if node.op == "^":
            return self._power(*map(self.number, node.args))
        if node.op != "cases" or any(test.op not in CONDITIONS for test in node.args[:-1:2]):
            operands = [*map(self.number, node.args)]
            if node.op in ("+", "-") and all(slot.value is not None for slot in operands):
                return self.constant(compute(node, self._values))  # which works it again if need be
            if node.op in ("+", "-") and self.is_at_root:
                return call(_without_doubts(OPERATIONS[node.op].numpy), *operands)
            return call(OPERATIONS[node.op].numpy, *operands)
        value = self.number(node.args[-1])
        for test, branch in zip(node.args[-3::-2], node.args[-2::-2], strict=True):
            holds = self.holds(test)
            value = call(_chosen, holds, self.number(branch), value)
            value = call(only_where, call(operator.or_, holds, self.fails(test)), value)
        return value

    def _power(self, base: Slot, exponent: Slot) -> Slot:
        """NumPy's cube takes as long as thirty products."""
        call = self._graph.call
        if base.value is not None or exponent.value not in (2, 3, 4):
            return call(OPERATIONS["^"].numpy, base, exponent)
        square = call(np.square, base)
        if exponent.value == 2:
            return square
        return call(OPERATIONS["*"].numpy, square, base if exponent.value == 3 else square)

    def constant(self, value: Any) -> Slot:
        if np.ndim(value) or np.isinf(value):
            raise UnsupportedError
        return self._graph.constant(value)

    def holds(self, condition: Node) -> Slot:
        return self._is(condition, truth=True)

    def fails(self, condition: Node) -> Slot:
        return self._is(condition, truth=False)

    def _is(self, condition: Node, *, truth: bool) -> Slot:
        call, constant, op = self._graph.call, self._graph.constant, condition.op
        if op in COMPARISONS:
            a, b = map(self.number, condition.args)
            compare, side = TESTS[op if truth else _OPPOSITE[op]]
            gap = a if b.value == 0 else call(operator.sub, a, b)
            return call(compare, gap, call(operator.mul, constant(side * TIE), call(abs, b)))
        if op in CONDITIONS and all(part.op in CONDITIONS for part in condition.args):
            join = operator.and_ if (op == "and") == truth else operator.or_
            parts = (self._is(part, truth=truth) for part in condition.args)
            return reduce(partial(call, join), parts)
        return call(operator.eq, self.number(condition), constant(float(truth)))
