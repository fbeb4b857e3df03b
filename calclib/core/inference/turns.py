"""A turn is not a radian. Hz and rad/s have one dimension, so they are told apart here."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, TRIGONOMETRY, Node, factors_of, names_in, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.inference.angles import is_multiple_of_pi, operands
from calclib.core.trace.kinds import Step
from calclib.core.units.table import REVOLUTIONS
from calclib.core.units.unit import NUMBER, TURNS_MEND, Dimension, Unit, parse_unit

_ALIKE = ("+", "-", "min", "max", "cases", *COMPARISONS)


@dataclass(frozen=True)
class Count:
    """The powers of what a rate, a time or a pure number was made from."""

    turns: float = 0
    radians: float = 0
    roots: float = 0
    """Of a root like sqrt(k/m), which is in radians unless a coefficient says otherwise."""
    pis: float = 0
    """Of pi, or of an angle: either makes radians of turns."""
    has_pi: bool = False
    has_coefficient: bool = False
    has_other: bool = False
    """It has a factor such as a length, to which a pi may belong instead."""
    of_shaft: bool = False
    """The turns are revolutions, which a torque or a radius takes in radians."""

    def times(self, other: "Count", power: float) -> "Count":
        return Count(
            self.turns + power * other.turns,
            self.radians + power * other.radians,
            self.roots + power * other.roots,
            self.pis + power * other.pis,
            self.has_pi or other.has_pi,
            self.has_coefficient or other.has_coefficient,
            self.has_other or other.has_other,
            self.of_shaft or other.of_shaft,
        )

    def in_radians(self, order: float) -> float | None:
        """For a value in 1/s to this power: 1 if it counts radians, 0 if turns; None if unknown."""
        if self.has_pi and self.has_other:
            return None
        if self.roots and self.pis * self.roots >= 0 and (self.has_coefficient or self.has_pi):
            return None  # 0.18*sqrt(g/delta) and pi/2*sqrt(E*I/(m*L**4)) are in Hz
        if not (self.turns or self.radians or self.roots or self.pis * order > 0):
            return None
        return (self.radians + self.roots + self.pis) / order


def _order(dimension: Dimension | None) -> float:
    """1 for a rate, 2 for its square, -1 for a time; 0 for anything else."""
    force, length, time, temperature = dimension or NUMBER
    return 0 if force or length or temperature else -float(time)


def _pi_power(number: float) -> int:
    """Also for 6.28 and 0.159, as people type them."""
    for power in (1, -1):
        size = abs(number) ** power if number else 0
        if is_multiple_of_pi(size) or any(
            math.isclose(size, turn, rel_tol=2e-3) for turn in (math.pi, 2 * math.pi)
        ):
            return power
    return 0


def _of_unit(unit: Unit) -> Count:
    if unit.is_angle:
        return Count(pis=1, has_pi=True)
    revolutions = float(unit.power_of(REVOLUTIONS))
    if unit.dimension != NUMBER and not _order(unit.dimension):
        return Count(revolutions, has_other=True, of_shaft=bool(revolutions))
    return Count(float(unit.turns), float(unit.radians), of_shaft=bool(revolutions))


def involves_time(step: Step) -> bool:
    nodes = (node for node in (step.expr, step.when, *step.terms.valid) if node is not None)
    units = {step.unit, *(leaf.unit for node in nodes for leaf in walk(node))}
    return any(unit.dimension[2] or unit.turns for unit in map(parse_unit, units))


@dataclass
class Turns:
    steps: Mapping[str, Step]
    dimension: Callable[[Node], Dimension | None]
    known: dict[str, Count]

    def of_step(self, step: Step) -> Count:
        if step.name not in self.known:
            count = _of_unit(parse_unit(step.unit))
            if count == Count() and step.kind in ("formula", "lookup") and step.expr is not None:
                count = self.of(step.expr)
            is_plain = count == Count() and not step.unit
            self.known[step.name] = Count(has_coefficient=True) if is_plain else count
        return self.known[step.name]

    def of(self, node: Node) -> Count:
        """Raises CalcError where turns and radians are mixed."""
        op = node.op
        if op == "name":
            return self.of_step(self.steps[node.name])
        if op == "number" and node.unit:
            return _of_unit(parse_unit(node.unit))
        if op in ("number", "pi"):
            pis = 1 if op == "pi" else _pi_power(node.number)
            return Count(pis=pis, has_pi=bool(pis), has_coefficient=node.number != 1)
        if op in ("*", "/"):
            return self._product(node)
        counts = [self.of(arg) for arg in node.args]
        if op in ("neg", "abs") or (op in ROW_OPERATIONS and ROW_OPERATIONS[op].keeps_unit):
            return counts[0]
        if op == "sqrt" or (op == "^" and not names_in(node.args[1])):
            power = 0.5 if op == "sqrt" else float(compute(node.args[1], {}))
            count = Count().times(counts[0], power)
            order = _order(self.dimension(node)) if abs(power) == 0.5 else 0
            is_natural = count.has_other and not (count.turns or count.radians or count.has_pi)
            return Count(roots=order) if order and is_natural else count
        if op in _ALIKE:
            return self._alike(node, [*counts[1::2], counts[-1]] if op == "cases" else counts)
        if op in TRIGONOMETRY and counts[0].turns and not counts[0].has_pi:
            raise CalcError(f"{node} takes turns for radians; multiply them by 2*pi")
        return Count(has_coefficient=True)

    def _product(self, node: Node) -> Count:
        count = Count()
        for part, power in factors_of(node):
            count = count.times(self.of(part), power)
        radians = count.radians + (0 if count.has_coefficient else count.roots)
        if count.turns * radians < 0 and not count.has_pi:
            raise CalcError(f"{node} mixes Hz and rad/s; {TURNS_MEND}")
        return count

    def _alike(self, node: Node, counts: list[Count]) -> Count:
        order = next(filter(None, (_order(self.dimension(arg)) for arg in operands(node))), 0)
        if not order:
            has_other = any(count.has_other for count in counts)
            merged = max(counts, key=lambda count: abs(count.turns))
            if merged.turns and merged.of_shaft and has_other:
                return next((c for c in counts if c.turns and not c.has_pi), merged)
            if merged.turns and not has_other:
                return replace(merged, has_coefficient=True)
            return Count(has_other=has_other, has_coefficient=not has_other)
        kinds = {count.in_radians(order): count for count in counts}
        kinds.pop(None, None)
        if order > 0 and kinds.keys() >= {0, 1}:
            raise CalcError(f"{node} mixes Hz and rad/s; {TURNS_MEND}")
        return next(iter(kinds.values())) if len(kinds) == 1 else Count()

    def expect(self, node: Node, unit: Unit) -> None:
        """Refuse a value that counts turns in a unit of radians, and the reverse."""
        count, order = self.of(node), _order(unit.dimension)
        if unit.is_angle and count.turns and not count.has_pi:
            raise CalcError(f"{node} counts turns, and is not in {unit}; multiply it by 2*pi")
        if count.of_shaft and count.has_other and not count.has_pi and count.turns != unit.turns:
            raise CalcError(
                f"{node} takes revolutions for radians; write 2*pi*n for the angular speed, or "
                "give what is per revolution a unit such as mm/rev"
            )
        if order and unit.turns + unit.radians == order:
            found = count.in_radians(order)
            if found is not None and not math.isclose(found, unit.radians / order, abs_tol=1e-9):
                raise CalcError(f"{node} is not in {unit}; {TURNS_MEND}")

    def review(self, step: Step) -> None:
        for condition in (step.when, *step.terms.valid):
            if condition is not None:
                self.of(condition)
        if step.expr is not None:
            self.expect(step.expr, parse_unit(step.unit))
