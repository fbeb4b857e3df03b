"""Matrix steps. Each entry is an ordinary step, so whatever reads a trace can read a matrix."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, names_in
from calclib.core.text import Refs, Words, as_refs, as_text
from calclib.core.trace.kinds import MatrixStep
from calclib.core.trace.terms import Terms, quiet
from calclib.language.expr import Expr, as_expr
from calclib.language.matrix import Matrix, dot, is_written, minus, plus, times
from calclib.sheet.maths.working import Working
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Ranges

MAX_UNKNOWNS = 12


class MatrixWorking:
    """The steps of one printed matrix."""

    def __init__(
        self,
        scope: Scope,
        name: str,
        text: Words,
        ref: Refs,
        names: Sequence[str],
        units: Sequence[str],
    ) -> None:
        self.name, self.refs, self.units = scope.full_name(name), as_refs(ref), units
        self.names = [scope.full_name(entry) for entry in names]
        self.work = Working(scope, self.name, as_text(text).of(scope.label))
        self.steps: list[str] = []

    def step(self, name: str, expr: Expr, unit: str | None = None, valid: Ranges = ()) -> Expr:
        self.steps.append(name)
        unit = self.work.unit(expr, name) if unit is None else unit
        return self.work.step(name, expr, unit, valid=valid)

    def entry(self, name: str, expr: Expr) -> Expr:
        """Make a step of an entry, unless it is a name or a number already."""
        return self.step(name, expr) if expr.node.args else expr

    def place(self, i: int, j: int, content: Matrix, expr: Expr) -> Expr:
        rows, columns = content.shape
        if self.names or self.units:
            flat = i * columns + j
            name = self.names[flat] if self.names else f"{self.name}_{flat + 1}"
            return self.step(name, expr, self.units[flat] if self.units else None)
        if columns == 1:
            return self.entry(f"{self.name}_{i + 1}", expr)
        gap = "_" if max(rows, columns) > 9 else ""
        return self.entry(f"{self.name}_{i + 1}{gap}{j + 1}", expr)

    def copy(self, content: Matrix, symmetric: bool) -> Matrix:
        entries = self._from_either_triangle(content) if symmetric else content
        return self.close(self.fill(entries, symmetric=symmetric), content.formula)

    def _from_either_triangle(self, content: Matrix) -> Matrix:
        """Fill the upper triangle. A written 0 leaves an entry to its mirror; others must agree."""
        size = content.shape[0]
        if content.shape != (size, size):
            raise CalcError(f"{self.name} is not square, so it cannot be symmetric")
        rows = [list(row) for row in content.rows]
        for i in range(size):
            for j in range(i + 1, size):
                upper, lower = rows[i][j], rows[j][i]
                if is_written(0, upper):
                    rows[i][j] = lower
                elif not is_written(0, lower) and upper.node != lower.node:
                    agree = quiet(((upper <= lower) & (upper >= lower)).node)
                    if not names_in(agree) and not self._holds(agree):
                        raise CalcError(f"{self.name} is not symmetric: {upper} faces {lower}")
                    # As a product it becomes a step, which can carry the range.
                    entry = upper if upper.node.args else 1 * upper
                    rows[i][j] = Expr(entry.node, entry.terms | lower.terms | Terms(valid=(agree,)))
        return Matrix.of(rows)

    def _holds(self, condition: Node) -> bool:
        self.work.builder.dimension(condition, self.name)
        return bool(compute(condition, self.work.builder.state.values) == 1)

    def _is_zero(self, entry: Expr) -> bool:
        """Return whether a pivot is zero, as cos 90° is. For other inputs a step may be."""
        return is_written(0, entry) or self._holds((abs(entry) <= 0).node)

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
        nodes: dict[str, Any] = {
            key: tuple(tuple(entry.node for entry in row) for row in matrix.rows)
            for key, matrix in shown.items()
        }
        self.work.builder.add(
            MatrixStep(
                self.name,
                text=self.work.text,
                terms=Terms(refs=self.refs),
                view=self.name,
                factors=tuple(formula),
                members=tuple(uses),
                **nodes,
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
                term = times(A[rows[0], j], minor(rows[1:], [c for c in columns if c != j]))
                total = (minus if place % 2 else plus)(total, term)
            return total

        def cofactor(i: int, j: int) -> Expr:
            rows, columns = ([k for k in range(size) if k != out] for out in (i, j))
            if (i + j) % 2 and size == 3:
                return minor(rows, columns[::-1])  # two columns swapped turn the sign
            found = minor(rows, columns)
            return minus(as_expr(0), found) if (i + j) % 2 else found

        def inverted(i: int, j: int) -> Expr:
            found = cofactor(j, i)
            return found if is_written(0, found) else found / determinant

        determinant = self.entry(f"Delta_{self.name}", minor([*range(size)], [*range(size)]))
        entries = Matrix.of([[inverted(i, j) for j in range(size)] for i in range(size)])
        symmetric = all(A[i, j].node == A[j, i].node for i in range(size) for j in range(i))
        return self.close(self.fill(entries, symmetric=symmetric), (*A.factor(), "^-1"))

    def solve(self, A: Matrix, b: Matrix) -> Matrix:
        """Solve by Gaussian elimination, and put the solution back into every equation."""
        size = A.shape[0]
        if A.shape != (size, size) or b.shape != (size, 1) or size > MAX_UNKNOWNS:
            raise CalcError(
                f"linear_solve takes a square matrix of up to {MAX_UNKNOWNS} rows, and a column"
            )
        rows = [[*row, b[i]] for i, row in enumerate(A.rows)]
        for k in range(size):
            rows[k:] = sorted(rows[k:], key=lambda row: self._is_zero(row[k]))
            for i, row in enumerate(rows[k + 1 :], k + 1):
                if not is_written(0, row[k]):
                    factor = self.entry(f"l_{self.name}_{i + 1}_{k + 1}", row[k] / rows[k][k])
                    row[k + 1 :] = [
                        minus(x, times(factor, y))
                        for x, y in zip(row[k + 1 :], rows[k][k + 1 :], strict=True)
                    ]
            if k + 1 < size:
                nearest = next(
                    (i for i in range(k + 1, size) if not self._is_zero(rows[i][k + 1])), k + 1
                )
                rows.insert(k + 1, rows.pop(nearest))
                pivot = rows[k + 1]
                pivot[k + 1 :] = [
                    self.entry(f"r_{self.name}_{k + 2}_{j + 1}", pivot[j])
                    for j in range(k + 1, size + 1)
                ]
        x: list[Expr] = []
        for k in reversed(range(size)):
            known = dot(rows[k][k + 1 : size], x)
            x.insert(0, self.place(k, 0, b, minus(rows[k][size], known) / rows[k][k]))
        back = []
        for i in range(size):
            row = list(A.rows[i])
            left = dot(row, x)
            terms = zip(row, x, strict=True)
            sizes = [abs(times(a, unknown)) for a, unknown in terms if not is_written(0, a)]
            is_close = abs(left - b[i]) <= 1e-7 * reduce(plus, sizes, as_expr(0))
            back.append(self.step(f"back_{self.name}_{i + 1}", left, valid=is_close))
        formula = (*A.factor(), self.name, "=", *(b.formula or b.factor()))
        return self.close(Matrix.of(x), formula, system=A, right=b, back=Matrix.of(back))
