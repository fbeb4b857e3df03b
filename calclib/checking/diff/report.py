"""`calclib diff`: what changed between two revisions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calclib.checking.diff.notices import notices, pictures, wording
from calclib.checking.diff.rows import ROWS_LISTED, changed_rows, first_rows, same_value, told_apart
from calclib.core.evaluation.premises import BROKEN
from calclib.core.evaluation.verdict import Outcome
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.trace import kinds
from calclib.core.trace.graph import step_named
from calclib.core.trace.row_tables import involves_rows, written
from calclib.document.labels import step_numbers
from calclib.document.report import Document, numbered, today
from calclib.document.steps import Printer
from calclib.phrases import phrase
from calclib.readers.result_file import Stored
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.numbers import printed, ratio_text

_NONE = "—"
_WIDTHS = ("auto", "1fr", "auto", "auto", "auto", "auto")
_Given = kinds.InputStep | kinds.ChoiceStep | kinds.RowsStep | kinds.ColumnStep


def _cited(step: kinds.Step) -> tuple[object, ...]:
    return step.terms.refs, step.terms.departures, step.terms.assumptions


def _settings(step: kinds.Step) -> dict[str, object]:
    """Return what decides a step's outcome besides its expressions."""
    if isinstance(step, kinds.LookupStep):
        return dict(step.table)
    if isinstance(step, kinds.PremiseStep):
        lists = {"of": step.of, "covered_by": step.covered_by}
        return {key: ", ".join(names) for key, names in lists.items() if names}
    return {}


def working_of(step: kinds.Step) -> tuple[object, ...]:
    """Return all that must be equal for two steps to be worked out alike."""
    is_value = isinstance(step, kinds.InputStep | kinds.LookupStep | kinds.ExternalStep)
    nodes = None if is_value else step.expr, step.when, step.terms.valid, step.terms.statements
    bounds = tuple(step.arguments.items()) if step.body else ()
    return type(step), nodes, bounds, _cited(step), _settings(step)


def opening(
    heading: str,
    files: Sequence[str],
    badges: Sequence[El],
    titles: Sequence[Mapping[str, str]],
    lang: str,
) -> list[El]:
    """Return the head of a comparison, given the name, verdict and title of each revision."""
    old, new = badges
    status = phrase("diff-status", lang, before=old.text, after=new.text)
    rows = [row("", *files, head=True)]
    for key in TITLE_FIELDS:
        before, after = (title.get(key, "") for title in titles)
        if before != after:
            rows.append(row(phrase(key, lang), before, after))
    banner = El("banner", new.text, El("seq", status), **new.attrs)
    return [El("headline", heading), banner, table(["auto", "1fr", "1fr"], [], rows)]


def unsigned_title(title: Mapping[str, str]) -> dict[str, str]:
    """Return the title block of a comparison, which no one has made or checked."""
    return {"date": today()} | {key: title[key] for key in title if key not in ("by", "checked")}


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
        is_symbol = step.has_number and not isinstance(step, kinds.CheckStep) and not step.view
        symbol = printer.name(name, link=False) if is_symbol else name
        return [self.after.numbers.get(name, _NONE), El("seq", *printer.title(step)), symbol]

    def _head(self, about: str = "description") -> list[Content]:
        return [self.say(key) for key in ("step", about, "symbol", "before", "after")]

    def _values(self, names: list[str]) -> list[El]:
        single, by_row = [], []
        for name in names:
            if all(name in r.values and r.trace.steps[name].is_row_wise for r in self.results):
                by_row += changed_rows(name, self.results, self.after)
            elif cells := self._changed_value(name):
                single.append(row(*self._label(name), *cells))
        head = [*self._head(), self.say("change")]
        return [table(_WIDTHS, head, single, "rllrrr"), *by_row] if single else by_row

    def _changed_value(self, name: str) -> list[str]:
        """Return the old value, the new one and the change; or nothing, if they are the same."""
        entries = [result.values.get(name, {}) for result in self.results]
        old, new = (entry.get("value") for entry in entries)
        has_same_unit = entries[0].get("unit") == entries[1].get("unit")
        if has_same_unit and same_value(old, new):
            return []
        if not (has_same_unit and isinstance(old, float) and isinstance(new, float)):
            sides = zip(entries, (self.before, self.after), strict=True)
            return [*(printer.value(name) if entry else _NONE for entry, printer in sides), ""]
        sign = "+" if new > old else ""
        change = f"{sign}{printed(100 * (new - old) / abs(old), 3).text}%" if old else ""
        return [*told_apart(old, new, self.after.maths.unit(name)), change]

    def _verdict_row(self, name: str, cells: list[list[Content]], has_turned: bool) -> El:
        remark = self.say("verdict-changed") if has_turned else ""
        return row(*self._label(name), *cells, remark, strong=has_turned)

    def _outcome(self, check: Outcome | None) -> list[Content]:
        if check is None:
            return [_NONE]
        case = f"{check.case}: " if check.case else ""
        in_row = self.say("in-row", row=check.row) if check.row else ""
        cell: list[Content] = [case, ratio_text(check.ratio), in_row, " ", self.after.badge(check)]
        if not check.in_range:
            cell.append(f" {self.say('out-of-range')}")
        elif check.premises == BROKEN:
            cell.append(f" {self.say('on-broken-premise')}")
        return cell

    def _checks(self) -> list[El]:
        """List first the checks whose verdict changed, and of those first the ones that fail."""
        before, after = ({c.name: c for c in result.verdict.checks} for result in self.results)
        old, new = ({n: self.after.badge(c).text for n, c in s.items()} for s in (before, after))
        turned = {name for name in old | new if old.get(name) != new.get(name)}
        mended = {name for name in turned if name in after and after[name].passed}
        rows = []
        for name in sorted(after | before, key=lambda name: (name not in turned, name in mended)):
            cells = [self._outcome(before.get(name)), self._outcome(after.get(name))]
            rows.append(self._verdict_row(name, cells, name in turned))
        return [table(_WIDTHS, [*self._head(), ""], rows, "rllrr")] if rows else []

    def _premises(self) -> list[El]:
        def cell(result: Result, name: str) -> list[Content]:
            if name not in result.verdict.premises:
                return [_NONE]
            reason = step_named(result.trace.steps, name, kinds.PremiseStep).waiver
            badge = self.after.premise_badge(result.verdict.premises[name])
            return [badge, " ", El("small", reason)]

        old, new = (result.verdict.premises for result in self.results)
        rows = []
        for name in {**new, **old}:
            cells = [cell(result, name) for result in self.results]
            rows.append(self._verdict_row(name, cells, old.get(name) != new.get(name)))
        widths = ["auto", "1fr", "auto", "1fr", "1fr", "auto"]
        return [table(widths, [*self._head("premises"), ""], rows, "r")] if rows else []

    def _load_rows(self) -> list[El]:
        old, new = map(_load_cases, self.results)
        groups = {
            "rows-added": [name for name in new if name not in old],
            "rows-removed": [name for name in old if name not in new],
            "rows-changed": [name for name in new if name in old and new[name] != old[name]],
        }
        blocks = [
            El("par", self.say(key, n=len(names), names=first_rows(names)))
            for key, names in groups.items()
            if names
        ]
        cells = []
        for case in groups["rows-changed"][:ROWS_LISTED]:
            for name, value in new[case].items():
                if old[case].get(name, value) != value:
                    values = told_apart(old[case][name], value, self.after.maths.unit(name))
                    cells.append(row(case, self.after.name(name, link=False), *values))
        if cells:
            head = [self.say(key) for key in ("load-case", "symbol", "before", "after")]
            blocks.append(table(["1fr", "auto", "auto", "auto"], head, cells, "llrr"))
        return blocks

    def _formula(self, printer: Printer, step: kinds.Step, label: str) -> El:
        """Set a plain formula as mathematics. Give one with branches or limits whole, as text."""
        maths = Printer(printer.state, printer.lang, printer.units).maths  # with no links
        expr = None if isinstance(step, kinds.InputStep) else step.expr
        conditions = (step.when, *step.terms.valid, *step.terms.statements)
        nodes = [node for node in (expr, *conditions) if node is not None]
        own_nodes = 2 if isinstance(step, kinds.CheckStep) else 1  # a ratio is never negative
        is_plain = len(nodes) == own_nodes and step.has_number
        is_tabular = isinstance(step, kinds.LookupStep) or involves_rows(
            step, printer.state.trace.steps
        )
        if expr is not None and is_plain and not is_tabular and not maths.resolve(expr)[1]:
            form = maths.form(expr, 12, symbolic=True)
            return El("condition", self.say(label), equation(form, 36))
        described = [*map(written, nodes), *(f"{k}: {v}" for k, v in _settings(step).items())]
        return El("remark", self.say(label), ": ", El("code", "; ".join(described)))

    def _changed_formula(self, old: kinds.Step, new: kinds.Step) -> El:
        body = []
        for label, printer, step in (("before", self.before, old), ("after", self.after, new)):
            body.append(self._formula(printer, step, label))
            if _cited(old) != _cited(new):
                remarks = (*step.terms.departures, *step.terms.assumptions)
                words = [part for text in remarks for part in (" ", *printer.words(text))]
                body.append(El("remark", *printer.sources(step), *words))
        title = El("title", *self.after.words(new.text), f" [{new.name}]")
        number = self.after.numbers[new.name]
        return El("step", title, El("source"), El("body", *body), number=number)

    def _formulas(self) -> list[El]:
        old, new = (result.trace.steps for result in self.results)
        blocks = []
        for pair in ((old[name], step) for name, step in new.items() if name in old):
            is_worked = any(s.has_number or isinstance(s, kinds.PremiseStep) for s in pair)
            if is_worked and working_of(pair[0]) != working_of(pair[1]):
                blocks.append(self._changed_formula(*pair))
        for key, ours, theirs in (("steps-added", new, old), ("steps-removed", old, new)):
            alone = (step for name, step in ours.items() if name not in theirs)
            names = [s.name for s in alone if s.has_number and not isinstance(s, kinds.InputStep)]
            if names:
                blocks.append(El("par", self.say(key, names=", ".join(names))))
        return blocks

    def _inputs(self) -> list[El]:
        old, new = (set(r.loads.columns if r.loads else ()) for r in self.results)
        given = [name for name, step in self.steps.items() if isinstance(step, _Given)]
        return self._values([name for name in given if name not in old & new]) + self._load_rows()

    def _results(self) -> list[El]:
        others = _Given | kinds.CheckStep | kinds.ResidualStep
        worked = [n for n, s in self.steps.items() if s.has_number and not isinstance(s, others)]
        blocks = self._values(worked)
        if any(result.loads for result in self.results):
            old, new = (r.loads.names[r.shown] if r.loads else _NONE for r in self.results)
            blocks.insert(0, El("par", self.say("diff-cases", before=old, after=new)))
        return blocks

    def document(self) -> Document:
        results = self.results
        sections = {
            "diff-checks": self._checks() + self._premises(),
            "diff-inputs": self._inputs(),
            "diff-formulas": self._formulas(),
            "diff-notices": notices(self.before, self.after, *results),
            "diff-wording": wording(self.after, *results) + pictures(self.after, *results),
            "diff-steps": self._results(),
        }
        depth = 2 if self.old.path.name == self.new.path.name else 1
        files = ["/".join(stored.path.parts[-depth:]) for stored in (self.old, self.new)]
        badges = [self.after.status_badge(r.verdict.status, r.verdict.on_waiver) for r in results]
        heading = f"{self.say('diff')}: {self.new.result.trace.heading.en}"
        blocks = opening(heading, files, badges, [r.title for r in results], self.lang)
        for key, content in sections.items():
            blocks.append(El("heading", self.say(key), level=1))
            blocks += content or [El("par", self.say("no-change"))]
        title = unsigned_title(self.new.result.title)
        return Document(heading, numbered(blocks, self.lang), self.lang, title)


def _load_cases(result: Result) -> dict[str, dict[str, float]]:
    if result.envelope is None:
        return {}
    loads = result.envelope.forces
    return {name: loads.row(index) for index, name in enumerate(loads.names)}
