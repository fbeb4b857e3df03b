"""A symbolic derivation, line by line, that ends in a formula."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.algebra import attempt, exactly
from calclib.core.expression.derivation_lines import follows
from calclib.core.expression.node import Node, constant, named, names_in, walk
from calclib.core.expression.statements import CALCULUS_RULES, put, vanishing_factors, variables_in
from calclib.core.expression.symbolic import from_sympy
from calclib.core.text import Refs, Text, Words, as_refs, as_text
from calclib.core.trace.terms import Terms
from calclib.language.expr import Expr, Operand, as_expr, as_quantity
from calclib.language.formula import Formula
from calclib.language.names import expect_distinct
from calclib.sheet.builder import TraceBuilder
from calclib.sheet.maths.calculus import Variable, derivative, integral


def _vanishes(difference: Any) -> bool:
    return bool(attempt(lambda: sympy.simplify(difference)) == 0)


def _divisors(node: Node) -> list[Node]:
    return [
        factor
        for part in walk(node)
        if part.op == "/"
        for factor in vanishing_factors(part.args[1])
    ]


def _non_zero(node: Node) -> Node:
    return Node(">", Node("abs", node), constant(0))


def _divisor_of(limit: Node) -> Node | None:
    inner = limit.args[0].args[0] if limit.args[0].op == "abs" else None
    return inner if inner is not None and limit == _non_zero(inner) else None


def _same_sign(old: Node, new: Node) -> tuple[Node, ...]:
    """Return the condition for it, without the factors that are common or cannot be negative."""
    signed = [
        factor
        for factor in sympy.Mul.make_args(exactly(old) / exactly(new))
        if not factor.is_positive and not (factor.is_Pow and abs(factor.exp) == sympy.S.Half)
    ]
    above, below = sympy.fraction(sympy.Mul(*signed))
    return (Node(">=", from_sympy(above * below), constant(0)),) if signed else ()


def _in_words(limit: Node) -> str:
    divisor = _divisor_of(limit)
    text = str(limit) if divisor is None else f"{divisor} ≠ 0"
    names = {v.name for v in variables_in(limit)}
    text = re.sub(r"\w+", lambda word: f"`{word[0]}`" if word[0] in names else word[0], text)
    return text.replace(">=", "≥").replace("<=", "≤").replace("*", "·").replace("sqrt", "√")


class Derivation:
    """What `calc.derive` gives. Each method adds a line, and returns the derivation."""

    def __init__(self, sheet: TraceBuilder, left: Operand, right: Operand) -> None:
        self._sheet, self._terms = sheet, Terms()
        self._lines: list[Node] = []
        self._add(Node("given", Node("=", self._taken(left), self._taken(right))))

    @property
    def _equation(self) -> Node:
        return self._lines[-1].args[0]

    def __repr__(self) -> str:
        return "\n".join("{} = {}".format(*line.args[0].args) for line in self._lines)

    def _taken(self, operand: Operand) -> Node:
        given = as_expr(operand)
        names = names_in(given.node)
        if names:
            raise CalcError(f"a derivation is in symbols; use a calc.variable for {names[0]}")
        self._terms |= given.terms
        return given.node

    def _add(self, line: Node) -> "Derivation":
        expect_distinct(Node("and", *self._lines[-1:], line))
        is_calculus = line.op in CALCULUS_RULES
        for equation in line.args[: 1 if is_calculus else 2]:
            gap = Node("-", *equation.args)
            self._sheet.nature(gap, f"the line {gap} = 0", with_variables=True)
        if self._lines and not is_calculus and not follows(self._lines[-1], line):
            left, right = line.args[0].args
            raise CalcError(f"{left} = {right} does not follow from the line before")
        self._terms |= Terms(valid=tuple(map(_non_zero, _divisors(line.args[0]))))
        self._lines.append(line)
        return self

    def solve_for(self, name: Variable, root: int | None = None) -> "Derivation":
        """Solve for a variable. Of several roots, `root` chooses one, counting from 1."""
        if not isinstance(name, Variable) or name.node not in variables_in(self._equation):
            raise CalcError(f"the last line has no variable {name!r} to solve for")
        gap = exactly(Node("-", *self._equation.args))
        roots = attempt(lambda: sympy.solve(gap, name.node.origin))
        if not roots:
            raise CalcError(f"no closed form for {name} was found; use calc.solve")
        if (root is None and len(roots) > 1) or root not in (None, *range(1, len(roots) + 1)):
            listed = "; ".join(f"root={n}: {found}" for n, found in enumerate(roots, 1))
            raise CalcError(f"choose a root for {name}: {listed}")
        chosen = roots[(root or 1) - 1]
        if not _vanishes(gap.subs(name.node.origin, chosen)):
            raise CalcError(f"{name} = {chosen} could not be proved for all values; use calc.solve")
        self._add(Node("solved", Node("=", name.node, from_sympy(chosen))))
        if len(roots) > 1:
            choice = (
                f"The root `{name}` = {chosen} is the author's choice among {len(roots)}",
                f"{len(roots)} 個の解のうち `{name}` = {chosen} を採用した",
            )
            self._terms |= Terms(assumptions=(Text(*choice),))
        return self

    def substitute(self, name: Variable, value: "Operand | Derivation") -> "Derivation":
        """Put in a definition, or the result of a derivation that was solved for the variable."""
        if not isinstance(name, Variable) or name.node not in variables_in(self._equation):
            raise CalcError(f"the last line has no variable {name!r} to replace")
        if isinstance(value, Derivation):
            solved, node = value._equation.args
            if solved != name.node:
                raise CalcError(f"first solve that derivation for {name}")
            self._terms = value._terms | self._terms
            self._lines[:0] = value._lines
        else:
            node = self._taken(value)
        for part in (part for stated in self._terms.statements for part in walk(stated)):
            is_calculus = part.op in ("derivative", "integral")
            if (
                is_calculus
                and name.node in variables_in(part.args[0])
                and part.args[1] in variables_in(node)
            ):
                raise CalcError(f"{name} was held constant over {part.args[1]}; put it in first")
        change = {name.node: node}
        self._terms = replace(self._terms, valid=tuple(put(c, change) for c in self._terms.valid))
        definition = Node("=", name.node, node)
        return self._add(Node("substituted", put(self._equation, change), definition))

    def differentiate(self, x: Variable, *, gives: Variable) -> "Derivation":
        """From M = f(x), the line V = df/dx: `differentiate(x, gives=V)`."""
        name, right = self._function(gives)
        found = derivative(Expr(right), x)
        return self._by_calculus("differentiated", gives, found, Node("derivative", name, x.node))

    def integrate(
        self, x: Variable, low: Operand | str, high: Operand | str, *, gives: Variable
    ) -> "Derivation":
        """From q = f(x), the line R = ∫ f dx: `integrate(x, 0, L, gives=R)`."""
        name, right = self._function(gives)
        ends = as_quantity(low), as_quantity(high)
        # What was asked of one place is now asked of the whole interval.
        limits = []
        for limit in (put(limit, {name: right}) for limit in self._terms.valid):
            divisor = _divisor_of(limit)
            if divisor is not None and x.node in variables_in(divisor):
                limits.append(((Expr(divisor) > 0) | (Expr(divisor) < 0)).node)
            else:
                limits.append(limit)
        found = integral(Expr(right, Terms(valid=tuple(limits))), x, *ends)
        self._terms = replace(self._terms, valid=())
        meaning = Node("integral", name, x.node, *map(self._taken, ends))
        return self._by_calculus("integrated", gives, found, meaning)

    def _function(self, gives: Variable) -> tuple[Node, Node]:
        left, right = self._equation.args
        if left.op != "variable" or left in variables_in(right):
            raise CalcError("calculus needs one variable alone on the left; use solve_for first")
        if not isinstance(gives, Variable) or gives.node in variables_in(self._equation):
            raise CalcError(f"gives={gives!r} must be a new calc.variable, to name the result")
        return left, right

    def _by_calculus(self, rule: str, gives: Variable, found: Expr, meaning: Node) -> "Derivation":
        sides = (self._taken(found), meaning)
        return self._add(Node(rule, *(Node("=", gives.node, side) for side in sides)))

    def simplify(self) -> "Derivation":
        """Let SymPy shorten both sides."""
        sides = (exactly(side) for side in self._equation.args)
        shorter = [attempt(partial(sympy.simplify, side)) or side for side in sides]
        return self._add(Node("restated", Node("=", *map(from_sympy, shorter))))

    def then(self, right: Operand) -> "Derivation":
        """State the right side in another form. One that cannot be proved equal is an error."""
        (left, old), new = self._equation.args, self._taken(right)
        line = Node("restated", Node("=", left, new))
        if follows(self._lines[-1], line) and not _vanishes(exactly(old) - exactly(new)):
            if not _vanishes(exactly(old) ** 2 - exactly(new) ** 2):
                raise CalcError(f"{new} could not be proved equal to {old}; take a smaller step")
            # Equal squares leave the sign to be tested with the values.
            self._terms |= Terms(valid=_same_sign(old, new))
        return self._add(line)

    def formula(self, text: Words = "", *, unit: str | None = None, ref: Refs = ()) -> Formula:
        """The last line, whose variables become parameters. A step of it prints every line."""
        left, right = self._equation.args
        parameters = variables_in(right)
        if left.op != "variable" or left in parameters:
            raise CalcError("a derivation ends with one variable on the left; use solve_for")
        names = {v: named(v.name) for v in parameters}
        limits: list[Node] = []
        for limit in (put(c, {left: right}) for c in self._terms.valid):
            divisor = _divisor_of(limit)
            limits += [limit] if divisor is None else map(_non_zero, vanishing_factors(divisor))
        # Where the result's own divisor is zero, it has no value anyway.
        has_branches = any(part.op == "cases" for part in walk(right))
        evident = [] if has_branches else [*map(_non_zero, _divisors(right))]
        limits = [limit for limit in dict.fromkeys(limits) if limit not in evident]
        tested = [limit for limit in limits if set(variables_in(limit)) <= names.keys()]
        valid = [put(limit, names) for limit in tested]
        said = ", ".join(_in_words(limit) for limit in limits if limit not in tested)
        assumed = Text(f"The derivation takes {said}", f"導出では {said} とした")
        terms = self._terms | Terms(refs=as_refs(ref), assumptions=(assumed,) if said else ())
        statements = (*self._terms.statements, *self._lines)
        terms = replace(terms, valid=tuple(valid), statements=statements)
        unit = left.unit if unit is None else unit
        own = tuple(v.name for v in parameters)
        origin = f"__main__.{left.name}"
        return Formula(left.name, origin, own, put(right, names), terms, as_text(text), unit, "")
