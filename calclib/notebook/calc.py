"""The calculation that a notebook writes: each step is shown as it is made."""

import json
import re
import sys
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from calclib.core.errors import CalcError, Fault, InputError
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import TITLE_FIELDS
from calclib.core.stored.trace_format import trace_data
from calclib.core.text import LANGUAGES, Words, as_text, spelt, text_data
from calclib.core.units.unit import SYSTEMS
from calclib.document.first_page import banner, checks_table, main_results, notices, warnings
from calclib.document.steps import Printer
from calclib.notebook.bundles import MIME, Bundle, bundle
from calclib.notebook.catalogue import Catalogues
from calclib.notebook.cells import WATCHER, Cells
from calclib.notebook.deferred_cells import DeferredCells
from calclib.notebook.error_hints import show_briefly
from calclib.notebook.front_end import is_attended, running_shell
from calclib.notebook.inner_run import InnerRun, blamed_on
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
from calclib.typeset.element import El
from calclib.typeset.plain_text import plain

if TYPE_CHECKING:
    from calclib.drawing.figure import AnyFigure


_JUDGING = ("check", "premise", "requirement")


def _typed(value: object) -> str | None:
    return None if value is None or isinstance(value, list) else spelt(value)


def _with_example_hint(fault: Fault, inputs: Inputs) -> Fault:
    """Whoever runs the cells has no case file to add a missing input to."""
    if len(inputs.items) > 1 or not fault.problem.startswith("missing"):
        return fault
    item = inputs.items[0]
    example = f'calc.input("{item.name}", "{f"2 {item.unit}".strip()}")'
    mend = f"as in {example}" if item.is_number else "with example="
    return Fault(fault.place, f"missing; give it a value where it is declared, {mend}")


def _input_line(table: El) -> El:
    """One input needs no column heads."""
    _, text, symbol, value, remarks = (cell.children for cell in table.parts[-1].parts)
    return El("par", *symbol, " = ", *value, "\u2003", *text, "\u2003", *remarks)


class Calc(Catalogues):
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
        self._revocable: set[str] = set()
        self._lost: set[str] = set()
        self._guessed: set[str] = set()
        self._changed = False
        self._cells = (DeferredCells if DeferredCells.wanted else Cells)(shell, self.lang)
        self._has_appendix = self._is_finished = False
        if shell is not None and self._inner is None:
            self._attach(shell)

    def _setting(self, name: str, allowed: tuple[str, ...]) -> str:
        value = self._parameters.get(name) or allowed[0]
        if value not in allowed:
            raise InputError([Fault(name, f"{value!r}: choose one of {', '.join(allowed)}")])
        return str(value)

    def _attach(self, shell: Any) -> None:
        if Calc.active is not None:
            self._cells.current = Calc.active._cells.current
            Calc.active._cells.retire(lambda output: True)
        elif hasattr(shell, "kernel"):
            self._cells.current = shell.kernel.get_parent().get("metadata", {}).get("cellId", "")
        if Calc.active is not None:
            self._cells.is_guessing = Calc.active._cells.is_guessing
        Calc.release()
        Calc.active = self
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)
        shell.set_custom_exc((Exception,), show_briefly)
        self._style_figures("")

    @staticmethod
    def release() -> None:
        """Stop following the notebook's cells."""
        if (calc := Calc.active) is not None:
            calc._cells.shell.events.unregister("pre_run_cell", calc._before_cell)
            calc._cells.shell.events.unregister("post_run_cell", calc._after_cell)
            calc._cells.shell.set_custom_exc((), None)
        Calc.active = None

    def _style_figures(self, source: str) -> None:
        if "matplotlib.pyplot" in sys.modules or "matplotlib" in source:
            from calclib.drawing.matplotlib_figures import style_notebook

            style_notebook(self._cells.shell)

    def _before_cell(self, info: Any) -> None:
        self._revocable = self._cells.begin(info.raw_cell, getattr(info, "cell_id", None))
        self._style_figures(info.raw_cell)

    def _after_cell(self, result: Any) -> None:
        try:
            self._cells.send()
            self._bring_up_to_date(result)
        finally:
            if watcher := self._cells.shell.user_ns.get(WATCHER):
                watcher(self._verdict_shown())

    def _verdict_shown(self) -> Bundle | None:
        return None if self._lost else self._cells.closing

    def _bring_up_to_date(self, result: Any) -> None:
        dropped = self._revocable & self.trace.steps.keys()
        self._revocable = set()
        if dropped:
            gone = set(self.trace.affected_by(dropped))
            # A cell that failed half-way has not given up its steps on purpose.
            self._lost |= gone - dropped if result.success else gone
            # Nor may a guess take a check out of the verdict.
            self._lost |= {
                n for n in dropped & self._guessed if self.trace.steps[n].kind in _JUDGING
            }
            self.trace.steps = {n: step for n, step in self.trace.steps.items() if n not in gone}
            self.refresh()
            self._cells.retire(lambda output: not output.steps or not gone.isdisjoint(output.steps))
        self._guessed = set()
        if dropped or self._changed:
            self._changed = False
            self._cells.refresh()
        if (result.info.cell_id or self._cells.is_guessing) and any(
            self._is_edited(name, result.info.raw_cell) for name in self._read
        ):
            self._cells.retire(lambda output: "trace" in output.shown[MIME])

    def _is_edited(self, name: str, source: str) -> bool:
        given = self._parameters.get(name) if name in source else None
        if name in self._examples:
            return False
        return isinstance(given, str | int | float) and given != self._read[name]

    def permit_change(self, name: str) -> None:
        if name not in self._revocable:
            self._guessed |= (earlier := self._cells.take_over(name))
            self._revocable |= earlier
        if name not in self._revocable:
            super().permit_change(name)

    def parameter(self, name: str) -> Any:
        if self._inner is None:
            return super().parameter(name)
        return self._inner.read.setdefault(name, self._inner.given.get(name))

    def _replaces_example(self, name: str) -> bool:
        return self._inner is not None or self._offered.replaces_example(name)

    def read(self, inputs: Inputs) -> None:
        """Declare a library's `Inputs` together, refusing all that is wrong with them at once."""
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
        if self._block_body is not None:
            raise CalcError("a report cannot be included in a solve or iterate block")
        report = str(report).replace("\\", "/")
        part = SubCalculation(self, None, suffix, as_text(label or suffix), {})
        part._root = self
        with blamed_on(f"{report} ({suffix})"):
            run = InnerRun(self, report, inputs)
            self._cells.send()  # or they would be captured with its outputs
            run.run(self._cells.shell)
            bound, others = splice(run, part)
        for key, source in run.calc._catalogues.items():
            choice, _, catalogue = key.partition(" ")
            self._catalogues[f"{part.full_name(choice)} {catalogue}"] = source
        self._has_appendix = True
        names = [*bound, *others]
        appendix: dict[str, Any] = {
            "inputs": len(bound),
            "report": report,
            "suffix": suffix,
            "label": text_data(part.label),
        }
        appendix |= {"hash": run.hash, "cells": renamed_cells(run.cells, part)}
        self._note_made(names)
        self._cells.show(partial(self._appendix_bundle, names, appendix), names)
        return part

    def _appendix_bundle(self, names: list[str], appendix: dict[str, Any]) -> Bundle:
        verdicts = [name for name in names if self.trace.steps[name].kind in ("check", "premise")]
        head = El("par", El("strong", f"{appendix['report']} ({appendix['suffix']})"))
        mark = {"steps": names, "appendix": appendix}
        return bundle([head, *self.printer.working(verdicts)], mark)

    def announce(self, names: list[str]) -> None:
        self._note_made(names)
        # The report has all inputs in one table, and may work some out from a frame's forces.
        is_given = any(self.trace.steps[name].kind in ("input", "choice") for name in names)
        is_own = self._inner is not None or (is_given and self._cells.prints)
        if is_own or not self._cells.postpones(names):
            self._cells.show(partial(self._steps_bundle, names), names)

    def _note_made(self, names: list[str]) -> None:
        self._changed |= not self._revocable.isdisjoint(names)
        self._changed |= self._cells.closing is not None
        self._revocable -= set(names)
        self._lost -= set(names)

    @property
    def printer(self) -> Printer:
        return Printer(self.state, self.lang, self.units, self._cells.numbers)

    def _steps_bundle(self, names: list[str]) -> Bundle:
        if self._inner is not None:  # nobody sees it
            return {MIME: {"steps": names}}
        steps = self.trace.steps
        # A table's cells wait for the table.
        ready = [name for name in names if steps[name].view in ("", name)]
        blocks = self.printer.working(ready)
        if len(ready) == 1 and blocks[0].tag == "table":
            blocks[0] = _input_line(blocks[0])
        return bundle(blocks, {"steps": names})

    def progress(self, message: str) -> None:
        """Tell whoever waits what a slow step is doing. It is not printed in the report."""
        if self._cells.shell is not None:
            print(f"{message} ...", file=sys.stderr, flush=True)

    def echo(self, value: Value) -> None:
        if not self._cells.has_shown(value.name):
            self._cells.show(lambda: self._steps_bundle([value.name]) | {MIME: {"aside": True}})

    def text(self, markdown: Words) -> None:
        """Prose that depends on a choice; otherwise use a Markdown cell."""
        self._cells.show(lambda: {"text/markdown": as_text(markdown)(self.lang), MIME: {}})

    def figure(
        self,
        figure: "AnyFigure | Callable[[Calc], AnyFigure]",
        caption: Words = "",
        *,
        sketch: bool = False,
    ) -> None:
        """Show a figure. Given as a function of `calc`, it follows changed inputs.

        A sketch is placed before the inputs.
        """

        def draw() -> str:
            if not self._cells.draws:
                return "<svg/>"
            from calclib.drawing.figure import figure_svg

            return figure_svg(figure, self)

        self._show_svg(draw, caption, sketch)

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
        """End with the verdict and the main results.

        `calclib run` makes this call for a notebook that lacks it.
        """
        self.trace.results = [value.name for value in results]
        if self._lost:
            raise CalcError(
                f"{', '.join(sorted(self._lost))} must be made again; run their cells, or all cells"
            )
        self.review_premises()
        printed: dict[str, str] = {}
        printer = self.printer
        for step in self.trace.steps.values():
            if step.has_number and step.kind != "check" and not step.view:
                first = printed.setdefault(plain(printer.name(step.name, link=False)), step.name)
                if first != step.name:
                    raise CalcError(f"{first} and {step.name} print as the same symbol; rename one")
        if self._has_appendix:
            expect_distinct_sources(self.trace)
        self._is_finished = True
        if self._inner is None:
            self._cells.show(self._closing_bundle)

    def _finish_if_open(self) -> None:
        """For a notebook whose last cell has run."""
        if not self.trace.steps:
            raise CalcError("the calculation has no steps; add one with calc.step")
        if not self._is_finished:
            self.finish()

    def _closing_bundle(self) -> Bundle:
        closing = {
            # As one string, which Jupyter does not walk each time it copies or saves the notebook.
            "trace": json.dumps(trace_data(self.trace), ensure_ascii=False),
            "lang": self.lang,
            "units": self.units,
            "title": self._title,
            "parameters": {name: _typed(value) for name, value in self._read.items()},
            "examples": list(self._examples),
            "cells": self._cells.history(),
        }
        if not self._cells.prints:
            return {MIME: closing}
        printer, verdict = Printer(self.state, self.lang, self.units), verdict_of(self.state)
        blocks: list[El] = [banner(printer, verdict)]
        blocks += [checks_table(printer, verdict, lambda check: "")] * bool(verdict.checks)
        return bundle(
            [*blocks, *main_results(printer), *notices(printer, warnings(printer))], closing
        )


def finish_notebook() -> None:
    """What the cell calls that `calclib run` puts after a notebook with no `calc.finish()`."""
    if Calc.active is None:
        raise CalcError("the notebook has no calculation; start one with calc = Calc()")
    Calc.active._finish_if_open()
