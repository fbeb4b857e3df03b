"""The printed lines of a step, with as many digits as it takes to reproduce them by hand."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, CONVERSIONS, Node, names_in, walk, written_out
from calclib.core.expression.precise import NoValueError, mp, precisely
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.inference.inference import nature_of
from calclib.core.inference.temperatures import scale_of
from calclib.core.units.table import TEMPERATURE
from calclib.core.units.unit import (
    NUMBER,
    Dimension,
    Unit,
    customary_unit,
    display_unit,
    parse_unit,
)
from calclib.typeset.element import El, Operand
from calclib.typeset.notation import Form, fenced, notation, op, quantity_form
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, Printed, printed, unit_text
from calclib.typeset.symbols import is_word, symbol

_SIGNS = {"<": "<≥", "<=": "≤>", ">": ">≤", ">=": "≥<"}  # when it holds, and when it does not
_NO_VALUE = El("mtext", "—")


def _is_wider(condition: Node, other: Node) -> bool:
    """Return whether both compare one value with a constant, and `other` is the stricter."""
    same_test = condition.op == other.op and condition.args[0] == other.args[0]
    if condition.op not in COMPARISONS or not same_test:
        return False
    limits = (other.args[1], condition.args[1])
    return not any(map(names_in, limits)) and bool(compute(Node(other.op, *limits), {}) == 1)


@dataclass
class Substitution:
    state: State
    units: str
    link: Callable[[str], dict[str, str]] = lambda name: {}
    """The attributes that tie a symbol to its step."""
    in_unit: str = "[{unit}]"
    """The words after a symbol that enters an empirical formula as a plain number."""
    in_kelvins: bool = False
    """For a ratio of temperatures, which cannot be redone in °C or °F."""

    def unit(self, name: str) -> Unit:
        unit = display_unit(self.state.trace.steps[name].unit, self.units)
        return parse_unit("K") if self.in_kelvins and unit.dimension == TEMPERATURE else unit

    def _scale(self, node: Node) -> str:
        """Return °C or °F, if an operand is a temperature."""
        return max(scale_of(nature_of(side, self.state.trace)) for side in node.args)

    def symbol(self, name: str, *, link: bool = True) -> El:
        element = symbol(self.state.trace.steps[name].symbol or name)
        if not link and element.tag == "mfence":  # standing alone, a ratio needs no brackets
            return El("mrow", *element.parts)
        attrs = self.link(name) if link else {}
        return Operand("mrow", element, **attrs) if attrs else element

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
            failed = None
            for condition, branch in zip(current.args[:-1:2], current.args[1::2], strict=True):
                holds = compute(condition, self.state.values) == 1
                if not holds and failed is not None and _is_wider(condition, failed):
                    tested.pop()  # of a table's rows, only the nearest need be shown
                tested.append(taken(condition))
                if holds:
                    return taken(branch)
                failed = condition
            return taken(current.args[-1])

        resolved = taken(node) if any(n.op == "cases" for n in walk(node)) else node
        return resolved, list(dict.fromkeys(tested))

    def number(self, leaf: Node, digits: int) -> tuple[Printed, Unit]:
        if self.in_kelvins and parse_unit(leaf.unit).dimension == TEMPERATURE:
            return printed(parse_unit(leaf.unit).in_base(leaf.number), digits), parse_unit("K")
        if leaf.op == "number":
            return printed(leaf.number, digits), parse_unit(leaf.unit)
        if leaf.op == "in_unit":
            return printed(float(compute(leaf, self.state.values)), digits), parse_unit("")
        unit = self.unit(leaf.name)
        return printed(unit.shown(self.state[leaf.name]), digits), unit

    @cached_property
    def _numbers(self) -> dict[tuple[str | Node, int], tuple[Printed, Unit]]:
        return {}

    def _number_once(self, leaf: Node, digits: int) -> tuple[Printed, Unit]:
        """Return `number`, worked once for all the lines that use it."""
        key = (leaf.name or leaf, digits)
        if key not in self._numbers:
            self._numbers[key] = self.number(leaf, digits)
        return self._numbers[key]

    def reproduces(self, node: Node, digits: int, result: Printed, unit: Unit) -> bool:
        """Return whether operands of so many digits give the result to one in its last digit."""
        sizes = [1.0]

        def as_on_page(part: Node) -> Node:
            if part.op == "in_unit" and not part.args[0].args:
                return Node("number", number=float(compute(part, self.state.values)))
            if part.op in CONVERSIONS:
                return as_on_page(written_out(part))
            is_leaf = not part.args or part.op in ROW_OPERATIONS
            return part if is_leaf else Node(part.op, *map(as_on_page, part.args))

        if any(part.op == "in_unit" for part in walk(node)):
            node = as_on_page(node)

        def as_printed(leaf: Node) -> Any:
            number, its_unit = self._number_once(leaf, digits)
            sizes.append(abs(float(number.decimal)) * min(1, its_unit.scale / unit.scale) or 1.0)
            return its_unit.in_base(mp.mpf(number.decimal))

        try:
            by_hand = float(unit.shown(precisely(node, as_printed)) - mp.mpf(result.decimal))
        except NoValueError:
            return False
        return abs(by_hand) <= (0.99 * result.last_digit or 5e-4 * min(sizes))

    def digits_for(self, node: Node, result: Printed, unit: Unit) -> int | None:
        candidates = range(DIGITS, MAX_DIGITS + 1)
        return next((d for d in candidates if self.reproduces(node, d, result, unit)), None)

    def form(self, node: Node, digits: int = DIGITS, *, symbolic: bool) -> list[El]:
        def leaf(current: Node) -> Form:
            if current.op == "in_unit" and current.args[0].op == "variable":
                return notation(written_out(current), leaf, symbolic=True)
            if current.op == "variable":
                return Form([symbol(current.name)], letter=True)
            if symbolic and current.op == "in_unit" and current.args[0].op == "name":
                current = current.args[0]
            if symbolic and current.op == "name":
                return self._symbol_form(current.name)
            number, unit = self._number_once(current, digits)
            return quantity_form(number.text, unit_text(unit))

        row = notation(node, leaf, symbolic=symbolic).row
        return [*row, *self._unit_notes(node)] if symbolic else row

    @cached_property
    def _symbol_forms(self) -> dict[str, Form]:
        return {}

    def _symbol_form(self, name: str) -> Form:
        form = self._symbol_forms.get(name)
        if form is None:
            word = is_word(self.state.trace.steps[name].symbol or name)
            form = self._symbol_forms[name] = Form([self.symbol(name)], letter=not word, word=word)
        return Form([*form.row], *form[1:])

    def _unit_notes(self, node: Node) -> Iterator[El]:
        """Yield "(f_ck in MPa)" for each value that enters as a plain number."""
        for part in dict.fromkeys(part for part in walk(node) if part.op == "in_unit"):
            if part.args[0].op == "name":
                unit = unit_text(parse_unit(part.args[1].unit))
                words = self.in_unit.format(unit=unit)
                said = [self.symbol(part.args[0].name), El("mspace", width=0.3), El("mtext", words)]
                yield El("mrow", El("mspace", width=1.0), fenced(said), whole=True, note=True)

    def chain(self, node: Node, value: float, unit: Unit, digits: int = DIGITS) -> list[El]:
        """Return "formula = formula with values = result", less any part that would repeat."""
        if node.op == "/" and not unit.factors and not self.in_kelvins and self._scale(node):
            return replace(self, in_kelvins=True).chain(node, value, unit, digits)
        names = [leaf.name for leaf in walk(node) if leaf.op == "name"]
        if any(math.isnan(self.state[name]) for name in names):
            return [*self.form(node, symbolic=True), op("="), _NO_VALUE]
        if node.op == "with_unit" and not math.isnan(value):
            return self._empirical_chain(node, value, unit, digits)
        sign, operand_digits, result = "=", DIGITS + 2, [_NO_VALUE]
        if not math.isnan(value):
            number = printed(unit.shown(value), digits)
            result = quantity_form(number.text, unit_text(unit)).row
            found = self.digits_for(node, number, unit)
            # Only a difference at the very limit of the arithmetic cannot be reproduced.
            sign, operand_digits = ("=", found) if found else ("≈", MAX_DIGITS - 2)
        row = self.form(node, operand_digits, symbolic=True)
        if node.op == "number" and parse_unit(node.unit) == unit:
            return result
        values = self.form(node, operand_digits, symbolic=False)
        repeats = node.op == "neg" and node.args[0].op == "name" and value < 0
        repeats |= node.op == "in_unit" and node.args[0].op == "name"
        if names and not repeats and (node.op != "name" or self.unit(node.name) != unit):
            row += [op("="), *values]
        return [*row, op(sign), *result]

    def _empirical_chain(self, node: Node, value: float, unit: Unit, digits: int) -> list[El]:
        """Return the chain as its source has it, in plain numbers, and then convert it."""
        body, own, plain = node.args[0], parse_unit(node.args[1].unit), parse_unit("")
        shown, last = printed(unit.shown(value), digits), digits
        number = float(compute(body, self.state.values))
        in_own = Node("number", number=number, unit=node.args[1].unit)
        if own != unit:
            last = max(digits, self.digits_for(in_own, shown, unit) or digits)
        result = quantity_form(printed(number, last).text, unit_text(own)).row
        row = [*self.chain(body, number, plain, last)[:-1], *result]
        converted = quantity_form(shown.text, unit_text(unit)).row
        return row if own == unit else [*row, op("="), *converted]

    def conditions(self, nodes: Sequence[Node]) -> Iterator[list[El]]:
        """Yield each comparison that decides these conditions, as it turned out."""
        for node in nodes:
            if node.op in COMPARISONS:
                resolved, tested = self.resolve(node)
                yield from self.conditions(tested)
                yield self._comparison(resolved)
            else:
                decisive = node.op == "or"
                decides = [c for c in node.args if compute(c, self.state.values) == decisive]
                yield from self.conditions(decides[:1] or node.args)

    def _comparison(self, node: Node) -> list[El]:
        left, right = node.args
        unit = self._common_unit(node)
        values = [float(compute(side, self.state.values)) for side in node.args]
        holds = compute(node, self.state.values)
        digits = DIGITS
        while holds == holds and digits < MAX_DIGITS:
            shown = (
                Node("number", number=float(printed(unit.shown(v), digits).decimal)) for v in values
            )
            if compute(Node(node.op, *shown), {}) == holds:
                break
            digits += 1
        sign = op(_SIGNS[node.op][int(holds == 0)] if holds == holds else "?")
        return [
            *self.chain(left, values[0], unit, digits),
            sign,
            *self._side(right, values[1], unit, digits),
        ]

    def _side(self, node: Node, value: float, unit: Unit, digits: int) -> list[El]:
        if node.op == "number" and not node.number and not parse_unit(node.unit).offset:
            return quantity_form("0", "").row
        return self.chain(node, value, unit, digits)

    def _common_unit(self, comparison: Node) -> Unit:
        def dimension(name: str) -> Dimension:
            return self.unit(name).dimension

        found = [nature_of(side, self.state.trace).dimension for side in comparison.args]
        common = found[0] or found[1] or NUMBER
        if common == TEMPERATURE:
            leaves = (self.unit(n.name) if n.name else parse_unit(n.unit) for n in walk(comparison))
            if any(unit.offset for unit in leaves):
                return display_unit(self._scale(comparison) or "Δ°C", self.units)
        for side in comparison.args:
            inner = side.args[0] if side.op in ("abs", "neg") else side
            if inner.op == "name":
                return self.unit(inner.name)
        if common != NUMBER:
            for leaf in walk(comparison):
                if leaf.op == "name" and dimension(leaf.name) == common:
                    return self.unit(leaf.name)
        return display_unit(str(customary_unit(common)), self.units)
