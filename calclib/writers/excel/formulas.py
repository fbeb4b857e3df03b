"""An expression as an Excel formula."""

import re
from collections.abc import Callable, Iterable
from itertools import accumulate

from calclib.core.expression.node import QUADRATURE, Node, walk
from calclib.core.expression.operation import ExcelSign
from calclib.core.expression.operations import OPERATIONS
from calclib.core.units.unit import parse_unit
from calclib.writers.excel.quadrature_sheet import COLUMNS

# Excel takes 8192 characters, 64 nested functions and 255 arguments. The rest of each is for
# what is wrapped round a formula.
MAX_LENGTH = 3000
_MAX_DEPTH = 40
_MAX_ARGUMENTS = 41  # odd, as the operands of cases are
Cell = Callable[[str], str]
Spill = Callable[[Node, str], str]
"""Gives a part of a formula a cell of its own, and returns the address."""
Spread = Callable[[Node], str]
"""Gives an integrand a column of its own, with a cell for each place, and returns the range."""


def cell_names(names: Iterable[str]) -> dict[str, str]:
    """Excel ignores case, and takes B, tau1, or anything that begins R1 or C1, for a place."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        own = re.sub(r"\W", "_", name)[:200]
        if "_" not in name:
            own += "_"
        if re.match(r"(?i)(r|c|rc)\d", own):
            own = f"_{own}"
        while own.lower() in taken:
            own += "_"
        taken.add(own.lower())
        found[name] = own
    return found


def excel(node: Node, cell: Cell, spill: Spill | None = None, spread: Spread | None = None) -> str:
    """`cell` gives a name's cell; `spill` and `spread` take what one formula has no room for."""
    op, args = node.op, node.args
    if op == "name":
        return cell(node.name)
    if op == "number":
        text = repr(parse_unit(node.unit).in_base(node.number)).removesuffix(".0").upper()
        return f"({text})" if text.startswith("-") else text
    if op in QUADRATURE:
        integrand = excel(args[0], cell)
        is_wide = any(len(part.args) > _MAX_ARGUMENTS for part in walk(args[0]))
        if spread and (is_wide or not _fits(integrand)):
            integrand = spread(args[0])
        return _joined(op, list(args), [integrand])
    if spill and len(args) > _MAX_ARGUMENTS:
        kept = _MAX_ARGUMENTS - 1
        args = (*args[:kept], Node(op, *args[kept:]))
    parts = [excel(arg, cell, spill, spread) for arg in args]
    text = _joined(op, list(args), parts)
    while spill and not _fits(text):
        size = len if len(text) > MAX_LENGTH else _depth
        largest = max(range(len(parts)), key=lambda i: size(parts[i]))
        parts[largest] = spill(args[largest], parts[largest])
        text = _joined(op, list(args), parts)
    return text


def _fits(text: str) -> bool:
    return len(text) <= 2 * _MAX_DEPTH or (len(text) <= MAX_LENGTH and _depth(text) <= _MAX_DEPTH)


def _depth(text: str) -> int:
    return max(accumulate(1 if c == "(" else -1 for c in re.findall("[()]", text)), default=0)


def _joined(op: str, args: list[Node], parts: list[str]) -> str:
    form = OPERATIONS[op].excel
    if isinstance(form, str):
        return form.format(*parts, all=",".join(parts), **COLUMNS)
    if not isinstance(form, ExcelSign):
        return form(*parts)
    operands = []
    for place, (arg, part) in enumerate(zip(args, parts, strict=True)):
        # Excel reads -a^2 as (-a)^2 and a^b^c from the left, so neither is left to it.
        needed = form.binding + (place > 0 or op == "^")
        operands.append(f"({part})" if _binding(arg, needed) < needed else part)
    return form.sign.join(operands) if op != "neg" else f"({form.sign}{operands[0]})"


def _binding(node: Node, if_closed: int) -> int:
    form = OPERATIONS[node.op].excel if node.op in OPERATIONS else None
    return form.binding if isinstance(form, ExcelSign) else if_closed
