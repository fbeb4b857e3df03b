"""Units as frame programs spell them, and the option `units:`."""

import re
from dataclasses import dataclass
from typing import Literal

from calclib.core.errors import quoted, refuse
from calclib.core.units.unit import parse_unit, plain_characters

Kind = Literal["force", "length", "moment"]
_FORCES = {"n": "N", "kn": "kN", "mn": "MN", "kgf": "kgf", "tonf": "tf", "tf": "tf"}
_FORCES |= {"lb": "lbf", "lbf": "lbf", "kip": "kip", "kips": "kip"}
_LENGTHS = ("mm", "cm", "m", "in", "ft")


def spelling(text: str, kind: Kind) -> str:
    """Return our spelling of KN-m or in*kips, or nothing if it is no unit of that kind."""
    plain = plain_characters(text).strip().lower()
    if kind == "force":
        return _FORCES.get(plain, "")
    if kind == "length":
        return plain if plain in _LENGTHS else ""
    joined = re.sub(r"[-*·.×\s]", "", plain)
    for written, force in _FORCES.items():
        for length in _LENGTHS:
            if joined == written + length or (len(joined) > 3 and joined == length + written):
                return f"{force}·{length}"
    return ""


def size_of(unit: str) -> float:
    return parse_unit(unit).scale


@dataclass
class StatedUnits:
    force: str = ""
    length: str = ""

    @staticmethod
    def of(option: object, place: str) -> "StatedUnits":
        if option is None:
            return StatedUnits()
        text = ",".join(map(str, option)) if isinstance(option, list | tuple) else str(option)
        words = re.split(r"\s*[,、]\s*|\s+", text.strip())
        forces = list(filter(None, (spelling(word, "force") for word in words)))
        lengths = list(filter(None, (spelling(word, "length") for word in words)))
        if (len(words), len(forces), len(lengths)) != (2, 1, 1):
            raise refuse(
                place,
                f"units: {quoted(text)}: give a force and a length, as in `units: kN, m` or "
                "`units: tonf, cm`",
            )
        return StatedUnits(forces[0], lengths[0])

    def unit(self, kind: Kind) -> str:
        moment = self.force and f"{self.force}·{self.length}"
        return {"force": self.force, "length": self.length, "moment": moment}[kind]
