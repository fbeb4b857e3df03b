"""A root or an iteration on a sheet of its own, one pass to a row, so that it stays live."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from calclib.core.evaluation.solvers import MAX_PASSES, SHARES, TOLERANCE
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import CONDITIONS, Node
from calclib.core.trace.kinds import IterationStep, RootStep
from calclib.writers.excel.formulas import Cell
from calclib.writers.excel.row_sheet import RowFormulas

BISECTIONS = 54


def cached(value: Any) -> float | str:
    """Return what a formula's cell shows until the workbook is recalculated."""
    return float(value) if math.isfinite(value) else "#N/A"


def cached_part(node: Node, values: Mapping[str, Any]) -> float | str:
    value = compute(node, values)
    return bool(value) if node.op in CONDITIONS and math.isfinite(value) else cached(value)


class SolverSheet:
    def __init__(
        self,
        book: Any,
        title: str,
        solver: RootStep | IterationStep,
        state: State,
        names: Mapping[str, str],
        head: Any,
        tables: RowFormulas,
    ) -> None:
        self.sheet, self.title = book.add_worksheet(title), title
        self.solver, self.state, self.names = solver, state, names
        body = (state.trace.steps[name] for name in solver.body)
        self.body = [step for step in body if step.expr is not None and not step.is_row_wise]
        self.columns = {step.name: column for column, step in enumerate((solver, *self.body))}
        self.residual = self.body[-1]
        self._tables = tables
        self._passes: dict[int, RowFormulas] = {}
        self._spilled: Counter[int] = Counter()
        self.sheet.set_column(0, len(self.columns) + 1, 16)
        if isinstance(solver, RootStep):
            self.sheet.write_row(0, 0, [*self.columns, "low", "high"], head)
            self.solution, self.converged = self._bisect()
        else:
            self.sheet.write_row(0, 0, [*self.columns, "next"], head)
            self.solution, self.converged = self._iterate(solver.lowest_of_cycle)

    def _at(self, row: int, column: int, *, outside: bool = False) -> str:
        """Return a cell's address; with `outside`, as another sheet must write it."""
        cell = str(xl_rowcol_to_cell(row, column))
        return f"{self.title}!{cell}" if outside else cell

    def _formula(self, node: Any, row: int, *, outside: bool = False) -> str:
        def spill(part: Node, text: str) -> str:
            self._spilled[row] += 1
            column = len(self.columns) + 2 + self._spilled[row]
            self.sheet.write_formula(row, column, text, None, cached_part(part, formulas.known()))
            return self._at(row, column, outside=outside)

        formulas = self._passes.get(row, self._tables)
        return formulas.formula(node, spill, self._cell(row, outside=outside))

    def _cell(self, row: int, *, outside: bool) -> Cell:
        def address(name: str) -> str:
            if name in self.columns:
                return self._at(row, self.columns[name], outside=outside)
            return self.names[name]

        return address

    def _pass(self, row: int, trial: str, value: Any) -> Mapping[str, Any]:
        values = self.state.pass_values(self.solver, np.float64(value))
        repeated, cell = {self.solver.name, *self.solver.body}, self._cell(row, outside=True)
        self._passes[row] = self._tables.in_pass(repeated, values, cell, f" ({row})")
        self.sheet.write_formula(row, 0, trial, None, cached(value))
        for column, step in enumerate(self.body, 1):
            text = self._formula(step.expr, row)
            if step.when is not None:
                text = f"IF({self._formula(step.when, row)},{text},NA())"
            self.sheet.write_formula(row, column, text, None, cached(values[step.name]))
        return values

    def _small_residual(self, row: int, floor: str) -> str:
        assert self.residual.expr is not None
        right = self._formula(self.residual.expr.args[1], row, outside=True)
        residual = self._at(row, len(self.columns) - 1, outside=True)
        return f"ABS({residual})<={TOLERANCE:.0E}*MAX(ABS({right}),{floor})"

    def _bisect(self) -> tuple[str, str]:
        gap, low_column, high_column = range(len(self.columns) - 1, len(self.columns) + 2)
        bounds = [self.solver.arguments[end] for end in ("low", "high")]
        low_text, high_text = (self._formula(bound, 1) for bound in bounds)
        low, high = (compute(bound, self.state.values) for bound in bounds)
        sign = np.sign(self._pass(1, low_text, low)[self.residual.name])
        for row in range(2, BISECTIONS + 2):
            self.sheet.write_formula(row, low_column, low_text, None, cached(low))
            self.sheet.write_formula(row, high_column, high_text, None, cached(high))
            trial, low_cell, high_cell = (self._at(row, c) for c in (0, low_column, high_column))
            middle = (low + high) / 2
            residual = self._pass(row, f"({low_cell}+{high_cell})/2", middle)[self.residual.name]
            low, high = (middle, high) if np.sign(residual) * sign > 0 else (low, middle)
            test = f"SIGN({self._at(row, gap)})*SIGN({self._at(1, gap)})>0"
            low_text = f"IF({test},{trial},{low_cell})"
            high_text = f"IF({test},{high_cell},{trial})"
        converged = self._small_residual(row, f"1E-3*ABS({self._at(2, gap, outside=True)})")
        if isinstance(self.solver, RootStep) and self.solver.is_only:
            tests = []
            for end, bound in enumerate(bounds):
                tests.append(self._has_no_other(bound, row, middle, row + 2 + end * len(SHARES)))
            converged = f"AND({converged},{','.join(tests)})"
        return f"IF({converged},{self._at(row, 0, outside=True)},NA())", converged

    def _has_no_other(self, bound: Node, root_row: int, root: Any, first: int) -> str:
        """Write passes from a bound to the root, and return the test that they keep their sign."""
        end, found = self._formula(bound, first), self._at(root_row, 0)
        start = compute(bound, self.state.values)
        for row, share in enumerate(SHARES, first):
            trial = f"{self._at(first, 0)}+{share!r}*({found}-{self._at(first, 0)})"
            self._pass(row, trial if share else end, start + share * (root - start))
        gap = len(self.columns) - 1
        near, far = (self._at(at, 0, outside=True) for at in (root_row, first))
        at_bound = self._at(first, gap, outside=True)
        above, below = (f'COUNTIF({at_bound}:{self._at(row, gap)},"{s}0")>0' for s in "><")
        other = f"OR(AND({above},{below}),AND(IFERROR({at_bound}=0,FALSE),OR({above},{below})))"
        return f"OR(ABS({near}-{far})<=1E-6*ABS({far}),NOT({other}))"

    def _iterate(self, lowest_of_cycle: bool) -> tuple[str, str]:
        assert self.residual.expr is not None
        outcome, start = self.residual.expr.args[0], self.solver.arguments["start"]
        column = len(self.columns)
        text, value = self._formula(start, 1), compute(start, self.state.values)
        for row in range(1, MAX_PASSES + 1):
            value = compute(outcome, self._pass(row, text, value))
            self.sheet.write_formula(row, column, self._formula(outcome, row), None, cached(value))
            text = self._at(row, column)
        last, before, following = (
            self._at(r, c, outside=True) for r, c in ((row, 0), (row - 1, 0), (row, column))
        )
        if not lowest_of_cycle:
            return last, self._small_residual(row, "0")
        # Of two trials that alternate, the higher gives the lower outcome.
        return f"MAX({last},{before})", f"ABS({following}-{before})<={TOLERANCE:.0E}*ABS({before})"
