"""A second evaluator, at 40 digits. It shares no arithmetic with the one that makes reports."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from mpmath import MPContext

from calclib.core.expression.node import Node
from calclib.core.expression.quadrature import PLACES, WEIGHTS, error_bound, fixed_parts
from calclib.core.units.unit import parse_unit

mp = MPContext()
mp.dps = 40
NOISE = mp.mpf("2e-15")
"""Stored numbers are doubles: two that agree this closely stand for the same value."""
TIE = mp.mpf("1e-10")
_CANCELLED = mp.mpf("1e-5")
_LARGEST = mp.mpf("1.8e308")


class NoValueError(ArithmeticError):
    """The expression has no finite, real value."""


class UnknownOperationError(ValueError):
    def __init__(self, op: str) -> None:
        super().__init__(f"verify does not know the operation {op!r}")


class Function(NamedTuple):
    """What `verify` knows of a function: its value, and the names by which a page may call it."""

    value: Callable[..., Any]
    printed: tuple[str, ...]


class Ties(NamedTuple):
    """What counts as equal, each as a share of the operands' size."""

    sides: Any = TIE
    """The sides of a comparison; a number and the whole one next to it."""
    zero: Any = mp.mpf("1e-13")
    """A sum and zero."""
    right_angle: Any = 0
    """A sine or a cosine, and zero."""
    rework: Callable[[Node, Any, Any], Any] | None = None
    """Gives the value of a sum that cancels, from its node, its total and its largest term."""


BY_HAND, EXACT = Ties(), Ties(zero=0)
OF_FIRST_VERSION = Ties(sides=NOISE, zero=0)


# These tables are written out, and not made from the kit's, so that a slip in one shows.
# One line here lets `verify` recompute a function, and read it back from a page.
FUNCTIONS = {
    "sqrt": Function(mp.sqrt, ("sqrt",)),
    "abs": Function(abs, ("abs",)),
    "min": Function(lambda *args: min(args), ("min",)),
    "max": Function(lambda *args: max(args), ("max",)),
    "exp": Function(mp.exp, ("exp",)),
    "log": Function(mp.log, ("ln",)),
    "log10": Function(mp.log10, ("log10",)),
    "sin": Function(mp.sin, ("sin",)),
    "cos": Function(mp.cos, ("cos",)),
    "tan": Function(mp.tan, ("tan",)),
    "asin": Function(mp.asin, ("arcsin", "asin")),
    "acos": Function(mp.acos, ("arccos", "acos")),
    "atan": Function(mp.atan, ("arctan", "atan")),
    "sinh": Function(mp.sinh, ("sinh",)),
    "cosh": Function(mp.cosh, ("cosh",)),
    "tanh": Function(mp.tanh, ("tanh",)),
    "asinh": Function(mp.asinh, ("arsinh", "asinh")),
    "acosh": Function(mp.acosh, ("arcosh", "acosh")),
    "atanh": Function(mp.atanh, ("artanh", "atanh")),
    "erf": Function(mp.erf, ("erf",)),
}
# These are printed as signs or brackets, which the page reader's grammar knows.
_SIGNS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: mp.fsum(terms),
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "pi": lambda: +mp.pi,
    "in_unit": lambda value, zero, size: (value - zero) / size,
    "with_unit": lambda number, zero, size: zero + size * number,
    "ceil": mp.ceil,
    "floor": mp.floor,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATIONS = _SIGNS | {name: function.value for name, function in FUNCTIONS.items()}
ORDINARY = frozenset({"name", "number", "cases", "and", "or", *_OPERATIONS})
"""All that an expression can hold but for quadrature, calculus and operations over rows."""
QUADRATURE = frozenset({"quadrature", "quadrature_error", "xi"})


def is_over_rows(node: Node) -> bool:
    return node.op.startswith("row_")


def constant_value(leaf: Node) -> Any:
    """Return a constant of a formula, in base units."""
    return parse_unit(leaf.unit).in_base(mp.mpf(repr(leaf.number)))


written = constant_value  # its released name


def precisely(node: Node, leaf_value: Callable[[Node], Any], ties: Ties = BY_HAND) -> Any:
    """Return an mpmath number or a truth. `leaf_value` gives names, constants and row sums."""
    if node.op in ("name", "number") or is_over_rows(node):
        return leaf_value(node)
    if node.op == "cases":
        for condition, branch in zip(node.args[:-1:2], node.args[1::2], strict=True):
            if precisely(condition, leaf_value, ties):
                return precisely(branch, leaf_value, ties)
        return precisely(node.args[-1], leaf_value, ties)
    if node.op in ("and", "or"):
        return _decided(node, leaf_value, ties)
    if node.op in ("quadrature", "quadrature_error"):
        return _quadrature(node, leaf_value, ties)
    args = [precisely(arg, leaf_value, ties) for arg in node.args]
    result = _applied(node.op, _tied(node.op, args, ties))
    if node.op in ("+", "-") and ties.zero:
        largest = max(map(abs, args))
        result = mp.zero if abs(result) <= ties.zero * largest else result
        if ties.rework and abs(result) < _CANCELLED * largest:
            return mp.mpf(ties.rework(node, result, largest))
    if node.op in ("sin", "cos", "tan") and ties.right_angle:
        if abs(result) <= ties.right_angle * abs(args[0]):
            return mp.zero
        if node.op == "tan" and abs(result * ties.right_angle * args[0]) >= 1:
            raise NoValueError
    return result


def _tied(op: str, args: list[Any], ties: Ties) -> list[Any]:
    """Return the operands, with the first put on a boundary that it differs from by a tie."""
    if op in ("<", "<=", ">", ">="):
        boundary, share = args[1], ties.sides
    elif op == "in_unit":
        boundary, share = args[1], ties.zero or NOISE
    elif op in ("ceil", "floor") or (op in ("asin", "acos") and abs(args[0]) > 1):
        boundary, share = mp.nint(args[0]), ties.sides
    elif op in ("log", "log10", "acosh", "asin", "acos"):
        boundary, share = mp.sign(args[0]), ties.zero
    else:
        return args
    return [boundary, *args[1:]] if abs(args[0] - boundary) <= share * abs(boundary) else args


def _quadrature(node: Node, leaf_value: Callable[[Node], Any], ties: Ties) -> Any:
    """The rule and its error bound are the report's own; `verify` also integrates another way."""
    parts = {part: precisely(part, leaf_value, ties) for part in fixed_parts(node.args[0])}
    if node.op == "quadrature_error":
        doubles = {part: np.float64(value) for part, value in parts.items()}
        return mp.mpf(float(error_bound(node.args[0], doubles)))

    def column(part: Node) -> list[Any]:
        if part in parts:
            return [parts[part]] * len(PLACES)
        if part.op == "xi":
            return [*map(mp.mpf, PLACES.tolist())]
        return [_applied(part.op, args) for args in zip(*map(column, part.args), strict=True)]

    return mp.fdot(WEIGHTS.tolist(), column(node.args[0]))


def _applied(op: str, args: Sequence[Any]) -> Any:
    if op not in _OPERATIONS:
        raise UnknownOperationError(op)
    try:
        result = _OPERATIONS[op](*args)
    except (ZeroDivisionError, OverflowError):
        raise NoValueError from None
    if isinstance(result, bool):
        return result
    if not isinstance(result, mp.mpf) or not abs(result) < _LARGEST:
        raise NoValueError
    return result if mp.mag(result) > -1100 else mp.zero


def _decided(node: Node, leaf_value: Callable[[Node], Any], ties: Ties) -> bool:
    deciding, unknown = node.op == "or", False
    for condition in node.args:
        try:
            if precisely(condition, leaf_value, ties) == deciding:
                return deciding
        except NoValueError:
            unknown = True
    if unknown:
        raise NoValueError
    return not deciding
