"""The kernel's process: ipykernel, with the calls that prepare it for each notebook."""

import gc
import os
import sys
from typing import TYPE_CHECKING

from calclib.run.kernel.lean_start import lean_start

if TYPE_CHECKING:
    from calclib.notebook.deferred_cells import Wanted


def enter(folder: str) -> None:
    os.chdir(folder)


def begin(wanted: "Wanted | None", load_steps: str, *, is_first: bool) -> None:
    from calclib.notebook.deferred_cells import DeferredCells
    from calclib.run.kernel.shortcuts import check_in_use
    from calclib.sheet.load_steps import LoadSteps

    if is_first:
        check_in_use()
    else:
        _forget()
    DeferredCells.wanted = wanted
    DeferredCells.load_steps = LoadSteps.from_json(load_steps) if load_steps else None


def _forget() -> None:
    """Leave nothing of one notebook for the next."""
    from IPython.core.getipython import get_ipython

    from calclib.language.own_units import forget_units
    from calclib.notebook.calc import Calc

    Calc.release()
    forget_units()
    shell = get_ipython()
    assert shell is not None
    shell.reset(new_session=True)
    if not gc.get_freeze_count():
        gc.freeze()  # a reset collects garbage, and need not search the libraries again


def main() -> None:
    lean_start()
    from ipykernel.kernelapp import IPKernelApp

    import calclib.notebook.calc  # noqa: F401  (while the parent is still loading papermill)

    # A notebook finds the modules beside it, as in Jupyter: after Python's own, before packages.
    packages = (i for i, path in enumerate(sys.path) if path.endswith("-packages"))
    sys.path.insert(next(packages, len(sys.path)), "")
    options = [
        "--HistoryManager.enabled=False",
        "--IPKernelApp.outstream_class=calclib.run.kernel.shortcuts.Stream",
        "--IPKernelApp.kernel_class=calclib.run.kernel.shortcuts.Kernel",
    ]
    IPKernelApp.launch_instance([*sys.argv[1:], *options])


if __name__ == "__main__":
    main()
