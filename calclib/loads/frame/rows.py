"""A member's exported rows as inputs of a trace, with the table that prints them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from calclib.core.errors import refuse
from calclib.core.expression.node import constant, named
from calclib.core.text import Text, as_text
from calclib.core.trace.kinds import ChosenText, InputStep, Step, TableStep
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.expr import Expr
from calclib.loads.frame.cases import BOUNDS, Load, Pick, alternatives
from calclib.phrases import in_both_languages as say
from calclib.readers.frames.model import Frame
from calclib.readers.frames.stations import Diagrams, Floats, ForceColumn, ForceTable, Indices, Mask
from calclib.readers.text_file import as_plain_words


@dataclass(frozen=True)
class Force:
    """One of the report's inputs: the neutral force number `component`, times `factor`."""

    name: str
    letter: str
    component: int
    factor: float


@dataclass(frozen=True)
class Sets:
    """The different sets of forces that a member may have, under one load after another."""

    labels: list[dict[int, str]]
    """For each load, the labels of its sets, by their places in the columns."""
    columns: dict[str, Floats]
    """By input, its value in each set."""


@dataclass(frozen=True)
class Picks:
    """Where the forces of each set come from. An array is by set, and then by force."""

    cases: Indices
    senses: Indices
    """-1 where a magnitude is reversed."""
    bounds: Floats
    """1 for the greatest value of an envelope, -1 for its least, and otherwise 0."""
    together: Mask


@dataclass
class ExportedRows:
    """The one or two stations, A and B, that some of a report's forces come from."""

    frame: Frame
    member: str
    key: str
    """Ends the names of the steps."""
    forces: Sequence[Force]
    loads: Sequence[Load]
    diagrams: Diagrams
    points: Mapping[str, Indices]
    """For A, and perhaps B: its row of `diagrams` in each case."""
    label: Text
    remark: Text
    working: list[Step] = field(default_factory=list)
    """From the rows to the forces."""
    extras: dict[str, tuple[Text, str]] = field(default_factory=dict)
    """The words and unit of each number that the working needs beside the rows."""
    signed: int | None = None
    """If given, the forces after so many count by their magnitudes alone."""

    @cached_property
    def tables(self) -> list[ForceTable]:
        used = self.diagrams.rows["table"][np.column_stack([*self.points.values()])]
        tables = [self.diagrams.tables[index] for index in dict.fromkeys(used.ravel().tolist())]
        if len({table.columns for table in tables}) > 1:
            raise refuse(
                self.frame.place,
                f"the forces of member {self.member} are in tables with different units or "
                "columns; export them alike, or choose with `cases:`",
            )
        return tables

    def column(self, force: Force) -> ForceColumn:
        return self.tables[0].columns[force.component]

    def factor(self, force: Force) -> float:
        """Return the factor from the export's sign to the report's."""
        return force.factor * self.column(force).sign

    def name(self, letter: str, point: str = "") -> str:
        return "_".join(filter(None, ("frame", letter, point, self.key)))

    def at(self, letter: str, point: str = "") -> Expr:
        return Expr(named(self.name(letter, point)))

    def in_units(self, force: Force, number: Expr) -> Expr:
        """Exported forces are bare numbers, so that no choice of display units alters them."""
        return number * Expr(constant(abs(self.factor(force)), self.column(force).unit))

    def converted(self, force: Force, number: Expr) -> Expr:
        """Return an exported number with its unit, and in the report's sign."""
        return self.in_units(force, number if self.factor(force) > 0 else -number)

    @cached_property
    def _mixes_rows(self) -> bool:
        return any(load.nature == "envelope" for load in self.loads)

    def _row_name(self, force: Force, point: str) -> str:
        return self.name(f"row_{force.letter}" if self._mixes_rows else "row", point)

    def sets(self) -> Sets:
        """Return the inputs' values, for each different set of forces that the member may have."""
        places, count = self.diagrams.places, len(self.forces)
        if all(load.acts_together for load in self.loads):
            own = np.array([[places[load.cases[0].name]] for load in self.loads]).repeat(count, 1)
            picks = Picks(own, np.ones_like(own), np.zeros(own.shape), np.ones(len(own), bool))
            return Sets([{place: ""} for place in range(len(own))], self._columns(picks))
        by_load = self._alternatives()
        sets = [
            (load, label, chosen)
            for load, found in zip(self.loads, by_load, strict=True)
            for label, chosen in found.items()
        ]
        bounds = np.zeros((len(sets), count))
        for row, (load, label, _) in zip(bounds, sets, strict=True):
            if load.nature in ("envelope", "unsigned"):
                row[: len(label)] = [BOUNDS[sign] for sign in label]
        picks = Picks(
            np.array([[places[case] for case, _ in chosen] for *_, chosen in sets]),
            np.array([[sense for _, sense in chosen] for *_, chosen in sets]),
            bounds,
            np.array([load.acts_together for load, *_ in sets]),
        )
        return _distinct([list(found) for found in by_load], self._columns(picks))

    def _alternatives(self) -> list[dict[str, tuple[Pick, ...]]]:
        places, components = self.diagrams.places, [force.component for force in self.forces]
        totals = sum(self.diagrams.rows["exported"][rows] for rows in self.points.values())
        ours = np.asarray(totals)[:, components] * [self.factor(force) for force in self.forces]
        signed = len(components) if self.signed is None else self.signed
        ours[:, signed:] = self.magnitudes()[:, signed:]

        def value(place: int, pick: Pick) -> float:
            return pick[1] * float(ours[places[pick[0]], place])

        return [alternatives(load, len(components), signed, value) for load in self.loads]

    def magnitudes(self) -> Floats:
        """Return, by case and then by force, what ranks the cases where the sign does not count."""
        components = [force.component for force in self.forces]
        return np.asarray(abs(self.diagrams.rows["exported"][self.points["A"]][:, components]))

    def extra_values(self, picks: Picks, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        """Return the columns of the `extras`."""
        return {}

    def _columns(self, picks: Picks) -> dict[str, Floats]:
        columns = self._values(picks.cases, picks.senses)
        return columns | self.extra_values(picks, columns)

    def _values(self, cases: Indices, senses: Indices) -> dict[str, Floats]:
        """Return the inputs' columns. Each argument is indexed by set, then by force."""
        values: dict[str, Floats] = {}
        numbers = [self.tables.index(t) if t in self.tables else -1 for t in self.diagrams.tables]
        astray = np.zeros(cases.shape, dtype=bool)
        for place, force in enumerate(self.forces):
            for point, indices in self.points.items():
                rows = self.diagrams.rows.take(indices[cases[:, place]])
                shared = {self.name("x", point): rows["distance"]}
                if len(self.tables) > 1:
                    shared[self.name("table")] = np.array(numbers, dtype=float)[rows["table"]]
                for name, column in shared.items():
                    astray[:, place] |= values.setdefault(name, column) != column
                exported = rows["exported"][:, force.component]
                values[self.name(force.letter, point)] = senses[:, place] * exported + 0.0
                values[self._row_name(force, point)] = rows["row"].astype(float)
        for case in cases[astray]:
            raise refuse(
                self.frame.place,
                f"the rows of member {self.member} for {self.diagrams.cases[case]} are not at the "
                "stations, or not in the table, of the rest of that load; export them together",
            )
        return values

    def steps(self, values: Mapping[str, float]) -> list[Step]:
        """Return the inputs at these values, their table, and the working."""
        view, inputs = self.name("rows"), dict[str, Step]()

        def given(name: str, symbol: str, text: Text, unit: str = "") -> str:
            node = constant(float(values[name]), stored_unit(parse_unit(unit)))
            inputs[name] = InputStep(
                name,
                node,
                unit=unit,
                text=text.of(self.label),
                symbol=self.symbol(symbol),
                view=view,
            )
            return name

        lines: list[list[Any]] = [[as_text("`x`"), as_text(say("frame-station")), None]]
        for p in self.points:
            station = say("frame-station-at", point=p)
            lines[0] += [given(self.name("x", p), f"x_{p}", station, "m"), None]
        for force in self.forces:
            column, factor = self.column(force), self.factor(force)
            title = as_plain_words(column.title)
            primed = _primed(force.letter)
            sign = "−" if factor < 0 else ""
            times = "" if abs(factor) == 1 else f"{abs(factor):g} × "
            own = f"_{force.letter}" if self._mixes_rows else ""
            line: list[Any] = [as_text(f"`{primed}`"), as_text(f"{title} [{column.unit}]")]
            line.append(as_text(f"`{force.letter}` = {sign}{times}{title}"))
            for p in self.points:
                exported = say("frame-exported-at", title=title, unit=column.unit, point=p)
                line += [
                    given(self.name(force.letter, p), f"{primed}_{p}", exported),
                    given(self._row_name(force, p), f"row{own}_{p}", say("frame-row-at", point=p)),
                ]
            lines.append(line)
        for letter, (text, unit) in self.extras.items():
            name = given(self.name(letter), letter, text, unit)
            lines.append([as_text(f"`{letter}`"), as_text(text), None, name, None, None, None])
        places, remark = [_place(table) for table in self.tables], self.remark
        if len(places) > 1:
            which = given(self.name("table"), "table", say("frame-table"))
            cell = ChosenText(which, tuple(places))
            lines.append([None, cell, None, *[None, None] * len(self.points)])
        else:
            remark = Text(f"{places[0].en}. {remark.en}", f"{places[0].ja}。{remark.ja}")
        head = [say("symbol"), say("frame-as-exported"), say("frame-signs")]
        head += [t for p in self.points for t in (say("frame-at", point=p), say("frame-row"))]
        text = say("frame-rows", member=as_plain_words(self.member)).of(self.label)
        table = TableStep(
            view,
            text=text,
            view=view,
            head=tuple(head),
            lines=tuple(map(tuple, lines)),
            members=tuple(inputs),
            remark=remark,
            digits=8,
            gives=tuple(force.name for force in self.forces),
        )
        return [*inputs.values(), table, *self.working]

    def symbol(self, start: str) -> str:
        return f"{start}_{self.key}".rstrip("_")


def _distinct(labels: list[list[str]], columns: dict[str, Floats]) -> Sets:
    """Keep the first of a load's sets that differ in their row numbers at most."""
    compared = [column for name, column in columns.items() if not name.startswith("frame_row")]
    lines = enumerate(np.column_stack(compared).tolist())
    kept: list[dict[int, str]] = []
    for own in labels:
        found: dict[tuple[float, ...], tuple[int, str]] = {}
        for label, (index, line) in zip(own, lines, strict=False):
            found.setdefault(tuple(line), (index, label))
        kept.append(dict(found.values()))
    return Sets(kept, columns)


def _primed(letter: str) -> str:
    head, mark, tail = letter.partition("_")
    return f"{head}'{mark}{tail}"


def _place(table: ForceTable) -> Text:
    key = "frame-file-and-sheet" if table.sheet else "frame-file"
    return say(key, file=as_plain_words(table.file), sheet=as_plain_words(table.sheet))
