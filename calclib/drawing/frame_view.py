"""A frame's members as lines, with some joints marked."""

import io
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from calclib.drawing.matplotlib_figures import styled
from calclib.drawing.style import COLOURS, GREY, INK

Position = tuple[float, float, float]
_MAX_LABELS = 300
_MARKERS = "osD^vP"


def _projection(points: np.ndarray) -> np.ndarray:
    """A plane frame is seen square on; any other from the front right, and above."""
    flat = np.ptp(points, axis=0) < 1e-6 * np.ptp(points)
    if flat.any():
        return np.delete(np.eye(3), 1 if flat[1] else int(np.argmax(flat)), axis=0)
    return np.array([[0.83, 0.56, 0], [-0.2, 0.3, 0.93]])


def frame_picture(
    members: Sequence[tuple[Position, Position]], marks: Mapping[str, Mapping[str, Position]]
) -> bytes:
    """Return a PNG file. `marks` has the joints' positions by name, for each entry of a legend."""
    ends = np.array(members)
    view = _projection(ends.reshape(-1, 3))
    lines = ends @ view.T
    width, height = np.ptp(lines.reshape(-1, 2), axis=0)
    with styled():
        figure = Figure(figsize=(11, float(np.clip(11 * height / max(width, 1), 3, 11)) + 0.6))
        axes = figure.add_axes((0.03, 0.1, 0.94, 0.87), aspect="equal")
        axes.set_axis_off()
        axes.add_collection(LineCollection(list(lines), colors=GREY, linewidths=1))
        has_names = sum(map(len, marks.values())) <= _MAX_LABELS
        for number, (kind, joints) in enumerate(marks.items()):
            points = np.array(list(joints.values())) @ view.T
            colour, marker = COLOURS[number % len(COLOURS)], _MARKERS[number % len(_MARKERS)]
            axes.plot(*points.T, marker, color=colour, markersize=6, label=kind)
            if not has_names:
                continue
            for name, point in zip(joints, points, strict=True):
                axes.annotate(
                    name,
                    point,
                    (-4, 5),
                    textcoords="offset points",
                    ha="right",
                    color=INK,
                    parse_math=False,
                )
        for name, direction in zip("XYZ", view.T, strict=True):
            if direction.any():
                axes.annotate(
                    name,
                    (0.03, 0.06),
                    tuple(32 * direction),
                    xycoords="figure fraction",
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    arrowprops={"arrowstyle": "<-", "color": INK, "shrinkB": 0},
                )
        axes.margins(0.04)
        figure.legend(loc="lower center", ncols=6)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=130, metadata={"Software": None})
    return buffer.getvalue()
