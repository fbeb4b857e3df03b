"""Operations over the rows of a table, in mpmath. A value is None where there is none."""

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import Any

from calclib.core.expression.precise import UnknownOperationError, mp

# Rows that are equal by symmetry differ by rounding; of those, the first governs.
_ROW_TIE = 1e-12


def _governing_row(by: list[Any]) -> int:
    least = max(by) - _ROW_TIE * abs(max(by))
    return next(row for row, cell in enumerate(by) if cell >= least)


def _total(terms: list[Any]) -> Any:
    total = mp.fsum(map(mp.mpf, terms))
    return mp.zero if abs(total) <= 1e-15 * mp.fsum(abs(term) for term in terms) else total


def _running_total(terms: list[Any]) -> list[Any]:
    return list(accumulate(terms, lambda a, b: None if a is None or b is None else a + b))


OVER_ROWS: dict[str, Callable[..., Any]] = {
    "row_total": _total,
    "row_mean": lambda terms: _total(terms) / len(terms),
    "row_running": _running_total,
    "row_max": max,
    "row_min": min,
    "row_at": lambda terms, by: terms[_governing_row(by)],
    "row_which": lambda by: mp.mpf(_governing_row(by) + 1),
    "row_count": lambda rows: mp.mpf(len(rows)),
    "row_count_if": _total,
    "row_any": lambda truths: mp.mpf(any(truths)),
}


class OverRows:
    """An operation, with each operand's value in every row."""

    def __init__(self, op: str, *operands: list[Any]) -> None:
        if op not in OVER_ROWS:
            raise UnknownOperationError(op)
        self._op, self._operands = op, operands

    @cached_property
    def value(self) -> Any:
        deciding = self._operands[-1]
        can_do_without = self._op == "row_running" or (self._op == "row_any" and any(deciding))
        if not can_do_without and any(cell is None for cell in deciding):
            return None
        return OVER_ROWS[self._op](*self._operands)

    @cached_property
    def size(self) -> Any:
        """What the rounding of doubles is relative to: in a sum, its terms."""
        if self._op not in ("row_total", "row_mean", "row_running"):
            return self.value
        terms = self._operands[0]
        sizes = mp.fsum(abs(term) for term in terms if term is not None)
        return sizes / len(terms) if self._op == "row_mean" else sizes
