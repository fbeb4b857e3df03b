"""What a reviewer asks of a calculation in Jupyter. None of it changes the report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from calclib.core.errors import CalcError, refuse
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.expression.node import Node
from calclib.core.text import spelt
from calclib.core.trace.kinds import ChoiceStep, InputStep, RowsStep
from calclib.document.steps import Printer
from calclib.explore.as_reported import AsReported, step_number
from calclib.explore.sensitivity import derivatives, expand
from calclib.loads.source import as_typed
from calclib.notebook.bundles import bundle
from calclib.notebook.calc import Calc
from calclib.notebook.front_end import running_shell
from calclib.run.cases.case import Case
from calclib.run.cases.reading import read_case
from calclib.run.paths import is_taken
from calclib.run.runner import Job, find_notebook, prepare
from calclib.sheet.builder import Value
from calclib.sheet.row_cells import as_rows
from calclib.sheet.sheet import Sheet
from calclib.typeset.element import El, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import op
from calclib.typeset.numbers import printed, quantity_text


@dataclass
class Answer:
    """Shown in Jupyter, and left out of the report. `value` is the same thing for a program."""

    blocks: list[El]
    value: Any

    def _repr_mimebundle_(self, **options: object) -> dict[str, Any]:
        return bundle(self.blocks, {"aside": True})


def _effect_row(printer: Printer, name: str, source: str, effect: float) -> El:
    value, change, share = printer.state[name], printer.say("through-model"), "—"
    if math.isfinite(effect):
        change = quantity_text(effect, printer.maths.unit(name))
    if value and math.isfinite(effect / value):
        share = f"{printed(100 * effect / value, 3).text}%"
    title = printer.title(printer.state.trace.steps[source])
    return row(printer.name(source), title, printer.value(source), change, share)


class Review:
    """A reviewer's tools: `Review(case="beam.yaml").derivation("M")`.

    Each tool takes a step by its name, or by its number in the report.

    Args:
        calc: The calculation. By default it is the notebook's own.
        case: The case file that `save` starts from.
        report: The notebook's name, for `save` when there is no case file.
        changes: Changes to that case, as for --set.
        load_case: The row of that case's load table whose forces the notebook has.
    """

    def __init__(
        self,
        calc: Sheet | None = None,
        *,
        case: str = "",
        report: str = "",
        changes: Sequence[str] = (),
        load_case: str = "",
    ) -> None:
        self._changes, self._load_case = changes, load_case
        self._own, self._case, self._report = calc, case, report
        self.moved: dict[str, float] = {}
        """Inputs that the panel has changed, in N, mm and rad."""

    @property
    def _calc(self) -> Sheet:
        """By default it is the notebook's present one, which is new after each run from the top."""
        calc = Calc.active if self._own is None else self._own
        if calc is None:
            raise CalcError("there is no calculation yet; run the cells above")
        return calc

    @property
    def state(self) -> State:
        return self._calc.state.varied(self.moved)

    def printer(self) -> Printer:
        calc = self._calc
        numbers = calc.printer.numbers if isinstance(calc, Calc) else {}
        return Printer(self.state, calc.lang, calc.units, numbers)

    @cached_property
    def _job(self) -> Job:
        return prepare(read_case(Path(self._case), self._changes))

    def _reported(self) -> AsReported:
        if not self._load_case:
            return AsReported(self._calc)
        names = self._job.loads.loads.names if self._job.loads else []
        if self._load_case not in names:
            raise CalcError(f"{self._case} no longer has the load case {self._load_case}")
        return AsReported(self._calc, self._job, names.index(self._load_case))

    def verdict(self, lang: str = "en") -> None:
        """Show the verdict in a first cell, and number the steps, as the cells are run."""
        if running_shell() is not None:
            from calclib.explore.live_verdict import LiveVerdict

            LiveVerdict(self._reported, lang)

    def _number(self, which: object) -> str | None:
        """Return a step's number, unless a step has that name, as A1 may."""
        return None if isinstance(which, str) and which in self._calc else step_number(which)

    def _name(self, which: int | str | Value | None) -> str:
        """Return a step's name: by default that of the governing check, or else of a result."""
        if number := self._number(which):
            printer, which = self._reported().find(number)
            if not number.isdigit():
                raise CalcError(
                    f"step {number} is of another load case; open it with "
                    f'calclib lab --load-case "{printer.case}"'
                )
        if which is not None:
            found = self._calc[which] if isinstance(which, str) else which
            if not isinstance(found, Value):
                raise CalcError(f"{which!r} is not a step with a value; give a name like M_1")
            return found.name
        trace, governing = self._calc.trace, verdict_of(self.state).governing
        if governing:
            return governing.name
        if trace.results:
            return trace.results[0]
        return [step.name for step in trace.steps.values() if step.has_number][-1]

    def derivation(self, which: int | str | Value | None = None) -> Answer:
        """Show every step behind a value, back to the inputs: `review.derivation("M")`.

        `derivation(102)` is for step 102 of the report, and `derivation("B102")` for that step in
        another governing load case. A number gives the report's values, whatever the panel shows.
        """
        if number := self._number(which):
            printer, name = self._reported().find(number)
            names = printer.state.trace.behind([name])
            case = El("strong", printer.say("lab-load-case", number=number, case=printer.case))
            blocks = printer.working(names)
            return Answer([El("par", case), *blocks] if printer.case else blocks, names)
        names = self._calc.trace.behind([self._name(which)])
        return Answer(self.printer().working(names), names)

    def expand(self, which: int | str | Value | None = None, keep: tuple[str, ...] = ()) -> Answer:
        """Show a step as one expression of the inputs: `review.expand("sigma", keep=["W"])`.

        The steps in `keep` stay symbols. `value` is its ordinary SymPy form, in N and mm.
        """
        name, printer = self._name(which), self.printer()
        node: Node = expand(printer.state, name, [self._name(kept) for kept in keep])
        form = printer.maths.form(node, 12, symbolic=True)
        line = equation([*form, op("="), El("mtext", printer.value(name))])
        title = El("par", El("strong", *printer.title(self._calc.trace.steps[name])))
        return Answer([title, line], node.doit())

    def sensitivity(self, which: int | str | Value | None = None) -> Answer:
        """Rank the inputs by what 1% more of each does: `review.sensitivity("M")`.

        `value` has the derivatives.
        """
        name, printer = self._name(which), self.printer()
        state, steps = printer.state, printer.state.trace.steps
        slopes = derivatives(state, name)
        effects = {source: slope * state[source] / 100 for source, slope in slopes.items()}
        sizes = {source: math.inf if math.isnan(e) else abs(e) for source, e in effects.items()}
        ranked = sorted(sizes, key=lambda source: -sizes[source])
        rows = [_effect_row(printer, name, source, effects[source]) for source in ranked]
        head = [*map(printer.say, ("symbol", "description", "value", "effect", "relative"))]
        title = El("strong", *printer.title(steps[name]), f" = {printer.value(name)}")
        blocks = [El("par", title), table(["auto"] * 5, head, rows, "llrrr")]
        fixed = [used for used in state.trace.behind([name]) if isinstance(steps[used], RowsStep)]
        if fixed:
            blocks.append(El("par", printer.say("rows-not-varied", names=", ".join(fixed))))
        return Answer(blocks, {source: slopes[source] for source in ranked})

    def panel(self) -> Any:
        """Show sliders for the inputs, which the ratios and the steps behind one value follow."""
        from calclib.explore.panel import Panel

        return Panel(self, self._name(None)).widget

    def save(self, name: str) -> Path:
        """Write the present inputs to a new case file beside the original: `save("wider.yaml")`."""
        calc = self._calc
        case = (
            read_case(Path(self._case), self._changes)
            if self._case
            else Case(Path("case.yaml"), self._report)
        )
        if not case.report:
            raise CalcError('name this notebook first: Review(report="NAME.ipynb")')
        path = case.path.parent / name
        if (
            is_taken(path)
            or path.suffix not in (".yaml", ".yml")
            or path.parent != case.path.parent
        ):
            raise refuse(name, "give the name of a new .yaml file, with no folder")
        loads = prepare(case).loads if "loads" in case.inputs or case.frame else None
        by_row = loads.loads.columns.keys() if loads else set()
        lost = self.moved.keys() & by_row
        lost |= {
            column
            for column, values in (loads.loads.columns if loads else {}).items()
            if not np.isclose(values, calc.state[column], rtol=1e-9, atol=0).any()
        }
        if lost:
            raise refuse(
                name,
                f"{', '.join(sorted(lost))} must be changed in the load table; reset and save "
                "again",
            )
        steps = calc.trace.steps
        typed = [n for n, s in steps.items() if isinstance(s, InputStep | ChoiceStep) and s.given]
        given = {n: spelt(calc.parameter(n)) for n in typed}
        moved = {n: as_typed(value, steps[n].unit) for n, value in self.moved.items()}
        inputs = {n: text for n, text in (given | moved).items() if n not in by_row}
        case = replace(case, inputs=case.inputs | inputs, lang=calc.lang, units=calc.units)
        if not self._case:
            rows = {table: calc.parameter(table) for table in calc.tables}
            rows |= {t.name: as_rows(calc.parameter(t.name)) for t in calc.trace.every(RowsStep)}
            case = replace(case, rows=rows)
        path.write_text(case.text(path.parent, find_notebook(case).inputs), encoding="utf-8")
        return path
