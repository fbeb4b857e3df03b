"""A line worked in doubles, with a bound on the error, which settles most questions of digits."""

import math
from collections.abc import Callable

from calclib.core.expression.node import Node

_OPERATIONS = frozenset("* / + - neg abs min max sqrt ^ pi".split())
ROUNDING = 1e-15
Rough = tuple[float, float]
"""A value, and how far it may be from the exact one."""


def roughly(node: Node, leaf_value: Callable[[Node], float]) -> Rough:
    """Raises ArithmeticError wherever exact arithmetic must decide."""
    if node.op in ("name", "number"):
        value, error = leaf_value(node), 0.0
    elif node.op not in _OPERATIONS:
        raise ArithmeticError
    else:
        value, error = _applied(node.op, [roughly(arg, leaf_value) for arg in node.args])
    if value and not 1e-100 < abs(value) < 1e100:
        raise ArithmeticError
    return value, error + ROUNDING * abs(value)


def _applied(op: str, args: list[Rough]) -> Rough:
    match op, args:
        case "*", [(a, da), (b, db)]:
            return a * b, abs(a) * db + abs(b) * da + da * db
        case "/", [(a, da), (b, db)] if db < abs(b) / 2:
            return a / b, 2 * (da + abs(a / b) * db) / abs(b)
        case "+", _:
            return math.fsum([a for a, _ in args]), sum([da for _, da in args])
        case "-", [(a, da), (b, db)]:
            return a - b, da + db
        case "neg" | "abs", [(a, da)]:
            return -a if op == "neg" else abs(a), da
        case "min" | "max", _:
            return (min if op == "min" else max)(a for a, _ in args), max(da for _, da in args)
        case "sqrt", [(a, da)] if da < a / 2:
            return math.sqrt(a), da / math.sqrt(a)
        case "^", [(a, da), (b, db)] if da < a / 2:
            if (relative := 2 * (abs(b) + db) * da / a + abs(math.log(a)) * db) < 0.1:
                return a**b, 2 * relative * a**b
        case "pi", _:
            return math.pi, 0.0
    raise ArithmeticError
