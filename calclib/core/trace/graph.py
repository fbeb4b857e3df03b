"""The trace: a calculation as an ordered graph of steps, and nothing but data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.kinds import AssumptionStep, BaseStep, NotCheckedStep, Step, WarningStep

SomeStep = TypeVar("SomeStep", bound=BaseStep)


def step_named(steps: Mapping[str, Step], name: str, kind: type[SomeStep]) -> SomeStep:
    """Return a step that must be of one kind. Raises ValueError if it is of another."""
    step = steps[name]
    if not isinstance(step, kind):
        raise ValueError(f"{name} is a {step.kind}, and cannot stand for a {kind.kind}")
    return step


UNTRACED = "warning-untraced"
"""The warning that names the cells whose outputs are working outside the trace."""


@dataclass
class Trace:
    heading: Text = NO_TEXT
    steps: dict[str, Step] = field(default_factory=dict)
    """Each step comes after those that it uses."""
    results: list[str] = field(default_factory=list)
    """The steps whose values page 1 shows."""
    is_earlier: bool = False
    """It was made by version 0.1.0, and is evaluated by the arithmetic of that."""

    def add_notice(
        self, kind: type[WarningStep | NotCheckedStep | AssumptionStep], text: Text
    ) -> None:
        """Add something for page 1 that the notebook cannot know."""
        name = f"{kind.kind}-run-{len(self.every(kind))}"
        self.steps[name] = kind(name, text=text)

    def every(self, kind: type[SomeStep]) -> list[SomeStep]:
        """Return the steps of one kind, in order."""
        return [step for step in self.steps.values() if isinstance(step, kind)]

    def of_kind(self, *kinds: str) -> list[Step]:
        """Return the steps whose kinds have these names in a result file, for released code."""
        return [step for step in self.steps.values() if step.kind in kinds]

    def needs(self, step: Step) -> tuple[str, ...]:
        """Return what must be known first. A solver needs all that its body takes from outside."""
        if not step.body:
            return step.uses
        inner = (name for member in step.body for name in self.steps[member].uses)
        own = {step.name, *step.body}
        return tuple(name for name in dict.fromkeys((*step.uses, *inner)) if name not in own)

    def behind(self, names: Iterable[str]) -> list[str]:
        """Return these steps and all that they rest on, in order."""
        found: set[str] = set()
        pending = list(names)
        while pending:
            name = pending.pop()
            if name not in found:
                found.add(name)
                pending += (*self.steps[name].uses, *self.steps[name].body)
        return [name for name in self.steps if name in found]

    def affected_by(self, names: Iterable[str]) -> list[str]:
        """Return these steps and all that rest on them, in order."""
        found = set(names)
        for step in self.steps.values():
            if step.name in found or not found.isdisjoint(self.needs(step)):
                found.update((step.name, *step.body))
        return [name for name in self.steps if name in found]
