"""A workbook has doubles only, so it is told where a difference is zero, and where it has none."""

from collections.abc import Iterator

from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import HOW
from calclib.core.expression.node import COMPARISONS, Node, constant, walk
from calclib.core.expression.rounding import ZERO
from calclib.core.text import Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import Step

LOSES_DIGITS = Text(
    "A workbook has too few digits for this step, so it cannot pass here. See the report.",
    "この計算はブックの桁数では求められないため、ここでは不合格となる。値は計算書による。",
)


def _decisive(node: Node) -> Node | None:
    """Return the operand whose last digit, near zero, decides whether or how this has a value."""
    is_root = node.op == "sqrt" or (node.op == "^" and not node.args[1].number.is_integer())
    is_sign = node.op in COMPARISONS and node.args[1].op == "number" and not node.args[1].number
    return node.args[0] if is_root or is_sign else None


def zero_if_tied(node: Node) -> Node:
    is_difference = node.op == "-" or (node.op == "+" and node.args[0].op == "-")
    if not is_difference or node.args[-1].args[:1] == (constant(ZERO),):  # or is this test itself
        return node
    noise = Node("*", constant(ZERO), Node("abs", node.args[-1]))
    is_tie = Node("<=", Node("-", Node("abs", node), noise), constant(0))
    return Node("cases", is_tie, constant(0), node)


def with_ties(node: Node) -> Node:
    if not node.args or node.op.startswith(("quadrature", "row_")):
        return node
    first, *others = map(with_ties, node.args)
    return Node(node.op, first if _decisive(node) is None else zero_if_tied(first), *others)


def decisive_steps(trace: Trace) -> Iterator[str]:
    for step in trace.steps.values():
        operands = (_decisive(part) for node in step.nodes() for part in walk(node))
        yield from (node.name for node in operands if node is not None and node.name)


def loses_digits(step: Step, state: State) -> bool:
    sums = state.values[HOW].on_cancelling
    if sums is None or step.expr is None or not sums.corrected:
        return False
    is_near_root = any(step.name in solver.body for solver in state.trace.steps.values())
    return not is_near_root and not sums.corrected.isdisjoint(walk(step.expr))
