"""Making runs take turns. The operating system holds the lock, so a killed run frees it."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from calclib.run.paths import of_any_length

_PAUSE = 0.05
_TRIES_TO_OPEN = 20

if sys.platform == "win32":
    import msvcrt

    def _take(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _take(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextlib.contextmanager
def locked(path: Path, if_waiting: str = "") -> Iterator[None]:
    """Wait until no other run holds the lock of this name, and hold it."""
    path = of_any_length(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    while True:
        file = _opened(path)
        if _is_ours(file, path):
            break
        file.close()
        if if_waiting:
            print(if_waiting, file=sys.stderr, flush=True)
            if_waiting = ""
        time.sleep(_PAUSE)
    try:
        yield
    finally:
        # Windows deletes no open file. If a waiting run has it open, that run will delete it.
        if sys.platform == "win32":
            file.close()
        with contextlib.suppress(OSError):
            path.unlink()
        file.close()


def _opened(path: Path) -> BinaryIO:
    for _ in range(_TRIES_TO_OPEN):
        with contextlib.suppress(PermissionError):  # as on Windows while it is being deleted
            return path.open("ab")
        time.sleep(_PAUSE)
    return path.open("ab")


def _is_ours(file: BinaryIO, path: Path) -> bool:
    try:
        _take(file)
        # The last holder may have deleted this file since we opened it.
        return sys.platform == "win32" or os.path.samestat(os.fstat(file.fileno()), path.stat())
    except (BlockingIOError, PermissionError, FileNotFoundError):
        return False
    except OSError:  # this file system has no locks
        return True
