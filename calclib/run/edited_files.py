"""Telling a file that the user has edited from one that is still as calclib wrote it.

A report's notebook carries the hashes of its files, its own among them. Any other file has a note.
"""

import contextlib
import hashlib
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from calclib.run.paths import is_taken

_HASHES, _BLANK = "calclib_files", "0" * 64


def with_hashes(notebook: dict[str, Any], others: Mapping[str, bytes]) -> bytes:
    """Return an executed notebook's file, with the hashes of the files that go with it."""
    hashes = {suffix: hashlib.sha256(content).hexdigest() for suffix, content in others.items()}
    metadata = {**notebook["metadata"], _HASHES: {**hashes, ".ipynb": _BLANK}}
    text = json.dumps({**notebook, "metadata": metadata}, indent=1, ensure_ascii=False) + "\n"
    before, _, after = text.encode().rpartition(_BLANK.encode())
    return before + hashlib.sha256(text.encode()).hexdigest().encode() + after


def hashes_in(notebook: bytes) -> dict[str, str]:
    """Return the hash of each file as it was written, by suffix; the notebook's, if it still is."""
    stated = re.search(rb'\n  "%b": (\{[^{}]*\})' % _HASHES.encode(), notebook)
    with contextlib.suppress(ValueError, KeyError, AttributeError):
        hashes: dict[str, str] = json.loads(stated[1]) if stated else {}
        own = hashes.pop(".ipynb")
        if hashlib.sha256(notebook.replace(own.encode(), _BLANK.encode())).hexdigest() == own:
            hashes[".ipynb"] = hashlib.sha256(notebook).hexdigest()
        return hashes
    return {}


def _note_of(path: Path) -> Path:
    """Return where a file's hash is kept, under a name that does not grow with the file's."""
    key = hashlib.sha256(path.name.encode(errors="replace")).hexdigest()[:12]
    return path.parent / ".calclib" / f"{key}.hash"


def _hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _noted(path: Path) -> list[str]:
    with contextlib.suppress(OSError, ValueError):
        return _note_of(path).read_text("ascii").split()
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        # A batch of version 0.1.0 kept its hashes here.
        stamp = json.loads((path.parent / ".calclib" / f"{path.stem}.json").read_bytes())
        return [stamp["files"][path.suffix]]
    return []


def note_coming(path: Path, content: bytes) -> None:
    """Note both the file that is there and its successor, since the run may end between them."""
    hashes = [hashlib.sha256(content).hexdigest()]
    with contextlib.suppress(OSError):
        hashes.append(_hash_of(path))
    with contextlib.suppress(OSError):  # without its note, the file is only taken for edited
        note = _note_of(path)
        note.parent.mkdir(exist_ok=True)
        note.write_text(" ".join(hashes), "ascii")


def drop_note(path: Path) -> None:
    with contextlib.suppress(OSError):
        note = _note_of(path)
        note.unlink()
        note.parent.rmdir()


def may_be_edited(path: Path, coming: bytes | None = None) -> bool:
    """Return whether anything might be lost if the file were deleted, or replaced by `coming`."""
    try:
        found = _hash_of(path)
    except OSError:
        return is_file(path)
    if coming is not None and found == hashlib.sha256(coming).hexdigest():
        return False
    with contextlib.suppress(OSError):
        if hashes_in(path.with_suffix(".ipynb").read_bytes()).get(path.suffix) == found:
            return False
    return found not in _noted(path)


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (which, unlike Path's, takes any length)


def set_aside(path: Path) -> Path:
    """Rename it to the first free one of `a.superseded.docx`, `a.superseded-2.docx` and so on."""
    free, number = path.with_suffix(f".superseded{path.suffix}"), 1
    while is_taken(free):
        number += 1
        free = path.with_suffix(f".superseded-{number}{path.suffix}")
    return path.replace(free)
