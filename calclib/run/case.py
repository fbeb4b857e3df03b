"""A case file or a notebook's own values, with the changes made on the command line."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from calclib.core.errors import Fault, InputError, quoted, refuse, suggestion
from calclib.core.evaluation.premises import NO_REASON, waiver_reason
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.text import LANGUAGES, Text
from calclib.core.units.unit import SYSTEMS
from calclib.document.firm import PAPERS, Firm
from calclib.libraries import find_report
from calclib.loads.frame_option import PLACE_KEYS, frame_options, names_frame, plain_value
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.notebook.source.parameters_cell import tagged
from calclib.readers.dates import iso_date
from calclib.readers.frames.model import Frame
from calclib.readers.tables.columns_option import IGNORE
from calclib.readers.tables.grid import OPTIONS, Options, table_options
from calclib.readers.yaml_file import YamlFile
from calclib.run.paths import relative
from calclib.run.two_languages import has_languages, in_two_languages
from calclib.sheet.inputs import Inputs

MAX_TITLE_LENGTH = 200
_KEYS = (
    "report",
    "title",
    "inputs",
    "assumptions",
    "waive",
    "firm",
    "lang",
    "units",
    "paper",
    "detail",
    "docx",
)
DETAILS = ("full", "summary")


class _PlainDumper(yaml.SafeDumper):
    """Every value is read as text, so a number needs no quotes."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
        return (
            tag if kind is not yaml.ScalarNode or tag.endswith(":null") else self.DEFAULT_SCALAR_TAG
        )


@dataclass
class Case:
    path: Path
    report: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Options] = field(default_factory=dict)
    """Inputs that name a table with its options."""
    frame: Options = field(default_factory=dict)
    """`loads`, if it names a frame program's export."""
    export: Frame | None = None
    """That export, or as much as this case needs, if a batch has read it already."""
    rows: dict[str, list[dict[str, str]]] = field(default_factory=dict)
    """Inputs that are tables, once read or as written in the case file."""
    title: dict[str, str] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    waive: dict[str, str] = field(default_factory=dict)
    """The reason for each premise that is waived."""
    translations: dict[str, Text] = field(default_factory=dict)
    """Texts that were given in two languages, by place: title.project, assumptions.0."""
    firm: Firm = field(default_factory=Firm)
    lang: str = "en"
    units: str = "si"
    detail: str = DETAILS[0]
    docx: bool = False
    """A Word file is wanted too."""
    places: dict[str, str] = field(default_factory=dict)
    """Where each name was set."""
    faults: list[Fault] = field(default_factory=list)
    changes: Sequence[str] = ()
    """As given to --set."""
    warnings: list[Text] = field(default_factory=list)

    @property
    def is_notebook(self) -> bool:
        """There is no case file, and the values are the notebook's own."""
        return self.path.suffix.lower() == ".ipynb"

    def beside(self, path: str) -> Path:
        return self.path.parent / path.replace("\\", "/")

    def table(self, name: str) -> Options:
        """A table's file and options; the file may have been changed on the command line."""
        return self.tables.get(name, {}) | table_options(self.inputs[name])

    def table_inputs(self, inputs: Inputs) -> list[str]:
        """The inputs that name a file."""
        tables = {"loads", *(item.name for item in inputs.items if item.columns)}
        return [name for name, value in self.inputs.items() if name in tables and value]

    def _as_given(self, place: str, text: str) -> str | dict[str, str]:
        both = self.translations.get(place)
        if both is None or both(self.lang) != text:  # it may have been changed since
            return text
        return {lang: both(lang) for lang in LANGUAGES}

    def data(self, folder: Path, inputs: Inputs | None = None) -> dict[str, Any]:
        """The content of a case file in another folder. `inputs` tells which of them name files."""
        values: dict[str, Any] = self.inputs | self.rows
        for name in self.table_inputs(inputs) if inputs else self.tables.keys() & self.inputs:
            table = self.table(name) | {
                "file": relative(self.beside(self.table(name)["file"]), folder)
            }
            values[name] = table if len(table) > 1 else table["file"]
        if self.frame:
            files = [relative(self.beside(name), folder) for name in self.frame["frame"]]
            values["loads"] = self.frame | {"frame": files[0] if len(files) == 1 else files}
        paths = {
            key: relative(path, folder)
            for key, path in (("logo", self.firm.logo), ("template", self.firm.template))
            if path
        }
        found = {
            "report": self.report
            if find_report(self.report)
            else relative(self.beside(self.report), folder),
            "title": {k: self._as_given(f"title.{k}", text) for k, text in self.title.items()},
            "lang": self.lang,
            "units": self.units,
            "detail": self.detail if self.detail != DETAILS[0] else "",
            "docx": "yes" * self.docx,
            "paper": self.firm.paper if self.firm.paper != PAPERS[0] else "",
            "firm": ({"name": self.firm.name} if self.firm.name else {}) | paths,
            "assumptions": [
                self._as_given(f"assumptions.{i}", text) for i, text in enumerate(self.assumptions)
            ],
            "waive": {k: self._as_given(f"waive.{k}", text) for k, text in self.waive.items()},
            "inputs": values,
        }
        return {key: value for key, value in found.items() if value}

    def text(self, folder: Path, inputs: Inputs | None = None) -> str:
        return yaml.dump(
            self.data(folder, inputs), Dumper=_PlainDumper, allow_unicode=True, sort_keys=False
        )

    def located(self, faults: Iterable[Fault]) -> list[Fault]:
        """Faults that name an input, with its file and line put first."""
        return [Fault(self.places.get(fault.place, str(self.path)), str(fault)) for fault in faults]

    def assign(self, name: str, value: str, place: str) -> None:
        self.places[name] = place
        if name.startswith("waive."):
            if reason := waiver_reason(value):
                self.waive[name.removeprefix("waive.")] = reason
            else:
                self.faults.append(Fault(place, f"{name}: {NO_REASON}"))
            return
        if self.frame and name.startswith("loads.") and name[6:] in PLACE_KEYS:
            self.frame[name[6:]], self.places["loads"] = value, place
            return
        if not name.startswith("title."):
            self.inputs[name] = value
            if value:
                self.rows.pop(name, None)
            return
        key = name.removeprefix("title.")
        try:
            if key not in TITLE_FIELDS:
                raise ValueError(f"the title has no such field.{suggestion(key, TITLE_FIELDS)}")
            self.title[key] = iso_date(title_line(value)) if key == "date" else title_line(value)
            if not value:
                del self.title[key]
        except ValueError as error:
            self.faults.append(Fault(place, f"{key}: {quoted(value)}: {error}"))


def title_line(text: str) -> str:
    if len(text) > MAX_TITLE_LENGTH:
        raise ValueError(f"the title block has room for {MAX_TITLE_LENGTH} characters")
    text = " ".join(unicodedata.normalize("NFC", text).replace("\xa0", " ").splitlines())
    if any(unicodedata.category(c) in ("Cc", "Cs") and c != "\t" for c in text):
        raise ValueError("remove the control characters")
    return text


def read_table_options(file: YamlFile, node: yaml.Node, name: str) -> Options:
    readers = {"file": file.file_name, "sheet": file.words}
    nodes = file.mapping(node, name, OPTIONS)
    options: Options = {
        key: readers.get(key, file.text)(value, key)
        for key, value in nodes.items()
        if key not in ("columns", "where")
    }
    if "where" in nodes:
        options["where"] = {
            title: plain_value(file, wanted, title)
            for title, wanted in file.mapping(nodes["where"], "where").items()
        }
    for key, value in file.mapping(nodes.get("columns"), "columns").items():
        options.setdefault("columns", {})[key] = (
            [file.words(title, key) for title in value.value]
            if key == IGNORE and isinstance(value, yaml.SequenceNode)
            else file.words(value, key)
        )
    return options


def _assign_text(case: Case, file: YamlFile, name: str, node: yaml.Node) -> None:
    """A field of the title, or a waiver's reason."""
    group, key = name.split(".", 1)
    if name == "title.date" or not has_languages(node):
        read = file.text if name == "title.date" else file.words
        case.assign(name, read(node, key), file.place(node))
        return
    both, tidied = in_two_languages(file, node, key), {}
    for lang in sorted(LANGUAGES, key=lambda lang: lang == case.lang):  # the report's own stays
        case.assign(name, both(lang), file.place(node))
        tidied[lang] = getattr(case, group).get(key, "")
    case.translations[name] = Text(**tidied)


def _read_assumptions(case: Case, file: YamlFile, listed: yaml.Node) -> None:
    for line in listed.value if isinstance(listed, yaml.SequenceNode) else [listed]:
        if has_languages(line):
            both = in_two_languages(file, line, "an assumption")
            case.translations[f"assumptions.{len(case.assumptions)}"] = both
            case.assumptions.append(both(case.lang))
        else:
            case.assumptions += filter(None, file.sentences(line))


def _apply(changes: Sequence[str], case: Case) -> None:
    changed = set()
    for change in changes:
        name, equals, value = (part.strip() for part in change.partition("="))
        if not equals or name in changed:
            case.faults.append(
                Fault("--set", f"{quoted(change)}: write NAME=VALUE, once for each name")
            )
        else:
            changed.add(name)
            case.assign(name, value, "--set")


def _choose(case: Case, key: str, value: str, allowed: Sequence[str]) -> None:
    if value and value not in allowed:
        case.faults += case.located(
            [Fault(key, f"{quoted(value)}: choose one of {', '.join(allowed)}")]
        )
    setattr(case, key, value or allowed[0])


def _notebook_case(path: Path, changes: Sequence[str], chosen: dict[str, str | None]) -> Case:
    declared, place = read_notebook(path), str(path)
    if any(tagged(cell, "injected-parameters") for cell in declared.notebook["cells"]):
        raise refuse(
            path, "this is the output of a run; name its case file, or the notebook itself"
        )
    case = Case(path, path.name, changes=changes, firm=Firm(paper=chosen["paper"] or PAPERS[0]))
    for name, value in declared.case_values().items():
        if isinstance(value, list):
            case.rows[name] = value
        case.assign(name, "" if isinstance(value, list) else value, place)
    for key in ("title", "waive"):
        fields = declared.settings.get(key)
        for name, text in fields.items() if isinstance(fields, dict) else ():
            case.assign(f"{key}.{name}", str(text or ""), place)
    _apply(changes, case)
    for key, allowed in (("lang", LANGUAGES), ("units", SYSTEMS)):
        _choose(case, key, chosen[key] or str(declared.settings.get(key) or ""), allowed)
    return case


def read_case(
    path: Path,
    changes: Sequence[str] = (),
    *,
    lang: str | None = None,
    units: str | None = None,
    paper: str | None = None,
) -> Case:
    """Faults are kept in the case, so that they are refused together with those of its inputs."""
    if Case(path).is_notebook:
        return _notebook_case(path, changes, {"lang": lang, "units": units, "paper": paper})
    file = YamlFile(path)
    top = file.mapping(file.root(), "a case file", _KEYS)
    report = file.file_name(top.get("report"), "report")
    case = Case(path, report, faults=file.faults, changes=changes, warnings=file.warnings)
    case.places = {key: file.place(node) for key, node in top.items()}
    if not case.report:
        raise InputError(
            [*case.faults, Fault(str(path), "add `report: NAME`; `calclib list` gives the names")]
        )
    _choose(case, "lang", lang or file.text(top.get("lang"), "lang").lower(), LANGUAGES)
    _choose(case, "units", units or file.text(top.get("units"), "units").lower(), SYSTEMS)
    for name, node in file.mapping(top.get("title"), "title", TITLE_FIELDS).items():
        _assign_text(case, file, f"title.{name}", node)
    for name, node in file.mapping(top.get("inputs"), "inputs").items():
        if name == "loads" and names_frame(node):
            case.frame, case.places[name] = frame_options(file, node), file.place(node)
            continue
        if isinstance(node, yaml.SequenceNode) and all(
            isinstance(r, yaml.MappingNode) for r in node.value
        ):
            rows = (file.mapping(row, name) for row in node.value)
            case.rows[name] = [
                {key: file.text(cell, key) for key, cell in row.items()} for row in rows
            ]
            case.assign(name, "", file.place(node))
            continue
        if isinstance(node, yaml.MappingNode) and (
            name == "loads" or any(key.value in OPTIONS for key, _ in node.value)
        ):
            case.tables[name] = options = read_table_options(file, node, name)
            case.places[name] = file.place(node)
            if "file" in options:
                case.assign(name, options["file"], file.place(node))
            continue
        case.assign(name, file.file_name(node, name), file.place(node))
    for name, node in file.mapping(top.get("waive"), "waive").items():
        _assign_text(case, file, f"waive.{name}", node)
    if (listed := top.get("assumptions")) is not None:
        _read_assumptions(case, file, listed)
    _apply(changes, case)
    firm = {
        key: file.words(node, key) if key == "name" else file.file_name(node, key)
        for key, node in file.mapping(top.get("firm"), "firm", ("name", "logo", "template")).items()
    }
    logo, template = (
        case.beside(firm[key]) if firm.get(key) else None for key in ("logo", "template")
    )
    try:
        case.firm = Firm(title_line(firm.get("name", "")), logo, template)
    except ValueError as error:
        case.faults.append(Fault(case.places["firm"], f"name: {error}"))
    case.faults += [Fault(case.places["firm"], str(fault)) for fault in case.firm.faults()]
    for key, allowed in (("detail", DETAILS), ("docx", ("no", "yes", "false", "true"))):
        if (value := file.text(top.get(key), key).lower() or allowed[0]) not in allowed:
            problem = f"{quoted(value)}: choose one of {', '.join(allowed[:2])}"
            case.faults += case.located([Fault(key, problem)])
        setattr(case, key, value if key == "detail" else value in ("yes", "true"))
    paper = paper or file.text(top.get("paper"), "paper").lower() or PAPERS[0]
    case.faults += case.located(Firm(paper=paper).faults())
    case.firm = replace(case.firm, paper=paper)
    return case
