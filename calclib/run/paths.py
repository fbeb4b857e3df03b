"""Paths that hold on Windows too."""

import os
import sys
from pathlib import Path


def beside(file: Path, name: str) -> Path:
    """Return the path that a file names, with either kind of slash."""
    return file.parent / name.replace("\\", "/")


def relative(path: Path, folder: Path) -> str:
    """Return a path as a case file in the folder would name it, or in full if on another drive."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.resolve().as_posix()


def extended(absolute: str) -> str:
    """Return the spelling of a Windows path that may be longer than 260 characters."""
    if absolute.startswith(("\\\\?\\", "\\\\.\\")):
        return absolute
    return f"\\\\?\\UNC{absolute[1:]}" if absolute.startswith("\\\\") else f"\\\\?\\{absolute}"


def of_any_length(path: Path) -> Path:
    if sys.platform != "win32":
        return path
    return Path(extended(os.path.abspath(path)))  # noqa: PTH100  (which follows no link)


def is_taken(path: Path) -> bool:
    """Return whether writing here would replace something.

    Past 260 characters, `Path.exists` answers no on Windows, and `publish` writes all the same.
    """
    return os.path.lexists(of_any_length(path))
