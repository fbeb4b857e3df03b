"""Conditions on the ends of an interval under which something holds all through it.

They are sufficient, not necessary: interval arithmetic may overstate how far a value ranges.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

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
from calclib.core.expression.operation import Domain, Shape
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.statements import put, vanishing_factors, variables_in
from calclib.language.expr import Expr, apply, maximum, minimum, pi


def whole_power(node: Node) -> int | None:
    if names_in(node) or variables_in(node):
        return None
    power = compute(node, {})
    return int(power) if power.is_integer() else None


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
        """Return values between the least and the greatest of which the expression stays."""
        if self.is_linear(node):
            ends = dict.fromkeys(put(node, {self.x: end}) for end in (self.low, self.high))
            return [*map(Expr, ends)]
        if node.op in CONVERSIONS:
            return self.extremes(written_out(node))
        shape = OPERATIONS[node.op].bounds.shape
        if node.op == "^" and (whole_power(node.args[1]) or 0) > 0:
            shape = Shape.VALLEY
        if shape is Shape.WAVE:
            return [Expr(constant(-1)), Expr(constant(1))]
        first, *others = map(self.extremes, node.args)
        match shape:
            case Shape.VALLEY:
                first = [*first, maximum(minimum(*first), minimum(0, maximum(*first)))]
            case Shape.UNKNOWN:
                raise CalcError(f"{node} cannot be bounded over the interval; split the integral")
            case Shape.MONOTONIC:
                pass
            case _:
                assert_never(shape)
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
        """Yield the conditions that no pole, and no end of a function's domain, is met."""
        for part in filter(self.varies, walk(node)):
            for condition in in_domain(part):
                if self.varies(condition.node):
                    yield self.throughout(condition.node).node


def _not_zero(divisor: Node) -> list[Expr]:
    return [(factor > 0) | (factor < 0) for factor in map(Expr, vanishing_factors(divisor))]


def in_domain(node: Node) -> list[Expr]:
    """Return the conditions under which an operation has a value, if its operands have."""
    if not node.args:
        return []
    x, domain = Expr(node.args[0]), OPERATIONS[node.op].domain
    match domain:
        case Domain.ALL:
            return []
        case Domain.DIVISOR:
            return _not_zero(node.args[-1])
        case Domain.POWER:
            power = whole_power(node.args[1])
            if power is None:
                return [(x > 0) | ((x >= 0) & (Expr(node.args[1]) > 0))]
            return _not_zero(x.node) if power < 0 else []
        case Domain.POSITIVE:
            return _not_zero(x.node) if x.node.op == "abs" else [x > 0]
        case Domain.NOT_NEGATIVE:
            return [x >= 0]
        case Domain.FROM_ONE:
            return [x >= 1]
        case Domain.SIZE_UP_TO_ONE:
            return [abs(x) <= 1]
        case Domain.SIZE_BELOW_ONE:
            return [abs(x) < 1]
        case Domain.SIZE_BELOW_RIGHT_ANGLE:
            return [abs(x) < pi / 2]
        case _:
            assert_never(domain)
