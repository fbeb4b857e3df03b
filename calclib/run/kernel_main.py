"""The kernel's process: ipykernel, without the parts that a report has no use for."""

import sys


def forget() -> None:
    """Leave nothing of one notebook for the next."""
    from IPython.core.getipython import get_ipython

    from calclib.run.calc import Calc

    Calc.release()
    shell = get_ipython()
    assert shell is not None
    shell.reset(new_session=True)


def main() -> None:
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    from ipykernel.kernelapp import IPKernelApp

    import calclib.run.calc  # noqa: F401  (while the parent is still loading papermill)

    IPKernelApp.launch_instance([*sys.argv[1:], "--HistoryManager.enabled=False"])


if __name__ == "__main__":
    main()
