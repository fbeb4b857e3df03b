"""Equilibrium of an unloaded joint whose members meet at the angle theta.

Each member's forces act on its square section through the inner corner.
"""

from calclib import Expr, Part, Text, cos, formula, maximum, minimum, quantity, sin
from calclib.steel.aliases import from_first_release

BALANCED = Text(
    "The moments balance at `theta`", "交角 `theta` の隅角部に作用するモーメントがつり合う"
)


@formula(ref=(), unit="mm", ja="結合断面から部材軸の交点までの距離")
def e(D_k: Expr, D: Expr, theta: Expr) -> Expr:
    """Distance from the joint's section to where the members' axes meet."""
    return (D_k + D * cos(theta)) / (2 * sin(theta))


@formula(ref=(), unit="kN", symbol="Delta_N", ja="はり軸方向の不つり合い力")
def unbalanced_N_1(N_1: Expr, V_2: Expr, N_2: Expr, theta: Expr) -> Expr:
    """Unbalanced force along the beam."""
    return N_1 - (V_2 * sin(theta) - N_2 * cos(theta))


@formula(ref=(), unit="kN", symbol="Delta_V", ja="はり軸直角方向の不つり合い力")
def unbalanced_N_2(N_2: Expr, V_2: Expr, V_1: Expr, theta: Expr) -> Expr:
    """Unbalanced force across the beam."""
    return N_2 * sin(theta) + V_2 * cos(theta) - V_1


@formula(ref=(), unit="kN*m", symbol="Delta_M", ja="部材軸の交点まわりの不つり合いモーメント")
def unbalanced_M(M_1: Expr, V_1: Expr, e_1: Expr, M_2: Expr, V_2: Expr, e_2: Expr) -> Expr:
    """Unbalanced moment about the point where the axes meet."""
    return M_1 + V_1 * e_1 - (M_2 + V_2 * e_2)


@formula(ref=(), unit="kN*m", ja="モーメントのつり合い式の最大の項")
def M_ref(M_1: Expr, V_1: Expr, e_1: Expr, M_2: Expr, V_2: Expr, e_2: Expr) -> Expr:
    """Largest term in the balance of moments."""
    return maximum(abs(M_1), abs(V_1 * e_1), abs(M_2), abs(V_2 * e_2))


@formula(ref=(), unit="kN*m", ja="小さい方の部材の許容曲げモーメント")
def M_a(sigma_a: Expr, W_1: Expr, W_2: Expr) -> Expr:
    """Allowable moment of the weaker member."""
    return sigma_a * minimum(W_1, W_2)


@formula(ref=(), unit="kN", symbol="Delta_C", ja="柱軸方向の不つり合い力")
def along_column(unbalanced_N_2: Expr, unbalanced_N_1: Expr, theta: Expr) -> Expr:
    """Unbalanced force along the column."""
    return unbalanced_N_2 * sin(theta) + unbalanced_N_1 * cos(theta)


def right_angle_unless_given(calc: Part) -> None:
    """Add `theta` as 90°, with that assumption, if it is not an input."""
    if "theta" not in calc:
        text = Text("Angle between beam and column", "はりと柱の交角")
        calc.step("theta", quantity("90 deg"), unit="deg", text=text)
        calc.assume(
            Text(
                "`theta` is not given, so the forces are balanced as for a right angle.",
                "`theta` の入力がないため、断面力のつり合いは直交隅角部として確認した。",
            )
        )


def warn_of_imbalance(calc: Part) -> None:
    """Warn of an imbalance that is too small to break the premise."""
    force = maximum(abs(calc.unbalanced_N_1), abs(calc.unbalanced_N_2))
    calc.warn(
        Text(
            "The forces on the joint are out of balance by over 1%: check their signs, and "
            "`theta`.",
            "隅角部の断面力の不つり合いが 1% を超える。符号と `theta` を確認すること。",
        ),
        when=(force > calc.F_tol) | (abs(calc.unbalanced_M) > 0.01 * calc.M_ref),
    )


__getattr__ = from_first_release(__name__, "equilibrium")
