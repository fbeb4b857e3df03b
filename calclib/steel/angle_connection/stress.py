"""The peak stress in each angle, by statics on the model that gives its flexibility."""

from collections.abc import Sequence

from calclib import Expr, Part, Text, cos, formula, maximum, sin, sqrt
from calclib.steel import materials
from calclib.steel.angle_connection.geometry import Angle

__all__ = ["M_y", "elastic_angles", "peak", "yield_stress"]

ELASTIC = Text("The angles stay elastic", "アングルが弾性範囲にある")
_AT_CORNER = "隅角部の曲げモーメント"
_AT_COLUMN = "柱側リベット線の曲げモーメント"
_IN_COLUMN_LEG = "柱側の脚の最大応力度"
_IN_BEAM_LEG = "はり側の脚の最大応力度"
_TWIST = "柱側の脚をねじるモーメント"
_EDGE_PULL = "最も引張の大きい縁の値を全長に換算した引張力"


def _fibre(moment: Expr, force: Expr, h: Expr, t: Expr) -> Expr:
    return 6 * moment / (h * t**2) + abs(force) / (h * t)


@formula(ref=(), unit="kN*m", ja=_AT_CORNER)
def corner_moment(M: Expr, Y: Expr, Z: Expr, b: Expr, g: Expr) -> Expr:
    """Moment at the corner."""
    return M + b * (Y * cos(g) + Z * sin(g))


@formula(ref=(), unit="kN*m", ja=_AT_COLUMN)
def seat_column_moment(M_c: Expr, Y: Expr, Z: Expr, a: Expr, g_c: Expr) -> Expr:
    """Moment at the column's rivet line."""
    return M_c - a * (Y * cos(g_c) + Z * sin(g_c))


@formula(ref=(), unit="kN*m", ja=f"{_AT_COLUMN}、隅角部は柱に支持される")
def propped_column_moment(M_c: Expr) -> Expr:
    """Moment at the column's rivet line, with the corner propped."""
    return -M_c / 2


@formula(ref=(), unit="MPa", ja=_IN_COLUMN_LEG)
def seat_column_leg(
    M_a: Expr, M_c: Expr, Y: Expr, Z: Expr, theta: Expr, g: Expr, h: Expr, t: Expr
) -> Expr:
    """Peak stress in the column leg."""
    return _fibre(maximum(abs(M_a), abs(M_c)), Y * sin(theta + g) - Z * cos(theta + g), h, t)


@formula(ref=(), unit="MPa", ja=_IN_BEAM_LEG)
def seat_beam_leg(M: Expr, M_c: Expr, Y: Expr, Z: Expr, g: Expr, h: Expr, t: Expr) -> Expr:
    """Peak stress in the beam leg."""
    return _fibre(maximum(abs(M), abs(M_c)), Z * cos(g) - Y * sin(g), h, t)


@formula(ref=(), unit="kN", ja=_EDGE_PULL)
def edge_pull(Y: Expr, Z: Expr, M: Expr, gamma: Expr, h: Expr) -> Expr:
    """Pull at the worse edge, as if it acted along the whole length."""
    return abs(Y * sin(gamma) + Z * cos(gamma)) + 6 * abs(M) / h


@formula(ref=(), unit="kN", ja=f"{_EDGE_PULL}、下端まわりの回転による")
def support_edge_pull(h: Expr, phi: Expr, f_h: Expr) -> Expr:
    """Pull at the top edge, from turning about the lower corner, as if along the whole length."""
    return h * phi / f_h


@formula(ref=(), unit="kN", ja="はり側の脚の面内力、大きい方の縁の値を全長に換算")
def support_edge_force(Y: Expr, Z: Expr, M: Expr, b: Expr, g: Expr, gamma: Expr, h: Expr) -> Expr:
    """Force in the beam leg's plane at the worse edge, as if along the whole length."""
    # Unlike the pull, it includes the bearing, which bends no leg out of its plane.
    moment = maximum(abs(M), abs(M + b * (Y * cos(g) + Z * sin(g))))
    return abs(Y * sin(gamma) + Z * cos(gamma)) + 6 * moment / h


@formula(ref=(), unit="kN*m", ja=_TWIST)
def support_twist(phi: Expr, f_t: Expr) -> Expr:
    """Moment that twists the column leg."""
    return phi / f_t


# By slope-deflection, on the frame behind (5). In plan its beam leg is b*k long, with rigidity
# B*k**4, and its beam end slides without turning.
@formula(ref=(), unit="kN*m", ja=_AT_COLUMN)
def web_column_moment(P_e: Expr, a: Expr, b: Expr, k: Expr, theta: Expr, Pi: Expr) -> Expr:
    """Moment at the column's rivet line."""
    return P_e * a * b**2 * sin(theta) * (a**2 * cos(theta) - 2 * a * b * k - b**2 / k**2) / Pi


@formula(ref=(), unit="kN*m", ja=_AT_CORNER)
def web_corner_moment(P_e: Expr, a: Expr, b: Expr, k: Expr, theta: Expr, Pi: Expr) -> Expr:
    """Moment at the corner."""
    return 2 * P_e * a**2 * b**2 * sin(theta) * (a * cos(theta) - b * k) / Pi


@formula(ref=(), unit="kN*m", ja="はり側リベット線の曲げモーメント")
def web_beam_moment(P_e: Expr, a: Expr, b: Expr, k: Expr, theta: Expr, Pi: Expr) -> Expr:
    """Moment at the beam's rivet line."""
    return P_e * a**2 * b * sin(theta) * (b**2 * k - a * (2 * b + a * k**3) * cos(theta)) / Pi


@formula(ref=(), unit="kN", ja="柱側の脚の軸力")
def web_column_force(P_e: Expr, M_b: Expr, M_c: Expr, b: Expr, k: Expr, theta: Expr) -> Expr:
    """Axial force in the column leg."""
    return (M_b - M_c) * sin(theta) / (b * k) - P_e * cos(theta)


@formula(ref=(), unit="MPa", ja="ねじりと鉛直力による柱側の脚のせん断応力度")
def web_shear_stress(
    M_t: Expr, theta: Expr, t: Expr, K_t: Expr, Y: Expr, Z: Expr, gamma: Expr, h: Expr
) -> Expr:
    """Shear stress in the column leg, from torsion and the vertical force."""
    return abs(M_t) * t * sin(theta) / K_t + abs(Y * cos(gamma) - Z * sin(gamma)) / (h * t)


@formula(ref=(), unit="MPa", ja=f"{_IN_COLUMN_LEG}、ミーゼスの相当応力度")
def web_column_leg(M_a: Expr, M_c: Expr, N_a: Expr, tau: Expr, h: Expr, t: Expr) -> Expr:
    """Peak stress in the column leg, after von Mises."""
    return sqrt(_fibre(maximum(abs(M_a), abs(M_c)), N_a, h, t) ** 2 + 3 * tau**2)


@formula(ref=(), unit="MPa", ja=_IN_BEAM_LEG)
def web_beam_leg(M_b: Expr, M_c: Expr, N_b: Expr, k: Expr, h: Expr, t: Expr) -> Expr:
    """Peak stress in the beam leg."""
    # Along its slope the leg carries 1/k of the moment, on a width of h*k.
    return 6 * maximum(abs(M_b), abs(M_c)) / (h * k**2 * t**2) + N_b / (h * t)


@formula(ref=(), unit="kN*m", ja="降伏開始モーメント（`N_0` と `S_0` は比例して変化）")
def M_y(M_0: Expr, sigma_y: Expr, sigma_max: Expr) -> Expr:
    """Moment at first yield, with `N_0` and `S_0` in proportion."""
    return M_0 * sigma_y / sigma_max


def _seat(seat: Part, *, is_support: bool) -> list[Expr]:
    seat.step("M_c", corner_moment)
    seat.step("M_a", propped_column_moment if is_support else seat_column_moment)
    return [seat.step("sigma_a", seat_column_leg), seat.step("sigma_b", seat_beam_leg)]


def _web(web: Part, phi: Expr, *, is_support: bool) -> list[Expr]:
    web.step("P_e", support_edge_pull(phi=phi) if is_support else edge_pull)
    web.step("M_a", web_column_moment)
    web.step("M_c", web_corner_moment)
    web.step("M_b", web_beam_moment)
    web.step("N_a", web_column_force)
    twist = support_twist(phi=phi) if is_support else corner_moment
    web.step("M_t", twist, text=Text("Moment that twists the column leg", _TWIST))
    web.step("tau", web_shear_stress)
    sigma_a = web.step("sigma_a", web_column_leg)
    N_b = web.step("N_b", support_edge_force) if is_support else web.P_e
    return [sigma_a, web.step("sigma_b", web_beam_leg(N_b=N_b))]


def peak(calc: Part, angles: Sequence[Angle], phi: Expr) -> None:
    """Add the stress in both legs of all `angles` at the rotation `phi`, and then `sigma_max`."""
    stresses = []
    for angle in angles:
        if angle.is_web:
            stresses += _web(angle.part, phi, is_support=angle.is_support)
        else:
            stresses += _seat(angle.part, is_support=angle.is_support)
    text = Text("Peak stress in the angles", "アングルの最大応力度")
    calc.step("sigma_max", maximum(*stresses), unit="MPa", text=text)


def yield_stress(calc: Part, angles: Sequence[Angle]) -> None:
    """Take `sigma_y` as given, or the grade's at the thickest angle, or else the default."""
    if "grade" in calc or calc.sheet.parameter("sigma_y") is not None:
        materials.yield_stress(calc, *(angle.part.t for angle in angles))
        return
    calc.sheet.input("sigma_y", "MPa", materials.SIGMA_Y.text, above=0, default="235 MPa")
    calc.assume(
        Text(
            "No steel is given, so the angles' yield stress `sigma_y` is the default.",
            "鋼種の指定がないため、アングルの降伏点応力度 `sigma_y` は既定値とした。",
        )
    )


def elastic_angles(calc: Part) -> None:
    """Add the premise that `sigma_max` is at most `sigma_y`, for a notebook that does not."""
    calc.premise("elastic_angles", calc.sigma_max <= calc.sigma_y, ELASTIC)
