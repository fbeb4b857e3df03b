"""Where a batch's jobs run. Both kinds give each outcome as soon as it is ready."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import islice
from typing import Any

import psutil

from calclib.core.errors import CalcError
from calclib.run.batch.parcel import Parcel
from calclib.run.batch.worker import Made, make, make_from_copy, start_local_worker

_ATTEMPTS = 3


def locally(parcels: Sequence[Parcel], timeout: float, jobs: int) -> Iterator[tuple[int, Made]]:
    waiting = set(range(len(parcels)))
    for _ in range(_ATTEMPTS):  # a worker that dies takes its pool with it
        if not waiting:
            return
        context = multiprocessing.get_context("spawn")
        earlier = set(psutil.Process().children())
        pool = ProcessPoolExecutor(min(jobs, len(waiting), 60), context, start_local_worker)
        try:
            with suppress(BrokenProcessPool):
                futures = {
                    pool.submit(make, parcels[index].case, timeout): index
                    for index in sorted(waiting)
                }
                for future in as_completed(futures):
                    made, index = future.result(), futures.pop(future)
                    waiting.remove(index)
                    yield index, made
        finally:
            _stop(set(psutil.Process().children()) - earlier if waiting else set())
            pool.shutdown(cancel_futures=True)
    yield from ((index, Made("error", "its worker died")) for index in sorted(waiting))


def _stop(workers: set[psutil.Process]) -> None:
    for worker in workers:
        with suppress(psutil.Error):
            for process in (*worker.children(recursive=True), worker):
                process.kill()


def on_cluster(
    parcels: Sequence[Parcel], timeout: float, address: str
) -> Iterator[tuple[int, Made]]:
    try:
        import distributed
    except ImportError:
        raise CalcError(
            '--scheduler needs Dask: install calclib with its extra, as ".[dask]"'
        ) from None
    try:
        client: Any = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise CalcError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        waiting, futures = iter(enumerate(parcels)), {}
        finished: Any = distributed.as_completed()

        def submit(count: int) -> None:
            for index, parcel in islice(waiting, count):
                future = client.submit(make_from_copy, parcel.packed(), timeout, pure=False)
                futures[future] = index
                finished.add(future)

        # A few at a time, so that the cluster never holds the whole batch's files.
        submit(max(16, 4 * sum(client.nthreads().values())))
        for future in finished:
            try:
                made = future.result()
            except Exception as error:
                made = Made("error", f"the cluster could not finish it: {error!r}")
            yield futures.pop(future), made
            submit(1)
