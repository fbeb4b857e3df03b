"""Whether the record of what was printed says what the trace says, in whatever words and order.

The pages are held against the record; this holds the record against the trace, so that it is no
use to alter both.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from calclib.checking.pages.equations import Equations
from calclib.checking.pages.facts import Facts
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.quantities import Quantity, quantity_in
from calclib.checking.pages.reading import letters_of
from calclib.checking.pages.row_check import RowReading, names_its_rows, shows_rows
from calclib.checking.pages.statement_reading import statements_agree
from calclib.checking.pages.tables import Tables, quantities_of, row_words, statuses_in
from calclib.checking.pages.verdict_words import is_negative, status_of, verdicts_in
from calclib.checking.record import Record, drawn
from calclib.core.evaluation.premises import BROKEN, UNTESTED, WAIVED, premise_status
from calclib.core.expression.node import walk
from calclib.core.expression.precise import ORDINARY, is_over_rows
from calclib.core.stored.result import TITLE_FIELDS, Result
from calclib.core.text import Text
from calclib.core.trace.graph import NOTICES
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import involves_rows
from calclib.typeset.element import El

_WORKED = ("formula", "check", "residual", "lookup", "root", "iteration", "external")
_KINDS = (*_WORKED, "input", "choice", "premise", "matrix", "table")
_LISTED = 12
_FIGURES = re.compile(r"(?<![0-9^.])(?<!mm)[0-9]+(?:\.[0-9]+)?")


def _is_novel(step: Step) -> bool:
    """Of a kind whose notation is not known here."""
    operations = {node.op for node in walk(step.expr)} if step.expr is not None else set()
    has_more = step.kind in ("formula", "check") and bool(step.detail)
    return step.kind not in _KINDS or has_more or not operations <= ORDINARY


def _without_statements(block: El) -> El:
    kept = (
        child if isinstance(child, str) else _without_statements(child)
        for child in block.children
        if isinstance(child, str)
        or not (child.tag == "equation" and child.attrs.get("own_notation"))
    )
    return El(block.tag, *kept, **block.attrs)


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
        self._banner()
        self._links()
        for block in record.blocks:
            self._block(block)
        self._notices()
        self._missing()
        self._list("Calculus and derivations whose notation was NOT read back", self._statements)
        self._list("NOT read back as mathematics, but for their results; read them", self._unread)

    def _differs(self, place: str) -> None:
        self.faults.append(f"{place} is not printed as the trace has it")

    def _list(self, what: str, names: list[str]) -> None:
        if names := list(dict.fromkeys(names)):
            more = f" and {len(names) - _LISTED} more" * (len(names) > _LISTED)
            self.remarks.append(f"{what} ({len(names)}): {', '.join(names[:_LISTED])}{more}.")

    def _banner(self) -> None:
        verdict, facts = self.result.verdict, self.facts
        banners = list(self._whole.find("banner"))
        opening = [
            block for block in self.record.blocks if block.tag not in ("headline", "heading")
        ]
        status = verdict.status + " with waiver" * verdict.on_waiver
        if not banners or not any(opening[0].find("banner")):
            self.faults.append("the report does not open with its verdict")
        for banner in banners:
            unmet = (name for name, s in verdict.premises.items() if s in (BROKEN, WAIVED))
            texts = [facts.steps[name].text for name in unmet]
            texts += [facts.steps[verdict.governing.name].text] if verdict.governing else []
            if status_of(drawn(banner.children[0])) != status or not self._banner_figures(
                banner, texts
            ):
                self._differs("the verdict on page 1")

    def _banner_figures(self, banner: El, texts: list[Text]) -> bool:
        """Besides the names in it, it has only counts of checks and the governing ratio."""
        verdict, worst = self.result.verdict, self.result.verdict.governing
        lines = (
            c for part in banner.find("banner", "seq") for c in part.children if isinstance(c, str)
        )
        names = {phrase for text in texts for phrase in self.facts.phrases(text)}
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
        numbers = {
            part.attrs.get("id"): part.attrs.get("number") or drawn(part.children[0])
            for part in self.record.steps()
        }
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
            place = f"step {block.attrs['number']} ({block.attrs['step']})"
            if not self._step(block, self.facts.steps[block.attrs["step"]]):
                self._differs(place)
        elif block.tag == "table":
            for line in self.tables.wrong_rows(block):
                self._differs(row_words(line))
        elif block.tag == "badge":
            self._differs(f"the verdict {block.text!r}")
        elif block.tag in ("item", "finding") and not self._remark(block):
            self._differs(repr(" ".join(drawn(block).split())[:60]))
        elif block.tag not in ("item", "finding", "banner"):
            for part in block.parts:
                self._block(part)

    def _step(self, block: El, step: Step) -> bool:
        facts, case = self.facts, block.attrs.get("case")
        state = facts.state(case)
        self._printed.add((step.name, case))
        members = (
            [step, *(s for s in facts.steps.values() if s.view == step.name != s.name)]
            if step.view
            else [step]
        )
        if (case and case not in self._heading) or not facts.says(block.parts[0], step.text):
            return False
        source = El("seq", *block.find("source"))
        if source.text and not all(facts.says(source, ref.place) for ref in step.terms.refs):
            return False
        if not self._has_verdict(block, step, case):
            return False
        if step.terms.statements and step.name not in state.skipped:
            if (agree := statements_agree(block, step, facts.legend, facts.steps)) is False:
                return False
            self._statements += [step.name] * (agree is None)
            block = _without_statements(block)
        if involves_rows(step, facts.steps):
            return self._has_its_rows(block, step, case)
        if block.attrs.get("own_notation") or any(map(_is_novel, members)):
            if self._is_worked(block, members, case):
                return True
            self._unread.append(step.name)
            return (
                not step.has_number
                or step.name in state.skipped
                or any(
                    quantity.shows(state[step.name], step.unit) for quantity in _quantities(block)
                )
            )
        return self._is_worked(block, members, case)

    def _has_its_rows(self, block: El, step: Step, case: str | None) -> bool:
        state = self.facts.state(case)
        for table in block.find("table"):
            if "rows" not in table.attrs:
                if step.kind != "iteration" or any(self.tables.wrong_rows(table, step, case)):
                    return False
            elif not shows_rows(table, state):
                return False
        if not names_its_rows(block, state):
            return False
        if step.kind == "rows" or step.name in state.skipped:
            return RowReading(block, [step], state, self.facts.legend).agrees
        if step.kind == "lookup":
            quoted = list(block.find("remark"))[1:2]  # after the one that names the row
            if not self._quotes_its_table(El("seq", *quoted), step):
                return False
        read = RowReading(block, [step], state, self.facts.legend)
        if read.agrees and (read.compared if step.kind == "premise" else read.worked):
            return True
        nodes = () if step.expr is None else walk(step.expr)
        operations = {node.op for node in nodes if not is_over_rows(node)}
        # A sum that is taken in plain numbers, inside an empirical formula, is not read back.
        is_known = operations <= ORDINARY and not any(
            is_over_rows(node)
            for whole in (walk(step.expr) if step.expr is not None else ())
            if whole.op == "with_unit"
            for node in walk(whole)
        )
        if not block.attrs.get("own_notation") and is_known:
            return False
        self._unread.append(step.name)
        return (
            not step.has_number
            or step.is_row_wise
            or any(quantity.shows(state[step.name], step.unit) for quantity in _quantities(block))
        )

    def _has_verdict(self, block: El, step: Step, case: str | None) -> bool:
        said = statuses_in(block)
        if step.kind == "check":
            return said == [self.facts.status(step.name, case)]
        if step.kind == "premise":
            return said == [premise_status(self.facts.state(case), step)]
        return not said or step.kind not in _KINDS

    def _is_worked(self, block: El, members: list[Step], case: str | None) -> bool:
        step, state = members[0], self.facts.state(case)
        if step.kind == "table":
            return self.tables.shows_view(block, step, case)
        equations = Equations(members, state, self.facts.legend)
        if not all(map(equations.agrees, block.find("equation"))):
            return False
        if step.kind == "lookup" and not self._quotes_its_table(block, step):
            return False
        solver = step if step.kind == "iteration" else None
        if any(any(self.tables.wrong_rows(table, solver, case)) for table in block.find("table")):
            return False
        if equations.gives_inverse(block, step):
            return True
        due = (s.name for s in members if s.kind in _WORKED and s.name not in state.skipped)
        if step.kind == "premise":
            return equations.compared or premise_status(state, step) == UNTESTED
        return step.kind in _KINDS and all(equations.own[name] in equations.worked for name in due)

    def _quotes_its_table(self, block: El, step: Step) -> bool:
        quoted = " ".join(remark.text for remark in block.find("remark"))
        table = " ".join(f"{key} {value}" for key, value in step.detail["table"].items())
        labels = self.facts.steps[step.detail["uses"][0]].detail.get("labels", {})
        table += "".join(f" {words}" for label in labels.values() for words in label)
        known = [table, *(text(self.result.lang) for text in step.terms.departures)]
        return set(_FIGURES.findall(quoted)) <= set(_FIGURES.findall(" ".join(known)))

    def _subjects(self, item: El) -> list[Step]:
        told = (s for s in self.trace.of_kind(*NOTICES) if self.facts.says(item, s.text))
        flagged = (self.facts.steps[name] for _, name in self.result.flags())
        return [*told, *(s for s in flagged if self.facts.says(item, s.text))]

    def _remark(self, item: El) -> bool:
        """An item of a list, or a note among the steps. One about no step is the author's prose."""
        facts, premises = self.facts, self.result.verdict.premises
        about = {premises.get(step.name) for step in facts.linked(item) if step.kind == "premise"}
        # A premise may be broken in some load cases, and untested in others.
        if statuses_in(item) == [UNTESTED] and (linked := facts.linked(item)):
            return all((UNTESTED, step.name) in self.result.flags() for step in linked)
        if (said := statuses_in(item)) and set(said) != about:
            return False
        if not (subjects := self._subjects(item)):
            return True
        text = drawn(item)
        for case in (None, *(name for name in facts.rows if name in text)):
            if any(involves_rows(step, facts.steps) for step in subjects):
                state = facts.state(case)
                if (
                    names_its_rows(item, state)
                    and RowReading(item, subjects, state, facts.legend).agrees
                ):
                    return True
                continue
            equations = Equations(subjects, facts.state(case), facts.legend)
            if all(map(equations.agrees, item.find("equation"))):
                return True
        return False

    def _due_notices(self) -> Iterator[tuple[str, Text]]:
        """Each text that page 1 must have, and the kind of list that it belongs in, if any."""
        steps, state = self.facts.steps, self.result.state
        for step in self.trace.of_kind("not-checked"):
            yield "not-checked", step.text
        for flag, name in self.result.flags():
            yield "warnings" if flag == "raised" else "", steps[name].text
            if flag == "waived":
                yield "", Text(steps[name].detail["waiver"])
        if not self.record.abridged:
            for step in self.trace.of_kind("assumption"):
                if step.expr is None or state[step.name] == 1:
                    yield "assumptions", step.text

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
            if (
                re.fullmatch("[0-9a-f]{64}", line.parts[1].text)
                and line.parts[1].text not in hashes
            ):
                self._differs(row_words(line))

    def _terms(self) -> None:
        """What the formulas that are printed assume, and where they depart from their sources."""
        printed = {name for name, _ in self._printed} - self.result.state.skipped.keys()
        terms = [self.facts.steps[name].terms for name in sorted(printed)]
        texts = dict.fromkeys(text for t in terms for text in (*t.assumptions, *t.departures))
        places = list(self._whole.find("item", "row", "remark", "par"))
        whole = squeezed(" ".join(map(drawn, places)))
        for text in () if self.record.abridged else texts:
            if not all(phrase in whole for phrase in self.facts.phrases(text)):
                self.faults.append(f"the report leaves out {text(self.result.lang)[:60]!r}")

    def _missing(self) -> None:
        trace, facts, shown = self.trace, self.facts, self.tables.shown
        checks = list(facts.outcomes)
        self.faults += [
            f"page 1 leaves out {name}"
            for name in (*checks, *trace.results)
            if name not in shown and facts.steps[name].has_number
        ]
        printed = shown - {
            s.name for s in trace.steps.values() if s.kind not in ("input", "choice")
        }
        self._terms()
        printed |= {name for name, case in self._printed if case is None}
        absent = [
            name
            for name, step in trace.steps.items()
            if step.kind not in NOTICES and name not in self.result.state.skipped
            if name not in printed and step.view not in printed
        ]
        if self.record.abridged:
            self._list("The pages are ABRIDGED, and leave out these steps", absent)
            return
        notes = list(self._whole.find("finding"))
        absent += [
            s.text(self.result.lang)[:60]
            for s in trace.of_kind("note")
            if s.expr is None or self.result.state[s.name] == 1
            if not any(facts.says(note, s.text) for note in notes)
        ]
        needed = set(trace.behind([*checks, *trace.results]))
        due = [
            n for n in absent if n in needed and facts.steps[n].kind in ("input", "rows", *_WORKED)
        ]
        self.faults += [f"the step {name} is not printed" for name in due]
        self._list("Steps that are not printed", [name for name in absent if name not in due])
        for name, row in facts.envelope.worst.items() if facts.envelope else ():
            assert facts.envelope is not None
            case = facts.envelope.loads.names[row]
            elsewhere = row != self.result.shown and name in facts.envelope.varying
            if elsewhere and (name, case) not in self._printed:
                self.faults.append(f"the step {name} is not printed for load case {case}")


def _quantities(block: El) -> Iterator[Quantity]:
    """Wherever they stand, in mathematics or in a table."""
    tokens = [*block.find("mn", "mtext"), El("mn")]
    for token, following in pairwise(tokens):
        unit = following.text if following.tag == "mtext" else ""
        yield from filter(None, (quantity_in(token.text, unit), quantity_in(token.text)))
    for table in block.find("table"):
        yield from quantities_of(table)
