"""What a check's ratio is made of: a demand over its limit, or squares of such quotients."""

from typing import NamedTuple

from calclib.core.evaluation.passing import LIMIT
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, named, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.inference.inference import nature_of
from calclib.core.trace.kinds import CheckStep, FormulaStep
from calclib.core.units.unit import NUMBER, Dimension, parse_unit


class Sides(NamedTuple):
    """In base units."""

    demand: float
    limit: float
    dimension: Dimension
    quotient: Node


def _value(state: State, node: Node) -> float:
    return float(compute(node, state.values))


def _opened(state: State, node: Node) -> Node:
    """Go past names, signs and branches, to the expression that gives a pure number."""
    step = state.trace.steps.get(node.name) if node.op == "name" else None
    if isinstance(step, FormulaStep | CheckStep):
        is_single = not step.rows and not any(n.op in ROW_OPERATIONS for n in walk(step.expr))
        return _opened(state, step.expr) if is_single else node
    if node.op == "cases":
        branches = zip(node.args[:-1:2], node.args[1::2], strict=True)
        taken = (branch for test, branch in branches if _value(state, test) == 1)
        return _opened(state, next(taken, node.args[-1]))
    if node.op in ("max", "min"):
        taken = (arg for arg in node.args if _value(state, arg) == _value(state, node))
        return next((_opened(state, arg) for arg in taken), node)
    return _opened(state, node.args[0]) if node.op == "abs" else node


def _terms(node: Node) -> list[Node]:
    if node.op not in ("+", "-"):
        return [node]
    return [term for arg in node.args for term in _terms(arg)]


def _is_square(node: Node) -> bool:
    if node.op == "*" and node.args[0] == node.args[1]:
        return True
    if node.op == "*":
        rest = [arg for arg in node.args if arg.op != "number"]
        return len(rest) == 1 and _is_square(rest[0])
    if node.op == "/":
        return all(any(map(_is_square, _terms(side))) for side in node.args)
    return node.op == "^" and node.args[1].op == "number" and node.args[1].number == 2


def squares_in(state: State, check: str) -> str:
    """Return which terms of the ratio are squares: "all", "some", or empty if none is."""
    ratio = _opened(state, named(check))
    if ratio.op == "^" and ratio.args[1].op == "number" and ratio.args[1].number == 2:
        return "all"
    terms = [_opened(state, term) for term in _terms(ratio)]
    # The cross term of a yield criterion is a product of two stresses.
    crossed = [_is_square(term) or _is_cross_term(term) for term in terms]
    if not any(map(_is_square, terms)):
        return ""
    return "all" if all(crossed) else "some"


def _is_cross_term(node: Node) -> bool:
    if node.op == "/":
        return node.args[0].op == "*" and _is_square(node.args[1])
    return node.op == "*" and all(arg.op == "/" for arg in node.args)


def sides_of(state: State, check: str) -> list[Sides]:
    """Return one pair for a quotient, one for each term of a sum of squared quotients, or none."""
    steps, ratio = state.trace.steps, _opened(state, named(check))
    if steps[check].rows or not state[check] >= 0 or 1 < state[check] <= LIMIT:
        return []
    quotients = [ratio]
    if squares_in(state, check):
        terms = [_opened(state, term) for term in (ratio.args if ratio.op == "+" else [ratio])]
        if not all(term.op == "^" and _is_square(term) for term in terms):
            return []
        quotients = [_opened(state, term.args[0]) for term in terms]
    if any(node.op != "/" for node in quotients):
        return []
    found = []
    for node in quotients:
        demand, limit = (_value(state, side) for side in node.args)
        leaves = [n for n in walk(node) if n.op in ("name", "number")]
        units = [parse_unit(steps[n.name].unit if n.name else n.unit) for n in leaves]
        if not limit > 0 or demand != demand or any(unit.offset for unit in units):
            return []
        dimension = nature_of(node.args[1], state.trace).dimension
        found.append(Sides(abs(demand), limit, dimension or NUMBER, node))
    return found


def sign_between(demand: float, limit: float, check: CheckStep) -> str:
    """Return the sign as the verdict has it: sides that differ only by rounding are equal."""
    sides = Node("number", number=demand), Node("number", number=limit)
    if check.compared in ("<", ">"):
        return "<" if compute(Node("<", *sides), {}) == 1 else "≥"
    return "≤" if demand / limit <= LIMIT else ">"
