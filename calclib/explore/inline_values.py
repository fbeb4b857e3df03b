"""A case's values, written where a notebook declares its inputs, in place of the examples."""

import ast
import pprint
from typing import Any

from calclib.core.errors import CalcError
from calclib.notebook.source.cell import InputCall, read_cell
from calclib.sheet.inputs import Input
from calclib.sheet.row_inputs import declared_input, is_example


def _gives_unit(item: Input, value: object) -> bool:
    try:
        return is_example(value) and declared_input(item.name, value).unit == item.unit
    except CalcError:
        return False


def _edits(call: ast.Call, item: Input, value: object) -> list[tuple[ast.expr, str]]:
    literal = pprint.pformat(value, width=200, sort_dicts=False, compact=True)
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    place = options.get("example") or options.get("unit") or call.args[1]
    has_unit = "example" in options and (len(call.args) > 1 or "unit" in options)
    if has_unit or _gives_unit(item, value) or ("example" in options and not item.is_number):
        return [(place, literal)]
    # The example gave the unit, and this value would give another.
    unit = repr(item.unit or "1") if item.is_number else "bool"
    if "example" in options:
        return [(place, f"{literal}, unit={unit}")]
    return [(place, unit), (call, f", example={literal}")]


def with_values(source: str, values: dict[str, Any]) -> str:
    """Return a cell's new source, and remove the values that it takes from `values`."""
    data = source.encode()  # a column counts bytes
    starts = [0]
    for line in data.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))

    def end(node: ast.expr) -> int:
        return starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)

    changes = []
    for found in read_cell(source).declarations():
        if not isinstance(found, InputCall):
            continue
        call, item = found.call, found.item
        if item.example is None or item.name not in values:
            continue
        for node, text in _edits(call, item, values.pop(item.name)):
            if node is call:
                # Before the closing bracket, where there may be a comma already.
                last = max(map(end, [*call.args, *(k.value for k in call.keywords)]))
                after = data[last : end(call) - 1].partition(b",")[0].partition(b"#")[0]
                at = last + after.rfind(b")") + 1
                changes.append((at, at, text))
            else:
                changes.append((starts[node.lineno - 1] + node.col_offset, end(node), text))
    for start, stop, text in sorted(changes, reverse=True):
        data = data[:start] + text.encode() + data[stop:]
    return data.decode()
