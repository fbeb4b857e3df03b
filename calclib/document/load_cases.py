"""What a load table adds to a report: its rows, and the working of the other governing rows."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial, reduce

import numpy as np

from calclib.core.evaluation.envelope import Envelope
from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.core.evaluation.verdict import Outcome, Verdict, raised_flags
from calclib.document.first_page import flag_item, square_mark
from calclib.document.labels import unprinted_steps
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.numbers import DIGITS, in_full, printed, quantity_text, ratio_text

MAX_LISTED = 100
_COLUMNS_A_TABLE = 9
_CHECKS_A_TABLE = 8


def _letters(number: int) -> str:
    lead = _letters(number // 26 - 1) if number >= 26 else ""
    return lead + chr(ord("A") + number % 26)


def _side_by_side(names: list[str], most: int = _COLUMNS_A_TABLE) -> list[list[str]]:
    """Return the columns, shared evenly among as few tables as fit the page."""
    tables = math.ceil(len(names) / most)
    return [part.tolist() for part in np.array_split(names, tables)] if names else []


@dataclass
class LoadCases:
    printer: Printer
    envelope: Envelope
    shown: int
    """The row that the notebook worked through."""

    def _printer(self, index: int, prefix: str = "", own: frozenset[str] = frozenset()) -> Printer:
        main = self.printer
        numbers = {name: prefix + n if name in own else n for name, n in main.numbers.items()}
        state = self.envelope.state_of(index)
        unprinted = {n: by for n, by in unprinted_steps(main.state).items() if n not in own}
        unprinted |= {n: by for n, by in unprinted_steps(state).items() if n in own}
        case = self.envelope.loads.names[index]
        return replace(main, state=state, numbers=numbers, case=case, unprinted=unprinted)

    @cached_property
    def _others(self) -> dict[int, tuple[Printer, list[str]]]:
        """For each other governing row: its printer, and the varying steps behind its verdicts."""
        envelope, trace = self.envelope, self.printer.state.trace
        checks: dict[int, list[str]] = {}
        premises = {
            name: envelope.worst_for_premise[name]
            for name, status in envelope.premises().items()
            if status in (BROKEN, WAIVED)
        }
        for name, index in (envelope.worst | premises).items():
            if index != self.shown and name in envelope.varying:
                checks.setdefault(index, []).append(name)
        found = {}
        for number, index in enumerate(sorted(checks), 1):
            needed = set(trace.behind(checks[index]))
            # A matrix is printed whole, so all its entries need their working.
            while views := {trace.steps[name].view for name in needed} - needed - {""}:
                needed = set(trace.behind(needed | views))
            names = [name for name in trace.steps if name in needed and name in envelope.varying]
            found[index] = (self._printer(index, _letters(number), frozenset(names)), names)
        return found

    def printer_of(self, check: Outcome) -> Printer:
        """Return the printer of the load case that governs a check."""
        other = self._others.get(self.envelope.worst[check.name])
        return other[0] if other else self.printer

    def link(self, check: Outcome) -> Content:
        return self.printer_of(check).link(check.name)

    @property
    def verdict(self) -> Verdict:
        """The verdict as it is printed: a check that the loads do not affect names no case."""
        verdict, every = self.envelope.verdict, self.printer.say("every-case")
        checks = [
            c if c.name in self.envelope.varying else replace(c, case=every) for c in verdict.checks
        ]
        return replace(verdict, checks=checks)

    def warnings(self) -> list[El]:
        envelope, say = self.envelope, self.printer.say
        flags = dict.fromkeys([*envelope.flagged, *raised_flags(self.printer.state)])
        items, printer_at = [], cache(self._printer)
        for flag, name in sorted(flags, key=lambda key: key[0] != "outside"):
            if name not in envelope.varying or (flag, name) not in envelope.flagged:
                items.append(flag_item(self.printer, flag, name))
                continue
            rows = np.flatnonzero(envelope.flagged[flag, name]).tolist()
            if flag in (BROKEN, WAIVED):  # the figures that are shown are those of the first
                rows.sort(key=lambda index: index != envelope.worst_for_premise[name])
            names = ", ".join(envelope.loads.names[index] for index in rows[:5])
            where = say("in-cases", names=names)
            if len(rows) > 5:
                where += say("and-more", n=len(rows) - 5)
            printer = self._others[rows[0]][0] if rows[0] in self._others else printer_at(rows[0])
            items.append(flag_item(printer, flag, name, where))
        return items

    def main_results(self) -> list[El]:
        """Return the least and the greatest of each main result, with their load cases."""
        printer, envelope = self.printer, self.envelope

        def extremes(name: str) -> list[Content]:
            if name not in envelope.results and name in envelope.varying:  # a row's name
                return [printer.value(name), envelope.loads.names[self.shown]] * 2
            if name not in envelope.results:
                return [printer.value(name), self.printer.say("every-case")] * 2
            values, unit = envelope.results[name], printer.maths.unit(name)
            cells: list[Content] = []
            for i in (np.argmin(values), np.argmax(values)):  # a row with no value comes first
                text = quantity_text(float(values[i]), unit, whole=False)
                cells += [text, envelope.loads.names[i]]
            return cells

        steps = map(printer.state.trace.steps.__getitem__, printer.state.trace.results)
        rows = [row(printer.link(s.name), printer.title(s), *extremes(s.name)) for s in steps]
        keys = ("step", "main-results", "smallest", "load-case", "largest", "load-case")
        head = [printer.say(key) for key in keys]
        return [table(["auto", "1fr", *["auto"] * 4], head, rows, "rlrlr")] if rows else []

    def listing(self) -> list[El]:
        envelope, say = self.envelope, self.printer.say
        count = len(envelope.loads.names)
        checks = [name for name in envelope.ratios if name in envelope.varying]
        listed = list(range(count))
        blocks = [El("par", say("loads-intro", n=count, case=envelope.loads.names[self.shown]))]
        if count > MAX_LISTED:
            severity = reduce(np.maximum, map(envelope.severity, checks), np.zeros(count))
            severity = np.where(envelope.passed, severity, np.maximum(severity, 1))
            top = np.argsort(-severity, kind="stable")[: MAX_LISTED // 2].tolist()
            listed = sorted({*top, *self._others, self.shown})
            failed = int((~envelope.passed).sum())
            blocks.append(El("par", say("loads-cut", n=len(listed), failed=failed)))
        for part in _side_by_side([*envelope.forces.columns | envelope.results]):
            blocks.append(self._loads_table(part, listed))
        if checks:
            blocks.append(El("par", say("ratios-intro"), sticky=True))
        for part in _side_by_side(checks, _CHECKS_A_TABLE):
            blocks.append(self._ratios_table(part, listed))
        return blocks + self._premises_table(listed)

    def governing_loads(self) -> list[El]:
        """Return the loads of the cases that govern, for a summary."""
        names, listed = self.envelope.loads.names, sorted({*self._others, self.shown})
        intro = self.printer.say("loads-summary", n=len(names), case=names[self.shown])
        parts = _side_by_side([*self.envelope.forces.columns])
        return [El("par", intro, sticky=True), *(self._loads_table(p, listed) for p in parts)]

    def _premises_table(self, listed: list[int]) -> list[El]:
        """Return the premises that some load case breaks; page 1 names those that always hold."""
        envelope, printer = self.envelope, self.printer
        unmet = (n for n, status in envelope.premises().items() if status in (BROKEN, WAIVED))
        names = [name for name in unmet if name in envelope.varying]
        if not names:
            return []
        rows = []
        for i in listed:
            badges = (printer.premise_badge(envelope.premises(i)[name]) for name in names)
            rows.append(row(envelope.loads.names[i], *badges))
        steps = printer.state.trace.steps
        return [self._table([El("seq", *printer.title(steps[name])) for name in names], rows)]

    def _table(self, head: list[Content], rows: list[El]) -> El:
        widths, align = ["1fr"] + ["auto"] * len(head), "l" + "r" * len(head)
        return table(widths, [self.printer.say("load-case"), *head], rows, align)

    def _loads_table(self, names: list[str], listed: list[int]) -> El:
        printer, loads = self.printer, self.envelope.loads
        known, statuses = loads.columns | self.envelope.results, self.envelope.statuses
        given, found = partial(in_full, digits=5), partial(printed, digits=DIGITS)
        columns = [
            (given if name in loads.columns else found, printer.maths.unit(name).shown(known[name]))
            for name in names
        ]
        rows = [
            row(
                loads.names[i],
                *(show(float(column[i])).text for show, column in columns),
                printer.status_badge(statuses[i], self.envelope.on_waiver(i)),
                strong=i == self.shown or i in self._others,
            )
            for i in listed
        ]
        for key, pick in (("largest", np.fmax.reduce), ("smallest", np.fmin.reduce)):
            extremes = (show(float(pick(column))).text for show, column in columns)
            rows.append(row(El("strong", printer.say(key)), *extremes, ""))
        return self._table([*map(printer.column_head, names), printer.say("result")], rows)

    def _ratios_table(self, checks: list[str], listed: list[int]) -> El:
        envelope = self.envelope

        def cell(check: str, index: int) -> Content:
            outcome = envelope.outcome(check, index)
            if 0 < outcome.ratio < 0.0005:
                text = "< 0.001"
            elif 0.0005 <= outcome.ratio < 0.9995:
                text = f"{outcome.ratio:.3f}"
            else:
                text = ratio_text(outcome.ratio)
            if not outcome.passed:
                return El("badge", f"{text} !", status="fail")
            return El("strong", text) if index == envelope.worst[check] else text

        rows = [row(envelope.loads.names[i], *(cell(check, i) for check in checks)) for i in listed]
        printer = self.printer
        head: list[Content] = [
            El(
                "small",
                *printer.title(printer.state.trace.steps[check]),
                *square_mark(printer, check),
                El("break"),
                El("seq", printer.say("step"), " ", self.link(Outcome(check, 0, True))),
            )
            for check in checks
        ]
        widths = ["auto", *["1fr"] * len(head)]
        return table(widths, [printer.say("load-case"), *head], rows, "l" + "r" * len(head))

    def derivations(self) -> list[El]:
        if not self._others:
            return []
        say = self.printer.say
        blocks = [El("heading", say("other-cases"), level=1), El("par", say("other-cases-intro"))]
        for index, (printer, names) in self._others.items():
            case, working = self.envelope.loads.names[index], printer.working(names)
            for part in El("seq", *working).find("step", "row"):
                part.attrs["case"] = case
            blocks += [El("heading", f"{say('load-case')} {case}", level=2), *working]
        return blocks
