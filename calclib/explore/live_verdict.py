"""The verdict at the top of a working copy, and the numbers of its steps, kept up to date."""

from collections.abc import Callable

from IPython.display import display

from calclib.core.errors import CalcError, InputError
from calclib.explore.as_reported import AsReported
from calclib.notebook.bundles import Bundle, bundle
from calclib.notebook.calc import Calc
from calclib.notebook.cells import WATCHER
from calclib.notebook.front_end import running_shell
from calclib.phrases import phrase
from calclib.typeset.element import El


class LiveVerdict:
    def __init__(self, reported: Callable[[], AsReported], lang: str) -> None:
        self._reported, self._lang = reported, lang
        self._closing: Bundle | None = None
        """The notebook's own verdict when this one was made."""
        self._handle = display(self._waiting(), raw=True, display_id=True)
        running_shell().user_ns[WATCHER] = self.follow
        if Calc.active is not None:
            self.follow(Calc.active._display.verdict_shown())

    def _waiting(self, *causes: str) -> Bundle:
        texts = (phrase("lab-no-verdict", self._lang), *causes)
        return bundle([El("alert", text) for text in texts], {"aside": True})

    def follow(self, closing: Bundle | None) -> None:
        """Update after a cell. Numbers count the whole calculation, so they wait for its end."""
        calc = Calc.active
        if closing is self._closing or calc is None:
            return
        self._closing, shown, numbers = closing, self._waiting(), {}
        self._handle.update(shown, raw=True)  # first, in case what follows fails
        if closing is not None:
            try:
                reported = self._reported()
                shown, numbers = bundle(reported.first_page(), {"aside": True}), reported.numbers
            except (CalcError, InputError) as error:
                shown = self._waiting(str(error))
            self._handle.update(shown, raw=True)
        calc._cells.renumber(numbers)


def expect_verdict() -> None:
    """Refuse to go on under a stored verdict: a kernel can change only outputs that it made."""
    shell = running_shell()
    if shell is not None and WATCHER not in shell.user_ns:
        raise CalcError(
            "run the first cell before this one, so that the verdict at the top follows; "
            "or choose Run All Cells"
        )
