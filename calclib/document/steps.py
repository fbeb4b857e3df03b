"""A step as a block of the report."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from calclib.core.evaluation.check_sides import sign_between
from calclib.core.evaluation.premises import BROKEN, HOLDS, UNTESTED, premise_status
from calclib.core.evaluation.row_view import RowView, rows_for_range, rows_to_work
from calclib.core.evaluation.solvers import TOLERANCE
from calclib.core.evaluation.verdict import LIMIT, Outcome, verdict_of
from calclib.core.expression.node import Node, constant, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.expression.statements import RULES
from calclib.core.text import Text
from calclib.core.trace.graph import ON_PAGE_ONE, SOLVERS
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import gives_text, involves_rows
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit
from calclib.document.labels import Labels
from calclib.document.matrices_and_tables import matrix_blocks, table_blocks
from calclib.document.row_listing import shared_tables
from calclib.document.row_steps import RowWorking, given_table, rows_table
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.linebreak import LINE, equation
from calclib.typeset.notation import op, quantity_form
from calclib.typeset.numbers import DIGITS, printed, quantity_text, ratio_digits, unit_text


class Printer(Labels):
    def _uses(self, step: Step) -> str:
        """The anchors of the steps that a block rests on."""
        steps = self.state.trace.steps
        members = [
            step,
            *(steps[name] for name in step.uses if step.view and steps[name].view == step.view),
        ]
        names = (name for member in members for name in (*member.uses, *member.body))
        return " ".join(dict.fromkeys(filter(None, map(self.anchor, names))))

    def working(self, names: Sequence[str]) -> list[El]:
        """A table of the inputs among these steps, then the blocks of the others."""
        steps = {s.view or s.name: s for s in map(self.state.trace.steps.__getitem__, names)}
        inputs = [s for s in steps.values() if s.kind in ("input", "choice") and not s.view]
        others = (
            s for s in steps.values() if s.view or s.kind not in ("input", "choice", *ON_PAGE_ONE)
        )
        shared = shared_tables(self.state, names)
        blocks = (self.step(step, shared) for step in others)
        return [self.inputs(inputs) if inputs else El("seq"), *blocks]

    @cached_property
    def _shared_tables(self) -> Mapping[str, list[Step]]:
        return shared_tables(self.state, self.state.trace.steps)

    def because(self, label: str, step: Step) -> list[El]:
        """The condition of a notice or a premise, in the row that decides it if it has rows."""
        if step.expr is None:
            return []
        return RowWorking(self, step).at(
            rows_to_work(self.state, step)[0],
            "row-decides",
            lambda printer, seen: printer.conditions(label, [seen.expr] if seen.expr else []),
        )

    @cached_property
    def _outcomes(self) -> dict[str, Outcome]:
        return {check.name: check for check in verdict_of(self.state).checks}

    def waiver(self, premise: Step) -> list[El]:
        if not (reason := premise.detail.get("waiver")):
            return []
        key = "waiver-unused" if premise_status(self.state, premise) == HOLDS else "waiver-reason"
        return [El("remark", El("strong", self.say(key)), reason)]

    @cached_property
    def _varying(self) -> set[str]:
        return set(self.state.trace.affected_by(self.state.given))

    def _in_case(self, step: Step) -> list[str]:
        return [self.say("in-case", case=self.case)] * bool(
            self.case and step.name in self._varying
        )

    def _premise(self, step: Step) -> El:
        working = RowWorking(self, step)
        body = working.at(rows_to_work(self.state, step)[0], "row-decides", Printer._tested)
        if checks := step.detail.get("covered_by"):
            links = [c for name in checks for c in (", ", self.link(name) or name)][1:]
            body.append(El("remark", self.say("premise-covered"), *links))
        title = [self.say("premise-is"), *self.title(step), *self._in_case(step)]
        return self.block(step, title, [*body, *self._limits(working), *self.waiver(step)])

    def premise_badge(self, status: str) -> El:
        if status == UNTESTED:  # in a waiver's colour, since it is no pass
            return El("badge", self.say("premise-untested"), status="waived")
        return super().premise_badge(status)

    def _tested(self, premise: Step) -> list[El]:
        assert premise.expr is not None
        if premise_status(self.state, premise) == UNTESTED:
            why = El("remark", self.say("premise-not-tested"))
            return [El("outcome", why, self.premise_badge(UNTESTED))]
        *first, last = (equation(r, LINE - 8) for r in self.maths.conditions([premise.expr]))
        return [
            *first,
            El("outcome", last, self.premise_badge(premise_status(self.state, premise))),
        ]

    def _limits(self, working: "RowWorking[Printer]") -> list[El]:
        return working.at(rows_for_range(self.state, working.step), "row-decides", Printer._range)

    def inputs(self, steps: Sequence[Step]) -> El:
        rows = [
            row(
                self.numbers.get(step.name, ""),
                self.words(step.text) if step.has_number else self.title(step),
                self.name(step.name, link=False) if step.has_number else "",
                self._input_value(step),
                [*self._origin(step), *self.sources(step)],
                id=self.anchor(step.name),
                step=step.name,
                search=step.name if self.numbers and step.has_number else "",
            )
            for step in steps
        ]
        head = [self.say(key) for key in ("no", "description", "symbol", "value", "remarks")]
        return table(["auto", "1fr", "auto", "auto", "auto"], head, rows, "r")

    def _input_value(self, step: Step) -> str:
        if not step.has_number:
            return self.value(step.name)
        unit = self.maths.unit(step.name)
        value = unit.shown(self.state[step.name])
        full = printed(value, 12)
        number = full if len(full.decimal) < 13 else printed(value, DIGITS + 2)
        return " ".join(filter(None, (number.text, unit_text(unit)))).replace(" °", "°")

    def _origin(self, step: Step) -> list[Content]:
        if step.name in self.state.given:
            return [self.say("load-case"), " ", self.case, " "] if self.case else []
        if step.detail.get("default"):
            return [El("strong", self.say("default")), " "]
        given = str(step.detail.get("given", ""))
        if not step.has_number or not given:
            return []
        converted = parse_unit(split_quantity(given)[1]).in_base(1) != self.maths.unit(
            step.name
        ).in_base(1)
        return [self.say("given", value=given), " "] if converted else []

    def entry(self, step: Step) -> list[El]:
        """The working of one entry of a matrix."""
        return self._working(step) + (self.faults(step) if step.name in self.state.outside else [])

    def step(self, step: Step, shared: Mapping[str, list[Step]] | None = None) -> El:
        """`shared` says which steps share a table of rows, if not all steps are printed."""
        if step.view and step.rows:
            rows = self.state.trace.steps[step.rows]
            return self.block(rows, self.title(rows), given_table(self, rows))
        if step.view:
            view = self.state.trace.steps[step.view]
            is_matrix = view.kind == "matrix"
            body = matrix_blocks(self, view, self.entry) if is_matrix else table_blocks(self, view)
            return self.block(view, self.title(view), body)
        if step.kind == "premise":
            return self._premise(step)
        if step.kind == "note":
            holds = step.expr is None or self.state.values[step.name] == 1
            shown = self.because("branch", step)
            return El("finding", *self.words(step.text), *shown) if holds else El("seq")
        if step.name in self.state.skipped:
            return El("seq")
        working, body = RowWorking(self, step), []
        if step.when is not None and not self._has_solvers_condition(step):
            body = working.at({}, "", Printer._applicability)
        body += self.statements(step)
        for number, place in enumerate(rows_to_work(self.state, step)):
            phrase = "row-worst" if step.kind == "check" else "row-worked"
            body += working.at(place, "row-also" if number else phrase, Printer._working)
        body += self._limits(working)
        body += self._all_rows(step, self._shared_tables if shared is None else shared)
        case = self._in_case(step) if step.kind == "check" else []
        return self.block(step, [*self.title(step), *case], body)

    def place_of(self, step: Step) -> El:
        """What `step` gives, without the working."""
        if step.kind == "note":
            return self.step(step)
        is_skipped = step.name in self.state.skipped and not step.view
        return El("seq") if is_skipped else El("step", "", number=self.numbers.get(step.name, ""))

    def statements(self, step: Step) -> list[El]:
        """What the expression was found from. A result with branches or sums follows below."""
        lines = []
        for statement in step.terms.statements:
            if statement.op in RULES:
                for shown, label in zip(
                    statement.args[::-1],
                    ("put-in", statement.op)[-len(statement.args) :],
                    strict=True,
                ):
                    lines.append(El("remark", self.say(f"line-{label}")))
                    lines.append(equation(self.maths.form(shown, symbolic=True)))
                    lines[-1].attrs["own_notation"] = True
                continue
            left, right = statement.args
            if any(part.op in ROW_OPERATIONS for part in walk(left)):
                continue
            line = self.maths.form(left, symbolic=True)
            if any(part.op in ROW_OPERATIONS for part in walk(right)):
                line += [op("≈"), El("mtext", self.say("by-quadrature"))]
            elif any(part.op == "cases" for part in walk(right)):
                line += [op("="), El("mtext", self.say("by-branch"))]
            else:
                line += [op("="), *self.maths.form(right, symbolic=True)]
            lines.append(equation(line))
            lines[-1].attrs["own_notation"] = True
        return lines

    def _applicability(self, step: Step) -> list[El]:
        assert step.when is not None
        return self.conditions("applies", [step.when])

    def _all_rows(self, step: Step, shared: Mapping[str, list[Step]]) -> list[El]:
        if gives_text(step):
            text = self.value(step.name)
            return [El("remark", self.say("row-is", text=text))] * (
                text not in ("—", f"{self.state[step.name]:g}")
            )
        if not (together := shared.get(step.name)):
            return []
        if together[-1].name == step.name:
            return rows_table(self, together)
        link = self.link(together[-1].name)
        return [El("remark", self.say("rows-table-at"), link)] if link else []

    def _has_solvers_condition(self, step: Step) -> bool:
        solvers = self.state.trace.of_kind(*SOLVERS)
        return any(step.name in solver.body and step.when == solver.when for solver in solvers)

    def block(self, step: Step, title: list[Content], body: Sequence[El]) -> El:
        if not self.departures:
            body = [*body, *(El("remark", *self.words(text)) for text in step.terms.departures)]
        lines = ("line", "row", "mtr") if step.view else ("line", "row")
        return El(
            "step",
            El("title", *title),
            El("source", *self.sources(step)),
            El("body", *body),
            number=self.numbers.get(step.name, ""),
            id=self.anchor(step.name),
            step=step.name,
            search=step.name if self.numbers else "",
            uses=self._uses(step) if self.numbers else "",
            check=step.kind in ("check", "premise"),
            long=sum(1 for part in body for _ in part.find(*lines)) > 14,
        )

    def _working(self, step: Step) -> list[El]:
        value, unit = self.state[step.name], self.maths.unit(step.name)
        left = [self.maths.symbol(step.name, link=False), op("=")]
        if step.body or step.kind in ("lookup", "external"):
            shown = [El("mtext", "—")]
            if not math.isnan(value):
                digits = DIGITS + 2 if step.body else DIGITS
                shown = quantity_form(printed(unit.shown(value), digits).text, unit_text(unit)).row
            return [*self._explanation(step), equation([*left, *shown])]
        assert step.expr is not None
        node, tested = self.maths.resolve(step.expr)
        blocks = self.conditions("branch", tested)
        if step.kind == "check":
            outcome = self._outcomes[step.name]
            if sign := step.detail.get("compared"):
                sides = node.args if sign.startswith("<") else node.args[::-1]
                blocks += map(equation, self.maths.conditions([Node(sign, *sides)]))
            elif self._is_demand_over_limit(node, value):
                blocks += map(equation, self.maths.conditions([Node("<=", *node.args)]))
            line = self.maths.chain(
                node, value, unit, ratio_digits(value) if value == value else DIGITS
            )
            if not math.isnan(value):
                line += [op(sign_between(value, 1, step)), El("mn", "1")]
            room = LINE - (11 if outcome.on_waiver else 5)
            blocks.append(El("outcome", equation(line, room), self.badge(outcome)))
            return blocks + [El("alert", self.say("rests-on-broken"))] * (
                outcome.premises == BROKEN
            )
        if step.kind == "residual":
            return [*blocks, *self._residual(step, node)]
        return [*blocks, equation([*left, *self.maths.chain(node, value, unit)])]

    def _is_demand_over_limit(self, node: Node, ratio: float) -> bool:
        if node.op != "/" or not ratio >= 0 or 1 < ratio <= LIMIT:
            return False
        return not self.maths.fails(Node(">", node.args[1], constant(0)))

    def _residual(self, step: Step, node: Node) -> list[El]:
        value, unit = self.state[step.name], self.maths.unit(step.name)
        if not abs(value) <= 10 * TOLERANCE * self.maths.size(node):
            return [equation(self.maths.chain(node, value, unit))]
        formula, values = (self.maths.form(node, DIGITS + 2, symbolic=s) for s in (True, False))
        remark = El("remark", self.say("residual", value=quantity_text(value, unit, whole=False)))
        return [equation([*formula, op("="), *values, op("≈"), El("mn", "0")]), remark]

    def _explanation(self, step: Step) -> list[El]:
        if step.kind == "lookup":
            key = step.detail["uses"][0]
            chosen, entries = self.state.trace.steps[key], step.detail["table"].items()
            rows = ", ".join(f"{self.choice(chosen, word)}: {value}" for word, value in entries)
            wording = "lookup" if len(step.detail["table"]) > 1 else "read-from"
            return [El("remark", self.say(wording, row=self.value(key), rows=rows))]
        if step.kind == "external" and "method" not in step.detail:
            return [El("remark", self.say("from-model"))]
        if step.kind == "external":
            used = [c for name in step.detail["uses"] for c in (", ", self.name(name))][1:]
            note = self.say(
                "external", method=Text(*step.detail["method"])(self.lang), hash=step.detail["hash"]
            )
            return [El("remark", note, *used)]
        residual = self.state.trace.steps[step.body[-1]]
        assert residual.expr is not None
        left, right = (
            self.maths.form(self.maths.resolve(side)[0], symbolic=True)
            for side in residual.expr.args
        )
        ends = (self.numbers.get(name, name) for name in (step.body[0], step.body[-1]))
        blocks = [
            El("remark", self.say(step.kind, **dict(zip(("first", "last"), ends, strict=True)))),
            El("condition", self.say("equation"), equation([*left, op("="), *right], LINE - 9)),
        ]
        if step.kind == "root":
            low, high = (
                self.maths.form(self.maths.resolve(step.arguments[end])[0], symbolic=True)
                for end in ("low", "high")
            )
            bounds = [*low, op("≤"), self.maths.symbol(step.name, link=False), op("≤"), *high]
            return [*blocks, El("condition", self.say("between"), equation(bounds, LINE - 9))]
        return blocks + self._passes(step)

    def _passes(self, step: Step) -> list[El]:
        found = self.state.iterations[step.name]
        steps = self.state.trace.steps
        outcome = steps[step.body[-1]].uses
        names = [step.name, *(n for n in step.body[:-1] if n in outcome or not steps[n].view)]
        names = [name for name in names if not steps[name].is_row_wise]
        names = names if len(names) <= 9 else [*names[:4], *names[-5:]]
        units = [self.maths.unit(name) for name in names]
        rows = []
        for number, trial in enumerate(found.trials, 1):
            values = self.state.pass_values(step, trial)
            scaled = (u.shown(float(values[n])) for n, u in zip(names, units, strict=True))
            rows.append(row(str(number), *(printed(v, 6).text for v in scaled)))
        head = map(self.column_head, names)
        blocks = [
            table(
                ["auto"] + ["1fr"] * len(names),
                [self.say("pass-no"), *head],
                rows,
                "r" * (len(names) + 1),
            )
        ]
        return blocks + [El("alert", self.say("cycle"))] * bool(found.cycled)

    def _range(self, step: Step) -> list[El]:
        outside = step.name in self.state.outside
        if step.name in self.state.unsound and not outside:
            return [El("alert", self.say("rests-outside"))] * (step.kind in ("check", "premise"))
        limits = step.terms.valid[:-1] if step.kind == "check" else step.terms.valid
        if step.detail.get("compared") and step.expr is not None:
            # The comparison itself shows that its sides are positive and differ.
            limit = step.expr.args[1]
            own = (
                Node(">", limit, constant(0)),
                Node("or", *(Node(op, *step.expr.args) for op in "><")),
            )
            limits = tuple(node for node in limits if node not in own)
        return self.faults(step) if outside else self.conditions("range", limits)

    def faults(self, step: Step) -> list[El]:
        """Why a step is outside its range."""
        if not isinstance(self.state, RowView) and involves_rows(step, self.state.trace.steps):
            place = rows_for_range(self.state, step)
            place = rows_to_work(self.state, step)[0] if step.kind == "requirement" else place
            return RowWorking(self, step).at(place, "row-decides", Printer.faults)
        limits = (*step.terms.valid, *[step.expr] * (step.kind == "requirement"))
        if broken := [node for node in limits if node is not None and self.maths.fails(node)]:
            # What comes before the last alternative only says that the limit applies.
            applying = [node.args[-1] if node.op == "or" else node for node in broken]
            return self.conditions("outside", applying, alert=True)
        return [El("alert", self.say("no-root" if step.body else "no-value"))]
