"""A panel that is thinner or weaker than the webs of a member that runs through it."""

from calclib import Expr, Text, cases, formula, maximum, sqrt
from calclib.steel.box_corner import both_methods
from calclib.steel.box_corner.members import Member, Sides


@formula(ref=(), unit="kN", ja="せん断力を考慮した隅角部腹板2枚の降伏軸力")
def N_wp(D: Expr, t_p: Expr, sigma_y_p: Expr, shear: Expr) -> Expr:
    """Squash load of the panel's two plates, with their shear."""
    return 2 * D * t_p * sigma_y_p * sqrt(maximum(1 - shear**2, 0))


@formula(ref=(), unit="kN*m", ja="軸力を考慮した隅角部内の全塑性モーメント")
def M_pp(N_f: Expr, D: Expr, N_wp: Expr, N_d: Expr) -> Expr:
    """Plastic moment inside the joint, with the axial force."""
    return cases(
        (N_d < N_wp, N_f * D / 2 + N_wp * D / 4 * (1 - (N_d / N_wp) ** 2)),
        otherwise=maximum(N_f + N_wp - N_d, 0) * D / 2,
    )


@formula(ref=(), unit="MPa", ja="隅角部を通過する断面力による隅角部腹板の垂直応力度")
def sigma_pt(M_a: Expr, M_b: Expr, N_a: Expr, N_b: Expr, D: Expr, I_p: Expr, A_p: Expr) -> Expr:
    """Normal stress in the panel, from the forces that run through."""
    return abs(M_a + M_b) * D / (4 * I_p) + abs(N_a + N_b) / (2 * A_p)


def _may_differ(member: Member) -> bool:
    """Tell whether the panel or this member's webs have a thickness or a steel of their own."""
    calc = member.section.sheet
    return any(
        f"t_{plate}" in calc or f"grade_{plate}" in calc or calc.is_given(f"sigma_y_{plate}")
        for plate in ("p", f"w{member.suffix}")
    )


def panel_moment(member: Member, panel: Sides) -> None:
    """Add the premises that the member keeps its strength, and stays elastic, inside the joint."""
    if not (member.runs_through and _may_differ(member)):
        return
    m = member.section
    m.step(N_wp(shear=maximum(*(edge.uls_panel for edge in panel.sides))))
    for side in member.sides:
        strength = side.step(M_pp)
        side.premise(
            "panel_moment",
            (m.t_p * m.sigma_y_p >= m.t_w * m.sigma_y_w) | (m.nu_u * abs(side.M) <= strength),
            Text(
                "The panel is as strong as the webs, or carries the moment",
                "隅角部腹板が腹板と同等以上の強度をもつか、曲げモーメントに耐える",
            ),
            of=[m.sigma_y_p],
        )
    m.step("A_p", both_methods.A(t_w=m.t_p), text=Text("Area inside the joint", "隅角部内の断面積"))
    inertia = Text("Second moment of area inside the joint", "隅角部内の断面2次モーメント")
    m.step("I_p", both_methods.I(t_w=m.t_p), text=inertia)
    stress = m.step(sigma_pt(*member.each("M"), *member.each("N")))
    shear = maximum(*(edge.sls_panel for edge in panel.sides))
    m.premise(
        "panel_elastic",
        ((m.t_p >= m.t_w) & (m.sigma_y_p >= m.sigma_y_w))
        | ((m.nu_s * stress / m.sigma_y_p) ** 2 + shear**2 <= 1),
        Text(
            "The panel is as thick and strong as the webs, or stays elastic in service",
            "隅角部腹板の板厚と強度が腹板以上であるか、使用限界状態で降伏しない",
        ),
        of=[m.sigma_y_p],
    )
