"""Chapters that were calculated, kept as JSON until what they are made from changes."""

import contextlib
import hashlib
import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from pathlib import Path

from calclib.run.book.kept_chapter import SUFFIX
from calclib.run.files_read import FilesRead
from calclib.run.paths import of_any_length


def _seal(fingerprint: str, content: bytes) -> bytes:
    return hashlib.sha256(fingerprint.encode() + content).hexdigest().encode()


@dataclass
class ChapterCache:
    """A chapter that cannot be kept, or is damaged, is only made again."""

    folder: Path

    def _path(self, fingerprint: str) -> Path:
        return of_any_length(self.folder) / f"{fingerprint[:32]}{SUFFIX}"

    def get(self, fingerprint: str, notebooks_folder: Path | None) -> bytes | None:
        with contextlib.suppress(OSError):
            seal, _, content = self._path(fingerprint).read_bytes().partition(b"\n")
            if seal == _seal(fingerprint, content):
                read, _, content = content.partition(b"\n")
                if FilesRead(**json.loads(read)).still_stand(notebooks_folder):
                    return content
        return None

    def put(self, fingerprint: str, content: bytes, read: FilesRead) -> None:
        content = json.dumps(asdict(read)).encode() + b"\n" + content
        with contextlib.suppress(OSError):
            path = self._path(fingerprint)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_seal(fingerprint, content) + b"\n" + content)

    def keep_only(self, fingerprints: Collection[str]) -> None:
        with contextlib.suppress(OSError):
            found = set(of_any_length(self.folder).glob(f"*{SUFFIX}"))
            for path in found - set(map(self._path, fingerprints)):
                path.unlink()


@dataclass
class PageCache:
    """The chapters' pages, which depend on nothing but what their keys are made from."""

    cache: ChapterCache
    _used: set[str] = field(default_factory=set)

    def get(self, key: str) -> bytes | None:
        self._used.add(key)
        return self.cache.get(key, None)

    def put(self, key: str, pdf: bytes) -> None:
        self.cache.put(key, pdf, FilesRead())

    def drop_unused(self) -> None:
        self.cache.keep_only(self._used)
