"""The inputs that a notebook declares, found without running it."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, assert_never

from calclib.core.errors import CalcError, Fault, InputError, refuse
from calclib.core.text import spelt
from calclib.language.own_units import define_unit, forget_units
from calclib.libraries import installed
from calclib.notebook.source.cell import CalcValues, CellSource, Import, InputCall, ReadCall
from calclib.notebook.source.parameters_cell import RESERVED, SETTINGS, code_cells, example_values
from calclib.readers.text_file import read_text
from calclib.sheet.inputs import Inputs
from calclib.sheet.row_cells import as_rows

MAX_BYTES = 100_000_000


@dataclass(frozen=True)
class Declared:
    path: Path
    notebook: dict[str, Any]
    inputs: Inputs
    examples: dict[str, Any]
    """Parameters that `inputs` lacks are declared in a way that only the kernel can follow."""

    settings: dict[str, Any]
    """The notebook's own language, display units, title block and waivers."""
    inline: set[str]
    """The inputs whose example stands in their declaration."""

    @property
    def has_waivers(self) -> bool:
        return bool(self.settings.get("waive"))

    @property
    def computes_examples(self) -> bool:
        """Whether `Calc` is given values that only the kernel can work out."""
        found = (one for cell in code_cells(self.notebook) for one in cell.declarations())
        return any(isinstance(one, CalcValues) and one.is_computed for one in found)

    def case_values(self) -> dict[str, Any]:
        """Return the examples as a case file has them: a text, or a list of rows."""
        values: dict[str, Any] = {}
        for item in self.inputs.items:
            example = self.examples.get(item.name)
            if example is None:
                continue
            is_table = item.columns and not isinstance(example, str)
            try:
                values[item.name] = as_rows(example) if is_table else spelt(example)
            except ValueError as error:
                raise refuse(f"{self.path}, input {item.name}", str(error)) from None
        return values

    def unreadable(self, titles: list[str], place: str) -> list[Fault]:
        """Refuse columns for parameters that `inputs` lacks: they must not pass for extras."""
        hidden = self.examples.keys() - self.inputs.by_name().keys()
        mend = "declare it in the notebook on a line of its own, as calc.input('NAME', '6 m')"
        return [Fault(f"{place}, column {title}", mend) for title in titles if title in hidden]


def read_notebook(path: Path) -> Declared:
    text = read_text(path, MAX_BYTES)
    try:
        notebook = json.loads(text)
        cells = code_cells(notebook)
        in_cell = example_values(notebook)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise refuse(path, "this is not a Jupyter notebook") from None
    except InputError as error:
        raise InputError(
            Fault(f"{path}, {fault.place}", fault.problem) for fault in error.faults
        ) from None
    declare_units(cells)
    inputs, given = _inputs_of(cells, path)
    examples = in_cell | given
    inline = dict.fromkeys(name for cell in cells for name in cell.names_with_example())
    inline |= {item.name: item.example for item in inputs.items if item.example is not None}
    if twice := inline.keys() & in_cell.keys():
        raise refuse(
            f"{path}, input {min(twice)}",
            "it has a value in the parameters cell, and another where it is declared; keep one",
        )
    own, examples = inline.keys() - examples.keys(), inline | examples
    for item in inputs.items:
        try:
            item.bounds()
        except InputError as error:
            raise refuse(f"{path}, input {item.name}", error.faults[0].problem) from None
    if taken := inputs.by_name().keys() & set(RESERVED):
        raise refuse(path, f"an input cannot be named {min(taken)}; the report uses that name")
    settings = {key: examples.pop(key) for key in SETTINGS if key in examples}
    return Declared(path, notebook, inputs, examples, settings, own)


def declare_units(cells: list[CellSource]) -> None:
    """Know the units that these cells define, and no others."""
    forget_units()
    for cell in cells:
        for arguments, keywords in cell.unit_definitions():
            with suppress(ValueError, TypeError):  # the kernel will say what is wrong
                define_unit(*arguments, **keywords)


def _inputs_of(cells: list[CellSource], path: Path) -> tuple[Inputs, dict[str, Any]]:
    """Return the inputs that the cells declare, and the values that they give to `Calc`."""
    inputs, given = Inputs([]), dict[str, Any]()
    imported: dict[str, str] = {}
    for declared in (declared for cell in cells for declared in cell.declarations()):
        match declared:
            case Import(module, name, alias):
                if any(library.holds(module) for library in installed()):
                    imported[alias] = f"{module}.{name}" if name else module
            case InputCall(item):
                inputs = replace(inputs, items=[*inputs.items, item])
            case ReadCall(dotted_name):
                if found := _library_inputs(dotted_name, imported, path):
                    items, rules = [*inputs.items, *found.items], [*inputs.rules, *found.rules]
                    corner = found.corner or inputs.corner
                    inputs = replace(found, items=items, rules=rules, corner=corner)
            case CalcValues(values):
                given |= values
            case _:
                assert_never(declared)
    return inputs, given


def _library_inputs(dotted_name: str, imported: dict[str, str], path: Path) -> Inputs | None:
    """Return what `calc.read(INPUTS)` or `calc.read(tie.INPUTS)` reads, if it is a library's."""
    start = next((name for name in imported if f"{dotted_name}.".startswith(f"{name}.")), None)
    if start is None:
        return None
    name = imported[start] + dotted_name.removeprefix(start)
    try:
        found = resolve_name(name)
    except Exception as error:  # a library's own code may raise anything
        raise CalcError(f"{path.name}: {name} cannot be loaded: {error!r}") from error
    return found if isinstance(found, Inputs) else None
