"""Four-node shells on half of a corner, from its plane of symmetry to one web."""

from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from calclib import Fault, InputError
from calclib.steel.shell_model.corner import Array, Corner


class Region(IntEnum):
    BEAM_INNER = 1
    COLUMN_INNER = 2
    BEAM_OUTER = 3
    COLUMN_OUTER = 4
    BEAM_WEB = 5
    COLUMN_WEB = 6
    CURVED_FLANGE = 7
    PANEL = 8
    BEAM_DIAPHRAGM = 9
    COLUMN_DIAPHRAGM = 10
    RIB = 11


WEBS = (Region.BEAM_WEB, Region.COLUMN_WEB, Region.PANEL)


@dataclass(frozen=True)
class Tie:
    """A rib's end node, whose translations follow the web element in which it lies."""

    node: int
    masters: Array
    weights: Array


@dataclass
class Mesh:
    corner: Corner
    nodes: Array
    quads: Array
    region: Array
    thickness: Array
    along: Array
    """Each element's direction of longitudinal stress."""
    span: Array
    """Each element's nearest and farthest distance from the joint, along its member."""
    ties: list[Tie]

    @property
    def points(self) -> Array:
        return np.asarray(self.nodes[self.quads])

    @property
    def areas(self) -> Array:
        p = self.points
        normals = np.cross(p[:, 2] - p[:, 0], p[:, 3] - p[:, 1])
        return np.asarray(np.linalg.norm(normals, axis=1) / 2)


def _straight(start: Array, end: Array, count: int) -> Array:
    return np.linspace(start, end, count + 1)


def _blended(bottom: Array, top: Array, left: Array, right: Array) -> Array:
    """Fill four edges by transfinite interpolation: [i, j] is i along the bottom and j up."""
    u = np.linspace(0, 1, len(bottom))[:, None, None]
    v = np.linspace(0, 1, len(left))[None, :, None]
    edges = (1 - v) * bottom[:, None] + v * top[:, None] + (1 - u) * left + u * right
    start, end = (1 - v) * bottom[0] + v * top[0], (1 - v) * bottom[-1] + v * top[-1]
    return np.asarray(edges - ((1 - u) * start + u * end))


@dataclass
class _Plates:
    grids: list[Array] = field(default_factory=list)
    columns: list[tuple[Array, ...]] = field(default_factory=list)

    def add(
        self, grid: Array, region: Region, thickness: float, along: Array, distance: Array
    ) -> None:
        """`along` is for each strip of elements, or for all; `distance` for each line of nodes."""
        strips, width = grid.shape[0] - 1, grid.shape[1] - 1
        corners = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
        self.grids.append(np.stack(corners, axis=2).reshape(-1, 4, 3))
        along = np.broadcast_to(along / np.linalg.norm(along, axis=-1, keepdims=True), (strips, 3))
        span = np.column_stack([distance[:-1], distance[1:]])
        per_strip = (np.full(strips, region), np.full(strips, thickness), along, span)
        self.columns.append(tuple(np.repeat(values, width, axis=0) for values in per_strip))

    def add_flange(
        self, path: Array, z: Array, region: Region, thickness: float, *, across: bool = False
    ) -> None:
        steps = np.diff(path, axis=0)
        distance = np.concatenate([[0], np.cumsum(np.linalg.norm(steps, axis=1))])
        along = np.array([0, 0, 1.0]) if across else np.pad(steps, ((0, 0), (0, 1)))
        grid = _at_height(np.repeat(path[:, None], len(z), axis=1), z)
        self.add(grid, region, thickness, along, distance)


def _at_height(grid: Array, z: Array | float) -> Array:
    return np.concatenate([grid, np.broadcast_to(z, grid.shape[:2])[..., None]], axis=2)


def half_mesh(corner: Corner, divisions: int) -> Mesh:
    """Return elements of about B/divisions each way; `divisions` is even."""
    size, origin = corner.B / divisions, np.zeros(2)
    z = np.linspace(0, corner.B / 2, divisions // 2 + 1)
    n_L, n_1, n_2 = (max(2, round(length / size)) for length in (corner.L, corner.D_1, corner.D_2))
    s_1, s_2 = corner.diaphragm_ends()
    # The panel's fourth corner is the middle of the arc, unless the arc allows an even spacing.
    s_even = s_1 + (s_2 - s_1) * n_2 / (n_1 + n_2)
    s_apex = 0.0
    if corner.arc > s_2 - s_1:
        s_apex = float(np.clip(s_even, -corner.arc / 2, corner.arc / 2))
    top = corner.outer(np.linspace(s_1, s_apex, n_2 + 1))
    back = corner.outer(np.linspace(s_2, s_apex, n_1 + 1))
    face_1, face_2 = _straight(origin, top[0], n_1), _straight(origin, back[0], n_2)

    plates = _Plates()
    members = (
        (np.array([1.0, 0]), face_1, s_1, corner.ends[0]),
        (corner.along_column, face_2, s_2, corner.ends[1]),
    )
    for j, (direction, face, start, end) in enumerate(members):
        inner = _straight(origin, corner.L * direction, n_L)
        outer = corner.outer(np.linspace(start, end, n_L + 1))
        web = _blended(inner, outer, face, _straight(inner[-1], outer[-1], len(face) - 1))
        plates.add_flange(inner, z, Region(1 + j), corner.t_f)
        plates.add_flange(outer, z, Region(3 + j), corner.t_f)
        along, distance = np.append(direction, 0), np.linspace(0, corner.L, n_L + 1)
        plates.add(_at_height(web, z[-1]), Region(5 + j), corner.t_w, along, distance)
    plates.add_flange(np.concatenate([top, back[-2::-1]]), z, Region.CURVED_FLANGE, corner.t_f)
    panel = _at_height(_blended(face_2, top, face_1, back), z[-1])
    plates.add(panel, Region.PANEL, corner.t_w, np.array([1.0, 0, 0]), np.zeros(n_2 + 1))
    plates.add_flange(face_2, z, Region.BEAM_DIAPHRAGM, corner.t_f)
    plates.add_flange(face_1, z, Region.COLUMN_DIAPHRAGM, corner.t_f)
    rib_ends = _add_ribs(plates, corner, z, size)

    points = np.concatenate(plates.grids)
    nodes, quads = _merged(points.reshape(-1, 3), size)
    region, thickness, along, span = map(np.concatenate, zip(*plates.columns, strict=True))
    mesh = Mesh(corner, nodes, quads.reshape(-1, 4), region, thickness, along, span, [])
    _expect_convex(mesh)
    mesh.ties = [_tie(mesh, end) for end in rib_ends]
    return mesh


def _merged(points: Array, size: float) -> tuple[Array, Array]:
    first = KDTree(points).query(points, k=8, distance_upper_bound=1e-6 * size)[1].min(axis=1)
    kept, numbers = np.unique(first, return_inverse=True)
    return points[kept], numbers


def _expect_convex(mesh: Mesh) -> None:
    edges = np.roll(mesh.points, -1, axis=1) - mesh.points
    turns = np.cross(edges, np.roll(edges, -1, axis=1))
    for region in WEBS:
        senses = turns[mesh.region == region][..., 2]
        if senses.min() * senses.max() <= 0:
            raise _refusal("R", "the arc folds the mesh of the web; make R smaller, or L longer")


def _add_ribs(plates: _Plates, corner: Corner, z: Array, size: float) -> list[Array]:
    """Spread T ribs round the arc, each on the nearest line of nodes, and return their ends."""
    ribs = corner.ribs
    if ribs is None:
        return []
    outer = [
        grid
        for grid, columns in zip(plates.grids, plates.columns, strict=True)
        if columns[0][0] in (Region.BEAM_OUTER, Region.COLUMN_OUTER, Region.CURVED_FLANGE)
    ]
    lines = np.concatenate(outer).reshape(-1, 3)[:, :2]
    joints = corner.outer(np.array(corner.diaphragm_ends()))
    lines = lines[np.linalg.norm(lines[:, None] - joints, axis=2).min(axis=1) > size / 100]
    wanted = corner.outer(np.linspace(-corner.arc / 2, corner.arc / 2, ribs.count + 2)[1:-1])
    roots = lines[np.linalg.norm(lines[:, None] - wanted, axis=2).argmin(axis=0)]
    if any(np.allclose(a, b) for a, b in pairwise(roots)):
        raise _refusal(
            "ribs", "two ribs fall on one line of nodes; use fewer ribs, or a finer mesh"
        )
    ends = []
    for root in roots:
        inward = (corner.centre - root) / np.linalg.norm(corner.centre - root)
        web = _straight(root, root + ribs.h_r * inward, max(2, round(ribs.h_r / size)))
        sides = web[[0, -1]] @ np.array([[0, 1], corner.across_column]).T
        if (sides[0] * sides[1] <= 0).any():
            raise _refusal(
                "h_r",
                "a rib would cut a diaphragm or an inner flange; change the ribs' depth or number",
            )
        half = ribs.b_r / 2 * np.array([-inward[1], inward[0]])
        plates.add_flange(web, z, Region.RIB, ribs.t_r, across=True)
        flange = _straight(web[-1] - half, web[-1] + half, 2)
        plates.add_flange(flange, z, Region.RIB, ribs.t_rf, across=True)
        ends += [np.append(point, z[-1]) for point in web[1:]]
    return ends


def shape_functions(xi: Array, eta: Array) -> Array:
    products = [(1 + a * xi) * (1 + b * eta) / 4 for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return np.stack(products, axis=-1)


def _tie(mesh: Mesh, point: Array) -> Tie:
    webs = mesh.quads[np.isin(mesh.region, WEBS)]
    corners = mesh.nodes[webs][..., :2]
    edges, offsets = np.roll(corners, -1, axis=1) - corners, point[:2] - corners
    sides = edges[..., 0] * offsets[..., 1] - edges[..., 1] * offsets[..., 0]
    index = int(np.argmax(np.maximum(sides.min(axis=1), -sides.max(axis=1))))
    natural = np.zeros(2)
    for _ in range(12):  # Newton's method; the map is bilinear, so a unit difference is its slope
        here, *beside = (
            shape_functions(*(natural + step)) @ corners[index] for step in ((0, 0), (1, 0), (0, 1))
        )
        natural += np.linalg.solve(np.column_stack(beside) - here[:, None], point[:2] - here)
    rib_nodes = np.unique(mesh.quads[mesh.region == Region.RIB])
    node = int(rib_nodes[np.linalg.norm(mesh.nodes[rib_nodes] - point, axis=1).argmin()])
    return Tie(node, webs[index], shape_functions(*natural))


def _refusal(name: str, problem: str) -> InputError:
    return InputError([Fault(name, problem)])
