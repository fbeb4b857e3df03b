"""A book file, with every fault in it and its line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from calclib.core.errors import InputError, quoted
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.text import LANGUAGES
from calclib.core.units.unit import SYSTEMS
from calclib.document.book import REVISION_FIELDS
from calclib.document.firm import PAPERS, Firm
from calclib.readers.dates import iso_date
from calclib.readers.tables.grid import Options, table_options
from calclib.readers.yaml_file import YamlFile
from calclib.run.cases.case import DETAILS, title_line
from calclib.run.cases.reading import read_table_options
from calclib.run.paths import beside

_KEYS = "heading title lang units paper firm detail revisions previous chapters".split()
_CHAPTER_KEYS = ("case", "table", "name", "detail")
_CASES = (".yaml", ".yml", ".ipynb")


@dataclass
class ChapterEntry:
    """An item under `chapters`."""

    path: Path
    table: Options = field(default_factory=dict)
    name: str = ""
    detail: str = ""

    @property
    def is_text(self) -> bool:
        return self.path.suffix.lower() == ".md"


@dataclass
class BookFile:
    """A setting that is empty is left to the case files."""

    path: Path
    heading: str
    title: dict[str, str]
    lang: str
    units: str
    paper: str
    firm: Firm | None
    revisions: list[dict[str, str]]
    previous: Path | None
    chapters: list[ChapterEntry]
    yaml: YamlFile


class _Reader(YamlFile):
    lang = ""

    def choice(self, nodes: dict[str, yaml.Node], key: str, allowed: Sequence[str]) -> str:
        value = self.text(nodes.get(key), key).lower()
        if value and value not in allowed:
            self.fault(nodes[key], f"{key}: {quoted(value)}: choose one of {', '.join(allowed)}")
        return value

    def line(self, nodes: dict[str, yaml.Node], key: str) -> str:
        node = nodes.get(key)
        if isinstance(node, yaml.MappingNode) and key not in ("date", "name"):
            self.lang = self.lang or LANGUAGES[0]
            given = self.mapping(node, key, LANGUAGES)
            texts = {lang: self.line({key: words}, key) for lang, words in given.items()}
            return texts.get(self.lang) or next(filter(None, texts.values()), "")
        text = self.text(node, key) if key == "date" else self.words(node, key)
        try:
            if key == "description":
                return " ".join(text.split())
            return iso_date(text) if text and key == "date" else title_line(text)
        except ValueError as error:
            self.fault(nodes[key], f"{key}: {quoted(text)}: {error}")
            return text

    def items(self, node: yaml.Node | None, what: str) -> list[yaml.Node]:
        if isinstance(node, yaml.SequenceNode):
            return list(node.value)
        if node is not None and node.value:
            self.fault(node, f"{what} must be a list, with `- ` before each item")
        return []

    def existing(self, node: yaml.Node, name: str) -> Path:
        path = beside(self.path, name)
        if not path.is_file():
            self.fault(node, f"there is no file {quoted(name)}; paths start from the book file")
        return path

    def chapter(self, node: yaml.Node, detail: str) -> ChapterEntry | None:
        is_mapping = isinstance(node, yaml.MappingNode)
        nodes = self.mapping(node, "a chapter", _CHAPTER_KEYS) if is_mapping else {"case": node}
        detail = self.choice(nodes, "detail", DETAILS) or detail
        name = self.file_name(nodes.get("case"), "a chapter")
        if not name:
            self.fault(node, "name a case file or a Markdown file, alone or as `case: FILE`")
            return None
        entry = ChapterEntry(self.existing(node, name), {}, self.line(nodes, "name"), detail)
        if not entry.is_text and entry.path.suffix.lower() not in _CASES:
            mend = "give a case file (.yaml), a notebook (.ipynb) or Markdown (.md)"
            self.fault(node, f"{quoted(name)}: {mend}; a table goes under `table:`")
        elif entry.is_text and nodes.keys() & {"table", "detail"}:
            self.fault(node, f"{quoted(name)} is text, and takes neither `table` nor `detail`")
        elif "table" in nodes:
            entry.table = self.table(nodes["table"])
        return entry

    def table(self, node: yaml.Node) -> Options:
        if isinstance(node, yaml.MappingNode):
            options = read_table_options(self, node, "table")
        else:
            options = {"file": self.file_name(node, "table")}
        options |= table_options(options.get("file", ""))
        return options | {"file": str(self.existing(node, options["file"]))}

    def revision(self, node: yaml.Node) -> dict[str, str]:
        nodes = self.mapping(node, "a revision", REVISION_FIELDS)
        revision = {key: self.line(nodes, key) for key in nodes}
        if not revision.get("revision"):
            self.fault(node, "give the revision its letter or number, as `revision: B`")
        return revision

    def firm(self, node: yaml.Node) -> Firm:
        nodes = self.mapping(node, "firm", ("name", "logo", "template"))
        names = (self.file_name(nodes.get(key), key) for key in ("logo", "template"))
        logo, template = (beside(self.path, name) if name else None for name in names)
        firm = Firm(self.line(nodes, "name"), logo, template)
        for fault in firm.faults():
            self.fault(node, str(fault))
        return firm


def read_book_file(path: Path, lang: str | None = None) -> BookFile:
    file = _Reader(path)
    root = file.root()
    top = file.mapping(root, "a book file", _KEYS)
    stated = file.choice(top, "lang", LANGUAGES)
    file.lang = lang or stated
    fields = file.mapping(top.get("title"), "title", TITLE_FIELDS)
    lines = {key: file.line(fields, key) for key in TITLE_FIELDS}
    title = {key: text for key, text in lines.items() if text}
    heading, detail = file.line(top, "heading"), file.choice(top, "detail", DETAILS)
    revisions = [*map(file.revision, file.items(top.get("revisions"), "revisions"))]
    previous = file.file_name(top.get("previous"), "previous")
    items = file.items(top.get("chapters"), "chapters")
    if "chapters" not in top or not top["chapters"].value:
        file.fault(top.get("chapters", root), "list at least one case file under `chapters:`")
    book = BookFile(
        path,
        heading,
        title,
        file.lang,
        file.choice(top, "units", SYSTEMS),
        file.choice(top, "paper", PAPERS),
        file.firm(top["firm"]) if "firm" in top else None,
        revisions,
        file.existing(top["previous"], previous) if previous else None,
        list(filter(None, (file.chapter(item, detail) for item in items))),
        file,
    )
    named = [one.get("revision") for one in book.revisions]
    if named and "revision" in title and title["revision"] not in named:
        problem = f"revision: {quoted(title['revision'])} is not under `revisions:`; add it there"
        file.fault(fields["revision"], problem)
    if file.faults:
        raise InputError(file.faults)
    return book
