"""Stresses by measures that settle as the mesh is refined. The raw peak at the joint does not."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from calclib.steel.shell_model.corner import Array
from calclib.steel.shell_model.mesh import Region, shape_functions
from calclib.steel.shell_model.solve import Solution

PATCH, DISC, NEAR_JOINT = 0.1, 0.05, 0.5  # in flange widths
_BY_PATCH = (Region.BEAM_INNER, Region.COLUMN_INNER, Region.BEAM_OUTER, Region.COLUMN_OUTER)
NORMAL, ACROSS, SHEAR = range(3)


class Stresses:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._known_means: dict[tuple[Region, bool], Array] = {}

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
        patch_starts = mesh.corner.B / 2 - side
        width = np.clip(z.max(axis=1) - np.maximum(z.min(axis=1), patch_starts), 0, None)
        return np.asarray(length * width * (mesh.region == region))[None]

    def _searched(self, region: Region) -> Array:
        """Return a region's elements near the joint. Farther off, the model's ends take over."""
        mesh, corner = self.solution.mesh, self.solution.mesh.corner
        elements = np.flatnonzero(mesh.region == region)
        start = mesh.span[elements, 0]
        if region in (Region.BEAM_WEB, Region.COLUMN_WEB):
            return np.asarray(elements[start < NEAR_JOINT * corner.B])
        if region in (Region.BEAM_OUTER, Region.COLUMN_OUTER):
            length = mesh.span[elements, 1].max()
            s_1, s_2 = corner.diaphragm_ends()
            on_arc = corner.arc / 2 + (s_1 if region == Region.BEAM_OUTER else -s_2)
            # The flange starts at a diaphragm, which may be short of the joint or of the arc's end.
            past = max(0, on_arc, length - corner.L)
            clear_of_end = max(length - NEAR_JOINT * corner.B / 2, past + DISC * corner.B)
            return np.asarray(elements[start < min(past + NEAR_JOINT * corner.B, clear_of_end)])
        return elements

    def _disc_weights(self, region: Region) -> sparse.csr_matrix:
        """Return a row for the disc at each node and element centre, cut at the region's edge."""
        mesh = self.solution.mesh
        elements = self._searched(region)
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
        """Return means like `field`: on the patch of a flange, or every disc of another region."""
        return self._means(region, on_patch=region in _BY_PATCH)

    def _means(self, region: Region, *, on_patch: bool) -> Array:
        key = region, on_patch
        if key not in self._known_means:
            weights = self._patch_weights(region) if on_patch else self._disc_weights(region)
            totals = np.asarray(weights.sum(axis=1)).ravel()
            sums = weights @ self.field.reshape(len(self.field), -1)
            means = sums[totals > 0] / totals[totals > 0, None]
            self._known_means[key] = means.reshape(-1, 3, 3, 3)
        return self._known_means[key]

    def von_mises(self, region: Region, factors: Array) -> float:
        """Return the largest on either face, from the means of the three stresses on a disc."""
        along, across, shear = (self._means(region, on_patch=False)[:, 1:] @ factors).T
        return float(np.sqrt(along**2 - along * across + across**2 + 3 * shear**2).max())

    def mean_shear(self, region: Region) -> Array:
        """Return the membrane shear of a whole web under each load, in its own axes."""
        mesh = self.solution.mesh
        weights = mesh.areas * (mesh.region == region)
        return np.asarray(np.average(self.field[:, 0, SHEAR], 0, weights))

    def peak(
        self, region: Region, component: int, factors: Array, *, surface: bool = False
    ) -> float:
        """Return the signed average of largest magnitude, under multiples of the unit loads."""
        levels = slice(1, 3) if surface else 0
        found = (self.averages(region)[:, levels, component] @ factors).ravel()
        return float(found[np.abs(found).argmax()])

    def panel_mean(self) -> Array:
        """Return the shear for each load, in the beam's axes; a closing moment's is positive."""
        return self.mean_shear(Region.PANEL)
