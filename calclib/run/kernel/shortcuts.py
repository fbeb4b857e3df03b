"""The two parts of ipykernel that calclib's own kernel replaces."""

import sys
from typing import Any

from ipykernel.iostream import OutStream
from ipykernel.ipkernel import IPythonKernel

from calclib.notebook.deferred_cells import send_held_steps


class Kernel(IPythonKernel):
    """Cells wait in its queue, so it must pass over all that follow a failed one."""

    has_served = False
    _has_failed = False

    async def execute_request(self, stream: Any, ident: Any, parent: Any) -> None:
        """Run a cell, unless one has failed. ipykernel would stop only those that have arrived."""
        Kernel.has_served = True
        request = parent["content"]
        is_cell, stops = request["store_history"], request["stop_on_error"]
        request["stop_on_error"] = False
        if is_cell and self._has_failed:
            request["code"] = ""
        await super().execute_request(stream, ident, parent)  # type: ignore[no-untyped-call]
        assert self.shell is not None
        fails = stops and not self.shell.last_execution_succeeded
        self._has_failed = is_cell and (self._has_failed or fails)


class Stream(OutStream):
    """Standard output or error, with held steps sent first. IPython flushes before any output."""

    def write(self, string: str) -> int | None:  # type: ignore[override]
        send_held_steps()
        return super().write(string)

    def flush(self) -> None:
        send_held_steps()
        super().flush()  # type: ignore[no-untyped-call]


def check_in_use() -> None:
    """Raise if ipykernel goes round either class. It only warns of an option that it lacks."""
    if not (Kernel.has_served and isinstance(sys.stdout, Stream)):
        raise RuntimeError("this ipykernel does not work with calclib; install an earlier one")
