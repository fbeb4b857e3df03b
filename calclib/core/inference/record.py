"""What a value is: its dimension, and whether it is an angle, counts turns, or is a temperature."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from calclib.core.expression.node import Node
from calclib.core.expression.operation import Units
from calclib.core.trace.kinds import FormulaStep, LookupStep, Step
from calclib.core.units.unit import Dimension, Unit, parse_unit


@dataclass(frozen=True)
class Angle:
    radians: float = 0
    """The power of angle in a pure number: 1 for an angle."""
    bare: bool = False
    """It is made of typed numbers alone, with no unit and no pi."""
    dimensioned: bool = False
    divisors: tuple[Node, ...] = ()
    """The bare numbers that the angle was divided by: 30 in alpha/30."""
    has_typed_degrees: bool = False
    """It holds a sum with a typed angle, as (60° - alpha)/30 does."""


@dataclass(frozen=True)
class Count:
    """The powers of what a rate, a time or a pure number was made from."""

    turns: float = 0
    radians: float = 0
    roots: float = 0
    """Of a root like sqrt(k/m), which is in radians unless a coefficient says otherwise."""
    pis: float = 0
    """Of pi, or of an angle: either makes radians of turns."""
    has_pi: bool = False
    has_coefficient: bool = False
    has_other: bool = False
    """It has a factor such as a length, to which a pi may belong instead."""
    of_shaft: bool = False
    """The turns are revolutions, which a torque or a radius takes in radians."""
    has_named_root: bool = False
    """Its root is a step with no coefficient, so one in a comparison is a margin."""


@dataclass(frozen=True)
class Level:
    zeros: float = 0
    """How often the value holds the zero of its scale: 1 for a temperature, 0 for a difference."""
    scale: str = ""
    """°C or °F, if it is printed with temperatures on that scale whose zeros have not cancelled."""

    def has(self, zeros: float) -> bool:
        return math.isclose(self.zeros, zeros, abs_tol=1e-12)


@dataclass(frozen=True)
class Scaling:
    """Which units with a customary conversion factor a value holds, and which such factors."""

    units: Mapping[str, float] = field(default_factory=dict)
    """The power of each: of "%" in `1.2*rho`, or of "per minute" in `2*pi*n`."""
    factors: Mapping[str, float] = field(default_factory=dict)
    """The power of the typed number that converts to each: 100 for "%", 180/pi for "deg"."""

    def holds(self, unit: Unit) -> bool:
        return self.units.get(str(unit)) == 1


class Nature(ABC):
    """The record of one expression, which holds those of its operands.

    Each of the facts raises CalcError if the expression makes no sense in that respect.
    """

    node: Node
    rule: Units | None
    """None for a name, a number or a variable."""
    operands: Sequence["Nature"]
    step: Step | None
    """The one that a name stands for."""

    @property
    @abstractmethod
    def definition(self) -> "Nature | None":
        """The record of the step's expression, if this is the name of a formula or a constant."""

    @property
    @abstractmethod
    def dimension(self) -> Dimension | None:
        """None stands for a bare zero, which fits any dimension."""

    @property
    @abstractmethod
    def is_angle(self) -> bool:
        """Whether a pure number is an angle, and so needs a unit in print."""

    @property
    @abstractmethod
    def angle(self) -> Angle: ...

    @property
    @abstractmethod
    def count(self) -> Count: ...

    @property
    @abstractmethod
    def level(self) -> Level: ...

    @property
    @abstractmethod
    def scaling(self) -> Scaling: ...

    @property
    def unit(self) -> Unit:
        """The unit of a name, a number or a variable."""
        return parse_unit(self.node.unit if self.step is None else self.step.unit)

    @property
    def is_worked_out(self) -> bool:
        """Whether it names a formula or a look-up, whose expression says more than its unit."""
        return isinstance(self.step, FormulaStep | LookupStep)

    @property
    def values(self) -> Sequence["Nature"]:
        """The operands, but for the conditions of a branch."""
        if self.node.op == "cases":
            return (*self.operands[1::2], self.operands[-1])
        return self.operands

    def parts(self) -> Iterator["Nature"]:
        """Yield the record of every node, in reading order."""
        yield self
        for operand in self.operands:
            yield from operand.parts()

    def factors(self, power: int = 1) -> Iterator[tuple["Nature", int]]:
        """Yield the factors of a product, each with 1, or -1 for a divisor."""
        if self.rule is Units.PRODUCT:
            yield from self.operands[0].factors(power)
            yield from self.operands[1].factors(power if self.node.op == "*" else -power)
        else:
            yield self, power
