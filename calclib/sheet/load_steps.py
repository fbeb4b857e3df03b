"""The steps that a load source hands to a notebook, in place of some of its inputs."""

import json
from dataclasses import dataclass, replace
from functools import reduce

from calclib.core.errors import CalcError, refuse
from calclib.core.expression.node import Node, named
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.core.text import NO_TEXT, Text, text_data, text_from
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    ChoiceStep,
    FormulaStep,
    InputStep,
    PremiseStep,
    Step,
    WarningStep,
)
from calclib.language.expr import Expr, as_condition

TOGETHER = "frame_together"
"""An input that is 0 in a load case whose forces do not act together."""


@dataclass(frozen=True)
class LoadSteps:
    """How the loads of one load case follow from what their source gives."""

    trace: Trace
    """Its `results` are the notebook's inputs that it works out."""
    reads: tuple[str, ...] = ()
    """The notebook's inputs that it uses, such as a depth."""
    balance: tuple[str, ...] = ()
    """The notebook's steps that sum the loads."""
    imbalance: Text = NO_TEXT
    """What explains the notebook's warnings on those sums, if the source knows."""

    def to_json(self) -> str:
        fields = [trace_data(self.trace), self.reads, self.balance, text_data(self.imbalance)]
        return json.dumps(fields)

    @staticmethod
    def from_json(text: str) -> "LoadSteps":
        trace, reads, balance, imbalance = json.loads(text)
        return LoadSteps(trace_from(trace), tuple(reads), tuple(balance), text_from(imbalance))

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
        working = [self._if_together(s) for name, s in own.steps.items() if name not in steps]
        steps |= {step.name: step for step in self._with_explanation(working)}
        return replace(own, steps=steps)

    def _if_together(self, step: Step) -> Step:
        """Return the step, with any test of the balance left out where none can be expected."""
        if TOGETHER not in self.trace.steps or set(self.balance).isdisjoint(step.uses):
            return step
        if isinstance(step, PremiseStep):
            return replace(step, tested_if=TOGETHER)
        if isinstance(step, WarningStep) and step.expr is not None:
            together = as_condition(Expr(named(TOGETHER)) > 0)
            return replace(step, expr=Node("and", together, step.expr))
        return step

    def _with_explanation(self, steps: list[Step]) -> list[Step]:
        """Return the steps, with a line that follows the warnings of an imbalance if they show."""
        conditions = {
            place: step.expr
            for place, step in enumerate(steps)
            if isinstance(step, WarningStep) and step.expr is not None
            if not set(self.balance).isdisjoint(step.uses)
        }
        if not conditions or not self.imbalance.en:
            return steps
        when = reduce(lambda a, b: Node("or", a, b), conditions.values())
        explanation = WarningStep("frame_panel_load", when, text=self.imbalance)
        after = max(conditions) + 1
        return [*steps[:after], explanation, *steps[after:]]


def _as_declared(step: Step, declared: Step | None) -> Step:
    """Return the step with the unit, words and bounds of the input that it stands for."""
    if declared is None or step.expr is None:
        raise refuse(step.name, "the notebook reads no such input.")
    unit, text, symbol, terms = declared.unit, declared.text, declared.symbol, declared.terms
    return FormulaStep(step.name, step.expr, unit=unit, text=text, symbol=symbol, terms=terms)
