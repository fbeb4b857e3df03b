"""Whether the record of what was printed says what the trace says, in whatever words and order.

The pages are held against the record; this holds the record against the trace, so that it is no
use to alter both.
"""

import re
from collections.abc import Iterator

from calclib.checking.listing import list_remarks
from calclib.checking.pages.equations import Equations
from calclib.checking.pages.facts import Facts, WorkedStep, phrases_of
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.headings import misnumbered
from calclib.checking.pages.quantities import quantity_in
from calclib.checking.pages.reading import letters_of
from calclib.checking.pages.record_form import malformed_blocks
from calclib.checking.pages.row_check import RowReading, names_its_rows
from calclib.checking.pages.step_check import StepCheck
from calclib.checking.pages.tables import Tables, statuses_in
from calclib.checking.pages.verdict_words import is_negative, status_of, verdicts_in, with_waiver
from calclib.checking.record import Record, drawn, number_of, opening_words, row_words
from calclib.core.evaluation.premises import BROKEN, UNTESTED, WAIVED
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.text import Text
from calclib.core.trace import kinds
from calclib.core.trace.row_tables import involves_rows
from calclib.typeset.element import El


class RecordCheck:
    def __init__(self, record: Record, result: Result) -> None:
        self.record, self.result, self.trace = record, result, result.trace
        self.facts = Facts(record, result)
        self.tables = Tables(self.facts)
        self.faults: list[str] = []
        self.remarks: list[str] = []
        self._whole = El("seq", *record.blocks)
        self._unread: list[str] = []
        self._statements: list[str] = []
        self._printed: set[tuple[str, str | None]] = set()
        self._heading = ""
        if not {*TITLE_FIELDS, "sheet"} <= {key for key, label in record.labels.items() if label}:
            self._differs("the title block")
        for place in (*malformed_blocks(record.blocks), *misnumbered(record)):
            self._differs(place)
        self._banner()
        self._links()
        self._on_page_one = self.tables.shown
        for block in record.blocks:
            if block.tag == "pagebreak":
                self._on_page_one = set(self._on_page_one)
            self._block(block)
        self._notices()
        self._missing()
        self._list("Calculus and derivations whose notation was NOT read back", self._statements)
        self._list("NOT read back as mathematics, but for their results; read them", self._unread)

    def _differs(self, place: str) -> None:
        self.faults.append(f"{place} is not printed as the trace has it")

    def _list(self, what: str, names: list[str]) -> None:
        self.remarks += list_remarks({what: list(dict.fromkeys(names))})

    def _banner(self) -> None:
        verdict, banners = self.result.verdict, list(self._whole.find("banner"))
        opening = [b for b in self.record.blocks if b.tag not in ("headline", "heading")]
        status = with_waiver(verdict.status, verdict.on_waiver)
        if not banners or not any(opening[0].find("banner")):
            self.faults.append("the report does not open with its verdict")
        for banner in banners:
            if status_of(drawn(banner.children[0])) != status or not self._banner_figures(banner):
                self._differs("the verdict on page 1")

    def _banner_figures(self, banner: El) -> bool:
        """Besides the names in it, it has only counts of checks and the governing ratio."""
        verdict, worst = self.result.verdict, self.result.verdict.governing
        causes = [name for name, s in verdict.premises.items() if s in (BROKEN, WAIVED)]
        if worst:
            causes.append(worst.name)
        texts = [self.facts.steps[name].text(self.result.lang) for name in causes]
        lines = (
            c for part in banner.find("banner", "seq") for c in part.children if isinstance(c, str)
        )
        names = {phrase for text in texts for phrase in phrases_of(text)}
        names |= {*verdict.premises, *self.facts.outcomes}
        words = " ".join(line for line in lines if squeezed(line) not in names)
        words = "".join(words.rsplit(worst.case, 1)) if worst and worst.case else words
        failed = sum(not check.passed for check in verdict.checks)
        counts = {1, len(verdict.checks), failed, len(verdict.checks) - failed}
        for number in re.findall(r"[-−]?\d+(?:\.\d+)?(?:×10[⁻⁰¹²³⁴-⁹]+)?", words, re.ASCII):
            quantity = quantity_in(number)
            is_ratio = quantity and worst and quantity.shows_ratio(worst.ratio)
            if not is_ratio and not (number.isdecimal() and int(number) in counts):
                return False
        return verdict.status == "pass" or "pass" not in verdicts_in(words)

    def _links(self) -> None:
        numbers = {part.attrs.get("id"): number_of(part) for part in self.record.steps()}
        for link in self._whole.find("ref"):
            number = numbers.get(link.attrs.get("to"))
            if number and re.fullmatch(r"[A-Z]*\d+", link.text) and link.text != number:
                self._differs(f"a reference to step {number}")
        legend = self.facts.legend
        for cell in (cell for cell in self._whole.find("cell") if any(cell.find("math"))):
            for link in (link for link in cell.find("mrow") if "to" in link.attrs):
                name, letters = legend.steps.get(link.attrs["to"], ""), letters_of([link])
                if legend.letters.get(name, letters) != letters:
                    self._differs(f"the symbol of {name}")

    def _block(self, block: El) -> None:
        if block.tag == "heading":
            self._heading = block.text
        elif block.tag == "step":
            self._step(block)
        elif block.tag == "table":
            astray = (line for line in block.parts if not self._is_under_its_case(line))
            for line in (*self.tables.wrong_rows(block), *astray):
                self._differs(row_words(line))
        elif block.tag == "badge":
            self._differs(f"the verdict {block.text!r}")
        elif block.tag in ("item", "finding") and not self._remark(block):
            self._differs(opening_words(block))
        elif block.tag not in ("item", "finding", "banner"):
            for part in block.parts:
                self._block(part)

    def _is_under_its_case(self, part: El) -> bool:
        """Another load case's values stand under a heading that names it, and not D+L for D."""
        case = part.attrs.get("case")
        if not case:
            return True
        longer = (name for name in self.facts.rows if case in name and name != case)
        return case in self._heading and not any(self._heading.endswith(f" {n}") for n in longer)

    def _step(self, block: El) -> None:
        check = StepCheck(block, self.tables)
        name, case = check.step.name, check.case
        self._printed.add((name, case))
        if not self._is_under_its_case(block) or not check.agrees():
            self._differs(f"step {block.attrs['number']} ({name})")
        if check.is_working_unread:
            self._unread.append(name)
        if check.are_statements_unread:
            self._statements.append(name)

    def _remark(self, item: El) -> bool:
        """Check an item of a list, or a note. One about no step is the author's prose."""
        facts, flags = self.facts, self.result.flags()
        said, linked = statuses_in(item), facts.linked(item)
        # A premise may be broken in some load cases, and untested in others.
        if said == [UNTESTED] and linked:
            return all((UNTESTED, step.name) in flags for step in linked)
        premises = self.result.verdict.premises
        if said and set(said) != {premises[s.name] for s in linked if s.name in premises}:
            return False
        notices = [step for step in facts.steps.values() if isinstance(step, kinds.NoticeStep)]
        flagged = [facts.steps[name] for _, name in flags]
        subjects = [step for step in (*notices, *flagged) if facts.says(item, step.text)]
        text = drawn(item)
        cases = [None, *(name for name in facts.rows if name in text)]
        return not subjects or any(self._has_figures_of(item, subjects, case) for case in cases)

    def _has_figures_of(self, item: El, steps: list[kinds.Step], case: str | None) -> bool:
        state, legend = self.facts.state(case), self.facts.legend
        if any(involves_rows(step, self.facts.steps) for step in steps):
            return names_its_rows(item, state) and RowReading(item, steps, state, legend).agrees
        return all(map(Equations(steps, state, legend).agrees, item.find("equation")))

    def _is_said(self, notice: kinds.Step) -> bool:
        return notice.expr is None or self.result.state[notice.name] == 1

    def _due_notices(self) -> Iterator[tuple[str, Text]]:
        """Yield each text that page 1 must have, with the kind of list that it belongs in."""
        for limitation in self.trace.every(kinds.NotCheckedStep):
            yield "not-checked", limitation.text
        for flag, name in self.result.flags():
            step = self.facts.steps[name]
            yield "warnings" if flag == "raised" else "", step.text
            if flag == WAIVED and isinstance(step, kinds.PremiseStep):
                yield "", Text(step.waiver)
        for assumption in filter(self._is_said, self.trace.every(kinds.AssumptionStep)):
            yield "assumptions", assumption.text

    def _notices(self) -> None:
        notices = list(self._whole.find("notice"))
        for kind, text in self._due_notices():
            lists = (notice for notice in notices if kind in ("", notice.attrs.get("kind")))
            if not any(self.facts.says(notice, text) for notice in lists):
                self.faults.append(f"page 1 leaves out {text(self.result.lang)[:60]!r}")
        for notice in notices:
            title = drawn(notice.children[0])
            if notice.attrs.get("kind") == "not-checked" and not is_negative(title):
                self._differs(f"the list {title!r}")
        hashes = " ".join([self.result.input_hash, self.result.notebook_hash, *self.result.prose])
        for line in (line for line in self._whole.find("row") if len(line.parts) == 2):
            value = line.parts[1].text
            if re.fullmatch("[0-9a-f]{64}", value) and value not in hashes:
                self._differs(row_words(line))

    def _terms(self) -> None:
        """Check that the printed formulas' assumptions and departures are stated."""
        printed = {name for name, _ in self._printed} - self.result.state.skipped.keys()
        terms = [self.facts.steps[name].terms for name in sorted(printed)]
        texts = dict.fromkeys(text for t in terms for text in (*t.assumptions, *t.departures))
        places = list(self._whole.find("item", "row", "remark", "par"))
        whole = squeezed(" ".join(map(drawn, places)))
        for words in (text(self.result.lang) for text in texts):
            if not all(phrase in whole for phrase in phrases_of(words)):
                self.faults.append(f"the report leaves out {words[:60]!r}")

    def _unprinted_steps(self) -> list[str]:
        steps = self.facts.steps
        given = kinds.InputStep | kinds.ChoiceStep
        printed = {name for name in self.tables.shown if isinstance(steps[name], given)}
        printed |= {name for name, case in self._printed if case is None}
        return [
            name
            for name, step in steps.items()
            if not isinstance(step, kinds.NoticeStep) and name not in self.result.state.skipped
            if name not in printed and step.view not in printed
        ]

    def _missing(self) -> None:
        facts, envelope = self.facts, self.facts.envelope
        on_page_one = [*facts.outcomes, *self.trace.results]
        for name in on_page_one:
            if name not in self._on_page_one and facts.steps[name].has_number:
                self.faults.append(f"page 1 leaves out {name}")
        absent = self._unprinted_steps()
        has_working = any(isinstance(facts.steps[name], WorkedStep) for name, _ in self._printed)
        if self.record.abridged and not has_working:
            self._list("The pages are ABRIDGED, and leave out these steps", absent)
            return
        self._terms()
        needed, numeric = (
            set(self.trace.behind(on_page_one)),
            kinds.InputStep | kinds.RowsStep | WorkedStep,
        )
        due = [name for name in absent if name in needed and isinstance(facts.steps[name], numeric)]
        self.faults += [f"the step {name} is not printed" for name in due]
        findings = list(self._whole.find("finding"))
        for note in filter(self._is_said, self.trace.every(kinds.NoteStep)):
            if not any(facts.says(finding, note.text) for finding in findings):
                absent.append(note.text(self.result.lang)[:60])
        self._list("Steps that are not printed", [name for name in absent if name not in due])
        if envelope is None:
            return
        for name, row in envelope.worst.items():
            case = envelope.loads.names[row]
            is_elsewhere = row != self.result.shown and name in envelope.varying
            if is_elsewhere and (name, case) not in self._printed:
                self.faults.append(f"the step {name} is not printed for load case {case}")
