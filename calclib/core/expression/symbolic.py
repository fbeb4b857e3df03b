"""The way to ordinary SymPy and back, on which no step, unit or symbol is taken for another."""

from collections.abc import Container, Sequence
from functools import partial, reduce
from typing import Any

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.node import QUADRATURE, Node, constant, named, polar_angle, walk
from calclib.core.expression.operations import OPERATIONS
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.units.unit import base_unit, parse_unit

_BY_SYMPY_CLASS = {operation.sympy: name for name, operation in OPERATIONS.items()}
_BY_SYMPY_CLASS |= {sympy.Min: "min", sympy.Max: "max"}  # the table keeps these from evaluating
_RECIPROCALS = {sympy.sec: "cos", sympy.csc: "sin", sympy.cot: "tan"}


class StepSymbol(sympy.Symbol):  # type: ignore[misc]
    """A step. It equals no symbol of the author's, whatever the name."""


class StepParameter(StepSymbol):
    """A parameter of the formula that is being defined."""

    formula: float

    def __new__(cls, name: str, formula: float = 0, **assumptions: Any) -> Any:
        made = sympy.Symbol.__xnew__(cls, name, real=True)
        made.formula = formula
        return made

    def _hashable_content(self) -> tuple[object, ...]:
        return (*super()._hashable_content(), self.formula)


class VariableSymbol(sympy.Symbol):  # type: ignore[misc]
    """A `calc.variable`, which keeps its unit."""

    unit: str

    def __new__(cls, name: str, unit: str = "", **assumptions: Any) -> Any:
        made = sympy.Symbol.__xnew__(cls, name, real=True)
        made.unit = unit
        return made

    def _hashable_content(self) -> tuple[object, ...]:
        return (*super()._hashable_content(), self.unit)


class QuantitySymbol(sympy.Symbol):  # type: ignore[misc]
    """A positive constant, named by its number and unit."""

    def _latex(self, printer: Any) -> str:
        number, unit = self.name.replace("%", r"\%").split(" ")
        return rf"\left(\text{{{number.removesuffix('.0')}}}\,\mathrm{{{unit}}}\right)"


class _Ancestry(sympy.Symbol):  # type: ignore[misc]
    """Named by a step and all that it rests on, with spaces between."""


class DerivedStep(sympy.Function):  # type: ignore[misc]
    """A step as a function of those that it rests on. As a symbol, it would pass for a constant."""

    is_real = is_extended_real = is_finite = True

    @property
    def step(self) -> str:
        return str(self.args[0].name.split()[0])

    @property
    def ancestors(self) -> list[str]:
        return list(self.args[0].name.split()[1:])

    def refusal(self, ancestor: str) -> CalcError:
        return CalcError(
            f"the step {self.step} rests on {ancestor}, and SymPy cannot see how; "
            f"give it the expression of {self.step} instead of the step"
        )

    @property
    def _diff_wrt(self) -> bool:
        raise CalcError(
            f"{self.step} is a result, so SymPy cannot vary it; use a sympy.Symbol as the "
            "variable, and put the step in afterwards with .subs()"
        )

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if isinstance(old, DerivedStep) and old.step in self.ancestors:
            raise self.refusal(old.step)

    def _sympystr(self, printer: Any) -> str:
        return self.step

    def _latex(self, printer: Any, exp: str = "") -> str:
        return str(printer._print(sympy.Symbol(self.step))) + (f"^{{{exp}}}" if exp else "")


def to_sympy(node: Node) -> Any:
    if node.op == "variable":
        return node.origin
    if node.op == "name" and node.number:
        return StepParameter(node.name, node.number)
    if node.op == "name":
        ancestors = node.origin() if node.origin else ()
        if not ancestors:
            return StepSymbol(node.name, real=True)
        symbols = (StepSymbol(name, real=True) for name in ancestors)
        return DerivedStep(_Ancestry(" ".join((node.name, *ancestors))), *symbols)
    if node.op in ROW_OPERATIONS:
        raise CalcError(f"SymPy cannot work over the rows of a table; make {node} a step first")
    if node.op in QUADRATURE:
        raise CalcError("an integral with no closed form cannot be worked on; make it a step first")
    unit = parse_unit(node.unit)
    if node.op == "number" and unit.offset:
        # -5 °C is not the negative of 5 °C.
        return to_sympy(constant(unit.in_base(node.number), str(base_unit(unit.dimension))))
    if node.op == "number" and node.unit and node.number:
        size = QuantitySymbol(f"{abs(node.number)!r} {node.unit}", positive=True)
        return size if node.number > 0 else -size
    if node.op == "number":
        return node.doit()
    ordinary = OPERATIONS[node.op].sympy
    assert ordinary is not None
    return ordinary(*map(to_sympy, node.args))


def meant(variable: Any, node: Node) -> Any:
    """Return what to vary or replace in `node`. An author's symbol may be a step's namesake."""
    is_own = isinstance(variable, sympy.Symbol) and not isinstance(variable, StepSymbol)
    if not is_own:
        return variable
    leaves = [leaf for leaf in walk(node) if leaf.name == variable.name]
    if not leaves:
        ancestors = (leaf.origin() for leaf in walk(node) if leaf.op == "name" and leaf.origin)
        is_step = any(variable.name in names for names in ancestors)
        return StepSymbol(variable.name, real=True) if is_step else variable
    if all(leaf.op == "variable" for leaf in leaves):
        own = [leaf.origin for leaf in leaves]
        is_namesake = variable not in own and isinstance(own[0], VariableSymbol)
        return own[0] if is_namesake and not isinstance(variable, VariableSymbol) else variable
    if any(leaf.op == "variable" for leaf in leaves):
        raise CalcError(f"{node} holds a step and a SymPy symbol, both {variable}; rename one")
    return to_sympy(leaves[0])


def _step_of(expression: DerivedStep) -> Node:
    ancestors: Sequence[str] = expression.ancestors
    for name, found in zip(ancestors, expression.args[1:], strict=True):
        if found != StepSymbol(name, real=True):
            raise expression.refusal(name)
    return named(expression.step, lambda: ancestors)


def _leaf(symbol: Any) -> Node:
    if isinstance(symbol, StepParameter):
        return Node("name", name=symbol.name, number=symbol.formula)
    if isinstance(symbol, StepSymbol):
        return named(symbol.name)
    if isinstance(symbol, QuantitySymbol):
        number, unit = symbol.name.split(" ")
        return constant(float(number), unit)
    return Node("variable", name=symbol.name, unit=getattr(symbol, "unit", ""), origin=symbol)


def from_sympy(expression: Any) -> Node:
    """Take in what an ordinary SymPy function returned."""
    if isinstance(expression, Node):
        return expression
    if isinstance(expression, DerivedStep):
        return _step_of(expression)
    if expression is sympy.pi:
        return Node("pi")
    if expression.is_Symbol:
        return _leaf(expression)
    if not isinstance(expression, sympy.Expr) or expression.is_Piecewise:
        return _logic(expression)
    if expression.is_Rational and not expression.is_Integer:
        return Node("/", constant(expression.p), constant(expression.q))
    if expression.is_Number or expression.is_NumberSymbol:
        return constant(float(expression))
    if expression.is_Mul or (expression.is_Pow and expression.exp.is_negative):
        above, below = sympy.fraction(expression)
        if below != 1:
            return Node("/", from_sympy(above), from_sympy(below))
    if expression.is_Mul and expression.could_extract_minus_sign():
        return Node("neg", from_sympy(-expression))
    if expression.is_Add:
        terms = sorted(map(from_sympy, expression.args), key=lambda term: term.op == "neg")
        return reduce(_add_or_subtract, terms)
    if expression.is_Mul:
        return reduce(partial(Node, "*"), map(from_sympy, expression.args))
    if expression.is_Pow:
        base, power = map(from_sympy, expression.args)
        return Node("sqrt", base) if expression.exp is sympy.S.Half else Node("^", base, power)
    if type(expression) in _RECIPROCALS:
        inverse = Node(_RECIPROCALS[type(expression)], from_sympy(expression.args[0]))
        return Node("/", constant(1), inverse)
    if isinstance(expression, sympy.atan2):
        return polar_angle(*map(from_sympy, expression.args))
    if isinstance(expression, sympy.sign | sympy.Heaviside):
        return from_sympy(expression.rewrite(sympy.Piecewise, deep=False))
    return _operation(expression)


def _logic(expression: Any) -> Node:
    if isinstance(expression, sympy.Piecewise):
        *branches, (otherwise, last) = expression.args
        if last is not sympy.true:
            raise CalcError("a Piecewise needs a last branch for all other cases: (value, True)")
        parts = [part for value, condition in branches for part in (condition, value)]
        return Node("cases", *map(from_sympy, (*parts, otherwise)))
    if isinstance(expression, sympy.Eq | sympy.Ne):
        sides = [*map(from_sympy, expression.args)]
        if isinstance(expression, sympy.Eq):
            return Node("and", Node("<=", *sides), Node(">=", *sides))
        return Node("or", Node("<", *sides), Node(">", *sides))
    return _operation(expression)


def _operation(expression: Any) -> Node:
    kind = type(expression)
    if kind in _BY_SYMPY_CLASS:
        return Node(_BY_SYMPY_CLASS[kind], *map(from_sympy, expression.args))
    if isinstance(expression, sympy.Derivative | sympy.Integral | sympy.Limit | sympy.Subs):
        for step in sorted(expression.atoms(DerivedStep), key=str):
            for symbol in (s for arg in expression.args[1:] for s in arg.atoms(StepSymbol)):
                if symbol.name in step.ancestors:
                    raise step.refusal(symbol.name)
    raise CalcError(
        f"SymPy's {kind.__name__} cannot be traced, in {str(expression)[:80]}; a step needs a real "
        "closed form, which .doit() may find"
    )


def _add_or_subtract(total: Node, term: Node) -> Node:
    return Node("-", total, term.args[0]) if term.op == "neg" else Node("+", total, term)


def bound_by_name(node: Node, known: Container[str]) -> Node:
    """Put the steps of the same names into an expression that is wholly in the author's symbols.

    Any other is returned as it is: beside a traced value, a symbol is a free variable.
    """
    leaves = [leaf for leaf in walk(node) if leaf.op in ("name", "variable")]
    if not leaves or any(
        leaf.op == "name" or leaf.name not in known or isinstance(leaf.origin, VariableSymbol)
        for leaf in leaves
    ):
        return node

    def bound(part: Node) -> Node:
        if part.op == "variable":
            return named(part.name)
        return Node(part.op, *map(bound, part.args)) if part.args else part

    return bound(node)
