"""The signs that a formula takes for granted, as ranges.

Past the pole of 1/(1 - N/N_cr) a formula still gives numbers, and they look small. So a divisor
that is written as what is left, a difference, must be positive. One that is signed by nature, such
as a hogging moment or the run of a slope, is left alone.
"""

from collections.abc import Iterator

from calclib.core.expression.node import Node, constant, names_in, negated, walk
from calclib.core.expression.statements import OPERANDS, variables_in
from calclib.core.inference.inference import nature_of
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, FormulaStep, MatrixStep
from calclib.core.units.unit import MOMENT, NUMBER, Dimension, parse_unit

_MAX_STEPS_BACK = 12
_ZERO = constant(0)
_FORCE = parse_unit("N").dimension
Factors = list[tuple[Node, int]]


def _factors(node: Node, power: int = 1) -> Factors:
    """Return the factors that give a product its sign, each with 1, or -1 for a divisor."""
    if node.op in ("*", "/"):
        second = power if node.op == "*" else -power
        return _factors(node.args[0], power) + _factors(node.args[1], second)
    if node.op in ("neg", "in_unit", "with_unit"):
        return _factors(node.args[0], power)
    if node.op == "^" and node.args[1].op == "number" and node.args[1].number % 2 == 1:
        return _factors(node.args[0], power if node.args[1].number > 0 else -power)
    return [(node, power)]


def states_its_range(step: FormulaStep | CheckStep) -> bool:
    """Our own methods have signed differences, such as a flange's force, and their own ranges."""
    return step.formula.startswith("calclib.")


def _is_signed(factor: Node) -> bool:
    return factor.op in ("-", "log", "log10") and bool(names_in(factor))


class Signs:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def _formula(self, node: Node) -> Node | None:
        step = self._trace.steps.get(node.name) if node.op == "name" else None
        if not isinstance(step, FormulaStep) or states_its_range(step):
            return None
        view = self._trace.steps.get(step.view)
        # The pivots of an elimination have either sign, and its solution is put back anyway.
        return None if isinstance(view, MatrixStep) and view.system else step.expr

    def _is_given(self, node: Node) -> bool:
        return not node.args and self._formula(node) is None

    def _dimension(self, node: Node) -> Dimension:
        return nature_of(node, self._trace, with_variables=True).dimension or NUMBER

    def _parts_behind(self, node: Node, depth: int = 3) -> Iterator[Node]:
        for part in walk(node):
            yield part
            formula = self._formula(part) if depth else None
            if formula is not None:
                yield from self._parts_behind(formula, depth - 1)

    def _is_of_vibration(self, node: Node) -> bool:
        """Above a resonance such a divisor is negative, and rightly so."""
        leaves = (part for part in self._parts_behind(node) if not part.args)
        return any(self._dimension(leaf)[2] for leaf in leaves)

    def _is_remainder(self, node: Node) -> bool:
        """Return whether it is what is left of something: also 1 + N/N_cr, whose N has a sign."""
        if node.op == "+":
            return any(t.number > 0 or t.op == "neg" or self._is_remainder(t) for t in node.args)
        if node.op == "cos":  # of the secant formula
            has_root = any(part.op == "sqrt" for part in self._parts_behind(node))
            return has_root and not self._is_of_vibration(node)
        if node.op != "-":
            return False
        first, second = node.args
        if self._is_given(first) and self._is_given(second):
            # The run from one given place, time or temperature to another is signed.
            dimension = self._dimension(node)
            return bool(dimension[0]) or (dimension == NUMBER and "number" in (first.op, second.op))
        if second.op == "^" and second.args[1].number == 2:
            is_ratio = first.op == "number" and self._is_given(second.args[0])
            return not (is_ratio or self._is_of_vibration(second))
        return True

    def _is_amplifier(self, node: Node) -> bool:
        """Return whether it is a number less a share that was worked out, as 1 - N/N_cr is."""
        node = self._formula(node) or node
        return node.op == "-" and node.args[0].op == "number" and not self._is_given(node.args[1])

    def _positive(self, factor: Node, depth: int = 0) -> Iterator[Node]:
        """Yield the conditions under which a factor of a divisor has the sign that is meant."""
        formula = self._formula(factor) if depth < _MAX_STEPS_BACK else None
        if formula is not None and len(_factors(formula)) > 1:
            inner = [part for part, _ in _factors(formula)]
            if sum(map(_is_signed, inner)) > 1:  # their signs go together, as in a log mean
                inner = [part for part in inner if self._is_amplifier(part)]
            for part in inner:
                yield from self._positive(part, depth + 1)
            return
        node = factor if formula is None else formula
        if node.op == "name" and formula is not None:
            yield from self._positive(node, depth + 1)
        elif node.op in ("min", "max", "cases", "row_min", "row_max"):
            values = (*node.args[1::2], node.args[-1]) if node.op == "cases" else node.args
            parts = (part for value in values for part, _ in _factors(value))
            if any(next(self._positive(part, depth + 3), None) is not None for part in parts):
                yield Node(">", factor, _ZERO)
        elif names_in(node) and not variables_in(node) and self._is_remainder(node):
            is_positive = Node(">", factor, _ZERO)
            # What something is left of is positive itself: V_1/(V_1 - V_2) is no remainder.
            is_of_step = node.op == "-" and node.args[0].op == "name"
            may_be_signed = is_of_step and not self._dimension(node)[3]
            yield (
                Node("or", Node("<=", node.args[0], _ZERO), is_positive)
                if may_be_signed
                else is_positive
            )

    def of_divisors(
        self, node: Node, *, is_check: bool, unless: tuple[Node, ...] = ()
    ) -> Iterator[Node]:
        """Yield the conditions that its divisors keep their sign, each where it is divided by."""
        if node.op in OPERANDS:  # calculus inside calculus
            yield from self.of_divisors(node.args[0], is_check=is_check, unless=unless)
            return
        if node.op == "cases":
            for test, value in zip(node.args[:-1:2], node.args[1::2], strict=True):
                if variables_in(test):
                    return
                yield from self.of_divisors(
                    value, is_check=is_check, unless=(*unless, negated(test))
                )
                unless = (*unless, test)
            yield from self.of_divisors(node.args[-1], is_check=is_check, unless=unless)
            return
        # The tangent of an angle has any sign, and a sum takes in the rows of every branch.
        if node.op in ("atan", "quadrature", "quadrature_error") or (
            unless and node.op.startswith("row_")
        ):
            return
        factors = _factors(node)
        # Two signed factors make a slope, a mean or a solution, unless they are a check's own.
        are_paired = not is_check and sum(_is_signed(factor) for factor, _ in factors) > 1
        for factor, power in factors:
            if power < 0 and (not are_paired or self._is_amplifier(factor)):
                for limit in self._positive(factor):
                    alternatives = limit.args if limit.op == "or" else (limit,)
                    yield Node("or", *unless, *alternatives) if unless else limit
            for operand in factor.args if factor is node else (factor,):
                yield from self.of_divisors(operand, is_check=is_check, unless=unless)

    def of_interaction(self, ratio: Node) -> Iterator[Node]:
        """Yield the conditions that no force's or moment's share of a check hides by its sign."""
        total = ratio.args[0] if ratio.op == "/" and ratio.args[1].op == "number" else ratio
        total = self._formula(total) or total
        terms = [self._formula(term) or term for term in total.args]
        # In maximum(N/N_t, -N/N_c) and maximum(N/N_t, 0) the author has seen to the signs.
        has_minus = any(part.op == "neg" or part.number < 0 for t in terms for part in walk(t))
        has_floor = any(not names_in(term) for term in terms)
        if total.op not in ("+", "max") or has_minus or (total.op == "max" and has_floor):
            return
        for term, formula in zip(total.args, terms, strict=True):
            dimensions = [(self._dimension(factor), power) for factor, power in _factors(formula)]
            for action in (_FORCE, MOMENT):
                if dimensions.count((action, 1)) == dimensions.count((action, -1)) == 1:
                    yield Node(">=", term, _ZERO)

    def _all_factors(self, node: Node, power: int = 1, depth: int = 0) -> Factors:
        found = []
        for factor, own in _factors(node, power):
            formula = self._formula(factor) if depth < _MAX_STEPS_BACK else None
            found += (
                [(factor, own)] if formula is None else self._all_factors(formula, own, depth + 1)
            )
        return found

    def of_requirement(self, demand: Node, limit: Node, *, is_at_least: bool) -> Node | None:
        """Return the condition on which a negative demand is met; None if it is never.

        A requirement is a difference that is left to provide, `needed - present`. An action, whose
        sign is only its direction, must not pass by it.
        """
        force, length, _, temperature = dimension = self._dimension(limit)
        is_area = not force and length >= 2
        if temperature or dimension == MOMENT or not (is_at_least or is_area):
            return None
        if demand.op == "number" and demand.number < 0:
            return Node(">", limit, _ZERO)
        factors = self._all_factors(demand)
        differences = [node for node, power in factors if node.op == "-" and power > 0]
        if len(differences) != 1 or differences[0].args[0].op == "number":
            return None
        [left] = differences
        if self._dimension(left)[3]:  # heat flows either way
            return None
        others = [Node(">", f, _ZERO) for f, _ in factors if f is not left and names_in(f)]
        others += [Node(">=", side, _ZERO) for side in left.args]
        # An area or a ratio cannot act the other way, unless a moment or a movement gave it.
        kinds = {self._dimension(part) for part in self._parts_behind(left, 2) if part.name}
        is_directed = MOMENT in kinds or self._dimension(left)[:2] == (0, 1)
        if is_directed or not (is_area or dimension == NUMBER):
            others.append(Node(">=", demand, Node("neg", limit)))
        return Node("or", Node(">=", demand, _ZERO), Node("and", *others))
