"""Putting a report's files in place, so that old and new ones never stand together."""

import contextlib
import os
import shutil
import sys
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

from calclib.core.errors import CalcError
from calclib.run.edited_files import (
    drop_note,
    hashes_in,
    is_file,
    may_be_edited,
    note_coming,
    set_aside,
)
from calclib.run.locks import locked
from calclib.run.paths import of_any_length


def publish(
    folder: Path, stem: str, files: Mapping[str, bytes], editable: Collection[str] | None = None
) -> list[Path]:
    """Write `stem + suffix` for each file. The last one marks the report as whole.

    The old files all step aside before a new one arrives. If the process is killed between the
    two, they are intact in the work folder, and the next run puts them back first.
    An old file gets another name, unless it is still as it was written. A caller that looks after
    some files by itself gives the suffixes of the others as `editable`.
    """
    written = [folder / (stem + suffix) for suffix in files]
    # The work folder's paths do not grow with the name, since Windows stops at 260 characters.
    folder, key = of_any_length(folder), f"{zlib.crc32(stem.casefold().encode()):08x}"
    work = folder / f".{key}"
    places = {stem[:16] + suffix: folder / (stem + suffix) for suffix in files}
    watched = {
        folder / (stem + suffix): content
        for suffix, content in files.items()
        if editable is None or suffix in editable
    }
    # Edits step aside first, since undoing a killed run also replaces files.
    with locked(folder / f".{key}.lock"), _edits_kept(watched):
        with contextlib.suppress(OSError):  # where the first release staged its files
            _roll_back(folder / f".{stem}.writing", {p.name: p for p in places.values()})
        _roll_back(work, places)
        try:
            for side in ("new", "old"):
                (work / side).mkdir(parents=True)
            for name, data in zip(places, files.values(), strict=True):
                if places[name].is_dir():
                    raise IsADirectoryError(0, "a folder has this name", str(places[name]))
                with (work / "new" / name).open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            for name, place in reversed(places.items()):
                if place.exists():
                    place.replace(work / "old" / name)
            (work / "swapping").touch()
            for name, place in places.items():
                (work / "new" / name).replace(place)
        except OSError as error:
            raise _cannot_write(error, folder) from None
        finally:
            _roll_back(work, places)
        if ".pdf" in files and ".docx" not in files:
            _retire_word_file(folder / f"{stem}.docx")
    return written


def withdraw(folder: Path, stem: str, suffixes: Iterable[str]) -> None:
    """Remove what was published, but for a file that was edited or is open elsewhere."""
    paths = [of_any_length(folder) / (stem + suffix) for suffix in suffixes]
    edited = [*filter(may_be_edited, paths)]
    for path in paths:
        with contextlib.suppress(OSError):
            if path in edited:
                _say_kept(path, set_aside(path))
            path.unlink(missing_ok=True)
            drop_note(path)


def _cannot_write(error: OSError, place: Path) -> CalcError:
    return CalcError(
        f"cannot write {error.filename or place}: {error.strerror}. If it is open in another "
        "program, close it. The earlier report is unchanged."
    )


def _say_kept(path: Path, kept: Path) -> None:
    print(f"{path.name} may hold your edits, so it is kept as {kept.name}.", file=sys.stderr)


@contextlib.contextmanager
def _edits_kept(coming: Mapping[Path, bytes]) -> Iterator[None]:
    """Edited files make way for these, and get their names back if the writing fails."""
    kept: dict[Path, Path] = {}
    # All are judged before any moves, since the notebook vouches for the others.
    edited = [path for path, content in coming.items() if may_be_edited(path, content)]
    notebook = next((content for path, content in coming.items() if path.suffix == ".ipynb"), b"")
    vouched_for = hashes_in(notebook)
    try:
        for path in edited:
            try:
                kept[path] = set_aside(path)
            except OSError as error:
                raise _cannot_write(error, path) from None
        for path, content in coming.items():
            if path.suffix not in vouched_for:
                note_coming(path, content)
        yield
    finally:
        for path, renamed in kept.items():
            if path.exists():
                _say_kept(path, renamed)
            else:
                renamed.rename(path)


def _retire_word_file(word_file: Path) -> None:
    """An earlier Word file must not pass for the new one. It may be edited, so it stays."""
    try:
        if is_file(word_file):
            set_aside(word_file)
            drop_note(word_file)
    except OSError as error:
        raise CalcError(
            f"the report is written, but {word_file.name} is from an earlier run and cannot be "
            f"renamed ({error.strerror}); close it and rename it"
        ) from None


def _roll_back(work: Path, places: Mapping[str, Path]) -> None:
    """Undo a swap that did not finish, then clear the work folder."""
    if not work.exists():
        return
    swapping = work / "swapping"
    if not swapping.exists() or (work / "new" / [*places][-1]).exists():
        if swapping.exists():
            for place in places.values():
                place.unlink(missing_ok=True)
            swapping.unlink()
        for name, place in places.items():
            if (work / "old" / name).exists():
                (work / "old" / name).replace(place)
    # The old files go before the mark that says they are no longer wanted.
    shutil.rmtree(work / "old", ignore_errors=True)
    shutil.rmtree(work)
