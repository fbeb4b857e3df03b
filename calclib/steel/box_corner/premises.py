"""What both methods take for granted, and the inputs can disprove."""

from calclib import Expr, Text, formula, maximum, pi
from calclib.steel import stiffened_plate
from calclib.steel.box_corner.members import Member, Sides
from calclib.steel.sources import GUIDE, NAKAI

STOCKY = 0.82
"""The most slender flange in Nakai's tests."""

Coefficients = tuple[float, float, float]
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


def _interaction(
    nu_u: Expr, N: Expr, A: Expr, sigma_b: Expr, tau_w: Expr, sigma_e: Expr, k: Coefficients
) -> Expr:
    """A long plate buckles where this reaches 1."""
    axial, bending, shear = (coefficient * sigma_e for coefficient in k)
    return nu_u * N / (axial * A) + (nu_u * sigma_b / bending) ** 2 + (nu_u * tau_w / shear) ** 2


@formula(ref=(), unit="", ja="腹板の座屈相関式の値（無補剛・両縁固定）")
def u_w(nu_u: Expr, N: Expr, A: Expr, sigma_b: Expr, tau_w: Expr, sigma_e: Expr) -> Expr:
    """Buckling interaction of the webs, unstiffened and with clamped edges."""
    return _interaction(nu_u, N, A, sigma_b, tau_w, sigma_e, CLAMPED)


@formula(ref=(), unit="MPa", ja="圧縮縁側の板パネルの平均圧縮応力度")
def sigma_cw(N: Expr, A: Expr, sigma_b: Expr, n_w: Expr) -> Expr:
    """Mean compression in the web's strip at the more compressed edge."""
    return maximum(N / A + abs(sigma_b) * n_w / (n_w + 1), 0)


@formula(ref=(), unit="MPa", ja="水平補剛材間の板パネルの弾性座屈応力度（座屈係数 1）")
def sigma_es(sigma_e: Expr, n_w: Expr) -> Expr:
    """Elastic buckling stress between the web's stiffeners, for a coefficient of 1."""
    return (n_w + 1) ** 2 * sigma_e


@formula(ref=(), unit="", ja="水平補剛材間の板パネルの座屈相関式の値（両縁単純支持）")
def u_ws(nu_u: Expr, sigma_cw: Expr, sigma_b: Expr, tau_w: Expr, sigma_es: Expr, n_w: Expr) -> Expr:
    """Buckling interaction between the web's stiffeners, with simply supported edges."""
    axial, bending, shear = (coefficient * sigma_es for coefficient in SIMPLY_SUPPORTED)
    return (
        nu_u * sigma_cw / axial
        + (nu_u * sigma_b / ((n_w + 1) * bending)) ** 2
        + (nu_u * tau_w / shear) ** 2
    )


@formula(ref=(), unit="", ja="隅角部腹板が負担する軸力と、その降伏軸力の比")
def n_p(nu_u: Expr, N_a: Expr, N_b: Expr, N_f: Expr, D: Expr, t_p: Expr, sigma_y_p: Expr) -> Expr:
    """Axial force left to the panel, as a share of its squash load."""
    return maximum(nu_u * abs(N_a + N_b) / 2 - N_f, 0) / (2 * D * t_p * sigma_y_p)


@formula(ref=(), unit="kN*m", ja="モーメントのつり合い式の項のうち大きい方")
def M_t(M: Expr, V: Expr, D_k: Expr) -> Expr:
    """Larger term in the balance of moments."""
    return maximum(abs(M), abs(V) * D_k / 2)


def equilibrium(beam: Member, column: Member) -> None:
    """Add the premise that `unbalanced_M` is within 10% of the largest term in the balance."""
    calc = beam.section.sheet
    # Each side's own terms: the net moment of a nearly balanced T is only a rounding error.
    terms = [side.step(M_t) for side in (*beam.sides, *column.sides)]
    calc.premise(
        "equilibrium",
        abs(calc.unbalanced_M) <= 0.1 * maximum(*terms),
        Text("The moments on the joint are in equilibrium", "モーメントがつり合う"),
    )


def flange_slenderness(member: Member) -> None:
    """Add the premise that `R_f` is at most `STOCKY`, unless buckling is checked."""
    checks = ("local_buckling", "overall_buckling") if "h_s" in member else ()
    member.section.premise(
        "flange_slenderness",
        member.R_f <= STOCKY,
        Text("The flanges yield before they buckle", "フランジが降伏前に座屈しない"),
        ref=(NAKAI.eq("A.6"), GUIDE.at("5.6")),
        of=[member.sigma_y_f],
        covered_by=[side.full_name(check) for side in member.sides for check in checks],
    )
    if not checks:
        member.warn(
            Text(
                "The flanges are stocky only through stiffeners that are not checked; give `h_s`, "
                "`t_s` and `a` to check them",
                "フランジの幅厚比は、照査していない縦補剛材に依存している。"
                "照査には `h_s`、`t_s`、`a` を入力する",
            ),
            when=(member.R_f <= STOCKY) & ((member.n + 1) * member.R_f > STOCKY),
        )


def panel_buckling(panel: Sides) -> None:
    """Add the premise that the factored `tau_p` is at most `tau_cr`, along every edge."""
    calc = panel.section.sheet
    calc.premise(
        "panel_buckling",
        calc.nu_u * maximum(*(abs(edge.tau_p) for edge in panel.sides)) <= calc.tau_cr,
        Text("The panel does not buckle in shear", "隅角部腹板がせん断座屈しない"),
        of=[calc.sigma_y_p],
    )


def web_buckling(member: Member) -> None:
    """Add a premise that breaks only if the webs buckle however firmly the flanges hold them."""
    for side in member.sides:
        clamped = side.u_w
        if "n_w" in side:
            holds, supported = (clamped <= 1) | (side.u_ws <= 1), side.u_ws
        else:
            stresses = {name: side[name] for name in u_w.parameters}
            holds, supported = clamped <= 1, _interaction(**stresses, k=SIMPLY_SUPPORTED)
        side.premise(
            "web_buckling", holds, Text("The webs do not buckle", "腹板が座屈しない"), of=[side.Psi]
        )
        side.warn(
            Text(
                "The webs would buckle if simply supported; they rely on the flanges' restraint, "
                "or on stiffeners",
                "腹板は両縁単純支持では座屈する。フランジによる拘束または補剛材に依存している",
            ),
            when=(clamped <= 1) & (supported > 1),
        )


def flange_middle(member: Member) -> None:
    """The middle governs where shear lag acts against the member's own moment."""
    for m in member.sides:
        middle = maximum(abs(m.sigma_o - m.sigma_sc), abs(m.sigma_i - m.sigma_sc))
        m.premise(
            "flange_middle",
            middle <= maximum(abs(m.sigma_mo), abs(m.sigma_mi), m.sigma_y_f / m.nu_s),
            Text("The middle of the flanges does not govern", "フランジ中央が支配的でない"),
            ref=NAKAI.eq("13a"),
            of=[m.sigma_mo, m.sigma_mi],
        )


def stiffened_flange(member: Member) -> None:
    """Add the premises that the bars stay straight, and that the end panel governs."""
    stiffened_plate.stiffener_buckling(member.section, maximum(*member.each("sigma_mean")))
    for m in member.sides:
        stiffened_plate.peak_at_web(m, maximum(m.sigma_i - m.sigma_sc, m.sigma_sc - m.sigma_o))


def panel_axial(member: Member, panel: Sides) -> None:
    """The axial force that runs through, less what the flanges can carry, falls to the panel."""
    if not member.runs_through:
        return
    m = member.section
    share = m.step(n_p(m.nu_u, *member.each("N")))
    shear = maximum(*(edge.uls_panel for edge in panel.sides))
    m.premise(
        "panel_axial",
        (share <= 0) | (share**2 + shear**2 <= 1),
        Text(
            "Axial force leaves the panel the shear strength that it needs",
            "軸力が作用しても隅角部腹板に必要なせん断強度が残る",
        ),
        of=[m.sigma_y_p],
    )
