"""The copy of a job that a distant worker gets.

What a notebook will open can only be guessed. A wrong guess stops its run, or has it run again.
"""

import json
import os
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import unquote

from calclib.core.text import Text
from calclib.libraries import find_report, installed
from calclib.loads.frame.table import FrameTable
from calclib.readers.frames.model import Frame
from calclib.run.cases.case import Case
from calclib.run.cases.reading import read_case
from calclib.run.kept.keys import library_hash
from calclib.run.kept.places import is_in, is_installed, prefixes
from calclib.run.kept.reads import UNKNOWN, Read, Reads
from calclib.run.runner import Job

_CASE, _EXCERPT = "case.yaml", "frame.json"
# A sub-calculation whose file is not spelt out may be any notebook.
_COMPUTED_NAME = re.compile(r"""\.include\((?!(?:\\n|[\s",])*(?:\\"|')[^"']+["']\s*,)""")
_SCRATCH = re.compile(r"calclib-\w{8}")


def with_excerpt(job: Job) -> Case:
    """Return the job's case, with as much of a frame's export as it uses."""
    if isinstance(job.loads, FrameTable):
        return replace(job.case, export=job.loads.frame)
    return job.case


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
        return JobFiles(with_excerpt(job), files, job.folder)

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
        originals = self.files | {"notebook": self.folder, "template": self.case.firm.template}
        homes = {place: str(path.absolute()) for place, path in originals.items() if path}
        return Packed(contents | {_CASE: self._case_file()}, library_hash(), warnings, homes)


@dataclass(frozen=True)
class Packed:
    """Only bytes and text, since a worker may have another operating system."""

    contents: dict[str, bytes]
    library: str
    warnings: list[tuple[str, str]]
    """Those of the case file as it was typed, which its copy would not raise."""
    homes: dict[str, str]
    """Where each file and folder of the copy came from."""

    def unpack(self, folder: Path) -> Case:
        for place, content in self.contents.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            (folder / place).write_bytes(content)
        case = replace(read_case(folder / _CASE), warnings=[Text(*w) for w in self.warnings])
        if _EXCERPT in self.contents:
            return replace(case, export=Frame.from_data(json.loads(self.contents[_EXCERPT])))
        return case

    def reads_at_home(self, reads: Reads, copy: Path) -> Reads:
        """Return a worker's reads as ones that can be looked at from where the job was sent."""
        libraries = prefixes(library.folder for library in installed() if library.folder)
        found = {}
        for (aspect, name), state in reads.items():
            path = Path(os.path.normpath(name))
            if path.is_relative_to(copy):
                home = self._home_of(path.relative_to(copy))
                found[Read(aspect, home)] = state if home else UNKNOWN
            elif aspect == "module" or is_installed(name) or is_in(name, libraries):
                continue  # the program, which a worker is to share
            elif not _is_another_jobs(path):
                found[Read("unseen", name)] = UNKNOWN
        return found

    def _home_of(self, place: Path) -> str:
        for start in (place, *place.parents):
            if home := self.homes.get(start.as_posix()):
                return "/".join([home, *place.relative_to(start).parts])
        return ""


def _is_another_jobs(path: Path) -> bool:
    """A worker's threads share one recording."""
    scratch = (folder for folder in path.parents if _SCRATCH.fullmatch(folder.name))
    return any(
        folder.parent.resolve() == Path(tempfile.gettempdir()).resolve() for folder in scratch
    )
