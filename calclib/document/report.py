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
from calclib.document.appendices import (
    appendices,
    departure_numbers,
    summary_notes,
)
from calclib.document.auxiliary import serving_no_verdict, set_aside
from calclib.document.firm import Firm
from calclib.document.first_page import banner, checks_table, main_results, notices, warnings
from calclib.document.labels import step_numbers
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
    """`read` gives the body's blocks, sketches and sub-calculations; the rest is the result's.

    With `detail="summary"` the working is left out.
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
    inputs = [step for step in trace.of_kind("input", "choice") if not step.view]
    provenance = {
        "program": f"calclib {result.version}",
        "libraries": ", ".join(f"{one['name']} {one['version']}" for one in result.libraries),
        "input-hash": result.input_hash,
        "notebook-hash": result.notebook_hash,
        "display-units": printer.say(f"units-{result.units}"),
    }

    def section(key: str, *content: El) -> list[El]:
        return [El("heading", printer.say(key), level=1), *content] if content else []

    working, tables = blocks[opening:], []
    given = {step.rows for step in trace.of_kind("column")}
    while working and working[0].attrs.get("step") in given:
        tables.append(working.pop(0))
    verdict = cases.verdict if cases else result.verdict
    link = cases.link if cases else lambda check: printer.link(check.name)
    checks = checks_table(printer, verdict, link, cases.printer_of if cases else None)
    first_page = [
        El("headline", *heading),
        banner(printer, verdict),
        *(checks.parts if checks.tag == "seq" else [checks]) * bool(verdict.checks),
        *(cases.main_results() if cases else main_results(printer)),
        *notices(printer, cases.warnings() if cases else warnings(printer)),
    ]
    if detail == "summary":
        tabled = tables_of_inputs(trace)
        tables += [block for block in (*working, *included) if block.attrs.get("step") in tabled]
        short = [
            *first_page,
            *summary_notes(printer, provenance, result.tables, departs=bool(departures)),
            El("pagebreak", kind="soft"),
            *numbered(sketches, lang),
            *section("inputs", *[printer.inputs(inputs)] * bool(inputs), *tables),
            *section("load-cases", *(cases.governing_loads() if cases else [])),
        ]
        unlink_unprinted(short, trace, printer.numbers)
        return Document(trace.heading.en, short, lang, result.title, firm)
    working, aside = set_aside(working, serving_no_verdict(trace))
    sections = [
        *section("scope", *blocks[:opening], El("par", printer.say("how-to-read")), *sketches),
        *section("inputs", *[printer.inputs(inputs)] * bool(inputs), *tables),
        *section("load-cases", *(cases.listing() if cases else [])),
        *section("frame-forces", *_from_frame(printer)),
        *(working if working and working[0].tag == "heading" else section("calculation", *working)),
        *included,
        *(_with_cases(cases.derivations(), cases.envelope.loads.names) if cases else []),
        *section("aside", *[El("par", printer.say("aside-intro"))] * bool(aside), *aside),
        *appendices(printer, provenance, result.tables),
    ]
    sections = numbered(sections, lang)
    chooser = [El("filter", label=printer.say("show-only"), all=printer.say("show-all"))] * bool(
        verdict.checks
    )
    whole = [
        *first_page,
        El("pagebreak", kind="verdict"),
        *chooser,
        contents(sections, lang),
        *sections,
    ]
    unlink_unprinted(whole, trace, printer.numbers)
    return Document(trace.heading.en, whole, lang, result.title, firm)


def tables_of_inputs(trace: Trace) -> set[str]:
    """The only steps of the working that a summary prints."""
    given = {step.rows for step in trace.of_kind("column")}
    return given | {step.view for step in trace.of_kind("input", "choice") if step.view}


def _from_frame(printer: Printer) -> list[El]:
    if not (names := frame_steps(printer.state.trace)):
        return []
    return [El("par", printer.say("frame-intro", case=printer.case)), *printer.working(names)[1:]]


def _with_cases(blocks: list[El], names: list[str]) -> list[El]:
    """Tell each step and row the load case that its heading names."""
    case = ""
    for block in blocks:
        if block.tag == "heading" and block.attrs["level"] > 1:
            named = (name for name in names if name in block.text)
            case = max(named, key=lambda n: (block.text.endswith(f" {n}"), len(n)), default="")
        for part in block.find("step", "row") if case else ():
            part.attrs["case"] = case
    return blocks


def numbered(blocks: list[El], lang: str) -> list[El]:
    """Number the headings and the captions, and keep a lead-in on the page of its first step."""
    chapter, chapters, sections = "0", 0, 0
    figures = 0
    for block, following in pairwise(blocks):
        if block.tag == "par" and following.tag == "step":
            block.attrs["sticky"] = True
    for block in blocks:
        if block.tag == "heading" and (level := block.attrs["level"]) <= 2:
            if level == 1:  # an appendix has a letter
                chapters += "letter" not in block.attrs
                chapter, sections = block.attrs.pop("letter", str(chapters)), 0
            sections += level == 2
            number = chapter if level == 1 else f"{chapter}.{sections}"
            block.attrs |= {"number": number, "id": f"section-{number}"}
        for figure in block.find("figure"):
            image, caption = figure.parts
            image.attrs["alt"] = plain(caption)
            if caption.children:
                figures += 1
                caption.children = (
                    El("strong", phrase("figure", lang, n=figures)),
                    " ",
                    *caption.children,
                )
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
