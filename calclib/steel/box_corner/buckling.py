"""What the corner hands to the stiffened-plate checks."""

from calclib import Expr, Part, formula, maximum, minimum
from calclib.steel import stiffened_plate
from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import plates
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.members import Sides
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


def is_counted(member: Sides) -> bool:
    """Tell whether the flanges have stiffeners. `flange_slenderness` guards a sweep from none."""
    return bool(member.section.n.value > 0)


def stiffened_flanges(sections: Group) -> list[Part]:
    """Add the coefficients of (5.30), and return each flange with its bars.

    The bars are of the flange's grade, and may be thick enough to yield before it.
    """
    found = []
    for flange in sections.sections:
        calc, plate = flange.sheet, f"f{flange.suffix}"
        grade = plates.grade_of(plate, calc)
        if grade != "grade":
            stiffened_plate.column_curve(flange, grade)
        elif "alpha_c" not in calc:
            stiffened_plate.column_curve(calc)
        sigma_y = flange.sigma_y_f
        if f"sigma_y_s{flange.suffix}" in calc:
            sigma_y = flange.sigma_y_s
        elif "sigma_y_s" in flange:
            sigma_y = minimum(sigma_y, flange.sigma_y_s)
        found.append(flange.part(flange.suffix, flange.label, sigma_y=sigma_y))
    return found


__getattr__ = from_first_release(
    __name__, "column_curves", "flange_plate", "flange_with_stiffeners", home="box_premises"
)
