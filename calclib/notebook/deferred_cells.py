"""A run that nobody watches. Its cells say which steps they made, and the report prints them."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from calclib.notebook.bundles import MIME
from calclib.notebook.cells import Cells, Output
from calclib.sheet.load_steps import LoadSteps

Wanted = Literal["notebook", "report", "trace"]
"""What a run is for. Each needs less than the one before."""


@dataclass
class DeferredCells(Cells):
    """Steps that follow each other go out in one message, which costs more than a step does."""

    wanted: ClassVar[Wanted | None] = None
    """Set by the runner, in its own kernel."""
    load_steps: ClassVar[LoadSteps | None] = None
    """Set likewise, where the case's load source works out some of the inputs."""
    _holder: ClassVar["DeferredCells | None"] = None
    _held: list[list[str]] = field(default_factory=list)
    _thread: int = field(default_factory=threading.get_ident)

    @property
    def prints(self) -> bool:
        return self.wanted == "notebook"

    @property
    def draws(self) -> bool:
        return self.wanted != "trace"

    def postpones(self, names: list[str]) -> bool:
        self._held.append(names)
        self.made.update(names)
        DeferredCells._holder = self
        return True

    def send(self) -> None:
        if groups := self._held:
            self._held, DeferredCells._holder = [], None
            names = [name for group in groups for name in group]
            super().show(lambda: {MIME: {"steps": names, "groups": groups}}, names)

    def show(self, render: Callable[[], dict[str, Any]], steps: list[str] | None = None) -> None:
        self.send()
        super().show(render, steps)

    def has_shown(self, name: str) -> bool:
        self.send()
        return super().has_shown(name)

    def retire(self, which: Callable[[Output], bool]) -> None:
        self.send()
        super().retire(which)


def send_held_steps() -> None:
    """Send them before any other output, so that the order stays that of the cell."""
    cells = DeferredCells._holder
    if cells is not None and cells._thread == threading.get_ident():
        cells.send()
