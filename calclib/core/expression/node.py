"""The expression that a step holds: a SymPy tree that keeps the author's form."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.operation import Units
from calclib.core.expression.operations import OPERATIONS, names_with
from calclib.core.units.unit import parse_unit

COMPARISONS = names_with(Units.COMPARISON)
CONDITIONS = names_with(Units.COMPARISON, Units.LOGIC)
TRIGONOMETRY = names_with(Units.OF_ANGLE)
CONVERSIONS = names_with(Units.IN_UNIT, Units.WITH_UNIT)
QUADRATURE = ("quadrature", "quadrature_error")
_BINDING = {"or": 0, "and": 0, "+": 2, "-": 2, "neg": 2, "*": 3, "/": 3, "^": 4}
_BINDING |= dict.fromkeys(COMPARISONS, 1)
_new_expression = sympy.Expr.__new__


class Node(sympy.Expr):  # type: ignore[misc]
    """An operation that SymPy will not rewrite. `doit()` gives the ordinary SymPy form.

    A leaf is a `name`, or a `number` with the `unit` in which the author wrote it. On its way to
    a step, an expression may also hold a `variable`, whose `origin` is an author's SymPy symbol.
    The `origin` of a name, if it has one, lists the steps that it rests on. While a formula is
    being defined, its parameters have its `number`, and so equal no step. The `origin` of an
    operation marks it as a call or a look-up, for `empirical`; it is not stored.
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
        ordinary = OPERATIONS[self.op].sympy
        if ordinary is None and self.op in QUADRATURE:
            raise CalcError(f"SymPy cannot work on {self}, a bound found numerically")
        if ordinary is None:
            raise CalcError(f"SymPy cannot work over the rows of a table, as {self} does")
        return ordinary(*(arg.doit() for arg in self.args))

    def _eval_derivative(self, variable: Any) -> Any:
        return self.doit().diff(variable)

    def _sympystr(self, printer: Any) -> str:
        if self.op == "number":
            return f"{self.number:.12g} {self.unit}".strip()
        if not self.args:
            return self.name or self.op
        if self.op in CONVERSIONS:
            value, unit = self.args[0], self.args[1].unit
            return f"({value} in {unit})" if self.op == "in_unit" else f"(({value}) {unit})"
        if self.op not in _BINDING:
            return f"{self.op}({', '.join(map(str, self.args))})"
        parts = []
        for place, arg in enumerate(self.args):
            # An operand after the first is bracketed at equal binding too: a - (b - c).
            needed = _BINDING[self.op] + (place > 0 or self.op in ("neg", "^"))
            parts.append(f"({arg})" if _BINDING.get(arg.op, needed) < needed else str(arg))
        if self.op == "neg":
            return f"-{parts[0]}"
        return (self.op if self.op in "*/^" else f" {self.op} ").join(parts)


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def named(name: str, ancestors: Callable[[], Sequence[str]] | None = None) -> Node:
    return Node("name", name=name, origin=ancestors)


def constant(number: float, unit: str = "") -> Node:
    if not math.isfinite(number):
        raise CalcError(f"{number} cannot be part of a formula")
    return Node("number", number=float(number), unit=unit)


def polar_angle(y: Node, x: Node) -> Node:
    """Return atan2, by the arctangent that each half of the plane calls for."""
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
    """Return a conversion as a division or a product: x/(1 MPa) is x in MPa."""
    value, zero, size = conversion.args
    has_offset = bool(parse_unit(zero.unit).offset)
    if conversion.op == "in_unit":
        return Node("/", Node("-", value, zero) if has_offset else value, size)
    return Node("+", zero, Node("*", value, size)) if has_offset else Node("*", value, size)


def walk(node: Node) -> Iterator[Node]:
    """Yield every node, in reading order."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        if current.args:
            pending += current.args[::-1]


def names_in(node: Node) -> list[str]:
    return [*{leaf.name: None for leaf in walk(node) if leaf.op == "name"}]


def factors_of(node: Node, power: int = 1) -> Iterator[tuple[Node, int]]:
    """Yield the factors of a product, each with 1, or -1 for a divisor."""
    if node.op in ("*", "/"):
        yield from factors_of(node.args[0], power)
        yield from factors_of(node.args[1], power if node.op == "*" else -power)
    else:
        yield node, power


def substitute(node: Node, by_name: Mapping[str, Node]) -> Node:
    if not node.args:
        return by_name.get(node.name, node) if node.op == "name" else node
    return Node(node.op, *[substitute(arg, by_name) for arg in node.args], origin=node.origin)


def with_names(node: Node, rename: Callable[[str], str]) -> Node:
    return substitute(node, {name: named(rename(name)) for name in names_in(node)})


def is_condition(node: Node) -> bool:
    return node.op in CONDITIONS


def to_data(node: Node) -> Any:
    """Return a name, a number, ["quantity", number, unit] or [operation, operands...]."""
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
    if op not in OPERATIONS:
        raise ValueError(f"unknown operation {str(op)[:20]!r}")
    if len(args) not in OPERATIONS[op].arity:
        raise ValueError(f"{op} cannot take {len(args)} operands")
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
