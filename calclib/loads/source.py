"""What every source of load cases gives: columns, and the steps from them to a report's inputs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from calclib.core.errors import InputError
from calclib.core.evaluation.envelope import Envelope, Loads
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import names_in
from calclib.core.stored.result import Result
from calclib.core.text import Text, as_text
from calclib.core.trace.kinds import AssumptionStep, ExternalStep, RequirementStep
from calclib.core.units.quantities import TOO_LARGE_BARE
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.readers.tables.values import Table
from calclib.sheet.inputs import Inputs
from calclib.sheet.load_steps import LoadSteps


@dataclass
class LoadSource(ABC):
    """The load cases of one calculation.

    A notebook is run for one of them, with its `row_inputs` and its `steps`. The trace that it
    ends with is then evaluated for all the rows of `columns`.
    """

    table: Table
    """Has the report's inputs, and gives each fault its place."""
    loads: Loads
    """The report's inputs in each load case."""
    replaced: list[str]
    """Inputs of the case that no row uses."""
    assumptions: list[Text] = field(default_factory=list, kw_only=True)
    waivers: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    """The case's reasons for waiving premises."""

    @abstractmethod
    def records(self) -> list[dict[str, str]]:
        """Return the file, sheet and hash of all that was read."""

    # A source that works out the report's inputs from other numbers overrides the next three.

    @property
    def columns(self) -> Loads:
        """The numbers that the source gives, by the names of their steps."""
        return self.loads

    def steps(self, row: int) -> LoadSteps | None:
        """Return the steps from one row of `columns` to that of `loads`, if there are any."""
        return None

    @property
    def premises(self) -> tuple[str, ...]:
        """The premises among its steps, which the notebook does not know."""
        return ()

    def distinct_rows(self, names: Sequence[str]) -> Sequence[int]:
        """Return the rows that are worth taking, where only these inputs matter."""
        return range(len(self.loads.names))

    @property
    def warnings(self) -> list[Text]:
        return self.table.warnings

    def row_inputs(self, row: int) -> dict[str, str]:
        return {
            name: as_typed(value, self.table.items[name].unit)
            for name, value in self.loads.row(row).items()
            if not math.isnan(value)
        }

    def attach(self, result: Result, row: int) -> None:
        """Give the load cases to a view of a live calculation, whose forces stay inputs to edit.

        The result gets a trace of its own, so the calculation's stays as it is.
        """
        steps, own = self.steps(row), result.trace
        result.trace = steps.before(own) if steps else replace(own, steps=dict(own.steps))
        result.loads = self.columns
        for text in self.assumptions:
            result.trace.add_notice(AssumptionStep, text)

    def check_rows(self, inputs: Inputs, parsed: Mapping[str, object]) -> None:
        """Note each row that breaks a bound or a rule. `parsed` has the inputs that rows share."""
        columns, items = self.loads.columns, self.table.items
        values: dict[str, Any] = {
            n: np.float64(v) for n, v in parsed.items() if isinstance(v, float)
        }
        values |= columns
        conditions = [
            (node, f"it must be {wording}")
            for name in columns
            for wording, node in items[name].bounds().items()
        ]
        conditions += [
            (node, f"{as_text(rule.text).en}: {node} must hold")
            for rule in inputs.rules
            for node in rule.conditions(values)
        ]
        for node, problem in conditions:
            if used := [name for name in names_in(node) if name in columns]:
                for row in np.flatnonzero(compute(node, values) == 0).tolist():
                    self.table.fault(row, used[0], f"{self.row_inputs(row)[used[0]]}: {problem}")
        for name, column in columns.items():
            for row in np.flatnonzero((column % 1 > 0) & items[name].whole).tolist():
                self.table.fault(row, name, f"{column[row]}: it must be a whole number")

    def refuse_unmet(self, envelope: Envelope) -> None:
        """Refuse the faults that only the calculation could show."""
        trace = envelope.state.trace
        models = {step.name for step in trace.every(ExternalStep)}
        for name in self.loads.columns:
            if not models.isdisjoint(trace.affected_by([name])):
                problem = "a numerical model rests on it, so it cannot vary by row"
                self.table.fault(0, name, f"{problem}; set it in the case file")
        for step in trace.every(RequirementStep):
            for row in np.flatnonzero(envelope.flagged.get(("outside", step.name), False)).tolist():
                self.table.fault(row, "", f"{step.text.en}: {step.expr} must hold".replace("`", ""))
        if self.table.faults:
            raise InputError(self.table.faults)


def as_typed(value: float, shown_in: str) -> str:
    """Return a value as a case file would give it, and exact to the last bit."""
    unit = parse_unit(shown_in)
    short = f"{unit.shown(value):.15g}"
    if unit.in_base(float(short)) == value:
        return f"{short} {unit}".strip()
    if abs(value) >= TOO_LARGE_BARE.get(shown_in, float("inf")):  # bare, it would be refused
        return f"{value / unit.scale!r} {unit}"
    return f"{value!r} {stored_unit(unit)}".strip()
