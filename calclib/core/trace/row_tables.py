"""Which steps are worked for each row of a table, and what such a step may be."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.node import (
    CONDITIONS,
    Node,
    constant,
    named,
    names_in,
    substitute,
    walk,
)
from calclib.core.expression.row_operations import ROW_OPERATIONS, by_row
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    CheckStep,
    ColumnStep,
    ExternalStep,
    FormulaStep,
    LookupStep,
    PremiseStep,
    RequirementStep,
    ResidualStep,
    RowsStep,
    SolverStep,
    Step,
)
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit

Steps = Mapping[str, Step]
MAX_ROWS = 100_000
_ONE, _ZERO = constant(1), constant(0)
_OVER_CONDITIONS = ("row_count_if", "row_any")


def row_count(table: Step) -> int:
    assert isinstance(table, RowsStep)
    return table.count


def row_text(column: Step, row: int) -> str:
    """Return a row's text in a column; or, for a table, the row's name or else its number."""
    assert isinstance(column, RowsStep | ColumnStep)
    return column.texts[row] if column.texts else str(row + 1)


def most_rows(trace: Trace) -> int:
    return max((table.count for table in trace.every(RowsStep)), default=1)


def gives_text(step: Step) -> bool:
    """Its number is that of a governing row, and it is shown as a text of that row."""
    return step.expr is not None and step.expr.op == "row_which"


def governing_text(step: Step, number: float, steps: Steps) -> str | None:
    assert isinstance(step, FormulaStep)
    return None if math.isnan(number) else row_text(steps[step.text_column], int(number) - 1)


def involves_rows(step: Step, steps: Steps) -> bool:
    """A solver does if its equation does."""
    if step.body and involves_rows(steps[step.body[-1]], steps):
        return True
    return bool(step.rows) or any(steps[name].is_row_wise for name in step.uses)


def texts_of(column: Step) -> tuple[str, ...]:
    """Return the texts of a column, or the names of a table's rows; of any other step, none."""
    return column.texts if isinstance(column, RowsStep | ColumnStep) else ()


def looked_up_by_row(step: LookupStep, steps: Steps) -> Any:
    unit = parse_unit(step.unit)
    table = {word: read_quantity(cell, unit) for word, cell in step.table.items()}
    return by_row([table.get(word, math.nan) for word in texts_of(steps[step.key])])


def _one_table(tables: set[str], node: Node) -> str:
    if len(tables := tables - {""}) > 1:
        raise CalcError(
            f"{written(node)} mixes the rows of {' and '.join(sorted(tables))}; put the columns in "
            "one table, or first make one value of either with total(), maximum() or governing()"
        )
    return tables.pop() if tables else ""


def table_under(node: Node, steps: Steps) -> str:
    """The table over whose rows an operation's operands go."""
    return _one_table({table_of(arg, steps) for arg in node.args}, node)


def table_of(node: Node, steps: Steps) -> str:
    """The table for each of whose rows the expression has a value, if any."""
    if node.op == "name":
        return steps[node.name].rows if node.name in steps and steps[node.name].is_row_wise else ""
    table = table_under(node, steps)
    return "" if node.op in ROW_OPERATIONS and node.op != "row_running" else table


def written(said: object) -> str:
    """An expression, or a message about one, in the functions that an author calls."""
    text = str(said)
    for op, operation in ROW_OPERATIONS.items():
        text = text.replace(f"{op}(", f"{operation.spelling}(")
    return text


def settled(node: Node, steps: Steps) -> Node:
    """Without the `maximum` or `minimum` of a single value, which is that value."""
    if not any(part.op in ROW_OPERATIONS for part in walk(node)):
        return node
    node = node.func(*(settled(arg, steps) for arg in node.args))
    if node.op not in ROW_OPERATIONS:
        return node
    table, function = table_under(node, steps), ROW_OPERATIONS[node.op].spelling
    if not table and node.op in ("row_max", "row_min"):
        return node.args[0]
    if not table or not table_of(node.args[-1], steps):
        raise CalcError(
            f"{function}() goes over the rows of a table, but {written(node.args[-1])} is a single "
            "value; use a column of calc.rows, or a step made from one"
        )
    if node.op == "row_count":
        return Node(node.op, named(table))
    if (node.args[0].op in CONDITIONS) != (node.op in _OVER_CONDITIONS):
        raise CalcError(f"{function}() mixes a condition and a number")
    if any(part.op == "cases" for part in walk(node)):
        raise CalcError(
            f"the branch that each row takes would not be shown inside {function}(); make what is "
            "in the brackets a step of its own first"
        )
    return node


def placed(step: Step, steps: Steps) -> Step:
    """The step with the table that it is worked for. Refuses what cannot be worked by row."""
    try:
        return _placed(step, steps)
    except CalcError as error:
        owner = step.name if "-" not in step.name else "a condition"
        raise CalcError(f"in {owner}: {error}") from None


def _placed(step: Step, steps: Steps) -> Step:
    parts = [part for node in step.nodes() for part in walk(node)]
    used = [steps[name] for name in step.uses if name in steps]
    if step.is_row_wise and step.expr is None:
        return step
    is_plain_formula = isinstance(step, FormulaStep) and not step.view
    if any(map(gives_text, used)) or any(
        part.op == "row_which" and not (part is step.expr and is_plain_formula) for part in parts
    ):
        raise CalcError(
            "the name of the governing row can only be a step by itself; for a number in that "
            "row, write governing(value, by=...)"
        )
    if any(part.op in ROW_OPERATIONS for part in parts):
        step = step.with_nodes(lambda node: settled(node, steps))
    if not any(other.is_row_wise for other in used):
        return replace(step, rows="") if step.rows else step
    if step.view or isinstance(step, ExternalStep | LookupStep):
        raise CalcError(
            "a matrix, a printed table or a model takes single values, not a table's columns; "
            "make a step with total(), maximum() or governing() first"
        )
    if step.when is not None and table_of(step.when, steps):
        raise CalcError("`when` holds for a whole step; to branch row by row, use cases()")
    table = "" if step.expr is None else table_of(step.expr, steps)
    if isinstance(step, SolverStep | ResidualStep) and (
        table or any(table_of(node, steps) for node in step.arguments.values())
    ):
        raise CalcError(
            "solve and iterate find one value, not one for each row; their bounds and their "
            "equation need single values, such as total(F)"
        )
    if _range_is_ambiguous(step, steps):
        raise CalcError(
            "a formula's range must hold in all rows of a sum, but only in some rows of a branch; "
            "make the total(), maximum() or other such value a step before cases()"
        )
    step = replace(step, rows=table)
    for limit in step.terms.valid:
        table_of(limit, {**steps, step.name: step})
    if isinstance(step, FormulaStep) and gives_text(step):
        under = table_under(step.expr, steps)
        column = step.text_column or under
        _one_table({under, steps[column].rows}, step.expr)
        step = replace(step, text_column=column)
    return step


def _range_is_ambiguous(step: Step, steps: Steps) -> bool:
    """`cases` confines a range to the rows that take its branch, though a sum there uses all."""
    if step.expr is None or not any(
        limit.op == "or" and table_of(limit.args[-1], steps) for limit in step.terms.valid
    ):
        return False
    return any(
        any(table_of(test, steps) for test in node.args[:-1:2])
        and any(part.op in ROW_OPERATIONS for arg in node.args[1:] for part in walk(arg))
        for node in walk(step.expr)
        if node.op == "cases"
    )


def check_stored(step: Step, steps: Steps) -> None:
    """Raises ValueError if a stored step does not fit its table."""
    if not step.is_row_wise or step.expr is not None:
        if placed(step, steps) != step:
            raise ValueError(f"the step {step.name} does not go over the rows that it names")
        return
    table = steps[step.rows]
    column = steps[step.key] if isinstance(step, LookupStep) else step
    cells: tuple[object, ...] = texts_of(column)
    if isinstance(step, ColumnStep):
        cells = step.values or step.texts
    fits = isinstance(table, RowsStep) and 0 < table.count <= MAX_ROWS and column.rows == table.name
    if not fits or (len(cells) != row_count(table) and (cells or step is not table)):
        raise ValueError(f"the step {step.name} does not fit its table")


def in_every_row(condition: Node, steps: Steps) -> Node:
    if not table_of(condition, steps):
        return condition
    return Node(">=", Node("row_min", Node("cases", condition, _ONE, _ZERO)), _ONE)


def limits_by_row(step: Step) -> list[Node]:
    """The step's range. A check's own name stands there for each row's ratio."""
    own = {step.name: step.expr} if isinstance(step, CheckStep) else {}
    return [
        substitute(limit, own) if step.name in names_in(limit) else limit
        for limit in step.terms.valid
    ]


def severity(check: CheckStep, steps: Steps) -> Node:
    """Ranks the rows of a check: one that is out of range is worse than any that passes."""
    limits = [limit for limit in limits_by_row(check) if table_of(limit, steps) == check.rows]
    failing = Node("max", check.expr, constant(1.000001))
    return Node("cases", Node("and", *limits), check.expr, failing) if limits else check.expr


def for_whole_table(step: Step, steps: Steps) -> Step:
    """Its range as conditions on all rows; and a check or a condition as one value."""
    valid = tuple(in_every_row(limit, steps) for limit in limits_by_row(step))
    whole = replace(step, terms=replace(step.terms, valid=valid))
    if step.expr is None or not step.rows or step.is_row_wise:
        return whole
    if isinstance(step, CheckStep):
        expr = Node("row_at", step.expr, severity(step, steps))
        if valid:
            expr = Node("cases", Node("and", *valid), Node("row_max", step.expr), expr)
    elif isinstance(step, PremiseStep | RequirementStep):
        expr = in_every_row(step.expr, steps)
    else:
        expr = Node(">=", Node("row_any", step.expr), _ONE)
    return replace(whole, expr=expr)
