"""The panel as the webs of a member that runs through it."""

from calclib import Expr, cases, formula, maximum, sqrt
from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner.members import Member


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


def may_differ(member: Member) -> bool:
    """Tell whether the panel or this member's webs have a thickness or a steel of their own."""
    calc = member.section.sheet
    return member.has_own_plates or any(
        f"t_{plate}" in calc or f"grade_{plate}" in calc or calc.is_given(f"sigma_y_{plate}")
        for plate in ("p", f"w{member.suffix}")
    )


__getattr__ = from_first_release(__name__, "panel_moment", home="box_premises")
