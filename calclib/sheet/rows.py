"""A table with one value for each row: its steps, and what an author holds of it."""

from collections.abc import Mapping
from typing import NoReturn

from calclib.core.errors import CalcError, suggestion
from calclib.core.expression.node import named, substitute
from calclib.core.text import as_refs, as_text
from calclib.core.trace.kinds import ColumnStep, RowsStep, Step
from calclib.core.trace.row_tables import row_count, row_text
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import parse_unit
from calclib.language.row_functions import Table, TextColumn
from calclib.sheet.builder import TraceBuilder, Value
from calclib.sheet.inputs import ROW_NAME, Input
from calclib.sheet.row_cells import RowData


class NoColumnError(CalcError, AttributeError):
    pass


class Rows(Table):
    """What `calc.rows` gives. `bolts.x` or `bolts["x"]` is a column, and `bolts.name` the names."""

    def __init__(self, builder: TraceBuilder, name: str, given: object) -> None:
        self._builder, self._name, self._given = builder, name, given

    def _columns(self) -> dict[str, Step]:
        trace = self._builder.trace
        own = {step.title: step for step in trace.every(ColumnStep) if step.rows == self._name}
        return {**own, ROW_NAME: trace.steps[self._name]}

    def __getitem__(self, title: str) -> Value | TextColumn:
        step = self._columns().get(title)
        if step is None:
            known = list(self._columns())
            raise NoColumnError(
                f"{self._name} has no column {title}.{suggestion(str(title), known)} "
                f"It has {', '.join(known)}."
            )
        if isinstance(step, ColumnStep) and step.values:
            return Value(self._builder, step.name)
        rows = range(row_count(self._builder.trace.steps[self._name]))
        return TextColumn(step.name, [row_text(step, row) for row in rows])

    def __getattr__(self, title: str) -> Value | TextColumn:
        if title.startswith("_"):
            raise AttributeError(title)
        return self[title]

    def __dir__(self) -> list[str]:
        return list(self._columns())

    def __iter__(self) -> NoReturn:
        raise CalcError(
            f"a Python loop or len() would hide the rows of {self._name} from the report; a step "
            f"made from a column is worked for every row, and count({self._name}) counts them"
        )

    __len__ = __iter__

    def __repr__(self) -> str:
        return f"the table {self._name}"

    def _ipython_display_(self) -> None:
        self._builder.display.echo(Value(self._builder, self._name))


def table_steps(item: Input, data: RowData, steps: Mapping[str, Step]) -> list[Step]:
    """Return a table and its columns. The column `x` is `x_bolts` if its own name is taken."""
    assert item.columns is not None
    table = item.name
    made: list[Step] = [
        RowsStep(
            table,
            text=as_text(item.text),
            terms=Terms(refs=as_refs(item.ref)),
            view=table,
            rows=table,
            count=data.count,
            texts=tuple(data.columns.get(ROW_NAME, ())),
        )
    ]
    for column in (column for column in item.columns.items if column.name != ROW_NAME):
        there = steps.get(column.name)
        is_free = column.name != table and (there is None or there.view == table)
        name = column.name if is_free else f"{column.name}_{table}"
        bounds = (substitute(b, {column.name: named(name)}) for b in column.bounds().values())
        cells = tuple(data.columns[column.name])
        made.append(
            ColumnStep(
                name,
                unit=str(parse_unit(column.unit)),
                text=as_text(column.text),
                symbol=column.symbol,
                terms=Terms(tuple(bounds)),
                view=table,
                rows=table,
                title=column.name,
                values=cells if column.is_number else (),
                texts=() if column.is_number else cells,
            )
        )
    return made
