"""A load table that is made from a frame's rows, and the way back to them in the trace."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from calclib.core.errors import CalcError, refuse
from calclib.core.evaluation.envelope import Column, Loads
from calclib.core.evaluation.state import evaluate
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, named
from calclib.core.stored.result import Result
from calclib.core.text import Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    AssumptionStep,
    FormulaStep,
    InputStep,
    PremiseStep,
    Step,
    WarningStep,
)
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.expr import Expr, as_condition
from calclib.loads.corner.cases import LeftOut, Load
from calclib.loads.corner.rows import ExportedRows
from calclib.loads.table import LoadTable
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.tables.grid import MAX_ROWS, Grid
from calclib.readers.tables.values import Table
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input

_TOGETHER = "frame_together"


class _CaseTable(Table):
    def place(self, row: int, name: str = "") -> str:
        return f"{self.grid.place}, load case {self.names[row]}" + f", {name}" * bool(name)


def listed(names: Sequence[str]) -> str:
    more = f", … (+{len(names) - 12})" * (len(names) > 12)
    return as_plain_words(", ".join(names[:12])) + more


def combined(sources: Sequence[ExportedRows]) -> Loads:
    """For each load, every set of one member's forces with every set of the others'."""
    names: list[str] = []
    loads, sets = sources[0].loads, [source.sets() for source in sources]
    for load, *labels in zip(loads, *(one.labels for one in sets), strict=True):
        if len(names) + math.prod(map(len, labels)) > MAX_ROWS:
            raise refuse(
                sources[0].frame.place,
                f"with {load.name}, there are over {MAX_ROWS:,} sets of forces; choose fewer with "
                "`cases:`",
            )
        if load.acts_together:
            names.append(load.name)
            continue
        keyed = (
            [f"{source.key} {label}".strip() for label in own]
            for source, own in zip(sources, labels, strict=True)
        )
        names += (f"{load.name} ({'; '.join(own)})" for own in product(*keyed))
    sizes = np.array([[len(own) for own in one.labels] for one in sets])
    counts = sizes.prod(axis=0)
    of_load = np.repeat(np.arange(len(loads)), counts)
    # A row's place within its load is a number with a digit for each member, as `product` counts.
    within = np.arange(len(names)) - (np.cumsum(counts) - counts)[of_load]
    columns: dict[str, Column] = {}
    for index, (one, size) in enumerate(zip(sets, sizes, strict=True)):
        digit = within // sizes[index + 1 :].prod(axis=0)[of_load] % size[of_load]
        chosen = (np.cumsum(size) - size)[of_load] + digit
        columns |= {name: column[chosen] for name, column in one.columns.items()}
    together = np.array([load.acts_together for load in loads], dtype=float)
    if len(sources) > 1 and not together.all():
        columns[_TOGETHER] = together[of_load]
    return Loads(names, columns)


def worked(
    sources: Sequence[ExportedRows], exported: Loads, sizes: Sequence[Step]
) -> dict[str, Any]:
    """The values of the steps from the rows to the forces, in every load case."""
    values: dict[str, Any] = dict(exported.columns)
    for step in (*sizes, *(step for source in sources for step in source.working)):
        assert step.expr is not None
        values[step.name] = compute(step.expr, values)
    return values


def _used(frame: Frame, sources: Sequence[ExportedRows]) -> Frame:
    """With the rows in use, as arrays. Other cases keep only their names."""
    results = {}
    for source in sources:
        used = frame.diagrams(source.member, source.diagrams.cases)
        results[source.member] = used.diagrams(list(frame.results[source.member]))
    return replace(frame, results=results)


def input_step(item: Input, value: float) -> Step:
    return InputStep(item.name, constant(value, stored_unit(parse_unit(item.unit))), unit=item.unit)


@dataclass
class FrameTable(LoadTable):
    """The notebook gets `loads`, the finished forces, as it would from any load table. Its trace
    then has those inputs replaced by the steps that give them."""

    frame: Frame
    """With no more than these forces need."""
    sources: Sequence[ExportedRows]
    exported: Loads
    sizes: Sequence[Step] = ()
    """The report's inputs that the steps use."""
    balance: Sequence[str] = ()
    assumptions: list[Text] = field(default_factory=list)
    balanced: Sequence[str] = ()
    """Loads whose forces balance at the joint's centre."""

    @staticmethod
    def of(
        frame: Frame,
        sources: Sequence[ExportedRows],
        items: dict[str, Input],
        given: Mapping[str, object],
        sizes: Sequence[Step] = (),
    ) -> "FrameTable":
        exported = combined(sources)
        values = worked(sources, exported, sizes)
        forces = {f.name: values[f.name] + 0.0 for source in sources for f in source.forces}
        table = _CaseTable(Grid(Path(frame.place), "", ""), {}, items, exported.names)
        if replaced := [name for name in forces if name in given]:
            table.warnings.append(say("frame-replaced", names=", ".join(replaced)))
        loads = Loads(exported.names, forces)
        return FrameTable(table, loads, replaced, _used(frame, sources), sources, exported, sizes)

    def records(self) -> list[dict[str, str]]:
        return [
            {"input": "loads", "file": file.name, "sheet": "", "sha256": file.sha256}
            for file in self.frame.files
        ]

    def describe(self, loads: Sequence[Load], left_out: LeftOut) -> None:
        """What page 1 must say of the load cases, and of what the export left unsaid."""
        for reason, names in vars(left_out).items():
            if names:
                self.warnings.append(say(f"frame-{reason}", names=listed(names)))
        letters = ", ".join(f"`{force.letter}`" for force in self.sources[0].forces)
        for nature in ("envelope", "unsigned", "concurrent"):
            if names := [load.name for load in loads if load.nature == nature]:
                key = f"frame-{nature}" + "-end" * (nature == "concurrent" and not self.sizes)
                self.warnings.append(say(key, names=listed(names), letters=letters))
        if names := [load.name for load in loads if load.lacks_sets]:
            self.warnings.append(say("frame-lacks-sets", names=listed(names)))
        if self.frame.stated:
            self.assumptions.append(say("frame-stated", options=listed(self.frame.stated)))
        members = (self.frame.members[source.member] for source in self.sources)
        if self.sizes and (bare := [m.name for m in members if m.axes_basis == "no table"]):
            self.assumptions.append(say("frame-default-axes", names=listed(bare)))

    def leaves_stations(self, name: str, values: Sequence[float]) -> bool:
        """Whether any of these values of an input moves a face out of reach of the rows in use."""
        if name not in (size.name for size in self.sizes):
            return False
        first = self.exported.row(0)
        steps = [*self.sizes, *(step for source in self.sources for step in source.steps(first))]
        state = evaluate(Trace(steps={step.name: step for step in steps}))
        state = state.varied({n: c for n, c in self.exported.columns.items() if n != _TOGETHER})
        return any(state.varied({name: value}).outside for value in values)

    def attach(self, result: Result, row: int) -> None:
        values, own = self.exported.row(row), result.trace.steps
        steps = {s.name: s for s in result.trace.of_kind("input", "choice") if not s.view}
        if _TOGETHER in values:
            flag = constant(values[_TOGETHER])
            steps[_TOGETHER] = InputStep(
                _TOGETHER, flag, text=say("frame-together"), symbol="c_frame"
            )
        for step in (step for source in self.sources for step in source.steps(values)):
            if step.name in self.loads.columns:
                assert step.expr is not None
                given = steps.pop(step.name)
                step = FormulaStep(
                    step.name,
                    step.expr,
                    unit=given.unit,
                    text=given.text,
                    symbol=given.symbol,
                    terms=given.terms,
                )
            elif step.name in own:
                raise CalcError(f"the frame's rows need the name {step.name}; rename your step")
            steps[step.name] = step
        steps |= {name: step for name, step in own.items() if name not in steps}
        result.trace.steps, result.loads = steps, self.exported
        for text in self.assumptions:
            result.trace.add_notice(AssumptionStep, text)
        if _TOGETHER in values:
            steps |= {n: _if_together(s) for n, s in steps.items() if {*s.uses} & {*self.balance}}
        if self.balanced:
            result.trace.steps = self._with_panel_load(result.trace.steps)

    def _with_panel_load(self, steps: dict[str, Step]) -> dict[str, Step]:
        """A line that explains the report's warnings of an imbalance, and shows only with them."""
        warnings = {
            name: step.expr
            for name, step in steps.items()
            if step.kind == "warning" and step.expr is not None and {*step.uses} & {*self.balance}
        }
        if not warnings:
            return steps
        when = reduce(lambda a, b: Node("or", a, b), warnings.values())
        text = say("frame-panel-load", names=listed(self.balanced))
        ordered = list(steps.values())
        after = list(steps).index(list(warnings)[-1]) + 1
        ordered.insert(after, WarningStep("frame_panel_load", when, text=text))
        return {step.name: step for step in ordered}


def _if_together(step: Step) -> Step:
    if isinstance(step, PremiseStep):
        return replace(step, tested_if=_TOGETHER)
    if step.kind == "warning" and step.expr is not None:
        return replace(step, expr=Node("and", as_condition(Expr(named(_TOGETHER)) > 0), step.expr))
    return step
