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
    """The input for the angle between beam and column. Without one, a beam that slopes by up to
    10% has its forces resolved square to the column."""
    balance: Sequence[str] = ()
    """Steps that sum the forces on the joint. The frame's own warnings replace those on them."""
    unbalanced_moment: str = "unbalanced_M"
    """The one of those that sums the moments. In a premise, the imbalance of the frame's members at
    the joint itself takes its place. A premise on the others is kept only if the user states the
    export's signs, and is tested where the forces act together."""
    by_magnitude: bool = False
    """The forces out of the plane are optional, and their signs do not count."""
    plates: tuple[str, str, str] | None = None
    """The patterns of a box's width, flange and web, as `("B", "t_f{}", "t_w{}")`, to compare with
    the export's sections. For side 2a, `t_f2a` is looked for, then `t_f2`, then `t_f`."""
    slope: str = ""
    """The input for the slope of a beam whose forces are typed. It is refused beside a frame."""

    @property
    def patterns(self) -> tuple[str, ...]:
        """The patterns of the forces that the report takes: three, or six."""
        return (self.N, self.V, self.M, *(self.out_of_plane or ()))
