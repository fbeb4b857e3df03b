"""Options that several commands have."""

import argparse
import math
import os
from pathlib import Path

LANGUAGES = ("en", "ja")


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def _count(text: str) -> int:
    return int(positive(str(int(text))))


def add_out(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help=help)


def add_pairs(parser: argparse.ArgumentParser, flag: str, metavar: str, help: str) -> None:
    parser.add_argument(flag, action="append", default=[], metavar=metavar, help=help)


def add_jobs(parser: argparse.ArgumentParser) -> None:
    default = min(os.cpu_count() or 1, 8)
    help = "local workers (default: the processors, up to 8)"
    parser.add_argument("--jobs", type=_count, default=default, metavar="N", help=help)


def add_seconds(parser: argparse.ArgumentParser, flag: str, default: int, what: str) -> None:
    help = f"{what} (default: {default})"
    parser.add_argument(flag, type=positive, default=default, metavar="SECONDS", help=help)
