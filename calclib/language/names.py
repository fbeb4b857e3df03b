"""What a name in an expression stands for, and the clashes in which one could pass for another."""

from collections.abc import Mapping
from dataclasses import dataclass

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.expression.statements import variables_in
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import written


@dataclass(frozen=True, eq=False)
class StepOrigin:
    """The `origin` of a name that an author holds. Calling it lists the steps that it rests on."""

    trace: Trace
    name: str

    def __call__(self) -> list[str]:
        return [other for other in self.trace.behind([self.name]) if other != self.name]


def step_of(leaf: Node) -> Step | None:
    """Return the step that a name stands for. A formula's parameter has none."""
    origin = leaf.origin
    return origin.trace.steps.get(origin.name) if isinstance(origin, StepOrigin) else None


def trace_of(node: Node) -> Trace:
    """Return the calculation whose steps an expression holds, or else an empty one."""
    origins = (leaf.origin for leaf in walk(node) if isinstance(leaf.origin, StepOrigin))
    return next((origin.trace for origin in origins), Trace())


def _goes_by_row(node: Node) -> bool:
    if node.op == "name":
        step = step_of(node)
        return step is not None and step.is_row_wise
    if node.op in ROW_OPERATIONS and node.op != "row_running":
        return False
    return any(map(_goes_by_row, node.args))


def expect_no_column_in_sum(node: Node, changes: Mapping[Node, Node]) -> None:
    """Refuse to put a column into a sum over a table's rows, where it would run with the sum."""
    for part in walk(node):
        if part.op not in ROW_OPERATIONS or not any(map(_goes_by_row, part.args)):
            continue
        for leaf in walk(part):
            if not leaf.args and leaf in changes and _goes_by_row(changes[leaf]):
                raise CalcError(
                    f"{written(part)} goes over the rows of a table, so {leaf} must be one value, "
                    f"and {changes[leaf]} has one for each row; make a step for each place, or "
                    "use calc.greatest. If the column belongs in the sum, write it there"
                )


def expect_distinct(node: Node) -> None:
    """Refuse a variable beside a step or another variable of its name."""
    variables: dict[str, Node] = {}
    for variable in variables_in(node):
        first = variables.setdefault(variable.name, variable)
        if first != variable:
            raise CalcError(
                f"there are two variables named {first}, in {first.unit or 'no unit'} and in "
                f"{variable.unit or 'no unit'}; declare it once, and run all cells"
            )
    for leaf in walk(node):
        if leaf.op == "name" and leaf.name in variables and not leaf.number:
            raise CalcError(
                f"{leaf} is both a step and a variable; give the variable a name of its own, and "
                "write the function in that variable"
            )
