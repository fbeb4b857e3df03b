"""How far the result of an operation can move while each operand moves in a complex disc.

Each function returns that radius, or NaN if the disc may hold a singularity. `quadrature` bounds
its error with them.
"""

from typing import Any, NamedTuple

import numpy as np


class Disc(NamedTuple):
    c: Any
    """The centre, which is real."""
    r: Any
    at_end: Any = False
    """It belongs to the first or the last panel of an integral."""


def _clear(distance: Any) -> Any:
    return np.where(distance > 0, distance, np.nan)


def _inverse(a: Disc) -> Disc:
    return Disc(1 / a.c, a.r / (abs(a.c) * _clear(abs(a.c) - a.r)))


def unbounded(*operands: Disc) -> Any:
    """What has a kink or a jump has no such bound."""
    return np.nan * sum(operand.r for operand in operands)


def added(*terms: Disc) -> Any:
    return sum(term.r for term in terms)


def product(a: Disc, b: Disc) -> Any:
    return abs(a.c) * b.r + abs(b.c) * a.r + a.r * b.r


def quotient(a: Disc, b: Disc) -> Any:
    return product(a, _inverse(b))


def power(base: Disc, exponent: Disc) -> Any:
    c, r, p = base.c, base.r, exponent.c
    is_fixed, logarithm = exponent.r == 0, Disc(np.log(c), log(base))
    general = exp(Disc(p * logarithm.c, product(exponent, logarithm)))
    whole = (abs(c) + r) ** abs(p) - abs(c) ** abs(p)
    whole = np.where(p < 0, _inverse(Disc(abs(c) ** abs(p), whole)).r, whole)
    # A root that starts at an end of the interval is small there, if not smooth.
    general = np.where(base.at_end & (p > 0) & is_fixed & (r >= c / 2), (c + r) ** p, general)
    return np.where(is_fixed & (p % 1 == 0), whole, general)


def sqrt(x: Disc) -> Any:
    return power(x, Disc(np.float64(0.5), 0.0))


def in_unit(value: Disc, zero: Disc, size: Disc) -> Any:
    return value.r / size.c


def with_unit(number: Disc, zero: Disc, size: Disc) -> Any:
    return number.r * size.c


def exp(x: Disc) -> Any:
    return np.exp(x.c + x.r) * -np.expm1(-x.r)


def log(x: Disc) -> Any:
    return x.r / _clear(x.c - x.r)


def wave(x: Disc) -> Any:
    return np.expm1(x.r)


def hyperbolic(x: Disc) -> Any:
    return np.cosh(x.c) * np.expm1(x.r)


def tan(x: Disc) -> Any:
    return quotient(Disc(np.sin(x.c), wave(x)), Disc(np.cos(x.c), wave(x)))


def tanh(x: Disc) -> Any:
    far_from_zero = x.r / np.sinh(_clear(abs(x.c) - x.r)) ** 2
    return np.fmin(far_from_zero, x.r / np.cos(np.where(x.r < 1.5, x.r, np.nan)) ** 2)


def asinh(x: Disc) -> Any:
    return x.r / _clear(np.hypot(x.c, 1) - x.r)


def atan(x: Disc) -> Any:
    return x.r / _clear(np.hypot(x.c, 1) - x.r) ** 2


def atanh(x: Disc) -> Any:
    return x.r / (_clear(1 - abs(x.c) - x.r) * (1 + abs(x.c) - x.r))


def asin(x: Disc) -> Any:
    return x.r / np.sqrt(_clear(1 - abs(x.c) - x.r) * (1 + abs(x.c) - x.r))


def acosh(x: Disc) -> Any:
    return x.r / np.sqrt(_clear(x.c - 1 - x.r) * (1 + abs(x.c) - x.r))
