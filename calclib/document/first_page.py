"""Page 1: the verdict, every check, the warnings, and what was not checked."""

import math
import operator
from collections.abc import Callable, Sequence

from calclib.core.evaluation.check_sides import sides_of, sign_between, squares_in
from calclib.core.evaluation.premises import BROKEN, HOLDS, UNTESTED, WAIVED
from calclib.core.evaluation.verdict import Outcome, Verdict, raised_flags
from calclib.core.text import Text
from calclib.core.trace.graph import step_named
from calclib.core.trace.kinds import (
    AssumptionStep,
    CheckStep,
    MatrixStep,
    NotCheckedStep,
    PremiseStep,
    Step,
    WarningStep,
)
from calclib.document.ranges import faults
from calclib.document.row_steps import in_deciding_row
from calclib.document.step_lines import because
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El, row, separated, table
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, printed, ratio_text, unit_text

# The phrase that heads each kind of notice on page 1.
NOTICE_TITLES: dict[type, str] = {
    WarningStep: "warnings",
    NotCheckedStep: "not-checked",
    AssumptionStep: "assumptions",
}
_SIGNS = {"≤": operator.le, ">": operator.gt, "<": operator.lt, "≥": operator.ge}


def banner(printer: Printer, verdict: Verdict) -> El:
    failed = sum(not check.passed for check in verdict.checks)
    counts = {"n": len(verdict.checks), "failed": failed}
    key = "some-fail" if failed else f"all-{verdict.status}"
    if key == "all-fail" and verdict.in_range:
        key = "all-pass"  # only a premise is at fault, and the next line says so
    lines: list[Content] = [printer.say(key, **counts)]
    for status in (BROKEN, WAIVED):
        if names := verdict.premises_that_are(status):
            steps = printer.state.trace.steps
            titles = separated("; ", (printer.title(steps[name]) for name in names))
            lines += [El("break"), El("strong", printer.say(f"premises-{status}")), *titles]
    if governing := verdict.governing:
        title = printer.title(printer.state.trace.steps[governing.name])
        key = "with-no-ratio" if math.isnan(governing.ratio) else "with-ratio"
        ratio = printer.say(key, ratio=ratio_text(governing.ratio))
        case = printer.say("in-case", case=governing.case) if governing.case else ""
        lines += [El("break"), printer.say("governing-is"), *title, ratio, case]
    badge = printer.status_badge(verdict.status, verdict.on_waiver)
    return El("banner", badge.text, El("seq", *lines), **badge.attrs)


def ratio_bar(ratio: float, passed: bool) -> El:
    filled = 0.0 if math.isnan(ratio) else min(max(ratio, 0), 1.25)
    return El("bar", ratio=round(filled, 4), status="pass" if passed else "fail")


def square_mark(printer: Printer, check: str) -> list[Content]:
    return [" †"] if squares_in(printer.state, check) else []


def _against_limit(printer: Printer, check: str) -> list[Content]:
    """Return "186.2 ≤ 315 MPa", or a line for each quotient that is squared."""
    lines: list[Content] = []
    step = step_named(printer.state.trace.steps, check, CheckStep)
    for sides in sides_of(printer.state, check):
        unit = printer.maths.unit_of_sides(sides.quotient)
        sign = sign_between(sides.demand, sides.limit, step)
        for digits in range(DIGITS, MAX_DIGITS + 1):
            demand, limit = (printed(unit.shown(v), digits) for v in (sides.demand, sides.limit))
            if _SIGNS[sign](float(demand.decimal), float(limit.decimal)):
                break
        if squares_in(printer.state, check):
            sign = "/"
        text = f"{demand.text} {sign} {limit.text} {unit_text(unit)}".strip()
        lines.append(El("seq", text, kind="sides"))
    return separated(El("break"), lines)


def checks_table(
    printer: Printer,
    verdict: Verdict,
    link: Callable[[Outcome], Content],
    in_its_case: Callable[[Outcome], Printer] | None = None,
) -> El:
    """Return the table of checks. `in_its_case` gives the printer of a check's governing case."""
    printer_of = in_its_case or (lambda check: printer)
    by_case = any(check.case for check in verdict.checks)
    rows = []
    for check in verdict.checks:
        own = printer_of(check)
        cells = {"step": [link(check)], **_check_cells(own, check, check is verdict.governing)}
        if by_case and not in_its_case:  # this printer's values are those of one case only
            cells["demand-and-limit"] = []
        rows.append(cells)
    align = {"step": "r", "check": "l"}
    if by_case:
        align["load-case"] = "l"
    if any(cells["demand-and-limit"] for cells in rows):
        align["demand-and-limit"] = "r"
    align |= {"ratio": "l", "limit-bar": "l", "result": "l"}
    lines = [
        row(*(cells[key] for key in align), strong=check is verdict.governing, check=check.name)
        for check, cells in zip(verdict.checks, rows, strict=True)
    ]
    widths = ["1fr" if key == "check" else "auto" for key in align]
    checks = table(widths, [printer.say(key) for key in align], lines, "".join(align.values()))
    if any(squares_in(printer_of(check).state, check.name) for check in verdict.checks):
        return El("seq", checks, El("par", El("small", printer.say("squares-note"))))
    return checks


def _check_cells(printer: Printer, check: Outcome, governs: bool) -> dict[str, list[Content]]:
    """Return a check's cells, by the phrase that heads each column."""
    title = printer.title(printer.state.trace.steps[check.name])
    if check.row:
        title.append(printer.say("in-row", row=check.row))
    bar: list[Content] = [ratio_bar(check.ratio, check.passed)]
    if squares_in(printer.state, check.name) == "all" and check.ratio >= 0:
        root = printer.say("root-is", root=ratio_text(math.sqrt(check.ratio)))
        bar += [El("break"), El("small", El("seq", root, kind="root"))]
    marks: list[Content] = [printer.badge(check)]
    if not check.in_range:
        marks += [" ", printer.say("out-of-range")]
    elif check.premises == BROKEN:
        marks += [" ", printer.say("on-broken-premise")]
    if governs:
        marks += [" ", printer.say("governs")]
    return {
        "check": [*title, *square_mark(printer, check.name)],
        "load-case": [check.case or ""],
        "demand-and-limit": _against_limit(printer, check.name),
        "ratio": [ratio_text(check.ratio)],
        "limit-bar": bar,
        "result": marks,
    }


def main_results(printer: Printer) -> list[El]:
    steps, rows = printer.state.trace.steps, []
    for step in (steps[name] for name in printer.state.trace.results):
        # An entry of a matrix shares its number with the others, so its row says which it is.
        is_entry = isinstance(steps.get(step.view), MatrixStep)
        symbol = printer.name(step.name, link=not is_entry) if is_entry or not step.view else ""
        value = El("strong", printer.value(step.name))
        which = {"step": step.name} if is_entry else {}
        rows.append(row(printer.link(step.name), printer.title(step), symbol, value, **which))
    head = [printer.say(key) for key in ("step", "main-results", "symbol", "value")]
    return [table(["auto", "1fr", "auto", "auto"], head, rows, "r")] if rows else []


def flag_item(printer: Printer, flag: str, name: str, where: str = "") -> El:
    step = printer.state.trace.steps[name]
    cases: list[Content] = [" ", El("strong", where), " "] if where else []
    if flag == "raised":
        return El("item", *_cited(printer, step), *cases, *in_deciding_row(printer, step, because))
    head = [*printer.title(step), " ", *_at_step(printer, name), *cases]
    if flag not in (BROKEN, WAIVED, UNTESTED):
        why = faults(printer, step) if flag == "outside" else [printer.remark("cycle")]
        return El("item", *head, *why)
    if flag == UNTESTED:
        why = [printer.why_untested(step)]
    else:
        why = [*in_deciding_row(printer, step, because), *printer.waiver(step)]
    has_checks = bool(printer.state.trace.every(CheckStep))
    if flag == BROKEN and has_checks:
        why.append(El("remark", printer.say("how-to-waive"), El("code", name)))
    warns = flag == BROKEN and not has_checks
    return El("item", printer.premise_badge(flag), " ", *head, *why, premise=name, warns=warns)


def warnings(printer: Printer) -> list[El]:
    return [flag_item(printer, flag, name) for flag, name in raised_flags(printer.state)]


def _at_step(printer: Printer, name: str) -> list[Content]:
    link = printer.link(name)
    return ["(", printer.say("step"), " ", link, ")"] if link else []


def _cited(printer: Printer, step: Step) -> list[Content]:
    return [*printer.words(step.text), " ", El("small", *printer.sources(step))]


def _premises_apart(printer: Printer, items: Sequence[El]) -> tuple[list[El], list[El]]:
    """Return the warnings, and the premises: those that do not hold, then the rest in one line."""
    warned = [item for item in items if item.attrs.get("warns", True)]
    premises = [item for item in items if item not in warned]
    flagged = {item.attrs.get("premise") for item in items}
    holding = [
        [*printer.title(step), " ", *_at_step(printer, step.name)]
        for step in printer.state.trace.every(PremiseStep)
        if step.name not in flagged
    ]
    if holding:
        premises.append(El("item", printer.premise_badge(HOLDS), " ", *separated("; ", holding)))
    return warned, premises


def notices(printer: Printer, warned: Sequence[El]) -> list[El]:
    trace = printer.state.trace
    assumed: dict[Text, list[Content]] = {}
    for step in trace.steps.values():
        if step.name not in printer.state.skipped:
            for text in step.terms.assumptions:
                assumed.setdefault(text, [*printer.words(text), " ", *_at_step(printer, step.name)])
    unchecked = [El("item", *_cited(printer, step)) for step in trace.every(NotCheckedStep)]
    warned, premises = _premises_apart(printer, warned)
    lists = {
        "premises": premises,
        "warnings": warned,
        "not-checked": unchecked or [El("item", printer.say("nothing-else"))],
        "assumptions": [
            El("item", *_cited(printer, step))
            for step in trace.every(AssumptionStep)
            if step.expr is None or printer.state[step.name] == 1
        ]
        + [El("item", *content) for content in assumed.values()],
    }
    blocks = []
    for kind, items in lists.items():
        if items:
            unbroken = (El("item", *item.children, whole=True) for item in items)
            blocks.append(El("notice", printer.say(kind), El("list", *unbroken), kind=kind))
    return blocks
