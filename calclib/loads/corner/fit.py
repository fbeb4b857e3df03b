"""Whether a frame's corner is the one that a case describes."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import degrees
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError, refuse
from calclib.core.expression.node import named
from calclib.language.expr import Expr, cos, sin
from calclib.loads.corner.geometry import ALIGNED, SLOPE, SQUARE, Corner, elements_within
from calclib.readers.frames.model import Frame
from calclib.sheet.frame_corner import FrameCorner
from calclib.sheet.inputs import Inputs

SURFACE = 1.05
"""A leg or an offset that ends at the other member's surface passes the face by this at most."""


def sizes_of(inputs: Inputs, wanted: FrameCorner, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the depths, and the shape and the angle if the report has them."""
    parsed, faults = inputs.read(given)
    names = [name for name in (*wanted.depths, wanted.shape, wanted.angle) if name]
    faults = [fault for fault in faults if fault.place in names]
    faults += [
        Fault(name, "missing; add it, since it places the face where the frame's forces are taken")
        for name in wanted.depths
        if name not in parsed and all(fault.place != name for fault in faults)
    ]
    if wanted.slope and given.get(wanted.slope):
        faults.append(Fault(wanted.slope, "the frame's geometry gives the beam's slope; remove it"))
    if faults:
        raise InputError(faults)
    return {name: parsed[name] for name in names if name in parsed}


def shapes_of(inputs: Inputs) -> list[str]:
    shape = inputs.corner.shape if inputs.corner else ""
    return [*map(str, inputs.by_name()[shape].choices)] if shape else ["L"]


def face_distance(wanted: FrameCorner, key: str, sizes: Mapping[str, Any]) -> tuple[Expr, float]:
    """Return how far the joint is from a leg's square section through the inner corner."""
    own, other = wanted.depths if key[0] == "1" else wanted.depths[::-1]
    D, D_k = Expr(named(own)), Expr(named(other))
    if wanted.angle not in sizes:
        return D_k / 2, sizes[other] / 2
    theta, angle = Expr(named(wanted.angle)), sizes[wanted.angle]
    length = (sizes[other] + sizes[own] * np.cos(angle)) / (2 * np.sin(angle))
    if length <= 0:
        raise refuse(
            other, "at this angle, the inner corner lies behind the joint; check the depths"
        )
    return (D_k + D * cos(theta)) / (2 * sin(theta)), float(length)


def short_legs(frame: Frame, corner: Corner, depths: tuple[float, float]) -> dict[str, float]:
    """Return the length of each side of a member that runs through and ends inside the panel."""
    found: dict[str, float] = {}
    for number, line, across in (("1", corner.beam, depths[1]), ("2", corner.column, depths[0])):
        limit = SURFACE * across / 2
        lengths = {
            number + side: max(elements_within(frame, leg, limit).values())
            for side, leg in zip("ab", line, strict=False)
        }
        short = {key: length for key, length in lengths.items() if length <= limit}
        if len(line) == 2 and len(short) == 1:
            found |= short
    return found


def readings(corner: Corner, short: Mapping[str, float]) -> Iterator[Corner]:
    """Yield the corner without its short legs, then with more and more of them."""
    for count in range(len(short), -1, -1):
        for keys in combinations(short, count):
            yield corner.without(keys)


def expect_agreement(
    corner: Corner, inputs: Inputs, wanted: FrameCorner, sizes: Mapping[str, Any]
) -> None:
    members = ", ".join(leg.member.name for leg in corner.legs.values())
    found = f"at joint {corner.joint}, members {members}"
    if corner.shape not in shapes_of(inputs):
        raise refuse(
            "loads",
            f"{found} make the shape {corner.shape}, but this report is for "
            f"{' or '.join(shapes_of(inputs))}",
        )
    if corner.is_kinked:
        problem = f"the member that runs through bends there by more than {2 * SQUARE:g}°"
        raise refuse("loads", f"{found} make the shape {corner.shape}, but {problem}")
    shape = sizes.get(wanted.shape, "L")
    if shape != corner.shape:
        raise refuse(
            wanted.shape,
            f"{found} make the shape {corner.shape}, not {shape}; write "
            f"`{wanted.shape}: {corner.shape}`",
        )
    angle = corner.skewest
    mend = f"write `{wanted.angle}: {angle:.2f} deg`"
    if wanted.angle in sizes:
        stated = degrees(sizes[wanted.angle])
        if abs(stated - angle) > ALIGNED:
            raise refuse(wanted.angle, f"{found} meet at {angle:.2f}°, not {stated:g}°; {mend}")
    elif not corner.is_within(SQUARE if wanted.angle else SLOPE):
        limit = (
            f"{SQUARE}°; {mend}"
            if wanted.angle
            else "a slope of 10%; use a report for a skew corner"
        )
        raise refuse(
            "loads", f"{found} meet at {angle:.2f}°, but a right angle is needed, within {limit}"
        )
