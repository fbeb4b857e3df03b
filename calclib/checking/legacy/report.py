"""The text of a whole report, but for the place of the notebook's prose among the steps."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from calclib.checking.legacy.load_cases import LoadCases
from calclib.checking.legacy.numbers import ratio_text
from calclib.checking.legacy.steps import GIVEN, ON_PAGE_ONE, Steps, step_numbers, table
from calclib.checking.record import Record
from calclib.core.evaluation.verdict import Outcome, raised_flags
from calclib.core.stored.result import Result
from calclib.core.text import Text, as_text
from calclib.typeset.element import Content, El, row

_TITLE_BLOCK = ("project", "job", "revision", "date", "element", "by", "checked", "sheet")


def first_record(result: Result) -> Record:
    """Return the record that the first release would have kept."""
    trace = result.trace
    notes = dict.fromkeys(text for step in trace.steps.values() for text in step.terms.departures)
    departures = {text: number for number, text in enumerate(notes, 1)}
    steps = Steps(result.state, result.lang, result.units, step_numbers(trace), departures)
    cases = None
    if envelope := result.envelope:
        case = envelope.loads.names[result.shown]
        steps = replace(steps, state=envelope.state_of(result.shown), case=case)
        cases = LoadCases(steps, envelope, result.shown)
    own = [step for step in trace.steps.values() if step.view in ("", step.name)]
    headings = ("contents", "scope", "inputs", "load-cases", "calculation")
    figures = (steps.say("figure", n=n) for n in range(1, len(result.prose) + 1))
    blocks = [
        # Its symbols were stored as plain text.
        El("headline", trace.heading.en, re.sub(r"[_^]", "", trace.heading.en)),
        *_verdict(steps, result, cases),
        *_main_results(steps, cases),
        *_notices(steps, cases),
        El("pagebreak"),
        # Like a caption, each of these may stand anywhere.
        *(El("caption", text) for text in (*result.prose, *steps.head(*headings), *figures)),
        steps.remark("how-to-read"),
        *steps.inputs([step for step in own if step.kind in GIVEN and not step.view]),
        *(cases.listing() if cases else []),
        *(steps.step(step) for step in own if step.kind not in (*GIVEN, *ON_PAGE_ONE)),
        *(cases.derivations() if cases else []),
        *_appendices(steps, result),
    ]
    return Record(blocks, {key: steps.say(key) for key in _TITLE_BLOCK})


linked_record = first_record  # its released name


def _verdict(steps: Steps, result: Result, cases: LoadCases | None) -> Iterator[El]:
    verdict, say = result.verdict, steps.say

    def case(check: Outcome) -> str:
        if cases and check.name not in cases.envelope.varying:
            return say("every-case")
        return check.case or ""

    failed = sum(not check.passed for check in verdict.checks)
    key = "some-fail" if failed else f"all-{verdict.status}"
    words: list[Content] = [say(verdict.status), say(key, n=len(verdict.checks), failed=failed)]
    if worst := verdict.governing:
        key = "with-no-ratio" if math.isnan(worst.ratio) else "with-ratio"
        ratio = say(key, ratio=ratio_text(worst.ratio))
        words += [say("governing-is"), *steps.title(worst.name), ratio]
        if case(worst):
            words.append(say("in-case", case=case(worst)))
    yield El("banner", *words)
    rows = []
    for check in verdict.checks:
        number, title = (cases or steps).number(check.name), steps.title(check.name)
        cells = [case(check), ratio_text(check.ratio), steps.verdict(check)]
        if not check.in_range:
            cells.append(say("out-of-range"))
        if check is worst:
            cells.append(say("governs"))
        rows.append(row(number, title, *cells, **steps.link(check.name, number)))
    if rows:
        by_case = ["load-case"] if cases else []
        yield table(steps.head("step", "check", *by_case, "ratio", "limit-bar", "result"), rows)


def _main_results(steps: Steps, cases: LoadCases | None) -> Iterator[El]:
    trace = steps.state.trace

    def values(name: str) -> list[Content]:
        if cases:
            return [*cases.extremes(name)]
        return ["" if trace.steps[name].view else steps.maths.symbol(name), steps.value(name)]

    rows = []
    for name in trace.results:
        link = {} if trace.steps[name].view else steps.link(name)
        rows.append(row(steps.number(name), steps.title(name), values(name), **link))
    if rows:
        head = ("smallest", "load-case", "largest", "load-case") if cases else ("symbol", "value")
        yield table(steps.head("step", "main-results", *head), rows)


def _cited(steps: Steps, name: str) -> list[Content]:
    step = steps.state.trace.steps[name]
    return [*steps.words(step.text), steps.sources(step)]


def _at_step(steps: Steps, name: str) -> str:
    return f"({steps.say('step')} {steps.number(name)})" if name in steps.numbers else ""


def _warnings(main: Steps, cases: LoadCases | None) -> Iterator[list[Content]]:
    flags = raised_flags(main.state)
    if cases:
        flags = list(dict.fromkeys([*cases.envelope.flagged, *flags]))
        flags.sort(key=lambda flag: flag[0] != "outside")
    for flag, name in flags:
        steps, where = cases.flagged(flag, name) if cases else (main, "")
        step = steps.state.trace.steps[name]
        if flag == "raised":
            yield [*_cited(steps, name), where, *steps.conditions("because", [step.expr])]
        else:
            why = steps.faults(step) if flag == "outside" else [steps.remark("cycle")]
            yield [*steps.title(name), _at_step(steps, name), where, *why]


def _notices(steps: Steps, cases: LoadCases | None) -> Iterator[El]:
    state, trace = steps.state, steps.state.trace
    assumed: dict[Text, list[Content]] = {}
    for step in trace.steps.values():
        for text in () if step.name in state.skipped else step.terms.assumptions:
            assumed.setdefault(text, [*steps.words(text), _at_step(steps, step.name)])
    made = (s for s in trace.of_kind("assumption") if s.expr is None or state[s.name] == 1)
    lists = {
        "warnings": list(_warnings(steps, cases)),
        "not-checked": [_cited(steps, step.name) for step in trace.of_kind("not-checked")]
        or [steps.head("nothing-else")],
        "assumptions": [*(_cited(steps, step.name) for step in made), *assumed.values()],
    }
    for kind, items in lists.items():
        if items:
            yield El("notice", steps.say(kind), *(El("item", *item) for item in items))


def _appendices(steps: Steps, result: Result) -> Iterator[El]:
    every = result.trace.steps.values()
    symbols = []
    for step in sorted(every, key=lambda step: (step.name.lower(), step.name)):
        name, has_symbol = step.name, step.has_number and step.kind not in ("check", "residual")
        if has_symbol and not step.view and name not in steps.state.skipped:
            symbol, words = steps.maths.symbol(name), steps.words(step.text)
            symbols.append(row(symbol, words, steps.value(name), steps.number(name)))
    cited = {ref.source.key: ref.source for step in every for ref in step.terms.refs}
    sources = [row(f"[{key}]", as_text(s.citation)(steps.lang)) for key, s in cited.items()]
    departures = []
    for text, number in steps.departures.items():
        users = dict.fromkeys(steps.number(s.name) for s in every if text in s.terms.departures)
        departures.append(row(str(number), steps.words(text), ",".join(users)))
    facts = {
        "program": f"calclib {result.version}",
        "input-hash": result.input_hash,
        "notebook-hash": result.notebook_hash,
        "display-units": steps.say(f"units-{result.units}"),
    }
    for key, head, rows in (
        ("symbols", ("symbol", "description", "value", "step"), symbols),
        ("sources", (), sources),
        ("departures", ("no", "departure", "step"), departures),
        ("provenance", (), [row(steps.say(key), value) for key, value in facts.items()]),
    ):
        if rows:
            yield from (El("caption", steps.say(key)), table(steps.head(*head), rows))
    yield steps.remark("review")
