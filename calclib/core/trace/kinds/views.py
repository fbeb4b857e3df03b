"""Steps that print others together: those whose `view` names them."""

from dataclasses import dataclass, replace
from typing import Any

from calclib.core.expression.node import Node, from_data, to_data, with_names
from calclib.core.text import Text, text_data, text_from
from calclib.core.trace.kinds.base import Detail, Rename, WordStep, present

Entries = tuple[tuple[Node, ...], ...]
"""A matrix, row by row."""
_MATRICES = ("result", "system", "right", "back")


@dataclass(frozen=True, kw_only=True)
class MatrixStep(WordStep):
    """A matrix, each of whose entries is a step or a constant."""

    kind = "matrix"
    result: Entries
    factors: tuple[str, ...]
    """The formula that gives it: names of steps, numbers and signs, in order."""
    members: tuple[str, ...]
    """The steps of its working, and the others that it shows."""
    system: Entries = ()
    """If it solves `system` · `result` = `right`. `back` is that product, worked out."""
    right: Entries = ()
    back: Entries = ()

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None and bool(self.result)

    def _matrices(self) -> dict[str, Entries]:
        return present(**{key: getattr(self, key) for key in _MATRICES})

    @property
    def detail(self) -> dict[str, Any]:
        matrices = {
            key: [[to_data(entry) for entry in row] for row in matrix]
            for key, matrix in self._matrices().items()
        }
        return {**matrices, "formula": list(self.factors), "uses": list(self.members)}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        fields: dict[str, Any] = {
            key: tuple(tuple(map(from_data, row)) for row in detail.take_list(key, list))
            for key in _MATRICES
        }
        factors, members = detail.take_list("formula", str), detail.take_list("uses", str)
        return fields | {"factors": factors, "members": members}

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        fields: dict[str, Any] = {
            key: tuple(tuple(with_names(entry, rename) for entry in row) for row in matrix)
            for key, matrix in self._matrices().items()
        }
        factors, members = tuple(map(rename, self.factors)), tuple(map(rename, self.members))
        return fields | {"factors": factors, "members": members}


@dataclass(frozen=True)
class ChosenText:
    """In a table's cell: the one of `texts` at the value of the step `by`."""

    by: str
    texts: tuple[Text, ...]


Cell = str | Text | ChosenText | None
"""A string is the name of a step."""


@dataclass(frozen=True, kw_only=True)
class TableStep(WordStep):
    """A printed table, each of whose numbers is a step."""

    kind = "table"
    head: tuple[Text, ...]
    lines: tuple[tuple[Cell, ...], ...]
    members: tuple[str, ...]
    """The steps in its cells, and any others whose view it is."""
    remark: Text | None = None
    digits: int | None = None
    gives: tuple[str, ...] = ()
    """If it prints a load source's rows: the forces that are worked out from them."""

    @property
    def is_well_formed(self) -> bool:
        return self.expr is None

    @property
    def detail(self) -> dict[str, Any]:
        data: dict[str, Any] = {} if self.digits is None else {"digits": self.digits}
        if self.remark is not None:
            data["remark"] = text_data(self.remark)
        data["head"] = [text_data(title) for title in self.head]
        data["rows"] = [[_cell_data(cell) for cell in line] for line in self.lines]
        return {**data, "uses": list(self.members), **present(gives=list(self.gives))}

    @classmethod
    def fields_from(cls, detail: Detail) -> dict[str, Any]:
        remark = detail.take("remark", list, None)
        return {
            "head": tuple(map(text_from, detail.take_list("head", list))),
            "lines": tuple(tuple(map(cell_from, line)) for line in detail.take_list("rows", list)),
            "members": detail.take_list("uses", str),
            "remark": None if remark is None else text_from(remark),
            "digits": detail.take("digits", int, None),
            "gives": detail.take_list("gives", str),
        }

    def _own_fields_renamed(self, rename: Rename) -> dict[str, Any]:
        def renamed(cell: Cell) -> Cell:
            if isinstance(cell, ChosenText):
                return replace(cell, by=rename(cell.by))
            return rename(cell) if isinstance(cell, str) else cell

        return {
            "lines": tuple(tuple(map(renamed, line)) for line in self.lines),
            "members": tuple(map(rename, self.members)),
            "gives": tuple(map(rename, self.gives)),
        }


def _cell_data(cell: Cell) -> Any:
    if isinstance(cell, ChosenText):
        return {"by": cell.by, "texts": [text_data(text) for text in cell.texts]}
    return {"text": text_data(cell)} if isinstance(cell, Text) else cell


def cell_from(data: Any) -> Cell:
    if data is None or isinstance(data, str):
        return data
    if "by" in data:
        return ChosenText(data["by"], tuple(map(text_from, data["texts"])))
    return text_from(data["text"])
