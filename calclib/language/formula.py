"""A formula, written once, with its source, its display unit and its range of validity."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

import numpy as np

from calclib.core.errors import CalcError, suggestion
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, named, names_in, substitute
from calclib.core.expression.symbolic import bound_by_name
from calclib.core.text import Refs, Text, Words, as_refs, as_text
from calclib.core.trace.terms import Terms
from calclib.language.empirical import PlainNumbers
from calclib.language.expr import Expr, Operand, as_condition, as_expr, as_quantity, ranges_in

Validity = Callable[..., Expr | Sequence[Expr]]


def _called_with_names(function: Callable[..., Any]) -> Any:
    return function(**{name: Expr(named(name)) for name in inspect.signature(function).parameters})


def conditions_of(function: Validity) -> tuple[Node, ...]:
    """The conditions of a lambda whose parameters name the values."""
    found = _called_with_names(function)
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

    def __call__(self, *args: Operand, **kwargs: Operand) -> "Call":
        """Bind arguments. Those left out are found by name when the call becomes a step."""
        return Call(self, {name: as_expr(arg) for name, arg in self._named(args, kwargs).items()})

    def compute(self, *args: Any, **kwargs: Any) -> Any:
        """Evaluate on plain numbers or arrays in N, mm and rad; NaN outside the range."""
        given = {name: compute(value.node, {}) for name, value in self.defaults.items()}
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
        nodes = {name: given.node for name, given in {**formula.defaults, **arguments}.items()}
        terms = formula.terms
        if terms.valid:
            terms = replace(terms, valid=tuple(substitute(c, nodes) for c in terms.valid))
        if terms.statements:
            terms = replace(terms, statements=tuple(substitute(s, nodes) for s in terms.statements))
        for argument in arguments.values():
            terms |= argument.terms
        super().__init__(substitute(formula.node, nodes), terms)

    @property
    def node(self) -> Node:
        self.formula.expect_all({**self.formula.defaults, **self.arguments})
        return self._node


def _defaults(function: Callable[..., Any]) -> dict[str, Expr]:
    parameters = inspect.signature(function).parameters.values()
    found = {
        p.name: as_quantity(p.default)
        for p in parameters
        if p.default is not p.empty and p.default is not None
    }
    # Any other value is found by its name, as it would be with no default.
    return {n: value for n, value in found.items() if not names_in(value.node)}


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
    and the function gives a plain number of `unit`. A parameter may have a constant default.
    """
    if function is not None and not callable(function):
        raise CalcError(f"@formula takes its options by name, as in ref=..., not {function!r}")

    def define(function: Callable[..., Operand]) -> Formula:
        body = as_expr(_called_with_names(function))
        parameters = tuple(inspect.signature(function).parameters)
        if valid and not inspect.signature(valid).parameters.keys() <= set(parameters):
            raise CalcError(f"the range of {function.__name__} may use only its parameters")
        body = Expr(bound_by_name(body.node, parameters), body.terms)
        limits = conditions_of(valid) if valid else ()
        if empirical is not None:
            plain = PlainNumbers.of(empirical, list(parameters))
            body, limits = plain.formula(body, unit), tuple(map(plain.limit, limits))
        terms = Terms(
            limits,
            as_refs(ref),
            (as_text(departure),) if departure else (),
            (as_text(assumption),) if assumption else (),
        )
        summary = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        return Formula(
            name=function.__name__,
            origin=f"{function.__module__}.{function.__name__}",
            parameters=parameters,
            node=body.node,
            terms=terms | body.terms,
            text=Text(summary.removesuffix("."), ja),
            unit=unit,
            symbol=symbol,
            defaults=_defaults(function),
        )

    return define if function is None else define(function)
