"""The corner's premises as functions, for a notebook that reads `CORNER_INPUTS`."""

from calclib import Part, Text, maximum
from calclib.steel import stiffened_plate
from calclib.steel.box_corner import both_methods, cautions, premises, through_panel
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.members import Member, Sides
from calclib.steel.first_release.stiffened_plate import peak_at_web, stiffener_buckling
from calclib.steel.sources import GUIDE, NAKAI


def equilibrium(beam: Member, column: Member) -> None:
    """Add the premise that `unbalanced_M` is within 10% of the largest term in the balance."""
    calc = beam.section.sheet
    # Each side's own terms: the net moment of a nearly balanced T is only a rounding error.
    terms = [side.step(premises.M_t) for side in (*beam.sides, *column.sides)]
    calc.premise(
        "equilibrium",
        abs(calc.unbalanced_M) <= 0.1 * maximum(*terms),
        premises.BALANCED,
    )


def flange_slenderness(member: Member) -> None:
    """Add the premise that `R_f` is at most `STOCKY`, unless buckling is checked."""
    checks = ("local_buckling", "overall_buckling") if "h_s" in member else ()
    member.section.premise(
        "flange_slenderness",
        member.R_f <= premises.STOCKY,
        premises.STOCKY_FLANGES,
        ref=(NAKAI.eq("A.6"), GUIDE.at("5.6")),
        of=[member.sigma_y_f],
        covered_by=[side.full_name(check) for side in member.sides for check in checks],
    )
    if not checks:
        cautions.on_unsized_stiffeners(Group([member]))


def panel_buckling(panel: Sides) -> None:
    """Add the premise that the factored `tau_p` is at most `tau_cr`, along every edge."""
    calc = panel.section.sheet
    calc.premise(
        "panel_buckling",
        calc.nu_u * maximum(*(abs(edge.tau_p) for edge in panel.sides)) <= calc.tau_cr,
        premises.STABLE_PANEL,
        of=[calc.sigma_y_p],
    )


def web_buckling(member: Member) -> None:
    """Add a premise that breaks only if the webs buckle however firmly the flanges hold them."""
    for side in member.sides:
        holds = (side.u_w <= 1) | (side.u_ws <= 1) if "n_w" in side else side.u_w <= 1
        side.premise("web_buckling", holds, premises.STABLE_WEBS, of=[side.Psi])
    cautions.on_restraint_of_webs(Group([member]))


def flange_middle(member: Member) -> None:
    """The middle governs where shear lag acts against the member's own moment."""
    for m in member.sides:
        middle = maximum(abs(m.sigma_o - m.sigma_sc), abs(m.sigma_i - m.sigma_sc))
        m.premise(
            "flange_middle",
            middle <= maximum(abs(m.sigma_mo), abs(m.sigma_mi), m.sigma_y_f / m.nu_s),
            premises.PEAK_GOVERNS,
            ref=NAKAI.eq("13a"),
            of=[m.sigma_mo, m.sigma_mi],
        )


def stiffened_flange(member: Member) -> None:
    """Add the premises that the bars stay straight, and that the end panel governs."""
    stiffener_buckling(member.section, maximum(*member.each("sigma_mean")))
    for m in member.sides:
        peak_at_web(m, maximum(m.sigma_i - m.sigma_sc, m.sigma_sc - m.sigma_o))


def panel_axial(member: Member, panel: Sides) -> None:
    """The axial force that runs through, less what the flanges can carry, falls to the panel."""
    if not member.runs_through:
        return
    m = member.section
    share = m.step(premises.n_p(m.nu_u, *member.each("N")))
    shear = maximum(*(edge.uls_panel for edge in panel.sides))
    m.premise(
        "panel_axial",
        (share <= 0) | (share**2 + shear**2 <= 1),
        premises.PANEL_CARRIES_AXIAL,
        of=[m.sigma_y_p],
    )


def panel_moment(member: Member, panel: Sides) -> None:
    """Add the premises that the member keeps its strength, and stays elastic, inside the joint."""
    if not (member.runs_through and through_panel.may_differ(member)):
        return
    m = member.section
    m.step(through_panel.N_wp(shear=maximum(*(edge.uls_panel for edge in panel.sides))))
    for side in member.sides:
        strength = side.step(through_panel.M_pp)
        side.premise(
            "panel_moment",
            (m.t_p * m.sigma_y_p >= m.t_w * m.sigma_y_w) | (m.nu_u * abs(side.M) <= strength),
            premises.PANEL_CARRIES_MOMENT,
            of=[m.sigma_y_p],
        )
    m.step("A_p", both_methods.A(t_w=m.t_p), text=Text("Area inside the joint", "隅角部内の断面積"))
    inertia = Text("Second moment of area inside the joint", "隅角部内の断面2次モーメント")
    m.step("I_p", both_methods.I(t_w=m.t_p), text=inertia)
    stress = m.step(through_panel.sigma_pt(*member.each("M"), *member.each("N")))
    shear = maximum(*(edge.sls_panel for edge in panel.sides))
    m.premise(
        "panel_elastic",
        ((m.t_p >= m.t_w) & (m.sigma_y_p >= m.sigma_y_w))
        | ((m.nu_s * stress / m.sigma_y_p) ** 2 + shear**2 <= 1),
        premises.PANEL_ELASTIC,
        of=[m.sigma_y_p],
    )


def column_curves(beam: Member, column: Member) -> None:
    """Add the coefficients of (5.30), for the grade of each flange that has stiffeners."""
    calc = beam.section.sheet
    stiffened = [member for member in (beam, column) if "h_s" in member]
    own = [member for member in stiffened if f"grade_f{member.suffix}" in calc]
    if len(own) < len(stiffened):
        stiffened_plate.column_curve(calc)
    for member in own:
        stiffened_plate.column_curve(member.section, f"grade_f{member.suffix}")


def flange_plate(member: Member) -> Part:
    """Return the member as a part in which `sigma_y` is that of its flanges."""
    return member.section.part(member.suffix, member.label, sigma_y=member.sigma_y_f)


def flange_with_stiffeners(member: Member) -> Part:
    """The bars are of the flange's grade, and may be thick enough to yield before it."""
    sigma_y = member.sigma_y_s if "sigma_y_s" in member else member.sigma_y_f
    return member.section.part(member.suffix, member.label, sigma_y=sigma_y)


def on_limits(calc: Part) -> None:
    """Say what the inputs can neither prove nor disprove, and what this notebook lacks."""
    calc.warn(
        Text(
            "This notebook checks neither the panel under a load on the joint or a moment that "
            "runs through, nor its inelastic buckling. The built-in report does.",
            "本計算書は、隅角部に作用する荷重や隅角部を通過する曲げモーメントに対する隅角部腹板の"
            "強度、およびその非弾性座屈を照査していない。標準の計算書ではこれらを照査する。",
        )
    )
    cautions.on_plates_and_stiffeners(calc)
    calc.not_checked(
        Text(
            "Diaphragms, welds, buckling of whole members, and forces out of the frame's plane.",
            "ダイヤフラム、溶接部、部材の全体座屈、およびラーメン面外の断面力。",
        )
    )
