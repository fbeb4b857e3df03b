"""A step that was commented on: what it was, and what the next revision made of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calclib.checking.comments.places import Subject
from calclib.checking.diff.report import same_value, told_apart, working_of
from calclib.core.evaluation.premises import premise_status, resting_on
from calclib.core.evaluation.verdict import Outcome, verdict_of
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import Step
from calclib.document.labels import Labels, step_numbers
from calclib.language.own_units import units_known
from calclib.phrases import phrase
from calclib.typeset.element import El
from calclib.typeset.numbers import DIGITS, printed, ratio_text, unit_text
from calclib.typeset.plain_text import plain

# The parts of a step's detail that are printed as words.
_WORDED = ("labels", "default", "head", "rows", "title", "remark", "method", "hash")


@dataclass
class Reading:
    """A step of one revision, in one load case."""

    result: Result
    subject: Subject
    lang: str
    units: str

    def __post_init__(self) -> None:
        result, self.name = self.result, self.subject.name
        self.case, state = "", result.state
        if envelope := result.envelope:
            names = envelope.loads.names
            self.case = self.subject.case if self.subject.case in names else names[result.shown]
            state = envelope.state_of(names.index(self.case))
        self.state, self.labels = state, Labels(state, self.lang, self.units)

    @property
    def step(self) -> Step:
        return self.result.trace.steps[self.name]

    @cached_property
    def members(self) -> list[Step]:
        """A table or a matrix is printed as one step."""
        steps = self.result.trace.steps.values()
        return [
            s
            for s in steps
            if self.name in (s.name, s.view) or (s.kind, s.rows) == ("column", self.name)
        ]

    def _outcome(self, *, overall: bool) -> Outcome | None:
        verdict = self.result.verdict if overall else verdict_of(self.state)
        return next((check for check in verdict.checks if check.name == self.name), None)

    @property
    def title(self) -> str:
        if not self.name:
            return phrase("comment-on-verdict", self.lang)
        return plain(El("seq", *self.labels.title(self.step)))

    def verdict(self, *, overall: bool) -> str:
        if not self.name:
            verdict = self.result.verdict
            return self.labels.status_badge(verdict.status, verdict.on_waiver).text
        if self.step.kind == "premise":
            status = self.result.verdict.premises.get(self.name) if overall else None
            return self.labels.premise_badge(status or premise_status(self.state, self.step)).text
        return self.labels.badge(found).text if (found := self._outcome(overall=overall)) else ""

    def ratio(self, *, overall: bool) -> float | None:
        found = self._outcome(overall=overall) if self.name else self.result.verdict.governing
        return found.ratio if found else None

    def in_case(self, text: str, case: str | None = None) -> str:
        varies = self.result.envelope and (
            not self.name or self.name in self.result.envelope.varying
        )
        return f"{text} ({case or self.case})" if text and varies else text

    def value(self, *, overall: bool | None = None) -> str:
        overall = self.subject.is_summary if overall is None else overall
        worst = self._outcome(overall=overall) if self.name else self.result.verdict.governing
        if worst:
            said = f"{ratio_text(worst.ratio)} {self.verdict(overall=overall)}"
            return self.in_case(said, worst.case)
        if not self.name or self.step.kind == "premise":
            return self.verdict(overall=overall)
        if self.name in self.state.skipped:
            return phrase("comment-not-applicable", self.lang)
        if self.step.kind != "choice" and not self.step.has_number:
            return ""
        with units_known(self.members):
            if self.step.kind == "input":  # with the digits that its row has
                unit = self.labels.maths.unit(self.name)
                number = printed(unit.shown(self.state[self.name]), DIGITS + 2)
                return self.in_case(f"{number.text} {unit_text(unit)}".strip())
            return self.in_case(self.labels.value(self.name))

    def wording(self) -> list[object]:
        return [
            (step.text, step.symbol, step.unit, *map(step.detail.get, _WORDED))
            for step in self.members
        ]

    def waivers(self) -> dict[str, str]:
        """The reasons, by premise: its own, those that a check rests on, or all for the verdict."""
        trace = self.result.trace
        return {
            premise.name: reason
            for premise in trace.of_kind("premise")
            if (reason := premise.detail.get("waiver"))
            and self.name in ("", premise.name, *resting_on(trace, premise))
        }

    def in_every_case(self) -> list[object]:
        if not (envelope := self.result.envelope):
            return []
        return [*map(float, (envelope.loads.columns | envelope.results).get(self.name, ()))]

    def numbers(self) -> dict[str, list[object]]:
        """All that it holds, to the last digit."""
        found: dict[str, list[object]] = {}
        for step in self.members:
            stored = self.result.values.get(step.name, {}).get("value")
            if step.name in self.state.skipped:
                found[step.name] = []
            elif step.kind == "choice":
                found[step.name] = [step.detail["value"]]
            elif step.has_number and step.is_row_wise:
                found[step.name] = np.ravel(self.state.values[step.name]).tolist()
            elif isinstance(stored, list | str):
                found[step.name] = [*stored] if isinstance(stored, list) else [stored]
            elif step.has_number:
                found[step.name] = [float(self.state[step.name])]
        return found


def _differ(old: list[object], new: list[object]) -> bool:
    return len(old) != len(new) or not all(map(same_value, old, new))


def _values(old: Reading, new: Reading) -> str:
    """Empty if they are the same."""
    pair, changed = [old.value(), new.value()], []
    if old.name:
        before, after = old.numbers(), new.numbers()
        changed = [n for n in before | after if _differ(before.get(n, []), after.get(n, []))]
    if not same_value(old.ratio(overall=True), new.ratio(overall=True)):
        if old.subject.is_summary or not changed:
            pair = [old.value(overall=True), new.value(overall=True)]
    elif not changed:
        return ""
    if pair[0] != pair[1]:
        return " → ".join(pair)
    if changed == [old.name] and old.step.has_number and new.step.has_number:
        first, second = before[old.name], after[old.name]
        if (
            not old.step.is_row_wise
            and isinstance(first[0], float)
            and isinstance(second[0], float)
        ):
            with units_known(new.members):
                return " → ".join(told_apart(first[0], second[0], new.labels.maths.unit(new.name)))
    return ", ".join(changed) or " → ".join(pair)


def fate(old: Reading, result: Result | None) -> str:
    """By the step's name, since its number moves when another is added."""

    def say(key: str, **values: object) -> str:
        return phrase(f"fate-{key}", old.lang, **values)

    if result is None:
        return say("no-chapter")
    if old.name and old.name not in result.trace.steps:
        return say("removed")
    subject = Subject(old.name, "", old.case or None, old.subject.is_summary)
    new, said = Reading(result, subject, old.lang, old.units), []
    for overall in (True, False):
        before, after = old.verdict(overall=overall), new.verdict(overall=overall)
        if before != after:
            turned = say("verdict", before=before or "—", after=after or "—")
            said.append(turned if overall else new.in_case(turned))
            break
    if old.name and [*map(working_of, old.members)] != [*map(working_of, new.members)]:
        said.append(say("formula"))
    if values := _values(old, new):
        said.append(say("value", values=values))
    elif old.subject.is_summary and _differ(old.in_every_case(), new.in_every_case()):
        said.append(say("other-cases"))
    if old.name and old.wording() != new.wording():
        said.append(say("reworded"))
    was, now = old.waivers(), new.waivers()
    reasons = dict.fromkeys((was.get(name, "—"), now.get(name, "—")) for name in was | now)
    said += [say("waiver", before=one, after=other) for one, other in reasons if one != other]
    said = said or [say("unchanged")]
    numbers = [step_numbers(one.result.trace).get(old.name) for one in (old, new)]
    if numbers[1] and numbers[0] != numbers[1]:
        said.append(say("renumbered", number=numbers[1]))
    return say("and").join(said)
