"""Variables, derivatives and integrals. Each becomes an ordinary expression with ranges."""

from dataclasses import replace
from functools import cache
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.algebra import attempt, exactly
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import (
    COMPARISONS,
    TRIGONOMETRY,
    Node,
    constant,
    named,
    names_in,
    walk,
)
from calclib.core.expression.operation import Domain
from calclib.core.expression.operations import OPERATIONS, SWITCHES
from calclib.core.expression.quadrature import PANELS, POINTS
from calclib.core.expression.statements import put, variables_in
from calclib.core.expression.symbolic import VariableSymbol, from_sympy
from calclib.core.inference.inference import nature_of
from calclib.core.text import Text
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import base_unit, parse_unit
from calclib.language.expr import Expr, Operand, apply, as_expr, as_quantity, cases
from calclib.language.names import expect_distinct, expect_no_column_in_sum
from calclib.sheet.builder import TraceBuilder
from calclib.sheet.maths.enclosure import Interval

QUADRATURE_TOLERANCE = 1e-6
_SWITCHES = {operation.name for operation in SWITCHES}
_MAX_BREAKS = 3
_METHOD = Text(
    f"An integral from 0 to 1 over `xi_G` is found by Gauss quadrature, with {POINTS} points in "
    f"each of {PANELS} panels; err is a bound on its error, as a share of the integral of the "
    "absolute value",
    f"`xi_G` についての 0 から 1 の積分は、ガウス積分（{PANELS} 区間、各 {POINTS} 点）による。"
    "err はその誤差の上限（絶対値の積分に対する比）である",
)


class Variable(Expr):
    """What `calc.variable` gives: a symbol with a unit, and no value."""

    _diff_wrt = True  # so that SymPy's integrate takes it for a variable

    def __init__(self, sheet: TraceBuilder, name: str, unit: str) -> None:
        try:
            parsed = parse_unit(unit)
        except ValueError as error:
            raise CalcError(f"the variable {name}: {error}") from None
        if not str(name).isidentifier():
            raise CalcError(f"a variable needs a name like x, not {name!r}")
        if parsed.offset or parsed.turns:
            raise CalcError(f"the variable {name} cannot be in {unit}; use K or rad")
        origin = VariableSymbol(name, str(parsed))
        super().__init__(Node("variable", name=name, unit=str(parsed), origin=origin))
        self.sheet = sheet


def expect_variable(f: Expr, x: Variable, *places: Expr) -> None:
    if not isinstance(x, Variable):
        raise CalcError(f'{x!r} is no variable; make one with x = calc.variable("x", "m")')
    expect_distinct(Node("+", f.node, x.node))
    if x.node not in variables_in(f.node) and x.node.name in x.sheet.trace.behind(
        name for name in names_in(f.node) if name in x.sheet.trace.steps
    ):
        raise CalcError(
            f"{f} rests on the step {x}, and does not hold the variable {x}; give the variable a "
            "name of its own, and write the function in that variable"
        )
    for node in (f.node, *(Node("-", x.node, place.node) for place in places)):
        free = variables_in(node)
        if any(not isinstance(v.origin, VariableSymbol) for v in free):
            raise CalcError(f"{node} holds a SymPy symbol; use calc.variable in its place")
        x.sheet.nature(node, str(node), with_variables=True)
    for place in places:
        expect_no_column_in_sum(f.node, {x.node: place.node})
        if x.node in variables_in(place.node):
            raise CalcError(f"the limit {place} holds {x} itself; give it another variable")
        bare = place.node.op == "number" and place.node.number and not place.node.unit
        if bare and parse_unit(x.node.unit).is_angle:
            raise CalcError(f'{x} is an angle; give {place} its unit, as in "90 deg"')


def _stated(found: Expr, statement: Node, *operands: Expr) -> Expr:
    terms = Terms()
    for operand in operands:
        terms |= replace(operand.terms, valid=())
    return Expr(
        found.node, terms | found.terms | Terms(statements=(Node("=", statement, found.node),))
    )


def _with_unit(found: Expr, like: Node, x: Variable) -> Expr:
    """Give a bare zero the unit that the result would otherwise have."""
    if found.node != constant(0):
        return found
    dimension = x.sheet.nature(like, str(like), with_variables=True).dimension
    return Expr(constant(0, str(base_unit(dimension))), found.terms) if dimension else found


def _as_number(found: Expr, like: Node, x: Variable) -> Expr:
    """An arctangent in a closed form is no angle, and must not be printed in degrees."""

    def has_angle(node: Node) -> bool:
        return nature_of(node, x.sheet.trace, with_variables=True).is_angle

    is_false_angle = has_angle(found.node) and not has_angle(like)
    return found / Expr(constant(1, "rad")) if is_false_angle else found


def value_at(f: Operand, x: Variable, place: Operand | str) -> Expr:
    """A function of a variable at one place: `value_at(M, x, L / 2)`."""
    f, place = as_expr(f), as_quantity(place)
    expect_variable(f, x, place)
    is_zero = place.node == constant(0)
    there = {x.node: constant(0, x.node.unit) if is_zero else place.node}
    valid = tuple(put(limit, there) for limit in f.terms.valid)
    return Expr(put(f.node, there), replace(f.terms, valid=valid) | place.terms)


def first_switch(node: Node, x: Node) -> tuple[Node, Node, Node] | None:
    """Return a comparison in x, and the expression where it holds and where it does not."""
    moving = [p for p in walk(node) if p.op in _SWITCHES and x in variables_in(p)]
    if not moving:
        return None
    part = moving[-1]
    first, *rest = part.args
    if part.op in ("floor", "ceil"):
        raise CalcError(f"{part} jumps again and again; add up the rows of a table instead")
    if part.op == "abs":
        test, yes, no = Node(">", first, constant(0)), first, Node("neg", first)
    elif part.op != "cases":
        test = Node("<" if part.op == "min" else ">", first, rest[0])
        yes, no = (Node(part.op, one, *rest[1:]) if rest[1:] else one for one in (first, rest[0]))
    else:
        test, yes = first, rest[0]
        no = Node("cases", *rest[1:]) if rest[2:] else rest[1]
        while test.op not in COMPARISONS:
            for other in test.args[1:]:
                either = Node("cases", other, yes, no)
                yes, no = (either, no) if test.op == "and" else (yes, either)
            test = test.args[0]
    return test, put(node, {part: yes}), put(node, {part: no})


def _stand_ins(node: Node) -> tuple[dict[Node, Node], dict[Node, Node]]:
    """Return a name for each T - 5 °C, which SymPy would turn into kelvins; and the way back."""
    differences = (part for part in walk(node) if part.op == "-" and not variables_in(part))
    hidden = {
        part: named(f"difference-{number}")
        for number, part in enumerate(differences)
        if any(parse_unit(leaf.unit).offset for leaf in walk(part))
    }
    return hidden, {name: part for part, name in hidden.items()}


def _differentiated(node: Node, x: Node, order: int) -> Expr:
    switch = first_switch(node, x)
    if not switch:
        hidden, restored = _stand_ins(node)
        slope = sympy.factor_terms(exactly(put(node, hidden)).diff(x.origin, order))
        return Expr(put(from_sympy(slope), restored))
    test, yes, no = switch
    found = cases(
        (Expr(test), _differentiated(yes, x, order)), otherwise=_differentiated(no, x, order)
    )
    if x not in variables_in(test):
        return found
    # Where two branches meet there may be a kink or a jump.
    apart = Node("or", Node("<", *test.args), Node(">", *test.args))
    return Expr(found.node, found.terms | Terms(valid=(apart,)))


def derivative(f: Operand, x: Variable, order: int = 1, *, at: Operand | str | None = None) -> Expr:
    """The derivative of `f` by the variable `x`, at a place or as a function of `x`.

    One by an angle is per radian. A place at which two branches meet is out of range.
    """
    f = as_expr(f)
    expect_variable(f, x)
    if not isinstance(order, int) or not 1 <= order <= 6:
        raise CalcError(f"the order of a derivative is 1 to 6, not {order!r}; a place is at=...")
    statement = like = f.node
    for _ in range(order):
        statement, like = Node("derivative", statement, x.node), Node("/", like, x.node)
    found = _with_unit(_differentiated(f.node, x.node, order), like, x)
    # The derivative of ln(x) has a value where ln(x) has none.
    limits = f.terms.valid
    domains = {OPERATIONS[part.op].domain for part in walk(f.node) if part.args}
    if domains & {Domain.POSITIVE, Domain.SIZE_BELOW_ONE}:
        limits += (Node(">=", Node("abs", f.node), constant(0)),)
    found = Expr(found.node, found.terms | Terms(valid=limits))
    found = _stated(found, statement, f)
    if at is None:
        return found
    place = as_quantity(at)
    return _stated(value_at(found, x, place), Node("at", statement, x.node, place.node))


def _is_elementary(expression: Any) -> bool:
    """A pocket calculator has no special function, and a difference of two often cancels."""
    functions = expression.atoms(sympy.Function)
    return not any(".special." in type(function).__module__ for function in functions)


@cache
def _antiderivative(f: Any, x: Any) -> Node | None:
    def find() -> Any:
        found = sympy.integrate(f, x, conds="none")
        if found.has(sympy.Integral, sympy.I) or not _is_elementary(found):
            return None
        # The general form has no value where it fails, so those cases are out of range.
        found = found.replace(
            lambda part: part.is_Piecewise,
            lambda part: next(v for v, c in part.args if not c.has(sympy.Eq)),
        )
        if sympy.simplify(found.diff(x) - f) != 0:
            return None
        return found.replace(sympy.log, lambda u: sympy.log(sympy.Abs(u, evaluate=False)))

    try:
        found = attempt(find)
        return None if found is None else from_sympy(found)
    except (CalcError, StopIteration):
        return None


def _in_radians(node: Node, x: Node) -> Node:
    """Outside a sine or the like, an angle is a number, which can be added to others."""
    if node == x:
        return Node("/", x, constant(1, "rad"))
    if node.op in TRIGONOMETRY or not node.args:
        return node
    return Node(node.op, *(_in_radians(arg, x) for arg in node.args))


def _closed_form(f: Node, x: Variable, span: Interval) -> Expr | None:
    hidden, restored = _stand_ins(f)
    primitive = _antiderivative(exactly(put(f, hidden)), x.node.origin)
    if primitive is None:
        return None
    if any(part.op in ("floor", "ceil") and span.varies(part) for part in walk(primitive)):
        return None
    if parse_unit(x.node.unit).is_angle and not span.is_linear(primitive):
        primitive = _in_radians(primitive, x.node)
    upper, lower = (exactly(put(primitive, {x.node: end})) for end in (span.high, span.low))
    try:
        found = sympy.factor_terms(upper - lower)
        if found.has(sympy.log):
            found = attempt(lambda: sympy.logcombine(found, force=True)) or found
        node = put(from_sympy(found), restored)
        limits = tuple(span.continuity(put(primitive, restored)))
        x.sheet.nature(node, "", with_variables=True)
    except CalcError:
        return None
    return Expr(node, Terms(valid=limits))


def _quadrature(f: Node, x: Variable, span: Interval) -> Expr:
    if variables_in(Node("+", put(f, {x.node: span.low}), span.high)):
        raise CalcError(
            f"{f} has no closed form, and quadrature cannot hold another variable; "
            "make it the outer integral, of steps"
        )
    place, low, high = Expr(Node("xi")), Expr(span.low), Expr(span.high)
    from_zero = span.low == constant(0)
    length = high if from_zero else high - low
    value = put(f, {x.node: (place * length if from_zero else low + place * length).node})
    # The bound also rules out a pole.
    accurate = Node("<=", Node("quadrature_error", value), constant(QUADRATURE_TOLERANCE))
    found = Node("*", length.node, Node("quadrature", value))
    return Expr(found, Terms(valid=(accurate,), assumptions=(_METHOD,)))


def _integrated(f: Node, x: Variable, low: Node, high: Node, breaks: int = 0) -> Expr:
    span = Interval(x.node, low, high)
    switch = first_switch(f, x.node)
    if not switch:
        found = _closed_form(f, x, span)
        if found is None:
            return _quadrature(f, x, span)
        found = Expr(found.node, Terms(valid=tuple(span.continuity(f))) | found.terms)
        # Enclosing cos(x) by ±1 cannot show that it is not zero; the quadrature's bound can.
        fixed = (c for c in found.terms.valid if not names_in(c) and not variables_in(c))
        has_waves = any(part.op in TRIGONOMETRY for part in walk(f))
        if has_waves and variables_in(f) == [x.node] and any(compute(c, {}) == 0 for c in fixed):
            return _quadrature(f, x, span)
        return found
    test, yes, no = switch
    if not span.varies(test):
        holds, fails = (_integrated(side, x, low, high, breaks) for side in (yes, no))
        return cases((Expr(test), holds), otherwise=fails)
    gap = sympy.expand(exactly(Node("-", *test.args)))
    slope = gap.diff(x.node.origin)
    if slope.has(x.node.origin) or slope == 0 or breaks >= _MAX_BREAKS:
        raise CalcError(
            f"the integrand changes branch at {test}, which cannot be followed; "
            "split the integral there, and add the parts"
        )
    point = from_sympy(sympy.cancel(-gap.subs(x.node.origin, 0) / slope))

    def pieces(before: Node, after: Node) -> Expr:
        def over(side: Node, start: Node, end: Node) -> Expr:
            return _integrated(side, x, start, end, breaks + 1)

        return cases(
            (Expr(point) <= Expr(low), over(after, low, high)),
            (Expr(point) >= Expr(high), over(before, low, high)),
            otherwise=over(before, low, point) + over(after, point, high),
        )

    rising = (yes, no) if test.op.startswith("<") else (no, yes)
    if slope.is_positive or slope.is_negative:
        found = pieces(*(rising if slope.is_positive else rising[::-1]))
    else:
        found = cases((as_expr(slope) > 0, pieces(*rising)), otherwise=pieces(*rising[::-1]))
    return Expr(found.node, Terms(valid=(Node("<=", low, high),)) | found.terms)


def integral(f: Operand, x: Variable, low: Operand | str, high: Operand | str) -> Expr:
    """The integral of `f` over the variable `x`: a closed form, or else Gauss quadrature.

    One over an angle is in radians. A pole in the interval, a formula that leaves its range in
    it, or a quadrature error above 1e-6, is out of range.
    """
    f, low, high = as_expr(f), as_quantity(low), as_quantity(high)
    expect_variable(f, x, low, high)
    span = Interval(x.node, low.node, high.node)
    found = _with_unit(_integrated(f.node, x, low.node, high.node), apply("*", f, x).node, x)
    found = _as_number(found, apply("*", f, x).node, x)
    limits = (
        *(span.throughout(c).node for c in f.terms.valid),
        *low.terms.valid,
        *high.terms.valid,
    )
    found = Expr(found.node, Terms(valid=limits) | found.terms)
    return _stated(found, Node("integral", f.node, x.node, low.node, high.node), f, low, high)
