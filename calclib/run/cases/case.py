"""A case: the report to run, its inputs, its title block and how it is printed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import yaml

from calclib.core.errors import Fault, quoted, suggestion
from calclib.core.evaluation.premises import NO_REASON, waiver_reason
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.text import LANGUAGES, Text
from calclib.document.firm import PAPERS, Firm
from calclib.libraries import find_report
from calclib.loads.frame_option import ROW_KEYS
from calclib.readers.dates import iso_date
from calclib.readers.frames.model import Frame
from calclib.readers.tables.grid import Options, table_options
from calclib.run.cases.read_only import ReadOnlyDict, editable, read_only
from calclib.run.paths import beside, relative
from calclib.sheet.inputs import Inputs

MAX_TITLE_LENGTH = 200
DETAILS = ("full", "summary")


@dataclass(frozen=True)
class Case:
    """An immutable value, which `read_case` makes from a file and `case_from` from a mapping.

    A case keeps its faults, so that they are refused together with those of its inputs.

    Example:
        thicker = read_case(Path("corner.yaml")).with_value("t_w", "25 mm", "my script")
    """

    path: Path
    """The case file. Other files are named from its folder."""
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
    assumptions: Sequence[str] = field(default_factory=list)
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
    faults: Sequence[Fault] = field(default_factory=list)
    changes: Sequence[str] = ()
    """As given to --set."""
    warnings: Sequence[Text] = field(default_factory=list)

    def __post_init__(self) -> None:
        vars(self).update({name: read_only(value) for name, value in vars(self).items()})

    @property
    def is_notebook(self) -> bool:
        """Whether there is no case file, and the values are the notebook's own."""
        return self.path.suffix.lower() == ".ipynb"

    def beside(self, path: str) -> Path:
        return beside(self.path, path)

    def table(self, name: str) -> Options:
        """Return a table's file and options. The command line may have changed the file."""
        return self.tables.get(name, {}) | table_options(self.inputs[name])

    def table_inputs(self, inputs: Inputs) -> list[str]:
        """Return the inputs that name a file."""
        tables = {"loads", *(item.name for item in inputs.items if item.columns)}
        return [name for name, value in self.inputs.items() if name in tables and value]

    def located(self, faults: Iterable[Fault]) -> list[Fault]:
        """Return faults that name an input, each with the input's file and line put first."""
        return [Fault(self.places.get(fault.place, str(self.path)), str(fault)) for fault in faults]

    def with_fault(self, place: str, problem: str) -> Self:
        return replace(self, faults=[*self.faults, Fault(place, problem)])

    def with_place(self, name: str, place: str) -> Self:
        return replace(self, places=ReadOnlyDict(self.places | {name: place}))

    def with_rows(self, name: str, rows: list[dict[str, str]]) -> Self:
        return replace(self, rows=self.rows | {name: rows})

    def with_value(self, name: str, value: str, place: str) -> Self:
        """Return the case with one value changed, or with a fault if it cannot be.

        Args:
            name: An input, `title.FIELD`, `waive.PREMISE` or a frame's `loads.joint` or
                `loads.cases`.
            value: The text that a case file would have.
            place: Where the user wrote it, which a refusal will name.
        """
        case = self.with_place(name, place)
        if name.startswith("title."):
            return case._with_title(name.removeprefix("title."), value, place)
        if name.startswith("waive."):
            reason = waiver_reason(value)
            if not reason:
                return case.with_fault(place, f"{name}: {NO_REASON}")
            return replace(case, waive=case.waive | {name.removeprefix("waive."): reason})
        key = name.removeprefix("loads.")
        if case.frame and name.startswith("loads.") and key in ROW_KEYS:
            option = _listed(value) if key == "cases" else value
            return replace(case.with_place("loads", place), frame=case.frame | {key: option})
        rows = without(case.rows, name) if value else case.rows
        return replace(case, inputs=ReadOnlyDict(case.inputs | {name: value}), rows=rows)

    def _with_title(self, key: str, value: str, place: str) -> Self:
        try:
            if key not in TITLE_FIELDS:
                raise ValueError(f"the title has no such field.{suggestion(key, TITLE_FIELDS)}")
            line = iso_date(title_line(value)) if key == "date" else title_line(value)
        except ValueError as error:
            return self.with_fault(place, f"{key}: {quoted(value)}: {error}")
        return replace(self, title=self.title | {key: line} if value else without(self.title, key))

    def data(self, folder: Path, inputs: Inputs | None = None) -> dict[str, Any]:
        """Return the mapping of a case file in `folder`. `inputs` tells which ones name files."""
        report = self.report
        if not find_report(report):
            report = relative(self.beside(report), folder)
        firm = {"name": self.firm.name} if self.firm.name else {}
        for key, path in (("logo", self.firm.logo), ("template", self.firm.template)):
            if path:
                firm[key] = relative(path, folder)
        found = {
            "report": report,
            "title": {k: self._as_given(f"title.{k}", text) for k, text in self.title.items()},
            "lang": self.lang,
            "units": self.units,
            "detail": self.detail if self.detail != DETAILS[0] else "",
            "docx": "yes" if self.docx else "",
            "paper": self.firm.paper if self.firm.paper != PAPERS[0] else "",
            "firm": firm,
            "assumptions": [
                self._as_given(f"assumptions.{i}", text) for i, text in enumerate(self.assumptions)
            ],
            "waive": {k: self._as_given(f"waive.{k}", text) for k, text in self.waive.items()},
            "inputs": self._inputs_from(folder, inputs),
        }
        return {key: editable(value) for key, value in found.items() if value}

    def text(self, folder: Path, inputs: Inputs | None = None) -> str:
        """Return `data` as the text of a case file."""
        data = self.data(folder, inputs)
        return yaml.dump(data, Dumper=_PlainDumper, allow_unicode=True, sort_keys=False)

    def _inputs_from(self, folder: Path, inputs: Inputs | None) -> dict[str, Any]:
        values: dict[str, Any] = self.inputs | self.rows
        for name in self.table_inputs(inputs) if inputs else self.tables.keys() & self.inputs:
            table = self.table(name)
            table["file"] = relative(self.beside(table["file"]), folder)
            values[name] = table if len(table) > 1 else table["file"]
        if self.frame:
            files = [relative(self.beside(name), folder) for name in self.frame["frame"]]
            values["loads"] = self.frame | {"frame": files[0] if len(files) == 1 else files}
        return values

    def _as_given(self, place: str, text: str) -> str | dict[str, str]:
        both = self.translations.get(place)
        if both is None or both(self.lang) != text:  # it may have been changed since
            return text
        return {lang: both(lang) for lang in LANGUAGES}


class _PlainDumper(yaml.SafeDumper):
    """Every value is read as text, so a number needs no quotes."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
        if kind is yaml.ScalarNode and not tag.endswith(":null"):
            return self.DEFAULT_SCALAR_TAG
        return tag


def _listed(text: str) -> list[str]:
    """Read `Dead, Live`. A name may have a comma if it is in brackets, or if ; parts the names."""
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    marks = r"[;；\n]" if re.search("[;；]", text) else r"[,，、\n](?![^(（]*[)）])"
    return [name for part in re.split(marks, text) if (name := part.strip(" \r\"'\u3000"))]


def without(entries: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if key != name}


def title_line(text: str) -> str:
    """Return a text as one line of the title block. Raises ValueError if it cannot be one."""
    if len(text) > MAX_TITLE_LENGTH:
        raise ValueError(f"the title block has room for {MAX_TITLE_LENGTH} characters")
    text = " ".join(unicodedata.normalize("NFC", text).replace("\xa0", " ").splitlines())
    if any(unicodedata.category(c) in ("Cc", "Cs") and c != "\t" for c in text):
        raise ValueError("remove the control characters")
    return text
