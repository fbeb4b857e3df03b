"""A shell model's results, as tables of a report."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from calclib import Part, Text, Value, Words, maximum, quantity
from calclib.steel.shell_model.mesh import Region
from calclib.steel.shell_model.model import Model, load_factors
from calclib.steel.shell_model.solve import LOADS
from calclib.steel.shell_model.stresses import NORMAL, SHEAR

__all__ = ["balance", "main_results", "region_stresses", "screening_stresses"]

LOAD_NAMES = {
    "axial": Text("Axial", "軸力"),
    "moment": Text("Moment", "曲げモーメント"),
    "shear": Text("Shear", "せん断力"),
}
REGION_NAMES = [
    Text("Inner flange of the beam", "はりの内側フランジ"),
    Text("Inner flange of the column", "柱の内側フランジ"),
    Text("Outer flange of the beam", "はりの外側フランジ"),
    Text("Outer flange of the column", "柱の外側フランジ"),
    Text("Web of the beam", "はりの腹板"),
    Text("Web of the column", "柱の腹板"),
    Text("Outer flange of the panel", "隅角部の外側（曲面）フランジ"),
    Text("Panel web", "隅角部腹板"),
    Text("Diaphragm in line with the beam", "はりのフランジを延長したダイヤフラム"),
    Text("Diaphragm in line with the column", "柱のフランジを延長したダイヤフラム"),
    Text("Ribs", "横リブ"),
]
_FROM_MODEL = Text(
    "From the shell model: not checkable by hand.",
    "シェルモデルの結果であり、手計算では確認できない。",
)
_LOAD = Text("Load", "荷重")
_TIP = (
    ("shortening", "mm", Text("Shortening at the tip", "先端の軸方向変位")),
    ("rotation", "mrad", Text("Rotation at the tip", "先端の回転角")),
    ("sway", "mm", Text("Sway at the tip", "先端の横方向変位")),
)
_STRESSES = {
    "beam_patch": Text("Patch on the beam's inner flange", "はりの内側フランジのパッチ応力度"),
    "column_patch": Text("Patch on the column's inner flange", "柱の内側フランジのパッチ応力度"),
    "panel_mean": Text("Mean shear in the panel", "隅角部腹板の平均せん断応力度"),
}


def _main_values(model: Model, view: str) -> Iterator[tuple[Text, str, Value]]:
    def entry(name: str, unit: str, text: Text, load: str, value: float) -> tuple[Text, str, Value]:
        step = model.result(f"{name}_{load}", value, unit, text.of(LOAD_NAMES[load]), view)
        return text, load, step

    stresses = model.stresses
    for (name, unit, text), load, value in zip(_TIP, LOADS, stresses.solution.tip, strict=True):
        yield entry(name, unit, text, load, value)
    by_load = {
        "beam_patch": stresses.averages(Region.BEAM_INNER)[0, 0, NORMAL],
        "column_patch": stresses.averages(Region.COLUMN_INNER)[0, 0, NORMAL],
        "panel_mean": stresses.panel_mean(),
    }
    for name, text in _STRESSES.items():
        for load, value in zip(LOADS, by_load[name], strict=True):
            yield entry(name, "MPa", text, load, value)


def main_results(calc: Part, fine: Model, coarse: Model) -> None:
    """Add a table of the tip's motion and the main stresses, on the `fine` and `coarse` meshes."""
    view, rows, changes = "main_results", [], []
    with calc.sheet.together():
        for (text, load, value), (_, _, rough) in zip(
            _main_values(fine, view), _main_values(coarse, view), strict=True
        ):
            change = calc.step(f"change_{value.name}", value / rough - 1, unit="%", view=view)
            changes.append(abs(change))
            rows.append([text, LOAD_NAMES[load], rough.name, value.name, change.name])
        largest = calc.step(
            "largest_change",
            maximum(*changes),
            unit="%",
            view=view,
            text=Text("Largest change between the meshes", "2つのメッシュ間の最大変化率"),
        )
        head = [
            Text("Result", "項目"),
            _LOAD,
            Text("Coarse mesh", "粗いメッシュ"),
            Text("Fine mesh", "細かいメッシュ"),
            Text("Change", "変化率"),
        ]
        title = Text("Main results, on two meshes", "2つのメッシュによる主な結果")
        calc.sheet.table(view, head, rows, title, remark=_FROM_MODEL)
    calc.warn(
        Text(
            "The results change by over 10% between the meshes: refine the mesh.",
            "メッシュ間で結果が 10% を超えて変化する。メッシュを細かくすること。",
        ),
        when=largest > quantity("10 %"),
    )


def balance(calc: Part, model: Model) -> None:
    """Add a table of the `model`'s loads and reactions, each summed about the inner corner."""
    view, rows, solution = "balance", [], model.stresses.solution
    applied, reactions = solution.resultant(solution.forces), solution.resultant(solution.reactions)
    # Below a thousandth of a newton, or one N·mm, is only the solver's rounding.
    parts = (("F_x", "kN", 3), ("F_y", "kN", 3), ("M_z", "kN*m", 0))
    with calc.sheet.together():
        for j, load in enumerate(LOADS):
            for i, (name, unit, decimals) in enumerate(parts):
                text = Text(f"Sum of `{name}`", f"`{name}` の合計").of(LOAD_NAMES[load])
                sums = [round(float(forces[i, j]), decimals) for forces in (applied, reactions)]
                action = model.result(f"load_{name}_{load}", sums[0], unit, text, view)
                reaction = model.result(f"reaction_{name}_{load}", sums[1], unit, text, view)
                rest = action + reaction
                balances = abs(rest) <= 0.01 * quantity(f"1 {unit}")
                total = calc.step(
                    f"sum_{name}_{load}", rest, unit=unit, view=view, text=text, valid=balances
                )
                names = action.name, reaction.name, total.name
                rows.append([LOAD_NAMES[load], Text(f"`{name}`"), *names])
        head: list[Words] = [
            _LOAD,
            "",
            Text("Applied", "作用荷重"),
            Text("Reaction", "反力"),
            Text("Sum", "合計"),
        ]
        title = Text(
            "Balance of loads and reactions, about the inner corner",
            "荷重と反力のつり合い（内側角部まわり）",
        )
        calc.sheet.table(view, head, rows, title, remark=_FROM_MODEL)


def region_stresses(calc: Part, model: Model) -> None:
    """Add a table of the `model`'s stresses in each region, under each unit load."""
    view, rows = "regions", []
    kinds = (
        ("sigma", NORMAL, False),
        ("sigma_surface", NORMAL, True),
        ("tau", SHEAR, False),
        ("tau_surface", SHEAR, True),
    )
    head = [
        Text("Region", "領域"),
        _LOAD,
        *(
            Text(f"`{symbol}`, {en}", f"`{symbol}`、{ja}")
            for symbol in ("sigma", "tau")
            for en, ja in (("membrane", "膜"), ("surface", "板表面"))
        ),
    ]
    with calc.sheet.together():
        for region in map(Region, np.unique(model.stresses.solution.mesh.region).tolist()):
            name = REGION_NAMES[region - 1]
            label = Text(f"{region} {name.en}", f"{region} {name.ja}")
            for load, factors in zip(LOADS, np.eye(3), strict=True):
                values = [
                    model.result(
                        f"{kind}_{region}_{load}",
                        model.stresses.peak(region, component, factors, surface=surface),
                        "MPa",
                        name.of(LOAD_NAMES[load]),
                        view,
                    )
                    for kind, component, surface in kinds
                ]
                first = label if load == LOADS[0] else None
                rows.append([first, LOAD_NAMES[load], *(value.name for value in values)])
        title = Text("Stresses by region, tension positive", "領域ごとの応力度（引張を正）")
        calc.sheet.table(view, head, rows, title, remark=_FROM_MODEL)


def screening_stresses(
    calc: Part, curved: Model, square: Model, load_cases: list[Part], view: str
) -> Iterator[tuple[str, str, int, int, Value, Value]]:
    """Yield quantity, surface, case, region, and the stresses in `curved` and in `square`.

    The `load_cases` follow the three unit loads. The stresses are steps of the table `view`.
    """
    loads = [
        *((factors, []) for factors in np.eye(3)),
        *((load_factors(calc, case), [case.N_2, case.M_2, case.V_2]) for case in load_cases),
    ]
    normal = [("normal", face, region) for face in ("surface", "membrane") for region in (1, 2)]
    membrane, on_surface = (
        [("shear", face, region) for region in (5, 6, 8)] for face in ("membrane", "surface")
    )
    # Surface shear comes last, so that the other rows keep the numbers that their results carry.
    for looks in (normal + membrane, on_surface):
        for (case, (factors, used)), (kind, surface, region) in product(enumerate(loads, 1), looks):
            name, text = f"{kind}_{surface}_{case}_{region}", REGION_NAMES[region - 1]
            component = NORMAL if kind == "normal" else SHEAR
            pair = []
            for model in (curved, square):
                peak = model.stresses.peak(
                    Region(region), component, factors, surface=surface == "surface"
                )
                pair.append(model.result(name, peak, "MPa", text, view, used))
            yield kind, surface, case, region, pair[0], pair[1]
