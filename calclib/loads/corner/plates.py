"""The plates of a corner as they were analysed, under the names of a report's inputs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from calclib.core.text import LANGUAGES, Text
from calclib.core.units.unit import display_unit
from calclib.loads.corner.geometry import Corner
from calclib.phrases import phrase
from calclib.readers.frames.model import Frame, Member
from calclib.readers.text_file import as_plain_words
from calclib.sheet.frame_corner import FrameCorner
from calclib.typeset.numbers import quantity_text

Names = tuple[str, ...]
"""The inputs that may give one size, from that of a single side to that of the whole corner."""
_SAME = 0.1
"""Sizes within this many mm are one."""


def no_box(frame: Frame, members: Mapping[str, Member]) -> str:
    """Say which of the members is known to be no box, if any is."""
    for member in members.values():
        section = frame.sections.get(member.name)
        if section and not section.box:
            return f"member {member.name} is no box, but the {section.shape} {section.name}"
    return ""


def boxes(
    frame: Frame, corner: Corner, members: Mapping[str, Member]
) -> Iterator[tuple[str, tuple[float, float, float, float], Member]]:
    """Yield each leg's depth and width between the plates' centres, its flange and its web."""
    for key, member in members.items():
        section = frame.sections.get(member.name)
        if section and section.box and member.resolved_axes:
            depth, width, t_f, t_w = section.box
            _, along_2, along_3 = abs(np.array(member.axes) @ corner.inward(corner.legs[key]))
            if along_3 > along_2:
                depth, width, t_f, t_w = width, depth, t_w, t_f
            yield key, (depth - t_f, width - t_w, t_f, t_w), member


def analysed_sizes(
    frame: Frame, corner: Corner, members: Mapping[str, Member], wanted: FrameCorner
) -> Iterator[tuple[Names, float, Member]]:
    for key, (depth, *others), member in boxes(frame, corner, members) if wanted.plates else ():
        yield (wanted.depths[int(key[0]) - 1],), depth, member
        for pattern, size in zip(wanted.plates or (), others, strict=True):
            yield tuple(dict.fromkeys(map(pattern.format, (key, key[0], "")))), size, member


def as_inputs(
    sizes: Sequence[tuple[Names, float]], known: Collection[str], needed: Collection[str]
) -> dict[str, float]:
    """Return each size under the widest of the `known` names on which the legs agree.

    Where they differ, and have names of their own, a `needed` name takes the least.
    """

    def sharing(name: str) -> list[float]:
        return [size for names, size in sizes if name in names]

    found: dict[str, float] = {}
    for names, size in sizes:
        agreed = [n for n in names if n in known and np.ptp(sharing(n)) <= _SAME]
        if agreed:
            found[agreed[-1]] = size
            found |= {name: min(sharing(name)) for name in names if name in needed}
    return found


def differences(
    sizes: Iterator[tuple[Names, float, Member]], typed: Mapping[str, Any], units: str
) -> list[Text]:
    """Return a warning that names each typed size which is not the analysed one, if any is."""
    found = {}
    for names, size, member in sizes:
        name = next((name for name in names if isinstance(typed.get(name), float)), "")
        if name and abs(typed[name] - size) > max(_SAME, 0.001 * size):
            unit = display_unit("mm", units)
            found[name, round(size, 1)] = {
                "name": name,
                "typed": quantity_text(typed[name], unit),
                "analysed": quantity_text(size, unit),
                "member": as_plain_words(member.name),
            }

    def sentence(lang: str) -> str:
        parts = (phrase("frame-size", lang, **words) for words in found.values())
        return phrase("frame-sizes", lang, sizes=("、" if lang == "ja" else "; ").join(parts))

    return [Text(*map(sentence, LANGUAGES))] if found else []
