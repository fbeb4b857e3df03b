"""The text of each step."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from calclib.checking.legacy.linebreak import LINE, equation
from calclib.checking.legacy.notation import fenced, op, quantity_form, raised_to
from calclib.checking.legacy.numbers import DIGITS, printed, quantity_text, ratio_digits, unit_text
from calclib.checking.legacy.substitution import NO_VALUE, Substitution
from calclib.checking.legacy.symbols import symbol, with_symbols
from calclib.core.evaluation.state import State
from calclib.core.evaluation.verdict import Outcome
from calclib.core.expression.node import Node
from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.graph import Trace, step_named
from calclib.core.trace.kinds import Cell, ChosenText, Entries, MatrixStep, Step, TableStep
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit
from calclib.typeset.element import Content, El, row

ON_PAGE_ONE = ("requirement", "warning", "not-checked", "assumption")
GIVEN = ("input", "choice")
_RAISED = {"'": El("mtext", "T"), "^-1": El("mn", "−1")}
_RESIDUAL = 10 * 1e-8


@cache
def _phrases() -> dict[str, list[str]]:
    return dict(json.loads((files(__package__) / "phrases.json").read_bytes()))


def table(head: Sequence[Content | list[Content]], rows: Sequence[El]) -> El:
    return El("table", row(*head, head=True), *rows) if head else El("table", *rows)


def step_numbers(trace: Trace) -> dict[str, str]:
    printable = [step for step in trace.steps.values() if step.kind not in ("note", *ON_PAGE_ONE)]
    printable.sort(key=lambda step: step.kind not in GIVEN or bool(step.view))
    blocks = [step.name for step in printable if step.view in ("", step.name)]
    by_block = {name: str(number) for number, name in enumerate(blocks, 1)}
    return {s.name: by_block.get(s.view or s.name, "") for s in printable}


@dataclass
class Steps:
    state: State
    lang: str
    units: str
    numbers: Mapping[str, str]
    departures: Mapping[Text, int]
    case: str = ""

    @cached_property
    def maths(self) -> Substitution:
        return Substitution(self.state, self.units)

    def say(self, key: str, **values: object) -> str:
        return _phrases()[key][self.lang == "ja"].format(**values)

    def head(self, *keys: str) -> list[Content]:
        return [self.say(key) for key in keys]

    def remark(self, key: str, **values: object) -> El:
        return El("remark", self.say(key, **values))

    def words(self, text: Text) -> list[Content]:
        return with_symbols(text(self.lang))

    def number(self, name: str) -> str:
        return self.numbers.get(name, "")

    def link(self, name: str, number: str = "") -> dict[str, Any]:
        """Return the attributes by which a comment on a block or a row finds its step."""
        anchor = f"step-{number or self.number(name)}"
        return {"step": name, "id": anchor, "case": self.case or None}

    def title(self, name: str) -> list[Content]:
        return self.words(self.state.trace.steps[name].text) or [name]

    def column_head(self, name: str) -> El:
        return El("seq", self.maths.symbol(name), unit_text(self.maths.unit(name)))

    def value(self, name: str) -> str:
        step = self.state.trace.steps[name]
        if step.kind == "choice":
            value = step.detail["value"]
            return self.say(str(value).lower()) if isinstance(value, bool) else str(value)
        return quantity_text(self.state[name], self.maths.unit(name))

    def sources(self, step: Step) -> str:
        cited = "; ".join(f"[{ref.source.key}] {ref.place(self.lang)}" for ref in step.terms.refs)
        return cited + "".join(
            self.say("note", n=self.departures[t]) for t in step.terms.departures
        )

    def verdict(self, outcome: Outcome) -> str:
        return self.say("pass" if outcome.passed else "fail")

    def conditions(self, label: str, nodes: Sequence[Node | None]) -> list[El]:
        rows = self.maths.conditions([node for node in nodes if node is not None])
        return [self._labelled(label, items) for items in rows]

    def _labelled(self, label: str, items: list[El]) -> El:
        return El("condition", self.say(label), equation(items, LINE - 9))

    def inputs(self, steps: Sequence[Step]) -> list[El]:
        rows = [
            row(
                self.number(step.name),
                self.words(step.text),
                self.maths.symbol(step.name, link=False) if step.has_number else step.name,
                self._input_value(step),
                [self._origin(step), self.sources(step)],
                **self.link(step.name),
            )
            for step in steps
        ]
        head = self.head("no", "description", "symbol", "value", "remarks")
        return [table(head, rows)] if rows else []

    def _input_value(self, step: Step) -> str:
        if not step.has_number:
            return self.value(step.name)
        unit = self.maths.unit(step.name)
        value = self.state[step.name] / unit.scale
        full = printed(value, 12)
        number = full if len(full.decimal) < 13 else printed(value, DIGITS + 2)
        return number.text + unit_text(unit)

    def _origin(self, step: Step) -> str:
        if step.name in self.state.given:
            return self.say("load-case") + self.case
        if step.detail.get("default"):
            return self.say("default")
        given = str(step.detail.get("given", ""))
        if not step.has_number or not given:
            return ""
        converted = parse_unit(split_quantity(given)[1]).scale != self.maths.unit(step.name).scale
        return self.say("given", value=given) if converted else ""

    def step(self, step: Step) -> El:
        trace = self.state.trace
        if step.view:
            view = trace.steps[step.view]
            if isinstance(view, MatrixStep):
                return self._block(view, self._matrices(view))
            return self._block(view, self._table(step_named(trace.steps, step.view, TableStep)))
        if step.kind == "note":
            if step.expr is not None and self.state.values[step.name] != 1:
                return El("seq")
            return El("finding", *self.words(step.text), *self.conditions("branch", [step.expr]))
        solvers = trace.of_kind("root", "iteration")
        said = any(step.name in solver.body and step.when == solver.when for solver in solvers)
        when = None if said else step.when
        if step.name not in self.state.skipped:
            body = [*self.conditions("applies", [when]), *self._working(step), *self._range(step)]
            return self._block(step, body)
        if when is None:
            return El("seq")
        return self._block(step, self.conditions("not-needed", [when]))

    def _block(self, step: Step, body: Sequence[El]) -> El:
        case = self.say("in-case", case=self.case) if self.case and step.kind == "check" else ""
        title = El("title", *self.title(step.name), case, self.sources(step))
        return El("step", title, *body, number=self.number(step.name), **self.link(step.name))

    def _quantity(self, name: str, digits: int = DIGITS) -> list[El]:
        value, unit = self.state[name], self.maths.unit(name)
        if math.isnan(value):
            return [NO_VALUE]
        return quantity_form(printed(value / unit.scale, digits).text, unit_text(unit)).row

    def _working(self, step: Step) -> list[El]:
        value, unit = self.state[step.name], self.maths.unit(step.name)
        left = [self.maths.symbol(step.name, link=False), op("=")]
        if step.body or step.kind in ("lookup", "external"):
            shown = self._quantity(step.name, DIGITS + 2 if step.body else DIGITS)
            return [*self._explanation(step), equation([*left, *shown])]
        assert step.expr is not None
        node, tested = self.maths.resolve(step.expr)
        blocks = self.conditions("branch", tested)
        if step.kind == "check":
            known = not math.isnan(value)
            line = self.maths.chain(node, value, unit, ratio_digits(value) if known else DIGITS)
            if known:
                line += [op("≤" if Outcome("", value, True).passed else ">"), El("mn", "1")]
            verdict = self.verdict(Outcome(step.name, value, step.name not in self.state.unsound))
            return [*blocks, El("outcome", equation(line, LINE - 5), verdict)]
        if step.kind != "residual":
            return [*blocks, equation([*left, *self.maths.chain(node, value, unit)])]
        if not abs(value) <= _RESIDUAL * self.maths.size(node):
            return [*blocks, equation(self.maths.chain(node, value, unit))]
        formula, values = (self.maths.form(node, DIGITS + 2, symbolic=s) for s in (True, False))
        line = [*formula, op("="), *values, op("≈"), El("mn", "0")]
        return [*blocks, equation(line), self.remark("residual", value=quantity_text(value, unit))]

    def _formula(self, node: Node) -> list[El]:
        return self.maths.form(self.maths.resolve(node)[0], symbolic=True)

    def _explanation(self, step: Step) -> list[El]:
        detail = step.detail
        if step.kind == "lookup":
            rows = ", ".join(f"{name}: {value}" for name, value in detail["table"].items())
            wording = "lookup" if len(detail["table"]) > 1 else "read-from"
            return [self.remark(wording, row=self.value(detail["uses"][0]), rows=rows)]
        if step.kind == "external" and "method" not in detail:
            return [self.remark("from-model")]
        if step.kind == "external":
            used = [c for name in detail["uses"] for c in (",", self.maths.symbol(name))][1:]
            method = Text(*detail["method"])(self.lang)
            return [El("remark", self.say("external", method=method, hash=detail["hash"]), *used)]
        residual = self.state.trace.steps[step.body[-1]].expr
        assert residual is not None
        left, right = map(self._formula, residual.args)
        first, last = (self.numbers.get(name, name) for name in (step.body[0], step.body[-1]))
        blocks = [
            self.remark(step.kind, first=first, last=last),
            self._labelled("equation", [*left, op("="), *right]),
        ]
        if step.kind != "root":
            return blocks + self._passes(step)
        low, high = (self._formula(step.arguments[end]) for end in ("low", "high"))
        unknown = self.maths.symbol(step.name, link=False)
        return [*blocks, self._labelled("between", [*low, op("≤"), unknown, op("≤"), *high])]

    def _passes(self, step: Step) -> list[El]:
        found, steps = self.state.iterations[step.name], self.state.trace.steps
        outcome = steps[step.body[-1]].uses
        names = [step.name, *(n for n in step.body[:-1] if n in outcome or not steps[n].view)]
        names = names if len(names) <= 9 else [*names[:4], *names[-5:]]
        rows = []
        for number, trial in enumerate(found.trials, 1):
            values = self.state.pass_values(step, trial)
            scaled = (float(values[name]) / self.maths.unit(name).scale for name in names)
            rows.append(row(str(number), *(printed(value, 6).text for value in scaled)))
        passes = table([self.say("pass-no"), *map(self.column_head, names)], rows)
        return [passes, self.remark("cycle")] if found.cycled else [passes]

    def _range(self, step: Step) -> list[El]:
        if step.name in self.state.outside:
            return self.faults(step)
        if step.name in self.state.unsound:
            return [self.remark("rests-outside")] if step.kind == "check" else []
        return self.conditions("range", step.terms.valid[: -1 if step.kind == "check" else None])

    def faults(self, step: Step) -> list[El]:
        limits = (*step.terms.valid, step.expr if step.kind == "requirement" else None)
        if broken := [node for node in limits if node is not None and self.maths.fails(node)]:
            return self.conditions("outside", [n.args[-1] if n.op == "or" else n for n in broken])
        return [self.remark("no-root" if step.body else "no-value")]

    def _matrix_formula(self, tokens: Sequence[str]) -> list[El]:
        rows: list[list[El]] = [[]]
        for token in tokens:
            current = rows[-1]
            if token in _RAISED:
                current.append(raised_to([current.pop()], _RAISED[token]))
            elif token in ("+", "-", "="):
                current.append(op(token.replace("-", "−")))
            elif token == ")":
                rows.pop()
                rows[-1].append(fenced(current))
            else:
                if current and current[-1].tag != "mo":
                    current.append(El("mspace", width=0.2))
                if token == "(":
                    rows.append([])
                elif token in self.state.trace.steps:
                    current.append(self.maths.symbol(token))
                elif token[0].isalpha():
                    current.append(symbol(token))
                else:
                    number = El("mn", token)
                    current.append(fenced([number]) if token[0] == "-" else number)
        return rows[0]

    def _matrix(self, entries: Entries, *, symbolic: bool = False) -> El:
        def cell(node: Node) -> El:
            if symbolic or node.op != "name":
                return El("mtd", *self.maths.form(node, symbolic=True))
            return El("mtd", *self._quantity(node.name))

        rows = (El("mtr", *map(cell, line)) for line in entries)
        return fenced([El("mtable", *rows)], "[]")

    def _entries(self, members: Sequence[Step]) -> Iterator[El]:
        for member in members:
            yield from self._working(member)
            if member.name in self.state.outside:
                yield from self.faults(member)

    def _matrices(self, step: MatrixStep) -> list[El]:
        steps = self.state.trace.steps
        members = [steps[name] for name in step.members if steps[name].view == step.name]
        named = [self.maths.symbol(step.name, link=False), op("=")]
        formula = self._matrix_formula(step.factors)
        symbols, values = (self._matrix(step.result, symbolic=s) for s in (True, False))
        result = [symbols, op("="), values]
        if not step.system:
            start = [*named, *formula, op("=")] if formula else named
            return [equation([*start, *result]), *self._entries(members)]
        back = [member for member in members if member.name.startswith(f"back_{step.name}_")]
        return [
            equation(formula),
            equation([self._matrix(step.system), *named, self._matrix(step.right)]),
            self.remark("elimination"),
            *self._entries([member for member in members if member not in back]),
            equation([*named, *result]),
            self.remark("substituted-back"),
            *self._entries(back),
        ]

    def _cell(self, content: Cell, digits: int, *, with_unit: bool) -> list[Content]:
        if isinstance(content, ChosenText):
            index = self.state[content.by]
            return ["—"] if math.isnan(index) else self.words(content.texts[int(index)])
        if isinstance(content, Text):
            return self.words(content)
        if content is None or content in self.state.skipped:
            return []
        if not self.state.trace.steps[content].has_number:
            return [self.value(content)]
        unit = self.maths.unit(content)
        number = printed(self.state[content] / unit.scale, digits).text
        return [number, unit_text(unit)] if with_unit else [number]

    def _table(self, step: TableStep) -> list[El]:
        steps, digits = self.state.trace.steps, DIGITS if step.digits is None else step.digits
        head, columns = [], []
        for index, title in enumerate(step.head):
            cells = [line[index] for line in step.lines]
            names = [cell for cell in cells if isinstance(cell, str) and steps[cell].has_number]
            units = {unit_text(self.maths.unit(name)) for name in names}
            head.append([*self.words(title), *(units if len(units) == 1 else ())])
            columns.append([self._cell(cell, digits, with_unit=len(units) > 1) for cell in cells])
        remark = El("remark", *self.words(step.remark or NO_TEXT))
        return [remark, table(head, [row(*cells) for cells in zip(*columns, strict=True)])]
