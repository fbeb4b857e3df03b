"""What statics shows of the loads near a corner, which the export does not list."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from calclib.core.errors import refuse
from calclib.loads.corner.faces import NEAR, Face, LegStations
from calclib.loads.corner.geometry import cross
from calclib.loads.corner.joint import Joint
from calclib.loads.frame.rows import Force
from calclib.readers.frames.stations import Floats, Mask

_MISFIT = 0.001
"""Of V·h: the moments at two stations may miss those of a uniform load by this, and by rounding."""
_SHORTFALL = 0.02
"""Of the shear: by more than this, the value at the face is never left too low."""


@dataclass(frozen=True)
class Loading:
    """The load across a leg near its face, in one plane. Each array is by case."""

    is_uneven: Mask
    """The moments at A and B are not those of a uniform load."""
    is_concentrated: Mask
    """A point load may lie between A and B."""
    takes_greater: Mask
    """The stations cannot show the shear between them."""
    is_inside: Mask
    """An envelope's point load may be inside the panel, so the shear may be as little as B's."""
    is_unseen: Mask
    """The joint lacks a load, which may lie between the face and the first station."""
    force: Floats
    """What a point load at the face, or from there to the first station, adds to the shear."""
    moment: Floats
    """And to the moment."""


def _last_digit(leg: LegStations, case: int, force: Force) -> float:
    """Return what one unit in the last exported place of a force is worth."""
    first = leg.diagrams.first[case]
    rows = leg.diagrams.rows[first : first + leg.diagrams.counts[case]]
    numbers = (Decimal(f"{value:.12g}") for value in rows["exported"][:, force.component].tolist())
    place = min(0, *(int(number.as_tuple().exponent) for number in numbers))
    table = leg.diagrams.tables[rows["table"][rows["distance"].argmin()]]
    return float(10.0**place * table.columns[force.component].scale)


def _shortfalls(face: Face, leg: LegStations, shear: Force, moment: Force) -> dict[int, float]:
    """Return the share by which the face's shear may be too low, in each case of uneven load."""
    x, V, M = leg.x, leg.force(shear), leg.force(moment)
    A, B, spans, last = leg.b - 1, leg.b, np.diff(x), leg.diagrams.last
    misfits = np.diff(M) + (V[1:] + V[:-1]) / 2 * spans
    shears = np.maximum(abs(V[A]), abs(V[B]))
    # Six figures, and stations to 1 mm.
    figures = 1e-5 * np.maximum(abs(M[A]), abs(M[B])) + shears * 1.0
    allowed = _MISFIT * shears * spans[A]
    is_between = np.minimum(abs(x[A] - face.distance), abs(x[B] - face.distance)) > NEAR
    # The last digits are slow to find, and can only excuse a misfit.
    suspect = is_between & (abs(misfits[A]) > np.maximum(allowed + figures, 200))
    found = {}
    for case in leg.together.keys() & np.flatnonzero(suspect).tolist():
        a, b, h, greater = A[case], B[case], spans[A[case]], shears[case]
        digits = _last_digit(leg, case, moment) + _last_digit(leg, case, shear) * h / 2
        if abs(misfits[a]) <= allowed[case] + (digits + figures[case]):
            continue
        xi = (face.distance - x[a]) / h
        if b < last[case] and spans[b] > NEAR:
            # A linearly varying load, such as earth pressure, misses alike in the next interval.
            expected = misfits[a] * (spans[b] / h) ** 3
            if abs(misfits[b] - expected) <= 0.1 * abs(expected):
                found[case] = float(abs(6 * misfits[a] / h * xi * (1 - xi)) / max(greater, 1))
                continue
        most = greater if xi > 0 else abs(V[a])
        found[case] = float((most - abs(V[a] + (V[b] - V[a]) * xi)) / max(most, 1))
    return found


def _refuse_shortfall(face: Face, leg: LegStations, case: int, shear: Force, share: float) -> None:
    A, B = (leg.diagrams.station(row) for row in (leg.b[case] - 1, leg.b[case]))
    spectrum = ". If it adds a response spectrum, name it under `spectra:`"
    raise refuse(
        face.frame.place,
        f"in {leg.together[case]}, the load on member {face.member.name} is not uniform between "
        f"the stations {A.written} and {B.written} (rows {A.row} and {B.row}), so "
        f"{shear.name} at the panel's face may be {share:.0%} too low; export more "
        f"stations, with one at each point load or at the face, {face.distance:g} mm "
        f"from joint {face.corner.joint}, or divide the member there"
        + (spectrum if face.frame.has_stated_signs else ""),
    )


def _may_be_concentrated(leg: LegStations, V: Floats) -> Mask:
    """Tell where A to B carries more than the lightest load of the member's other intervals.

    Equal loads about its middle give the moments of a uniform one, so the moments cannot tell.
    """
    A, B, spans = leg.b - 1, leg.b, np.diff(leg.x, append=0)
    is_other = spans > NEAR
    is_other[A] = is_other[leg.diagrams.last] = False
    loads = np.where(is_other, abs(np.diff(V, append=0)) / np.maximum(spans, NEAR), np.inf)
    lightest = np.nan_to_num(np.minimum.reduceat(loads, leg.diagrams.first), posinf=0)
    excess = abs(V[B] - V[A]) - lightest * leg.h
    greater = np.maximum(abs(V[A]), abs(V[B]))
    towards_A = np.where(V[A] * V[B] < 0, leg.xi <= 0.5, abs(V[A]) >= abs(V[B]))
    share = np.where(towards_A, abs(leg.xi), abs(1 - leg.xi))
    return np.asarray(excess * share > _SHORTFALL * greater.clip(min=1000))


def _acts_in_panel(leg: LegStations, V: Floats, M: Floats) -> Mask:
    """Tell where the load from A to B, over all of an envelope, centres near the panel."""
    A, B = leg.b - 1, leg.b
    load = leg.by_case(np.arange(len(leg.loads)))
    total = np.bincount(load, V[A] - V[B])[load]
    about_A = np.bincount(load, M[A] - M[B] - V[B] * leg.h)[load]
    return np.asarray(about_A * total < 1.25 * leg.xi * leg.h * total**2)


def _doubled_rows(leg: LegStations, V: Floats) -> tuple[Floats, Floats]:
    """Return what a point load with a row on each side adds to the face's shear and moment."""
    A, B, x, first = leg.b - 1, leg.b, leg.x, leg.diagrams.first
    lever = x[A] - leg.distance
    # At the first station, A is the outer row. At any other, B is the inner one.
    jump = np.where(lever >= -NEAR, V[first] - V[A], 0)
    is_greater = (lever > NEAR) | (abs(V[first]) > abs(V[A]))
    outer = np.minimum(B + 1, leg.diagrams.last)
    at_B = (abs(x[outer] - leg.distance) <= NEAR) & (abs(V[outer]) > abs(V[B]))
    force = jump * is_greater + (V[outer] - V[B]) * at_B
    return force, np.where(lever > NEAR, jump * lever, 0)


def loading(face: Face, leg: LegStations, joint: Joint, shear: Force, moment: Force) -> Loading:
    """Return what is known of the load. Refuse an uneven one that may leave `V` too low."""
    V, M, A, B = leg.force(shear), leg.force(moment), leg.b - 1, leg.b
    is_uneven, is_low = np.zeros((2, len(B)), dtype=bool)
    for case, share in sorted(_shortfalls(face, leg, shear, moment).items()):
        is_uneven[case], is_low[case] = True, share > _SHORTFALL
        if is_low[case] and shear.letter == "V":
            _refuse_shortfall(face, leg, case, shear, share)
    is_between = np.minimum(abs(leg.xi), abs(1 - leg.xi)) * leg.h > NEAR
    is_concentrated = is_low | (is_between & ~is_uneven & _may_be_concentrated(leg, V))
    is_apart = leg.by_case([not load.acts_together for load in leg.loads])
    varies = abs(V[B] - V[A]) > 1e-6 * np.maximum(abs(V[A]), 1e6)
    takes_greater = is_concentrated | (is_apart & is_between & varies)

    force, added = _doubled_rows(leg, V)
    across = face.corner.inward(face.leg)
    if shear.letter != "V":
        across = cross(face.leg.away, across)
    unseen, most = map(leg.by_case, joint.unseen_load(face, across))
    V_face, M_face = V[A] + force, M[A] + added + V[A] * (leg.x[A] - face.distance)
    is_unseen = abs(unseen) > _SHORTFALL * abs(V_face).clip(min=1000)
    force += unseen * (is_unseen & (abs(V_face + unseen) > abs(V_face)))
    added += most * (is_unseen & (abs(M_face + most) > abs(M_face)))
    is_inside = is_apart & is_concentrated & _acts_in_panel(leg, V, M)
    return Loading(is_uneven, is_concentrated, takes_greater, is_inside, is_unseen, force, added)
