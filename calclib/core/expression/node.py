"""The expression that a step holds: a SymPy tree that keeps the author's form."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.units.unit import parse_unit

COMPARISONS = ("<", "<=", ">", ">=")
CONDITIONS = (*COMPARISONS, "and", "or")
ANGLE_FUNCTIONS = ("asin", "acos", "atan")
TRIGONOMETRY = ("sin", "cos", "tan")
FUNCTIONS: tuple[str, ...] = (*TRIGONOMETRY, *ANGLE_FUNCTIONS, "sinh", "cosh", "tanh", "exp", "log")
FUNCTIONS += ("log10", "asinh", "acosh", "atanh")
# A quantity as a plain number, and back. The operands: the value, the unit's zero, and its size.
CONVERSIONS = ("in_unit", "with_unit")
# Of an expression in the place "xi": its integral from 0 to 1, and a bound on the relative error.
QUADRATURE = ("quadrature", "quadrature_error")


def _piecewise(*args: Any) -> Any:
    return sympy.Piecewise(*zip(args[1::2], args[:-1:2], strict=True), (args[-1], True))


ORDINARY: dict[str, Callable[..., Any]] = {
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
    "in_unit": lambda value, zero, size: (value - zero) / size,
    "with_unit": lambda number, zero, size: number * size + zero,
    "log10": lambda x: sympy.log(x, 10),
    **{name: getattr(sympy, name) for name in FUNCTIONS if name != "log10"},
}
_BINDING = {"or": 0, "and": 0, "+": 2, "-": 2, "neg": 2, "*": 3, "/": 3, "^": 4}
_BINDING |= dict.fromkeys(COMPARISONS, 1)
_PLACE = sympy.Dummy("xi", real=True)
_MANY = ("+", "min", "max", "and", "or")
_ARITY = {"pi": 0, "xi": 0} | dict.fromkeys(("-", "*", "/", "^", *COMPARISONS), 2)
_ARITY |= dict.fromkeys(CONVERSIONS, 3)
_ARITY |= {name: operation.operands for name, operation in ROW_OPERATIONS.items()}
_new_expression = sympy.Expr.__new__


class Node(sympy.Expr):  # type: ignore[misc]
    """An operation that SymPy will not rewrite. `doit()` gives the ordinary SymPy form.

    A leaf is a `name`, or a `number` with the `unit` in which the author wrote it. On its way to
    a step, an expression may also hold a `variable`, whose `origin` is an author's SymPy symbol.
    The `origin` of a name, if it has one, lists the steps that it rests on.
    """

    __slots__ = ("args", "name", "number", "op", "origin", "unit")
    is_commutative = True
    args: tuple["Node", ...]
    op: str
    name: str
    number: float
    unit: str
    origin: Any

    def __new__(
        cls,
        op: str,
        *args: "Node",
        name: str = "",
        number: float = 0.0,
        unit: str = "",
        origin: Any = None,
    ) -> "Node":
        node: Node = _new_expression(cls, *args)
        node.op, node.name, node.number, node.unit = op, name, number, unit
        node.args, node.origin = args, origin  # SymPy's own `args` is a property, and slower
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
            value = parse_unit(self.unit).in_base(self.number)
            return sympy.Integer(int(value)) if value.is_integer() else sympy.Float(value)
        if self.op in ROW_OPERATIONS:
            raise CalcError(f"SymPy cannot work over the rows of a table, as {self} does")
        if self.op == "xi":
            return _PLACE
        if self.op == "quadrature":
            return sympy.Integral(self.args[0].doit(), (_PLACE, 0, 1))
        if self.op == "quadrature_error":
            raise CalcError(f"SymPy cannot work on {self}, a bound found numerically")
        return ORDINARY[self.op](*(arg.doit() for arg in self.args))

    def _eval_derivative(self, variable: Any) -> Any:
        return self.doit().diff(variable)

    def _sympystr(self, printer: Any) -> str:
        if self.op in ("name", "variable", "number", "pi", "xi"):
            return (
                f"{self.number:.12g} {self.unit}".strip()
                if self.op == "number"
                else self.name or self.op
            )
        if self.op in CONVERSIONS:
            value, unit = self.args[0], self.args[1].unit
            return f"({value} in {unit})" if self.op == "in_unit" else f"(({value}) {unit})"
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


def named(name: str, ancestors: Callable[[], Sequence[str]] | None = None) -> Node:
    return Node("name", name=name, origin=ancestors)


def constant(number: float, unit: str = "") -> Node:
    if not math.isfinite(number):
        raise CalcError(f"{number} cannot be part of a formula")
    return Node("number", number=float(number), unit=unit)


def polar_angle(y: Node, x: Node) -> Node:
    """atan2, by the arctangent that each half of the plane calls for."""
    zero, direct, turned = constant(0), Node("atan", Node("/", y, x)), Node("atan", Node("/", x, y))
    return Node(
        "cases",
        *(Node(">", x, zero), direct),
        *(Node(">", y, zero), Node("-", constant(90, "deg"), turned)),
        *(Node("<", y, zero), Node("-", constant(-90, "deg"), turned)),
        Node("+", constant(180, "deg"), direct),
    )


def negated(condition: Node) -> Node:
    opposite = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "and": "or", "or": "and"}[condition.op]
    joined = condition.op in ("and", "or")
    return Node(opposite, *(map(negated, condition.args) if joined else condition.args))


def written_out(conversion: Node) -> Node:
    """As a division or a product: x/(1 MPa) is x in MPa."""
    value, zero, size = conversion.args
    has_offset = bool(parse_unit(zero.unit).offset)
    if conversion.op == "in_unit":
        return Node("/", Node("-", value, zero) if has_offset else value, size)
    return Node("+", zero, Node("*", value, size)) if has_offset else Node("*", value, size)


def walk(node: Node) -> Iterator[Node]:
    """Every node, in reading order."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        if current.args:
            pending += current.args[::-1]


def names_in(node: Node) -> list[str]:
    return [*{leaf.name: None for leaf in walk(node) if leaf.op == "name"}]


def factors_of(node: Node, power: int = 1) -> Iterator[tuple[Node, int]]:
    """The factors of a product, each with 1, or -1 for a divisor."""
    if node.op in ("*", "/"):
        yield from factors_of(node.args[0], power)
        yield from factors_of(node.args[1], power if node.op == "*" else -power)
    else:
        yield node, power


def substitute(node: Node, by_name: Mapping[str, Node]) -> Node:
    if not node.args:
        return by_name.get(node.name, node) if node.op == "name" else node
    return Node(node.op, *[substitute(arg, by_name) for arg in node.args])


def with_names(node: Node, rename: Callable[[str], str]) -> Node:
    return substitute(node, {name: named(rename(name)) for name in names_in(node)})


def is_condition(node: Node) -> bool:
    return node.op in CONDITIONS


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
    if op not in ORDINARY and op not in (*ROW_OPERATIONS, *QUADRATURE, "xi"):
        raise ValueError(f"unknown operation {str(op)[:20]!r}")
    if not (count % 2 if op == "cases" else count if op in _MANY else count == _ARITY.get(op, 1)):
        raise ValueError(f"{op} cannot take {count} operands")
    node = Node(op, *map(from_data, args))
    if op in CONVERSIONS and not _states_one_unit(*node.args[1:]):
        raise ValueError(f"{op} needs the zero and the size of one unit")
    return node


def _states_one_unit(zero: Node, size: Node) -> bool:
    unit, other = parse_unit(zero.unit), parse_unit(size.unit)
    return (
        zero.op == size.op == "number"
        and not zero.number
        and unit.dimension == other.dimension
        and math.isclose(unit.scale, other.in_base(size.number), rel_tol=1e-14)
    )
