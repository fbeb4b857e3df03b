"""The text that a load table added."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from calclib.checking.legacy.numbers import printed, quantity_text, ratio_text
from calclib.checking.legacy.steps import GIVEN, ON_PAGE_ONE, Steps, table
from calclib.core.evaluation.envelope import Envelope
from calclib.typeset.element import Content, El, row

_MAX_LISTED = 100


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(65 + number % 26)


def _side_by_side(names: list[str]) -> list[list[str]]:
    tables = math.ceil(len(names) / 9)
    return [part.tolist() for part in np.array_split(names, tables)] if names else []


@dataclass
class LoadCases:
    main: Steps
    envelope: Envelope
    shown: int

    def _in_row(self, index: int, prefix: str = "", own: frozenset[str] = frozenset()) -> Steps:
        numbers = {name: prefix + n if name in own else n for name, n in self.main.numbers.items()}
        state, case = self.envelope.state_of(index), self.envelope.loads.names[index]
        return replace(self.main, state=state, numbers=numbers, case=case)

    @cached_property
    def _others(self) -> dict[int, tuple[Steps, list[str]]]:
        envelope, trace = self.envelope, self.main.state.trace
        checks: dict[int, list[str]] = {}
        for name, index in envelope.worst.items():
            if index != self.shown and name in envelope.varying:
                checks.setdefault(index, []).append(name)
        found = {}
        for number, index in enumerate(sorted(checks), 1):
            needed = set(trace.behind(checks[index]))
            while views := {trace.steps[name].view for name in needed} - needed - {""}:
                needed = set(trace.behind(needed | views))
            names = [name for name in trace.steps if name in needed and name in envelope.varying]
            found[index] = (self._in_row(index, _letters(number), frozenset(names)), names)
        return found

    def number(self, check: str) -> str:
        other = self._others.get(self.envelope.worst[check])
        return (other[0] if other else self.main).number(check)

    def flagged(self, flag: str, name: str) -> tuple[Steps, str]:
        """Return the steps of the first row that raises a flag, and words that name its rows."""
        envelope, say = self.envelope, self.main.say
        if name not in envelope.varying or (flag, name) not in envelope.flagged:
            return self.main, ""
        rows = np.flatnonzero(envelope.flagged[flag, name]).tolist()
        where = say("in-cases", names=", ".join(envelope.loads.names[i] for i in rows[:5]))
        if len(rows) > 5:
            where += say("and-more", n=len(rows) - 5)
        return self._others[rows[0]][0] if rows[0] in self._others else self._in_row(rows[0]), where

    def extremes(self, name: str) -> list[str]:
        main, envelope = self.main, self.envelope
        if name not in envelope.results:
            return [main.value(name), main.say("every-case")] * 2
        values, unit = envelope.results[name], main.maths.unit(name)
        return [
            text
            for i in (int(np.argmin(values)), int(np.argmax(values)))
            for text in (quantity_text(float(values[i]), unit), envelope.loads.names[i])
        ]

    def listing(self) -> list[El]:
        envelope, remark = self.envelope, self.main.remark
        count = len(envelope.loads.names)
        checks = [name for name in envelope.ratios if name in envelope.varying]
        rows_shown = list(range(count))
        blocks = [remark("loads-intro", n=count, case=envelope.loads.names[self.shown])]
        if count > _MAX_LISTED:
            severity = reduce(np.maximum, map(envelope.severity, checks), np.zeros(count))
            top = np.argsort(-severity, kind="stable")[: _MAX_LISTED // 2].tolist()
            rows_shown = sorted({*top, *self._others, self.shown})
            blocks.append(
                remark("loads-cut", n=len(rows_shown), failed=int((~envelope.passed).sum()))
            )
        columns = [*envelope.loads.columns, *envelope.results]
        blocks += [self._loads(part, rows_shown) for part in _side_by_side(columns)]
        if checks:
            blocks.append(remark("ratios-intro"))
        return blocks + [self._ratios(part, rows_shown) for part in _side_by_side(checks)]

    def _loads(self, names: list[str], rows_shown: list[int]) -> El:
        main, loads = self.main, self.envelope.loads
        known, statuses = loads.columns | self.envelope.results, self.envelope.statuses
        columns = [known[name] / main.maths.unit(name).scale for name in names]
        rows = []
        for i in rows_shown:
            values = (printed(float(column[i]), 5).text for column in columns)
            rows.append(row(loads.names[i], *values, main.say(statuses[i])))
        for key, pick in (("largest", np.fmax.reduce), ("smallest", np.fmin.reduce)):
            rows.append(row(main.say(key), *(printed(float(pick(c)), 5).text for c in columns)))
        head: list[Content] = [main.say("load-case"), *map(main.column_head, names)]
        return table([*head, main.say("result")], rows)

    def _ratios(self, checks: list[str], rows_shown: list[int]) -> El:
        def cell(check: str, index: int) -> str:
            outcome = self.envelope.outcome(check, index)
            ratio = outcome.ratio
            text = f"{ratio:.3f}" if 0.0005 <= ratio < 0.9995 else ratio_text(ratio)
            if 0 < ratio < 0.0005:
                text = "< 0.001"
            return text if outcome.passed else f"{text}!"

        names = self.envelope.loads.names
        rows = [row(names[i], *(cell(check, i) for check in checks)) for i in rows_shown]
        return table([self.main.say("load-case"), *map(self.number, checks)], rows)

    def derivations(self) -> list[El]:
        main = self.main
        blocks = [El("heading", main.say("other-cases")), main.remark("other-cases-intro")]
        for steps, names in self._others.values():
            shown = {s.view or s.name: s for s in map(steps.state.trace.steps.__getitem__, names)}
            blocks.append(El("heading", steps.say("load-case"), " ", steps.case))
            blocks += steps.inputs([s for s in shown.values() if s.kind in GIVEN and not s.view])
            worked = (s for s in shown.values() if s.view or s.kind not in (*GIVEN, *ON_PAGE_ONE))
            blocks += map(steps.step, worked)
        return blocks if self._others else []
