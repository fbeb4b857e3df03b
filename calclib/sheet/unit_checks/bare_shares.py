"""Finds the bare numbers that stand beside a percentage, and would be read as fractions."""

import math
from collections.abc import Iterator, Sequence

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, names_in, walk
from calclib.core.expression.operation import Units
from calclib.core.inference.record import Nature
from calclib.core.inference.scalings import PARTS
from calclib.core.text import Text
from calclib.core.trace.kinds import CheckStep, RequirementStep, Step, WarningStep
from calclib.core.units.unit import NUMBER, parse_unit

Doubt = tuple[type[RequirementStep | WarningStep], Text, Node]


def doubts_in(step: Step, natures: Sequence[Nature]) -> Iterator[Doubt]:
    """Refuse a typed 4. What depends on a value is yielded as a notice, for each case to judge."""
    is_a_librarys = bool(step.formula) and not step.formula.startswith("__main__.")
    for nature in natures:
        # A library's limits are in fractions, and a range up to 1 is a ratio's.
        is_range = nature.node in step.terms.valid
        is_lenient = is_a_librarys or (is_range and constant(1) in nature.node.args)
        for part in nature.parts():
            if part.rule in (Units.SUM, Units.CHOICE, Units.COMPARISON):
                is_limit = part.rule is not Units.SUM and not is_lenient
                yield from _beside(part, part.values, is_limit=is_limit)
    if isinstance(step, CheckStep) and step.expr.op == "/":
        sides = natures[0].operands
        if step.compared or any(_is_typed(side.node) for side in sides):
            yield from _beside(natures[0], sides, is_limit=not is_a_librarys)


def _beside(it: Nature, sides: Sequence[Nature], *, is_limit: bool) -> Iterator[Doubt]:
    shares = [(side.node, name) for side in sides for name in PARTS if _is_share(side, name)]
    if not shares:
        return
    share, name = shares[0]
    for side in sides:
        size = Node("abs", side.node)
        if _is_typed(side.node):
            number = float(compute(size, {}))
            if number > 1:
                raise _refusal(it.node, number, name)
            if number < 0.1:
                continue
        elif not side.angle.bare:
            continue
        if not is_limit or any(part.op in ("variable", "xi") for part in walk(it.node)):
            continue
        # From 0.1 to 1 it could be either, and is doubtful if the percentage is far smaller.
        is_far = Node("<", Node("*", constant(4), Node("abs", share)), size)
        is_doubtful = Node("and", Node(">", Node("abs", share), constant(0)), is_far)
        said = ", ".join(f"`{used}`" for used in names_in(side.node))
        if said:
            text = Text(
                f"{said} has no unit, and is too large to be a fraction beside a value in {name}; "
                f'give it the unit "{name}"',
                f"{name} の値と比べる単位のない {said} は 1 以下（比率）であること",
            )
            yield RequirementStep, text, Node("<=", size, constant(1))
            is_doubtful = Node("and", Node(">=", size, constant(0.1)), is_doubtful)
        said = said or f"{compute(side.node, {}):g}"
        text = Text(
            f"{said} has no unit, and is taken as a fraction beside a value in {name}",
            f"{said} には単位がないため、{name} の値と比べる際に比率とみなした",
        )
        yield WarningStep, text, is_doubtful


def _refusal(node: Node, number: float, name: str) -> CalcError:
    return CalcError(
        f"{node} sets a bare {number:g} beside a value in {name}, and it would be "
        f'{parse_unit(name).shown(number):g} {name}; write quantity("{number:g} {name}"), '
        f'or "{number:g} {name}" in a table, if that is meant'
    )


def _is_typed(node: Node) -> bool:
    return not any(part.name or part.unit or part.op == "xi" for part in walk(node))


def _is_share(it: Nature, name: str) -> bool:
    """Return whether it is a percentage, or a multiple of one by a factor such as 1.2."""
    if it.scaling.units != {name: 1} or name in it.scaling.factors or it.dimension != NUMBER:
        return False
    if it.is_worked_out and it.definition is not None and not it.unit.factors:
        return _is_share(it.definition, name)
    others = [(factor.node, p) for factor, p in it.factors() if name not in factor.scaling.units]
    if not all(_is_typed(node) for node, _ in others):
        return False
    return abs(math.prod(compute(node, {}) ** power for node, power in others)) <= 2
