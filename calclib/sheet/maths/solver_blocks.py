"""Roots and iterations: blocks of steps that are repeated."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from calclib.core.errors import CalcError
from calclib.core.text import Text
from calclib.core.trace.kinds import IterationStep, ResidualStep, RootStep
from calclib.language.expr import Operand, as_expr
from calclib.sheet.builder import Value
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, build


class Unknown(Value):
    """The value that a `solve` or `iterate` block looks for."""

    equation: tuple[Operand, Operand] | None = None

    def until(self, left: Operand, right: Operand | None = None) -> None:
        """End the block when `left` equals `right`, or else the trial value: `x.until(C, T)`."""
        self.equation = (left, self if right is None else right)


def root_step(
    scope: Scope, name: str, between: tuple[Operand, Operand], options: Options
) -> RootStep:
    low, high = map(as_expr, between)
    step = build(scope, RootStep, name, (low + high) / 2, options)
    return replace(step, arguments={"low": low.node, "high": high.node})


@contextmanager
def solve(
    scope: Scope, name: str, between: tuple[Operand, Operand], options: Options
) -> Iterator[Unknown]:
    yield from _block(scope, root_step(scope, name, between, options))


@contextmanager
def iterate(
    scope: Scope, name: str, start: Operand, lowest_of_cycle: bool, options: Options
) -> Iterator[Unknown]:
    step = build(scope, IterationStep, name, start, options, lowest_of_cycle=lowest_of_cycle)
    yield from _block(scope, replace(step, arguments={"start": as_expr(start).node}))


def _block(scope: Scope, solver: RootStep | IterationStep) -> Iterator[Unknown]:
    builder = scope.builder
    unknown = Unknown(builder, solver.name)
    with builder.block(solver):
        yield unknown
        if unknown.equation is None:
            raise CalcError(f"the block for {solver.name} needs a call to until()")
        left, right = map(as_expr, unknown.equation)
        unit = builder.trace.steps[left.name].unit if isinstance(left, Value) else None
        name, text = f"residual_{solver.name}", Text("Residual", "残差").of(scope.label)
        builder.add(build(scope.root, ResidualStep, name, left - right, Options(unit, text)))
