"""Which column of a table holds which input."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.text import spelt
from calclib.core.units.unit import plain_characters
from calclib.readers.tables.column_titles import Heading, Vocabulary, bare, is_unit, measures
from calclib.readers.tables.columns_option import (
    IGNORE,
    ColumnMap,
    Source,
    same_unit,
    source_of,
    sources_of,
)
from calclib.readers.tables.grid import Grid, first_few
from calclib.readers.tables.header_rows import UNIT_ROW_NAMES, is_multiplier
from calclib.readers.tables.unknown_columns import (
    is_choice,
    is_filler,
    is_force,
    is_label,
    nearly_spelt,
    samples,
    suspects,
)
from calclib.readers.tables.word_columns import meant_by_words
from calclib.sheet.inputs import Input

_MAX_STRAYS = 20
MULTIPLIER_MEND = "write the numbers in full, or choose a unit that needs no multiplier"


def _as_unit(cell: Heading) -> str:
    """Return what a cell says, if it is in a row of units."""
    if is_unit(cell.unit) and not re.search(r"\d", cell.title):
        return cell.unit
    return cell.title + cell.unit


@dataclass
class Columns:
    grid: Grid
    vocabulary: Vocabulary
    mapping: ColumnMap
    sources: dict[str, Source] = field(default_factory=dict)
    items: dict[str, Input] = field(default_factory=dict)
    name_columns: list[int] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    faults_by_column: dict[int, list[Fault]] = field(default_factory=dict)
    ignored: list[int] = field(default_factory=list)
    """Columns that have values and no use."""
    _taken: set[int] = field(default_factory=set)
    """Columns that are read, or that the user has said to ignore."""

    @property
    def name_column(self) -> int | None:
        return self.name_columns[0] if self.name_columns else None

    def _fault(self, column: int, problem: str) -> None:
        self.faults.append(Fault(self.grid.column_place(column), problem))
        self.faults_by_column.setdefault(column, []).append(self.faults[-1])

    def take(self, column: int) -> None:
        """Mark a column to which the user has given another use."""
        self._taken.add(column)

    def match(self) -> None:
        grid, mapped = self.grid, self.mapping.found_in(self.grid.headings)
        frame = self.vocabulary.frame_columns(grid.headings)
        if frame and not mapped.keys() - {"name"}:
            raise refuse(
                grid.place,
                f"{', '.join(grid.titles[column] for column in frame)} are a frame program's "
                "forces, in a member's own axes, and are not this report's inputs. Give the export "
                "as `frame:`, or say which is which with `columns:`, as in "
                f"`columns: {{M_1: -{grid.titles[frame[-1]]}}}`, and pick its rows with `where:`",
            )
        if self.vocabulary.named:
            self._take_names(mapped.get("name", self.vocabulary.name_column(grid.headings)))
        elif self.mapping.more_names:
            raise refuse(grid.place, "columns: name: this table takes one column for it")
        numeric = [
            column
            for column, heading in enumerate(grid.headings)
            if any(item.is_number for item in self.vocabulary.reading(heading).items)
        ]
        numeric += [column for name, column in mapped.items() if name != "name"]
        for _ in range(2):  # a row of descriptions, and one of units
            self._take_unit_row([column for column in numeric if column != self.name_column])
        self._apply_mapping()
        described = []
        for exactly in (True, False):
            earlier = set(self.mapping.titles if exactly else self.sources)
            for column, heading in enumerate(grid.headings):
                if self.vocabulary.reading(heading).described == exactly:
                    continue
                item = None if column in self._taken or column in frame else self._input_for(column)
                if item and item.name not in earlier and self._add(item, column) and not exactly:
                    described.append(f"{item.name} = {heading.text}")
        self._refuse_multipliers()
        if self.vocabulary.named and "name" not in self.mapping.titles:
            self._refuse_second_name()
        titles = dict(self.mapping.titles)
        if self.mapping.more_names:
            titles["name"] = " + ".join([titles["name"], *self.mapping.more_names])
        given = [f"{name} = {title}" for name, title in titles.items()]
        # Every line of the mapping is printed, however long the list.
        lines = given + described
        for start in range(0, len(lines), 12):
            grid.say("column-map", lines[start : start + 12])

    def _take_names(self, first: int | None) -> None:
        grid = self.grid
        if first is None:
            raise refuse(grid.place, "no column names the rows; add `columns: {name: TITLE}`")
        try:
            more = [source_of(t, grid.headings, grid.units) for t in self.mapping.more_names]
        except ValueError as error:
            raise refuse(grid.place, f"columns: name: {error}") from None
        self.name_columns = [first, *(source.column for source in more)]
        self._taken.update(self.name_columns)

    def _refuse_multipliers(self) -> None:
        for name, source in self.sources.items():
            found = self.grid.multipliers.get(source.column)
            if found and self.items[name].is_number:
                self._fault(source.column, f"{quoted(found)} is not applied; {MULTIPLIER_MEND}")

    def _refuse_second_name(self) -> None:
        for column, title in enumerate(self.grid.titles):
            if title.lower() == "name" and column not in self._taken:
                self._fault(column, "the column is repeated; keep one")

    def _add(self, item: Input, column: int) -> bool:
        self._taken.add(column)
        if item.name in self.sources:
            self._fault(column, f"the column is repeated, as {item.name}; keep one")
            return False
        self.sources[item.name] = Source(column, self.grid.units[column])
        self.items[item.name] = item
        return True

    def _take_unit_row(self, used: list[int]) -> None:
        grid = self.grid
        if not grid.rows:
            return
        cells = [Heading.of(grid.cell(0, column)) for column in range(len(grid.headings))]
        found = [_as_unit(cell) for cell in cells]
        column = self.name_column
        if column is not None:
            titled = cells[column] == grid.headings[column]
            if not titled and found[column].lower() not in UNIT_ROW_NAMES:
                return
        readings = map(self.vocabulary.reading, grid.headings)
        if any(is_choice(f, i) for f, r in zip(found, readings, strict=True) for i in r.items):
            return
        if not any(found[i] for i in used) or any(
            re.match(r"[-+.,△▲(]?\s*\d(?!/\D)|#", found[i]) for i in used
        ):
            return
        own = [i for i in range(len(cells)) if cells[i] != grid.headings[i]]  # not merged
        words = [found[i] for i in used if i in own and found[i] not in ("", "-")]
        if words and not any(
            is_unit(word) or is_multiplier(word) or re.search(r"\d|^\w{1,3}$", word, re.A)
            for word in words
        ):
            grid.say("notes-passed-over", [" ".join(filter(None, (cell.text for cell in cells)))])
        else:
            for i in own:
                if is_multiplier(grid.cell(0, i)):
                    grid.multipliers[i] = grid.cell(0, i)
                    continue
                unit = grid.units[i]
                is_stated = i in used and found[i] not in ("", "-")
                if is_stated and unit and not same_unit(unit, found[i]):
                    self._fault(i, f"the unit {quoted(found[i])} differs from the header's")
                grid.units[i] = unit or found[i]
        grid.drop([0])

    def _apply_mapping(self) -> None:
        grid, faults = self.grid, []
        for name, title in self.mapping.titles.items():
            try:
                source = source_of(title, grid.headings, grid.units)
                self._taken.add(source.column)
                found = [item for item in self.vocabulary.spelt(name) if item.name == name]
                if source.factor != 1 and not (found and found[0].is_number):
                    raise ValueError("only a number can have a sign or a factor")
                if found:
                    self.sources[name], self.items[name] = source, found[0]
                elif name != "name" or not self.vocabulary.named:
                    raise ValueError(
                        f"there is no such input.{suggestion(name, self.vocabulary.items)} Write "
                        f"`OUR_NAME: TITLE`, or `{IGNORE}: [TITLE]`"
                    )
            except ValueError as error:
                faults.append(Fault(grid.place, f"columns: {name}: {error}"))
        if faults:
            raise InputError(faults)
        ignored = {s.column for t in self.mapping.ignored for s in sources_of(t, grid.headings)}
        ignored |= {int(t) - 1 for t in self.mapping.ignored if self._is_untitled(t)}
        grid.say("ignored-as-asked", [self._label(c) for c in sorted(ignored - self._taken)])
        self._taken |= ignored

    def _is_untitled(self, number: str) -> bool:
        return number.isdecimal() and self.grid.titles[int(number) - 1 : int(number)] == [""]

    def _label(self, column: int) -> str:
        return self.grid.headings[column].title or f"({column + 1})"

    def _input_for(self, column: int) -> Input | None:
        reading = self.vocabulary.reading(self.grid.headings[column])
        found = reading.items
        if len(found) < 2:
            return found[0] if found else None
        # n_1 in kN can only be N_1.
        first = plain_characters(str(self.grid.cell(0, column))) if self.grid.rows else ""
        unit = self.grid.units[column] or re.sub(r"^[-+\d.,\s]*", "", first)
        fitting = [item for item in found if measures(unit, item)] if unit else []
        if len(fitting) == 1 or bare(found[0].name) == bare(reading.word):
            return (fitting or found)[0]
        self._taken.add(column)
        self._fault(column, f"this could be {' or '.join(i.name for i in found)}; write one")
        return None

    def _applies(self, item: Input, given: Mapping[str, object]) -> bool:
        for key, allowed in item.only_if.items():
            default = self.vocabulary.items[key].default if key in self.vocabulary.items else None
            choice = spelt(given.get(key, default)).lower()
            if key not in self.sources and choice not in (spelt(a).lower() for a in allowed):
                return False
        return True

    def judge_the_rest(self, given: Mapping[str, object], *, of_loads: bool) -> None:
        """Refuse the other columns if an input could be in them, and name them if not."""
        grid, vocabulary = self.grid, self.vocabulary
        unfilled = [
            item
            for name, item in vocabulary.items.items()
            if name not in self.sources and name not in vocabulary.labels
            if name in given or self._applies(item, given)
        ]
        falling_back = [i for i in unfilled if i.name in given or i.default is not None]
        for name, source in self.sources.items():
            title = grid.titles[source.column]
            if name in self.mapping.titles and any(item.name == title for item in falling_back):
                self._fault(
                    source.column,
                    f"it is read as {name}, which leaves {title} to the case file; give {title} "
                    "its column under `columns:` too",
                )
        rest = samples(grid, set(range(len(grid.headings))) - self._taken)
        ignored, refused, frame = [], 0, vocabulary.frame_columns(grid.headings)
        for column, cells in sorted(rest.items()):
            heading, unit = grid.headings[column], grid.units[column]
            found = suspects(
                heading, unit, cells, vocabulary, unfilled, falling_back, of_loads=of_loads
            )
            if vocabulary.labels:  # a batch
                words = [cell for cell in cells if not is_filler(cell)]
                found += meant_by_words(
                    words, unfilled, given, vocabulary.entries, is_label=is_label(heading.title)
                )
            if column in frame:
                found = [item for item in found if is_force(item)]
            if found:
                self._refuse_stray(column, found, in_batch=bool(vocabulary.labels))
                refused += 1
                if refused == _MAX_STRAYS:
                    break
            elif heading.title or cells:
                ignored.append(self._label(column))
        grid.say("ignored-columns", ignored)
        self.ignored = [column for column, cells in sorted(rest.items()) if cells]

    def _refuse_stray(self, column: int, found: list[Input], *, in_batch: bool) -> None:
        unit, title = self.grid.units[column], self.grid.titles[column] or str(column + 1)
        alike = [item for item in found if unit and measures(unit, item)] or found
        names = list(dict.fromkeys(item.name for item in alike))
        guess = "".join(f" Did you mean {item.name}?" for item in nearly_spelt(title, alike))
        if in_batch:
            mapping, ignoring = f'--column "NAME={title}"', f'--column "{IGNORE}={title}"'
        else:
            mapping, ignoring = (
                f"`columns: {{NAME: {title}}}`",
                f"`columns: {{{IGNORE}: [{title}]}}`",
            )
        self._fault(
            column,
            f"this is no input, yet it may be meant for one that has no column "
            f"({first_few(names, 8)}).{guess} "
            f"Rename it, or give its input's name with {mapping}, or leave it out with {ignoring}",
        )
