"""`loads: {frame: ...}` as a case file has it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from calclib.core.errors import refuse
from calclib.loads.corner.loads import CORNER_KEYS, corner_loads
from calclib.loads.frame.member_end import END_KEYS, end_loads
from calclib.loads.frame.table import FrameTable
from calclib.readers.frames import export
from calclib.readers.frames.model import Frame
from calclib.readers.tables.grid import Options
from calclib.readers.yaml_file import YamlFile
from calclib.sheet.inputs import Inputs

PLACE_KEYS = ("joint", "beam", "column", "member", "end")
ROW_KEYS = (*PLACE_KEYS, "cases")
"""Those that a batch table or --set may change."""
FRAME_KEYS = ("frame", *CORNER_KEYS, *END_KEYS, "cases", "spectra", *export.OPTIONS)


def names_frame(node: yaml.Node) -> bool:
    keys = [key.value for key, _ in node.value] if isinstance(node, yaml.MappingNode) else []
    return "frame" in keys or ("joint" in keys and "file" not in keys)


def plain_value(file: YamlFile, node: yaml.Node, name: str) -> Any:
    """Return a node's texts, in whatever lists and mappings it has."""
    if isinstance(node, yaml.MappingNode):
        return {key: plain_value(file, item, key) for key, item in file.mapping(node, name).items()}
    if isinstance(node, yaml.SequenceNode):
        return [plain_value(file, item, name) for item in node.value]
    return file.words(node, name)


def _names(file: YamlFile, node: yaml.Node, key: str) -> list[str]:
    items = node.value if isinstance(node, yaml.SequenceNode) else [node]
    return [file.words(item, key) for item in items] or [""]


def frame_options(file: YamlFile, node: yaml.Node) -> Options:
    options: Options = {"frame": []}
    for key, value in file.mapping(node, "loads", FRAME_KEYS).items():
        items = value.value if isinstance(value, yaml.SequenceNode) else [value]
        if key == "frame":
            options[key] = list(filter(None, (file.file_name(item, key) for item in items)))
        elif key == "spectra" and isinstance(value, yaml.MappingNode):
            options[key] = {n: _names(file, one, n) for n, one in file.mapping(value, key).items()}
        elif key == "columns":
            options[key] = {
                n: file.words(title, n) for n, title in file.mapping(value, key).items()
            }
        elif key in ("cases", "spectra"):
            options[key] = _names(file, value, key)
        elif key in PLACE_KEYS:
            options[key] = file.words(value, key)
        else:
            options[key] = plain_value(file, value, key)
    return options


def read_export(paths: list[Path], options: Options) -> Frame:
    own = {key: value for key, value in options.items() if key in export.OPTIONS}
    return export.read_frame(paths, own)


def frame_loads(
    frame: Frame, options: Options, inputs: Inputs, given: Mapping[str, Any], units: str
) -> FrameTable:
    """Return the load cases that a report takes. A fault's place is the export, or an input."""
    if inputs.corner:
        if options.get("joint") and not any(map(options.get, END_KEYS)):
            return corner_loads(frame, options, inputs, given, units)
        raise refuse(
            "loads",
            "this report takes a corner's forces; give `joint:`, and none of `member:`, `end:` and "
            "`columns:`",
        )
    if all(map(options.get, END_KEYS)) and not any(map(options.get, CORNER_KEYS)):
        return end_loads(frame, options, inputs, given)
    raise refuse(
        "loads",
        "this report takes no corner's forces; give `member:`, `end:` and `columns:`, and none of "
        "`joint:`, `beam:` and `column:`",
    )
