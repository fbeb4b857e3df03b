"""Formulas that hold only for plain numbers in stated units."""

from collections.abc import Mapping, Sequence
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
    factors_of,
    names_in,
    walk,
)
from calclib.core.expression.operation import Units
from calclib.core.expression.operations import names_with
from calclib.core.expression.statements import variables_in
from calclib.core.inference.inference import nature_of
from calclib.core.inference.record import Nature
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import InputStep
from calclib.core.units.unit import NUMBER, Unit, base_unit, parse_unit, unit_from
from calclib.language.expr import Expr, Operand, Whole, as_expr
from calclib.language.names import step_of

_ALIKE = names_with(Units.SUM, Units.SIZE, Units.CHOICE)


def empirical(
    expression: Operand, unit: str, units: Mapping[Any, str] | None = None, /, **by_name: str
) -> Expr:
    """An empirical formula, written in a step: `empirical(4700 * sqrt(f_c), "MPa", f_c="MPa")`.

    The steps that are named enter as plain numbers in those units, and the result is in `unit`
    ("" for a pure number). The steps themselves may be given instead: `{f_c: "MPa"}`.
    A call or a look-up inside it is worked in quantities, as it is anywhere else.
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


def _is_typed_quantity(node: Node) -> bool:
    return not names_in(node) and not variables_in(node) and _has_quantity(node)


def _units_taken(node: Node) -> list[Unit]:
    """Return the units in which the values in a sum or a branch have entered as plain numbers."""
    if node.op == "in_unit":
        return [parse_unit(node.args[1].unit)]
    if node.op in _ALIKE:
        return [unit for value in _values(node) for unit in _units_taken(value)]
    if node.op in ("*", "/"):
        factors = [(factor, power) for factor, power in factors_of(node) if names_in(factor)]
        if len(factors) == 1 and factors[0][1] == 1:
            return _units_taken(factors[0][0])
    return []


def _values(node: Node) -> Sequence[Node]:
    return (*node.args[1::2], node.args[-1]) if node.op == "cases" else node.args


def _kind(unit: Unit) -> object:
    return unit.dimension, unit.is_angle


def _with_constants_alike(node: Node) -> Node:
    """In `p - quantity("0.5 %")` and `p / quantity("1 %")`, the constant enters as `p` does."""
    taken = [unit for value in _values(node) for unit in _units_taken(value)]
    if node.op == "/":
        taken = [
            unit for side in node.args for f, _ in factors_of(side) for unit in _units_taken(f)
        ]
    sizes = {(_kind(unit), unit.scale) for unit in taken}
    is_mixed = len(sizes) > len(set(map(_kind, taken)))
    if is_mixed and node.op in ("min", "max"):
        raise CalcError(
            f"{node} chooses between numbers of different units; list them in one unit, or make "
            "it a step first"
        )

    def alike(arg: Node) -> Node:
        if not taken or is_mixed or not _is_typed_quantity(arg) or arg.op in CONDITIONS:
            return arg
        own = nature_of(arg, Trace())
        fitting = (unit for unit in taken if _kind(unit) == (own.dimension, own.is_angle))
        return _converted("in_unit", arg, next(fitting, parse_unit("")))

    return Node(node.op, *map(alike, node.args))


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

    def _plain(self, node: Node, *, in_angle: bool = False) -> Node:
        if node.op == "name" and (unit := self.units.get(node.name)):
            return _entered(node, unit, in_angle)
        if node.op == "in_unit" or not self._listed_in(node):
            return node
        if node.op in COMPARISONS and self._compares_quantities(node):
            return node
        args, whole = node.args, node.origin
        if isinstance(whole, Whole) and whole.operands < len(args):
            args = (Node("+", *args[: whole.operands], origin=whole), *args[whole.operands :])
        elif isinstance(whole, Whole) and (nature := self._in_quantities(node)):
            return _entered(node, self._unit_of_call(node, nature), in_angle)
        in_angle = in_angle or node.op in TRIGONOMETRY
        plain = Node(node.op, *(self._plain(arg, in_angle=in_angle) for arg in args))
        return _with_constants_alike(plain) if node.op in (*_ALIKE, "/") else plain

    def _listed_in(self, node: Node) -> list[Unit]:
        return [self.units[name] for name in names_in(node) if name in self.units]

    def _in_quantities(self, node: Node) -> Nature | None:
        """Return what it is in quantities, or None if it has a meaning only in plain numbers."""
        trace = Trace()
        for leaf in (leaf for leaf in walk(node) if leaf.op == "name"):
            step = step_of(leaf)
            unit = self.units.get(leaf.name, "" if step is None else step.unit)
            trace.steps[leaf.name] = InputStep(leaf.name, constant(1, str(unit)), unit=str(unit))
        nature = nature_of(node, trace, with_variables=True)
        try:
            _ = nature.dimension
        except CalcError:
            return None
        return nature

    def _compares_quantities(self, test: Node) -> bool:
        """It does if it holds a quantity, or values of one kind that are listed in two units."""
        if _has_quantity(test):
            return True
        units = self._listed_in(test)
        is_mixed = len({(_kind(u), u.scale) for u in units}) > len(set(map(_kind, units)))
        unlisted = (step_of(side) for side in test.args if side.name not in self.units)
        has_unit = any(step is not None and step.unit for step in unlisted)
        return (is_mixed or has_unit) and self._in_quantities(test) is not None

    def _unit_of_call(self, call: Node, nature: Nature) -> Unit:
        """Return the unit in which its result enters: the one that its arguments are listed in."""
        listed, dimension = self._listed_in(call), nature.dimension or NUMBER
        fitting = [unit for unit in listed if _kind(unit) == (dimension, nature.is_angle)]
        if dimension == NUMBER and not nature.is_angle:
            fitting = [unit for unit in fitting if unit.factors]
            stated = call.origin.unit
            if not fitting or stated == "" or not nature.scaling.holds(fitting[0]):
                return parse_unit("")
            # 0.9*p is a percentage, and 100*p is not.
            if stated is None and any(part.op in ("*", "/") for part in walk(call)):
                fitting = []
        elif dimension == NUMBER and not fitting:
            return parse_unit("")
        elif not fitting:
            powers = (
                unit_from([(n, p * k) for n, p in u.factors]) for u in listed for k in (2, 3, 4)
            )
            fitting = [unit for unit in powers if unit.dimension == dimension]
            if not fitting and all(unit.scale == 1 for unit in listed):
                fitting = [base_unit(dimension)]
        if len({unit.scale for unit in fitting}) != 1:
            raise CalcError(
                f"{call} is worked in quantities, and nothing says in which unit it enters the "
                "empirical formula; make it a step, and list that with its unit"
            )
        return fitting[0]


def _entered(node: Node, unit: Unit, in_angle: bool) -> Node:
    # sin(30) must not become the sine of 30 radians.
    return node if in_angle and unit.is_angle else _converted("in_unit", node, unit)
