"""A whole report, in the order in which it is read."""

import datetime
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

from calclib.core.errors import quoted, refuse
from calclib.core.evaluation.envelope import frame_steps
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import ChoiceStep, ColumnStep, InputStep
from calclib.document.appendices import appendices, departure_numbers, summary_notes
from calclib.document.auxiliary import serving_no_verdict, split_off
from calclib.document.firm import Firm
from calclib.document.first_page import banner, checks_table, main_results, notices, warnings
from calclib.document.labels import is_listed_input, step_numbers
from calclib.document.load_cases import LoadCases
from calclib.document.steps import Printer
from calclib.document.unprinted import unlink_unprinted
from calclib.phrases import phrase
from calclib.typeset.element import Content, El
from calclib.typeset.plain_text import plain


def today() -> str:
    if epoch := os.environ.get("SOURCE_DATE_EPOCH"):
        return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date().isoformat()
    return datetime.date.today().isoformat()


@dataclass
class Document:
    heading: str
    blocks: list[El]
    lang: str
    title: dict[str, str]
    firm: Firm = field(default_factory=Firm)
    attachment: bytes = b""

    @property
    def day(self) -> datetime.date:
        """The date for a file's metadata, which is fixed so that the bytes do not vary."""
        try:
            return datetime.date.fromisoformat(self.title.get("date", ""))
        except ValueError:
            return datetime.date(2000, 1, 1)

    @property
    def labels(self) -> dict[str, str]:
        return {key: phrase(key, self.lang) for key in (*TITLE_FIELDS, "sheet")}

    @property
    def info(self) -> dict[str, object]:
        """What a template may print; see docs/reports.md."""
        return {key: self.title.get(key, "") for key in TITLE_FIELDS} | {
            "heading": self.heading,
            "lang": self.lang,
            "firm": self.firm.name,
            "paper": "us-letter" if self.firm.paper == "letter" else "a4",
            "labels": self.labels | {"page": phrase("page", self.lang, n="{n}", total="{total}")},
        }


def assemble(
    result: Result,
    heading: list[Content],
    read: Callable[[Printer], tuple[list[El], list[El], list[El]]],
    firm: Firm,
    detail: str = "full",
) -> Document:
    """Return the report of a result. With `detail="summary"` the working is left out.

    `read` gives the notebook's blocks, sketches and sub-calculations.
    """
    if detail not in ("full", "summary"):
        raise refuse("detail", f"{quoted(detail)}: choose one of full, summary")
    trace, lang = result.trace, result.lang
    departures = departure_numbers(trace)
    notes = departures if detail == "full" else {}
    printer = Printer(result.state, lang, result.units, step_numbers(trace), notes)
    cases = None
    if envelope := result.envelope:
        printer = replace(
            printer, state=envelope.state_of(result.shown), case=envelope.loads.names[result.shown]
        )
        cases = LoadCases(printer, envelope, result.shown)
    blocks, sketches, included = read(printer)
    headings = [block for block in blocks if block.tag == "heading"]
    top = min((block.attrs["level"] for block in headings), default=1)
    for block in headings:
        block.attrs["level"] -= top - 1
    opens = [b.attrs.pop("opens", b.tag in ("heading", "step")) for b in blocks]
    opening = [*opens, True].index(True)
    provenance = {
        "program": result.program,
        "libraries": ", ".join(f"{one['name']} {one['version']}" for one in result.libraries),
        "input-hash": result.input_hash,
        "notebook-hash": result.notebook_hash,
        "display-units": printer.say(f"units-{result.units}"),
    }
    working, section = blocks[opening:], printer.section
    listed = list(filter(is_listed_input, trace.steps.values()))
    inputs = [printer.inputs(listed)] if listed else []
    given = {step.rows for step in trace.every(ColumnStep)}
    while working and working[0].attrs.get("step") in given:
        inputs.append(working.pop(0))
    first_page = [El("headline", *heading), *_first_page(printer, result, cases)]
    if detail == "summary":
        tabled = tables_of_inputs(trace)
        inputs += [block for block in (*working, *included) if block.attrs.get("step") in tabled]
        short = [
            *first_page,
            *summary_notes(printer, provenance, result.tables, departs=bool(departures)),
            El("pagebreak", kind="soft"),
            *numbered(sketches, lang),
            *section("inputs", *inputs),
            *section("load-cases", *(cases.governing_loads() if cases else [])),
        ]
        unlink_unprinted(short, trace, printer.numbers)
        return Document(trace.heading.en, short, lang, result.title, firm)
    working, auxiliary = split_off(working, serving_no_verdict(trace))
    sections = section("scope", *blocks[:opening], El("par", printer.say("how-to-read")), *sketches)
    sections += section("inputs", *inputs)
    if cases:
        sections += section("load-cases", *cases.listing())
    sections += section("frame-forces", *_from_frame(printer))
    if working and working[0].tag != "heading":
        working = section("calculation", *working)
    sections += [*working, *included]
    if cases:
        sections += cases.derivations()
    if auxiliary:
        sections += section("aside", El("par", printer.say("aside-intro")), *auxiliary)
    sections = numbered([*sections, *appendices(printer, provenance, result.tables)], lang)
    whole = [*first_page, El("pagebreak", kind="verdict")]
    if result.verdict.checks:
        whole.append(El("filter", label=printer.say("show-only"), all=printer.say("show-all")))
    whole += [contents(sections, lang), *sections]
    unlink_unprinted(whole, trace, printer.numbers)
    return Document(trace.heading.en, whole, lang, result.title, firm)


def _first_page(printer: Printer, result: Result, cases: LoadCases | None) -> list[El]:
    if cases:
        verdict = cases.verdict
        checks = checks_table(printer, verdict, cases.link, cases.printer_of)
        results, warned = cases.main_results(), cases.warnings()
    else:
        verdict = result.verdict
        checks = checks_table(printer, verdict, lambda check: printer.link(check.name))
        results, warned = main_results(printer), warnings(printer)
    blocks = [banner(printer, verdict)]
    if verdict.checks:
        blocks += checks.parts if checks.tag == "seq" else [checks]
    return [*blocks, *results, *notices(printer, warned)]


def tables_of_inputs(trace: Trace) -> set[str]:
    """Return the only steps of the working that a summary prints."""
    inputs = (*trace.every(InputStep), *trace.every(ChoiceStep))
    return {step.rows for step in trace.every(ColumnStep)} | {s.view for s in inputs if s.view}


def _from_frame(printer: Printer) -> list[El]:
    names = frame_steps(printer.state.trace)
    if not names:
        return []
    blocks = printer.working(names)[1:]
    if not printer.case:  # an executed notebook by itself does not know its load case
        return blocks
    return [El("par", printer.say("frame-intro", case=printer.case)), *blocks]


def numbered(blocks: list[El], lang: str) -> list[El]:
    """Number the headings and the captions, and keep a lead-in on the page of its first step."""
    chapter, chapters, sections = "0", 0, 0
    figures = 0
    for block, following in pairwise(blocks):
        if block.tag == "par" and following.tag == "step":
            block.attrs["sticky"] = True
    for block in blocks:
        if block.tag == "heading" and block.attrs["level"] <= 2:
            if block.attrs["level"] == 2:
                sections += 1
            elif "letter" in block.attrs:  # an appendix
                chapter, sections = block.attrs.pop("letter"), 0
            else:
                chapters += 1
                chapter, sections = str(chapters), 0
            number = f"{chapter}.{sections}" if sections else chapter
            block.attrs |= {"number": number, "id": f"section-{number}"}
        for figure in block.find("figure"):
            image, caption = figure.parts
            image.attrs["alt"] = plain(caption)
            if caption.children:
                figures += 1
                label = El("strong", phrase("figure", lang, n=figures))
                caption.children = (label, " ", *caption.children)
    return blocks


def contents(blocks: list[El], lang: str) -> El:
    entries = [
        El(
            "entry",
            El("number", b.attrs["number"]),
            El("ref", *b.children, to=b.attrs["id"]),
            target=b.attrs["id"],
            kind=f"level-{b.attrs['level']}",
        )
        for b in blocks
        if b.tag == "heading" and "id" in b.attrs
    ]
    return El("contents", El("label", phrase("contents", lang)), *entries)
