"""Where a batch's jobs run. Both kinds give each outcome as soon as it is ready."""

import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import islice
from typing import Any

import psutil

from calclib.core.errors import CalcError
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.worker import (
    Made,
    Producer,
    make,
    make_from_copy,
    start_local_worker,
    warm_up,
)
from calclib.run.cases.case import Case
from calclib.run.kept.keys import library_hash
from calclib.run.kernel.process import kill_with_children
from calclib.run.runner import produce

_ATTEMPTS = 3
WAIT = 30.0
_INSTALL = "the scheduler and every worker need this version of calclib, with its dask extra"


class Workers:
    """Local processes. A context manager: on leaving it, they and their kernels are gone."""

    def __init__(self, jobs: int) -> None:
        self._jobs = min(jobs, 60)
        self._pool: ProcessPoolExecutor | None = None
        self._others: set[psutil.Process] = set()

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close(at_once=exception[0] is not None)

    def pool(self) -> ProcessPoolExecutor:
        """Return the pool, which starts a process only when it has work for one."""
        if self._pool is None:
            self._others = set(psutil.Process().children())
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self._jobs, context, start_local_worker)
        return self._pool

    def start_early(self) -> None:
        """Warm up a worker before something slow, such as reading a frame's export."""
        if self._pool is None and self._jobs > 1:
            self.pool().submit(warm_up)

    def close(self, *, at_once: bool) -> None:
        if self._pool is not None:
            if at_once:
                for worker in set(psutil.Process().children()) - self._others:
                    kill_with_children(worker)
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def locally(
    jobs: Sequence[Case], timeout: float, workers: Workers, producer: Producer = produce
) -> Iterator[tuple[int, Made]]:
    waiting = set(range(len(jobs)))
    for _ in range(_ATTEMPTS):  # a worker that dies takes its pool with it
        if not waiting:
            return
        try:
            with suppress(BrokenProcessPool):
                futures = {
                    workers.pool().submit(make, jobs[index], timeout, producer): index
                    for index in sorted(waiting)
                }
                for future in as_completed(futures):
                    made, index = future.result(), futures.pop(future)
                    waiting.remove(index)
                    yield index, made
        finally:
            workers.close(at_once=bool(waiting))
    yield from ((index, Made("error", "its worker died")) for index in sorted(waiting))


def on_cluster(
    jobs: Sequence[JobFiles], timeout: float, address: str, wait: float = WAIT
) -> Iterator[tuple[int, Made]]:
    try:
        import distributed
    except ImportError:
        raise CalcError("--scheduler needs Dask: python -m pip install distributed") from None
    try:
        client: Any = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise CalcError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.run_on_scheduler(library_hash)  # it unpacks each job, so it imports calclib too
        except Exception as error:
            raise CalcError(
                f"the Dask scheduler at {address} cannot load calclib ({error!r}); {_INSTALL}"
            ) from None
        threads = _await_threads(client, wait)
        if not threads:
            raise CalcError(
                f"no worker joined the Dask scheduler at {address} in {wait:g} s. Start one with "
                f"`dask worker {address}`, or allow longer with --wait; {_INSTALL}"
            )
        waiting, futures = iter(enumerate(jobs)), dict[Any, int]()
        while threads:
            # A few at a time, so that the cluster never holds the whole batch's files.
            for index, files in islice(waiting, max(0, max(16, 4 * threads) - len(futures))):
                futures[client.submit(make_from_copy, files.packed(), timeout, pure=False)] = index
            if not futures:
                return
            finished = [future for future in futures if future.done()]
            if not finished:
                time.sleep(0.1)
            for future in finished:
                # A result that is lost with its worker is asked for again, on the next round.
                with suppress(TimeoutError):
                    made = _outcome(future, wait)
                    yield futures.pop(future), made
            if futures:
                threads = _await_threads(client, wait)
        gone = f"the cluster at {address} had no worker left for {wait:g} s; run the batch again"
        for index in (*futures.values(), *(index for index, _ in waiting)):
            yield index, Made("error", gone)


def _outcome(future: Any, wait: float) -> Made:
    try:
        made: Made = future.result(timeout=wait)
    except TimeoutError:
        if future.status != "error":
            raise
        return Made("error", "the cluster could not finish it in time")
    except Exception as error:
        return Made("error", f"the cluster could not finish it: {error!r}; {_INSTALL}")
    return made


def _await_threads(client: Any, wait: float) -> int:
    """Count the workers' threads: 0 if no worker comes in time, or the scheduler is gone."""
    deadline = time.monotonic() + wait
    while True:
        try:
            threads = sum(client.nthreads().values())
        except Exception:
            return 0
        if threads or time.monotonic() > deadline:
            return int(threads)
        time.sleep(0.2)
