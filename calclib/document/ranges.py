"""A step's range: the conditions that it meets, or those that it breaks."""

from calclib.core.evaluation.row_view import RowView, rows_for_range, rows_to_work
from calclib.core.expression.node import Node, constant
from calclib.core.trace.kinds import CheckStep, PremiseStep, RequirementStep, Step
from calclib.core.trace.row_tables import involves_rows
from calclib.core.trace.terms import is_quiet
from calclib.document.labels import Labels
from calclib.document.row_steps import RowWorking
from calclib.typeset.element import El


def range_lines(printer: Labels, step: Step) -> list[El]:
    if step.name in printer.state.outside:
        return faults(printer, step)
    if step.name in printer.state.unsound:
        has_verdict = isinstance(step, CheckStep | PremiseStep)
        return [El("alert", printer.say("rests-outside"))] if has_verdict else []
    limits = tuple(limit for limit in step.terms.valid if not is_quiet(limit))
    if isinstance(step, CheckStep):
        limits = limits[:-1]
        if step.compared:  # the comparison itself shows that its sides are positive and differ
            positive = Node(">", step.expr.args[1], constant(0))
            differ = Node("or", *(Node(sign, *step.expr.args) for sign in "><"))
            limits = tuple(node for node in limits if node not in (positive, differ))
    return printer.conditions("range", limits)


def faults(printer: Labels, step: Step) -> list[El]:
    """Return the lines that say why a step is outside its range."""
    state = printer.state
    limits = [limit.args[0] if is_quiet(limit) else limit for limit in step.terms.valid]
    if not isinstance(state, RowView) and involves_rows(step, state.trace.steps):
        place = rows_for_range(state, step)
        if isinstance(step, RequirementStep):
            place = rows_to_work(state, step)[0]
        return RowWorking(printer, step).at(place, "row-decides", faults)
    if isinstance(step, RequirementStep):
        limits.append(step.expr)
    if broken := [node for node in limits if printer.maths.fails(node)]:
        # What comes before the last alternative only says that the limit applies.
        applying = [node.args[-1] if node.op == "or" else node for node in broken]
        return printer.conditions("outside", applying, alert=True)
    return [El("alert", printer.say("no-root" if step.body else "no-value"))]
