"""Putting a report's files in place, so that old and new ones never stand together."""

import contextlib
import os
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

import psutil

from calclib.core.errors import CalcError

_PATIENCE = 30.0


def publish(folder: Path, stem: str, files: Mapping[str, bytes]) -> list[Path]:
    """Write `stem + suffix` for each file. The last one marks the report as whole.

    The old files all step aside before a new one arrives. If the process is killed between the
    two, they are intact in the work folder, and the next run puts them back first.
    """
    names = [stem + suffix for suffix in files]
    work = folder / f".{stem}.writing"
    folder.mkdir(parents=True, exist_ok=True)
    with _lock(folder / f".{stem}.lock"):
        _roll_back(folder, work, names)
        try:
            for side in ("new", "old"):
                (work / side).mkdir(parents=True)
            for name, data in zip(names, files.values(), strict=True):
                if (folder / name).is_dir():
                    raise IsADirectoryError(0, "a folder has this name", str(folder / name))
                with (work / "new" / name).open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            for name in reversed(names):
                if (folder / name).exists():
                    (folder / name).replace(work / "old" / name)
            (work / "swapping").touch()
            for name in names:
                (work / "new" / name).replace(folder / name)
        except OSError as error:
            raise CalcError(
                f"cannot write {error.filename or folder}: {error.strerror}. If it is open in "
                "another "
                "program, close it. The earlier report is unchanged."
            ) from None
        finally:
            _roll_back(folder, work, names)
    return [folder / name for name in names]


def _roll_back(folder: Path, work: Path, names: list[str]) -> None:
    """Undo a swap that did not finish, then clear the work folder."""
    if not work.exists():
        return
    swapping = work / "swapping"
    if not swapping.exists() or (work / "new" / names[-1]).exists():
        if swapping.exists():
            for name in names:
                (folder / name).unlink(missing_ok=True)
            swapping.unlink()
        for name in names:
            if (work / "old" / name).exists():
                (work / "old" / name).replace(folder / name)
    # The old files go before the mark that says they are no longer wanted.
    shutil.rmtree(work / "old", ignore_errors=True)
    shutil.rmtree(work)


@contextlib.contextmanager
def _lock(path: Path) -> Iterator[None]:
    """Two runs of one case take turns. A lock whose process is gone is taken over."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            with path.open("x", encoding="ascii") as file:
                file.write(str(os.getpid()))
            break
        except FileExistsError:
            with contextlib.suppress(OSError):
                owner = path.read_text(encoding="ascii")
                if time.monotonic() > deadline or (
                    owner.isdigit() and not psutil.pid_exists(int(owner))
                ):
                    path.unlink()
            time.sleep(0.05)
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
