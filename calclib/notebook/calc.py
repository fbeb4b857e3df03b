"""The calculation that a notebook writes: each step is shown as it is made."""

import json
import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from calclib.core.errors import CalcError, Fault, InputError
from calclib.core.evaluation.state import evaluate
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.stored.trace_format import trace_data
from calclib.core.text import LANGUAGES, Ref, Words, as_text, spelt, text_data
from calclib.core.trace.kinds import CheckStep, PremiseStep
from calclib.core.units.unit import SYSTEMS
from calclib.document.first_page import banner, checks_table, main_results, notices, warnings
from calclib.document.steps import Printer
from calclib.notebook.bundles import MIME, Bundle, bundle
from calclib.notebook.catalogue import CatalogueRow, Catalogues, Derived, Rows
from calclib.notebook.deferred_cells import DeferredCells
from calclib.notebook.front_end import is_attended, running_shell
from calclib.notebook.inner_run import InnerRun, blamed_on
from calclib.notebook.live_display import LiveDisplay
from calclib.notebook.namespace import Parameters
from calclib.notebook.picture import picture_svg
from calclib.notebook.sub_calculation import (
    SubCalculation,
    expect_distinct_sources,
    renamed_cells,
    splice,
)
from calclib.sheet.builder import Value
from calclib.sheet.inputs import Inputs
from calclib.sheet.part import yields_to_a_step
from calclib.sheet.scope import Scope
from calclib.sheet.sheet import Sheet
from calclib.typeset.element import El
from calclib.typeset.plain_text import plain

if TYPE_CHECKING:
    from calclib.drawing.figure import AnyFigure


def _typed(value: object) -> str | None:
    return None if value is None or isinstance(value, list) else spelt(value)


def _with_example_hint(fault: Fault, inputs: Inputs) -> Fault:
    """Reword a missing input for whoever runs the cells, and has no case file to add it to."""
    if len(inputs.items) > 1 or not fault.problem.startswith("missing"):
        return fault
    item = inputs.items[0]
    example = f'calc.input("{item.name}", "{f"2 {item.unit}".strip()}")'
    mend = f"as in {example}" if item.is_number else "with example="
    return Fault(fault.place, f"missing; give it a value where it is declared, {mend}")


class Calc(Sheet):
    """The calculation. A notebook has one: `calc = Calc()`.

    Each input has the example value that `calc.input` gives it, unless a case file or papermill
    gives another. `Calc({"L": "6 m"})` takes values from a dictionary, and `Calc(globals())` from
    a cell tagged "parameters". In either, `lang`, `units` and `title` set the language, display
    units and title block, and `waive` gives a reason for each premise that is waived.
    """

    active: ClassVar["Calc | None"] = None

    def __init__(self, parameters: Mapping[str, Any] | None = None) -> None:
        shell = running_shell()
        self._inner = InnerRun.running[-1] if InnerRun.running else None
        if self._inner is not None:
            if self._inner.calc is not None:
                raise CalcError("use one Calc in a notebook")
            self._inner.calc = self
            parameters = {"lang": self._inner.outer.lang, "units": self._inner.outer.units}
        self._offered = Parameters(
            {} if parameters is None else parameters, None if self._inner else shell
        )
        super().__init__(self._offered)
        self.lang = self._setting("lang", LANGUAGES)
        self.units = self._setting("units", SYSTEMS)
        title = self._parameters.get("title")
        fields = title.items() if isinstance(title, Mapping) else ()
        self._title = {key: str(text) for key, text in fields if key in TITLE_FIELDS and text}
        self._read: dict[str, object] = {}
        self._catalogues = Catalogues(self._builder, self._inner.catalogues if self._inner else {})
        self._display = self._builder.display = LiveDisplay(
            self._builder, shell, self._has_edited_parameter, is_seen=self._inner is None
        )
        self._cells = self._display.cells
        self._has_appendix = self._is_finished = False
        if shell is not None and self._inner is None:
            self._display.attach(None if Calc.active is None else Calc.active._display)
            Calc.active = self

    def _setting(self, name: str, allowed: tuple[str, ...]) -> str:
        value = self._parameters.get(name) or allowed[0]
        if value not in allowed:
            raise InputError([Fault(name, f"{value!r}: choose one of {', '.join(allowed)}")])
        return str(value)

    @staticmethod
    def release() -> None:
        """Stop following the notebook's cells."""
        if Calc.active is not None:
            Calc.active._display.detach()
        Calc.active = None

    def _has_edited_parameter(self, source: str) -> bool:
        """Return whether a cell has changed a parameter that was read before."""
        for name, read in self._read.items():
            if name in source and name not in self._examples:
                given = self._parameters.get(name)
                if isinstance(given, str | int | float) and given != read:
                    return True
        return False

    def parameter(self, name: str) -> Any:
        """Return an input as it was typed, or None if it was not given: `calc.parameter("L")`."""
        if self._inner is None:
            return super().parameter(name)
        return self._inner.read.setdefault(name, self._inner.given.get(name))

    def _replaces_example(self, name: str) -> bool:
        return self._inner is not None or self._offered.replaces_example(name)

    def read(self, inputs: Inputs) -> None:
        """Declare a library's inputs, and refuse all their faults at once: `calc.read(INPUTS)`."""
        for item in inputs.items:
            if not isinstance(item.name, str):
                raise CalcError('an input needs a name like "L" first, in quotes')
            if self._inner is not None:
                self._inner.hand_over(item)
        try:
            super().read(inputs)
        except InputError as error:
            if not is_attended(self._cells.shell) or self._inner is not None:
                raise
            raise InputError(_with_example_hint(f, inputs) for f in error.faults) from None
        self._read |= {item.name: self.parameter(item.name) for item in inputs.items}

    @yields_to_a_step
    def catalogue(
        self,
        table: str | os.PathLike[str] | Rows,
        row: str,
        /,
        *,
        suffix: str = "",
        source: Ref | None = None,
        texts: Mapping[str, Words] | None = None,
        derived: Derived | None = None,
        spelling: Callable[[str], str] = str,
        sheet: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> CatalogueRow:
        """Return one row of a catalogue: `bolt = calc.catalogue("bolts.csv", "size")`.

        `bolt.A_s` is then a step, and `bolt.read("d", "A_s")` prints several as one table.

        Args:
            table: A CSV file or a sheet ("bolts.xlsx#M"), with the rows' names in its first column
                and headings such as `A_s [mm2]`; or `{"M20": {"A_s": "245 mm2"}}`.
            row: The name of a text or choice input, or else the name of a row.
            suffix: What ends the steps' names.
            source: Where the rows come from. A dictionary needs one.
            texts: The columns' descriptions.
            derived: Values that are worked out, each by a function of the row.
            spelling: Two rows' names are the same if this function makes them so.
            sheet, decimal, encoding: How a file is read.
        """
        options = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
        given = {key: value for key, value in options.items() if value is not None}
        scope = Scope(self._builder, self._scope, suffix)
        return self._catalogues.row(
            scope, table, row, source, texts or {}, derived or {}, spelling, given
        )

    @yields_to_a_step
    def include(
        self, report: str | Path, suffix: str = "", label: Words = "", /, **inputs: Any
    ) -> SubCalculation:
        """Run another report as an appendix: `top = calc.include("tie.ipynb", "top", N=2 * F)`.

        `report` is an installed report, or a notebook beside this one. Each input is a step, an
        expression, or a text as in a case file; the other notebook's examples are never used.
        Its step `A` becomes `A_top`, and is `top.A`; `label` ends its texts. Its checks, premises
        and notices count as this report's own.
        """
        if not isinstance(suffix, str) or not re.fullmatch(r"[^\W_]\w*", suffix):
            raise CalcError('name the report, then a suffix: calc.include("tie.ipynb", "top", N=N)')
        if self._builder.is_in_block:
            raise CalcError("a report cannot be included in a solve or iterate block")
        report = str(report).replace("\\", "/")
        part = Scope(self._builder, None, suffix, as_text(label or suffix), is_included=True)
        with blamed_on(f"{report} ({suffix})"):
            run = InnerRun(self._builder, report, inputs, self._catalogues.files)
            self._cells.send()  # or they would be captured with its outputs
            run.run(self._cells.shell)
            bound, others = splice(run, part)
        for (choice, key), source in run.calc._catalogues.sources.items():
            self._catalogues.sources[part.full_name(choice), key] = source
        self._has_appendix = True
        names = [*bound, *others]
        appendix: dict[str, Any] = {
            "inputs": len(bound),
            "report": report,
            "suffix": suffix,
            "label": text_data(part.label),
            "hash": run.hash,
            "cells": renamed_cells(run.cells, part),
        }
        self._display.note_made(names)
        self._cells.show(partial(self._appendix_bundle, names, appendix), names)
        return SubCalculation(part)

    def _appendix_bundle(self, names: list[str], appendix: dict[str, Any]) -> Bundle:
        steps = self.trace.steps
        verdicts = [name for name in names if isinstance(steps[name], CheckStep | PremiseStep)]
        head = El("par", El("strong", f"{appendix['report']} ({appendix['suffix']})"))
        mark = {"steps": names, "appendix": appendix}
        return bundle([head, *self.printer.working(verdicts)], mark)

    @property
    def printer(self) -> Printer:
        return self._display.printer

    def text(self, markdown: Words) -> None:
        """Show prose that depends on a choice: `calc.text(f"The steel is {grade}.")`."""
        self._cells.show(lambda: {"text/markdown": as_text(markdown)(self.lang), MIME: {}})

    def figure(
        self,
        figure: "AnyFigure | Callable[[Calc], AnyFigure]",
        caption: Words = "",
        *,
        sketch: bool = False,
    ) -> None:
        """Show a figure with its caption: `calc.figure(elevation, "The beam.", sketch=True)`.

        Given as a function of `calc`, it follows changed inputs. A sketch goes before the inputs.
        """

        def draw() -> str:
            if not self._cells.draws:
                return "<svg/>"
            from calclib.drawing.figure import figure_svg

            return figure_svg(figure, self)

        self._show_svg(draw, caption, sketch)

    @yields_to_a_step
    def picture(
        self,
        path: str | Path,
        caption: Words = "",
        *,
        width: str | None = None,
        sketch: bool = False,
    ) -> None:
        """Show a PNG, JPEG or SVG file, as in `calc.picture("joint.png", "The joint.")`.

        `width` is a length such as "80 mm", or a share of the line such as "50%". A sketch is
        placed before the inputs.
        """
        if not isinstance(path, str | Path):
            raise CalcError("calc.picture needs a file's name first; a plot goes to calc.figure")
        svg = picture_svg(Path(str(path).replace("\\", "/")), width)
        self._show_svg(lambda: svg, caption, sketch)

    def _show_svg(self, draw: Callable[[], str], caption: Words, sketch: bool) -> None:
        mark = {"caption": text_data(as_text(caption)), "sketch": sketch}

        def render() -> Bundle:
            svg = draw()
            # JupyterLab shows no SVG from a notebook that it does not yet trust, but an <img>.
            image = El("image", data=svg.encode(), format="svg")
            shown = bundle([image, El("par", *self.printer.words(as_text(caption)))], mark)
            return shown | {"image/svg+xml": svg}

        self._cells.show(render)

    def finish(self, *results: Value) -> None:
        """End with the verdict, and with these results on page 1: `calc.finish(M, V)`.

        `calclib run` makes this call for a notebook that lacks it.
        """
        self.trace.results = [value.name for value in results]
        lost = self._display.lost
        if lost:
            raise CalcError(
                f"{', '.join(sorted(lost))} must be made again; run their cells, or all cells"
            )
        self._catalogues.expect_current()
        self.review_premises()
        printed: dict[str, str] = {}
        printer = self.printer
        for step in self.trace.steps.values():
            if step.has_number and not isinstance(step, CheckStep) and not step.view:
                first = printed.setdefault(plain(printer.name(step.name, link=False)), step.name)
                if first != step.name:
                    raise CalcError(f"{first} and {step.name} print as the same symbol; rename one")
        if self._has_appendix:
            expect_distinct_sources(self.trace)
        self._is_finished = True
        if self._inner is None:
            self._cells.show(self._closing_bundle)

    def _finish_if_open(self) -> None:
        """Finish a notebook whose last cell has run."""
        if not self.trace.steps:
            raise CalcError("the calculation has no steps; add one with calc.step")
        if not self._is_finished:
            self.finish()

    def _closing_bundle(self) -> Bundle:
        load_steps = DeferredCells.load_steps
        trace = load_steps.before(self.trace) if load_steps else self.trace
        closing = {
            # As one string, which Jupyter does not walk each time it copies or saves the notebook.
            "trace": json.dumps(trace_data(trace), ensure_ascii=False),
            "lang": self.lang,
            "units": self.units,
            "title": self._title,
            "parameters": {name: _typed(value) for name, value in self._read.items()},
            "examples": list(self._examples),
            "cells": self._cells.history(),
        }
        if load_steps:
            closing["load_steps"] = sorted(trace.steps.keys() ^ self.trace.steps.keys())
        if not self._cells.prints:
            return {MIME: closing}
        state = evaluate(trace) if load_steps else self.state
        return bundle(summary(Printer(state, self.lang, self.units)), closing)


def summary(printer: Printer) -> list[El]:
    """Return the verdict, the checks, the main results and the notices of a single case."""
    verdict = verdict_of(printer.state)
    blocks = [banner(printer, verdict)]
    if verdict.checks:
        blocks.append(checks_table(printer, verdict, lambda check: ""))
    return [*blocks, *main_results(printer), *notices(printer, warnings(printer))]


def finish_notebook() -> None:
    """Finish a notebook that has no `calc.finish()`. `calclib run` adds a cell that calls this."""
    if Calc.active is None:
        raise CalcError("the notebook has no calculation; start one with calc = Calc()")
    Calc.active._finish_if_open()
