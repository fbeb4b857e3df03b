"""Columns of a batch table that are named as options. Ignoring one would check another case."""

from calclib.core.errors import Fault
from calclib.loads.corner.loads import CORNER_KEYS
from calclib.loads.frame_option import FRAME_KEYS, PLACE_KEYS, ROW_KEYS
from calclib.readers.tables.column_titles import Vocabulary, bare
from calclib.readers.tables.grid import OPTIONS
from calclib.readers.tables.unknown_columns import is_force
from calclib.readers.tables.values import Table
from calclib.run.cases.case import Case
from calclib.run.cases.reading import KEYS
from calclib.sheet.inputs import Inputs

# With a capital, these are more often a drawing's title, detail or sheet than an option.
_EVERYDAY = ("title", "detail", "firm", "units", "file", "sheet", "frame", "columns", "where")
_OTHER_WORDS = {
    "joint": ("node", "joints", "jointno", "nodeno", "節点", "節点番号", "格点"),
    "member": ("elem", "members", "memberno", "部材", "部材番号", "要素", "要素番号"),
}


def option_faults(base: Case, table: Table, inputs: Inputs) -> list[Fault]:
    """Return a fault for each unused column that is named as an option, or nearly so."""
    faults = [
        Fault(table.grid.column_place(table.columns[key]), "the column is repeated; keep one")
        for key in ROW_KEYS
        if {key, f"loads.{key}"} <= table.sources.keys() and key not in inputs.by_name()
    ]
    for column in table.ignored:
        title = table.grid.titles[column]
        if problem := _for_frame(base, table, column) or _as_option(base, table, inputs, title):
            mend = f'or leave the column out with --column "ignore={title}"'
            faults.append(Fault(table.grid.column_place(column), f"{problem}, {mend}"))
    return faults


def _for_frame(base: Case, table: Table, column: int) -> str:
    if not base.frame:
        return ""
    heading = table.grid.headings[column]
    word = bare(heading.title).lower().rstrip(".")
    meant = [key for key, words in _OTHER_WORDS.items() if word in words and key in base.frame]
    if word != "name" and Vocabulary({}).name_rank(heading) is not None:
        meant.append("cases")
    for key in meant:
        if not table.sources.keys() & {key, f"loads.{key}"}:
            return f"this may be meant for `{key}`; head it so"
    return ""


def _as_option(base: Case, table: Table, inputs: Inputs, title: str) -> str:
    key = title.lower().replace(" ", "_")
    group, dot, _ = key.partition(".")
    if dot and group in KEYS and not key.endswith("."):
        key = title = group
    elif key.startswith("loads."):
        key = title = "inputs"
    if key in PLACE_KEYS:
        # Without a frame they are labels, unless nothing else tells the corners' forces apart.
        has_loads = any(name == "loads" or is_force(table.items[name]) for name in table.sources)
        if key in CORNER_KEYS and inputs.corner and not has_loads and title == key:
            return "this says where a frame's forces are taken; give the case file `frame:`"
        return ""
    if key not in (*KEYS, *OPTIONS, *FRAME_KEYS):
        return ""
    if key in _EVERYDAY and title != key and not _names_source(base, table, key):
        return ""
    if key == "cases":
        return "this chooses among a frame's load cases; give the case file `frame:`"
    if key in ("file", "sheet"):
        return "a row's load table is given under `loads`, as FILE or FILE#SHEET; write it so"
    return "this is an option, which cannot change from row to row; set it in the case file"


def _names_source(base: Case, table: Table, key: str) -> bool:
    """Return whether the option would say where this case's loads are read."""
    if base.frame:
        return key in ("frame", "file", "units")
    loads = str(base.inputs.get("loads", ""))
    if "loads" in table.sources:
        loads += "".join(map(str, table.cells("loads")))
    return bool(loads) and (key == "file" or (key == "sheet" and ".xls" in loads.lower()))
