"""An executed notebook as a report."""

from dataclasses import replace
from pathlib import Path

from calclib.core.evaluation.envelope import frame_steps
from calclib.core.stored.result import Result
from calclib.core.text import Text
from calclib.core.trace.graph import UNTRACED
from calclib.core.trace.kinds import WarningStep
from calclib.document.firm import Firm
from calclib.document.picture_hashes import picture_hashes
from calclib.document.record import record
from calclib.document.report import Document, assemble, tables_of_inputs, today
from calclib.document.steps import Printer
from calclib.notebook.executed.body import Body
from calclib.notebook.executed.untraced import warning
from calclib.notebook.source.parameters_cell import Notebook
from calclib.phrases import phrase
from calclib.typeset.element import Content, El
from calclib.typeset.plain_text import plain


def report(
    notebook: Notebook, result: Result, folder: Path, firm: Firm, detail: str = "full"
) -> Document:
    heading: list[Content] = [phrase("calculation", result.lang)]

    def read(printer: Printer) -> tuple[list[El], list[El], list[El]]:
        only = tables_of_inputs(result.trace) if detail == "summary" else None
        # A frame's steps have a section of their own.
        body = Body(printer, folder, only, _printed=set(frame_steps(result.trace)))
        blocks = body.read(notebook)
        if blocks and blocks[0].tag == "heading" and blocks[0].attrs["level"] == 1:
            heading[:] = blocks.pop(0).children
        result.trace.heading = Text(plain(El("seq", *heading)))
        included = [block for appendix in body.appendices for block in appendix]
        if body.untraced:
            result.trace.steps[UNTRACED] = WarningStep(UNTRACED, text=warning(body.untraced))
        own = (
            part
            for block in (*blocks, *body.sketches, *included)
            if block.tag not in ("step", "finding")
            for part in (block.parts if block.tag == "untraced" else [block])
        )
        result.prose = list(filter(None, (block.text for block in own)))
        result.pictures = picture_hashes([*body.sketches, *blocks, *included])
        return blocks, body.sketches, included

    result.title.setdefault("date", today())
    document = assemble(result, heading, read, firm, detail)
    own_layout = not firm.own("report.typ")
    result.printed = record(
        document.blocks, document.labels, title_block=own_layout, abridged=detail == "summary"
    )
    return replace(document, attachment=result.json)
