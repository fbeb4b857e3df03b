"""The closed forms (6), (11), (12) and (13), for a small rotation."""

from collections.abc import Iterable

from calclib import Expr, Operand, Part, Text, Value, cos, formula, sin, tan
from calclib.steel.angle_connection.geometry import Angle
from calclib.steel.sources import YAMASAKI as YC

_UNIT = "kN*m/rad"
_IDENTITY = Text(
    "Several powers, suffixes and brackets of [YC] (12) and (13) are mended, so that they equal "
    "the general method exactly.",
    "[YC] 式 (12)、(13) の次数、添字および括弧の数箇所を、一般解法と厳密に一致するよう改めた。",
)


@formula(ref=YC.eq("2"), unit="1/m", ja="曲げモーメントに対する軸力の比")
def n(N_0: Expr, M_0: Expr) -> Expr:
    """Axial force per unit moment."""
    return N_0 / M_0


@formula(ref=YC.eq("2"), unit="1/m", ja="曲げモーメントに対するせん断力の比")
def s(S_0: Expr, M_0: Expr) -> Expr:
    """Shear per unit moment."""
    return S_0 / M_0


@formula(
    ref=YC.eq("6"),
    unit=_UNIT,
    ja="曲げモーメントのみが作用するときの回転剛性",
    departure=Text(
        "The last term of [YC] (6) is moved out of its braces and takes the square of `k` from "
        "(5). Two undefined lengths are inferred by derivation.",
        "[YC] 式 (6) の最終項は括弧の外に出し、式 (5) に従い `k` の2乗を含めた。"
        "定義のない2つの長さは誘導により推定した。",
    ),
)
def K_6(y: Expr, f_h: Expr, k: Expr, b: Expr, d: Expr, f_t: Expr, f_r: Expr) -> Expr:
    """Stiffness under moment alone."""
    return 2 * (y**2 / (f_h * k**2) + (b + d) ** 2 / (f_t * b**2) + d**2 / (f_r * b**2))


@formula(ref=YC.eq("11"), unit=_UNIT, ja="曲げモーメントのみが作用するときの回転剛性")
def K_11(f_t: Expr, h: Expr, f_h: Expr) -> Expr:
    """Stiffness under moment alone."""
    return 2 / f_t + h**2 / (2 * f_h)


@formula(
    ref=YC.eq("13"),
    unit=_UNIT,
    ja="曲げモーメントのみが作用するときの回転剛性",
    departure=_IDENTITY,
)
def K_13(
    K_0: Expr,
    B_u: Expr,
    X: Expr,
    f_l: Expr,
    Q: Expr,
    W: Expr,
    J: Expr,
    d_u: Expr,
    P: Expr,
    G_u: Expr,
    E_u: Expr,
) -> Expr:
    """Stiffness under moment alone."""
    return K_0 + B_u * (X * (B_u * f_l * Q + W) - (J - d_u) * P) / (G_u * B_u * f_l + E_u)


@formula(
    ref=YC.eq("12"),
    unit=_UNIT,
    ja="曲げモーメントのみが作用するときの回転剛性",
    departure=_IDENTITY,
)
def K_12(K_0: Expr, K_w: Expr, U_1: Expr, U_2: Expr, U_3: Expr, U_0: Expr) -> Expr:
    """Stiffness under moment alone."""
    return K_0 + K_w + (U_1 - U_2 + U_3) / U_0


def _kappa(calc: Part, name: str, effect: Operand, text: Text, number: str) -> Value:
    return calc.step(name, 1 / effect, text=text, ref=YC.eq(number))


_BY_AXIAL = Text("Factor for the axial force", "軸力の影響係数")


def _web_pair(calc: Part, web: Part) -> tuple[Expr, Expr]:
    number = "11" if calc.clearance else "6"
    if calc.clearance:
        alone = calc.step(K_11(web.f_t, web.h, web.f_h))
        slope = calc.alpha
        axial = calc.n * (web.h * web.k / 2 - calc.e)
        shear = calc.s * (web.b + web.h * sin(slope) / 2 - calc.e * tan(slope))
    else:
        alone = calc.step(K_6(web.y, web.f_h, web.k, web.b, web.d, web.f_t, web.f_r))
        axial, shear = calc.n * calc.H / 2, calc.s * calc.w_s
    _kappa(calc, "kappa_n", 1 - axial, _BY_AXIAL, number)
    _kappa(calc, "kappa_s", 1 + shear, Text("Factor for the shear", "せん断力の影響係数"), number)
    by_both = Text("Factor for both", "軸力とせん断力の影響係数")
    return alone, _kappa(calc, "kappa_ns", 1 - axial + shear, by_both, number)


def _with_seats(calc: Part, top: Part, bottom: Part, web: Part | None) -> tuple[Expr, Expr]:
    number = "12" if web else "13"

    def term(name: str, expr: Expr, unit: str | None = None) -> Value:
        text = Text(f"Term of ({number})", f"式 ({number}) の項")
        return calc.step(name, expr, unit=unit, text=text, ref=YC.eq(number))

    a_u, b_u, B_u, a_l, b_l, B_l = top.a, top.b, top.B, bottom.a, bottom.b, bottom.B
    k = term("k", cos(calc.alpha))
    H_n = term("H_n", (calc.H + bottom.t) / 2)
    H_s = term("H_s", calc.H + (top.t + bottom.t) / 2)
    b_s = term("b_s", b_u + top.d - b_l - bottom.d)
    G_u = term("G_u", a_u * (a_u + 4 * b_u) * k / 6)
    E_u = term("E_u", a_u * b_u**3 * (a_u + b_u) * k / 18)
    f_l = term("f_l", b_l**3 * (a_l + b_l) / (3 * (a_l + 4 * b_l) * B_l))
    F_l = term("F_l", b_l * (a_l + 2 * b_l) / (a_l + 4 * b_l))
    P = term("P", H_s * b_u**2 / 2 - a_u * b_u * (a_u + 2 * b_u) * k / 6 + G_u * (b_s + F_l))
    Q = term("Q", 1 + 2 * (a_u + b_u) * H_s / (a_u**2 * k))
    W = term(
        "W",
        H_s * b_u**3 * (4 * a_u + b_u) / (6 * a_u**2 * k) + b_u**2 * (b_s + F_l) / 2 - b_u**3 / 6,
    )
    X = term("X", H_s + 2 * a_u * k / 3)
    J = term("J", b_l - F_l + bottom.d)
    term("K_0", 4 * B_l / (a_l + 4 * b_l) - 2 * B_u * H_s / (a_u**2 * k), _UNIT)
    if web:
        b_m, f_t = web.b, web.f_t
        H_c = term("H_c", H_n + calc.e)
        b_c = term("b_c", b_m + web.d - b_l - bottom.d)
        S = term("S", b_m * f_t / (f_t + web.f_r))
        f_m = term("f_m", b_m * web.f_r * S / 2)
        D = term("D", f_m + f_l)
        V = term("V", S - F_l - b_c)
        term("K_w", 2 * H_c**2 / (web.f_h * k**2) + 2 * (b_c + F_l) / (f_t * b_m), _UNIT)
        term("U_1", B_u * X * (f_m * f_l * B_u * Q + D * W + b_u**2 * f_l * V / 2))
        term("U_2", (J - web.d + 2 * f_l / (f_t * b_m)) * (f_m * B_u * P - E_u * V))
        term("U_3", (top.d - web.d) * B_u * (D * P + f_l * G_u * V))
        term("U_0", f_m * f_l * G_u * B_u + D * E_u)
    alone = calc.step(K_12 if web else K_13)
    return alone, _kappa(calc, "kappa_n", 1 - calc.n * H_n, _BY_AXIAL, number)


def stiffness(calc: Part, parts: dict[str, Part]) -> Value:
    calc.steps(n, s)
    if calc.layout == "web-pair":
        alone, kappa = _web_pair(calc, parts["m"])
    else:
        alone, kappa = _with_seats(calc, parts["u"], parts["l"], parts.get("m"))
    text = Text("Rotational stiffness by the closed form", "算定式による回転剛性")
    return calc.step("K_c", kappa * alone, unit=_UNIT, text=text)


def cover(calc: Part) -> bool:
    """Tell whether the paper has a closed form for this layout and rotation."""
    layout = calc.layout == "web-pair" or (calc.layout != "general" and calc.clearance)
    return bool(layout and calc.rotation == "small")


def stiffness_of(calc: Part, angles: Iterable[Angle]) -> Value:
    """Add the step `K_c`, with its factors kappa."""
    return stiffness(calc, {angle.part.suffix: angle.part for angle in angles})
