"""`calclib export`: a stored result in another program's format."""

import json
from importlib.metadata import entry_points
from pathlib import Path

from calclib.core.errors import Fault, InputError, refuse
from calclib.readers.result_file import Stored
from calclib.run.publish import publish


def _by_a_library(stored: Stored, kind: str) -> bytes:
    formats = entry_points(group="calclib.exports")
    if kind not in formats.names:
        raise refuse("--to", f"choose one of {', '.join(['xlsx', *sorted(formats.names)])}")
    try:
        return bytes(formats[kind].load()(json.loads(stored.result.json)))
    except InputError as error:
        raise InputError(Fault(str(stored.path), str(fault)) for fault in error.faults) from None


def export(stored: Stored, kind: str, folder: Path) -> Path:
    if kind == "xlsx":
        from calclib.writers.excel.workbook import Workbook

        data = Workbook(stored.result).write()
    else:
        data = _by_a_library(stored, kind)
    return publish(folder, stored.path.stem, {f".{kind}": data})[0]
