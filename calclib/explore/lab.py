"""`calclib lab`: JupyterLab on a working copy of a report's notebook."""

import json
import os
import pprint
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from calclib.core.errors import refuse, suggestion
from calclib.document.markdown import in_language
from calclib.explore.inline_values import with_values
from calclib.explore.ready_copy import TIMEOUT, place_for, run_and_fold, trust
from calclib.notebook.namespace import INJECTED
from calclib.notebook.source.cell import read_cell
from calclib.notebook.source.finishing import with_finish
from calclib.notebook.source.parameters_cell import code_cells, source_of, tagged
from calclib.phrases import phrase
from calclib.run.paths import relative
from calclib.run.runner import Job, calculate

if TYPE_CHECKING:
    from calclib.run.kernel.session import Kernel

_IMPORT = "from calclib import Review\n\n"
_AFTER_VERDICT = "from calclib.explore.live_verdict import expect_verdict\n\nexpect_verdict()\n"


def _row(job: Job, load_case: str | None, kernel: "Kernel") -> int:
    names = job.loads.loads.names if job.loads else []
    if load_case is not None:
        if load_case not in names:
            raise refuse(
                "--load-case",
                f"the case has no load case {load_case}.{suggestion(load_case, names)}",
            )
        return names.index(load_case)
    return calculate(job, kernel, TIMEOUT, "trace")[1].shown if len(names) > 1 else 0


def _cell(kind: str, source: str) -> dict[str, Any]:
    cell = {"cell_type": kind, "metadata": {"tags": ["remove-cell"]}, "source": source}
    return cell | ({"execution_count": None, "outputs": []} if kind == "code" else {})


def _parameters_cell(job: Job, row: int, values: dict[str, Any], is_injected: bool) -> str:
    lang = job.case.lang
    lines = [INJECTED.strip()] if is_injected else []
    if job.loads:
        lines.append(f"# {phrase('load-case', lang)} {job.loads.loads.names[row]}")
    if job.case.frame.get("joint"):
        lines.append(f"# {phrase('frame-lab', lang)}")
    for name, value in values.items():
        literal = pprint.pformat(value, width=200, sort_dicts=False, compact=name in job.packed)
        lines.append(f"{name} = {literal}")
    return "\n".join(lines)


def _review_arguments(job: Job, row: int, folder: Path) -> str:
    arguments = [f"case={relative(job.case.path, folder)!r}"]
    if job.case.changes:
        arguments.append(f"changes={[*job.case.changes]!r}")
    if job.loads:
        arguments.append(f"load_case={job.loads.loads.names[row]!r}")
    return ", ".join(arguments)


def _expecting_verdict(source: str) -> str:
    start = read_cell(source).start_of_calc
    return source if start is None else source[:start] + _AFTER_VERDICT + source[start:]


def _with_inputs(job: Job, row: int, folder: Path) -> dict[str, Any]:
    case = job.case
    notebook: dict[str, Any] = json.loads(json.dumps(with_finish(job.declared.notebook)))
    values = job.declared.examples | job.parameters(row)
    values |= {name: json.loads(text) for name, text in job.packed.items()}
    cells = [cell for cell in notebook["cells"] if not tagged(cell, "injected-parameters")]
    inline = {name: values.pop(name) for name in sorted(job.declared.inline)}
    for cell in cells:
        if cell["cell_type"] == "code":
            source = _expecting_verdict(with_values(source_of(cell), inline))
            cell |= {"source": source, "execution_count": None, "outputs": []}
        if cell["cell_type"] == "markdown":
            cell["source"] = in_language(source_of(cell), case.lang)
    # An example that only the kernel can read gives way to a cell like papermill's.
    injected = {name: value for name, value in inline.items() if name in job.parameters(row)}
    reads_globals = any(cell.reads_globals for cell in code_cells(notebook))
    source = _parameters_cell(job, row, values | injected, bool(injected) or not reads_globals)
    if not any(tagged(cell, "parameters") for cell in cells):
        cells.insert(0, _cell("code", "") | {"metadata": {"tags": ["parameters"]}})
    for cell in cells:
        if tagged(cell, "parameters"):
            cell["source"], source = source, ""
    origin = _review_arguments(job, row, folder)
    cells = [
        _cell("code", f"{_IMPORT}Review({origin}).verdict({case.lang!r})"),
        *cells,
        _cell("markdown", phrase("lab-intro", case.lang)),
        _cell("code", f"{_IMPORT}review = Review({origin})\nreview.derivation()"),
        _cell("code", "review.sensitivity()"),
        _cell("code", "review.panel()"),
    ]
    notebook |= {
        "cells": [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)],
        "nbformat_minor": 5,
    }
    notebook["metadata"] = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
    }
    return notebook


def working_copy(job: Job, load_case: str | None = None) -> Path:
    """Write the notebook with the case's inputs, already run; a changed copy is kept."""
    from calclib.run.kernel.session import Kernel

    # A user's notebook needs its own modules and images.
    folder = job.folder or job.case.path.parent
    with Kernel(folder) as kernel:
        notebook = _with_inputs(job, _row(job, load_case, kernel), folder)
        run_and_fold(notebook, kernel, tools=3)
    path = place_for(notebook, folder, job.case.path.stem)
    path.write_bytes(json.dumps(notebook, indent=1, ensure_ascii=False).encode())
    trust(path)
    return path


def open_lab(notebook: Path | None, options: Sequence[str]) -> int:
    """Start JupyterLab with this Python as its kernel, whatever other kernels are registered."""
    with TemporaryDirectory(prefix="calclib-") as name:
        spec = Path(name, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        about = {"display_name": "Python 3", "language": "python"}
        spec.write_text(
            json.dumps({"argv": argv, "metadata": {"supported_encryption": ["curve"]}, **about})
        )
        paths = os.pathsep.join(filter(None, (name, os.environ.get("JUPYTER_PATH"))))
        command = [
            sys.executable,
            "-m",
            "jupyterlab",
            *([str(notebook.resolve())] if notebook else []),
            "--MappingKernelManager.transport_encryption=auto",
            *options,
        ]
        with subprocess.Popen(
            command, env=os.environ | {"JUPYTER_PATH": paths}, cwd=notebook and notebook.parent
        ) as server:
            try:
                return server.wait()
            except KeyboardInterrupt:
                server.terminate()
                return 0
