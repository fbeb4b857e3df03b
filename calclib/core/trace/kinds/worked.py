"""Steps that are worked out from others: formulas, checks and premises."""

from dataclasses import dataclass, field
from typing import Any

from calclib.core.expression.node import Node, is_condition
from calclib.core.trace.kinds.base import Detail, NumberStep, Rename, WordStep, present


@dataclass(frozen=True, kw_only=True)
class FormulaStep(NumberStep):
    """The value of an expression. A branch is a formula with `cases`, `min` or `max`."""

    kind = "formula"
    expr: Node = field(kw_only=False)
    text_column: str = ""
    """If its number is that of a governing row: the column whose text is shown for it."""

    @property
    def is_row_wise(self) -> bool:
        return bool(self.rows)

    @property
    def is_well_formed(self) -> bool:
        return self.expr is not None and not is_condition(self.expr)

    @property
    def detail(self) -> dict[str, Any]:
        return {"uses": [self.text_column]} if self.text_column else {}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        [column] = detail.take_list("uses", str) or [""]
        return {"text_column": column}

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        return {"text_column": rename(self.text_column)}


@dataclass(frozen=True, kw_only=True)
class CheckStep(NumberStep):
    """A ratio that passes up to 1."""

    kind = "check"
    expr: Node = field(kw_only=False)
    compared: str = ""
    """The sign, if its author wrote a comparison. `expr` is then demand over limit."""

    @property
    def is_well_formed(self) -> bool:
        is_ratio = self.expr is not None and not is_condition(self.expr) and not self.unit
        return is_ratio and self.when is None and self.compared in ("", "<", "<=", ">", ">=")

    @property
    def detail(self) -> dict[str, Any]:
        return present(compared=self.compared)

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        return {"compared": detail.take("compared", str, "")}


@dataclass(frozen=True, kw_only=True)
class PremiseStep(WordStep):
    """A condition that the method takes for granted, and that the inputs can disprove."""

    kind = "premise"
    expr: Node = field(kw_only=False)
    of: tuple[str, ...] = ()
    """The steps that rest on it. If it names none, every check does."""
    covered_by: tuple[str, ...] = ()
    """Checks that make it needless."""
    waiver: str = ""
    """The engineer's reason for taking it on themselves."""
    tested_if: str = ""
    """An input where, if it is 0, the premise can neither hold nor be broken."""

    @property
    def is_well_formed(self) -> bool:
        return self.expr is not None and is_condition(self.expr) and self.when is None

    @property
    def detail(self) -> dict[str, Any]:
        data = present(of=list(self.of), covered_by=list(self.covered_by), waiver=self.waiver)
        if self.tested_if:
            data |= {"tested_if": self.tested_if, "uses": [self.tested_if]}
        return data

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        detail.take_list("uses", str)  # it repeats tested_if
        return {
            "of": detail.take_list("of", str),
            "covered_by": detail.take_list("covered_by", str),
            "waiver": detail.take("waiver", str, ""),
            "tested_if": detail.take("tested_if", str, ""),
        }

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        return {
            "of": tuple(map(rename, self.of)),
            "covered_by": tuple(map(rename, self.covered_by)),
            "tested_if": rename(self.tested_if),
        }
