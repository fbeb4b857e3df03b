"""The joint itself: its load, its panel and its diaphragms, beyond the sources' single shear."""

from calclib import Expr, Text, cases, formula, maximum, minimum, quantity, sqrt
from calclib.steel.box_corner import both_methods
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.members import Member, Sides, squared
from calclib.steel.sources import GUIDE, NAKAI


@formula(
    ref=(NAKAI.eq("21b"), GUIDE.eq("5.7")),
    unit="kN",
    ja="内側フランジから隅角部腹板に作用するせん断力",
    departure=both_methods.PANEL_INDICES,
)
def F_pi(F_i: Expr, V_k: Expr) -> Expr:
    """Force that shears the panel, from the inner flange."""
    return F_i - V_k


def inner_edges(beam: Member, column: Member) -> Group:
    """Return the panel's edges along the inner flanges, with the other member's shear as `V_k`.

    Where the other member runs through, the panel's edges on sides a and b are these already.
    """
    calc = beam.section.sheet
    plate = {"t_w": beam.t_p, "tau_y": calc.tau_y_p}
    edges = [
        m.section.part(m.suffix, m.label, V_k=squared(m.other.section).V, **plate)
        for m in (beam, column)
        if not m.other.runs_through
    ]
    return Group([Sides(edge, [edge], ()) for edge in edges])


@formula(ref=(), unit="MPa", ja="隅角部腹板の4辺のうち最大のせん断応力度")
def tau_max(a: Expr, b: Expr, c: Expr, d: Expr) -> Expr:
    """Largest shear stress along the panel's four edges."""
    return maximum(abs(a), abs(b), abs(c), abs(d))


@formula(
    ref=(), unit="", ja="隅角部腹板の降伏せん断応力度に対する、安全係数を乗じたせん断応力度の比"
)
def u_p(nu_u: Expr, tau_max: Expr, tau_y_p: Expr) -> Expr:
    """Factored shear in the panel, as a share of yield."""
    return nu_u * tau_max / tau_y_p


@formula(ref=(), unit="kN", ja="隅角部内のフランジ2枚の降伏軸力（弱い方の板による）")
def N_fd(B: Expr, t_d: Expr, sigma_y_d: Expr, t_o: Expr, sigma_y_o: Expr) -> Expr:
    """Squash load of the flanges inside the joint, by the weaker of the two."""
    return 2 * B * minimum(t_d * sigma_y_d, t_o * sigma_y_o)


@formula(ref=(NAKAI.eq("18"), NAKAI.at("4.(1)")), ja="使用限界：隅角部内のフランジとダイヤフラム")
def sls_diaphragm(
    nu_s: Expr,
    t_f: Expr,
    sigma_mi: Expr,
    sigma_mo: Expr,
    sigma_z: Expr,
    t_d: Expr,
    sigma_y_d: Expr,
    t_o: Expr,
    sigma_y_o: Expr,
) -> Expr:
    """Serviceability: diaphragms and flanges inside the joint."""
    inner = (abs(sigma_mi) + sigma_z) / (t_d * sigma_y_d)
    outer = (abs(sigma_mo) + sigma_z) / (t_o * sigma_y_o)
    return nu_s * t_f * maximum(inner, outer)


def _plates_inside(member: Member) -> dict[str, Expr]:
    """Return the plates that continue the inner flange (d) and the outer one (o)."""
    m = member.section
    t_d, sigma_y_d = (m.t_d, m.sigma_y_d) if "t_d" in m else (m.t_f, m.sigma_y_f)
    t_o, sigma_y_o = (t_d, sigma_y_d) if member.other.runs_through else (m.t_f, m.sigma_y_f)
    return {"t_d": t_d, "sigma_y_d": sigma_y_d, "t_o": t_o, "sigma_y_o": sigma_y_o}


def mean_plate(member: Member) -> Expr:
    """Return the mean thickness of the two plates that continue the flanges, for their weight."""
    inside = _plates_inside(member)
    return (inside["t_d"] + inside["t_o"]) / 2 if "t_d" in member.section else inside["t_d"]


def diaphragms(beam: Member, column: Member) -> Group:
    """Return the members whose flanges continue into the joint as other plates."""
    found = []
    for member in (beam, column):
        if "t_d" in member.section or member.has_own_plates:
            plates = _plates_inside(member)
            if "sigma_z" not in member:
                plates["sigma_z"] = quantity("0 MPa")
            found.append(member.with_values(**plates))
    return Group(found)


def centres(through: Group) -> Group:
    """Return the section inside the joint of each member, with the forces of sides a and b."""
    found = []
    for member in through:
        assert isinstance(member, Member)
        m, (a, b), inside = member.section, member.sides, _plates_inside(member)
        values = {"M_a": a.M, "M_b": b.M, "N_a": a.N, "N_b": b.N}
        if "N_z" in a:
            values |= {"N_za": a.N_z, "N_zb": b.N_z}
        if "N_fd" in m:
            values |= {"N_f": m.N_fd, "t_f": minimum(inside["t_d"], inside["t_o"])}
        if member.has_own_plates:
            values |= {name: maximum(*member.each(name)) for name in ("t_w", "sigma_y_w")}
        centre = m.part(m.suffix, m.label, **values)
        found.append(Sides(centre, [centre], ()))
    return Group(found)


@formula(ref=(), unit="kN", ja="部材のせん断力を直接受けるフランジの降伏軸力")
def N_fv(N_f: Expr) -> Expr:
    """Squash load of the flanges that take the member's shear directly."""
    return N_f / 2


def flanges_under(member: Member) -> Expr:
    """Return the other member's `N_f`, over its sides, and no more than its diaphragms allow."""
    first, *others = (
        minimum(side.N_f, side.N_fd) if "N_fd" in side else side.N_f for side in member.other.sides
    )
    total: Expr = sum(others, first)
    return total


@formula(ref=(), ja="終局限界：部材のせん断力を受ける隅角部腹板とフランジ")
def uls_panel_transfer(nu_u: Expr, V: Expr, N_fv: Expr, Q_p: Expr) -> Expr:
    """Ultimate: panel and flange, under the member's shear."""
    return nu_u * abs(V) / (N_fv + Q_p)


def just_inside(members: Group) -> Group:
    """Return the legs as they are just inside the joint, where their plates or shear differ."""
    found = []
    for side in members.legs:
        strengths = {}
        if "N_wp" in side:
            strengths["N_wT"] = side.N_wp
        if "N_fd" in side:
            strengths["N_fT"] = side.N_fd * side.N_fT / side.N_f
        if strengths:
            label = Text(f"{side.label.en}, inside the joint", f"{side.label.ja}、隅角部内")
            inside = side.part(f"{side.suffix}p", label, **strengths)
            found.append(Sides(inside, [inside], ()))
    return Group(found)


@formula(ref=(), unit="kN", ja="フランジで負担しきれない曲げモーメントに等価な力")
def P_w(nu_u: Expr, M: Expr, D: Expr, N_f: Expr) -> Expr:
    """Factored moment beyond the flanges' strength, as a force."""
    return 2 * nu_u * abs(M) / D - N_f


@formula(ref=(), unit="", ja="隅角部腹板に必要な垂直応力度と降伏点応力度の比")
def r_p(P_w: Expr, N_d: Expr, D: Expr, t_p: Expr, sigma_y_p: Expr) -> Expr:
    """Normal stress that the panel must take, as a share of yield."""
    with_bending = maximum(P_w, 0) + sqrt(P_w**2 + N_d**2)
    force = cases((P_w > 0, with_bending), otherwise=maximum(P_w + N_d, 0))
    return force / (2 * D * t_p * sigma_y_p)


@formula(
    ref=(),
    unit="kN",
    ja="隅角部腹板が強度に達するときの部材のせん断力",
    assumption=Text(
        "While an earthquake brings the panel to its strength, a member's shear grows with its "
        "moment, over a shear span of at least twice its depth",
        "地震により隅角部腹板が強度に達するまで、部材のせん断力は曲げモーメントに比例して増加し、"
        "せん断スパンは桁高の2倍以上とする",
    ),
)
def V_py(nu_u: Expr, V: Expr, M: Expr, D: Expr, Q_p: Expr, eta_crp: Expr, u_p: Expr) -> Expr:
    """Shear in the member when the panel reaches its strength."""
    steepness = cases(
        (2 * D * abs(V) > abs(M), 0.5), (abs(V) > 0, D * abs(V) / abs(M)), otherwise=0
    )
    return nu_u * abs(V) + steepness * maximum(eta_crp - u_p, 0) * Q_p
