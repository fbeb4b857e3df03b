"""A table that the user gave, and its columns."""

from dataclasses import dataclass
from typing import Any

from calclib.core.trace.kinds.base import BaseStep, Detail, NumberStep, present


@dataclass(frozen=True, kw_only=True)
class RowsStep(NumberStep):
    """The table itself. Its value is the number of each row."""

    kind = "rows"
    count: int
    texts: tuple[str, ...] = ()
    """The rows' names, if they have any."""

    @property
    def is_row_wise(self) -> bool:
        return True

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None and self.rows == self.name

    @property
    def detail(self) -> dict[str, Any]:
        return {"count": self.count, **present(texts=list(self.texts))}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        return {"count": detail.take("count", int), "texts": detail.take_list("texts", str)}


@dataclass(frozen=True, kw_only=True)
class ColumnStep(BaseStep):
    """A column of the table `rows`: either numbers, in base units, or texts."""

    kind = "column"
    title: str
    """What its author calls it. The step has another name if that one was taken."""
    values: tuple[float, ...] = ()
    texts: tuple[str, ...] = ()

    @property
    def has_number(self) -> bool:
        return bool(self.values)

    @property
    def is_row_wise(self) -> bool:
        return True

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None and bool(self.values) != bool(self.texts)

    @property
    def detail(self) -> dict[str, Any]:
        cells = present(values=list(self.values), texts=list(self.texts))
        return {"uses": [self.rows], "title": self.title, **cells}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        detail.take_list("uses", str)  # it repeats rows
        return {
            "title": detail.take("title", str),
            "values": detail.take_list("values", int, float),
            "texts": detail.take_list("texts", str),
        }
