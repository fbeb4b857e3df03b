"""Units that an author defines. Each is stored with its size, as in bag{25 kg}."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from calclib.core.errors import CalcError
from calclib.core.expression.node import walk
from calclib.core.trace.kinds import InputStep, Step
from calclib.core.units.quantities import split_quantity
from calclib.core.units.table import AMBIGUOUS, ANY_CASE, SPELLINGS
from calclib.core.units.unit import (
    OWN_UNIT,
    definition,
    own_names,
    parse_unit,
    plain_characters,
    set_own_names,
    unit_from,
)


def define_unit(name: str, size: str) -> str:
    """Define a unit for this report: `define_unit("bag", "25 kg")`.

    From here on its name can be used like any other, in case files and tables too, and the
    report states its size. Write the call on a line of its own, with both texts typed out, so
    that it is found before the notebook runs. A thing that is only counted has the size "1".

    Returns a spelling that holds in any report, such as "bag{25 kg}", for a library's formulas.
    """
    try:
        stored = _stored_name(name, size)
    except ValueError as error:
        raise CalcError(f"define_unit({name!r}, {size!r}): {error}") from None
    set_own_names(own_names() | {plain_characters(name): stored})
    return stored


def is_taken(name: str) -> bool:
    is_degree = re.fullmatch("(delta)?deg[CFR]", name)
    return name in SPELLINGS or name.lower() in (*ANY_CASE, *AMBIGUOUS) or bool(is_degree)


def _stored_name(name: object, size: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_]{1,16}", plain_characters(name)):
        raise ValueError("a unit's name is up to 16 letters, with no digit or sign")
    if is_taken(name := plain_characters(name)):
        raise ValueError(f"{name} already has a meaning as a unit; choose another name")
    if isinstance(size, bool) or not isinstance(size, str | int | float):
        raise ValueError('give the size as a text, such as "25 kg"')
    number, text = split_quantity(str(size))
    unit = parse_unit(text)
    if unit.offset:
        raise ValueError(f"a unit cannot have a zero of its own; give its size in Δ{unit}")
    for factor, power in unit.factors:
        number *= definition(factor)[0] ** float(power) if "{" in factor else 1
    if not number > 0:
        raise ValueError("the size must be above zero")
    stored = f"{name}{{{f'{number:.15g} {unit_from(unit.standard_factors)}'.strip()}}}"
    parse_unit(stored)
    return stored


def forget_units() -> None:
    """Between one report and the next."""
    set_own_names({})


def units_of(step: Step) -> list[str]:
    """The stored names of the author's units that a step uses."""
    nodes = (step.expr, step.when, *step.terms.valid, *step.arguments.values())
    texts = [leaf.unit for node in nodes if node is not None for leaf in walk(node)]
    texts += [step.unit, step.given if isinstance(step, InputStep) else ""]
    found = (own[0] for text in texts if "{" in text for own in OWN_UNIT.finditer(text))
    return list(dict.fromkeys(found))


@contextmanager
def units_known(steps: Iterable[Step]) -> Iterator[None]:
    """While a stored report is read, the units of its steps go by their printed names."""
    before = own_names()
    set_own_names({own.partition("{")[0]: own for step in steps for own in units_of(step)})
    try:
        yield
    finally:
        set_own_names(before)
