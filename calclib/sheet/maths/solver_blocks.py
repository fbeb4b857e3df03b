"""Roots and iterations: blocks of steps that are repeated."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.text import Text
from calclib.core.trace.kinds import IterationStep, ResidualStep, RootStep
from calclib.language.expr import Operand, as_expr
from calclib.sheet.builder import Value
from calclib.sheet.steps import Steps


class Unknown(Value):
    """The value that a `solve` or `iterate` block looks for."""

    equation: tuple[Operand, Operand] | None = None

    def until(self, left: Operand, right: Operand | None = None) -> None:
        """The block ends when `left` equals `right`, or, in an iteration, the trial value."""
        self.equation = (left, self if right is None else right)


class SolverBlocks(Steps):
    @contextmanager
    def solve(
        self, name: str, /, *, between: tuple[Operand, Operand], **options: Any
    ) -> Iterator[Unknown]:
        """Find the root for which the steps in the block meet `unknown.until(left, right)`."""
        low, high = map(as_expr, between)
        step = self.build(RootStep, name, (low + high) / 2, **options)
        yield from self._block(replace(step, arguments={"low": low.node, "high": high.node}))

    @contextmanager
    def iterate(
        self, name: str, /, *, start: Operand, lowest_of_cycle: bool = False, **options: Any
    ) -> Iterator[Unknown]:
        """Repeat the block with `trial.until(outcome)` as the next trial, until the two agree."""
        step = self.build(IterationStep, name, start, **options)
        yield from self._block(
            replace(step, arguments={"start": as_expr(start).node}, lowest_of_cycle=lowest_of_cycle)
        )

    def _block(self, solver: RootStep | IterationStep) -> Iterator[Unknown]:
        unknown = Unknown(self.sheet, solver.name)
        with self.sheet.block(solver):
            yield unknown
            if unknown.equation is None:
                raise CalcError(f"the block for {solver.name} needs a call to until()")
            left, right = map(as_expr, unknown.equation)
            whole = self.sheet
            unit = whole.trace.steps[left.name].unit if isinstance(left, Value) else None
            text = Text("Residual", "残差").of(self.label)
            whole.add(
                self._root.build(
                    ResidualStep, f"residual_{solver.name}", left - right, unit=unit, text=text
                )
            )
