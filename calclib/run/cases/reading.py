"""Making a case. A file and a mapping are read by the same rules, and refused in the same words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import yaml

from calclib.core.errors import Fault, InputError, quoted, refuse
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.text import LANGUAGES, Text
from calclib.core.units.unit import SYSTEMS, plain_characters
from calclib.document.firm import PAPERS, Firm
from calclib.loads.frame_option import frame_options, names_frame, plain_value
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.notebook.source.parameters_cell import tagged
from calclib.readers.tables.columns_option import IGNORE
from calclib.readers.tables.grid import OPTIONS, Options
from calclib.readers.yaml_file import YamlFile
from calclib.run.cases.case import DETAILS, Case, title_line

KEYS = "report title inputs assumptions waive firm lang units paper detail docx".split()


def read_case(
    path: Path,
    changes: Sequence[str] = (),
    *,
    lang: str | None = None,
    units: str | None = None,
    paper: str | None = None,
) -> Case:
    """Return the case in a case file, or the one that a notebook's own values make.

    Args:
        path: A .yaml or .ipynb file.
        changes: Texts of the form NAME=VALUE, as given to --set.
        lang, units, paper: Each replaces what the file says.

    Example:
        read_case(Path("corner.yaml"), ["t_w=25 mm"], lang="ja")
    """
    if Case(path).is_notebook:
        return _notebook_case(path, changes, lang, units, paper)
    file = YamlFile(path)
    return _Reader(file, file.root()).read(changes, lang, units, paper)


def case_from(data: Mapping[str, object], path: Path = Path("case.yaml")) -> Case:
    """Return the case that a case file with this content would give. `Case.data` is the inverse.

    Args:
        data: The keys of a case file, with texts, numbers, lists and mappings as their values.
        path: Where that file would be. It need not exist.

    Example:
        case_from({"report": "beam.ipynb", "inputs": {"L": "6 m", "n": 2}})
    """
    file = YamlFile(path)
    return _Reader(file, file.node_of(data)).read((), None, None, None)


def _notebook_case(
    path: Path, changes: Sequence[str], lang: str | None, units: str | None, paper: str | None
) -> Case:
    declared, place = read_notebook(path), str(path)
    if any(tagged(cell, "injected-parameters") for cell in declared.notebook["cells"]):
        raise refuse(
            path, "this is the output of a run; name its case file, or the notebook itself"
        )
    case = Case(path, path.name, firm=Firm(paper=paper or PAPERS[0]))
    for name, value in declared.case_values().items():
        if isinstance(value, list):
            case = case.with_rows(name, value).with_value(name, "", place)
        else:
            case = case.with_value(name, value, place)
    for key in ("title", "waive"):
        fields = declared.settings.get(key)
        for name, text in fields.items() if isinstance(fields, dict) else ():
            case = case.with_value(f"{key}.{name}", str(text or ""), place)
    lang = lang or str(declared.settings.get("lang") or "")
    units = units or str(declared.settings.get("units") or "")
    return _with_language_and_units(_with_changes(case, changes), lang, units)


def _with_changes(case: Case, changes: Sequence[str]) -> Case:
    changed = set()
    for change in changes:
        name, equals, value = (part.strip() for part in change.partition("="))
        if not equals or name in changed:
            problem = f"{quoted(change)}: write NAME=VALUE, once for each name"
            case = case.with_fault("--set", problem)
        else:
            changed.add(name)
            case = case.with_value(name, value, "--set")
    return replace(case, changes=changes)


def _with_language_and_units(case: Case, lang: str, units: str) -> Case:
    lang, units = lang or LANGUAGES[0], units or SYSTEMS[0]
    faults = _unless_among("lang", lang, LANGUAGES) + _unless_among("units", units, SYSTEMS)
    return replace(case, lang=lang, units=units, faults=[*case.faults, *case.located(faults)])


def _unless_among(key: str, value: str, allowed: Sequence[str]) -> list[Fault]:
    if value in allowed:
        return []
    return [Fault(key, f"{quoted(value)}: choose one of {', '.join(allowed)}")]


class _Reader:
    """Reads a case's mapping key by key. The file gathers the faults, in the order of reading."""

    def __init__(self, file: YamlFile, root: yaml.Node) -> None:
        self.file = file
        self.top = file.mapping(root, "a case file", KEYS)
        places = {key: file.place(node) for key, node in self.top.items()}
        self.case = Case(file.path, file.file_name(self.top.get("report"), "report"), places=places)

    def read(
        self, changes: Sequence[str], lang: str | None, units: str | None, paper: str | None
    ) -> Case:
        file, top = self.file, self.top
        if not self.case.report:
            mend = "add `report: NAME`; `calclib list` gives the names"
            raise InputError([*file.faults, Fault(str(file.path), mend)])
        lang, units = lang or self._word("lang"), units or self._word("units")
        self._go_on_with(_with_language_and_units(self.case, lang, units))
        for name, node in file.mapping(top.get("title"), "title", TITLE_FIELDS).items():
            self._read_text("title", name, node)
        for name, node in file.mapping(top.get("inputs"), "inputs").items():
            self._read_input(name, node)
        for name, node in file.mapping(top.get("waive"), "waive").items():
            self._read_text("waive", name, node)
        if "assumptions" in top:
            self._read_assumptions(top["assumptions"])
        self._go_on_with(_with_changes(self.case, changes))
        firm = self._read_firm()
        detail = self._word("detail") or DETAILS[0]
        file.faults += self.case.located(_unless_among("detail", detail, DETAILS))
        docx = self._word("docx") or "no"
        if docx not in ("false", "true"):
            file.faults += self.case.located(_unless_among("docx", docx, ("no", "yes")))
        paper = paper or self._word("paper") or PAPERS[0]
        file.faults += self.case.located(Firm(paper=paper).faults())
        return replace(
            self.case,
            firm=replace(firm, paper=paper),
            detail=detail,
            docx=docx in ("yes", "true"),
            faults=file.faults,
            warnings=file.warnings,
        )

    def _word(self, key: str) -> str:
        return plain_characters(self.file.text(self.top.get(key), key)).lower()

    def _go_on_with(self, case: Case) -> None:
        self.file.faults += case.faults
        self.case = replace(case, faults=[])

    def _set(self, name: str, value: str, node: yaml.Node) -> None:
        self._go_on_with(self.case.with_value(name, value, self.file.place(node)))

    def _read_input(self, name: str, node: yaml.Node) -> None:
        file, case = self.file, self.case.with_place(name, self.file.place(node))
        if name == "loads" and names_frame(node):
            self.case = replace(case, frame=frame_options(file, node))
        elif isinstance(node, yaml.SequenceNode) and all(
            isinstance(row, yaml.MappingNode) for row in node.value
        ):
            rows = [
                {key: file.text(cell, key) for key, cell in file.mapping(row, name).items()}
                for row in node.value
            ]
            self.case = case.with_rows(name, rows)
            self._set(name, "", node)
        elif isinstance(node, yaml.MappingNode) and (
            name == "loads" or any(key.value in OPTIONS for key, _ in node.value)
        ):
            options = read_table_options(file, node, name)
            self.case = replace(case, tables=case.tables | {name: options})
            if "file" in options:
                self._set(name, options["file"], node)
        else:
            self._set(name, file.file_name(node, name), node)

    def _read_text(self, group: str, key: str, node: yaml.Node) -> None:
        """Read a field of the title, or a waiver's reason."""
        name = f"{group}.{key}"
        if name == "title.date":
            self._set(name, self.file.text(node, key), node)
        elif has_languages(node):
            both, tidied = in_two_languages(self.file, node, key), {}
            # The report's own language comes last, so that it stays.
            for lang in sorted(LANGUAGES, key=lambda lang: lang == self.case.lang):
                self._set(name, both(lang), node)
                tidied[lang] = getattr(self.case, group).get(key, "")
            self._keep_translation(name, Text(**tidied))
        else:
            self._set(name, self.file.words(node, key), node)

    def _keep_translation(self, name: str, both: Text) -> None:
        self.case = replace(self.case, translations=self.case.translations | {name: both})

    def _read_assumptions(self, node: yaml.Node) -> None:
        assumptions: list[str] = []
        for line in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if has_languages(line):
                both = in_two_languages(self.file, line, "an assumption")
                self._keep_translation(f"assumptions.{len(assumptions)}", both)
                assumptions.append(both(self.case.lang))
            else:
                assumptions += filter(None, self.file.sentences(line))
        self.case = replace(self.case, assumptions=assumptions)

    def _read_firm(self) -> Firm:
        file, name, paths = self.file, "", {}
        nodes = file.mapping(self.top.get("firm"), "firm", ("name", "logo", "template"))
        for key, node in nodes.items():
            if key == "name":
                name = file.words(node, key)
            elif path := file.file_name(node, key):
                paths[key] = self.case.beside(path)
        try:
            firm = Firm(title_line(name), paths.get("logo"), paths.get("template"))
        except ValueError as error:
            file.faults.append(Fault(self.case.places["firm"], f"name: {error}"))
            return Firm()
        file.faults += [Fault(self.case.places["firm"], str(fault)) for fault in firm.faults()]
        return firm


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
        columns = options.setdefault("columns", {})
        if key in (IGNORE, "name") and isinstance(value, yaml.SequenceNode):
            columns[key] = [file.words(title, key) for title in value.value]
        else:
            columns[key] = file.words(value, key)
    return options


def has_languages(node: yaml.Node) -> bool:
    return isinstance(node, yaml.MappingNode) and any(k.value in LANGUAGES for k, _ in node.value)


def in_two_languages(file: YamlFile, node: yaml.Node, what: str) -> Text:
    """Read `{en: ..., ja: ...}`. Both are needed, lest a report should lose a text in one."""
    nodes = file.mapping(node, what)
    texts = [file.words(nodes.get(lang), what) for lang in LANGUAGES]
    stray = [key for key in nodes if key not in LANGUAGES]
    if stray:
        problem = f"{quoted(stray[0])} is neither en nor ja; quote a text that has a comma"
        file.fault(node, f"{what}: {problem}")
    elif not all(texts):
        file.fault(node, f"{what}: give both en and ja, or one text for both")
    return Text(texts[0] or texts[1], texts[1])
