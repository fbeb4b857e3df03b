"""What makes calclib's own processes start quickly. A user's JupyterLab is left alone."""

import gc
import sys


def lean_start(*unwanted: str) -> None:
    """`unwanted` are optional packages that the libraries would import, but do without."""
    # jsonschema, under nbformat, would spend over a second on a grammar that it never uses.
    for name in ("rfc3987_syntax", *unwanted):
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    # Imports make many objects and little garbage.
    gc.set_threshold(200_000, 20, 20)
