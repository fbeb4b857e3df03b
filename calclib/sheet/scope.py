"""The names of a calculation's steps, as one part of it sees them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calclib.core.errors import CalcError, suggestion
from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.kinds import ChoiceStep, MatrixStep, PremiseStep
from calclib.language.expr import Operand
from calclib.sheet.builder import TraceBuilder, Value


@dataclass(frozen=True, eq=False)
class Scope:
    """New names end in `suffix` and new texts in `label`. Other names are sought in `parent`."""

    builder: TraceBuilder
    parent: "Scope | None" = None
    suffix: str = ""
    label: Text = NO_TEXT
    aliases: Mapping[str, Operand] = field(default_factory=dict)
    is_included: bool = False
    """Its steps are another report's, so each has exactly the name that `full_name` gives."""

    @property
    def root(self) -> "Scope":
        return Scope(self.builder)

    def full_name(self, name: str) -> str:
        return f"{name}_{self.suffix}" if self.suffix else name

    def find(self, name: str) -> Any:
        """Return a step's value or a choice's word, or None if nothing has this name."""
        if name in self.aliases:
            return self.aliases[name]
        candidates = [self.full_name(name)]
        if not self.is_included:
            candidates.append(name + self.suffix)
        for candidate in candidates:
            step = self.builder.trace.steps.get(candidate)
            if isinstance(step, ChoiceStep):
                return step.value
            if step is not None and not isinstance(step, MatrixStep | PremiseStep):
                return Value(self.builder, candidate)
        return None if self.parent is None else self.parent.find(name)

    def __contains__(self, name: str) -> bool:
        return self.find(name) is not None

    def __getitem__(self, name: str) -> Any:
        found = self.find(name)
        if found is None:
            raise CalcError(f"no step is named {name}.{suggestion(name, self.builder.trace.steps)}")
        return found
