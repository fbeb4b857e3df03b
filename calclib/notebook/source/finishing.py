"""The last cell that a notebook gets if it does not call `calc.finish()` itself.

It is a cell like the others, so it never runs after an error or a `sys.exit`.
"""

import re
from typing import Any

from calclib.notebook.source.parameters_cell import Notebook, source_of

TAG = "injected-finish"
SOURCE = "from calclib.notebook.calc import finish_notebook\n\nfinish_notebook()"


def has_finish(notebook: Notebook) -> bool:
    """A call that is written, but not reached, means that the author's end was not reached."""
    code = (source_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "code")
    return any(re.search(r"(?m)^[^#\n]*\.finish\(", source) for source in code)


def with_finish(notebook: dict[str, Any]) -> dict[str, Any]:
    if has_finish(notebook):
        return notebook
    last: dict[str, Any] = {"cell_type": "code", "metadata": {"tags": [TAG]}, "source": SOURCE}
    last |= {"execution_count": None, "outputs": []}
    last |= {"id": TAG} if notebook.get("nbformat_minor", 0) >= 5 else {}
    return notebook | {"cells": [*notebook["cells"], last]}
