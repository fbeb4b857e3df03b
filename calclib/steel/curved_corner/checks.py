"""The conventional check of a right-angle corner, with the correction factors: (1) and (2)."""

from calclib import Expr, Part, Text, cases, formula, maximum, minimum, sqrt
from calclib.steel.aliases import from_first_release
from calclib.steel.sources import ISHIKAWA as IN
from calclib.steel.sources import NAKAI

_SUBSCRIPTS = Text(
    "The subscripts of [IN] (1) are garbled. It is read with the in-plane terms inside `alpha`, "
    "and the out-of-plane ones outside.",
    "[IN] 式 (1) は添字が判読できない。面内の項に `alpha` を乗じ、"
    "面外の項には乗じないものと読んだ。",
)
_PEAKS_ADDED = Text(
    "The peak shear stresses of (2) are added, although they occur at different points of a plate",
    "式 (2) の各せん断応力度は、板内の発生位置が異なっても最大値どうしを加算した",
)


@formula(ref=IN.at("2.2"), unit="MPa", ja="許容せん断応力度")
def tau_a(sigma_a: Expr) -> Expr:
    """Allowable shear stress."""
    return 0.45 * sigma_a


@formula(ref=(), unit="mm4", ja="面外の断面2次モーメント")
def I_z(t_f: Expr, B: Expr, D: Expr, t_w: Expr) -> Expr:
    """Second moment of area out of the plane."""
    return D * t_w * B**2 / 2 + B**3 * t_f / 6


@formula(ref=IN.eq("1"), unit="MPa", ja="面外曲げモーメントによる応力度")
def sigma_bz(M_z: Expr, B: Expr, t_w: Expr, I_z: Expr) -> Expr:
    """Stress from the moment out of the plane."""
    return abs(M_z) * (B + t_w) / (2 * I_z)


@formula(ref=IN.eq("1"), ja="内側フランジの垂直応力度", departure=_SUBSCRIPTS)
def inner_flange(
    alpha: Expr, sigma_mi: Expr, sigma_bz: Expr, sigma_zs: Expr, sigma_a: Expr
) -> Expr:
    """Normal stress in the inner flange."""
    return (alpha * abs(sigma_mi) + sigma_bz + sigma_zs) / sigma_a


@formula(ref=IN.eq("1"), ja="外側フランジの垂直応力度", departure=_SUBSCRIPTS)
def outer_flange(
    alpha: Expr, sigma_mo: Expr, sigma_bz: Expr, sigma_zs: Expr, sigma_a: Expr
) -> Expr:
    """Normal stress in the outer flange."""
    return (alpha * abs(sigma_mo) + sigma_bz + sigma_zs) / sigma_a


@formula(ref=IN.eq("2"), unit="MPa", ja="せん断流理論による腹板の面内せん断応力度")
def tau_z(V: Expr, B: Expr, t_f: Expr, D: Expr, t_w: Expr, I: Expr) -> Expr:
    """Web shear in the plane, by shear flow."""
    return abs(V) * (B * t_f * D / 4 + D**2 * t_w / 8) / (I * t_w)


@formula(ref=IN.eq("2"), unit="MPa", ja="せん断流理論による腹板の面外せん断応力度")
def tau_y(V_z: Expr, D: Expr, B: Expr, I_z: Expr) -> Expr:
    """Web shear from the force out of the plane, by shear flow."""
    return abs(V_z) * D * B / (4 * I_z)


@formula(ref=IN.eq("2"), unit="MPa", ja="ブレットの式によるねじりせん断応力度")
def tau_t(T: Expr, B: Expr, D: Expr, t_w: Expr) -> Expr:
    """Web shear from torsion, by Bredt."""
    return abs(T) / (2 * B * D * t_w)


@formula(ref=IN.eq("2"), ja="腹板のせん断応力度", assumption=_PEAKS_ADDED)
def web_shear(beta: Expr, tau_z: Expr, tau_y: Expr, tau_t: Expr, tau_a: Expr) -> Expr:
    """Shear stress in the web."""
    return (beta * tau_z + tau_y + tau_t) / tau_a


@formula(ref=IN.eq("2"), ja="隅角部腹板のせん断応力度")
def panel_shear(beta: Expr, tau_p: Expr, sigma_a: Expr) -> Expr:
    """Shear stress in the panel."""
    return beta * abs(tau_p) / (0.45 * sigma_a)


@formula(ref=NAKAI.eq("21"), unit="MPa", ja="内側フランジ側の隅角部腹板のせん断応力度")
def tau_pi(F_o: Expr, load: Expr, D_k: Expr, t_w: Expr) -> Expr:
    """Shear stress in the panel at the inner flange, with the load on the joint."""
    return (F_o + load) / (2 * D_k * t_w)


@formula(ref=IN.eq("2"), ja="内側フランジ側の隅角部腹板のせん断応力度")
def panel_shear_inner(beta: Expr, tau_pi: Expr, sigma_a: Expr) -> Expr:
    """Shear stress in the panel, at the inner flange."""
    return beta * abs(tau_pi) / (0.45 * sigma_a)


@formula(
    ref=(),
    unit="MPa",
    ja="照査に用いるせん断遅れによる付加応力度",
    departure=Text(
        "The shear-lag stress is that of [G] or that of [N] (10), whichever gives the larger "
        "flange stress. [G] alone is unsafe where a member's shear is large beside its flange "
        "force.",
        "せん断遅れによる付加応力度は、[G] と [N] 式 (10) のうち"
        "フランジの応力度が大きくなる方とした。"
        "せん断力がフランジ力に比べて大きい場合、[G] のみでは危険側となる。",
    ),
)
def sigma_s(sigma_sG: Expr, sigma_sN: Expr, sigma_i: Expr, sigma_o: Expr) -> Expr:
    """Shear-lag stress for the checks: the less favourable of the two."""
    by_guide, by_nakai = (
        maximum(abs(sigma_i + lag), abs(sigma_o + lag)) for lag in (sigma_sG, sigma_sN)
    )
    return cases((by_nakai > by_guide, sigma_sN), otherwise=sigma_sG)


@formula(ref=NAKAI.eq("13a"), unit="MPa", ja="フランジ中央のせん断遅れによる付加応力度")
def sigma_sc(s: Expr, sigma_sN: Expr) -> Expr:
    """Shear-lag stress on the flange's centre line."""
    return -(1 + s) / 2 * sigma_sN


@formula(ref=NAKAI.eq("13a"), unit="MPa", ja="フランジ中央の垂直応力度")
def sigma_mc(sigma_i: Expr, sigma_o: Expr, sigma_sc: Expr) -> Expr:
    """Larger stress on the flanges' centre lines."""
    return maximum(abs(sigma_i + sigma_sc), abs(sigma_o + sigma_sc))


@formula(ref=(), unit="MPa", ja="せん断遅れと補正係数を含まないフランジの垂直応力度")
def sigma_0(sigma_i: Expr, sigma_o: Expr, sigma_bz: Expr) -> Expr:
    """Larger flange stress with neither shear lag nor the factor."""
    return maximum(abs(sigma_i), abs(sigma_o)) + sigma_bz


@formula(ref=(), ja="腹板際以外のフランジの垂直応力度")
def flange_middle(alpha: Expr, sigma_mc: Expr, sigma_0: Expr, sigma_a: Expr) -> Expr:
    """Normal stress elsewhere in the flanges."""
    return maximum(alpha * sigma_mc, sigma_0) / sigma_a


@formula(ref=(), unit="N/mm", ja="フランジと腹板の接合線のせん断流")
def q(
    beta: Expr, V: Expr, B: Expr, t_f: Expr, D: Expr, I: Expr, tau_y: Expr, tau_t: Expr, t_w: Expr
) -> Expr:
    """Shear flow where flange and web meet."""
    return beta * abs(V) * B * t_f * D / (4 * I) + (tau_y + tau_t) * t_w


@formula(ref=(), unit="MPa", ja="フランジのせん断応力度")
def tau_f(q: Expr, t_f: Expr, V_z: Expr, B: Expr, I_z: Expr) -> Expr:
    """Shear stress in the flange."""
    return q / t_f + abs(V_z) * B**2 / (8 * I_z)


@formula(ref=(), ja="フランジのせん断応力度", assumption=_PEAKS_ADDED)
def flange_shear(tau_f: Expr, tau_a: Expr) -> Expr:
    """Shear stress in the flanges."""
    return tau_f / tau_a


@formula(ref=IN.eq("1"), unit="MPa", ja="フランジと腹板の接合線の垂直応力度")
def sigma_x(alpha: Expr, sigma_mi: Expr, sigma_mo: Expr, sigma_bz: Expr, sigma_zs: Expr) -> Expr:
    """Larger normal stress where flange and web meet."""
    return alpha * maximum(abs(sigma_mi), abs(sigma_mo)) + sigma_bz + sigma_zs


@formula(ref=(), unit="MPa", ja="フランジと腹板の接合線の相当応力度")
def sigma_v(sigma_x: Expr, q: Expr, t_f: Expr, t_w: Expr) -> Expr:
    """Von Mises stress where flange and web meet."""
    return sqrt(sigma_x**2 + 3 * (q / minimum(t_f, t_w)) ** 2)


@formula(
    ref=(),
    ja="合成応力度",
    assumption=Text(
        "Combined stress, which [IN] does not check, may exceed `sigma_a` by 10%",
        "[IN] に規定のない合成応力度は、`sigma_a` の 1.1 倍までを許容した",
    ),
)
def combined_stress(sigma_v: Expr, sigma_a: Expr) -> Expr:
    """Combined stress."""
    return sigma_v / (1.1 * sigma_a)


def on_member(m: Part) -> None:
    """Add the member's notices: of shear lag out of the plane, and of a thin flange."""
    if m.suffix == "1":  # one line serves both members
        m.sheet.assume(
            Text(
                "Shear lag out of the plane is zero unless given, as [IN] has no formula for it",
                "面外に関するせん断遅れ応力度は、[IN] に算定式がないため、入力がなければ 0 とした",
            ),
            when=(m.sigma_zs_1 <= 0) | (m.sigma_zs_2 <= 0),
        )
    m.warn(
        Text(
            "The flange is thinner than the web, but `beta` presumes that it is not",
            "フランジの板厚が腹板厚を下回るが、`beta` は腹板厚以上を前提とする",
        ),
        when=m.t_f < m.t_w,
    )


__getattr__ = from_first_release(__name__, "on_scope")
