"""The command line, and how errors become messages and exit codes."""

import argparse
import gc
import io
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from calclib.cli import commands as actions
from calclib.cli.code_pages import InCodePage
from calclib.cli.options import make_parser
from calclib.core.errors import CalcError, InputError
from calclib.run.kernel.lean_start import lean_start

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code.

    Args:
        argv: The words after `calclib`. By default, those of the command line.

    Example:
        main(["run", "corner.yaml", "--out", "reports"])
    """
    with redirect_stdout(_for_any_sign(sys.stdout)), redirect_stderr(_for_any_sign(sys.stderr)):
        return _run(list(sys.argv[1:] if argv is None else argv))


def _for_any_sign(stream: Any) -> Any:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")
    return stream if stream.encoding.lower().startswith("utf") else InCodePage(stream)


def _run(words: list[str]) -> int:
    own = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    args = make_parser().parse_args(words[:own], argparse.Namespace(jupyter=words[own + 1 :]))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.command(args))
    except InputError as error:
        heading = "calclib: input refused; nothing was written."
        print(heading, *error.faults, sep="\n  ", file=sys.stderr)
        return actions.REFUSED
    except KeyboardInterrupt:
        print("calclib: interrupted.", file=sys.stderr)
    except Exception as error:
        if os.environ.get("CALCLIB_DEBUG"):
            traceback.print_exc()
        problem = str(error)
        if not isinstance(error, CalcError | OSError):
            problem = f"unexpected {error!r}; set CALCLIB_DEBUG=1 to see where"
        print(f"calclib: {problem}", file=sys.stderr)
    return actions.BROKEN


def program() -> int:
    lean_start()
    code = main()
    gc.freeze()  # or the interpreter would search every library for garbage on its way out
    return code
