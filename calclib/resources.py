"""Where the notebooks and templates are: inside the package, or beside it in a checkout."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_ROOT = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
NOTEBOOKS = _ROOT / "notebooks"
EXAMPLES = NOTEBOOKS / "examples"
TEMPLATES = _ROOT / "templates"


@cache
def code_hash() -> str:
    """Return a short hash of the kit's source, which tells two states of one version apart."""
    found = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        if not path.is_relative_to(TEMPLATES):  # in a checkout, those are outside the package
            found.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as git may check it out
    return found.hexdigest()[:8]
