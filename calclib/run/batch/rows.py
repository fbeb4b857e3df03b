"""A batch table's rows as cases. A bad row carries its faults, and stops no other."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from calclib.core.errors import CalcError, Fault, InputError, quoted
from calclib.core.evaluation.premises import declines_waiver
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.units.unit import plain_characters
from calclib.loads.frame_option import ROW_KEYS, read_export
from calclib.notebook.catalogue_file import CatalogueFile
from calclib.notebook.source.declared_inputs import Declared
from calclib.notebook.source.parameters_cell import code_cells
from calclib.readers.frames.model import Frame
from calclib.readers.tables.column_titles import Vocabulary
from calclib.readers.tables.grid import Grid, Reference
from calclib.readers.tables.values import Table, cell_text, read_table
from calclib.run.batch.option_columns import option_faults
from calclib.run.cases.case import Case, without
from calclib.run.runner import Job, find_notebook, prepare
from calclib.sheet.inputs import Input

MAX_ROWS = 20_000
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\..*)?|index(\.new)?")
_NO_VALUE = re.compile(r"#(formula .*|N/A|[A-Z/0]+[!?])")
_TITLES = {name: Input(name, reader=str) for key in TITLE_FIELDS for name in (key, f"title.{key}")}
_OF_FRAME = {name: Input(name, reader=str) for key in ROW_KEYS for name in (key, f"loads.{key}")}


@dataclass
class Row:
    name: str
    case: Case
    filled: list[str]
    blank: list[str]
    """Dimensional inputs whose cells are empty."""
    frame: Frame | None = None
    """The export that all rows share."""

    def job(self) -> Job:
        job = prepare(replace(self.case, export=self.frame))
        used = job.declared.inputs.read(job.given())[0]
        faults = [
            Fault(name, "the cell is empty; write the value, or 0 if it is zero")
            for name in self.blank
            if name in used and name not in job.given()
        ]
        faults += [
            Fault(name, "the load table has this column too, and would replace it; keep one")
            for name in (job.loads.replaced if job.loads else ())
            if name in self.filled
        ]
        if faults:
            raise InputError(self.case.located(faults))
        return job


def name_fault(name: str, taken: dict[str, int], line: int) -> str:
    """Return what is wrong with a name, which must suit a file on any system and be unique."""
    key = plain_characters(name).casefold()
    if not name or len(name.encode()) > 150:
        return "give the row a name, of up to 150 bytes"
    if re.search(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*]|^\.|[. ]$', name) or _DEVICES.fullmatch(key):
        return (
            f'{quoted(name)} cannot name a report; avoid < > : " / \\ | ? *, a dot at either '
            'end, "index", and names like CON'
        )
    first = taken.setdefault(key, line)
    if first != line:
        return f"{quoted(name)} would overwrite the report of row {first}; rename one"
    return ""


def _row_case(base: Case, table: Table, index: int) -> Case:
    """Return the case file's case, with the values of one row put in."""
    case, place = base, table.place(index)
    for name, column in table.columns.items():
        item, cell = table.items[name], table.grid.cell(index, column)
        case = case.with_place(name, place)
        if cell == "":
            # As in a load table, only a word or a pure number is left to the case file.
            if item.unit:
                case = replace(case, inputs=without(case.inputs, name))
            continue
        try:
            text = table.text(name, cell) if item.is_number else cell_text(cell)
        except ValueError as error:
            case = case.with_fault(table.place(index, name), f"{quoted(cell)}: {error}")
            text = str(base.inputs.get(name, cell))
        if name == "loads" or item.columns:
            folder = table.grid.path.parent.resolve()
            text = os.path.join(folder, text)  # noqa: PTH118  (a sheet's name may follow)
        if not item.is_number and _NO_VALUE.fullmatch(text):
            case = case.with_fault(table.place(index, name), f"{text}: the cell has no value")
        if name.startswith("waive.") and declines_waiver(text):
            case = replace(case, waive=without(case.waive, name.removeprefix("waive.")))
        elif item is _OF_FRAME.get(name):
            case = case.with_value(f"loads.{name.removeprefix('loads.')}", text, place)
        elif item is _TITLES.get(name):
            case = case.with_value(f"title.{name.removeprefix('title.')}", text, place)
        else:
            case = case.with_value(name, text, place)
    return case


def _entries(declared: Declared) -> dict[str, list[str]]:
    """Return the names in the catalogues that each input chooses from."""
    found: dict[str, list[str]] = {}
    for cell in code_cells(declared.notebook):
        for file, name, options in cell.catalogues():
            with suppress(CalcError, InputError):  # the run will say what is wrong
                names = CatalogueFile(file, options, declared.path.parent).names
                found.setdefault(name, []).extend(names)
    return found


def read_rows(base: Case, reference: Reference) -> tuple[list[Row], Grid]:
    declared = find_notebook(base)
    items = _TITLES | {"loads": Input("loads", reader=str)} | (_OF_FRAME if base.frame else {})
    items |= declared.inputs.by_name()
    labels = [name for name in _TITLES if items[name] is _TITLES[name]]
    vocabulary = Vocabulary(items, labels=labels, prefix="waive.", entries=_entries(declared))
    table = read_table(reference, Path(), vocabulary, base.inputs)
    table.faults += declared.unreadable(table.grid.titles, table.grid.place)
    table.faults += option_faults(base, table, declared.inputs)
    if len(table.names) > MAX_ROWS:
        table.faults.append(Fault(table.grid.place, f"a batch may have at most {MAX_ROWS:,} rows"))
    if table.faults or base.faults:
        raise InputError([*base.faults, *table.faults])
    files = base.frame.get("frame")
    frame = read_export([*map(base.beside, files)], base.frame) if files else None
    rows: list[Row] = []
    taken: dict[str, int] = {}
    for index, name in enumerate(table.names):
        case = _row_case(base, table, index)
        if problem := name_fault(name, taken, table.grid.lines[index]):
            case = case.with_fault(table.place(index), problem)
        filled = [key for key, at in table.columns.items() if table.grid.cell(index, at) != ""]
        blank = [key for key in table.columns if key not in filled and table.items[key].unit]
        rows.append(Row(name, case, filled, blank, frame))
    return rows, table.grid
