"""An angle's cross-section as a plane-strain solid of nine-node elements. It shares no code with
the method.

The inner corner is the origin, and the beam leg runs along +x with the steel below it. The column
leg is `theta` anticlockwise from it. Each leg is clamped on its section at the rivet line.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

E, NU = 206000, 0.3
ELASTICITY = np.array([[1 - NU, NU, 0], [NU, 1 - NU, 0], [0, 0, 0.5 - NU]])
ELASTICITY *= E / ((1 + NU) * (1 - 2 * NU))
ACROSS, ALONG = 4, 10  # elements


def _mesh(a, b, t, theta):
    """Three patches: the legs, graded towards both ends, and the corner between them."""
    up, x = np.array([np.cos(theta), np.sin(theta)]), np.array([1.0, 0])
    below, behind = np.array([0, -t]), t * np.array([-up[1], up[0]])
    heel = below - t / np.tan(theta / 2) * x
    patches = [
        (0 * x, b * x, b * x + below, below, ALONG),
        (0 * x, a * up, a * up + behind, behind, ALONG),
        (0 * x, behind, heel, below, ACROSS),
    ]
    numbers, elements = {}, []
    for p, q, r, s, count in patches:
        ends = np.linspace(0, 1, count + 1)
        ends = (1 - np.cos(np.pi * ends)) / 2 if count == ALONG else ends
        u = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), ends)[:, None, None]
        v = np.linspace(0, 1, 2 * ACROSS + 1)[:, None]
        points = (1 - v) * ((1 - u) * p + u * q) + v * ((1 - u) * s + u * r)
        grid = np.array(
            [[numbers.setdefault(tuple(n.round(7)), len(numbers)) for n in row] for row in points]
        )
        for i, j in np.ndindex(count, ACROSS):
            elements.append(grid[2 * i : 2 * i + 3, 2 * j : 2 * j + 3].ravel())
    return np.array(list(numbers)), np.array(elements), up


def _stiffness(nodes, elements):
    spots, weights = np.polynomial.legendre.leggauss(3)
    shape = np.array([spots * (spots - 1) / 2, 1 - spots**2, spots * (spots + 1) / 2]).T
    slope = np.array([spots - 0.5, -2 * spots, spots + 0.5]).T
    local = np.stack([np.kron(slope, shape), np.kron(shape, slope)], axis=1)
    jacobian = local @ nodes[elements][:, None]
    d = np.linalg.inv(jacobian) @ local
    strain = np.zeros((len(elements), 9, 3, 18))
    strain[..., 0, ::2] = strain[..., 2, 1::2] = d[..., 0, :]
    strain[..., 1, 1::2] = strain[..., 2, ::2] = d[..., 1, :]
    volume = abs(np.linalg.det(jacobian)) * np.kron(weights, weights)
    each = (strain.swapaxes(2, 3) @ ELASTICITY @ strain * volume[..., None, None]).sum(axis=1)
    dofs = (2 * elements[:, :, None] + [0, 1]).reshape(-1, 18)
    places = np.repeat(dofs, 18, axis=1).ravel(), np.tile(dofs, 18).ravel()
    return sparse.csc_matrix((each.ravel(), places))


def stiffness(a, b, t, theta, *, propped=False):
    """The forces per unit length for a motion (x, y, anticlockwise) of the beam leg's clamp.

    A propped angle bears on the column at the back of its corner.
    """
    nodes, elements, up = _mesh(a, b, t, theta)
    K, normal = _stiffness(nodes, elements), np.array([-up[1], up[0]])
    at_beam = np.isclose(nodes[:, 0], b) & (nodes[:, 1] <= 0) & (nodes[:, 1] > -1.001 * t)
    at_column = np.isclose(nodes @ up, a) & (abs(nodes @ normal - t / 2) < 0.501 * t)
    if propped:
        # A stiff spring on the mean motion of that face, which leaves the corner free to turn.
        face = np.isclose(nodes @ normal, t) & (nodes @ up < 1e-6)
        mean = sparse.csc_matrix(np.outer(face / face.sum(), normal).reshape(1, -1))
        K = K + 1e6 * E * mean.T @ mean
    motion = np.zeros((len(nodes), 2, 3))
    motion[at_beam, 0, 0] = motion[at_beam, 1, 1] = 1
    motion[at_beam, 0, 2] = -(nodes[at_beam, 1] + t / 2)
    motion, free = motion.reshape(-1, 3), np.flatnonzero(np.repeat(~(at_beam | at_column), 2))
    motion[free] = -splu(K[free][:, free].tocsc()).solve((K @ motion)[free])
    return motion.T @ (K @ motion)


def seats(H, alpha, top, bottom):
    """The rotational stiffness of a rigid beam between two seats, each (a, b, t, h)."""
    total = np.zeros((3, 3))
    for (a, b, t, h), side in ((top, 1), (bottom, -1)):
        theta = np.pi / 2 - side * alpha
        # From the beam's bottom edge on the column face, along the beam and up across it.
        y = H + t / 2 if side == 1 else -t / 2
        x = b + t / np.tan(theta / 2) + (y - side * t / 2) * np.tan(alpha)
        arms = np.diag([1, side, side]) @ np.array([[1, 0, -y], [0, 1, x], [0, 0, 1]])
        total += h * arms.T @ stiffness(a, b, t, theta, propped=side == -1) @ arms
    return 1 / np.linalg.inv(total)[2, 2]
