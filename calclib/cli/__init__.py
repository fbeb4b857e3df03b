"""The command line, and how errors become messages and exit codes."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from calclib.cli import commands as actions
from calclib.cli.options import make_parser
from calclib.core.errors import CalcError, InputError
from calclib.run.kernel.lean_start import lean_start

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many signs
    words = list(sys.argv[1:] if argv is None else argv)
    own = words.index("--") if words[:1] == ["lab"] and "--" in words else len(words)
    args = make_parser().parse_args(words[:own], argparse.Namespace(jupyter=words[own + 1 :]))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.command(args))
    except InputError as error:
        print(
            "calclib: input refused; nothing was written.",
            *error.faults,
            sep="\n  ",
            file=sys.stderr,
        )
        return actions.REFUSED
    except KeyboardInterrupt:
        print("calclib: interrupted.", file=sys.stderr)
    except Exception as error:
        if os.environ.get("CALCLIB_DEBUG"):
            import traceback

            traceback.print_exc()
        expected = isinstance(error, CalcError | OSError)
        print(
            f"calclib: {error}"
            if expected
            else f"calclib: unexpected {error!r}; set CALCLIB_DEBUG=1 to see where",
            file=sys.stderr,
        )
    return actions.BROKEN


def program() -> int:
    lean_start()
    code = main()
    gc.freeze()  # or the interpreter would search every library for garbage on its way out
    return code
