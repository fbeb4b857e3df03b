"""What changed in a value, and in a step that has one for each row of a table."""

import math
from typing import Any

from calclib.core.stored.result import Result
from calclib.core.trace.kinds import RowsStep
from calclib.core.units.unit import Unit
from calclib.document.labels import Labels
from calclib.typeset.element import El, row, table
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, printed, quantity_text, unit_text

ROWS_LISTED = 20


def same_value(a: object, b: object) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-12) or (math.isnan(a) and math.isnan(b))
    return a == b


def told_apart(old: float, new: float, unit: Unit) -> list[str]:
    """Return both values, with enough digits to show their difference."""
    for digits in range(DIGITS, MAX_DIGITS + 1):
        pair = [printed(unit.shown(value), digits) for value in (old, new)]
        if float(pair[0].decimal) != float(pair[1].decimal):
            break
    return [f"{number.text} {unit_text(unit)}".strip() for number in pair]


def first_rows(names: list[str]) -> str:
    words = ", ".join(names[:ROWS_LISTED])
    return f"{words} …" if len(names) > ROWS_LISTED else words


def _by_name(result: Result, name: str) -> dict[str, Any]:
    """Rows are matched by their names, or else by their numbers."""
    names = result.values[result.trace.steps[name].rows]["value"]
    return dict(zip(names, result.values[name]["value"], strict=True))


def changed_rows(name: str, results: tuple[Result, Result], labels: Labels) -> list[El]:
    old, new = (_by_name(result, name) for result in results)
    say, unit = labels.say, labels.maths.unit(name)
    if isinstance(results[1].trace.steps[name], RowsStep):
        groups = {
            "rows-new": [key for key in new if key not in old],
            "rows-gone": [key for key in old if key not in new],
        }
        said = [
            say(key, name=name, n=len(found), names=first_rows(found))
            for key, found in groups.items()
            if found
        ]
        if [key for key in old if key in new] != [key for key in new if key in old]:
            said.append(say("rows-reordered", name=name))
        return [El("par", words) for words in said]
    if len({result.values[name]["unit"] for result in results}) > 1:
        units = (result.values[name]["unit"] or "1" for result in results)
        return [El("par", say("rows-other-unit", name=name, units=" → ".join(units)))]

    def texts(pair: tuple[Any, Any]) -> list[str]:
        if all(isinstance(cell, float) for cell in pair):
            return told_apart(*pair, unit)
        return [quantity_text(c, unit) if isinstance(c, float) else c or "—" for c in pair]

    changed = [key for key in new if key in old and not same_value(old[key], new[key])]
    lines = [row(key, *texts((old[key], new[key]))) for key in changed[:ROWS_LISTED]]
    head = [say(key) for key in ("row-name", "before", "after")]
    title = El("par", say("rows-changed-in", name=name, n=len(changed), total=len(new)))
    return [title, table(["auto"] * 3, head, lines, "lrr")] if changed else []
