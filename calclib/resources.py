"""Where the notebooks and templates are: inside the package, or beside it in a checkout."""

from pathlib import Path

__version__ = "0.1.0"

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
NOTEBOOKS = _ROOT / "notebooks"
TEMPLATES = _ROOT / "templates"
