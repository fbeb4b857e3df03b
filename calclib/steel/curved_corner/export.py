"""The shell model of a stored result, for `calclib export`. Each takes the result file's data."""

from typing import Any

from calclib import Fault, InputError
from calclib.steel.curved_corner.shell_inputs import SHELL_INPUTS
from calclib.steel.shell_model.corner import Corner
from calclib.steel.shell_model.files import inp_text, vtu_text
from calclib.steel.shell_model.mesh import half_mesh
from calclib.steel.shell_model.model import corner_from, mesh_hash, solved

_NO_MODEL = "it has no shell model; only corner-fe, and curved-corner with `factors: fe`, have one"
_OTHER_MODEL = (
    "its model is not the one that this calclib makes from its inputs; run the case again"
)


def _model(result: dict[str, Any]) -> tuple[Corner, int]:
    step = next((step for step in result["trace"]["steps"] if step["name"] == "n_dof"), None)
    if step is None or step["kind"] != "external":
        raise InputError([Fault("", _NO_MODEL)])
    entries = result["values"].items()
    SHELL_INPUTS.parse({name: f"{entry['value']!r} {entry['unit']}" for name, entry in entries})
    values = {name: entry["value"] for name, entry in entries}
    corner, divisions = corner_from(values), round(values["mesh"])
    if mesh_hash(half_mesh(corner, divisions)) != step["detail"]["hash"]:
        raise InputError([Fault("", _OTHER_MODEL)])
    return corner, divisions


def for_another_solver(result: dict[str, Any]) -> bytes:
    """Return an .inp file for CalculiX or Abaqus, in N and mm."""
    return inp_text(half_mesh(*_model(result))).encode()


def for_paraview(result: dict[str, Any]) -> bytes:
    """Solve the model again, and return its results as a .vtu file."""
    return vtu_text(solved(*_model(result))).encode()
