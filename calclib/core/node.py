"""The expression that a step holds: a SymPy tree that keeps the author's form."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import partial, reduce
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.units import parse_unit

COMPARISONS = ("<", "<=", ">", ">=")
CONDITIONS = (*COMPARISONS, "and", "or")
ANGLE_FUNCTIONS = ("asin", "acos", "atan")
FUNCTIONS = ("sin", "cos", "tan", *ANGLE_FUNCTIONS, "sinh", "cosh", "tanh", "exp", "log")


def _piecewise(*args: Any) -> Any:
    return sympy.Piecewise(*zip(args[1::2], args[:-1:2], strict=True), (args[-1], True))


_ORDINARY: dict[str, Callable[..., Any]] = {
    "+": sympy.Add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "pi": lambda: sympy.pi,
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "min": partial(sympy.Min, evaluate=False),
    "max": partial(sympy.Max, evaluate=False),
    "ceil": sympy.ceiling,
    "floor": sympy.floor,
    "cases": _piecewise,  # condition, value, condition, value, ..., value otherwise
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "and": sympy.And,
    "or": sympy.Or,
    **{name: getattr(sympy, name) for name in FUNCTIONS},
}
_FROM_SYMPY = {"Abs": "abs", "Min": "min", "Max": "max", "ceiling": "ceil", "floor": "floor"}
_FROM_SYMPY |= {name: name for name in FUNCTIONS}
_BINDING = {"or": 0, "and": 0, "+": 2, "-": 2, "neg": 2, "*": 3, "/": 3, "^": 4}
_BINDING |= dict.fromkeys(COMPARISONS, 1)
_MANY = ("+", "min", "max", "and", "or")
_ARITY = {"pi": 0} | dict.fromkeys(("-", "*", "/", "^", *COMPARISONS), 2)


class Node(sympy.Expr):  # type: ignore[misc]
    """An operation that SymPy will not rewrite. `doit()` gives the ordinary SymPy form.

    A leaf is a `name`, or a `number` with the `unit` in which the author wrote it.
    """

    __slots__ = ("name", "number", "op", "unit")
    is_commutative = True
    args: tuple["Node", ...]
    op: str
    name: str
    number: float
    unit: str

    def __new__(
        cls, op: str, *args: "Node", name: str = "", number: float = 0.0, unit: str = ""
    ) -> "Node":
        node: Node = sympy.Expr.__new__(cls, *args)
        node.op, node.name, node.number, node.unit = op, name, number, unit
        return node

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return from_data, (to_data(self),)

    def _hashable_content(self) -> tuple[object, ...]:
        return (self.op, self.name, self.number, self.unit, *self.args)

    @property
    def func(self) -> Callable[..., "Node"]:
        return partial(Node, self.op, name=self.name, number=self.number, unit=self.unit)

    @property
    def free_symbols(self) -> set[Any]:
        return {symbol(name) for name in names_in(self)}

    def doit(self, **hints: object) -> Any:
        if self.op == "name":
            return symbol(self.name)
        if self.op == "number":
            value = self.number * parse_unit(self.unit).scale
            return sympy.Integer(int(value)) if value.is_integer() else sympy.Float(value)
        return _ORDINARY[self.op](*(arg.doit() for arg in self.args))

    def _eval_derivative(self, variable: Any) -> Any:
        return self.doit().diff(variable)

    def _sympystr(self, printer: Any) -> str:
        if self.op in ("name", "number", "pi"):
            return (
                f"{self.number:.12g} {self.unit}".strip()
                if self.op == "number"
                else self.name or "pi"
            )
        if self.op not in _BINDING:
            return f"{self.op}({', '.join(map(str, self.args))})"
        # An operand after the first is bracketed at equal binding too: a - (b - c).
        parts = [
            f"({arg})"
            if _BINDING.get(arg.op, 9) < _BINDING[self.op] + (i > 0 or self.op in ("neg", "^"))
            else str(arg)
            for i, arg in enumerate(self.args)
        ]
        return (
            f"-{parts[0]}"
            if self.op == "neg"
            else (self.op if self.op in "*/^" else f" {self.op} ").join(parts)
        )


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def named(name: str) -> Node:
    return Node("name", name=name)


def constant(number: float, unit: str = "") -> Node:
    if not math.isfinite(number):
        raise CalcError(f"{number} cannot be part of a formula")
    return Node("number", number=float(number), unit=unit)


def walk(node: Node) -> Iterator[Node]:
    """Every node, in reading order."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending.extend(reversed(current.args))


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(leaf.name for leaf in walk(node) if leaf.op == "name"))


def substitute(node: Node, by_name: Mapping[str, Node]) -> Node:
    if not node.args:
        return by_name.get(node.name, node)
    return Node(node.op, *[substitute(arg, by_name) for arg in node.args])


def from_sympy(expression: Any) -> Node:
    """Take in what an ordinary SymPy function returned."""
    if isinstance(expression, Node):
        return expression
    if expression is sympy.pi:
        return Node("pi")
    if expression.is_Symbol:
        return named(expression.name)
    if expression.is_Rational and not expression.is_Integer:
        return Node("/", constant(expression.p), constant(expression.q))
    if expression.is_Number or expression.is_NumberSymbol:
        return constant(float(expression))
    if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
        above, below = sympy.fraction(expression)
        if below != 1:
            return Node("/", from_sympy(above), from_sympy(below))
    if expression.could_extract_minus_sign() and expression.is_Mul:
        return Node("neg", from_sympy(-expression))
    args = [from_sympy(arg) for arg in expression.args]
    if expression.is_Add:
        return reduce(_add_or_subtract, sorted(args, key=lambda term: term.op == "neg"))
    if expression.is_Mul:
        return reduce(partial(Node, "*"), args)
    if expression.is_Pow:
        return Node("sqrt", args[0]) if expression.exp is sympy.S.Half else Node("^", *args)
    if op := _FROM_SYMPY.get(type(expression).__name__):
        return Node(op, *args)
    raise CalcError(f"SymPy's {type(expression).__name__} cannot be traced")


def _add_or_subtract(total: Node, term: Node) -> Node:
    return Node("-", total, term.args[0]) if term.op == "neg" else Node("+", total, term)


def to_data(node: Node) -> Any:
    """A name, a number, ["quantity", number, unit] or [operation, operands...]."""
    if node.op == "name":
        return node.name
    if node.op == "number":
        return ["quantity", node.number, node.unit] if node.unit else node.number
    return [node.op, *map(to_data, node.args)]


def from_data(data: Any) -> Node:
    if isinstance(data, str):
        return named(data)
    if isinstance(data, int | float):
        return constant(data)
    op, *args = data
    if op == "quantity":
        parse_unit(args[1])
        return constant(*args)
    count = len(args)
    if op not in _ORDINARY:
        raise ValueError(f"unknown operation {str(op)[:20]!r}")
    if not (count % 2 if op == "cases" else count if op in _MANY else count == _ARITY.get(op, 1)):
        raise ValueError(f"{op} cannot take {count} operands")
    return Node(op, *map(from_data, args))
