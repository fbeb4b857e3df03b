"""The last cell that a notebook gets if it does not call `calc.finish()` itself.

It is a cell like the others, so it never runs after an error or a `sys.exit`.
"""

from typing import Any

from calclib.notebook.source.parameters_cell import Notebook, code_cells

TAG = "injected-finish"
SOURCE = "from calclib.notebook.calc import finish_notebook\n\nfinish_notebook()"


def has_finish(notebook: Notebook) -> bool:
    """Return whether the call is written. If it is not reached, neither was the author's end."""
    return any(cell.calls_finish for cell in code_cells(notebook))


def with_finish(notebook: dict[str, Any]) -> dict[str, Any]:
    if has_finish(notebook):
        return notebook
    last: dict[str, Any] = {"cell_type": "code", "metadata": {"tags": [TAG]}, "source": SOURCE}
    last |= {"execution_count": None, "outputs": []}
    if notebook.get("nbformat_minor", 0) >= 5:
        last["id"] = TAG
    return notebook | {"cells": [*notebook["cells"], last]}
