"""The box corner's checks and premises, written directly in NumPy from docs/methods/box-corner.md.

Each function gives the ratios, and where they all pass and the premises hold. A trace also
evaluates its other steps, and the range of every input.
"""

import numpy as np

Arrays = dict[str, np.ndarray]


def yield_stress(t: np.ndarray) -> np.ndarray:
    """Of SM490."""
    return np.where(t <= 40, 313.0, 295.0)


def is_balanced(
    x: Arrays, at_centre: list[np.ndarray], terms: list[np.ndarray], strengths: list[np.ndarray]
) -> np.ndarray:
    """The premises `equilibrium` and `joint_load`."""
    allowed = np.maximum(0.1 * np.maximum(*terms), 0.02 * np.minimum(*strengths))
    largest = np.max([abs(x[name]) for name in ("N_1", "N_2", "V_1", "V_2")], axis=0)
    is_lifted = x["V_1"] - x["N_2"] > 0.1 * largest
    return np.asarray((abs(at_centre[0] - at_centre[1]) <= allowed) & ~is_lifted)


def plain(x: Arrays) -> tuple[Arrays, np.ndarray]:
    """By Nakai's method: 22 checks and 9 premises."""
    nu_s, nu_u, E, mu, B, t_w = 1.14, 1.7, 206000, 0.3, x["B"], x["t_w"]
    euler = np.pi**2 * E / (12 * (1 - mu**2))
    sigma_y_w = yield_stress(t_w)
    tau_y = sigma_y_w / np.sqrt(3)
    ratios, holds, tau_p, at_centre, terms, strengths = {}, {}, [], [], [], []
    for j, k in ("12", "21"):
        D, D_k, t_f, M, N, V = (
            x[name] for name in (f"D_{j}", f"D_{k}", f"t_f{j}", f"M_{j}", f"N_{j}", f"V_{j}")
        )
        sigma_y_f = yield_stress(t_f)
        A, I = 2 * (B * t_f + D * t_w), B * t_f * D**2 / 2 + D**3 * t_w / 6
        W, s, F_o = 2 * I / (D + t_f), D * t_w / (B * t_f), M / D - N / 2
        F_k = x[f"M_{k}"] / D_k + x[f"N_{k}"] / 2 + x[f"V_{k}"] * D / (2 * D_k)
        m_sp = 0.25 * np.sqrt(10 / (1 - mu)) * F_k * B / np.sqrt(2 * s**2 + 7 * s + 3)
        axial, bending, sigma_s = N / A, M / W, m_sp / W
        sigma_o, sigma_i, sigma_sc = bending - axial, bending + axial, (1 + s) / 2 * sigma_s
        outer, inner = abs(sigma_o + sigma_s), abs(sigma_i + sigma_s)
        sigma_w, tau_w = abs(M + m_sp) * D / (2 * I) + abs(axial), V / (2 * D * t_w)
        tau_p += [abs(F) / (2 * D_k * t_w) for F in (F_o + N - x[f"V_{k}"], F_o)]
        Psi, N_d, M_d = nu_u * tau_w / tau_y, nu_u * abs(N), nu_u * abs(M)
        N_f, N_w = 2 * B * t_f * sigma_y_f, 2 * D * t_w * sigma_y_w * np.sqrt(1 - Psi**2)
        M_pN = np.where(
            N_d <= N_w,
            N_f * D / 2 + N_w * D / 4 * (1 - (N_d / N_w) ** 2),
            np.maximum(N_f + N_w - N_d, 0) * D / 2,
        )
        found = {
            "sls_outer_flange": nu_s * outer / sigma_y_f,
            "sls_inner_flange": nu_s * inner / sigma_y_f,
            "sls_web": (nu_s * sigma_w / sigma_y_w) ** 2 + (nu_s * tau_w / tau_y) ** 2,
            "sls_panel": nu_s * tau_p[-1] / tau_y,
            "sls_panel_inner": nu_s * tau_p[-2] / tau_y,
            "uls_panel_inner": nu_u * tau_p[-2] / tau_y,
            "uls_shear": abs(Psi),
            "uls_moment": M_d / (N_f * D / 2 + N_w * D / 4),
            "uls_panel": nu_u * tau_p[-1] / tau_y,
            "uls_axial": N_d / (N_f + N_w),
            "uls_axial_moment": M_d / M_pN,
        }
        ratios |= {f"{name}_{j}": ratio for name, ratio in found.items()}
        middle = np.maximum(abs(sigma_o - sigma_sc), abs(sigma_i - sigma_sc))
        share = nu_u / (euler * (t_w / D) ** 2)
        u_w = share * axial / 6.97 + (share * M * D / (2 * I) / 39.6) ** 2
        R_f = B / t_f * np.sqrt(sigma_y_f / (4 * euler))
        peak = nu_u * np.maximum(sigma_i + sigma_s, -sigma_o - sigma_s)
        stands = (R_f <= 1.3) & (peak <= plate_curve(R_f) * sigma_y_f)
        strengths.append((N_f * D / 2 + N_w * D / 4) / nu_u)
        holds |= {
            f"flange_slenderness_{j}": (R_f <= 0.82) | stands,
            f"flange_middle_{j}": middle <= np.maximum(np.maximum(outer, inner), sigma_y_f / nu_s),
            f"web_buckling_{j}": u_w + (share * tau_w / 8.98) ** 2 <= 1,
        }
        at_centre.append(M + V * D_k / 2)
        terms.append(np.maximum(abs(M), abs(V) * D_k / 2))
    short, long = np.minimum(x["D_1"], x["D_2"]), np.maximum(x["D_1"], x["D_2"])
    tau_cr = (5.34 + 4 * (short / long) ** 2) * euler * (t_w / short) ** 2
    tau_u = np.minimum((0.4 / np.sqrt(tau_y / tau_cr)) ** 0.3, 1) * tau_y
    holds["panel_buckling"] = nu_u * np.max(tau_p, axis=0) <= np.minimum(tau_cr, tau_u)
    holds["balance"] = is_balanced(x, at_centre, terms, strengths)
    return ratios, np.all([*holds.values(), *(ratio <= 1 for ratio in ratios.values())], axis=0)


def plate_curve(R: np.ndarray) -> np.ndarray:
    """(5.32) of the guide."""
    return ((0.702 * R - 1.64) * R + 0.645) * R + 0.926


def effective_stiffener(
    b: np.ndarray, t: np.ndarray, h_s: np.ndarray, t_s: np.ndarray, a: np.ndarray, E: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Its ultimate load by (5.30), its R_p and its slenderness, iterated from yield.

    No design of the benchmark comes near the step at 0.2, so cycles are not looked for.
    """
    sigma_y = yield_stress(np.maximum(t, t_s))
    A_l, plate, t_squared = h_s * t_s, b * t, t**2 / 12
    I_l, lever = A_l * h_s**2 / 12, A_l * ((h_s + t) / 2) ** 2
    slenderness, length = 0.526 * b / t / np.sqrt(E), a / np.pi * np.sqrt(sigma_y / E)
    trial = sigma_y
    for _ in range(60):
        R = np.maximum(slenderness * np.sqrt(trial), 0.23)
        A_p = plate_curve(R) * plate
        A = A_p + A_l
        lam = length * np.sqrt(A / (A_p * (t_squared + lever / A) + I_l))
        curve = ((-0.294 * lam + 0.638) * lam - 0.886) * lam + 1.133
        strength = np.where(lam <= 0.2, 1, curve) * sigma_y
        settled = abs(strength - trial) <= 1e-8 * strength
        if settled.all():
            break
        trial = np.where(settled, trial, strength)
    return np.where(settled, A * strength, np.nan), R, lam


def with_buckling(x: Arrays) -> tuple[Arrays, np.ndarray]:
    """By the guide, with ductility and three stiffeners on a flange: 29 checks and 13 premises."""
    nu_s, nu_u, E, mu, n, d_p, l_p, B, t_w = 1.14, 1.7, 206000, 0.3, 3, 900, 1100, x["B"], x["t_w"]
    euler = np.pi**2 * E / (12 * (1 - mu**2))
    sigma_y_w = yield_stress(t_w)
    tau_y, b = sigma_y_w / np.sqrt(3), B / (n + 1)
    tau_cr = (5.34 + 4 * (d_p / l_p) ** 2) * euler * (t_w / d_p) ** 2
    R_panel = np.sqrt(tau_y / tau_cr)
    eta_panel = np.minimum((0.4 / R_panel) ** 0.3, 1)
    ratios = {"panel_slenderness": R_panel / (0.4 / np.sqrt(3.2 * 17.5 / (0.6 * (79.8 + 40))))}
    holds, at_centre, terms, strengths = [], [], [], []
    edges = {}
    for j, k in ("12", "21"):
        F_o, area = x[f"M_{j}"] / x[f"D_{j}"] - x[f"N_{j}"] / 2, 2 * x[f"D_{k}"] * t_w
        edges[j] = abs(F_o) / area, abs(F_o + x[f"N_{j}"] - x[f"V_{k}"]) / area
    tau_max = nu_u * np.max([*edges["1"], *edges["2"]], axis=0)
    holds.append(tau_max <= np.minimum(tau_cr, eta_panel * tau_y))
    for j, k in ("12", "21"):
        D, D_k, t_f, M, N, V = (
            x[name] for name in (f"D_{j}", f"D_{k}", f"t_f{j}", f"M_{j}", f"N_{j}", f"V_{j}")
        )
        h_s, t_s, sigma_y_f = x[f"h_s{j}"], x[f"t_s{j}"], yield_stress(t_f)
        A_f, A_w = B * t_f, D * t_w
        A, I, s, s_u = 2 * (A_f + A_w), (A_f / 2 + A_w / 6) * D**2, A_w / A_f, D_k * t_w / A_f
        W, F_k = 2 * I / (D + t_f), x[f"M_{k}"] / D_k + x[f"N_{k}"] / 2
        axial, bending, sigma_s = N / A, M / W, F_k * B / (W * np.sqrt(2 * s**2 + 7 * s + 3))
        sigma_o, sigma_i, sigma_sc = bending - axial, bending + axial, (1 + s) / 2 * sigma_s
        outer, inner = sigma_o + sigma_s, sigma_i + sigma_s
        sigma_w, tau_w = abs(M + sigma_s * W) * D / (2 * I) + abs(axial), V / (2 * A_w)
        (tau_p, tau_pi), allowed = edges[j], sigma_y_f / nu_s
        flange_shear = 3 * (V * B * D / (4 * I) / allowed) ** 2
        Psi, N_d, M_d = nu_u * tau_w / tau_y, nu_u * abs(N), nu_u * abs(M)
        left, sigma_av = np.sqrt(1 - Psi**2), np.minimum(2 * s_u * tau_y, sigma_y_f)
        M_u = (sigma_av * A_f + np.minimum(sigma_av, sigma_y_w) * A_w / 2 * left) * D
        N_f, N_w = 2 * A_f * sigma_y_f, 2 * A_w * sigma_y_w * left
        M_pN = np.where(
            N_d <= N_w,
            N_f * D / 2 + N_w * D / 4 * (1 - (N_d / N_w) ** 2),
            np.maximum(N_f + N_w - N_d, 0) * D / 2,
        )
        R_f = b / t_f * np.sqrt(sigma_y_f / (4 * euler))
        R_py = np.maximum(0.526 * b / t_f * np.sqrt(sigma_y_f / E), 0.23)
        sigma_p, A_ep = plate_curve(R_py) * sigma_y_f, t_f * (b + t_w) / 2
        P_u, R_p, lam = effective_stiffener(b, t_f, h_s, t_s, x[f"a_{j}"], E)
        sigma_su = (n * P_u + sigma_p * A_ep) / (n * (b * t_f + h_s * t_s) + A_ep)
        sigma_crf = np.minimum(np.minimum((0.4 / R_f) ** 0.3, 1) * sigma_y_f, sigma_su)
        s_L = sigma_crf / (2 * np.sqrt(1 - (0.6 * axial / sigma_crf) ** 2) * eta_panel * tau_y)
        peak = nu_u * np.maximum(np.maximum(inner, -outer), 0)
        mean = nu_u * np.maximum(np.maximum(sigma_i, -sigma_o), 0)
        found = {
            "sls_outer_flange": (outer / allowed) ** 2 + flange_shear,
            "sls_inner_flange": (inner / allowed) ** 2 + flange_shear,
            "sls_member_web": (nu_s * sigma_w / sigma_y_w) ** 2 + (nu_s * tau_w / tau_y) ** 2,
            "sls_panel": nu_s * tau_p / tau_y,
            "sls_panel_inner": nu_s * tau_pi / tau_y,
            "uls_panel_inner": nu_u * tau_pi / tau_y,
            "uls_shear": abs(Psi),
            "uls_moment": M_d / M_u,
            "uls_panel": nu_u * tau_p / tau_y,
            "uls_axial": N_d / (N_f + N_w),
            "uls_axial_moment": M_d / M_pN,
            "area_ratio": s_u / s_L,
            "local_buckling": peak / sigma_p,
            "overall_buckling": mean / sigma_su,
        }
        ratios |= {f"{name}_{j}": ratio for name, ratio in found.items()}
        middle_o, middle_i = sigma_o - sigma_sc, sigma_i - sigma_sc
        share = nu_u / (euler * (t_w / D) ** 2)
        u_w = share * axial / 6.97 + (share * M * D / (2 * I) / 39.6) ** 2
        reserve = np.maximum(eta_panel * tau_y - tau_max, 0) * D_k
        strengths.append(M_u / nu_u)
        holds += [
            np.maximum(abs(middle_o), abs(middle_i))
            <= np.maximum(np.maximum(abs(outer), abs(inner)), allowed),
            u_w + (share * tau_w / 8.98) ** 2 <= 1,
            abs(Psi) * tau_y * D + np.minimum(D * abs(V / M), 0.5) * reserve <= tau_y * D,
            mean <= 0.425 * euler * (t_s / h_s) ** 2,
            nu_u * np.maximum(middle_i, -middle_o) <= np.maximum(peak, sigma_p),
            (R_py <= 1.3) & (R_p <= 1.3) & (lam <= 1.2),
        ]
        at_centre.append(M + V * D_k / 2)
        terms.append(np.maximum(abs(M), abs(V) * D_k / 2))
    holds.append(is_balanced(x, at_centre, terms, strengths))
    return ratios, np.all([*holds, *(ratio <= 1 for ratio in ratios.values())], axis=0)
