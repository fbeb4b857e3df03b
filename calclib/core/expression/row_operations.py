"""Operations over the rows of a table, such as a sum.

A value for each row is an array with the rows on the first of five axes. Load cases and sweeps
use the last two, so ordinary broadcasting keeps them apart, and the shape tells which is which.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

_AXES = 5
# Rows that are equal by symmetry differ by rounding; of those, the first governs.
ROW_TIE = 1e-12
_CANCELLED = 1e-15


def by_row(values: Any) -> Any:
    return np.asarray(values, dtype=float).reshape(-1, *[1] * (_AXES - 1))


def is_by_row(value: Any) -> bool:
    return getattr(value, "ndim", 0) == _AXES


def _without_rows(value: Any) -> Any:
    while value.ndim and len(value) == 1:
        value = value[0]
    return value


def over_rows(reduce: Callable[..., Any], value: Any) -> Any:
    """A value that is the same for all rows is left as it is."""
    return _without_rows(reduce(value, axis=0)) if is_by_row(value) else value


def _summed(add: Callable[..., Any], terms: Any) -> Any:
    total = add(terms, axis=0)
    return np.where(abs(total) <= _CANCELLED * add(abs(terms), axis=0), 0.0, total)


def _total(terms: Any) -> Any:
    return _without_rows(_summed(np.sum, terms))


def greatest_row(by: Any) -> Any:
    """Its index, with all five axes; or that of the first row which has no value."""
    top = np.max(by, axis=0)
    return np.argmax((by >= top - ROW_TIE * abs(top)) | np.isnan(by), axis=0, keepdims=True)


def _at_greatest(value: Any, by: Any) -> Any:
    value, by = np.broadcast_arrays(value, by)
    found = np.take_along_axis(value, greatest_row(by), axis=0)
    return _without_rows(found + 0 * np.max(by, axis=0))  # the product carries a NaN through


@dataclass(frozen=True)
class RowOperation:
    compute: Callable[..., Any]
    spelling: str
    """The function that an author calls."""
    operands: int = 1
    keeps_unit: bool = True
    """The result is in the unit of the first operand; otherwise it is a pure number."""


ROW_OPERATIONS: dict[str, RowOperation] = {
    "row_total": RowOperation(_total, "total"),
    "row_mean": RowOperation(lambda terms: _total(terms) / len(terms), "mean"),
    "row_running": RowOperation(lambda terms: _summed(np.cumsum, terms), "running_total"),
    "row_max": RowOperation(lambda value: over_rows(np.max, value), "maximum"),
    "row_min": RowOperation(lambda value: over_rows(np.min, value), "minimum"),
    "row_at": RowOperation(_at_greatest, "governing", operands=2),
    "row_which": RowOperation(
        lambda by: _at_greatest(by_row(np.arange(len(by)) + 1), by), "governing", keeps_unit=False
    ),
    "row_count": RowOperation(lambda rows: np.float64(len(rows)), "count", keeps_unit=False),
    "row_count_if": RowOperation(_total, "count", keeps_unit=False),
    # One row decides, whether or not the others have a value.
    "row_any": RowOperation(lambda holds: over_rows(np.fmax.reduce, holds), "count", 1, False),
}
