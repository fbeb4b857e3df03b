"""`loads: {frame: ...}` as a case file has it."""

from pathlib import Path
from typing import Any

import yaml

from calclib.loads.corner.loads import KEYS
from calclib.readers.frames import export
from calclib.readers.frames.model import Frame
from calclib.readers.tables.grid import Options
from calclib.readers.yaml_file import YamlFile

PLACE_KEYS = ("joint", "beam", "column", "member", "end")
"""Those that a batch table or --set may change."""


def names_frame(node: yaml.Node) -> bool:
    keys = [key.value for key, _ in node.value] if isinstance(node, yaml.MappingNode) else []
    return "frame" in keys or ("joint" in keys and "file" not in keys)


def plain_value(file: YamlFile, node: yaml.Node, name: str) -> Any:
    """Texts, in any lists and mappings."""
    if isinstance(node, yaml.MappingNode):
        return {key: plain_value(file, item, key) for key, item in file.mapping(node, name).items()}
    if isinstance(node, yaml.SequenceNode):
        return [plain_value(file, item, name) for item in node.value]
    return file.words(node, name)


def frame_options(file: YamlFile, node: yaml.Node) -> Options:
    options: Options = {"frame": []}
    for key, value in file.mapping(node, "loads", ("frame", *KEYS, *export.OPTIONS)).items():
        items = value.value if isinstance(value, yaml.SequenceNode) else [value]
        if key == "frame":
            options[key] = [name for item in items if (name := file.file_name(item, key))]
        elif key == "cases":
            options[key] = [file.words(item, key) for item in items] or [""]
        elif key == "columns":
            options[key] = {
                n: file.words(title, n) for n, title in file.mapping(value, key).items()
            }
        elif key in PLACE_KEYS:
            options[key] = file.words(value, key)
        else:
            options[key] = plain_value(file, value, key)
    return options


def read_export(paths: list[Path], options: Options) -> Frame:
    own = {key: value for key, value in options.items() if key in export.OPTIONS}
    return export.read_frame(paths[0] if len(paths) == 1 else paths, own)
