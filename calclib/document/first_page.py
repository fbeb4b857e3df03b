"""Page 1: the verdict, every check, the warnings, and what was not checked."""

import math
import operator
from collections.abc import Callable, Sequence

from calclib.core.evaluation.check_sides import sides_of, sign_between, squares_in
from calclib.core.evaluation.premises import BROKEN, HOLDS, UNTESTED, WAIVED
from calclib.core.evaluation.verdict import Outcome, Verdict, raised_flags
from calclib.core.text import Text
from calclib.core.trace.kinds import Step
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, printed, ratio_text, unit_text

# The phrase that heads each kind of notice on page 1.
NOTICE_TITLES = {"warning": "warnings", "not-checked": "not-checked", "assumption": "assumptions"}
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
            titles = [c for name in names for c in ("; ", *printer.title(steps[name]))][1:]
            lines += [El("break"), El("strong", printer.say(f"premises-{status}")), *titles]
    if governing := verdict.governing:
        title = printer.title(printer.state.trace.steps[governing.name])
        ratio = printer.say("with-ratio", ratio=ratio_text(governing.ratio))
        ratio = printer.say("with-no-ratio") if math.isnan(governing.ratio) else ratio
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
    """186.2 ≤ 315 MPa; or a line for each quotient that is squared."""
    lines: list[Content] = []
    for sides in sides_of(printer.state, check):
        unit = printer.maths.unit_of_sides(sides.quotient)
        sign = sign_between(sides.demand, sides.limit, printer.state.trace.steps[check])
        for digits in range(DIGITS, MAX_DIGITS + 1):
            demand, limit = (printed(unit.shown(v), digits) for v in (sides.demand, sides.limit))
            if _SIGNS[sign](float(demand.decimal), float(limit.decimal)):
                break
        sign = "/" if squares_in(printer.state, check) else sign
        text = f"{demand.text} {sign} {limit.text} {unit_text(unit)}".strip()
        lines += [El("break"), El("seq", text, kind="sides")]
    return lines[1:]


def checks_table(
    printer: Printer,
    verdict: Verdict,
    link: Callable[[Outcome], Content],
    in_its_case: Callable[[Outcome], Printer] | None = None,
) -> El:
    """`in_its_case` gives the printer of the load case that governs a check."""
    printer_of = in_its_case or (lambda check: printer)
    by_case = any(check.case for check in verdict.checks)
    governing = verdict.governing
    sides = {c.name: _against_limit(printer_of(c), c.name) for c in verdict.checks}
    if by_case and not in_its_case:  # this printer's values are those of one case only
        sides = {name: [] for name in sides}
    has_sides, has_squares = any(sides.values()), False
    rows = []
    for check in verdict.checks:
        own = printer_of(check)
        title = printer.title(printer.state.trace.steps[check.name])
        title += [printer.say("in-row", row=check.row)] if check.row else []
        marks: list[Content] = [printer.badge(check)]
        if not check.in_range:
            marks += [" ", printer.say("out-of-range")]
        elif check.premises == BROKEN:
            marks += [" ", printer.say("on-broken-premise")]
        if check is governing:
            marks += [" ", printer.say("governs")]
        bar: list[Content] = [ratio_bar(check.ratio, check.passed)]
        if squares := squares_in(own.state, check.name):
            has_squares, title = True, [*title, " †"]
        if squares == "all" and check.ratio >= 0:
            root = printer.say("root-is", root=ratio_text(math.sqrt(check.ratio)))
            bar += [El("break"), El("small", El("seq", root, kind="root"))]
        cells = [
            link(check),
            title,
            *[check.case or ""] * by_case,
            *[sides[check.name]] * has_sides,
            ratio_text(check.ratio),
            bar,
            marks,
        ]
        rows.append(row(*cells, strong=check is governing, check=check.name))
    middle = [*["load-case"] * by_case, *["demand-and-limit"] * has_sides]
    head = [printer.say(key) for key in ("step", "check", *middle, "ratio", "limit-bar", "result")]
    widths = ["auto", "1fr", *["auto"] * (len(middle) + 3)]
    align = "rl" + "l" * by_case + "r" * has_sides
    note = El("par", El("small", printer.say("squares-note")))
    checks = table(widths, head, rows, align)
    return El("seq", checks, note) if has_squares else checks


def main_results(printer: Printer) -> list[El]:
    steps = [printer.state.trace.steps[name] for name in printer.state.trace.results]
    rows = [
        row(
            printer.link(s.name),
            printer.title(s),
            "" if s.view else printer.name(s.name),
            El("strong", printer.value(s.name)),
        )
        for s in steps
    ]
    head = [printer.say(key) for key in ("step", "main-results", "symbol", "value")]
    return [table(["auto", "1fr", "auto", "auto"], head, rows, "r")] if rows else []


def flag_item(printer: Printer, flag: str, name: str, where: str = "") -> El:
    step = printer.state.trace.steps[name]
    cases: list[Content] = [" ", El("strong", where), " "] if where else []
    if flag == "raised":
        shown = printer.because("because", step)
        return El("item", *_cited(printer, step), *cases, *shown)
    if flag in (BROKEN, WAIVED, UNTESTED):
        head = [
            printer.premise_badge(flag),
            " ",
            *printer.title(step),
            " ",
            *_at_step(printer, name),
        ]
        shown = [*printer.because("because", step), *printer.waiver(step)]
        if flag == UNTESTED:
            shown = [El("remark", printer.say("premise-not-tested"))]
        has_checks = bool(printer.state.trace.of_kind("check"))
        if flag == BROKEN and has_checks:
            shown.append(El("remark", printer.say("how-to-waive"), El("code", name)))
        return El(
            "item", *head, *cases, *shown, premise=name, warns=flag == BROKEN and not has_checks
        )
    why = printer.faults(step) if flag == "outside" else [El("remark", printer.say("cycle"))]
    return El("item", *printer.title(step), " ", *_at_step(printer, name), *cases, *why)


def warnings(printer: Printer) -> list[El]:
    return [flag_item(printer, flag, name) for flag, name in raised_flags(printer.state)]


def _at_step(printer: Printer, name: str) -> list[Content]:
    link = printer.link(name)
    return ["(", printer.say("step"), " ", link, ")"] if link else []


def _cited(printer: Printer, step: Step) -> list[Content]:
    return [*printer.words(step.text), " ", El("small", *printer.sources(step))]


def _premises_apart(printer: Printer, items: Sequence[El]) -> tuple[list[El], list[El]]:
    """The warnings, and the premises: those that do not hold, then the rest in one line."""
    warned = [item for item in items if item.attrs.get("warns", True)]
    premises = [item for item in items if item not in warned]
    flagged = {item.attrs.get("premise") for item in items}
    holding = [
        part
        for step in printer.state.trace.of_kind("premise")
        if step.name not in flagged
        for part in ("; ", *printer.title(step), " ", *_at_step(printer, step.name))
    ]
    if holding:
        premises.append(El("item", printer.premise_badge(HOLDS), " ", *holding[1:]))
    return warned, premises


def notices(printer: Printer, warned: Sequence[El]) -> list[El]:
    trace = printer.state.trace
    assumed: dict[Text, list[Content]] = {}
    for step in trace.steps.values():
        if step.name not in printer.state.skipped:
            for text in step.terms.assumptions:
                assumed.setdefault(text, [*printer.words(text), " ", *_at_step(printer, step.name)])
    unchecked = [El("item", *_cited(printer, step)) for step in trace.of_kind("not-checked")]
    warned, premises = _premises_apart(printer, warned)
    lists = {
        "premises": premises,
        "warnings": warned,
        "not-checked": unchecked or [El("item", printer.say("nothing-else"))],
        "assumptions": [
            El("item", *_cited(printer, step))
            for step in trace.of_kind("assumption")
            if step.expr is None or printer.state[step.name] == 1
        ]
        + [El("item", *content) for content in assumed.values()],
    }
    return [
        El(
            "notice",
            printer.say(kind),
            El("list", *(El("item", *item.children, whole=True) for item in items)),
            kind=kind,
        )
        for kind, items in lists.items()
        if items
    ]
