"""What the corner hands to the stiffened-plate checks."""

from calclib.core.expr import Expr, maximum
from calclib.core.formula import formula
from calclib.steel.sources import GUIDE, NAKAI


@formula(ref=(), unit="mm", ja="縦補剛材の間隔、等間隔配置")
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
