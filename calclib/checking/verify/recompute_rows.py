"""Operations over the rows of a table, in mpmath. A value is None where there is none."""

from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import Any

from calclib.core.expression.precise import mp
from calclib.core.expression.row_operations import ROW_TIE
from calclib.core.trace.kinds import Step
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit


def given_by_row(step: Step, steps: Mapping[str, Step]) -> list[Any]:
    if step.kind == "rows":
        return [mp.mpf(number + 1) for number in range(step.detail["count"])]
    if step.kind == "column":
        return [mp.mpf(number) for number in step.detail["values"]]
    unit = parse_unit(step.unit)
    table = {word: mp.mpf(read_quantity(cell, unit)) for word, cell in step.detail["table"].items()}
    return [table.get(word) for word in steps[step.detail["uses"][0]].detail["texts"]]


class OverRows:
    def __init__(self, op: str, *operands: list[Any]) -> None:
        self._op, self._terms, self._by = op, operands[0], operands[-1]

    @cached_property
    def value(self) -> Any:
        op, terms, by = self._op, self._terms, self._by
        if op == "row_running":
            return list(accumulate(terms, lambda a, b: None if a is None or b is None else a + b))
        if op == "row_any" and any(terms):
            return mp.one
        if any(cell is None for cell in by):
            return None
        if op in ("row_at", "row_which"):
            least = (top := max(by)) - ROW_TIE * abs(top)
            row = next(row for row, cell in enumerate(by) if cell >= least)
            return terms[row] if op == "row_at" else mp.mpf(row + 1)
        if op in ("row_max", "row_min"):
            return max(terms) if op == "row_max" else min(terms)
        if op == "row_count":
            return mp.mpf(len(terms))
        return mp.fsum(map(mp.mpf, terms)) / (len(terms) if op == "row_mean" else 1)

    @cached_property
    def size(self) -> Any:
        """What the rounding of doubles is relative to: in a sum, its terms."""
        if self._op not in ("row_total", "row_mean", "row_running"):
            return self.value
        sizes = mp.fsum(abs(term) for term in self._terms if term is not None)
        return sizes / (len(self._terms) if self._op == "row_mean" else 1)
