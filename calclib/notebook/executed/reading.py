"""An executed notebook, accepted only if it ran whole and in order."""

import json
from dataclasses import asdict
from typing import Any

from calclib.core.errors import CalcError, Fault, InputError, suggestion
from calclib.core.stored.result import Result, digest
from calclib.core.stored.trace_format import trace_from
from calclib.core.text import spelt
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import WarningStep
from calclib.libraries import Library, installed
from calclib.notebook.bundles import marks, source_hash
from calclib.notebook.error_hints import stopped
from calclib.notebook.source import finishing
from calclib.notebook.source.parameters_cell import (
    HAS_LOAD_TABLE,
    SETTINGS,
    Notebook,
    code_cells,
    example_values,
    source_of,
    tagged,
)
from calclib.phrases import in_both_languages
from calclib.resources import code_hash

RERUN = "restart the kernel and run all cells, or add --execute"


def raise_errors(notebook: Notebook) -> None:
    number = 0
    for cell in notebook["cells"]:
        number += not tagged(cell, "injected-parameters")
        for error in (o for o in cell.get("outputs", ()) if o["output_type"] == "error"):
            if error["ename"] == "InputError":
                raise InputError(Fault("", line) for line in error["evalue"].splitlines())
            raise CalcError(stopped(number, source_of(cell), error))


def _included(cells: list[Any]) -> list[str]:
    """Return the hashes of the notebooks that were run as sub-calculations."""
    found = (mark["appendix"] for cell in cells for mark in marks(cell) if "appendix" in mark)
    return [hashed for one in found for hashed in (one["hash"], *_included(one["cells"]))]


def _libraries(notebook: Notebook, trace: Trace, origin: Library | None) -> list[dict[str, str]]:
    named = {step.formula for step in trace.steps.values()}
    named |= {module for cell in code_cells(notebook) for module in cell.modules}
    return [
        asdict(library)
        for library in installed()
        if library == origin or any(map(library.holds, named))
    ]


def _marks_of_whole_run(code: list[Any]) -> list[dict[str, Any]]:
    """Return the marks that the code cells left. The last holds the trace."""
    counts = [cell.get("execution_count") for cell in code]
    if None in counts:
        raise CalcError(f"the notebook has not been run to its end; {RERUN}")
    # What a reviewer does after the verdict cannot make it stale.
    last = max(
        (i for i, cell in enumerate(code) if any("trace" in m for m in marks(cell))), default=0
    )
    if counts[: last + 1] != sorted(set(counts[: last + 1])):
        raise CalcError(f"the cells were run out of order, so a result may be stale; {RERUN}")
    found = [mark for cell in code for mark in marks(cell) if "aside" not in mark]
    if any(mark.get("stale") for mark in found):
        raise CalcError(f"some steps are out of date; use one Calc in a notebook, and {RERUN}")
    if not found or "trace" not in found[-1] or sum("trace" in mark for mark in found) > 1:
        raise CalcError(
            "the notebook must end with one call to calc.finish(); put it last, in the last cell"
        )
    if not {source_hash(source_of(cell)) for cell in code[: last + 1]} <= set(found[-1]["cells"]):
        raise CalcError(f"a cell was edited after it ran; {RERUN}")
    return found


def _examples_left(injected: dict[str, Any], closing: dict[str, Any]) -> list[str]:
    """Return the inputs that kept their examples. Refuse a parameter that was not read as given."""
    declared = closing["parameters"]
    # None only hides an example, which may stand in a branch that was not taken.
    offered = {name for name, value in injected.items() if value is not None}
    if unknown := offered - {*declared, *SETTINGS, HAS_LOAD_TABLE}:
        raise InputError(
            Fault(name, f"the notebook reads no such input.{suggestion(name, declared)}")
            for name in sorted(unknown)
        )
    for name, read in declared.items():
        given = injected.get(name)
        if given is not None and not isinstance(given, list) and read != spelt(given):
            raise CalcError(
                f"{name} was given as {given}, but the notebook set it to {read}; "
                'assign it only in the cell that is tagged "parameters"'
            )
    return [
        name
        for name, read in declared.items()
        if (read is not None or name in closing.get("examples", ())) and injected.get(name) is None
    ]


def read_result(
    notebook: Notebook, *, examples_allowed: bool = True, origin: Library | None = None
) -> Result:
    """Return the notebook's result. `origin` is the library that the notebook came from."""
    example_values(notebook)
    raise_errors(notebook)
    code = [c for c in notebook["cells"] if c["cell_type"] == "code" and source_of(c).strip()]
    found = _marks_of_whole_run(code)
    closing = found[-1]
    trace = trace_from(json.loads(closing["trace"]))
    shown = {name for mark in found for name in mark.get("steps", ())}
    of_loads = set(closing.get("load_steps", ()))  # which a load source added, or made needless
    if stray := shown - trace.steps.keys() - of_loads:
        raise CalcError(
            f"{min(stray)} is not in the finished calculation; use one Calc, and {RERUN}"
        )
    if hidden := trace.steps.keys() - shown - of_loads:
        raise CalcError(f"no cell shows the step {min(hidden)}; do not capture or clear its output")
    injected = notebook["metadata"].get("papermill", {}).get("parameters", {})
    left = _examples_left(injected, closing)
    if left and not examples_allowed:
        raise InputError(Fault(name, "missing; add it") for name in left)
    if left and injected.keys() - set(SETTINGS):
        trace.add_notice(WarningStep, in_both_languages("examples", names=", ".join(left)))
    own = [c for c in notebook["cells"] if not tagged(c, "injected-parameters")]
    own = [c for c in own if not tagged(c, finishing.TAG)]
    return Result(
        trace,
        closing["lang"],
        closing["units"],
        closing["title"],
        digest([*map(source_of, own), *_included(code)]),
        libraries=_libraries(notebook, trace, origin),
        code=code_hash(),
    )
