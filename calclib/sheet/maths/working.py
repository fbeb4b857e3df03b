"""The steps of a numerical search. Only its outcome, and the evidence for it, are printed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from calclib.core.text import Text
from calclib.core.trace.kinds import ResidualStep, RootStep
from calclib.core.units.unit import NUMBER, base_unit
from calclib.language.expr import Expr, Operand, as_expr
from calclib.sheet.builder import Value
from calclib.sheet.steps import Steps


class Working:
    """Steps whose view is the table `view`, which the caller adds once they are made."""

    def __init__(self, scope: Steps, view: str, text: Text) -> None:
        self.sheet, self.root, self.view, self.text = scope.sheet, scope._root, view, text

    def unit(self, expr: Expr) -> str:
        return str(base_unit(self.sheet.dimension(expr.node, self.view) or NUMBER))

    def step(self, name: str, value: Operand, **options: Any) -> Value:
        expr = as_expr(value)
        options = {"unit": self.unit(expr), "text": self.text, "view": self.view} | options
        return self.root.step(name, expr, **options)

    def crossing(self, name: str, low: Expr, high: Expr, side: Callable[[Expr], Expr]) -> Value:
        """Where `side`, a pure number from -1 to 1, changes sign. It may do so by a jump."""
        options: dict[str, Any] = {"unit": self.unit(high), "text": self.text, "view": self.view}
        step = self.root.build(RootStep, name, (low + high) / 2, **options)
        found = Value(self.sheet, name)
        with self.sheet.block(replace(step, arguments={"low": low.node, "high": high.node})):
            # Bisection needs the sign alone. A root's own test would refuse a larger jump, so
            # the caller must test what is found.
            gap = (1 + 1e-9 * side(found)) - as_expr(1)
            self.sheet.add(
                self.root.build(
                    ResidualStep, f"residual_{name}", gap, unit="", view=self.view, text=self.text
                )
            )
        return found
