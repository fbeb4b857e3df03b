"""`calclib diff`: what changed between two revisions."""

import math
from dataclasses import dataclass

from calclib.checking.diff.notices import notices, pictures, wording
from calclib.checking.diff.rows import changed_rows
from calclib.core.evaluation.premises import BROKEN
from calclib.core.evaluation.verdict import Outcome
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import involves_rows, written
from calclib.core.units.unit import Unit
from calclib.document.labels import step_numbers
from calclib.document.report import Document, numbered, today
from calclib.document.steps import Printer
from calclib.readers.result_file import Stored
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, printed, ratio_text, unit_text

_NONE = "—"
_ROWS_LISTED = 20


def same_value(a: object, b: object) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-12) or (math.isnan(a) and math.isnan(b))
    return a == b


def told_apart(old: float, new: float, unit: Unit) -> list[str]:
    """Both values, with enough digits to show their difference."""
    for digits in range(DIGITS, MAX_DIGITS + 1):
        pair = [printed(unit.shown(value), digits) for value in (old, new)]
        if float(pair[0].decimal) != float(pair[1].decimal):
            break
    return [f"{number.text} {unit_text(unit)}".strip() for number in pair]


def _cited(step: Step) -> tuple[object, ...]:
    return step.terms.refs, step.terms.departures, step.terms.assumptions


def working_of(step: Step) -> tuple[object, ...]:
    bounds = tuple(step.arguments.items()) if step.body else ()
    given = step.kind in ("input", "lookup", "external")  # their numbers are values, not formulas
    return (
        step.kind,
        None if given else step.expr,
        step.when,
        step.terms.valid,
        step.terms.statements,
        _cited(step),
        bounds,
        *(step.detail.get(key) for key in ("table", "of", "covered_by")),
    )


@dataclass
class Diff:
    old: Stored
    new: Stored
    lang: str

    def __post_init__(self) -> None:
        self.results = (self.old.result, self.new.result)
        self.before, self.after = (
            Printer(r.state, self.lang, self.new.result.units, step_numbers(r.trace))
            for r in self.results
        )
        self.steps = self.old.result.trace.steps | self.new.result.trace.steps
        self.say = self.after.say

    def _label(self, name: str) -> list[Content]:
        printer = self.after if name in self.after.state.trace.steps else self.before
        step = self.steps[name]
        is_symbol = step.has_number and step.kind != "check"
        number = self.after.numbers.get(name, _NONE)
        return [
            number,
            El("seq", *printer.title(step)),
            printer.name(name, link=False) if is_symbol and not step.view else name,
        ]

    def _head(self, *more: str) -> list[Content]:
        return [
            self.say(key) for key in ("step", "description", "symbol", "before", "after", *more)
        ]

    def _value_rows(self, names: list[str]) -> list[El]:
        by_row = [
            n
            for n in names
            if all(r.trace.steps.get(n, self.steps[n]).is_row_wise for r in self.results)
        ]
        by_row = [n for n in by_row if all(n in r.values for r in self.results)]
        return self._single_values([name for name in names if name not in by_row]) + [
            block
            for name in by_row
            for block in changed_rows(name, self.results, self.after, told_apart)
        ]

    def _single_values(self, names: list[str]) -> list[El]:
        rows = []
        for name in names:
            entries = [result.values.get(name, {}) for result in self.results]
            if same_value(*(entry.get("value") for entry in entries)) and same_value(
                *(entry.get("unit") for entry in entries)
            ):
                continue
            old, new = (entry.get("value") for entry in entries)
            sides = zip(entries, (self.before, self.after), strict=True)
            texts, change = [p.value(name) if entry else _NONE for entry, p in sides], ""
            if (
                isinstance(old, float)
                and isinstance(new, float)
                and entries[0]["unit"] == entries[1]["unit"]
            ):
                texts = told_apart(old, new, self.after.maths.unit(name))
                change = (
                    "+" * (new > old) + printed(100 * (new - old) / abs(old), 3).text + "%"
                    if old
                    else ""
                )
            rows.append(row(*self._label(name), *texts, change))
        return (
            [
                table(
                    ["auto", "1fr", "auto", "auto", "auto", "auto"],
                    self._head("change"),
                    rows,
                    "rllrrr",
                )
            ]
            if rows
            else []
        )

    def _checks(self) -> list[El]:
        before, after = (
            {check.name: check for check in result.verdict.checks} for result in self.results
        )

        def passed(check: Outcome | None) -> bool | None:
            return check.passed if check else None

        def verdict(check: Outcome | None) -> str:
            return self.after.badge(check).text if check else ""

        def cell(check: Outcome | None) -> list[Content]:
            if check is None:
                return [_NONE]
            why = "on-broken-premise" if check.premises == BROKEN else ""
            why = why if check.in_range else "out-of-range"
            return [
                f"{check.case}: " if check.case else "",
                ratio_text(check.ratio),
                self.say("in-row", row=check.row) if check.row else "",
                " ",
                self.after.badge(check),
                f" {self.say(why)}" if why else "",
            ]

        turned = {
            name for name in before | after if verdict(before.get(name)) != verdict(after.get(name))
        }
        names = sorted(
            after | before,
            key=lambda name: (name not in turned, name in turned and bool(passed(after.get(name)))),
        )
        rows = [
            row(
                *self._label(n),
                cell(before.get(n)),
                cell(after.get(n)),
                self.say("verdict-changed") * (n in turned),
                strong=n in turned,
            )
            for n in names
        ]
        return (
            [
                table(
                    ["auto", "1fr", "auto", "auto", "auto", "auto"],
                    [*self._head(), ""],
                    rows,
                    "rllrr",
                )
            ]
            if rows
            else []
        )

    def _premises(self) -> list[El]:
        def cell(result: Result, name: str) -> list[Content]:
            if (status := result.verdict.premises.get(name)) is None:
                return [_NONE]
            reason = result.trace.steps[name].detail.get("waiver", "")
            return [self.after.premise_badge(status), " ", El("small", reason)]

        old, new = (result.verdict.premises for result in self.results)
        rows = []
        for name in {**new, **old}:
            turned = old.get(name) != new.get(name)
            sides = (cell(result, name) for result in self.results)
            changed = self.say("verdict-changed") * turned
            rows.append(row(*self._label(name), *sides, changed, strong=turned))
        head = [self.say(key) for key in ("step", "premises", "symbol", "before", "after")]
        return [
            table(["auto", "1fr", "auto", "1fr", "1fr", "auto"], [*head, ""], rows, "r")
        ] * bool(rows)

    def _load_rows(self) -> list[El]:
        old, new = (
            {name: loads.row(i) for i, name in enumerate(loads.names)}
            if (loads := result.envelope and result.envelope.forces)
            else {}
            for result in self.results
        )
        groups = {
            "rows-added": [name for name in new if name not in old],
            "rows-removed": [name for name in old if name not in new],
            "rows-changed": [name for name in new if name in old and new[name] != old[name]],
        }
        blocks = [
            El(
                "par",
                self.say(
                    key,
                    n=len(names),
                    names=", ".join(names[:_ROWS_LISTED]) + " …" * (len(names) > _ROWS_LISTED),
                ),
            )
            for key, names in groups.items()
            if names
        ]
        cells = []
        for case in groups["rows-changed"][:_ROWS_LISTED]:
            for name in (
                name
                for name in new[case]
                if name in old[case] and new[case][name] != old[case][name]
            ):
                values = told_apart(old[case][name], new[case][name], self.after.maths.unit(name))
                cells.append(row(case, self.after.name(name, link=False), *values))
        head = [self.say(key) for key in ("load-case", "symbol", "before", "after")]
        return blocks + [table(["1fr", "auto", "auto", "auto"], head, cells, "llrr")] * bool(cells)

    def _formula(self, printer: Printer, step: Step, label: str) -> list[El]:
        unlinked = Printer(printer.state, printer.lang, printer.units)
        expr = None if step.kind == "input" else step.expr
        nodes = [
            node
            for node in (expr, step.when, *step.terms.valid, *step.terms.statements)
            if node is not None
        ]
        # A formula with branches or limits is given whole, as text.
        if (
            len(nodes) == 1 + (step.kind == "check")
            and step.has_number
            and nodes[0] is expr
            and not involves_rows(step, printer.state.trace.steps)
            and not unlinked.maths.resolve(nodes[0])[1]
            and step.kind != "lookup"
        ):
            return [
                El(
                    "condition",
                    self.say(label),
                    equation(unlinked.maths.form(nodes[0], 12, symbolic=True), 36),
                )
            ]
        described = [
            *map(written, nodes),
            *(f"{key}: {value}" for key, value in step.detail.get("table", {}).items()),
            *(
                f"{key}: {', '.join(step.detail[key])}"
                for key in ("of", "covered_by")
                if key in step.detail
            ),
        ]
        return [El("remark", self.say(label), ": ", El("code", "; ".join(described)))]

    def _formulas(self) -> list[El]:
        old, new = (result.trace.steps for result in self.results)
        blocks = []
        for name, step in new.items():
            is_formula = name in old and any(
                s.has_number or s.kind == "premise" for s in (step, old[name])
            )
            if is_formula and working_of(step) != working_of(old[name]):
                cited = _cited(step) != _cited(old[name])
                body = []
                for label, printer, side in (
                    ("before", self.before, old[name]),
                    ("after", self.after, step),
                ):
                    remarks = (*side.terms.departures, *side.terms.assumptions)
                    words = [part for text in remarks for part in (" ", *printer.words(text))]
                    body += self._formula(printer, side, label)
                    body += [El("remark", *printer.sources(side), *words)] * cited
                blocks.append(
                    El(
                        "step",
                        El("title", *self.after.words(step.text), f" [{name}]"),
                        El("source"),
                        El("body", *body),
                        number=self.after.numbers[name],
                    )
                )
        for key, ours, theirs in (("steps-added", new, old), ("steps-removed", old, new)):
            if names := [
                name
                for name, step in ours.items()
                if name not in theirs and step.has_number and step.kind != "input"
            ]:
                blocks.append(El("par", self.say(key, names=", ".join(names))))
        return blocks

    def document(self) -> Document:
        varied = {name for result in self.results if result.loads for name in result.loads.columns}
        inputs = [
            s.name for s in self.steps.values() if s.kind in ("input", "choice", "rows", "column")
        ]
        if all(result.loads for result in self.results):
            inputs = [
                name
                for name in inputs
                if name not in varied
                or not all(r.loads and name in r.loads.columns for r in self.results)
            ]
        computed = [
            s.name
            for s in self.steps.values()
            if s.has_number and s.kind not in ("input", "rows", "column", "check", "residual")
        ]
        shown = [
            result.loads.names[result.shown] if result.loads else _NONE for result in self.results
        ]
        sections = {
            "diff-checks": self._checks() + self._premises(),
            "diff-inputs": self._value_rows(inputs) + self._load_rows(),
            "diff-formulas": self._formulas(),
            "diff-notices": notices(self.before, self.after, *self.results),
            "diff-wording": wording(self.after, *self.results)
            + pictures(self.after, *self.results),
            "diff-steps": [El("par", self.say("diff-cases", before=shown[0], after=shown[1]))]
            * bool(varied)
            + self._value_rows(computed),
        }
        paths = (self.old.path, self.new.path)
        depth = 2 if paths[0].name == paths[1].name else 1
        files = [row("", *("/".join(path.parts[-depth:]) for path in paths), head=True)]
        files += [
            row(self.say(key), *(r.title.get(key, "") for r in self.results))
            for key in TITLE_FIELDS
            if len({r.title.get(key, "") for r in self.results}) > 1
        ]
        old, new = (
            self.after.status_badge(r.verdict.status, r.verdict.on_waiver) for r in self.results
        )
        heading = f"{self.say('diff')}: {self.new.result.trace.heading.en}"
        blocks = [
            El("headline", heading),
            El(
                "banner",
                new.text,
                El("seq", self.say("diff-status", before=old.text, after=new.text)),
                **new.attrs,
            ),
            table(["auto", "1fr", "1fr"], [], files),
        ]
        for key, content in sections.items():
            blocks += [
                El("heading", self.say(key), level=1),
                *(content or [El("par", self.say("no-change"))]),
            ]
        title = {
            key: text for key, text in self.new.result.title.items() if key not in ("by", "checked")
        }
        return Document(heading, numbered(blocks, self.lang), self.lang, {"date": today()} | title)
