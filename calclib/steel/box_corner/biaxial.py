"""Forces out of the frame's plane, by beam theory, Bredt's formula and plastic theory.

Only their magnitudes count: a box is symmetric, so one of its corners always takes the sum.
"""

from calclib import Expr, cases, formula, maximum, minimum, quantity, sqrt


@formula(ref=(), unit="mm3", ja="面外曲げに対する断面係数")
def W_z(B: Expr, t_f: Expr, D: Expr, t_w: Expr) -> Expr:
    """Section modulus out of the plane."""
    return (t_f * B**3 / 3 + D * t_w * B**2) / (B + t_w)


@formula(ref=(), unit="MPa", ja="面外曲げによる垂直応力度")
def sigma_z(M_z: Expr, W_z: Expr) -> Expr:
    """Stress from bending out of the plane."""
    return abs(M_z) / W_z


@formula(ref=(), unit="MPa", ja="面外せん断力とねじりによるフランジのせん断応力度")
def tau_fT(V_z: Expr, T: Expr, B: Expr, D: Expr, t_f: Expr) -> Expr:
    """Shear stress in the flanges, from the shear out of the plane and the torque."""
    return (abs(V_z) + abs(T) / D) / (2 * B * t_f)


@formula(ref=(), unit="MPa", ja="面内せん断力による分を加えたフランジのせん断応力度")
def tau_fz(tau_fT: Expr, tau_f: Expr) -> Expr:
    """Shear stress in the flanges, with that from the shear in the plane."""
    return tau_fT + abs(tau_f)


@formula(ref=(), unit="MPa", ja="ねじりを含む腹板のせん断応力度")
def tau_wT(V: Expr, T: Expr, B: Expr, D: Expr, t_w: Expr) -> Expr:
    """Shear stress in the webs, with the torque."""
    return (abs(V) + abs(T) / B) / (2 * D * t_w)


@formula(ref=(), unit="MPa", ja="面外の断面力を含むフランジの相当応力度")
def sigma_vf(sigma_mo: Expr, sigma_mi: Expr, sigma_z: Expr, tau_fT: Expr) -> Expr:
    """Equivalent stress in the flanges, with the forces out of the plane."""
    return sqrt((maximum(abs(sigma_mo), abs(sigma_mi)) + sigma_z) ** 2 + 3 * tau_fT**2)


@formula(ref=(), unit="MPa", ja="面外の断面力を含む腹板の相当応力度")
def sigma_vw(sigma_w: Expr, sigma_z: Expr, tau_wT: Expr) -> Expr:
    """Equivalent stress in the webs, with the forces out of the plane."""
    return sqrt((sigma_w + sigma_z) ** 2 + 3 * tau_wT**2)


@formula(ref=(), ja="使用限界：2軸曲げとねじりを受けるフランジ")
def sls_biaxial(nu_s: Expr, sigma_vf: Expr, sigma_y_f: Expr) -> Expr:
    """Serviceability: flanges, with the forces out of the plane."""
    return nu_s * sigma_vf / sigma_y_f


@formula(ref=(), ja="使用限界：2軸曲げとねじりを受ける腹板")
def sls_biaxial_web(nu_s: Expr, sigma_vw: Expr, sigma_y_w: Expr) -> Expr:
    """Serviceability: webs, with the forces out of the plane."""
    return nu_s * sigma_vw / sigma_y_w


@formula(ref=(), unit="MPa", ja="ねじりによる隅角部腹板のせん断応力度")
def tau_T(T: Expr, B: Expr, D: Expr, t_p: Expr) -> Expr:
    """Shear stress in the panel, from the torque."""
    return abs(T) / (2 * B * D * t_p)


@formula(ref=(), unit="MPa", ja="ねじりを含む隅角部腹板の最大せん断応力度")
def tau_pT(tau_max: Expr, of_beam: Expr, of_column: Expr) -> Expr:
    """Largest shear stress in the panel, with the torques."""
    return tau_max + of_beam + of_column


@formula(ref=(), ja="使用限界：ねじりを含む隅角部腹板のせん断")
def sls_panel_torsion(nu_s: Expr, tau_pT: Expr, tau_y_p: Expr) -> Expr:
    """Serviceability: panel shear, with the torques."""
    return nu_s * tau_pT / tau_y_p


@formula(ref=(), ja="終局限界：ねじりを含む隅角部腹板のせん断")
def uls_panel_torsion(nu_u: Expr, tau_pT: Expr, tau_y_p: Expr) -> Expr:
    """Ultimate: panel shear, with the torques."""
    return nu_u * tau_pT / tau_y_p


@formula(ref=(), unit="kN", ja="圧縮側の腹板に同じ応力度を生じさせる軸力")
def N_z(N: Expr, A: Expr, sigma_z: Expr) -> Expr:
    """Axial force that would compress a web as much, with the bending out of the plane."""
    return N + A * sigma_z


@formula(ref=(), unit="MPa", ja="面外曲げを含む最大圧縮応力度")
def sigma_max_z(sigma_mi: Expr, sigma_mo: Expr, sigma_z: Expr) -> Expr:
    """Peak compressive stress, with the bending out of the plane."""
    return maximum(maximum(sigma_mi, -sigma_mo) + sigma_z, 0)


@formula(
    ref=(),
    unit="kN",
    ja="せん断力とねじりを考慮した板2枚の降伏軸力",
    valid=lambda nu_u, tau, sigma_y: sqrt(3) * nu_u * tau < sigma_y,
)
def squash_load(b: Expr, t: Expr, sigma_y: Expr, nu_u: Expr, tau: Expr) -> Expr:
    """Squash load of two plates, with their shear and the torque."""
    return 2 * b * t * sqrt(sigma_y**2 - 3 * (nu_u * tau) ** 2)


@formula(ref=(), unit="kN", ja="面内曲げモーメントに等価なフランジ2枚の力")
def P_y(nu_u: Expr, M: Expr, D: Expr) -> Expr:
    """Factored moment in the plane, as a force on the two flanges."""
    return 2 * nu_u * abs(M) / D


@formula(ref=(), unit="kN", ja="面外曲げモーメントに等価な腹板2枚の力")
def P_z(nu_u: Expr, M_z: Expr, B: Expr) -> Expr:
    """Factored moment out of the plane, as a force on the two webs."""
    return 2 * nu_u * abs(M_z) / B


@formula(
    ref=(),
    unit="kN",
    ja="軸力を差し引いた降伏軸力",
    valid=lambda N_d, N_fT, N_wT: N_d < N_fT + N_wT,
)
def N_R(N_fT: Expr, N_wT: Expr, N_d: Expr) -> Expr:
    """Squash load that the axial force leaves."""
    return N_fT + N_wT - N_d


def _strength(whole: Expr, cut: Expr, N_d: Expr) -> Expr:
    return whole + maximum(cut**2 - N_d**2, 0) / (2 * cut)


def _ratio(P: Expr, P_p: Expr, across: Expr, cut: Expr) -> Expr:
    return (P + sqrt(P**2 + 2 * P_p * across**2 / cut)) / (2 * P_p)


@formula(ref=(), unit="kN", ja="中立軸が両腹板を通る場合の `P_y` の強度")
def P_py(N_fT: Expr, N_wT: Expr, N_d: Expr) -> Expr:
    """Strength for `P_y`, with the neutral axis through both webs."""
    return _strength(N_fT, N_wT, N_d)


@formula(ref=(), unit="kN", ja="中立軸が両フランジを通る場合の `P_z` の強度")
def P_pz(N_fT: Expr, N_wT: Expr, N_d: Expr) -> Expr:
    """Strength for `P_z`, with the neutral axis through both flanges."""
    return _strength(N_wT, N_fT, N_d)


@formula(ref=(), unit="", ja="中立軸が両腹板を通る場合の比")
def u_y(P_y: Expr, P_py: Expr, P_z: Expr, N_wT: Expr) -> Expr:
    """Ratio with the neutral axis through both webs."""
    return _ratio(P_y, P_py, P_z, N_wT)


@formula(ref=(), unit="", ja="中立軸が両フランジを通る場合の比")
def u_z(P_z: Expr, P_pz: Expr, P_y: Expr, N_fT: Expr) -> Expr:
    """Ratio with the neutral axis through both flanges."""
    return _ratio(P_z, P_pz, P_y, N_fT)


@formula(ref=(), unit="kN", ja="中立軸が断面の角を切る場合に `N_R` のうち腹板が占める分")
def N_c(P_y: Expr, P_z: Expr, N_R: Expr, N_fT: Expr, N_wT: Expr) -> Expr:
    """The web's part of `N_R`, if the neutral axis cuts off a corner."""
    # The root for which the two plastic moments are as P_y to P_z.
    b = P_y * N_R / N_fT
    square = b * P_z / N_wT + (P_y / N_fT - P_z / N_wT) * (P_y - P_z)
    root = N_R * (b + P_z - P_y) / (b + sqrt(N_R * maximum(square, 0)))
    return cases((P_y + P_z > 0, root), otherwise=quantity("0 kN"))


@formula(ref=(), unit="", ja="腹板のうち中立軸が切り取る割合")
def c_w(N_c: Expr, N_R: Expr, N_fT: Expr, N_wT: Expr) -> Expr:
    """Share of the web that is cut off."""
    return minimum(maximum(N_c, N_R - N_fT, 0), N_R, N_wT) / N_wT


@formula(ref=(), unit="", ja="フランジのうち中立軸が切り取る割合")
def c_f(c_w: Expr, N_R: Expr, N_fT: Expr, N_wT: Expr) -> Expr:
    """Share of the flange that is cut off."""
    return (N_R - c_w * N_wT) / N_fT


@formula(ref=(), unit="", ja="中立軸が断面の角を切る場合の比")
def u_c(P_y: Expr, P_z: Expr, c_f: Expr, c_w: Expr, N_R: Expr) -> Expr:
    """Ratio with the neutral axis across a corner."""
    return (P_y * c_f + P_z * c_w) / (N_R * (c_f + c_w - c_f * c_w))


@formula(ref=(), ja="終局限界：軸力と2軸曲げ")
def uls_biaxial(
    P_y: Expr, P_z: Expr, N_d: Expr, N_fT: Expr, N_wT: Expr, u_y: Expr, u_z: Expr, u_c: Expr
) -> Expr:
    """Ultimate: both moments with axial force."""
    # The axis cuts both webs if they can carry the axial force and the other moment at collapse.
    return cases((P_z <= (N_wT - N_d) * u_y, u_y), (P_y <= (N_fT - N_d) * u_z, u_z), otherwise=u_c)


NEUTRAL_AXES = (N_R, P_py, P_pz, u_y, u_z, N_c, c_w, c_f, u_c)
"""The steps from the squash loads `N_fT` and `N_wT` to the three ratios."""
