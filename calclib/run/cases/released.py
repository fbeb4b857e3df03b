"""`calclib.run.case`, for programs that change a case in place. calclib itself never does."""

from pathlib import Path
from typing import Any

from calclib.run.cases import case, reading
from calclib.run.cases.case import DETAILS, MAX_TITLE_LENGTH, title_line
from calclib.run.cases.read_only import ReadOnlyDict, ReadOnlyList, editable
from calclib.run.cases.reading import read_table_options

__all__ = ["DETAILS", "MAX_TITLE_LENGTH", "Case", "read_case", "read_table_options", "title_line"]


class Case(case.Case):
    """A case whose fields can be set, and whose dictionaries and lists are its own to change."""

    __setattr__ = object.__setattr__

    def __post_init__(self) -> None:
        # Plain dictionaries stay the caller's own objects.
        for name, value in vars(self).items():
            if isinstance(value, ReadOnlyDict | ReadOnlyList):
                setattr(self, name, editable(value))

    def assign(self, name: str, value: str, place: str) -> None:
        for key, new in vars(self.with_value(name, value, place)).items():
            old = getattr(self, key)
            if new is not old and isinstance(old, dict):
                old.clear()
                old.update(new)
            elif new is not old:
                old[:] = new


def read_case(path: Path, *changes: Any, **options: Any) -> Case:
    return Case(**vars(reading.read_case(path, *changes, **options)))
