"""How calclib's own processes start, and quickly. A user's JupyterLab is left alone."""

import gc
import sys

from calclib.run.kept.bytecode import distrust_bytecode


def lean_start() -> None:
    # jsonschema, under nbformat, would spend over a second on a grammar that it never uses.
    # If it ever needs the package, importing it fails.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Imports make many objects and little garbage.
    gc.set_threshold(200_000, 20, 20)
    distrust_bytecode()
