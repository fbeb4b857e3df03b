"""A step that was commented on: what it was, and what the next revision made of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calclib.checking.comments.places import Subject
from calclib.checking.diff.report import working_of
from calclib.checking.diff.rows import same_value, told_apart
from calclib.core.evaluation.premises import premise_status, resting_on
from calclib.core.evaluation.verdict import Outcome, verdict_of
from calclib.core.stored.result import Result
from calclib.core.trace import kinds
from calclib.document.labels import Labels, step_numbers
from calclib.language.own_units import units_known
from calclib.phrases import phrase
from calclib.typeset.element import El
from calclib.typeset.numbers import DIGITS, printed, ratio_text, unit_text
from calclib.typeset.plain_text import plain


def _own_words(step: kinds.Step) -> tuple[object, ...]:
    """Return the fields of a step's kind that are printed as words."""
    match step:
        case kinds.InputStep():
            return (step.is_default,)
        case kinds.ChoiceStep():
            return step.is_default, step.labels
        case kinds.TableStep():
            return step.head, step.lines, step.remark
        case kinds.ColumnStep():
            return (step.title,)
        case kinds.ExternalStep():
            return step.method, step.hash
    return ()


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
    def step(self) -> kinds.Step:
        return self.result.trace.steps[self.name]

    @cached_property
    def members(self) -> list[kinds.Step]:
        """A table or a matrix is printed as one step."""
        steps = self.result.trace.steps.values()
        columns = {s.name for s in self.result.trace.every(kinds.ColumnStep) if s.rows == self.name}
        return [s for s in steps if self.name in (s.name, s.view) or s.name in columns]

    def _outcome(self, *, overall: bool) -> Outcome | None:
        if not self.name:
            return self.result.verdict.governing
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
        if isinstance(self.step, kinds.PremiseStep):
            status = self.result.verdict.premises.get(self.name) if overall else None
            return self.labels.premise_badge(status or premise_status(self.state, self.step)).text
        outcome = self._outcome(overall=overall)
        return self.labels.badge(outcome).text if outcome else ""

    def ratio(self, *, overall: bool) -> float | None:
        found = self._outcome(overall=overall)
        return found.ratio if found else None

    def in_case(self, text: str, case: str | None = None) -> str:
        envelope = self.result.envelope
        varies = envelope and (not self.name or self.name in envelope.varying)
        return f"{text} ({case or self.case})" if text and varies else text

    def value(self, *, overall: bool | None = None) -> str:
        overall = self.subject.is_summary if overall is None else overall
        worst = self._outcome(overall=overall)
        if worst:
            said = f"{ratio_text(worst.ratio)} {self.verdict(overall=overall)}"
            return self.in_case(said, worst.case)
        if not self.name or isinstance(self.step, kinds.PremiseStep):
            return self.verdict(overall=overall)
        if self.name in self.state.skipped:
            return phrase("comment-not-applicable", self.lang)
        if not isinstance(self.step, kinds.ChoiceStep) and not self.step.has_number:
            return ""
        with units_known(self.members):
            if isinstance(self.step, kinds.InputStep):  # with the digits that its row has
                unit = self.labels.maths.unit(self.name)
                number = printed(unit.shown(self.state[self.name]), DIGITS + 2)
                return self.in_case(f"{number.text} {unit_text(unit)}".strip())
            return self.in_case(self.labels.value(self.name))

    def wording(self) -> list[object]:
        return [(step.text, step.symbol, step.unit, _own_words(step)) for step in self.members]

    def waivers(self) -> dict[str, str]:
        """Return the reasons by premise: its own, those under a check, or all for the verdict."""
        trace = self.result.trace
        return {
            premise.name: premise.waiver
            for premise in trace.every(kinds.PremiseStep)
            if premise.waiver and self.name in ("", premise.name, *resting_on(trace, premise))
        }

    def in_every_case(self) -> list[object]:
        envelope = self.result.envelope
        columns = envelope.loads.columns | envelope.results if envelope else {}
        return [*map(float, columns.get(self.name, ()))]

    def numbers(self) -> dict[str, list[object]]:
        """Return all that it holds, to the last digit."""
        found: dict[str, list[object]] = {}
        for step in self.members:
            stored = self.result.values.get(step.name, {}).get("value")
            if step.name in self.state.skipped:
                found[step.name] = []
            elif isinstance(step, kinds.ChoiceStep):
                found[step.name] = [step.value]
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
    """Say how a step's values changed, or return "" if they are the same."""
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
        first, second = before[old.name][0], after[old.name][0]
        if not old.step.is_row_wise and isinstance(first, float) and isinstance(second, float):
            with units_known(new.members):
                return " → ".join(told_apart(first, second, new.labels.maths.unit(new.name)))
    return ", ".join(changed) or " → ".join(pair)


def fate(old: Reading, result: Result | None) -> str:
    """Say what became of a step. It is found by name, since its number may have moved."""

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
