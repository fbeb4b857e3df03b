"""An included notebook imports the modules beside itself, as it does when it is run alone."""

import contextlib
import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from calclib.libraries import installed

_STANDARD = sysconfig.get_path("stdlib")


@contextlib.contextmanager
def working_in(folder: Path) -> Iterator[None]:
    """Enter a notebook's folder. Python keeps one module of a name, so ours are put aside."""
    outer = Path.cwd()
    if folder.samefile(outer):
        yield
        return
    ours, search_path = _take_out(outer, folder), list(sys.path)
    # What is not beside it is still looked for where the including notebook looks.
    sys.path += [str(outer / entry) for entry in search_path if not Path(entry).is_absolute()]
    first = next(i for i, entry in enumerate(sys.path) if not _is_pythons(entry))
    sys.path.insert(first, str(folder))
    try:
        with contextlib.chdir(folder):
            yield
    finally:
        _take_out(outer, folder)
        sys.path[:] = search_path
        sys.modules.update(ours)


def _is_installed(place: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(place).parts)


def _is_pythons(entry: str) -> bool:
    return (entry.startswith(_STANDARD) or entry.endswith(".zip")) and not _is_installed(entry)


def _authors_modules() -> Iterator[tuple[str, Path]]:
    """Yield the name and the place of each imported module that is no part of the program."""
    program = {*sys.stdlib_module_names, "calclib", "__main__"}
    for name, module in list(sys.modules.items()):
        if "." in name or name in program:
            continue
        facts = getattr(module, "__dict__", {})
        place = facts.get("__file__") or next(iter(facts.get("__path__", ())), "")
        if not place or _is_installed(place) or _is_pythons(place):
            continue
        if not any(library.holds(name) for library in installed()):
            yield name, Path(os.path.normpath(place))


def _take_out(outer: Path, inner: Path) -> dict[str, ModuleType]:
    """Make Python forget the modules of both folders, and any that has a namesake in the inner."""
    names = {
        name
        for name, place in _authors_modules()
        if place.is_relative_to(outer)
        or (inner / f"{name}.py").exists()
        or (inner / name / "__init__.py").exists()
    }
    for entry in list(sys.path_importer_cache):
        if not Path(entry).is_absolute():  # "lib" is another folder from there
            del sys.path_importer_cache[entry]
    found = [name for name in list(sys.modules) if name.partition(".")[0] in names]
    return {name: sys.modules.pop(name) for name in found}
