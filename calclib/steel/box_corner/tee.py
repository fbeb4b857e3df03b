"""A T corner, as two L corners back to back: the beam runs through, with sides a and b."""

from calclib import Expr, Text, formula
from calclib.steel.aliases import from_first_release
from calclib.steel.sources import NAKAI

_SUPERPOSED = NAKAI.at("2.(1)")
_READING = Text(
    "The T corner is two L corners back to back. [N] Fig. 1 is missing from our copy, so the signs "
    "are inferred: the section forces are added first, and the formulas applied to the net "
    "flange forces",
    "T 形隅角部は2つの L 形隅角部の重ね合わせとする。[N] 図-1 "
    "を参照できないため符号は推定であり、断面力を先に合成し、正味のフランジ力に各式を適用した",
)


@formula(ref=_SUPERPOSED, assumption=_READING)
def net(a: Expr, b: Expr) -> Expr:
    """Side a less side b."""
    return a - b


@formula(ref=_SUPERPOSED)
def mirrored(x: Expr) -> Expr:
    """The same force, in the signs of the other corner."""
    return -x


@formula(ref=_SUPERPOSED, unit="kN", ja="隅角部腹板に鉛直方向に作用するせん断力")
def F_p(F_o: Expr, V_far: Expr) -> Expr:
    """Force that shears the panel: the far flange of the column, with the far side's shear."""
    return F_o + V_far


__getattr__ = from_first_release(__name__, "SIDES", "beam_sides", "column_sides", "superpose")
