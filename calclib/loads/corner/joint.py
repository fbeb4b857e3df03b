"""The balance of all the members that meet at a corner's joint, taken at the joint itself."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calclib.core.errors import InputError
from calclib.core.expression.node import constant, named
from calclib.core.text import Text, as_text
from calclib.core.trace.kinds import FormulaStep, InputStep, Step, TableStep
from calclib.language.expr import Expr, maximum, quantity
from calclib.loads.corner.faces import NEAR, Face, from_joint
from calclib.loads.corner.fit import SURFACE
from calclib.loads.corner.geometry import SLOPE, Corner, Direction, Leg, cross
from calclib.loads.frame.cases import Load, cases_in
from calclib.loads.frame.table import Preamble, first_few
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Floats, Mask
from calclib.readers.text_file import as_plain_words
from calclib.sheet.load_steps import IMBALANCE, TESTED

_NOISE = 1e-9
"""Of the greatest action on the joint: less is a solver's rounding."""
_REMARKED = 0.02
"""Of the greatest force or moment: a lesser imbalance goes unremarked."""
_STEADY = 0.005
"""Of a force's range: two that differ by less are one."""


@dataclass(frozen=True)
class Bounds:
    """The least and the greatest of a quantity under each load. They differ in an envelope."""

    low: Floats
    high: Floats
    width: Floats
    """A range that one of its terms is sure to cover."""

    @staticmethod
    def total(terms: Sequence["Bounds"]) -> "Bounds":
        low, high, width = np.array([(term.low, term.high, term.width) for term in terms]).swapaxes(
            0, 1
        )
        return Bounds(low.sum(axis=0), high.sum(axis=0), width.max(axis=0))

    @property
    def size(self) -> Floats:
        return np.maximum(abs(self.low), abs(self.high))

    def missing(self, *, by_extremes: bool) -> Floats:
        """Return the least that must be added for a sum of zero.

        Where the sum is always zero, the other terms can also balance each term's own extremes.
        """
        width = self.width if by_extremes else 0
        over, under = (self.low + width).clip(min=0), (width - self.high).clip(min=0)
        return np.where(over > under, -over, under)


class _End:
    """What a member exerts on the joint, from its nearest station and a uniform load up to it."""

    def __init__(self, frame: Frame, leg: Leg, start: float, loads: Sequence[Load]) -> None:
        self.leg, self.axes = leg, np.array(leg.member.axes)
        diagrams, x = from_joint(frame, leg, start, loads)
        first, sign = diagrams.first, 1 if leg.end == "I" else -1
        six = sign * np.column_stack([diagrams.force(component) for component in range(6)])
        b = np.minimum(diagrams.first_where(x > diagrams.spread(x[first]) + NEAR), diagrams.last)
        a = np.maximum(b - 1, first)
        slope = (six[b, :3] - six[a, :3]) / np.maximum(x[b] - x[a], NEAR)[:, None]
        slope[x[b] - x[a] <= NEAR] = 0
        gap = x[first, None].clip(min=0)
        force, load = six[first, :3], -slope * gap
        parts = np.hstack([force, load, six[first, 3:], gap * force, gap * load / 2])
        starts = np.cumsum([0, *(len(load.cases) for load in loads[:-1])])
        low, high = np.minimum.reduceat(parts, starts), np.maximum.reduceat(parts, starts)
        size = np.maximum(abs(low), abs(high))
        is_unsigned = np.array([[load.nature == "unsigned"] for load in loads])
        self.low, self.high = np.where(is_unsigned, -size, low), np.where(is_unsigned, size, high)
        self.gap: Floats = np.maximum.reduceat(gap[:, 0], starts)
        self.size: Floats = np.maximum(size[:, :3] * 1000, size[:, 6:9]).max(axis=1)

    def _sum(self, *weights: Floats) -> Bounds:
        weight = np.concatenate(weights).round(12)
        ends = np.array([self.low * weight, self.high * weight])
        low, high = ends.min(axis=0), ends.max(axis=0)
        width = 2 * (high - low).max(axis=1) - (high - low).sum(axis=1)
        return Bounds(low.sum(axis=1), high.sum(axis=1), width.clip(min=0))

    def force(self, along: Direction) -> Bounds:
        return self._sum(self.axes @ along, self.axes @ along, np.zeros(9))

    def moment(self, about: Direction) -> Bounds:
        lever = self.axes @ cross(about, self.leg.away)
        return self._sum(np.zeros(6), self.axes @ about, lever, lever)


class Joint:
    def __init__(
        self, frame: Frame, corner: Corner, faces: Sequence[Face], loads: Sequence[Load]
    ) -> None:
        self.frame, self.corner, self.faces, self.loads = frame, corner, faces, loads
        self.ends: dict[str, _End] = {}
        """By the member that ends at the joint."""
        self.unread = [link.name for link in frame.links_at(corner.joint)]
        """The links and members whose forces the export does not give."""
        by_member = {face.leg.member.name: face for face in faces}
        for member in frame.members_at(corner.joint):
            with suppress(InputError):
                leg = Leg.of(frame, member, corner.joint)
                self.ends[member.name] = _End(frame, leg, 0, loads)
                continue
            if face := by_member.get(member.name):  # a rigid zone, whose forces are not exported
                self.ends[member.name] = _End(frame, face.element, face.start, loads)
            else:
                self.unread.append(member.name)

    @property
    def cases_used(self) -> dict[str, list[str]]:
        return {end.leg.member.name: cases_in(self.loads) for end in self.ends.values()}

    def _force(self, along: Direction) -> Bounds:
        return Bounds.total([end.force(along) for end in self.ends.values()])

    def _moment(self, about: Direction) -> Bounds:
        return Bounds.total([end.moment(about) for end in self.ends.values()])

    def _gap(self, face: Face) -> Floats:
        return self.ends[face.leg.member.name].gap

    def is_steady(self, face: Face) -> Mask:
        """Tell where, along this leg, just two members act on the joint, and vary by as much."""
        if len(self.ends) != 2 or self.unread or not self.corner.is_within(SLOPE):
            return np.zeros(len(self.loads), dtype=bool)
        along = self.corner.column[0].away
        if face.key == "1":
            along = self.corner.inward(self.corner.column[0])
        one, other = (f.high - f.low for f in (end.force(along) for end in self.ends.values()))
        return np.asarray((abs(one - other) <= _STEADY * one) & (one > 1))

    def _in_offset(self, face: Face, about: Direction) -> Bounds:
        """Return the moment of the force that the joint lacks, anywhere before a first station."""
        force, gap = self._force(cross(about, face.leg.away)), self._gap(face)
        return Bounds(-gap * force.high.clip(min=0), -gap * force.low.clip(max=0), 0 * gap)

    def unseen_load(self, face: Face, across: Direction) -> tuple[Floats, Floats]:
        """Return the most load that may lie between the face and the first station, and its moment.

        The joint lacks a force Q and a moment m. No more than Q lies beyond the face, and its
        moment is no more than m and that of the rest of Q, at the far side's first station.
        """
        d, gap, about = face.distance, self._gap(face), cross(face.leg.away, across)
        Q = self._force(across).missing(by_extremes=True)
        sense, Q, moments = np.sign(Q), abs(Q), self._moment(about)
        beams, far = [f for f in self.faces if f.key[0] == "1" and f is not face], 0 * gap
        if face.key[0] == "1" and abs(across @ self.corner.inward(face.leg)) > 0.5:
            m = np.maximum(-sense * moments.low, -sense * moments.high)
            far += sum(map(self._gap, beams))
        else:  # girders stand on beams, so here only a moment that they cannot explain counts
            moments = Bounds.total([moments, *(self._in_offset(beam, about) for beam in beams)])
            m = sense * moments.missing(by_extremes=True)
        most = m + Q * far
        is_certain = (gap >= d - NEAR) & (m >= 0.999 * Q * d) & (m <= SURFACE * Q * gap)
        is_signed = np.array([load.nature != "unsigned" for load in self.loads])
        sense *= is_signed & ((gap > SURFACE * d) | is_certain)
        at_station = (most / np.maximum(gap + far, d)).clip(0, Q)
        return sense * (most / (d + far)).clip(0, Q), sense * at_station * (gap - d).clip(min=0)

    @cached_property
    def _terms(self) -> dict[Text, Bounds]:
        """The moments in the corner's plane, which are positive as the beam's closing one."""
        beam = self.corner.beam[0]
        normal = cross(beam.away, self.corner.inward(beam))
        floor = _NOISE * np.max([end.size for end in self.ends.values()], axis=0)
        terms = {
            say("frame-member", member=as_plain_words(end.leg.member.name)): end.moment(normal)
            for end in self.ends.values()
        }
        unseen = Bounds.total([self._in_offset(face, normal) for face in self.faces])
        if (unseen.size > floor).any():
            terms[say("frame-in-offsets")] = unseen
        return {
            text: Bounds(*(np.where(abs(v) > floor, v, 0.0) for v in (t.low, t.high, t.width)))
            for text, t in terms.items()
        }

    @property
    def _has_unknown_axes(self) -> bool:
        return any(face.member.axes_basis == "no table" for face in self.faces)

    @cached_property
    def _is_unbalanced(self) -> Mask:
        terms = list(self._terms.values())
        missing = Bounds.total(terms).missing(by_extremes=self._has_unknown_axes)
        size = np.max([term.size for term in terms], axis=0)
        return np.asarray(abs(missing) > _REMARKED * np.maximum(size, _REMARKED * size.max()))

    @cached_property
    def _is_tested(self) -> Mask:
        """What is not exported explains an imbalance, unless signs or axes may be at fault."""
        is_excused = np.array([load.lacks_sets for load in self.loads])
        if self.unread and not self._has_unknown_axes and not self.frame.has_stated_signs:
            is_excused[:] = True
        return np.asarray(~(is_excused & self._is_unbalanced))

    def _names(self, where: Iterable[bool]) -> str:
        return first_few(
            [load.name for load, is_so in zip(self.loads, where, strict=True) if is_so]
        )

    def warnings(self) -> list[Text]:
        found = []
        if self._is_unbalanced.any():
            key = "frame-unbalanced-stated" if self.frame.has_stated_signs else "frame-unbalanced"
            found.append(say(key, names=self._names(self._is_unbalanced)))
            if self.unread:
                found.append(say("frame-unread", names=first_few(self.unread)))
        elif links := self.frame.links_at(self.corner.joint):
            found.append(say("frame-links", names=first_few([link.name for link in links])))
        directions = (self.corner.column[0].away, self.corner.inward(self.corner.column[0]))
        missing = np.hypot(*(self._force(d).missing(by_extremes=False) for d in directions))
        sizes = [end.force(d).size for end in self.ends.values() for d in directions]
        is_loaded = missing > _REMARKED * np.max(sizes, axis=0).clip(min=1000)
        is_loaded &= ~self._is_unbalanced
        if is_loaded.any():
            found.append(say("frame-joint-load", names=self._names(is_loaded)))
        return found

    def preamble(self) -> Preamble:
        """Return the table of the moments on the joint, and the step that sums them."""
        view, columns, inputs = "frame_joint", dict[str, Floats](), list[Step]()

        def given(letters: str, symbol: str, text: Text, values: Floats) -> str:
            name = f"{view}_{letters}"
            columns[name] = values + 0.0
            zero = constant(0, "N*mm")
            inputs.append(InputStep(name, zero, unit="kN*m", text=text, symbol=symbol, view=view))
            return name

        has_range = any((term.low != term.high).any() for term in self._terms.values())
        titles = (
            {"min": "frame-least", "max": "frame-greatest"} if has_range else {"": "frame-moment"}
        )
        lines: list[tuple[Text | str | None, ...]] = []
        sums: dict[str, list[Expr]] = {end: [] for end in titles}
        for number, (text, term) in enumerate(self._terms.items(), 1):
            names = [
                given(
                    f"{number}{end}", f"m_{number}_{end}".rstrip("_"), say(title).of(text), values
                )
                for (end, title), values in zip(titles.items(), (term.low, term.high), strict=False)
            ]
            lines.append((as_text(f"`m_{number}`"), text, *names))
            for end, name in zip(titles, names, strict=True):
                sums[end].append(Expr(named(name)))
        low, *high = (sum(terms[1:], terms[0]) for terms in sums.values())
        if not has_range:
            imbalance = abs(low)
        elif self._has_unknown_axes:
            text, widths = say("frame-widest"), Bounds.total(list(self._terms.values())).width
            width = Expr(named(given("w", "m_w", text, widths)))
            lines.append((as_text("`m_w`"), text, None, f"{view}_w"))
            imbalance = maximum(low + width, width - high[0], quantity("0 kN*m"))
        else:
            imbalance = maximum(low, -high[0], quantity("0 kN*m"))
        table = TableStep(
            view,
            text=say("frame-joint", joint=as_plain_words(self.corner.joint)),
            view=view,
            head=(say("symbol"), say("frame-from"), *map(say, titles.values())),
            lines=tuple(lines),
            members=tuple(columns),
            remark=say("frame-joint-remark"),
        )
        text = say("frame-imbalance")
        total = FormulaStep(IMBALANCE, imbalance.node, unit="kN*m", text=text, symbol="Delta_m")
        if not self._is_tested.all():
            columns[TESTED] = self._is_tested.astype(float)
            inputs.append(
                InputStep(TESTED, constant(1), text=say("frame-tested"), symbol="c_joint")
            )
        return Preamble([*inputs, table, total], columns)
