"""The inputs of the shell model, and the shapes that cannot be meshed."""

from collections.abc import Iterator, Mapping
from math import cos, pi, sin, sqrt, tan
from typing import Any

from calclib import Fault, Input, Inputs, Rule, Text
from calclib.steel import materials
from calclib.steel.box_corner.inputs import each

MAX_UNKNOWNS = 300_000
DEFAULT_MESH = 20

SECTION = [
    Input("B", "mm", Text("Distance between web centres", "腹板中心間隔"), above=0),
    *each("D_", "mm", Text("Distance between flange centres", "フランジ中心間隔"), above=0),
    Input(
        "t_f",
        "mm",
        Text("Thickness of flanges and diaphragms", "フランジおよびダイヤフラムの板厚"),
        above=0,
    ),
    Input("t_w", "mm", Text("Web thickness", "腹板の板厚"), above=0),
]
MODEL = [
    Input(
        "L",
        "mm",
        Text("Length of each inner flange in the model", "モデルの内側フランジの長さ"),
        above=0,
    ),
    Input(
        "R",
        "mm",
        Text("Radius of the outer flange; 0 is sharp", "外側フランジの曲率半径（折れ角では 0）"),
        at_least=0,
    ),
    Input(
        "theta",
        "deg",
        Text("Angle between beam and column", "はりと柱の交角"),
        at_least="60 deg",
        at_most="120 deg",
    ),
    materials.E,
    materials.poisson("nu"),
    Input(
        "mesh",
        "",
        Text("Elements across the flange; even", "フランジ幅方向の要素分割数（偶数）"),
        whole=True,
        at_least=8,
        default=DEFAULT_MESH,
        symbol="n_e",
    ),
    Input(
        "ribs",
        "",
        Text("Number of transverse ribs on the arc", "曲面フランジの横リブの本数"),
        whole=True,
        at_least=1,
        at_most=50,
        group="ribs",
    ),
    *(
        Input(name, "mm", text, above=0, default=size, group="ribs")
        for name, size, text in (
            ("h_r", "400 mm", Text("Depth of a rib's web", "横リブの腹板高")),
            ("t_r", "9 mm", Text("Thickness of a rib's web", "横リブの腹板厚")),
            ("b_r", "200 mm", Text("Width of a rib's flange", "横リブのフランジ幅")),
            ("t_rf", "10 mm", Text("Thickness of a rib's flange", "横リブのフランジ厚")),
        )
    ),
]
THIN = Rule(
    lambda t_f, t_w, B, D_1, D_2: (t_f < D_1 / 5, t_f < D_2 / 5, t_w < B / 5),
    Text(
        "The plates must be thin beside the section", "板厚は断面寸法に比べて薄くなければならない"
    ),
)


def shape_faults(given: Mapping[str, Any]) -> Iterator[Fault]:
    names = ("B", "D_1", "D_2", "L", "R", "theta", "mesh")
    if not all(isinstance(given.get(name), float) for name in names):
        return
    B, D_1, D_2, L, R, theta, mesh = (given[name] for name in names)
    shortest = B / 2 + max(D_1, D_2) * max(0, -cos(theta) / sin(theta))
    if L < shortest:
        yield Fault(
            "L", f"{L:g} mm leaves no member beyond the joint; the limit is {shortest:.0f} mm"
        )
    # From where the outer flanges would meet to each member's end.
    straights = [L + (a + b * cos(theta)) / sin(theta) for a, b in ((D_2, D_1), (D_1, D_2))]
    fitting = (min(straights) - B / 10) * tan(theta / 2)
    through_corner = (D_1 + D_2 + 2 * sqrt(D_1 * D_2) * sin(theta / 2)) / (2 * cos(theta / 2) ** 2)
    if R > max(fitting, 0):
        yield Fault(
            "R",
            f"an arc of {R:g} mm does not fit on the members; the limit is {fitting:.0f} mm, or "
            "make L longer",
        )
    if R > 0.9 * through_corner:
        yield Fault(
            "R",
            f"an arc of {R:g} mm cuts the inner corner, or nearly; the limit is "
            f"{0.9 * through_corner:.0f} mm",
        )
    if "ribs" in given and R * (pi - theta) < B / 2:
        yield Fault(
            "ribs",
            f"ribs need an arc at least B/2 long; the limit is R = {B / 2 / (pi - theta):.0f} mm",
        )
    if mesh % 2:
        yield Fault("mesh", f"{mesh:g}: it must be even, as half the width is modelled")
    n_L, n_1, n_2 = (max(2, length * mesh / B) for length in (L, D_1, D_2))
    unknowns = 6 * (n_L * (n_1 + n_2) + n_1 * n_2 + mesh / 2 * (4 * n_L + 2 * n_1 + 2 * n_2))
    if unknowns > MAX_UNKNOWNS:
        yield Fault(
            "mesh", f"{mesh:g} gives about {unknowns:,.0f} unknowns; the limit is {MAX_UNKNOWNS:,}"
        )


SHELL_INPUTS = Inputs([*SECTION, *MODEL], rules=[THIN], review=shape_faults)
