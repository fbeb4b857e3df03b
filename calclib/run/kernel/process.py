"""A kernel's process. It needs nothing of calclib, so it can start while that is imported."""

import contextlib
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync


class _Manager(AsyncKernelManager):
    @property
    def kernel_spec(self) -> KernelSpec:
        # -P keeps a user's numbers.py or random.py from shadowing the kernel's own imports.
        argv = [sys.executable, "-P", "-m", "calclib.run.kernel.main", "-f", "{connection_file}"]
        metadata = {"supported_encryption": ["curve"]}
        return KernelSpec(argv=argv, language="python", display_name="calclib", metadata=metadata)


class KernelProcess:
    """A context manager: on leaving it, the kernel and all that it started are gone."""

    def __init__(self) -> None:
        self._scratch = TemporaryDirectory(prefix="calclib-", ignore_cleanup_errors=True)
        self.scratch = Path(self._scratch.name)
        # ZeroMQ warns on the loop that Windows would give us.
        ensure_event_loop(prefer_selector_loop=True)
        # Unencrypted, a port on the loopback shows every output to any user of the machine.
        self.manager = _Manager(
            connection_file=str(self.scratch / "kernel.json"), transport_encryption="required"
        )
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        run_sync(self.manager.start_kernel)(cwd=str(self.scratch), **quiet)
        self._process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(psutil.Error):
            self._process.wait(5)
        self._scratch.cleanup()

    def kill(self) -> None:
        kill_with_children(self._process)


def kill_with_children(parent: psutil.Process) -> None:
    with contextlib.suppress(psutil.Error):
        for process in [*parent.children(recursive=True), parent]:
            with contextlib.suppress(psutil.Error):
                process.kill()
