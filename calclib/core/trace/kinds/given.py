"""Steps whose value is taken from somewhere: the user, a table or a model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calclib.core.expression.node import Node
from calclib.core.text import Text, text_data, text_from
from calclib.core.trace.kinds.base import Detail, NumberStep, Rename, WordStep, present


@dataclass(frozen=True, kw_only=True)
class InputStep(NumberStep):
    """A number that the user gave, or its default."""

    kind = "input"
    expr: Node = field(kw_only=False)
    given: str = ""
    """As it was typed, in a tidy spelling."""
    is_default: bool = False
    is_whole: bool = False

    @property
    def is_well_formed(self) -> bool:
        return self.is_constant

    @property
    def detail(self) -> dict[str, Any]:
        return present(default=self.is_default, given=self.given, whole=self.is_whole)

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        return {
            "given": detail.take("given", str, ""),
            "is_default": detail.take("default", bool, False),
            "is_whole": detail.take("whole", bool, False),
        }


@dataclass(frozen=True, kw_only=True)
class ChoiceStep(WordStep):
    """A word that the user gave. It decides which steps exist."""

    kind = "choice"
    value: str | bool
    given: str = ""
    is_default: bool = False
    labels: Mapping[str, Text] = field(default_factory=dict)
    """What is printed for each word, as `spelt` spells it."""
    is_fixed: bool = False
    """The notebook names it, and no case can change it."""

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None

    @property
    def detail(self) -> dict[str, Any]:
        labels = {word: [label("en"), label("ja")] for word, label in self.labels.items()}
        return {
            **present(default=self.is_default, given=self.given),
            "value": self.value,
            **present(labels=labels, fixed=self.is_fixed),
        }

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        labels = detail.take("labels", dict, {})
        return {
            "value": detail.take("value", str | int | float),
            "given": detail.take("given", str, ""),
            "is_default": detail.take("default", bool, False),
            "labels": {word: text_from(label) for word, label in labels.items()},
            "is_fixed": detail.take("fixed", bool, False),
        }


@dataclass(frozen=True, kw_only=True)
class LookupStep(NumberStep):
    """The entry of a table that a choice selects. By a column of texts, it has no expression."""

    kind = "lookup"
    key: str
    """The choice, or the column of texts."""
    table: Mapping[Any, float | str]
    catalogue: str = ""
    """The key of the catalogue's source, if `table` is one cell of a catalogue."""

    @property
    def is_row_wise(self) -> bool:
        return bool(self.rows)

    @property
    def is_well_formed(self) -> bool:
        return self.is_constant or (self.is_row_wise and self.expr is None)

    @property
    def detail(self) -> dict[str, Any]:
        return {"uses": [self.key], "table": dict(self.table), **present(catalogue=self.catalogue)}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        [key] = detail.take_list("uses", str)
        table, catalogue = detail.take("table", dict), detail.take("catalogue", str, "")
        return {"key": key, "table": table, "catalogue": catalogue}

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        return {"key": rename(self.key)}


@dataclass(frozen=True, kw_only=True)
class ExternalStep(NumberStep):
    """The result of a model that is too large to print."""

    kind = "external"
    expr: Node = field(kw_only=False)
    run_at: Mapping[str, float]
    """The steps that the model was given, with their values. It holds for these values only."""
    method: Text | None = None
    """How the model works. Only the step of the model itself has it, and a `hash`."""
    hash: str = ""
    more: Mapping[str, Any] = field(default_factory=dict)
    """Whatever else its author stored with it."""

    @property
    def is_well_formed(self) -> bool:
        return self.is_constant

    @property
    def detail(self) -> dict[str, Any]:
        method = {} if self.method is None else {"method": text_data(self.method)}
        run_at = {"uses": list(self.run_at), "at": list(self.run_at.values())}
        return {**method, **present(hash=self.hash), **self.more, **run_at}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        names, values = detail.take_list("uses", str), detail.take_list("at", int, float)
        method = detail.take("method", list, None)
        return {
            "run_at": dict(zip(names, values, strict=True)),
            "method": None if method is None else text_from(method),
            "hash": str(detail.take("hash", object, "")),
            "more": detail.take_rest(),
        }

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        return {"run_at": {rename(name): value for name, value in self.run_at.items()}}
