"""Where the angles are, and which of them the beam turns about.

Positions are measured from R, the beam's bottom edge on the column face.
"""

from dataclasses import dataclass

from calclib import Expr, Part, Text, cos, formula, quantity, sin, tan
from calclib.steel.angle_connection.inputs import (
    AXIAL_LINE,
    HEIGHT,
    LABELS,
    SHEAR_LINE,
    THETA,
    WITH_SEATS,
)
from calclib.steel.sources import YAMASAKI as YC

_SUFFIXES = {"web-pair": "m", "seats": "ul", "seats-and-webs": "ulm"}


@dataclass(frozen=True)
class Angle:
    """One angle or a pair. The support is the one that the beam turns about."""

    part: Part
    is_web: bool
    is_support: bool = False


@formula(ref=YC.eq("6"), unit="mm", ja="柱面から隅角部内側までの距離")
def d(t: Expr, theta: Expr) -> Expr:
    """Distance from the column face to the inner corner."""
    return t / tan(abs(theta) / 2)


@formula(ref=(), unit="mm", ja="R からはり軸方向に測ったリベット線の位置")
def w(b: Expr, d: Expr, y: Expr, alpha: Expr) -> Expr:
    """Rivet line, along the beam from R."""
    return b + d + y * tan(alpha)


def angles(calc: Part) -> list[Angle]:
    """Return the angles of the chosen `layout`, and add the steps that place them."""
    found = _from_table(calc) if calc.layout == "general" else _from_layout(calc)
    calc.assume(
        Text(
            "The figures of [YC] are missing from our copy, so the signs are inferred from its "
            "equations.",
            "[YC] の図を参照できないため、符号は式から推定した。",
        )
    )
    calc.assume(
        Text(
            "The beam is rigid. The angles are elastic, and clamped at their rivet lines.",
            "はりは剛体とし、アングルはリベット線で固定された弾性体とする。",
        )
    )
    return found


def _from_layout(calc: Part) -> list[Angle]:
    H, alpha, right = calc.H, calc.alpha, quantity("90 deg")
    calc.step("gamma", alpha, text=Text("Slope of the beam", "はりの傾斜角"))
    found = []
    for j in _SUFFIXES[calc.layout]:
        # The closed forms have terms named E_u and G_u.
        part = calc.part(j, LABELS[j], count=2 if j == "m" else 1, E=calc.E, G=calc.G)
        if j == "m":
            part.step("y", H / 2 + calc.e, text=HEIGHT)
        else:
            part.step("theta", right - alpha if j == "u" else -(right + alpha), text=THETA)
            part.step("y", H + part.t / 2 if j == "u" else -part.t / 2, text=HEIGHT)
        part.steps(d, w)
        is_support = j == "l" or (calc.layout == "web-pair" and calc.clearance)
        found.append(Angle(part, is_web=j == "m", is_support=is_support))
    # On the beam's axis, at the rivet line of the web angles, or else of the bottom seat.
    last = found[-1].part
    y_n = calc.step("y_n", H / 2, text=AXIAL_LINE)
    calc.step("w_s", w(last.b, last.d, y_n), text=SHEAR_LINE)
    if calc.layout in WITH_SEATS:
        calc.assume(
            Text(
                "The paper gives no line for the shear in this layout: it is taken at `w_s`.",
                "この配置でのせん断力の作用線は原論文にないため、`w_s` の位置とした。",
            )
        )
    return found


def _from_table(calc: Part) -> list[Angle]:
    parts = calc.sheet.tables["angles"]
    for part in parts:
        corner = part.w * cos(calc.gamma) - part.y * sin(calc.gamma) - part.b * cos(part.alpha)
        part.require(
            corner >= 0,
            Text(
                "The angle's corner must not be behind the column face",
                "アングルの隅角部が柱面の内側にあってはならない",
            ),
        )
    lowest = min(parts, key=lambda part: part.y.value)
    supported = calc.clearance or lowest.y.value <= 0
    # The choice shapes the whole calculation, so a change that would upset it is refused.
    if supported:
        if not calc.clearance:
            calc.require(
                lowest.y <= 0,
                Text(
                    "The support must not be above R", "弾性支承アングルは R 以下になければならない"
                ),
            )
        for part in (part for part in parts if part is not lowest):
            calc.require(
                lowest.y < part.y,
                Text(
                    "One row must be the lowest; enter a pair of angles as one row with count 2",
                    "最下端のアングルは1行でなければならない。一対のアングルは個数を 2 とする",
                ),
            )
        lowest.note(
            Text("The lowest angle is the support", "最下端のアングルを弾性支承とする"),
            when=None if calc.clearance else lowest.y <= 0,
        )
    else:
        for part in parts:
            calc.require(
                part.y > 0,
                Text(
                    "Every angle must be above R", "すべてのアングルは R より上になければならない"
                ),
            )
        calc.note(
            Text(
                "The beam bears on the column at R, and turns about it.",
                "はりは R で柱に接し、R を中心に回転する。",
            ),
            when=lowest.y > 0,
        )
    return [Angle(part, part.type == "web", supported and part is lowest) for part in parts]
