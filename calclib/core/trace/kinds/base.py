"""What every kind of step has, and what each must say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from calclib.core.expression.node import Node, names_in, with_names
from calclib.core.text import NO_TEXT, Text
from calclib.core.trace.terms import NO_TERMS, Terms

Rename = Callable[[str], str]


class Detail:
    """The `detail` of a stored step, from which its kind takes each key that it knows."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.left = dict(data)

    def take(self, key: str, expected: Any, *default: Any) -> Any:
        """Return a key's value. Raises KeyError if it has none, and ValueError for a wrong type."""
        if default and key not in self.left:
            return default[0]
        value = self.left.pop(key)
        if not isinstance(value, expected):
            raise ValueError(f"the {key} of a step is malformed")
        return value

    def take_list(self, key: str, *types: type) -> tuple[Any, ...]:
        """Return a list whose items are of exactly these types. A missing list is empty."""
        items = tuple(self.take(key, list | tuple, ()))
        if not {type(item) for item in items} <= set(types):
            raise ValueError(f"the {key} of a step are malformed")
        return items

    def take_rest(self) -> dict[str, Any]:
        rest, self.left = self.left, {}
        return rest


def present(**values: Any) -> dict[str, Any]:
    """Return the values that are worth storing: those that are not empty or false."""
    return {key: value for key, value in values.items() if value}


@dataclass(frozen=True)
class BaseStep(ABC):
    kind: ClassVar[str]
    """The name of the kind in a result file."""

    name: str
    expr: Node | None = None
    _: KW_ONLY
    unit: str = ""
    text: Text = NO_TEXT
    symbol: str = ""
    terms: Terms = NO_TERMS
    when: Node | None = None
    """The step applies only where this condition holds."""
    formula: str = ""
    """The library's formula that it was made from, as `module.name`."""
    arguments: Mapping[str, Node] = field(default_factory=dict)
    """What was put for each parameter of that formula; the bounds of a solver."""
    body: tuple[str, ...] = ()
    """The steps that a solver repeats. The last is its residual."""
    view: str = ""
    """The table or matrix that prints this step."""
    rows: str = ""
    """The table for each of whose rows the expression is worked."""

    @property
    @abstractmethod
    def has_number(self) -> bool:
        """Whether other steps can calculate with it."""

    @property
    @abstractmethod
    def is_well_formed(self) -> bool:
        """Whether its fields fit its kind. A stored step is not trusted to."""

    @property
    def is_row_wise(self) -> bool:
        """Whether it has a value for each row. A check or a condition has one for the table."""
        return False

    # A kind with fields of its own overrides the next three.

    @property
    def detail(self) -> dict[str, Any]:
        """The kind's own fields, as a result file stores them. `uses` lists the steps they need."""
        return {}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        """Return the kind's own fields, given their stored form."""
        return {}

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        return {}

    def nodes(self) -> Iterator[Node]:
        """Yield the expressions that are evaluated for it."""
        for node in (self.expr, self.when, *self.terms.valid, *self.arguments.values()):
            if node is not None:
                yield node

    @cached_property
    def uses(self) -> tuple[str, ...]:
        """The steps that must be known before this one."""
        nodes = (self.expr, self.when, *self.arguments.values(), *self.terms.statements)
        names = [name for node in nodes if node is not None for name in names_in(node)]
        # A range may speak of the step's own result.
        for limit in self.terms.valid:
            names += [name for name in names_in(limit) if name != self.name]
        return tuple(dict.fromkeys((*names, *self.detail.get("uses", ()))))

    def with_nodes(self, change: Callable[[Node], Node]) -> Self:
        """Return the step with each of its expressions changed."""
        valid = tuple(map(change, self.terms.valid))
        statements = tuple(map(change, self.terms.statements))
        return replace(
            self,
            expr=None if self.expr is None else change(self.expr),
            when=None if self.when is None else change(self.when),
            terms=replace(self.terms, valid=valid, statements=statements),
            arguments={parameter: change(node) for parameter, node in self.arguments.items()},
        )

    def renamed(self, names: Mapping[str, str]) -> Self:
        """Return the step with its name, and each that it refers to, replaced as in `names`."""

        def rename(old: str) -> str:
            return names.get(old, old)

        return replace(
            self.with_nodes(lambda node: with_names(node, rename)),
            name=rename(self.name),
            body=tuple(map(rename, self.body)),
            view=rename(self.view),
            rows=rename(self.rows),
            **self._own_fields_renamed(rename),
        )


@dataclass(frozen=True)
class NumberStep(BaseStep):
    """A step whose value is a number."""

    @property
    def has_number(self) -> bool:
        return True

    @property
    def is_constant(self) -> bool:
        return self.expr is not None and self.expr.op == "number"


@dataclass(frozen=True)
class WordStep(BaseStep):
    """A step that is printed, or that holds or fails, but that no other can calculate with."""

    @property
    def has_number(self) -> bool:
        return False
