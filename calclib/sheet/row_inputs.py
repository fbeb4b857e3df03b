"""What `calc.rows` and `calc.input` take, from the way in which an author spells it."""

import re
from collections.abc import Mapping
from typing import Any

from calclib.core.errors import CalcError, quoted
from calclib.core.text import Refs, Words
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit, plain_characters
from calclib.sheet.inputs import ROW_NAME, Input, Inputs, free_text


def is_example(given: object) -> bool:
    if not isinstance(given, str):
        return isinstance(given, int | float)
    try:
        parse_unit(given)  # "1/m" and "1" are units
    except ValueError:
        return re.match(r"[-+△▲(\s]*[.,]?\d", plain_characters(given)) is not None
    return False


def _is_word(options: Mapping[str, Any]) -> bool:
    return any(options.get(key) for key in ("choices", "reader", "columns"))


def _unit_of(name: str, example: object) -> Any:
    if isinstance(example, bool):
        return bool
    try:
        unit = split_quantity(str(example))[1]
        parse_unit(unit)
    except ValueError as error:
        mend = ""
        if not is_example(example):
            mend = f'. For a text, write calc.input("{name}", str, example={quoted(example)})'
        raise CalcError(f"the example of {name}, {quoted(example)}: {error}{mend}") from None
    return unit


def declared_input(name: str, unit: Any = "", text: Words = "", **options: Any) -> Input:
    """Return the input that `calc.input` declares with these arguments."""
    if is_example(unit):
        if options.get("example") is not None:
            raise CalcError(f"{name} has two example values; keep one")
        unit, options["example"] = "", unit
    if unit == "" and options.get("example") is not None and not _is_word(options):
        unit = _unit_of(name, options["example"])
    if unit is str:
        unit, options["reader"] = "", options.get("reader") or free_text
    if unit is bool or isinstance(unit, list):
        if options.get("choices"):
            raise CalcError(f"{name} has two lists of choices; keep one")
        unit, options["choices"] = "", (True, False) if unit is bool else unit
    if not isinstance(unit, str):
        raise CalcError(
            f'{name} needs a value or a unit in quotes, such as "6 m" or "m"; or str for a '
            "text, bool for yes or no, or a list of choices"
        )
    return Input(name, unit, text, **options)


def _column(name: object, given: Any) -> Input:
    if not isinstance(name, str) or not name.isidentifier() or name.startswith("_"):
        raise CalcError(f"a column needs a name like x or F_Ed, not {name!r}")
    try:
        if isinstance(given, Mapping):
            item = declared_input(name, **given)
        else:
            arguments = given if isinstance(given, tuple) else (given,)
            item = declared_input(name, *arguments)
        parse_unit(item.unit)
    except TypeError:
        raise CalcError(
            f'write the column {name} as "mm", as ("mm", "Description"), or with the options of '
            'calc.input, as in {"unit": "mm", "text": "Description", "above": 0}'
        ) from None
    except ValueError as error:
        raise CalcError(f"the column {name}: {error}") from None
    if item.example is not None:
        raise CalcError(
            f'give the column {name} its unit alone, as in "mm", and the rows as example=[...]'
        )
    if item.optional or item.only_if or item.group or item.columns:
        raise CalcError(f"every row needs a value for {name}; a column may have a default")
    if name == ROW_NAME and item.is_number:
        raise CalcError(f"the column {ROW_NAME} holds the rows' names; declare it as str, or not")
    return item


def declared_rows(
    name: str, columns: Any, text: Words = "", *, example: Any = None, ref: Refs = ()
) -> Input:
    """Return the input that `calc.rows` declares with these arguments."""
    if not isinstance(columns, Mapping) or not columns.keys() - {ROW_NAME}:
        raise CalcError(f'give the columns of {name} with their units: {{"x": "mm", "y": "mm"}}')
    items = [_column(title, given) for title, given in columns.items()]
    if ROW_NAME not in columns:
        items.append(Input(ROW_NAME, reader=free_text, optional=True))
    return Input(name, "", text, columns=Inputs(items), row_wise=True, example=example, ref=ref)
