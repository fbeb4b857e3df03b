"""The parts of ipykernel that calclib's own kernel replaces, to spend less on each cell."""

from functools import lru_cache
from typing import Any

from ipykernel.iostream import OutStream
from ipykernel.ipkernel import IPythonKernel
from ipykernel.zmqshell import ZMQInteractiveShell
from traitlets import Type

from calclib.notebook.deferred_cells import send_held_steps


class _Shell(ZMQInteractiveShell):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        # Each cell is searched for magics twice, and in a batch again for every report.
        magics: Any = self.input_transformer_manager
        magics.transform_cell = lru_cache(maxsize=256)(magics.transform_cell)

    def should_run_async(self, raw_cell: str, **options: Any) -> bool:
        may_be = "await" in raw_cell or "async" in raw_cell
        return may_be and super().should_run_async(raw_cell, **options)


class Kernel(IPythonKernel):
    shell_class = Type(_Shell)
    _has_failed = False

    async def execute_request(self, stream: Any, ident: Any, parent: Any) -> None:
        """After a failed cell, none runs. ipykernel would stop only those that have arrived."""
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
    """Standard output or error. IPython flushes both before any other output."""

    _is_written = False

    def write(self, string: str) -> int | None:  # type: ignore[override]
        send_held_steps()
        try:
            return super().write(string)
        finally:
            self._is_written = True

    def flush(self) -> None:
        send_held_steps()
        if self._is_written:  # a flush waits for another thread, even with nothing to send
            self._is_written = False
            super().flush()  # type: ignore[no-untyped-call]
