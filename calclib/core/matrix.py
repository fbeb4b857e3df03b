"""Matrix steps. Each entry is an ordinary step, so whatever reads a trace can read a matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, Any

from calclib.core.errors import CalcError
from calclib.core.expr import Expr, Operand, Terms, as_expr
from calclib.core.node import names_in, to_data
from calclib.core.text import as_refs, as_text
from calclib.core.trace import Step
from calclib.core.units import NUMBER, base_unit

if TYPE_CHECKING:
    from calclib.core.scope import Scope

MAX_UNKNOWNS = 12
Rows = Sequence[Any]


def _is(number: float, entry: Expr) -> bool:
    return entry.node.op == "number" and not entry.node.unit and entry.node.number == number


def _times(a: Expr, b: Expr) -> Expr:
    """Written zeros and ones are left out of the printed working."""
    if _is(0, a) or _is(1, b):
        return a
    return b if _is(0, b) or _is(1, a) else a * b


def _plus(a: Expr, b: Expr) -> Expr:
    return b if _is(0, a) else a if _is(0, b) else a + b


def _minus(a: Expr, b: Expr) -> Expr:
    return a if _is(0, b) else -b if _is(0, a) else a - b


def _dot(left: Sequence[Expr], right: Sequence[Expr]) -> Expr:
    return reduce(_plus, map(_times, left, right), as_expr(0))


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

    def __getitem__(self, place: int | tuple[int, int]) -> Expr:
        row, column = place if isinstance(place, tuple) else (place, 0)
        return self.rows[row][column]

    def _factor(self) -> tuple[str, ...]:
        if not self.formula:
            raise CalcError("make a matrix a step with calc.matrix() before using it")
        return ("(", *self.formula, ")") if {"+", "-"} & set(self.formula) else self.formula

    @property
    def T(self) -> "Matrix":
        name = self._factor() if len(self.formula) < 2 else ("(", *self.formula, ")")
        return Matrix(tuple(zip(*self.rows, strict=True)), (*name, "'"))

    def _entrywise(self, other: "Matrix", sign: str) -> "Matrix":
        if self.shape != other.shape:
            raise CalcError(f"matrices of shapes {self.shape} and {other.shape} cannot be added")
        combine = _plus if sign == "+" else _minus
        rows = tuple(tuple(map(combine, a, b)) for a, b in zip(self.rows, other.rows, strict=True))
        return Matrix(rows, (*(self.formula or self._factor()), sign, *other._factor()))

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
        rows = tuple(tuple(_dot(row, column) for column in columns) for row in self.rows)
        return Matrix(rows, (*self._factor(), *other._factor()))

    def __mul__(self, scalar: Operand) -> "Matrix":
        factor = as_expr(scalar)
        if factor.node.args or factor.node.unit:
            raise CalcError(
                "multiply a matrix by a step or a number; make an expression a step first"
            )
        rows = tuple(tuple(_times(factor, entry) for entry in row) for row in self.rows)
        return self if _is(1, factor) else Matrix(rows, (str(factor.node), *self._factor()))

    __rmul__ = __mul__


class MatrixSteps:
    """The steps of one printed matrix."""

    def __init__(self, scope: "Scope", name: str, options: dict[str, Any]) -> None:
        self.whole, self.name, self.label = scope.sheet, scope.full_name(name), scope.label
        self.names = [scope.full_name(entry) for entry in options.pop("names", ())]
        self.units = options.pop("units", ())
        self.text, self.refs = as_text(options.pop("text", "")), as_refs(options.pop("ref", ()))
        if options:
            raise CalcError(f"a matrix takes no option {min(options)}")
        self.steps: list[str] = []

    def entry(self, name: str, expr: Expr, unit: str | None = None, **options: Any) -> Expr:
        if not expr.node.args and unit is None and not options:
            return expr
        unit = (
            str(base_unit(self.whole.dimension(expr.node, name) or NUMBER))
            if unit is None
            else unit
        )
        step = self.whole.build(
            "formula",
            name,
            expr,
            view=self.name,
            unit=unit,
            text=self.text.of(self.label),
            **options,
        )
        self.steps.append(name)
        return self.whole.add(step)

    def place(self, i: int, j: int, content: Matrix, expr: Expr) -> Expr:
        rows, columns = content.shape
        if self.names or self.units:
            flat = i * columns + j
            name = self.names[flat] if self.names else f"{self.name}_{flat + 1}"
            base = str(base_unit(self.whole.dimension(expr.node, name) or NUMBER))
            return self.entry(name, expr, self.units[flat] if self.units else base)
        index = str(i + 1) if columns == 1 else f"{i + 1}{'_' * (max(rows, columns) > 9)}{j + 1}"
        return self.entry(f"{self.name}_{index}", expr)

    def fill(self, content: Matrix, *, symmetric: bool = False) -> Matrix:
        made: dict[tuple[int, int], Expr] = {}
        for i, row in enumerate(content.rows):
            for j, expr in enumerate(row):
                made[i, j] = made[j, i] if symmetric and j < i else self.place(i, j, content, expr)
        return Matrix.of(
            [[made[i, j] for j in range(len(row))] for i, row in enumerate(content.rows)]
        )

    def close(self, result: Matrix, formula: Sequence[str], **more: Any) -> Matrix:
        shown = {"result": result, **more}
        entries = [entry.node for matrix in shown.values() for row in matrix.rows for entry in row]
        uses = dict.fromkeys([*self.steps, *(name for node in entries for name in names_in(node))])
        detail: dict[str, Any] = {
            key: [[to_data(e.node) for e in row] for row in m.rows] for key, m in shown.items()
        }
        detail |= {"formula": list(formula), "uses": list(uses)}
        terms = Terms(refs=self.refs)
        self.whole.add(
            Step(
                self.name,
                "matrix",
                text=self.text.of(self.label),
                terms=terms,
                view=self.name,
                detail=detail,
            )
        )
        return replace(result, formula=(self.name,))

    def inverse(self, A: Matrix) -> Matrix:
        size = A.shape[0]
        if A.shape[1] != size or size > 3:
            raise CalcError(
                "inverse takes a square matrix of up to 3 rows; use linear_solve beyond that"
            )

        def minor(rows: list[int], columns: list[int]) -> Expr:
            total = as_expr(int(not rows))
            for place, j in enumerate(columns):
                term = _times(A[rows[0], j], minor(rows[1:], [c for c in columns if c != j]))
                total = (_minus if place % 2 else _plus)(total, term)
            return total

        def cofactor(i: int, j: int) -> Expr:
            rows, columns = ([k for k in range(size) if k != out] for out in (i, j))
            if (i + j) % 2 and size == 3:
                return minor(rows, columns[::-1])  # two columns swapped turn the sign
            return _minus(as_expr(0), minor(rows, columns)) if (i + j) % 2 else minor(rows, columns)

        determinant = self.entry(f"Delta_{self.name}", minor([*range(size)], [*range(size)]))
        entries = Matrix.of(
            [
                [c if _is(0, c := cofactor(j, i)) else c / determinant for j in range(size)]
                for i in range(size)
            ]
        )
        symmetric = all(A[i, j].node == A[j, i].node for i in range(size) for j in range(i))
        return self.close(self.fill(entries, symmetric=symmetric), (*A._factor(), "^-1"))

    def solve(self, A: Matrix, b: Matrix) -> Matrix:
        """Gaussian elimination, with the solution put back into every equation."""
        size = A.shape[0]
        if A.shape != (size, size) or b.shape != (size, 1) or size > MAX_UNKNOWNS:
            raise CalcError(
                f"linear_solve takes a square matrix of up to {MAX_UNKNOWNS} rows, and a column"
            )
        rows = [[*row, b[i]] for i, row in enumerate(A.rows)]
        for k in range(size):
            rows[k:] = sorted(rows[k:], key=lambda row: _is(0, row[k]))
            for i, row in enumerate(rows[k + 1 :], k + 1):
                if not _is(0, row[k]):
                    factor = self.entry(f"l_{self.name}_{i + 1}_{k + 1}", row[k] / rows[k][k])
                    row[k + 1 :] = [
                        _minus(x, _times(factor, y))
                        for x, y in zip(row[k + 1 :], rows[k][k + 1 :], strict=True)
                    ]
            if k + 1 < size:
                nearest = next((i for i in range(k + 1, size) if not _is(0, rows[i][k + 1])), k + 1)
                rows.insert(k + 1, rows.pop(nearest))
                pivot = rows[k + 1]
                pivot[k + 1 :] = [
                    self.entry(f"r_{self.name}_{k + 2}_{j + 1}", pivot[j])
                    for j in range(k + 1, size + 1)
                ]
        x: list[Expr] = []
        for k in reversed(range(size)):
            known = _dot(rows[k][k + 1 : size], x)
            x.insert(0, self.place(k, 0, b, _minus(rows[k][size], known) / rows[k][k]))
        back = []
        for i in range(size):
            row = list(A.rows[i])
            left = _dot(row, x)
            scale = reduce(
                _plus,
                (
                    abs(_times(a, unknown))
                    for a, unknown in zip(row, x, strict=True)
                    if not _is(0, a)
                ),
                as_expr(0),
            )
            back.append(
                self.entry(
                    f"back_{self.name}_{i + 1}", left, valid=abs(left - b[i]) <= 1e-7 * scale
                )
            )
        formula = (*A._factor(), self.name, "=", *(b.formula or b._factor()))
        return self.close(Matrix.of(x), formula, system=A, right=b, back=Matrix.of(back))
