"""Sums and the other operations over the rows of a table, as mathematics."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from calclib.core.evaluation.row_view import RowView
from calclib.core.expression.node import COMPARISONS, CONDITIONS, Node, named, names_in
from calclib.core.expression.operations import OPERATIONS
from calclib.typeset.element import El
from calclib.typeset.notation import Form, fenced, op, quantity_form
from calclib.typeset.numbers import DIGITS, MAX_DIGITS, printed, unit_text
from calclib.typeset.substitution import Substitution


@dataclass
class RowSubstitution(Substitution):
    state: RowView
    shown: dict[Node, str] = field(default_factory=dict)
    """The operations that have been printed, inner ones first, each with its name."""

    def symbol(self, name: str, *, link: bool = True) -> El:
        if (operation := self.state.operations.get(name)) is None:
            return super().symbol(name, link=link)
        operands = [self._operand(self.state.single(arg)) for arg in operation.args]
        if operation.op == "row_at":
            where = El("mrow", El("mi", "max"), fenced(operands[1]))
            row = [El("msub", El("mrow", fenced(operands[0], "[]")), where)]
            self.symbol(self.state.single(Node("row_max", operation.args[1])).name)
        elif operation.op == "row_running":
            row = [El("msub", El("mi", "Σ"), El("mtext", "1…i")), fenced(operands[0])]
        else:
            row = [El("mi", OPERATIONS[operation.op].printed.sign), fenced(operands[0])]
        if operation.op == "row_which":
            self.symbol(self.state.single(Node("row_max", operation.args[0])).name)
        self.shown.setdefault(operation, self.state.single(operation).name)
        return El("mrow", *([fenced(row)] if name in self.state.raised else row))

    def _symbol_form(self, name: str) -> Form:
        self._symbol_forms.pop(name, None)  # printing an operation also notes it in `shown`
        return super()._symbol_form(name)

    def _operand(self, node: Node) -> list[El]:
        if node.op not in CONDITIONS:
            row = self.form(node, DIGITS + 3, symbolic=True)
            return [item for item in row if not item.attrs.get("note")]
        parts = [self._operand(arg) for arg in node.args]
        parts = parts if node.op in COMPARISONS else [[fenced(part)] for part in parts]
        sign = op(OPERATIONS[node.op].printed.sign)
        return [item for part in parts for item in (sign, *part)][1:]

    def _unit_notes(self, node: Node) -> Iterator[El]:
        """Those of an operation's operands too, which would read as factors inside its brackets."""
        yield from super()._unit_notes(node)
        for operation in filter(None, map(self.state.operations.get, names_in(node))):
            for operand in operation.args:
                yield from self._unit_notes(self.state.single(operand))

    def written_out(self, name: str, terms: Node | None) -> list[El]:
        """Return the line: operation = its terms = result."""
        value, unit = self.state[name], self.unit(name)
        row = [self.symbol(name), *self._unit_notes(named(name)), op("=")]
        if value != value:
            return [*row, El("mtext", "—")]
        result = printed(unit.shown(value))
        if terms is not None and terms.args:
            digits = self.digits_for(terms, result, unit)
            row += self.form(terms, digits or MAX_DIGITS - 2, symbolic=False)
            row.append(op("=" if digits else "≈"))
        return [*row, *quantity_form(result.text, unit_text(unit)).row]
