"""The shape of a box corner.

The inner corner is the origin. The beam runs along +X with its outer flange above, and the column
turns clockwise from it by theta. Z is across the flanges, from the plane of symmetry.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Ribs:
    count: int
    h_r: float
    t_r: float
    b_r: float
    t_rf: float


@dataclass(frozen=True)
class Corner:
    """A corner's sizes in mm, with `theta` in rad and `E` in MPa."""

    B: float
    D_1: float
    D_2: float
    t_f: float
    t_w: float
    L: float
    R: float
    theta: float
    E: float
    nu: float
    ribs: Ribs | None = None

    @property
    def along_column(self) -> Array:
        return np.array([math.cos(self.theta), -math.sin(self.theta)])

    @property
    def across_column(self) -> Array:
        """The direction from the column's inner flange to its outer one."""
        return np.array([-math.sin(self.theta), -math.cos(self.theta)])

    @property
    def tangent(self) -> float:
        return self.R / math.tan(self.theta / 2)

    @cached_property
    def apex(self) -> Array:
        """The point where the outer flanges would meet."""
        x = -(self.D_2 + self.D_1 * math.cos(self.theta)) / math.sin(self.theta)
        return np.array([x, self.D_1])

    @property
    def centre(self) -> Array:
        return np.asarray(self.apex + np.array([self.tangent, -self.R]))

    @property
    def arc(self) -> float:
        return self.R * (math.pi - self.theta)

    def outer(self, s: Array) -> Array:
        """Return points on the outer flange; s runs from the arc's middle towards the column."""
        on_arc = np.clip(s, -self.arc / 2, self.arc / 2)
        turn = math.pi / 2 + (on_arc + self.arc / 2) / (self.R or 1)
        points = self.centre + self.R * np.stack([np.cos(turn), np.sin(turn)], axis=-1)
        beyond = (s - on_arc)[..., None]
        return np.asarray(points + np.where(beyond > 0, self.along_column, (-1, 0)) * beyond)

    @property
    def ends(self) -> tuple[float, float]:
        """The values of s at the beam's end, and at the column's."""
        to_column_end = self.L - float(self.apex @ self.along_column)
        straight = self.tangent - self.arc / 2
        return straight - (self.L - self.apex[0]), to_column_end - straight

    def diaphragm_ends(self) -> tuple[float, float]:
        """Return s where the column's inner flange, extended, meets the outer; then the beam's."""
        found = []
        for normal in (self.across_column, np.array([0, -1])):
            low, high = self.ends
            for _ in range(60):
                middle = (low + high) / 2
                if self.outer(np.array(middle)) @ normal < 0:
                    low = middle
                else:
                    high = middle
            found.append(low)
        return found[0], found[1]
