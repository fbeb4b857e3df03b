"""What a calculation has displayed in Jupyter, kept up to date as cells are run again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from calclib.notebook.bundles import MIME, Bundle, bundle, source_hash
from calclib.notebook.front_end import is_attended
from calclib.phrases import phrase
from calclib.typeset.element import El

WATCHER = "_calclib_watcher"
"""A function in the notebook's namespace. After each cell it gets the verdict's output, or None."""


@dataclass
class Output:
    cell: str
    render: Callable[[], Bundle]
    steps: list[str]
    shown: Bundle
    handle: Any


@dataclass
class Cells:
    shell: Any
    lang: str
    current: str = ""
    """The running cell: its id in JupyterLab, or else its text."""
    outputs: list[Output] = field(default_factory=list)
    is_guessing: bool = False
    """Cells are run by hand, and have no id that tells an edited cell from a new one."""
    made: set[str] = field(default_factory=set)
    """The steps that the running cell has shown so far."""
    numbers: Mapping[str, str] = field(default_factory=dict)
    """The steps' numbers in the report, where a watcher knows them."""
    _has_closed: bool = False

    @property
    def closing(self) -> Bundle | None:
        outputs = reversed(self.outputs) if self._has_closed else ()
        return next((o.shown for o in outputs if "trace" in o.shown[MIME]), None)

    @property
    def prints(self) -> bool:
        """Whether anyone will read the outputs."""
        return True

    @property
    def draws(self) -> bool:
        """Whether anyone will see the figures."""
        return True

    def postpones(self, names: list[str]) -> bool:
        """Return whether the printing of these steps is left to the report."""
        return False

    def send(self) -> None:
        """Say which steps were postponed."""

    def has_shown(self, name: str) -> bool:
        return any(o.cell == self.current and name in o.steps for o in self.outputs)

    def renumber(self, numbers: Mapping[str, str]) -> None:
        if numbers != self.numbers:
            self.numbers = numbers
            self.refresh(lambda output: bool(output.steps))

    def begin(self, source: str, cell_id: str | None) -> set[str]:
        """Start a cell, and return the steps that it made when it last ran."""
        self.current = cell_id or source_hash(source)
        self.is_guessing, self.made = not cell_id and is_attended(self.shell), set()
        earlier = {
            name for output in self.outputs if output.cell == self.current for name in output.steps
        }
        if cell_id:  # the front end has cleared them
            self.outputs = [output for output in self.outputs if output.cell != self.current]
        return earlier

    def take_over(self, name: str) -> set[str]:
        """Take the running cell for an edit of the one that made a step; return its steps."""
        if not self.is_guessing or name in self.made:
            return set()
        cells = {output.cell for output in self.outputs if name in output.steps} - {self.current}
        earlier = {n for output in self.outputs if output.cell in cells for n in output.steps}
        # If it was another cell after all, this shows there, and no report can be made.
        self.retire(lambda output: output.cell in cells)
        return earlier - self.made

    def history(self) -> list[str]:
        """Return a hash of each cell as it was when it ran."""
        return sorted(set(map(source_hash, self.shell.history_manager.input_hist_raw)))

    def show(self, render: Callable[[], Bundle], steps: list[str] | None = None) -> None:
        if self.shell is not None:
            from IPython.display import display

            shown = render()
            self.made.update(steps or ())
            self._has_closed |= "trace" in shown[MIME]
            handle = display(shown, raw=True, display_id=True)
            self.outputs.append(Output(self.current, render, steps or [], shown, handle))

    def refresh(self, which: Callable[[Output], bool] = lambda output: True) -> None:
        for output in filter(which, self.outputs):
            fresh = output.render()
            if fresh != output.shown:
                output.shown = fresh
                output.handle.update(fresh, raw=True)

    def retire(self, which: Callable[[Output], bool]) -> None:
        """Replace outputs that no longer hold by a note that says so."""
        stale = bundle([El("alert", phrase("stale", self.lang))], {"stale": True})
        for output in filter(which, self.outputs):
            output.handle.update(stale, raw=True)
        self.outputs = [output for output in self.outputs if not which(output)]
