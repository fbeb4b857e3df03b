"""Sentences. One that has an expression is said only where that condition holds."""

from dataclasses import dataclass, field

from calclib.core.expression.node import Node, is_condition
from calclib.core.trace.kinds.base import WordStep


@dataclass(frozen=True)
class NoticeStep(WordStep):
    """All but a note are said on page 1."""

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None or is_condition(self.expr)


@dataclass(frozen=True)
class RequirementStep(NoticeStep):
    """A condition without which the case is refused."""

    kind = "requirement"
    expr: Node = field()

    @property
    def is_well_formed(self) -> bool:
        return self.expr is not None and is_condition(self.expr)


@dataclass(frozen=True)
class NoteStep(NoticeStep):
    """A finding, stated among the steps."""

    kind = "note"


@dataclass(frozen=True)
class WarningStep(NoticeStep):
    kind = "warning"


@dataclass(frozen=True)
class NotCheckedStep(NoticeStep):
    """What the calculation leaves out."""

    kind = "not-checked"


@dataclass(frozen=True)
class AssumptionStep(NoticeStep):
    kind = "assumption"
