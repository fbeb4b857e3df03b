"""The one walk over an expression. The rules for each fact are in the modules beside this."""

from functools import cached_property

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node
from calclib.core.expression.operations import OPERATIONS
from calclib.core.inference import angles, dimensions, scalings, temperatures, turns
from calclib.core.inference.record import Angle, Count, Level, Nature, Scaling
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import FormulaStep, InputStep, LookupStep
from calclib.core.units.unit import Dimension


class Inference:
    """It keeps the records of steps, so it must not outlive a step that is replaced.

    `with_variables` takes a variable for a value in its unit, where otherwise it is refused.
    """

    def __init__(self, trace: Trace, *, with_variables: bool = False) -> None:
        self.trace, self.with_variables = trace, with_variables
        self._by_name: dict[str, Nature] = {}

    def of(self, node: Node) -> Nature:
        if node.op != "name":
            return _Inferred(self, node)
        if node.name not in self._by_name:
            self._by_name[node.name] = _Inferred(self, node)
        return self._by_name[node.name]

    def forget(self, name: str) -> None:
        self._by_name.pop(name, None)


class _Inferred(Nature):
    """A fact is worked out when it is first asked for. Most callers want only the dimension."""

    def __init__(self, inference: Inference, node: Node) -> None:
        self._inference, self.node = inference, node
        self.rule = OPERATIONS[node.op].units if node.op in OPERATIONS else None
        self.operands = [inference.of(arg) for arg in node.args]
        self.step = inference.trace.steps.get(node.name) if node.op == "name" else None

    @cached_property
    def definition(self) -> Nature | None:
        if (
            isinstance(self.step, FormulaStep | InputStep | LookupStep)
            and self.step.expr is not None
        ):
            return self._inference.of(self.step.expr)
        return None

    @cached_property
    def dimension(self) -> Dimension | None:
        node = self.node
        if node.op == "name" and (self.step is None or not self.step.has_number):
            raise CalcError(f"{node.name} is not a number in this calculation; run its cell again")
        if node.op == "variable" and not self._inference.with_variables:
            raise _without_value(node)
        return dimensions.dimension(self)

    @cached_property
    def is_angle(self) -> bool:
        return dimensions.is_angle(self)

    @cached_property
    def angle(self) -> Angle:
        return angles.angle(self)

    @cached_property
    def count(self) -> Count:
        return turns.count(self)

    @cached_property
    def level(self) -> Level:
        return temperatures.level(self)

    @cached_property
    def scaling(self) -> Scaling:
        return scalings.scaling(self)


def _without_value(variable: Node) -> CalcError:
    name = variable.name
    if hasattr(variable.origin, "unit"):
        return CalcError(
            f"the variable {name} has no value; use value_at(f, {name}, place), "
            f"derivative(f, {name}, at=place) or integral(f, {name}, low, high)"
        )
    return CalcError(
        f"{name} is a SymPy symbol with no value, and no step; "
        f"give it one with .subs({name}, value)"
    )


def nature_of(node: Node, trace: Trace, *, with_variables: bool = False) -> Nature:
    return Inference(trace, with_variables=with_variables).of(node)
