"""Figures of the braced beam."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from calclib import Part, Text
from calclib.drawing import (
    COLOURS,
    INK,
    Canvas,
    Chart,
    Drawing,
    Plot,
    labelled,
    rectangle,
    titled,
    typeset,
)
from calclib.steel.beam_bracing import braces, rotation

__all__ = ["brace_force", "capacity_curves", "sketch"]

_DESIGN = Text("This design", "本設計")
_REQUIRED = Text("Required", "必要値")
_CHAIN = (
    rotation.C,
    rotation.beta,
    rotation.gamma_2,
    rotation.a_3,
    rotation.a_2,
    rotation.R,
    rotation.a_4,
    rotation.tau,
    rotation.q,
    rotation.lambda_y,
)


def sketch(calc: Part) -> Canvas:
    """Draw the beam between two braces, with its moments and its section."""
    lang, H, alpha = calc.sheet.lang, calc.H.value, calc.alpha.value
    spacing = calc.l_b if "l_b" in calc else calc.l_max
    l = spacing.value if math.isfinite(spacing.value) else 5 * H
    figure = Canvas(2.9)
    unit, axis = 0.12 * l, -0.24 * l
    view = Drawing(figure, (0, 0.68), ((0, axis - unit), (l, H)), margin=42)
    view.area(rectangle(0, 0, l, H))
    for y in (0, H):
        view.line([(0, y), (l, y)])
    for x in (0, l):
        view.mark((x, H), "x", 8, COLOURS[2])
    view.leader((0, H), Text("Brace", "補剛点")(lang), (-10, 14))
    view.dimension((0, H), (l, H), labelled(spacing), 16)
    view.moment((l, H / 2), 18, (-60, 60), typeset("M_1"), (30, 0))
    view.moment((0, H / 2), 18, (240, 120), typeset("M_2"), (-30, 0))
    diagram = [(0, axis), (0, axis + alpha * unit), (l, axis + unit), (l, axis), (0, axis)]
    view.area(diagram, "#f3f5f8")
    view.line(diagram, 0.8, colour=COLOURS[1])
    view.text((l, axis + unit / 2), typeset("M_1"), (12, 0))
    words = f"{typeset('M_2')} = {alpha:g} {typeset('M_1')}".replace("-", "−")
    view.text((0, axis + min(alpha, 0) * unit), words, (0, -9), align="left")
    if "gamma_1" in calc and math.isfinite(calc.gamma_1.value):
        for start, end in ((1 - calc.gamma_1.value, 1), (0, 1 - calc.gamma_2.value)):
            view.area(rectangle(start * l, 0, end * l, H), "#e9b48f")
        shift = -22, -0.1 * H / view.pt - 9
        view.leader((l, 0.1 * H), Text("Yielded", "塑性化領域")(lang), shift)
    if all(name in calc for name in ("B", "t_f", "t_w")):
        _section(figure, calc)
    return figure


def _section(figure: Canvas, calc: Part) -> None:
    H, B, t_w, t_f = (calc[name].value for name in ("H", "B", "t_w", "t_f"))
    view = Drawing(figure, (0.66, 0.95), ((-B / 2, 0), (B / 2, H)), margin=42)
    for outline in (
        rectangle(-B / 2, 0, B / 2, t_f),
        rectangle(-B / 2, H - t_f, B / 2, H),
        rectangle(-t_w / 2, 0, t_w / 2, H),
    ):
        view.area(outline, INK)
    view.dimension((-B / 2, H), (B / 2, H), labelled(calc.B), 12)
    view.dimension((-B / 2, 0), (-B / 2, H), labelled(calc.H), 12)
    view.leader((0, H / 2), labelled(calc.t_w), (12, 6))
    view.leader((-B / 4, 0), labelled(calc.t_f), (8, -14))
    for name, y in (("k_c", H), ("k_t", 0)):
        if name in calc and calc[name].value:
            view.force((B / 2, y), (24, 0), (2, 0), typeset(name), (20, 7))
    if "k_T" in calc and calc.k_T.value:
        view.moment((0, 0.75 * H), 13, (-50, 230), typeset("k_T"), (23, 0))


def _curve(calc: Part, alpha: float) -> dict[str, Any]:
    top = 0.9 / max(1 - alpha, 0.9)
    values: dict[str, Any] = {"alpha": alpha, "gamma_1": top * np.linspace(0, 1, 120) ** 2}
    for formula in _CHAIN:
        given = {
            name: values[name] if name in values else calc[name].value
            for name in formula.parameters
        }
        values[formula.name] = formula.compute(**given)
    return values


class _Mark(NamedTuple):
    slenderness: float
    R: float
    beta: float
    shape: Literal["o", "s"]
    words: Text


def capacity_curves(calc: Part) -> Chart:
    """Plot the rotation capacity and the end moment against slenderness, for several `alpha`."""
    lang, own = calc.sheet.lang, calc.alpha.value
    points = []
    if "R_req" in calc:
        points.append(_Mark(calc.lambda_y.value, calc.R.value, calc.beta.value, "o", _REQUIRED))
    if "l_b" in calc:
        R, beta = calc.R_spacing.value, calc.beta_b.value
        points.append(_Mark(calc.lambda_b.value, R, beta, "s", _DESIGN))
    slenderest = np.nanmax([110, *(point.slenderness for point in points)])
    R_top = np.nanmax([12, *(point.R for point in points)])
    beta_top = np.nanmax([1.4, *(point.beta for point in points)])
    chart = Chart(3.0)

    def plot_of(name: str, title: Text, y_limits: tuple[float, float]) -> Plot:
        titles = typeset("lambda_y"), typeset(name), title(lang)
        return chart.plot(*titles, x_limits=(0, 1.25 * slenderest), y_limits=y_limits)

    capacity = plot_of("R", Text("Rotation capacity", "回転容量"), (0, 1.2 * R_top))
    end_moment = Text("End moment over the plastic moment", "耐力上昇率")
    strength = plot_of("beta", end_moment, (0.98, 1.05 * beta_top))
    alphas = sorted({1.0, 0.5, 0.0, -0.5, -1.0, own}, reverse=True)
    for alpha, colour in zip(alphas, COLOURS, strict=False):
        curve, width = _curve(calc, alpha), 2 if alpha == own else 0.8
        label = f"{typeset('alpha')} = {alpha:g}".replace("-", "−")
        capacity.line(curve["lambda_y"], curve["R"], label, colour=colour, width=width)
        strength.line(curve["lambda_y"], curve["beta"], colour=colour, width=width)
    for slenderness, R, beta, shape, words in points:
        for plot, y in ((capacity, R), (strength, beta)):
            plot.marks(slenderness, y, words(lang), colour=INK, shape=shape, fill="white")
    return chart


def brace_force(calc: Part) -> Chart:
    """Plot the force in a brace against its stiffness, by (29)."""
    lang, k_0 = calc.sheet.lang, calc.k_0.value
    stiffness, force = calc.k_0.display_unit, calc.F_br.display_unit
    chart = Chart(2.6)
    plot = chart.plot(
        titled(Text("Brace stiffness", "補剛材の剛性")(lang), stiffness),
        titled(Text("Brace force", "補剛力")(lang), force),
        x_limits=(0, None),
        y_limits=(0, None),
    )
    provided = calc.k_d.value if "k_d" in calc else 0.0
    k = k_0 * np.geomspace(1.1, np.nanmax([5, 1.15 * provided / k_0]), 100)
    F = braces.F.compute(k, braces.delta_c.compute(calc.delta_0.value, k, k_0))
    plot.line(k / stiffness.scale, F / force.scale, "(29)")
    plot.vertical(k_0 / stiffness.scale, typeset("k_0"), style=":")
    plot.vertical(calc.k_req.value / stiffness.scale, typeset("k_req"), colour=COLOURS[2])
    plot.horizontal(calc.F_br.value / force.scale, typeset("F_br"), colour=COLOURS[1])
    plot.band(0, k_0 / stiffness.scale, Text("No solution", "解なし")(lang))
    if provided > k_0:
        design = provided / stiffness.scale, calc.F.value / force.scale
        plot.marks(*design, _DESIGN(lang), colour=INK, shape="s", fill="white")
    return chart
