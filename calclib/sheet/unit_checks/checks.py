"""What is asked of a step as it is written, beyond its dimensions. A stored trace is not asked."""

import math
import zlib
from collections.abc import Iterator
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, named, names_in, negated, to_data, walk
from calclib.core.expression.rounding import NOISE
from calclib.core.expression.statements import OPERANDS
from calclib.core.inference.angles import FULL_TURN
from calclib.core.inference.inference import Inference
from calclib.core.inference.temperatures import expect_level
from calclib.core.inference.turns import expect_count
from calclib.core.text import Ref, Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    AssumptionStep,
    BaseStep,
    CheckStep,
    ExternalStep,
    InputStep,
    NotCheckedStep,
    NoteStep,
    PremiseStep,
    RequirementStep,
    Step,
    WarningStep,
)
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import Unit, parse_unit
from calclib.sheet.unit_checks.bare_angles import Suspect, suspects_in
from calclib.sheet.unit_checks.bare_shares import doubts_in
from calclib.sheet.unit_checks.conversions import expect_no_conversion
from calclib.sheet.unit_checks.stated_units import statements

Notice = type[RequirementStep | NoteStep | WarningStep | NotCheckedStep | AssumptionStep]
_A_CONDITION = Text("a condition", "条件式")


def notice(kind: Notice, text: Text, condition: Any, refs: tuple[Ref, ...] = ()) -> Step:
    """Return a notice named by what it says, so that saying it again adds nothing."""
    key = zlib.crc32(repr((text.en, None if condition is None else to_data(condition))).encode())
    return kind(f"{kind.kind}-{key:08x}", condition, text=text, terms=Terms(refs=refs))


def range_notices(kind: type[BaseStep], limits: tuple[Node, ...]) -> Iterator[Step]:
    """Yield notices for a condition's formulas. One that can decide a verdict must be in range."""
    for limit in limits:
        if kind in (NoteStep, WarningStep, AssumptionStep):
            text = Text(
                "A remark may be missing or wrong: its formula is outside its range",
                "注記の判定に用いた式が適用範囲外のため、注記の有無は正しくないおそれがある",
            )
            yield notice(WarningStep, text, negated(limit))
        else:
            text = Text(
                "A formula in a condition must be within its range",
                "条件式に用いる式は適用範囲内であること",
            )
            yield notice(RequirementStep, text, limit)


def namesake_notice(name: str, node: Node) -> Step:
    names = ", ".join(f"`{used}`" for used in names_in(node))
    text = Text(
        f"`{name}` was written in free symbols, which are taken as the values of {names}",
        f"`{name}` の式中の記号は、同名の {names} の値とみなした",
    )
    return notice(WarningStep, text, None)


def zero_notice(name: str) -> Step:
    text = Text(
        f"`{name}` is a bare zero from SymPy, as a derivative by a symbol that is not in the "
        "expression would be; write it with calc.variable and derivative(), or as 0",
        f"`{name}` は数式処理の結果が 0 となった。式に含まれない記号で微分していないか確認すること",
    )
    return notice(WarningStep, text, None)


class UnitChecks:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._inference = Inference(trace, with_variables=True)
        self._has_time = False

    def forget(self) -> None:
        """Start afresh, since a step has been replaced."""
        self._inference = Inference(self._trace, with_variables=True)

    def expect_unit(self, node: Node, unit: Unit) -> None:
        expect_count(self._inference.of(node), unit)

    def notices(self, step: Step) -> list[Step]:
        """Return what page 1 must say of the step. Raises CalcError for what cannot be meant."""
        self._inference.forget(step.name)
        try:
            suspects, found = self._review(step)
            found += [notice(AssumptionStep, text, None) for text in statements(step, self._trace)]
            for suspect in dict.fromkeys(suspects):
                found += _judged(suspect, step)
        except CalcError as error:
            owner = step.name if "-" not in step.name else f"the condition {step.expr}"
            raise CalcError(f"in {owner}: {error}") from None
        return found

    def _review(self, step: Step) -> tuple[list[Suspect], list[Step]]:
        nodes = [node for node in (step.expr, step.when, *step.terms.valid) if node is not None]
        for function, limits in _functions_in(step.terms.statements):
            nodes.append(function)
            if limits:
                _ = self._inference.of(Node("quadrature", function)).level
                _ = self._inference.of(Node("<=", *limits)).level
            else:
                _ = self._inference.of(function).level
        natures, unit = [*map(self._inference.of, nodes)], parse_unit(step.unit)
        self._review_temperatures(step)
        self._has_time = self._has_time or _involves_time(step.unit, nodes)
        if self._has_time:
            _ = [nature.count for nature in natures]
            if step.expr is not None:
                expect_count(natures[0], unit)
        suspects = suspects_in(step, natures, self._inference)
        expect_no_conversion(step, natures)
        doubts = [notice(*doubt) for doubt in doubts_in(step, natures)]
        if step.has_number:
            # These are worked out now, so that a long chain of steps needs no recursion.
            own = self._inference.of(named(step.name))
            _ = own.level, own.angle, own.scaling, self._has_time and own.count
        return suspects, doubts

    def _review_temperatures(self, step: Step) -> None:
        limits, expr = step.terms.valid, step.expr
        if isinstance(step, CheckStep) and step.compared and step.expr.op == "/":
            # The ratio of such a check is taken in kelvins, and so is its test of the sign.
            limits = tuple(c for c in limits if c != Node(">", step.expr.args[1], constant(0)))
            expr = Node("<=", *step.expr.args)
        for condition in (step.when, *limits):
            if condition is not None:
                expect_level(self._inference.of(condition), parse_unit(""))
        if expr is not None and not isinstance(step, InputStep | ExternalStep) and not step.body:
            expect_level(self._inference.of(expr), parse_unit(step.unit))


def _functions_in(statements: tuple[Node, ...]) -> Iterator[tuple[Node, tuple[Node, ...]]]:
    """Yield what the author gave to calculus or a derivation, with an integral's limits."""
    for part in (part for statement in statements for part in walk(statement)):
        if part.op in ("integral", "derivative") and part.args[0].op not in OPERANDS:
            yield part.args[0], part.args[2:]
        elif part.op in ("given", "substituted"):
            yield from ((side, ()) for side in part.args[-1].args)


def _involves_time(unit: str, nodes: list[Node]) -> bool:
    units = {unit, *(leaf.unit for node in nodes for leaf in walk(node))}
    return any(found.dimension[2] or found.turns for found in map(parse_unit, units))


def _judged(suspect: Suspect, step: Step) -> Iterator[Step]:
    node = suspect.number
    symbol, where = f"`{step.symbol or step.name}`", _A_CONDITION
    if step.has_number:
        where = Text(symbol, f"{symbol} ")
    elif isinstance(step, PremiseStep) and step.text:
        where = step.text
    size, raised, names = Node("abs", node), None, names_in(node)
    if names:
        # Another load case may give it another value, so the test is a step.
        said = Text(", ".join(f"`{name}`" for name in names))
        said = said if node.op == "name" else Text(f"A term in {said.en}", f"{said.en} の項")
        text = Text(
            f"In {where.en}, a number without a unit stands for an angle, and is too large to be "
            f'in radians; give {", ".join(names)} the unit "deg", as in 45 deg',
            f"{where('ja')}で角度として用いる単位のない数値は 2π 以下（ラジアン）であること",
        )
        yield notice(RequirementStep, text, Node("<=", size, Node("*", constant(2), Node("pi"))))
        raised = Node(">", size, constant(0))
    else:
        number = float(compute(node, {}))
        said = Text(f"{number:.6g}")
        if abs(number) > FULL_TURN * (1 + NOISE):
            raise CalcError(
                f"{said.en} has no unit, so it would be read as {said.en} radians; "
                f'for {said.en}°, write quantity("{said.en} deg"), or "{said.en} deg" in a table'
            )
        if not number or math.isnan(number):
            return
    if suspect.certain:
        text = Text(
            f"{said.en} has no unit, and is taken as an angle in radians in {where.en}",
            f"{said('ja')} には単位がないため、{where('ja')}ではラジアン単位の角度とみなした",
        )
        yield notice(WarningStep, text, raised)
