"""A notebook's parameters, without the other names that share their namespace."""

import sys
from collections.abc import Iterator, Mapping
from types import ModuleType
from typing import Any

from calclib.notebook.source.cell import Import, read_cell

_UNSET = object()
INJECTED = "# Parameters\n"
"""How papermill starts the cell that it injects."""


def injected(shell: Any) -> dict[str, Any]:
    """Return what papermill gave. Unlike a variable, it cannot be left from an earlier run."""
    values: dict[str, Any] = {}
    for source in shell.history_manager.input_hist_parsed if shell is not None else ():
        if source.startswith(INJECTED) and read_cell(source).has_only_plain_values:
            values |= read_cell(source).plain_values
    return values


def _brought_in(one: Import, name: str, value: object) -> bool:
    if not one.name or one.alias not in ("*", name):
        return False
    names = getattr(sys.modules.get(one.module), "__dict__", {})
    return names.get(name if one.name == "*" else one.name, _UNSET) is value


class Parameters(Mapping[str, Any]):
    """A name that an import or one of IPython's start-up files brought in is no parameter.

    Where one has covered a parameter, as NumPy's `e` may, the parameter's own value is given.
    What papermill injects goes before a mapping that is not the notebook's namespace.
    """

    def __init__(self, namespace: Mapping[str, Any], shell: Any) -> None:
        self._namespace = namespace
        self._shell = shell if shell is not None and namespace is shell.user_ns else None
        self._injecting = shell if self._shell is None else None

    def replaces_example(self, name: str) -> bool:
        # In a notebook no variable does: `grade = calc.input("grade", ...)` leaves one behind.
        return name in (self if self._shell is None else injected(self._shell))

    def __getitem__(self, name: str) -> Any:
        given = injected(self._injecting)
        if name in given:
            return given[name]
        value = self._namespace[name]
        is_foreign = callable(value) or isinstance(value, ModuleType)
        if self._shell is None:
            cells = []
        else:
            cells = [read_cell(source) for source in self._shell.history_manager.input_hist_parsed]
            is_foreign = is_foreign or self._shell.user_ns_hidden.get(name, _UNSET) is value
        imports = (one for cell in cells for one in cell.imports)
        is_foreign = is_foreign or any(_brought_in(one, name, value) for one in imports)
        if not is_foreign:
            return value
        for cell in reversed(cells):
            if name in cell.plain_values:
                return cell.plain_values[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (name for name in {**self._namespace, **injected(self._injecting)} if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)
