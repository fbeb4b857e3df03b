"""What an author writes formulas with: Python's operators, and a few functions."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Real
from typing import Any, NoReturn

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import CONDITIONS, Node, constant, negated, walk
from calclib.core.expression.operations import FUNCTIONS
from calclib.core.expression.symbolic import from_sympy, meant, to_sympy
from calclib.core.inference.inference import nature_of
from calclib.core.trace.terms import NO_TERMS, Terms
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit
from calclib.language.names import trace_of
from calclib.language.replacements import NotASequenceError, mend_for_float, refusal

_UFUNCS = {function.numpy.__name__: function.name for function in FUNCTIONS}
_UFUNCS |= {"ceil": "ceil", "floor": "floor"}
_UFUNCS |= {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "^"}
_UFUNCS |= {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}
_UFUNCS |= {"negative": "neg", "absolute": "abs", "fabs": "abs", "minimum": "min", "maximum": "max"}


def _operator(op: str, *, reflected: bool = False) -> Callable[["Expr", Any], "Expr"]:
    if reflected:
        return lambda self, other: apply(op, other, self)
    # A matrix on the right takes over.
    return lambda self, other: NotImplemented if hasattr(other, "rows") else apply(op, self, other)


class Expr:
    """An expression under construction. It has no truth value, so no branch can hide."""

    _op_priority = 100.0  # SymPy defers to the operators below

    def __init__(self, node: Node, terms: Terms = NO_TERMS) -> None:
        self._node, self.terms = node, terms

    @property
    def node(self) -> Node:
        return self._node

    def _is_single_step(self) -> bool:
        return False

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", reflected=True)
    __lt__, __le__ = _operator("<"), _operator("<=")
    __gt__, __ge__ = _operator(">"), _operator(">=")
    __and__, __or__ = _operator("and"), _operator("or")

    def __neg__(self) -> "Expr":
        return apply("neg", self)

    def __pos__(self) -> "Expr":
        return self

    def __abs__(self) -> "Expr":
        return apply("abs", self)

    def __floordiv__(self, other: "Operand") -> "Expr":
        return floor(self / other)

    def __rfloordiv__(self, other: "Operand") -> "Expr":
        return floor(other / self)

    def __mod__(self, other: "Operand") -> "Expr":
        return self - other * (self // other)

    def __rmod__(self, other: "Operand") -> "Expr":
        return as_expr(other) % self

    def __ceil__(self) -> "Expr":
        return ceil(self)

    def __floor__(self) -> "Expr":
        return floor(self)

    def __round__(self, step: "Operand | str | None" = None) -> "Expr":
        if isinstance(step, Real) and float(step).is_integer():
            raise CalcError(
                f"in round(x, {step}), {step} could be decimals or a step size; name the step, as "
                'in round_to(x, 0.01), round_to(x, 5) or round_to(x, "5 mm")'
            )
        return round_to(self, step)

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> "Expr":
        if method != "__call__" or options or ufunc.__name__ not in _UFUNCS:
            raise refusal(ufunc.__name__)
        # NumPy hands over the scalar of a comparison as an array with no axes.
        plain = (x[()] if getattr(type(x), "__name__", "") == "ndarray" else x for x in operands)
        return apply(_UFUNCS[ufunc.__name__], *plain)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> NoReturn:
        raise refusal(function.__name__)

    def __iter__(self) -> NoReturn:
        raise NotASequenceError(
            "Python cannot go through a traced value; over the rows of a table, use total() for "
            "sum(), count() for len(), and maximum() or minimum()"
        )

    __len__ = __iter__

    def provided(self, condition: "Expr", otherwise: str) -> "Expr":
        """With a range. One of constants alone is tested now, and `otherwise` is the error."""
        if any(leaf.op in ("name", "variable") for leaf in walk(condition.node)):
            return Expr(self.node, self.terms | Terms(valid=(condition.node,)))
        if compute(condition.node, {}) != 1:
            raise CalcError(otherwise)
        return self

    def __bool__(self) -> NoReturn:
        raise CalcError(
            "a Python if, min, max or chained comparison would hide a branch from the report; "
            "use cases(), minimum() or maximum(), and join conditions with & or |"
        )

    def __eq__(self, other: object) -> NoReturn:
        if other is True:  # as Piecewise asks of its conditions
            raise CalcError(
                "a traced condition is neither True nor False; for a branch, and in place of "
                "SymPy's Piecewise, write cases((condition, value), otherwise=value)"
            )
        raise CalcError("== cannot be traced; compare with <, <=, > or >=")

    __hash__ = object.__hash__

    def __float__(self) -> NoReturn:
        frame = inspect.currentframe()
        mend = mend_for_float(frame.f_back if frame else None)
        raise CalcError(f"a traced value cannot become a plain number by itself; {mend}")

    __int__ = __trunc__ = __float__

    def _sympy_(self) -> Any:
        if self.terms.valid:
            raise CalcError("SymPy would drop this formula's range; make it a step first")
        if any(parse_unit(leaf.unit).offset for leaf in walk(self.node)):
            # SymPy is given a typed temperature in kelvins, and no step could then tell.
            _ = nature_of(self.node, trace_of(self.node), with_variables=True).level
        return to_sympy(self.node)

    def diff(self, *variables: Any, **options: Any) -> Any:
        """As SymPy's, whose `diff` comes here."""
        varied = (
            (meant(v[0], self.node), *v[1:]) if isinstance(v, tuple) else meant(v, self.node)
            for v in variables
        )
        return self._sympy_().diff(*varied, **options)

    def subs(self, *args: Any, **options: Any) -> Any:
        """As SymPy's: an old and a new value, or pairs of them."""
        pairs = [args] if len(args) == 2 else args[0]
        pairs = pairs.items() if isinstance(pairs, dict) else pairs
        own = {leaf.origin for leaf in walk(self.node) if leaf.op == "variable"}
        pairs = [(old if old in own else meant(old, self.node), new) for old, new in pairs]
        return self._sympy_().subs(dict(pairs) if isinstance(args[0], dict) else pairs, **options)

    def __repr__(self) -> str:
        return str(self.node)


Operand = Expr | float
"""What may stand in a formula: a traced value or a plain number."""


def as_expr(operand: Any) -> Expr:
    if isinstance(operand, Expr):
        return operand
    if isinstance(operand, sympy.Basic):
        return Expr(from_sympy(operand))
    if isinstance(operand, Real) and not isinstance(operand, bool):
        number = constant(float(operand))
        # Python has already turned 1/3 into a decimal, which the source does not show.
        if len(repr(number.number)) > 16:
            fraction = Fraction(number.number).limit_denominator(100)
            if float(fraction) == number.number and fraction.denominator > 1:
                return Expr(Node("/", constant(fraction.numerator), constant(fraction.denominator)))
        return Expr(number)
    raise CalcError(
        f"{operand!r} cannot be part of a formula; read an input with calc.input(), "
        'and write a constant with a unit as quantity("235 MPa")'
    )


def apply(op: str, *operands: Operand) -> Expr:
    terms, nodes = NO_TERMS, []
    for operand in map(as_expr, operands):
        terms |= operand.terms
        nodes.append(operand.node)
    for position, node in enumerate(nodes):
        is_test = op == "cases" and position % 2 == 0 and position < len(nodes) - 1
        if (node.op in CONDITIONS) != (is_test or op in ("and", "or")):
            raise CalcError(f"{op} mixes a condition and a number; check the brackets")
    if op == "+" and nodes[0].op == "+":
        return Expr(Node(op, *nodes[0].args, *nodes[1:], origin=nodes[0].origin), terms)
    return Expr(Node(op, *nodes), terms)


@dataclass(frozen=True)
class Whole:
    """The `origin` of a call or of a look-up's working, which has one value wherever it stands."""

    operands: int
    """How many are its own. A sum takes in the terms that are added to it afterwards."""
    unit: str | None
    defaults: tuple[tuple[str, Node], ...] = ()
    """The parameters that the call leaves out, with what they take."""


def as_whole(node: Node, unit: str | None, defaults: tuple[tuple[str, Node], ...] = ()) -> Node:
    if not node.args:
        return node
    return Node(node.op, *node.args, origin=Whole(len(node.args), unit, defaults))


def _function(op: str, description: str) -> Callable[[Operand], Expr]:
    def function(x: Operand) -> Expr:
        return apply(op, x)

    function.__name__ = function.__qualname__ = op
    function.__doc__ = description
    return function


sqrt = _function("sqrt", "The square root, of the unit too. A negative value has none.")
exp = _function("exp", "e to the power of a pure number.")
sin = _function("sin", "The sine of an angle.")
cos = _function("cos", "The cosine of an angle.")
tan = _function("tan", "The tangent of an angle.")
asin = _function("asin", "The angle with this sine, from -90° to 90°.")
acos = _function("acos", "The angle with this cosine, from 0° to 180°.")
atan = _function("atan", "The angle with this tangent, between -90° and 90°.")
sinh = _function("sinh", "The hyperbolic sine.")
cosh = _function("cosh", "The hyperbolic cosine.")
tanh = _function("tanh", "The hyperbolic tangent.")
pi = Expr(Node("pi"))
"""The constant π, which is printed as its symbol."""


def log(x: Operand, base: Operand | None = None) -> Expr:
    """The natural logarithm of a pure number, or that to another base."""
    if base is None:
        return apply("log", x)
    return apply("log10", x) if as_expr(base).node == constant(10) else log(x) / log(base)


def _in_steps(x: Operand, step: Operand | str | None, whole: Callable[[Expr], Expr]) -> Expr:
    if step is None:
        return whole(as_expr(x))
    size = as_quantity(step)
    if parse_unit(size.node.unit).offset:
        raise CalcError(f"the step size {step} is a temperature; give a difference, in K")
    return (whole(x / size) * size).provided(size > 0, f"the step size {step} must be positive")


def ceil(x: Operand, step: Operand | str | None = None) -> Expr:
    """Round up to a whole number, or to a multiple of a step size: `ceil(t, "2 mm")`."""
    return _in_steps(x, step, lambda count: apply("ceil", count))


def floor(x: Operand, step: Operand | str | None = None) -> Expr:
    """Round down to a whole number, or to a multiple of a step size: `floor(s, "25 mm")`."""
    return _in_steps(x, step, lambda count: apply("floor", count))


def round_to(x: Operand, step: Operand | str | None = None) -> Expr:
    """The nearest whole number, or multiple of a step size. A half goes away from zero."""
    is_positive = Expr(as_expr(x).node) >= 0

    def nearest(count: Expr) -> Expr:
        return apply("cases", is_positive, floor(count + 0.5), ceil(count - 0.5))

    return _in_steps(x, step, nearest)


def _over_rows(op: str, operand: Operand) -> Expr:
    given = as_expr(operand)
    return given if given._is_single_step() else apply(op, given)


def minimum(first: Operand, *others: Operand) -> Expr:
    """The least of several values; or of one column, the least over its rows."""
    return apply("min", first, *others) if others else _over_rows("row_min", first)


def maximum(first: Operand, *others: Operand) -> Expr:
    """The greatest of several values; or of one column, the greatest over its rows."""
    return apply("max", first, *others) if others else _over_rows("row_max", first)


def cases(*branches: tuple[Expr, Operand], otherwise: Operand) -> Expr:
    """The value of the first (condition, value) pair that holds."""
    branches = tuple((as_expr(condition), value) for condition, value in branches)
    whole = apply("cases", *(item for branch in branches for item in branch), otherwise)
    # A formula's range matters only where its branch is taken.
    valid: list[Node] = []
    earlier: list[Node] = []
    for condition, value in (*branches, (None, otherwise)):
        passed_over = earlier if condition is None else [*earlier, negated(condition.node)]
        valid += (Node("or", *passed_over, limit) for limit in as_expr(value).terms.valid)
        if condition is not None:
            valid += (Node("or", *earlier, limit) for limit in condition.terms.valid)
            earlier = [*earlier, condition.node]
    return Expr(whole.node, replace(whole.terms, valid=tuple(valid)))


def quantity(text: str) -> Expr:
    """A constant with a unit, such as quantity("235 MPa")."""
    try:
        number, unit = split_quantity(text)
        return Expr(constant(number, str(parse_unit(unit))))
    except ValueError as error:
        raise CalcError(f"quantity({text!r}): {error}") from None


def as_quantity(given: Operand | str) -> Expr:
    return quantity(given) if isinstance(given, str) else as_expr(given)


def ranges_in(condition: Any) -> tuple[Node, ...]:
    """The ranges of the formulas that a condition uses."""
    return condition.terms.valid if isinstance(condition, Expr) else ()


def as_condition(operand: Any) -> Node:
    operand = as_expr(operand) if isinstance(operand, sympy.Basic) else operand
    if not isinstance(operand, Expr) or operand.node.op not in CONDITIONS:
        raise CalcError(f"{operand!r} is not a comparison of traced values")
    return operand.node
