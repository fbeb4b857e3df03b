"""The trace: a calculation as an ordered graph of steps, and nothing but data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from calclib.core.expression.node import Node, names_in
from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.terms import NO_TERMS, Terms

Kind = Literal[
    "input",  # a number that the user gave, or its default
    "choice",  # a word that the user gave; it decides which steps exist
    "formula",  # a branch is a formula with cases, min or max
    "lookup",
    "root",  # an unknown, found between two bounds
    "iteration",  # a trial value, repeated until it returns itself
    "residual",  # closes a root or an iteration
    "external",  # the result of a model too large to print
    "check",
    "premise",  # a condition that the method takes for granted
    "matrix",  # prints the steps whose view it is
    "table",
    "rows",  # a table that the user gave; as a value, the number of each row
    "column",  # of such a table: numbers, or texts
    "requirement",  # refuses the case unless its condition holds
    "note",  # a sentence among the steps, printed where its condition holds
    "warning",
    "not-checked",
    "assumption",
]
ON_PAGE_ONE = ("requirement", "warning", "not-checked", "assumption")
NOTICES = ("note", *ON_PAGE_ONE)
SOLVERS = ("root", "iteration")


@dataclass(frozen=True)
class Step:
    name: str
    kind: Kind
    expr: Node | None = None
    unit: str = ""
    text: Text = NO_TEXT
    symbol: str = ""
    terms: Terms = NO_TERMS
    when: Node | None = None
    """The step applies only where this condition holds."""
    formula: str = ""
    arguments: Mapping[str, Node] = field(default_factory=dict)
    """What was put for each parameter of the formula; the bounds of a root."""
    body: tuple[str, ...] = ()
    """The steps that a solver repeats. The last is its residual."""
    view: str = ""
    """The table or matrix that prints this step."""
    detail: Mapping[str, Any] = field(default_factory=dict)
    rows: str = ""
    """The table for each of whose rows the expression is worked."""

    @cached_property
    def uses(self) -> tuple[str, ...]:
        nodes = (self.expr, self.when, *self.arguments.values(), *self.terms.statements)
        names = [name for node in nodes if node is not None for name in names_in(node)]
        # A range may speak of the step's own result.
        names += [n for node in self.terms.valid for n in names_in(node) if n != self.name]
        return tuple(dict.fromkeys((*names, *self.detail.get("uses", ()))))

    @property
    def has_number(self) -> bool:
        if self.kind == "column":
            return "values" in self.detail
        return self.kind not in ("choice", "matrix", "table", "premise", *NOTICES)

    @property
    def is_row_wise(self) -> bool:
        """It has a value for each row. A check or a condition has one for the whole table."""
        return bool(self.rows) and self.kind in ("rows", "column", "formula", "lookup")


@dataclass
class Trace:
    heading: Text = NO_TEXT
    steps: dict[str, Step] = field(default_factory=dict)
    """Each step comes after those that it uses."""
    results: list[str] = field(default_factory=list)
    """The steps whose values page 1 shows."""

    def add_notice(self, kind: Kind, text: Text) -> None:
        """Something for page 1 that the notebook cannot know."""
        name = f"{kind}-run-{len(self.of_kind(kind))}"
        self.steps[name] = Step(name, kind, text=text)

    def of_kind(self, *kinds: str) -> list[Step]:
        return [step for step in self.steps.values() if step.kind in kinds]

    def needs(self, step: Step) -> tuple[str, ...]:
        """What must be known first. A solver needs all that its body takes from outside."""
        if not step.body:
            return step.uses
        inner = (name for member in step.body for name in self.steps[member].uses)
        own = {step.name, *step.body}
        return tuple(name for name in dict.fromkeys((*step.uses, *inner)) if name not in own)

    def behind(self, names: Iterable[str]) -> list[str]:
        """These steps and all that they rest on, in order."""
        found: set[str] = set()
        pending = list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += (*self.steps[name].uses, *self.steps[name].body)
        return [name for name in self.steps if name in found]

    def affected_by(self, names: Iterable[str]) -> list[str]:
        """These steps and all that rest on them, in order."""
        found = set(names)
        for step in self.steps.values():
            if step.name in found or not found.isdisjoint(self.needs(step)):
                found.update((step.name, *step.body))
        return [name for name in self.steps if name in found]
