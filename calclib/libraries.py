"""The installed method libraries, steel among them, and their reports. Nothing is imported here."""

import json
import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from calclib.core.errors import refuse
from calclib.resources import EXAMPLES, NOTEBOOKS
from calclib.version import __version__

GROUP = "calclib.libraries"
_ALTERNATIVE = re.compile(r"(?P<report>.+?)\.(?P<input>\w+)=(?P<choice>.+)")


@dataclass(frozen=True)
class Alternative:
    """`tie.shape=tube.ipynb`, which runs in the place of `tie.ipynb` when `shape` is `tube`."""

    report: str
    input: str
    choice: str
    path: Path


@dataclass(frozen=True)
class Library:
    name: str
    package: str
    version: str

    @property
    def is_bundled(self) -> bool:
        return self.package.startswith("calclib.")

    @cached_property
    def folder(self) -> Path | None:
        """The package's folder, or None if it is registered, but gone."""
        try:
            spec = find_spec(self.package)
        except (ImportError, ValueError):
            return None
        return next(map(Path, spec.submodule_search_locations or ()), None) if spec else None

    @cached_property
    def _files(self) -> dict[str, Path]:
        if self.is_bundled:
            return _notebooks_in(NOTEBOOKS)
        return _notebooks_in(self.folder / "notebooks") if self.folder else {}

    @cached_property
    def alternatives(self) -> list[Alternative]:
        matches = [(_ALTERNATIVE.fullmatch(name), path) for name, path in self._files.items()]
        found = [Alternative(**match.groupdict(), path=path) for match, path in matches if match]
        return [other for other in found if other.report in self._files]

    @cached_property
    def notebooks(self) -> dict[str, Path]:
        """Each report's own notebook, by the report's name."""
        others = {other.path for other in self.alternatives}
        return {name: path for name, path in self._files.items() if path not in others}

    def holds(self, dotted: str) -> bool:
        """Return whether a module or a formula of this name would be the library's."""
        return f"{dotted}.".startswith(f"{self.package}.")


@dataclass(frozen=True)
class Report:
    library: Library
    path: Path

    @property
    def full_name(self) -> str:
        return f"{self.library.name}/{self.path.stem}"

    @property
    def heading(self) -> str:
        return heading_of(self.path)

    @property
    def alternatives(self) -> list[Alternative]:
        return [other for other in self.library.alternatives if other.report == self.path.stem]

    def starters(self, name: str) -> dict[str, Path]:
        """Return the notebooks by what `calclib new` calls them, if the report is called `name`."""
        others = {f"{name}.{one.input}={one.choice}": one.path for one in self.alternatives}
        return {name: self.path} | others


def heading_of(notebook: Path) -> str:
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        texts = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
        return next((text.split("\n")[0].strip("# ") for text in texts), "")
    except (ValueError, LookupError, TypeError):
        return "(this notebook is damaged)"


def examples() -> dict[str, Path]:
    """Return the gallery. These are no reports: a case file can name only a copy of one."""
    return _notebooks_in(EXAMPLES)


def _notebooks_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.ipynb"))}


@cache
def installed() -> tuple[Library, ...]:
    found = set()
    for entry in entry_points(group=GROUP):
        version = entry.dist.version if entry.dist and entry.dist.name != "calclib" else __version__
        found.add(Library(entry.name, entry.module, version))
    return tuple(sorted(found, key=lambda one: (not one.is_bundled, one.name, one.package)))


def _offered() -> list[Report]:
    return [Report(one, path) for one in installed() for path in one.notebooks.values()]


def _answering_to(name: str) -> list[Report]:
    """Return the reports of this name. No other library can take a bundled report's name."""
    found = [report for report in _offered() if name in (report.path.stem, report.full_name)]
    return [report for report in found if report.library.is_bundled] or found


def reports() -> dict[str, Report]:
    """Return each report under its name, or as LIBRARY/NAME where that is another's too."""
    found = {}
    for report in _offered():
        is_alone = _answering_to(report.path.stem) == [report]
        found[report.path.stem if is_alone else report.full_name] = report
    return found


def find_report(name: str) -> Report | None:
    found = _answering_to(name)
    if len(found) > 1:
        choices = " or ".join(report.full_name for report in found)
        raise refuse(name, f"more than one library has this report; write {choices}")
    return found[0] if found else None
