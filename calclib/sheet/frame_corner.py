"""How a report says that it can take a corner's forces from a frame analysis."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FrameCorner:
    """Names the inputs that `loads: {frame: ...}` fills. Its fields are its arguments.

        Inputs([...], corner=FrameCorner(depths=("D_1", "D_2"), M="Mx_{}"))

    A force is named by a pattern, in which `{}` stands for the leg: 1 for the beam and 2 for the
    column, or 1a, 1b, 2a and 2b for the sides of a member that runs through. Forces act on each
    leg's square section through the inner corner. `M` is positive when it closes the corner, `N` in
    compression, and `V` when `M` grows towards the corner.
    """

    depths: tuple[str, str]
    """The inputs for the depths of the beam and the column."""
    N: str = "N_{}"
    V: str = "V_{}"
    M: str = "M_{}"
    out_of_plane: tuple[str, str, str] | None = None
    """The torque, the shear and the moment. Without them, page 1 lists these as not taken."""
    shape: str = ""
    """The input that chooses among L, T, T-column and X. Without one, the corner is an L."""
    angle: str = ""
    """The input for the angle between beam and column. Without one, it is a right angle."""
    balance: Sequence[str] = ()
    """Steps that sum the forces on the joint. Premises and warnings on them are not tested in a
    load case whose forces do not act together."""

    @property
    def patterns(self) -> tuple[str, ...]:
        """The patterns of the forces that the report takes: three, or six."""
        return (self.N, self.V, self.M, *(self.out_of_plane or ()))
