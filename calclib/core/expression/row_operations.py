"""Operations over the rows of a table, such as a sum.

A value for each row is an array with the rows on the first of five axes. Load cases and sweeps
use the last two, so ordinary broadcasting keeps them apart, and the shape tells which is which.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.core.expression import discs
from calclib.core.expression.operation import (
    ONE,
    TWO,
    Bounds,
    Domain,
    Layout,
    Operation,
    Printed,
    Shape,
    Units,
)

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
    """Return its index, with all five axes; or that of the first row which has no value."""
    top = np.max(by, axis=0)
    return np.argmax((by >= top - ROW_TIE * abs(top)) | np.isnan(by), axis=0, keepdims=True)


def _at_greatest(value: Any, by: Any) -> Any:
    value, by = np.broadcast_arrays(value, by)
    found = np.take_along_axis(value, greatest_row(by), axis=0)
    return _without_rows(found + 0 * np.max(by, axis=0))  # the product carries a NaN through


def _which(by: Any) -> Any:
    return _at_greatest(by_row(np.arange(len(by)) + 1), by)


@dataclass(frozen=True)
class RowOperation(Operation):
    """In its `excel`, an operand is a range of cells, and `{row}` is the governing row's number."""

    spelling: str
    """The function that an author calls."""

    @property
    def keeps_unit(self) -> bool:
        return self.units is not Units.COUNT


def _entry(
    name: str, arity: range, numpy: Callable[..., Any], units: Units, *said: str
) -> RowOperation:
    """SymPy refuses each of these, and none can be bounded over an interval."""
    sign, excel, spelling = said
    bounds, printed = Bounds(Shape.UNKNOWN, discs.unbounded), Printed(Layout.ROWS, sign)
    return RowOperation(
        name, arity, numpy, None, units, Domain.ALL, bounds, printed, excel, spelling
    )


# fmt: off
_ENTRIES = (
    _entry("row_total", ONE, _total, Units.SUM_OF_ROWS, "Σ", "SUM({0})", "total"),
    _entry("row_mean", ONE, lambda terms: _total(terms) / len(terms), Units.OF_A_ROW,
           "mean", "AVERAGE({0})", "mean"),
    _entry("row_running", ONE, lambda terms: _summed(np.cumsum, terms), Units.SUM_OF_ROWS,
           "Σ", "SUM({0})", "running_total"),
    _entry("row_max", ONE, lambda value: over_rows(np.max, value), Units.OF_A_ROW,
           "max", "MAX({0})", "maximum"),
    _entry("row_min", ONE, lambda value: over_rows(np.min, value), Units.OF_A_ROW,
           "min", "MIN({0})", "minimum"),
    _entry("row_at", TWO, _at_greatest, Units.OF_A_ROW, "max", "INDEX({0},{row})", "governing"),
    _entry("row_which", ONE, _which, Units.COUNT, "argmax", "{row}", "governing"),
    _entry("row_count", ONE, lambda rows: np.float64(len(rows)), Units.COUNT,
           "count", "ROWS({0})", "count"),
    _entry("row_count_if", ONE, _total, Units.COUNT, "count", "SUM({0})", "count"),
    # One row decides, whether or not the others have a value.
    _entry("row_any", ONE, lambda holds: over_rows(np.fmax.reduce, holds), Units.COUNT,
           "any", "MIN(1,COUNTIF({0},1))", "count"),
)
# fmt: on
ROW_OPERATIONS = {operation.name: operation for operation in _ENTRIES}
