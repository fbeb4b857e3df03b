"""The steps that a report's inputs become."""

from collections.abc import Mapping
from dataclasses import replace

from calclib.core.expression.node import constant, named, names_in, substitute
from calclib.core.text import LANGUAGES, Text, Words, as_refs, as_text, spelt
from calclib.core.trace.kinds import Cell, ChoiceStep, InputStep, RequirementStep
from calclib.core.trace.terms import Terms
from calclib.core.units.quantities import split_quantity, tidy
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.expr import Expr
from calclib.sheet.inputs import Input, Inputs, Parsed
from calclib.sheet.row_cells import RowData
from calclib.sheet.rows import table_steps
from calclib.sheet.scope import Scope
from calclib.sheet.steps import add_notice


def add_inputs(scope: Scope, inputs: Inputs, given: Mapping[str, object]) -> dict[str, list[Scope]]:
    """Add a step for each input that applies. Return the rows of those that are lists of parts."""
    builder, parsed, tables = scope.builder, inputs.parse(given), {}
    with builder.together():
        for item in inputs.items:
            value = parsed.get(item.name)
            if isinstance(value, RowData):
                builder.add_table(table_steps(item, value, builder.trace.steps))
            elif isinstance(value, list):
                tables[item.name] = _add_parts(scope, item, value)
            elif value is not None:
                builder.add(_input_step(item, value, given[item.name]))
        _add_rules(scope, inputs, parsed)
    return tables


def _add_rules(scope: Scope, inputs: Inputs, parsed: Mapping[str, object]) -> None:
    for rule in inputs.rules:
        for condition in rule.conditions(parsed):
            own = {name: named(scope.full_name(name)) for name in names_in(condition)}
            add_notice(scope, RequirementStep, rule.text, Expr(substitute(condition, own)))


def _add_parts(scope: Scope, item: Input, rows: list[dict[str, Parsed]]) -> list[Scope]:
    """Make each row a part. Row 2 is part "2", and its column `a` is the input `a_2`."""
    assert item.columns is not None
    columns = [column for column in item.columns.items if any(column.name in row for row in rows)]
    parts, lines = [], []
    for number, row in enumerate(rows, 1):
        label = Text(f"row {number}", f"{number} 行目")
        part = Scope(scope.builder, scope, f"{item.prefix}{number}", label)
        line: list[Cell] = [Text(part.suffix)]
        for column in columns:
            if column.name in row:
                line.append(_add_cell(part, column, row[column.name], item.name))
            else:
                line.append(None)
        _add_rules(part, item.columns, row)
        parts.append(part)
        lines.append(line)
    head: list[Words] = [""]
    meanings = []
    for column in columns:
        if column.symbol or column.unit:
            symbol = f"`{column.symbol or column.name}`"
            head.append(symbol)
            meanings.append((symbol, column.description))
        else:
            head.append(column.text)
    if item.printed:
        scope.builder.table(item.name, head, lines, item.text, digits=6, remark=legend(meanings))
    return parts


def legend(meanings: list[tuple[str, Text]]) -> Text:
    """Return the line under a table that says what its symbols mean."""
    lines = ("; ".join(f"{name}: {text(lang)}" for name, text in meanings) for lang in LANGUAGES)
    return Text(*lines)


def _add_cell(part: Scope, column: Input, value: Parsed, view: str) -> str:
    assert not isinstance(value, list | RowData)
    own = replace(
        column,
        name=part.full_name(column.name),
        symbol=column.symbol and part.full_name(column.symbol),
        text=column.description.of(part.label),
        whole=False,
    )
    return part.builder.add(replace(_input_step(own, value, ""), view=view, given="")).name


def _input_step(item: Input, value: float | str | bool, given: object) -> InputStep | ChoiceStep:
    refs = as_refs(item.ref)
    if not isinstance(value, float):
        return ChoiceStep(
            item.name,
            text=item.description,
            symbol=item.symbol,
            terms=Terms(refs=refs),
            value=value,
            given="" if given is None else spelt(value),
            is_default=given is None,
            labels={spelt(word): as_text(label) for word, label in item.labels.items()},
        )
    unit = parse_unit(item.unit)
    return InputStep(
        item.name,
        constant(value, stored_unit(unit)),
        unit=str(unit),
        text=item.description,
        symbol=item.symbol,
        terms=Terms(tuple(item.bounds().values()), refs),
        given="" if given in (None, "") else tidy(*split_quantity(str(given))),
        is_default=given is None,
        is_whole=item.whole,
    )
