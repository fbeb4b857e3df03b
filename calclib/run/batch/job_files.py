"""What a report is known to need before it runs: as a fingerprint, and as a worker's copy."""

import hashlib
import json
import os
import re
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from urllib.parse import unquote

from calclib.core.stored.result import digest
from calclib.core.text import Text
from calclib.libraries import find_report, installed
from calclib.loads.frame.table import FrameTable
from calclib.readers.frames.model import Frame
from calclib.resources import NOTEBOOKS, PACKAGE, TEMPLATES
from calclib.run.cases.case import Case
from calclib.run.cases.reading import read_case
from calclib.run.runner import Job

_CASE, _EXCERPT = "case.yaml", "frame.json"
# A sub-calculation whose file is not spelt out may be any notebook.
_COMPUTED_NAME = re.compile(r"""\.include\((?!(?:\\n|[\s",])*(?:\\"|')[^"']+["']\s*,)""")
_LIBRARIES = "typst matplotlib numpy scipy sympy pyfe3d math-core markdown-it-py".split()


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "none"


@cache
def library_hash() -> str:
    """Hash the code itself, so that an edit counts even if the version does not change."""
    found = hashlib.sha256(" ".join(map(_version, _LIBRARIES)).encode())
    others = [library for library in installed() if not library.is_bundled]
    found.update(repr(others).encode())
    for root, pattern in (
        *((library.folder, "**/*") for library in others if library.folder),
        (PACKAGE, "**/*.py"),
        (NOTEBOOKS, "*.ipynb"),
        (TEMPLATES, "**/*.json"),
        (TEMPLATES, "report.*"),
    ):
        for path in sorted(root.glob(pattern), key=Path.as_posix):
            if path.is_dir() or {"__pycache__", ".ipynb_checkpoints"} & set(path.parts):
                continue
            found.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as git may check it out
    return found.hexdigest()


def _beside_notebook(job: Job, out: Path) -> list[Path]:
    """Return a user's modules, and any file that the notebook or those modules name."""
    root, files = job.declared.path.parent, []
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith((".", "__pycache__"))
            and not Path(folder, name, "pyvenv.cfg").exists()
            and Path(folder, name).resolve() != out.resolve()
        )
        files += [Path(folder, name) for name in sorted(names)]
    found = [path for path in files if path.suffix == ".py"]
    texts = [json.dumps(job.declared.notebook["cells"], ensure_ascii=False), *map(_text, found)]
    for text in texts:  # which grows, as a notebook that is run by %run may name more
        spelt = text + unquote(text)
        named = [path for path in files if path.name in spelt and path not in found]
        if _COMPUTED_NAME.search(text):
            named += [p for p in files if p.suffix == ".ipynb" and p not in (*found, *named)]
        texts += [_text(path) for path in named if path.suffix == ".ipynb"]
        found += named
    return found


def _text(path: Path) -> str:
    return path.read_text("utf-8", "replace")


@dataclass(frozen=True)
class JobFiles:
    case: Case
    files: dict[str, Path]
    """By their place in a worker's copy."""
    folder: Path | None = None
    """Where a user's notebook runs."""

    @staticmethod
    def of(job: Job, out: Path) -> "JobFiles":
        case = job.case
        files: dict[str, Path] = {}
        if not find_report(case.report):
            for path in (job.declared.path, *_beside_notebook(job, out)):
                files[f"notebook/{path.relative_to(job.declared.path.parent).as_posix()}"] = path
        for name in case.table_inputs(job.declared.inputs):
            path = case.beside(case.table(name)["file"])
            files[f"tables/{name}/{path.name}"] = path
        if logo := case.firm.logo:
            files[f"logo{logo.suffix}"] = logo
        if template := case.firm.template:
            for path in filter(Path.is_file, sorted(template.iterdir())):
                files[f"template/{path.name}"] = path
        if isinstance(job.loads, FrameTable):
            case = replace(case, export=job.loads.frame)
        return JobFiles(case, files, job.folder)

    def _case_file(self) -> bytes:
        """Write the case, with each path changed to that of the copy."""
        case, places = self.case, {path: place for place, path in self.files.items()}
        tables = {
            name: case.table(name) | {"file": place}
            for name in case.inputs
            for place in self.files
            if place.startswith(f"tables/{name}/")
        }
        logo, template = case.firm.logo, case.firm.template
        moved = replace(
            case,
            path=Path(_CASE),
            report=next((p for p in self.files if p.startswith("notebook/")), case.report),
            inputs=case.inputs | {name: table["file"] for name, table in tables.items()},
            tables=tables,
            frame=case.frame and case.frame | {"frame": [_EXCERPT]},
            firm=replace(
                case.firm, logo=logo and Path(places[logo]), template=template and Path("template")
            ),
        )
        return moved.text(Path()).encode()

    def packed(self) -> "Packed":
        contents = {place: path.read_bytes() for place, path in self.files.items()}
        if self.case.export:
            contents[_EXCERPT] = json.dumps(self.case.export.to_data()).encode()
        warnings = [(text("en"), text("ja")) for text in self.case.warnings]
        return Packed(contents | {_CASE: self._case_file()}, library_hash(), warnings)


@dataclass(frozen=True)
class Packed:
    """Only bytes and text, since a worker may have another operating system."""

    contents: dict[str, bytes]
    library: str
    warnings: list[tuple[str, str]]
    """Those of the case file as it was typed, which its copy would not raise."""

    def fingerprint(self) -> str:
        hashes = {place: hashlib.sha256(data).hexdigest() for place, data in self.contents.items()}
        return digest([self.library, hashes, self.warnings])

    def unpack(self, folder: Path) -> Case:
        for place, content in self.contents.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            (folder / place).write_bytes(content)
        case = replace(read_case(folder / _CASE), warnings=[Text(*w) for w in self.warnings])
        if _EXCERPT in self.contents:
            return replace(case, export=Frame.from_data(json.loads(self.contents[_EXCERPT])))
        return case
