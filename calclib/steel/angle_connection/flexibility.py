"""How one angle deflects under (Y, Z, M): equations (4), (5), (9) and (10)."""

from collections.abc import Iterable

from calclib import Expr, Matrix, Part, Text, cos, formula, pi, sin, tanh
from calclib.steel.angle_connection.geometry import Angle
from calclib.steel.sources import YAMASAKI as YC

_CUBES = Text(
    "The cross term of [YC] (4) has squares where Castigliano's theorem gives cubes.",
    "[YC] 式 (4) の連成項は2乗であるが、カスチリアノの定理から3乗とした。",
)
_RIGIDITY = Text(
    "[YC] (5) and (9) garble the powers of `h` and `t` in the leg's rigidity. They are mended by "
    "their dimensions, and reproduce the paper's tables.",
    "[YC] 式 (5)、(9) の曲げ剛度は `h` と `t` の次数が乱れている。次元から改めた結果、"
    "原論文の表を再現する。",
)
_FLEXIBILITY = Text("Flexibility", "たわみ性マトリックス")
_AS_SUPPORT = Text("Flexibility as the support", "弾性支承としてのたわみ性マトリックス")
# Past the second term of the torsion series, tanh is 1 for any leg longer than it is thick.
_SERIES_TAIL = round(sum(m**-5 for m in range(5, 2001, 2)), 10)


@formula(ref=(), unit="MPa", ja="せん断弾性係数（ポアソン比 0.3）")
def G(E: Expr) -> Expr:
    """Shear modulus, for a Poisson's ratio of 0.3."""
    return E / 2.6


@formula(ref=YC.eq("4"), unit="deg", ja="はり側の脚とはり軸のなす角")
def g(alpha: Expr, gamma: Expr) -> Expr:
    """Slope of the beam leg to the beam."""
    return alpha - gamma


@formula(ref=YC.eq("4"), unit="N*mm2", ja="脚の曲げ剛度", departure=_RIGIDITY)
def B(E: Expr, h: Expr, t: Expr) -> Expr:
    """Bending rigidity of a leg."""
    return E * h * t**3 / 12


@formula(ref=YC.eq("4"), ja="脚長の項")
def p1(a: Expr, b: Expr) -> Expr:
    """Leg term."""
    return a * b + b**2 / 2


@formula(ref=YC.eq("4"), ja="脚長の項")
def p2(a: Expr, b: Expr) -> Expr:
    """Leg term."""
    return a * b**2 + b**3 / 3


@formula(ref=YC.eq("4"), unit="deg", ja="柱側の脚とはり軸のなす角")
def g_c(theta: Expr, g: Expr) -> Expr:
    """Slope of the column leg to the beam."""
    return theta + g


def seat(angle: Part) -> Matrix:
    angle.steps(p1, p2, g_c)
    a, b, p_1, p_2 = angle.a, angle.b, angle.p1, angle.p2
    cg, sg, c2, s2 = cos(angle.g), sin(angle.g), cos(angle.g_c), sin(angle.g_c)
    C_c = p_2 * cg**2 - a**2 * b * cg * c2 + a**3 * c2**2 / 3
    C_s = p_2 * sg**2 - a**2 * b * sg * s2 + a**3 * s2**2 / 3
    A_c, A_s = p_1 * cg - a**2 * c2 / 2, p_1 * sg - a**2 * s2 / 2
    text = Text("Coefficient of flexibility", "たわみ性の係数")
    terms = {"C_c": C_c, "C_s": C_s, "A_c": A_c, "A_s": A_s}
    C_c, C_s, A_c, A_s = (
        angle.step(name, term, text=text, ref=YC.eq("4")) for name, term in terms.items()
    )
    cross = angle.step(C_x)
    rows = [[C_c, cross, A_c], [cross, C_s, A_s], [A_c, A_s, a + b]]
    return angle.matrix(
        "Phi", _over(rows, angle.B), symmetric=True, text=_FLEXIBILITY, ref=YC.eq("4")
    )


@formula(ref=YC.eq("4"), ja="たわみ性の連成項", departure=_CUBES)
def C_x(p2: Expr, g: Expr, g_c: Expr, a: Expr, b: Expr) -> Expr:
    """Cross term of the flexibility."""
    mixed = sin(g) * cos(g_c) + cos(g) * sin(g_c)
    return p2 * sin(g) * cos(g) - a**2 * b * mixed / 2 + a**3 * sin(g_c) * cos(g_c) / 3


def _over(rows: list[list[Expr]], rigidity: Expr) -> list[list[Expr]]:
    return [[entry / rigidity for entry in row] for row in rows]


@formula(ref=YC.eq("9"), ja="脚長の項")
def q1(a: Expr, b: Expr) -> Expr:
    """Leg term."""
    return b * (a + 2 * b) / 4


@formula(ref=YC.eq("9"), ja="脚長の項")
def q2(a: Expr, b: Expr) -> Expr:
    """Leg term."""
    return b**2 * (3 * a + 4 * b) / 12


def seat_as_support(angle: Part) -> Matrix:
    angle.steps(q1, q2)
    q_1, q_2, cg, sg = angle.q1, angle.q2, cos(angle.g), sin(angle.g)
    rows = [
        [q_2 * cg**2, q_2 * sg * cg, q_1 * cg],
        [q_2 * sg * cg, q_2 * sg**2, q_1 * sg],
        [q_1 * cg, q_1 * sg, (angle.a + 4 * angle.b) / 4],
    ]
    return angle.matrix(
        "Phi", _over(rows, angle.count * angle.B), symmetric=True, text=_AS_SUPPORT, ref=YC.eq("9")
    )


@formula(ref=YC.eq("5"), unit="", ja="傾斜角の余弦")
def k(alpha: Expr) -> Expr:
    """Cosine of the slope."""
    return cos(alpha)


@formula(ref=YC.eq("5"), ja="2脚ラーメンの項")
def Pi(a: Expr, b: Expr, k: Expr, theta: Expr) -> Expr:
    """Term of the two-leg frame."""
    c = cos(theta)
    return (
        a**3 * (a * k**2 + 4 * b / k) * c**2 - 6 * a**2 * b**2 * c + b**3 * (4 * a * k + b / k**2)
    )


@formula(
    ref=YC.eq("5"),
    ja="水平引張に対するたわみ性の係数",
    departure=Text(
        "In [YC] (5), the leading factor of `C` is changed to what Castigliano's theorem gives, "
        "and an extra term is dropped: "
        "it would make the restrained leg more flexible than a free one. The term vanishes for "
        "legs at 90°.",
        "[YC] 式 (5) の `C` は、先頭の係数をカスチリアノの定理により改め、余分な1項を除いた。"
        "この項があると拘束された脚が片持ちばりより柔らかくなる。両脚が直角のとき、この項は 0 "
        "である。",
    ),
)
def C(a: Expr, b: Expr, k: Expr, theta: Expr, Pi: Expr) -> Expr:
    """Coefficient of flexibility under a horizontal pull."""
    return a**3 * b**3 * (a * k + b / k**2) * k**2 * sin(theta) ** 2 / (3 * Pi)


@formula(
    ref=YC.eq("5"),
    unit="",
    ja="長方形断面のねじりの係数",
    departure=Text(
        "The torsion series of [YC] (5) is replaced by Saint-Venant's. Its terms after the "
        "second are summed as a constant.",
        "[YC] 式 (5) のねじりの級数は、サンブナンの解に改めた。第3項以降は定数として合計している。",
    ),
)
def psi(t: Expr, h: Expr) -> Expr:
    """Torsion factor of the leg's rectangle."""
    series = tanh(pi * h / (2 * t)) + tanh(3 * pi * h / (2 * t)) / 243 + _SERIES_TAIL
    return 16 / 3 * (1 - 192 * t / (pi**5 * h) * series)


@formula(ref=YC.eq("5"), unit="mm4", ja="脚のねじり定数")
def K_t(h: Expr, t: Expr, psi: Expr) -> Expr:
    """Torsion constant of a leg."""
    return h * t**3 * psi / 16


@formula(ref=YC.eq("5"), unit="1/(N*mm)", ja="柱側の脚のねじりによるたわみ性")
def f_t(a: Expr, theta: Expr, G: Expr, K_t: Expr) -> Expr:
    """Flexibility from twisting of the column leg."""
    return a * sin(theta) ** 2 / (G * K_t)


@formula(
    ref=YC.eq("5"),
    unit="mm/N",
    ja="水平引張によるたわみ性",
    departure=Text(
        "The bending terms of [YC] (5) take the beam's slope `gamma`, not the angle's own. Only "
        "that yields (10), (12) and Table 1.",
        "[YC] 式 (5) の曲げの項には、各アングルの角度ではなく、はりの傾斜角 `gamma` を用いた。式 "
        "(10)、(12) および表-1 はこれにより得られる。",
    ),
)
def f_h(C: Expr, B: Expr, k: Expr) -> Expr:
    """Flexibility under a horizontal pull."""
    return C / (B * k**2)


@formula(ref=YC.eq("5"), unit="1/(N*mm)", ja="直線分布の引張によるたわみ性")
def f_r(f_h: Expr, h: Expr) -> Expr:
    """Flexibility under a linearly varying pull."""
    return 12 * f_h / h**2


def web(angle: Part) -> Matrix:
    b, g, gamma = angle.b, angle.g, angle.gamma
    f_t, f_h, f_r = angle.f_t, angle.f_h, angle.f_r
    cross = f_t * b**2 * cos(g) * sin(g) + f_h * sin(gamma) * cos(gamma)
    rows = [
        [f_t * (b * cos(g)) ** 2 + f_h * sin(gamma) ** 2, cross, f_t * b * cos(g)],
        [cross, f_t * (b * sin(g)) ** 2 + f_h * cos(gamma) ** 2, f_t * b * sin(g)],
        [f_t * b * cos(g), f_t * b * sin(g), f_t + f_r],
    ]
    return angle.matrix("Phi", rows, symmetric=True, text=_FLEXIBILITY, ref=YC.eq("5"))


@formula(
    ref=YC.eq("10"),
    unit="1/(N*mm)",
    ja="下端まわりの回転に対するたわみ性",
    departure=Text(
        "[YC] (10) has `a` for `b` in the coefficient of `Y`, which breaks reciprocity, and "
        "defines one coefficient by itself; that one is `f_h`.",
        "[YC] 式 (10) の `Y` の係数は相反定理を満たすよう `a` を `b` に改め、"
        "循環定義となっている係数は `f_h` とした。",
    ),
)
def f_s(count: Expr, f_t: Expr, h: Expr, f_h: Expr) -> Expr:
    """Flexibility in turning about the lower corner."""
    return 1 / (count * (1 / f_t + h**2 / (4 * f_h)))


def web_as_support(angle: Part) -> Matrix:
    b, h, g, gamma = angle.b, angle.h, angle.g, angle.gamma
    arms = [h * sin(gamma) / 2 + b * cos(g), h * cos(gamma) / 2 + b * sin(g), 1]
    v = angle.matrix(
        "v",
        arms,
        text=Text("Lever arms about the lower corner", "下端まわりの腕の長さ"),
        ref=YC.eq("10"),
    )
    return angle.matrix(
        "Phi", v * angle.step(f_s) @ v.T, symmetric=True, text=_AS_SUPPORT, ref=YC.eq("10")
    )


def of(angle: Part, *, is_web: bool, is_support: bool) -> Matrix:
    """Add and return the matrix that takes (Y, Z, M) to (dy, dz, phi)."""
    angle.steps(g, B)
    if not is_web:
        return seat_as_support(angle) if is_support else seat(angle)
    angle.steps(k, Pi, C, psi, K_t, f_t, f_h, f_r)
    return web_as_support(angle) if is_support else web(angle)


def of_each(angles: Iterable[Angle]) -> list[Matrix]:
    """Add and return each angle's matrix, as a seat or a web angle, and as a support or not."""
    return [of(a.part, is_web=a.is_web, is_support=a.is_support) for a in angles]
