"""A matrix of expressions, and its algebra."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, overload

from calclib.core.errors import CalcError
from calclib.language.expr import Expr, Operand, as_expr

Rows = Sequence[Any]


def is_written(number: float, entry: Expr) -> bool:
    return entry.node.op == "number" and not entry.node.unit and entry.node.number == number


def times(a: Expr, b: Expr) -> Expr:
    """Written zeros and ones are left out of the printed working."""
    if is_written(0, a) or is_written(1, b):
        return a
    return b if is_written(0, b) or is_written(1, a) else a * b


def plus(a: Expr, b: Expr) -> Expr:
    return b if is_written(0, a) else a if is_written(0, b) else a + b


def minus(a: Expr, b: Expr) -> Expr:
    return a if is_written(0, b) else -b if is_written(0, a) else a - b


def dot(left: Sequence[Expr], right: Sequence[Expr]) -> Expr:
    return reduce(plus, map(times, left, right), as_expr(0))


@dataclass(frozen=True, eq=False)
class Matrix:
    """Entries, and the formula that gives them: names of steps, numbers and signs, in order."""

    rows: tuple[tuple[Expr, ...], ...]
    formula: tuple[str, ...] = ()

    @staticmethod
    def of(rows: Rows) -> "Matrix":
        """A flat list is a column."""
        made = tuple(
            tuple(map(as_expr, row if isinstance(row, Sequence) else [row])) for row in rows
        )
        if len({len(row) for row in made}) != 1 or not made[0]:
            raise CalcError("the rows of a matrix must be of one length")
        return Matrix(made)

    @staticmethod
    def identity(size: int) -> "Matrix":
        return replace(
            Matrix.of([[int(i == j) for j in range(size)] for i in range(size)]), formula=("I",)
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @overload
    def __getitem__(self, place: int | tuple[int, int]) -> Expr: ...
    @overload
    def __getitem__(
        self, place: slice | tuple[slice, int | slice] | tuple[int, slice]
    ) -> "Matrix": ...
    def __getitem__(self, place: int | slice | tuple[int | slice, int | slice]) -> Any:
        """Return an entry, `K[0, 1]`; or a block for `calc.matrix`, `K[1:, 1:]`."""
        row, column = place if isinstance(place, tuple) else (place, 0)
        if not isinstance(row, slice) and not isinstance(column, slice):
            return self.rows[row][column]
        rows = self.rows[row] if isinstance(row, slice) else [self.rows[row]]
        block = [cells[column] if isinstance(column, slice) else [cells[column]] for cells in rows]
        if not block or not block[0]:
            raise CalcError(f"that block of a matrix of shape {self.shape} is empty")
        return Matrix.of(block)

    def factor(self) -> tuple[str, ...]:
        if not self.formula:
            raise CalcError("make a matrix a step with calc.matrix() before using it")
        return ("(", *self.formula, ")") if {"+", "-"} & set(self.formula) else self.formula

    @property
    def T(self) -> "Matrix":
        name = self.factor() if len(self.formula) < 2 else ("(", *self.formula, ")")
        return Matrix(tuple(zip(*self.rows, strict=True)), (*name, "'"))

    def _entrywise(self, other: "Matrix", sign: str) -> "Matrix":
        if self.shape != other.shape:
            raise CalcError(f"matrices of shapes {self.shape} and {other.shape} cannot be added")
        combine = plus if sign == "+" else minus
        rows = tuple(tuple(map(combine, a, b)) for a, b in zip(self.rows, other.rows, strict=True))
        return Matrix(rows, (*(self.formula or self.factor()), sign, *other.factor()))

    def __add__(self, other: "Matrix") -> "Matrix":
        return self._entrywise(other, "+")

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self._entrywise(other, "-")

    def __matmul__(self, other: "Matrix") -> "Matrix":
        if self.shape[1] != other.shape[0]:
            raise CalcError(
                f"matrices of shapes {self.shape} and {other.shape} cannot be multiplied"
            )
        columns = list(zip(*other.rows, strict=True))
        rows = tuple(tuple(dot(row, column) for column in columns) for row in self.rows)
        return Matrix(rows, (*self.factor(), *other.factor()))

    def __mul__(self, scalar: Operand) -> "Matrix":
        factor = as_expr(scalar)
        if factor.node.args or factor.node.unit:
            raise CalcError(
                "multiply a matrix by a step or a number; make an expression a step first"
            )
        rows = tuple(tuple(times(factor, entry) for entry in row) for row in self.rows)
        return self if is_written(1, factor) else Matrix(rows, (str(factor.node), *self.factor()))

    __rmul__ = __mul__
