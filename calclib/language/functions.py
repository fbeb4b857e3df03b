"""The usual functions that are written out in others, as they are on a pocket calculator."""

import builtins
from functools import reduce
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.node import polar_angle
from calclib.language.expr import Expr, Operand, apply, as_expr, cases, cos, log, sin, sqrt


def log10(x: Operand) -> Expr:
    """The logarithm of a pure number to base 10."""
    return apply("log10", x)


def log2(x: Operand) -> Expr:
    """The logarithm of a pure number to base 2."""
    return log(x, 2)


def asinh(x: Operand) -> Expr:
    """The inverse hyperbolic sine."""
    return apply("asinh", x)


def acosh(x: Operand) -> Expr:
    """The inverse hyperbolic cosine. It has no value below 1."""
    return apply("acosh", x)


def atanh(x: Operand) -> Expr:
    """The inverse hyperbolic tangent. It has a value only between -1 and 1."""
    return apply("atanh", x)


def erf(x: Operand) -> Expr:
    """Return the error function of a pure number: `erf(x / (2 * sqrt(D * t)))`."""
    return apply("erf", x)


def sec(angle: Operand) -> Expr:
    """The secant, printed as 1/cos."""
    return 1 / cos(angle)


def csc(angle: Operand) -> Expr:
    """The cosecant, printed as 1/sin."""
    return 1 / sin(angle)


def cot(angle: Operand) -> Expr:
    """The cotangent, printed as cos/sin."""
    return cos(angle) / sin(angle)


def atan2(y: Operand, x: Operand) -> Expr:
    """The angle from the x axis to the point (x, y), above -180° and up to 180°.

    It is printed as the arctangent that the quadrant calls for. The origin has no angle.
    """
    both = apply("/", y, x)
    return Expr(polar_angle(*both.node.args), both.terms)


def cbrt(x: Operand) -> Expr:
    """The real cube root, of a negative value too."""
    x = as_expr(x)
    return cases((x >= 0, x ** (1 / 3)), otherwise=-(abs(x) ** (1 / 3)))


def hypot(first: Operand, *others: Operand) -> Expr:
    """The square root of the sum of the squares."""
    return sqrt(reduce(Expr.__add__, (as_expr(side) ** 2 for side in (first, *others))))


def sign(x: Operand) -> Expr:
    """1 for a positive value, -1 for a negative one, and 0 for zero."""
    x = as_expr(x)
    return cases((x > 0, 1), (x < 0, -1), otherwise=0)


def clip(x: Operand, low: Operand, high: Operand) -> Expr:
    """x, but not less than `low` and not more than `high`. Out of range if `low` is the greater."""
    return apply("min", apply("max", x, low), high).provided(
        as_expr(low) <= high, f"clip needs its lower limit first, not {low} and then {high}"
    )


def round(x: Any, ndigits: Any = None) -> Any:
    """Python's own `round` for a plain number. For a traced value, `round_to`.

    The second argument is then a step size, as in `round(t, "5 mm")` or `round(k, 0.01)`.
    A whole number is refused, since it could be a count of decimals.
    """
    if isinstance(ndigits, Expr | str) and not isinstance(x, Expr):
        x = as_expr(x)
    return builtins.round(x, ndigits)


def radians(angle: Operand) -> Expr:
    """Refused: an angle carries its unit, and needs no converting."""
    raise CalcError(f'an angle needs no converting; give {angle} a unit, as in "30 deg"')


def degrees(angle: Operand) -> Expr:
    """Refused: an angle carries its unit, and a step shows it in degrees."""
    raise CalcError(f'an angle needs no converting; make {angle} a step with unit="deg"')
