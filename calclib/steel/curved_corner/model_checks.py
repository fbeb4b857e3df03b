"""Checks of the curved corner's own stresses, where the two factors do not look."""

from calclib import Part, Text, Value, maximum, sqrt
from calclib.steel.curved_corner.inputs import UNIT_CASES
from calclib.steel.curved_corner.screening import UNIT_FORCES, table_rows
from calclib.steel.curved_corner.shell_inputs import DEFAULT_MESH

_VON_MISES = {
    "curved_flange": ((7,), Text("curved flange", "曲面フランジ")),
    "outer_flanges": ((3, 4), Text("outer flanges", "外側フランジ")),
    "diaphragms": ((9, 10), Text("diaphragms", "ダイヤフラム")),
    "ribs": ((11,), Text("ribs", "横リブ")),
}


def _check(calc: Part, name: str, stresses: list[str], limit: Value, text: Text) -> Value:
    return calc.check(
        f"fe_{name}",
        maximum(*(calc[f"{stress}_max"] for stress in stresses)) / limit,
        text=Text(f"Shell model: {text.en}", f"シェル解析：{text.ja}"),
    )


def check_model(calc: Part) -> None:
    """Check each plate of the shell model, under its worst load case."""
    peaks = [
        _check(
            calc,
            name,
            [f"sigma_v_{region}" for region in regions],
            calc.sigma_a,
            Text(f"von Mises stress in the {part.en}", f"{part.ja}の相当応力度"),
        )
        for name, (regions, part) in _VON_MISES.items()
        if f"sigma_v_{regions[0]}_max" in calc
    ]
    panel = Text("shear stress in the panel", "隅角部腹板のせん断応力度")
    peaks.append(_check(calc, "panel_shear", ["tau_8"], calc.tau_a, panel))
    if "M_1" in calc:
        # beta is a ratio of such peaks.
        peaks += [calc[f"{name}_{j}"] for name in ("web_shear", "panel_shear") for j in "12"]
    else:
        flanges = Text("normal stress in the inner flanges", "内側フランジの垂直応力度")
        _check(calc, "inner_flanges", ["sigma_1", "sigma_2"], calc.sigma_a, flanges)
        webs = Text("mean shear stress in the members' webs", "はり・柱の腹板の平均せん断応力度")
        _check(calc, "web_shear", ["tau_5", "tau_6"], calc.tau_a, webs)
    # A coarse mesh blurs a peak, by no more than the root of the elements' size in our trials.
    calc.premise(
        "mesh_density",
        (calc.mesh >= DEFAULT_MESH) | (maximum(*peaks) * sqrt(DEFAULT_MESH / calc.mesh) <= 1),
        Text(
            "The mesh suits the margins",
            "メッシュが十分に細かいか、粗さによる過小評価に対して応力度に余裕がある",
        ),
        of=peaks,
    )
    if "fe_loads" in calc.sheet.tables and "M_2" in calc:
        # The margin is for rounding: mu is itself made from these forces.
        N, M, V = (
            abs(calc[f"{force}_2"]) <= 1.001 * calc[f"mu_{force}"] * unit
            for force, (unit, _) in UNIT_FORCES.items()
        )
        calc.premise(
            "modelled_loads",
            N & M & V,
            Text(
                "The modelled forces cover the column's",
                "柱の断面力が、シェルモデルに与えた断面力を超えない",
            ),
        )


def check_table(calc: Part) -> None:
    """Check the user's own stresses under real loads, in the places that `check_model` looks at."""
    real = [
        (kind, region, curved)
        for kind, _, case, region, curved, _ in table_rows(calc)
        if str(case) not in UNIT_CASES
    ]
    normal = Text(
        "Stress table: normal stress in the outer and curved flanges and the diaphragms",
        "応力度の表：外側フランジ、曲面フランジおよびダイヤフラムの垂直応力度",
    )
    shear = Text("Stress table: shear stress in the panel", "応力度の表：隅角部腹板のせん断応力度")
    for kind, regions, limit, text in (
        ("normal", (3, 4, 7, 9, 10), calc.sigma_a, normal),
        ("shear", (8,), calc.tau_a, shear),
    ):
        found = [abs(stress) for of, region, stress in real if of == kind and region in regions]
        if found:
            calc.check(f"table_{kind}", maximum(*found) / limit, text=text)
