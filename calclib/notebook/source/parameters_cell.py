"""A notebook's parameters cell, read without running it."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from calclib.core.errors import Fault, InputError
from calclib.notebook.source.cell import CellSource, read_cell

Notebook = Mapping[str, Any]
RESERVED = ("lang", "units", "title")
SETTINGS = (*RESERVED, "waive")
"""Parameters that are no inputs."""
HAS_LOAD_TABLE = "has_load_table"
"""Tells a notebook with a `from_loads` input that its trace must serve other rows too."""


def source_of(cell: Mapping[str, Any]) -> str:
    return "".join(cell["source"])


def tagged(cell: Mapping[str, Any], tag: str) -> bool:
    return tag in cell.get("metadata", {}).get("tags", ())


def code_cells(notebook: Notebook) -> list[CellSource]:
    return [read_cell(source_of(c)) for c in notebook["cells"] if c["cell_type"] == "code"]


def example_values(notebook: Notebook) -> dict[str, Any]:
    """Return the plain values that the cell assigns, and refuse anything else there."""
    values: dict[str, Any] = {}
    faults = []
    for cell in (read_cell(source_of(c)) for c in notebook["cells"] if tagged(c, "parameters")):
        if cell.error is not None:
            raise InputError([Fault(f"parameters cell, line {cell.error.lineno}", cell.error.msg)])
        values |= deepcopy(cell.plain_values)
        for number, line in cell.other_lines:
            problem = (
                f"{line[:60]!r} is not a plain value, and would go stale when a parameter is "
                "injected; move it to a later cell"
            )
            faults.append(Fault(f"parameters cell, line {number}", problem))
    if faults:
        raise InputError(faults)
    return values
