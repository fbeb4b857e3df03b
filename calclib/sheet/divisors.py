"""The divisors that must keep their sign.

Past the pole of 1/(1 - N/N_cr) a formula still gives numbers, and they look small. So a divisor
that is written as what is left, a difference, must be positive. A divisor that is signed by nature,
such as a hogging moment or the run of a slope, is left alone.
"""

from collections.abc import Iterator

from calclib.core.expression.node import Node, constant, names_in, negated
from calclib.core.inference.inference import nature_of
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import FormulaStep, MatrixStep
from calclib.core.units.unit import NUMBER

_MAX_STEPS_BACK = 12


def _exponent(power: Node) -> float | None:
    exponent = power.args[1]
    return exponent.number if exponent.op == "number" and exponent.number.is_integer() else None


class Differences:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def _formula(self, node: Node) -> Node | None:
        step = self._trace.steps.get(node.name) if node.op == "name" else None
        if not isinstance(step, FormulaStep):
            return None
        view = self._trace.steps.get(step.view)
        # The pivots of an elimination have either sign, and its solution is put back anyway.
        return None if isinstance(view, MatrixStep) and view.system else step.expr

    def _is_given(self, node: Node) -> bool:
        return not node.args and self._formula(node) is None

    def _is_run(self, difference: Node) -> bool:
        """Return whether it goes from one given place, time or temperature to another."""
        if difference.op != "-" or not all(map(self._is_given, difference.args)):
            return False
        dimension = nature_of(difference, self._trace, with_variables=True).dimension or NUMBER
        are_names = all(side.op == "name" for side in difference.args)
        return not dimension[0] and (dimension != NUMBER or are_names)

    def _is_remainder(self, node: Node) -> bool:
        """Return whether it is a difference, or like 1 + N/N_cr, whose force has a sign."""
        if node.op == "-":
            return not self._is_run(node)
        return node.op == "+" and any(
            term.number > 0 or term.op == "neg" or self._is_remainder(term) for term in node.args
        )

    def factors(self, node: Node, *, runs: bool = False, depth: int = 0) -> Iterator[Node]:
        """Yield the differences on whose sign that of a product rests, through its steps too."""
        formula = self._formula(node) if depth < _MAX_STEPS_BACK else None
        if formula is not None:
            for factor in self.factors(formula, runs=runs, depth=depth + 1):
                yield node if factor is formula else factor
        elif node.op in ("*", "/", "neg", "in_unit", "with_unit") or (
            node.op == "^" and (_exponent(node) or 0) % 2
        ):
            for operand in node.args[: 2 if node.op in ("*", "/") else 1]:
                yield from self.factors(operand, runs=runs, depth=depth)
        elif node.op in ("min", "max", "cases", "row_min", "row_max"):
            values = (*node.args[1::2], node.args[-1]) if node.op == "cases" else node.args
            if any(self.has_any(value, depth=depth + 3) for value in values):
                yield node
        elif names_in(node) and (self._is_remainder(node) or (runs and node.op == "-")):
            yield node

    def has_any(self, node: Node, *, runs: bool = False, depth: int = 0) -> bool:
        return next(self.factors(node, runs=runs, depth=depth), None) is not None

    def limits(self, node: Node, *, is_check: bool) -> list[Node]:
        """Return the conditions that its divisors keep their sign, each where it is divided by."""
        return list(dict.fromkeys(self._limits(node, (), is_check=is_check)))

    def _limits(self, node: Node, unless: tuple[Node, ...], *, is_check: bool) -> Iterator[Node]:
        if node.op == "cases":
            for test, value in zip(
                (*node.args[:-1:2], None), (*node.args[1::2], node.args[-1]), strict=True
            ):
                passed_over = unless if test is None else (*unless, negated(test))
                yield from self._limits(value, passed_over, is_check=is_check)
                unless = unless if test is None else (*unless, test)
            return
        for factor in self._divisors(node, is_check=is_check):
            limit = Node(">", factor, constant(0))
            yield Node("or", *unless, limit) if unless else limit
        # A sum over rows takes in all of them, whichever branch a row takes.
        is_apart = node.op.startswith("quadrature") or (unless and node.op.startswith("row_"))
        for operand in () if is_apart else node.args:
            yield from self._limits(operand, unless, is_check=is_check)

    def _divisors(self, node: Node, *, is_check: bool) -> Iterator[Node]:
        if node.op == "^" and (_exponent(node) or 0) < 0 and (_exponent(node) or 0) % 2:
            yield from self.factors(node.args[0])
        # A difference over a difference is a slope or a solution, unless a check says otherwise.
        if node.op == "/" and (is_check or not self._is_difference(node.args[0])):
            yield from self.factors(node.args[1])

    def _is_difference(self, node: Node) -> bool:
        """Only what is written in this step counts: a moment is often a difference too."""
        if node.op in ("*", "/", "neg"):
            return any(map(self._is_difference, node.args[: 2 if node.op == "*" else 1]))
        return node.op == "-"
