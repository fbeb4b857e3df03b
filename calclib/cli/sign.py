"""`calclib sign`: a digital signature on a report or a book that verifies."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from calclib.cli.commands import FAILED, PASSED
from calclib.cli.shared_options import add_out
from calclib.core.errors import CalcError, InputError, refuse

_VARIABLE = "CALCLIB_KEY_PASSWORD"


class _NoPassword(argparse.Action):
    """Otherwise --password would be taken as short for --password-file, and be echoed."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        parser.error(f"others can read a command line; use the prompt, {_VARIABLE} or a file")


def add_command(commands: argparse._SubParsersAction[Any]) -> None:
    sign = commands.add_parser(
        "sign",
        help="sign a PDF that verifies, as designer or as checker",
        epilog=f"The key's password is asked for, unless it is in a file or in {_VARIABLE}.",
    )
    sign.add_argument("file", type=Path, metavar="FILE.pdf")
    sign.add_argument("--as", dest="role", required=True, choices=("designer", "checker"))
    sign.add_argument(
        "--key", type=Path, required=True, metavar="FILE.p12", help="your key and certificate"
    )
    sign.add_argument(
        "--password-file", type=Path, metavar="FILE", help="its first line is the key's password"
    )
    sign.add_argument("--password", nargs="?", action=_NoPassword, help=argparse.SUPPRESS)
    add_out(sign, "for FILE.ROLE.pdf (default: beside the file)")
    sign.set_defaults(command=sign_command)


def _key(args: argparse.Namespace) -> Any:
    from getpass import getpass

    from calclib.checking.signatures.signing import read_key
    from calclib.readers.text_file import read_text

    if args.password_file:
        return read_key(args.key, [*read_text(args.password_file, 10_000).splitlines(), ""][0])
    if _VARIABLE in os.environ:
        return read_key(args.key, os.environ[_VARIABLE])
    if not args.key.is_file():
        raise refuse(args.key, "there is no such file")
    if sys.stdin and sys.stdin.isatty():
        return read_key(args.key, getpass(f"Password of {args.key.name}: "))
    try:
        return read_key(args.key, "")
    except InputError as error:
        hint = f"there is no terminal to ask at; give --password-file, or set {_VARIABLE}"
        raise InputError([*error.faults, *refuse("password", hint).faults]) from None


def sign_command(args: argparse.Namespace) -> int:
    from calclib.checking.book import verify_file
    from calclib.checking.signatures.signing import signed
    from calclib.checking.signatures.validation import HOW_TO_INSTALL, has_pyhanko, review
    from calclib.readers.result_file import MAX_BYTES, is_pdf
    from calclib.readers.text_file import read_bytes
    from calclib.run.paths import is_taken
    from calclib.run.publish import publish
    from calclib.writers.terminal import harmless

    if not has_pyhanko():
        raise CalcError(f"signing needs pyHanko; {HOW_TO_INSTALL}")
    folder, stem = args.out or args.file.parent, f"{args.file.stem}.{args.role}"
    target = folder / f"{stem}.pdf"
    if is_taken(target):
        raise refuse(target, "it exists, and may hold a signature; move it, or give --out DIR")
    pdf = read_bytes(args.file, MAX_BYTES)
    if not is_pdf(pdf):
        raise refuse(args.file, "only a PDF can be signed; give the report's .pdf")
    broken = [f"MISMATCH at {mismatch}" for mismatch in review(pdf, ())[1]]
    lines, is_sound = (broken, False) if broken else verify_file(args.file)
    for line in lines:
        print(harmless(line.replace("\n", " ")))
    if not is_sound:
        print(f"calclib: {args.file} does not verify, so it was not signed.", file=sys.stderr)
        return FAILED
    if read_bytes(args.file, MAX_BYTES) != pdf:
        raise CalcError(f"{args.file} changed while it was being verified; sign it again")
    pdf = signed(pdf, args.role, _key(args))
    remarks, mismatches = review(pdf, ())
    if mismatches:
        raise CalcError(harmless(f"the signed file would not verify: {mismatches[0]}"))
    publish(folder, stem, {".pdf": pdf}, editable=())
    print("", *map(harmless, remarks), f"Wrote {target}", sep="\n")
    return PASSED
