"""How a report's lines show their operands: what was given in full, and units by language."""

from dataclasses import dataclass

from calclib.core.expression.node import Node
from calclib.core.trace.kinds import ColumnStep, InputStep
from calclib.core.units.unit import Unit, customary_in, parse_unit
from calclib.typeset.element import El
from calclib.typeset.numbers import DIGITS, Printed, in_full
from calclib.typeset.row_notation import RowSubstitution
from calclib.typeset.substitution import Substitution


@dataclass
class ReportSubstitution(Substitution):
    lang: str = "en"

    def unit(self, name: str) -> Unit:
        return customary_in(self.lang, super().unit(name))

    def number(self, leaf: Node, digits: int) -> tuple[Printed, Unit]:
        number, unit = super().number(leaf, digits)
        step = self.state.trace.steps[leaf.name] if leaf.op == "name" else None
        if leaf.op == "number" and not self.in_kelvins:
            number = in_full(leaf.number, digits)
        elif isinstance(step, InputStep | ColumnStep):
            number = in_full(unit.shown(self.state[leaf.name]), digits)
        return number, customary_in(self.lang, unit)

    def chain(self, node: Node, value: float, unit: Unit, digits: int = DIGITS) -> list[El]:
        if node.op == "number" and customary_in(self.lang, parse_unit(node.unit)) == unit:
            return self.form(node, digits, symbolic=True)
        return super().chain(node, value, unit, digits)

    def _common_unit(self, comparison: Node) -> Unit:
        return customary_in(self.lang, super()._common_unit(comparison))

    def unit_of_sides(self, quotient: Node) -> Unit:
        return self._common_unit(Node("<=", *quotient.args[::-1]))


@dataclass
class ReportRowSubstitution(ReportSubstitution, RowSubstitution):
    pass
