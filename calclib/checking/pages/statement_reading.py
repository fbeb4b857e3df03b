"""Whether the printed integrals, derivatives and derivation lines are those of the trace."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from calclib.checking.pages.equations import Legend
from calclib.checking.pages.quantities import Quantity
from calclib.checking.pages.reading import (
    Leaf,
    Reader,
    Symbol,
    Token,
    Tree,
    UnreadableError,
    as_written,
    flat,
    leaves,
    letters_of,
    operands,
    shape,
    sides,
)
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import CONVERSIONS, Node, named, walk, written_out
from calclib.core.expression.precise import is_over_rows
from calclib.core.expression.statements import RULES, variables_in
from calclib.core.trace.kinds import Step
from calclib.typeset.element import El

_VARIABLE = " "  # begins no step's name
_PLAIN_VARIABLE = re.compile("[A-Za-zα-ορ-ω][0-9]*")


def _letters(name: str) -> str:
    """Return a variable's name as it stands on the page: theta_1 is θ1."""

    def letter(word: re.Match[str]) -> str:
        spelt = {"lambda": "lamda", "eps": "epsilon"}.get(word[0].lower(), word[0])
        case = "CAPITAL" if word[0].istitle() else "SMALL"
        try:
            is_spelt = word[0].istitle() or word[0].islower()
            return unicodedata.lookup(f"GREEK {case} LETTER {spelt}") if is_spelt else word[0]
        except KeyError:
            return word[0]

    return re.sub("[A-Za-z]+", letter, name).replace("_", "")


class _StatementReader(Reader):
    """Also reads variables, which have no link, and d/dx( ) and [ ] at a place."""

    def __init__(self, symbols: set[Symbol], variables: set[str]) -> None:
        super().__init__(symbols)
        self._variables = variables

    def _other(self, element: El) -> list[Token]:
        tag, parts = element.tag, element.parts
        is_raised = any(element.find("mrow"))
        letters = letters_of(parts[:2] if is_raised else [element]).replace(",", "")
        if tag in ("mi", "msub", "msubsup") and letters in self._variables:
            if not is_raised:
                return [Symbol("", letters)]
            if tag == "msubsup":
                return [Symbol("", letters), "^", *self._bracketed(parts[2:])]
        if tag == "mfrac" and (parts[0].tag, parts[0].text) == ("mtext", "d"):
            sign, *by = flat(parts[1:])
            if sign.text != "d":
                raise UnreadableError
            return ["d/d", *self._bracketed(by)]
        if tag == "msub" and parts[0].tag == "mfence":
            (x, *place), relations = sides(parts[1])
            if relations != ["="]:
                raise UnreadableError
            return ["at", *(t for part in (parts[:1], x, *place) for t in self._bracketed(part))]
        return []

    def _atom(self) -> Tree:
        if self._next_is("d/d"):
            x, f = self._atom(), self._atom()
            return Tree("derivative", (f, x))
        if self._next_is("at"):
            return Tree("at", (self._atom(), self._atom(), self._atom()))
        return super()._atom()


def _due(step: Step) -> Iterator[Sequence[Node]]:
    """Yield the sides of each equation. A result with branches or sums has the step's own line."""
    for statement in step.terms.statements:
        if statement.op in RULES:
            yield from (equation.args for equation in statement.args[::-1])
        elif not any(map(is_over_rows, walk(statement.args[0]))):
            result = walk(statement.args[1])
            is_left_out = any(part.op == "cases" or is_over_rows(part) for part in result)
            yield statement.args[:1] if is_left_out else statement.args


def _with_names(node: Node) -> Node:
    if node.op == "variable":
        return named(_VARIABLE + _letters(node.name))
    if node.op == "in_unit" and node.args[0].op == "variable":
        node = written_out(node)
    return Node(node.op, *map(_with_names, node.args)) if node.args else node


def _is(leaf: Leaf, node: Node, legend: Legend, steps: Mapping[str, Step]) -> bool:
    if isinstance(leaf, Quantity):
        return node.op == "number" and leaf.shows(float(compute(node, {})), node.unit)
    if not leaf.anchor:
        return node.name == _VARIABLE + leaf.letters
    name = (node.args[0] if node.op == "in_unit" else node).name
    return (
        name in legend.letters
        and legend.steps.get(leaf.anchor) in (name, steps[name].view)
        and leaf.letters == legend.letters[name]
    )


def _can_be_read(nodes: Sequence[Node], steps: Mapping[str, Step]) -> bool:
    """Tell whether they are free of branches, rows, entries, bare numbers and odd variables."""
    for part in (part for node in nodes for part in walk(node)):
        if part.op == "cases" or part.op in CONVERSIONS or is_over_rows(part):
            return False
        if part.op == "name" and (steps[part.name].view or steps[part.name].rows):
            return False
        if part.op == "variable" and not _PLAIN_VARIABLE.fullmatch(_letters(part.name)):
            return False
    return True


def statements_agree(
    block: El, step: Step, legend: Legend, steps: Mapping[str, Step]
) -> bool | None:
    """Return None if a line was not read, and the trace has something in it that cannot be."""
    printed = [line for line in block.find("equation") if line.attrs.get("own_notation")]
    due = list(_due(step))
    if len(printed) != len(due):
        return False
    variables = (v for statement in step.terms.statements for v in variables_in(statement))
    reader = _StatementReader(legend.symbols, {_letters(v.name) for v in variables})
    all_read = True
    for equation, nodes in zip(printed, due, strict=True):
        parts, relations = sides(equation)
        is_read = relations == ["="]
        if is_read and any(re.search(r"\d", e.text) for side in parts[len(nodes) :] for e in side):
            return False  # a result that is left out has words in its place
        for side, node in zip(parts if is_read else (), nodes, strict=False):
            form = as_written(_with_names(node))
            names = (n.name for n in walk(node) if n.op == "name")
            tree = reader.read(side)
            if tree is None or not all(n in legend.letters for n in names):
                is_read = False
            elif shape(tree) != shape(form) or not all(
                _is(*pair, legend, steps) for pair in zip(leaves(tree), operands(form), strict=True)
            ):
                return False
        if not is_read and _can_be_read(nodes, steps):
            return False
        all_read &= is_read
    return all_read or None
