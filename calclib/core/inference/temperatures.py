"""Temperatures and their differences. Both are held in K, so they are told apart here.

A line in °C or °F can be redone by hand only if the scale's zero cancels, or is left exactly once.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, CONVERSIONS, Node, constant, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.trace.kinds import Step
from calclib.core.units.table import TEMPERATURE
from calclib.core.units.unit import Unit, parse_unit

_SUMS_OF_ROWS = ("row_total", "row_running")
_MEND = (
    'use a difference such as T - T_0, or make a step in kelvins first: calc.step("T_K", T, '
    'unit="K")'
)


@dataclass(frozen=True)
class Level:
    zeros: float = 0
    """How often the value holds the zero of its scale: 1 for a temperature, 0 for a difference."""
    scale: str = ""
    """°C or °F, if it is printed with temperatures on that scale whose zeros have not cancelled."""

    def has(self, zeros: float) -> bool:
        return math.isclose(self.zeros, zeros, abs_tol=1e-12)


_PLAIN = Level()


def _of_unit(unit: Unit) -> Level:
    return Level(1, str(unit)) if unit.offset else _PLAIN


def _is_constant(node: Node) -> bool:
    return not any(part.name or part.unit for part in walk(node))


@dataclass
class Temperatures:
    steps: Mapping[str, Step]
    known: dict[str, Level] = field(default_factory=dict)

    def of_step(self, step: Step) -> Level:
        if step.name not in self.known:
            unit = parse_unit(step.unit)
            level = _of_unit(unit)
            in_kelvins = unit.dimension == TEMPERATURE and not (unit.offset or unit.is_difference)
            if in_kelvins and step.kind in ("formula", "lookup") and step.expr is not None:
                level = Level(1) if self.of(step.expr).has(1) else _PLAIN
            self.known[step.name] = level
        return self.known[step.name]

    def of(self, node: Node) -> Level:
        """Raises CalcError where the zero of a scale would change the result."""
        op = node.op
        if op == "name":
            return self.of_step(self.steps[node.name])
        if op == "number":
            return _of_unit(parse_unit(node.unit))
        if op in CONVERSIONS:
            unit = parse_unit(node.args[1].unit)
            self.expect(node.args[0], unit if op == "in_unit" else parse_unit(""))
            return _PLAIN if op == "in_unit" else _of_unit(unit)
        levels = [self.of(arg) for arg in node.args]
        if all(level == _PLAIN for level in levels):
            return _PLAIN
        if op in ("+", "-", "neg"):
            signs = {"-": [1, -1], "neg": [-1]}.get(op, [1] * len(levels))
            return _sum(list(zip(signs, levels, strict=True)))
        if op in ("*", "/") and _is_constant(node.args[1]):
            factor = float(compute(node.args[1], {}))
            return _sum([(factor if op == "*" or not factor else 1 / factor, levels[0])])
        if op == "*" and _is_constant(node.args[0]):
            return _sum([(float(compute(node.args[0], {})), levels[1])])
        if op in ("min", "max", "cases", *COMPARISONS):
            common = _alike(node, [*levels[1::2], levels[-1]] if op == "cases" else levels)
            return _PLAIN if op in COMPARISONS else common
        if op in ROW_OPERATIONS and op not in _SUMS_OF_ROWS:
            return levels[0] if ROW_OPERATIONS[op].keeps_unit else _PLAIN
        if scale := next((level.scale for level in levels if level.scale), ""):
            raise CalcError(f"{node} depends on where the zero of {scale} lies; {_MEND}")
        return _PLAIN

    def expect(self, node: Node, unit: Unit) -> None:
        """Refuse a temperature in a unit of difference, and the reverse."""
        level = self.of(node)
        if level.scale and not level.has(1):
            raise CalcError(
                f"{node} is neither a temperature nor a difference; subtract two temperatures, "
                "take their mean, or add a difference (in K, Δ°C or Δ°F) to one"
            )
        if unit.offset and not level.has(1):
            raise CalcError(
                f"{node} is a difference, which is not in {unit}; give it the unit Δ{unit} or K. "
                'If it is a temperature in kelvins, add quantity("-273.15 °C")'
            )
        if unit.is_difference and level.has(1):
            raise CalcError(f"{node} is a temperature, not a difference; give it in °C, °F or K")

    def review(self, step: Step) -> None:
        limits, expr = step.terms.valid, step.expr
        if expr is not None and step.detail.get("compared") and expr.op == "/":
            # The ratio of such a check is taken in kelvins, and so is its test of the sign.
            limits = tuple(c for c in limits if c != Node(">", expr.args[1], constant(0)))
            expr = Node("<=", *expr.args)
        for condition in (step.when, *limits):
            if condition is not None:
                self.of(condition)
        if expr is not None and step.kind not in ("input", "external") and not step.body:
            self.expect(expr, parse_unit(step.unit))
        if step.has_number:
            self.of_step(step)  # now, so that a long chain of steps needs no recursion


def _sum(terms: list[tuple[float, Level]]) -> Level:
    scale = next((level.scale for _, level in terms if level.scale), "")
    total = Level(sum(factor * level.zeros for factor, level in terms), scale)
    return _PLAIN if total.has(0) else total


def _alike(node: Node, levels: list[Level]) -> Level:
    scaled = next((level for level in levels if level.scale), None)
    if scaled is None:
        return levels[0] if len(set(levels)) == 1 else _PLAIN
    if not all(level.has(1) for level in levels):
        raise CalcError(
            f"{node} sets a temperature in {scaled.scale} beside a difference or a bare number; "
            f'give both in {scaled.scale}, and write zero as "0 {scaled.scale}"'
        )
    return scaled


def scale_of(node: Node, steps: Mapping[str, Step]) -> str:
    """°C or °F if the expression is a temperature that is printed on that scale."""
    try:
        return Temperatures(steps).of(node).scale
    except CalcError:
        return ""
