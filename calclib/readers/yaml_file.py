"""YAML read as plain text with line numbers: no tag is obeyed, and no value is guessed at."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.text import Text, spelt
from calclib.core.units.unit import plain_characters
from calclib.phrases import in_both_languages
from calclib.readers.text_file import as_plain_words, read_text

MAX_BYTES = 1_000_000
MAX_DEPTH = 10
MAX_ALIASES = 100
MAX_ENTRIES = 10_000
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ENTRY = re.compile(
    r"(?P<lead> *(?:- +)?)(?P<key>[A-Za-zＡ-Ｚａ-ｚ][A-Za-z0-9_Ａ-Ｚａ-ｚ０-９＿]*) *"
    r"(?P<colon>：|:(?![\\/]))(?P<value>.*)"
)
_WIDE_INDENT = re.compile(r" *\u3000\s*[^\s#]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_FILE_NAME = re.compile(r".*\.(csv|tsv|txt|xls[xm]?|ipynb|png|svg|jpe?g)(#.*)?", re.IGNORECASE)


def _with_plain_colons(text: str) -> str:
    """Rewrite `B：2 m` and `B:2 m` as `B: 2 m`, except in text that runs on from the line above."""
    lines, runs_on_beyond = text.split("\n"), None
    for number, line in enumerate(lines):
        indent = len(line) - len(line.lstrip(" "))
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if runs_on_beyond is not None and indent > runs_on_beyond:
            continue
        runs_on_beyond = indent if line.lstrip().startswith("- ") else None
        entry = _ENTRY.fullmatch(line)
        if not entry:
            continue
        if entry["colon"] != ":" or entry["value"][:1] not in ("", " ", "\t"):
            if "-" in entry["lead"]:
                continue  # an assumption, in which a colon is text
            lines[number] = f"{entry['lead']}{entry['key']}: {entry['value'].lstrip()}"
        runs_on_beyond = len(entry["lead"]) if entry["value"].split("#")[0].strip() else None
    return "\n".join(lines)


def _cause(line: str) -> str:
    if _WIDE_INDENT.match(line):
        return "It is indented with a full-width space; use half-width spaces"
    if "：" in line and ": " not in line:
        return "It has a full-width colon; write `name: value` with a half-width colon and a space"
    return (
        "Write `name: value` with a half-width colon and a space, indent with spaces, and quote a "
        "value that holds a colon, a # or square brackets"
    )


def _control_problem(character: str) -> str:
    return (
        f"remove the control character U+{ord(character):04X}. In double quotes a backslash makes "
        "one; use single quotes round a text that has a backslash"
    )


def _over_limit(place: object, limit: int, what: str) -> InputError:
    return refuse(place, f"the file has more than the limit of {limit} {what}")


@dataclass
class YamlFile:
    path: Path
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    _lines: list[str] = field(default_factory=list)

    def root(self) -> yaml.Node:
        text = _with_plain_colons(read_text(self.path, MAX_BYTES))
        self._lines = re.split("[\n\x85\u2028\u2029]", text)
        if found := _CONTROL.search(text):
            line = text.count("\n", 0, found.start()) + 1
            raise refuse(f"{self.path}:{line}", _control_problem(found[0]))
        try:
            self._check_limits(text)
            node: yaml.Node | None = yaml.compose(text, _Loader)
        except yaml.YAMLError as error:
            raise self._syntax_refusal(error) from None
        if node is None:
            raise refuse(
                self.path, "the file is empty; `calclib new REPORT` writes one to start from"
            )
        return node

    def _syntax_refusal(self, error: yaml.YAMLError) -> InputError:
        if "nesting depth" in str(error):  # the parser's own limit, met while looking ahead
            return _over_limit(self.path, MAX_DEPTH, "levels of nesting")
        lines = self._lines
        said = getattr(error, "problem", None) or getattr(error, "reason", "")
        # The parser notices a missing colon or an open quote only on a later line.
        began = "expected ':'" in said or "quoted" in (getattr(error, "context", "") or "")
        mark = getattr(error, "context_mark" if began else "problem_mark", None)
        line = min(mark.line, len(lines) - 1) if mark else 0
        if line and "mapping values" in said and re.fullmatch(r" *[^-#: ][^:]*", lines[line - 1]):
            line -= 1
        wide = (n for n, above in enumerate(lines[: line + 1]) if _WIDE_INDENT.match(above))
        line = next(wide, line)
        return refuse(
            f"{self.path}:{line + 1}",
            f"{quoted(lines[line].strip())} is not valid YAML ({said}). {_cause(lines[line])}",
        )

    def _check_limits(self, text: str) -> None:
        depth = aliases = 0
        for count, event in enumerate(yaml.parse(text, _Loader)):
            if isinstance(event, yaml.CollectionStartEvent):
                depth += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                depth -= 1
            elif isinstance(event, yaml.AliasEvent):
                aliases += 1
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
                    raise _over_limit(place, limit, what)

    def node_of(self, value: object, depth: int = 0) -> yaml.Node:
        """Return Python's mappings, lists and values as a file that quotes every text has them."""
        if depth > MAX_DEPTH:
            raise _over_limit(self.path, MAX_DEPTH, "levels of nesting")
        if isinstance(value, Mapping):
            pairs = [(self.node_of(k), self.node_of(v, depth + 1)) for k, v in value.items()]
            return yaml.MappingNode("", pairs)
        if isinstance(value, list | tuple):
            return yaml.SequenceNode("", [self.node_of(item, depth + 1) for item in value])
        return yaml.ScalarNode("", "" if value is None else spelt(value), style='"')

    def place(self, node: yaml.Node) -> str:
        return f"{self.path}:{node.start_mark.line + 1}" if node.start_mark else str(self.path)

    def fault(self, node: yaml.Node, problem: str) -> None:
        self.faults.append(Fault(self.place(node), problem))

    def mapping(
        self, node: yaml.Node | None, what: str, known: Collection[str] = ()
    ) -> dict[str, yaml.Node]:
        if node is None or (isinstance(node, yaml.ScalarNode) and not node.value):
            return {}
        if not isinstance(node, yaml.MappingNode):
            self.fault(node, f"{what} must be lines of `name: value`")
            return {}
        entries: dict[str, yaml.Node] = {}
        for key, value in node.value:
            name = plain_characters(self.text(key, "a name"))
            if name in entries:
                first = entries[name].start_mark
                where = f" from line {first.line + 1}" if first else ""
                self.fault(key, f"{name} is repeated{where}; keep one")
            elif known and name not in known:
                mend = suggestion(name, known) or f" Use one of: {', '.join(known)}."
                self.fault(key, f"{what} has no {quoted(name)}.{mend}")
            else:
                entries[name] = value
        return entries

    def text(self, node: yaml.Node | None, what: str) -> str:
        if node is None:
            return ""
        if not isinstance(node, yaml.ScalarNode):
            self.fault(node, f"{what} must be a single value; quote it if it has brackets")
            return ""
        if found := _CONTROL.search(node.value):
            self.fault(node, f"{what}: {_control_problem(found[0])}")
            return _CONTROL.sub(" ", node.value).strip()
        return "" if node.value in ("~", "null") and not node.style else str(node.value).strip()

    def _after(self, node: yaml.Node | None) -> str:
        """Return what YAML takes for a comment after an unquoted value."""
        if not isinstance(node, yaml.ScalarNode) or node.style:
            return ""
        line = "".join(self._lines[node.end_mark.line : node.end_mark.line + 1])
        rest = line[node.end_mark.column :].rstrip()
        return rest if rest.lstrip().startswith("#") else ""

    def words(self, node: yaml.Node | None, what: str) -> str:
        """Read text for people, in which "Pier #3" is whole. A comment has a space after its #."""
        text, rest = self.text(node, what), self._after(node)
        if re.match(r" #[^\s#]|\s+#\d" if text else r"\s+#\d", rest):
            kept = re.split(r"\s\s+#\s", rest)[0]
            text, rest = (text + kept).strip(), rest[len(kept) :]
        if text and re.match(r" #|\s+#(\S|\s*\d)", rest):
            self._say_cut(text, rest)
        return text

    def file_name(self, node: yaml.Node | None, what: str) -> str:
        """Read a value that may be a path. The part after a # is kept if only it completes one."""
        text, rest = self.text(node, what), self._after(node)
        kept = re.split(r"\s+#\s(?!\d)", rest)[0]
        if found := _FILE_NAME.fullmatch(text):
            in_sheet = found[2] and re.match(r" #\S", kept)
            is_sheet = found[1].lower().startswith("xls") and re.match(r" #\S+$", kept)
            if is_sheet and not in_sheet:
                self._say_cut(text, rest)
            return text + kept if in_sheet else text
        if not re.match(r"[-+.\d]+(\s+\S+)?$", text) and kept:
            whole = (text + kept).strip()
            if _FILE_NAME.fullmatch(whole) and re.match(r" #\s?\d", kept):
                return whole
            if text and re.match(r" #\d", kept):
                self._say_cut(text, rest)
        return text

    def _say_cut(self, text: str, rest: str) -> None:
        values = {"kept": text[-60:], "cut": rest.strip()[:200]}
        plain = {key: as_plain_words(value) for key, value in values.items()}
        self.warnings.append(in_both_languages("cut-at-hash", **plain))

    def sentences(self, node: yaml.Node) -> list[str]:
        """Read an item of a list of texts. YAML takes `Loads: model 4` for a name and its value."""
        if not isinstance(node, yaml.MappingNode) or node.flow_style:
            return [self.words(node, "an assumption")]
        return [
            f"{self.text(key, 'an assumption')}: {self.words(value, 'an assumption')}".strip()
            for key, value in node.value
        ]
