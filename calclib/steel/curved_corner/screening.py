"""The correction factors, from stresses in the curved and the right-angle corner: section 2.2."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from calclib.core.expr import Expr, as_expr, cases, ceil, maximum, quantity
from calclib.core.formula import formula
from calclib.core.scope import Scope, Value
from calclib.core.storage import text_data
from calclib.core.text import Text, Words
from calclib.steel.curved_corner.inputs import UNIT_CASES
from calclib.steel.sources import ISHIKAWA

VIEW = "stress_table"
_PLACE = ISHIKAWA.at("2.2")
_REGIONS = {"normal": (1, 2), "shear": (5, 6, 8)}
_FACTORS = {"alpha": "normal", "beta": "shear"}
_BASES = {"unit": Text("unit loads", "単位荷重"), "real": Text("real loads", "実荷重")}
_STRESSES = {
    "surface": Text("`sigma`, surface", "`sigma`、板表面"),
    "membrane": Text("`sigma`, membrane", "`sigma`、膜"),
}
_REASONS = [Text("No: not above the threshold", "除外：しきい値以下"), Text("★ Counts", "★ 採用")]
_ELSEWHERE = Text("No: another region", "除外：着目領域外")

Row = tuple[str, str, int, int, Value, Value]


@formula(ref=_PLACE, unit="MPa", ja="直応力度のしきい値")
def sigma_lim(sigma_a: Expr) -> Expr:
    """Threshold for normal stress."""
    return sigma_a / 2


@formula(ref=_PLACE, unit="MPa", ja="せん断応力度のしきい値")
def tau_lim(sigma_a: Expr) -> Expr:
    """Threshold for shear stress."""
    return 0.45 * sigma_a / 2


@formula(ref=_PLACE, unit="", valid=lambda ratio: ratio > 0)
def rounded_up(ratio: Expr) -> Expr:
    """Rounded up to a tenth."""
    return ceil(10 * ratio) / 10


def table_rows(calc: Scope) -> list[Row]:
    return [
        (r.quantity, r.surface, int(r.case), int(r.region), r.curved, r.right_angle)
        for r in calc.sheet.tables[VIEW]
    ]


def conversion_rates(calc: Scope, load_cases: list[Scope]) -> None:
    for force, unit, name in (
        ("N", "100 tf", Text("axial force", "軸力")),
        ("M", "100 tf*m", Text("moment", "曲げモーメント")),
        ("V", "100 tf", Text("shear", "せん断力")),
    ):
        largest = maximum(*(abs(case[f"{force}_2"]) for case in load_cases))
        calc.step(
            f"mu_{force}",
            largest / quantity(unit),
            text=Text("Largest real force over the unit load", "換算率").of(name),
            ref=_PLACE,
        )


@dataclass(frozen=True)
class _Candidate:
    kind: str
    basis: str
    ratio: Expr
    counts: Value


def _screen(calc: Scope, number: int, row: Row) -> tuple[list[Any], _Candidate | None]:
    kind, surface, case, region, curved, square = row
    part = calc.part(f"r{number}", Text(f"row {number}", f"{number} 行目"))
    ratio = part.step(
        "ratio",
        abs(curved) / abs(square),
        when=abs(square) > 0,
        view=VIEW,
        text=Text("Ratio of the stresses", "応力度の比"),
    )
    label = Text("`tau`") if kind == "shear" else _STRESSES.get(surface, Text("`sigma`"))
    cells: list[Any] = [
        {"text": text_data(label)},
        {"text": [str(case)]},
        {"text": [str(region)]},
        curved.name,
        square.name,
        ratio.name,
    ]
    if region not in _REGIONS[kind]:
        return [*cells, None, {"text": text_data(_ELSEWHERE)}], None
    rate = UNIT_CASES.get(str(case))
    level = part.step(
        "level", calc[rate] * abs(curved) if rate else abs(curved), unit="MPa", view=VIEW
    )
    counts = part.step(
        "counts",
        cases((level > (calc.sigma_lim if kind == "normal" else calc.tau_lim), 1), otherwise=0),
        view=VIEW,
    )
    cells += [level.name, {"by": counts.name, "texts": [text_data(reason) for reason in _REASONS]}]
    return cells, _Candidate(kind, "unit" if rate else "real", ratio, counts)


def screen(calc: Scope, rows: Iterable[Row]) -> list[_Candidate]:
    """Print every row, with the reason why it counts or not."""
    with calc.sheet.together():
        screened = [_screen(calc, number, row) for number, row in enumerate(rows, 1)]
        head = [
            Text("Stress", "応力度"),
            Text("Case", "ケース"),
            Text("Region", "領域"),
            Text("Curved", "曲面構造"),
            Text("Right angle", "直交構造"),
            Text("Ratio", "比"),
            Text("Level", "換算応力度"),
            Text("Verdict", "判定"),
        ]
        remark = Text(
            "The ratio is of the magnitudes. The level is the magnitude of the curved corner's "
            "stress, times `mu_N`, `mu_M` or `mu_V` in the unit cases 1, 2 and 3. "
            "A row counts if its level is above the threshold, and it is `sigma` in region 1 or "
            "2, or `tau` in region 5, 6 or 8.",
            "比は絶対値の比である。換算応力度は曲面構造の応力度の絶対値で、単位荷重ケース 1、2、"
            "3 ではそれぞれ `mu_N`、`mu_M`、`mu_V` を乗じる。"
            "領域 1、2 の `sigma` と領域 5、6、8 の `tau` のうち、"
            "換算応力度がしきい値を超える行を採用する。",
        )
        calc.sheet.table(
            VIEW,
            head,
            [cells for cells, _ in screened],
            Text("Screening", "補正係数の選別"),
            remark=text_data(remark),
            ref=_PLACE,
        )
    return [candidate for _, candidate in screened if candidate]


def _largest(calc: Scope, name: str, candidates: list[_Candidate], text: Text) -> list[str]:
    view = "factors_by_basis"
    count = calc.step(
        f"rows_{name}",
        sum((c.counts for c in candidates[1:]), start=as_expr(candidates[0].counts)),
        view=view,
        text=text,
    )
    counted = maximum(*(cases((c.counts > 0, c.ratio), otherwise=0) for c in candidates))
    # A row with no stress in the right-angle corner has no ratio, and fails only if it counts.
    squares = (calc.sheet.trace.steps[c.ratio.node.name].when for c in candidates)
    every = maximum(
        *(
            cases((Expr(when), c.ratio), otherwise=0)
            for c, when in zip(candidates, squares, strict=True)
            if when is not None
        )
    )
    return [
        count.name,
        calc.step(name, cases((count > 0, counted), otherwise=every), view=view, text=text).name,
    ]


def factors(calc: Scope, candidates: list[_Candidate], basis: str) -> None:
    """The largest ratio on each basis, and the factors from the one chosen."""
    rows = []
    with calc.sheet.together():
        for factor, kind in _FACTORS.items():
            for key, label in _BASES.items():
                if found := [c for c in candidates if (c.kind, c.basis) == (kind, key)]:
                    cells = _largest(
                        calc,
                        f"{factor}_{key}",
                        found,
                        Text("Largest ratio", "比の最大値").of(label),
                    )
                    chosen = {"text": ["◀ chosen", "◀ 採用"]} if key == basis else None
                    rows.append(
                        [
                            {"text": [f"`{factor}_{key}`"]},
                            {"text": text_data(label)},
                            *cells,
                            chosen,
                        ]
                    )
        head: list[Words] = [
            "",
            Text("Basis", "荷重"),
            Text("Rows that count", "採用行数"),
            Text("Largest ratio", "比の最大値"),
            "",
        ]
        remark = Text(
            "The largest ratio among the rows that count; if none does, among all rows of the "
            "regions used.",
            "採用行の比の最大値。採用行がなければ、着目領域の全行の最大値とする。",
        )
        calc.sheet.table(
            "factors_by_basis",
            head,
            rows,
            Text("Ratios on both bases", "荷重別の比の最大値"),
            remark=text_data(remark),
            ref=_PLACE,
        )
    texts = (
        Text("Correction factor for normal stress", "直応力度の補正係数"),
        Text("Correction factor for shear stress", "せん断応力度の補正係数"),
    )
    for factor, text in zip(_FACTORS, texts, strict=True):
        value = calc.step(factor, rounded_up(calc[f"{factor}_{basis}"]), text=text)
        calc.warn(
            Text(
                f"No row counts for `{factor}`: the largest ratio of all is used.",
                f"`{factor}` の採用行がないため、全行の比の最大値を用いた。",
            ),
            when=calc[f"rows_{factor}_{basis}"] < 1,
        )
        for key in (key for key in _BASES if key != basis and f"{factor}_{key}" in calc):
            calc.warn(
                Text(
                    f"The {_BASES[key].en}, which were not chosen, give a ratio above `{factor}`.",
                    f"採用しなかった{_BASES[key].ja}では、`{factor}` を上回る比がある。",
                ),
                when=(calc[f"{factor}_{key}"] > value) & (calc[f"rows_{factor}_{key}"] > 0),
            )
    calc.assume(
        Text(
            "The figure of the regions is missing from our copy of [IN]: 1 is taken as the "
            "beam's and 2 as the column's, and so on.",
            "[IN] の着目領域の図を参照できないため、領域 1 をはり、2 を柱とし、以下同様とした。",
        )
    )
