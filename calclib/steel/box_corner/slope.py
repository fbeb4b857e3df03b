"""A beam with a slight slope, whose forces are resolved square to the column."""

from calclib import Expr, Text, formula, sqrt

NET_FORCES = {
    "N_h": Text("Net force square to the column", "正味の柱直角方向の力"),
    "V_v": Text("Net force along the column", "正味の柱軸方向の力"),
}
_RIGHT_ANGLE = Text(
    "The beam slopes by no more than 10%. The corner is taken as a right angle, and the beam's "
    "forces on it are resolved along and square to the column",
    "はりの勾配は 10% 以下であるため隅角部を直角とみなし、"
    "はりの断面力を柱軸方向と柱直角方向に分解して隅角部に作用させる",
)


@formula(ref=(), unit="kN", ja="柱直角方向の力", assumption=_RIGHT_ANGLE)
def N_h(N: Expr, V: Expr, slope: Expr) -> Expr:
    """Force square to the column."""
    return (N - slope * V) / sqrt(1 + slope**2)


@formula(ref=(), unit="kN", ja="柱軸方向の力")
def V_v(N: Expr, V: Expr, slope: Expr) -> Expr:
    """Force along the column."""
    return (V + slope * N) / sqrt(1 + slope**2)
