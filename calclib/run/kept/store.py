"""The one store: a batch's reports, a book's chapters and their pages are all kept here."""

import contextlib
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from calclib.run.kept.keys import program_hash
from calclib.run.kept.reads import UNKNOWN, Reads, from_json, state_of, to_json
from calclib.run.paths import is_taken, of_any_length


@dataclass(frozen=True)
class Kept:
    content: bytes
    reads: Reads
    """A result that is made from this one rests on these too."""


class Store:
    """A result that cannot be kept, or is damaged, is only made again.

    A store serves one build, and looks at each file once. A result that is put under a `name`
    replaces the earlier one of that name.
    """

    def __init__(self, out: Path, *parts: str) -> None:
        self._folder = of_any_length(out.joinpath(".calclib", "kept", *parts))
        self._state_of = cache(state_of)
        self._used: set[Path] = set()

    def _path(self, name: str) -> Path:
        path = self._folder / f"{hashlib.sha256(name.encode()).hexdigest()[:32]}.kept"
        self._used.add(path)
        return path

    def has(self, name: str) -> bool:
        """Return whether a result is kept under this name, current or not."""
        return is_taken(self._path(name))

    def find(self, key: str, name: str = "") -> Kept | None:
        """Return the result, if all that its run read is still as it was then."""
        try:
            seal, _, sealed = self._path(name or key).read_bytes().partition(b"\n")
        except OSError:
            return None
        if seal != _seal(key, sealed):
            return None
        listed, _, content = sealed.partition(b"\n")
        reads = from_json(listed)
        if all(state != UNKNOWN and self._state_of(read) == state for read, state in reads.items()):
            return Kept(content, reads)
        return None

    def keep(self, key: str, kept: Kept, name: str = "") -> None:
        sealed = to_json(kept.reads) + b"\n" + kept.content
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._path(name or key).write_bytes(_seal(key, sealed) + b"\n" + sealed)

    def get(self, key: str) -> bytes | None:
        """Return what was put."""
        kept = self.find(key)
        return kept.content if kept else None

    def put(self, key: str, content: bytes, /) -> None:
        """Keep something that was made from its key alone, such as a chapter's pages."""
        self.keep(key, Kept(content, {}))

    def drop_unused(self) -> None:
        with contextlib.suppress(OSError):
            for path in set(self._folder.glob("*.kept")) - self._used:
                path.unlink()


def _seal(key: str, sealed: bytes) -> bytes:
    return hashlib.sha256(f"{program_hash()} {key}".encode() + sealed).hexdigest().encode()
