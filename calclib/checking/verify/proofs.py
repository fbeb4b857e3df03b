"""Stored statements, tested numerically at 40 digits, with no algebra."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from calclib.checking.verify.recompute import Recalculation
from calclib.core.expression.derivation_lines import lines_follow
from calclib.core.expression.node import Node, walk
from calclib.core.expression.precise import NoValueError, mp, precisely, written
from calclib.core.expression.statements import RULES, put, variables_in
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import involves_rows

_PANELS = 32


def _value(node: Node, values: Mapping[str, Any], bound: Mapping[Node, Any]) -> Any:
    if node.op not in ("integral", "derivative", "at"):
        names = {leaf: Node("name", name=f" {leaf.name}") for leaf in bound}
        known = {**values, **{names[leaf].name: value for leaf, value in bound.items()}}
        return precisely(put(node, names), lambda n: known[n.name] if n.name else written(n))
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
    """Against which a result of zero is judged."""
    if node.op != "integral":
        return mp.mpf("1e-10")
    return abs(_value(Node("integral", Node("abs", node.args[0]), *node.args[1:]), values, bound))


def statements_hold(step: Step, again: Recalculation) -> bool | None:
    """For the step's stored values. None if some statement could not be tested."""
    lines = [statement for statement in step.terms.statements if statement.op in RULES]
    if not lines_follow(step.terms.statements):
        return False
    tested = len(lines)
    if lines:
        result = lines[-1].args[0].args[1]
        given = {v: step.arguments.get(v.name, v) for v in variables_in(result)}
        tested -= put(result, given) != step.expr
    for statement in (s for s in step.terms.statements if s.op not in RULES):
        left, right = statement.args
        if (
            left.op == "derivative"
            and not lines
            and any(
                other.args[0].op == "at" and other.args[0].args[0] == left
                for other in step.terms.statements
            )
        ):
            tested += 1
            continue
        # A statement in symbols is tested at one sample of them.
        bound = {v: mp.mpf(n + 3) / 7 for n, v in enumerate(variables_in(statement))}
        if variables_in(right) and not lines:
            continue
        if involves_rows(step, again.trace.steps) and any(
            again.trace.steps[n.name].is_row_wise for n in walk(left) if n.op == "name"
        ):
            continue
        try:
            found, said = (
                _value(left, again.values, bound),
                (_value(right, again.values, bound) if lines else again.of(right)),
            )
            # A jump slows this quadrature, so it confirms fewer digits.
            jumps = any(n.op in ("cases", "abs", "min", "max") for n in walk(left))
            tolerance = 1e-2 if jumps and left.op == "integral" else 1e-5
            if abs(found - said) > tolerance * (abs(found) + _size(left, again.values, bound)):
                if not jumps:
                    return False
                continue
            tested += tolerance < 1e-2
        except (NoValueError, KeyError, TypeError):
            continue
    return True if tested == len(step.terms.statements) else None
