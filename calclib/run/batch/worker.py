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
from calclib.run.batch.job_files import Packed
from calclib.run.cases.case import Case
from calclib.run.kept.keys import library_hash
from calclib.run.kept.reads import Reads, merged
from calclib.run.kept.recording import Recording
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
    reads: Reads = field(default_factory=dict)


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


def _produced(
    job: Job, timeout: float, producer: Producer
) -> tuple[Result, dict[str, bytes], Reads]:
    """Return a job's result, its files and what its notebook read."""
    if not job.is_bundled:
        # Another's notebook could leave state in any module, so it gets a kernel of its own.
        with Kernel(job.folder, logs_reads=True) as kernel:
            return *producer(job, kernel, timeout), kernel.reads()
    _warm.kernel = getattr(_warm, "kernel", None) or Kernel()
    try:
        return *producer(job, _warm.kernel, timeout), {}  # ours read nothing but the program
    except BaseException:
        _warm.__dict__.pop("kernel").close()
        raise


def make(case: Case, timeout: float, producer: Producer = produce) -> Made:
    try:
        with Recording() as recording:
            if case.firm.template:  # a file that it lacks is asked for, but never opened
                recording.note_path("content", case.firm.template)
            result, files, by_notebook = _produced(prepare(case), timeout, producer)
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
    reads = merged(recording.reads(), by_notebook)
    return Made(result.verdict.status, summary=summary, files=files, reads=reads)


def make_from_copy(packed: Packed, timeout: float) -> Made:
    if packed.library != library_hash():
        return Made("error", "the worker has another version of calclib or of its libraries")
    with TemporaryDirectory(prefix="calclib-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder).resolve()
        made = make(packed.unpack(copy), timeout)
        made.reads = packed.reads_at_home(made.reads, copy)
        return made
