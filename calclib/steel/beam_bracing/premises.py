"""The steps behind the premises: a beam that can reach its end moment, and hold it."""

from calclib import (
    Expr,
    Part,
    Source,
    Text,
    Value,
    cases,
    formula,
    pi,
    plain_characters,
    quantity,
    sqrt,
)
from calclib.steel import materials
from calclib.steel.aliases import from_first_release
from calclib.steel.beam_bracing.rotation import wholly_yielded
from calclib.steel.sections import jis
from calclib.steel.sources import JIS, NAKAMURA

EUROCODE = Source(
    "EC3",
    Text(
        "EN 1993-1-1: Eurocode 3, Design of steel structures, Part 1-1: General rules and rules "
        "for buildings.",
        "EN 1993-1-1：ユーロコード 3，鋼構造物の設計，第1-1部 一般規定および建築物の規定．",
    ),
)
CLASSES = EUROCODE.at(Text("Table 5.2", "表 5.2"))
PLATEAU = EUROCODE.at(Text("6.3.2.2(4), at second hand", "6.3.2.2(4)、二次資料による"))
XI = NAKAMURA.eq("18")
_TENSILE = {"SS400": "400 MPa", "SM490": "490 MPa", "SM520": "520 MPa", "SM570": "570 MPa"}
# SM490Y shares the yield stress of SM520, but not its tensile strength.
_TENSILE_BY_GRADE = {
    grade: _TENSILE["SM490" if grade.startswith("SM490") else row]
    for grade, row in materials.GRADES.items()
}
_TENSILE_TEXT = Text("Tensile strength", "引張強さ")

COMPACT = Text(
    "The section is compact enough to rotate without local buckling",
    "局部座屈せずに塑性回転できる幅厚比である",
)
RESTRAINED = Text("The ends are held no more than fully fixed", "端部の拘束が完全固定を超えない")
HARDENS = Text(
    "The steel can harden to the end moment", "端モーメントに達するまで鋼材がひずみ硬化できる"
)
REACHES_M_P = Text(
    "The beam reaches `M_p` well before it buckles", "横座屈に対して余裕をもって `M_p` に達する"
)
WEB_HOLDS = Text("The web does not yield in shear", "ウェブがせん断降伏しない")
MEDIUM_FLANGE = Text(
    "The section has the proportions of the medium-flange series, as `xi` requires",
    "`xi` の対象である中幅系列の断面形状である",
)


@formula(ref=CLASSES, unit="", ja="幅厚比の制限値に対する鋼材の係数")
def epsilon(sigma_y: Expr) -> Expr:
    """Factor of the steel on the limits of slenderness."""
    return sqrt(quantity("235 MPa") / sigma_y)


@formula(ref=(), unit="kN*m", ja="全塑性モーメント")
def M_p(sigma_y: Expr, Z_p: Expr) -> Expr:
    """Plastic moment."""
    return sigma_y * Z_p


@formula(ref=(), unit="kN", ja="端モーメントが `M_p` のときのせん断力")
def V_p(M_p: Expr, alpha: Expr, l: Expr) -> Expr:
    """Shear when the end moment is `M_p`."""
    return M_p * (1 - alpha) / l


@formula(ref=(), unit="kN", ja="ウェブの降伏せん断力")
def V_y(sigma_y: Expr, d: Expr, t_w: Expr) -> Expr:
    """Shear at which the web yields."""
    return sigma_y * d * t_w / sqrt(3)


@formula(
    ref=(),
    unit="MPa",
    ja="引張強さ（SS400 の降伏比による）",
    assumption=Text(
        "Neither a grade nor `sigma_u` is given, so the steel may harden as much as SS400",
        "鋼種と `sigma_u` の指定がないため、SS400 と同じ比率までひずみ硬化できるものとした",
    ),
)
def sigma_u(sigma_y: Expr) -> Expr:
    """Tensile strength, in the proportion of SS400."""
    return sigma_y * 400 / 235


@formula(ref=NAKAMURA.eq("2"), unit="", ja="与えられた補剛間隔の回転容量に達するときの耐力上昇率")
def beta_s(lambda_b: Expr, alpha: Expr, lambda_p: Expr, beta_b: Expr) -> Expr:
    """End moment over `M_p`, at the capacity of the given spacing."""
    return cases((wholly_yielded(alpha, lambda_b, lambda_p), 1 / alpha), otherwise=beta_b)


@formula(ref=(), unit="mm", ja="断面積から定まるウェブ厚の上限")
def t_w_max(A: Expr, B: Expr, t_f: Expr, H: Expr) -> Expr:
    """Thickest web that the area allows."""
    return (A - 2 * B * t_f) / (H - 2 * t_f)


@formula(ref=(), unit="mm", ja="断面積から定まるフランジ厚の上限")
def t_f_max(A: Expr, H: Expr, t_w: Expr, B: Expr) -> Expr:
    """Thickest flange that the area allows."""
    return (A - H * t_w) / (2 * (B - t_w))


@formula(ref=CLASSES, unit="", symbol="c_f/t_f", ja="フランジの幅厚比", valid=lambda t_f: t_f > 0)
def flange_ratio(B: Expr, t_w: Expr, r: Expr, t_f: Expr) -> Expr:
    """Outstand of the flange over its thickness."""
    return (B - t_w - 2 * r) / (2 * t_f)


@formula(ref=CLASSES, unit="", symbol="c_w/t_w", ja="ウェブの幅厚比", valid=lambda t_w: t_w > 0)
def web_ratio(H: Expr, t_f: Expr, r: Expr, t_w: Expr) -> Expr:
    """Flat depth of the web over its thickness."""
    return (H - 2 * t_f - 2 * r) / t_w


@formula(ref=NAKAMURA.eq("15"), unit="kN*m", ja="弾性横座屈モーメント")
def M_cr(C: Expr, E: Expr, A: Expr, slenderness: Expr, J: Expr, nu: Expr, H: Expr) -> Expr:
    """Moment at which an elastic beam would buckle."""
    warping = (pi * H / (2 * slenderness)) ** 2
    return C * pi * E * A / slenderness * sqrt(J / (2 * (1 + nu) * A) + warping)


@formula(ref=PLATEAU, unit="", ja="横座屈に対する細長比パラメータ")
def lambda_LT(M_p: Expr, M_cr: Expr) -> Expr:
    """Slenderness for lateral buckling."""
    return sqrt(M_p / M_cr)


def _root_radius(calc: Part) -> Expr:
    """Return `r` as given, or that of a rolled JIS shape, or else 0."""
    if "r" in calc:
        given: Value = calc.r
        return given
    if "section" in calc:
        # A welded section, BH-, may have the sizes of a rolled one.
        is_welded = "B" in plain_characters(str(calc.sheet.parameter("section"))).upper()
        if not is_welded and (radius := jis.root_radius(calc)) is not None:
            return radius
    return quantity("0 mm")


def plate_ratios(calc: Part) -> None:
    """Add `epsilon`, `web_ratio` and `flange_ratio`, as far as the plates are known.

    A catalogue section may lack its plates. Where it lacks one thickness, the area bounds that.
    """
    if sum(name in calc for name in ("B", "t_f", "t_w")) < 2:
        return
    calc.step(epsilon)
    t_f = calc.t_f if "t_f" in calc else calc.step(t_f_max)
    t_w = calc.t_w if "t_w" in calc else calc.step(t_w_max)
    if "t_f" not in calc or "t_w" not in calc:
        calc.assume(
            Text(
                "The plate that is not given is as thick as the section's area allows.",
                "入力のない板厚は、断面積から定まる上限とした。",
            )
        )
    plates = calc.part("", t_f=t_f, t_w=t_w, r=_root_radius(calc))
    if "B" in calc:
        plates.step(flange_ratio)
    plates.step(web_ratio)


def tensile_strength(calc: Part) -> None:
    """Take `sigma_u` as given, or the grade's, or else in the proportion of SS400."""
    if calc.is_given("sigma_u"):
        calc.require(
            calc.sigma_u >= calc.sigma_y,
            Text(
                "The tensile strength cannot be below the yield stress",
                "引張強さは降伏点応力度以上でなければならない",
            ),
        )
    elif "grade" not in calc:
        calc.step(sigma_u)
    else:
        ref = JIS.at(Text("tensile strength", "引張強さ"))
        row = {calc.grade: _TENSILE_BY_GRADE[calc.grade]}
        calc.lookup("sigma_u", "grade", row, unit="MPa", text=_TENSILE_TEXT, ref=ref)


def warn_of_capacity(calc: Part) -> None:
    """Warn where `R_spacing` takes more than steel or web has. Closer braces must not fail."""
    reached = calc.step(beta_s, when=calc.lambda_b < calc.lambda_e)
    calc.warn(
        Text(
            "The steel reaches its tensile strength first, so do not rely on all of `R_l`.",
            "先に鋼材が引張強さに達するため、`R_l` の全量は期待できない。",
        ),
        when=reached * calc.sigma_y > calc.sigma_u,
    )
    if "V_y" in calc:
        calc.warn(
            Text(
                "The web yields in shear first, so do not rely on all of `R_l`.",
                "先にウェブがせん断降伏するため、`R_l` の全量は期待できない。",
            ),
            when=reached * calc.V_p > calc.V_y,
        )


__getattr__ = from_first_release(
    __name__, "compact_section", "end_moment", "end_restraint", "medium_flange"
)
