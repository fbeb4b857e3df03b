"""Load cases that are made from a frame's exported rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, Self

import numpy as np

from calclib.core.errors import refuse
from calclib.core.evaluation.envelope import Column, Loads
from calclib.core.evaluation.state import evaluate
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import constant, named
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    InputStep,
    PremiseStep,
    Step,
)
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.expr import Expr, as_condition
from calclib.loads.frame.cases import BOUNDS, LeftOut, basic_cases
from calclib.loads.frame.rows import ExportedRows
from calclib.loads.source import LoadSource
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.cautions import cautions
from calclib.readers.frames.model import Frame
from calclib.readers.tables.grid import MAX_ROWS, Grid
from calclib.readers.tables.values import Table
from calclib.readers.text_file import as_plain_words
from calclib.sheet.inputs import Input
from calclib.sheet.load_steps import Balance, LoadSteps

COMBINED_LOADS = "combined_loads"


@dataclass(frozen=True)
class Tie:
    """Two forces that are at their extremes together. Each is a source's index, and its own."""

    one: tuple[int, int]
    other: tuple[int, int]
    sense: int
    """-1 if one is greatest when the other is least."""

    def allows(self, labels: Sequence[str]) -> bool:
        one, other = (BOUNDS[labels[source][force]] for source, force in (self.one, self.other))
        return self.sense * one * other >= 0


@dataclass(frozen=True)
class Preamble:
    """Steps that come before the members' rows."""

    steps: Sequence[Step] = ()
    columns: Mapping[str, Column] = field(default_factory=dict)
    """The values of their inputs, by load."""
    forces: Sequence[Step] = ()
    """The report's forces that no row gives."""
    cases_used: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By member, the cases that were read for them."""
    members: Sequence[str] = ()
    """Others whose geometry was used."""

    def at(self, values: Mapping[str, float]) -> list[Step]:
        steps = [
            replace(step, expr=constant(values[step.name], stored_unit(parse_unit(step.unit))))
            if step.name in self.columns
            else step
            for step in self.steps
        ]
        return [*steps, *self.forces]


class _CaseTable(Table):
    def place(self, row: int, name: str = "") -> str:
        place = f"{self.grid.place}, load case {self.names[row]}"
        return f"{place}, {name}" if name else place


def first_few(names: Sequence[str]) -> str:
    """Return up to twelve names for a sentence, and a count of the rest."""
    text = as_plain_words(", ".join(names[:12]))
    return f"{text}, … (+{len(names) - 12})" if len(names) > 12 else text


def combined(
    sources: Sequence[ExportedRows],
    by_load: Mapping[str, Column] | None = None,
    ties: Mapping[str, Sequence[Tie]] | None = None,
) -> Loads:
    """Return, for each load, every set of one member's forces with every set of the others'."""
    loads, sets = sources[0].loads, [source.sets() for source in sources]
    names: list[str] = []
    chosen: list[tuple[int, ...]] = []
    counts: list[int] = []
    for load, *by_member in zip(loads, *(one.labels for one in sets), strict=True):
        if len(names) + math.prod(map(len, by_member)) > MAX_ROWS:
            raise refuse(
                sources[0].frame.place,
                f"with {load.name}, there are over {MAX_ROWS:,} sets of forces; choose fewer with "
                "`cases:`",
            )
        before, own_ties = len(names), (ties or {}).get(load.name, ())
        for indices in product(*by_member):
            labels = [own[index] for own, index in zip(by_member, indices, strict=True)]
            if all(tie.allows(labels) for tie in own_ties):
                chosen.append(indices)
                keyed = (f"{s.key} {text}".strip() for s, text in zip(sources, labels, strict=True))
                names.append(
                    load.name if load.acts_together else f"{load.name} ({'; '.join(keyed)})"
                )
        counts.append(len(names) - before)
    columns: dict[str, Column] = {}
    for one, indices in zip(sets, np.array(chosen).T, strict=True):
        columns |= {name: column[indices] for name, column in one.columns.items()}
    columns |= {name: np.repeat(column, counts) for name, column in (by_load or {}).items()}
    return Loads(names, columns)


def forces_of(
    sources: Sequence[ExportedRows], exported: Loads, sizes: Sequence[Step]
) -> dict[str, Column]:
    """Return the forces that the rows give, in every load case."""
    values: dict[str, Any] = dict(exported.columns)
    for step in (*sizes, *(step for source in sources for step in source.working)):
        assert step.expr is not None
        values[step.name] = compute(step.expr, values)
    return {force.name: values[force.name] + 0.0 for source in sources for force in source.forces}


def _excerpt(frame: Frame, cases: Mapping[str, Sequence[str]], others: Sequence[str]) -> Frame:
    """Return the frame with these members' rows, as arrays. Other cases keep only their names."""
    results = {
        member: frame.diagrams(member, used).diagrams(list(frame.results[member]))
        for member, used in cases.items()
    }
    return replace(frame.cut([*cases, *others]), results=results)


@dataclass
class FrameTable(LoadSource):
    """The columns are rows of the export, and the steps work out the report's forces from them."""

    frame: Frame
    """With no more than these forces need."""
    sources: Sequence[ExportedRows]
    exported: Loads
    sizes: Sequence[Step] = ()
    """The report's inputs that the steps use."""
    preamble: Preamble = field(default_factory=Preamble)
    balance: Balance = field(default_factory=Balance)
    basic_cases: int = 0
    """How many cases are checked singly, where nothing says that they are design loads."""

    @classmethod
    def of(
        cls,
        frame: Frame,
        sources: Sequence[ExportedRows],
        items: dict[str, Input],
        given: Mapping[str, object],
        sizes: Sequence[Step] = (),
        preamble: Preamble | None = None,
        ties: Mapping[str, Sequence[Tie]] | None = None,
    ) -> Self:
        preamble = preamble or Preamble()
        exported = combined(sources, preamble.columns, ties)
        forces = forces_of(sources, exported, sizes)
        forces |= {step.name: np.zeros(len(exported.names)) for step in preamble.forces}
        loads = Loads(exported.names, forces)
        table = _CaseTable(Grid(Path(frame.place), "", ""), {}, items, exported.names)
        replaced = [name for name in loads.columns if name in given]
        if replaced:
            table.warnings.append(say("frame-replaced", names=", ".join(replaced)))
        used = {source.member: source.diagrams.cases for source in sources}
        excerpt = _excerpt(frame, {**used, **preamble.cases_used}, preamble.members)
        return cls(table, loads, replaced, excerpt, sources, exported, sizes, preamble)

    def records(self) -> list[dict[str, str]]:
        return [
            {"input": "loads", "file": file.name, "sheet": "", "sha256": file.sha256}
            for file in self.frame.files
        ]

    @property
    def columns(self) -> Loads:
        return self.exported

    def steps(self, row: int) -> LoadSteps:
        values, steps = self.exported.row(row), list(self.sizes)
        steps += [*self._combined_loads(), *self.preamble.at(values)]
        for source in self.sources:
            steps += source.steps(values)
        trace = Trace(steps={step.name: step for step in steps}, results=list(self.loads.columns))
        reads = tuple(size.name for size in self.sizes)
        return LoadSteps(trace, reads, self.balance)

    @property
    def premises(self) -> tuple[str, ...]:
        return (COMBINED_LOADS,)

    def _combined_loads(self) -> list[Step]:
        count = constant(self.basic_cases)
        basic = InputStep("frame_basic", count, text=say("frame-basic"), symbol="n_basic")
        condition = as_condition(Expr(named(basic.name)) <= 1)
        waiver = self.waivers.get(COMBINED_LOADS, "")
        return [
            basic,
            PremiseStep(COMBINED_LOADS, condition, text=say("frame-combined"), waiver=waiver),
        ]

    def distinct_rows(self, names: Sequence[str]) -> Sequence[int]:
        """Return the first of each set of forces, which the members' combinations repeat."""
        columns = [self.loads.columns[name] for name in names if name in self.loads.columns]
        first: dict[tuple[float, ...], int] = {}
        for row in range(len(self.loads.names)):
            first.setdefault(tuple(column[row] for column in columns), row)
        return list(first.values())

    def describe(self, options: Mapping[str, Any], left_out: LeftOut, concurrent: str) -> None:
        """Add what page 1 must say of the load cases. `concurrent` is the phrase for such sets."""
        for reason, names in vars(left_out).items():
            if names:
                self.warnings.append(say(f"frame-{reason}", names=first_few(names)))
        loads = self.sources[0].loads
        basic = basic_cases(loads, options)
        self.basic_cases = len(basic)
        if len(basic) > 1:
            self.warnings.append(say("frame-uncombined", names=first_few(basic)))
        signed = self.sources[0].forces[: self.sources[0].signed]
        letters = ", ".join(f"`{force.letter}`" for force in signed)
        keys = {
            "envelope": "frame-envelope",
            "unsigned": "frame-unsigned",
            "concurrent": concurrent,
        }
        for nature, key in keys.items():
            if names := [load.name for load in loads if load.nature == nature]:
                self.warnings.append(say(key, names=first_few(names), letters=letters))
        if names := [load.name for load in loads if load.lacks_sets]:
            self.warnings.append(say("frame-lacks-sets", names=first_few(names)))
        cases = (case for load in loads for case in load.cases)
        self.warnings.extend(cautions(self.frame, (one.member for one in self.sources), cases))
        if self.frame.stated:
            self.assumptions.append(say("frame-stated", options=first_few(self.frame.stated)))

    def leaves_stations(self, name: str, values: Sequence[float]) -> bool:
        """Tell whether any of these values of an input needs other rows than those in use."""
        steps = self.steps(0)
        if name not in steps.reads:
            return False
        state = evaluate(steps.trace).varied(self.exported.columns)
        return any(state.varied({name: value}).outside for value in values)
