"""A member's axes, by each program's rules. ValueError says why there are none."""

import math

from calclib.readers.frames.model import Axes, Vector

X: Vector = (1.0, 0.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)
DIRECTIONS: dict[str, Vector] = {"+X": X, "+Y": (0.0, 1.0, 0.0), "+Z": Z}
DIRECTIONS |= {"-X": (-1.0, 0.0, 0.0), "-Y": (0.0, -1.0, 0.0), "-Z": (0.0, 0.0, -1.0)}
PARALLEL = 1e-3
"""The sine below which CSI's programs take two directions as parallel."""


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def combined(p: float, a: Vector, q: float, b: Vector) -> Vector:
    return (p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2])


def unit(a: Vector) -> Vector:
    size = math.hypot(*a)
    if not size:
        raise ValueError("its direction, or that of its reference, has no length")
    return (a[0] / size, a[1] / size, a[2] / size)


def sine(a: Vector, b: Vector) -> float:
    return math.hypot(*cross(unit(a), unit(b)))


def towards(along: Vector, reference: Vector, axis: int) -> Axes:
    """Return the axes that have axis 2 or 3 in the plane of the reference, and on its side."""
    normal = unit(cross(along, reference))
    if axis == 2:
        return along, cross(normal, along), normal
    return along, combined(-1, normal, 0, normal), cross(normal, along)


def turned(axes: Axes, degrees: float) -> Axes:
    """Return the axes turned about axis 1, by the right-hand rule."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if degrees % 90 == 0:
        c, s = round(c), round(s)
    return axes[0], combined(c, axes[1], s, axes[2]), combined(-s, axes[1], c, axes[2])


def _by_default(along: Vector, axis: int, if_vertical: Vector, doubt: tuple[float, float]) -> Axes:
    """The axis points upward. Between the sines of `doubt`, the member may count as vertical."""
    lean = sine(along, Z)
    if lean <= doubt[0]:
        return towards(along, if_vertical, axis)
    axes = towards(along, Z, axis)
    if lean < doubt[1] and math.dist(axes[1], towards(along, if_vertical, axis)[1]) > 1e-3:
        raise ValueError(
            f"it leans by 1 in {1 / lean:.0f}, so the program may or may not have given it the "
            "axes of a vertical member; make it exactly vertical in the model"
        )
    return axes


def csi_axes(along: Vector) -> Axes:
    # Exported coordinates are rounded, so the limit itself is not sharp.
    return _by_default(along, 2, X, (0.9 * PARALLEL, 1.1 * PARALLEL))


def midas_axes(along: Vector, z_if_vertical: Vector) -> Axes:
    # Its limit for "vertical" is not known to us.
    return _by_default(along, 3, z_if_vertical, (1e-6, 0.02))
