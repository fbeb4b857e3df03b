"""A root or an iteration on a sheet of its own, one pass to a row, so that it stays live."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from calclib.core.evaluation.solvers import MAX_PASSES, TOLERANCE
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import CONDITIONS, Node
from calclib.core.trace.kinds import Step
from calclib.writers.excel.formulas import Cell
from calclib.writers.excel.row_sheet import RowFormulas

BISECTIONS = 54


def cached(value: Any) -> float | str:
    """What a formula's cell shows until the workbook is recalculated."""
    return float(value) if math.isfinite(value) else "#N/A"


def cached_part(node: Node, values: Mapping[str, Any]) -> float | str:
    value = compute(node, values)
    return bool(value) if node.op in CONDITIONS and math.isfinite(value) else cached(value)


class SolverSheet:
    def __init__(
        self,
        book: Any,
        title: str,
        solver: Step,
        state: State,
        names: Mapping[str, str],
        head: Any,
        tables: RowFormulas,
    ) -> None:
        self.sheet, self.title, self.solver, self.state, self.names = (
            book.add_worksheet(title),
            title,
            solver,
            state,
            names,
        )
        self.body = [
            step
            for step in map(state.trace.steps.__getitem__, solver.body)
            if step.expr is not None and not step.is_row_wise
        ]
        self.columns = {
            name: column
            for column, name in enumerate([solver.name, *(step.name for step in self.body)])
        }
        self.residual = self.body[-1]
        self._tables = tables
        self._passes: dict[int, RowFormulas] = {}
        self._spilled: Counter[int] = Counter()
        bounds = ["low", "high"] if solver.kind == "root" else ["next"]
        self.sheet.write_row(0, 0, [*self.columns, *bounds], head)
        self.sheet.set_column(0, len(self.columns) + 1, 16)
        self.solution, self.converged = self._bisect() if solver.kind == "root" else self._iterate()

    def _at(self, row: int, column: int, *, outside: bool = False) -> str:
        return f"{self.title}!" * outside + str(xl_rowcol_to_cell(row, column))

    def _formula(self, node: Any, row: int, *, outside: bool = False) -> str:
        def spill(part: Node, text: str) -> str:
            self._spilled[row] += 1
            column = len(self.columns) + 2 + self._spilled[row]
            self.sheet.write_formula(row, column, text, None, cached_part(part, formulas.known()))
            return self._at(row, column, outside=outside)

        formulas = self._passes.get(row, self._tables)
        return formulas.formula(node, spill, self._cell(row, outside=outside))

    def _cell(self, row: int, *, outside: bool) -> Cell:
        return lambda name: (
            self._at(row, self.columns[name], outside=outside)
            if name in self.columns
            else self.names[name]
        )

    def _pass(self, row: int, trial: str, value: Any) -> Mapping[str, Any]:
        values = self.state.pass_values(self.solver, np.float64(value))
        self._passes[row] = self._tables.in_pass(
            {self.solver.name, *self.solver.body},
            values,
            self._cell(row, outside=True),
            f" ({row})",
        )
        self.sheet.write_formula(row, 0, trial, None, cached(value))
        for step in self.body:
            text = self._formula(step.expr, row)
            text = text if step.when is None else f"IF({self._formula(step.when, row)},{text},NA())"
            self.sheet.write_formula(
                row, self.columns[step.name], text, None, cached(values[step.name])
            )
        return values

    def _small_residual(self, row: int, floor: str) -> str:
        assert self.residual.expr is not None
        right = self._formula(self.residual.expr.args[1], row, outside=True)
        residual = self._at(row, len(self.columns) - 1, outside=True)
        return f"ABS({residual})<={TOLERANCE:.0E}*MAX(ABS({right}),{floor})"

    def _bisect(self) -> tuple[str, str]:
        gap, low_column, high_column = range(len(self.columns) - 1, len(self.columns) + 2)
        texts = [self._formula(self.solver.arguments[end], 1) for end in ("low", "high")]
        low, high = (
            compute(self.solver.arguments[end], self.state.values) for end in ("low", "high")
        )
        sign = np.sign(self._pass(1, texts[0], low)[self.residual.name])
        for row in range(2, BISECTIONS + 2):
            ends = self._at(row, low_column), self._at(row, high_column)
            for column, text, value in zip(
                (low_column, high_column), texts, (low, high), strict=True
            ):
                self.sheet.write_formula(row, column, text, None, cached(value))
            middle = (low + high) / 2
            beyond = (
                np.sign(self._pass(row, f"({ends[0]}+{ends[1]})/2", middle)[self.residual.name])
                * sign
                > 0
            )
            low, high = (middle, high) if beyond else (low, middle)
            test = f"SIGN({self._at(row, gap)})*SIGN({self._at(1, gap)})>0"
            texts = [
                f"IF({test},{self._at(row, 0)},{ends[0]})",
                f"IF({test},{ends[1]},{self._at(row, 0)})",
            ]
        converged = self._small_residual(row, f"1E-3*ABS({self._at(2, gap, outside=True)})")
        return f"IF({converged},{self._at(row, 0, outside=True)},NA())", converged

    def _iterate(self) -> tuple[str, str]:
        assert self.residual.expr is not None
        outcome, column, start = (
            self.residual.expr.args[0],
            len(self.columns),
            self.solver.arguments["start"],
        )
        text, value = self._formula(start, 1), compute(start, self.state.values)
        for row in range(1, MAX_PASSES + 1):
            value = compute(outcome, self._pass(row, text, value))
            self.sheet.write_formula(row, column, self._formula(outcome, row), None, cached(value))
            text = self._at(row, column)
        last, before, following = (
            self._at(r, c, outside=True) for r, c in ((row, 0), (row - 1, 0), (row, column))
        )
        if not self.solver.detail.get("lowest_of_cycle"):
            return last, self._small_residual(row, "0")
        # Of two trials that alternate, the higher gives the lower outcome.
        return f"MAX({last},{before})", f"ABS({following}-{before})<={TOLERANCE:.0E}*ABS({before})"
