"""An unknown, and the residual that closes the block of steps which is repeated to find it."""

from dataclasses import dataclass, field
from typing import Any

from calclib.core.expression.node import Node
from calclib.core.trace.kinds.base import Detail, NumberStep, present


@dataclass(frozen=True)
class SolverStep(NumberStep):
    """It has an expression, its first trial, only while its block is being written."""


@dataclass(frozen=True, kw_only=True)
class RootStep(SolverStep):
    """An unknown that is found between the arguments `low` and `high`."""

    kind = "root"
    is_only: bool = False
    """It has no value if another root is seen between them."""

    @property
    def is_well_formed(self) -> bool:
        return self.arguments.keys() == {"low", "high"}

    @property
    def detail(self) -> dict[str, Any]:
        return present(only=self.is_only)

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        return {"is_only": detail.take("only", bool, False)}


@dataclass(frozen=True, kw_only=True)
class IterationStep(SolverStep):
    """A trial value, repeated from the argument `start` until it returns itself."""

    kind = "iteration"
    lowest_of_cycle: bool = False
    """Trials that repeat settle on the one with the lowest outcome."""

    @property
    def is_well_formed(self) -> bool:
        return self.arguments.keys() == {"start"}

    @property
    def detail(self) -> dict[str, Any]:
        return {"lowest_of_cycle": self.lowest_of_cycle}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        return {"lowest_of_cycle": bool(detail.take("lowest_of_cycle", int, False))}


@dataclass(frozen=True)
class ResidualStep(NumberStep):
    """The left side of a solver's equation, less its right side."""

    kind = "residual"
    expr: Node = field()

    @property
    def is_well_formed(self) -> bool:
        return self.expr is not None and self.expr.op == "-"
