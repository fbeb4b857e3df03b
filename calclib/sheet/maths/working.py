"""The steps of a numerical search. Only its outcome, and the evidence for it, are printed."""

from collections.abc import Callable

from calclib.core.text import Text
from calclib.core.trace.kinds import FormulaStep, ResidualStep
from calclib.core.units.unit import NUMBER, base_unit
from calclib.language.expr import Expr, Operand, as_expr
from calclib.sheet.builder import Value
from calclib.sheet.maths.solver_blocks import root_step
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, Ranges, build


class Working:
    """Steps whose view is the table `view`, which the caller adds once they are made."""

    def __init__(self, scope: Scope, view: str, text: Text) -> None:
        self.builder, self.root, self.view, self.text = scope.builder, scope.root, view, text

    def unit(self, expr: Expr, owner: str = "") -> str:
        return str(base_unit(self.builder.dimension(expr.node, owner or self.view) or NUMBER))

    def step(
        self,
        name: str,
        value: Operand,
        unit: str | None = None,
        *,
        text: Text | None = None,
        symbol: str = "",
        valid: Ranges = (),
    ) -> Value:
        expr = as_expr(value)
        unit = self.unit(expr) if unit is None else unit
        options = Options(unit, text or self.text, symbol, valid=valid, view=self.view)
        return self.builder.add(build(self.root, FormulaStep, name, expr, options))

    def crossing(self, name: str, low: Expr, high: Expr, side: Callable[[Expr], Expr]) -> Value:
        """Find where `side`, a pure number from -1 to 1, changes sign. It may do so by a jump."""
        found = Value(self.builder, name)
        options = Options(self.unit(high), self.text, view=self.view)
        with self.builder.block(root_step(self.root, name, (low, high), options)):
            # Bisection needs the sign alone. A root's own test would refuse a larger jump, so
            # the caller must test what is found.
            gap = (1 + 1e-9 * side(found)) - as_expr(1)
            options = Options("", self.text, view=self.view)
            self.builder.add(build(self.root, ResidualStep, f"residual_{name}", gap, options))
        return found
