"""A whole calculation, which reads its inputs from parameters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from calclib.core.expression.node import constant, named, names_in, substitute
from calclib.core.text import LANGUAGES, Text, Words, as_refs, as_text, spelt
from calclib.core.trace.kinds import ChoiceStep, InputStep
from calclib.core.trace.terms import Terms
from calclib.core.units.quantities import split_quantity, tidy
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.expr import Expr
from calclib.sheet.builder import Value
from calclib.sheet.inputs import Input, Inputs, Parsed
from calclib.sheet.part import Part, Whole
from calclib.sheet.row_cells import RowData
from calclib.sheet.row_inputs import declared_input, declared_rows
from calclib.sheet.rows import Rows, table_steps


class Sheet(Whole):
    def __init__(self, parameters: Mapping[str, Any] | None = None) -> None:
        super().__init__((parameters or {}).get("waive"))
        self._parameters = {} if parameters is None else parameters
        self._examples: dict[str, Any] = {}
        """Those that are in use, since no parameter replaces them."""
        self.tables: dict[str, list[Part]] = {}
        """The rows of each input that is a table."""

    def input(self, name: str, unit: Any = "", text: Words = "", **options: Any) -> Any:
        """Declare an input: `L = calc.input("L", "6 m", "Span")`. The options are those of Input.

        The example value gives the unit, and a number is a pure number's example. A case file
        replaces it. With a unit alone, such as "m", the value must come from a parameter.

        In the place of the unit, `str` asks for a free text, `bool` for yes or no, and a list for
        one of its words. Those take `example=`, and come back as plain Python values.
        """
        self.read(Inputs([declared_input(name, unit, text, **options)]))
        if (step := self.trace.steps.get(name)) and step.kind == "input":
            return Value(self, name, self.parameter(name))
        return self._find(name)

    def rows(self, name: str, columns: Mapping[str, Any], text: Words = "", **options: Any) -> Any:
        """Read a table: `bolts = calc.rows("bolts", {"x": "mm", "y": "mm"}, "Bolt positions")`.

        A step made from `bolts.x` is worked for every row; `total`, `mean`, `count`, `maximum`,
        `minimum` and `governing` lead back to one value. A column is declared by its unit, by
        `str`, `bool` or a list of words, by `("mm", "Description")`, or by a dictionary of the
        options of `calc.input`. Any table may have a column `name`. The options are `example` and
        `ref`.

        Its value is a list of rows, `[{"x": "0 mm", "y": "40 mm"}, ...]`, or columns,
        `{"x [mm]": [0, 80], "y [mm]": [40, 40]}`. A case file may name a CSV file or a sheet.
        """
        self.read(Inputs([declared_rows(name, columns, text, **options)]))
        return Rows(self, name, self.parameter(name))

    def read(self, inputs: Inputs) -> None:
        """Read a report's parameters, refusing all that is wrong with them at once."""
        for item in inputs.items:
            self._examples.pop(item.name, None)
            if item.example is not None and not self._replaces_example(item.name):
                self._examples[item.name] = item.example
        given = {item.name: self.parameter(item.name) for item in inputs.items}
        parsed = inputs.parse(given)
        with self.together():
            for item in (item for item in inputs.items if item.name in parsed):
                value = parsed[item.name]
                if isinstance(value, RowData):
                    self.add_table(table_steps(item, value, self.trace.steps))
                elif isinstance(value, list):
                    self._read_rows(item, value)
                else:
                    self.add(_input_step(item, value, given[item.name]))
            self._apply(inputs, parsed, self)

    def _apply(self, inputs: Inputs, parsed: Mapping[str, object], scope: Part) -> None:
        for rule in inputs.rules:
            for condition in rule.conditions(parsed):
                own = {name: named(scope.full_name(name)) for name in names_in(condition)}
                scope.require(Expr(substitute(condition, own)), rule.text)

    def _read_rows(self, item: Input, rows: list[dict[str, Parsed]]) -> None:
        """Row 2 of a table becomes part "2": its column `a` is the input `a_2`."""
        assert item.columns is not None
        columns = [
            column for column in item.columns.items if any(column.name in row for row in rows)
        ]
        parts = self.tables[item.name] = []
        cells = []
        for number, row in enumerate(rows, 1):
            parts.append(
                part := self.part(f"{item.prefix}{number}", Text(f"row {number}", f"{number} 行目"))
            )
            for column in (column for column in columns if column.name in row):
                value = row[column.name]
                assert not isinstance(value, list | RowData)
                own = replace(
                    column,
                    name=part.full_name(column.name),
                    symbol=column.symbol and part.full_name(column.symbol),
                    text=as_text(column.text).of(part.label),
                )
                cell = replace(_input_step(own, value, ""), view=item.name, given="")
                self.add(replace(cell, is_whole=False) if isinstance(cell, InputStep) else cell)
            self._apply(item.columns, row, part)
            cells.append(
                [
                    Text(part.suffix),
                    *(part.full_name(c.name) if c.name in row else None for c in columns),
                ]
            )
        head = [
            "",
            *(
                f"`{column.symbol or column.name}`" if column.symbol or column.unit else column.text
                for column in columns
            ),
        ]
        meanings = [(c.symbol or c.name, as_text(c.text)) for c in columns if c.symbol or c.unit]
        remark = Text(
            *("; ".join(f"`{name}`: {text(lang)}" for name, text in meanings) for lang in LANGUAGES)
        )
        if item.printed:
            self.table(item.name, head, cells, item.text, digits=6, remark=remark)

    def _replaces_example(self, name: str) -> bool:
        return name in self._parameters

    def parameter(self, name: str) -> Any:
        """What was given for an input, as it was typed; None if nothing was."""
        # After `L = calc.input("L", ...)` the parameter's own name holds the traced value.
        given = self._examples[name] if name in self._examples else self._parameters.get(name)
        if isinstance(given, Rows):
            return given._given
        return given.given if isinstance(given, Value) else given


def _input_step(item: Input, value: float | str | bool, given: object) -> InputStep | ChoiceStep:
    text, refs = as_text(item.text), as_refs(item.ref)
    if not isinstance(value, float):
        return ChoiceStep(
            item.name,
            text=text,
            symbol=item.symbol,
            terms=Terms(refs=refs),
            value=value,
            given="" if given is None else spelt(value),
            is_default=given is None,
            labels={spelt(word): as_text(label) for word, label in item.labels.items()},
        )
    unit = parse_unit(item.unit)
    return InputStep(
        item.name,
        constant(value, stored_unit(unit)),
        unit=str(unit),
        text=text,
        symbol=item.symbol,
        terms=Terms(tuple(item.bounds().values()), refs),
        given="" if given in (None, "") else tidy(*split_quantity(str(given))),
        is_default=given is None,
        is_whole=item.whole,
    )
