"""What changed besides the numbers: notices, their conditions, prose, pictures."""

from collections.abc import Hashable, Mapping
from difflib import SequenceMatcher

from calclib.core.stored.chapter import have_comparable_pictures
from calclib.core.stored.result import Result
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
    """What page 1 has gained or lost."""

    def entries(printer: Printer, result: Result) -> Entries:
        flagged = (
            result.trace.steps[name]
            for _, name in result.flags()
            if name not in result.verdict.premises
        )
        stated = (
            step
            for step in result.trace.of_kind("not-checked", "assumption")
            if step.expr is None or printer.state[step.name] == 1
        )
        return {
            (step.kind, step.text or step.name): [
                El("strong", after.say(NOTICE_TITLES.get(type(step), "out-of-range")), ": "),
                *after.title(step),
            ]
            for step in (*flagged, *stated)
        }

    return _changes(after, entries(before, old), entries(after, new))


def wording(printer: Printer, old: Result, new: Result) -> list[El]:
    """Conditions, whether or not they hold; notes; and prose, if it is in one language."""

    def entries(result: Result) -> Entries:
        found: dict[Hashable, list[Content]] = {}
        for step in result.trace.of_kind("requirement", "warning", "note", "assumption"):
            if step.expr is not None:
                found[step.text, step.expr] = [
                    *printer.words(step.text),
                    " ",
                    El("code", str(step.expr)),
                ]
            elif step.kind == "note":
                found[step.text] = printer.words(step.text)
        for text in result.prose if old.lang == new.lang else ():
            found[text] = [text]
        return found

    return _changes(printer, entries(old), entries(new))


def pictures(printer: Printer, old: Result, new: Result) -> list[El]:
    """One that was replaced or moved is listed as added and as removed."""
    before, after = old.pictures or [], new.pictures or []
    if not have_comparable_pictures(old, new):
        return [El("par", printer.say("pictures-not-compared"))] * bool(before or after)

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

    hashes = ([picture["sha256"] for picture in shown] for shown in (before, after))
    runs = SequenceMatcher(None, next(hashes), next(hashes)).get_matching_blocks()
    return _changes(
        printer,
        entries(before, {run.a + step for run in runs for step in range(run.size)}),
        entries(after, {run.b + step for run in runs for step in range(run.size)}),
    )
