"""A catalogue, of which only the chosen row is printed."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import count
from pathlib import Path
from typing import Any

from calclib.core.errors import CalcError, quoted, refuse, suggestion
from calclib.core.text import Ref, Source, Text, Words, as_text
from calclib.core.trace.graph import step_named
from calclib.core.trace.kinds import ChoiceStep, FormulaStep, LookupStep, Step, WarningStep
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import display_unit, parse_unit
from calclib.language.expr import Expr, quantity
from calclib.notebook.catalogue_file import CatalogueFile, row_name
from calclib.phrases import in_both_languages
from calclib.readers.text_file import as_plain_words
from calclib.sheet.builder import TraceBuilder, Value
from calclib.sheet.input_steps import legend
from calclib.sheet.scope import Scope
from calclib.sheet.steps import Options, add_notice, build

Rows = Mapping[str, Mapping[str, float | str]]
Derived = Mapping[str, Callable[[Any], Expr]]


@dataclass(repr=False, eq=False)
class CatalogueRow:
    """The chosen row. `row.A_s` or `row["A_s"]` is a column, which becomes a step when used."""

    _scope: Scope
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
            expr = self._derived[name](self)
            return self._keep(build(self._scope, FormulaStep, name, expr, Options()))
        return self._keep(self._lookup(name))

    def read(self, *names: str) -> tuple[Value, ...]:
        """Make steps of columns, and print them in one table: `d, A_s = row.read("d", "A_s")`."""
        builder = self._scope.builder
        columns = [n for n in dict.fromkeys(names) if n not in self._derived]
        steps = [step for step in map(self._lookup, columns) if not _stands(builder, step)]
        if len(steps) > 1:
            view = f"{steps[0].name}_catalogue"
            head = ["", *(f"`{step.name}`" for step in steps)]
            described = [step for step in steps if step.text != self._unnamed()]
            remark = legend([(f"`{step.name}`", step.text) for step in described])
            with builder.together():
                cells = [self._keep(replace(step, view=view)).name for step in steps]
                row = [Text(as_plain_words(self._chosen)), *cells]
                title = in_both_languages("catalogue-values").of(self._scope.label)
                builder.table(view, head, [row], title, ref=self._ref, digits=6, remark=remark)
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
        if display_unit(unit, self._scope.builder.units).in_base(1) != parse_unit(unit).in_base(1):
            # The checker looks for this number in the catalogue, not for the converted one.
            text = text.of(in_both_languages("catalogue-has", value=cell))
        options, table = Options(unit, text, ref=self._ref), {self._chosen: cell}
        step = build(
            self._scope,
            LookupStep,
            name,
            value,
            options,
            key=self._key,
            table=table,
            catalogue=place,
        )
        while self._warnings:
            add_notice(self._scope.root, WarningStep, self._warnings.pop(), None)
        return step

    def _keep(self, step: Step) -> Value:
        builder = self._scope.builder
        if _stands(builder, step):
            return Value(builder, step.name)
        if builder.is_in_block:
            raise CalcError(
                f"{step.name} is first taken from its catalogue inside a block that repeats; use "
                "it once before the block, or name it in the row's read(...)"
            )
        if step.name in builder.trace.steps and not builder.display.may_replace(step.name):
            raise CalcError(
                f"there is already another step named {step.name}; give the catalogue a "
                'suffix, as in suffix="b", or run all cells if you changed the row'
            )
        return builder.add(step)


class Catalogues:
    """The catalogues that one calculation has opened."""

    def __init__(self, builder: TraceBuilder, files: dict[str, list[Path]]) -> None:
        self._builder = builder
        self.files = files
        """The files of each name. An included report shares this, as it does the references."""
        self.sources: dict[tuple[str, str], Source] = {}
        """What was read last, by the choice that selects the row and the source's key."""

    def row(
        self,
        scope: Scope,
        table: str | os.PathLike[str] | Rows,
        row: str,
        source: Ref | None,
        texts: Mapping[str, Words],
        derived: Derived,
        spelling: Callable[[str], str],
        file_options: Mapping[str, str],
    ) -> CatalogueRow:
        """Return the chosen row. `Calc.catalogue` describes the arguments."""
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
            file = CatalogueFile(os.fspath(table), file_options, Path())
            file.tell_apart(self.files)
            name = _match(chosen, file.names, spelling, key, file.source.key)
            cells, warnings = file.row(name), file.grid.warnings
            ref, texts = file.cited(name, source), {**file.texts, **texts}
        else:
            raise CalcError('calc.catalogue needs the name of a file first, such as "bolts.csv"')
        key = key or self._fixed_choice(scope, chosen)
        self.sources[key, ref.source.key] = ref.source
        return CatalogueRow(scope, key, chosen, cells, ref, texts, derived, warnings)

    def _choice(self, row: object) -> tuple[str, str]:
        """Return the input that chooses, if there is one, and the name chosen."""
        if not isinstance(row, str):
            raise CalcError(
                'a row is chosen by the name of a text input, such as "size", or by its own name '
                'in quotes, such as "M20"'
            )
        trace = self._builder.trace
        step = trace.steps.get(row)
        if isinstance(step, ChoiceStep) and isinstance(step.value, str):
            return step.name, step.value
        # `calc.input` hands out the very string that its step holds.
        holders = [s.name for s in trace.every(ChoiceStep) if s.value is row and not s.is_fixed]
        return holders[0] if len(holders) == 1 else "", row

    def _fixed_choice(self, scope: Scope, chosen: str) -> str:
        """List a row that the notebook names with the inputs, as entry, entry2, ..."""
        builder, text = self._builder, in_both_languages("catalogue-row")
        for number in count(1):
            name = scope.full_name(f"entry{number if number > 1 else ''}")
            step = ChoiceStep(name, text=text, value=chosen, is_fixed=True)
            if _stands(builder, step):
                break
            there = builder.trace.steps.get(name)
            is_fixed = isinstance(there, ChoiceStep) and there.is_fixed
            if there is None or (is_fixed and builder.display.is_left_over(name)):
                builder.add(step)
                break
        return name

    def expect_current(self) -> None:
        """Refuse one row's values under another's name, as cells run out of order may leave."""
        trace = self._builder.trace
        for step in trace.every(LookupStep):
            if step.catalogue:
                latest = self.sources[step.key, step.catalogue]
                chosen = step_named(trace.steps, step.key, ChoiceStep).value
                if chosen not in step.table or step.terms.refs[0].source != latest:
                    raise CalcError(f"{step.name} is from an earlier row or file; run all cells")


def _stands(builder: TraceBuilder, step: Step) -> bool:
    """Return whether a step is there already, and not from an earlier run of the running cell."""
    there = builder.trace.steps.get(step.name)
    same = there is not None and replace(there, view=step.view) == step
    return same and not builder.display.is_left_over(step.name)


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
    nearest = f" The nearest are {', '.join(by_spelling[c] for c in close)}." if close else ""
    no_input = "" if key else ", and no text input of that name has been read"
    raise refuse(key or place, f"{place} has no row {quoted(chosen)}{no_input}.{nearest}")
