"""Rows that may be no case: a second header, notes, and totals or extremes of the other rows."""

import re
from collections.abc import Iterator, Sequence

from calclib.core.errors import refuse
from calclib.core.units.unit import plain_characters
from calclib.readers.tables.column_matching import Columns
from calclib.readers.tables.column_titles import Heading
from calclib.readers.tables.grid import Grid
from calclib.readers.tables.unknown_columns import quantity_in
from calclib.sheet.inputs import ROW_NAME

_NOTE = re.compile(
    r"[(\[【]?(?:(?:notes?|remarks?|n\.?b)\b|(?:source|units?) ?:|注[記意釈]?(?![^\W\d])|備考|出典|"
    r"単位|凡例)|[※*•]|#\s|```",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r":|[.。]$|(?:\S+ ){2}\S|[^\x00-\x7f]{8}")
_PLAIN = re.compile(r"-?[\d.]+")
_SUM = re.compile(r"(grand|sub-?)?totals?|sum|σ|∑|(総?合|小|総)?計|総和")
_SUM_AMONG_WORDS = re.compile(
    r"(?<![a-z])((sub|grand)?totals?|sum)(?![a-z])|^[Σ∑総]|[小合総]計|総和|(?<![設時])計(?![ぁ-鿿])",
    re.IGNORECASE,
)
_MAX_GROUP = 100
_MEAN = re.compile(r"average|avg|mean|平均値?")
_EXTREME = re.compile(r"(abs)?(max|min)(imum|ima)?(abs)?|envelope|(絶対値?)?最[大小]値?|包絡値?")


def _texts(grid: Grid, row: int) -> list[str]:
    return list(dict.fromkeys(str(cell) for cell in grid.rows[row] if cell != ""))


def refuse_second_header(columns: Columns) -> None:
    """Refuse a second table, whose rows would be read under the headings of the first."""
    grid, column = columns.grid, columns.name_column
    if column is None:
        return
    title = grid.headings[column].text.lower()
    for row, cells in enumerate(grid.rows):
        if str(grid.cell(row, column)).lower() in (title, "name") and any(
            columns.vocabulary.reading(Heading.of(cell)).items for cell in cells
        ):
            place = f"{grid.place}, {grid.line(row)}"
            raise refuse(place, "this is a second header; keep one table to a sheet or file")


def pass_over_notes(columns: Columns) -> None:
    """Drop the notes. A case may lack its values too, so a note must also read like one."""
    grid, notes = columns.grid, list[int]()
    numeric = [s.column for name, s in columns.sources.items() if columns.items[name].is_number]
    worded = [s.column for name, s in columns.sources.items() if not columns.items[name].is_number]
    below_the_table = True
    for row in reversed(range(len(grid.rows))):
        cells = (grid.cell(row, column) for column in numeric)
        has_number = any(_PLAIN.fullmatch(str(cell)) or quantity_in(cell) for cell in cells)
        texts = [] if has_number else _texts(grid, row)
        if not texts or any(re.match(r"#[A-Za-z]", text) for text in texts):
            below_the_table = False
            continue
        first = plain_characters(texts[0])
        has_words = any(grid.cell(row, column) not in ("", texts[0]) for column in worded)
        leads_in = below_the_table and (not has_words or ":" in first or _NOTE.fullmatch(first))
        marked = _NOTE.match(first) and (len(texts) == 1 or leads_in)
        spread = numeric and len(texts) == 1 and sum(cell != "" for cell in grid.rows[row]) > 2
        if marked or (spread and len(texts[0]) > 3):
            notes.append(row)
        elif has_words:
            below_the_table = False
        elif below_the_table and _reads_as_sentence(texts) and _is_set_apart(grid, row, numeric):
            notes.append(row)
    grid.say("notes-passed-over", [" ".join(_texts(grid, row)) for row in reversed(notes)])
    if notes:
        grid.drop(notes)


def _reads_as_sentence(texts: Sequence[str]) -> bool:
    """Words in a second cell may be a value that is mistyped, unless a colon leads to them."""
    first = plain_characters(texts[0])
    return bool(_SENTENCE.search(first)) if len(texts) == 1 else ":" in first


def _is_set_apart(grid: Grid, row: int, numeric: Sequence[int]) -> bool:
    """Return whether an empty row, or the word Note, stands between it and the last values."""
    for above in range(row, max(row - 100, 0), -1):
        first = plain_characters("".join(_texts(grid, above)[:1]))
        if grid.lines[above] > grid.lines[above - 1] + 1 or _NOTE.match(first):
            return True
        if not numeric or any(quantity_in(grid.cell(above - 1, column)) for column in numeric):
            break
    return False


def _label(grid: Grid, row: int, name_column: int) -> str:
    name = grid.cell(row, name_column)
    return str(name if name != "" else next((c for c in grid.rows[row] if c != ""), ""))


def _label_in_words(columns: Columns, row: int) -> str:
    """Return what a row of a table input is called, passing over a serial number."""
    grid, name = columns.grid, columns.sources.get(ROW_NAME)
    cells = [grid.cell(row, name.column) if name else "", *grid.rows[row]]
    words = (c for c in cells if isinstance(c, str) and c and not _PLAIN.fullmatch(c))
    return next(words, "")


def _word(label: str) -> str:
    return re.sub(r"[\s.:]|^[(\[【]|[)\]】]$", "", plain_characters(label[:40])).lower()


def _follows(word: str, value: float, others: Sequence[float]) -> bool:
    """Return whether the value is what the word says of the others, but for rounding."""
    if not others:
        return False
    slack = min(0.5, 1e-3 * max(map(abs, others)))
    if _SUM.fullmatch(word):
        return abs(value - sum(others)) <= slack * len(others)
    if _MEAN.fullmatch(word):
        return abs(value - sum(others) / len(others)) <= slack
    extremes = (max(others), min(others), max(map(abs, others)), min(map(abs, others)))
    return any(abs(value - extreme) <= slack * value.is_integer() + 1e-9 for extreme in extremes)


def _summary_words(labels: Sequence[str]) -> dict[int, str]:
    return {
        row: word
        for row, word in enumerate(map(_word, labels))
        if _SUM.fullmatch(word) or _EXTREME.fullmatch(word) or _MEAN.fullmatch(word)
    }


def name_summaries(columns: Columns, name_column: int) -> None:
    """Name the cases called Total or Max. They are checked: a total may be the case that counts."""
    grid = columns.grid
    labels = [_label(grid, row, name_column) for row in range(len(grid.rows))]
    rows = _summary_words(labels)
    if len(rows) == len(labels):
        return
    empty = [row for row in rows if len(_texts(grid, row)) == 1]
    for row in rows:
        if name_column < len(grid.rows[row]) and grid.cell(row, name_column) == "":
            grid.rows[row][name_column] = labels[row]  # the word stands under No., say
    grid.say("summaries-checked", [labels[row] for row in rows if row not in empty])
    grid.say("notes-passed-over", [labels[row] for row in empty])
    grid.drop(empty)


def pass_over_summaries(columns: Columns, mark: str) -> None:
    """Drop the Total or Max of a table that is an input, in which it would be counted twice."""
    grid = columns.grid
    labels = [_label_in_words(columns, row) for row in range(len(grid.rows))]
    words = _summary_words(labels)
    like_totals = [
        row
        for row, label in enumerate(labels)
        if row not in words and _SUM_AMONG_WORDS.search(plain_characters(label))
    ]
    if not words and not like_totals:
        return
    numeric = {s.column: columns.items[n] for n, s in columns.sources.items()}
    worded = [c for c, i in numeric.items() if not i.is_number]
    numeric = {column: item for column, item in numeric.items() if item.is_number}
    values = {
        column: [quantity_in(grid.cell(row, column), mark) for row in range(len(labels))]
        for column in numeric
    }

    def sums_up(row: int, word: str, others: Sequence[int]) -> bool:
        if any(str(grid.cell(row, column)) not in ("", "-", labels[row]) for column in worded):
            return False
        for column, found in values.items():
            cell, own = grid.cell(row, column), found[row]
            if cell in ("", "-") or str(cell).startswith("#formula"):
                continue
            if own is None:
                return False
            quantities = filter(None, (found[other] for other in others))
            numbers = [number for number, unit in quantities if unit == own[1]]
            shared = not numeric[column].unit and own[0] in numbers  # a safety factor
            if not (shared or _follows(word, own[0], numbers)):
                return False
        return bool(others) and (bool(numeric) or len(_texts(grid, row)) == 1)

    def block_above(row: int) -> range:
        end = next((r for r in range(row, 0, -1) if r - 1 not in words), 0)
        return range(max((r + 1 for r in words if r < end), default=0), end)

    def groups(row: int) -> Iterator[Sequence[int]]:
        """Yield the sets of rows that this one may be the total of."""
        block = block_above(row)
        if len(block) > 1 or row - 1 not in like_totals:  # two totals may just be equal
            yield block
        if len(like_totals) < 50:
            others = [r for r in range(len(labels)) if r != row and r not in words]
            above = [r for r in others if r < row]
            counts = [*range(2, _MAX_GROUP), len(above)]
            yield from (above[-count:] for count in counts if 1 < count <= len(above))
            if len(others) > 1 and set(others).isdisjoint(like_totals):
                yield others

    def adds_up(row: int, others: Sequence[int]) -> bool:
        """Return whether one number at least is a sum, and not only blank, zero or shared."""
        for found in values.values():
            own, numbers = found[row], [q[0] for q in (found[r] for r in others) if q]
            if own and own[0] and _follows("sum", own[0], numbers):
                return True
        return False

    # "Total dead load" may be a load like any other, so its numbers decide.
    summaries = []
    for row in like_totals:
        if any(adds_up(row, group) and sums_up(row, "sum", group) for group in groups(row)):
            words[row] = "sum"
            summaries.append(row)
    cases = [row for row in range(len(labels)) if row not in words]
    summaries += [
        row
        for row in words
        if row not in like_totals
        and any(
            sums_up(row, word, others)
            for word in (words[row], "sum")
            for others in (block_above(row), cases if len(words) < 50 else ())
        )
    ]
    grid.say("summaries-passed-over", [labels[row] for row in sorted(summaries)])
    used = sorted({*words, *like_totals} - {*summaries})
    grid.say("summaries-used", [labels[row] for row in used])
    grid.drop(summaries)
