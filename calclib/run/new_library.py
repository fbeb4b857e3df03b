"""`calclib new library`: a firm's own package, ready to install."""

import keyword
import re
from importlib.util import find_spec
from pathlib import Path

from calclib.core.errors import refuse
from calclib.resources import TEMPLATES

_NAME, _PACKAGE = "firm-calcs", "firm_calcs"


def library_files(folder: Path | None) -> dict[Path, bytes]:
    """Return the files of a new library, which takes its name from its folder."""
    folder = folder or Path(_NAME)
    name = re.sub(r"[-_.\s]+", "-", folder.resolve().name.lower())
    package = name.replace("-", "_")
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name) or keyword.iskeyword(package):
        raise refuse(folder, "name the folder in Latin letters and digits, such as acme-calcs")
    spec = find_spec(package)
    if name == "steel" or (spec and spec.origin):
        raise refuse(folder, f"the name {name} is in use; choose another, such as {name}-calcs")
    if folder.is_file():
        raise refuse(folder, "this is a file; name a folder")

    def renamed(text: str) -> str:
        return re.sub(f"{_NAME}|{_PACKAGE}", lambda old: name if old[0] == _NAME else package, text)

    template = TEMPLATES / "library"
    files = {}
    for path in sorted(template.rglob("*")):
        if path.suffix in (".py", ".toml", ".md", ".ipynb"):
            target = folder / renamed(path.relative_to(template).as_posix())
            files[target] = renamed(path.read_text("utf-8")).encode()
    return files
