"""What a run read, and how to look at each of those things again."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from importlib.machinery import all_suffixes
from pathlib import Path
from typing import Literal, NamedTuple

UNKNOWN = "unknown"
"""A state that nothing is ever found in again."""
MAX_BYTES = 1_000_000_000
"""A larger file is not hashed, so whatever reads it runs every time."""

Aspect = Literal["content", "presence", "date", "module", "variable", "unseen"]


class Read(NamedTuple):
    aspect: Aspect
    name: str
    """A path as it was spelt, links and all, but absolute; or a variable of the environment."""


Reads = dict[Read, str]
"""The state in which each thing was found."""


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def _content(name: str) -> str:
    """Return a hash of a file's bytes, or of the names in a folder."""
    path = Path(name)
    if path.is_dir():
        return _hash(json.dumps(sorted({entry.name for entry in path.iterdir()} - {"__pycache__"})))
    if not path.exists():
        return "absent"
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        return UNKNOWN
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _presence(name: str) -> str:
    """Return whether it is a file or a folder, and where it leads if a link is on the way."""
    path = Path(name)
    kind = "folder" if path.is_dir() else str(path.exists())
    target = path.resolve()
    return kind if target == Path(os.path.normpath(path)) else f"{kind} {target}"


def _date(name: str) -> str:
    path = Path(name)
    if not path.exists():
        return "absent"
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def _module(name: str) -> str:
    """Return the forms in which an import would find this module."""
    endings = ("", "/__init__.py", *all_suffixes())
    return repr([ending for ending in endings if Path(name + ending).exists()])


_LOOKS: Mapping[Aspect, Callable[[str], str]] = {
    "content": _content,
    "presence": _presence,
    "date": _date,
    "module": _module,
    "variable": lambda name: _hash(repr(os.environ.get(name))),
    "unseen": lambda name: UNKNOWN,
}


def state_of(read: Read) -> str:
    try:
        return _LOOKS[read.aspect](read.name)
    except (OSError, ValueError, RuntimeError):
        return UNKNOWN


def merged(*parts: Reads) -> Reads:
    """Return the reads of a whole run. What its parts found in two states is unknown."""
    whole: Reads = {}
    for part in parts:
        for read, state in part.items():
            if whole.setdefault(read, state) != state:
                whole[read] = UNKNOWN
    return whole


def to_json(reads: Reads) -> bytes:
    return json.dumps([[*read, state] for read, state in reads.items()]).encode()


def from_json(text: bytes) -> Reads:
    return {Read(aspect, name): state for aspect, name, state in json.loads(text)}
