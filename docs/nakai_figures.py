"""Draws Nakai's Figs. 7 and 13 from his formulas: `python docs/nakai_figures.py`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from calclib.steel.box_corner import both_methods, nakai

R, s = np.linspace(0, 8, 161), np.linspace(0, 3, 301)
mean_stress = both_methods.sigma_av.compute(s, 1)
curves = {
    "Fig. 7(a), by (16)": (R, nakai.eta.compute(mu=0.3, R=R), "$R$", r"$\eta$"),
    "Fig. 7(b), by (10)": (s, nakai.m_sp.compute(0.3, 1, 1, s), "$s$", "$m_{sp}/(F'_i B)$"),
    "Fig. 13, by (25)": (
        s,
        both_methods.sigma_av.compute(s, 1),
        "$s_u$",
        r"$\sigma_{av}/\sigma_y$",
    ),
}
figure = Figure(figsize=(9, 2.7), layout="constrained")
for plot, (title, (x, y, across, up)) in zip(figure.subplots(1, 3), curves.items(), strict=True):
    plot.plot(x, y)
    plot.set(title=title, xlabel=across, ylabel=up, xlim=(0, x[-1]), ylim=(0, 1.15 * y.max()))
    plot.grid(alpha=0.3)
figure.savefig(Path(__file__).parent / "pictures" / "paper-corner.png", dpi=100)
