"""Conditions on the ends of an interval under which something holds all through it.

They are sufficient, not necessary: interval arithmetic may overstate how far a value ranges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import (
    COMPARISONS,
    CONVERSIONS,
    Node,
    constant,
    names_in,
    walk,
    written_out,
)
from calclib.core.expression.statements import put, vanishing_factors, variables_in
from calclib.language.expr import Expr, apply, maximum, minimum, pi

_MONOTONIC = "neg sqrt exp log log10 sinh tanh asin acos atan asinh acosh atanh tan".split()


def whole_power(node: Node) -> int | None:
    if names_in(node) or variables_in(node) or not (power := compute(node, {})).is_integer():
        return None
    return int(power)


@dataclass
class Interval:
    x: Node
    low: Node
    high: Node

    def varies(self, node: Node) -> bool:
        return self.x in variables_in(node)

    def is_linear(self, node: Node) -> bool:
        moving = [arg for arg in node.args if self.varies(arg)]
        if node.op == "*" or (node.op == "/" and not self.varies(node.args[1])):
            return len(moving) < 2 and all(map(self.is_linear, moving))
        return not moving or (node.op in ("+", "-", "neg") and all(map(self.is_linear, moving)))

    def extremes(self, node: Node) -> list[Expr]:
        """Values between the least and the greatest of which the expression stays."""
        if self.is_linear(node):
            ends = dict.fromkeys(put(node, {self.x: end}) for end in (self.low, self.high))
            return [*map(Expr, ends)]
        if node.op in CONVERSIONS:
            return self.extremes(written_out(node))
        if node.op in ("sin", "cos"):
            return [Expr(constant(-1)), Expr(constant(1))]
        first, *others = map(self.extremes, node.args)
        if node.op in ("abs", "cosh") or (node.op == "^" and (whole_power(node.args[1]) or 0) > 0):
            first = [*first, maximum(minimum(*first), minimum(0, maximum(*first)))]
        elif node.op not in (*_MONOTONIC, "+", "-", "*", "/", "^", "min", "max"):
            raise CalcError(f"{node} cannot be bounded over the interval; split the integral")
        if not others:
            return [apply(node.op, value) for value in first]
        for other in others:
            first = [apply(node.op, a, b) for a in first for b in other]
        return first if len(first) < 3 else [minimum(*first), maximum(*first)]

    def throughout(self, condition: Node) -> Expr:
        if not self.varies(condition):
            return Expr(condition)
        if condition.op not in COMPARISONS:
            return apply(condition.op, *map(self.throughout, condition.args))
        left, right = map(self.extremes, condition.args)
        return apply("and", *(apply(condition.op, a, b) for a in left for b in right))

    def continuity(self, node: Node) -> Iterator[Node]:
        """No pole, and no end of a function's domain, is met."""
        for part in filter(self.varies, walk(node)):
            for condition in self._needs(part):
                if self.varies(condition.node):
                    yield self.throughout(condition.node).node

    def _needs(self, part: Node) -> Iterator[Expr]:
        args = [*map(Expr, part.args)]
        power = whole_power(part.args[1]) if part.op == "^" else 0
        if part.op == "/" or (power or 0) < 0:
            for divisor in map(Expr, vanishing_factors(part.args[part.op == "/"])):
                yield (divisor > 0) | (divisor < 0)
        elif power is None:
            yield (args[0] > 0) | ((args[0] >= 0) & (args[1] > 0))
        elif part.op in ("log", "log10") and part.args[0].op == "abs":
            yield from self._needs(Node("/", constant(1), part.args[0]))
        elif part.op in ("log", "log10"):
            yield args[0] > 0
        elif part.op in ("sqrt", "acosh"):
            yield args[0] >= int(part.op == "acosh")
        elif part.op in ("asin", "acos", "atanh"):
            yield abs(args[0]) < 1 if part.op == "atanh" else abs(args[0]) <= 1
        elif part.op == "tan":
            yield abs(args[0]) < pi / 2
