"""Roots and iterations: blocks of steps that are repeated."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from calclib.core.errors import CalcError
from calclib.core.evaluation.solvers import TOLERANCE
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node
from calclib.core.text import Text
from calclib.core.trace.kinds import IterationStep, ResidualStep, RootStep
from calclib.core.trace.terms import Terms, quiet
from calclib.language.expr import Operand, as_expr, maximum
from calclib.sheet.builder import Value
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, build


class Unknown(Value):
    """The value that a `solve` or `iterate` block looks for."""

    equation: tuple[Operand, Operand | None] | None = None

    def until(self, left: Operand, right: Operand | None = None) -> None:
        """End the block with its equation: `x.until(C, T)`; in `iterate`, `y.until(y_next)`."""
        self.equation = (left, right)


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
    yield from _block(scope, replace(root_step(scope, name, between, options), is_only=True))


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
        first, second = unknown.equation
        left, right = as_expr(first), unknown if second is None else as_expr(second)
        limits: tuple[Node, ...] = ()
        if isinstance(solver, IterationStep) and left.node == unknown.node:
            left, right = right, left  # the left side is the next trial
        elif isinstance(solver, IterationStep) and right.node != unknown.node:
            # The passes end when the left side returns the trial, which says nothing of the right.
            is_met = abs(left - right) <= 10 * TOLERANCE * maximum(abs(left), abs(right))
            limits = (quiet(is_met.node),)
        unit = builder.trace.steps[left.name].unit if isinstance(left, Value) else None
        name, text = f"residual_{solver.name}", Text("Residual", "残差").of(scope.label)
        residual = build(scope.root, ResidualStep, name, left - right, Options(unit, text))
        builder.add(replace(residual, terms=residual.terms | Terms(valid=limits)))
    if isinstance(solver, RootStep) and second is None:
        _expect_one_reading(scope, solver.name, left.node)


def _expect_one_reading(scope: Scope, name: str, side: Node) -> None:
    """One side alone is set equal to the unknown. Refuse it if it could also be set to zero."""
    state, solver = scope.builder.state, scope.builder.trace.steps[name]
    low, high = (compute(solver.arguments[end], state.values) for end in ("low", "high"))
    found = [compute(side, state.pass_values(solver, x)) for x in np.linspace(low, high, 33)]
    if any(value < 0 for value in found) and any(value > 0 for value in found):
        raise CalcError(
            f"{name}.until({side}) could mean {side} = 0 or {side} = {name}; give both sides, as "
            f"in {name}.until({side}, 0)"
        )
