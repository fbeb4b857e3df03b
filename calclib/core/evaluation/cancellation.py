"""A sum whose terms cancel has lost digits, so it is worked again from the inputs, at 80 digits.

That gives its true value, unless the inputs' own last digits could move it by as much: then it is
a tie, and exactly zero. So 1 - tanh(17.5) is 1.26e-15, and 16.5 ft - 15.5 ft - 1 ft is 0.
"""

from collections.abc import Callable, Mapping
from random import Random
from typing import Any

import numpy as np

from calclib.core.expression.node import Node, names_in, walk
from calclib.core.expression.precise import (
    EXACT,
    ORDINARY,
    NoValueError,
    constant_value,
    mp,
    precisely,
)
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, FormulaStep

_TYPED, _FOUND = 4e-15, 1e-13
"""How far a number that was typed, and one that a search or a table gave, is moved."""
_TRIALS = 3  # the first moves nothing
_SAMPLE = 8


def _moved(value: Any, trial: int, share: float) -> Any:
    """Equal numbers move alike, and whole ones stay."""
    if not trial or mp.isint(value):
        return value
    luck = Random(f"{trial} {float(value)!r}").uniform(-1, 1)
    return value + value * share * (luck + np.sign(luck))


class Reworking:
    """The sums of one case. `value_of` gives a step's double, or None if it has none."""

    def __init__(self, trace: Trace, value_of: Callable[[str], Any]) -> None:
        self._trace, self._value_of = trace, value_of
        self._known: dict[str, tuple[Any, list[Any]]] = {}
        """For each step, its double at the time, and its value in each trial."""

    def total(self, node: Node, double: Any, largest: Any) -> Any:
        """Return a sum's value, given what doubles made of it and the size of its largest term."""
        if not all(part.op in ORDINARY for part in walk(node)):
            return double
        with mp.workdps(80):
            self._learn(names_in(node))
            exact, *moved = self._trials(node)
        # More than rounding can explain: a step behind it was given another value.
        if None in (exact, *moved) or abs(exact - double) > 1e-7 * largest:
            return double
        doubt = 4 * max(abs(one - exact) for one in moved) + 1e-55 * largest
        return 0 if abs(exact) <= doubt else +exact

    def _formula(self, name: str) -> Node | None:
        step = self._trace.steps.get(name)
        if not isinstance(step, FormulaStep | CheckStep) or (step.rows and not step.is_row_wise):
            return None
        return step.expr if all(part.op in ORDINARY for part in walk(step.expr)) else None

    def _learn(self, pending: list[str]) -> None:
        """Work out these steps and all behind them, with no recursion."""
        while pending:
            name, double = pending[-1], self._value_of(pending[-1])
            formula = None if double is None or self._is_known(name) else self._formula(name)
            waiting = [n for n in names_in(formula) if not self._is_known(n)] if formula else []
            if waiting:
                pending += waiting
                continue
            pending.pop()
            if formula is not None:
                self._known[name] = double, self._trials(formula)
            elif not self._is_known(name):
                self._known[name] = double, self._as_given(name, double)

    def _is_known(self, name: str) -> bool:
        return name in self._known and self._known[name][0] == self._value_of(name)

    def _as_given(self, name: str, double: Any) -> list[Any]:
        if double is None:
            return [None] * _TRIALS
        step = self._trace.steps.get(name)
        is_typed = step is not None and step.expr is not None and not step.expr.args
        return [_moved(mp.mpf(double), n, _TYPED if is_typed else _FOUND) for n in range(_TRIALS)]

    def _trials(self, node: Node) -> list[Any]:
        def in_trial(trial: int) -> Any:
            def leaf_value(leaf: Node) -> Any:
                if leaf.op == "number":
                    return _moved(constant_value(leaf), trial, _TYPED)
                if self._known[leaf.name][1][trial] is None:
                    raise NoValueError
                return self._known[leaf.name][1][trial]

            try:
                return precisely(node, leaf_value, EXACT)
            except NoValueError:
                return None

        return [in_trial(trial) for trial in range(_TRIALS)]


class CancelledSums:
    """What `compute` calls for such a sum, in a single case or in arrays of them."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.corrected: set[Node] = set()
        """The sums that doubles had wrong in a digit that is printed."""
        self._last: tuple[object, Reworking] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return CancelledSums, (self._trace,)

    def __call__(
        self, node: Node, values: Mapping[str, Any], total: Any, largest: Any, cancels: Any
    ) -> Any:
        shape = np.shape(cancels)
        totals, sizes = np.array(total, dtype=float), np.broadcast_to(largest, shape)
        cases = [tuple(place) for place in np.argwhere(cancels)]
        # An identity, such as an equilibrium, cancels in every case. A sample tells it.
        sample = cases[:: len(cases) // _SAMPLE + 1]
        for group in (sample, cases):
            for place in group:
                found = float(
                    self._in_case(values, shape, place).total(node, totals[place], sizes[place])
                )
                if found and abs(found - totals[place]) > 1e-5 * abs(found):
                    self.corrected.add(node)
                totals[place] = found
            if node not in self.corrected or len(sample) == len(cases):
                break
        return totals[()]

    def _in_case(self, values: Mapping[str, Any], shape: tuple[int, ...], place: Any) -> Reworking:
        def value_of(name: str) -> float | None:
            value = values.get(name, np.nan)
            value = float(np.broadcast_to(value, shape)[place] if np.ndim(value) else value)
            return value if np.isfinite(value) else None

        if shape:
            return Reworking(self._trace, value_of)
        if self._last is None or self._last[0] is not values:
            self._last = values, Reworking(self._trace, value_of)
        return self._last[1]
