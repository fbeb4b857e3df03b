"""A trace as a workbook whose formulas are live."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from calclib.core.evaluation.premises import (
    BROKEN,
    HOLDS,
    TESTED_IF,
    WAIVED,
    if_disproved,
    resting_on,
)
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.expression.node import Node, named, walk
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import for_whole_table, gives_text, involves_rows, row_count
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.document.first_page import NOTICE_TITLES
from calclib.document.labels import step_numbers
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El
from calclib.typeset.numbers import unit_text
from calclib.typeset.plain_text import plain
from calclib.writers.excel import quadrature_sheet
from calclib.writers.excel.formulas import cell_names
from calclib.writers.excel.row_sheet import RowFormulas, RowSheet
from calclib.writers.excel.solver_sheet import SolverSheet, cached, cached_part

NUMBER, NAME, TEXT, VALUE, UNIT, BASE, BASE_UNIT, SOUND, RESULT, SOURCE, MOVED = range(11)
_FIRST = 12


def _words(content: Sequence[Content]) -> str:
    return plain(El("seq", *content))


def _has_quadrature(step: Step) -> bool:
    nodes = (node for node in (step.expr, step.when, *step.terms.valid) if node is not None)
    return any(part.op == "xi" for node in nodes for part in walk(node))


class Workbook:
    """Users' text is only ever written with write_string, so it cannot become a formula."""

    def __init__(self, result: Result) -> None:
        self.result, self.state, self.trace = result, result.state, result.trace
        self.printer = Printer(self.state, result.lang, result.units, step_numbers(self.trace))
        self.say, self.buffer = self.printer.say, io.BytesIO()
        self.book = xlsxwriter.Workbook(
            self.buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        )
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.bold = self.book.add_format({"bold": True})
        self.head = self.book.add_format({"bold": True, "bg_color": "#eef2f6", "bottom": 1})
        self.entry = self.book.add_format(
            {"bg_color": "#fff6d6", "border": 1, "border_color": "#c3cad2"}
        )
        self.sheet = self.book.add_worksheet("Calculation")
        self.verdict = verdict_of(self.state)
        self.parts: Any = None
        self.spilled = 0
        steps = [
            for_whole_table(s, self.trace.steps) if involves_rows(s, self.trace.steps) else s
            for s in self.trace.steps.values()
            if s.kind not in ("matrix", "table")
        ]
        self.steps = sorted(
            steps,
            key=lambda step: (
                step.kind not in ("input", "choice"),
                not step.has_number and step.kind != "choice",
            ),
        )
        self.rows = {step.name: _FIRST + index for index, step in enumerate(self.steps)}
        self.names = cell_names(step.name for step in self.steps if step.has_number)
        self.tables = self._tables()
        self.solvers = {
            s.name: SolverSheet(
                self.book, f"Solver{n}", s, self.state, self.names, self.head, self.tables
            )
            for n, s in enumerate(self.trace.of_kind("root", "iteration"), 1)
        }

    def _tables(self) -> RowFormulas:
        sheets = {
            table.name: RowSheet(self.book.add_worksheet(f"Rows{n}"), f"Rows{n}", table, self.head)
            for n, table in enumerate(self.trace.of_kind("rows"), 1)
        }
        tables = RowFormulas(sheets, self.trace.steps, self.state.values, self.names.__getitem__)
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
        self.parts.write_formula(
            self.spilled - 1, 0, text, None, cached_part(node, self.tables.known())
        )
        return f"Parts!A{self.spilled}"

    def cell(self, name: str, column: int) -> str:
        return str(xl_rowcol_to_cell(self.rows[name], column))

    def write(self) -> bytes:
        sheet = self.sheet
        for column, width in enumerate((6, 20, 58, 13, 11, 15, 11, 9, 16, 28)):
            sheet.set_column(column, column, width)
        head = (
            "no",
            "cell-name",
            "description",
            "value",
            "unit",
            "base-value",
            "unit",
            "in-range",
            "result",
            "source",
        )
        sheet.write_row(_FIRST - 1, 0, [self.say(key) for key in head], self.head)
        for step in self.steps:
            self._row(step)
        self._top()
        if any(map(_has_quadrature, self.trace.steps.values())):
            quadrature_sheet.add_to(self.book, self.result.lang, self.head)
        if self.result.loads:
            self._loads()
        red = self.book.add_format({"font_color": "#b3261e", "bold": True})
        for value in ("FALSE", *(f'"{self.say(key)}"' for key in ("fail", "premise-broken"))):
            sheet.conditional_format(
                0,
                VALUE,
                _FIRST + len(self.steps),
                RESULT,
                {
                    "type": "formula",
                    "criteria": f"=AND(NOT(ISBLANK(D1)),D1={value})",
                    "format": red,
                },
            )
        self.book.close()
        return self.buffer.getvalue()

    def _top(self) -> None:
        sheet, say = self.sheet, self.say
        sheet.write_string(0, NAME, self.trace.heading.en, self.bold)
        for row, key in enumerate(TITLE_FIELDS, 1):
            sheet.write_string(row, NAME, say(key))
            sheet.write_string(row, TEXT, self.result.title.get(key, ""))
        sound, results = (
            f"{xl_rowcol_to_cell(_FIRST, c)}:{xl_rowcol_to_cell(_FIRST + len(self.steps), c)}"
            for c in (SOUND, RESULT)
        )
        otherwise = say("pass" if self.trace.of_kind("check") else "no-checks")
        faults = f'COUNTIF({sound},FALSE)+COUNTIF({results},"{say("fail")}")'
        if self.verdict.checks:
            faults += f'+COUNTIF({results},"{say("premise-broken")}")'
        waived = f'AND(D9="{say("pass")}",COUNTIF({results},"{say("premise-waived")}")>0)'
        beside = say("with-waiver")
        if self.verdict.premises:
            sheet.write_formula(
                8, UNIT, f'IF({waived},"{beside}","")', self.bold, beside * self.verdict.on_waiver
            )
        status = f'IF({faults}>0,"{say("fail")}","{otherwise}")'
        sheet.write_string(8, NAME, say("result"), self.bold)
        sheet.write_formula(8, VALUE, status, self.bold, say(self.verdict.status))
        self.book.define_name("calclib.status", "=Calculation!$D$9")
        sheet.write_string(10, NAME, say("workbook-intro"))

    def _row(self, step: Step) -> None:
        sheet, row, printer = self.sheet, self.rows[step.name], self.printer
        name = self.names.get(step.name) or (
            step.name
            if step.kind in ("choice", "premise")
            else self.say(NOTICE_TITLES[step.kind])
            if step.kind in NOTICE_TITLES
            else ""
        )
        remarks = [text(printer.lang) for text in (*step.terms.departures, *step.terms.assumptions)]
        remarks += [plain(remark) for remark in printer.waiver(step)]
        remarks += [quadrature_sheet.ESTIMATED(printer.lang)] * _has_quadrature(step)
        texts = {
            NUMBER: printer.numbers.get(step.name, ""),
            NAME: name,
            TEXT: _words(printer.words(step.text)),
            SOURCE: " ".join([_words(printer.sources(step)), *remarks]),
        }
        for column, text in texts.items():
            sheet.write_string(row, column, text)
        if step.kind == "choice":
            sheet.write_string(row, VALUE, printer.value(step.name))
        elif step.is_row_wise:
            sheet.write_string(
                row, VALUE, self.say("rows-on-sheet", sheet=self.tables.sheets[step.rows].title)
            )
            if step.has_number:
                sound = step.name not in self.state.unsound
                sheet.write_formula(row, SOUND, self._soundness(step), None, sound)
        elif step.has_number:
            self._numbers(step)
        elif step.kind == "premise":
            self._premise(step)
        elif step.expr is not None:
            holds, condition = (
                self.state[step.name] == 1,
                f"IFERROR({self.formula(step.expr)},FALSE)",
            )
            if step.kind == "requirement":
                sheet.write_formula(row, SOUND, condition, None, holds)
            else:
                words = [self.say(key) for key in ("holds", "holds-not")]
                sheet.write_formula(
                    row, VALUE, f'IF({condition},"{words[0]}","{words[1]}")', None, words[not holds]
                )

    def _premise(self, step: Step) -> None:
        assert step.expr is not None
        row, sound = self.rows[step.name], self.cell(step.name, SOUND)
        self.sheet.write_formula(
            row, SOUND, self._soundness(step), None, step.name not in self.state.unsound
        )
        holds = (
            "TRUE"
            if step.detail.get("covered_by")
            else f"IFERROR(AND({sound},{self.formula(step.expr)}),FALSE)"
        )
        yes, no, now = (
            self.say(f"premise-{status}")
            for status in (HOLDS, if_disproved(step), self.verdict.premises[step.name])
        )
        status = f'IF({holds},"{yes}","{no}")'
        if flag := step.detail.get(TESTED_IF):
            status = f'IF({self.names[flag]}=0,"{self.say("premise-untested")}",{status})'
        self.sheet.write_formula(row, RESULT, status, self.bold, now)

    def _check_result(self, step: Step) -> None:
        tests = [self.cell(step.name, SOUND), f"{self.names[step.name]}<=1+2E-15"]
        passed = f'"{self.say("pass")}"'
        under: dict[str, list[str]] = {BROKEN: [], WAIVED: []}
        for premise in self.trace.of_kind("premise"):
            if step.name in resting_on(self.trace, premise):
                holds = f'{self.cell(premise.name, RESULT)}="{self.say("premise-holds")}"'
                if flag := premise.detail.get(TESTED_IF):
                    holds = f"OR({holds},{self.names[flag]}=0)"
                under[if_disproved(premise)].append(holds)
        if under[WAIVED]:
            passed = f'IF(AND({",".join(under[WAIVED])}),{passed},"{self.say("pass-on-waiver")}")'
        holds = f"IFERROR(AND({','.join(tests + under[BROKEN])}),FALSE)"
        test = f'IF({holds},{passed},"{self.say("fail")}")'
        outcome = next(check for check in self.verdict.checks if check.name == step.name)
        self.sheet.write_formula(
            self.rows[step.name], RESULT, test, self.bold, self.printer.badge(outcome).text
        )

    def _numbers(self, step: Step) -> None:
        sheet, row, name = self.sheet, self.rows[step.name], self.names[step.name]
        unit, value, loads = (
            self.printer.maths.unit(step.name),
            self.state[step.name],
            self.result.loads,
        )
        self.book.define_name(name, f"=Calculation!{xl_rowcol_to_cell(row, BASE, True, True)}")
        sheet.write_string(row, UNIT, unit_text(unit))
        sheet.write_string(row, BASE_UNIT, unit_text(parse_unit(stored_unit(unit))))
        if step.kind == "input":
            typed = self.cell(step.name, VALUE)
            zero = f"+{unit.offset!r}" * bool(unit.offset)
            sheet.write_number(row, VALUE, unit.shown(value), self.entry)
            sheet.write_formula(
                row,
                BASE,
                f"IF(ISNUMBER({typed}),{typed}*{unit.scale!r}{zero},NA())".upper(),
                None,
                value,
            )
            if loads and step.name in loads.columns:
                column = 1 + list(loads.columns).index(step.name)
                cells = xl_range(2, column, 1 + len(loads.names), column)
                sheet.write_formula(
                    row,
                    VALUE,
                    f"IF(D10>=1,INDEX(Loads!{cells},D10),NA())",
                    self.entry,
                    unit.shown(value),
                )
        else:
            sheet.write_formula(row, BASE, self._expression(step), None, cached(value))
            sheet.write_formula(
                row,
                VALUE,
                (f"({name}-{unit.offset!r})" if unit.offset else name)
                + f"/{unit.scale!r}" * (unit.scale != 1),
                None,
                cached(unit.shown(value)),
            )
        if gives_text(step):
            text = self.tables.text_in(step.detail["uses"][0], name)
            sheet.write_formula(row, VALUE, text, None, self.printer.value(step.name))
        sound = step.name not in self.state.unsound
        sheet.write_formula(row, SOUND, self._soundness(step), None, sound)
        if step.kind == "check":
            self._check_result(step)

    def _expression(self, step: Step) -> str:
        text = self.solvers[step.name].solution if step.expr is None else self.formula(step.expr)
        if step.kind == "external":
            same = (
                f"ABS({self.names[used]}-({at!r}))<={1e-12 * abs(at)!r}"
                for used, at in zip(step.detail["uses"], step.detail["at"], strict=True)
            )
            text = f"IF(AND({','.join(same)}),{text},NA())"
        return text if step.when is None else f"IF({self.formula(step.when)},{text},NA())"

    def _soundness(self, step: Step) -> str:
        name = self.names.get(step.name, "1")  # a premise has no number of its own
        limits = step.terms.valid
        limits = (Node("and", *limits),) if len(limits) > 1 else limits
        tests = [f"ISNUMBER({name})", *map(self.formula, limits)]
        if step.is_row_wise:
            cells, rows = (
                self.tables.cells(named(step.name), step.rows),
                self.trace.steps[step.rows],
            )
            tests[0] = f"COUNT({cells})={row_count(rows)}"
        tests += [f"INT({name})={name}"] * bool(step.detail.get("whole"))
        # An estimate must not pass what the report's bound did not.
        tests += ["FALSE"] * (step.name in self.state.outside and _has_quadrature(step))
        tests += [self.solvers[step.name].converged] if step.body else []
        inherited = [
            self.cell(used, SOUND) for used in self.trace.needs(step) if used in self.names
        ]
        # A very wide step is covered by the overall status, which looks at every row.
        text = f"IFERROR(AND({','.join(tests + inherited[:200])}),FALSE)"
        return (
            text
            if step.when is None
            else f"IFERROR(IF({self.formula(step.when)},{text},TRUE),FALSE)"
        )

    def _loads(self) -> None:
        envelope, say = self.result.envelope, self.say
        assert envelope is not None
        loads, sheet = envelope.loads, self.book.add_worksheet("Loads")
        units = {name: self.printer.maths.unit(name) for name in loads.columns}
        sheet.write_string(0, 0, say("workbook-loads"))
        sheet.write_row(
            1,
            0,
            [
                say("load-case"),
                *(f"{name} [{unit_text(unit)}]" for name, unit in units.items()),
                say("result"),
                *envelope.ratios,
            ],
            self.head,
        )
        sheet.set_column(0, len(units) + len(envelope.ratios) + 1, 16)
        columns = [(unit.shown(loads.columns[name])).tolist() for name, unit in units.items()]
        columns += [
            [
                say("pass-on-waiver" if envelope.on_waiver(i) else s)
                for i, s in enumerate(envelope.statuses)
            ]
        ]
        columns += [
            [ratio if math.isfinite(ratio) else "—" for ratio in ratios.tolist()]
            for ratios in envelope.ratios.values()
        ]
        for row, name in enumerate(loads.names, 2):
            sheet.write_string(row, 0, name)
        for index, column in enumerate(columns, 1):
            sheet.write_column(2, index, column)
        for step in (s for s in self.trace.of_kind("input") if s.name not in loads.columns):
            value = self.state[step.name]
            moved = f"ABS({self.names[step.name]}-({value!r}))>{1e-12 * abs(value)!r}"
            self.sheet.write_formula(
                self.rows[step.name], MOVED, f"IFERROR({moved},TRUE)", None, False
            )
        self.sheet.set_column(MOVED, MOVED, options={"hidden": True})
        overall = self.printer.status_badge(envelope.verdict.status, envelope.verdict.on_waiver)
        exported = say("workbook-one-row", status=overall.text)
        moved = f"COUNTIF({xl_range(_FIRST, MOVED, _FIRST + len(self.steps), MOVED)},TRUE)"
        text = f'IF({moved}>0,"{say("workbook-stale")}","{exported}")'
        self.sheet.write_formula(8, TEXT, text, self.bold, exported)
        self.sheet.write_string(9, NAME, say("workbook-row"))
        self.sheet.write_number(9, VALUE, self.result.shown + 1, self.entry)
        self.sheet.write_formula(
            9,
            TEXT,
            f"IF(D10>=1,INDEX(Loads!A3:A{len(loads.names) + 2},D10),NA())",
            None,
            loads.names[self.result.shown],
        )
