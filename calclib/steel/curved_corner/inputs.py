"""The inputs of the curved corner."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from calclib import Fault, FrameCorner, Input, Inputs, Text, plain_characters
from calclib.steel import materials
from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import inputs as box
from calclib.steel.curved_corner.shell_inputs import MODEL, SECTION, THIN, shape_faults

_GIVEN, _TABLE, _FE = ({"factors": [choice]} for choice in ("given", "table", "fe"))
_BOX = box.CORNER_INPUTS.by_name()
_FORCES = [replace(_BOX[f"{force}_{j}"], only_if={}) for j in "12" for force in "MNV"]
_COLUMN = [force.name for force in _FORCES[3:]]
_CHECKS = "the checks"
_STIFFENERS = {
    "n_f": Text("Longitudinal stiffeners on each flange", "フランジ1枚の縦補剛材の本数"),
    "n_w": Text("Longitudinal stiffeners on each web", "腹板1枚の水平補剛材の本数"),
}
FACTOR_TEXTS = {
    "alpha": Text("Correction factor for normal stress", "垂直応力度の補正係数"),
    "beta": Text("Correction factor for shear stress", "せん断応力度の補正係数"),
}
FACTOR_REGIONS = {"normal": (1, 2), "shear": (5, 6, 8)}
"""The regions whose stresses set each factor."""
UNIT_CASES = {"1": "mu_N", "2": "mu_M", "3": "mu_V"}


def _case_number(text: str) -> str:
    plain = plain_characters(text)
    if not plain.isdecimal() or int(plain) < 1:
        raise ValueError("number the cases: 1 to 3 are the unit loads, and real ones follow")
    return str(int(plain))


_STRESSES = Inputs(
    [
        Input(
            "quantity",
            "",
            Text("Stress", "応力度"),
            choices=("normal", "shear"),
            labels={
                "normal": Text("normal", "垂直応力度"),
                "shear": Text("shear", "せん断応力度"),
            },
        ),
        Input(
            "surface",
            "",
            Text("Where", "着目位置"),
            choices=("surface", "membrane", "unspecified"),
            labels={
                "surface": Text("surface", "板表面"),
                "membrane": Text("membrane", "膜"),
                "unspecified": Text("not stated", "指定なし"),
            },
            default="unspecified",
        ),
        Input("case", "", Text("Case", "ケース"), reader=_case_number),
        Input(
            "region", "", Text("Region", "領域"), choices=[str(number) for number in range(1, 11)]
        ),
        Input("curved", "MPa", Text("Stress in the curved corner", "曲面隅角部の応力度")),
        Input("right_angle", "MPa", Text("Stress in the right-angle corner", "直交隅角部の応力度")),
    ]
)


def _is_read(row: Any) -> bool:
    return "curved" in row and isinstance(row["curved"], float)


def _table_faults(given: Mapping[str, Any]) -> Iterator[Fault]:
    rows = given.get("stress_table")
    if not isinstance(rows, list) or not all(map(_is_read, rows)):
        return
    for case in sorted({row["case"] for row in rows} & UNIT_CASES.keys()):
        if UNIT_CASES[case] not in given:
            yield Fault(
                UNIT_CASES[case],
                f"missing; the table has unit case {case}, so add the largest real force over "
                "the unit force",
            )
    chosen = [row for row in rows if (row["case"] in UNIT_CASES) == (given.get("basis") == "unit")]
    for kind, numbers in FACTOR_REGIONS.items():
        regions = [str(number) for number in numbers]
        if not any(row["quantity"] == kind and row["region"] in regions for row in chosen):
            yield Fault(
                "stress_table",
                f"it has no {kind} stress in regions {', '.join(regions)} for the "
                f"{given.get('basis')} load cases",
            )


def section_faults(given: Mapping[str, Any]) -> Iterator[Fault]:
    """Yield what is missing of the section and its forces, and any fault of shape or table."""
    factors, needed = given.get("factors"), [size.name for size in SECTION]
    if factors == "fe":
        why = "the shell model and its load cases need it"
        if "M_1" in given or "fe_loads" not in given:
            needed += _COLUMN
    else:
        why = "the checks need the whole section and all its forces"
        needed += [*_COLUMN, "M_1"]
        if factors != "given" and not any(name in given for name in needed):
            needed = []  # only the factors are found
    yield from (Fault(name, f"missing; {why}") for name in needed if name not in given)
    yield from shape_faults(given)
    yield from _table_faults(given)


def _review(given: Mapping[str, Any]) -> Iterator[Fault]:
    yield from section_faults(given)
    if given.get("factors") == "fe" and "theta" not in given:
        yield Fault("theta", "missing; add it (the angle between beam and column, in deg)")
    if given.get("factors") == "table" and "theta" in given and "M_1" not in given:
        yield Fault("theta", "it is used only with the section and its forces; remove it")
    if ("d_p" in given) != ("l_p" in given):
        yield Fault("l_p" if "d_p" in given else "d_p", "missing; give both d_p and l_p, or none")


def _of_model(item: Input) -> Input:
    """`theta` also serves the balance of forces, so it may be given without a shell model."""
    return replace(item, optional=True) if item.name == "theta" else replace(item, only_if=_FE)


def _each(name: str, unit: str, text: Text, **options: Any) -> list[Input]:
    return box.each(name, unit, text, group=_CHECKS, **options)


CORNER_INPUTS = Inputs(
    [
        Input(
            "factors",
            "",
            Text("Source of the correction factors", "補正係数の求め方"),
            choices=("given", "table", "fe"),
            labels={
                "given": Text("Given", "入力値"),
                "table": Text("From a table of stresses", "応力度の表から算定"),
                "fe": Text("From shell models", "シェル解析から算定"),
            },
        ),
        *(Input(name, "", text, above=0, only_if=_GIVEN) for name, text in FACTOR_TEXTS.items()),
        Input(
            "stress_table",
            "",
            Text("Stresses in the two corners", "両隅角部の応力度"),
            columns=_STRESSES,
            printed=False,
            only_if=_TABLE,
        ),
        Input(
            "basis",
            "",
            Text("Load cases that set the factors", "補正係数を定める荷重ケース"),
            choices=("real", "unit"),
            labels={
                "real": Text("Real loads", "実荷重"),
                "unit": Text("Unit loads", "単位荷重"),
            },
            only_if=_TABLE,
        ),
        *(
            Input(
                f"mu_{force}",
                "",
                Text(
                    f"Largest real {en}, over the unit load",
                    f"{ja}の換算率（実荷重の最大値と単位荷重の比）",
                ),
                at_least=0,
                optional=True,
                only_if=_TABLE,
            )
            for force, en, ja in (
                ("N", "axial force", "軸力"),
                ("M", "moment", "曲げモーメント"),
                ("V", "shear", "せん断力"),
            )
        ),
        Input("sigma_a", "MPa", Text("Allowable normal stress", "許容軸方向応力度"), above=0),
        *(replace(size, optional=True) for size in SECTION),
        *map(_of_model, MODEL),
        Input(
            "fe_loads",
            "",
            Text(
                "Forces in the column at the joint, for the shell models",
                "シェルモデルに与える柱の結合断面の断面力",
            ),
            columns=Inputs(_FORCES[3:]),
            prefix="c",
            optional=True,
            from_loads=True,
            only_if=_FE,
        ),
        *(replace(force, group=_CHECKS) for force in _FORCES[:3]),
        *(replace(force, optional=True) for force in _FORCES[3:]),
        *_each(
            "M_z",
            "kN*m",
            Text("Moment out of the frame's plane", "面外曲げモーメント"),
            default="0 kN*m",
        ),
        *_each("V_z", "kN", Text("Shear out of the frame's plane", "面外せん断力"), default="0 kN"),
        *_each("T_", "kN*m", Text("Torque", "ねじりモーメント"), default="0 kN*m"),
        *_each(
            "sigma_zs_",
            "MPa",
            Text("Shear-lag stress out of the plane", "面外に関するせん断遅れ応力度"),
            at_least=0,
            default="0 MPa",
        ),
        Input(
            "tau_a",
            "MPa",
            Text("Allowable shear stress", "許容せん断応力度"),
            above=0,
            optional=True,
            group=_CHECKS,
        ),
        replace(_BOX["shear_lag"], only_if={}, group=_CHECKS),
        _BOX["eta_1"],
        _BOX["eta_2"],
        *(
            Input(name, "", text, whole=True, at_least=0, default=0, group=_CHECKS)
            for name, text in _STIFFENERS.items()
        ),
        *(
            Input(name, "mm", text, above=0, optional=True, group=_CHECKS)
            for name, text in box.SUB_PANEL.items()
        ),
        Input(
            "nu_b",
            "",
            Text(
                "Safety factor on elastic buckling; the default is ours, not the paper's",
                "弾性座屈に対する安全率（既定値は原論文になく、本計算書で定めた）",
            ),
            at_least=1,
            default=1.7,
            group=_CHECKS,
        ),
    ],
    rules=[THIN],
    review=_review,
    corner=FrameCorner(
        depths=("D_1", "D_2"),
        out_of_plane=("T_{}", "V_z{}", "M_z{}"),
        angle="theta",
        plates=("B", "t_f{}", "t_w{}"),
        balance=("unbalanced_M", "unbalanced_N_1", "unbalanced_N_2"),
    ),
)
"""What a notebook that was copied from an earlier release uses."""


def _review_all(given: Mapping[str, Any]) -> Iterator[Fault]:
    yield from _review(given)
    is_optional = given.get("factors") == "fe" and "fe_loads" in given and "M_1" not in given
    if is_optional and any(name in given for name in _COLUMN):
        mend = "missing; give all of M_2, N_2 and V_2, or none"
        yield from (Fault(name, mend) for name in _COLUMN if name not in given)
    if given.get("factors") == "fe" and "R" not in given:
        yield Fault("R", "missing; add it (the radius of the outer flange, in mm; 0 is sharp)")


def _with_given_factors(item: Input) -> list[Input]:
    """Given factors hold for one radius, so `R` serves them too."""
    if item.name != "R":
        return [item]
    text = Text(
        "Radius over the lesser depth, for which the factors were found",
        "補正係数を求めた隅角部の、曲率半径と小さい方の断面高の比",
    )
    return [
        replace(item, optional=True, only_if={"factors": ["fe", "given"]}),
        Input("R_over_D", "", text, at_least=0, optional=True, symbol="rho", only_if=_GIVEN),
    ]


CURVED_INPUTS = replace(
    CORNER_INPUTS,
    items=[
        *(new for item in CORNER_INPUTS.items for new in _with_given_factors(item)),
        replace(materials.SIGMA_Y, group=_CHECKS),
    ],
    review=_review_all,
)

__getattr__ = from_first_release(__name__, "INPUTS")
