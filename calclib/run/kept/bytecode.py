"""Running users' and libraries' modules from their source.

Python trusts a `.pyc` if its source has the same size and the same second of change, which a
quick edit or a copied file can have.
"""

import os
from functools import cache
from importlib.machinery import SourceFileLoader
from types import CodeType

from calclib.run.kept.places import is_authors


@cache
def distrust_bytecode() -> None:
    cached_code = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        path = os.fspath(loader.path)
        if is_authors(loader.name, path):
            return loader.source_to_code(loader.get_data(path), path)
        return cached_code(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]
