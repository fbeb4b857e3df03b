"""Checks of the curved corner's own stresses, where the two factors do not look."""

from calclib import Expr, Part, Text, Value, maximum, minimum
from calclib.steel.aliases import from_first_release
from calclib.steel.curved_corner.inputs import UNIT_CASES
from calclib.steel.curved_corner.screening import UNIT_FORCES, table_rows

_VON_MISES = {
    "curved_flange": ((7,), Text("curved flange", "曲面フランジ")),
    "outer_flanges": ((3, 4), Text("outer flanges", "外側フランジ")),
    "diaphragms": ((9, 10), Text("diaphragms", "ダイヤフラム")),
    "ribs": ((11,), Text("ribs", "横リブ")),
}
FINE_MESH = Text(
    "The mesh suits the margins",
    "メッシュが十分に細かいか、粗さによる過小評価に対して応力度に余裕がある",
)
MODELLED = Text(
    "The modelled forces cover the column's",
    "柱の断面力が、シェルモデルに与えた断面力で包絡される",
)


def load_cases(calc: Part) -> list[Part]:
    """Return the sets of `N_2`, `M_2` and `V_2` for the models: `fe_loads`, and the case's own.

    One trace serves every row of a load table, so there the case's own are left out. The rows are
    `fe_loads` then, unless that is given.
    """
    rows: list[Part] = list(calc.sheet.tables.get("fe_loads", []))
    if not rows:
        return [calc]
    if "M_2" not in calc or calc.sheet.parameter("has_load_table"):
        return rows
    last = f"c{len(rows) + 1}"
    calc.note(Text(f"Case {last} is the column's own forces.", f"{last} は柱の入力断面力である。"))
    return [*rows, calc]


def _check(calc: Part, name: str, stresses: list[str], limit: Value, text: Text) -> Value:
    return calc.check(
        f"fe_{name}",
        maximum(*(calc[f"{stress}_max"] for stress in stresses)) / limit,
        text=Text(f"Shell model: {text.en}", f"シェル解析：{text.ja}"),
    )


def check_plates(calc: Part) -> list[Value]:
    """Check each plate of the model at its worst. Return the checks that a coarse mesh lowers."""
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
        shears = ("web_shear", "panel_shear", "panel_shear_inner")
        names = [f"{name}_{j}" for name in shears for j in "12"]
        peaks += [calc[name] for name in names if name in calc]
    else:
        flanges = Text("normal stress in the inner flanges", "内側フランジの垂直応力度")
        _check(calc, "inner_flanges", ["sigma_1", "sigma_2"], calc.sigma_a, flanges)
        webs = Text("mean shear stress in the members' webs", "はり・柱の腹板の平均せん断応力度")
        _check(calc, "web_shear", ["tau_5", "tau_6"], calc.tau_a, webs)
    return peaks


def _ratio(calc: Part, case: str) -> Expr:
    """Return the largest stress over its allowable, among the model's peaks of one case."""
    limits = {"sigma_v": calc.sigma_a, "sigma": calc.sigma_a, "tau": calc.tau_a}
    return maximum(
        *(
            maximum(*stresses) / limit
            for kind, limit in limits.items()
            if (stresses := _peaks(calc, kind, case))
        )
    )


def _peaks(calc: Part, kind: str, case: str) -> list[Value]:
    names = (f"{kind}_{region}_{case}" for region in range(1, 12))
    return [calc[name] for name in names if name in calc]


def bound_own_forces(calc: Part, cases: list[Part]) -> None:
    """Add `u_own`, a bound on the model's ratio under the column's forces, and `u_max`.

    A peak stress is at most that of any other forces, plus that of each difference alone.
    """
    view, rows, bounds = "own_forces", [], []
    per_unit = {
        force: calc.step(
            f"u_{force}",
            _ratio(calc, force),
            text=Text("Largest ratio under the unit force", "単位断面力による最大の比").of(label),
        )
        for force, (_, label) in UNIT_FORCES.items()
    }

    def added_by(forces: list[Expr]) -> Expr:
        N, M, V = (
            abs(size) / unit * per_unit[force]
            for size, (force, (unit, _)) in zip(forces, UNIT_FORCES.items(), strict=True)
        )
        return N + M + V

    with calc.sheet.together():
        for number, case in enumerate(cases, 1):
            ratio = calc.step(f"u_c{number}", _ratio(calc, f"c{number}"), view=view)
            differences = [calc.N_2 - case.N_2, calc.M_2 - case.M_2, calc.V_2 - case.V_2]
            bounds.append(calc.step(f"b_c{number}", ratio + added_by(differences), view=view))
            rows.append([Text(f"c{number}"), ratio.name, bounds[-1].name])
        bounds.append(calc.step("b_0", added_by([calc.N_2, calc.M_2, calc.V_2]), view=view))
        rows.append([Text("No load", "無載荷"), None, "b_0"])
        remark = Text(
            "The bound is the case's ratio, plus `u_N`, `u_M` and `u_V` for each 100 tf or "
            "100 tf·m by which the column's forces differ from the case's.",
            "上限は、各ケースの比に、柱の断面力との差 100 tf（100 tf·m）あたり "
            "`u_N`、`u_M`、`u_V` を加えた値である。",
        )
        head = [Text("Case", "ケース"), Text("Largest ratio", "最大の比"), Text("Bound", "上限")]
        title = Text("The model under the column's forces", "柱の断面力によるモデルの応力度")
        calc.sheet.table(view, head, rows, title, remark=remark)
    calc.step("u_own", minimum(*bounds), text=Text("Least bound", "上限の最小値"))
    largest = maximum(*(calc[f"u_c{number}"] for number in range(1, len(cases) + 1)))
    calc.step("u_max", largest, text=Text("Largest ratio of all the cases", "全ケースの最大の比"))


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


__getattr__ = from_first_release(__name__, "check_model")
