"""A formula, written once, with its source, its display unit and its range of validity."""

import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, overload

import numpy as np

from calclib.core.errors import CalcError, suggestion
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, named, names_in, substitute, walk
from calclib.core.expression.row_operations import ROW_OPERATIONS
from calclib.core.expression.symbolic import bound_by_name
from calclib.core.text import Refs, Text, Words, as_refs, as_text
from calclib.core.trace.terms import Terms
from calclib.language.empirical import PlainNumbers
from calclib.language.expr import (
    Expr,
    Operand,
    as_condition,
    as_expr,
    as_quantity,
    as_whole,
    ranges_in,
)
from calclib.language.names import expect_no_column_in_sum

Validity = Callable[..., Expr | Sequence[Expr]]


_NUMBERS = itertools.count(1)


def _called_with_names(function: Callable[..., Any], number: int) -> Any:
    parameters = inspect.signature(function).parameters
    return function(**{name: Expr(Node("name", name=name, number=number)) for name in parameters})


def conditions_of(function: Validity, number: int = 0) -> tuple[Node, ...]:
    """The conditions of a lambda whose parameters name the values. `number` is their formula's."""
    found = _called_with_names(function, number)
    return with_ranges(
        [found] if isinstance(found, Expr) or not isinstance(found, Iterable) else found
    )


def with_ranges(conditions: Iterable[Expr]) -> tuple[Node, ...]:
    """Each condition, after the ranges of the formulas in it."""
    return tuple(node for given in conditions for node in (*ranges_in(given), as_condition(given)))


@dataclass(frozen=True, eq=False)
class Formula:
    """What `@formula` makes. Call it in an expression, or give it to `calc.step`."""

    name: str
    origin: str
    parameters: tuple[str, ...]
    node: Node
    terms: Terms
    text: Text
    unit: str | None
    symbol: str
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    outer: Mapping[str, Node] = field(default_factory=dict)
    """The steps that it uses and that are named like a parameter, by their stand-ins in `node`."""

    @cached_property
    def has_sum(self) -> bool:
        return any(part.op in ROW_OPERATIONS for part in walk(self.node))

    def __call__(self, *args: Operand, **kwargs: Operand) -> "Call":
        """Bind arguments. Those left out are found by name when the call becomes a step."""
        return Call(self, {name: as_expr(arg) for name, arg in self._named(args, kwargs).items()})

    def compute(self, *args: Any, **kwargs: Any) -> Any:
        """Evaluate on plain numbers or arrays in N, mm and rad; NaN outside the range."""
        constants = {n: value for n, value in self.defaults.items() if not names_in(value.node)}
        given = {name: compute(value.node, {}) for name, value in constants.items()}
        given |= self._named(args, kwargs)
        self.expect_all(given)
        values = {name: np.asarray(value, dtype=float)[()] for name, value in given.items()}
        result = compute(self.node, values)
        for condition in self.terms.valid:
            result = np.where(compute(condition, values) == 1, result, np.nan)[()]
        return result

    def expect_all(self, given: Mapping[str, object]) -> None:
        if missing := [name for name in self.parameters if name not in given]:
            raise CalcError(f"{self.name} has no value for {', '.join(missing)}")

    def _named(self, args: Sequence[Any], kwargs: Mapping[str, Any]) -> dict[str, Any]:
        given = dict(zip(self.parameters, args, strict=False))
        if len(args) > len(self.parameters) or given.keys() & kwargs.keys():
            raise CalcError(f"{self.name} takes {', '.join(self.parameters)}, once each")
        for name in kwargs.keys() - set(self.parameters):
            raise CalcError(f"{self.name} takes no {name}.{suggestion(name, self.parameters)}")
        return given | dict(kwargs)


class Call(Expr):
    """A formula with some or all of its arguments."""

    def __init__(self, formula: Formula, arguments: Mapping[str, Expr]) -> None:
        self.formula, self.arguments = formula, arguments
        given = {**formula.defaults, **arguments}
        nodes = {name: value.node for name, value in given.items()}
        if formula.has_sum:
            expect_no_column_in_sum(formula.node, {named(n): node for n, node in nodes.items()})
        defaults = tuple((name, node) for name, node in nodes.items() if name not in arguments)
        nodes |= formula.outer

        def called(node: Node) -> Node:
            return as_whole(substitute(node, nodes), formula.unit, defaults)

        terms = formula.terms
        if terms.valid or terms.statements:
            terms = _changed(terms, called)
        for argument in given.values():
            terms |= argument.terms
        super().__init__(called(formula.node), terms)

    @property
    def is_complete(self) -> bool:
        """Whether it has a value without any argument being found by name."""
        return set(self.formula.parameters) <= {*self.formula.defaults, *self.arguments}

    @property
    def node(self) -> Node:
        self.formula.expect_all({**self.formula.defaults, **self.arguments})
        return self._node


def _changed(terms: Terms, change: Callable[[Node], Node]) -> Terms:
    valid, statements = map(change, terms.valid), map(change, terms.statements)
    return replace(terms, valid=tuple(valid), statements=tuple(statements))


def _defaults(function: Callable[..., Any]) -> dict[str, Expr]:
    return {
        p.name: as_quantity(p.default)
        for p in inspect.signature(function).parameters.values()
        if p.default is not p.empty and p.default is not None
    }


def _separated(body: Expr, parameters: Sequence[str], number: int) -> tuple[Expr, dict[str, Node]]:
    """Return the body with plain names for its parameters, and stand-ins for their namesakes."""
    outer: dict[str, Node] = {}

    def separated(node: Node) -> Node:
        if node.args:
            # The defaults that a formula takes inside itself are its own affair.
            origin = node.origin and replace(node.origin, defaults=())
            return Node(node.op, *map(separated, node.args), origin=origin)
        if node.op != "name" or node.name not in parameters:
            return node
        if node.number == number:
            return named(node.name)
        stand_in = f"{node} (outer {node.number:g})" if node.number else f"the step {node}"
        outer[stand_in] = node
        return named(stand_in, node.origin)

    return Expr(separated(body.node), _changed(body.terms, separated)), outer


@overload
def formula(function: Callable[..., Operand], /) -> Formula: ...
@overload
def formula(
    *,
    ref: Refs = (),
    unit: str | None = None,
    ja: str = "",
    symbol: str = "",
    valid: Validity | None = None,
    departure: Words = "",
    assumption: Words = "",
    empirical: Mapping[str, str] | None = None,
) -> Callable[[Callable[..., Operand]], Formula]: ...
def formula(
    function: Callable[..., Operand] | None = None,
    /,
    *,
    ref: Refs = (),
    unit: str | None = None,
    ja: str = "",
    symbol: str = "",
    valid: Validity | None = None,
    departure: Words = "",
    assumption: Words = "",
    empirical: Mapping[str, str] | None = None,
) -> Formula | Callable[[Callable[..., Operand]], Formula]:
    """Turn a function into a formula. The first paragraph of its docstring describes it.

    Write `@formula`, or give it any of: `ref`, its source; `unit` and `symbol`, for its result;
    `ja`, the description in Japanese; `valid`, a lambda of its parameters that gives its range;
    a `departure` from the source; an `assumption`.

    With `empirical={"f_ck": "MPa"}`, the listed parameters enter as plain numbers in those units,
    and the function gives a plain number of `unit`. A parameter may have a default.
    """
    if function is not None and not callable(function):
        raise CalcError(f"@formula takes its options by name, as in ref=..., not {function!r}")

    def define(function: Callable[..., Operand]) -> Formula:
        number = next(_NUMBERS)
        body = as_expr(_called_with_names(function, number))
        parameters = tuple(inspect.signature(function).parameters)
        if valid and not inspect.signature(valid).parameters.keys() <= set(parameters):
            raise CalcError(f"the range of {function.__name__} may use only its parameters")
        terms = Terms(
            conditions_of(valid, number) if valid else (),
            as_refs(ref),
            (as_text(departure),) if departure else (),
            (as_text(assumption),) if assumption else (),
        )
        body, outer = _separated(Expr(body.node, terms | body.terms), parameters, number)
        body = Expr(bound_by_name(body.node, parameters), body.terms)
        if empirical is not None:
            body = PlainNumbers.of(empirical, list(parameters)).formula(body, unit)
        summary = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        return Formula(
            name=function.__name__,
            origin=f"{function.__module__}.{function.__name__}",
            parameters=parameters,
            node=body.node,
            terms=body.terms,
            text=Text(summary.removesuffix("."), ja),
            unit=unit,
            symbol=symbol,
            defaults=_defaults(function),
            outer=outer,
        )

    return define if function is None else define(function)
