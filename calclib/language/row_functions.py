"""What an author writes to go from the rows of a table to one value."""

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from calclib.core.errors import CalcError
from calclib.core.expression.node import CONDITIONS, Node, named
from calclib.language.expr import Expr, Operand, apply, as_expr


class Table:
    """What `calc.rows` gives, as far as a formula needs to know it."""

    _name: str


@dataclass(frozen=True, eq=False)
class TextColumn:
    """A column of words. It can choose a value in `calc.lookup`, or be read by `governing`."""

    name: str
    value: list[str]

    def __eq__(self, other: object) -> NoReturn:
        raise CalcError(
            "a column of texts cannot be compared or tested; let it choose a number for each row, "
            'as in calc.lookup("k", table.column, {"A": 1, "B": 0})'
        )

    def __bool__(self) -> NoReturn:
        self.__eq__(None)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"the column of texts {self.name}"


class GoverningText(Expr):
    """The number of the governing row, to be printed as that row's text in a column."""

    def __init__(self, by: Operand, column: str) -> None:
        number = apply("row_which", by)
        super().__init__(number.node, number.terms)
        self.column = column


def _over(op: str, function: str, *operands: object) -> Expr:
    if any(isinstance(operand, Table | list | tuple) for operand in operands):
        raise CalcError(
            f"{function}() takes one value for each row of a table, as in {function}(bolts.x); "
            "see calc.rows"
        )
    return apply(op, *map(as_expr, operands))


def total(value: Operand) -> Expr:
    """The sum over the rows of a table: `total(r**2)`. It is printed as Σ, with its terms."""
    return _over("row_total", "total", value)


def mean(value: Any, *others: Any, **options: Any) -> Any:
    """The arithmetic mean over the rows of a table: `mean(bolts.x)`. For plain numbers, NumPy's."""
    if any(isinstance(other, Expr) for other in others):
        raise CalcError("mean() takes a column of a table; for single values write (a + b) / 2")
    items = value if isinstance(value, list | tuple) else [value]
    if not any(isinstance(item, Expr | Table | TextColumn) for item in items):
        return np.mean(value, *others, **options)  # `from calclib import *` may have covered it
    return _over("row_mean", "mean", value)


def running_total(value: Operand) -> Expr:
    """For each row, the sum from the first row down to and with that one."""
    return _over("row_running", "running_total", value)


def count(rows: Table | TextColumn | Expr) -> Expr:
    """The number of rows, `count(bolts)`; or of those where a condition holds, `count(F > 0)`."""
    if isinstance(rows, Table | TextColumn):
        return Expr(Node("row_count", named(rows._name if isinstance(rows, Table) else rows.name)))
    if isinstance(rows, Expr) and rows.node.op in CONDITIONS:
        return Expr(Node("row_count_if", rows.node), rows.terms)
    return _over("row_count", "count", rows)


def governing(value: Operand | TextColumn, by: Operand | None = None) -> Expr:
    """A value in the row where `by` is greatest: `governing(bolts.x, by=F)`.

    `governing(F)` and `governing(bolts.name, by=F)` give that row's name, and any other column of
    texts gives its text. Of equal rows the first governs. For the least, write `by=-F`.
    """
    if isinstance(value, TextColumn):
        if by is None:
            raise CalcError("say what governs, as in governing(bolts.name, by=F)")
        return GoverningText(by, value.name)
    if by is None:
        return _over("row_which", "governing", value)
    return _over("row_at", "governing", value, by)
