"""The load cases as a sheet, each with its verdict and ratios as they were exported."""

import math
from typing import Any

from calclib.core.evaluation.envelope import Envelope
from calclib.document.labels import Labels
from calclib.typeset.numbers import unit_text


def add_to(book: Any, envelope: Envelope, labels: Labels, head: Any) -> None:
    loads, sheet, say = envelope.loads, book.add_worksheet("Loads"), labels.say
    units = {name: labels.maths.unit(name) for name in loads.columns}
    titles = [f"{name} [{unit_text(unit)}]" for name, unit in units.items()]
    sheet.write_string(0, 0, say("workbook-loads"))
    sheet.write_row(1, 0, [say("load-case"), *titles, say("result"), *envelope.ratios], head)
    sheet.set_column(0, len(units) + len(envelope.ratios) + 1, 16)
    columns = [unit.shown(loads.columns[name]).tolist() for name, unit in units.items()]
    statuses = enumerate(envelope.statuses)
    columns.append([say("pass-on-waiver" if envelope.on_waiver(i) else s) for i, s in statuses])
    for ratios in envelope.ratios.values():
        columns.append([ratio if math.isfinite(ratio) else "—" for ratio in ratios.tolist()])
    for row, name in enumerate(loads.names, 2):
        sheet.write_string(row, 0, name)
    for index, column in enumerate(columns, 1):
        sheet.write_column(2, index, column)
