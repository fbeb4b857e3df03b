"""A sum whose terms cancel has lost digits, so it is worked again from the inputs, at 80 digits.

That gives its true value, unless the inputs' own last digits could move it by as much: then it is
a tie, and exactly zero. So 1 - tanh(17.5) is 1.26e-15, and 16.5 ft - 15.5 ft - 1 ft is 0.
"""

import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache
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
_TRIALS = range(3)  # the first moves nothing
_SAMPLE = 4
Place = tuple[int, ...]


def _moved(value: Any, trial: int, share: float) -> Any:
    """Equal numbers move alike, and whole ones stay."""
    if not trial or mp.isint(value):
        return value
    luck = zlib.crc32((repr(float(value)) * trial).encode()) / 2**31 - 1
    return value + value * (share * (luck + (1 if luck > 0 else -1)))


@lru_cache(maxsize=4096)
def _operands(node: Node) -> list[str] | None:
    """Return the steps that an expression uses; None if it goes over rows or is a quadrature."""
    return names_in(node) if all(part.op in ORDINARY for part in walk(node)) else None


class Reworking:
    """The sums of one case. `value_of` gives a step's double, or None if it has none."""

    def __init__(self, trace: Trace, value_of: Callable[[str], Any]) -> None:
        self._trace, self._value_of = trace, value_of
        self._known: dict[str, tuple[Any, list[Any]]] = {}
        """For each step, its double at the time, and its value in each trial."""

    def total(self, node: Node, double: Any, largest: Any) -> Any:
        """Return a sum's value, given what doubles made of it and the size of its largest term."""
        names = _operands(node)
        if names is None:
            return double
        with mp.workdps(80):
            self._learn([*names])
            exact, *moved = self._trials(node)
        # More than rounding can explain: a step behind it was given another value.
        if None in (exact, *moved) or abs(exact - double) > 1e-7 * largest:
            return double
        doubt = 4 * max(abs(one - exact) for one in moved) + 1e-55 * largest
        if abs(exact) <= doubt:
            return 0
        return double if double and abs(exact - double) <= doubt else +exact

    def _learn(self, pending: list[str]) -> None:
        """Work out these steps and all behind them, with no recursion."""
        current: set[str] = set()
        while pending:
            name = pending.pop()
            if name in current:
                continue
            double, step = self._value_of(name), self._trace.steps.get(name)
            if name not in self._known or self._known[name][0] != double:
                is_worked = isinstance(step, FormulaStep) or (
                    isinstance(step, CheckStep) and not step.rows
                )
                formula = step.expr if step and is_worked and double is not None else None
                names = None if formula is None else _operands(formula)
                if names and not current.issuperset(names):
                    pending += [name, *names]
                    continue
                is_given = formula is None or names is None
                self._known[name] = (
                    double,
                    self._as_given(name, double) if is_given else self._trials(formula),
                )
            current.add(name)

    def _as_given(self, name: str, double: Any) -> list[Any]:
        step = self._trace.steps.get(name)
        is_typed = step is not None and step.expr is not None and not step.expr.args
        share = _TYPED if is_typed else _FOUND
        return [None if double is None else _moved(mp.mpf(double), n, share) for n in _TRIALS]

    def _trials(self, node: Any) -> list[Any]:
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

        return [*map(in_trial, _TRIALS)]


class CancelledSums:
    """What `compute` calls for such a sum, in a single case or in arrays of them."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.corrected: set[Node] = set()
        """The sums that doubles had wrong in a digit that is printed."""
        self._values: object = None
        self._cases: dict[tuple[Place, Place], Reworking] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return CancelledSums, (self._trace,)

    def __call__(
        self, node: Node, values: Mapping[str, Any], total: Any, largest: Any, cancels: Any
    ) -> Any:
        shape = np.shape(cancels)
        totals, sizes = np.array(total, dtype=float), np.broadcast_to(largest, shape)
        cases = np.argwhere(cancels)
        # An identity, such as an equilibrium, cancels in every case. A sample tells it.
        sample = cases[:: len(cases) // _SAMPLE + 1] if len(cases) > _SAMPLE else cases
        for group in (sample, cases):
            for place in map(tuple, group):
                reworking = self._in_case(values, shape, place)
                found = float(reworking.total(node, totals[place], sizes[place]))
                if found and abs(found - totals[place]) > 1e-5 * abs(found):
                    self.corrected.add(node)
                totals[place] = found
            if node not in self.corrected or len(sample) == len(cases):
                break
        return totals[()]

    def _in_case(self, values: Mapping[str, Any], shape: Place, place: Place) -> Reworking:
        def value_of(name: str) -> float | None:
            value = values.get(name, np.nan)
            value = float(np.broadcast_to(value, shape)[place] if np.ndim(value) else value)
            return value if np.isfinite(value) else None

        if values is not self._values or len(self._cases) > 64:
            self._values, self._cases = values, {}
        return self._cases.setdefault((shape, place), Reworking(self._trace, value_of))
