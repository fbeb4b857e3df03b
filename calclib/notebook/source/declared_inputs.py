"""The inputs that a notebook declares, found without running it."""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from calclib.core.errors import CalcError, Fault, InputError, refuse
from calclib.core.text import spelt
from calclib.core.units.unit import parse_unit
from calclib.language.own_units import declare_units
from calclib.libraries import installed
from calclib.notebook.source.parameters_cell import RESERVED, SETTINGS, example_values, source_of
from calclib.readers.text_file import read_text
from calclib.sheet.inputs import Input, Inputs
from calclib.sheet.row_cells import as_rows
from calclib.sheet.row_inputs import declared_input, declared_rows, is_example

MAX_BYTES = 100_000_000
_PRINTED_ONLY = ("symbol", "ref")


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

    def case_values(self) -> dict[str, Any]:
        """The examples as a case file has them: a text, or a list of rows."""
        values: dict[str, Any] = {}
        for item in self.inputs.items:
            if (example := self.examples.get(item.name)) is None:
                continue
            is_table = item.columns and not isinstance(example, str)
            try:
                values[item.name] = as_rows(example) if is_table else spelt(example)
            except ValueError as error:
                raise refuse(f"{self.path}, input {item.name}", str(error)) from None
        return values

    def unreadable(self, titles: list[str], place: str) -> list[Fault]:
        """Columns for such parameters, which must not be ignored as extras."""
        hidden = self.examples.keys() - self.inputs.by_name().keys()
        mend = "declare it in the notebook on a line of its own, as calc.input('NAME', '6 m')"
        return [Fault(f"{place}, column {title}", mend) for title in titles if title in hidden]


def read_notebook(path: Path) -> Declared:
    text = read_text(path, MAX_BYTES)
    try:
        notebook = json.loads(text)
        code = [source_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "code"]
        examples = example_values(notebook)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise refuse(path, "this is not a Jupyter notebook") from None
    except InputError as error:
        raise InputError(
            Fault(f"{path}, {fault.place}", fault.problem) for fault in error.faults
        ) from None
    top_level = [statement for source in code for statement in statements(source)]
    declare_units(top_level)
    inputs = Inputs([])
    imported: dict[str, str] = {}
    inline: dict[str, Any] = {}
    for statement in top_level:
        match statement:
            case ast.ImportFrom(str(module), names) if any(
                library.holds(module) for library in installed()
            ):
                imported |= {a.asname or a.name: f"{module}.{a.name}" for a in names}
            case ast.Import(names):
                imported |= {
                    a.asname or a.name: a.name
                    for a in names
                    if any(library.holds(a.name) for library in installed())
                }
            case ast.Expr(ast.Call(ast.Attribute(_, "read"), [argument])) if (
                found := _library_inputs(ast.unparse(argument), imported, path)
            ):
                rules = [*inputs.rules, *found.rules]
                found = replace(found, corner=found.corner or inputs.corner)
                inputs = replace(found, items=[*inputs.items, *found.items], rules=rules)
            case ast.Assign(_, ast.Call(ast.Name("Calc"), [ast.Dict() as given])):
                with suppress(ValueError, TypeError):
                    examples |= ast.literal_eval(given)
            case _:
                items = (item for _, item in declarations(statement))
                inputs = replace(inputs, items=[*inputs.items, *items])
        inline |= dict.fromkeys(_names_with_example(statement))
    inline |= {item.name: item.example for item in inputs.items if item.example is not None}
    if twice := inline.keys() & example_values(notebook).keys():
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


def _library_inputs(written: str, imported: dict[str, str], path: Path) -> Inputs | None:
    """What `calc.read(INPUTS)` or `calc.read(tie.INPUTS)` reads, if it is a library's."""
    start = next((name for name in imported if f"{written}.".startswith(f"{name}.")), None)
    if start is None or not re.fullmatch(r"[\w.]+", written):
        return None
    try:
        found = resolve_name(name := imported[start] + written.removeprefix(start))
    except Exception as error:  # a library's own code may raise anything
        raise CalcError(f"{path.name}: {name} cannot be loaded: {error!r}") from error
    return found if isinstance(found, Inputs) else None


@lru_cache(maxsize=256)
def statements(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    except SyntaxError:
        return []  # the kernel will say more about it


def declarations(statement: ast.stmt) -> Iterator[tuple[ast.Call, Input]]:
    """The calls of `calc.input` and `calc.rows` that are sure to run, and can be read."""
    if isinstance(statement, ast.Expr | ast.Assign):
        value = statement.value
        for call in value.elts if isinstance(value, ast.Tuple) else [value]:
            if isinstance(call, ast.Call) and (item := _input_from(call)):
                yield call, item


def _names_with_example(statement: ast.stmt) -> Iterator[str]:
    """Also of the declarations that only the kernel can follow."""
    for node in ast.walk(statement):
        match node:
            case ast.Call(
                ast.Attribute(_, "input" | "rows"), [ast.Constant(str(name)), *rest], keywords
            ) if any(keyword.arg == "example" for keyword in keywords) or any(
                isinstance(second, ast.Constant) and is_example(second.value) for second in rest[:1]
            ):
                yield name


def _literal(node: ast.expr | None) -> Any:
    """A plain value, in which `str`, `bool` and a `Text` may stand too."""
    match node:
        case ast.Name("str" | "bool" as name):
            return str if name == "str" else bool
        case ast.Call(ast.Name("Text"), [english, *_]):
            return ast.literal_eval(english)
        case ast.Dict(keys, values):
            return dict(zip(map(_literal, keys), map(_literal, values), strict=True))
        case ast.Tuple(parts):
            return tuple(map(_literal, parts))
        case None:
            raise ValueError
    return ast.literal_eval(node)


def _input_from(call: ast.expr) -> Input | None:
    match call:
        case ast.Call(ast.Attribute(_, "input" | "rows" as method), args, keywords):
            second = "unit" if method == "input" else "columns"
            given = dict(zip(("name", second, "text"), args, strict=False))
            given |= {str(k.arg): k.value for k in keywords if k.arg not in _PRINTED_ONLY}
            if isinstance(text := given.get("text"), ast.Call) and text.args:
                given["text"] = text.args[0]
            declare = declared_input if method == "input" else declared_rows
            try:
                item = declare(**{key: _literal(value) for key, value in given.items()})
                parse_unit(item.unit)
            except (ValueError, TypeError, CalcError):
                return None
            return item
    return None
