"""What changed in a step that has a value for each row of a table."""

import math
from collections.abc import Callable
from typing import Any

from calclib.core.stored.result import Result
from calclib.core.units.unit import Unit
from calclib.document.labels import Labels
from calclib.typeset.element import El, row, table
from calclib.typeset.numbers import quantity_text

_LISTED = 20


def _by_name(result: Result, name: str) -> dict[str, Any]:
    """Rows are matched by their names, or else by their numbers."""
    names = result.values[result.trace.steps[name].rows]["value"]
    return dict(zip(names, result.values[name]["value"], strict=True))


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-12)
    return bool(old == new)


def changed_rows(
    name: str,
    results: tuple[Result, Result],
    labels: Labels,
    told_apart: Callable[[float, float, Unit], list[str]],
) -> list[El]:
    old, new = (_by_name(result, name) for result in results)
    say, unit = labels.say, labels.maths.unit(name)
    if results[1].trace.steps[name].kind == "rows":
        groups = {
            "rows-new": [key for key in new if key not in old],
            "rows-gone": [key for key in old if key not in new],
        }
        is_reordered = [key for key in old if key in new] != [key for key in new if key in old]
        return [
            El("par", say(key, name=name, n=len(found), names=_some(found)))
            for key, found in groups.items()
            if found
        ] + [El("par", say("rows-reordered", name=name))] * is_reordered
    if len({result.values[name]["unit"] for result in results}) > 1:
        units = (result.values[name]["unit"] or "1" for result in results)
        return [El("par", say("rows-other-unit", name=name, units=" → ".join(units)))]

    def texts(pair: tuple[Any, Any]) -> list[str]:
        if all(isinstance(cell, float) for cell in pair):
            return told_apart(*pair, unit)
        return [quantity_text(c, unit) if isinstance(c, float) else c or "—" for c in pair]

    changed = [key for key in new if key in old and not _same(old[key], new[key])]
    lines = [row(key, *texts((old[key], new[key]))) for key in changed[:_LISTED]]
    head = [say(key) for key in ("row-name", "before", "after")]
    title = El("par", say("rows-changed-in", name=name, n=len(changed), total=len(new)))
    return [title, table(["auto"] * 3, head, lines, "lrr")] if changed else []


def _some(names: list[str]) -> str:
    return ", ".join(names[:_LISTED]) + " …" * (len(names) > _LISTED)
