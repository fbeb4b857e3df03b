"""The greatest and the least value of a function on an interval."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.algebra import exactly
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, names_in, walk
from calclib.core.expression.statements import put, variables_in
from calclib.core.expression.symbolic import from_sympy
from calclib.core.text import Text, as_text
from calclib.language.expr import Expr, Operand, apply, as_expr, as_quantity, cases
from calclib.sheet.builder import Value
from calclib.sheet.maths.calculus import Variable, expect_variable, first_switch
from calclib.sheet.maths.enclosure import Interval
from calclib.sheet.maths.working import Working
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, add_formula

MAX_BRANCHES = 16
MAX_DEGREE = 6
CELLS = 200
TOLERANCE = 1e-3
_BESIDE = 1e-9

_EVERY_PLACE = Text(
    "The extreme lies at an end, a change of branch, or a place of zero slope. All are listed; "
    "one that falls outside the interval is moved to an end.",
    "最大・最小は、区間の端、式の切り替わる点、または勾配が 0 の点で生じる。そのすべてを示す。"
    "区間外となる点は区間の端に置き換える。",
)
_SAMPLED = Text(
    f"The best of {CELLS + 1} evenly spaced places is refined to where the slope is zero. With `C` "
    "above the size of the second derivative and `h` the spacing, no value goes beyond the one "
    "found by more than `e` = `C` `h`²/8. `S` is the greatest size at those places.",
    f"等間隔の {CELLS + 1} 点のうち最大・最小の点の近くで、勾配が 0 となる位置を求める。"
    "2 階導関数の絶対値の上界を `C`、間隔を `h` とすると、求めた値を超える量は "
    "`e` = `C` `h`²/8 以下である。`S` は各点での絶対値の最大値である。",
)


@dataclass(frozen=True)
class Extremum:
    """The greatest or least value of a function, and a place at which it has that value."""

    value: Value
    place: Value


def _branches(node: Node, x: Node) -> tuple[list[Node], list[Node]]:
    """Return the smooth pieces, and the differences whose zeros part them."""
    pieces: list[Node] = []
    gaps: list[Node] = []
    pending = [node]
    while pending:
        piece = pending.pop()
        if switch := first_switch(piece, x):
            test, *sides = switch
            gaps.append(Node("-", *test.args))
            pending += sides
        else:
            pieces.append(piece)
        if len(pieces) > MAX_BRANCHES:
            raise CalcError(f"{node} has too many branches; split the interval")
    return pieces, gaps


class _Search:
    def __init__(self, work: Working, name: str, f: Expr, x: Variable, ends: list[Expr]) -> None:
        self.work, self.name, self.f, self.x, self.ends = work, name, f, x, ends
        self.symbol = x.node.origin
        self.span = Interval(x.node, ends[0].node, ends[1].node)
        self._zeros: dict[Any, list[Expr]] = {}
        self._made = 0

    def at(self, node: Node, place: Expr) -> Expr:
        return Expr(put(node, {self.x.node: place.node}))

    def inside(self, place: Expr) -> Expr:
        return apply("min", apply("max", place, self.ends[0]), self.ends[1])

    def kept(self, value: Expr, unit: str | None = None) -> Value:
        self._made += 1
        return self.work.step(f"t_{self.name}_{self._made}", value, unit)

    def kept_place(self, place: Expr) -> Value:
        return self.kept(place, unit=self.x.node.unit)

    def zero_between(self, g: Node, start: Expr, end: Expr) -> Expr:
        """Find where g changes sign, or else the end at which it is nearer zero."""
        first, last = self.kept(self.at(g, start)), self.kept(self.at(g, end))
        margin = self.kept(1e-12 * (abs(first) + abs(last)))
        crosses = ((first < -margin) & (last > margin)) | ((first > margin) & (last < -margin))

        def place(share: Expr) -> Expr:
            return (2 - share) * start + (share - 1) * end

        def side(share: Expr) -> Expr:
            value = self.at(g, place(share)) / (last - first)
            rising = self.kept(cases((crosses, value), otherwise=share - 1.5))
            return cases((rising > 0, 1), otherwise=-1)

        # From 1 to 2, since bisection is slow to settle on zero.
        share = self.work.crossing(f"s_{self.name}_{self._made}", as_expr(1), as_expr(2), side)
        return self.kept_place(
            cases((crosses, place(share)), (abs(first) <= abs(last), start), otherwise=end)
        )

    def zeros(self, g: Any) -> list[Expr]:
        """Return rising places that include each zero at which a polynomial changes sign."""
        g = sympy.expand(g)
        if not g.has(self.symbol):
            return []
        if known := self._zeros.get(g) or self._zeros.get(-g):
            return known
        slope = sympy.expand(g.diff(self.symbol))
        if slope.has(self.symbol):
            # Between the zeros of its slope, it has one zero at most.
            marks = [self.ends[0], *self.zeros(slope), self.ends[1]]
            found = [self.zero_between(from_sympy(g), *pair) for pair in pairwise(marks)]
        else:
            root = sympy.cancel(-g.subs(self.symbol, 0) / slope)
            place = self.inside(Expr(from_sympy(root))) if root != 0 else self.inside(self.zero)
            if not slope.is_number:
                place = cases((abs(Expr(from_sympy(slope))) > 0, place), otherwise=self.ends[0])
            found = [self.kept_place(place)]
        self._zeros[g] = found
        return found

    @property
    def zero(self) -> Expr:
        return Expr(constant(0, self.x.node.unit))

    def is_polynomial(self, g: Any) -> bool:
        return bool(g.is_polynomial(self.symbol) and sympy.degree(g, self.symbol) <= MAX_DEGREE)

    def every_place(self, pieces: list[Any], gaps: list[Any]) -> list[Expr]:
        breaks = [*{p.node: p for gap in gaps for p in self.zeros(gap)}.values()]
        if any(part.op == "cases" and self.span.varies(part) for part in walk(self.f.node)):
            hair = _BESIDE * (self.ends[1] - self.ends[0])  # it may jump, so both sides count
            breaks = [q for p in breaks for q in (p, self.inside(p - hair), self.inside(p + hair))]
        level = [place for piece in pieces for place in self.zeros(piece.diff(self.symbol))]
        return [*{place.node: place for place in (*self.ends, *breaks, *level)}.values()]

    def sampled(self, sign: int) -> tuple[list[Expr], list[Value]]:
        """Return the places to compare; and the bound on the curvature, the error and the size."""
        f, (low, high), step = exactly(self.f.node), self.ends, self.work.step
        h = step(f"h_{self.name}", (1 / CELLS) * (high - low), symbol="h", unit=self.x.node.unit)
        places = [low + i * h for i in range(CELLS)] + [high]
        values = [self.kept(self.at(self.f.node, place)) for place in places]
        best = self.kept(apply("max" if sign > 0 else "min", *values))
        start = high
        for first in range(0, CELLS, 25):  # a spreadsheet nests only so many conditions
            found = [(sign * values[i] >= sign * best, places[i]) for i in range(first, first + 25)]
            start = self.kept_place(cases(*found, otherwise=start))
        near = [self.kept_place(self.inside(start + side * h)) for side in (-1, 1)]
        level = self.zero_between(from_sympy(f.diff(self.symbol)), *near)
        curvature = from_sympy(f.diff(self.symbol, 2))
        bounds = [abs(bound) for bound in self.span.extremes(curvature)]
        smooth = tuple(map(Expr, self.span.continuity(curvature)))
        C = step(f"C_{self.name}", apply("max", bounds[0], *bounds), valid=smooth)
        error = step(f"e_{self.name}", C * h**2 / 8, symbol="e")
        size = step(f"S_{self.name}", apply("max", *map(abs, values)), symbol="S")
        return [low, high, start, level], [h, C, error, size]


def _ends(scope: Scope, name: str, f: Expr, x: Variable, limits: tuple[Any, Any]) -> list[Expr]:
    ends = [*map(as_quantity, limits)]
    expect_variable(f, x, *ends)
    whole = Node("+", f.node, *(end.node for end in ends))
    if variables_in(whole) != [x.node]:
        raise CalcError(f"{name} needs a function of {x}, and of no other variable")
    if any(scope.builder.trace.steps[used].is_row_wise for used in names_in(whole)):
        raise CalcError(f"{name} cannot go over the rows of a table; use single values")
    zero = Expr(constant(0, x.node.unit))
    return [zero if end.node == constant(0) else end for end in ends]


def add_extremum(
    scope: Scope,
    sign: int,
    name: str,
    f: Operand,
    x: Variable,
    low: Operand | str,
    high: Operand | str,
    options: Options,
) -> Extremum:
    """Add the greatest value if `sign` is 1, and the least if it is -1."""
    f = as_expr(f)
    ends, full = _ends(scope, name, f, x, (low, high)), scope.full_name(name)
    default = Text("Greatest value", "最大値") if sign > 0 else Text("Least value", "最小値")
    options = replace(options, text=options.text or default)
    words = as_text(options.text).of(scope.label)
    work = Working(scope, f"places_{full}", words)
    search = _Search(work, full, f, x, ends)
    pieces, gaps = ([*map(exactly, nodes)] for nodes in _branches(f.node, x.node))
    is_exact = all(map(search.is_polynomial, (*pieces, *gaps)))
    if gaps and not is_exact:
        raise CalcError(
            f"{name}: a function with branches must be made of polynomials; find the extreme "
            "of each branch on its own interval, and take the maximum or minimum of those"
        )
    ranges = [*map(search.span.throughout, f.terms.valid)]
    rising = ends[0] <= ends[1]
    if names_in(rising.node) or compute(rising.node, {}) != 1:
        ranges.append(rising)
    unit = scope.builder.unit_for(full, search.at(f.node, ends[1]).node, options.unit)
    with scope.builder.together():
        if is_exact:
            places, bounds = search.every_place(pieces, gaps), list[Value]()
        else:
            ranges += map(Expr, search.span.continuity(f.node))
            places, bounds = search.sampled(sign)
        best = _best(search, sign, places, bounds, unit)
    if bounds:
        ranges.append(bounds[2] <= TOLERANCE * bounds[3])
    own = Options(x.node.unit, words.of(Text("place", "位置")), valid=tuple(ranges))
    place = add_formula(scope.root, f"{x.node.name}_{full}", best, own)
    found = Expr(search.at(f.node, place).node, replace(f.terms, valid=(), statements=()))
    return Extremum(add_formula(scope, name, found, options), place)


def _best(search: _Search, sign: int, places: list[Expr], bounds: list[Value], unit: str) -> Value:
    work, name, x = search.work, search.name, search.x.node
    rows = []
    for number, place in enumerate(places, 1):
        there = work.step(f"place_{name}_{number}", place, unit=x.unit)
        value = work.step(f"value_{name}_{number}", search.at(search.f.node, there), unit=unit)
        rows.append((there, value))
    best = search.kept(apply("max" if sign > 0 else "min", *(value for _, value in rows)))
    chosen: Expr = rows[-1][0]
    for there, value in reversed(rows[:-1]):
        is_best = value >= best if sign > 0 else value <= best
        chosen = search.kept_place(cases((is_best, there), otherwise=chosen))
    place = work.step(f"best_{name}", chosen, unit=x.unit, symbol=f"{x.name}_g")
    work.builder.table(
        work.view,
        ["", f"`{x.name}`", Text("Value", "値")],
        [
            *([Text(str(n)), at.name, value.name] for n, (at, value) in enumerate(rows, 1)),
            *([Text(f"`{bound.name[0]}`"), None, bound.name] for bound in bounds),
            [Text(f"Governs, `{x.name}_g`", f"採用 `{x.name}_g`"), place.name, None],
        ],
        work.text.of(Text("places compared", "比較する位置")),
        remark=_SAMPLED if bounds else _EVERY_PLACE,
        digits=6,
    )
    return place
