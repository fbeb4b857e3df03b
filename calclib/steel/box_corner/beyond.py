"""The plain section where the reinforcement ends, which has no shear lag: [N] 4.(4)."""

from calclib import Expr, Part, Text, formula, minimum, quantity
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.members import ACTIONS, Sides
from calclib.steel.sources import GUIDE, NAKAI

_SHARED = ("D", "n", "n_w", "a", "h_s", "t_s", "L_r")
_KEPT = ("N", "V", "T", "V_z")
_CONSTANT_SHEAR = Text(
    "The members carry no load within the reinforced length", "補強範囲内の部材には荷重が作用しない"
)


@formula(ref=(NAKAI.at("4.(4)"), GUIDE.at("5.3 (7)")), ja="補強範囲の長さ")
def reinforced_length(l_r: Expr, L_r: Expr) -> Expr:
    """Reinforced length."""
    return l_r / L_r


@formula(ref=(), unit="kN*m", ja="曲げモーメント", assumption=_CONSTANT_SHEAR)
def moment(M: Expr, V: Expr, L_r: Expr) -> Expr:
    """Moment."""
    return M - V * L_r


@formula(ref=(), unit="kN*m", ja="面外曲げモーメント（増加する側とする）")
def moment_z(M_z: Expr, V_z: Expr, L_r: Expr) -> Expr:
    """Moment out of the plane, taken to grow."""
    return abs(M_z) + abs(V_z) * L_r


def _label(member: Text) -> Text:
    return Text(f"{member.en}, past the reinforcement", f"{member.ja}、補強範囲外")


def _section(m: Part) -> Part:
    calc, suffix = m.sheet, f"{m.suffix}r"
    values = {name: m[name] for name in _SHARED if name in m}
    values |= {"sigma_s": quantity("0 MPa"), "m_sp": quantity("0 kN*m"), "t": calc[f"t_f{suffix}"]}
    values["sigma_y"] = minimum(calc[f"sigma_y_f{suffix}"], calc[f"sigma_y_w{suffix}"])
    section: Part = calc.part(suffix, _label(m.label), **values)
    return section


def plain_sections(members: Group) -> Group:
    """Add the moments where each reinforcement ends, and return those sections, `1r` and `2r`."""
    found = []
    for member in members.having("L_r"):
        section, sides = _section(member.section), []
        for face in member.sides:
            forces = {name: face[name] for name in _KEPT if name in face}
            side = section.part(f"{face.suffix}r", _label(face.label), **forces)
            side.step("M", moment(face.M))
            if "M_z" in face:
                side.step("M_z", moment_z(face.M_z))
            sides.append(side)
        found.append(Sides(sides[0] if len(sides) == 1 else section, sides, ACTIONS))
    return Group(found)
