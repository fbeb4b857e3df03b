"""All that one report is made from: as a fingerprint, and as a copy for a distant worker."""

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

import calclib
from calclib.render.result import digest
from calclib.resources import NOTEBOOKS, TEMPLATES
from calclib.run.case import Case
from calclib.run.catalog import built_in_notebook
from calclib.run.runner import Job

_LIBRARIES = (
    "typst",
    "matplotlib",
    "numpy",
    "scipy",
    "sympy",
    "pyfe3d",
    "math-core",
    "markdown-it-py",
)


@cache
def library_hash() -> str:
    """Of the code itself, so that an edit counts even if the version does not change."""
    found = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for root, pattern in (
        (Path(calclib.__file__).parent, "**/*.py"),
        (NOTEBOOKS, "*.ipynb"),
        (TEMPLATES, "*.*"),
    ):
        for path in sorted(root.glob(pattern), key=Path.as_posix):
            found.update(path.read_bytes())
    return found.hexdigest()


def _beside_notebook(job: Job, out: Path) -> Iterator[Path]:
    """A user's modules, and any file that the notebook or those modules name."""
    root, files = job.declared.path.parent, []
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(
            name
            for name in folders
            if name[0] not in "._"
            and not Path(folder, name, "pyvenv.cfg").exists()
            and Path(folder, name).resolve() != out.resolve()
        )
        files += [Path(folder, name) for name in sorted(names)]
    text = json.dumps(job.declared.notebook["cells"], ensure_ascii=False)
    text += "".join(path.read_text("utf-8", "replace") for path in files if path.suffix == ".py")
    return (
        path
        for path in files
        if path.suffix == ".py" or (path.name in text and path.suffix != ".ipynb")
    )


@dataclass(frozen=True)
class Parcel:
    case: Case
    files: dict[str, Path]
    """By their place in a worker's copy."""

    @staticmethod
    def of(job: Job, out: Path) -> "Parcel":
        case = job.case
        files: dict[str, Path] = {}
        if not built_in_notebook(case.report):
            paths = (job.declared.path, *_beside_notebook(job, out))
            files |= {
                f"notebook/{path.relative_to(job.declared.path.parent).as_posix()}": path
                for path in paths
            }
        for name in case.table_inputs(job.declared.inputs):
            path = case.beside(case.table(name)["file"])
            files[f"tables/{name}{path.suffix}"] = path
        if logo := case.firm.logo:
            files[f"logo{logo.suffix}"] = logo
        if template := case.firm.template:
            files |= {
                f"template/{path.name}": path
                for path in sorted(template.iterdir())
                if path.is_file()
            }
        return Parcel(case, files)

    def _moved(self, folder: Path) -> Case:
        case, places = (
            self.case,
            {Path(place).with_suffix("").as_posix(): place for place in self.files},
        )
        tables = {
            name: case.table(name) | {"file": places[f"tables/{name}"]}
            for name in case.inputs
            if f"tables/{name}" in places
        }
        logo, template = (
            case.firm.logo and folder / places["logo"],
            case.firm.template and folder / "template",
        )
        return replace(
            case,
            path=folder / "case.yaml",
            report=next(
                (place for place in self.files if place.startswith("notebook/")), case.report
            ),
            inputs=case.inputs | {name: table["file"] for name, table in tables.items()},
            tables=tables,
            firm=replace(case.firm, logo=logo, template=template),
        )

    def fingerprint(self) -> str:
        contents = {
            place: hashlib.sha256(path.read_bytes()).hexdigest()
            for place, path in self.files.items()
        }
        return digest([library_hash(), contents, self._moved(Path()).data(Path())])

    def packed(self) -> "Packed":
        return Packed(
            self, {place: path.read_bytes() for place, path in self.files.items()}, library_hash()
        )


@dataclass(frozen=True)
class Packed:
    parcel: Parcel
    contents: dict[str, bytes]
    library: str

    def unpack(self, folder: Path) -> Case:
        for place, content in self.contents.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            (folder / place).write_bytes(content)
        return self.parcel._moved(folder)
