"""Shows a calculation's steps in Jupyter, and follows the cells as they are run again."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from calclib.core.trace.kinds import CheckStep, ChoiceStep, InputStep, PremiseStep, RequirementStep
from calclib.document.steps import Printer
from calclib.notebook.bundles import MIME, Bundle, bundle
from calclib.notebook.cells import WATCHER, Cells
from calclib.notebook.deferred_cells import DeferredCells
from calclib.notebook.error_hints import show_briefly
from calclib.sheet.builder import Display, TraceBuilder, Value
from calclib.typeset.element import El


class LiveDisplay(Display):
    """`edits_parameter` tells of a cell's source whether it changed a parameter that was read."""

    def __init__(
        self,
        builder: TraceBuilder,
        shell: Any,
        edits_parameter: Callable[[str], bool],
        *,
        is_seen: bool,
    ) -> None:
        self._builder, self._shell, self._is_seen = builder, shell, is_seen
        self._edits_parameter = edits_parameter
        self.cells = (DeferredCells if DeferredCells.wanted else Cells)(shell, builder.lang)
        self.lost: set[str] = set()
        """Steps that went with those they rested on. There is no verdict until they are back."""
        self._left_over: set[str] = set()
        """Steps that the running cell made when it last ran, and has not yet made again."""
        self._guessed: set[str] = set()
        """Those of them that are the running cell's only by a guess."""
        self._changed = False

    def attach(self, earlier: "LiveDisplay | None") -> None:
        """Follow the notebook's cells, in the place of an earlier calculation."""
        shell = self._shell
        if earlier is not None:
            self.cells.current = earlier.cells.current
            self.cells.is_guessing = earlier.cells.is_guessing
            earlier.cells.retire(lambda output: True)
            earlier.detach()
        elif hasattr(shell, "kernel"):
            self.cells.current = shell.kernel.get_parent().get("metadata", {}).get("cellId", "")
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)
        shell.set_custom_exc((Exception,), show_briefly)
        self._style_figures("")

    def detach(self) -> None:
        self._shell.events.unregister("pre_run_cell", self._before_cell)
        self._shell.events.unregister("post_run_cell", self._after_cell)
        self._shell.set_custom_exc((), None)

    def _style_figures(self, source: str) -> None:
        if "matplotlib.pyplot" in sys.modules or "matplotlib" in source:
            from calclib.drawing.matplotlib_figures import style_notebook

            style_notebook(self._shell)

    def _before_cell(self, info: Any) -> None:
        self._left_over = self.cells.begin(info.raw_cell, getattr(info, "cell_id", None))
        self._style_figures(info.raw_cell)

    def _after_cell(self, result: Any) -> None:
        try:
            self.cells.send()
            self._bring_up_to_date(result)
        finally:
            if watcher := self._shell.user_ns.get(WATCHER):
                watcher(self.verdict_shown())

    def verdict_shown(self) -> Bundle | None:
        return None if self.lost else self.cells.closing

    def _bring_up_to_date(self, result: Any) -> None:
        dropped = self._left_over & self._builder.trace.steps.keys()
        self._left_over = set()
        if dropped:
            self._drop(dropped, result.success)
        self._guessed = set()
        if dropped or self._changed:
            self._changed = False
            self.cells.refresh()
        is_by_hand = result.info.cell_id or self.cells.is_guessing
        if is_by_hand and self._edits_parameter(result.info.raw_cell):
            self.cells.retire(lambda output: "trace" in output.shown[MIME])

    def _drop(self, dropped: set[str], has_succeeded: bool) -> None:
        trace = self._builder.trace
        gone = set(trace.affected_by(dropped))
        # A cell that failed half-way has not given up its steps on purpose.
        self.lost |= gone - dropped if has_succeeded else gone
        # Nor may a guess take a check out of the verdict.
        for name in dropped & self._guessed:
            if isinstance(trace.steps[name], CheckStep | PremiseStep | RequirementStep):
                self.lost.add(name)
        trace.steps = {name: step for name, step in trace.steps.items() if name not in gone}
        self._builder.refresh()
        self.cells.retire(lambda output: not output.steps or not gone.isdisjoint(output.steps))

    def is_left_over(self, name: str) -> bool:
        return name in self._left_over

    def may_replace(self, name: str) -> bool:
        if name not in self._left_over:
            earlier = self.cells.take_over(name)
            self._guessed |= earlier
            self._left_over |= earlier
        return name in self._left_over

    def announce(self, names: list[str]) -> None:
        self.note_made(names)
        # The report has all inputs in one table, and may work some out from a frame's forces.
        steps = self._builder.trace.steps
        is_given = any(isinstance(steps[name], InputStep | ChoiceStep) for name in names)
        is_own = not self._is_seen or (is_given and self.cells.prints)
        if is_own or not self.cells.postpones(names):
            self.cells.show(partial(self._steps_bundle, names), names)

    def note_made(self, names: list[str]) -> None:
        self._changed |= not self._left_over.isdisjoint(names)
        self._changed |= self.cells.closing is not None
        self._left_over -= set(names)
        self.lost -= set(names)

    def echo(self, value: Value) -> None:
        if not self.cells.has_shown(value.name):
            self.cells.show(lambda: self._steps_bundle([value.name]) | {MIME: {"aside": True}})

    def progress(self, message: str) -> None:
        if self._shell is not None:
            print(f"{message} ...", file=sys.stderr, flush=True)

    @property
    def printer(self) -> Printer:
        builder = self._builder
        return Printer(builder.state, builder.lang, builder.units, self.cells.numbers)

    def _steps_bundle(self, names: list[str]) -> Bundle:
        if not self._is_seen:
            return {MIME: {"steps": names}}
        steps = self._builder.trace.steps
        # A table's cells wait for the table.
        ready = [name for name in names if steps[name].view in ("", name)]
        blocks = self.printer.working(ready)
        if len(ready) == 1 and blocks[0].tag == "table":
            blocks[0] = _input_line(blocks[0])
        return bundle(blocks, {"steps": names})


def _input_line(table: El) -> El:
    """Return a table of one input as a line, since it needs no column heads."""
    _, text, symbol, value, remarks = (cell.children for cell in table.parts[-1].parts)
    return El("par", *symbol, " = ", *value, "\u2003", *text, "\u2003", *remarks)
