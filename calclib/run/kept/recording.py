"""Noting each file that this process opens and each folder that it lists."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any

from calclib.run.kept.places import is_calclibs, is_in, is_installed, is_pythons, prefixes
from calclib.run.kept.reads import UNKNOWN, Aspect, Read, Reads, state_of

_ANEW = os.O_TRUNC | os.O_EXCL
_SYSTEM = prefixes(["/proc", "/sys", "/dev/null", "/dev/urandom", "/dev/tty"])
_GO_BETWEENS = ("os", "posixpath", "ntpath", "genericpath", "pathlib", "glob", "shutil", "zipfile")
# These search folders and keep caches for their own ends.
_HOUSEKEEPERS = (
    *("importlib.metadata", "importlib_metadata", "entrypoints"),
    *("matplotlib.font_manager", "tempfile", "mimetypes"),
)
_IMPORT_SYSTEM = ("importlib._bootstrap_external", "_frozen_importlib_external")

_active: list["Recording"] = []
_listeners: dict[str, Callable[["Recording", tuple[Any, ...]], None]] = {}
_looking = threading.local()


class Recording:
    """A context manager. It takes in all threads, since a read too many costs only a rerun.

    Example:
        with Recording() as recording:
            job = prepare(case)
        store.keep(key, Kept(content, recording.reads()))
    """

    def __init__(self) -> None:
        self._states: Reads = {}
        self._stamps: dict[Read, object] = {}
        self._written: set[str] = set()

    def __enter__(self) -> "Recording":
        _start_listening()
        _active.append(self)
        return self

    def __exit__(self, *exception: object) -> None:
        _active.remove(self)

    def leaves_out(self, name: str) -> bool:
        """Return whether the file is part of the program, which every key has."""
        return is_installed(name) or is_calclibs(name) or is_pythons(name)

    def note_path(self, aspect: Aspect, path: Any) -> None:
        if isinstance(path, int):  # it was noted when it was opened
            return
        name = _absolute(path)
        if not (name in self._written or self.leaves_out(name) or is_in(name, _SYSTEM)):
            self.note(Read(aspect, name))

    def note(self, read: Read) -> None:
        if read not in self._states:
            with _unheard():
                self._stamps[read] = _stamp(read)
                self._states[read] = state_of(read)

    def note_open(self, arguments: tuple[Any, ...]) -> None:
        path, _, flags = arguments
        if isinstance(path, int):
            return
        is_housekeeping = caller().f_globals.get("__name__") in _HOUSEKEEPERS
        if flags & os.O_EXCL and os.path.lexists(path):
            self.note_path("presence", path)
        elif flags & _ANEW:  # what the run has written itself is no input
            self._written.add(_absolute(path))
        elif not flags & os.O_WRONLY and not is_housekeeping:
            self.note_path("content", _source_of(os.fsdecode(path)))

    def note_listing(self, arguments: tuple[Any, ...]) -> None:
        if caller().f_globals.get("__name__") not in (*_HOUSEKEEPERS, *_IMPORT_SYSTEM):
            self.note_path("content", arguments[0] or ".")

    def reads(self) -> Reads:
        """Return all that was read. Of a file that was touched meanwhile, the bytes are unknown."""
        with _unheard():
            return {
                read: state if _stamp(read) == self._stamps[read] else UNKNOWN
                for read, state in list(self._states.items())
            }


def _absolute(path: Any) -> str:
    return str(Path(os.fsdecode(path)).absolute())


def _source_of(name: str) -> str:
    if name.endswith(".pyc"):
        with contextlib.suppress(ValueError):
            return source_from_cache(name)
    return name


def _stamp(read: Read) -> object:
    """Return what changes when a file is edited, even if it is put back afterwards."""
    path = Path(read.name)
    with contextlib.suppress(OSError, ValueError):
        if read.aspect == "content" and path.is_file():
            both = (path.stat(), path.lstat())
            return [(one.st_ino, one.st_size, one.st_mtime_ns, one.st_ctime_ns) for one in both]
    return None


def callers() -> Iterator[FrameType]:
    """Yield the frames that led to a read, from the innermost."""
    frame: FrameType | None = sys._getframe()
    while frame:
        if not frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
            yield frame
        frame = frame.f_back


def is_go_between(frame: FrameType) -> bool:
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    return package in (*_GO_BETWEENS, "collections", "_collections_abc")


def caller() -> FrameType:
    """Return the frame of the code that asked for a read."""
    return next((frame for frame in callers() if not is_go_between(frame)), sys._getframe())


@contextlib.contextmanager
def _unheard() -> Iterator[None]:
    """Hashing a file opens it, which is no read of the run's."""
    before, _looking.now = getattr(_looking, "now", False), True
    try:
        yield
    finally:
        _looking.now = before


def listen(event: str, listener: Callable[[Recording, tuple[Any, ...]], None]) -> None:
    """Have each recording told of an audit event."""
    _listeners[event] = listener


def hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _listeners or not _active or getattr(_looking, "now", False):
        return
    with _unheard():
        for recording in list(_active):
            try:
                _listeners[event](recording, arguments)
            except Exception:  # which must not stop the run
                recording.note(Read("unseen", event))


@cache
def _start_listening() -> None:
    listen("open", Recording.note_open)
    listen("os.listdir", Recording.note_listing)
    listen("os.scandir", Recording.note_listing)
    sys.addaudithook(hear)
