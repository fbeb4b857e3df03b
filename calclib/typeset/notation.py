"""An expression as mathematics, in the author's order and with every bracket that it needs."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple, assert_never

from calclib.core.expression.node import Node, written_out
from calclib.core.expression.operation import Layout
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.statements import OPERANDS
from calclib.typeset.element import El, Operand

SUM, SIGNED, PRODUCT, FRACTION, POWER, ATOM = range(6)
_THIN = El("mspace", width=0.17)


class Form(NamedTuple):
    """A row of elements, and how tightly it holds together."""

    row: list[El]
    binding: int = ATOM
    letter: bool = False
    """It may follow another factor with no multiplication sign."""
    word: bool = False
    """A factor after it needs a multiplication sign."""


Leaf = Callable[[Node], Form]


@cache
def op(sign: str) -> El:
    return Operand("mo", sign)


@lru_cache(maxsize=4096)
def _quantity(number: str, unit: str) -> El:
    row = [El("mn", number)]
    if unit:
        row += [El("mtext", unit)] if unit == "°" else [_THIN, El("mtext", unit, unit=True)]
    return Operand("mrow", *row, whole=True)


def quantity_form(number: str, unit: str) -> Form:
    binding = PRODUCT if unit or "×" in number else ATOM
    return Form([_quantity(number, unit)], SIGNED if number[0] == "−" else binding, word=bool(unit))


def fenced(row: list[El], pair: str = "()") -> El:
    return El("mfence", *row, open=pair[0], close=pair[1])


def _at_least(binding: int, form: Form) -> Form:
    return form if form.binding >= binding else Form([fenced(form.row)], letter=True)


def _after_sign(form: Form) -> Form:
    """A term that begins with a minus is bracketed after any operator."""
    first = form.row[0]
    begins_signed = first.tag in ("mo", "mrow") and first.text.startswith("−")
    return _at_least(ATOM, form) if begins_signed else form


def notation(node: Node, leaf: Leaf, *, symbolic: bool) -> Form:
    """`leaf` gives the form of names, constants and sums of rows. Cases must have been resolved."""
    if node.op in OPERANDS:
        return _statement(node.op, [notation(arg, leaf, symbolic=symbolic) for arg in node.args])
    if node.op in ("name", "number", "variable"):
        return leaf(node)
    layout, sign = OPERATIONS[node.op].printed
    if layout is Layout.ROWS or (node.op == "in_unit" and not node.args[0].args):
        return leaf(node)
    if layout is Layout.CONVERSION:
        return notation(written_out(node), leaf, symbolic=symbolic)
    args = [notation(arg, leaf, symbolic=symbolic) for arg in node.args]
    match layout:
        case Layout.SYMBOL:
            return Form([_name(sign)], letter=True)
        case Layout.SUM:
            row = list(args[0].row)
            for term in args[1:]:
                row += [op(sign), *_after_sign(_at_least(SIGNED, term)).row]
            return Form(row, SUM)
        case Layout.PREFIX:
            operand = _after_sign(_at_least(PRODUCT, args[0]))
            return Form([El("mo", sign, prefix=True), *operand.row], SIGNED)
        case Layout.PRODUCT:
            return _product(node, *args, symbolic=symbolic)
        case Layout.FRACTION:
            # Two bars, one above the other, would not show which divides which.
            above, below = [_at_least(ATOM, a) if a.binding == FRACTION else a for a in args]
            return Form([El("mfrac", El("mrow", *above.row), El("mrow", *below.row))], FRACTION)
        case Layout.POWER:
            base = _at_least(ATOM, args[0])
            return Form([raised_to(base.row, El("mrow", *args[1].row))], POWER, base.letter)
        case Layout.ROOT:
            return Form([El("msqrt", *args[0].row)], POWER, letter=True, word=True)
        case Layout.FENCE:
            return Form([fenced(args[0].row, sign)], word=True)
        case Layout.RELATION:
            return Form(_between(sign, args), SUM)
        case Layout.CALL | Layout.BRANCHES:
            call = El("mrow", _name(sign), fenced(_between(",", args)), call=True)
            return Form([call], POWER, letter=True)
        case Layout.INTEGRAL:
            place = notation(Node("xi"), leaf, symbolic=symbolic)
            return _integral(args[0], place, quantity_form("0", ""), quantity_form("1", ""))
        case _:
            assert_never(layout)


def _statement(kind: str, args: list[Form]) -> Form:
    match kind:
        case "=":
            return Form(_between("=", args), SUM)
        case "integral":
            return _integral(*args)
        case "derivative":
            by = El("mfrac", El("mtext", "d"), El("mrow", El("mtext", "d"), *args[1].row))
            return Form([by, fenced(args[0].row)], PRODUCT)
        case "at":
            place = El("mrow", *_between("=", args[1:]))
            return Form([El("msub", fenced(args[0].row, "[]"), place)])
    raise ValueError(f"{kind} is the rule of a line, and has no printed form")


def _between(sign: str, forms: list[Form]) -> list[El]:
    return [item for form in forms for item in (op(sign), *form.row)][1:]


def _name(text: str) -> El:
    base, _, subscript = text.partition("_")
    if not subscript:
        return El("mi", base)
    return El("msub", El("mi", base), El("mn" if subscript.isdigit() else "mi", subscript))


def _integral(f: Form, x: Form, low: Form, high: Form) -> Form:
    sign = El("msubsup", op("∫"), El("mrow", *low.row), El("mrow", *high.row))
    return Form([sign, *_at_least(PRODUCT, f).row, _THIN, El("mtext", "d"), *x.row], SUM)


def raised_to(base: list[El], exponent: El) -> El:
    """The exponent of a symbol stands over its subscript."""
    if len(base) == 1 and "to" in base[0].attrs:
        return El(
            "mrow",
            raised_to(base[0].parts, exponent),
            to=base[0].attrs["to"],
            tip=base[0].attrs["tip"],
        )
    if len(base) == 1 and base[0].attrs.get("compound"):  # such as φM, or f*
        base = [fenced(base)]
    if len(base) == 1 and base[0].tag == "msub":
        return El("msubsup", *base[0].parts, exponent)
    return El("msup", El("mrow", *base), exponent)


def _product(node: Node, left: Form, right: Form, *, symbolic: bool) -> Form:
    left = _at_least(SIGNED if node.args[0].op == "neg" else PRODUCT, left)
    right = _after_sign(_at_least(ATOM if node.args[1].op == "*" else PRODUCT, right))
    if symbolic and right.letter and not left.word:
        sign = El("mspace", width=0.17, times=True)
    else:
        sign = op("⋅" if symbolic else "×")
    return Form([*left.row, sign, *right.row], PRODUCT, left.letter, right.word)
