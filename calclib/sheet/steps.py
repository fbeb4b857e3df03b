"""Naming, finding and adding steps: formulas, checks, premises and notices."""

import re
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

import sympy

from calclib.core.errors import CalcError, quoted, refuse, suggestion
from calclib.core.expression.node import COMPARISONS, CONDITIONS, Node, constant, named
from calclib.core.expression.symbolic import bound_by_name
from calclib.core.text import Refs, Text, Words, as_refs, as_text, spelt
from calclib.core.trace.kinds import (
    AssumptionStep,
    BaseStep,
    CheckStep,
    ExternalStep,
    FormulaStep,
    LookupStep,
    NotCheckedStep,
    NoteStep,
    PremiseStep,
    RequirementStep,
    Step,
    WarningStep,
)
from calclib.core.trace.row_tables import row_text
from calclib.core.trace.terms import Terms
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import (
    parse_unit,
    stored_unit,
)
from calclib.language.expr import Expr, Operand, as_condition, as_expr, quantity, ranges_in
from calclib.language.formula import Call, Formula, with_ranges
from calclib.language.row_functions import GoverningText, TextColumn
from calclib.sheet.builder import TraceBuilder, Value
from calclib.sheet.ensured_ranges import is_ensured
from calclib.sheet.unit_checks.checks import (
    Notice,
    namesake_notice,
    notice,
    range_notices,
    zero_notice,
)

Built = TypeVar("Built", bound=BaseStep)


def _expect_name(name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_]\w*", name):
        raise CalcError(f"a step needs a name like M_max first, not {name!r}")
    return name


def _names(given: str | Value | Sequence[str | Value]) -> tuple[str, ...]:
    steps = [given] if isinstance(given, str | Value) else given or ()
    return tuple(step if isinstance(step, str) else step.name for step in steps)


class _StepFirst:
    """A method that came after the first release, in which `calc.rows` could only be a step."""

    def __init__(self, name: str, method: Any) -> None:
        self._name, self._method = name, method

    def __get__(self, part: "Steps | None", owner: type) -> Any:
        found = None if part is None else part._find(self._name)
        if isinstance(found, Value) and not found.sheet.trace.steps[found.name].has_number:
            found = None
        return self._method.__get__(part, owner) if found is None else found


_LATER_METHODS = "catalogue derive eigenvalues greatest include least picture rows variable".split()


class Steps:
    """Names get the part's suffix, and a formula's parameters are looked up with it."""

    def __init__(
        self,
        sheet: TraceBuilder,
        parent: "Steps | None",
        suffix: str,
        label: Text,
        aliases: Mapping[str, Operand],
    ) -> None:
        self.sheet, self._parent, self.suffix, self.label = sheet, parent, suffix, label
        self._aliases = aliases
        self._root: Steps = self if parent is None else parent._root

    def __init_subclass__(cls) -> None:
        for name in vars(cls).keys() & _LATER_METHODS:
            setattr(cls, name, _StepFirst(name, vars(cls)[name]))

    def _find(self, name: str) -> Any:
        if name in self._aliases:
            return self._aliases[name]
        for candidate in (self.full_name(name), name + self.suffix):
            if (step := self.sheet.trace.steps.get(candidate)) and step.kind not in (
                "matrix",
                "premise",
            ):
                return (
                    step.detail["value"] if step.kind == "choice" else Value(self.sheet, candidate)
                )
        return self._parent._find(name) if self._parent is not None else None

    def __contains__(self, name: str) -> bool:
        return self._find(name) is not None

    def __getitem__(self, name: str) -> Any:
        if (found := self._find(name)) is None:
            raise CalcError(f"no step is named {name}.{suggestion(name, self.sheet.trace.steps)}")
        return found

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except CalcError as error:
            raise AttributeError(str(error)) from None

    def is_given(self, name: str) -> bool:
        """Whether the name is an input, as opposed to a step or nothing."""
        found = self._find(name)
        return isinstance(found, Value) and self.sheet.trace.steps[found.name].kind == "input"

    def unless_given(self, *formulas: Formula) -> None:
        """Add each formula for which the user has not given a value of the same name."""
        self.steps(*(formula for formula in formulas if not self.is_given(formula.name)))

    def full_name(self, name: str) -> str:
        return f"{name}_{self.suffix}" if self.suffix else name

    def step(
        self, name: str | Formula | Call, expr: Operand | Formula | None = None, /, **options: Any
    ) -> Value:
        """Add a step: a formula under its own name, or a name and what it equals.

        Options: unit, text, symbol, ref, valid (conditions), when (a condition).
        """
        return self.sheet.add(self.build(FormulaStep, name, expr, **options))

    def steps(self, *formulas: Formula | Call) -> None:
        """Add several formulas in order, finding their arguments by name."""
        for formula in formulas:
            self.step(formula)

    def check(
        self, name: str | Formula | Call, ratio: Operand | Formula | None = None, /, **options: Any
    ) -> Value:
        """Add a check: a comparison such as `M_Ed <= M_Rd`, or a ratio that passes from 0 to 1.

        A comparison's ratio is the lesser side over the greater. A negative side fails.
        """
        if options.keys() & {"when", "unit"}:
            raise CalcError(
                "a check is a pure number that always applies; it takes no unit or when"
            )
        step = self.build(CheckStep, name, ratio, unit="", **options)
        # A signed demand would otherwise pass at any size.
        floor = as_condition(Expr(named(step.name)) >= 0)
        return self.sheet.add(replace(step, terms=step.terms | Terms(valid=(floor,))))

    def premise(
        self,
        name: str,
        condition: Expr,
        /,
        text: Words = "",
        *,
        ref: Refs = (),
        of: Sequence[str | Value] = (),
        covered_by: Sequence[str | Value] = (),
    ) -> None:
        """Test something that the method takes for granted. A case file may waive it by name.

        If it is broken, every check fails; or, with `of`, those that rest on the steps named.
        It holds in any case if the report makes the checks that `covered_by` names.
        """
        _expect_name(name)
        if isinstance(condition, Expr) and condition.node.op not in CONDITIONS:
            raise CalcError(f"the premise {name} needs a comparison, such as b / t <= 9")
        node, name = as_condition(condition), self.full_name(name)
        self.sheet.add(
            PremiseStep(
                name,
                node,
                text=as_text(text).of(self.label),
                terms=Terms(refs=as_refs(ref)) | as_expr(condition).terms,
                of=_names(of),
                covered_by=_names(covered_by),
                waiver=self.sheet.waivers.get(name, ""),
            )
        )

    def build(
        self,
        kind: type[Built],
        name: str | Formula | Call,
        expr: Operand | Formula | None,
        *,
        unit: str | None = None,
        text: Words = "",
        symbol: str = "",
        ref: Refs = (),
        valid: Expr | tuple[Expr, ...] = (),
        when: Expr | None = None,
        view: str = "",
        **own_fields: Any,
    ) -> Built:
        """A step with its dimensions checked, not yet added."""
        content = name if expr is None else expr
        if isinstance(content, Formula):
            content = content()
        if isinstance(content, str):
            raise CalcError(f"the step {name} needs an expression")
        made: dict[str, Any] = {}
        if isinstance(content, Call):
            formula, bound = content.formula, content.arguments
            arguments = {
                p: bound[p] if p in bound else self[p]
                for p in formula.parameters
                if p in bound or p in self or p not in formula.defaults
            }
            content = formula(**arguments)
            name = name if isinstance(name, str) else formula.name
            unit = formula.unit if unit is None else unit
            text = text or formula.text
            symbol = symbol or (formula.symbol if name == formula.name else "")
            nodes = {p: argument.node for p, argument in content.arguments.items()}
            made = {"formula": formula.origin, "arguments": nodes}
        name = _expect_name(name)
        is_bare_zero = content is sympy.S.Zero
        content = as_expr(content)
        # A library's formula keeps its range, which `verify` compares.
        if content.terms.statements and made.get("formula", "__main__.").startswith("__main__."):
            needed = (c for c in content.terms.valid if not is_ensured(c, self.sheet.trace.steps))
            content = copy(content)
            content.terms = replace(content.terms, valid=tuple(needed))
        if isinstance(content, GoverningText):
            made = {"text_column": content.column} if kind is FormulaStep else {}
        if kind is CheckStep and content.node.op in CONDITIONS:
            made = {"compared": content.node.op}
            content = self._as_ratio(name, content)
        if content.node.op in CONDITIONS:
            raise CalcError(f"{name} is a comparison; give it to calc.check or calc.premise")
        node, terms = content.node, content.terms
        notices = self.sheet.notices_with[self.full_name(name)] = []
        notices += range_notices(kind, ranges_in(when))
        notices += [zero_notice(self.full_name(name))] if is_bare_zero else []
        if (node := bound_by_name(node, self.sheet.trace.steps)) is not content.node:
            notices.append(namesake_notice(self.full_name(name), node))
        if ref or not isinstance(valid, tuple) or valid:
            limits = with_ranges(valid if isinstance(valid, tuple) else (valid,))
            terms = Terms(limits, as_refs(ref)) | terms
        return kind(
            self.full_name(name),
            node,
            unit=self.sheet.unit_for(self.full_name(name), node, unit),
            text=as_text(text).of(self.label),
            symbol=self.full_name(symbol) if symbol else "",
            terms=terms,
            when=None if when is None else as_condition(when),
            view=view,
            **made,
            **own_fields,
        )

    def _as_ratio(self, name: str, comparison: Expr) -> Expr:
        node = comparison.node
        if node.op not in COMPARISONS:
            raise CalcError(f"{name} joins two comparisons; make a check of each")
        demand, limit = node.args if node.op.startswith("<") else node.args[::-1]
        if any(
            side.op == "number" and not side.number and not parse_unit(side.unit).offset
            for side in node.args
        ):
            raise CalcError(
                f"{name} compares with zero, which gives no ratio; put what acts on one side and "
                "what resists on the other, as in uplift <= weight"
            )
        self.sheet.dimension(node, name)
        # Two negative sides would give a ratio that passes when the comparison does not hold.
        limits = [Node(">", limit, constant(0))]
        if node.op in ("<", ">"):
            limits.append(Node("or", Node(">", demand, limit), Node("<", demand, limit)))
        terms = comparison.terms | Terms(valid=tuple(limits))
        return Expr(Node("/", demand, limit), terms)

    def lookup(
        self, name: str, key: str | TextColumn, table: Mapping[Any, float | str], /, **options: Any
    ) -> Value:
        """Read the row of a table that the choice named `key` selects.

        With a column of texts as the key, each row of its table gets the value for its text.
        """
        column = self.sheet.trace.steps.get(key.name if isinstance(key, TextColumn) else key)
        if column is not None and column.is_row_wise:
            return self._lookup_by_row(name, column, table, options)
        assert isinstance(key, str)
        if (row := self[key]) not in table:
            raise CalcError(f"the table for {name} has no row {row}")
        step = self.build(
            LookupStep, name, quantity(str(table[row])), key=key, table=dict(table), **options
        )
        return self.sheet.add(step)

    def _lookup_by_row(
        self, name: str, column: Step, table: Mapping[Any, float | str], options: dict[str, Any]
    ) -> Value:
        if "texts" not in column.detail:
            raise CalcError(f"{name} needs a column of texts to choose by; {column.name} has none")
        cells = {spelt(word): str(cell) for word, cell in table.items()}
        for row, word in enumerate(column.detail["texts"]):
            if word not in cells:
                raise refuse(
                    column.rows,
                    f"row {row_text(self.sheet.trace.steps[column.rows], row)}: {quoted(word)} "
                    f"gives no {name}; choose one of {', '.join(cells)}",
                )
        step = self.build(
            LookupStep,
            name,
            quantity(next(iter(cells.values()))),
            key=column.name,
            table=cells,
            **options,
        )
        for word, cell in cells.items():
            try:
                read_quantity(cell, parse_unit(step.unit))
            except ValueError as error:
                raise CalcError(f"the table for {name}, at {word}: {error}") from None
        return self.sheet.add(replace(step, expr=None, rows=column.rows))

    def external(
        self,
        name: str,
        value: float,
        unit: str,
        text: Words,
        *,
        uses: Sequence[Value],
        view: str = "",
        method: Words | None = None,
        hash: str = "",
        **detail: Any,
    ) -> Value:
        """Enter the result of a model that is too large to print. It holds for `uses` as they are.

        The step of the model itself also takes `method` and `hash`.
        """
        step = self.build(
            ExternalStep,
            name,
            Expr(constant(value, stored_unit(parse_unit(unit)))),
            unit=unit,
            text=text,
            view=view,
            run_at={used.name: used.value for used in uses},
            method=None if method is None else as_text(method),
            hash=hash,
            more=detail,
        )
        return self.sheet.add(step)

    def warn(self, text: Words, *, when: Expr | None = None, ref: Refs = ()) -> None:
        """Put a warning on page 1, with the condition that raised it."""
        self._notice(WarningStep, text, when, ref)

    def note(self, text: Words, *, when: Expr | None = None) -> None:
        """State a finding among the steps, with the condition that shows it."""
        self._notice(NoteStep, text, when, ())

    def not_checked(self, text: Words, *, ref: Refs = ()) -> None:
        """Say on page 1 what this calculation leaves out."""
        self._notice(NotCheckedStep, text, None, ref)

    def assume(self, text: Words, *, when: Expr | None = None, ref: Refs = ()) -> None:
        """State an assumption on page 1; with `when`, only if that condition holds."""
        self._notice(AssumptionStep, text, when, ref)

    def require(self, condition: Expr, text: Words) -> None:
        """Refuse the case, with this reason, unless the condition holds."""
        self._notice(RequirementStep, text, condition, ())

    def _notice(self, kind: Notice, words: Words, condition: Expr | None, ref: Refs) -> None:
        text = as_text(words).of(self.label)
        node = None if condition is None else as_condition(condition)
        for limit in range_notices(kind, ranges_in(condition)):
            self.sheet.add(limit)
        self.sheet.add(notice(kind, text, node, as_refs(ref)))
