"""Finds what is in `first_release` under the names by which old notebooks know it."""

from collections.abc import Callable
from importlib import import_module


def from_first_release(module: str, *names: str, home: str = "") -> Callable[[str], object]:
    """Return a `__getattr__` for `module`, which loads these names when they are asked for."""
    method = home or module.split(".")[2]

    def find(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"calclib.steel.first_release.{method}"), name)

    return find
