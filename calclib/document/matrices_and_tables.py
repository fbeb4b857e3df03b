"""Steps that are printed together: matrices and tables."""

import math
from collections.abc import Callable
from itertools import starmap
from typing import Any

from calclib.core.expression.node import from_data, named
from calclib.core.text import text_from
from calclib.core.trace.kinds import Step
from calclib.document.inverses import digits_for_product, inverted_by
from calclib.document.labels import Labels
from calclib.typeset.element import Content, El, row, table
from calclib.typeset.linebreak import equation
from calclib.typeset.notation import fenced, op, quantity_form, raised_to
from calclib.typeset.numbers import DIGITS, unit_text
from calclib.typeset.symbols import symbol

_RAISED = {"'": El("mtext", "T"), "^-1": El("mn", "−1")}


def _formula(printer: Labels, tokens: list[str]) -> list[El]:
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
            current += [El("mspace", width=0.2)] * bool(current and current[-1].tag != "mo")
            if token == "(":
                rows.append([])
            elif token in printer.state.trace.steps:
                current.append(printer.maths.symbol(token))
            else:
                current.append(
                    symbol(token)
                    if token[0].isalpha()
                    else fenced([El("mn", token)])
                    if token[0] == "-"
                    else El("mn", token)
                )
    return rows[0]


def _matrix(
    printer: Labels, entries: list[list[Any]], *, symbolic: bool = False, digits: int = DIGITS
) -> El:
    def cell(data: Any) -> list[El]:
        node = from_data(data)
        if symbolic or node.op != "name":
            return printer.maths.form(node, digits, symbolic=True)
        if math.isnan(printer.state[node.name]):
            return [El("mtext", "—")]
        number, unit = printer.maths.number(node, digits)
        return quantity_form(number.text, unit_text(unit)).row

    rows = (El("mtr", *(El("mtd", *cell(entry)) for entry in line)) for line in entries)
    return fenced([El("mtable", *rows)], "[]")


def matrix_blocks(printer: Labels, step: Step, entry: Callable[[Step], list[El]]) -> list[El]:
    detail, steps = step.detail, printer.state.trace.steps
    members = [steps[name] for name in detail["uses"] if steps[name].view == step.name]
    name, formula = (
        printer.maths.symbol(step.name, link=False),
        _formula(printer, detail["formula"]),
    )
    result = [
        _matrix(printer, detail["result"], symbolic=True),
        op("="),
        _matrix(printer, detail["result"]),
    ]

    def working(chosen: list[Step]) -> list[El]:
        return [block for member in chosen for block in entry(member)]

    inverted = inverted_by(printer.state, step)
    if inverted and (digits := digits_for_product(printer, inverted, step)):
        other = printer.maths.symbol(inverted.name)
        left, right = (
            _matrix(printer, s.detail["result"], digits=digits) for s in (inverted, step)
        )
        return [
            equation([name, op("="), *formula, op("="), result[0], op("="), right]),
            El("remark", printer.say("inverse-product")),
            equation([other, op("="), left]),
            equation([other, El("mspace", width=0.2), name, op("="), symbol("I")]),
        ]
    if "system" not in detail:
        start = [name, op("="), *([*formula, op("=")] if formula else [])]
        return [equation([*start, *result]), *working(members)]
    back = [member for member in members if member.name.startswith(f"back_{step.name}_")]
    system = [_matrix(printer, detail["system"]), name, op("="), _matrix(printer, detail["right"])]
    return [
        equation(formula),
        equation(system),
        El("remark", printer.say("elimination")),
        *working([member for member in members if member not in back]),
        equation([name, op("="), *result]),
        El("remark", printer.say("substituted-back")),
        *working(back),
    ]


def table_blocks(printer: Labels, step: Step) -> list[El]:
    """A cell is a step's name, null, {"text": ...}, or {"by": step, "texts": [...]}."""
    steps, lines = printer.state.trace.steps, step.detail["rows"]

    def cell(column: int, content: Any) -> list[Content]:
        if isinstance(content, dict):
            index = printer.state[content["by"]] if "by" in content else 0
            texts = content.get("texts") or [content["text"]]
            return printer.words(text_from(texts[int(index)])) if index == index else ["—"]
        if content is None or content in printer.state.skipped:
            return []
        if not steps[content].has_number:
            return [printer.value(content)]
        unit = printer.maths.unit(content)
        number = printer.maths.number(named(content), step.detail.get("digits", 4))[0].text
        return [number if len(units[column]) == 1 else f"{number} {unit_text(unit)}"]

    columns = [[line[i] for line in lines] for i in range(len(step.detail["head"]))]
    numbers = [
        [c for c in cells if isinstance(c, str) and steps[c].has_number] for cells in columns
    ]
    units = [{unit_text(printer.maths.unit(name)) for name in names} for names in numbers]
    head = [
        El(
            "seq",
            *printer.words(text_from(title)),
            *(El("seq", El("break"), u) for u in found if u and len(found) == 1),
        )
        for title, found in zip(step.detail["head"], units, strict=True)
    ]
    align = "".join("r" if names else "l" for names in numbers)
    rows = [row(*starmap(cell, enumerate(line))) for line in lines]
    remark = printer.words(text_from(step.detail.get("remark", [])))
    return [*[El("remark", *remark)] * bool(remark), table(["auto"] * len(head), head, rows, align)]
