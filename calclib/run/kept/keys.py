"""What decides a result besides the files that its run reads: the program, and the case."""

import hashlib
import json
import os
import sys
from dataclasses import is_dataclass, replace
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from calclib.libraries import installed
from calclib.readers.frames.model import Frame
from calclib.resources import NOTEBOOKS, TEMPLATES, code_hash
from calclib.run.cases.case import Case
from calclib.run.kept.places import is_installed

_LIBRARIES = "typst matplotlib numpy scipy sympy pyfe3d math-core markdown-it-py".split()


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "none"


@cache
def library_hash() -> str:
    """Hash the code itself, which a distant worker must share. An edit changes no version."""
    found = hashlib.sha256(" ".join([code_hash(), *map(_version, _LIBRARIES)]).encode())
    others = [library for library in installed() if not library.is_bundled]
    found.update(repr(others).encode())
    for root, pattern in (
        *((library.folder, "**/*") for library in others if library.folder),
        (NOTEBOOKS, "*.ipynb"),
        *((TEMPLATES, pattern) for pattern in ("[!.]*", "translations/*.json", "fonts/*")),
    ):
        for path in sorted(root.glob(pattern), key=Path.as_posix):
            if path.is_dir() or {"__pycache__", ".ipynb_checkpoints"} & set(path.parts):
                continue
            found.update(path.relative_to(root).as_posix().encode())
            found.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as git may check it out
    return found.hexdigest()


@cache
def program_hash() -> str:
    """Hash calclib, Python, the version of every package, and where modules are looked for."""
    folders = [Path(folder) for folder in sys.path if is_installed(folder)]
    packages = sorted(str(path) for folder in folders for path in folder.glob("*-info"))
    paths = sorted(path.read_bytes().hex() for folder in folders for path in folder.glob("*.pth"))
    places = [library.folder for library in installed()]
    return key_of(library_hash(), sys.version, packages, paths, places, os.getenv("PYTHONPATH"))


def key_of(*values: object) -> str:
    """Hash values whole, so that a field which a case gains later cannot be forgotten."""
    return hashlib.sha256(json.dumps(values, default=_plain).encode()).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, Path):
        return [os.path.normpath(value.absolute()), str(value.resolve())]
    if isinstance(value, Frame):
        return value.files  # which has the hash of the bytes that it was read from
    if isinstance(value, Case):
        # No report prints where a value was typed, so a row may move in its table.
        return vars(replace(value, places={}, changes=(), translations={}))
    if is_dataclass(value):
        return vars(value)
    return repr(value)
