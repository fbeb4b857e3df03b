"""A shell model inside a calculation: solved from its inputs, and entered as external steps."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import pi

import numpy as np

from calclib import Part, Text, Value
from calclib.steel.shell_model.corner import Array, Corner, Ribs
from calclib.steel.shell_model.mesh import Mesh, half_mesh
from calclib.steel.shell_model.solve import UNIT_LOADS, solve
from calclib.steel.shell_model.stresses import Stresses

__all__ = ["Model", "analyse"]

SHAPE = ("B", "D_1", "D_2", "t_f", "t_w", "L", "R", "theta", "E", "nu")
RIBS = ("ribs", "h_r", "t_r", "b_r", "t_rf")


def corner_from(values: Mapping[str, float]) -> Corner:
    count, *sizes = (float(values.get(name, 0)) for name in RIBS)
    B, D_1, D_2, t_f, t_w, L, R, theta, E, nu = (float(values[name]) for name in SHAPE)
    ribs = Ribs(round(count), *sizes) if count else None
    return Corner(B, D_1, D_2, t_f, t_w, L, R, theta, E, nu, ribs)


def mesh_hash(mesh: Mesh) -> str:
    """Return a hash of the nodes to a micron, the elements and the steel."""
    parts = (mesh.nodes, mesh.quads, mesh.thickness, [mesh.corner.E, mesh.corner.nu])
    data = b"".join(np.rint(1000 * np.asarray(part)).astype("<i8").tobytes() for part in parts)
    return hashlib.sha256(data).hexdigest()[:16]


# A report with a load table runs its notebook twice, with the same models.
@lru_cache(maxsize=4)
def solved(corner: Corner, divisions: int) -> Stresses:
    return Stresses(solve(half_mesh(corner, divisions)))


def load_factors(calc: Part, case: Part) -> Array:
    """Return the multiples of the unit loads that give the column these forces at the joint."""
    N, M, V = case.N_2.value, case.M_2.value, case.V_2.value
    # The tip carries the moment at the joint, less what the shear adds on the way.
    return np.asarray(np.array([N, M - V * calc.L.value, V]) / UNIT_LOADS)


@dataclass(frozen=True)
class Model:
    """A solved model. Its results become steps of `scope`, and rest on `step`."""

    scope: Part
    step: Value
    stresses: Stresses

    def result(
        self, name: str, value: float, unit: str, text: Text, view: str, also: Sequence[Value] = ()
    ) -> Value:
        """Add a `value` in N, mm or MPa to the table `view`. It may `also` rest on other steps."""
        uses = [self.step, *also]
        return self.scope.external(name, value, unit, text, uses=uses, view=view, in_N_and_mm=True)


def analyse(scope: Part, *, coarse: bool = False, right_angle: bool = False) -> Model:
    """Solve the corner of `SHELL_INPUTS`, and add the step `n_dof` to `scope`.

    With `coarse`, the mesh is half as fine. With `right_angle`, the corner is squared off and has
    no ribs. Each further model needs a part of its own:

        fine, rough = analyse(calc), analyse(calc.part("coarse"), coarse=True)
    """
    inputs = [scope[name] for name in (*SHAPE, *RIBS, "mesh") if name in scope]
    corner = corner_from({value.name: value.value for value in inputs})
    if right_angle:
        corner = replace(corner, R=0.0, theta=pi / 2, ribs=None)
    divisions = round(scope.mesh.value)
    if coarse:
        divisions = max(2, 2 * (divisions // 4))
    which = "right-angle" if right_angle else "given"
    scope.sheet.progress(f"solving the {which} corner at B/{divisions}")
    stresses = solved(corner, divisions)
    method = Text(
        f"Linear elastic shells (pyfe3d Quad4) of size B/{divisions} on half the width, solved "
        "by sparse LU factorisation.",
        f"線形弾性シェル要素（pyfe3d Quad4）、要素寸法 B/{divisions}、1/2 対称モデル、疎行列 LU "
        "分解による。",
    )
    text = Text("Shell model: number of unknowns", "シェルモデルの未知数の数")
    solution = stresses.solution
    step = scope.external(
        "n_dof",
        solution.unknowns,
        "",
        text,
        uses=inputs,
        method=method,
        hash=mesh_hash(solution.mesh),
    )
    return Model(scope, step, stresses)
