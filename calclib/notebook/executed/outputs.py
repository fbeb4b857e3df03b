"""The outputs that a run with deferred cells left empty, filled in from its report."""

from typing import Any

from calclib.core.stored.result import Result
from calclib.document.report import Document
from calclib.document.steps import Printer
from calclib.notebook.bundles import MIME, bundle
from calclib.notebook.source.parameters_cell import Notebook
from calclib.typeset.element import El


def fill_outputs(notebook: Notebook, result: Result, document: Document) -> None:
    printer = Printer(result.state, result.lang, result.units)
    steps = result.trace.steps
    printed = {
        block.attrs["step"]: block
        for block in document.blocks
        if block.tag == "step" and "case" not in block.attrs
    }

    def with_departures(name: str) -> El:
        """Add a step's departures from its source, which the report has in an appendix."""
        block, departures = printed[name], steps[name].terms.departures
        if not departures:
            return block
        title, source, body = block.parts
        remarks = (El("remark", *printer.words(text)) for text in departures)
        return El("step", title, source, El("body", *body.children, *remarks), **block.attrs)

    def blocks(group: list[str]) -> list[El]:
        ready = [name for name in group if name in steps and steps[name].view in ("", name)]
        if all(name in printed for name in ready):
            return [*map(with_departures, ready)]
        return printer.working(ready)

    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            data: dict[str, Any] = output.get("data", {})
            if groups := data.get(MIME, {}).pop("groups", None):
                data |= bundle([block for group in groups for block in blocks(group)], data[MIME])
