"""Making one report in a worker, on a kernel that stays warm."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from calclib.core.errors import CalcError, InputError
from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.core.stored.result import Result
from calclib.run.batch.job_files import Packed, library_hash
from calclib.run.cases.case import Case
from calclib.run.files_read import FilesRead, read_log
from calclib.run.kernel.lean_start import lean_start
from calclib.run.kernel.session import Kernel
from calclib.run.runner import Job, prepare, produce

Producer = Callable[[Job, Kernel, float], tuple[Result, dict[str, bytes]]]
_warm = threading.local()


@dataclass
class Made:
    """`status` is a result's, or "refused" or "error"."""

    status: str
    problem: str = ""
    summary: dict[str, Any] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    read: FilesRead = field(default_factory=FilesRead)


def start_local_worker() -> None:
    """The worker ends with its parent, however that ends; its kernel then ends with it."""
    lean_start()
    atexit.register(gc.freeze)  # or it would search every library for garbage on its way out
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None
    threading.Thread(target=lambda: (parent.join(), os._exit(3)), daemon=True).start()  # type: ignore[func-returns-value]


def warm_up() -> None:
    _warm.kernel = Kernel()
    import_module("calclib.run.kernel.cell_queue")
    import_module("calclib.notebook.executed.report")


def make(case: Case, timeout: float, producer: Producer = produce) -> Made:
    read = FilesRead()
    try:
        job = prepare(case)
        if job.folder:
            # A user's notebook could leave state in any module, so it gets a kernel of its own.
            with Kernel(job.folder, logs_reads=True) as kernel:
                result, files = producer(job, kernel, timeout)
                states = result.image_files | read_log(kernel.log_of_reads)
                read = FilesRead(str(job.folder.resolve()), states)
        else:
            _warm.kernel = getattr(_warm, "kernel", None) or Kernel()
            try:
                result, files = producer(job, _warm.kernel, timeout)
            except BaseException:
                _warm.__dict__.pop("kernel").close()
                raise
    except InputError as error:
        return Made("refused", str(error))
    except Exception as error:
        return Made("error", str(error) if isinstance(error, CalcError) else repr(error))
    summary: dict[str, Any] = {"warnings": len(result.flags())}
    for status in (BROKEN, WAIVED):
        names = result.verdict.premises_that_are(status)
        summary[status] = [result.trace.steps[name].text(result.lang) or name for name in names]
    if check := result.verdict.governing:
        text = result.trace.steps[check.name].text(result.lang) or check.name
        summary |= {"check": text, "ratio": check.ratio, "case": check.case or ""}
    return Made(result.verdict.status, summary=summary, files=files, read=read)


def make_from_copy(packed: Packed, timeout: float) -> Made:
    if packed.library != library_hash():
        return Made("error", "the worker has another version of calclib or of its libraries")
    with TemporaryDirectory(prefix="calclib-", ignore_cleanup_errors=True) as folder:
        made = make(packed.unpack(Path(folder)), timeout)
        sent = {Path(folder, place): content for place, content in packed.contents.items()}
        made.read = made.read.without(sent)
        return made
