"""What statics shows of the loads near a corner, which the export does not list."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from calclib.core.errors import refuse
from calclib.loads.corner.faces import IN_PLANE, NEAR, Face, LegStations
from calclib.loads.corner.geometry import cross
from calclib.loads.frame.rows import ExportedRows, Force
from calclib.readers.frames.stations import Floats

_MISFIT = 0.001
"""Of V·h: the moments at two stations may miss those of a uniform load by this, and by rounding."""
_SHORTFALL = 0.02
"""Of the shear: where it may be too low by more than this, it is refused."""
_BALANCE = 0.002
"""Of the largest force or moment at the joint."""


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


def uneven_loads(face: Face, leg: LegStations, rows: ExportedRows) -> list[str]:
    """Return the loads that are not uniform round the face. Refuse any whose shear may be low."""
    pairs = zip(rows.forces[1::3], rows.forces[2::3], strict=True)
    shares = {shear.name: _shortfalls(face, leg, shear, moment) for shear, moment in pairs}
    found = []
    for case, load in leg.together.items():
        for shear, by_case in shares.items():
            if case not in by_case:
                continue
            share = by_case[case]
            if share > _SHORTFALL:
                A, B = (leg.diagrams.station(row) for row in (leg.b[case] - 1, leg.b[case]))
                raise refuse(
                    face.frame.place,
                    f"in {load}, the load on member {rows.member} is not uniform between the "
                    f"stations {A.written} and {B.written} (rows {A.row} and {B.row}), so "
                    f"{shear} at the panel's face may be {share:.0%} too low; export more "
                    f"stations, with one at each point load or at the face, {face.distance:g} mm "
                    f"from joint {face.corner.joint}, or divide the member there",
                )
            found.append(load)
    return list(dict.fromkeys(found))


def _on_joint(face: Face, leg: LegStations) -> tuple[Floats, Floats]:
    """Return a leg's force and moment in the corner's plane, extended to the joint, by case."""
    x, first = leg.x, leg.diagrams.first
    b = leg.diagrams.first_where(x > leg.diagrams.spread(x[first]) + NEAR)
    axial, shear, moment = map(leg.force, face.forces(IN_PLANE, IN_PLANE))
    N, V = (f[first] - (f[b] - f[b - 1]) * x[first] / (x[b] - x[b - 1]) for f in (axial, shear))
    M = moment[first] + (V + shear[first]) / 2 * x[first]
    along, inward = face.leg.away, face.corner.inward(face.leg)
    return np.outer(V, inward) - np.outer(N, along), np.outer(M, cross(along, inward))


def balanced_at_centre(faces: Sequence[Face], legs: Sequence[LegStations]) -> list[str]:
    """Return the loads in which the legs' forces in the plane balance at the joint itself."""
    actions = np.array([_on_joint(face, leg) for face, leg in zip(faces, legs, strict=True)])
    force, moment = np.linalg.norm(actions, axis=-1).max(axis=0)
    net_force, net_moment = np.linalg.norm(actions.sum(axis=0), axis=-1)
    lever = min(face.distance for face in faces)
    holds = net_force <= _BALANCE * np.maximum(force, 1)
    holds &= net_moment <= _BALANCE * np.maximum(moment, force * lever).clip(min=1)
    return [load for case, load in legs[0].together.items() if holds[case]]
