"""An expression as an Excel formula."""

import re
from collections.abc import Callable, Iterable
from itertools import accumulate

from calclib.core.expression.node import COMPARISONS, QUADRATURE, Node
from calclib.core.units.unit import parse_unit
from calclib.writers.excel import quadrature_sheet

# Excel takes 8192 characters, 64 nested functions and 255 arguments. The rest of each is for
# what is wrapped round a formula.
MAX_LENGTH = 3000
_MAX_DEPTH = 40
_MAX_ARGUMENTS = 41  # odd, as the operands of cases are
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3} | dict.fromkeys(COMPARISONS, 0)
Cell = Callable[[str], str]
Spill = Callable[[Node, str], str]
"""Gives a part of a formula a cell of its own, and returns the address."""


def cell_names(names: Iterable[str]) -> dict[str, str]:
    """Excel ignores case, and takes B, tau1, or anything that begins R1 or C1, for a place."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        own = re.sub(r"\W", "_", name)[:200] + "_" * ("_" not in name)
        own = "_" * bool(re.match(r"(?i)(r|c|rc)\d", own)) + own
        while own.lower() in taken:
            own += "_"
        taken.add(own.lower())
        found[name] = own
    return found


def excel(node: Node, cell: Cell, spill: Spill | None = None) -> str:
    """`cell` gives a name's cell; `spill` takes the parts that one formula has no room for."""
    op, args = node.op, node.args
    if op == "name":
        return cell(node.name)
    if op == "number":
        text = repr(parse_unit(node.unit).in_base(node.number)).removesuffix(".0").upper()
        return f"({text})" if text.startswith("-") else text
    if op == "xi":
        return quadrature_sheet.PLACE
    if op in QUADRATURE:
        # A part that has a value for each place cannot be given one cell.
        return quadrature_sheet.formula(op, excel(args[0], cell))
    if spill and len(args) > _MAX_ARGUMENTS:
        kept = _MAX_ARGUMENTS - 1
        args = (*args[:kept], Node(op, *args[kept:]))
    parts = [excel(arg, cell, spill) for arg in args]
    text = _joined(op, list(args), parts)
    while spill and len(text) > 2 * _MAX_DEPTH:
        if len(text) <= MAX_LENGTH and _depth(text) <= _MAX_DEPTH:
            break
        size = len if len(text) > MAX_LENGTH else _depth
        largest = max(range(len(parts)), key=lambda i: size(parts[i]))
        parts[largest] = spill(args[largest], parts[largest])
        text = _joined(op, list(args), parts)
    return text


def _depth(text: str) -> int:
    return max(accumulate(1 if c == "(" else -1 for c in re.findall("[()]", text)), default=0)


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
        case "in_unit" | "with_unit":
            value, zero, size = parts
            if op == "in_unit":
                return f"(({value})/{size})" if zero == "0" else f"((({value})-{zero})/{size})"
            return f"(({value})*{size})" if zero == "0" else f"(({value})*{size}+{zero})"
        case "ceil":
            return f"(-INT(-ROUND({parts[0]},12)))"
        case "floor":
            return f"INT(ROUND({parts[0]},12))"
    return f"{'LN' if op == 'log' else op.upper()}({','.join(parts)})"
