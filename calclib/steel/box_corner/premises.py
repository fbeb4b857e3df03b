"""What both methods take for granted: the words, and the formulas that the notebook tests."""

from calclib import Expr, Text, cases, formula, maximum, pi
from calclib.steel.aliases import from_first_release

BALANCED = Text("The moments on the joint are in equilibrium", "モーメントがつり合う")
STOCKY_FLANGES = Text("The flanges yield before they buckle", "フランジが降伏前に座屈しない")
STABLE_PANEL = Text("The panel does not buckle in shear", "隅角部腹板がせん断座屈しない")
STABLE_WEBS = Text("The webs do not buckle", "腹板が座屈しない")
PEAK_GOVERNS = Text("The middle of the flanges does not govern", "フランジ中央が支配的でない")
PANEL_CARRIES_AXIAL = Text(
    "Axial force leaves the panel the shear strength that it needs",
    "軸力が作用しても隅角部腹板に必要なせん断強度が残る",
)
PANEL_CARRIES_MOMENT = Text(
    "The panel carries the moment that runs through, together with its shear",
    "隅角部腹板が、せん断力と同時に、通過する曲げモーメントに耐える",
)
PANEL_ELASTIC = Text(
    "The panel is as thick and strong as the webs, or stays elastic in service",
    "隅角部腹板の板厚と強度が腹板以上であるか、使用限界状態で降伏しない",
)
NOT_LIFTED = Text(
    "The forces along the column do not lift the joint; `N` is positive in compression",
    "柱軸方向の力が隅角部を持ち上げない（`N` は圧縮を正）",
)
PANEL_CARRIES_BOTH = Text(
    "The panel carries the beam's and the column's stresses, together with its shear",
    "隅角部腹板が、せん断力と同時に、はりと柱の垂直応力度に耐える",
)
JOINT_CARRIES_BIAXIAL = Text(
    "The plates inside the joint carry both moments", "隅角部内の板が2軸曲げに耐える"
)
PANEL_YIELDS_FIRST = Text(
    "The panel reaches its strength before the member's webs yield in shear",
    "部材の腹板がせん断降伏する前に隅角部腹板が強度に達する",
)

STOCKY = 0.82
"""The most slender flange in Nakai's tests."""

Coefficients = tuple[float, float, float | Expr]
"""The coefficients of buckling in compression, in bending and in shear."""
CLAMPED, SIMPLY_SUPPORTED = (6.97, 39.6, 8.98), (4, 23.9, 5.34)


@formula(ref=(), unit="MPa", ja="隅角部腹板の弾性せん断座屈応力度")
def tau_cr(k_s: Expr, E: Expr, mu: Expr, t_w: Expr, d_s: Expr) -> Expr:
    """Elastic buckling stress of the panel in shear."""
    return k_s * pi**2 * E / (12 * (1 - mu**2)) * (t_w / d_s) ** 2


@formula(ref=(), unit="MPa", ja="腹板の弾性座屈応力度（座屈係数 1）")
def sigma_e(E: Expr, mu: Expr, t_w: Expr, D: Expr) -> Expr:
    """Elastic buckling stress of the web, for a coefficient of 1."""
    return pi**2 * E / (12 * (1 - mu**2)) * (t_w / D) ** 2


@formula(ref=(), unit="MPa", ja="腹板の曲げ応力度")
def sigma_b(M: Expr, D: Expr, I: Expr) -> Expr:
    """Bending stress in the web."""
    return M * D / (2 * I)


def interaction(
    nu_u: Expr, N: Expr, A: Expr, sigma_b: Expr, tau_w: Expr, sigma_e: Expr, k: Coefficients
) -> Expr:
    """A long plate buckles where this reaches 1."""
    axial, bending, shear = (coefficient * sigma_e for coefficient in k)
    return nu_u * N / (axial * A) + (nu_u * sigma_b / bending) ** 2 + (nu_u * tau_w / shear) ** 2


@formula(ref=(), unit="", ja="腹板の座屈相関式の値（無補剛・両縁固定）")
def u_w(nu_u: Expr, N: Expr, A: Expr, sigma_b: Expr, tau_w: Expr, sigma_e: Expr) -> Expr:
    """Buckling interaction of the webs, unstiffened and with clamped edges."""
    return interaction(nu_u, N, A, sigma_b, tau_w, sigma_e, CLAMPED)


@formula(ref=(), unit="MPa", ja="圧縮縁側の板パネルの平均圧縮応力度")
def sigma_cw(N: Expr, A: Expr, sigma_b: Expr, n_w: Expr) -> Expr:
    """Mean compression in the web's strip at the more compressed edge."""
    return maximum(N / A + abs(sigma_b) * n_w / (n_w + 1), 0)


@formula(ref=(), unit="MPa", ja="水平補剛材間の板パネルの弾性座屈応力度（座屈係数 1）")
def sigma_es(sigma_e: Expr, n_w: Expr) -> Expr:
    """Elastic buckling stress between the web's stiffeners, for a coefficient of 1."""
    return (n_w + 1) ** 2 * sigma_e


def _of_strip(
    nu_u: Expr,
    sigma_cw: Expr,
    sigma_b: Expr,
    tau_w: Expr,
    sigma_es: Expr,
    n_w: Expr,
    k: Coefficients,
) -> Expr:
    axial, bending, shear = (coefficient * sigma_es for coefficient in k)
    return (
        nu_u * sigma_cw / axial
        + (nu_u * sigma_b / ((n_w + 1) * bending)) ** 2
        + (nu_u * tau_w / shear) ** 2
    )


@formula(ref=(), unit="", ja="水平補剛材間の板パネルの座屈相関式の値（両縁単純支持）")
def u_ws(nu_u: Expr, sigma_cw: Expr, sigma_b: Expr, tau_w: Expr, sigma_es: Expr, n_w: Expr) -> Expr:
    """Buckling interaction between the web's stiffeners, with simply supported edges."""
    return _of_strip(nu_u, sigma_cw, sigma_b, tau_w, sigma_es, n_w, SIMPLY_SUPPORTED)


@formula(ref=(), unit="", ja="隅角部腹板が負担する軸力と、その降伏軸力の比")
def n_p(nu_u: Expr, N_a: Expr, N_b: Expr, N_f: Expr, D: Expr, t_p: Expr, sigma_y_p: Expr) -> Expr:
    """Axial force left to the panel, as a share of its squash load."""
    return maximum(nu_u * abs(N_a + N_b) / 2 - N_f, 0) / (2 * D * t_p * sigma_y_p)


@formula(ref=(), unit="kN*m", ja="モーメントのつり合い式の項のうち大きい方")
def M_t(M: Expr, V: Expr, D_k: Expr) -> Expr:
    """Larger term in the balance of moments."""
    return maximum(abs(M), abs(V) * D_k / 2)


@formula(ref=(), unit="kN*m", ja="無視できる不つり合いモーメント（最小の強度の 2%）")
def M_tol(M_u: Expr, nu_u: Expr) -> Expr:
    """Unbalanced moment that does not matter: 2% of the least strength."""
    return 0.02 * M_u / nu_u


@formula(ref=(), unit="", ja="ダイヤフラム間の腹板のせん断座屈係数（フランジ側固定）")
def k_cw(a: Expr, D: Expr) -> Expr:
    """Coefficient in shear of the web between diaphragms, clamped to the flanges."""
    long = 8.98 + 5.61 * (D / a) ** 2 - 1.99 * (D / a) ** 3
    short = 5.34 * (D / a) ** 2 + 2.31 * D / a - 3.44 + 8.39 * a / D
    return cases((a >= D, long), otherwise=short)


def simply_supported(a: Expr, d: Expr) -> Expr:
    """Return the coefficient in shear of a plate `a` long and `d` deep, as it refers to `d`."""
    return cases((a >= d, 5.34 + 4 * (d / a) ** 2), otherwise=4 + 5.34 * (d / a) ** 2)


@formula(ref=(), unit="", ja="ダイヤフラムと水平補剛材の間の板パネルのせん断座屈係数")
def k_sw(a: Expr, D: Expr, n_w: Expr) -> Expr:
    """Coefficient in shear between the diaphragms and the web's stiffeners."""
    return simply_supported(a, D / (n_w + 1))


@formula(ref=(), unit="", ja="ダイヤフラム間の腹板の座屈相関式の値（フランジ側固定）")
def u_w_between(
    nu_u: Expr, N: Expr, A: Expr, sigma_b: Expr, tau_w: Expr, sigma_e: Expr, k_cw: Expr
) -> Expr:
    """Buckling interaction of the webs between diaphragms, clamped to the flanges."""
    return interaction(nu_u, N, A, sigma_b, tau_w, sigma_e, (*CLAMPED[:2], k_cw))


@formula(ref=(), unit="", ja="ダイヤフラムと水平補剛材の間の板パネルの座屈相関式の値")
def u_ws_between(
    nu_u: Expr, sigma_cw: Expr, sigma_b: Expr, tau_w: Expr, sigma_es: Expr, n_w: Expr, k_sw: Expr
) -> Expr:
    """Buckling interaction between the diaphragms and the web's stiffeners."""
    return _of_strip(nu_u, sigma_cw, sigma_b, tau_w, sigma_es, n_w, (*SIMPLY_SUPPORTED[:2], k_sw))


__getattr__ = from_first_release(
    __name__,
    *"equilibrium flange_middle flange_slenderness panel_axial panel_buckling".split(),
    *"stiffened_flange web_buckling".split(),
    home="box_premises",
)
