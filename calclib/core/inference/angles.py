"""An angle is not a bare number. Finds the numbers that would be read as radians."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from calclib.core.errors import CalcError
from calclib.core.expression.node import (
    ANGLE_FUNCTIONS,
    COMPARISONS,
    TRIGONOMETRY,
    Node,
    constant,
    factors_of,
    walk,
)
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.trace.kinds import Step
from calclib.core.units.unit import NUMBER, TURNS_MEND, parse_unit

FULL_TURN = 2 * math.pi
_ALIKE = ("+", "-", "neg", "abs", "min", "max", "cases")


@dataclass(frozen=True)
class Nature:
    """What is known of a value, as far as angles go."""

    radians: float = 0
    """The power of angle in a pure number: 1 for an angle."""
    bare: bool = False
    """It is made of typed numbers alone, with no unit and no pi."""
    dimensioned: bool = False
    divisors: tuple[Node, ...] = ()
    """The bare numbers that the angle was divided by: 30 in alpha/30."""


@dataclass(frozen=True)
class Suspect:
    """A bare number that stands for an angle."""

    number: Node
    certain: bool = True
    """False for a divisor that may be a mere factor, as 2 is in 1 - phi/2."""


def is_multiple_of_pi(number: float) -> bool:
    """Python has already worked out math.pi/4 and math.radians(45)."""
    degrees = Fraction(math.degrees(number)).limit_denominator(100)
    return bool(degrees) and math.isclose(math.radians(degrees), number, rel_tol=1e-14)


def _is_near(number: float, *constants: float) -> bool:
    """As near as 0.0175 is to pi/180."""
    return any(math.isclose(number, exact, rel_tol=0.003) for exact in constants)


def operands(node: Node) -> tuple[Node, ...]:
    """Those that are values, and not conditions."""
    return (*node.args[1::2], node.args[-1]) if node.op == "cases" else node.args


@dataclass
class Angles:
    steps: Mapping[str, Step]
    known: dict[str, Nature]
    """The natures of steps, kept from one use to the next."""
    _found: dict[int, Nature] = field(default_factory=dict)

    def of_step(self, step: Step) -> Nature:
        if step.name not in self.known:
            unit = parse_unit(step.unit)
            typed = step.kind in ("input", "lookup", "formula") and step.expr is not None
            inner = self.of(step.expr) if typed and step.expr is not None else Nature()
            self.known[step.name] = Nature(
                1 if unit.is_angle else 0,
                inner.bare and not unit.factors and step.when is None,
                unit.dimension != NUMBER,
                inner.divisors if unit.is_angle else (),
            )
        return self.known[step.name]

    def of(self, node: Node) -> Nature:
        if id(node) not in self._found:
            self._found[id(node)] = self._nature(node)
        return self._found[id(node)]

    def _nature(self, node: Node) -> Nature:
        op = node.op
        if op == "name":
            return self.of_step(self.steps[node.name])
        if op == "number":
            unit = parse_unit(node.unit)
            bare = not node.unit and (node.number.is_integer() or not self._is_pi(node))
            return Nature(int(unit.is_angle), bare, unit.dimension != NUMBER)
        if op in ROW_OPERATIONS:
            return self.of(node.args[0]) if ROW_OPERATIONS[op].keeps_unit else Nature()
        if op in ("in_unit", "with_unit"):
            return self._conversion(node)
        if op in ANGLE_FUNCTIONS:
            return Nature(1)
        if op in ("*", "/"):
            return self._product(node)
        parts = [self.of(arg) for arg in operands(node)]
        bare = all(part.bare for part in parts)
        if op in _ALIKE:
            return Nature(
                next((part.radians for part in parts if part.radians), 0),
                bare,
                any(part.dimensioned for part in parts),
                tuple(divisor for part in parts for divisor in part.divisors),
            )
        if op in ("^", "sqrt", "ceil", "floor"):
            power = node.args[1].number if op == "^" else 0.5 if op == "sqrt" else 1
            return Nature(parts[0].radians * power, bare, parts[0].dimensioned, parts[0].divisors)
        return Nature()

    @staticmethod
    def _is_pi(node: Node) -> bool:
        return node.op == "pi" or (
            node.op == "number" and not node.unit and is_multiple_of_pi(node.number)
        )

    def _converts_degrees(self, product: Node, *, dimensioned: bool) -> bool:
        """Whether its numbers hold pi/180, however that is spelt or rounded."""
        numbers, pis = [], 0
        for part, power in factors_of(product):
            if part.op == "pi" or (part.op == "number" and part.number and not part.unit):
                size = math.pi if part.op == "pi" else abs(part.number)
                numbers.append((size, power))
                pis += power * (self._is_pi(part) or _is_near(size, math.pi, FULL_TURN))
        sizes = [size if power > 0 else 1 / size for size, power in numbers]
        if pis < 0 or any(_is_near(size, 180 / math.pi) for size in sizes):
            return False  # the other way, to a number of degrees
        # In C*phi/360, the pi is inside the circumference.
        turns = (90, 180, 360) if pis else (180, 360) if dimensioned else ()
        return any(power < 0 and size in turns for size, power in numbers) or any(
            _is_near(size, math.pi / 180, math.pi / 360) for size in (*sizes, math.prod(sizes))
        )

    def _conversion(self, node: Node) -> Nature:
        """Of an empirical formula. Equal dimensions do not make two units interchangeable."""
        value, unit = node.args[0], parse_unit(node.args[1].unit)
        inner = self.of(value)
        if node.op == "with_unit":
            if inner.radians and unit.scale != 1 and unit.is_angle:
                raise CalcError(
                    f"{value} is an angle already, and no plain number of {unit}; list each angle "
                    'with its unit, or give the result of asin, acos or atan the unit "rad"'
                )
            if inner.radians and not unit.is_angle:
                raise CalcError(f"{value} holds an angle; list it with the unit of the source")
            return self.of(node.args[1])
        if unit.is_angle and not inner.radians:
            raise CalcError(f'{value} is taken in {unit}, so it needs a unit, as in "30 deg"')
        leaves = (leaf for leaf in walk(value) if leaf.op in ("name", "number"))
        given = [parse_unit(self.steps[n.name].unit if n.name else n.unit) for n in leaves]
        alike = [other for other in given if other.dimension == unit.dimension != NUMBER]
        if any(other.turns * unit.radians or other.radians * unit.turns for other in alike):
            raise CalcError(f"{value} cannot be taken in {unit}; {TURNS_MEND}")
        if unit.offset and not any(other.offset for other in alike):
            raise CalcError(
                f"{value} is taken as a temperature in {unit}, but may be a difference; give it "
                'in °C or °F, or list a difference as "K"'
            )
        return Nature()

    def _product(self, node: Node) -> Nature:
        factors = [(part, power, self.of(part)) for part, power in factors_of(node)]
        radians = sum(power * nature.radians for _, power, nature in factors)
        dimensioned = any(nature.dimensioned for *_, nature in factors)
        if radians == 1 and self._converts_degrees(node, dimensioned=dimensioned):
            raise CalcError(
                f"{node} converts an angle to radians, but an angle carries its unit and needs "
                "no converting; leave pi/180 out, as in R*phi for an arc, or write 180 deg"
            )
        if dimensioned:
            return Nature(dimensioned=True)  # R*theta is a length
        if radians and any(
            not nature.radians and not nature.bare and power == -radians
            for _, power, nature in factors
        ):
            return Nature()  # over pi, or over a ratio such as a drift, it is a true ratio
        # 180/pi, worked out by Python.
        if radians == 1 and any(part.number == 180 / math.pi for part, *_ in factors):
            return Nature()
        # Not for a higher power: 24 is no angle in the series 1 - phi**2/2 + phi**4/24.
        opposite = [part for part, power, nature in factors if nature.bare and power == -radians]
        inherited = [divisor for *_, nature in factors for divisor in nature.divisors]
        return Nature(
            radians,
            all(nature.bare for *_, nature in factors),
            divisors=(*opposite, *inherited) if radians else (),
        )

    def as_angle(self, node: Node) -> Iterator[Suspect]:
        """The bare numbers in something that is taken as an angle."""
        if self.of(node).bare and node.op not in ("cases", "min", "max"):
            yield Suspect(node)
        elif node.op in _ALIKE:
            for operand in operands(node):
                yield from self.as_angle(operand)
        elif node.op in ("*", "/"):
            # 180*x/L. Any other coefficient of a ratio may well give radians.
            factors = [(part, power, self.of(part)) for part, power in factors_of(node)]
            if all(nature.bare or nature.dimensioned for *_, nature in factors):
                for part, power, nature in factors:
                    if nature.bare and power * part.number in (90, 180, 360):
                        yield Suspect(part)

    def within(self, node: Node) -> Iterator[Suspect]:
        for arg in node.args:  # the innermost is the cause
            yield from self.within(arg)
        if node.op in ("ceil", "floor") and self.of(node) == Nature(1):
            raise CalcError(
                f'{node} would round to whole radians; give a step size, as in round_to(x, "1 deg")'
            )
        if node.op in ("in_unit", "with_unit"):
            self.of(node)
        elif node.op in TRIGONOMETRY:
            yield from self.as_angle(node.args[0])
        elif node.op in ("exp", "log", "log10", "ceil", "floor"):
            yield from (Suspect(d, certain=False) for d in self.of(node.args[0]).divisors)
        elif node.op in (*_ALIKE, *COMPARISONS):
            parts = operands(node)
            angles = [self.of(part) for part in parts if self.of(part).radians]
            others = [s for p in parts for s in self.as_angle(p)] if angles else []
            if any(angle.radians == 1 for angle in angles):
                yield from others
            # In 1 - alpha/90, it is 90 that stands for an angle.
            if any(other.number.op != "number" or other.number.number for other in others):
                yield from (Suspect(d, certain=False) for angle in angles for d in angle.divisors)

    def suspects(self, step: Step) -> list[Suspect]:
        nodes = (step.expr, step.when, *step.terms.valid)
        found = [s for node in nodes if node is not None for s in self.within(node)]
        if step.expr is None or not step.has_number or step.kind in ("input", "external"):
            return found
        unit, nature = parse_unit(step.unit), self.of(step.expr)
        if unit.is_angle and step.unit != "rad":
            values = step.arguments.values() if step.kind == "root" else [step.expr]
            found += [suspect for value in values for suspect in self.as_angle(value)]
        elif not step.unit:
            found += [Suspect(divisor, step.kind == "check") for divisor in nature.divisors]
            if step.kind == "check" and nature.radians and not nature.divisors:
                found.append(Suspect(constant(1)))  # the limit of the ratio
        return found
