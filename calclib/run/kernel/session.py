"""A kernel in calclib's own environment, and papermill's run of a notebook on it."""

import json
import logging
import sys
import threading
from functools import partial
from pathlib import Path
from typing import Any

from jupyter_core.utils import run_sync

from calclib.core.errors import CalcError, Fault, InputError
from calclib.notebook.deferred_cells import Wanted
from calclib.notebook.error_hints import stopped
from calclib.notebook.source.parameters_cell import source_of
from calclib.run.governing_row import EarlierTraces
from calclib.run.kept.reads import UNKNOWN, Read, Reads, from_json
from calclib.run.kernel.process import KernelProcess
from calclib.sheet.load_steps import LoadSteps


class Kernel:
    """A context manager, which closes its process. Notebooks run in `folder`."""

    def __init__(
        self,
        folder: Path | None = None,
        *,
        logs_reads: bool = False,
        started: KernelProcess | None = None,
    ) -> None:
        self._process = started or KernelProcess()
        self._folder = folder and folder.absolute()
        self._logs_reads = logs_reads
        self._client: Any = None
        self._timed_out = False
        self.traces = EarlierTraces()

    def __enter__(self) -> "Kernel":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._process.kill()
        if self._client is not None:
            self._client.stop_channels()
        self._process.close()

    def _time_out(self) -> None:
        self._timed_out = True
        self._process.kill()

    def _call(self, module: str, call: str, timeout: float | None = None) -> None:
        code = f"__import__('calclib.run.{module}').run.{module}.{call}"
        execute = run_sync(self._client.execute_interactive)
        reply = execute(code, store_history=False, timeout=timeout)["content"]
        if reply["status"] != "ok":
            raise CalcError(f"the kernel could not be made ready: {reply.get('evalue')}")

    def reads(self) -> Reads:
        """Return what its notebooks have read. It must have been made with `logs_reads`."""
        path = self._process.scratch / "reads.json"
        try:
            with path.open("w+b") as file:  # a file that we made is not recorded as an input
                self._call("kept.in_kernel", f"write_reads({str(path)!r})", timeout=60)
                return from_json(file.read())
        except (CalcError, OSError):
            return {Read("unseen", "kernel"): UNKNOWN}

    def run_cells(self, progress: Any, wanted: Wanted | None, load_steps: str = "") -> None:
        """Run the cells on this kernel, and leave it running. papermill's engine calls this."""
        from calclib.run.kernel.cell_queue import QueueingClient

        client = QueueingClient(
            progress,
            km=self._process.manager,
            timeout=None,
            record_timing=False,
            store_widget_state=False,
            stderr_file=sys.stderr,
        )
        is_first = self._client is None
        if is_first:
            self._client = client.start_new_kernel_client()
            if self._logs_reads:
                self._call("kept.in_kernel", f"start({str(self._process.scratch)!r})")
            if self._folder:
                self._call("kernel.main", f"enter({str(self._folder)!r})")
        self._call("kernel.main", f"begin({wanted!r}, {load_steps!r}, is_first={is_first})")
        client.kc = self._client
        client.execute()

    def execute(
        self,
        notebook: dict[str, Any],
        parameters: dict[str, Any],
        timeout: float,
        wanted: Wanted | None = None,
        load_steps: LoadSteps | None = None,
    ) -> Any:
        """Run a notebook. Its outputs hold what `wanted` needs, or else all, as in Jupyter."""
        # Imported here, so that it loads while the kernel starts.
        import nbformat
        import papermill
        from nbclient.exceptions import DeadKernelError

        from calclib.run.kernel.papermill_engine import ENGINE

        logging.getLogger("papermill").setLevel(logging.ERROR)  # it has no say on parameters
        node = nbformat.v4.to_notebook_json(json.loads(json.dumps(notebook)))
        node.metadata.kernelspec = {
            "name": "python3",
            "display_name": "Python 3",
            "language": "python",
        }
        sent = load_steps.to_json() if load_steps else ""
        watchdog = threading.Timer(timeout, self._time_out)
        watchdog.daemon = True
        watchdog.start()
        try:
            executed = papermill.execute_notebook(
                node,
                None,
                parameters,
                ENGINE,
                progress_bar=False,
                request_save_on_cell_execute=False,
                run_cells=partial(self.run_cells, wanted=wanted, load_steps=sent),
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == "InputError":
                raise InputError(Fault("", line) for line in error.evalue.splitlines()) from None
            # papermill has put a cell of its own after the parameters, or else first.
            cells, index = notebook["cells"], error.cell_index
            same = [n for n, cell in enumerate(cells, 1) if source_of(cell) == error.source]
            number = min(same, key=lambda n: abs(n - index), default=index)
            raise CalcError(stopped(number, error.source, vars(error))) from None
        except (DeadKernelError, RuntimeError) as error:
            if self._timed_out:
                raise CalcError(
                    f"the notebook did not finish within {timeout:g} s; see --timeout"
                ) from None
            raise CalcError(f"the kernel died before the notebook finished ({error})") from None
        finally:
            watchdog.cancel()
        executed.metadata.papermill.input_path = None
        return executed
