"""Calls on arrays: gathered as a graph, then run as a straight list."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.core.expression.arithmetic import raising_on_infinity
from calclib.core.expression.rounding import finite_or_nan

Function = Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Slot:
    """The result of a call, a constant, or with neither a function nor a value, an argument."""

    place: int
    function: Function | None = None
    operands: tuple["Slot", ...] = ()
    value: Any = None


class Graph:
    """Equal calls share a slot, and a call on constants is a constant."""

    def __init__(self) -> None:
        self._slots: dict[Hashable, Slot] = {}

    def _shared(self, key: Hashable, **fields: Any) -> Slot:
        if key not in self._slots:
            self._slots[key] = Slot(len(self._slots), **fields)
        return self._slots[key]

    def argument(self) -> Slot:
        return self._shared(object())

    def constant(self, value: Any) -> Slot:
        scalar = np.asarray(value)[()]
        return self._shared((scalar.dtype, scalar.tobytes()), value=scalar)

    def call(self, function: Function, *operands: Slot) -> Slot:
        if all(operand.value is not None for operand in operands):
            with np.errstate(all="ignore"):
                return self.constant(finite_or_nan(function(*(x.value for x in operands))))
        return self._shared((function, *operands), function=function, operands=operands)


def behind(slots: Iterable[Slot], known: Collection[Slot] = ()) -> list[Slot]:
    """Return these and all that they need, short of the known ones, each after its operands."""
    found, pending = set[Slot](), list(slots)
    while pending:
        slot = pending.pop()
        if slot not in found and slot not in known:
            found.add(slot)
            pending += slot.operands
    return sorted(found, key=lambda slot: slot.place)


def invariants(results: Sequence[Slot], trial: Slot) -> list[Slot]:
    """Return what a loop over `trial` takes from outside, and need not work out in every pass."""
    moving, used = {trial}, list(results)
    for slot in behind(results):
        if not moving.isdisjoint(slot.operands):
            moving.add(slot)
            used += slot.operands
    return [slot for slot in dict.fromkeys(used) if slot not in moving]


class CallList:
    """The calls that lead from some arguments to some results. As in `compute`, none gives inf."""

    def __init__(self, arguments: Sequence[Slot], results: Sequence[Slot]) -> None:
        needed = behind(results, set(arguments))
        index = {slot: i for i, slot in enumerate((*arguments, *needed))}
        self._constants = [slot.value for slot in needed]
        self._results = [index[slot] for slot in results]
        last_user = {x: slot for slot in needed for x in slot.operands if x not in results}
        self._calls = [
            (
                index[slot],
                slot.function,
                [index[x] for x in slot.operands],
                [index[x] for x in slot.operands if last_user.get(x) is slot],
            )
            for slot in needed
            if slot.function is not None
        ]

    def __call__(self, *arguments: Any) -> list[Any]:
        values = [*arguments, *self._constants]
        with raising_on_infinity():
            for target, function, operands, spent in self._calls:
                try:
                    values[target] = function(*[values[i] for i in operands])
                except FloatingPointError:
                    with np.errstate(all="ignore"):
                        values[target] = finite_or_nan(function(*[values[i] for i in operands]))
                # An array that is dropped at once leaves its place in the cache to the next.
                for i in spent:
                    values[i] = None
        return [values[i] for i in self._results]
