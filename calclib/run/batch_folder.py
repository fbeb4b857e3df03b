"""A batch's output folder, whose index must agree with the reports that it lists."""

import contextlib
import sys
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from calclib.run.kept.store import Store
from calclib.run.locks import locked
from calclib.run.paths import of_any_length
from calclib.run.publish import publish, withdraw

INDEX_SUFFIXES = (".pdf", ".html", ".xlsx")


def batch_lock(out: Path) -> contextlib.AbstractContextManager[None]:
    return locked(out / ".batch.lock", f"Waiting for another batch in {out}.")


def link_to(name: str) -> str:
    return f"./{quote(name)}.pdf"


def withdraw_index(out: Path) -> None:
    for stem in ("index", "index.new"):
        withdraw(out, stem, INDEX_SUFFIXES)


def publish_single(out: Path, name: str, files: Mapping[str, bytes]) -> list[Path]:
    """Publish a report that is no batch's. If it replaces one that is, the index has to go."""
    if not Store(out).has(name):
        return publish(out, name, files)
    with batch_lock(out):
        if _is_listed(out, name):
            withdraw_index(out)
            print(f"The index listed another {name}; run the batch again.", file=sys.stderr)
        return publish(out, name, files)


def _is_listed(out: Path, name: str) -> bool:
    pages = of_any_length(out).glob("index*.html")
    current = (page for page in pages if page.stem in ("index", "index.new"))
    return any(f'"{link_to(name)}"'.encode() in page.read_bytes() for page in current)
