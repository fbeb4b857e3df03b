"""The steps of another report, taken into this one's trace under a suffix."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.expression.node import Node, constant, named
from calclib.core.text import Text
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import FormulaStep, InputStep, PremiseStep, RequirementStep, Step
from calclib.core.units.quantities import split_quantity
from calclib.core.units.unit import parse_unit
from calclib.language.expr import Expr
from calclib.notebook.bundles import MIME
from calclib.notebook.inner_run import InnerRun
from calclib.phrases import in_both_languages
from calclib.sheet.part import Part
from calclib.sheet.scope import Scope
from calclib.sheet.unit_checks.checks import notice


class SubCalculation(Part):
    """What `calc.include` gives: `plate.sigma_cr` is the other report's step `sigma_cr`."""

    def _ipython_display_(self) -> None:
        """Show nothing, since `calc.include` has shown it."""


def _as_formula(step: InputStep) -> FormulaStep:
    return FormulaStep(
        step.name,
        step.expr,
        unit=step.unit,
        text=step.text,
        symbol=step.symbol,
        terms=step.terms,
        view=step.view,
    )


def _bound(step: InputStep, given: object) -> Iterator[Step]:
    """Yield an input as a formula, which keeps the input's bounds."""
    formula = _as_formula(step)
    if isinstance(given, Expr):
        yield replace(formula, expr=given.node, terms=given.terms | step.terms)
        if step.is_whole:
            own = named(step.name)
            text = in_both_languages("must-be-whole", name=step.name)
            yield notice(RequirementStep, text, Node("<=", own, Node("floor", own)))
    elif step.is_default:
        yield replace(formula, text=step.text.of(in_both_languages("default")))
    else:
        number, unit = split_quantity(step.given or "0")
        typed = constant(number, str(parse_unit(unit)))
        yield replace(formula, expr=typed) if unit else formula


def splice(run: InnerRun, part: Scope) -> tuple[list[str], list[str]]:
    """Add the inner report's steps. Return the names of its bound inputs, and of the others."""
    outer, inner = run.outer, run.calc.trace.steps
    names = {name: part.full_name(name) for name in inner}
    inputs: list[Step] = []
    others: list[Step] = []
    for name, step in inner.items():
        symbol = step.symbol and part.full_name(step.symbol)
        text = _with_names(step.text, inner, part).of(part.label)
        new = replace(step, text=text, symbol=symbol).renamed(names)
        if isinstance(new, PremiseStep):
            new = replace(new, waiver=outer.waivers.get(new.name, ""))
        if isinstance(new, InputStep) and not new.view:
            inputs += _bound(new, run.given.get(name))
        elif isinstance(new, InputStep):
            # A table's cell. As an input it could differ between load cases unnoticed.
            others.append(_as_formula(new))
        else:
            others.append(new)
    for step in (*inputs, *others):
        if step.name in outer.trace.steps and not outer.display.may_replace(step.name):
            raise CalcError(f"there is already a step named {step.name}; choose another suffix")
    return outer.add_included(inputs, others), [step.name for step in others]


def _with_names(text: Text, inner: Mapping[str, Step], part: Scope) -> Text:
    """Rename the symbols in a sentence, which must not be taken for the outer calculation's."""

    def changed(words: str) -> str:
        pieces = enumerate(words.split("`"))
        return "`".join(part.full_name(p) if i % 2 and p in inner else p for i, p in pieces)

    return Text(changed(text.en), changed(text.ja))


def renamed_cells(cells: list[dict[str, Any]], part: Scope) -> list[dict[str, Any]]:
    """Return the cells that the appendix is printed from."""

    def output(old: dict[str, Any]) -> dict[str, Any]:
        mark = dict(old.get("data", {}).get(MIME, {}))
        if "steps" not in mark:
            return old
        mark["steps"] = [*map(part.full_name, mark["steps"])]
        if inner := mark.get("appendix"):
            mark["appendix"] = inner | {
                "cells": renamed_cells(inner["cells"], part),
                "suffix": part.full_name(inner["suffix"]),
            }
        return old | {"data": {MIME: mark}}

    return [cell | {"outputs": [*map(output, cell["outputs"])]} for cell in cells]


def expect_distinct_sources(trace: Trace) -> None:
    """Refuse two sources with one key, since a report lists one source under each."""
    cited: dict[str, object] = {}
    for source in (ref.source for step in trace.steps.values() for ref in step.terms.refs):
        if cited.setdefault(source.key, source) != source:
            raise CalcError(f"two sources have the key {source.key}; give yours another")
