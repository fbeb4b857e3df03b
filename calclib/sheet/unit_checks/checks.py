"""What is asked of a step as it is written, beyond its dimensions. A stored trace is not asked."""

import math
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import NOISE, compute
from calclib.core.expression.node import Node, constant, names_in, negated, to_data
from calclib.core.inference.angles import FULL_TURN, Angles, Nature, Suspect
from calclib.core.inference.temperatures import Level, Temperatures
from calclib.core.inference.turns import Count, Turns, involves_time
from calclib.core.text import Ref, Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    AssumptionStep,
    BaseStep,
    NotCheckedStep,
    NoteStep,
    RequirementStep,
    Step,
    WarningStep,
)
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import Dimension, Unit
from calclib.sheet.unit_checks.stated_units import statements

Notice = type[RequirementStep | NoteStep | WarningStep | NotCheckedStep | AssumptionStep]
_A_CONDITION = Text("a condition", "条件式")


def notice(kind: Notice, text: Text, condition: Any, refs: tuple[Ref, ...] = ()) -> Step:
    """Named by what it says, so that saying it again adds nothing."""
    key = zlib.crc32(repr((text.en, None if condition is None else to_data(condition))).encode())
    return kind(f"{kind.kind}-{key:08x}", condition, text=text, terms=Terms(refs=refs))


def range_notices(kind: type[BaseStep], limits: tuple[Node, ...]) -> Iterator[Step]:
    """For the formulas in a condition. One that can decide the verdict must be in its range."""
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


@dataclass
class UnitChecks:
    trace: Trace
    dimension: Callable[[Node], Dimension | None]
    _natures: dict[str, Nature] = field(default_factory=dict)
    _counts: dict[str, Count] = field(default_factory=dict)
    _levels: dict[str, Level] = field(default_factory=dict)
    _has_time: bool = False

    def forget(self) -> None:
        """A step has been replaced."""
        self._natures.clear()
        self._counts.clear()
        self._levels.clear()

    def expect_unit(self, node: Node, unit: Unit) -> None:
        Turns(self.trace.steps, self.dimension, self._counts).expect(node, unit)

    def notices(self, step: Step) -> list[Step]:
        """What page 1 must say of the step. Raises CalcError for what cannot be meant."""
        self._natures.pop(step.name, None)
        self._counts.pop(step.name, None)
        self._levels.pop(step.name, None)
        self._has_time = self._has_time or involves_time(step)
        angles = Angles(self.trace.steps, self._natures)
        try:
            Temperatures(self.trace.steps, self._levels).review(step)
            if self._has_time:
                turns = Turns(self.trace.steps, self.dimension, self._counts)
                turns.review(step)
                if step.has_number:
                    turns.of_step(step)  # now, so that a long chain of steps needs no recursion
            suspects = dict.fromkeys(angles.suspects(step))
            if step.has_number:
                angles.of_step(step)
            stated = [notice(AssumptionStep, text, None) for text in statements(step, self.trace)]
            return stated + [found for suspect in suspects for found in _judged(suspect, step)]
        except CalcError as error:
            owner = step.name if "-" not in step.name else f"the condition {step.expr}"
            raise CalcError(f"in {owner}: {error}") from None


def _judged(suspect: Suspect, step: Step) -> Iterator[Step]:
    node = suspect.number
    symbol = f"`{step.symbol or step.name}`"
    where = Text(symbol, f"{symbol} ") if step.has_number else step.text or _A_CONDITION
    where = where if step.has_number or step.kind == "premise" else _A_CONDITION
    size, raised = Node("abs", node), None
    if names := names_in(node):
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
