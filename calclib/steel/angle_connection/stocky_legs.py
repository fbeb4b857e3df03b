"""The stiffness that is checked. The paper's legs are thin; these also shear, stretch and meet
on their centre lines. None of this is in the paper.
"""

import operator
from functools import reduce

from calclib import Expr, Matrix, Part, Text, cos, formula, maximum, sin, tan
from calclib.steel.angle_connection.flexibility import f_s
from calclib.steel.angle_connection.general import Joint
from calclib.steel.angle_connection.geometry import Angle

_COLUMN_LEG, _BEAM_LEG = Text("column leg", "柱側の脚"), Text("beam leg", "はり側の脚")
_FLEXIBILITY = Text("Flexibility with stocky legs", "脚の厚さを考慮したたわみ性マトリックス")


@formula(ref=(), unit="MPa", ja="平面ひずみのヤング係数（ポアソン比 0.3）")
def E_p(E: Expr) -> Expr:
    """Modulus in plane strain, for a Poisson's ratio of 0.3."""
    return E / 0.91


@formula(ref=(), unit="N*mm2", ja="平面ひずみの曲げ剛度")
def B_p(E_p: Expr, h: Expr, t: Expr) -> Expr:
    """Bending rigidity in plane strain."""
    return E_p * h * t**3 / 12


@formula(ref=(), unit="mm", ja="隅角部内側から板厚中心線の交点までの距離")
def e_c(t: Expr, theta: Expr) -> Expr:
    """Distance from the inner corner to where the centre lines meet."""
    return t / (2 * tan(abs(theta) / 2))


@formula(ref=(), unit="mm", ja="板厚中心線に沿う脚長")
def centre_line(leg: Expr, e_c: Expr) -> Expr:
    """Length along the centre line."""
    return leg + e_c


@formula(ref=(), unit="mm/N", ja="両端が回転しない脚の、曲げとせん断によるたわみ性")
def sway(l: Expr, B: Expr, G: Expr, h: Expr, t: Expr) -> Expr:
    """Flexibility in sway, by bending and shear."""
    return l**3 / (12 * B) + 1.2 * l / (G * h * t)


@formula(ref=(), unit="mm/N", ja="軸方向のたわみ性")
def stretch(l: Expr, E_p: Expr, h: Expr, t: Expr) -> Expr:
    """Axial flexibility."""
    return l / (E_p * h * t)


@formula(ref=(), unit="1/(N*mm)", ja="柱に支持された隅角部の回転に対するたわみ性")
def propped_turn(l_a: Expr, B_p: Expr, s_a: Expr) -> Expr:
    """Flexibility in turning the propped corner."""
    return l_a * s_a / (B_p * s_a + l_a**3 / 4)


def _legs(angle: Part, *, is_web: bool) -> None:
    """Add each leg's length `l`, and its flexibilities `s` in sway and `n` along it."""
    angle.steps(B_p, e_c)
    for key, label in (("a", _COLUMN_LEG), ("b", _BEAM_LEG)):
        leg, B, h = angle[key], angle.B_p, angle.h
        if is_web and key == "b":  # in plan, as in the frame behind (5)
            leg, B, h = leg * angle.k, B * angle.k**4, h * angle.k**2
        l = angle.step(f"l_{key}", centre_line(leg=leg), text=centre_line.text.of(label))
        angle.step(f"s_{key}", sway(l=l, B=B, h=h), text=sway.text.of(label))
        angle.step(f"n_{key}", stretch(l=l, h=h), text=stretch.text.of(label))


Spring = tuple[Expr, list[Expr | int]]
"""A flexibility, and the force that it takes from a unit Y, Z and M."""


def _entry(springs: list[Spring], i: int, j: int) -> Expr:
    terms = []
    for flexibility, forces in springs:
        factors = [force for force in (forces[i], forces[j]) if isinstance(force, Expr)]
        if any(isinstance(force, int) and force == 0 for force in (forces[i], forces[j])):
            continue
        if i == j:
            factors = [force**2 for force in factors[:1]]
        terms.append(reduce(operator.mul, factors, flexibility))
    return reduce(operator.add, terms)


def _seat(seat: Part, *, is_support: bool) -> list[Spring]:
    """Each leg turns about its middle, sways and stretches."""
    l_a, l_b, cg, sg = seat.l_a, seat.l_b, cos(seat.g), sin(seat.g)
    c2, s2 = cos(seat.theta + seat.g), sin(seat.theta + seat.g)
    springs: list[Spring] = [
        (l_b / seat.B_p, [l_b * cg / 2, l_b * sg / 2, 1]),
        (seat.s_b, [cg, sg, 0]),
        (seat.n_b, [-sg, cg, 0]),
        (seat.n_a, [-s2, c2, 0]),
    ]
    if is_support:
        turn = seat.step("f_c", propped_turn)
        return [*springs, (turn, [l_b * cg, l_b * sg, 1])]
    text = Text("Lever arm about the column leg's middle", "柱側の脚の中央まわりの腕の長さ")
    r_Y = seat.step("r_Y", l_b * cg - l_a * c2 / 2, text=text)
    r_Z = seat.step("r_Z", l_b * sg - l_a * s2 / 2, text=text)
    return [*springs, (l_a / seat.B_p, [r_Y, r_Z, 1]), (seat.s_a, [c2, s2, 0])]


def _pull(web: Part) -> Expr:
    """Add `f_h` again, for the frame in plan whose beam end only slides."""
    l_a, l_b, c, s = web.l_a, web.l_b, cos(web.theta), sin(web.theta)
    text = Text("Flexibility of the frame in plan", "平面内の2脚ラーメンのたわみ性")
    turn = web.step("f_c", 1 / (web.B_p / l_a + web.B_p * web.k**4 / l_b), text=text)
    along = turn * (l_a * s / 2) ** 2 + web.s_a * s**2 + web.n_a * c**2 + web.n_b
    across = turn * ((l_b - l_a * c) / 2) ** 2 + web.s_a * c**2 + web.n_a * s**2 + web.s_b
    cross = (turn * l_a * (l_b - l_a * c) / 4 - (web.s_a - web.n_a) * c) * s
    f_zz, f_xx, f_xz = (
        web.step(name, term, unit="mm/N", text=text)
        for name, term in (("f_zz", along), ("f_xx", across), ("f_xz", cross))
    )
    text = Text("Flexibility under a pull, with stocky legs", "脚の厚さを考慮した引張のたわみ性")
    return web.step("f_hd", f_zz - f_xz**2 / f_xx, unit="mm/N", text=text)


def _web(web: Part, *, is_support: bool) -> list[Spring]:
    """Return (5) or (10), with the flexibilities of stocky legs."""
    b, h, g, gamma = web.b, web.h, web.g, web.gamma
    f_h = _pull(web)
    text = Text("Flexibility in twist, along the centre line", "板厚中心線に沿うねじりのたわみ性")
    f_t = web.step("f_td", web.f_t * web.l_a / web.a, unit="1/(N*mm)", text=text)
    if is_support:
        arms = h * sin(gamma) / 2 + b * cos(g), h * cos(gamma) / 2 + b * sin(g)
        turn = web.step("f_sd", f_s(count=1, f_t=f_t, f_h=f_h))
        return [(turn, [*arms, 1])]
    return [
        (f_t, [b * cos(g), b * sin(g), 1]),
        (f_h, [sin(gamma), cos(gamma), 0]),
        (12 * f_h / h**2, [0, 0, 1]),
    ]


def flexibility(angle: Angle) -> Matrix:
    """Add and return `Psi`, which takes (Y, Z, M) to the rivet line's motion, as `Phi` does."""
    part = angle.part
    _legs(part, is_web=angle.is_web)
    springs = (_web if angle.is_web else _seat)(part, is_support=angle.is_support)
    rows = [[_entry(springs, *sorted((i, j))) for j in range(3)] for i in range(3)]
    if angle.is_support:
        rows = [[entry / part.count for entry in row] for row in rows]
    return part.matrix("Psi", rows, symmetric=True, text=_FLEXIBILITY)


def motion_under_moment(joint: Joint, flexibilities: list[Matrix]) -> Matrix:
    """Add and return the pivot's motion `u_M` under `M_0` alone."""
    calc, shares, support = joint.calc, [], None
    for angle, Psi in zip(joint.angles, flexibilities, strict=True):
        if angle.is_support:
            support = Psi
            continue
        part, T = angle.part, joint.arms[angle.part.suffix][1]
        K = part.inverse("K_e", Psi, text=Text("Stiffness", "剛性マトリックス"))
        arms = T
        if joint.support is None:  # the beam only turns
            text = Text("Lever arms about R", "R まわりの腕の長さ")
            arms = part.matrix("T_R", [T[0, 2], T[1, 2], 1], text=text)
        text = Text("Forces for a motion of the pivot", "回転中心の単位変位に対する力")
        shares.append(part.count * arms.T @ part.matrix("L_e", K @ arms, text=text))
    text = Text("Motion of the pivot under `M_0` alone", "`M_0` のみによる回転中心の変位")
    units = ("mm", "mm", "rad")
    by_support = [support[i, 2] * calc.M_0 for i in range(3)] if support is not None else []
    if not shares:
        return calc.matrix("u_M", by_support, text=text, units=units)
    at_pivot = Text("Stiffness of the angles at the pivot", "回転中心に関するアングルの剛性")
    total = reduce(operator.add, shares)
    if support is None:
        K_R = calc.step("K_R", total[0, 0], unit="kN*m/rad", text=at_pivot)
        return calc.matrix("u_M", [0, 0, calc.M_0 / K_R], text=text, units=units)
    K_s = calc.matrix("K_sd", total, symmetric=True, text=at_pivot)
    equations = Text("Matrix of the equations", "連立方程式の係数")
    A = calc.matrix("A_d", calc.identity(3) + support @ K_s, text=equations)
    right = calc.matrix("c_d", by_support, text=Text("Right-hand side", "連立方程式の右辺"))
    return calc.linear_solve("u_M", A, right, text=text, units=units)


def rotations(joint: Joint, u_M: Matrix) -> None:
    """Add `phi_M`, under `M_0` alone, and `phi_L`, under all the loads, by reciprocity."""
    calc = joint.calc
    text = Text("Rotation under `M_0` alone: the tangent", "`M_0` のみによる回転角（接線剛性）")
    calc.step("phi_M", u_M[2], unit="rad", text=text)
    text = Text("Rotation under all the loads: the secant", "全荷重による回転角（割線剛性）")
    calc.step("phi_L", (u_M.T @ joint.p)[0, 0] / calc.M_0, unit="rad", text=text)


@formula(ref=(), unit="rad", ja="照査用の回転角")
def phi_d(phi: Expr, phi_M: Expr, phi_L: Expr) -> Expr:
    """Rotation for the checks."""
    return maximum(phi, phi_M, phi_L)


@formula(ref=(), unit="kN*m/rad", ja="照査用の回転剛性")
def K_d(M_0: Expr, phi_d: Expr) -> Expr:
    """Stiffness for the checks."""
    return M_0 / phi_d


@formula(ref=(), ja="照査用の回転剛性に対する照査")
def design_stiffness(K_req: Expr, K_d: Expr) -> Expr:
    """Stiffness with stocky legs, secant or tangent."""
    return K_req / K_d


@formula(ref=(), ja="照査用の回転角に対する照査")
def design_rotation(phi_d: Expr, phi_a: Expr) -> Expr:
    """Rotation with stocky legs, secant or tangent."""
    return phi_d / phi_a
