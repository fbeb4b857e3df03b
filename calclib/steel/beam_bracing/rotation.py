"""Brace spacing against rotation capacity under a moment gradient: section 2."""

from calclib import Expr, Part, Text, cases, formula, maximum, pi, sqrt
from calclib.steel.sources import NAKAMURA as NW

_ONE_END = Text(
    "After [NW] (11), the range of one yielded end reads as if `alpha` and `beta` each lay "
    "between −1 and 1. "
    "It is their product, since `beta` is never below 1.",
    "[NW] 式 (11) の後の適用条件は `alpha`、`beta` それぞれの範囲のように読めるが、`beta` は常に "
    "1 以上であるため、両者の積の範囲とした。",
)
YIELDED = Text(
    "Yielded share of the length, at the larger moment",
    "大きい方のモーメント側の塑性化領域の長さの比",
)


@formula(ref=NW.eq("15"), unit="", ja="曲げモーメント勾配による修正係数")
def C(alpha: Expr) -> Expr:
    """Moment-gradient factor."""
    return 1.88 / sqrt(1 + 1.538 * alpha + alpha**2)


@formula(ref=NW.eq("17"), unit="", ja="ねじり定数のパラメータ")
def j(J: Expr, A: Expr, H: Expr) -> Expr:
    """Torsion parameter."""
    return J / (A * H**2)


@formula(ref=NW.eq("2"), unit="", ja="耐力上昇率")
def beta(alpha: Expr, gamma_1: Expr) -> Expr:
    """The larger end moment over the plastic moment."""
    return 1 / (1 - (1 - alpha) * gamma_1)


@formula(ref=NW.eq("13"), unit="", ja="他端の塑性化領域が始まる位置", departure=_ONE_END)
def gamma_2(alpha: Expr, beta: Expr, gamma_1: Expr) -> Expr:
    """Where yielding at the other end begins; 1 if that end stays elastic."""
    return cases((alpha * beta >= -1, 1), otherwise=2 / (1 - alpha) - gamma_1)


@formula(ref=NW.eq("13"), unit="", ja="他端の塑性化による回転の減少項")
def a_3(
    gamma_2: Expr, eps_st_over_eps_y: Expr, E_over_E_st: Expr, alpha: Expr, gamma_1: Expr
) -> Expr:
    """Rotation lost to yielding at the other end."""
    plateau = 3 * (eps_st_over_eps_y - 1) * (1 - (1 - alpha) * gamma_1)
    hardening = (E_over_E_st - 1) * (1 + alpha - (1 - alpha) * gamma_1)
    return cases((gamma_2 >= 1, 0), otherwise=(1 - gamma_2) ** 2 * (plateau - hardening))


@formula(ref=(NW.eq("8"), NW.eq("13")), unit="", ja="端部の回転を表す項")
def a_2(alpha: Expr, eps_st_over_eps_y: Expr, E_over_E_st: Expr, gamma_1: Expr, a_3: Expr) -> Expr:
    """Term for the end rotation."""
    plateau = 3 * (eps_st_over_eps_y - 1) * gamma_1 * (2 - gamma_1) * (1 - (1 - alpha) * gamma_1)
    hardening = (E_over_E_st - 1) * (1 - alpha) * gamma_1**2 * (3 - gamma_1)
    return 2 + alpha + plateau + hardening - a_3


@formula(ref=(NW.eq("8"), NW.eq("13")), unit="", ja="回転容量")
def R(a_2: Expr, alpha: Expr, gamma_1: Expr) -> Expr:
    """Rotation capacity."""
    return a_2 / ((2 + alpha) * (1 - (1 - alpha) * gamma_1)) - 1


@formula(ref=(NW.eq("11"), NW.eq("14")), unit="", ja="塑性化領域による柔性の増加項")
def a_4(gamma_1: Expr, gamma_2: Expr, alpha: Expr) -> Expr:
    """Term for the flexibility that the yielded length adds."""
    near = gamma_1 * (3 * (2 - gamma_1) - gamma_1 * (1 - alpha) * (3 - 2 * gamma_1))
    far = (1 - gamma_2) ** 2 * (1 + (1 - alpha) * (1 - 2 * gamma_1))
    return cases((gamma_2 >= 1, near), otherwise=near - far)


@formula(ref=(NW.eq("11"), NW.eq("14")), unit="", ja="曲げ剛性低下係数")
def tau(alpha: Expr, E_over_E_st: Expr, a_4: Expr) -> Expr:
    """Reduction of the lateral bending stiffness."""
    return (2 + alpha) / (2 + alpha + (E_over_E_st - 1) * a_4)


@formula(ref=NW.eq("17"), unit="", ja="横座屈のパラメータ")
def q(C: Expr, beta: Expr, E: Expr, sigma_y: Expr, A: Expr, H: Expr, Z_p: Expr) -> Expr:
    """Buckling parameter."""
    return (C / beta) ** 2 * (E / sigma_y) ** 2 * (A * H / (2 * Z_p)) ** 2


@formula(
    ref=NW.eq("17"),
    unit="",
    ja="横方向細長比",
    departure=Text(
        "[NW] (17) has its last bracket outside the root. Inside, it equals (1a) under uniform "
        "moment, and solves the buckling equation. "
        "The text after it names (10) where (11) is meant.",
        "[NW] 式 (17) は末尾の括弧が根号の外にある。根号内に含めると均等モーメントで式 (1a) "
        "と一致し、座屈条件式を満たす。直後の本文の式 (10) は式 (11) と読む。",
    ),
)
def lambda_y(tau: Expr, nu: Expr, q: Expr, j: Expr) -> Expr:
    """Slenderness at which the beam buckles."""
    return sqrt(tau * pi**2 / (1 + nu) * q * j * (1 + sqrt(1 + (1 + nu) ** 2 / (q * j**2))))


@formula(ref=NW.at("2"), unit="mm", ja="最大補剛間隔")
def l_max(lambda_y: Expr, i_y: Expr, K_e: Expr) -> Expr:
    """Largest spacing of the braces."""
    return lambda_y * i_y / K_e


@formula(ref=NW.at("2"), ja="横方向補剛間隔")
def spacing(l_b: Expr, l_max: Expr) -> Expr:
    """Spacing of the braces."""
    return l_b / l_max


@formula(ref=NW.at("2"), unit="", ja="補剛間隔に対する横方向有効細長比")
def lambda_b(K_e: Expr, l_b: Expr, i_y: Expr) -> Expr:
    """Slenderness at the given spacing."""
    return K_e * l_b / i_y


@formula(ref=NW.eq("8"), unit="", ja="全長が塑性化したときの回転容量")
def R_max(alpha: Expr, eps_st_over_eps_y: Expr, E_over_E_st: Expr) -> Expr:
    """Rotation capacity with the whole length yielded."""
    hardening = 2 * (E_over_E_st - 1) * (1 - alpha)
    return (2 + alpha + 3 * (eps_st_over_eps_y - 1) * alpha + hardening) / ((2 + alpha) * alpha) - 1


def wholly_yielded(alpha: Expr, lambda_b: Expr, lambda_p: Expr) -> Expr:
    return (alpha > 0) & (lambda_b <= lambda_p)


@formula(ref=NW.at("2"), unit="", symbol="R_l", ja="補剛間隔から得られる回転容量")
def R_spacing(
    lambda_b: Expr, lambda_e: Expr, alpha: Expr, lambda_p: Expr, R_max: Expr, R_b: Expr
) -> Expr:
    """Rotation capacity that the spacing delivers."""
    return cases(
        (lambda_b >= lambda_e, 0), (wholly_yielded(alpha, lambda_b, lambda_p), R_max), otherwise=R_b
    )


def yielded_range(calc: Part) -> tuple[float, Expr]:
    """Return the range of `gamma_1`: the whole length, but short of where `beta` is infinite."""
    return 0, 0.999 / maximum(1 - calc.alpha, 0.999)


def slenderness_limits(calc: Part) -> None:
    """Add `lambda_e` and `lambda_p`: (17) with nothing yielded, and with everything."""
    text = Text(
        "Slenderness at which the beam buckles on reaching `M_p`",
        "`M_p` に達すると同時に横座屈する細長比",
    )
    calc.step("lambda_e", lambda_y(tau=1, q=calc.step("q_e", q(beta=1))), text=text)
    text = Text("Slenderness that lets the whole length yield", "全長が塑性化できる細長比")
    possible = calc.alpha > 0
    q_p = calc.step("q_p", q(beta=1 / calc.alpha), when=possible)
    calc.step("lambda_p", lambda_y(tau=1 / calc.E_over_E_st, q=q_p), text=text, when=possible)
