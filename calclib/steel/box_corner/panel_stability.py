"""Buckling of the panel under the forces that run through it, by the interaction of the webs."""

from calclib import Expr, Text, cases, formula, maximum
from calclib.steel.box_corner.premises import CLAMPED, SIMPLY_SUPPORTED

STABLE = Text(
    "The panel does not buckle under the forces that run through it, together with its shear",
    "隅角部腹板が、通過する断面力とせん断力により座屈しない",
)


@formula(ref=(), unit="MPa", ja="通過する軸力による隅角部腹板の圧縮応力度")
def sigma_pc(N_a: Expr, N_b: Expr, A: Expr) -> Expr:
    """Compression in the panel, from the axial force that runs through."""
    return (N_a + N_b) / (2 * A)


@formula(ref=(), unit="MPa", ja="通過する曲げモーメントによる隅角部腹板の曲げ応力度")
def sigma_pb(M_a: Expr, M_b: Expr, D: Expr, I: Expr) -> Expr:
    """Bending stress in the panel, from the moment that runs through."""
    return abs(M_a + M_b) * D / (4 * I)


@formula(ref=(), unit="", ja="隅角部腹板の座屈相関式の垂直応力度の項（無補剛・両縁固定）")
def u_pn(nu_u: Expr, sigma_pc: Expr, sigma_pb: Expr, sigma_ep: Expr) -> Expr:
    """Normal stresses' part in the panel's buckling, unstiffened and with clamped edges."""
    axial, bending = (k * sigma_ep for k in CLAMPED[:2])
    return maximum(nu_u * sigma_pc / axial + (nu_u * sigma_pb / bending) ** 2, 0)


@formula(ref=(), unit="MPa", ja="隅角部腹板の弾性せん断座屈応力度（無補剛・両縁固定）")
def tau_cp(k_cp: Expr, sigma_ep: Expr) -> Expr:
    """Elastic buckling stress of the panel in shear, unstiffened and with clamped edges."""
    return k_cp * sigma_ep


@formula(ref=(), unit="mm", ja="部材軸直角方向の区画の幅（長辺が収まる場合は長辺）")
def b_ps(d_s: Expr, l_s: Expr, D: Expr) -> Expr:
    """Width of the sub-panel across the member: its long side, if that fits."""
    return cases((l_s <= D, l_s), otherwise=d_s)


@formula(ref=(), unit="", ja="区画の圧縮に対する座屈係数（周辺単純支持）")
def k_ps(b_ps: Expr, d_s: Expr) -> Expr:
    """Coefficient in compression of the sub-panel, with simply supported edges."""
    return (b_ps / d_s + d_s / b_ps) ** 2


@formula(ref=(), unit="", ja="区画の座屈相関式の垂直応力度の項（圧縮縁側・周辺単純支持）")
def u_pns(
    nu_u: Expr, sigma_pc: Expr, sigma_pb: Expr, sigma_ep: Expr, b_ps: Expr, k_ps: Expr, D: Expr
) -> Expr:
    """Normal stresses' part in the buckling of a sub-panel at the more compressed edge."""
    share = b_ps / D
    axial, bending = (k * sigma_ep / share**2 for k in (k_ps, SIMPLY_SUPPORTED[1]))
    mean = maximum(sigma_pc + sigma_pb * (1 - share), 0)
    return nu_u * mean / axial + (nu_u * sigma_pb * share / bending) ** 2


@formula(ref=(), unit="", ja="隅角部腹板の座屈相関式の値")
def u_pw(normal: Expr, nu_u: Expr, tau: Expr, tau_cr: Expr) -> Expr:
    """Buckling interaction of the panel."""
    return normal + (nu_u * tau / tau_cr) ** 2
