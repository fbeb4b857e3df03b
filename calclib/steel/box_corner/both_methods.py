"""What the two methods share. Member j is the one at hand, and k the other."""

from calclib import Expr, Text, cases, formula, maximum, pi, sqrt
from calclib.steel.materials import UNIT_WEIGHT
from calclib.steel.sources import GUIDE, NAKAI

PANEL_INDICES = Text(
    "[N] (21) and (29) mix the indices of the two members, and [G] (5.14) divides by the strength "
    "of the same member. Equilibrium of the panel decides: the flange force of one member shears "
    "the webs over the depth of the other, as in [G] (5.7).",
    "[N] 式 (21)、(29) は添字が混在し、[G] 式 (5.14) は同じ部材の終局せん断力で除している。"
    "隅角部腹板のつり合いから、[G] 式 (5.7) と同様に、"
    "一方の部材のフランジ力を他方の部材の腹板高で受けるものとした。",
)
STRENGTH_RATIO = Text(
    "[N] (25) has `sigma_av` on the left; by its dimensions, and as in [G] (5.10), it is "
    "`sigma_av` over `sigma_y`.",
    "[N] 式 (25) の左辺は `sigma_av` であるが、次元および [G] 式 (5.10) から、`sigma_av` を "
    "`sigma_y` で除した値とした。",
)


@formula(ref=NAKAI.eq("20"), unit="MPa", ja="降伏せん断応力度")
def tau_y(sigma_y: Expr) -> Expr:
    """Yield stress in shear."""
    return sigma_y / sqrt(3)


@formula(ref=NAKAI.eq("5a"), unit="mm2", ja="断面積")
def A(B: Expr, t_f: Expr, D: Expr, t_w: Expr) -> Expr:
    """Area."""
    return 2 * (B * t_f + D * t_w)


@formula(ref=NAKAI.eq("A.3"), unit="mm4", ja="断面2次モーメント")
def I(B: Expr, t_f: Expr, D: Expr, t_w: Expr) -> Expr:  # noqa: E743
    """Second moment of area."""
    return B * t_f * D**2 / 2 + D**3 * t_w / 6


@formula(ref=NAKAI.eq("A.4"), unit="mm3", ja="断面係数")
def W(I: Expr, D: Expr, t_f: Expr) -> Expr:
    """Section modulus."""
    return 2 * I / (D + t_f)


@formula(
    ref=(NAKAI.eq("A.7"), GUIDE.eq("5.4")),
    unit="",
    ja="腹板とフランジの断面積比",
    departure=Text(
        "[N] (A.1) calls the flange's area `A_w`; it is `A_f`. `A_w` is one web in [N] and both "
        "in [G].",
        "[N] 式 (A.1) の `A_w` はフランジ断面積 `A_f` と読む。`A_w` は [N] では腹板1枚、[G] "
        "では2枚の断面積である。",
    ),
)
def s(D: Expr, t_w: Expr, B: Expr, t_f: Expr) -> Expr:
    """Area ratio of web to flange."""
    return D * t_w / (B * t_f)


@formula(ref=(NAKAI.eq("A.5"), GUIDE.eq("5.3")), unit="", ja="せん断遅れパラメータ")
def R(s: Expr) -> Expr:
    """Shear-lag parameter."""
    return 3 / s


@formula(ref=(NAKAI.eq("A.8"), GUIDE.eq("5.10")), unit="", ja="隅角部腹板とフランジの断面積比")
def s_u(D_k: Expr, t_w: Expr, B: Expr, t_f: Expr) -> Expr:
    """Area ratio of panel web to flange."""
    return D_k * t_w / (B * t_f)


@formula(
    ref=NAKAI.eq("A.6"),
    unit="",
    ja="フランジの幅厚比パラメータ（座屈係数 4）",
    departure=Text(
        "In [N] (A.6) the first root is inverted and holds `E`. The form used is dimensionless, "
        "and gives the 0.526 of [G] (5.33).",
        "[N] 式 (A.6) は第1の根号内が逆数で `E` を含む。無次元となり、[G] 式 (5.33) の係数 0.526 "
        "を与える形に改めた。",
    ),
)
def R_f(B: Expr, n: Expr, t_f: Expr, mu: Expr, sigma_y: Expr, E: Expr) -> Expr:
    """Slenderness of the flange, for a buckling coefficient of 4."""
    return B / ((n + 1) * t_f) * sqrt(12 * (1 - mu**2) / (4 * pi**2)) * sqrt(sigma_y / E)


@formula(ref=(NAKAI.at("4.(4)"), GUIDE.at("5.3 (7)")), unit="mm", ja="結合断面からの補強範囲")
def l_r(B: Expr) -> Expr:
    """Length to reinforce, from each panel face."""
    return B / 2


@formula(ref=(NAKAI.eq("1a"), GUIDE.eq("5.1")), unit="kN", ja="外側フランジ力（引張を正）")
def F_o(M: Expr, D: Expr, N: Expr) -> Expr:
    """Force in the outer flange, positive in tension."""
    return M / D - N / 2


@formula(ref=(NAKAI.eq("1b"), GUIDE.eq("5.1")), unit="kN", ja="内側フランジ力（圧縮を正）")
def F_i(M: Expr, D: Expr, N: Expr) -> Expr:
    """Force in the inner flange, positive in compression."""
    return M / D + N / 2


@formula(ref=(), unit="kN", symbol="Delta_N", ja="はり軸方向の不つり合い力")
def unbalanced_N_1(N_1: Expr, V_2: Expr) -> Expr:
    """Unbalanced force along the beam."""
    return N_1 - V_2


@formula(ref=(), unit="kN", symbol="Delta_V", ja="柱軸方向の不つり合い力")
def unbalanced_N_2(N_2: Expr, V_1: Expr) -> Expr:
    """Unbalanced force along the column."""
    return N_2 - V_1


@formula(ref=(), unit="kN*m", symbol="Delta_M", ja="隅角部中心まわりの不つり合いモーメント")
def unbalanced_M(M_1: Expr, V_1: Expr, D_2: Expr, M_2: Expr, V_2: Expr, D_1: Expr) -> Expr:
    """Unbalanced moment about the centre of the panel."""
    return M_1 + V_1 * D_2 / 2 - (M_2 + V_2 * D_1 / 2)


@formula(ref=(), unit="kN", ja="不つり合いの許容値（フランジ力の 1%）")
def F_tol(F_o_1: Expr, F_i_1: Expr, F_o_2: Expr, F_i_2: Expr) -> Expr:
    """Imbalance that goes unremarked: 1% of the largest flange force."""
    return 0.01 * maximum(abs(F_o_1), abs(F_i_1), abs(F_o_2), abs(F_i_2))


@formula(ref=(NAKAI.eq("26"), GUIDE.eq("5.2")), unit="MPa", ja="はり理論による外側フランジの応力度")
def sigma_o(M: Expr, W: Expr, N: Expr, A: Expr) -> Expr:
    """Beam-theory stress in the outer flange."""
    return M / W - N / A


@formula(ref=(NAKAI.eq("26"), GUIDE.eq("5.2")), unit="MPa", ja="はり理論による内側フランジの応力度")
def sigma_i(M: Expr, W: Expr, N: Expr, A: Expr) -> Expr:
    """Beam-theory stress in the inner flange."""
    return M / W + N / A


@formula(ref=(NAKAI.eq("13b"), GUIDE.eq("5.5")), unit="MPa", ja="外側フランジの最大垂直応力度")
def sigma_mo(sigma_o: Expr, sigma_s: Expr) -> Expr:
    """Peak stress in the outer flange."""
    return sigma_o + sigma_s


@formula(ref=(NAKAI.eq("13b"), GUIDE.eq("5.5")), unit="MPa", ja="内側フランジの最大垂直応力度")
def sigma_mi(sigma_i: Expr, sigma_s: Expr) -> Expr:
    """Peak stress in the inner flange."""
    return sigma_i + sigma_s


@formula(
    ref=(NAKAI.eq("21"), GUIDE.eq("5.7")),
    unit="MPa",
    ja="隅角部腹板のせん断応力度",
    departure=PANEL_INDICES,
)
def tau_p(F_o: Expr, D_k: Expr, t_w: Expr) -> Expr:
    """Shear stress in the panel."""
    return F_o / (2 * D_k * t_w)


@formula(ref=(NAKAI.eq("22"), GUIDE.eq("5.9")), ja="使用限界：隅角部腹板のせん断")
def sls_panel(nu_s: Expr, tau_p: Expr, tau_y: Expr) -> Expr:
    """Serviceability: panel shear."""
    return nu_s * abs(tau_p) / tau_y


@formula(ref=(NAKAI.eq("23"), GUIDE.eq("5.12")), unit="kN", ja="腹板2枚の終局せん断力")
def Q_u(tau_y: Expr, D: Expr, t_w: Expr) -> Expr:
    """Ultimate shear of the two webs."""
    return 2 * tau_y * D * t_w


@formula(ref=NAKAI.eq("28a"), unit="", ja="終局せん断力に対するせん断力の比")
def Psi(nu_u: Expr, V: Expr, Q_u: Expr) -> Expr:
    """Factored shear as a share of the ultimate shear."""
    return nu_u * V / Q_u


@formula(ref=NAKAI.eq("27b"), ja="終局限界：部材のせん断")
def uls_shear(Psi: Expr) -> Expr:
    """Ultimate: member shear."""
    return abs(Psi)


@formula(
    ref=(NAKAI.eq("25"), GUIDE.eq("5.10")),
    unit="MPa",
    ja="終局限界状態でのフランジの平均応力度",
    departure=STRENGTH_RATIO,
)
def sigma_av(s_u: Expr, sigma_y: Expr) -> Expr:
    """Mean flange stress at the ultimate state."""
    return cases((s_u <= sqrt(3) / 2, 2 / sqrt(3) * s_u * sigma_y), otherwise=sigma_y)


@formula(ref=NAKAI.at("5.(2)"), unit="", symbol="N/N_y", ja="軸力比")
def axial_ratio(N: Expr, A: Expr, sigma_y: Expr) -> Expr:
    """Axial force as a share of the squash load, which the ultimate moment neglects."""
    return N / (A * sigma_y)


@formula(ref=(NAKAI.eq("27a"), GUIDE.eq("5.13")), ja="終局限界：曲げモーメント")
def uls_moment(nu_u: Expr, M: Expr, M_u: Expr) -> Expr:
    """Ultimate: moment."""
    return nu_u * abs(M) / M_u


@formula(
    ref=(NAKAI.eq("29"), GUIDE.eq("5.14")),
    ja="終局限界：隅角部腹板のせん断",
    departure=PANEL_INDICES,
)
def uls_panel(nu_u: Expr, F_o: Expr, Q_u_k: Expr) -> Expr:
    """Ultimate: panel shear."""
    return nu_u * abs(F_o) / Q_u_k


@formula(ref=(), unit="mm2", ja="縦補剛材を含む断面積")
def A_st(A: Expr, n: Expr, A_l: Expr) -> Expr:
    """Area with the stiffeners."""
    return A + 2 * n * A_l


@formula(ref=(), unit="kN", ja="結合断面から B/2 の範囲の鋼重")
def W_st(A: Expr, B: Expr) -> Expr:
    """Weight of a length B/2."""
    return UNIT_WEIGHT * A * B / 2


@formula(ref=(), unit="kN", ja="隅角部の腹板、フランジおよびダイヤフラムの鋼重")
def W_st_p(B: Expr, D_1: Expr, D_2: Expr, t_f1: Expr, t_f2: Expr, t_w: Expr) -> Expr:
    """Weight of the panel, its flanges and its diaphragms."""
    return 2 * UNIT_WEIGHT * (D_1 * D_2 * t_w + B * (D_2 * t_f1 + D_1 * t_f2))


@formula(ref=(), unit="kN", symbol="W_st", ja="鋼重の合計（断面の比較に用いる）")
def weight(W_st_1: Expr, W_st_2: Expr, W_st_p: Expr) -> Expr:
    """Total weight, for comparing designs."""
    return W_st_1 + W_st_2 + W_st_p
