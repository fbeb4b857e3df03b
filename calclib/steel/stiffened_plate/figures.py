"""Figures of the stiffened plate."""

import numpy as np

from calclib import Part, Text
from calclib.drawing import GREY, INK, Canvas, Chart, Drawing, labelled, rectangle, typeset
from calclib.steel import stiffened_plate as plate

__all__ = ["sketch", "strength_curves"]

_MOST_DRAWN = 12


def sketch(calc: Part) -> Canvas:
    """Draw the flange's section, with its stiffeners and webs."""
    b, t, h, t_s, t_w = (calc[name].value for name in ("b_l", "t", "h_s", "t_s", "t_w"))
    n = min(round(calc.n.value), _MOST_DRAWN)
    width, depth = (n + 1) * b, max(1.6 * h, 0.5 * b)
    figure = Canvas(2.2)
    view = Drawing(figure, (0.08, 0.92), ((0, -depth), (width, t)), margin=32)
    view.area(rectangle(-t_w / 2, 0, width + t_w / 2, t), INK)
    for x in (0, width):
        view.area(rectangle(x - t_w / 2, -depth, x + t_w / 2, 0), GREY)
    for x in b * np.arange(1, n + 1):
        view.area(rectangle(x - t_s / 2, -h, x + t_s / 2, 0), INK)
    view.dimension((0, t), (b, t), labelled(calc.b_l), 10)
    view.dimension((b, -h), (b, 0), "", 10)
    view.leader((b - 10 * view.pt, -h / 2), labelled(calc.h_s), (4, -(depth - h / 2) / view.pt - 8))
    view.leader((n * b, -0.7 * h), labelled(calc.t_s), (12, -8))
    view.leader((width - b / 2, t), labelled(calc.t), (10, 14))
    view.leader((width, -0.9 * depth), labelled(calc.t_w), (8, -10))
    view.text((0, -depth), f"{labelled(calc.n)},  {labelled(calc.a)}", (0, -22), align="left")
    return figure


def strength_curves(calc: Part) -> Chart:
    """Plot (5.32) and (5.30), each with this design's point."""
    lang, sigma_y = calc.sheet.lang, calc.sigma_y.value
    R, slenderness = np.linspace(0.23, 1.3, 60), np.linspace(0, 1.2, 121)
    curve = {name: calc[name].value for name in plate.sigma_esm.parameters[2:]}
    panel = R, plate.sigma_p.compute(R, 1)
    column = slenderness, plate.sigma_esm.compute(slenderness, 1, **curve)
    titles = (
        Text("Plate between stiffeners, (5.32)", "板パネル、式 (5.32)"),
        Text("Effective stiffener, (5.30)", "有効補剛材、式 (5.30)"),
    )
    chart = Chart(2.4)
    for points, x, y, title in (
        (panel, "R_py", "sigma_p", titles[0]),
        (column, "lambda_eff", "sigma_esm", titles[1]),
    ):
        ratio = f"{typeset(y)} / {typeset('sigma_y')}"
        plot = chart.plot(typeset(x), ratio, title(lang), y_limits=(0, 1.05))
        plot.line(*points)
        plot.marks(calc[x].value, calc[y].value / sigma_y)
    return chart
