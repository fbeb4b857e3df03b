"""Figures of the box corner."""

from collections.abc import Sequence

import numpy as np

from calclib import Part, Text
from calclib.drawing import (
    COLOURS,
    GREY,
    Canvas,
    Chart,
    Drawing,
    labelled,
    rectangle,
    titled,
    typeset,
)
from calclib.steel.box_corner import nakai
from calclib.steel.box_corner.inputs import RUNS_THROUGH
from calclib.steel.box_corner.members import Member

__all__ = ["sketch", "stress_across", "stress_along"]

_PANEL = Text("Panel", "隅角部腹板")
_INNER, _OUTER = Text("Inner flange", "内側フランジ"), Text("Outer flange", "外側フランジ")
_BEAM_THEORY = Text("Beam theory", "はり理論")
_COMPRESSION = Text("Compressive stress", "圧縮応力度")
_LONG = 10  # in flange widths: beyond this, the member's length has no effect on (9)


def sketch(calc: Part, beam: Part | Member, column: Part | Member) -> Canvas:
    """Draw the corner and the sections of `beam` and `column`, with the positive forces."""
    lang = calc.sheet.lang
    D_1, D_2, B = beam.D.value, column.D.value, calc.B.value
    L = max(0.75 * B, 0.6 * max(D_1, D_2))
    has_left, has_top = (calc.shape in RUNS_THROUGH[j] for j in "12")
    L_left = L if has_left else 0
    L_top = L if has_top else 0
    left, top = -D_2 - L_left, D_1 + L_top
    figure = Canvas(4.6 if has_top else 3.7)
    share = 0.68 if has_left else 0.6
    corners = (left - 0.45 * L_left, -1.35 * L), (1.45 * L, top + 0.35 * L_top)
    view = Drawing(figure, (0, share), corners, margin=42 if has_left or has_top else 36)
    for outline in (rectangle(left, 0, L, D_1), rectangle(-D_2, -L, 0, top)):
        view.area(outline, "#f3f5f8")
    view.area(rectangle(-D_2, 0, 0, D_1))
    view.line([(0, -L), (0, 0), (L, 0)])
    view.line([(L, D_1), (0, D_1), (0, top) if has_top else (-D_2, D_1)])
    view.line([(-D_2, -L), (-D_2, 0), (left, 0) if has_left else (-D_2, D_1)])
    view.line([(left, D_1), (-D_2, D_1), (-D_2, top)])
    view.line(rectangle(-D_2, 0, 0, D_1), 0.9, "--")
    view.text((-D_2 / 2, D_1 / 2), _PANEL(lang))
    if "t_p" in calc:
        view.text((-D_2 / 2, D_1 / 2), labelled(calc.t_p), (0, -11))
    view.dimension((0, D_1), (B / 2, D_1), f"{typeset('B')}/2", 14)
    view.leader((L / 2, 0), _INNER(lang), (8, -16))
    view.leader((0.85 * L, D_1), _OUTER(lang), (10, 14))
    if not has_top:
        view.dimension((-D_2, D_1), (0, D_1), labelled(column.D), 14)
    if not has_left:
        view.dimension((-D_2, 0), (-D_2, D_1), labelled(beam.D), 14)
    beam_ends = [(L, 1, "1a"), (left, -1, "1b")] if has_left else [(L, 1, "1")]
    for x, sense, j in beam_ends:
        view.line([(x, 0), (x, D_1)], 0.5, "-.", GREY)
        view.text((x - sense * L / 2, D_1), f"{j}: {beam.label(lang)}", (0, -10))
        end = (x, D_1 / 2)
        view.force(end, (8 * sense, 20), (8 * sense, -20), typeset(f"V_{j}"), (10 * sense, -28))
        sweep = 90 - 35 * sense, 90 - 145 * sense
        view.moment(end, 26, sweep, typeset(f"M_{j}"), (29 * sense, 26))
        view.force(end, (60 * sense, 0), (32 * sense, 0), typeset(f"N_{j}"), (50 * sense, 8))
    column_ends = [(-L, -1, "2a"), (top, 1, "2b")] if has_top else [(-L, -1, "2")]
    for y, sense, j in column_ends:
        view.line([(-D_2, y), (0, y)], 0.5, "-.", GREY)
        end = (-D_2 / 2, y)
        view.text(end, f"{j}: {column.label(lang)}", (0, -9 * sense))
        view.force(end, (-20, 8 * sense), (20, 8 * sense), typeset(f"V_{j}"), (30, 8 * sense))
        view.moment(end, 26, (145 * sense, 35 * sense), typeset(f"M_{j}"), (-32, 20 * sense))
        view.force(end, (0, 60 * sense), (0, 32 * sense), typeset(f"N_{j}"), (12, 50 * sense))
    sections = [s for m in (beam, column) for s in (m.sections if isinstance(m, Member) else [m])]
    _sections(figure, share, calc, *sections)
    return figure


def _sections(figure: Canvas, share: float, calc: Part, *members: Part) -> None:
    B, depths = calc.B.value, [member.D.value for member in members]
    gap = 0.55 * max(*depths, B)
    view = Drawing(
        figure, (share, 0.88), ((0, -sum(depths) - gap * (len(depths) - 1)), (B, 0)), margin=24
    )
    top = 0.0
    for member, D in zip(members, depths, strict=True):
        view.line(rectangle(0, top - D, B, top), 1.8)
        view.text((B / 2, top - D / 2), member.label(calc.sheet.lang))
        view.dimension((0, top), (B, top), labelled(calc.B), 9)
        view.dimension((0, top - D), (0, top), labelled(member.D), 9)
        rise = min(12, 0.65 * D / view.pt - 6)  # clear of the web's label in a shallow section
        view.leader((0.8 * B, top - D), labelled(member.t_f), (0.2 * B / view.pt + 9, rise))
        view.leader((B, top - 0.35 * D), labelled(member.t_w), (9, 5))
        top -= D + gap


def _sides(members: Sequence[Part | Member]) -> list[Part]:
    return [side for m in members for side in (m.sides if isinstance(m, Member) else [m])]


def stress_across(calc: Part, members: Sequence[Part | Member]) -> Chart:
    """Plot the stress across the flanges by (13a), at each side of the `members`."""
    lang, B, length = calc.sheet.lang, calc.B.value, calc.B.display_unit
    chart = Chart()
    y = np.linspace(-B / 2, B / 2, 41)
    for m in _sides(members):
        unit = m.sigma_s.display_unit
        plot = chart.plot(
            titled(Text("From the centre line", "フランジ中心からの距離")(lang), length),
            titled(Text("Stress", "垂直応力度")(lang), unit),
            m.label(lang).capitalize(),
        )
        for flange, sense, colour, plain in (
            (_INNER, Text(", compression +", "（圧縮を正）"), COLOURS[0], m.sigma_i.value),
            (_OUTER, Text(", tension +", "（引張を正）"), COLOURS[1], m.sigma_o.value),
        ):
            stress = nakai.sigma_across.compute(plain, m.sigma_s.value, m.s.value, y, B)
            label = flange(lang) + sense(lang)
            plot.line(y / length.scale, stress / unit.scale, label, colour=colour)
            plot.horizontal(plain / unit.scale, _BEAM_THEORY(lang), colour=colour, width=0.7)
    return chart


def stress_along(calc: Part, members: Sequence[Part | Member]) -> Chart:
    """Plot how shear lag dies away along the `members`, by (9)."""
    sides = _sides(members)
    lang, B, length = calc.sheet.lang, calc.B.value, calc.B.display_unit
    stress, moment = sides[0].sigma_s.display_unit, sides[0].M.display_unit
    chart = Chart()
    distance = titled(Text("From the panel face", "結合断面からの距離")(lang), length)
    moments = chart.plot(
        distance,
        titled(Text("Moment", "曲げモーメント")(lang), moment),
        Text("Added moment from shear lag", "せん断遅れによる付加曲げモーメント")(lang),
    )
    stresses = chart.plot(
        distance,
        titled(_COMPRESSION(lang), stress),
        Text("Inner flange, at the web", "内側フランジ（腹板直上）")(lang),
    )
    for m, colour in zip(sides, COLOURS, strict=False):
        D_k, W = m.D_k.value, m.W.value
        l = min(m.l.value, _LONG * B) if "l" in m else _LONG * B
        x = np.concatenate([np.linspace(-D_k, 0, 30), np.linspace(0, min(1.5 * B, l), 40)])
        alpha = nakai.alpha.compute(mu=calc.mu.value, s=m.s.value, B=B)
        m_s = nakai.m_s.compute(m_sp=m.sigma_s.value * W, alpha=alpha, x=x + D_k, D_k=D_k, l=l)
        moments.line(x / length.scale, m_s / moment.scale, colour=colour)
        plain = (m.sigma_i.value - m.V.value * x[30:] / W) / stress.scale
        along, added = x[30:] / length.scale, m_s[30:] / W / stress.scale
        stresses.line(along, plain + added, m.label(lang).capitalize(), colour=colour)
        stresses.line(along, plain, _BEAM_THEORY(lang), colour=colour, width=0.7, style="--")
    end = Text("End of reinforcement", "補強範囲の端")(lang)
    stresses.vertical(B / 2 / length.scale, end, style=":")
    return chart
