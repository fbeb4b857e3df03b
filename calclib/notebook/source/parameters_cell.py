"""A notebook's parameters cell, read without running it."""

import ast
from collections.abc import Mapping
from typing import Any

from calclib.core.errors import Fault, InputError

Notebook = Mapping[str, Any]
RESERVED = ("lang", "units", "title")
SETTINGS = (*RESERVED, "waive")
"""Parameters that are no inputs."""


def source_of(cell: Mapping[str, Any]) -> str:
    return "".join(cell["source"])


def tagged(cell: Mapping[str, Any], tag: str) -> bool:
    return tag in cell.get("metadata", {}).get("tags", ())


def example_values(notebook: Notebook) -> dict[str, Any]:
    """The plain values that the cell assigns. Anything derived there would go stale."""
    values: dict[str, Any] = {}
    faults = []
    for cell in (cell for cell in notebook["cells"] if tagged(cell, "parameters")):
        try:
            statements = ast.parse(source_of(cell)).body
        except SyntaxError as error:
            raise InputError([Fault(f"parameters cell, line {error.lineno}", error.msg)]) from None
        for statement in statements:
            try:
                match statement:
                    case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                        ast.Name(name), _, ast.expr() as value
                    ):
                        values[name] = ast.literal_eval(value)
                    case _:
                        raise ValueError
            except ValueError:
                problem = (
                    f"{ast.unparse(statement)[:60]!r} is not a plain value, and would go stale "
                    "when a parameter is injected; move it to a later cell"
                )
                faults.append(Fault(f"parameters cell, line {statement.lineno}", problem))
    if faults:
        raise InputError(faults)
    return values
