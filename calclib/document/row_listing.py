"""Which rows of a table a report prints, and which steps share a printed table."""

from collections.abc import Iterable

from calclib.core.evaluation.row_view import (
    deciding_row,
    operations_in,
    rows_for_range,
    rows_to_work,
)
from calclib.core.evaluation.state import State
from calclib.core.trace.kinds import ChoiceStep, InputStep, NoticeStep, Step
from calclib.core.trace.row_tables import involves_rows, row_count, table_under

MAX_WHOLE = 40
FIRST_ROWS = 10
MAX_COLUMNS = 7


def listed_rows(state: State, table: str) -> list[int]:
    """Return the rows to print: the same at every step, so that a row can be followed."""
    steps = state.trace.steps
    count = row_count(steps[table])
    if count <= MAX_WHOLE:
        return list(range(count))
    rows: set[int | None] = set(range(FIRST_ROWS))
    for step in steps.values():
        if step.expr is None or step.name in state.skipped or not involves_rows(step, steps):
            continue
        rows.update(p.get(table) for p in (*rows_to_work(state, step), rows_for_range(state, step)))
        for operation in operations_in(step):
            if table_under(operation, steps) == table:
                is_running = operation.op == "row_running"
                rows.add(count - 1 if is_running else deciding_row(state, operation))
    return sorted(row for row in rows if row is not None)


def shared_tables(state: State, names: Iterable[str]) -> dict[str, list[Step]]:
    """Return, for each step that is worked by row, those in its table. The last prints it."""
    found: dict[str, list[Step]] = {}
    run: list[Step] = []
    for step in map(state.trace.steps.__getitem__, names):
        if isinstance(step, NoticeStep | InputStep | ChoiceStep) or step.name in state.skipped:
            continue
        if not step.rows or not step.has_number or step.view:
            run = []
            continue
        if not run or run[-1].rows != step.rows or len(run) == MAX_COLUMNS:
            run = []
        run.append(step)
        found[step.name] = run
    return found
