"""What must be said of an operation. No field has a default, so nothing is guessed for a new one.

Each enum is read by one `match` that ends in `assert_never`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

_MANY = 2**31
NONE, ONE, TWO, THREE = (range(count, count + 1) for count in range(4))
SEVERAL, ODD = range(1, _MANY), range(1, _MANY, 2)


class Units(Enum):
    """How the unit of a result follows from those of its operands. See `core.inference`."""

    SUM = auto()
    """The operands are alike, and are added with their signs."""
    SIZE = auto()
    CHOICE = auto()
    """The operands are alike, and the result is one of them."""
    PRODUCT = auto()
    POWER = auto()
    COMPARISON = auto()
    LOGIC = auto()
    PURE = auto()
    """Pure numbers give a pure number."""
    ROUNDING = auto()
    OF_ANGLE = auto()
    TO_ANGLE = auto()
    IN_UNIT = auto()
    """A quantity gives a plain number. The operands: the value, the unit's zero, and its size."""
    WITH_UNIT = auto()
    """The way back, with the same operands."""
    OF_A_ROW = auto()
    """The result is like the first operand in any one row."""
    SUM_OF_ROWS = auto()
    INTEGRAL = auto()
    COUNT = auto()
    """Anything gives a pure number."""


class Domain(Enum):
    """Where an operation has a value, and no pole."""

    ALL = auto()
    POSITIVE = auto()
    NOT_NEGATIVE = auto()
    FROM_ONE = auto()
    SIZE_UP_TO_ONE = auto()
    SIZE_BELOW_ONE = auto()
    SIZE_BELOW_RIGHT_ANGLE = auto()
    DIVISOR = auto()
    """The last operand is not zero."""
    POWER = auto()
    """It depends on the exponent."""


class Shape(Enum):
    """Where the extremes lie while each operand ranges over an interval of the domain."""

    MONOTONIC = auto()
    """At the ends."""
    VALLEY = auto()
    """At the ends, or at zero."""
    WAVE = auto()
    """Between -1 and 1."""
    UNKNOWN = auto()


class Bounds(NamedTuple):
    """How far a result can range: on the real line, and over discs (see `discs`)."""

    shape: Shape
    spread: Callable[..., Any]


class Layout(Enum):
    """How an operation is set on the page. See `typeset.notation`."""

    CALL = auto()
    FENCE = auto()
    RELATION = auto()
    SUM = auto()
    PREFIX = auto()
    PRODUCT = auto()
    FRACTION = auto()
    POWER = auto()
    ROOT = auto()
    SYMBOL = auto()
    INTEGRAL = auto()
    CONVERSION = auto()
    BRANCHES = auto()
    ROWS = auto()


class Printed(NamedTuple):
    """`sign` is a sign, a name (`log_10` has a subscript), or a pair of brackets."""

    layout: Layout
    sign: str


class ExcelSign(NamedTuple):
    """A sign between the operands, or before a single one. A higher `binding` holds tighter."""

    sign: str
    binding: int


@dataclass(frozen=True)
class Operation:
    name: str
    """As a result file stores it."""
    arity: range
    numpy: Callable[..., Any]
    """For numbers and arrays alike. It gives NaN where there is no value."""
    sympy: Callable[..., Any] | None
    """None if SymPy must refuse it."""
    units: Units
    domain: Domain
    bounds: Bounds
    printed: Printed
    excel: str | ExcelSign | Callable[..., str]
    """In a text, `{0}` is the first operand, and `{all}` is all of them with commas between."""
