"""`calclib new`: a case file, a notebook, an example or a library to start from."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from calclib.core.errors import refuse, suggestion
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.text import spelt
from calclib.libraries import examples, find_report, reports
from calclib.notebook.source.declared_inputs import Declared, read_notebook
from calclib.resources import TEMPLATES
from calclib.run.new_library import library_files
from calclib.run.paths import is_taken
from calclib.sheet.inputs import Input
from calclib.sheet.row_cells import as_rows
from calclib.sheet.schema import reminder


def yaml_text(value: object) -> str:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    text = spelt(value)
    is_plain = re.fullmatch(r"(-?\w|\.\.?/)[\w .*/^+·×°%-]*", text) and text != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def _row_text(row: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{name}: {yaml_text(cell)}" for name, cell in row.items()) + "}"


def _input_line(item: Input, example: object) -> str:
    schema = item.schema()
    notes = [reminder(schema)]
    for key, allowed in schema["only_if"].items():
        notes.append(f"only if {key} is {' or '.join(map(spelt, allowed))}")
    rows = []
    if example is None:
        default = "" if schema["default"] is None else yaml_text(schema["default"])
        entry = f"# {item.name}: {default}"
        if schema["group"]:
            notes.append(f"for {schema['group']}")
        if default:
            notes.append("this is the default")
    elif item.row_wise:
        entry = f"{item.name}:"
        rows = [f"    - {_row_text(row)}" for row in as_rows(example)]
    else:
        entry = f"{item.name}: {yaml_text(example)}"
    return "\n".join([f"  {entry:25} # {'; '.join(notes)}", *rows])


def case_text(report: str, declared: Declared, values: Mapping[str, object]) -> str:
    settings = declared.settings
    lines = [
        "# Run with: calclib run THIS-FILE. The values are an example: replace every one.",
        f"report: {yaml_text(report)}",
        "title:",
        *(f"  {key}:" for key in TITLE_FIELDS),
        *(f"{key}: {settings[key]}" for key in ("lang", "units") if key in settings),
        "inputs:",
        *(_input_line(item, values.get(item.name)) for item in declared.inputs.items),
    ]
    return "\n".join(lines) + "\n"


def _named_beside(notebook: Path) -> list[Path]:
    """Return the tables, pictures and notebooks that an example needs, and those that they need."""
    folder, found = notebook.parent, [notebook]
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    for source in (path for path in found if path.suffix == ".ipynb"):  # which grows
        text = source.read_text(encoding="utf-8")
        found += [
            path
            for path in files
            if path not in found
            and re.search(rf"""["'(]{re.escape(path.relative_to(folder).as_posix())}""", text)
        ]
    return found[1:]


def _case_files(report: str, path: Path | None) -> tuple[dict[Path, bytes], dict[Path, bytes]]:
    """Return the new files, and those that several examples may share."""
    installed = {
        starter: (name, source)
        for name, one in reports().items()
        for starter, source in one.starters(name).items()
    }
    report, alternative = installed.get(report, (report, None))
    found = find_report(report)
    notebooks = examples() | {"notebook": TEMPLATES / "starter.ipynb"}
    is_copy = report == "notebook" or found is None
    source = (alternative or found.path) if found and not is_copy else notebooks.get(report)
    if source is None:
        names = [*installed, *notebooks, "library"]
        raise refuse(report, f"choose one of {', '.join(names)}.{suggestion(report, names)}")
    suffix = ".ipynb" if is_copy else ".yaml"
    if path is None or path.is_dir():
        path = (path or Path()) / f"{report.rpartition('/')[2]}{suffix}"
    elif path.suffix.lower() not in ((".ipynb",) if is_copy else (".yaml", ".yml")):
        path = path.with_name(re.sub(r"\.(ya?ml|ipynb)$", "", path.name) + suffix)
    declared = read_notebook(source)
    case = case_text(path.name if is_copy else report, declared, declared.examples).encode()
    if not is_copy:
        return {path: case}, {}
    beside = {
        path.parent / file.relative_to(source.parent): file.read_bytes()
        for file in _named_beside(source)
    }
    if path in beside:
        raise refuse(path, "the example needs a file of this name beside it; give another")
    return {path: source.read_bytes(), path.with_suffix(".yaml"): case}, beside


def write_starter(report: str, path: Path | None) -> list[Path]:
    files, shared = (library_files(path), {}) if report == "library" else _case_files(report, path)
    files |= {p: data for p, data in shared.items() if not p.is_file() or p.read_bytes() != data}
    for target in files:
        if is_taken(target):
            raise refuse(target, "this file exists already; give another path")
    for target, data in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(data)
    return list(files)
