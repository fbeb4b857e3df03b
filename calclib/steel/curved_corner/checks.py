"""The conventional check of a right-angle corner, with the correction factors: (1) and (2)."""

from calclib.core.expr import Expr, minimum
from calclib.core.formula import formula
from calclib.core.scope import Scope
from calclib.core.text import Text
from calclib.steel.sources import ISHIKAWA as IN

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


@formula(ref=IN.eq("1"), ja="内側フランジの直応力度", departure=_SUBSCRIPTS)
def inner_flange(
    alpha: Expr, sigma_mi: Expr, sigma_bz: Expr, sigma_zs: Expr, sigma_a: Expr
) -> Expr:
    """Normal stress in the inner flange."""
    return (alpha * abs(sigma_mi) + sigma_bz + sigma_zs) / sigma_a


@formula(ref=IN.eq("1"), ja="外側フランジの直応力度", departure=_SUBSCRIPTS)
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


@formula(ref=IN.eq("2"), unit="MPa", ja="ねじりによるせん断応力度、ブレットの式")
def tau_t(T: Expr, B: Expr, D: Expr, t_w: Expr) -> Expr:
    """Web shear from torsion, by Bredt."""
    return abs(T) / (2 * B * D * t_w)


@formula(ref=IN.eq("2"), ja="隅角域の腹板のせん断応力度", assumption=_PEAKS_ADDED)
def web_shear(beta: Expr, tau_z: Expr, tau_y: Expr, tau_t: Expr, tau_a: Expr) -> Expr:
    """Shear stress in the web."""
    return (beta * tau_z + tau_y + tau_t) / tau_a


@formula(ref=IN.eq("2"), ja="隅角内の腹板のせん断応力度")
def panel_shear(beta: Expr, tau_p: Expr, sigma_a: Expr) -> Expr:
    """Shear stress in the panel."""
    return beta * abs(tau_p) / (0.45 * sigma_a)


def on_member(m: Scope) -> None:
    m.assume(
        Text(
            "Shear lag out of the plane is left at zero, as [IN] has no formula for it",
            "面外に関するせん断遅れ応力度は、[IN] に算定式がないため 0 とした",
        ),
        when=m.sigma_zs <= 0,
    )
    m.warn(
        Text(
            "The flange is thinner than the web, but `beta` presumes that it is not",
            "フランジの板厚が腹板厚を下回るが、`beta` は腹板厚以上を前提とする",
        ),
        when=m.t_f < m.t_w,
    )


def on_scope(calc: Scope) -> None:
    calc.warn(
        Text("A correction factor is below 1.", "補正係数が 1 未満である。"),
        when=minimum(calc.alpha, calc.beta) < 1,
    )
    if "M_1" not in calc:
        calc.not_checked(
            Text(
                "The corner itself: without its section and forces, only the factors are found.",
                "隅角部の照査（断面と断面力の入力がないため、補正係数のみを求めた）。",
            )
        )
        return
    calc.not_checked(
        Text(
            "Plate bending of the curved flange, its ribs, and the diaphragms.",
            "曲面フランジの板曲げ、横リブおよびダイヤフラム。",
        )
    )
    calc.not_checked(
        Text(
            "Shear in the flanges, combined stress, and the equilibrium of the forces given.",
            "フランジのせん断応力度、合成応力度、および入力断面力のつり合い。",
        )
    )
    calc.not_checked(
        Text(
            "Buckling, fatigue, welds and the ultimate limit state.",
            "座屈、疲労、溶接部および終局限界状態。",
        )
    )
