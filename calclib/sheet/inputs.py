"""What a report takes, and the refusal of anything else."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, constant, named, names_in
from calclib.core.text import Refs, Text, Words, as_text, spelt
from calclib.core.units.quantities import MAX_MAGNITUDE, read_input, scale_to_base, split_quantity
from calclib.core.units.unit import parse_unit, plain_characters
from calclib.language.formula import Validity, conditions_of
from calclib.sheet.frame_corner import FrameCorner
from calclib.sheet.row_cells import Cells, RowData, cells_by_column
from calclib.sheet.schema import InputSchema, InputType, in_languages, reminder

Parsed = float | str | bool | list[dict[str, Any]] | RowData
ROW_NAME = "name"
MAX_TEXT_LENGTH = 200
MAX_TABLE_ROWS = 500
_FLAGS = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_BOUNDS = {"above": ">", "at_least": ">=", "below": "<", "at_most": "<="}


def free_text(given: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", given).split())
    if not 0 < len(text) <= MAX_TEXT_LENGTH or re.search(r"[\x00-\x1f\x7f-\x9f]", text):
        raise ValueError(f"write a text of 1 to {MAX_TEXT_LENGTH} printable characters")
    return text


@dataclass(frozen=True)
class Input:
    """One input of a library's report: `Input("L", "m", "Span", above=0)`.

    It is required unless it has a default or is optional. The keywords are those of `calc.input`.
    """

    name: str
    unit: str = ""
    text: Words = ""
    _: KW_ONLY
    default: float | str | bool | None = None
    example: Any = None
    """Its value in the notebook itself. Unlike a default, it never serves a case that omits it."""
    optional: bool = False
    choices: Sequence[str | bool] = ()
    labels: Mapping[str | bool, Words] = field(default_factory=dict)
    """What the report prints for each choice, in the place of the word that is typed."""
    whole: bool = False
    above: float | str | None = None
    at_least: float | str | None = None
    below: float | str | None = None
    at_most: float | str | None = None
    symbol: str = ""
    ref: Refs = ()
    only_if: Mapping[str, Collection[str | bool]] = field(default_factory=dict)
    """The input exists only under these earlier choices."""
    group: str = ""
    """Inputs of one group are given together or not at all."""
    reader: Callable[[str], str] | None = None
    """Makes the input a text, and checks it: returns its tidy form or raises ValueError."""

    columns: "Inputs | None" = None
    """Makes the input a table: a list of rows, each with these inputs."""
    prefix: str = ""
    """Goes before a row's number in the names of its steps."""
    from_loads: bool = False
    """If it is not given, the table is taken from the case's load table."""
    printed: bool = True
    """False if the notebook prints the table itself, with columns of its own."""
    row_wise: bool = False
    """Each column is one step with a value for every row, as `calc.rows` makes it."""

    def __post_init__(self) -> None:
        if strangers := [spelt(word) for word in self.labels if word not in self.choices]:
            raise refuse(self.name, f"it has a label for {strangers[0]}, which is not a choice")

    @property
    def description(self) -> Text:
        return as_text(self.text)

    @property
    def is_number(self) -> bool:
        return not self.choices and self.reader is None and self.columns is None

    def bounds(self) -> dict[str, Node]:
        """Return the condition for each bound, by its wording."""
        found = {}
        for word, bound in self._limits().items():
            condition = Node(_BOUNDS[word], named(self.name), self._limit(word, bound))
            found[f"{word.replace('_', ' ')} {bound}"] = condition
        return found

    def _limits(self) -> dict[str, float | str]:
        return {word: getattr(self, word) for word in _BOUNDS if getattr(self, word) is not None}

    def _limit(self, word: str, bound: float | str) -> Node:
        expected = parse_unit(self.unit)
        try:
            number, unit = split_quantity(str(bound))
            # A bare 0 fits any unit, and a bare 1 bounds a percentage at the whole.
            if number and (number, unit, self.unit) != (1, "", "%"):
                read_input(bound, expected)
            return constant(number, str(parse_unit(unit)))
        except ValueError as error:
            problem = f"the notebook's bound {word}={bound!r} is at fault, not the value: {error}"
            if self.unit and not isinstance(bound, str):
                problem += f'; write {word}="{bound} {expected}"'
            raise refuse(self.name, problem) from None

    def parse(self, given: object) -> Parsed:
        """Return the value in base units, or the choice. A ValueError says what is wrong."""
        if self.columns and self.row_wise:
            return self._row_data(self.columns, given)
        if self.columns:
            return self._rows(self.columns, given)
        if self.reader:
            return self.reader(str(given))
        if self.choices:
            word = plain_characters(str(given)).lower()
            for choice in self.choices:
                if _FLAGS.get(word) is choice or word == str(choice).lower():
                    return choice
            raise ValueError(f"choose one of {', '.join(map(spelt, self.choices))}")
        return self.number(given)

    def number(self, given: object) -> float:
        value = read_input(given, parse_unit(self.unit))
        if self.whole and not value.is_integer():
            raise ValueError("it must be a whole number")
        for wording, condition in self.bounds().items():
            if compute(condition, {self.name: np.float64(value)}) != 1:
                raise ValueError(f"it must be {wording}")
        return value

    def _rows(self, columns: "Inputs", given: object) -> list[dict[str, Parsed]]:
        is_table = isinstance(given, list) and all(isinstance(row, Mapping) for row in given)
        if not isinstance(given, list) or not is_table or not 0 < len(given) <= MAX_TABLE_ROWS:
            raise ValueError(
                f"from 1 to {MAX_TABLE_ROWS} rows are needed, each with "
                f"{', '.join(columns.by_name())}"
            )
        rows, faults = [], []
        for number, row in enumerate(given, 1):
            parsed, found = columns.read(row)
            rows.append(parsed)
            faults += [
                Fault(self.name, f"row {number}: {fault}")
                for fault in (*columns.unknown(row), *found)
            ]
        if faults:
            raise InputError(faults[:50])
        return rows

    def _row_data(self, columns: "Inputs", given: object) -> RowData:
        example = {i.name: f"1 {i.unit}".strip() for i in columns.items if i.is_number}
        offered = cells_by_column(given, f"[{example}, ...]")
        count, known = len(next(iter(offered.values())).cells), columns.by_name()
        problems = [
            f"it has no column {n}.{suggestion(n, known)}" for n in offered if n not in known
        ]
        data = {}
        for item in columns.items:
            if item.name in offered or item.default is not None:
                data[item.name], found = item.column(offered.get(item.name, Cells([None] * count)))
                problems += [f"row {row + 1}: {item.name}: {why}" for row, why in found.items()]
            elif not item.optional:
                problems.append(
                    f"the column {item.name} is missing ({item.hint()})".replace(" ()", "")
                )
        if problems:
            raise InputError(Fault(self.name, problem) for problem in problems[:50])
        return RowData(count, data)

    def column(self, given: Cells) -> tuple[list[Any], dict[int, str]]:
        """Return this input for each row, and what is wrong, by the index of the row."""
        numbers = self._sound_numbers(given)
        if numbers is not None:
            return numbers, {}
        values: list[Any] = []
        problems, first = {}, dict[object, int]()
        for row, cell in enumerate(given.cells):
            if cell is None or cell == "":
                cell = self.default
            elif given.unit and self.is_number:
                cell = f"{cell} {given.unit}"
            try:
                if cell is None:
                    raise ValueError("missing; add it")
                value = self.number(cell) if self.is_number else spelt(self.parse(cell))
                values.append(value)
                if self.name == ROW_NAME and first.setdefault(value, row) != row:
                    raise ValueError("an earlier row has this name; rename one")
            except ValueError as error:
                problems[row] = str(error) if cell is None else f"{quoted(cell)}: {error}"
        return values, problems

    def _sound_numbers(self, given: Cells) -> list[Any] | None:
        """Read a long column at once. Return None if anything is amiss, to read each cell."""
        if not self.is_number or given.unit is None or {*map(type, given.cells)} - {int, float}:
            return None
        try:
            scale_to_base(given.unit, parse_unit(self.unit))
            values = parse_unit(given.unit).in_base(np.array(given.cells, dtype=float)) + 0.0
        except (ValueError, OverflowError):
            return None
        sound = (values == 0) | ((abs(values) < MAX_MAGNITUDE) & (abs(values) > 1 / MAX_MAGNITUDE))
        if self.whole:
            sound &= np.floor(values) == values
        if parse_unit(given.unit).offset or parse_unit(self.unit).offset:
            return None  # a temperature has rules of its own
        for condition in self.bounds().values():
            sound &= compute(condition, {self.name: values}) == 1
        return list(values.tolist()) if sound.all() else None

    def schema(self) -> InputSchema:
        """Return a description of this input in plain data. See `Inputs.schema`."""
        return InputSchema(
            type=self._type(),
            description=in_languages(self.text),
            symbol=self.symbol or self.name,
            unit=self.unit,
            required=self.default is None and not self.optional,
            default=self.default,
            choices=list(self.choices),
            labels={spelt(word): in_languages(label) for word, label in self.labels.items()},
            limits=self._limits(),
            only_if={name: list(words) for name, words in self.only_if.items()},
            group=self.group,
            columns=self.columns.schema() if self.columns else {},
        )

    def _type(self) -> InputType:
        if self.columns:
            return "table"
        if self.reader:
            return "text"
        if self.choices:
            return "choice"
        return "whole" if self.whole else "number"

    def hint(self) -> str:
        return reminder(self.schema())


@dataclass(frozen=True)
class Rule:
    """A condition between inputs: `Rule(lambda t, D: 2 * t < D, "The wall is too thick")`.

    A case for which `holds` is false is refused with `text`. `only_if` confines it to some choices.
    """

    holds: Validity
    text: Words
    only_if: Mapping[str, str] = field(default_factory=dict)

    def conditions(self, present: Mapping[str, object]) -> list[Node]:
        if any(present.get(name) != word for name, word in self.only_if.items()):
            return []
        found = conditions_of(self.holds)
        return [node for node in found if all(name in present for name in names_in(node))]


@dataclass(frozen=True)
class Inputs:
    """All the inputs of a report, known without running its notebook.

    Example:
        calc.read(Inputs([Input("D", "mm"), Input("t", "mm")], [Rule(lambda t, D: t < D, "Wall")]))
    """

    items: Sequence[Input]
    rules: Sequence[Rule] = ()
    review: Callable[[Mapping[str, object]], Iterable[Fault]] = lambda given: ()
    """Finds faults that the items and rules cannot express."""
    corner: FrameCorner | None = None
    """The forces that a frame analysis may give, if the report is of a corner."""

    def by_name(self) -> dict[str, Input]:
        return {item.name: item for item in self.items}

    def schema(self) -> dict[str, InputSchema]:
        """Return what a case file, a table's row or a form must know of each input, by its name.

        It is plain data, which `json.dumps` takes: `INPUTS.schema()["L"]["unit"]` is "m".
        """
        return {item.name: item.schema() for item in self.items}

    def unknown(self, names: Iterable[str], also_known: Iterable[str] = ()) -> list[Fault]:
        known = [*self.by_name(), *also_known]
        return [
            Fault(name, f"this report has no such input.{suggestion(name, known)}")
            for name in names
            if name not in known
        ]

    def parse(self, offered: Mapping[str, object]) -> dict[str, Parsed]:
        """Return every input that applies, with defaults; or raise InputError with all faults."""
        parsed, faults = self.read(offered)
        if faults:
            raise InputError(faults)
        return parsed

    def read(self, offered: Mapping[str, object]) -> tuple[dict[str, Parsed], list[Fault]]:
        given = {i.name: offered[i.name] for i in self.items if offered.get(i.name) is not None}
        groups = {item.group for item in self.items if item.name in given} | {""}
        parsed: dict[str, Parsed] = {}
        faults: list[Fault] = []
        for item in self.items:
            if any(fault.place in item.only_if for fault in faults):
                continue
            unmet = [key for key, words in item.only_if.items() if parsed.get(key) not in words]
            if unmet:
                if item.name in given:
                    needed = " or ".join(map(spelt, item.only_if[unmet[0]]))
                    problem = f"it is used only when {unmet[0]} is {needed}; remove it"
                    faults.append(Fault(item.name, problem))
                continue
            value = given.get(item.name, item.default)
            if item.group not in groups or (value is None and item.optional):
                continue
            if value is None:
                why = f" Give all the inputs for {item.group}, or none." if item.group else ""
                faults.append(Fault(item.name, f"missing; add it ({item.hint()}).{why}"))
                continue
            try:
                parsed[item.name] = item.parse(value)
            except InputError as error:
                faults += error.faults
            except ValueError as error:
                faults.append(Fault(item.name, f"{quoted(value)}: {error}"))
        faults += self._broken_rules(parsed, given)
        return parsed, [*faults, *self.review(given | parsed)]

    def _broken_rules(
        self, parsed: Mapping[str, Parsed], given: Mapping[str, object]
    ) -> list[Fault]:
        numbers = {name: np.float64(v) for name, v in parsed.items() if isinstance(v, float)}
        shown = {item.name: item.default for item in self.items} | dict(given)
        faults = []
        for rule in self.rules:
            for condition in rule.conditions(parsed):
                if compute(condition, numbers) != 1:
                    names = names_in(condition)
                    values = ", ".join(f"{name} = {shown[name]}" for name in names)
                    problem = f"{as_text(rule.text).en}: {condition} must hold, but {values}"
                    faults.append(Fault(names[0], problem.replace("`", "")))
        return faults
