"""A batch's column that names no input may still hold a yes-or-no input, or a text."""

import re
from collections.abc import Collection, Mapping, Sequence

from calclib.core.units.unit import plain_characters
from calclib.sheet.inputs import Input

_YES_OR_NO = re.compile(r"true|false|yes|no|on|off|y|n|はい|いいえ|[有あ]り?|[無な]し?")


def _word(cell: object) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return "".join(plain_characters(text).lower().split())


def _pattern(word: str) -> str:
    """Return what H-400x200 and H-500x200 have in common."""
    return re.sub(r"\d+(\.\d+)?", "0", word.replace("×", "x"))


def meant_by_words(
    cells: Sequence[object],
    unfilled: Sequence[Input],
    given: Mapping[str, object],
    entries: Mapping[str, Collection[str]],
    *,
    is_label: bool,
) -> list[Input]:
    """Return the inputs whose values these cells look like.

    `entries` has the names of the rows that an input chooses from. Under a title such as Node or
    Remarks, only those count, and only if they are more than numbers.
    """
    words = list(map(_word, cells))

    def fits(item: Input) -> bool:
        if any(isinstance(choice, bool) for choice in item.choices):
            return not is_label and all(map(_YES_OR_NO.fullmatch, words))
        if item.reader is None and item.name not in entries:
            return False
        names = set(map(_word, entries.get(item.name, ())))
        listed = [word for word in words if word in names]
        if any(_pattern(word) != "0" for word in listed):
            return True
        if is_label:
            return False
        own = _pattern(_word(given.get(item.name, item.default or "")))
        is_alike = own != "0" and all(_pattern(word) == own for word in words)
        return is_alike or len(listed) == len(words)

    return list(filter(fits, unfilled)) if words else []
