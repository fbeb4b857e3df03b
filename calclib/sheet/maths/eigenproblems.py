"""Small symmetric eigenproblems: bisection on the Sturm count, then inverse iteration."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from math import prod

from calclib.core.errors import CalcError
from calclib.core.text import Text, as_text
from calclib.core.trace.terms import Terms
from calclib.language.expr import Expr, apply, as_expr, cases, sqrt
from calclib.language.matrix import Matrix, dot, is_written, minus, plus, times
from calclib.sheet.builder import Value
from calclib.sheet.maths.working import Working
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, add_formula

MAX_ROWS = 6
MAX_RESIDUAL = 1e-6
APART = 1.001
_LEAST_PIVOT = 1e-14
# With no pattern, so that the symmetry of a structure hides no mode from it.
_START = (0.8147, -0.3571, 0.6324, 0.9649, -0.1576, 0.4854)
_Upper = dict[tuple[int, int], Expr]

_EVIDENCE = Text(
    "Each shape `phi` is found numerically, and put back into `K` `phi` = `lambda` `M` `phi`.",
    "固有ベクトル `phi` は数値計算で求め、`K` `phi` = `lambda` `M` `phi` に代入して確かめる。",
)
_COUNTS = Text(
    "`k_phi` = `phi`·`K` `phi`, `m_phi` = `phi`·`M` `phi`, and `lambda` is their quotient. The "
    "residual `epsilon` is the largest difference of the two sides over the largest side, each row "
    "divided by the root of its diagonal term of `K`. `N` eigenvalues lie below 1.001 `lambda`: as "
    "many as there are negative pivots `d` in `K` − 1.001 `lambda` `M`, each given over its "
    "diagonal term of `K`.",
    "`k_phi` = `phi`·`K` `phi`、`m_phi` = `phi`·`M` `phi` とし、その比を `lambda` とする。"
    "残差 `epsilon` は、各行を `K` の対角項の平方根で除した両辺の差の最大値と左辺の最大値との"
    "比である。`N` は 1.001 `lambda` 未満の固有値の個数で、`K` − 1.001 `lambda` `M` の"
    "ピボット `d`（`K` の対角項との比）のうち負のものの個数に等しい。",
)


@dataclass(frozen=True)
class Mode:
    """An eigenvalue, and its shape as a column."""

    value: Value
    shape: Matrix


def _greatest(values: list[Expr]) -> Expr:
    return apply("max", *values) if values[1:] else values[0]


def _rounded(value: Expr, scale: float) -> Expr:
    """Drop the rounding noise, which would be printed as if it meant something."""
    return apply("floor", value * scale + 0.5) / scale


class _Problem:
    """K and M are scaled to a unit diagonal of K, so that rows may differ in their units."""

    def __init__(self, work: Working, name: str, K: Matrix, M: Matrix) -> None:
        self.work, self.name, self.K, self.M = work, name, K, M
        self.rows = range(K.shape[0])
        self.A, self.B = self._scaled("K", K), self._scaled("M", M)
        self.unit = work.unit(K[0, 0] / M[0, 0])
        if any(work.unit(K[i, i] / M[i, i]) != self.unit for i in self.rows):
            raise CalcError(f"{name}: each entry of K over that of M must have the same unit")
        self.is_uniform = len({work.unit(K[i, i]) for i in self.rows}) == 1
        self._definite("K", self.A)
        pivots = self._definite("M", self.B)
        # With a unit diagonal, the least eigenvalue of M is above a third of its determinant.
        highest = _greatest([1 / self.B[i, i] for i in self.rows])
        self.bound = work.step(f"bound_{name}", 3.1 * len(self.rows) * highest / prod(pivots))

    def _scaled(self, letter: str, matrix: Matrix) -> _Upper:
        text = Text(f"Symmetry of {letter}", f"{letter} の対称性")
        found: _Upper = {}
        for i in self.rows:
            for j in self.rows[i:]:
                entry, mirror = matrix[i, j], matrix[j, i]
                if is_written(0, entry) and is_written(0, mirror):
                    found[i, j] = entry
                    continue
                same = abs(entry - mirror) <= 1e-12 * sqrt(abs(matrix[i, i] * matrix[j, j]))
                found[i, j] = self.work.step(
                    f"{letter}_{self.name}_{i + 1}{j + 1}",
                    (mirror if is_written(0, entry) else entry)
                    / sqrt(abs(self.K[i, i] * self.K[j, j])),
                    valid=() if entry.node == mirror.node else same,
                    text=text,
                )
        return found

    def _definite(self, letter: str, matrix: _Upper) -> list[Expr]:
        text = Text(f"Positive definiteness of {letter}", f"{letter} の正定値性")
        upper = self._eliminated(f"{letter}_{self.name}", matrix, guarded=False)
        ratios = [upper[i, i] / abs(matrix[i, i]) for i in self.rows]
        return [
            self.work.step(f"p_{letter}_{self.name}_{i}", ratio, valid=ratio > 1e-9, text=text)
            for i, ratio in enumerate(ratios, 1)
        ]

    def _eliminated(self, tag: str, matrix: _Upper, *, guarded: bool = True) -> _Upper:
        upper: _Upper = {}
        for (i, j), entry in matrix.items():
            for k in range(i):
                if not is_written(0, term := times(upper[k, i], upper[k, j])):
                    entry = minus(entry, term / upper[k, k])
            if i == j and guarded:
                entry = cases((abs(entry) < _LEAST_PIVOT, -_LEAST_PIVOT), otherwise=entry)
            name = f"u_{tag}_{i + 1}{j + 1}"
            upper[i, j] = self.work.step(name, entry) if entry.node.args else entry
        return upper

    def _shifted(self, tag: str, shift: Expr) -> _Upper:
        return self._eliminated(
            tag, {at: minus(a, times(shift, self.B[at])) for at, a in self.A.items()}
        )

    def _count(self, upper: _Upper) -> Expr:
        return reduce(plus, (cases((upper[i, i] < 0, 1), otherwise=0) for i in self.rows))

    def _solved(self, tag: str, upper: _Upper, right: list[Expr]) -> list[Expr]:
        down: list[Expr] = []
        for i in self.rows:
            known = dot([upper[k, i] for k in range(i)], down)
            down.append(self.work.step(f"z_{tag}_{i + 1}", minus(right[i], known) / upper[i, i]))
        up: list[Expr] = []
        for i in reversed(self.rows):
            known = dot([upper[i, j] for j in self.rows[i + 1 :]], up)
            entry = down[i] if is_written(0, known) else down[i] - known / upper[i, i]
            up.insert(0, self.work.step(f"y_{tag}_{i + 1}", entry))
        return up

    def trial(self, tag: str, number: int) -> Value:
        def side(shift: Expr) -> Expr:
            return (self._count(self._shifted(f"a_{tag}", shift)) - (number - 0.5)) / MAX_ROWS

        return self.work.crossing(f"trial_{tag}", 0 * self.bound, self.bound, side)

    def shape(self, tag: str, trial: Expr) -> list[Value]:
        upper = self._shifted(f"b_{tag}", 0.999999 * trial)
        right = [as_expr(_START[i]) for i in self.rows]
        for turn in "abc":
            y = self._solved(f"{turn}_{tag}", upper, right)
            rows = ([self.B[min(i, j), max(i, j)] for j in self.rows] for i in self.rows)
            right = [1e-6 * trial * dot(row, y) for row in rows]
        scales = [sqrt(self.K[0, 0] / self.K[i, i]) for i in self.rows]
        sized = [a * b for a, b in zip(y, scales, strict=True)] if self.is_uniform else y
        size = self.work.step(f"size_{tag}", _greatest([abs(entry) for entry in sized]))
        # Of entries that are equally large the first is taken, whatever the rounding.
        firsts = [(abs(entry) >= 0.999999 * size, entry) for entry in sized[:-1]]
        peak = self.work.step(f"peak_{tag}", cases(*firsts, otherwise=sized[-1]))
        shape = [_rounded(entry / peak, 1e12) for entry in sized]
        if not self.is_uniform:
            shape = [a * b for a, b in zip(shape, scales, strict=True)]
        return [self.work.step(f"phi_{tag}_{i}", entry) for i, entry in enumerate(shape, 1)]

    def evidence(self, number: int) -> tuple[list[list[Value]], list[Value]]:
        """Return the shape and the equation's sides; and k, m, the residual, pivots and count."""
        tag, step = f"{self.name}_{number}", self.work.step
        trial = self.trial(tag, number)
        phi = self.shape(tag, trial)
        forces = [dot(row, phi) for row in self.K.rows]
        inertia = [dot(row, phi) for row in self.M.rows]
        left = [step(f"left_{tag}_{i + 1}", forces[i]) for i in self.rows]
        k = step(f"k_{tag}", dot(phi, left), symbol=f"k_phi_{number}")
        m = step(f"m_{tag}", dot(phi, inertia), symbol=f"m_phi_{number}")
        value = step(f"quotient_{tag}", k / m, valid=abs(k / m - trial) <= 1e-6 * trial)
        right = [step(f"right_{tag}_{i + 1}", value * inertia[i]) for i in self.rows]
        weights = [sqrt(self.K[0, 0] / self.K[i, i]) for i in self.rows]
        gap = _greatest([abs(left[i] - right[i]) * weights[i] for i in self.rows])
        size = _greatest([abs(left[i]) * weights[i] for i in self.rows])
        residual = step(f"epsilon_{tag}", _rounded(gap / size, 1e9), symbol=f"epsilon_{number}")
        upper = self._shifted(f"c_{tag}", APART * value)
        count = step(f"N_{tag}", self._count(upper), symbol=f"N_{number}")
        pivots = [Value(self.work.builder, upper[i, i].node.name) for i in self.rows]
        return [phi, left, right], [k, m, residual, *pivots, count]


def _expect_square(name: str, K: Matrix, M: Matrix) -> None:
    size = K.shape[0]
    if not 2 <= size <= MAX_ROWS or {K.shape, M.shape} != {(size, size)}:
        raise CalcError(f"{name} needs square matrices of one size, with 2 to {MAX_ROWS} rows")
    if any(is_written(0, matrix[i, i]) for matrix in (K, M) for i in range(size)):
        raise CalcError(f"{name}: a diagonal entry is zero; condense that row out first")


def _sides(number: int, columns: list[list[Value]]) -> Iterator[list[Text | str]]:
    for row, cells in enumerate(zip(*columns, strict=True), 1):
        yield [
            Text(str(number) if row == 1 else ""),
            Text(str(row)),
            *(cell.name for cell in cells),
        ]


def add_modes(
    scope: Scope, name: str, K: Matrix, M: Matrix | None, modes: int | None, options: Options
) -> list[Mode]:
    if not isinstance(K, Matrix) or not isinstance(M, Matrix | None):
        raise CalcError(f"{name} needs matrices; make them with calc.matrix()")
    size, name = K.shape[0], scope.full_name(name)
    M = Matrix.identity(size) if M is None else M
    _expect_square(name, K, M)
    modes = size if modes is None else modes
    if not isinstance(modes, int) or not 1 <= modes <= size:
        raise CalcError(f"{name} has 1 to {size} modes, not {modes!r}")
    words = as_text(options.text or Text("Eigenvalue", "固有値")).of(scope.label)
    work = Working(scope, f"counts_{name}", words)
    with scope.builder.together():
        problem = _Problem(work, name, K, M)
        found = [problem.evidence(number) for number in range(1, modes + 1)]
        _print_evidence(scope, name, found)
    made: list[Mode] = []
    for number, ((phi, _, _), (k, m, residual, *_, count)) in enumerate(found, 1):
        rising = [k / m > APART * lower.value for lower in made[-1:]]
        own = Options(
            problem.unit if options.unit is None else options.unit,
            words.of(Text(f"mode {number}", f"{number} 次")),
            ref=options.ref,
            valid=(residual <= MAX_RESIDUAL, (count >= number) & (count <= number), *rising),
        )
        value = add_formula(scope.root, f"{name}_{number}", k / m, own)
        for entry in phi:  # a shape is only as sound as its eigenvalue
            entry.terms = Terms(valid=((value > 0).node,))
        made.append(Mode(value, Matrix.of(phi)))
    return made


def _print_evidence(
    scope: Scope, name: str, found: list[tuple[list[list[Value]], list[Value]]]
) -> None:
    mode, label = Text("Mode", "次数"), scope.label
    scope.builder.table(
        f"shapes_{name}",
        [mode, Text("Row", "行"), "`phi`", "`K` `phi`", "`lambda` `M` `phi`"],
        [row for number, (sides, _) in enumerate(found, 1) for row in _sides(number, sides)],
        Text("Mode shapes", "固有ベクトル").of(label),
        remark=_EVIDENCE,
        digits=6,
    )
    pivots = [f"`d_{row}`" for row in range(1, len(found[0][0][0]) + 1)]
    scope.builder.table(
        f"counts_{name}",
        [mode, "`k_phi`", "`m_phi`", "`epsilon`", *pivots, "`N`"],
        [[Text(str(n)), *(v.name for v in row)] for n, (_, row) in enumerate(found, 1)],
        Text("Residuals and Sturm counts", "残差とスツルム列による次数の確認").of(label),
        remark=_COUNTS,
    )
