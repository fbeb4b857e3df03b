"""What changed besides the numbers: notices, their conditions, prose, pictures."""

from collections.abc import Hashable, Mapping
from difflib import SequenceMatcher

from calclib.core.stored.chapter import have_comparable_pictures
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import (
    AssumptionStep,
    NotCheckedStep,
    NoteStep,
    NoticeStep,
)
from calclib.document.first_page import NOTICE_TITLES
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El, row, table

Entries = Mapping[Hashable, list[Content]]


def _changes(printer: Printer, old: Entries, new: Entries) -> list[El]:
    rows = [
        row(printer.say(label), content)
        for label, ours, theirs in (("added", new, old), ("removed", old, new))
        for key, content in ours.items()
        if key not in theirs
    ]
    return [table(["auto", "1fr"], [], rows)] if rows else []


def notices(before: Printer, after: Printer, old: Result, new: Result) -> list[El]:
    """List what page 1 has gained or lost."""

    def entries(printer: Printer, result: Result) -> Entries:
        found: dict[Hashable, list[Content]] = {}
        steps = result.trace.steps
        shown = [steps[name] for _, name in result.flags() if name not in result.verdict.premises]
        for step in steps.values():
            is_stated = isinstance(step, NotCheckedStep | AssumptionStep)
            if is_stated and (step.expr is None or printer.state[step.name] == 1):
                shown.append(step)
        for step in shown:
            title = El("strong", after.say(NOTICE_TITLES.get(type(step), "out-of-range")), ": ")
            found[type(step), step.text or step.name] = [title, *after.title(step)]
        return found

    return _changes(after, entries(before, old), entries(after, new))


def wording(printer: Printer, old: Result, new: Result) -> list[El]:
    """Compare conditions, whether or not they hold; notes; and prose, if it is in one language."""

    def entries(result: Result) -> Entries:
        found: dict[Hashable, list[Content]] = {}
        for step in result.trace.every(NoticeStep):
            words = printer.words(step.text)
            if step.expr is not None and not isinstance(step, NotCheckedStep):
                found[step.text, step.expr] = [*words, " ", El("code", str(step.expr))]
            elif isinstance(step, NoteStep):
                found[step.text] = words
        if old.lang == new.lang:
            found |= {text: [text] for text in result.prose}
        return found

    return _changes(printer, entries(old), entries(new))


def pictures(printer: Printer, old: Result, new: Result) -> list[El]:
    """A picture that was replaced or moved is listed as added and as removed."""
    before, after = old.pictures or [], new.pictures or []
    if not have_comparable_pictures(old, new):
        return [El("par", printer.say("pictures-not-compared"))] if before or after else []

    def entries(shown: list[dict[str, str]], kept: set[int]) -> Entries:
        return {
            (shown is after, index): [
                printer.say("picture-captioned", caption=picture["caption"])
                if picture["caption"]
                else printer.say("picture-uncaptioned", n=index + 1, count=len(shown))
            ]
            for index, picture in enumerate(shown)
            if index not in kept
        }

    old_hashes, new_hashes = ([picture["sha256"] for picture in shown] for shown in (before, after))
    runs = SequenceMatcher(None, old_hashes, new_hashes).get_matching_blocks()
    old_entries = entries(before, {run.a + step for run in runs for step in range(run.size)})
    new_entries = entries(after, {run.b + step for run in runs for step in range(run.size)})
    return _changes(printer, old_entries, new_entries)
