"""YAML read as plain text with line numbers: no tag is obeyed, and no value is guessed at."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from calclib.core.errors import Fault, quoted, refuse, suggestion
from calclib.core.units import plain_characters
from calclib.run.textfile import read_text

MAX_BYTES = 1_000_000
MAX_DEPTH = 10
MAX_ALIASES = 100
MAX_ENTRIES = 10_000
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass
class YamlFile:
    path: Path
    faults: list[Fault] = field(default_factory=list)

    def root(self) -> yaml.Node:
        text = read_text(self.path, MAX_BYTES)
        try:
            self._check_limits(text)
            node: yaml.Node | None = yaml.compose(text, _Loader)
        except yaml.YAMLError as error:
            if "nesting depth" in str(error):  # the parser's own limit, met while looking ahead
                raise refuse(
                    self.path, f"the file has more than the limit of {MAX_DEPTH} levels of nesting"
                ) from None
            mark = getattr(error, "problem_mark", None)
            lines = text.split("\n")
            line = min(mark.line, len(lines) - 1) if mark else 0
            said = getattr(error, "problem", None) or getattr(error, "reason", "")
            raise refuse(
                f"{self.path}:{line + 1}",
                f"{quoted(lines[line].strip())} is not valid YAML ({said}). Write `name: value` "
                "with a "
                "half-width colon and a space, indent with spaces, and quote a value that holds "
                "a colon",
            ) from None
        if node is None:
            raise refuse(
                self.path, "the file is empty; `calclib new REPORT` writes one to start from"
            )
        return node

    def _check_limits(self, text: str) -> None:
        depth = aliases = 0
        for count, event in enumerate(yaml.parse(text, _Loader)):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(
                event, yaml.CollectionEndEvent
            )
            aliases += isinstance(event, yaml.AliasEvent)
            place = f"{self.path}:{event.start_mark.line + 1 if event.start_mark else 1}"
            if getattr(event, "tag", None) not in (None, "!", "tag:yaml.org,2002:str"):
                raise refuse(
                    place,
                    "YAML tags are not read; write a plain value, in quotes if it starts with !",
                )
            for found, limit, what in (
                (depth, MAX_DEPTH, "levels of nesting"),
                (aliases, MAX_ALIASES, "aliases"),
                (count, MAX_ENTRIES, "entries"),
            ):
                if found > limit:
                    raise refuse(place, f"the file has more than the limit of {limit} {what}")

    def place(self, node: yaml.Node) -> str:
        return f"{self.path}:{node.start_mark.line + 1}"

    def mapping(
        self, node: yaml.Node | None, what: str, known: Collection[str] = ()
    ) -> dict[str, yaml.Node]:
        if node is None or (isinstance(node, yaml.ScalarNode) and not node.value):
            return {}
        if not isinstance(node, yaml.MappingNode):
            self.faults.append(Fault(self.place(node), f"{what} must be lines of `name: value`"))
            return {}
        entries: dict[str, yaml.Node] = {}
        for key, value in node.value:
            name = plain_characters(self.text(key, "a name"))
            if name in entries:
                first = entries[name].start_mark.line + 1
                self.faults.append(
                    Fault(self.place(key), f"{name} is repeated from line {first}; keep one")
                )
            elif known and name not in known:
                mend = suggestion(name, known) or f" Use one of: {', '.join(known)}."
                self.faults.append(Fault(self.place(key), f"{what} has no {quoted(name)}.{mend}"))
            else:
                entries[name] = value
        return entries

    def text(self, node: yaml.Node | None, what: str) -> str:
        if node is None:
            return ""
        if not isinstance(node, yaml.ScalarNode):
            self.faults.append(
                Fault(
                    self.place(node), f"{what} must be a single value; quote it if it has brackets"
                )
            )
            return ""
        return "" if node.value in ("~", "null") and not node.style else str(node.value).strip()
