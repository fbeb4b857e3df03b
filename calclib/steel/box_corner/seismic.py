"""The ductility that a corner needs in an earthquake: section 5.5 of the design guide."""

from calclib import Expr, Part, Text, cases, formula, maximum, minimum, pi, sqrt
from calclib.steel.materials import grade_constant
from calclib.steel.sources import GUIDE

MU_M = {"SS400": 112.5, "SM490": 79.8, "SM570": 19.8}
MU_REQ = {"SS400": 20.0, "SM490": 17.5, "SM570": 15.0}
AREA_LIMIT = {"SS400": 1.0, "SM490": 1.0, "SM570": 0.75}

_INVERTED = Text(
    "[G] (5.16) has the product of 0.4 and `R_p`. Their quotient is used: it is continuous at "
    "0.4, and lets the strength fall.",
    "[G] 式 (5.16) は 0.4 と `R_p` の積であるが、0.4 で連続し強度が低下するよう、商に改めた。",
)
_PANEL_SLENDERNESS = Text(
    "[G] 5.5 does not define `R_p`: it is taken as the panel's slenderness in shear, with simply "
    "supported edges",
    "[G] 5.5 に `R_p` の定義がないため、周辺単純支持板のせん断座屈に対する幅厚比パラメータとした",
)


def grade_values(calc: Part) -> None:
    """Add `mu_m`, `mu_req` and `k_L` by the grade of the panel, which is the plate that yields."""
    grade = "grade_p" if "grade_p" in calc else "grade"
    table = GUIDE.at(Text("Table 5.1", "表 5.1"))
    grade_constant(
        calc, "mu_m", grade, MU_M, text=Text("Ductility of the steel", "鋼材の変形能"), ref=table
    )
    grade_constant(
        calc, "mu_req", grade, MU_REQ, text=Text("Required ductility", "必要変形能"), ref=table
    )
    text = Text("Limit on the area ratio, as a share of `s_L`", "`s_L` に対する断面積比の上限")
    grade_constant(
        calc, "k_L", grade, AREA_LIMIT, text=text, ref=(GUIDE.eq("5.17"), GUIDE.eq("5.18"))
    )


@formula(
    ref=(GUIDE.eq("5.20"), GUIDE.eq("5.21")),
    unit="",
    ja="断面積比の制限値に対する係数",
    departure=Text(
        "[G] (5.21) gives 0.6 for SM570. Its own rule gives 0.8, and only that yields the 0.40 "
        "of (5.24).",
        "[G] 式 (5.21) は SM570 に対し 0.6 とするが、定義式からは 0.8 であり、式 (5.24) の 0.40 "
        "も 0.8 で得られる。",
    ),
)
def rho_sL(k_L: Expr) -> Expr:
    """Factor for the limiting area ratio."""
    return 1.4 - 0.8 * k_L


@formula(ref=GUIDE.eq("5.19"), unit="", ja="隅角部腹板の幅厚比パラメータの制限値")
def R_pL(mu_req: Expr, rho_sL: Expr, mu_m: Expr) -> Expr:
    """Limit on the panel's slenderness."""
    return 0.4 / sqrt(3.2 * mu_req / (rho_sL * (mu_m + 40)))


@formula(ref=(), unit="mm", ja="隅角部腹板の区画の短辺")
def d_s(a: Expr, b: Expr) -> Expr:
    """Short side of the panel, or of its sub-panel."""
    return minimum(a, b)


@formula(ref=(), unit="mm", ja="隅角部腹板の区画の長辺")
def l_s(a: Expr, b: Expr) -> Expr:
    """Long side of the panel, or of its sub-panel."""
    return maximum(a, b)


@formula(ref=(), unit="", ja="せん断座屈係数")
def k_s(d_s: Expr, l_s: Expr) -> Expr:
    """Buckling coefficient in shear."""
    return 5.34 + 4 * (d_s / l_s) ** 2


@formula(
    ref=GUIDE.at("5.5"), unit="", ja="隅角部腹板の幅厚比パラメータ", assumption=_PANEL_SLENDERNESS
)
def R_p(d_s: Expr, t_w: Expr, mu: Expr, tau_y: Expr, k_s: Expr, E: Expr) -> Expr:
    """Slenderness of the panel."""
    return d_s / t_w * sqrt(12 * (1 - mu**2) * tau_y / (k_s * pi**2 * E))


@formula(ref=GUIDE.eq("5.25"), ja="変形能：隅角部腹板の幅厚比パラメータ")
def panel_slenderness(R_p: Expr, R_pL: Expr) -> Expr:
    """Ductility: panel slenderness."""
    return R_p / R_pL


def _strength_ratio(slenderness: Expr) -> Expr:
    return cases((slenderness <= 0.4, 1), otherwise=(0.4 / slenderness) ** 0.3)


@formula(ref=GUIDE.eq("5.16"), unit="", ja="隅角部腹板の強度比", departure=_INVERTED)
def eta_crp(R_p: Expr) -> Expr:
    """Strength of the panel, as a share of yield."""
    return _strength_ratio(R_p)


@formula(
    ref=GUIDE.eq("5.16"),
    unit="",
    ja="フランジの強度比",
    departure=_INVERTED,
    assumption=Text(
        "`eta_crf` in [G] (5.16) is taken to depend on the flange's slenderness `R_f`",
        "[G] 式 (5.16) の `eta_crf` は、フランジの幅厚比 `R_f` の関数とした",
    ),
)
def eta_crf(R_f: Expr) -> Expr:
    """Strength of the flange, as a share of yield."""
    return _strength_ratio(R_f)


@formula(
    ref=GUIDE.eq("5.16"),
    unit="",
    ja="フランジの強度比",
    departure=_INVERTED,
    assumption=Text(
        "`eta_crf` in [G] (5.16) is taken to depend on the flange's slenderness `R_f`, and to be "
        "no more than the stiffened plate's strength allows",
        "[G] 式 (5.16) の `eta_crf` はフランジの幅厚比 `R_f` の関数とし、補剛板の強度比以下とした",
    ),
)
def eta_crf_stiffened(R_f: Expr, sigma_su: Expr, sigma_y_f: Expr) -> Expr:
    """Strength of the flange, as a share of yield."""
    return minimum(_strength_ratio(R_f), sigma_su / sigma_y_f)


@formula(
    ref=GUIDE.at("5.5"),
    unit="MPa",
    ja="平均軸応力度",
    assumption=Text(
        "[G] 5.5 does not define `sigma_ave`: it is taken as the mean axial stress",
        "[G] 5.5 に `sigma_ave` の定義がないため、軸力による平均応力度とした",
    ),
)
def sigma_ave(N: Expr, A: Expr) -> Expr:
    """Mean axial stress."""
    return abs(N) / A


@formula(
    ref=GUIDE.eq("5.16"),
    unit="",
    ja="軸応力度による低減係数",
    valid=lambda sigma_ave, eta_crf, sigma_y: 0.6 * sigma_ave < eta_crf * sigma_y,
)
def eta_s(sigma_ave: Expr, eta_crf: Expr, sigma_y: Expr) -> Expr:
    """Reduction for axial stress."""
    return sqrt(1 - (0.6 * sigma_ave / (eta_crf * sigma_y)) ** 2)


@formula(ref=GUIDE.eq("5.15"), unit="", ja="制限断面積比")
def s_L(eta_crf: Expr, eta_s: Expr, eta_crp: Expr) -> Expr:
    """Area ratio up to which the panel yields first."""
    return sqrt(3) * eta_crf / (2 * eta_s * eta_crp)


@formula(ref=GUIDE.eq("5.15"), unit="", ja="制限断面積比")
def s_L_by_plate(
    eta_crf: Expr, eta_s: Expr, eta_crp: Expr, sigma_y_f: Expr, sigma_y_p: Expr
) -> Expr:
    """Area ratio up to which the panel yields first."""
    return sqrt(3) * eta_crf * sigma_y_f / (2 * eta_s * eta_crp * sigma_y_p)


@formula(
    ref=GUIDE.at("5.5"),
    unit="",
    ja="変形能の照査に用いる断面積比",
    assumption=Text(
        "The area ratio of [G] (5.17) and (5.18) is taken as `s_u`",
        "[G] 式 (5.17)、(5.18) の断面積比は `s_u` とした",
    ),
)
def s_d(s_u: Expr) -> Expr:
    """Area ratio for ductility."""
    return s_u


@formula(ref=(GUIDE.eq("5.17"), GUIDE.eq("5.18")), ja="変形能：断面積比")
def area_ratio(s_d: Expr, k_L: Expr, s_L: Expr) -> Expr:
    """Ductility: area ratio."""
    return s_d / (k_L * s_L)
