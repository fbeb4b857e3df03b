"""A trace as a workbook whose formulas are live."""

import datetime
import io
from collections.abc import Sequence
from functools import cached_property
from typing import Any, assert_never

import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from calclib.core.evaluation.premises import BROKEN, HOLDS, WAIVED, if_disproved, resting_on
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.expression.node import Node, named, walk
from calclib.core.expression.rounding import TIE
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.trace import kinds
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import for_whole_table, gives_text, involves_rows, row_count
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.document.first_page import NOTICE_TITLES
from calclib.document.labels import step_numbers
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El
from calclib.typeset.numbers import unit_text
from calclib.typeset.plain_text import plain
from calclib.writers.excel import loads_sheet, quadrature_sheet, ties
from calclib.writers.excel.formulas import cell_names
from calclib.writers.excel.row_sheet import RowFormulas, RowSheet
from calclib.writers.excel.solver_sheet import SolverSheet, cached, cached_part

NUMBER, NAME, TEXT, VALUE, UNIT, BASE, BASE_UNIT, SOUND, RESULT, SOURCE, MOVED = range(11)
_WIDTHS = (6, 20, 58, 13, 11, 15, 11, 9, 16, 28)
_HEAD = "no cell-name description value unit base-value unit in-range result source".split()
_FIRST = 12


def _words(content: Sequence[Content]) -> str:
    return plain(El("seq", *content))


def _has_quadrature(step: Step) -> bool:
    nodes = (node for node in (step.expr, step.when, *step.terms.valid) if node is not None)
    return any(part.op == "xi" for node in nodes for part in walk(node))


def _place(step: Step) -> int:
    """Return the rank of a step's row: inputs first, then numbers, then premises and notices."""
    if isinstance(step, kinds.InputStep | kinds.ChoiceStep):
        return 0
    return 1 if step.has_number else 2


class Workbook:
    """Users' text is only ever written with write_string, so it cannot become a formula."""

    def __init__(self, result: Result) -> None:
        self.result, self.state, self.trace = result, result.state, result.trace
        self.printer = Printer(self.state, result.lang, result.units, step_numbers(self.trace))
        self.say, self.buffer = self.printer.say, io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.book = xlsxwriter.Workbook(self.buffer, options)
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.bold = self.book.add_format({"bold": True})
        self.head = self.book.add_format({"bold": True, "bg_color": "#eef2f6", "bottom": 1})
        entry = {"bg_color": "#fff6d6", "border": 1, "border_color": "#c3cad2"}
        self.entry = self.book.add_format(entry)
        self.sheet = self.book.add_worksheet("Calculation")
        self.verdict = verdict_of(self.state)
        self.parts: Any = None
        self.spilled = 0
        steps = [
            for_whole_table(s, self.trace.steps) if involves_rows(s, self.trace.steps) else s
            for s in self.trace.steps.values()
            if not isinstance(s, kinds.MatrixStep | kinds.TableStep)
        ]
        self.steps = sorted(steps, key=_place)
        self.rows = {step.name: _FIRST + index for index, step in enumerate(self.steps)}
        self.names = cell_names(step.name for step in self.steps if step.has_number)
        self.tables = self._tables()
        solvers = (s for s in self.trace.steps.values() if isinstance(s, kinds.SolverStep))
        self.solvers = {
            s.name: SolverSheet(
                self.book, f"Solver{n}", s, self.state, self.names, self.head, self.tables
            )
            for n, s in enumerate(solvers, 1)
        }

    def _tables(self) -> RowFormulas:
        sheets = {
            table.name: RowSheet(self.book.add_worksheet(f"Rows{n}"), f"Rows{n}", table, self.head)
            for n, table in enumerate(self.trace.every(kinds.RowsStep), 1)
        }
        tables = RowFormulas(
            sheets,
            self.trace.steps,
            self.state.values,
            self.names.__getitem__,
            integrands=quadrature_sheet.Integrands(self.book),
        )
        lead = [self.say("row-no"), self.say("row-name")]
        for name, sheet in sheets.items():
            sheet.sheet.write_string(0, 0, f"{name}: {self.say('workbook-rows')}")
            tables.enter_table(sheet.table, lead, self.printer.maths.unit, self.entry)
        for step in self.trace.steps.values():
            if step.is_row_wise and step.has_number:
                tables.column(named(step.name), step.rows)
        return tables

    def formula(self, node: Node) -> str:
        return self.tables.formula(node, self._spill)

    def _spill(self, node: Node, text: str) -> str:
        self.parts = self.parts or self.book.add_worksheet("Parts")
        self.spilled += 1
        value = cached_part(node, self.tables.known())
        self.parts.write_formula(self.spilled - 1, 0, text, None, value)
        return f"Parts!A{self.spilled}"

    def cell(self, name: str, column: int) -> str:
        return str(xl_rowcol_to_cell(self.rows[name], column))

    def _column(self, column: int) -> str:
        return str(xl_range(_FIRST, column, _FIRST + len(self.steps), column))

    def _put(self, step: Step, column: int, formula: str, value: object, style: Any = None) -> None:
        """Write a formula in a step's row. `value` is shown until the workbook is recalculated."""
        self.sheet.write_formula(self.rows[step.name], column, formula, style, value)

    def write(self) -> bytes:
        sheet = self.sheet
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.write_row(_FIRST - 1, 0, [self.say(key) for key in _HEAD], self.head)
        for step in self.steps:
            self._row(step)
        self._top()
        if any(map(_has_quadrature, self.trace.steps.values())):
            quadrature_sheet.add_to(self.book, self.result.lang, self.head)
        if self.result.loads:
            self._loads()
        red = self.book.add_format({"font_color": "#b3261e", "bold": True})
        for value in ("FALSE", *(f'"{self.say(key)}"' for key in ("fail", "premise-broken"))):
            criteria = f"=AND(NOT(ISBLANK(D1)),D1={value})"
            rule = {"type": "formula", "criteria": criteria, "format": red}
            sheet.conditional_format(0, VALUE, _FIRST + len(self.steps), RESULT, rule)
        self.book.close()
        return self.buffer.getvalue()

    def _top(self) -> None:
        sheet, say = self.sheet, self.say
        sheet.write_string(0, NAME, self.trace.heading.en, self.bold)
        for row, key in enumerate(TITLE_FIELDS, 1):
            sheet.write_string(row, NAME, say(key))
            sheet.write_string(row, TEXT, self.result.title.get(key, ""))
        sound, results = self._column(SOUND), self._column(RESULT)
        otherwise = say("pass" if self.verdict.checks else "no-checks")
        faults = f'COUNTIF({sound},FALSE)+COUNTIF({results},"{say("fail")}")'
        if self.verdict.checks:
            faults += f'+COUNTIF({results},"{say("premise-broken")}")'
        waived = f'AND(D9="{say("pass")}",COUNTIF({results},"{say("premise-waived")}")>0)'
        beside = say("with-waiver")
        if self.verdict.premises:
            shown = beside if self.verdict.on_waiver else ""
            sheet.write_formula(8, UNIT, f'IF({waived},"{beside}","")', self.bold, shown)
        status = f'IF({faults}>0,"{say("fail")}","{otherwise}")'
        sheet.write_string(8, NAME, say("result"), self.bold)
        sheet.write_formula(8, VALUE, status, self.bold, say(self.verdict.status))
        self.book.define_name("calclib.status", "=Calculation!$D$9")
        sheet.write_string(10, NAME, say("workbook-intro"))

    def _row(self, step: Step) -> None:
        self._describe(step)
        match step:
            case kinds.ChoiceStep():
                self.sheet.write_string(self.rows[step.name], VALUE, self.printer.value(step.name))
            case kinds.InputStep():
                self._input(step)
            case kinds.RowsStep() | kinds.ColumnStep():
                self._on_rows_sheet(step)
            case kinds.FormulaStep() | kinds.LookupStep() if step.is_row_wise:
                self._on_rows_sheet(step)
            case kinds.FormulaStep() if gives_text(step):
                self._derived(step)
                text = self.tables.text_in(step.text_column, self.names[step.name])
                self._put(step, VALUE, text, self.printer.value(step.name))
            case kinds.FormulaStep() | kinds.LookupStep() | kinds.ResidualStep():
                self._derived(step)
            case kinds.RootStep() | kinds.IterationStep():
                self._derived(step, self.solvers[step.name].solution)
            case kinds.ExternalStep():
                self._external(step)
            case kinds.CheckStep():
                self._check(step)
            case kinds.PremiseStep():
                self._premise(step)
            case kinds.RequirementStep():
                self._put(step, SOUND, self._test(step.expr), self.state[step.name] == 1)
            case (
                kinds.NoteStep()
                | kinds.WarningStep()
                | kinds.NotCheckedStep()
                | kinds.AssumptionStep()
            ):
                self._notice(step)
            case kinds.MatrixStep() | kinds.TableStep():
                pass  # each of their numbers is a step, with a row of its own
            case _:
                assert_never(step)
        if step.has_number:
            self._put(step, SOUND, self._soundness(step), step.name not in self.state.unsound)

    def _describe(self, step: Step) -> None:
        """Write a row's words and units, and name its value."""
        row, printer = self.rows[step.name], self.printer
        name = self.names.get(step.name, "")
        if isinstance(step, kinds.ChoiceStep | kinds.PremiseStep):
            name = step.name
        elif type(step) in NOTICE_TITLES:
            name = self.say(NOTICE_TITLES[type(step)])
        remarks = [text(printer.lang) for text in (*step.terms.departures, *step.terms.assumptions)]
        remarks += map(plain, printer.waiver(step))
        if _has_quadrature(step):
            remarks.append(quadrature_sheet.ESTIMATED(printer.lang))
        if ties.loses_digits(step, self.state):
            remarks.append(ties.LOSES_DIGITS(printer.lang))
        texts = {
            NUMBER: printer.numbers.get(step.name, ""),
            NAME: name,
            TEXT: _words(printer.words(step.text)),
            SOURCE: " ".join([_words(printer.sources(step)), *remarks]),
        }
        if step.has_number and not step.is_row_wise:
            unit = printer.maths.unit(step.name)
            texts |= {UNIT: unit_text(unit), BASE_UNIT: unit_text(parse_unit(stored_unit(unit)))}
            self.book.define_name(name, f"=Calculation!{xl_rowcol_to_cell(row, BASE, True, True)}")
        for column, text in texts.items():
            self.sheet.write_string(row, column, text)

    def _on_rows_sheet(self, step: Step) -> None:
        where = self.say("rows-on-sheet", sheet=self.tables.sheets[step.rows].title)
        self.sheet.write_string(self.rows[step.name], VALUE, where)

    def _input(self, step: kinds.InputStep) -> None:
        unit, value = self.printer.maths.unit(step.name), self.state[step.name]
        loads, typed = self.result.loads, self.cell(step.name, VALUE)
        if loads and step.name in loads.columns:
            column = 1 + list(loads.columns).index(step.name)
            cells = xl_range(2, column, 1 + len(loads.names), column)
            chosen = f"IF(D10>=1,INDEX(Loads!{cells},D10),NA())"
            self._put(step, VALUE, chosen, unit.shown(value), self.entry)
        else:
            self.sheet.write_number(self.rows[step.name], VALUE, unit.shown(value), self.entry)
        zero = f"+{unit.offset!r}" if unit.offset else ""
        self._put(
            step, BASE, f"IF(ISNUMBER({typed}),{typed}*{unit.scale!r}{zero},NA())".upper(), value
        )

    def _derived(self, step: Step, text: str = "") -> None:
        """Write a value in both units. `text` stands in for the formula of its expression."""
        if not text:
            assert step.expr is not None
            is_decisive = step.name in self._decisive_steps
            text = self.formula(ties.zero_if_tied(step.expr) if is_decisive else step.expr)
        if step.when is not None:
            text = f"IF({self.formula(step.when)},{text},NA())"
        unit, value = self.printer.maths.unit(step.name), self.state[step.name]
        shown = self.names[step.name]
        if unit.offset:
            shown = f"({shown}-{unit.offset!r})"
        if unit.scale != 1:
            shown += f"/{unit.scale!r}"
        self._put(step, BASE, text, cached(value))
        self._put(step, VALUE, shown, cached(unit.shown(value)))

    @cached_property
    def _decisive_steps(self) -> set[str]:
        return set(ties.decisive_steps(self.trace))

    def _external(self, step: kinds.ExternalStep) -> None:
        same = (
            f"ABS({self.names[used]}-({at!r}))<={1e-12 * abs(at)!r}"
            for used, at in step.run_at.items()
        )
        self._derived(step, f"IF(AND({','.join(same)}),{self.formula(step.expr)},NA())")

    def _test(self, condition: Node) -> str:
        return f"IFERROR({self.formula(condition)},FALSE)"

    def _notice(self, step: Step) -> None:
        if step.expr is not None:
            yes, no = self.say("holds"), self.say("holds-not")
            shown = yes if self.state[step.name] == 1 else no
            self._put(step, VALUE, f'IF({self._test(step.expr)},"{yes}","{no}")', shown)

    def _premise(self, step: kinds.PremiseStep) -> None:
        self._put(step, SOUND, self._soundness(step), step.name not in self.state.unsound)
        holds = "TRUE"
        if not step.covered_by:
            holds = f"IFERROR(AND({self.cell(step.name, SOUND)},{self.formula(step.expr)}),FALSE)"
        yes, no, shown = (
            self.say(f"premise-{status}")
            for status in (HOLDS, if_disproved(step), self.verdict.premises[step.name])
        )
        status = f'IF({holds},"{yes}","{no}")'
        if step.tested_if:
            status = f'IF({self.names[step.tested_if]}=0,"{self.say("premise-untested")}",{status})'
        self._put(step, RESULT, status, shown, self.bold)

    def _check(self, step: kinds.CheckStep) -> None:
        self._derived(step)
        tests = [self.cell(step.name, SOUND), f"{self.names[step.name]}<=1+{TIE:.0E}"]
        passed = f'"{self.say("pass")}"'
        under: dict[str, list[str]] = {BROKEN: [], WAIVED: []}
        for premise in self.trace.every(kinds.PremiseStep):
            if step.name in resting_on(self.trace, premise):
                holds = f'{self.cell(premise.name, RESULT)}="{self.say("premise-holds")}"'
                if premise.tested_if:
                    holds = f"OR({holds},{self.names[premise.tested_if]}=0)"
                under[if_disproved(premise)].append(holds)
        if under[WAIVED]:
            passed = f'IF(AND({",".join(under[WAIVED])}),{passed},"{self.say("pass-on-waiver")}")'
        holds = f"IFERROR(AND({','.join(tests + under[BROKEN])}),FALSE)"
        shown = self.printer.badge(self.printer.outcomes[step.name]).text
        self._put(step, RESULT, f'IF({holds},{passed},"{self.say("fail")}")', shown, self.bold)

    def _soundness(self, step: Step) -> str:
        name = self.names.get(step.name, "1")  # a premise has no number of its own
        limits = step.terms.valid
        if len(limits) > 8:  # as one condition, they can be spread over cells
            limits = (Node("and", *limits),)
        tests = [f"ISNUMBER({name})", *map(self.formula, limits)]
        if step.is_row_wise:
            cells = self.tables.cells(named(step.name), step.rows)
            tests[0] = f"COUNT({cells})={row_count(self.trace.steps[step.rows])}"
        if isinstance(step, kinds.InputStep) and step.is_whole:
            tests.append(f"INT({name})={name}")
        if step.name in self.state.outside and _has_quadrature(step):
            tests.append("FALSE")  # an estimate must not pass what the report's bound did not
        if ties.loses_digits(step, self.state):
            tests.append("FALSE")
        if step.body:
            tests.append(self.solvers[step.name].converged)
        needed = [used for used in self.trace.needs(step) if used in self.names]
        # A very wide step is covered by the overall status, which looks at every row.
        tests += (self.cell(used, SOUND) for used in needed[:200])
        text = f"IFERROR(AND({','.join(tests)}),FALSE)"
        if step.when is None:
            return text
        return f"IFERROR(IF({self.formula(step.when)},{text},TRUE),FALSE)"

    def _loads(self) -> None:
        """Add the load cases, the choice of one, and a warning once their verdicts are stale."""
        envelope, sheet, say = self.result.envelope, self.sheet, self.say
        assert envelope is not None
        loads_sheet.add_to(self.book, envelope, self.printer, self.head)
        for step in self.trace.every(kinds.InputStep):
            if step.name not in envelope.loads.columns:
                value = self.state[step.name]
                moved = f"ABS({self.names[step.name]}-({value!r}))>{1e-12 * abs(value)!r}"
                self._put(step, MOVED, f"IFERROR({moved},TRUE)", False)
        sheet.set_column(MOVED, MOVED, options={"hidden": True})
        overall = self.printer.status_badge(envelope.verdict.status, envelope.verdict.on_waiver)
        exported = say("workbook-one-row", status=overall.text)
        text = f'IF(COUNTIF({self._column(MOVED)},TRUE)>0,"{say("workbook-stale")}","{exported}")'
        sheet.write_formula(8, TEXT, text, self.bold, exported)
        sheet.write_string(9, NAME, say("workbook-row"))
        sheet.write_number(9, VALUE, self.result.shown + 1, self.entry)
        names = envelope.loads.names
        chosen = f"IF(D10>=1,INDEX(Loads!A3:A{len(names) + 2},D10),NA())"
        sheet.write_formula(9, TEXT, chosen, None, names[self.result.shown])
