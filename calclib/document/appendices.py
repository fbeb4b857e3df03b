"""The end of a report: symbols, sources, departures from them, and provenance."""

from collections.abc import Mapping, Sequence

from calclib.core.text import Text, as_text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, ResidualStep
from calclib.document.steps import Printer
from calclib.typeset.element import El, row, separated, table


def departure_numbers(trace: Trace) -> dict[Text, int]:
    found = dict.fromkeys(text for step in trace.steps.values() for text in step.terms.departures)
    return {text: number for number, text in enumerate(found, 1)}


def _symbols(printer: Printer) -> list[El]:
    steps = [
        step
        for step in printer.state.trace.steps.values()
        if step.has_number and not isinstance(step, CheckStep | ResidualStep)
        if not step.view and step.name not in printer.state.skipped
    ]
    rows = [
        row(
            printer.name(s.name), printer.words(s.text), printer.value(s.name), printer.link(s.name)
        )
        for s in sorted(steps, key=lambda step: (step.name.lower(), step.name))
    ]
    head = [printer.say(key) for key in ("symbol", "description", "value", "step")]
    return [table(["auto", "1fr", "auto", "auto"], head, rows, "lllr")] if rows else []


def _sources(printer: Printer) -> list[El]:
    steps = printer.state.trace.steps.values()
    cited = {ref.source.key: ref.source for step in steps for ref in step.terms.refs}
    rows = [row(f"[{key}]", as_text(s.citation)(printer.lang)) for key, s in cited.items()]
    return [table(["auto", "1fr"], [], rows)] if rows else []


def _departures(printer: Printer) -> list[El]:
    rows, skipped = [], printer.state.skipped
    for text, number in printer.departures.items():
        steps = (s for s in printer.state.trace.steps.values() if s.name not in skipped)
        users = {printer.numbers.get(s.name): s.name for s in steps if text in s.terms.departures}
        links = separated(", ", map(printer.link, users.values()))
        rows.append(row(str(number), printer.words(text), links, id=f"note-{number}"))
    head = [printer.say(key) for key in ("no", "departure", "step")]
    return [table(["auto", "6fr", "1fr"], head, rows, "r")] if rows else []


def _table_read(printer: Printer, read: Mapping[str, str]) -> El:
    key = "table-file-and-sheet" if read.get("sheet") else "table-file"
    label = printer.say("load-table" if read["input"] == "loads" else "table-of", **read)
    return row(label, [printer.say(key, **read), El("break"), f"SHA-256 {read['sha256']}"])


def _provenance(
    printer: Printer, provenance: Mapping[str, str], tables: Sequence[Mapping[str, str]]
) -> list[El]:
    facts = [row(printer.say(key), value) for key, value in provenance.items() if value]
    facts += [_table_read(printer, read) for read in tables]
    return [table(["auto", "1fr"], [], facts), El("par", printer.say("review"))]


def summary_notes(
    printer: Printer,
    provenance: Mapping[str, str],
    tables: Sequence[Mapping[str, str]],
    *,
    departs: bool,
) -> list[El]:
    """Return what stands for the appendices in a summary."""
    say = printer.say
    lines = El("seq", *_sources(printer)).find("row")
    cited = [El("item", " ".join(cell.text for cell in line.parts)) for line in lines]
    program = ", ".join(filter(None, (provenance["program"], provenance["libraries"])))
    brief = {"program": program} | {k: provenance[k] for k in ("input-hash", "notebook-hash")}
    keys = ["summary-note", "summary-departs", "review"] if departs else ["summary-note", "review"]
    blocks = [El("notice", say("sources"), El("list", *cited), kind="sources")] if cited else []
    blocks.append(El("par", El("small", " ".join(map(say, keys)))))
    return [*blocks, _provenance(printer, brief, tables)[0]]


def appendices(
    printer: Printer, provenance: Mapping[str, str], tables: Sequence[Mapping[str, str]]
) -> list[El]:
    sections = {
        "symbols": _symbols(printer),
        "sources": _sources(printer),
        "departures": _departures(printer),
        "provenance": _provenance(printer, provenance, tables),
    }
    return [block for key, blocks in sections.items() for block in printer.section(key, *blocks)]
