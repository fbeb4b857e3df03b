"""The correction factors, from stresses in the curved and the right-angle corner: section 2.2."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from calclib import Expr, Part, Text, Value, Words, cases, ceil, formula, maximum, quantity
from calclib.steel.curved_corner.inputs import FACTOR_REGIONS, FACTOR_TEXTS, UNIT_CASES
from calclib.steel.sources import ISHIKAWA

VIEW = "stress_table"
_PLACE = ISHIKAWA.at("2.2")
_FACTORS = {"normal": "alpha", "shear": "beta"}
_BASES = {"unit": Text("unit loads", "単位荷重"), "real": Text("real loads", "実荷重")}
_SYMBOLS = {"normal": "`sigma`", "shear": "`tau`"}
_SURFACES = {"surface": Text(", surface", "、板表面"), "membrane": Text(", membrane", "、膜")}
_REASONS = [
    Text("No: not above the threshold", "除外：しきい値以下"),
    Text("★ Counts", "★ 採用"),
    Text("☆ Counts under scaled loads", "☆ 荷重の割増し後に採用"),
]
UNIT_FORCES = {
    "N": (quantity("100 tf"), Text("axial force", "軸力")),
    "M": (quantity("100 tf*m"), Text("moment", "曲げモーメント")),
    "V": (quantity("100 tf"), Text("shear", "せん断力")),
}
_ELSEWHERE = Text("No: another region", "除外：着目領域外")

Row = tuple[str, str, int, int, Value, Value]


@formula(ref=_PLACE, unit="MPa", ja="垂直応力度のしきい値")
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


@formula(ref=_PLACE, unit="")
def rounded_up_from_one(ratio: Expr) -> Expr:
    """Rounded up to a tenth, and at least 1."""
    return ceil(10 * maximum(ratio, 1)) / 10


def table_rows(calc: Part) -> list[Row]:
    """Return the input `stress_table`: quantity, surface, case, region and the two stresses."""
    return [
        (r.quantity, r.surface, int(r.case), int(r.region), r.curved, r.right_angle)
        for r in calc.sheet.tables[VIEW]
    ]


def conversion_rates(calc: Part, load_cases: list[Part]) -> None:
    """Add `mu_N`, `mu_M` and `mu_V`: the largest force of the `load_cases` over the unit force."""
    for force, (unit, name) in UNIT_FORCES.items():
        largest = maximum(*(abs(case[f"{force}_2"]) for case in load_cases))
        text = Text("Largest real force over the unit load", "換算率").of(name)
        calc.step(f"mu_{force}", largest / unit, text=text, ref=_PLACE)


@dataclass(frozen=True)
class _Candidate:
    """A row in a region that a factor looks at."""

    part: Part
    factor: str
    basis: str


def _symbol(factor: str, basis: str) -> str:
    """Return the factor's symbol under the unit loads, u, or the real ones, r."""
    return f"{factor}_{basis[0]}"


def _threshold(calc: Part, factor: str) -> Value:
    threshold: Value = calc.sigma_lim if factor == "alpha" else calc.tau_lim
    return threshold


def _groups(candidates: list[_Candidate]) -> Iterator[tuple[str, str, list[Part]]]:
    for factor, basis in product(_FACTORS.values(), _BASES):
        parts = [c.part for c in candidates if (c.factor, c.basis) == (factor, basis)]
        if parts:
            yield factor, basis, parts


def _screen(calc: Part, number: int, row: Row) -> tuple[list[Any], _Candidate | None]:
    kind, surface, case, region, curved, square = row
    part = calc.part(f"r{number}", Text(f"row {number}", f"{number} 行目"))
    ratio = part.step(
        "ratio",
        abs(curved) / abs(square),
        when=abs(square) > 0,
        view=VIEW,
        text=Text("Ratio of the stresses", "応力度の比"),
    )
    where = _SURFACES.get(surface, Text(""))
    cells: list[Any] = [
        Text(_SYMBOLS[kind] + where.en, _SYMBOLS[kind] + where.ja),
        Text(str(case)),
        Text(str(region)),
        curved.name,
        square.name,
        ratio.name,
    ]
    if region not in FACTOR_REGIONS[kind]:
        return [*cells, None, _ELSEWHERE], None
    rate, factor = UNIT_CASES.get(str(case)), _FACTORS[kind]
    level = part.step(
        "level", calc[rate] * abs(curved) if rate else abs(curved), unit="MPa", view=VIEW
    )
    part.step("counts", cases((level > _threshold(calc, factor), 1), otherwise=0), view=VIEW)
    verdict = (part.full_name("verdict"), _REASONS)
    return [*cells, level.name, verdict], _Candidate(part, factor, "unit" if rate else "real")


def _screen_again(calc: Part, factor: str, basis: str, parts: list[Part]) -> None:
    """With the largest level scaled to the allowable, the threshold is half of that level."""
    largest = calc.step(
        f"level_{factor}_{basis}",
        maximum(*(part.level for part in parts)),
        unit="MPa",
        view=VIEW,
        symbol=f"S_{_symbol(factor, basis)}",
        text=Text("Largest level", "換算応力度の最大値").of(_BASES[basis]),
    )
    none_counts = largest <= _threshold(calc, factor)
    for part in parts:
        scaled = none_counts & (part.level > largest / 2)
        part.step("verdict", cases((part.counts > 0, 1), (scaled, 2), otherwise=0), view=VIEW)


def screen(calc: Part, rows: Iterable[Row]) -> list[_Candidate]:
    """Print every row, with the reason why it counts or not."""
    with calc.sheet.together():
        screened = [_screen(calc, number, row) for number, row in enumerate(rows, 1)]
        candidates = [candidate for _, candidate in screened if candidate]
        for group in _groups(candidates):
            _screen_again(calc, *group)
        head = [
            Text("Stress", "応力度"),
            Text("Case", "ケース"),
            Text("Region", "領域"),
            Text("Curved", "曲面隅角部"),
            Text("Right angle", "直交隅角部"),
            Text("Ratio", "比"),
            Text("Level", "換算応力度"),
            Text("Verdict", "判定"),
        ]
        remark = Text(
            "The ratio is of the magnitudes. The level is the magnitude of the curved corner's "
            "stress, times `mu_N`, `mu_M` or `mu_V` in the unit cases 1, 2 and 3. "
            "A row counts if its level is above the threshold, and it is `sigma` in region 1 or "
            "2, or `tau` in region 5, 6 or 8. If none does for a factor, the loads are scaled "
            "until the largest level is the allowable stress: those above half of it then count.",
            "比は絶対値の比である。換算応力度は曲面隅角部の応力度の絶対値で、単位荷重ケース 1、2、"
            "3 ではそれぞれ `mu_N`、`mu_M`、`mu_V` を乗じる。"
            "領域 1、2 の `sigma` と領域 5、6、8 の `tau` のうち、"
            "換算応力度がしきい値を超える行を採用する。"
            "採用行がない場合は、換算応力度の最大値が許容応力度となるまで荷重を割り増し、"
            "最大値の 1/2 を超える行を採用する。",
        )
        title = Text("Screening", "補正係数の選別")
        lines = [cells for cells, _ in screened]
        calc.sheet.table(VIEW, head, lines, title, remark=remark, ref=_PLACE)
    return candidates


def _total(terms: Sequence[Expr]) -> Expr:
    """Add by halves, as a chain of thousands of terms would be too deep to evaluate."""
    half = len(terms) // 2
    return _total(terms[:half]) + _total(terms[half:]) if half else terms[0]


def _largest(calc: Part, factor: str, basis: str, parts: list[Part]) -> list[str]:
    """Return the cells of a line: the largest level, the rows that count, scale and ratio."""
    name, view = f"{factor}_{basis}", "factors_by_basis"
    text, level = Text("Largest ratio", "比の最大値").of(_BASES[basis]), calc[f"level_{name}"]
    symbol = _symbol(factor, basis)
    count = calc.step(
        f"rows_{name}",
        _total([part.counts for part in parts]),
        view=view,
        symbol=f"n_{symbol}",
        text=Text("Rows that count", "採用行数").of(_BASES[basis]),
    )
    scale = calc.step(
        f"scale_{name}",
        cases(((count < 1) & (level > 0), 2 * _threshold(calc, factor) / level), otherwise=1),
        view=view,
        symbol=f"c_{symbol}",
        text=Text("Scale on the loads", "荷重の割増し率").of(_BASES[basis]),
    )
    # A row with no stress in the right-angle corner has no ratio, and fails only if it counts.
    counted = maximum(*(cases((part.verdict > 0, part.ratio), otherwise=0) for part in parts))
    ratio = calc.step(name, counted, view=view, symbol=symbol, text=text)
    return [level.name, count.name, scale.name, ratio.name]


def factors(calc: Part, candidates: list[_Candidate], basis: str) -> None:
    """Add the largest ratio on each basis, and the factors from `basis`: "real" or "unit"."""
    rows = []
    with calc.sheet.together():
        for factor, key, parts in _groups(candidates):
            symbol = Text(f"`{_symbol(factor, key)}`")
            chosen = Text("◀ chosen", "◀ 採用") if key == basis else None
            rows.append([symbol, _BASES[key], *_largest(calc, factor, key, parts), chosen])
        head: list[Words] = [
            "",
            Text("Basis", "荷重"),
            Text("Largest level", "換算応力度の最大値"),
            Text("Rows that count", "採用行数"),
            Text("Scale on loads", "荷重の割増し率"),
            Text("Largest ratio", "比の最大値"),
            "",
        ]
        remark = Text(
            "The largest ratio among the rows that count; if none does, among those that count "
            "under scaled loads.",
            "採用行の比の最大値。採用行がなければ、荷重の割増し後に採用した行の最大値とする。",
        )
        title = Text("Ratios on both bases", "荷重別の比の最大値")
        calc.sheet.table("factors_by_basis", head, rows, title, remark=remark, ref=_PLACE)
    rounded = rounded_up_from_one if calc.factors == "fe" else rounded_up
    for factor, text in FACTOR_TEXTS.items():
        value = calc.step(factor, rounded(calc[f"{factor}_{basis}"]), text=text)
        calc.warn(
            Text(
                f"No row counts for `{factor}`: the loads were scaled until the largest stress "
                f"was the allowable, by `c_{_symbol(factor, basis)}`, and screened again.",
                f"`{factor}` の採用行がないため、最大の応力度が許容応力度となるまで荷重を"
                f" `c_{_symbol(factor, basis)}` 倍に割り増して、再度選別した。",
            ),
            when=calc[f"scale_{factor}_{basis}"] > 1,
        )
        for key in (key for key in _BASES if key != basis and f"{factor}_{key}" in calc):
            other = _symbol(factor, key)
            calc.warn(
                Text(
                    f"The {_BASES[key].en}, which were not chosen, give a ratio above `{factor}`: "
                    f"`{other}` is the largest of the `n_{other}` ratios that count.",
                    f"採用しなかった{_BASES[key].ja}では、`{factor}` を上回る比がある"
                    f"（`{other}` は、しきい値を超える `n_{other}` 個の比の最大値）。",
                ),
                when=(calc[f"{factor}_{key}"] > value) & (calc[f"rows_{factor}_{key}"] > 0),
            )
    calc.assume(
        Text(
            "Our copy of [IN] lacks the figure of regions: 1 is taken as the beam's, 2 as the "
            "column's, and so on.",
            "[IN] の着目領域の図を参照できないため、領域 1 をはり、2 を柱とし、以下同様とした。",
        )
    )
