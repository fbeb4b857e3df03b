"""Formulas that hold only for plain numbers in stated units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from calclib.core.errors import CalcError, suggestion
from calclib.core.expression.node import (
    COMPARISONS,
    CONDITIONS,
    CONVERSIONS,
    TRIGONOMETRY,
    Node,
    constant,
    names_in,
    walk,
)
from calclib.core.units.unit import Unit, base_unit, parse_unit
from calclib.language.expr import Expr, Operand, as_expr


def empirical(
    expression: Operand, unit: str, units: Mapping[Any, str] | None = None, /, **by_name: str
) -> Expr:
    """An empirical formula, written in a step: `empirical(4700 * sqrt(f_c), "MPa", f_c="MPa")`.

    The steps that are named enter as plain numbers in those units, and the result is in `unit`
    ("" for a pure number). The steps themselves may be given instead: `{f_c: "MPa"}`.
    """
    body = as_expr(expression)
    if not isinstance(units, Mapping | None):
        raise CalcError(f'empirical needs the unit of each name, as in f_c="MPa", not {units!r}')
    listed: dict[str, str] = {}
    for key, its_unit in (*(units or {}).items(), *by_name.items()):
        if not isinstance(key, str) and as_expr(key).node.op != "name":
            raise CalcError(f"{key} is no step; make it one, and give that its unit")
        listed[key if isinstance(key, str) else key.node.name] = its_unit
    return PlainNumbers.of(listed, names_in(body.node)).formula(body, unit)


def _unit(text: object, owner: str) -> Unit:
    if not isinstance(text, str):
        raise CalcError(
            f'an empirical formula needs the unit of {owner}, as in "MPa", or "" for a pure number'
        )
    try:
        return parse_unit(text)
    except ValueError as error:
        raise CalcError(f"the unit of {owner}: {error}") from None


def _converted(op: str, node: Node, unit: Unit) -> Node:
    if not unit.factors:
        return node
    size = (unit.scale, str(base_unit(unit.dimension))) if unit.offset else (1, str(unit))
    return Node(op, node, constant(0, str(unit)), constant(*size))


def _has_quantity(node: Node) -> bool:
    if node.op in CONVERSIONS:
        return node.op == "with_unit"
    return bool(node.unit) or any(map(_has_quantity, node.args))


@dataclass(frozen=True)
class PlainNumbers:
    units: Mapping[str, Unit]

    @classmethod
    def of(cls, listed: object, known: list[str]) -> "PlainNumbers":
        if not isinstance(listed, Mapping) or not listed:
            raise CalcError('empirical needs the unit of each name, as in {"f_ck": "MPa"}')
        for name in listed.keys() - set(known):
            raise CalcError(
                f"empirical lists {name}, which is not among {', '.join(known)}."
                f"{suggestion(str(name), known)}"
            )
        return cls({name: _unit(text, name) for name, text in listed.items()})

    def formula(self, body: Expr, unit: str | None) -> Expr:
        if body.node.op in CONDITIONS:
            raise CalcError("an empirical formula is a value; compare it afterwards")
        node = _converted("with_unit", self._plain(body.node), _unit(unit, "its result"))
        return Expr(node, replace(body.terms, valid=tuple(map(self._plain, body.terms.valid))))

    def limit(self, condition: Node) -> Node:
        """A range, in plain numbers or in quantities. One that could be either is refused."""
        for test in walk(condition):
            if test.op in COMPARISONS and not _has_quantity(test):
                units = [self.units[name] for name in names_in(test) if name in self.units]
                if len({(u.dimension, u.scale) for u in units}) > len({u.dimension for u in units}):
                    raise CalcError(
                        f"the range {test} could be meant in plain numbers or in quantities, and "
                        "its units differ; give it to the step instead, with valid="
                    )
        return self._plain(condition)

    def _plain(self, node: Node, *, in_angle: bool = False) -> Node:
        if node.op == "name" and (unit := self.units.get(node.name)):
            # sin(30) must not become the sine of 30 radians.
            return node if in_angle and unit.is_angle else _converted("in_unit", node, unit)
        is_done = node.op == "in_unit" or (node.op in COMPARISONS and _has_quantity(node))
        if is_done or not node.args:
            return node
        in_angle = in_angle or node.op in TRIGONOMETRY
        return Node(node.op, *(self._plain(arg, in_angle=in_angle) for arg in node.args))
