"""Whether each line of a derivation follows from the one before, at sample values and 40 digits.

A line is (rule, equation), and for a substitution or calculus also the definition that was used.
"""

from collections.abc import Sequence
from random import Random

from calclib.core.expression.node import Node, named, names_in
from calclib.core.expression.precise import NoValueError, mp, precisely, written
from calclib.core.expression.statements import CALCULUS_RULES, put, variables_in

_SAMPLES = 24


def _equal(a: Node, b: Node) -> bool:
    """Wherever both have a value, which must be somewhere."""
    symbols = {v: named(f" {v.name}") for v in variables_in(Node("+", a, b))}
    a, b, random, compared = put(a, symbols), put(b, symbols), Random(0), False
    for sample in range(_SAMPLES):
        names = names_in(Node("+", a, b))
        values = {name: mp.mpf(random.uniform(0.05, 1 + sample % 3 * 4)) for name in names}

        def leaf(node: Node, values: dict[str, object] = values) -> object:
            return values[node.name] if node.name else written(node)

        try:
            left, right = precisely(a, leaf), precisely(b, leaf)
        except NoValueError:
            continue
        if abs(left - right) > 1e-12 * abs(right) + 1e-30:
            return False
        compared = True
    return compared


def follows(before: Node, line: Node) -> bool:
    old, new = before.args[0], line.args[0]
    if line.op == "solved":
        return _equal(*put(old, {new.args[0]: new.args[1]}).args)
    if line.op == "substituted":
        old = put(old, {line.args[1].args[0]: line.args[1].args[1]})
    return all(map(_equal, old.args, new.args))


def _is_stated(before: Node, line: Node, statements: Sequence[Node]) -> bool:
    """Whether a line of calculus is one of the statements, which are tested on their own."""
    (name, old), (new, definition) = before.args[0].args, line.args
    claim = Node("=", put(definition.args[1], {name: old}), new.args[1])
    return new.args[0] == definition.args[0] and claim in statements


def lines_follow(statements: Sequence[Node]) -> bool:
    def holds(before: Node, line: Node) -> bool:
        if line.op in CALCULUS_RULES:
            return _is_stated(before, line, statements)
        return follows(before, line)

    lines = [statement for statement in statements if statement.op != "="]
    return all(
        line.op == "given" or (place > 0 and holds(lines[place - 1], line))
        for place, line in enumerate(lines)
    )
