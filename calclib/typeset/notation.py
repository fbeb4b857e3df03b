"""An expression as mathematics, in the author's order and with every bracket that it needs."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from calclib.core.expression.node import CONVERSIONS, Node, written_out
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.typeset.element import El, Operand

SUM, SIGNED, PRODUCT, FRACTION, POWER, ATOM = range(6)
_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}
_FUNCTION_NAMES = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_FUNCTION_NAMES |= {"asinh": "arsinh", "acosh": "arcosh", "atanh": "artanh"}
_FUNCTION_NAMES |= {"quadrature_error": "err"}
_RELATIONS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "and": "∧", "or": "∨"}
_LEAVES = frozenset({"name", "number", "variable", *ROW_OPERATIONS})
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
    binding = SIGNED if number[0] == "−" else PRODUCT if unit or "×" in number else ATOM
    return Form([_quantity(number, unit)], binding, False, bool(unit))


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
    if node.op in _LEAVES:
        return leaf(node)
    if node.op == "in_unit" and not node.args[0].args:
        return leaf(node)
    if node.op in CONVERSIONS:
        return notation(written_out(node), leaf, symbolic=symbolic)
    args = [notation(arg, leaf, symbolic=symbolic) for arg in node.args]
    match node.op:
        case "=":
            return Form([*args[0].row, op("="), *args[1].row], SUM)
        case "integral":
            return _integral(*args)
        case "quadrature":
            return _integral(args[0], _place(), quantity_form("0", ""), quantity_form("1", ""))
        case "xi":
            return _place()
        case "derivative":
            by = El("mfrac", El("mtext", "d"), El("mrow", El("mtext", "d"), *args[1].row))
            return Form([by, fenced(args[0].row)], PRODUCT)
        case "at":
            place = El("mrow", *args[1].row, op("="), *args[2].row)
            return Form([El("msub", fenced(args[0].row, "[]"), place)])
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
            above, below = [_at_least(ATOM, a) if a.binding == FRACTION else a for a in args]
            return Form([El("mfrac", El("mrow", *above.row), El("mrow", *below.row))], FRACTION)
        case "^":
            base = _at_least(ATOM, args[0])
            return Form([raised_to(base.row, El("mrow", *args[1].row))], POWER, base.letter)
        case "sqrt":
            return Form([El("msqrt", *args[0].row)], POWER, letter=True, word=True)
        case "abs" | "ceil" | "floor":
            return Form([fenced(args[0].row, _FENCES[node.op])], word=True)
    if node.op in _RELATIONS:
        return Form(
            [*args[0].row, *(e for a in args[1:] for e in (op(_RELATIONS[node.op]), *a.row))], SUM
        )
    listed = [item for arg in args for item in (op(","), *arg.row)][1:]
    name = El("mi", _FUNCTION_NAMES.get(node.op, node.op))
    if node.op == "log10":
        name = El("msub", El("mi", "log"), El("mn", "10"))
    return Form([El("mrow", name, fenced(listed), call=True)], POWER, letter=True)


def _place() -> Form:
    return Form([El("msub", El("mi", "ξ"), El("mi", "G"))], letter=True)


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
