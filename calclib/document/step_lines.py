"""The printer of each kind of step: the lines that stand under its title."""

import math
from typing import assert_never

from calclib.core.evaluation.check_sides import sign_between
from calclib.core.evaluation.passing import LIMIT
from calclib.core.evaluation.premises import BROKEN, UNTESTED, premise_status
from calclib.core.evaluation.solvers import TOLERANCE
from calclib.core.expression.node import Node, constant
from calclib.core.trace import kinds
from calclib.core.trace.kinds import Step
from calclib.document.labels import Labels
from calclib.document.matrices_and_tables import matrix_blocks, table_blocks
from calclib.document.ranges import faults
from calclib.document.row_steps import given_table
from calclib.typeset.element import Content, El, row, separated, table
from calclib.typeset.linebreak import LINE, equation
from calclib.typeset.notation import op, quantity_form
from calclib.typeset.numbers import DIGITS, printed, quantity_text, ratio_digits, unit_text


def lines_of(printer: Labels, step: Step) -> list[El]:
    """Return a step's working. `printer` sees one row of a table, if the step has rows."""
    match step:
        case kinds.InputStep() | kinds.FormulaStep():
            return _formula(printer, step)
        case kinds.LookupStep():
            return _lookup(printer, step)
        case kinds.ExternalStep():
            return _external(printer, step)
        case kinds.RootStep() | kinds.IterationStep() if not step.body:
            return _formula(printer, step)  # its block is still being written
        case kinds.RootStep():
            return _root(printer, step)
        case kinds.IterationStep():
            return _iteration(printer, step)
        case kinds.ResidualStep():
            return _residual(printer, step)
        case kinds.CheckStep():
            return _check(printer, step)
        case kinds.PremiseStep():
            return _premise(printer, step)
        case kinds.MatrixStep():
            return matrix_blocks(printer, step, _matrix_entry)
        case kinds.TableStep():
            return table_blocks(printer, step)
        case kinds.RowsStep():
            return given_table(printer, step)
        case kinds.ChoiceStep() | kinds.ColumnStep():
            return []  # the table of inputs, or of rows, has it
        case kinds.NoteStep():
            return [] if step.expr is None else printer.conditions("branch", [step.expr])
        case (
            kinds.RequirementStep()
            | kinds.WarningStep()
            | kinds.NotCheckedStep()
            | kinds.AssumptionStep()
        ):
            return because(printer, step)
        case _:
            assert_never(step)


def because(printer: Labels, step: Step) -> list[El]:
    """Return the condition of a notice or a premise, as it turned out."""
    return [] if step.expr is None else printer.conditions("because", [step.expr])


def _formula(printer: Labels, step: Step) -> list[El]:
    assert step.expr is not None
    maths = printer.maths
    node, tested = maths.resolve(step.expr)
    branches = printer.conditions("branch", tested)
    chain = maths.chain(node, printer.state[step.name], maths.unit(step.name))
    return [*branches, equation([maths.symbol(step.name, link=False), op("="), *chain])]


def _matrix_entry(printer: Labels, step: Step) -> list[El]:
    lines = lines_of(printer, step)
    if step.name in printer.state.outside:
        lines += faults(printer, step)
    return lines


def _bare_value(printer: Labels, step: Step, digits: int = DIGITS) -> El:
    value, unit = printer.state[step.name], printer.maths.unit(step.name)
    shown = [El("mtext", "—")]
    if not math.isnan(value):
        shown = quantity_form(printed(unit.shown(value), digits).text, unit_text(unit)).row
    return equation([printer.maths.symbol(step.name, link=False), op("="), *shown])


def _lookup(printer: Labels, step: kinds.LookupStep) -> list[El]:
    key = printer.state.trace.steps[step.key]
    rows = ", ".join(f"{printer.choice(key, word)}: {cell}" for word, cell in step.table.items())
    wording = "lookup" if len(step.table) > 1 else "read-from"
    remark = printer.remark(wording, row=printer.value(step.key), rows=rows)
    return [remark, _bare_value(printer, step)]


def _external(printer: Labels, step: kinds.ExternalStep) -> list[El]:
    if step.method is None:
        return [printer.remark("from-model"), _bare_value(printer, step)]
    note = printer.say("external", method=step.method(printer.lang), hash=step.hash)
    operands = separated(", ", map(printer.name, step.run_at))
    return [El("remark", note, *operands), _bare_value(printer, step)]


def _in_symbols(printer: Labels, node: Node) -> list[El]:
    return printer.maths.form(printer.maths.resolve(node)[0], symbolic=True)


def _solved_equation(printer: Labels, solver: Step, phrase: str) -> list[El]:
    residual = printer.state.trace.steps[solver.body[-1]]
    assert residual.expr is not None
    left, right = (_in_symbols(printer, side) for side in residual.expr.args)
    first, last = (printer.numbers.get(name, name) for name in (solver.body[0], residual.name))
    return [
        printer.remark(phrase, first=first, last=last),
        printer.condition("equation", [*left, op("="), *right]),
    ]


def _root(printer: Labels, step: kinds.RootStep) -> list[El]:
    lines = _solved_equation(printer, step, "root")
    low, high = (_in_symbols(printer, step.arguments[end]) for end in ("low", "high"))
    bounds = [*low, op("≤"), printer.maths.symbol(step.name, link=False), op("≤"), *high]
    return [*lines, printer.condition("between", bounds), _bare_value(printer, step, DIGITS + 2)]


def _iteration(printer: Labels, step: kinds.IterationStep) -> list[El]:
    lines = [*_solved_equation(printer, step, "iteration"), _passes(printer, step)]
    if printer.state.iterations[step.name].cycled:
        lines.append(El("alert", printer.say("cycle")))
    return [*lines, _bare_value(printer, step, DIGITS + 2)]


def _passes(printer: Labels, step: kinds.IterationStep) -> El:
    state, steps = printer.state, printer.state.trace.steps
    outcome = steps[step.body[-1]].uses
    names = [step.name, *(n for n in step.body[:-1] if n in outcome or not steps[n].view)]
    names = [name for name in names if not steps[name].is_row_wise]
    if len(names) > 9:
        names = [*names[:4], *names[-5:]]
    rows = []
    for number, trial in enumerate(state.iterations[step.name].trials, 1):
        values = state.pass_values(step, trial)
        scaled = (printer.maths.unit(name).shown(float(values[name])) for name in names)
        rows.append(row(str(number), *(printed(value, 6).text for value in scaled)))
    head: list[Content] = [printer.say("pass-no"), *map(printer.column_head, names)]
    return table(["auto"] + ["1fr"] * len(names), head, rows, "r" * len(head))


def _residual(printer: Labels, step: kinds.ResidualStep) -> list[El]:
    maths = printer.maths
    value, unit = printer.state[step.name], maths.unit(step.name)
    node, tested = maths.resolve(step.expr)
    lines = printer.conditions("branch", tested)
    if not abs(value) <= 10 * TOLERANCE * maths.size(node):
        return [*lines, equation(maths.chain(node, value, unit))]
    formula = maths.form(node, DIGITS + 2, symbolic=True)
    values = maths.form(node, DIGITS + 2, symbolic=False)
    lines.append(equation([*formula, op("="), *values, op("≈"), El("mn", "0")]))
    return [*lines, printer.remark("residual", value=quantity_text(value, unit, whole=False))]


def _check(printer: Labels, step: kinds.CheckStep) -> list[El]:
    maths, ratio, outcome = printer.maths, printer.state[step.name], printer.outcomes[step.name]
    node, tested = maths.resolve(step.expr)
    lines = printer.conditions("branch", tested)
    if step.compared:
        sides = node.args if step.compared.startswith("<") else node.args[::-1]
        lines += map(equation, maths.conditions([Node(step.compared, *sides)]))
    elif _is_demand_over_limit(printer, node, ratio):
        lines += map(equation, maths.conditions([Node("<=", *node.args)]))
    chain = maths.chain(node, ratio, maths.unit(step.name), ratio_digits(ratio))
    if not math.isnan(ratio):
        chain += [op(sign_between(ratio, 1, step)), El("mn", "1")]
    badge_width = 11 if outcome.on_waiver else 5
    lines.append(El("outcome", equation(chain, LINE - badge_width), printer.badge(outcome)))
    if outcome.premises == BROKEN:
        lines.append(El("alert", printer.say("rests-on-broken")))
    return lines


def _is_demand_over_limit(printer: Labels, node: Node, ratio: float) -> bool:
    if node.op != "/" or not ratio >= 0 or 1 < ratio <= LIMIT:
        return False
    return not printer.maths.fails(Node(">", node.args[1], constant(0)))


def _premise(printer: Labels, step: kinds.PremiseStep) -> list[El]:
    status = premise_status(printer.state, step)
    badge = printer.premise_badge(status)
    if status == UNTESTED:
        return [El("outcome", printer.why_untested(step), badge)]
    *first, last = (equation(line, LINE - 8) for line in printer.maths.conditions([step.expr]))
    return [*first, El("outcome", last, badge)]
