"""Figures of the curved corner and its shell model."""

import math
from typing import TYPE_CHECKING

import numpy as np

from calclib import Part, Text
from calclib.drawing import (
    GREY,
    INK,
    STEEL,
    WIDTH,
    Canvas,
    Chart,
    Drawing,
    Point,
    display_unit,
    labelled,
    titled,
    typeset,
)
from calclib.steel.box_corner import nakai
from calclib.steel.shell_model.corner import Array
from calclib.steel.shell_model.mesh import WEBS, Region
from calclib.steel.shell_model.model import Model, corner_from
from calclib.steel.shell_model.stresses import ACROSS, NORMAL, SHEAR
from calclib.steel.shell_model.tables import LOAD_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["contours", "flange_beside_nakai", "mesh", "sketch"]

_TINTS = {
    **dict.fromkeys((Region.BEAM_INNER, Region.COLUMN_INNER), "#a9c4e0"),
    **dict.fromkeys((Region.BEAM_OUTER, Region.COLUMN_OUTER), "#c8d8c0"),
    **dict.fromkeys((Region.BEAM_WEB, Region.COLUMN_WEB), "#eef2f6"),
    **dict.fromkeys((Region.BEAM_DIAPHRAGM, Region.COLUMN_DIAPHRAGM), "#e3c3d6"),
    Region.CURVED_FLANGE: "#e9c9a8",
    Region.PANEL: "#d3dbe4",
    Region.RIB: "#c2571a",
}


def _point(point: Array) -> Point:
    return float(point[0]), float(point[1])


def _path(points: Array) -> list[Point]:
    return [_point(point) for point in points]


def sketch(calc: Part) -> Canvas:
    """Draw the shell model's corner, or without one the right angle that the checks stand on."""
    lang = calc.sheet.lang
    shape = ("L", "R", "theta") if "L" in calc else ()
    known = {name: calc[name].value for name in ("B", "D_1", "D_2", "t_f", "t_w", *shape)}
    corner = corner_from(
        {"L": 1.2 * known["D_1"], "R": 0, "theta": math.pi / 2, "E": 1, "nu": 0} | known
    )
    outer = corner.outer(np.sort([*np.linspace(*corner.ends, 200), 0]))
    beam_end, column_end = (corner.L, 0.0), _point(corner.L * corner.along_column)
    outline = [*_path(outer), column_end, (0, 0), beam_end]
    low, high = _point(np.min(outline, axis=0)), _point(np.max(outline, axis=0))
    figure = Canvas(3.5)
    view = Drawing(figure, (0, 0.75), ((low[0], low[1] - 0.2 * corner.L), high), margin=30)
    joints = corner.diaphragm_ends()
    view.area(outline, "#f3f5f8")
    panel_back = corner.outer(np.sort([*np.linspace(*joints, 60), np.clip(0, *joints)]))
    view.area([(0, 0), *_path(panel_back)], STEEL)
    view.line(_path(outer))
    view.line([column_end, (0, 0), beam_end])
    first, second = _path(corner.outer(np.array(joints)))
    view.line([first, (0, 0), second], 0.9, "--")
    tip = _point(outer[-1])
    view.line([column_end, tip], 0.5, "-.", GREY)
    view.text((0.6 * corner.L, corner.D_1 / 2), Text("1: beam", "1: はり")(lang))
    in_column = 0.3 * column_end[0] + 0.4 * tip[0] + 0.3 * second[0] / 3, 0.65 * column_end[1]
    view.text(in_column, Text("2: column", "2: 柱")(lang))
    view.dimension((corner.L, corner.D_1), beam_end, labelled(calc.D_1), 14)
    if "L" in calc:
        view.line([beam_end, (corner.L, corner.D_1)], 4, colour=GREY)
        view.dimension(beam_end, (0, 0), labelled(calc.L), 12)
        view.leader((0, 0), labelled(calc.theta), (34, -44))
        view.leader(_path(corner.outer(np.zeros(1)))[0], labelled(calc.R), (-14, 14))
    view.leader(_point((outer[-1] + 3 * np.array(column_end)) / 4), labelled(calc.D_2), (40, 14))
    middle = _point((outer[-1] + column_end) / 2)
    axis, across = corner.along_column, corner.across_column

    def off(along: float, sideways: float) -> Point:
        return _point(along * axis + sideways * across)

    turn = -math.degrees(corner.theta)
    view.force(middle, off(7, 16), off(7, -16), typeset("V"), off(9, -23))
    view.moment(middle, 21, (turn - 55, turn + 55), typeset("M"), off(19, 25))
    view.force(middle, off(48, 0), off(25, 0), typeset("N"), off(42, -9))
    for row, name in enumerate(("B", "t_f", "t_w")):
        at = 0.76 * figure.width, 0.67 * figure.height - 14 * row
        figure.text(at, labelled(calc[name]), align="left")
    return figure


def mesh(calc: Part, model: Model) -> "Figure":
    """Draw the half `model`, seen from its plane of symmetry."""
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure
    from matplotlib.patheffects import withStroke

    found = model.stresses.solution.mesh
    to_page = np.array([[1, 0], [0, 1], [0.55, -0.4]])
    points = found.points @ to_page
    order = np.argsort(-found.points[:, :, 2].mean(axis=1), kind="stable")
    figure = Figure(figsize=(WIDTH, 4.2), dpi=200)
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    axes.set_axis_off()
    tints = [_TINTS[region] for region in found.region[order]]
    axes.add_collection(
        PolyCollection(
            points[order], facecolors=tints, edgecolors="#55616e", linewidths=0.2, rasterized=True
        )
    )
    axes.autoscale_view()
    halo = [withStroke(linewidth=3, foreground="white")]
    for region in np.unique(found.region):
        centres = points[found.region == region].mean(axis=1)
        x, y = centres[np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin()]
        axes.text(
            x, y, str(region), ha="center", va="center", size=10, color=INK, path_effects=halo
        )
    return figure


def contours(calc: Part, model: Model) -> "Figure":
    """Draw the `model`'s shear in the web and stress in the inner flanges, under each unit load."""
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure

    lang, unit = calc.sheet.lang, display_unit(calc, "MPa")
    found, field = model.stresses.solution.mesh, model.stresses.field / unit.scale
    web, flanges = np.isin(found.region, WEBS), found.region <= Region.COLUMN_INNER
    points = found.points[flanges]
    side = np.where(found.region[flanges] == Region.BEAM_INNER, 1, -1)[:, None]
    unfolded = np.stack([side * np.linalg.norm(points[..., :2], axis=2), points[..., 2]], axis=2)
    # The members' own axes differ, so the largest shear in any direction is what joins up.
    shear = np.hypot((field[:, 0, NORMAL] - field[:, 0, ACROSS]) / 2, field[:, 0, SHEAR])
    figure = Figure(figsize=(WIDTH, 3.9), dpi=200)
    for load, name in enumerate(LOAD_NAMES.values()):
        left = load / 3 + 0.02
        normal = field[flanges, 0, NORMAL, load]
        views = (
            (
                found.points[web][..., :2],
                shear[web, load],
                "viridis",
                0,
                (0.42, 0.5),
                Text("Web: largest shear", "腹板の最大せん断応力度"),
            ),
            (
                unfolded,
                normal,
                "RdBu_r",
                -np.abs(normal).max(),
                (0.13, 0.12),
                Text("Inner flanges: column | beam", "内側フランジ：柱｜はり"),
            ),
        )
        for polygons, values, colours, lowest, (bottom, height), title in views:
            axes = figure.add_axes((left, bottom, 0.29, height), aspect="equal")
            axes.set_axis_off()
            cells = PolyCollection(
                list(polygons),
                array=values,
                cmap=colours,
                clim=(lowest, np.abs(values).max()),
                edgecolors="face",
                linewidths=0.1,
                rasterized=True,
            )
            axes.add_collection(cells)
            axes.autoscale_view()
            bar = figure.colorbar(
                cells,
                figure.add_axes((left + 0.02, bottom - 0.03, 0.25, 0.016)),
                orientation="horizontal",
            )
            bar.set_label(titled(title(lang), unit), size=7, labelpad=1)
            bar.ax.tick_params(labelsize=6.5, pad=1)
        figure.text(left + 0.145, 0.955, name(lang), ha="center", size=9)
    return figure


def flange_beside_nakai(calc: Part, model: Model, beam: Part) -> Chart:
    """Plot the `model`'s stress across the inner flange, beside (13a) for the `beam`."""
    lang, B = calc.sheet.lang, calc.B.value
    length, stress = calc.B.display_unit, beam.sigma_s.display_unit
    found = model.stresses.solution.mesh
    first = (found.region == Region.BEAM_INNER) & (found.span[:, 0] == 0)
    chart = Chart()
    plot = chart.plot(
        titled(Text("From the centre line", "フランジ中心からの距離")(lang), length),
        titled(Text("Compressive stress", "圧縮応力度")(lang), stress),
        y_limits=(0, None),
    )
    y = np.linspace(0, B / 2, 30)
    theory = nakai.sigma_across.compute(beam.sigma_i.value, beam.sigma_s.value, beam.s.value, y, B)
    plot.line(y / length.scale, theory / stress.scale, "[N] (13a)")
    plot.marks(
        found.points[first, :, 2].mean(axis=1) / length.scale,
        -model.stresses.field[first, 0, NORMAL, 1] / stress.scale,
        Text("Shell model, first row of elements", "シェルモデル、第1列の要素")(lang),
        size=4,
    )
    beam_theory = Text("Beam theory", "はり理論")(lang)
    plot.horizontal(beam.sigma_i.value / stress.scale, beam_theory, width=0.7)
    return chart
