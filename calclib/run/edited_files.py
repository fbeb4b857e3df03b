"""Telling a file that the user has edited from one that is still as calclib wrote it."""

import contextlib
import hashlib
import os
from pathlib import Path


def _note_of(path: Path) -> Path:
    """Return where a file's hash is kept, under a name that does not grow with the file's."""
    key = hashlib.sha256(path.name.encode(errors="replace")).hexdigest()[:12]
    return path.parent / ".calclib" / f"{key}.hash"


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def note_written(path: Path, content: bytes) -> None:
    with contextlib.suppress(OSError):  # without its note, the file is only taken for edited
        note = _note_of(path)
        note.parent.mkdir(exist_ok=True)
        note.write_bytes(_hash(content))


def drop_note(path: Path) -> None:
    with contextlib.suppress(OSError):
        note = _note_of(path)
        note.unlink()
        note.parent.rmdir()


def may_be_edited(path: Path) -> bool:
    try:
        return _hash(path.read_bytes()) != _note_of(path).read_bytes()
    except OSError:
        return is_file(path)


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (which, unlike Path's, takes any length)


def set_aside(path: Path) -> Path:
    """Rename it to the first free one of `a.superseded.docx`, `a.superseded-2.docx` and so on."""
    free, number = path.with_suffix(f".superseded{path.suffix}"), 1
    while free.exists():
        number += 1
        free = path.with_suffix(f".superseded-{number}{path.suffix}")
    return path.rename(free)
