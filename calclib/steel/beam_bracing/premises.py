"""What the method takes for granted: a beam that can reach its end moment, and hold it."""

from calclib import Expr, Part, Source, Text, cases, formula, minimum, quantity, sqrt
from calclib.steel import materials
from calclib.steel.beam_bracing.rotation import wholly_yielded
from calclib.steel.sources import JIS, NAKAMURA

__all__ = ["compact_section", "end_moment", "end_restraint", "medium_flange"]

EUROCODE = Source(
    "EC3",
    Text(
        "EN 1993-1-1: Eurocode 3, Design of steel structures, Part 1-1: General rules and rules "
        "for buildings.",
        "EN 1993-1-1：ユーロコード 3，鋼構造物の設計，第1-1部 一般規定および建築物の規定．",
    ),
)
_CLASSES = EUROCODE.at(Text("Table 5.2", "表 5.2"))
_TENSILE = {"SS400": "400 MPa", "SM490": "490 MPa", "SM520": "520 MPa", "SM570": "570 MPa"}
# SM490Y shares the yield stress of SM520, but not its tensile strength.
_TENSILE_BY_GRADE = {
    grade: _TENSILE["SM490" if grade.startswith("SM490") else row]
    for grade, row in materials.GRADES.items()
}
_TENSILE_TEXT = Text("Tensile strength", "引張強さ")


@formula(ref=_CLASSES, unit="", ja="幅厚比の制限値に対する鋼材の係数")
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


def compact_section(calc: Part) -> None:
    """Add the premise that the section is of class 1, on widths that include the fillets.

    A catalogue section may lack its plates. Where it lacks one thickness, the area bounds that.
    """
    if sum(name in calc for name in ("B", "t_f", "t_w")) < 2:
        return
    e = calc.step(epsilon)
    t_f = calc.t_f if "t_f" in calc else calc.step(t_f_max)
    t_w = calc.t_w if "t_w" in calc else calc.step(t_w_max)
    compact = (calc.H - 2 * t_f) / t_w <= 72 * e
    if "B" in calc:
        compact = ((calc.B - t_w) / (2 * t_f) <= 9 * e) & compact
    text = Text(
        "The section is compact enough to rotate without local buckling",
        "局部座屈せずに塑性回転できる幅厚比である",
    )
    if not ("t_f" in calc and "t_w" in calc):
        compact = (minimum(t_f, t_w) > 0) & compact
        text = Text(
            "The section is compact, with the thickest plate that its area allows",
            "断面積から定まる上限の板厚で、塑性回転できる幅厚比である",
        )
    calc.premise("compact_section", compact, text, ref=_CLASSES)


def end_moment(calc: Part) -> None:
    """Add the premises that steel and web carry what `R_req` takes; without it, just `M_p`."""
    required, has_web = "R_req" in calc, "t_f" in calc and "t_w" in calc
    _tensile_strength(calc)
    if required:
        text = Text(
            "The steel can harden to the end moment",
            "端モーメントに達するまで鋼材がひずみ硬化できる",
        )
        calc.premise("strain_hardening", calc.beta * calc.sigma_y <= calc.sigma_u, text)
    elif any(name in calc for name in ("k_c", "F_cR", "F_tR", "M_TR")):
        # With R_req, the check of the spacing covers this.
        text = Text("The beam reaches `M_p` before it buckles", "横座屈する前に `M_p` に達する")
        calc.premise("plastic_moment", calc.lambda_b <= calc.lambda_e, text)
    if has_web:
        calc.steps(M_p, V_p(l=calc.l_b if "l_b" in calc else calc.l_max), V_y)
        text = Text("The web does not yield in shear", "ウェブがせん断降伏しない")
        shear = calc.beta * calc.V_p if required else calc.V_p
        calc.premise("web_shear", shear <= calc.V_y, text)
    if "l_b" in calc:
        _warn_of_capacity(calc, has_web=has_web)


def _tensile_strength(calc: Part) -> None:
    if calc.is_given("sigma_u"):
        calc.require(
            calc.sigma_u >= calc.sigma_y,
            Text(
                "The tensile strength cannot be below the yield stress",
                "引張強さは降伏点応力度以上でなければならない",
            ),
        )
    elif "grade" in calc:
        ref = JIS.at(Text("tensile strength", "引張強さ"))
        row = {calc.grade: _TENSILE_BY_GRADE[calc.grade]}
        calc.lookup("sigma_u", "grade", row, unit="MPa", text=_TENSILE_TEXT, ref=ref)
    else:
        calc.step(sigma_u)


def _warn_of_capacity(calc: Part, *, has_web: bool) -> None:
    """No check rests on `R_spacing`, and closer braces must not fail a beam for its sake."""
    reached = calc.step(beta_s, when=calc.lambda_b < calc.lambda_e)
    calc.warn(
        Text(
            "The steel reaches its tensile strength first, so do not rely on all of `R_l`.",
            "先に鋼材が引張強さに達するため、`R_l` の全量は期待できない。",
        ),
        when=reached * calc.sigma_y > calc.sigma_u,
    )
    if has_web:
        calc.warn(
            Text(
                "The web yields in shear first, so do not rely on all of `R_l`.",
                "先にウェブがせん断降伏するため、`R_l` の全量は期待できない。",
            ),
            when=reached * calc.V_p > calc.V_y,
        )


def end_restraint(calc: Part) -> None:
    """Add the premise that `K_e` is at least 0.5, if the case gives it."""
    if calc.sheet.parameter("K_e") is not None:
        text = Text("The ends are held no more than fully fixed", "端部の拘束が完全固定を超えない")
        calc.premise("end_restraint", calc.K_e >= 0.5, text)


def medium_flange(calc: Part) -> None:
    """Add the premise that the section is of the series of `xi`: 900 x 300 to 194 x 150."""
    if "R_0" in calc and "B" in calc and not calc.is_given("xi"):
        calc.premise(
            "medium_flange",
            (calc.B / calc.H >= 0.3) & (calc.B / calc.H <= 0.8),
            Text(
                "The section has the proportions of the medium-flange series, as `xi` requires",
                "`xi` の対象である中幅系列の断面形状である",
            ),
            ref=NAKAMURA.eq("18"),
            of=["xi"],
        )
