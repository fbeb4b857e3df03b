"""Draws the papers' figures for beams and angles from our formulas. Run it from anywhere."""

from pathlib import Path
from typing import Any

import numpy as np

from calclib import Calc
from calclib.drawing import COLOURS, Chart, typeset

PICTURES = Path(__file__).resolve().parent / "pictures"
E8 = 1e8 * 4.4482216152605 * 25.4  # 1e8 lb·in, in N·mm


def worked(report: str, inputs: dict[str, Any], **varied: str) -> Calc:
    """Return a calculation that includes the report, and whose own inputs are those `varied`."""
    calc = Calc(varied)
    own = {name: calc.input(name, text.partition(" ")[2]) for name, text in varied.items()}
    calc.include(report, "x", **inputs, **own)
    return calc


def spacing_against_gradient() -> Chart:
    """Nakamura and Wakabayashi's Fig. 13."""
    beam = {"section": "H-400x200x8x13", "grade": "SS400", "eps_st_over_eps_y": 12}
    calc = worked("beam-bracing", beam | {"E_over_E_st": 40}, alpha="0.5", R_req="3")
    chart, alpha = Chart(2.8), np.linspace(-1, 1, 81)
    plot = chart.plot(typeset("alpha"), typeset("lambda_y"), y_limits=(0, None))
    for R, colour in zip((2, 4, 6, 8), COLOURS, strict=False):
        slenderness = calc.what_if("lambda_y_x", {"alpha": alpha, "R_req": R})
        plot.line(alpha, slenderness, f"R = {R}", colour=colour)
    return chart


def stiffness_against_angles() -> Chart:
    """Yamasaki and Chisyaki's Figs. 10 and 11, for specimen 6 with clearance."""
    sizes = {"a_m": "2.125 in", "b_m": "1.875 in", "t_m": "0.375 in", "h_m": "15 in", "H": "18 in"}
    joint = {"layout": "web-pair", "clearance": True, "E": "29e6 psi", "M_0": "10000 lb*in"}
    calc = worked("angle-connection", sizes | joint, alpha="0 deg", theta_m="90 deg")
    chart, title = Chart(2.8), "1/Z (10⁸ lb·in)"
    slope, legs = np.linspace(0, 40, 41), np.linspace(35, 125, 91)
    left = chart.plot(f"{typeset('alpha')} (°)", title, y_limits=(0, 3))
    left.line(slope, calc.what_if("K_phi_x", {"alpha": np.radians(slope)}) / E8, "Ours")
    left.marks([0, 15, 30], [1.771, 1.719, 1.555], "The paper's Table 3", colour=COLOURS[1])
    right = chart.plot(f"{typeset('theta')} (°)", title, y_limits=(0, 3))
    right.line(legs, calc.what_if("K_phi_x", {"theta_m": np.radians(legs)}) / E8)
    right.marks(90, 1.771, colour=COLOURS[1])
    right.vertical(180 / 3.5, "The paper's minimum", style=":")
    return chart


if __name__ == "__main__":
    for name, chart in (("beam", spacing_against_gradient), ("angles", stiffness_against_angles)):
        chart().to_matplotlib().savefig(PICTURES / f"paper-{name}.png", dpi=110)
