"""A catalogue, of which only the chosen row is printed."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import count
from typing import Any

from calclib.core.errors import CalcError, quoted, refuse, suggestion
from calclib.core.text import Ref, Source, Text, Words, as_text
from calclib.core.trace.kinds import ChoiceStep, FormulaStep, LookupStep, Step
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import display_unit, parse_unit
from calclib.language.expr import Expr, quantity
from calclib.notebook.catalogue_file import CatalogueFile, row_name
from calclib.phrases import in_both_languages
from calclib.readers.text_file import as_plain_words
from calclib.sheet.builder import Value
from calclib.sheet.part import Part
from calclib.sheet.sheet import Sheet

Rows = Mapping[str, Mapping[str, float | str]]
Derived = Mapping[str, Callable[[Any], Expr]]


@dataclass(repr=False, eq=False)
class CatalogueRow:
    """The chosen row. `row.A_s` or `row["A_s"]` is a column, which becomes a step when used."""

    _sheet: "Catalogues"
    _part: Part
    _key: str
    _chosen: str
    _cells: Mapping[str, float | str]
    _ref: Ref
    _texts: Mapping[str, Words]
    _derived: Derived
    _warnings: list[Text]

    def __repr__(self) -> str:
        return f"{self._chosen} in {self._ref.source.key}: {', '.join(self.__dir__())}"

    def __dir__(self) -> list[str]:
        return [*self._cells, *self._derived]

    def __contains__(self, name: str) -> bool:
        return name in self.__dir__()

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, name: str) -> Value:
        if name in self._derived:
            return self._keep(self._part.build(FormulaStep, name, self._derived[name](self)))
        return self._keep(self._lookup(name))

    def read(self, *names: str) -> tuple[Value, ...]:
        """Make these columns steps now, and print them side by side in one table."""
        sheet, columns = self._sheet, [n for n in dict.fromkeys(names) if n not in self._derived]
        steps = [step for step in map(self._lookup, columns) if not sheet._stands(step)]
        if len(steps) > 1:
            view = f"{steps[0].name}_catalogue"
            head = ["", *(f"`{step.name}`" for step in steps)]
            meanings = [step for step in steps if step.text != self._unnamed()]
            remark = Text(
                *(
                    "; ".join(f"`{s.name}`: {s.text(lang)}" for s in meanings)
                    for lang in ("en", "ja")
                )
            )
            with sheet.together():
                cells = [self._keep(replace(step, view=view)).name for step in steps]
                row = [Text(as_plain_words(self._chosen)), *cells]
                title = in_both_languages("catalogue-values").of(self._part.label)
                sheet.table(view, head, [row], title, ref=self._ref, digits=6, remark=remark)
        return tuple(self[name] for name in names)

    def _unnamed(self) -> Text:
        return in_both_languages("catalogue-value")

    def _lookup(self, name: str) -> Step:
        place = self._ref.source.key
        if name not in self:
            known = self.__dir__()
            raise CalcError(
                f"{place} gives no {name} for {self._chosen}.{suggestion(str(name), known)} "
                f"It gives {', '.join(known)}."
            )
        cell = str(self._cells[name])
        try:
            value, unit = quantity(cell), split_quantity(cell)[1]
        except (ValueError, CalcError) as error:
            raise refuse(f"{place}, {self._chosen}, {name}", f"{quoted(cell)}: {error}") from None
        text = as_text(self._texts.get(name, "")) or self._unnamed()
        if display_unit(unit, self._sheet.units).in_base(1) != parse_unit(unit).in_base(1):
            # The checker looks for this number in the catalogue, not for the converted one.
            text = text.of(in_both_languages("catalogue-has", value=cell))
        step = self._part.build(
            LookupStep,
            name,
            value,
            unit=unit,
            text=text,
            ref=self._ref,
            key=self._key,
            table={self._chosen: cell},
            catalogue=place,
        )
        while self._warnings:
            self._sheet.warn(self._warnings.pop())
        return step

    def _keep(self, step: Step) -> Value:
        sheet = self._sheet
        if sheet._stands(step):
            return Value(sheet, step.name)
        if sheet._block_body is not None:
            raise CalcError(
                f"{step.name} is first taken from its catalogue inside a block that repeats; use "
                "it once before the block, or name it in the row's read(...)"
            )
        if step.name in sheet.trace.steps:
            try:
                sheet.permit_change(step.name)
            except CalcError:
                raise CalcError(
                    f"there is already another step named {step.name}; give the catalogue a "
                    'suffix, as in suffix="b", or run all cells if you changed the row'
                ) from None
        return sheet.add(step)


class Catalogues(Sheet):
    def __init__(self, parameters: Mapping[str, Any] | None = None) -> None:
        super().__init__(parameters)
        self._revocable: set[str] = set()
        self._catalogues: dict[str, Source] = {}

    def catalogue(
        self,
        table: str | os.PathLike[str] | Rows,
        row: str,
        /,
        *,
        suffix: str = "",
        source: Ref | None = None,
        texts: Mapping[str, Words] | None = None,
        derived: Derived | None = None,
        spelling: Callable[[str], str] = str,
        **file_options: str,
    ) -> CatalogueRow:
        """One row of a catalogue, as in `bolt = calc.catalogue("bolts.csv", "size")`.

        `table` is a CSV file or a sheet ("bolts.xlsx#M"), with the rows' names in its first column
        and headings such as `A_s [mm2]`. It may also be `{"M20": {"A_s": "245 mm2"}}`, with a
        `source`. `row` is the name of a text or choice input, or else the name of a row.

        `bolt.A_s` is then a step; `bolt.read("d", "A_s")` prints several as one table. `suffix`
        ends the steps' names. `texts` describes columns. `derived` adds values that are worked
        out, each by a function of the row. Two names are the same if `spelling` makes them so.
        A file also takes `sheet`, `decimal` and `encoding`.
        """
        if unknown := file_options.keys() - {"sheet", "decimal", "encoding"}:
            raise CalcError(
                f"calc.catalogue has no option {min(unknown)}; see help(calc.catalogue)"
            )
        key, chosen = self._choice(row)
        cells: Mapping[str, float | str]
        if isinstance(table, Mapping):
            if not isinstance(source, Ref):
                raise CalcError('say where the rows come from: source=Source(...).at("Table 1")')
            cells = table[_match(chosen, table, spelling, key, source.source.key)]
            if not isinstance(cells, Mapping):
                raise CalcError('write each row by column, as in {"M20": {"A_s": "245 mm2"}}')
            ref, warnings = source, []
        elif isinstance(table, str | os.PathLike):
            file = CatalogueFile(os.fspath(table), file_options)
            name = _match(chosen, file.names, spelling, key, file.source.key)
            cells, warnings = file.row(name), file.grid.warnings
            ref, texts = file.cited(name, source), {**file.texts, **(texts or {})}
        else:
            raise CalcError('calc.catalogue needs the name of a file first, such as "bolts.csv"')
        part = self.part(suffix) if suffix else self
        key = key or self._fixed_choice(part, chosen)
        self._catalogues[f"{key} {ref.source.key}"] = ref.source
        return CatalogueRow(
            self, part, key, chosen, cells, ref, texts or {}, derived or {}, warnings
        )

    def _choice(self, row: object) -> tuple[str, str]:
        """The input that chooses, if there is one, and the name chosen."""
        step = self.trace.steps.get(row) if isinstance(row, str) else None
        if step is not None and step.kind == "choice" and isinstance(step.detail["value"], str):
            return step.name, step.detail["value"]
        if not isinstance(row, str):
            raise CalcError(
                'a row is chosen by the name of a text input, such as "size", or by its own name '
                'in quotes, such as "M20"'
            )
        # `calc.input` hands out the very string that its step holds.
        holders = [
            s.name
            for s in self.trace.of_kind("choice")
            if s.detail["value"] is row and not s.detail.get("fixed")
        ]
        return holders[0] if len(holders) == 1 else "", row

    def _fixed_choice(self, part: Part, chosen: str) -> str:
        """A row that the notebook names is listed with the inputs, as entry, entry2, ..."""
        text = in_both_languages("catalogue-row")
        for number in count(1):
            name = part.full_name(f"entry{number if number > 1 else ''}")
            step = ChoiceStep(name, text=text, value=chosen, is_fixed=True)
            if self._stands(step):
                break
            there = self.trace.steps.get(name)
            if there is None or (name in self._revocable and there.detail.get("fixed")):
                self.add(step)
                break
        return name

    def _stands(self, step: Step) -> bool:
        """Whether it is there already, and not from an earlier run of the cell now running."""
        there = self.trace.steps.get(step.name)
        same = there is not None and replace(there, view=step.view) == step
        return same and step.name not in self._revocable

    def review_premises(self) -> None:
        # Cells that were run out of order must not leave one row's values under another's name.
        for step in (s for s in self.trace.of_kind("lookup") if "catalogue" in s.detail):
            key = step.detail["uses"][0]
            latest = self._catalogues[f"{key} {step.detail['catalogue']}"]
            chosen = self.trace.steps[key].detail["value"]
            if chosen not in step.detail["table"] or step.terms.refs[0].source != latest:
                raise CalcError(f"{step.name} is from an earlier row or file; run all cells")
        super().review_premises()


def _match(
    chosen: str, names: Collection[str], spelling: Callable[[str], str], key: str, place: str
) -> str:
    spelt = {name: spelling(row_name(name)) for name in names if name}
    wanted = spelling(row_name(chosen))
    found = [name for name, other in spelt.items() if other == wanted]
    if len(found) > 1:
        raise refuse(place, f"{' and '.join(found)} are one name; keep one")
    if found:
        return found[0]
    by_spelling = {other.lower(): str(name) for name, other in spelt.items()}
    close = get_close_matches(wanted[:100].lower(), by_spelling, n=4, cutoff=0)
    nearest = f" The nearest are {', '.join(by_spelling[c] for c in close)}." * bool(close)
    no_input = ", and no text input of that name has been read" * (not key)
    raise refuse(key or place, f"{place} has no row {quoted(chosen)}{no_input}.{nearest}")
