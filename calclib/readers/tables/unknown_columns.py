"""Columns that name no input. One that may hold an input's values is never just ignored."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from calclib.core.text import as_text
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import FORCE, MOMENT, STRESS, parse_unit, plain_characters
from calclib.readers.tables.column_titles import Heading, Vocabulary, bare, is_unit, measures
from calclib.readers.tables.grid import Grid
from calclib.sheet.inputs import Input

_SAMPLE = 50
# Titles that say which row this is, where it is, or what came of it.
_LABEL = re.compile(
    r"(.* )?(no|nr|number|id)\.?|#|(row|line|index|item|order|node|joint|elem(ent)?|member|frame|"
    r"stor(e?y)|step|mode|part|pier|group|lc|case|page|year|station|chainage|position|location|"
    r"elevation|time|notes?|remarks?|comments?|description|utili[sz]ation)|.*番号|"
    r"節点|要素|部材|位置|測点|備考|摘要|ケース",
    re.IGNORECASE,
)
_GRADE = re.compile(r"s[a-z]{0,3} ?[2-7]\d\d[a-z0-9-]{0,5}")
# What is written round a number: t22, ±16000, ~1.7, 16000*.
_TRIMMING = re.compile(r"^(t|PL|\+/?-|[±∓~〜≈≒<>≤≥≦≧約]|ca\.|approx\.?)[-= ]?(?=\d)|[*†※]+\d?$")
_FILLER = re.compile(
    r"[\W_ー]*|n/?a|nil|none|ditto|do\.?|same|同上?|同左|々|なし|無し?", re.IGNORECASE
)
_FORCE_WORDS = re.compile(
    r"shear|moment|axial|force|bending|torque|torsion|thrust|reaction|tension|compression|"
    r"\b(udl|[bs]\.?[mf]\.?|load(ing)?s?|weight)$|せん断|剪断|モーメント|曲げ|[軸面反耐]力|荷重$|重量",
    re.IGNORECASE,
)
_FACTOR_WORDS = re.compile(
    r"factor|safety|coef|multipl|scale|gamma|\b(s\.?f|f\.?o?\.?s|l\.?f|nu|phi)(?![a-z])|"
    "[γνφ]|安全|係数|割増|倍率",
    re.IGNORECASE,
)
_SIZE_WORDS = re.compile(
    r"thick|thk|plate|width|breadth|depth|height|length|span|radius|stress|strength|yield|"
    r"\bdia(meter)?\b|spacing|pitch|area|modulus|angle|[厚幅高径]|長さ|支間|せい|応力|強度|降伏|間隔|"
    r"面積|角度",
    re.IGNORECASE,
)
_COUNT_WORDS = re.compile(r"count|quantity|qty|(number|no\.?) of|[本個枚]数|数量", re.IGNORECASE)
# A title such as S1, Mx, tw or N_Ed. X, Y and Z alone say where a row is.
_SYMBOL = re.compile(
    r"(?![XYZxyz]$)[A-Za-zΑ-ω](_\w+|[ -]?\d\w*|[A-Za-z]\d*|[ESR]d|max|min|[xyz]{2})?['*]?"
)
_COMMON_WORDS = frozenset("the and for per design value ratio number".split())
_TABLE_FILE = re.compile(r"\.(csv|tsv|xls[xm]?)\b", re.IGNORECASE)


def samples(grid: Grid, columns: Collection[int]) -> dict[int, list[Any]]:
    """Return the first few values of each column, in one pass over rows that may be ragged."""
    found: dict[int, list[Any]] = {column: [] for column in columns}
    wanting = set(columns)
    for cells in grid.rows:
        if not wanting:
            break
        for column, cell in enumerate(cells):
            if cell != "" and column in wanting:
                found[column].append(cell)
                if len(found[column]) == _SAMPLE:
                    wanting.remove(column)
    return found


def quantity_in(cell: object, mark: str = ".") -> tuple[float, str] | None:
    """Return the number and unit of a cell that holds nothing else."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell), ""
    if not isinstance(cell, str):
        return None
    for tried in (mark, ",", "."):
        try:
            number, unit = split_quantity(cell, tried)
        except ValueError:
            continue
        return (number, unit) if not unit or is_unit(unit) else None
    return None


def is_label(title: str) -> bool:
    return bool(_LABEL.fullmatch(title))


def is_filler(cell: object) -> bool:
    """Return whether a cell stands for no value, as a dash or n/a does."""
    return bool(_FILLER.fullmatch(str(cell)))


def columns_of_numbers(grid: Grid) -> list[int]:
    """Return the columns whose first values are mostly numbers."""
    found = []
    for column, cells in samples(grid, range(len(grid.headings))).items():
        values = [cell for cell in cells if not is_filler(cell)]
        if values and 2 * sum(quantity_in(cell) is not None for cell in values) >= len(values):
            found.append(column)
    return found


def is_force(item: Input) -> bool:
    dimension = parse_unit(item.unit).dimension
    return item.is_number and dimension[0] == 1 and dimension != STRESS


def _could_measure(unit: str, item: Input) -> bool:
    try:
        dimension = parse_unit(unit).dimension
    except ValueError:  # ton
        return is_force(item)
    # A moment is often headed kN, and a force kg.
    if dimension in (FORCE, MOMENT) or unit == "kg":
        return item.is_number and parse_unit(item.unit).dimension in (FORCE, MOMENT)
    return measures(unit, item)


def is_choice(cell: object, item: Input) -> bool:
    word = plain_characters(str(cell)).lower()
    words = [c.lower() for c in item.choices if isinstance(c, str) and len(c) > 2]
    # So is a grade that is not among the choices, as SN400B.
    is_grade = _GRADE.fullmatch(word) and any(map(_GRADE.fullmatch, words))
    return bool(is_grade) or (word in words and word != "none")


def nearly_spelt(title: str, items: Sequence[Input]) -> list[Input]:
    spellings = {bare(item.name).lower(): item for item in items}
    return [spellings[word] for word in get_close_matches(bare(title).lower(), spellings, 1, 0.75)]


def suspects(
    heading: Heading,
    unit: str,
    cells: Sequence[Any],
    vocabulary: Vocabulary,
    unfilled: Sequence[Input],
    falling_back: Sequence[Input],
    *,
    of_loads: bool,
) -> list[Input]:
    """Return the inputs that this column may have been meant for.

    `unfilled` have no column, and those of them in `falling_back` would take another value.
    """
    cells = [cell for cell in cells if not is_filler(cell)]
    stripped = (_TRIMMING.sub("", cell) if isinstance(cell, str) else cell for cell in cells)
    quantities = list(filter(None, map(quantity_in, stripped)))
    units = [unit, *(u for _, u in heading.splits() if len(u) > 1), *(u for _, u in quantities)]
    unit = next(filter(is_unit, units), "")
    if not cells:
        return []
    mentioned = [
        item
        for item in vocabulary.mentioned(heading.title)
        if item in unfilled and (quantities or not item.is_number)
    ]
    if mentioned or (is_label(heading.title) and not _of_force(unit)):
        return mentioned
    alike = [
        i for i in unfilled if (measures(unit, i) if unit else i.is_number == bool(quantities))
    ]
    found = nearly_spelt(heading.title, alike)
    if of_loads:  # a deflection or a ratio beside the forces is no input
        falling_back = [i for i in falling_back if is_force(i) or _resembles(heading.title, i)]
    if unit:
        return found + [item for item in falling_back if _could_measure(unit, item)]
    found += [item for item in unfilled if any(is_choice(cell, item) for cell in cells)]
    if any(_TABLE_FILE.search(str(cell)) for cell in cells):
        found += [item for item in unfilled if item.columns or item.name == "loads"]
    if any(re.search(r"\d", str(cell)) for cell in cells):  # however the numbers are written
        found += [
            item
            for item in falling_back
            if (is_force(item) or not item.unit) and _has_word_for(heading.title, item)
        ]
    numbers = [number for number, _ in quantities]
    counts_rows = numbers[:1] in ([0], [1]) and all(b - a == 1 for a, b in pairwise(numbers))
    is_long_or_untitled = len(numbers) > 2 or not heading.title
    if not numbers or 2 * len(numbers) < len(cells) or (counts_rows and is_long_or_untitled):
        return found
    # Bare numbers tell nothing, so the title decides. A symbol, or no title, could be anything.
    is_anything = not heading.title or _SYMBOL.fullmatch(heading.title)
    like_factors = all(0 < number < 10 for number in numbers)
    return found + [
        item
        for item in falling_back
        if item.is_number and (is_anything or _resembles(heading.title, item))
        if not of_loads or item.unit or like_factors
    ]


def _has_word_for(title: str, item: Input) -> bool:
    """Return whether a title has a usual word for the input's kind."""
    if not item.is_number:
        return False
    if item.unit:
        return bool((_FORCE_WORDS if is_force(item) else _SIZE_WORDS).search(title))
    return bool((_COUNT_WORDS if item.whole else _FACTOR_WORDS).search(title))


def _resembles(title: str, item: Input) -> bool:
    """Return whether a title has a usual word for the input's kind, or one of its own words."""
    text = as_text(item.text)
    own = f"{item.name} {text('en')} {text('ja')}".lower()
    words = set(re.findall(r"[a-z]{3,}|[^\W\x00-\x7f]{2,}", title.lower())) - _COMMON_WORDS
    own_words = {word.removesuffix("s") for word in re.findall("[a-z]+", own)}
    return (
        _has_word_for(title, item)
        or title.lower() == item.name.split("_")[0].lower()
        or any(word in own for word in words if not word.isascii())
        or any(word.removesuffix("s") in own_words for word in words)
    )


def _of_force(unit: str) -> bool:
    return bool(unit) and _could_measure(unit, Input("F", "kN"))
