"""The steps that a load source hands to a notebook, in place of some of its inputs."""

import json
from dataclasses import astuple, dataclass, field, replace

from calclib.core.errors import CalcError, refuse
from calclib.core.expression.node import named, substitute
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    ChoiceStep,
    FormulaStep,
    InputStep,
    PremiseStep,
    Step,
    WarningStep,
)

TOGETHER = "frame_together"
"""An input that is 0 in a load case whose forces do not act together."""
IMBALANCE = "frame_imbalance"
"""The step for the moment that is left over at the joint itself."""
TESTED = "frame_tested"
"""An input that is 0 in a load case for which the export lacks a part of that balance."""


@dataclass(frozen=True)
class Balance:
    """The notebook's steps that sum the forces at the faces, by what becomes of a premise on each.

    The source warns of an imbalance itself, so the notebook's warnings on them are left out.
    """

    moment: str = ""
    """IMBALANCE takes its place."""
    guards: tuple[str, ...] = ()
    """The premise is tested where the forces act together."""
    needless: tuple[str, ...] = ()
    """The premise is left out."""


@dataclass(frozen=True)
class LoadSteps:
    """How the loads of one load case follow from what their source gives."""

    trace: Trace
    """Its `results` are the notebook's inputs that it works out."""
    reads: tuple[str, ...] = ()
    """The notebook's inputs that it uses, such as a depth."""
    balance: Balance = field(default_factory=Balance)

    def to_json(self) -> str:
        return json.dumps([trace_data(self.trace), self.reads, astuple(self.balance)])

    @staticmethod
    def from_json(text: str) -> "LoadSteps":
        trace, reads, (moment, guards, needless) = json.loads(text)
        balance = Balance(moment, tuple(guards), tuple(needless))
        return LoadSteps(trace_from(trace), tuple(reads), balance)

    def before(self, own: Trace) -> Trace:
        """Return a new trace: the notebook's other inputs, these steps, and then its working."""
        steps: dict[str, Step] = {
            name: step
            for name, step in own.steps.items()
            if isinstance(step, InputStep | ChoiceStep) and not step.view
        }
        for name, step in self.trace.steps.items():
            if name in self.trace.results:
                steps[name] = _as_declared(step, steps.pop(name, None))
            elif name not in own.steps:
                steps[name] = step
            elif name not in self.reads:
                raise CalcError(f"the frame's rows need the name {name}; rename your step")
        working = [self._for_source(step) for name, step in own.steps.items() if name not in steps]
        return replace(own, steps=steps | {step.name: step for step in working if step})

    def _for_source(self, step: Step) -> Step | None:
        """Return the step as it stands beside these loads, or None if it is needless."""
        balance, uses = self.balance, set(step.uses)
        if uses.isdisjoint((balance.moment, *balance.guards, *balance.needless)):
            return step
        if isinstance(step, WarningStep):
            return None
        if not isinstance(step, PremiseStep):
            return step
        if balance.moment in uses:
            step = replace(step, expr=substitute(step.expr, {balance.moment: named(IMBALANCE)}))
        elif not uses.isdisjoint(balance.needless):
            return None
        flag = TESTED if uses.isdisjoint(balance.guards) else TOGETHER
        return replace(step, tested_if=flag) if flag in self.trace.steps else step


def _as_declared(step: Step, declared: Step | None) -> Step:
    """Return the step with the unit, words and bounds of the input that it stands for."""
    if declared is None or step.expr is None:
        raise refuse(step.name, "the notebook reads no such input.")
    unit, text, symbol, terms = declared.unit, declared.text, declared.symbol, declared.terms
    return FormulaStep(step.name, step.expr, unit=unit, text=text, symbol=symbol, terms=terms)
