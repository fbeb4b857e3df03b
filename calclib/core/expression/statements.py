"""What a step's expression was found from: an integral, a derivative, or the lines of a derivation.

A statement is printed and proved, but never evaluated for a result. Its operations:
("=", left, right), ("integral", f, x, low, high), ("derivative", f, x), ("at", f, x, place).
"""

from collections.abc import Iterator, Mapping
from typing import Any

from calclib.core.expression.node import Node, from_data, to_data, walk

OPERANDS = {"=": 2, "integral": 4, "derivative": 2, "at": 3}
RULES = {"given": 1, "restated": 1, "solved": 1, "substituted": 2}
CALCULUS_RULES = ("differentiated", "integrated")
RULES |= dict.fromkeys(CALCULUS_RULES, 2)
OPERANDS |= RULES


def variables_in(node: Node) -> list[Node]:
    return list(dict.fromkeys(leaf for leaf in walk(node) if leaf.op == "variable"))


def vanishing_factors(node: Node) -> Iterator[Node]:
    """The factors with a variable that could make a product zero."""
    if node.op in ("*", "neg", "abs", "/", "sqrt") or (node.op == "^" and not node.args[1].args):
        for factor in node.args[: 2 if node.op == "*" else 1]:
            yield from vanishing_factors(factor)
    elif variables_in(node) and node.op not in ("exp", "cosh"):
        yield node


def put(node: Node, changes: Mapping[Node, Node]) -> Node:
    """With whole parts replaced."""
    if node in changes:
        return changes[node]
    if not node.args:
        return node
    return Node(node.op, *(put(arg, changes) for arg in node.args), origin=node.origin)


def statement_data(node: Node) -> Any:
    if node.op == "variable":
        return ["variable", node.name, node.unit]
    return [node.op, *map(statement_data, node.args)] if node.args else to_data(node)


def statement_from(data: Any) -> Node:
    if not isinstance(data, list) or data[0] in ("quantity", "pi"):
        return from_data(data)
    op, *operands = data
    if op == "variable":
        return Node(op, name=str(operands[0]), unit=str(operands[1]))
    if op not in OPERANDS and op not in ("in_unit", "with_unit"):
        from_data([op, *[1] * len(operands)])  # known, and with so many operands
    elif len(operands) != OPERANDS.get(op, 3):
        raise ValueError(f"{op} cannot take {len(operands)} operands")
    return Node(op, *map(statement_from, operands))
