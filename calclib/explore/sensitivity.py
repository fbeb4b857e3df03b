"""A result as one expression of the inputs, and its derivatives with respect to them."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
import sympy

from calclib.core.errors import CalcError
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, names_in, substitute, symbol, walk
from calclib.core.trace.kinds import (
    CheckStep,
    ExternalStep,
    FormulaStep,
    InputStep,
    ResidualStep,
    Step,
)
from calclib.core.trace.row_tables import involves_rows
from calclib.typeset.substitution import Substitution

MAX_TERMS = 2_000
Gradient = dict[str, Any]
"""A slope is a number, or one for each row of a table."""


def expand(state: State, name: str, keep: Collection[str] = ()) -> Node:
    """Write a step out in the branches taken. Look-ups, roots, sums and models stay symbols."""
    maths = Substitution(state, "si")
    expanded: dict[str, Node] = {}
    sizes: dict[str, int] = {}
    for step in map(state.trace.steps.__getitem__, state.trace.behind([name])):
        if (
            isinstance(step, FormulaStep | CheckStep | ResidualStep)
            and step.name not in keep
            and not involves_rows(step, state.trace.steps)
        ):
            node = maths.resolve(step.expr)[0]
            sizes[step.name] = sum(sizes.get(part.name, 1) for part in walk(node))
            expanded[step.name] = substitute(node, expanded)
    if sizes.get(name, 0) > MAX_TERMS:
        large = [used for used in sizes if MAX_TERMS // 20 < sizes[used] and used != name]
        raise CalcError(
            f"{name} would have {sizes[name]:,} terms; name some steps to leave whole, as in "
            f"keep={large[:40]}"
        )
    return expanded.get(name, Node("name", name=name))


def _smooth(node: Node, state: State) -> Node:
    """Return the expression near the present values, with no min, max or rounding."""
    if node.op in ("ceil", "floor"):
        return constant(float(compute(node, state.values)))
    if node.op in ("min", "max"):
        choose = min if node.op == "min" else max
        return _smooth(choose(node.args, key=lambda arg: compute(arg, state.values)), state)
    return Node(node.op, *(_smooth(arg, state) for arg in node.args)) if node.args else node


def _chain_rule(step: Step, state: State, known: dict[str, Gradient]) -> Gradient:
    assert step.expr is not None
    node = _smooth(Substitution(state, "si").resolve(step.expr)[0], state)
    expression, names = node.doit(), names_in(node)
    point = {symbol(name): sympy.Float(state[name]) for name in names}
    gradient: Gradient = {}
    for name in (name for name in names if known[name]):
        slope = complex(sympy.diff(expression, symbol(name)).xreplace(point))
        real = math.nan if slope.imag else slope.real
        for source, inner in known[name].items():
            gradient[source] = gradient.get(source, 0) + real * inner
    return gradient


def _by_differences(step: Step, state: State, known: dict[str, Gradient]) -> Gradient:
    """Differentiate a step on the rows of a table, which SymPy cannot do."""
    if step.expr is None:
        return {}
    node, values, names = step.expr, state.values, names_in(step.expr)
    # A check follows the row that governs now.
    row = state.worst_rows.get(step.name)

    def moved(source: str, by: float) -> Any:
        found = compute(node, {n: values[n] + by * known[n].get(source, 0) for n in names})
        return found if row is None else found.ravel()[row]

    gradient = {}
    for source in dict.fromkeys(source for name in names for source in known[name]):
        h = 1e-6 * (abs(state[source]) or 1.0)
        ahead, behind = ((moved(source, by) - moved(source, 0)) / by for by in (h, -h))
        # At a jump, as of a count or a rounding, one side is flat.
        is_jump = abs(ahead - behind) > 1e3 * np.minimum(abs(ahead), abs(behind))
        flatter = np.where(abs(ahead) < abs(behind), ahead, behind)
        gradient[source] = np.where(is_jump, flatter, (ahead + behind) / 2)[()]
    return gradient


def derivatives(state: State, name: str) -> Gradient:
    """Return the slopes by input, in base units; NaN for one that acts through a model."""
    if state.trace.steps[name].is_row_wise:
        raise CalcError(f"{name} has a value for each row; name a step that has one value")
    known: dict[str, Gradient] = {}
    solver = None
    for step in map(state.trace.steps.__getitem__, state.trace.behind([name])):
        if step.body:
            solver = step
        if isinstance(step, InputStep) or step.body:
            known[step.name] = {step.name: 1.0}
        elif isinstance(step, ExternalStep):
            known[step.name] = {source: math.nan for used in step.uses for source in known[used]}
        elif involves_rows(step, state.trace.steps):
            applies = step.has_number and step.name not in state.skipped
            known[step.name] = _by_differences(step, state, known) if applies else {}
        else:
            has_value = step.has_number and math.isfinite(state[step.name])
            known[step.name] = _chain_rule(step, state, known) if has_value else {}
        if solver is not None and step.name == solver.body[-1]:
            # The residual stays zero, which fixes how the unknown moves.
            residual = dict(known[step.name])
            own = residual.pop(solver.name, 0) or math.nan
            for member in (solver.name, *solver.body):
                through = known[member].pop(solver.name, 0)
                for source, slope in residual.items():
                    known[member][source] = known[member].get(source, 0) - through * slope / own
    return {source: float(slope) for source, slope in known[name].items()}
