"""Steps that are printed together: matrices and tables."""

import math
from collections.abc import Callable, Sequence
from itertools import starmap

from calclib.core.expression.node import Node, named
from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.kinds import Cell, ChosenText, Entries, MatrixStep, Step, TableStep
from calclib.document.inverses import digits_for_product, inverted_by
from calclib.document.labels import Labels
from calclib.typeset.element import Content, El, in_bands, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import fenced, op, quantity_form, raised_to
from calclib.typeset.numbers import DIGITS, unit_text
from calclib.typeset.symbols import symbol

_RAISED = {"'": El("mtext", "T"), "^-1": El("mn", "−1")}


def _formula(printer: Labels, tokens: Sequence[str]) -> list[El]:
    rows: list[list[El]] = [[]]
    for token in tokens:
        current = rows[-1]
        if token in _RAISED:
            current.append(raised_to([current.pop()], _RAISED[token]))
        elif token in ("+", "-", "="):
            current.append(op(token.replace("-", "−")))
        elif token == ")":
            rows.pop()
            rows[-1].append(fenced(current))
        else:
            if current and current[-1].tag != "mo":
                current.append(El("mspace", width=0.2))
            if token == "(":
                rows.append([])
            else:
                current.append(_factor(printer, token))
    return rows[0]


def _factor(printer: Labels, token: str) -> El:
    if token in printer.state.trace.steps:
        return printer.maths.symbol(token)
    if token[0].isalpha():
        return symbol(token)
    return fenced([El("mn", token)]) if token[0] == "-" else El("mn", token)


def _matrix(printer: Labels, lines: Entries, *, symbolic: bool = False, digits: int = DIGITS) -> El:
    def cell(node: Node) -> list[El]:
        if symbolic or node.op != "name":
            return printer.maths.form(node, digits, symbolic=True)
        if math.isnan(printer.state[node.name]):
            return [El("mtext", "—")]
        number, unit = printer.maths.number(node, digits)
        return quantity_form(number.text, unit_text(unit)).row

    rows = (El("mtr", *(El("mtd", *cell(entry)) for entry in line)) for line in lines)
    return fenced([El("mtable", *rows)], "[]")


def matrix_blocks(
    printer: Labels, step: MatrixStep, entry: Callable[[Labels, Step], list[El]]
) -> list[El]:
    """Return a matrix with its working. `entry` prints the working of one entry."""
    steps = printer.state.trace.steps
    members = [steps[name] for name in step.members if steps[name].view == step.name]
    name, formula = printer.maths.symbol(step.name, link=False), _formula(printer, step.factors)
    symbols = _matrix(printer, step.result, symbolic=True)

    def working(chosen: list[Step]) -> list[El]:
        return [block for member in chosen for block in entry(printer, member)]

    inverted = inverted_by(printer.state, step)
    if inverted and (digits := digits_for_product(printer, inverted, step)):
        other = printer.maths.symbol(inverted.name)
        left, right = (_matrix(printer, s.result, digits=digits) for s in (inverted, step))
        return [
            equation([name, op("="), *formula, op("="), symbols, op("="), right]),
            printer.remark("inverse-product"),
            equation([other, op("="), left]),
            equation([other, El("mspace", width=0.2), name, op("="), symbol("I")]),
        ]
    result = [op("="), symbols, op("="), _matrix(printer, step.result)]
    if not step.system:
        start = [name, op("="), *formula] if formula else [name]
        return [equation([*start, *result]), *working(members)]
    back = [member for member in members if member.name.startswith(f"back_{step.name}_")]
    return [
        equation(formula),
        equation([_matrix(printer, step.system), name, op("="), _matrix(printer, step.right)]),
        printer.remark("elimination"),
        *working([member for member in members if member not in back]),
        equation([name, *result]),
        printer.remark("substituted-back"),
        *working(back),
    ]


def table_blocks(printer: Labels, step: TableStep) -> list[El]:
    steps, digits = printer.state.trace.steps, DIGITS if step.digits is None else step.digits
    head, align, units = [], "", []
    for column, title in enumerate(step.head):
        cells = (line[column] for line in step.lines)
        numbers = [cell for cell in cells if isinstance(cell, str) and steps[cell].has_number]
        units.append({unit_text(printer.maths.unit(name)) for name in numbers})
        common = (
            El("seq", El("break"), unit) for unit in units[-1] if unit and len(units[-1]) == 1
        )
        head.append(El("seq", *printer.words(title), *common))
        align += "r" if numbers else "l"

    def shown(column: int, cell: Cell) -> list[Content]:
        if isinstance(cell, Text):
            return printer.words(cell)
        if isinstance(cell, ChosenText):
            index = printer.state[cell.by]
            return ["—"] if math.isnan(index) else printer.words(cell.texts[int(index)])
        if cell is None or cell in printer.state.skipped:
            return []
        if not steps[cell].has_number:
            return [printer.value(cell)]
        number = printer.maths.number(named(cell), digits)[0].text
        if len(units[column]) == 1:
            return [number]
        return [f"{number} {unit_text(printer.maths.unit(cell))}"]

    rows = [row(*starmap(shown, enumerate(line))) for line in step.lines]
    bands = in_bands(table(["auto"] * len(head), head, rows, align))
    remark = printer.words(step.remark or NO_TEXT)
    return [El("remark", *remark), *bands] if remark else bands
