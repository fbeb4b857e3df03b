"""The kinds of step. Dispatch on `Step` by `match`, and end with `assert_never`.

mypy then names every place that a new kind must reach.
"""

from typing import get_args

from calclib.core.trace.kinds.base import BaseStep
from calclib.core.trace.kinds.given import ChoiceStep, ExternalStep, InputStep, LookupStep
from calclib.core.trace.kinds.notices import (
    AssumptionStep,
    NotCheckedStep,
    NoteStep,
    NoticeStep,
    RequirementStep,
    WarningStep,
)
from calclib.core.trace.kinds.rows import ColumnStep, RowsStep
from calclib.core.trace.kinds.solvers import IterationStep, ResidualStep, RootStep, SolverStep
from calclib.core.trace.kinds.views import Cell, ChosenText, Entries, MatrixStep, TableStep
from calclib.core.trace.kinds.worked import CheckStep, FormulaStep, PremiseStep

__all__ = [
    "KINDS",
    "AssumptionStep",
    "BaseStep",
    "Cell",
    "CheckStep",
    "ChoiceStep",
    "ChosenText",
    "ColumnStep",
    "Entries",
    "ExternalStep",
    "FormulaStep",
    "InputStep",
    "IterationStep",
    "LookupStep",
    "MatrixStep",
    "NotCheckedStep",
    "NoteStep",
    "NoticeStep",
    "PremiseStep",
    "RequirementStep",
    "ResidualStep",
    "RootStep",
    "RowsStep",
    "SolverStep",
    "Step",
    "TableStep",
    "WarningStep",
]

Step = (
    InputStep
    | ChoiceStep
    | FormulaStep
    | LookupStep
    | RootStep
    | IterationStep
    | ResidualStep
    | ExternalStep
    | CheckStep
    | PremiseStep
    | MatrixStep
    | TableStep
    | RowsStep
    | ColumnStep
    | RequirementStep
    | NoteStep
    | WarningStep
    | NotCheckedStep
    | AssumptionStep
)
KINDS: dict[str, type[Step]] = {kind.kind: kind for kind in get_args(Step)}
"""Each kind, by its name in a result file."""
