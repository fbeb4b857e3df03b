"""Timing a command in its own process, with the memory of all that it starts."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import nbformat
import psutil

ROOT = Path(__file__).parent.parent
CALCLIB = [sys.executable, "-m", "calclib"]
# The peers get the shortcut that calclib takes (run/kernel/lean_start.py). Without it, papermill
# takes about twice as long wherever JupyterLab is installed, which would flatter every ratio.
LEAN = (
    "import runpy, sys; sys.modules['rfc3987_syntax'] = None; runpy.run_module(sys.argv.pop(1), "
    "run_name='__main__')"
)
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def command(
    *argv: object,
    repeat: int = 1,
    memory: bool = False,
    cwd: Path | None = None,
    env: dict[str, str] | None = None,
) -> Cost:
    """The fastest of some runs, and the peak resident memory of its whole process tree.

    Watching the memory takes processor time, so it is done only when asked for.
    """
    costs = []
    for _ in range(repeat):
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [*map(str, argv)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=cwd,
            env=env,
        )
        while memory and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.03)
        if process.wait() not in (0, 1) or (process.returncode and argv[2:3] != ("calclib",)):
            raise RuntimeError(f"{argv} ended with {process.returncode}")
        costs.append(Cost(time.perf_counter() - start, peak / 1e6))
    return min(costs, key=lambda cost: cost.seconds)


def fastest(work: Callable[[], object], repeat: int = 5) -> float:
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def write_notebook(path: Path, sources: list[str]) -> None:
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    spec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec}), path)


def peer(folder: Path, *argv: str) -> float:
    return command(sys.executable, "-c", LEAN, *argv, cwd=folder, env=ENVIRONMENT, repeat=3).seconds


def bare_papermill(folder: Path) -> float:
    write_notebook(folder / "one.ipynb", ["1 + 1"])
    return peer(folder, "papermill", "one.ipynb", "one-out.ipynb")
