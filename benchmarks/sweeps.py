"""A million corners through the trace, beside the same checks written directly in NumPy."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import CALCLIB, ROOT, command, fastest

from calclib import sweep

BASE = {"B": 2000, "D_1": 2200, "D_2": 1800, "t_f1": 28, "t_f2": 32, "t_w": 22}
BASE |= {"M_1": 14e9, "M_2": 15.38e9, "N_1": 1.2e6, "N_2": 3e6, "V_1": 3e6, "V_2": 1.2e6}


def corners() -> dict[str, np.ndarray]:
    random = np.random.default_rng(1)
    return {name: value * random.uniform(0.8, 1.2, 1_000_000) for name, value in BASE.items()}


def direct(x: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Only what the 14 checks need; the trace also evaluates every other step and range."""
    sigma_y, nu_s, nu_u, B, t_w, ratios = 313, 1.14, 1.7, x["B"], x["t_w"], {}
    tau_y = sigma_y / np.sqrt(3)
    for j, k in ("12", "21"):
        D, D_k, t_f, M, N, V = (
            x[name] for name in (f"D_{j}", f"D_{k}", f"t_f{j}", f"M_{j}", f"N_{j}", f"V_{j}")
        )
        A, I = 2 * (B * t_f + D * t_w), B * t_f * D**2 / 2 + D**3 * t_w / 6
        W, s, F_o = 2 * I / (D + t_f), D * t_w / (B * t_f), M / D - N / 2
        F_k = x[f"M_{k}"] / D_k + x[f"N_{k}"] / 2 + x[f"V_{k}"] * D / (2 * D_k)
        m_sp = 0.25 * np.sqrt(10 / 0.7) * F_k * B / np.sqrt(2 * s**2 + 7 * s + 3)
        sigma_w, tau_w = abs(M + m_sp) * D / (2 * I) + abs(N) / A, V / (2 * D * t_w)
        Psi = nu_u * V / (2 * tau_y * D * t_w)
        M_u = sigma_y * (B * t_f * D + D**2 * t_w / 2 * np.sqrt(1 - Psi**2))
        found = {
            "sls_outer_flange": nu_s * abs(M / W - N / A + m_sp / W) / sigma_y,
            "sls_inner_flange": nu_s * abs(M / W + N / A + m_sp / W) / sigma_y,
            "sls_web": (nu_s * sigma_w / sigma_y) ** 2 + (nu_s * tau_w / tau_y) ** 2,
            "sls_panel": nu_s * abs(F_o / (2 * D_k * t_w)) / tau_y,
            "uls_shear": abs(Psi),
            "uls_moment": nu_u * abs(M) / M_u,
            "uls_panel": nu_u * abs(F_o) / (2 * tau_y * D_k * t_w),
        }
        ratios |= {f"{name}_{j}": ratio for name, ratio in found.items()}
    return ratios


def run(folder: Path) -> Iterator[str]:
    command(*CALCLIB, "run", ROOT / "reports" / "corner.yaml", "--out", folder)
    result, inputs = folder / "corner.json", corners()
    found, expected = sweep(result, inputs).ratios, direct(inputs)
    assert all(np.allclose(found[name], ratios, rtol=1e-12) for name, ratios in expected.items())
    ours, theirs = fastest(lambda: sweep(result, inputs)), fastest(lambda: direct(inputs))
    memory = command(sys.executable, __file__, result, memory=True).megabytes
    yield (
        f"1,000,000 corners: {ours:.2f} s, {memory:.0f} MB; NumPy {theirs:.2f} s; "
        f"{ours / theirs:.2f} times as long (target at most 1.5)"
    )


if __name__ == "__main__":
    sweep(sys.argv[1], corners())
