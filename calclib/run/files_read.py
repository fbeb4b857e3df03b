"""What a user's notebook read as it ran, so that its report is reused only while that stands."""

import hashlib
import json
import os
import re
import sys
import sysconfig
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from calclib.resources import NOTEBOOKS, PACKAGE, TEMPLATES

UNKNOWN = "unknown"
"""A state that no file is ever found in again."""
_EVENTS = frozenset({"open", "os.listdir", "os.scandir", "sqlite3.connect"})
_ANEW = os.O_TRUNC | os.O_EXCL
_GO_BETWEENS = ("os", "pathlib", "glob", "shutil")
# These search folders and keep caches for their own ends.
_HOUSEKEEPERS = ("importlib.metadata", "importlib_metadata", "matplotlib.font_manager", "tempfile")


def state_of(path: Path) -> str:
    """Return a hash of a file's bytes, or of the names in a folder."""
    try:
        if path.is_dir():
            names = sorted({entry.name for entry in path.iterdir()} - {"__pycache__"})
            return hashlib.sha256(json.dumps(names).encode()).hexdigest()
        if not path.is_file():
            return UNKNOWN if path.exists() else "absent"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return UNKNOWN


@dataclass
class FilesRead:
    folder: str = ""
    """The notebook's. A copy of the project would read other files than these."""
    states: dict[str, str] = field(default_factory=dict)
    """By absolute path, as each was when first read."""

    def still_stand(self, folder: Path | None) -> bool:
        if not self.states:
            return True
        if folder is None or str(folder.resolve()) != self.folder:
            return False
        return all(
            state != UNKNOWN and state_of(Path(path)) == state
            for path, state in self.states.items()
        )

    def without(self, files: Mapping[Path, bytes]) -> "FilesRead":
        """Drop the files sent to a distant worker. The others cannot be checked from here."""
        sent = {path.resolve(): hashlib.sha256(data).hexdigest() for path, data in files.items()}
        others = (p for p, state in self.states.items() if sent.get(Path(p).resolve()) != state)
        return FilesRead(self.folder, dict.fromkeys(others, UNKNOWN))


class _Recorder:
    """An audit hook, which writes a line to the log for each file or folder that is read."""

    def __init__(self, log: str) -> None:
        self._log = Path(log).open("ab", buffering=0)  # noqa: SIM115  (until the kernel ends)
        self._seen: set[Path] = set()
        self._busy = threading.local()
        installed = [
            *(p for p in sys.path if re.search(r"-packages$|python\d+\.zip$", p)),
            *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
            *(PACKAGE, NOTEBOOKS, TEMPLATES, Path(log).parent),
            *(("/proc", "/sys", "/dev/null", "/dev/urandom") if os.name == "posix" else ()),
        ]
        self._left_out = [Path(folder).resolve() for folder in map(str, installed)]

    def __call__(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _EVENTS or vars(self._busy):
            return
        self._busy.now = True  # hashing a file opens it
        try:
            self._note(event, arguments)
        except Exception:  # which must not stop the notebook
            self._write("", UNKNOWN)
        finally:
            del self._busy.now

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if isinstance(arguments[0], int) or arguments[0] == ":memory:":
            return
        name = os.fsdecode(arguments[0] or ".")
        path = Path(name).absolute()
        flags = arguments[2] if event == "open" else 0
        if path.suffix == ".pyc" and (path.parent.name == "__pycache__" or sys.pycache_prefix):
            path = Path(source_from_cache(str(path)))
        if path in self._seen or (flags & os.O_WRONLY and not flags & _ANEW):
            return
        # What the notebook has written itself is no input.
        if flags & _ANEW or any(map(path.resolve().is_relative_to, self._left_out)):
            self._seen.add(path)
        elif not _is_housekeeping(event):
            self._seen.add(path)
            self._write(str(path), UNKNOWN if name.startswith("file:") else state_of(path))

    def _write(self, path: str, state: str) -> None:
        self._log.write(json.dumps([path, state]).encode() + b"\n")


def _is_housekeeping(event: str) -> bool:
    frame = sys._getframe(3)
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _GO_BETWEENS:
        frame = frame.f_back
    module: str = frame.f_globals.get("__name__", "")
    # The import system opens a file only to load it, as pkgutil.get_data does.
    if module in ("importlib._bootstrap_external", "_frozen_importlib_external"):
        return event != "open"
    return module in _HOUSEKEEPERS


def record_to(log: str) -> None:
    """Start logging reads. The kernel calls this before the notebook's first cell."""
    sys.addaudithook(_Recorder(log))


def read_log(log: Path) -> dict[str, str]:
    try:
        return dict(map(json.loads, reversed(log.read_bytes().splitlines())))
    except (OSError, ValueError):
        return {"": UNKNOWN}
