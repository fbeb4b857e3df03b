"""The first release's pages, with the links from rows to steps that later records have."""

import re

from calclib.checking.legacy.report import first_record
from calclib.checking.legacy.steps import step_numbers
from calclib.checking.legacy.symbols import with_symbols
from calclib.checking.record import Record
from calclib.core.stored.result import Result
from calclib.typeset.element import El


def linked_record(result: Result) -> Record:
    record, steps = first_record(result), result.trace.steps
    names = {
        number: name
        for name, number in step_numbers(result.trace).items()
        if steps[name].view in ("", name)
    }
    case = None
    for block in record.blocks:
        if block.tag == "heading" and block.children[1:2] == (" ",):  # of another load case
            case = block.children[2]
        elif block.tag == "step":
            block.attrs |= {"id": f"step-{block.attrs['number']}", "case": case}
        elif block.tag == "table":
            for line in (line for line in block.parts if len(line.parts) > 2):
                number, title = (cell.text for cell in line.parts[:2])
                name = names.get(re.sub("^[A-Z]+", "", number))
                # A load case may be named by a number too.
                if name and title == (
                    El("seq", *with_symbols(steps[name].text(result.lang))).text or name
                ):
                    line.attrs |= {"step": name, "id": f"step-{number}", "case": case}
    return record
