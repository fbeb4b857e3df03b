"""Stiffness and strength of the braces: section 3. `l` is the spacing."""

from calclib import Expr, Ref, Text, formula, maximum, minimum, quantity, sqrt
from calclib.steel.sources import NAKAMURA as NW


def _in(section: str, number: str) -> Ref:
    """The paper uses the numbers 31 to 34 twice."""
    return NW.at(f"{section} ({number})")


def _in_series(a: Expr, b: Expr) -> Expr:
    # Not 1/(1/a + 1/b), so that a brace may be absent.
    return a * b / (a + b)


_SERIES = Text(
    "[NW] 3.5 (31) and (33) add stiffnesses to a flexibility. They are read as (26), which gives "
    "the paper's 3.6 and 10.",
    "[NW] 3.5 の式 (31)、(33) は柔性に剛性を加えた形である。式 (26) の形に改めると、原文の係数 "
    "3.6 と 10 が得られる。",
)


@formula(ref=NW.at("3.2"), unit="kN", ja="圧縮側断面の降伏軸力")
def N_y(sigma_y: Expr, A: Expr) -> Expr:
    """Yield force of the compressed half."""
    return sigma_y * A / 2


@formula(ref=NW.eq("30"), unit="kN/mm", ja="基準剛性")
def k_0(N_y: Expr, l: Expr) -> Expr:
    """Stiffness that just holds a straight flange."""
    return 2 * N_y / l


@formula(ref=NW.at("3.5"), unit="mm", ja="元たわみ")
def delta_0(l: Expr) -> Expr:
    """Initial bow."""
    return l / 250


@formula(ref=NW.eq("35"), unit="kN", ja="設計用補剛力")
def F_br(sigma_y: Expr, A: Expr) -> Expr:
    """Design force of a brace."""
    return 0.01 * sigma_y * A


@formula(
    ref=NW.eq("29"),
    unit="",
    ja="補剛力を `N_y` の 2% とする剛性の `k_0` に対する比（原文では図から 1.7）",
)
def c_F(l: Expr, N_y: Expr, delta_0: Expr, F_br: Expr, k_0: Expr) -> Expr:
    """Stiffness for a force of 2% of `N_y`, over `k_0`; the paper reads 1.7 off its chart."""
    return 1 / ((l / (2 * N_y) - delta_0 / F_br) * k_0)


@formula(ref=_in("3.5", "34"), unit="kN/mm", ja="圧縮側横方向補剛材の所要剛性")
def k_req(sigma_y: Expr, A: Expr, l: Expr) -> Expr:
    """Required stiffness at the compression flange."""
    return 2 * sigma_y * A / l


@formula(ref=_in("3.2", "32"), unit="kN/mm", ja="引張側フランジ自体の横方向剛性（`alpha_2` = 2.5）")
def k_ts(N_y: Expr, l: Expr) -> Expr:
    """The tension flange's own lateral stiffness, with `alpha_2` = 2.5."""
    return 2.5 * (2 * N_y / l)


@formula(ref=_in("3.2", "32"), unit="kN/mm", ja="引張側フランジ自体の横方向剛性")
def tension_flange(alpha_2: Expr, N_y: Expr, l: Expr) -> Expr:
    """The tension flange's own lateral stiffness."""
    return alpha_2 * (2 * N_y / l)


@formula(ref=NW.eq("29"), unit="kN", ja="所要剛性の補剛材に生じる補剛力")
def F_req(delta_0: Expr, k_0: Expr, k_req: Expr) -> Expr:
    """Force in a brace of just the required stiffness."""
    return delta_0 / (1 / k_0 - 1 / k_req)


@formula(
    ref=(_in("3.5", "31"), _in("3.5", "32")),
    unit="",
    ja="引張側補剛材と併用するねじり補剛材の所要剛性の `k_0` に対する比",
    departure=_SERIES,
)
def c_Tt(k_req: Expr, k_ts: Expr, k_0: Expr) -> Expr:
    """Equivalent stiffness of a torsional brace beside a tension-flange brace, over `k_0`."""
    return 1 / ((1 / k_req - 1 / (k_ts + k_req)) * k_0)


@formula(
    ref=(_in("3.5", "33"), _in("3.5", "34")),
    unit="",
    ja="単独で用いるねじり補剛材の所要剛性の `k_0` に対する比",
    departure=_SERIES,
)
def c_T(k_req: Expr, k_ts: Expr, k_0: Expr) -> Expr:
    """Equivalent stiffness of a torsional brace alone, over `k_0`."""
    return 1 / ((1 / k_req - 1 / k_ts) * k_0)


@formula(ref=NW.eq("25"), unit="kN*m/rad", ja="引張側補剛材と併用するねじり補剛材の所要回転剛性")
def k_Tt_req(c_Tt: Expr, k_0: Expr, d: Expr) -> Expr:
    """Required rotational stiffness beside a tension-flange brace."""
    return c_Tt * k_0 * d**2


@formula(ref=NW.eq("25"), unit="kN*m/rad", ja="単独で用いるねじり補剛材の所要回転剛性")
def k_T_req(c_T: Expr, k_0: Expr, d: Expr) -> Expr:
    """Required rotational stiffness of a torsional brace alone."""
    return c_T * k_0 * d**2


@formula(
    ref=_in("3.4", "33"),
    unit="kN*m",
    symbol="M_ex",
    ja="実験でねじり補剛材に生じたモーメントの上限",
)
def M_test(N_y: Expr, H: Expr) -> Expr:
    """Moment in a torsional brace, at the top of the range seen in tests."""
    return 0.015 * N_y * H


@formula(ref=NW.at("3.3"), unit="mm", ja="ねじり補剛に対するウェブの有効幅")
def B_e(d: Expr) -> Expr:
    """Width of web that resists distortion."""
    return 2 * d


@formula(ref=NW.at("3.3"), unit="kN*m/rad", ja="ウェブの面外変形に対する回転剛性")
def k_Tw(E: Expr, t_w: Expr, B_e: Expr, d: Expr) -> Expr:
    """Rotational stiffness of the web."""
    return E * t_w**3 * B_e / (4 * d)


@formula(ref=NW.at("3.3"), unit="kN*m/rad", ja="ウェブの変形を考慮したねじり補剛材の剛性")
def k_Te(k_T: Expr, k_Tw: Expr) -> Expr:
    """The torsional brace in series with the web."""
    return k_T / (1 + k_T / k_Tw)


@formula(ref=NW.eq("25"), unit="kN/mm", ja="ねじり補剛材の等価横方向剛性")
def k_Teq(k_Te: Expr, d: Expr) -> Expr:
    """The torsional brace as a lateral stiffness."""
    return k_Te / d**2


@formula(
    ref=NW.eq("26"),
    unit="kN/mm",
    ja="設計用の等価横方向剛性（サンブナンねじり剛性を無視）",
    departure=Text(
        "[NW] (26) has `k_c` twice; the second is `k_t`, as in (24).",
        "[NW] 式 (26) には `k_c` が2つあるが、式 (24) から2つ目は `k_t` とした。",
    ),
)
def k_d(k_c: Expr, k_Teq: Expr, k_t: Expr, k_ts: Expr) -> Expr:
    """Equivalent stiffness for design, with no St Venant share."""
    return k_c + _in_series(k_Teq, k_t + k_ts)


@formula(ref=NW.at("3.5"), ja="補剛材の剛性")
def brace_stiffness(k_req: Expr, k_d: Expr) -> Expr:
    """Stiffness of the braces."""
    return k_req / k_d


@formula(ref=(), unit="MPa", ja="せん断弾性係数")
def G(E: Expr, nu: Expr) -> Expr:
    """Shear modulus."""
    return E / (2 * (1 + nu))


@formula(
    ref=_in("3.2", "31"),
    unit="kN/mm",
    ja="断面のねじり剛性による等価横方向剛性（`alpha_1` = 1）",
    departure=Text(
        "The St Venant stiffness in [NW] 3.2 (31) is read as `G` times `J`.",
        "[NW] 3.2 の式 (31) のサンブナンねじり剛性は `G` と `J` の積と読む。",
    ),
)
def k_Ts(G: Expr, J: Expr, l: Expr, d: Expr) -> Expr:
    """The section's own torsional stiffness, as a lateral one, with `alpha_1` = 1."""
    return 2 * G * J / (l * d**2)


@formula(ref=NW.eq("26"), unit="kN/mm", ja="断面の寄与を含む等価横方向剛性")
def k_all(k_c: Expr, k_Teq: Expr, k_Ts: Expr, k_t: Expr, k_ts: Expr) -> Expr:
    """Equivalent stiffness of braces and section together."""
    return k_c + _in_series(k_Teq + k_Ts, k_t + k_ts)


@formula(ref=NW.at("3.3"), unit="kN/mm", ja="断面の寄与を除いた有効な等価横方向剛性")
def k_eq(k_all: Expr, k_Ts: Expr, k_ts: Expr) -> Expr:
    """Effective stiffness: the section's own share taken off."""
    return k_all - _in_series(k_Ts, k_ts)


@formula(ref=NW.eq("28"), unit="mm", ja="補剛点のたわみ", valid=lambda k_d, k_0: k_d > k_0)
def delta_c(delta_0: Expr, k_d: Expr, k_0: Expr) -> Expr:
    """Deflection at the brace."""
    return delta_0 / (k_d / k_0 - 1)


@formula(ref=(NW.eq("27"), NW.eq("29")), unit="kN", ja="補剛力")
def F(k_d: Expr, delta_c: Expr) -> Expr:
    """Total brace force."""
    return k_d * delta_c


@formula(ref=NW.at("3.4"), unit="kN", ja="圧縮側横方向補剛材の分担力")
def F_c(F: Expr, k_c: Expr, k_d: Expr) -> Expr:
    """Share of the compression-flange brace."""
    return F * k_c / k_d


@formula(ref=NW.eq("20"), unit="kN", ja="ねじりを介して引張側フランジに伝わる分担力")
def F_T(F: Expr, F_c: Expr) -> Expr:
    """Share that passes through twisting to the tension flange."""
    return F - F_c


@formula(ref=NW.eq("21c"), unit="kN*m", ja="ねじり補剛材の補剛モーメント")
def M_T(F_T: Expr, d: Expr) -> Expr:
    """Moment in the torsional brace."""
    return F_T * d


@formula(ref=NW.eq("35"), ja="圧縮側横方向補剛材の耐力")
def compression_brace_strength(F_br: Expr, F_c: Expr, F_cR: Expr) -> Expr:
    """Strength of the compression-flange brace."""
    return maximum(F_br, F_c) / F_cR


@formula(ref=NW.eq("35"), ja="引張側横方向補剛材の耐力")
def tension_brace_strength(F_br: Expr, F_T: Expr, F_tR: Expr) -> Expr:
    """Strength of the tension-flange brace."""
    return maximum(F_br, F_T) / F_tR


@formula(ref=(NW.eq("35"), _in("3.4", "33")), ja="ねじり補剛材の耐力")
def torsional_brace_strength(F_br: Expr, d: Expr, M_test: Expr, M_T: Expr, M_TR: Expr) -> Expr:
    """Strength of the torsional brace."""
    return maximum(F_br * d, M_test, M_T) / M_TR


@formula(ref=NW.eq("19"), unit="kN/mm", symbol="k_r", ja="剛な補剛材と同等となる剛性")
def k_rigid(sigma_y: Expr, A: Expr, l: Expr) -> Expr:
    """Stiffness beyond which a brace is as good as rigid."""
    return 1.6 * sigma_y * A / l


@formula(
    ref=NW.eq("18"),
    unit="",
    ja="SS400 の中幅系列H形断面に対する定数",
    valid=lambda sigma_y: (sigma_y >= quantity("215 MPa"), sigma_y <= quantity("245 MPa")),
    assumption=Text(
        "`xi` was fitted to medium-flange sections of SS41 (now SS400), and the beam is taken to "
        "be one",
        "`xi` は SS41（現 SS400）の中幅系列H形断面に対する値であり、"
        "本はりをこれに該当するものとした",
    ),
)
def xi(sigma_y: Expr) -> float:
    """Constant for medium-flange sections of SS400."""
    return 13.0e-8


@formula(
    ref=(NW.eq("18"), NW.eq("19")),
    unit="",
    ja="補剛材の剛性から得られる回転容量",
    departure=Text(
        "[NW] (18) divides by `I`; by its dimensions, and as in (19), it is `l`.",
        "[NW] 式 (18) の分母の `I` は、次元および式 (19) から `l` とした。",
    ),
)
def R_k(
    R_0: Expr, k_eq: Expr, k_rigid: Expr, l: Expr, xi: Expr, sigma_y: Expr, A: Expr, lambda_b: Expr
) -> Expr:
    """Rotation capacity that the braces' stiffness delivers."""
    return R_0 + sqrt(minimum(k_eq, k_rigid) * l / (xi * sigma_y * A * lambda_b**4))


@formula(ref=NW.eq("18"), ja="補剛材の剛性に対する回転容量")
def brace_rotation(R_req: Expr, R_k: Expr) -> Expr:
    """Rotation capacity with these braces."""
    return R_req / R_k
