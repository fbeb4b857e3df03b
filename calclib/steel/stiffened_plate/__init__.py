"""Buckling of a compression flange with flat-bar stiffeners: section 5.6 of the design guide."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from calclib import (
    Expr,
    Fault,
    Input,
    Inputs,
    Part,
    Rule,
    Text,
    cases,
    formula,
    maximum,
    pi,
    quantity,
    sqrt,
)
from calclib.steel import materials
from calclib.steel.aliases import from_first_release
from calclib.steel.sources import GUIDE

__all__ = [
    "INPUTS",
    "A_eff",
    "A_ep",
    "A_l",
    "A_sp",
    "I_eff",
    "R_p",
    "b_eff",
    "column_curve",
    "effective_stiffener",
    "figures",
    "lambda_eff",
    "local_buckling",
    "not_checked",
    "overall_buckling",
    "panel_strength",
    "peak_at_web",
    "plate_strength",
    "r_eff",
    "scope",
    "sigma_esm",
    "sigma_p",
    "sigma_spm",
    "sigma_su",
    "stiffener_buckling",
    "weight",
]

HEIGHT = Text("Height of a stiffener", "縦補剛材の高さ")
THICKNESS = Text("Thickness of a stiffener", "縦補剛材の板厚")
LENGTH = Text("Unsupported length of the stiffeners", "縦補剛材の支持間隔")
APART = Text("The stiffeners must not overlap", "縦補剛材が重なってはならない")
AT_YIELD = Text(
    "Slenderness of the plate between stiffeners, at yield",
    "降伏点応力度に対する板パネルの幅厚比パラメータ",
)
STRAIGHT_BARS = Text(
    "The stiffeners do not buckle on their own, as outstands", "縦補剛材（自由突出板）が座屈しない"
)
END_PANEL_GOVERNS = Text(
    "Local buckling is governed by the panel beside the web", "局部座屈が端パネルで決まる"
)


def _review(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from materials.thickness_faults(given, ("t", "t_s"))
    yield from materials.yield_faults(given, "grade", "sigma_y")
    yield from materials.constants_faults(given, ["grade"])


INPUTS = Inputs(
    [
        replace(materials.PLATE_GRADE, optional=False),
        materials.CONSTANTS_OF,
        materials.SIGMA_Y,
        materials.E,
        Input("n", "", Text("Number of stiffeners", "縦補剛材の本数"), whole=True, at_least=1),
        Input("b_l", "mm", Text("Spacing of the stiffeners", "縦補剛材の間隔"), above=0),
        Input("t", "mm", Text("Thickness of the plate", "補剛板の板厚"), above=0),
        Input("t_w", "mm", Text("Web thickness", "腹板の板厚"), above=0),
        Input("h_s", "mm", HEIGHT, above=0),
        Input("t_s", "mm", THICKNESS, above=0),
        Input("a", "mm", LENGTH, above=0),
        Input(
            "sigma_max",
            "MPa",
            Text("Peak compressive stress, with shear lag", "せん断遅れを含む最大圧縮応力度"),
            at_least=0,
        ),
        Input("sigma_mean", "MPa", Text("Mean compressive stress", "平均圧縮応力度"), at_least=0),
        Input("nu_u", "", Text("Safety factor, ultimate", "終局限界状態に対する安全係数"), above=0),
    ],
    rules=[Rule(lambda t_s, t_w, b_l: (t_s < b_l, t_w < b_l), APART)],
    review=_review,
)

_CURVE = {
    "alpha_c": {"SS400": 0.223, "SM490": 0.294, "SM520": 0.299, "SM570": 0.425},
    "beta_c": {"SS400": 0.550, "SM490": 0.638, "SM520": 0.618, "SM570": 0.820},
    "gamma_c": {"SS400": 0.914, "SM490": 0.886, "SM520": 0.852, "SM570": 0.903},
    "delta_c": {"SS400": 1.136, "SM490": 1.133, "SM520": 1.135, "SM570": 1.142},
}


def _cubic(R_p: Expr) -> Expr:
    return 0.702 * R_p**3 - 1.64 * R_p**2 + 0.645 * R_p + 0.926


@formula(
    ref=GUIDE.eq("5.33"),
    unit="",
    ja="板パネルの幅厚比パラメータ",
    departure=Text(
        "The cubic [G] (5.32) turns at 0.23 and at 1.33. `R_p` is held at 0.23 from below, and "
        "is out of range above 1.3.",
        "[G] 式 (5.32) の3次式は 0.23 と 1.33 で極値をとる。`R_p` の下限を 0.23 とし、1.3 "
        "を超える場合は適用範囲外とした。",
    ),
)
def R_p(b_l: Expr, t: Expr, sigma: Expr, E: Expr) -> Expr:
    """Slenderness of the plate between stiffeners."""
    return maximum(0.526 * (b_l / t) * sqrt(sigma / E), 0.23)


@formula(ref=GUIDE.eq("5.32"), unit="MPa", ja="板パネルの終局強度", valid=lambda R_py: R_py <= 1.3)
def sigma_p(R_py: Expr, sigma_y: Expr) -> Expr:
    """Strength of the plate between stiffeners."""
    return _cubic(R_py) * sigma_y


@formula(ref=GUIDE.eq("5.32"), unit="mm", ja="板パネルの有効幅", valid=lambda R_p: R_p <= 1.3)
def b_eff(R_p: Expr, b_l: Expr) -> Expr:
    """Effective width."""
    return _cubic(R_p) * b_l


@formula(ref=(), unit="mm2", ja="縦補剛材1本の断面積")
def A_l(h_s: Expr, t_s: Expr) -> Expr:
    """Area of one stiffener."""
    return h_s * t_s


@formula(ref=(), unit="mm2", ja="有効補剛材の断面積")
def A_eff(b_eff: Expr, t: Expr, A_l: Expr) -> Expr:
    """Area of a stiffener with its effective plate."""
    return b_eff * t + A_l


@formula(ref=(), unit="mm4", ja="有効補剛材の断面2次モーメント")
def I_eff(b_eff: Expr, t: Expr, t_s: Expr, h_s: Expr, A_l: Expr, A_eff: Expr) -> Expr:
    """Its second moment of area."""
    return b_eff * t**3 / 12 + t_s * h_s**3 / 12 + b_eff * t * A_l / A_eff * ((h_s + t) / 2) ** 2


@formula(ref=(), unit="mm", ja="有効補剛材の断面2次半径")
def r_eff(I_eff: Expr, A_eff: Expr) -> Expr:
    """Its radius of gyration."""
    return sqrt(I_eff / A_eff)


@formula(ref=GUIDE.eq("5.31"), unit="", ja="有効補剛材の細長比パラメータ")
def lambda_eff(sigma_y: Expr, E: Expr, a: Expr, r_eff: Expr) -> Expr:
    """Its slenderness as a column."""
    return 1 / pi * sqrt(sigma_y / E) * (a / r_eff)


@formula(
    ref=GUIDE.eq("5.30"),
    unit="MPa",
    ja="有効補剛材の終局強度",
    valid=lambda lambda_eff: lambda_eff <= 1.2,
)
def sigma_esm(
    lambda_eff: Expr, sigma_y: Expr, alpha_c: Expr, beta_c: Expr, gamma_c: Expr, delta_c: Expr
) -> Expr:
    """Strength of the effective stiffener."""
    curve = -alpha_c * lambda_eff**3 + beta_c * lambda_eff**2 - gamma_c * lambda_eff + delta_c
    return cases((lambda_eff <= 0.2, sigma_y), otherwise=curve * sigma_y)


_AREAS = Text(
    "[G] (5.28) lacks a division by `A_l`, and (5.29) has a product where `A_l` belongs. Both "
    "are mended by their dimensions.",
    "[G] 式 (5.28) は `A_l` による除算が脱落し、式 (5.29) は `A_l` の箇所が積の形になっている。"
    "いずれも次元から改めた。",
)


@formula(ref=GUIDE.eq("5.28"), unit="MPa", ja="補剛材1本あたりの補剛板の終局強度", departure=_AREAS)
def sigma_spm(b_eff: Expr, t: Expr, A_l: Expr, b_l: Expr, sigma_esm: Expr) -> Expr:
    """Mean strength of a stiffener with its whole width of plate."""
    return (1 + b_eff * t / A_l) / (1 + b_l * t / A_l) * sigma_esm


@formula(ref=GUIDE.eq("5.29"), unit="mm2", ja="縦補剛材とその負担幅の断面積", departure=_AREAS)
def A_sp(n: Expr, b_l: Expr, t: Expr, A_l: Expr) -> Expr:
    """Area of all the stiffeners with their widths of plate."""
    return n * (b_l * t + A_l)


@formula(ref=GUIDE.eq("5.29"), unit="mm2", ja="端パネルの断面積")
def A_ep(t: Expr, b_l: Expr, t_w: Expr) -> Expr:
    """Area of the end panel."""
    return t * (b_l + t_w) / 2


@formula(ref=GUIDE.eq("5.29"), unit="MPa", ja="補剛板の終局座屈強度")
def sigma_su(sigma_spm: Expr, A_sp: Expr, sigma_p: Expr, A_ep: Expr) -> Expr:
    """Strength of the stiffened plate."""
    return (sigma_spm * A_sp + sigma_p * A_ep) / (A_sp + A_ep)


@formula(ref=GUIDE.eq("5.26"), ja="圧縮フランジの局部座屈")
def local_buckling(nu_u: Expr, sigma_max: Expr, sigma_p: Expr) -> Expr:
    """Local buckling of the flange."""
    return nu_u * sigma_max / sigma_p


@formula(ref=GUIDE.eq("5.27"), ja="圧縮フランジの全体座屈")
def overall_buckling(nu_u: Expr, sigma_mean: Expr, sigma_su: Expr) -> Expr:
    """Overall buckling of the flange."""
    return nu_u * sigma_mean / sigma_su


@formula(ref=(), unit="kN/m2", symbol="w_st", ja="単位面積あたりの鋼重")
def weight(t: Expr, A_l: Expr, b_l: Expr) -> Expr:
    """Weight per unit area of flange."""
    return materials.UNIT_WEIGHT * (t + A_l / b_l)


@formula(ref=(), unit="MPa", ja="縦補剛材（自由突出板）の弾性座屈応力度")
def sigma_crs(E: Expr, t_s: Expr, h_s: Expr) -> Expr:
    """Elastic buckling stress of a stiffener's outstand."""
    return 0.425 * pi**2 * E / (12 * (1 - quantity("0.3") ** 2)) * (t_s / h_s) ** 2


def column_curve(calc: Part, grade: str = "grade") -> None:
    """Add the coefficients of (5.30), for the choice named `grade`."""
    for name, table in _CURVE.items():
        text = Text("Coefficient of (5.30)", "式 (5.30) の係数")
        materials.grade_constant(calc, name, grade, table, text=text, ref=materials.TABLE_5_2)


def panel_strength(plate: Part) -> None:
    """Add `R_py` and `sigma_p`, from the `plate`'s `b_l`, `t`, `sigma_y` and `E`."""
    plate.step("R_py", R_p(sigma=plate.sigma_y), text=AT_YIELD)
    plate.step(sigma_p)


def effective_stiffener(plate: Part) -> None:
    """Add `b_eff` and `sigma_esm` by iteration. The `plate` has its `column_curve` already."""
    plate.step(A_l)
    text = Text("Trial strength of the effective stiffener", "有効補剛材の終局強度の仮定値")
    # (5.30) steps at 0.2, so the trials can cycle there.
    with plate.iterate(
        "sigma_trial",
        symbol="sigma_t",
        start=plate.sigma_y,
        lowest_of_cycle=True,
        text=text,
        ref=GUIDE.at("5.6 (3)"),
    ) as trial:
        plate.steps(R_p(sigma=trial), b_eff, A_eff, I_eff, r_eff, lambda_eff, sigma_esm)
        trial.until(plate.sigma_esm)


def plate_strength(plate: Part) -> None:
    """Add `sigma_su`, from the results of `panel_strength` and `effective_stiffener`."""
    plate.steps(sigma_spm, A_sp, A_ep, sigma_su)


def not_checked(calc: Part) -> None:
    """Say on page 1 what the method leaves out."""
    calc.not_checked(Text("The stiffness of the stiffeners' supports.", "横補剛材の剛度。"))


__getattr__ = from_first_release(__name__, "peak_at_web", "scope", "stiffener_buckling")
