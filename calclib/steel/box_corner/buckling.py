"""What the corner hands to the stiffened-plate checks."""

from calclib import Expr, Part, formula, maximum
from calclib.steel import stiffened_plate
from calclib.steel.box_corner.members import Member
from calclib.steel.sources import GUIDE, NAKAI


@formula(ref=(), unit="mm", ja="等間隔に配置した縦補剛材の間隔")
def b_l(B: Expr, n: Expr) -> Expr:
    """Spacing of the stiffeners, set out evenly."""
    return B / (n + 1)


@formula(ref=GUIDE.eq("5.26"), unit="MPa", ja="両フランジのうちの最大圧縮応力度")
def sigma_max(sigma_mi: Expr, sigma_mo: Expr) -> Expr:
    """Peak compressive stress, in whichever flange."""
    return maximum(sigma_mi, -sigma_mo, 0)


@formula(ref=(NAKAI.eq("26"), GUIDE.eq("5.27")), unit="MPa", ja="両フランジのうちの平均圧縮応力度")
def sigma_mean(sigma_i: Expr, sigma_o: Expr) -> Expr:
    """Mean compressive stress, in whichever flange."""
    return maximum(sigma_i, -sigma_o, 0)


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
