"""Whose a file is: Python's, calclib's, an installed package's, or else the user's own."""

import os
import re
import sysconfig
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from calclib.libraries import installed
from calclib.resources import NOTEBOOKS, PACKAGE, TEMPLATES

_PACKAGES = re.compile(r"[\\/](site|dist)-packages([\\/]|$)")
_FROZEN = re.compile(r"<frozen .*|.*[\\/]python\d+\.zip([\\/].*)?")


def prefixes(folders: Iterable[str | Path]) -> tuple[str, ...]:
    """Return what `is_in` takes."""
    spellings = (spelt for folder in folders for spelt in (folder, os.path.realpath(folder)))
    return tuple({os.path.normcase(os.path.normpath(spelt)) + os.sep for spelt in spellings})


def is_in(name: str, folders: tuple[str, ...]) -> bool:
    return (os.path.normcase(os.path.normpath(name)) + os.sep).startswith(folders)


_STANDARD = Path(sysconfig.get_path("stdlib"))
_PYTHON = prefixes([_STANDARD, _STANDARD.with_name("DLLs")])
_CALCLIB = prefixes([PACKAGE, NOTEBOOKS, TEMPLATES])


def is_installed(name: str) -> bool:
    return bool(_PACKAGES.search(name))


def installed_name(name: str) -> str:
    """Return the installed package that a file belongs to, or else an empty text."""
    found = _PACKAGES.search(name)
    return re.split(r"[\\/.]", name[found.end() :])[0] if found else ""


def is_calclibs(name: str) -> bool:
    return is_in(name, _CALCLIB)


def is_pythons(name: str) -> bool:
    return bool(_FROZEN.fullmatch(name)) or (is_in(name, _PYTHON) and not is_installed(name))


@lru_cache(maxsize=4096)
def is_own(name: str) -> bool:
    return not (is_installed(name) or is_calclibs(name) or is_pythons(name))


def is_authors(module: str, file: str) -> bool:
    """Return whether this is a notebook's, a user's or a library's code."""
    if is_calclibs(file) or is_pythons(file):
        return False
    return is_own(file) or any(one.holds(module) for one in installed() if not one.is_bundled)
