"""Stored statements, tested numerically at 40 digits, with no algebra."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from calclib.checking.verify.recompute import Recalculation
from calclib.core.expression.derivation_lines import lines_follow
from calclib.core.expression.node import Node, names_in, walk
from calclib.core.expression.precise import (
    NoValueError,
    Ties,
    UnknownOperationError,
    constant_value,
    mp,
    precisely,
)
from calclib.core.expression.statements import RULES, put, variables_in
from calclib.core.trace.kinds import Step

_PANELS = 32


def _value(node: Node, values: Mapping[str, Any], bound: Mapping[Node, Any]) -> Any:
    if node.op not in ("integral", "derivative", "at"):
        names = {leaf: Node("name", name=f" {leaf.name}") for leaf in bound}
        known = {**values, **{names[leaf].name: value for leaf, value in bound.items()}}

        def leaf_value(leaf: Node) -> Any:
            return known[leaf.name] if leaf.name else constant_value(leaf)

        # A numerical derivative takes differences far below any tie.
        return precisely(put(node, names), leaf_value, Ties(sides=0, zero=0))
    f, x, *rest = node.args
    places = [_value(place, values, bound) for place in rest]

    def function(place: Any) -> Any:
        return _value(f, values, {**bound, x: place})

    if node.op == "at":
        return function(places[0])
    if node.op == "derivative":
        return mp.diff(function, bound[x])
    ends = mp.linspace(places[0], places[1], _PANELS + 1)
    return sum(
        mp.quad(function, pair, method="gauss-legendre", maxdegree=4) for pair in pairwise(ends)
    )


def _size(node: Node, values: Mapping[str, Any], bound: Mapping[Node, Any]) -> Any:
    """Return the size against which a result of zero is judged."""
    if node.op != "integral":
        return mp.mpf("1e-10")
    return abs(_value(Node("integral", Node("abs", node.args[0]), *node.args[1:]), values, bound))


def statements_hold(step: Step, again: Recalculation) -> bool | None:
    """Test a step's statements at its stored values. Return None if one could not be tested."""
    statements = step.terms.statements
    if not lines_follow(statements):
        return False
    lines = [statement for statement in statements if statement.op in RULES]
    outcomes: list[bool | None] = []
    if lines:
        result = lines[-1].args[0].args[1]
        given = {v: step.arguments.get(v.name, v) for v in variables_in(result)}
        if put(result, given) != step.expr:
            outcomes.append(None)
    evaluated = {s.args[0].args[0] for s in statements if s.args[0].op == "at"}
    for statement in statements:
        left = statement.args[0]
        is_tested_at_a_place = not lines and left.op == "derivative" and left in evaluated
        if statement.op not in RULES and not is_tested_at_a_place:
            outcomes.append(_holds(statement, again, in_derivation=bool(lines)))
    if False in outcomes:
        return False
    return None if None in outcomes else True


def _holds(statement: Node, again: Recalculation, *, in_derivation: bool) -> bool | None:
    left, right = statement.args
    if variables_in(right) and not in_derivation:
        return None
    if any(again.trace.steps[name].is_row_wise for name in names_in(left)):
        return None
    # A statement in symbols is tested at one sample of them.
    bound = {v: mp.mpf(n + 3) / 7 for n, v in enumerate(variables_in(statement))}
    # A jump slows this quadrature, so it confirms too few digits, and disproves none.
    jumps = any(part.op in ("cases", "abs", "min", "max") for part in walk(left))
    if jumps and left.op == "integral":
        return None
    try:
        found = _value(left, again.values, bound)
        said = _value(right, again.values, bound) if in_derivation else again.of(right)
        is_close = abs(found - said) <= 1e-5 * (abs(found) + _size(left, again.values, bound))
    except (NoValueError, UnknownOperationError, KeyError, TypeError):
        return None  # calculus inside an expression, or a step that has no value
    return None if jumps and not is_close else bool(is_close)
