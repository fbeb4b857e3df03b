"""The built-in reports."""

import json
from pathlib import Path

from calclib.resources import NOTEBOOKS


def built_in_notebook(name: str) -> Path | None:
    return next((path for path in NOTEBOOKS.glob("*.ipynb") if path.stem == name), None)


def built_in_reports() -> dict[str, str]:
    """Each report's name, and the first heading of its notebook."""
    return {
        path.stem: json.loads(path.read_bytes())["cells"][0]["source"][0].strip("# \n")
        for path in sorted(NOTEBOOKS.glob("*.ipynb"))
    }
