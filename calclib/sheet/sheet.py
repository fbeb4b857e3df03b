"""A whole calculation, which reads its inputs from parameters."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from calclib.core.errors import CalcError, Fault, InputError, suggestion
from calclib.core.evaluation.premises import missing_steps
from calclib.core.evaluation.state import State
from calclib.core.text import Refs, Words
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import InputStep, PremiseStep, RequirementStep
from calclib.sheet.builder import TraceBuilder, Value
from calclib.sheet.input_steps import add_inputs
from calclib.sheet.inputs import Inputs
from calclib.sheet.part import Part, yields_to_a_step
from calclib.sheet.row_inputs import declared_input, declared_rows
from calclib.sheet.rows import Rows
from calclib.sheet.scope import Scope

# Released programs may ask the calculation itself for these. A step of the same name goes first.
_OF_THE_BUILDER = "add add_table block dimension permit_change refresh unit_for waivers".split()


class Sheet(Part):
    """A calculation that shows nothing and knows no files."""

    def __init__(self, parameters: Mapping[str, Any] | None = None) -> None:
        self._parameters = {} if parameters is None else parameters
        super().__init__(Scope(TraceBuilder(self, self._parameters.get("waive"))))
        self._examples: dict[str, Any] = {}
        """The examples that are in use, since no parameter replaces them."""
        self.tables: dict[str, list[Part]] = {}
        """The rows of each input that is a table."""

    def __getattr__(self, name: str) -> Any:
        if name in _OF_THE_BUILDER and name not in self:
            return getattr(self._builder, name)
        return super().__getattr__(name)

    @property
    def trace(self) -> Trace:
        return self._builder.trace

    @property
    def state(self) -> State:
        return self._builder.state

    @property
    def lang(self) -> str:
        return self._builder.lang

    @lang.setter
    def lang(self, lang: str) -> None:
        self._builder.lang = lang

    @property
    def units(self) -> str:
        """The system of display units."""
        return self._builder.units

    @units.setter
    def units(self, units: str) -> None:
        self._builder.units = units

    def input(
        self,
        name: str,
        unit: Any = "",
        text: Words = "",
        *,
        default: float | str | bool | None = None,
        example: Any = None,
        optional: bool = False,
        choices: Sequence[str | bool] = (),
        labels: Mapping[str | bool, Words] | None = None,
        whole: bool = False,
        above: float | str | None = None,
        at_least: float | str | None = None,
        below: float | str | None = None,
        at_most: float | str | None = None,
        symbol: str = "",
        ref: Refs = (),
        only_if: Mapping[str, Collection[str | bool]] | None = None,
        group: str = "",
        reader: Callable[[str], str] | None = None,
        columns: Inputs | None = None,
        prefix: str = "",
        from_loads: bool = False,
        printed: bool = True,
        row_wise: bool = False,
    ) -> Any:
        """Declare an input, and return its value: `L = calc.input("L", "6 m", "Span", above=0)`.

        Args:
            name: Its name in the report and in a case file.
            unit: An example value, which gives the unit and which a case file replaces; or a unit
                alone, such as "m". `str` asks for a text, `bool` for yes or no, and a list for one
                of its words. Those three come back as plain Python values.
            text, symbol, ref: As for `step`.
            default: Its value in a case that omits it.
            example: Its value in the notebook itself, if `unit` does not give one.
            optional: A case may omit it, and None is then returned.
            choices, labels: The words to choose among, and what the report prints for each.
            whole: It must be a whole number.
            above, at_least, below, at_most: Its limits, such as 0 or "12 m".
            only_if, group, reader, columns, prefix, from_loads, printed, row_wise: See `Input`.
        """
        item = declared_input(
            name,
            unit,
            text,
            default=default,
            example=example,
            optional=optional,
            choices=choices,
            labels=labels or {},
            whole=whole,
            above=above,
            at_least=at_least,
            below=below,
            at_most=at_most,
            symbol=symbol,
            ref=ref,
            only_if=only_if or {},
            group=group,
            reader=reader,
            columns=columns,
            prefix=prefix,
            from_loads=from_loads,
            printed=printed,
            row_wise=row_wise,
        )
        self.read(Inputs([item]))
        if isinstance(self.trace.steps.get(name), InputStep):
            return Value(self._builder, name, self.parameter(name))
        return self._scope.find(name)

    @yields_to_a_step
    def rows(
        self,
        name: str,
        columns: Mapping[str, Any],
        text: Words = "",
        *,
        example: Any = None,
        ref: Refs = (),
    ) -> Any:
        """Read a table: `bolts = calc.rows("bolts", {"x": "mm", "y": "mm"}, "Bolt positions")`.

        A step made from `bolts.x` is worked for every row; `total`, `mean`, `count`, `maximum`,
        `minimum` and `governing` lead back to one value.

        Args:
            name, text, ref: As for `input`. A case file may name a CSV file or a sheet for it.
            columns: For each, its unit, `str`, `bool` or a list of words; `("mm", "Description")`;
                or a dictionary of the keywords of `input`. Any table may have a column `name`.
            example: A list of rows, `[{"x": "0 mm", "y": "40 mm"}, ...]`, or columns,
                `{"x [mm]": [0, 80], "y [mm]": [40, 40]}`.
        """
        self.read(Inputs([declared_rows(name, columns, text, example=example, ref=ref)]))
        return Rows(self._builder, name, self.parameter(name))

    def read(self, inputs: Inputs) -> None:
        """Declare a library's inputs, and refuse all their faults at once: `calc.read(INPUTS)`."""
        for item in inputs.items:
            self._examples.pop(item.name, None)
            if item.example is not None and not self._replaces_example(item.name):
                self._examples[item.name] = item.example
        given = {item.name: self.parameter(item.name) for item in inputs.items}
        for name, rows in add_inputs(self._scope, inputs, given).items():
            self.tables[name] = [Part(row) for row in rows]

    def _replaces_example(self, name: str) -> bool:
        return name in self._parameters

    def parameter(self, name: str) -> Any:
        """Return an input as it was typed, or None if it was not given: `calc.parameter("L")`."""
        given = self._examples[name] if name in self._examples else self._parameters.get(name)
        # After `L = calc.input("L", ...)` the parameter's own name holds the traced value.
        if isinstance(given, Rows):
            return given._given
        return given.given if isinstance(given, Value) else given

    def together(self) -> AbstractContextManager[None]:
        """Show the steps of a block as one, once all are made: `with calc.together():`."""
        return self._builder.together()

    def table(
        self,
        name: str,
        head: Sequence[Words],
        rows: Sequence[Sequence[Any]],
        text: Words,
        *,
        ref: Refs = (),
        remark: Words | None = None,
        digits: int | None = None,
    ) -> None:
        """Print steps together: `calc.table("T", ["", "A"], [[Text("Web"), "A_w"]], "Areas")`.

        Args:
            name: The `view` that its steps were made with.
            head: The titles of its columns.
            rows: Each cell is a step's name, a Text, None, or (name, texts), which prints the
                text at that step's value.
            text, ref: As for `step`.
            remark: A line to print with it.
            digits: How many significant digits its numbers show.
        """
        self._builder.table(name, head, rows, text, ref=ref, remark=remark, digits=digits)

    def what_if(self, name: str, changes: Mapping[str, Any]) -> Any:
        """Return a step's values for a plot: `calc.what_if("M", {"L": np.array([4e3, 6e3])})`.

        `changes` has arrays of inputs in N, mm and rad. A case that would be refused gives NaN.
        """
        if self.trace.steps[name].is_row_wise:
            raise CalcError(f"{name} has a value for each row; ask for a step with one value")
        state = self.state.varied(changes)
        unmet = [state.outside.get(step.name, False) for step in self.trace.every(RequirementStep)]
        shape = np.broadcast_shapes(*map(np.shape, changes.values()))
        return np.where(sum(unmet, np.zeros(shape)), np.nan, state.values[name])

    def progress(self, message: str) -> None:
        """Tell whoever waits what a slow step is doing: `calc.progress("Solving the model")`."""
        self._builder.display.progress(message)

    def review_premises(self) -> None:
        """Refuse premises, results and waivers that do not fit, once all steps are known."""
        trace = self.trace
        if missing := missing_steps(trace):
            raise CalcError(missing[0])
        for name in trace.results:
            if trace.steps[name].is_row_wise:
                raise CalcError(
                    f"{name} has a value for each row, and page 1 shows single values; give "
                    f"calc.finish a step such as maximum({name}) or total({name})"
                )
        known = [step.name for step in trace.every(PremiseStep)]
        others = f"The premises are {', '.join(known)}." if known else "It has no premises."
        faults = []
        for name in self._builder.waivers:
            if name in known:
                continue
            if name in trace.steps:
                problem = "only a premise can be waived, never a check or a range."
            else:
                problem = f"this report has no such premise.{suggestion(name, known)}"
            faults.append(Fault(f"waive.{name}", f"{problem} {others}"))
        if faults:
            raise InputError(faults)
