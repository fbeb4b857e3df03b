"""The entry of a table that choices, steps or a column of texts select."""

from dataclasses import replace
from functools import reduce
from operator import and_, or_
from typing import Any

from calclib.core.errors import CalcError, quoted, refuse
from calclib.core.text import Text, as_text, spelt
from calclib.core.trace.kinds import LookupStep, Step
from calclib.core.trace.row_tables import row_text, texts_of
from calclib.core.trace.terms import Terms
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit
from calclib.language.expr import Expr, cases, quantity
from calclib.language.row_functions import TextColumn
from calclib.sheet.builder import Value
from calclib.sheet.scope import Scope
from calclib.sheet.steps import LookupTable, Options, add_formula, build

Key = str | Value | TextColumn


def add_lookup(
    scope: Scope, name: str, key: Key | tuple[Key, ...], table: LookupTable, options: Options
) -> Value:
    if isinstance(key, str | TextColumn):
        column = scope.builder.trace.steps.get(key if isinstance(key, str) else key.name)
        if column is not None and (isinstance(key, TextColumn) or texts_of(column)):
            return scope.builder.add(_by_row(scope, name, column, table, options))
    keys = list(key) if isinstance(key, tuple | list) else [key]
    rows = {row if isinstance(key, tuple | list) else (row,): cell for row, cell in table.items()}
    if not keys or not all(isinstance(row, tuple) and len(row) == len(keys) for row in rows):
        raise CalcError(f"each row of the table for {name} needs one word or number for each key")
    found = [_chosen(scope, name, one) for one in keys]
    numbers = [place for place, one in enumerate(found) if isinstance(one, Expr)]
    # The other choices select a part of the table, as they would select any other steps.
    kept = numbers or [len(keys) - 1]
    fixed = [place for place in range(len(keys)) if place not in kept]
    rows = {row: cell for row, cell in rows.items() if all(row[p] == found[p] for p in fixed)}
    if not rows or (not numbers and tuple(found) not in rows):
        raise CalcError(f"the table for {name} has no row {', '.join(map(str, found))}")
    if fixed:
        said = Text(", ".join(f"{keys[place]}: {spelt(found[place])}" for place in fixed))
        options = replace(options, text=as_text(options.text).of(said) or said)
    if numbers:
        return add_formula(scope, name, _by_numbers(name, found, numbers, rows), options)
    value, part = quantity(str(rows[tuple(found)])), {row[-1]: cell for row, cell in rows.items()}
    step = build(scope, LookupStep, name, value, options, key=keys[-1], table=part)
    return scope.builder.add(step)


def _chosen(scope: Scope, name: str, key: object) -> Any:
    """Return a choice's word, or a step."""
    found = scope[key] if isinstance(key, str) else key
    is_step = isinstance(found, Value) and scope.builder.trace.steps[found.name].has_number
    if not is_step and not (isinstance(key, str) and isinstance(found, str | bool)):
        raise CalcError(
            f"{name} cannot be looked up by {key!r}; give the name of a choice in quotes, a step, "
            "or several of those. A column of texts must be the only key"
        )
    return found


def _by_numbers(name: str, keys: list[Any], places: list[int], rows: LookupTable) -> Expr:
    """Write it out as cases, so that each load case finds its own row, or is out of range."""

    def fits(row: tuple[Any, ...], place: int) -> Expr:
        try:
            number = quantity(str(row[place]))
        except CalcError:
            raise CalcError(
                f"{keys[place].name} is a number, but the table for {name} has a row {row[place]!r}"
            ) from None
        return (keys[place] >= number) & (keys[place] <= number)  # type: ignore[no-any-return]

    tests = [reduce(and_, (fits(row, place) for place in places)) for row in rows]
    *values, last = (quantity(str(cell)) for cell in rows.values())
    found = cases(*zip(tests, values, strict=False), otherwise=last) if values else last
    return Expr(found.node, Terms(valid=(reduce(or_, tests).node,)))


def _by_row(
    scope: Scope, name: str, column: Step, table: LookupTable, options: Options
) -> LookupStep:
    if not texts_of(column):
        raise CalcError(f"{name} needs a column of texts to choose by; {column.name} has none")
    cells = {spelt(word): str(cell) for word, cell in table.items()}
    for row, word in enumerate(texts_of(column)):
        if word not in cells:
            raise refuse(
                column.rows,
                f"row {row_text(scope.builder.trace.steps[column.rows], row)}: {quoted(word)} "
                f"gives no {name}; choose one of {', '.join(cells)}",
            )
    first = quantity(next(iter(cells.values())))
    step = build(scope, LookupStep, name, first, options, key=column.name, table=cells)
    for word, cell in cells.items():
        try:
            read_quantity(cell, parse_unit(step.unit))
        except ValueError as error:
            raise CalcError(f"the table for {name}, at {word}: {error}") from None
    return replace(step, expr=None, rows=column.rows)
