"""A working copy that is ready to read: run, folded and trusted."""

import json
import sqlite3
import sys
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calclib.core.errors import CalcError, InputError
from calclib.notebook.source.parameters_cell import source_of
from calclib.run.paths import is_taken

if TYPE_CHECKING:
    from calclib.run.kernel.session import Kernel

TIMEOUT = 600


def _contents(notebook: Any) -> list[tuple[str, str]]:
    """Return what a reviewer could have changed. Running and saving change none of it."""
    cells = ((cell["cell_type"], source_of(cell)) for cell in notebook["cells"])
    return [(kind, source) for kind, source in cells if source.strip()]


def _may_take(path: Path, notebook: Any) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return not is_taken(path) or _contents(json.loads(path.read_bytes())) == _contents(notebook)
    return False


def place_for(notebook: Any, folder: Path, stem: str) -> Path:
    """Return where the copy goes. One that was changed is kept, and the next gets a number."""
    endings = chain([""], (f"-{number}" for number in count(2)))
    paths = (folder / f"{stem}.review{ending}.ipynb" for ending in endings)
    return next(path for path in paths if _may_take(path, notebook))


def run_and_fold(notebook: dict[str, Any], kernel: "Kernel", tools: int) -> None:
    """Run a notebook, and fold all but its last `tools` cells. One that fails stays open."""
    try:
        executed = kernel.execute(notebook, {}, TIMEOUT)
    except (CalcError, InputError) as error:
        print(f"The working copy has not been run: {error}", file=sys.stderr)
        return
    cells = notebook["cells"]
    for index, (cell, done) in enumerate(zip(cells, executed["cells"], strict=True)):
        if cell["cell_type"] == "code":
            cell |= {"execution_count": done["execution_count"], "outputs": done["outputs"]}
            if index < len(cells) - tools:
                cell["metadata"]["jupyter"] = {"source_hidden": True}
    cells[-1]["outputs"] = []  # the panel's sliders need a kernel that is running


def trust(path: Path) -> None:
    """Sign it as Jupyter signs outputs made on this machine. Untrusted, they lose their styles."""
    import nbformat
    from nbformat.sign import NotebookNotary

    with suppress(OSError, sqlite3.Error):
        notary = NotebookNotary()
        notary.sign(nbformat.read(path, nbformat.NO_CONVERT))
        notary.store.close()
