"""The printed lines of a step, with as many digits as it takes to reproduce them by hand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calclib.checking.legacy.notation import Form, notation, op, quantity_form
from calclib.checking.legacy.numbers import DIGITS, MAX_DIGITS, Printed, printed, unit_text
from calclib.checking.legacy.symbols import is_word, symbol
from calclib.checking.legacy.units import customary_unit, display_unit
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, Node, walk
from calclib.core.expression.precise import NoValueError, mp, precisely
from calclib.core.inference.inference import nature_of
from calclib.core.units.unit import NUMBER, Unit, parse_unit
from calclib.typeset.element import El

_SIGNS = {"<": "<≥", "<=": "≤>", ">": ">≤", ">=": "≥<"}  # when it holds, and when it does not
NO_VALUE = El("mtext", "—")


@dataclass
class Substitution:
    state: State
    units: str

    def unit(self, name: str) -> Unit:
        return display_unit(self.state.trace.steps[name].unit, self.units)

    def symbol(self, name: str, *, link: bool = True) -> El:
        element = symbol(self.state.trace.steps[name].symbol or name)
        if not link and element.tag == "mfence":  # standing alone, a ratio needs no brackets
            return El("mrow", *element.parts)
        return El("mrow", element, to="") if link else element

    def fails(self, condition: Node) -> bool:
        return bool(compute(condition, self.state.values) == 0)

    def size(self, difference: Node) -> float:
        """Return the larger side of a difference; 1 if the equation sets it to zero."""
        left, right = (abs(float(compute(side, self.state.values))) for side in difference.args)
        return max(left, right) if right else 1.0

    def resolve(self, node: Node) -> tuple[Node, list[Node]]:
        """Return the expression with each branch taken, and the conditions that decided."""
        tested: list[Node] = []

        def taken(current: Node) -> Node:
            if current.op != "cases":
                return Node(current.op, *map(taken, current.args)) if current.args else current
            for condition, branch in zip(current.args[:-1:2], current.args[1::2], strict=True):
                tested.append(taken(condition))
                if compute(condition, self.state.values) == 1:
                    return taken(branch)
            return taken(current.args[-1])

        return (taken(node) if any(n.op == "cases" for n in walk(node)) else node), tested

    def number(self, leaf: Node, digits: int) -> tuple[Printed, Unit]:
        if leaf.op == "number":
            return printed(leaf.number, digits), parse_unit(leaf.unit)
        unit = self.unit(leaf.name)
        return printed(self.state[leaf.name] / unit.scale, digits), unit

    def reproduces(self, node: Node, digits: int, result: Printed, unit: Unit) -> bool:
        """Tell whether operands of so many digits give the result to one in its last digit."""
        sizes = [1.0]

        def as_printed(leaf: Node) -> Any:
            number, its_unit = self.number(leaf, digits)
            sizes.append(abs(float(number.decimal)) * min(1, its_unit.scale / unit.scale) or 1.0)
            return mp.mpf(number.decimal) * its_unit.scale

        try:
            by_hand = float(precisely(node, as_printed) / unit.scale - mp.mpf(result.decimal))
        except NoValueError:
            return False
        return abs(by_hand) <= (0.99 * result.last_digit or 5e-4 * min(sizes))

    def digits_for(self, node: Node, result: Printed, unit: Unit) -> int | None:
        candidates = range(DIGITS, MAX_DIGITS + 1)
        return next((d for d in candidates if self.reproduces(node, d, result, unit)), None)

    def form(self, node: Node, digits: int = DIGITS, *, symbolic: bool) -> list[El]:
        def leaf(current: Node) -> Form:
            if symbolic and current.op == "name":
                word = is_word(self.state.trace.steps[current.name].symbol or current.name)
                return Form([self.symbol(current.name)], letter=not word, word=word)
            number, unit = self.number(current, digits)
            return quantity_form(number.text, unit_text(unit))

        return notation(node, leaf, symbolic=symbolic).row

    def chain(self, node: Node, value: float, unit: Unit, digits: int = DIGITS) -> list[El]:
        """Return formula = formula with values = result, without a part that would only repeat."""
        names = [leaf.name for leaf in walk(node) if leaf.op == "name"]
        if any(math.isnan(self.state[name]) for name in names):
            return [*self.form(node, symbolic=True), op("="), NO_VALUE]
        sign, operand_digits, result = "=", DIGITS + 2, [NO_VALUE]
        if not math.isnan(value):
            number = printed(value / unit.scale, digits)
            result = quantity_form(number.text, unit_text(unit)).row
            found = self.digits_for(node, number, unit)
            # Only a difference at the very limit of the arithmetic cannot be reproduced.
            sign, operand_digits = ("=", found) if found else ("≈", MAX_DIGITS - 2)
        row = self.form(node, operand_digits, symbolic=True)
        if node.op == "number" and parse_unit(node.unit) == unit:
            return result
        values = self.form(node, operand_digits, symbolic=False)
        repeats = node.op == "neg" and node.args[0].op == "name" and value < 0
        if names and not repeats and (node.op != "name" or self.unit(node.name) != unit):
            row += [op("="), *values]
        return [*row, op(sign), *result]

    def conditions(self, nodes: Sequence[Node]) -> Iterator[list[El]]:
        """Yield each comparison that decides these conditions, as it turned out."""
        for node in nodes:
            if node.op in COMPARISONS:
                resolved, tested = self.resolve(node)
                yield from self.conditions(tested)
                yield self._comparison(resolved)
            else:
                truth = node.op == "or"
                decides = [c for c in node.args if compute(c, self.state.values) == truth]
                yield from self.conditions(decides[:1] or node.args)

    def _comparison(self, node: Node) -> list[El]:
        left, right = node.args
        unit = self._common_unit(node)
        values = [float(compute(side, self.state.values)) for side in node.args]
        holds = compute(node, self.state.values)
        digits = DIGITS
        while not math.isnan(holds) and digits < MAX_DIGITS:
            shown = (float(printed(value / unit.scale, digits).decimal) for value in values)
            if compute(Node(node.op, *(Node("number", number=n) for n in shown)), {}) == holds:
                break
            digits += 1
        sign = "?" if math.isnan(holds) else _SIGNS[node.op][int(holds == 0)]
        row = [*self.chain(left, values[0], unit, digits), op(sign)]
        if right.op == "number" and not right.number:
            return row + quantity_form("0", "").row
        return row + self.chain(right, values[1], unit, digits)

    def _common_unit(self, comparison: Node) -> Unit:
        found = [nature_of(side, self.state.trace).dimension for side in comparison.args]
        common = found[0] or found[1] or NUMBER
        for side in comparison.args:
            inner = side.args[0] if side.op in ("abs", "neg") else side
            if inner.op == "name":
                return self.unit(inner.name)
        if common != NUMBER:
            for leaf in walk(comparison):
                if leaf.op == "name" and self.unit(leaf.name).dimension == common:
                    return self.unit(leaf.name)
        return display_unit(str(customary_unit(common)), self.units)
