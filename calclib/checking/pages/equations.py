"""Whether printed equations are those of some steps, with the trace's values."""

import math
import operator
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from calclib.checking.pages.quantities import Quantity, unit_in
from calclib.checking.pages.reading import (
    Leaf,
    Reader,
    Symbol,
    Tree,
    as_written,
    flat,
    leaves,
    letters_of,
    operands,
    shape,
    sides,
    unit_note,
)
from calclib.core.evaluation.passing import LIMIT
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, Node, constant, named, walk
from calclib.core.trace import kinds
from calclib.core.trace.graph import step_named
from calclib.core.units.unit import parse_unit
from calclib.typeset.element import El

_ONE = constant(1)


def _forms(node: Node) -> list[Node]:
    """An empirical formula that stands alone leaves its unit to the result."""
    forms = [node, node.args[0]] if node.op == "with_unit" else [node]
    return [as_written(form) for form in forms]


@dataclass
class Legend:
    """What the report's links and symbols stand for."""

    steps: Mapping[str, str]
    """The name of each step, by its anchor."""
    letters: Mapping[str, str]
    """The symbol of each step, as it is printed where it is defined."""

    def __post_init__(self) -> None:
        named_by = self.steps.items()
        self.symbols = {Symbol(a, self.letters[n]) for a, n in named_by if n in self.letters}
        self.reader = Reader(self.symbols)


class Equations:
    def __init__(self, steps: Sequence[kinds.Step], state: State, legend: Legend) -> None:
        self.state, self.legend = state, legend
        self.own: dict[str, Node] = {}
        """What each step's symbol stands for in its working."""
        for step in steps:
            if isinstance(step, kinds.SolverStep | kinds.LookupStep | kinds.ExternalStep):
                self.own[step.name] = named(step.name)
            elif step.expr is not None and step.has_number:
                self.own[step.name] = self._taken(step.expr)
        self._checks = {self.own[s.name] for s in steps if isinstance(s, kinds.CheckStep)}
        self._residuals = {self.own[s.name] for s in steps if isinstance(s, kinds.ResidualStep)}
        self._pairs: set[tuple[Node, ...]] = set()
        """What may be compared with what."""
        self._balances: set[tuple[Node, ...]] = set()
        self._matrices: list[kinds.Entries] = []
        self._factors = {"-1"}
        """The numbers that a formula of matrices may have."""
        self._by_shape: dict[Any, set[Node]] = defaultdict(set)
        self.worked: set[Node] = set()
        """The expressions that were printed with their formula and their result."""
        self.compared = False
        self.sides_compared = False
        """Something was compared that is not a check's ratio with 1."""
        for step in steps:
            self._admit_step(step)

    def _admit_step(self, step: kinds.Step) -> None:
        self._admit((step.expr, step.when, *step.terms.valid, self.own.get(step.name)))
        steps = self.state.trace.steps
        if isinstance(step, kinds.CheckStep):
            ratio = self.own[step.name]
            self._admit([_ONE])
            self._pairs.add((ratio, _ONE))
            if ratio.op == "/":
                self._pairs.add(ratio.args)
        elif isinstance(step, kinds.SolverStep):
            residual = step_named(steps, step.body[-1], kinds.ResidualStep).expr
            self._admit([residual, *step.arguments.values()])
            self._balances.add(self._taken(residual).args)
            self._pairs |= {(self._taken(end), named(step.name)) for end in step.arguments.values()}
        elif isinstance(step, kinds.MatrixStep):
            self._factors.update(step.factors)
            self._matrices += filter(None, (step.result, step.system, step.right))
            if step.factors[1:] == ("^-1",) and step.factors[0] in steps:
                self._matrices.append(step_named(steps, step.factors[0], kinds.MatrixStep).result)

    def _admit(self, nodes: Iterable[Node | None]) -> None:
        for node in (part for whole in nodes if whole is not None for part in walk(whole)):
            taken = self._taken(node)
            if node.op in COMPARISONS:
                self._pairs.add(taken.args)
            for form in _forms(taken):
                self._by_shape[shape(form)].add(taken)

    def _taken(self, node: Node) -> Node:
        """Put each branch that applies in the place of its cases."""
        if node.op != "cases":
            return Node(node.op, *map(self._taken, node.args)) if node.args else node
        branches = zip(node.args[:-1:2], node.args[1::2], strict=True)
        taken = next((branch for test, branch in branches if self.value(test) == 1), node.args[-1])
        return self._taken(taken)

    def value(self, node: Node) -> float:
        return float(compute(node, self.state.values))

    def _is(self, leaf: Leaf, node: Node) -> bool:
        if node.op == "in_unit" and isinstance(leaf, Symbol):
            node = node.args[0]
        step = self.state.trace.steps.get(node.name)
        if isinstance(leaf, Quantity):
            unit = step.unit if step else node.unit
            return leaf.shows(self.value(node), unit)
        return (
            step is not None
            and self.legend.steps.get(leaf.anchor) in (step.name, step.view)
            and self._has_letters(step, leaf.letters)
        )

    def _fits(self, tree: Tree, node: Node) -> bool:
        return any(
            shape(tree) == shape(form) and all(map(self._is, leaves(tree), operands(form)))
            for form in _forms(node)
        )

    def _is_taken_in(self, symbol: Symbol, words: str) -> bool:
        return any(
            self._is(symbol, node) and unit_in(words.split()[-1]) == parse_unit(node.args[1].unit)
            for node in self._by_shape["leaf"]
            if node.op == "in_unit"
        )

    def _gives(self, result: Quantity, node: Node) -> bool:
        if node in self._checks:
            return result.shows_ratio(self.value(node))
        units = [self.state.trace.steps[n].unit for n, own in self.own.items() if own == node]
        if node.op in ("name", "number"):
            return self._is(result, node)
        return result.shows(self.value(node), units[0] if units else None)

    def _has_letters(self, step: kinds.Step, letters: str) -> bool:
        """An entry of a matrix has no block to define its symbol, but its indices tell."""
        if step.name in self.legend.letters:
            return self.legend.letters[step.name] == letters
        digits = (re.findall(r"[0-9]", text) for text in (step.symbol or step.name, letters))
        return not step.view or operator.eq(*digits)

    def _named(self, side: list[El], *, is_first: bool) -> set[Node]:
        """Return the steps that an unlinked symbol may stand for."""
        whole = El("mrow", *side)
        if not any(whole.find("mi")) or any("to" in part.attrs for part in whole.find("mrow")):
            return set()
        steps = map(self.state.trace.steps.__getitem__, self.own)
        return {
            self.own[step.name]
            for step in steps
            if (is_first or step.name in self.legend.letters)
            and self._has_letters(step, letters_of(side))
        }

    def _equal(self, group: list[list[El]]) -> set[Node]:
        """Return the expressions that every one of these sides is."""
        nodes: set[Node] | None = None
        results, in_symbols, in_values = [], False, False
        for side in group:
            tree = self.legend.reader.read(side)
            if tree and isinstance(tree.leaf, Quantity):
                results.append(tree.leaf)
                continue
            fitting = self._named(side, is_first=side is group[0] and len(group) > 1)
            if tree:
                found = leaves(tree)
                fitting |= {n for n in self._by_shape[shape(tree)] if self._fits(tree, n)}
                in_symbols |= any(isinstance(leaf, Symbol) for leaf in found)
                in_values = True
            nodes = fitting if nodes is None else nodes & fitting
        if nodes is None:
            nodes = {n for n in self._by_shape["leaf"] if n.op == "number" or n in self._checks}
        if results and results[-1].number == 0 and in_values and nodes & self._residuals:
            results.pop()  # what is left is given in words
            self.worked |= nodes & self._residuals
        nodes = {node for node in nodes if all(self._gives(result, node) for result in results)}
        if not results:
            return nodes
        for node in nodes:
            has_names = any(part.op == "name" for part in walk(node))
            is_found = node.op == "name" and self.own.get(node.name) == node
            if in_symbols or is_found or (not has_names and (in_values or not node.args)):
                self.worked.add(node)
        return nodes

    def _holds(self, left: Node, relation: str, right: Node) -> bool:
        if (left, right) not in self._pairs and (right, left) not in self._pairs:
            return False
        if left in self._checks and right == _ONE and relation in ("<=", ">"):
            return (self.value(left) <= LIMIT) == (relation == "<=")
        truth = self.value(Node(relation.replace("?", "<"), left, right))
        steps = self.state.trace.steps
        sought = [n for n in (left, right) if self.own.get(n.name) == n and steps[n.name].body]
        if math.isnan(truth) and sought and relation == "<=":
            return True  # where a root was sought, and none was found
        return math.isnan(truth) if relation == "?" else truth == 1

    def agrees(self, equation: El) -> bool:
        parts, relations = sides(equation)
        notes = filter(None, map(unit_note, flat([equation])))
        if not all(self._is_taken_in(*note) for note in notes):
            return False
        if self._matrices and self._is_of_matrices(equation):
            outside = (e for side in parts for e in side if not any(e.find("mtable")))
            factors = {n.text.replace("−", "-") for e in outside for n in e.find("mn")}
            return (
                set(relations) <= {"="}
                and factors <= self._factors
                and all(map(self._is_matrix, equation.find("mtable")))
            )
        if relations == ["="] and self._balances:
            left, right = (self._equal([side]) for side in parts)
            if any(a in left and b in right for a, b in self._balances):
                return True
        groups = [[parts[0]]]
        for relation, side in zip(relations, parts[1:], strict=True):
            if relation == "=":
                groups[-1].append(side)
            else:
                groups.append([side])
        found = [self._equal(group) for group in groups]
        comparisons = [relation for relation in relations if relation != "="]
        self.compared |= bool(comparisons)
        self.sides_compared |= bool(comparisons) and not found[0] & self._checks
        return all(found) and all(
            any(self._holds(a, relation, b) for a in left for b in right)
            for (left, right), relation in zip(pairwise(found), comparisons, strict=True)
        )

    def _is_of_matrices(self, equation: El) -> bool:
        """Tell an equation of matrices from the working of one entry, which ends in its value."""
        if any(equation.find("mtable")):
            return True
        last = self.legend.reader.read(sides(equation)[0][-1])
        return not (last and isinstance(last.leaf, Quantity)) and "=" in equation.text

    def gives_inverse(self, block: El, step: kinds.MatrixStep) -> bool:
        """Tell whether an inverse is printed with all its values, which then need no working."""
        if step.factors[1:] != ("^-1",):
            return False
        own = [step.result]
        return any(not any(m.find("mi")) and self._is_matrix(m, own) for m in block.find("mtable"))

    def _is_matrix(self, matrix: El, among: Sequence[kinds.Entries] = ()) -> bool:
        rows = [[list(flat(cell.parts)) for cell in line.parts] for line in matrix.parts]

        def is_entry(cell: list[El], node: Node) -> bool:
            tree = self.legend.reader.read(cell)
            return tree is not None and self._fits(tree, node)

        return any(
            list(map(len, rows)) == list(map(len, entries))
            and all(all(map(is_entry, *lines)) for lines in zip(rows, entries, strict=True))
            for entries in among or self._matrices
        )
