"""A table's rows on a sheet of their own: a column for each step, and for the terms of each sum."""

from collections import ChainMap
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import CONDITIONS, QUADRATURE, Node, constant, named, names_in
from calclib.core.expression.quadrature import PLACES
from calclib.core.expression.row_operations import ROW_OPERATIONS, ROW_TIE
from calclib.core.trace.kinds import ColumnStep, RowsStep, Step
from calclib.core.trace.row_tables import table_of, table_under, written
from calclib.core.units.unit import Unit, parse_unit, stored_unit
from calclib.typeset.numbers import unit_text
from calclib.writers.excel.formulas import Cell, Spill, excel
from calclib.writers.excel.quadrature_sheet import Integrands
from calclib.writers.excel.ties import with_ties

MAX_CELLS = 3_000_000
_MAX_COLUMNS = 16_384
_FIRST = 3  # as Excel numbers its rows
_ROW = "\0"
"""Stands for the row's number in a formula that is filled down."""
_PLACE = "the place"


@dataclass
class RowSheet:
    sheet: Any
    title: str
    table: RowsStep
    head: Any
    width: int = 0

    def _next(self, heading: str) -> int:
        if self.width == _MAX_COLUMNS or self.width * self.table.count > MAX_CELLS:
            raise CalcError(
                f"the table {self.table.name} would fill more than {MAX_CELLS:,} cells of a "
                "workbook; solve and iterate repeat its columns for every pass. Export it with "
                "fewer rows"
            )
        self.sheet.write_string(_FIRST - 2, self.width, heading[:250], self.head)
        self.sheet.set_column(self.width, self.width, 15)
        self.width += 1
        return self.width - 1

    def constants(self, heading: str, cells: Sequence[Any], style: Any = None) -> int:
        column = self._next(heading)
        for row, cell in enumerate(cells, _FIRST - 1):
            write = self.sheet.write_string if isinstance(cell, str) else self.sheet.write_number
            write(row, column, cell, style)
        return column

    def formulas(self, heading: str, text: str, values: Any) -> int:
        column = self._next(heading)
        numbers = np.broadcast_to(np.ravel(values), self.table.count).tolist()
        for row, number in enumerate(numbers, _FIRST):
            shown = number if number == number else "#N/A"
            self.sheet.write_formula(row - 1, column, text.replace(_ROW, str(row)), None, shown)
        return column

    def single(self, heading: str, text: str, value: Any) -> str:
        column = self._next(heading)
        shown = float(value) if value == value else "#N/A"
        self.sheet.write_formula(_FIRST - 1, column, text, None, shown)
        return f"{self.title}!${xl_col_to_name(column)}${_FIRST}"

    def cell(self, column: int) -> str:
        return f"{self.title}!{xl_col_to_name(column)}{_ROW}"

    def cells(self, column: int, last: str = "") -> str:
        letters, last = xl_col_to_name(column), last or f"${_FIRST + self.table.count - 1}"
        return f"{self.title}!${letters}${_FIRST}:${letters}{last}"


@dataclass
class RowFormulas:
    """Formulas in which tables have a part. Each pass of a solver has its own."""

    sheets: Mapping[str, RowSheet]
    steps: Mapping[str, Step]
    values: Mapping[str, Any]
    cell: Cell
    """Of a step with a single value."""
    outer: "RowFormulas | None" = None
    repeated: Collection[str] = ()
    label: str = ""
    integrands: Integrands | None = None
    _columns: dict[Node, int] = field(default_factory=dict)
    _texts: dict[str, str] = field(default_factory=dict)
    _operations: dict[str, Node] = field(default_factory=dict)

    def in_pass(
        self, repeated: Collection[str], values: Mapping[str, Any], cell: Cell, label: str
    ) -> "RowFormulas":
        return RowFormulas(
            self.sheets, self.steps, values, cell, self, repeated, label, self.integrands
        )

    def enter_table(
        self, table: RowsStep, lead: list[str], unit: Callable[[str], Unit], entry: Any
    ) -> None:
        sheet, rows = self.sheets[table.name], range(table.count)
        self._columns[named(table.name)] = sheet.constants(lead[0], [row + 1 for row in rows])
        if table.texts:
            self._columns[Node("texts", name=table.name)] = sheet.constants(lead[1], table.texts)
        typed = {}
        for name, step in self.steps.items():
            if not isinstance(step, ColumnStep) or step.rows != table.name:
                continue
            if step.has_number:
                shown = unit(name).shown(self.values[name]).ravel().tolist()
                typed[name] = sheet.constants(_heading(name, unit(name)), shown, entry)
            else:
                self._columns[Node("texts", name=name)] = sheet.constants(name, step.texts)
        for name, column in typed.items():
            cell, own = sheet.cell(column), unit(name)
            text = f"IF(ISNUMBER({cell}),{cell}*{own.scale!r}+{own.offset!r},NA())"
            self._columns[named(name)] = sheet.formulas(self._base(name), text, self.values[name])

    def _base(self, name: str) -> str:
        unit = parse_unit(stored_unit(parse_unit(self.steps[name].unit)))
        return _heading(name, unit) + self.label

    def column(self, node: Node, table: str) -> int:
        """Return the number of an expression's column, which is written when first needed."""
        if self.outer and not any(name in self.repeated for name in names_in(node)):
            return self.outer.column(node, table)
        key = node if table_of(node, self.steps) else Node("same", node, name=table)
        if key not in self._columns:
            self._columns[key] = self._write(node, table)
        return self._columns[key]

    def _write(self, node: Node, table: str) -> int:
        sheet, values = self.sheets[table], compute(node, self.values)
        if node.op != "name" or not self.steps[node.name].is_row_wise:
            text = self._in_row(node, table)
            text = f"IF({text},1,0)" if node.op in CONDITIONS else text
            return sheet.formulas(written(node) + self.label, text, values)
        step = self.steps[node.name]
        if step.expr is None:
            numbers = [number if number == number else "#N/A" for number in values.ravel().tolist()]
            return sheet.constants(self._base(step.name), numbers)
        text = self._in_row(step.expr, table)
        if step.when is not None:
            text = f"IF({self._in_row(step.when, table)},{text},NA())"
        return sheet.formulas(self._base(step.name), text, values)

    def cells(self, node: Node, table: str) -> str:
        return self.sheets[table].cells(self.column(node, table))

    def text_in(self, column: str, number: str) -> str:
        """Return the formula for a column's text, or a row's name, in the row with this number."""
        place = self._columns.get(Node("texts", name=column))
        sheet = self.sheets[self.steps[column].rows]
        return number if place is None else f"INDEX({sheet.cells(place)},{number})"

    def _in_row(self, node: Node, table: str) -> str:
        def spill(part: Node, text: str) -> str:
            sheet = self.sheets[table]
            return sheet.cell(sheet.formulas("", text, compute(part, self.known())))

        return self.formula(node, spill)

    def known(self) -> Mapping[str, Any]:
        """Return the values, with those of the names that stand for operations."""
        found = {name: compute(node, self.values) for name, node in self._operations.items()}
        return ChainMap(found, self.values)  # type: ignore[arg-type]

    def formula(self, node: Node, spill: Spill, cell: Cell | None = None) -> str:
        address = partial(self._address, cell=cell or self.cell)
        spread = self._spread if self.integrands else None
        return excel(with_ties(self._named(node)), address, spill, spread)

    def _spread(self, integrand: Node) -> str:
        address = partial(self._address, cell=self.cell)
        return self._by_place(integrand, excel(integrand, address, self._by_place, self._spread))

    def _by_place(self, part: Node, text: str) -> str:
        """Return the range with a part's value at each place: a column for each row of a table."""
        assert self.integrands is not None
        known = self.known()
        axes = max((np.ndim(known[name]) for name in names_in(part)), default=0)
        places = PLACES.reshape(-1, *[1] * axes)
        values = compute(_with_named_place(part), {**known, _PLACE: places})
        values = np.broadcast_arrays(values, places)[0].reshape(len(PLACES), -1)
        text = f"IF({text},1,0)" if part.op in CONDITIONS else text
        if _ROW not in text:
            return self.integrands.columns([text], values)
        rows = range(_FIRST, _FIRST + values.shape[1])
        block = self.integrands.columns([text.replace(_ROW, str(row)) for row in rows], values)
        return f"INDEX({block},0,{_ROW}-{_FIRST - 1})"

    def _address(self, name: str, cell: Cell) -> str:
        if name in self._texts:
            return self._texts[name]
        step = self.steps[name]
        if not step.is_row_wise:
            return cell(name)
        return self.sheets[step.rows].cell(self.column(named(name), step.rows))

    def _named(self, node: Node) -> Node:
        if node.op not in ROW_OPERATIONS:
            return node.func(*map(self._named, node.args)) if node.args and self.sheets else node
        for name, operation in self._operations.items():
            if operation == node:
                return named(name)
        text = self._operation(node)
        name = f"rows-{len(self._texts)}"
        self._texts[name], self._operations[name] = text, node
        return named(name)

    def _operation(self, node: Node) -> str:
        table, operand = table_under(node, self.steps), node.args[0]
        sheet = self.sheets[table]
        form = ROW_OPERATIONS[node.op].excel
        assert isinstance(form, str)
        if node.op == "row_running":
            return form.format(sheet.cells(self.column(operand, table), _ROW))
        row = self._governing_row(node.args[-1], table) if "{row}" in form else ""
        text = form.format(self.cells(operand, table) if "{0}" in form else "", row=row)
        if node.op == "row_any":
            return text
        # In a cell of its own, it is worked out once and not again in every row.
        return sheet.single(written(node) + self.label, text, compute(node, self.values))

    def _governing_row(self, by: Node, table: str) -> str:
        top = Node("row_max", by)
        least = Node("-", top, Node("*", constant(ROW_TIE), Node("abs", top)))
        return f"MATCH(1,{self.cells(Node('>=', by, least), table)},0)"


def _with_named_place(node: Node) -> Node:
    if node.op == "xi":
        return named(_PLACE)
    if node.op in QUADRATURE or not node.args:
        return node
    return node.func(*map(_with_named_place, node.args))


def _heading(name: str, unit: Unit) -> str:
    return f"{name} [{unit_text(unit)}]" if unit.factors else name
