"""The result of a model that is too large to print."""

import math
from dataclasses import replace
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.node import constant
from calclib.core.text import Text
from calclib.core.trace.kinds import ExternalStep
from calclib.core.units.quantities import split_quantity, unit_as_meant
from calclib.core.units.unit import Unit, parse_unit, stored_unit
from calclib.language.expr import Expr, Operand
from calclib.sheet.builder import Value
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, add_premise, build


def add_external(
    scope: Scope, name: str, value: str | Operand, options: Options, is_in_base: bool, **fields: Any
) -> Value:
    try:
        number, own = _number_and_unit(value)
        if own and not options.text and options.unit is not None and not _is_unit(options.unit):
            options = replace(options, unit=None, text=options.unit)
        unit = parse_unit(own if options.unit is None else options.unit)
        in_base = unit_as_meant(own, unit).in_base(number) if own else number
    except ValueError as error:
        raise CalcError(f"{name}: {error}") from None
    stored = Expr(constant(in_base, stored_unit(unit)))
    step = build(scope, ExternalStep, name, stored, replace(options, unit=str(unit)), **fields)
    found = scope.builder.add(step)
    if not (own or is_in_base) and not math.isclose(unit.in_base(number), number, rel_tol=1e-12):
        _add_doubt(scope, name, found, number, unit)
    return found


def _number_and_unit(value: str | Operand) -> tuple[float, str]:
    if isinstance(value, str):
        return split_quantity(value)
    if not isinstance(value, Expr):
        return float(value), ""
    if value.node.op != "number":
        raise ValueError(f'a model gives a constant, such as "270 kN*m", and not {value}')
    return value.node.number, value.node.unit


def _is_unit(text: object) -> bool:
    try:
        return isinstance(text, str) and parse_unit(text) is not None
    except ValueError:
        return False


def _add_doubt(scope: Scope, name: str, found: Value, number: float, unit: Unit) -> None:
    """A bare number is in N and mm, though its author may have meant the unit beside it."""
    shown, held = f"{number:.6g} {unit}", f"{number:.6g} {stored_unit(unit)}".strip()
    text = Text(
        f"The model gave `{found.name}` as a bare number, which is taken as {held}; "
        f'write "{shown}" or "{held}", to say which is meant.',
        f"モデルの結果 `{found.name}` に単位がないため {held} とみなした。"
        f'"{shown}" または "{held}" と単位を付けて指定すること。',
    )
    meant = Expr(constant(number, str(unit)))
    is_meant = found >= meant if unit.in_base(number) > number else found <= meant
    add_premise(scope, f"unit_of_{name}", is_meant, text, (), (), ())
