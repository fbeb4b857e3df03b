"""An upper bound on a joint's plastic collapse load, written without the library.

The webs and the panel are plane-stress quadrilaterals of von Mises steel, and the flanges are
bars. Any field of velocities gives a bound, its dissipation over the work of the loads; the least
is sought by reweighted least squares. Units are N and mm.
"""

from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

# Each leg's outward direction, and the side on which its inner flange lies.
LEGS = {"1a": ((1, 0), (0, -1)), "1b": ((-1, 0), (0, -1))}
LEGS |= {"2a": ((0, -1), (1, 0)), "2b": ((0, 1), (1, 0))}
MISES = np.linalg.cholesky(np.array([[4, 2, 0], [2, 4, 0], [0, 0, 1]]) / 3).T


def collapse_ratio(B, D_1, D_2, t_f1, t_f2, t_w, t_p, sigma_y, forces, cells=8):
    """Return the loads over the collapse load, or a little less. `forces` has each leg's M, N, V.

    Each leg is half as long as it is deep, and ends in a rigid plate. The joint is unloaded.
    """
    size, reach, half = np.array([D_2, D_1]) / cells, cells // 2, cells // 2
    nodes, rows = {}, []

    def add(strain, corners, strength):
        first = [2 * nodes.setdefault(corner, len(nodes)) for corner in corners]
        rows.append((strength * strain, [n + axis for n in first for axis in (0, 1)]))

    xs = range(-half - reach * ("1b" in forces), half + reach)
    ys = range(-half - reach, half + reach * ("2b" in forces))
    for i, j in product(xs, ys):
        in_column, in_beam = -half <= i < half, -half <= j < half
        if not (in_column or in_beam):
            continue
        t = t_p if in_column and in_beam else t_w
        # By convexity, the corners' mean dissipation is no less than the element's.
        for a, b in product((0, 1), repeat=2):
            d_x = np.array([b - 1, 1 - b, -b, b]) / size[0]
            d_y = np.array([a - 1, -a, 1 - a, a]) / size[1]
            strain = np.zeros((3, 8))
            strain[0, ::2], strain[1, 1::2], strain[2, ::2], strain[2, 1::2] = d_x, d_y, d_y, d_x
            corners = [(i, j), (i + 1, j), (i, j + 1), (i + 1, j + 1)]
            add(MISES @ strain, corners, 2 * t * sigma_y * size.prod() / 4)
    for edge in (-half, half):
        for i in xs:
            add(np.outer([1, 0, 0], [-1, 0, 1, 0]), [(i, edge), (i + 1, edge)], B * t_f1 * sigma_y)
        for j in ys:
            add(np.outer([1, 0, 0], [0, -1, 0, 1]), [(edge, j), (edge, j + 1)], B * t_f2 * sigma_y)
    strains = sparse.lil_array((3 * len(rows), 2 * len(nodes)))
    for number, (block, columns) in enumerate(rows):
        strains[3 * number : 3 * number + 3, columns] = block
    free, work = _ends(nodes, size, half, reach, forces)
    return _least_bound(strains.tocsr() @ free, work)


def _ends(nodes, size, half, reach, forces):
    """Return the nodes' velocities by the free ones, and the work of each. Leg 2a is held."""
    tied, columns, work = set(), [], []
    for leg, (M, N, V) in forces.items():
        out, inner = map(np.array, LEGS[leg])
        end = [node for node in nodes if out @ node == half + reach]
        tied |= set(end)
        if leg == "2a":
            continue
        along, across, turn = (np.zeros((len(nodes), 2)) for _ in range(3))
        for node in end:
            at = nodes[node]
            along[at], across[at], turn[at] = -out, inner, -out * (inner @ (node * size))
        columns += [along.ravel(), across.ravel(), turn.ravel()]
        work += [N, V, M - V * reach * abs(out @ size)]
    loose = [2 * n + axis for node, n in nodes.items() if node not in tied for axis in (0, 1)]
    identity = sparse.eye_array(2 * len(nodes), format="csc")[:, loose]
    free = sparse.hstack([identity, sparse.csc_array(np.transpose(columns))])
    return free, np.array([0] * len(loose) + work, dtype=float)


def _least_bound(strains, work, passes=40):
    rates, best = np.ones(strains.shape[0] // 3), 0
    for _ in range(passes):
        weights = sparse.diags_array(np.repeat(1 / np.maximum(rates, 1e-7 * rates.max()), 3))
        velocities = spsolve((strains.T @ weights @ strains).tocsc(), work)
        rates = np.linalg.norm((strains @ velocities).reshape(-1, 3), axis=1)
        best = max(best, work @ velocities / rates.sum())
    return best
