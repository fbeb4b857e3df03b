"""From what an author writes to a step: formulas, checks, premises and notices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import sympy

from calclib.core.errors import CalcError
from calclib.core.expression.node import COMPARISONS, CONDITIONS, Node, constant, named, walk
from calclib.core.expression.symbolic import bound_by_name
from calclib.core.text import Refs, Text, Words, as_refs, as_text
from calclib.core.trace.kinds import (
    BaseStep,
    CheckStep,
    FormulaStep,
    PremiseStep,
    Step,
    WarningStep,
)
from calclib.core.trace.terms import Terms, quiet
from calclib.core.units.unit import parse_unit
from calclib.language.expr import Expr, Operand, Whole, as_condition, as_expr, ranges_in
from calclib.language.formula import Call, Formula, with_ranges
from calclib.language.row_functions import GoverningText
from calclib.sheet.builder import Value
from calclib.sheet.ensured_ranges import is_ensured
from calclib.sheet.scope import Scope
from calclib.sheet.signs import Signs, states_its_range
from calclib.sheet.unit_checks.checks import (
    Notice,
    namesake_notice,
    notice,
    range_notices,
    zero_notice,
)

Built = TypeVar("Built", bound=BaseStep)
Worked = TypeVar("Worked", FormulaStep, CheckStep)
Name = str | Formula | Call
"""A formula brings its own name."""
Content = Operand | Formula | None
Ranges = Expr | tuple[Expr, ...]
StepNames = str | Value | Sequence[str | Value]
LookupTable = Mapping[Any, float | str]


@dataclass(frozen=True)
class Options:
    """The keywords of `Part.step`, which describes them."""

    unit: str | None = None
    text: Words = ""
    symbol: str = ""
    ref: Refs = ()
    valid: Ranges = ()
    when: Expr | None = None
    view: str = ""


class Steps:
    """What `calc.steps` gives. It has no public attribute, since one would hide a step."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def __call__(self, *formulas: Formula | Call) -> None:
        for formula in formulas:
            add_formula(self._scope, formula, None, Options())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self._scope[name]
        except CalcError as error:
            raise AttributeError(str(error)) from None

    def __getitem__(self, name: str) -> Any:
        return self._scope[name]

    def __contains__(self, name: str) -> bool:
        return name in self._scope

    def __iter__(self) -> Iterator[str]:
        """Yield the names of this part's own steps, without its suffix."""
        ending = self._scope.full_name("")
        for name in self._scope.builder.trace.steps:
            if name.isidentifier() and name.endswith(ending) and name.removesuffix(ending) in self:
                yield name.removesuffix(ending)

    def __dir__(self) -> list[str]:
        return list(self)


def _expect_name(name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_]\w*", name):
        raise CalcError(f"a step needs a name like M_max first, not {name!r}")
    return name


def _with_arguments(scope: Scope, given: Formula | Call) -> Call:
    """Return the call with each argument that it lacks taken from the step of that name.

    A call that lacks only defaults has a value of its own, which a namesake must not change.
    """
    formula = given.formula if isinstance(given, Call) else given
    arguments = dict(given.arguments) if isinstance(given, Call) else {}
    for name in formula.parameters:
        default = formula.defaults.get(name)
        if name in arguments or (default is not None and name not in scope):
            continue
        arguments[name] = scope[name]
        is_closed = isinstance(given, Call) and given.is_complete
        if is_closed and default is not None and as_expr(scope[name]).node != default.node:
            raise CalcError(
                f"the call of {formula.name} leaves out {name}, which could be the step {name} or "
                f"the default {default.node}; say which, as in {formula.name}(..., {name}={name}) "
                f"or {name}={default.node}"
            )
    return formula(**{name: arguments[name] for name in formula.parameters if name in arguments})


def _default_notices(scope: Scope, node: Node) -> Iterator[Step]:
    """Yield a warning for each default that a call takes, though a step has its name."""
    for part in walk(node):
        for name, default in part.origin.defaults if isinstance(part.origin, Whole) else ():
            namesake = scope.find(name)
            if isinstance(namesake, Value) and namesake.node != default:
                text = Text(
                    f"A formula takes its default {default} for `{name}`, and not the step "
                    f"`{namesake.name}`; give it the one that is meant",
                    f"式の引数 `{name}` には既定値 {default} を用い、`{namesake.name}` の値は"
                    "用いていない。いずれを用いるか指定すること",
                )
                yield notice(WarningStep, text, None)


def _with_defaults(options: Options, formula: Formula, name: str) -> Options:
    own_symbol = formula.symbol if name == formula.name else ""
    return replace(
        options,
        unit=formula.unit if options.unit is None else options.unit,
        text=options.text or formula.text,
        symbol=options.symbol or own_symbol,
    )


def _without_ensured_ranges(content: Expr, steps: Mapping[str, Step]) -> Expr:
    needed = tuple(limit for limit in content.terms.valid if not is_ensured(limit, steps))
    content = copy(content)
    content.terms = replace(content.terms, valid=needed)
    return content


def build(
    scope: Scope, kind: type[Built], name: Name, expr: Content, options: Options, **fields: Any
) -> Built:
    """Return a step whose dimensions are checked, without adding it. `fields` are its kind's."""
    builder = scope.builder
    content = name if expr is None else expr
    if isinstance(content, str):
        raise CalcError(f"the step {name} needs an expression")
    origin, arguments = "", {}
    if isinstance(content, Formula | Call):
        content = _with_arguments(scope, content)
        name = name if isinstance(name, str) else content.formula.name
        options = _with_defaults(options, content.formula, name)
        origin = content.formula.origin
        arguments = {parameter: given.node for parameter, given in content.arguments.items()}
    name = _expect_name(name)
    is_bare_zero = content is sympy.S.Zero
    content = as_expr(content)
    # A library's formula keeps its range, which `verify` compares.
    if content.terms.statements and (not origin or origin.startswith("__main__.")):
        content = _without_ensured_ranges(content, builder.trace.steps)
    if kind is FormulaStep and isinstance(content, GoverningText):
        fields["text_column"] = content.column
    if content.node.op in CONDITIONS:
        if kind is not CheckStep:
            raise CalcError(f"{name} is a comparison; give it to calc.check or calc.premise")
        fields["compared"], origin, arguments = content.node.op, "", {}
        content = _as_ratio(scope, name, content)

    name, terms = scope.full_name(name), content.terms
    notices = builder.notices_with[name] = list(range_notices(kind, ranges_in(options.when)))
    notices += _default_notices(scope, content.node)
    if is_bare_zero:
        notices.append(zero_notice(name))
    node = bound_by_name(content.node, builder.trace.steps)
    if node is not content.node:
        notices.append(namesake_notice(name, node))
    valid = options.valid if isinstance(options.valid, tuple) else (options.valid,)
    if options.ref or valid:
        terms = Terms(with_ranges(valid), as_refs(options.ref)) | terms
    return kind(
        name,
        node,
        unit=builder.unit_for(name, node, options.unit),
        text=as_text(options.text).of(scope.label),
        symbol=scope.full_name(options.symbol) if options.symbol else "",
        terms=terms,
        when=None if options.when is None else as_condition(options.when),
        view=options.view,
        formula=origin,
        arguments=arguments,
        **fields,
    )


def _with_signs(scope: Scope, step: Worked) -> Worked:
    """Add the signs that the step takes for granted to its range."""
    if states_its_range(step):
        return step
    signs, is_check = Signs(scope.builder.trace), isinstance(step, CheckStep)
    # A closed form has divisors of SymPy's making; the author's are in what it was found from.
    written = [statement.args[0] for statement in step.terms.statements if statement.op == "="]
    written = [node.args[0] for node in written] if step.terms.statements else [step.expr]
    limits = [c for node in written for c in signs.of_divisors(node, is_check=is_check)]
    if is_check:
        limits += signs.of_interaction(step.expr)
    new = tuple(quiet(limit) for limit in dict.fromkeys(limits) if limit not in step.terms.valid)
    return replace(step, terms=step.terms | Terms(valid=new)) if new else step


def add_formula(scope: Scope, name: Name, expr: Content, options: Options) -> Value:
    return scope.builder.add(_with_signs(scope, build(scope, FormulaStep, name, expr, options)))


def add_check(scope: Scope, name: Name, ratio: Content, options: Options) -> Value:
    step = _with_signs(scope, build(scope, CheckStep, name, ratio, options))
    # A signed demand would otherwise pass at any size.
    floor = as_condition(Expr(named(step.name)) >= 0)
    return scope.builder.add(replace(step, terms=step.terms | Terms(valid=(floor,))))


def _as_ratio(scope: Scope, name: str, comparison: Expr) -> Expr:
    node = comparison.node
    if node.op not in COMPARISONS:
        raise CalcError(f"{name} joins two comparisons; make a check of each")
    demand, limit = node.args if node.op.startswith("<") else node.args[::-1]
    for side in node.args:
        if side.op == "number" and not side.number and not parse_unit(side.unit).offset:
            raise CalcError(
                f"{name} compares with zero, which gives no ratio; put what acts on one side and "
                "what resists on the other, as in uplift <= weight"
            )
    scope.builder.dimension(node, name)
    # Two negative sides would give a ratio that passes when the comparison does not hold.
    limits = [Node(">", limit, constant(0))]
    # Python turns `expression >= step` round, so that order may have been written too.
    is_at_least = node.op.startswith(">") or bool(demand.name and limit.args)
    is_met = Signs(scope.builder.trace).of_requirement(demand, limit, is_at_least=is_at_least)
    if is_met is not None:
        demand = Node("max", demand, constant(0))
        limits.append(quiet(is_met))
    if node.op in ("<", ">"):
        limits.append(Node("or", Node(">", demand, limit), Node("<", demand, limit)))
    return Expr(Node("/", demand, limit), comparison.terms | Terms(valid=tuple(limits)))


def _names(given: StepNames) -> tuple[str, ...]:
    steps = [given] if isinstance(given, str | Value) else given or ()
    return tuple(step if isinstance(step, str) else step.name for step in steps)


def add_premise(
    scope: Scope,
    name: str,
    condition: Expr,
    text: Words,
    ref: Refs,
    of: StepNames,
    covered_by: StepNames,
) -> None:
    _expect_name(name)
    if isinstance(condition, Expr) and condition.node.op not in CONDITIONS:
        raise CalcError(f"the premise {name} needs a comparison, such as b / t <= 9")
    name = scope.full_name(name)
    step = PremiseStep(
        name,
        as_condition(condition),
        text=as_text(text).of(scope.label),
        terms=Terms(refs=as_refs(ref)) | as_expr(condition).terms,
        of=_names(of),
        covered_by=_names(covered_by),
        waiver=scope.builder.waivers.get(name, ""),
    )
    scope.builder.add(step)


def add_notice(
    scope: Scope, kind: Notice, words: Words, condition: Expr | None, ref: Refs = ()
) -> None:
    text = as_text(words).of(scope.label)
    node = None if condition is None else as_condition(condition)
    for limit in range_notices(kind, ranges_in(condition)):
        scope.builder.add(limit)
    scope.builder.add(notice(kind, text, node, as_refs(ref)))
