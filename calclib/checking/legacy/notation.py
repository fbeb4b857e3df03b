"""An expression as mathematics, in the author's order and with every bracket that it needs."""

from collections.abc import Callable
from typing import NamedTuple

from calclib.core.expression.node import Node
from calclib.typeset.element import El

SUM, SIGNED, PRODUCT, FRACTION, POWER, ATOM = range(6)
_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}
_FUNCTION_NAMES = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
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


def op(sign: str) -> El:
    return El("mo", sign)


def quantity_form(number: str, unit: str) -> Form:
    row = [El("mn", number)]
    if unit:
        row += [El("mtext", unit)] if unit == "°" else [_THIN, El("mtext", unit)]
    binding = PRODUCT if unit or "×" in number else ATOM
    if number[0] == "−":
        binding = SIGNED
    return Form([El("mrow", *row, whole=True)], binding, word=bool(unit))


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
    """`leaf` gives the form of names and constants. Cases must have been resolved."""
    if node.op in ("name", "number"):
        return leaf(node)
    args = [notation(arg, leaf, symbolic=symbolic) for arg in node.args]
    match node.op:
        case "pi":
            return Form([El("mi", "π")], letter=True)
        case "+" | "-":
            row = list(args[0].row)
            for term in args[1:]:
                row += [op(node.op.replace("-", "−")), *_after_sign(_at_least(SIGNED, term)).row]
            return Form(row, SUM)
        case "neg":
            sign = El("mo", "−", prefix=True)
            return Form([sign, *_after_sign(_at_least(PRODUCT, args[0])).row], SIGNED)
        case "*":
            return _product(node, *args, symbolic=symbolic)
        case "/":
            # Two bars, one above the other, would not show which divides which.
            sides = (_at_least(ATOM, a) if a.binding == FRACTION else a for a in args)
            return Form([El("mfrac", *(El("mrow", *side.row) for side in sides))], FRACTION)
        case "^":
            base = _at_least(ATOM, args[0])
            return Form([raised_to(base.row, El("mrow", *args[1].row))], POWER, base.letter)
        case "sqrt":
            return Form([El("msqrt", *args[0].row)], POWER, letter=True, word=True)
        case "abs" | "ceil" | "floor":
            return Form([fenced(args[0].row, _FENCES[node.op])], word=True)
    operands = [item for arg in args for item in (op(","), *arg.row)][1:]
    name = El("mi", _FUNCTION_NAMES.get(node.op, node.op))
    return Form([El("mrow", name, fenced(operands))], POWER, letter=True)


def raised_to(base: list[El], exponent: El) -> El:
    """The exponent of a symbol stands over its subscript."""
    if len(base) == 1 and "to" in base[0].attrs:
        return El("mrow", raised_to(base[0].parts, exponent), to="")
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
