"""Stresses by measures that settle as the mesh is refined. The raw peak at the joint does not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from calclib.fem.corner import Array
from calclib.fem.mesh import Region, shape_functions
from calclib.fem.solve import Solution

PATCH, DISC, NEAR_JOINT = 0.1, 0.05, 0.5  # in flange widths
_BY_PATCH = (Region.BEAM_INNER, Region.COLUMN_INNER, Region.BEAM_OUTER, Region.COLUMN_OUTER)
NORMAL, ACROSS, SHEAR = range(3)


@dataclass
class Stresses:
    solution: Solution

    @cached_property
    def field(self) -> Array:
        """[element, mid-surface or either face, NORMAL or ACROSS or SHEAR, load]."""
        mesh, strains = self.solution.mesh, self.solution.strains
        E, nu = mesh.corner.E, mesh.corner.nu
        elasticity = E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
        heights = mesh.thickness[:, None, None, None] * np.array([0, 0.5, -0.5])[:, None, None]
        local = elasticity @ (strains[:, None, :3] + heights * strains[:, None, 3:])
        c, s = np.einsum("ei,eij->je", mesh.along, self.solution.axes[:, :, :2])
        turn = np.array(
            [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
        )
        # A web's shear is signed as seen from +Z, whichever way its elements face.
        turn[SHEAR] *= np.where(self.solution.axes[:, 2, 2] < -0.5, -1, 1)
        return np.asarray(turn.transpose(2, 0, 1)[:, None] @ local)

    def _patch_weights(self, region: Region) -> Array:
        mesh = self.solution.mesh
        side, z = PATCH * mesh.corner.B, mesh.points[:, :, 2]
        length = np.clip(np.minimum(mesh.span[:, 1], side) - mesh.span[:, 0], 0, None)
        width = np.clip(
            z.max(axis=1) - np.maximum(z.min(axis=1), mesh.corner.B / 2 - side), 0, None
        )
        return np.asarray(length * width * (mesh.region == region))[None]

    def _disc_weights(self, region: Region) -> sparse.csr_matrix:
        """A row for the disc at each node and element centre, cut off at the region's edge."""
        mesh = self.solution.mesh
        near = (mesh.span[:, 0] < NEAR_JOINT * mesh.corner.B) | (
            region not in (Region.BEAM_WEB, Region.COLUMN_WEB)
        )
        elements = np.flatnonzero((mesh.region == region) & near)
        points, radius = mesh.nodes[mesh.quads[elements]], DISC * mesh.corner.B
        areas = mesh.areas[elements]
        count = int(np.ceil(4 * np.sqrt(np.median(areas)) / radius - 0.5)) or 1
        spots = (2 * np.arange(count) + 1) / count - 1
        samples = shape_functions(*np.meshgrid(spots, spots)).reshape(-1, 4) @ points
        centres = np.concatenate([mesh.nodes[np.unique(mesh.quads[elements])], points.mean(axis=1)])
        pairs = KDTree(centres).sparse_distance_matrix(
            KDTree(samples.reshape(-1, 3)), radius, output_type="ndarray"
        )
        owner = pairs["j"] // count**2
        return sparse.csr_matrix(
            (areas[owner], (pairs["i"], elements[owner])), shape=(len(centres), len(mesh.quads))
        )

    def averages(self, region: Region) -> Array:
        """Like `field`, for the patch of a flange, or for every disc of another region."""
        if region not in self._averages:
            weights = (
                self._patch_weights(region) if region in _BY_PATCH else self._disc_weights(region)
            )
            totals = np.asarray(weights.sum(axis=1)).ravel()
            sums = weights @ self.field.reshape(len(self.field), -1)
            self._averages[region] = (sums[totals > 0] / totals[totals > 0, None]).reshape(
                -1, 3, 3, 3
            )
        return self._averages[region]

    @cached_property
    def _averages(self) -> dict[Region, Array]:
        return {}

    def peak(
        self, region: Region, component: int, factors: Array, *, surface: bool = False
    ) -> float:
        """The average of largest magnitude, with its sign, under multiples of the unit loads."""
        found = (
            self.averages(region)[:, slice(1, 3) if surface else 0, component] @ factors
        ).ravel()
        return float(found[np.abs(found).argmax()])

    def panel_mean(self) -> Array:
        """For each load, in the beam's axes; positive under a closing moment."""
        mesh = self.solution.mesh
        return np.asarray(
            np.average(self.field[:, 0, SHEAR], 0, mesh.areas * (mesh.region == Region.PANEL))
        )
