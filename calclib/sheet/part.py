"""A calculation, or one member of it, with every kind of step."""

from calclib.core.text import NO_TEXT, Words, as_text
from calclib.language.expr import Operand
from calclib.sheet.builder import TraceBuilder
from calclib.sheet.maths.calculus import Variable
from calclib.sheet.maths.derivation import Derivation
from calclib.sheet.maths.eigenproblems import Eigenproblems
from calclib.sheet.maths.extrema import Extrema
from calclib.sheet.maths.matrix_steps import MatrixSteps
from calclib.sheet.maths.solver_blocks import SolverBlocks


class Part(MatrixSteps, SolverBlocks, Eigenproblems, Extrema):
    """What steps are written to: a `Calc`, or a member that `calc.part` gave.

    `sheet` is the whole calculation, `suffix` ends the names made here, and `label` their texts.
    """

    sheet: "Whole"

    def variable(self, name: str, unit: str = "") -> Variable:
        """A symbol to differentiate or integrate by: `x = calc.variable("x", "m")`."""
        return Variable(self.sheet, name, unit)

    def derive(self, left: Operand, right: Operand) -> Derivation:
        """Start a derivation from the equation `left` = `right`, written in variables."""
        return Derivation(self.sheet, left, right)

    def part(self, suffix: str, label: Words = "", /, **aliases: Operand) -> "Part":
        """A member: in part "1", `D` means `D_1` or `D1`, and a step `A` becomes `A_1`."""
        return Part(self.sheet, self, suffix, as_text(label), aliases)


class Whole(Part, TraceBuilder):
    """The part that all others belong to, and that keeps the trace."""

    def __init__(self, waive: object) -> None:
        Part.__init__(self, self, None, "", NO_TEXT, {})
        TraceBuilder.__init__(self, waive)
