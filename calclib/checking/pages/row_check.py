"""Whether what is printed of a table's rows is the trace's: worked rows, sums and tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from calclib.checking.pages.equations import Equations, Legend
from calclib.checking.pages.glyphs import squeezed
from calclib.checking.pages.quantities import quantity_in, shows_value
from calclib.checking.pages.reading import flat, letters_of, sides
from calclib.core.evaluation.row_view import Place, RowView, operations_in
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, CONDITIONS, Node
from calclib.core.trace.kinds import CheckStep, Step
from calclib.core.trace.row_tables import row_count, row_text, texts_of
from calclib.typeset.element import El

_HEADS = {"Σ": "row_total", "Σ1…i": "row_running", "mean": "row_mean", "argmax": "row_which"}
_HEADS |= {"max": "row_max", "min": "row_min", "count": "row_count"}
_EQUALS = El("mo", "=")


class _InRow(Equations):
    """Reads an operation over the rows as the symbol that stands for it in the row's view."""

    def __init__(
        self, steps: Sequence[Step], state: State, legend: Legend, place: Place, listed: list[int]
    ) -> None:
        view = self.view = RowView(state, place)
        self.steps = [view.step(step) for step in steps]
        own = [*steps, *(state.trace.steps[step.body[-1]] for step in steps if step.body)]
        operations = [operation for step in own for operation in operations_in(step)]
        operations += [
            Node("row_max", o.args[-1]) for o in operations if o.op in ("row_at", "row_which")
        ]
        self._operands = {o: [*map(view.single, o.args)] for o in operations}
        sums = [
            replace(view.trace.steps[name.name], expr=view.terms(operation, listed) or name)
            for operation in self._operands
            for name in [view.single(operation)]
        ]
        names = {name: name for name in view.operations}
        letters = {name: squeezed(name) for name in names}
        legend = Legend({**legend.steps, **names}, {**legend.letters, **letters})
        super().__init__([*self.steps, *sums], view, legend)
        self._admit(step.expr for step in sums)  # its line may have no terms, or only one

    def _matches(self, printed: Sequence[El], node: Node) -> bool:
        parts, relations = sides(El("mrow", *printed))
        if node.op in COMPARISONS:
            return relations == [node.op] and all(map(self._matches, parts, node.args))
        if node.op in CONDITIONS:
            row = list(flat(printed))
            signs = ["∧" if node.op == "and" else "∨"] * (len(node.args) - 1)
            return [sign.text for sign in row[1::2]] == signs and all(
                self._matches(group.parts, arg)
                for group, arg in zip(row[::2], node.args, strict=True)
            )
        tree = None if relations else self.legend.reader.read(printed)
        return bool(tree and self._fits(tree, node))

    def _symbol(self, op: str, *printed: Sequence[El]) -> El | None:
        for operation, operands in self._operands.items():
            if operation.op.removesuffix("_if") == op and all(
                map(self._matches, printed, operands)
            ):
                name = self.view.single(operation).name
                return El("mrow", El("mi", name), to=name)
        return None

    def _named_sums(self, elements: Sequence[El]) -> list[El]:
        row: list[El] = []
        for element in _rejoined(list(flat(elements))):
            if element.tag == "msub" and element.parts[1].text.startswith("max"):
                value, by = ([*flat([part])][-1].parts for part in element.parts)
                element = self._symbol("row_at", *map(self._named_sums, (value, by))) or element
            elif element.parts and "to" not in element.attrs:
                if element.tag in ("mfence", "msqrt"):
                    inner = self._named_sums(element.parts)
                else:
                    inner = [El("mrow", *self._named_sums([part])) for part in element.parts]
                element = El(element.tag, *inner, **element.attrs)
            op = _HEADS.get(row[-1].text) if row and element.tag == "mfence" else None
            if op and (found := self._symbol(op, element.parts)):
                row[-1] = found
            else:
                row.append(element)
        return row

    def _is(self, leaf: Any, node: Node) -> bool:
        # An operation has a second name where it is raised to a power.
        operation = self.view.operations.get(node.name)
        return super()._is(leaf, node if operation is None else self.view.single(operation))

    def agrees(self, equation: El) -> bool:
        row = self._named_sums([equation])
        if "listed" in equation.attrs:
            parts, relations = sides(El("equation", *row))
            if len(parts) == 4 and set(relations) == {"="}:  # a step that is one sum and no more
                own = [*parts[0], _EQUALS, *parts[1], _EQUALS, *parts[3]]
                if not super().agrees(El("equation", *own)):
                    return False
                row = [*parts[1], _EQUALS, *parts[2], _EQUALS, *parts[3]]
            row[0] = El("mi", letters_of(row[:1]))  # as a step's own symbol is: not linked
        return super().agrees(El("equation", *row))


def _rejoined(row: list[El]) -> list[El]:
    """Make one element again of the brackets of an operation that was broken over lines."""
    for start, element in enumerate(row):
        if element.tag == "mo" and element.text == "(" and start and row[start - 1].text in _HEADS:
            depth = 0
            for end, other in enumerate(row[start:], start):
                if other.tag == "mo":
                    depth += {"(": 1, ")": -1}.get(other.text, 0)
                if not depth:
                    fence = El("mfence", *row[start + 1 : end], open="(", close=")")
                    return [*row[:start], fence, *_rejoined(row[end + 1 :])]
    return row


class RowReading:
    """A block's equations, each in the row that the remark before it names."""

    def __init__(self, block: El, steps: Sequence[Step], state: State, legend: Legend) -> None:
        self.agrees, self.compared = True, False
        self.worked: set[str] = set()
        place: dict[str, int] = {}
        for part in block.find("remark", "equation"):
            if part.tag == "equation":
                listed = [*map(int, part.attrs.get("listed", [0]))]
                read = _InRow(steps, state, legend, dict(place), listed)
                self.agrees &= read.agrees(part)
                self.compared |= read.compared
                self.worked |= {s.name for s in read.steps if read.own.get(s.name) in read.worked}
            elif part.attrs.get("worked"):
                place[part.attrs["rows"]] = part.attrs["row"] - 1


def names_its_rows(block: El, state: State) -> bool:
    return all(
        squeezed(row_text(state.trace.steps[remark.attrs["rows"]], remark.attrs["row"] - 1))
        in squeezed(remark.text)
        for remark in block.find("remark")
        if "row" in remark.attrs
    )


def shows_rows(table: El, state: State, legend: Legend) -> bool:
    """Check a printed table of rows, each of whose lines starts with the number of its row."""
    steps = state.trace.steps
    rows, columns = steps[table.attrs["rows"]], [steps[name] for name in table.attrs["columns"]]
    if texts_of(rows):
        columns.insert(0, rows)
    head, *lines = table.parts
    numbers = [int(line.parts[0].text) for line in lines]
    if not numbers or not all(0 < number <= row_count(rows) for number in numbers):
        return False
    for position, step in enumerate(columns, 1):
        texts = [line.parts[position].text for line in lines]
        if step.rows != rows.name:
            return False
        if step is rows or not step.has_number:
            if texts != [row_text(step, number - 1) for number in numbers]:
                return False
            continue
        title, is_check = head.parts[position], isinstance(step, CheckStep)
        unit = ""
        if not is_check:
            symbol = next(title.find("math"))
            if legend.letters.get(step.name) not in (None, letters_of([symbol])):
                return False
            unit = title.text.removeprefix(symbol.text)
        values = state.values[step.name]
        values = compute(step.expr, state.values) if is_check and step.expr else values
        for number, text in zip(numbers, texts, strict=True):
            value, found = float(values.ravel()[number - 1]), quantity_in(text, unit)
            if not found or not shows_value(found, value, step):
                return False
    return True
