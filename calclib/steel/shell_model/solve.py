"""Assembly with pyfe3d's Quad4, and one sparse factorisation for the three unit loads."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from calclib import CalcError
from calclib.steel.shell_model.corner import Array
from calclib.steel.shell_model.mesh import Mesh, Region

LOADS = ("axial", "moment", "shear")
UNIT_LOADS = np.array([980665.0, 980665e3, 980665.0])  # 100 tf, 100 tf·m, 100 tf
_STRAINS = ("BLexx", "BLeyy", "BLgxy", "BLkxx", "BLkyy", "BLkxy")


@dataclass
class Solution:
    mesh: Mesh
    forces: Array
    """Like `motion` and `reactions`: [node, freedom, load], on the half model."""
    motion: Array
    reactions: Array
    strains: Array
    """[element, strain or curvature, load], at the centre and in the element's axes."""
    axes: Array
    """[element, global direction, element axis]."""
    unknowns: int

    @property
    def tip(self) -> Array:
        """The motion that does work with each unit load: shortening, rotation and sway."""
        return np.asarray(2 * np.einsum("nfl,nfl->l", self.forces, self.motion) / UNIT_LOADS)

    def resultant(self, forces: Array) -> Array:
        """Return [X force, Y force, moment about the inner corner; load], on the whole model."""
        x, y = self.mesh.nodes[:, :1], self.mesh.nodes[:, 1:2]
        moments = x * forces[:, 1] - y * forces[:, 0] + forces[:, 5]
        return np.array([2 * part.sum(axis=0) for part in (forces[:, 0], forces[:, 1], moments)])


def fixed_nodes(mesh: Mesh) -> Array:
    of_beam = np.isin(mesh.region, (Region.BEAM_INNER, Region.BEAM_OUTER, Region.BEAM_WEB))
    beam = np.unique(mesh.quads[of_beam])
    return np.asarray(beam[np.isclose(mesh.nodes[beam, 0], mesh.corner.L, rtol=1e-9)])


def unit_forces(mesh: Mesh) -> Array:
    """Return nodal forces on the column's end: compression, closing moment and closing shear."""
    corner = mesh.corner
    axis, across = np.append(corner.along_column, 0), np.append(corner.across_column, 0)
    column = np.isin(mesh.region, (Region.COLUMN_INNER, Region.COLUMN_OUTER, Region.COLUMN_WEB))
    at_end = np.isclose(mesh.nodes @ axis, corner.L, rtol=1e-9)[mesh.quads] & column[:, None]
    loaded = at_end.sum(axis=1) == 2
    edges = mesh.quads[loaded][at_end[loaded]].reshape(-1, 2)
    lengths = np.linalg.norm(np.subtract(*mesh.nodes[edges.T]), axis=1)
    areas = (lengths * mesh.thickness[loaded])[:, None]
    offsets = mesh.nodes[edges] @ across - corner.D_2 / 2
    uniform, linear = areas / 2 * np.ones(2), areas * (2 * offsets + offsets[:, ::-1]) / 6
    on_webs = uniform * (mesh.region[loaded] == Region.COLUMN_WEB)[:, None]
    shares = (uniform / uniform.sum(), linear / (linear * offsets).sum(), on_webs / on_webs.sum())
    forces = np.zeros((len(mesh.nodes), 6, 3))
    for load, (share, direction) in enumerate(zip(shares, (-axis, axis, -across), strict=True)):
        np.add.at(forces[:, :3, load], edges, share[..., None] * direction * UNIT_LOADS[load] / 2)
    return forces


def _element_matrices(mesh: Mesh) -> tuple[Array, Array, Array, Array]:
    """Return stiffness, strain rows and axes by distinct element, and which one each element is."""
    relative = (mesh.points - mesh.points[:, :1]).reshape(-1, 12)
    keys = np.column_stack([relative / mesh.corner.B, mesh.thickness]).round(11) + 0.0
    _, distinct, kind = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    try:
        from pyfe3d import DOUBLE, INT, Quad4, Quad4Data, Quad4Probe
        from pyfe3d.shellprop_utils import isotropic_plate
    except ImportError:
        raise CalcError(
            "the shell model needs the package pyfe3d, which is not installed. It comes ready-made "
            "for Python 3.11 to 3.14, except on Windows on ARM; elsewhere it needs a C++ compiler. "
            'Install it with: python -m pip install "pyfe3d>=0.11,<0.12"'
        ) from None
    count, size = len(distinct), Quad4Data().KC0_SPARSE_SIZE
    plates = {
        t: isotropic_plate(t, mesh.corner.E, mesh.corner.nu) for t in set(mesh.thickness.tolist())
    }
    rows, columns = np.zeros(count * size, INT), np.zeros(count * size, INT)
    values = np.zeros(count * size, DOUBLE)
    strains, axes = np.empty((count, 6, 24)), np.empty((count, 3, 3))
    probe = Quad4Probe()
    strain_rows = [np.asarray(getattr(probe, name)) for name in _STRAINS]
    quad = Quad4(probe)
    quad.c1, quad.c2, quad.c3, quad.c4 = 0, 6, 12, 18
    for number, element in enumerate(distinct):
        quad.init_k_KC0 = number * size
        quad.update_rotation_matrix(relative[element])
        quad.update_probe_xe(relative[element])
        quad.update_KC0(rows, columns, values, plates[mesh.thickness[element]])
        probe.update_BL(0, 0)
        strains[number] = strain_rows
        axes[number, 0] = quad.r11, quad.r12, quad.r13
        axes[number, 1] = quad.r21, quad.r22, quad.r23
        axes[number, 2] = quad.r31, quad.r32, quad.r33
    stiffness = np.zeros((count, 24, 24))
    stiffness[:, rows[:size], columns[:size]] = values.reshape(count, size)
    return stiffness, strains, axes, kind.ravel()


def _freedoms(mesh: Mesh) -> sparse.csc_matrix:
    """Return the matrix that gives every freedom from the unknown ones."""
    free = np.ones((len(mesh.nodes), 6), dtype=bool)
    free[mesh.nodes[:, 2] == 0, 2:5] = False  # the plane of symmetry
    free[fixed_nodes(mesh)] = False
    ties = [tie for tie in mesh.ties if tie.node not in tie.masters]
    free[[tie.node for tie in ties], :3] = False
    entries = [
        (6 * tie.node + axis, 6 * master + axis, weight)
        for tie in ties
        for master, weight in zip(tie.masters, tie.weights, strict=True)
        for axis in range(3)
    ]
    rows, columns, weights = np.array(entries).reshape(-1, 3).T
    links = sparse.csc_matrix(
        (weights, (rows.astype(int), columns.astype(int))), shape=(free.size, free.size)
    )
    return (sparse.identity(free.size, format="csc") + links)[:, free.ravel()]


def solve(mesh: Mesh) -> Solution:
    stiffness, strain_rows, axes, kind = _element_matrices(mesh)
    freedoms = (6 * mesh.quads[:, :, None] + np.arange(6)).reshape(-1, 24).astype(np.int32)
    # A flat element does not couple stretching and bending, so most of its entries are zero.
    used = np.abs(stiffness) > 0
    element, row, column = np.nonzero(used[kind])
    entries = (
        stiffness[kind[element], row, column],
        (freedoms[element, row], freedoms[element, column]),
    )
    K = sparse.csc_matrix(entries, shape=(6 * len(mesh.nodes),) * 2)
    del element, row, column, entries
    T, forces = _freedoms(mesh), unit_forces(mesh)
    options = {
        "permc_spec": "MMD_AT_PLUS_A",
        "diag_pivot_thresh": 0,
        "options": {"SymmetricMode": True},
    }
    motion = T @ splu((T.T @ K @ T).tocsc(), **options).solve(T.T @ forces.reshape(-1, 3))
    reactions = np.zeros_like(forces)
    reactions[fixed_nodes(mesh)] = (K @ motion).reshape(forces.shape)[fixed_nodes(mesh)]
    by_element = motion[freedoms].reshape(-1, 8, 3, 3)
    local = np.einsum("eij,enil->enjl", axes[kind], by_element, optimize=True)
    strains = strain_rows[kind] @ local.reshape(-1, 24, 3)
    return Solution(
        mesh, forces, motion.reshape(forces.shape), reactions, strains, axes[kind], T.shape[1]
    )
