"""Figures of the angle connection. The plots evaluate the trace again, with inputs varied."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from calclib import Part, Text, Value
from calclib.drawing import (
    COLOURS,
    GREY,
    STEEL,
    Canvas,
    Chart,
    Drawing,
    Point,
    display_unit,
    labelled,
    titled,
    typeset,
)
from calclib.steel.angle_connection.geometry import Angle

__all__ = ["kappa_curves", "sketch", "stiffness_curves"]


def _moved(at: Point, length: float, direction: float) -> Point:
    return at[0] + length * math.cos(direction), at[1] + length * math.sin(direction)


def sketch(calc: Part, angles: Sequence[Angle]) -> Canvas:
    """Draw the beam's end with its `angles`, the pivot and the loads."""
    lang, gamma = calc.sheet.lang, calc.gamma.value
    reach = max(abs(a.part.y.value) + (a.part.h.value / 2 if a.is_web else 0) for a in angles)
    H = calc.H.value if "H" in calc else max(2 * calc.y_n.value, reach * 0.95)

    def at(w: float, y: float) -> Point:
        return _moved(_moved((0, 0), w, gamma), y, gamma + math.pi / 2)

    face = H * math.tan(gamma)
    far = max(face, 0, calc.w_s.value) + 1.2 * H
    gap = 0.025 * H if calc.clearance else 0
    beam = [at(gap, 0), at(far, 0), at(far, H), at(face + gap, H)]
    leg = max(angle.part.a.value for angle in angles)
    heights = [y for _, y in beam] + [at(a.part.w.value, a.part.y.value)[1] for a in angles]
    low, high = min(heights) - leg, max(heights) + leg
    figure = Canvas(3.3)
    right = max(x for x, _ in beam) + 0.3 * H
    view = Drawing(figure, (0, 1), ((-0.9 * H, low), (right, high)), margin=16)
    view.area([(-0.12 * H, low), (0, low), (0, high), (-0.12 * H, high)])
    view.line([(0, low), (0, high)])
    view.area(beam, "#f3f5f8")
    view.line([beam[1], beam[0], beam[3], beam[2]], 1)
    view.line(beam[1:3], 0.5, "-.", GREY)
    for angle in angles:
        _angle(view, angle, at(angle.part.w.value, angle.part.y.value), -0.14 * H, lang)
    view.mark((0, 0))
    view.text((0, 0), "R", (-6, -6))
    pivot = next((at(a.part.w.value, a.part.y.value) for a in angles if a.is_support), (0, 0))
    view.mark(pivot, "o", 9, COLOURS[2], fill="none")
    view.leader(pivot, Text("Pivot", "回転中心")(lang), (34, -26))
    if "H" in calc:
        view.dimension(at(0.85 * far, 0), at(0.85 * far, H), labelled(calc.H), 0.01)
    view.text(at(0.6 * far, H), labelled(calc.gamma), (0, 14), angle=math.degrees(gamma))
    end, along, up = at(far, calc.y_n.value), gamma, gamma + math.pi / 2
    tail, tip = _moved((0, 0), 62, along), _moved((0, 0), 30, along)
    view.force(end, tail, tip, typeset("N_0"), _moved((0, 9), 52, along))
    turn = math.degrees(gamma)
    view.moment(end, 22, (turn + 60, turn - 60), typeset("M_0"), _moved((0, 0), 34, along + 0.9))
    top = at(calc.w_s.value, calc.y_n.value)
    tail, tip = _moved((0, 0), 32, up), _moved((0, 0), 3, up)
    view.force(top, tail, tip, typeset("S_0"), _moved((9, 0), 28, up))
    return figure


def _angle(view: Drawing, angle: Angle, rivet: Point, label_at: float, lang: str) -> None:
    part = angle.part
    a, b, h, t, alpha = (part[name].value for name in ("a", "b", "h", "t", "alpha"))
    corner = _moved(rivet, -b, alpha)
    if angle.is_web:
        (x0, y0), (x1, y1) = corner, rivet
        outline = [(x0, y0 - h / 2), (x1, y1 - h / 2), (x1, y1 + h / 2), (x0, y0 + h / 2)]
        view.area(outline, STEEL)
        view.line([*outline, outline[0]], 1.1, colour=COLOURS[0])
    else:
        on_column = _moved(corner, a, alpha + part.theta.value)
        view.line([rivet, corner, on_column], max(t / view.pt, 1.5), colour=COLOURS[0])
    view.mark(rivet, size=2.5)
    sizes = [labelled(part[name]) for name in ("a", "b", "t", "h")]
    words = f"{part.label(lang)}\n{sizes[0]}, {sizes[1]}\n{sizes[2]}, {sizes[3]}"
    view.leader(corner, words, ((label_at - corner[0]) / view.pt, 0))


def _plot(chart: Chart, x: Any, y: Any, point: Point, titles: tuple[str, str]) -> None:
    plot = chart.plot(*titles)
    plot.line(x, y)
    plot.marks(*point)


def stiffness_curves(calc: Part, angles: Sequence[Angle]) -> Chart:
    """Plot `K_g` against the beam's slope, and against the angle between an angle's legs."""
    lang, K = calc.sheet.lang, calc.K_g
    unit, gamma = K.display_unit, calc.gamma.value
    chart = Chart(2.5)
    label = titled(Text("Stiffness", "回転剛性")(lang), unit)
    slope = math.degrees(gamma)
    slopes = np.radians(np.linspace(min(-30, slope), max(45, slope), 40))
    changes = {"alpha": slopes} if "alpha" in calc else _turned(angles, gamma, slopes)
    title = Text("Slope of the beam [°]", "はりの傾斜角 [°]")(lang)
    stiffness = calc.sheet.what_if("K_g", changes) / unit.scale
    _plot(chart, np.degrees(slopes), stiffness, (slope, K.value / unit.scale), (title, label))
    chosen = [a for a in angles if a.is_web] or [a for a in angles if not a.is_support] or angles
    theta: Value = chosen[0].part.theta
    own = math.degrees(abs(theta.value))
    legs = np.linspace(min(45, own), max(135, own), 40)
    stiffness = calc.sheet.what_if("K_g", {theta.name: np.copysign(np.radians(legs), theta.value)})
    title = f"{Text('Angle between the legs', '両脚のなす角')(lang)} {typeset(theta.name)} [°]"
    _plot(chart, legs, stiffness / unit.scale, (own, K.value / unit.scale), (title, label))
    return chart


def _turned(angles: Sequence[Angle], gamma: float, slopes: Any) -> dict[str, Any]:
    """Return the inputs for the beam at other slopes, with the angles still on the column face."""
    changes = {"gamma": slopes}
    for angle in angles:
        part = angle.part
        changes[part.alpha.name] = part.alpha.value + slopes - gamma
        changes[part.w.name] = part.w.value + part.y.value * (np.tan(slopes) - math.tan(gamma))
        if not angle.is_web:
            changes[part.theta.name] = part.theta.value - (slopes - gamma)
    return changes


def kappa_curves(calc: Part, angles: Sequence[Angle]) -> Chart:
    """Plot how the axial force and the shear change the stiffness."""
    chart = Chart(2.5)
    M_0, unit = calc.M_0.value, display_unit(calc, "1/m")
    arm = max(abs(calc.y_n.value), *(angle.part.b.value for angle in angles))
    alone = calc.sheet.what_if("K_g", {"N_0": 0.0, "S_0": 0.0})
    for load, other, name in (("N_0", "S_0", "n"), ("S_0", "N_0", "s")):
        own = calc[load].value / M_0
        ratios = np.append(np.linspace(min(-0.4 / arm, own), max(0.4 / arm, own), 40), own)
        kappa = calc.sheet.what_if("K_g", {load: ratios * M_0, other: 0.0}) / alone
        labels = (
            titled(f"{typeset(name)} = {typeset(load)} / {typeset('M_0')}", unit),
            typeset(f"kappa_{name}"),
        )
        _plot(chart, ratios[:-1] / unit.scale, kappa[:-1], (own / unit.scale, kappa[-1]), labels)
    return chart
