"""The shell model's own stresses under the real load cases, to be checked directly."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from calclib import Part, Text, maximum
from calclib.steel.shell_model.corner import Array
from calclib.steel.shell_model.mesh import Region
from calclib.steel.shell_model.model import Model, load_factors
from calclib.steel.shell_model.solve import UNIT_LOADS
from calclib.steel.shell_model.stresses import NORMAL, SHEAR, Stresses

__all__ = ["peak_stresses", "unit_stresses"]

_VIEW = "peak_stresses"
_Measure = tuple[str, Text, Callable[[Array], float]]
_REMARK = Text(
    "From the shell model: not checkable by hand. `sigma_v` is the von Mises stress and `tau` the "
    "shear stress, each the largest on either face of the plate, from means on the disc. "
    "The subscript is the region; the outer flanges are searched to half a width past the joint "
    "or the arc.",
    "シェルモデルの結果であり、手計算では確認できない。`sigma_v` はミーゼスの相当応力度、`tau` は"
    "せん断応力度で、円内の平均値による板表面の最大値である。添字は領域番号を表す。"
    "外側フランジは、結合部または円弧端からフランジ幅の 1/2 までを対象とする。",
)
_MEMBERS = Text(
    " `sigma` in regions 1 and 2 is the patch's membrane stress, and `tau` in 5 and 6 the web's "
    "mean.",
    "領域 1、2 の `sigma` はパッチの膜応力度、領域 5、6 の `tau` は腹板の平均値である。",
)


def _measures(stresses: Stresses, *, members: bool) -> Iterator[_Measure]:
    def size(region: Region, component: int, factors: Array) -> float:
        return abs(stresses.peak(region, component, factors, surface=component == SHEAR))

    def mean_shear(region: Region, factors: Array) -> float:
        return abs(float(stresses.mean_shear(region) @ factors))

    von_mises = Text("Von Mises stress", "ミーゼスの相当応力度")
    shear = Text("Shear stress", "せん断応力度")
    for region in (3, 4, 7, 9, 10, 11):
        if region in stresses.solution.mesh.region:
            yield f"sigma_v_{region}", von_mises, partial(stresses.von_mises, Region(region))
    yield "tau_8", shear, partial(size, Region.PANEL, SHEAR)
    if members:
        for region in (Region.BEAM_INNER, Region.COLUMN_INNER):
            normal = Text("Normal stress", "垂直応力度")
            yield f"sigma_{region}", normal, partial(size, region, NORMAL)
        for region in (Region.BEAM_WEB, Region.COLUMN_WEB):
            yield f"tau_{region}", shear, partial(mean_shear, region)


def peak_stresses(calc: Part, model: Model, load_cases: list[Part]) -> None:
    """Add a table with a row for each load case, and each column's largest, as `sigma_v_7_max`.

    Each of the `load_cases` has `N_2`, `M_2` and `V_2`. Without the beam's forces there is no
    conventional check, so the members are included.
    """
    members = "M_1" not in calc
    loads = [([c.N_2, c.M_2, c.V_2], load_factors(calc, c)) for c in load_cases]
    head, columns = [Text("Case", "ケース")], []
    with calc.sheet.together():
        for name, text, measure in _measures(model.stresses, members=members):
            values = [
                model.result(f"{name}_c{number}", measure(factors), "MPa", text, _VIEW, forces)
                for number, (forces, factors) in enumerate(loads, 1)
            ]
            largest = calc.step(
                f"{name}_max",
                maximum(*values),
                unit="MPa",
                text=text.of(Text("largest", "最大値")),
                view=_VIEW,
            )
            head.append(Text(f"`{name}`"))
            columns.append([value.name for value in (*values, largest)])
        labels = [*(Text(f"c{n}") for n in range(1, len(loads) + 1)), Text("Largest", "最大値")]
        remark = _REMARK
        if members:
            remark = Text(_REMARK.en + _MEMBERS.en, _REMARK.ja + _MEMBERS.ja)
        calc.sheet.table(
            _VIEW,
            head,
            [[label, *cells] for label, *cells in zip(labels, *columns, strict=True)],
            Text("The curved model under the real loads", "実荷重による曲面隅角部モデルの応力度"),
            remark=remark,
        )


def unit_stresses(calc: Part, model: Model) -> None:
    """Add the same stresses, as `sigma_v_7_M`, under each unit force at the joint's section."""
    view, units = "unit_stresses", dict(zip("NMV", np.eye(3), strict=True))
    units["V"][1] = -calc.L.value * UNIT_LOADS[2] / UNIT_LOADS[1]  # no moment at the joint
    measures = list(_measures(model.stresses, members="M_1" not in calc))
    rows = []
    with calc.sheet.together():
        for force, factors in units.items():
            values = [
                model.result(f"{name}_{force}", measure(factors), "MPa", text, view)
                for name, text, measure in measures
            ]
            rows.append([Text(f"`{force}_2`"), *(value.name for value in values)])
        head = [Text("Force", "断面力"), *(Text(f"`{name}`") for name, _, _ in measures)]
        title = Text(
            "The curved model under 100 tf or 100 tf·m at the joint",
            "結合断面の単位断面力（100 tf、100 tf·m）による曲面隅角部モデルの応力度",
        )
        calc.sheet.table(view, head, rows, title)
