"""An expression as an Excel formula."""

import re
from collections.abc import Callable, Iterable

from calclib.core.node import COMPARISONS, Node
from calclib.core.units import parse_unit

MAX_LENGTH = 4000  # Excel takes 8192 characters; the rest is for what is wrapped round a formula
_MAX_ARGUMENTS = 100
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3} | dict.fromkeys(COMPARISONS, 0)
Cell = Callable[[str], str]


def cell_names(names: Iterable[str]) -> dict[str, str]:
    """Excel ignores letter case, and takes B, R or tau1 for a place on the sheet."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        own = re.sub(r"\W", "_", name)[:200] + "_" * ("_" not in name)
        while own.lower() in taken:
            own += "_"
        taken.add(own.lower())
        found[name] = own
    return found


def excel(node: Node, cell: Cell, spill: Callable[[Node], str] | None = None) -> str:
    """`cell` gives a name's cell; `spill` moves part of too long a formula to a cell."""
    op, args = node.op, node.args
    if op == "name":
        return cell(node.name)
    if op == "number":
        text = repr(node.number * parse_unit(node.unit).scale).removesuffix(".0").upper()
        return f"({text})" if text.startswith("-") else text
    parts = [excel(arg, cell, spill) for arg in args]
    if (
        spill
        and op in ("+", "min", "max")
        and len(args) > 2
        and (len(args) > _MAX_ARGUMENTS or sum(map(len, parts)) > MAX_LENGTH)
    ):
        args = (Node(op, *args[: len(args) // 2]), Node(op, *args[len(args) // 2 :]))
        return _joined(op, [Node("name")] * 2, [spill(half) for half in args])
    if spill and sum(map(len, parts)) > MAX_LENGTH:
        parts = [
            spill(arg) if len(part) > MAX_LENGTH // len(parts) else part
            for arg, part in zip(args, parts, strict=True)
        ]
    return _joined(op, list(args), parts)


def _joined(op: str, args: list[Node], parts: list[str]) -> str:
    if op in _BINDING:
        # Excel reads -a^2 as (-a)^2 and a^b^c from the left, so neither is left to it.
        loose = (
            _BINDING.get(arg.op, 9) < _BINDING[op] + (i > 0 or op == "^")
            for i, arg in enumerate(args)
        )
        return op.join(
            f"({part})" if bracket else part for part, bracket in zip(parts, loose, strict=True)
        )
    match op:
        case "neg":
            return f"(-({parts[0]}))" if args[0].op in _BINDING else f"(-{parts[0]})"
        case "cases":
            text = parts[-1]
            for condition, value in reversed(list(zip(parts[:-1:2], parts[1::2], strict=True))):
                text = f"IF({condition},{value},{text})"
            return text
        case "and" | "or":
            # One operand may decide although another has no value.
            return f"{op.upper()}({','.join(f'IFERROR({part},FALSE)' for part in parts)})"
        case "ceil":
            return f"(-INT(-ROUND({parts[0]},12)))"
        case "floor":
            return f"INT(ROUND({parts[0]},12))"
    return f"{'LN' if op == 'log' else op.upper()}({','.join(parts)})"
