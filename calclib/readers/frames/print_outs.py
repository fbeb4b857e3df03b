"""midas's forces as printed, with an element or a load named on the first of its rows only."""

from collections.abc import Iterator
from dataclasses import replace

from calclib.readers.frames.blocks import Row, SheetRows
from calclib.readers.frames.export_table import ExportTable

_SAMPLE = 500
_WITH_LOAD = ("component", "stage", "step")


def filled_down(table: ExportTable) -> ExportTable:
    """Fill in the names, if they are left out as a rule. A stray empty cell stays a fault."""
    sample = [r for r in table.records(table.start, table.start + _SAMPLE) if r.text("station")]
    fields = [
        field
        for field in ("member", "load")
        if sample and 3 * sum(not record.text(field) for record in sample) >= len(sample)
    ]
    if not fields:
        return table
    rows = SheetRows(_filled(table, fields))
    rows.delimiter = table.block.rows.delimiter
    return replace(table, block=replace(table.block, rows=rows))


def _filled(table: ExportTable, fields: list[str]) -> Iterator[Row]:
    rows, columns = table.block.rows, table.columns
    yield from rows.between(0, table.start)
    above: Row = ()
    for chunk in rows.chunks(table.start, len(table.headings) + 1):
        for row in map(list, chunk):
            if len(row) <= max(columns.values()) or not str(row[columns["station"]]).strip():
                yield row
                continue
            empty = {field for field, column in columns.items() if not str(row[column]).strip()}
            wanted = empty.intersection(fields)
            if "load" in wanted:
                wanted |= empty.intersection(_WITH_LOAD)
            for field in wanted if above else ():
                row[columns[field]] = above[columns[field]]
            above = row
            yield row
