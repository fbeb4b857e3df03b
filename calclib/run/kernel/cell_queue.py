"""papermill's client, with the next cells already waiting in the kernel.

Sending a cell only when the last has ended costs more than most cells do: the queue saves about a
sixth of the whole run of a notebook of 600 cells.
"""

from collections import deque
from collections.abc import Iterator
from queue import Empty
from typing import Any

import zmq
from jupyter_client.channels import ZMQSocketChannel
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellExecutionComplete, CellExecutionError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient

from calclib.core.errors import CalcError

# Few enough that the kernel's outputs never pile up, which would lose some.
_AHEAD = 16


class QueueingClient(PapermillNotebookClient):  # type: ignore[misc]
    """The kernel must pass over the cells that follow a failed one, as calclib's own does."""

    _has_queued = False

    def execute(self, **options: Any) -> Any:
        notebook = super().execute(**options)
        if not self._has_queued:
            raise CalcError("this papermill does not work with calclib; install an earlier one")
        return notebook

    def papermill_execute_cells(self) -> None:
        self._has_queued = True
        self._outputs, self._replies = (
            ZMQSocketChannel(zmq.Socket.shadow(channel.socket), self.kc.session)
            for channel in (self.kc.iopub_channel, self.kc.shell_channel)
        )
        waiting, sent = deque(filter(self._runs, self.nb.cells)), deque[str]()
        for index, cell in enumerate(self.nb.cells):
            while waiting and len(sent) < _AHEAD:
                ahead = waiting.popleft()
                sent.append(self.kc.execute(ahead.source, stop_on_error=not _may_fail(ahead)))
            self.nb_man.cell_start(cell, index)
            try:
                if self._runs(cell):
                    self._collect(cell, index, sent.popleft())
            except CellExecutionError as error:
                self.nb_man.cell_exception(cell, cell_index=index, exception=error)
                break
            finally:
                self.nb_man.cell_complete(cell, cell_index=index)

    def _runs(self, cell: Any) -> bool:
        is_skipped = self.skip_cells_with_tag in cell.metadata.get("tags", ())
        return cell.cell_type == "code" and bool(cell.source.strip()) and not is_skipped

    def _collect(self, cell: Any, index: int, request: str) -> None:
        cell.outputs, self.clear_before_next_output = [], False
        try:
            for message in self._answers(self._outputs, request):
                self.process_message(message, cell, index)
        except CellExecutionComplete:
            reply = next(self._answers(self._replies, request))["content"]
        if reply["status"] != "ok" and not _may_fail(cell):
            raise CellExecutionError.from_cell_and_msg(cell, reply)

    def _answers(self, channel: ZMQSocketChannel, request: str) -> Iterator[dict[str, Any]]:
        while True:
            try:
                message = channel.get_msg(timeout=0.5)
            except Empty:
                if not run_sync(self.km.is_alive)():
                    raise DeadKernelError("Kernel died") from None
            else:
                if message["parent_header"].get("msg_id") == request:
                    yield message


def _may_fail(cell: Any) -> bool:
    return "raises-exception" in cell.metadata.get("tags", ())
