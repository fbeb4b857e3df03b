"""A table's option `where:`, which picks rows, and joins the rows of one load case."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from calclib.core.errors import InputError, quoted, refuse, suggestion
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import plain_characters
from calclib.readers.tables.column_matching import Columns
from calclib.readers.tables.columns_option import sources_of
from calclib.readers.tables.grid import Grid, first_few

_EXTREME = re.compile(
    r"(?<![a-z])(max|min)(imum|ima)?(?![a-z])|(?<![a-z])env(elope)?(?![a-z])|最大|最小|包絡"
    r"|(?-i:[a-zA-Z](Max|Min)|[A-Z](max|min))(?![a-z])",
    re.IGNORECASE,
)


def _text(cell: object) -> str:
    if cell is None:
        return ""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return " ".join(plain_characters(text).split())


def _number(text: str, mark: str) -> float:
    with suppress(ValueError):
        number, unit = split_quantity(text, mark)
        return math.nan if unit else number
    return math.nan


def _matching(value: str, texts: set[str], mark: str) -> set[str]:
    """Return the texts that match. A value found as it is typed, such as 1.2*D, is no pattern."""
    found = {text for text in texts if text.casefold() == value.casefold()}
    number = _number(value, ".")
    if not math.isnan(number):
        return found | {t for t in texts if math.isclose(_number(t, mark), number, abs_tol=1e-12)}
    pattern = value.casefold().replace("[", "[[]")
    return found or {text for text in texts if text and fnmatchcase(text.casefold(), pattern)}


@dataclass(frozen=True)
class _Condition:
    column: int
    cells: list[str]
    accepted: set[str]
    wording: str


@dataclass
class Selection:
    columns: Columns
    mark: str
    groups: list[tuple[list[str], str, set[int]]] = field(default_factory=list)
    """Inputs with rows of their own: their names, their conditions in words, and those lines."""

    @property
    def grid(self) -> Grid:
        return self.columns.grid

    def _refuse(self, problem: str) -> InputError:
        return refuse(self.grid.place, f"where: {problem}")

    def pick(self, option: object) -> None:
        """Drop the other rows, and say so on page 1."""
        if not isinstance(option, Mapping) or not option:
            raise self._refuse("give titles and values, as in `where: {Member: 13, End: I}`")
        grid, kept = self.grid, set[int]()
        shared = [self._condition(t, v) for t, v in option.items() if not isinstance(v, Mapping)]
        own = {str(key): value for key, value in option.items() if isinstance(value, Mapping)}
        for key, more in (own or {"": {}}).items():
            names = self._inputs(key) if own else []
            conditions = shared + [self._condition(title, value) for title, value in more.items()]
            rows = self._rows(conditions)
            wording = "; ".join(condition.wording for condition in conditions)
            lines = [grid.lines[row] for row in rows]
            shown = first_few([str(line) for line in lines], 8, f", … ({len(lines)})")
            if names:
                self.groups.append((names, wording, set(lines)))
            kept.update(rows)
            key = "where-joined" if names else "where"
            grid.say_in_full(key, inputs=", ".join(names), conditions=wording, rows=shown)
        grid.drop(set(range(len(grid.rows))) - kept)

    def _inputs(self, key: str) -> list[str]:
        if self.columns.name_column is None:
            raise self._refuse(f"{key}: only rows that have names can be joined")
        names = re.split(r"[\s,、]+", key.strip())
        for name in names:
            if name not in self.columns.sources:
                mend = suggestion(name, self.columns.sources)
                raise self._refuse(f"{quoted(name)} is no input that has a column.{mend}")
            if any(name in earlier for earlier, _, _ in self.groups):
                raise self._refuse(f"{name} is given rows twice; keep one")
        return names

    def _condition(self, title: object, wanted: object) -> _Condition:
        grid, found = self.grid, sources_of(str(title), self.grid.headings)
        if len(found) != 1 or found[0].factor != 1:
            mend = "" if found else suggestion(str(title), filter(None, grid.titles))
            raise self._refuse(f"{quoted(title)} must be the title of one column.{mend}")
        values = list(wanted) if isinstance(wanted, list | tuple) else [wanted]
        if not values or any(isinstance(value, Mapping | list | tuple) for value in values):
            raise self._refuse(f"{title}: give a value, a pattern, or a list of them")
        column, accepted = found[0].column, set[str]()
        self.columns.take(column)
        cells = [_text(grid.cell(row, column)) for row in range(len(grid.rows))]
        mark = self.mark if grid.delimiter else "."
        for value in map(_text, values):
            matched = _matching(value, set(cells), mark)
            if not matched:
                present = first_few([quoted(cell) for cell in dict.fromkeys(cells) if cell], 8)
                raise self._refuse(f"no row has {title} {quoted(value)}; the column has {present}")
            accepted |= matched
        wording = ", ".join(_text(value) or '""' for value in values)
        return _Condition(column, cells, accepted, f"{title} = {wording}")

    def _rows(self, conditions: Sequence[_Condition]) -> list[int]:
        grid, rows = self.grid, []
        for row in range(len(grid.rows)):
            unmet = [c for c in conditions if c.cells[row] not in c.accepted]
            if not unmet:
                rows.append(row)
            elif not any(c.cells[row] for c in unmet):
                # Print-outs often name a member on its first row only.
                raise refuse(
                    f"{grid.place}, {grid.line(row)}, {grid.field(unmet[0].column)}",
                    "the cell is empty, so `where:` cannot tell whether the row is meant; fill it "
                    'in, or add "" to the values to take such rows',
                )
        if not rows:
            raise self._refuse(f"no row has all of {'; '.join(c.wording for c in conditions)}")
        return rows

    def join(self, names: Sequence[str]) -> dict[str, list[int]]:
        """Make one row of each name's rows. Return the lines that each input comes from."""
        grid, sources = self.grid, self.columns.sources
        cases = list(dict.fromkeys(names))
        picked = [self._one_each(names, cases, wording, lines) for _, wording, lines in self.groups]
        self._warn_of_extremes(cases, picked)
        rows_of = {
            n: rows for (own, _, _), rows in zip(self.groups, picked, strict=True) for n in own
        }
        for name in sources.keys() - rows_of.keys():
            rows_of[name] = [self._agreeing(name, rows) for rows in zip(*picked, strict=True)]
        width = len(grid.headings)
        joined = [[grid.cell(row, column) for column in range(width)] for row in picked[0]]
        for name, source in sources.items():
            for cells, row in zip(joined, rows_of[name], strict=True):
                cells.append(grid.cell(row, source.column))
            sources[name] = replace(source, column=len(grid.headings))
            grid.headings.append(grid.headings[source.column])
            grid.units.append(grid.units[source.column])
        lines = {name: [grid.lines[row] for row in rows] for name, rows in rows_of.items()}
        grid.rows, grid.lines = joined, [grid.lines[row] for row in picked[0]]
        return lines

    def _warn_of_extremes(self, cases: Sequence[str], picked: Sequence[Sequence[int]]) -> None:
        """The mark may be in the name, or in any other cell, such as a step type."""
        found = [
            case
            for case, *rows in zip(cases, *picked, strict=True)
            if len(set(rows)) > 1
            and any(_EXTREME.search(_text(cell)) for row in rows for cell in self.grid.rows[row])
        ]
        if found:
            names = first_few(found, 8, f", … ({len(found)})")
            self.grid.say_in_full("where-extremes", names=names)

    def _one_each(
        self, names: Sequence[str], cases: Sequence[str], wording: str, lines: set[int]
    ) -> list[int]:
        grid, found = self.grid, dict[str, int]()
        for row, name in enumerate(names):
            if grid.lines[row] in lines and found.setdefault(name, row) != row:
                raise self._refuse(
                    f"{grid.line(found[name])} and {grid.line(row)} are both {quoted(name)} with "
                    f"{wording}; add a condition that tells them apart"
                )
        for case in cases:
            if case not in found:
                raise self._refuse(f"{quoted(case)} has no row with {wording}; add it to the table")
        return [found[case] for case in cases]

    def _agreeing(self, name: str, rows: Iterable[int]) -> int:
        grid, column = self.grid, self.columns.sources[name].column
        by_value = {_text(grid.cell(row, column)): row for row in rows}
        filled = [row for value, row in by_value.items() if value]
        if len(filled) > 1:
            raise self._refuse(
                f"{name} differs between {grid.line(filled[0])} and {grid.line(filled[1])}, which "
                "are joined; list it with the inputs of one of them"
            )
        return filled[0] if filled else by_value[""]
