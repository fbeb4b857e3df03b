"""A result that was stored: a result file, or the one attached to a PDF."""

import io
import json
import logging
import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from calclib.core.errors import CalcError, refuse
from calclib.core.evaluation.envelope import Loads
from calclib.core.stored.chapter import BOOK_ATTACHMENT
from calclib.core.stored.result import ATTACHMENT, FORMAT, TITLE_FIELDS, Result
from calclib.core.stored.trace_format import stored_number, trace_from
from calclib.core.text import LANGUAGES
from calclib.core.trace.kinds import InputStep, ResidualStep
from calclib.core.units.unit import SYSTEMS
from calclib.readers.text_file import read_bytes

if TYPE_CHECKING:
    import pypdf

MAX_BYTES = 400_000_000
MAX_STEPS = 100_000
Attachments = dict[str, list[bytes]]
_DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    AssertionError,
    RuntimeError,
    CalcError,
)


@dataclass
class Stored:
    path: Path
    data: dict[str, Any]
    """The file as it stands. `result` evaluates its trace afresh."""
    result: Result
    pdf: bytes | None
    chapter: str = ""
    """Its name in a book."""
    pages: range = range(0)
    """Its pages in the PDF, counted from 1, where `read_reports` has found them."""

    def with_warning(self) -> "Stored":
        """Warn if the stored numbers are not the trace's, which a tool would silently prefer."""
        found = {name: entry["value"] for name, entry in self.result.values.items()}
        found |= {check.name: stored_number(check.ratio) for check in self.result.verdict.checks}
        said = {name: entry["value"] for name, entry in self.data["values"].items()}
        said |= {name: entry["ratio"] for name, entry in self.data["checks"].items()}
        residuals = {step.name for step in self.result.trace.every(ResidualStep)}
        if self.data["status"] != self.result.verdict.status or not all(
            _close(said.get(name), value) for name, value in found.items() if name not in residuals
        ):
            print(
                f"WARNING: the results in {self.path} are not those of its trace, which is used "
                "instead; run calclib verify.",
                file=sys.stderr,
            )
        return self


def _close(a: object, b: object) -> bool:
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_close, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9)
    return a == b


def open_pdf(pdf: bytes) -> "pypdf.PdfReader":
    """Open a PDF. One that only restricts editing opens with the empty password."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    # Viewers pass over what a mail program has put before the file, and read "/Prev 0" as none.
    pdf = pdf[max(pdf.find(b"%PDF-", 0, 1024), 0) :]
    regular = re.sub(rb"/Prev\s+0(?=\s*[/>])", lambda found: b" " * len(found[0]), pdf)
    pypdf.PdfReader(io.BytesIO(regular), strict=True)  # refuses a damaged file
    # The strict reader silently drops earlier updates if two of them share a table's number.
    return pypdf.PdfReader(io.BytesIO(pdf), strict=False)


def attachments_of(path: Path, pdf: bytes, wanted: Callable[[str], object]) -> Attachments:
    """Return every attached file's name, with the contents of those wanted. A name may recur."""
    import pypdf

    found: Attachments = {}
    room = MAX_BYTES
    try:
        with pypdf.apply_configuration(zlib_maximum_output_length=MAX_BYTES):
            for file in open_pdf(pdf).attachment_list:
                # Viewers differ in which of a file's two names they show.
                for name in {file.name, file.alternative_name or file.name}:
                    content = bytes(file.content) if wanted(name) else b""
                    found.setdefault(name, []).append(content)
                    room -= len(content)
                    if room < 0:
                        raise ValueError(f"over {MAX_BYTES:,} bytes")
    except pypdf.errors.FileNotDecryptedError:
        raise refuse(
            path, "the PDF needs a password to open; save a copy without one, and give that"
        ) from None
    except Exception as error:  # the reader has no single type for a damaged file
        raise refuse(
            path, f"the PDF is damaged, or its attachment too large ({str(error)[:80]})"
        ) from None
    return found


def _attachment(path: Path, pdf: bytes) -> bytes:
    files = attachments_of(path, pdf, ATTACHMENT.__eq__)
    if BOOK_ATTACHMENT in files and ATTACHMENT not in files:
        raise refuse(path, "this is a book; save one chapter's attached file, and give that")
    found = files.get(ATTACHMENT, [])
    if len(found) != 1:
        raise refuse(
            path, f"the PDF must carry one {ATTACHMENT}; printing it to a new PDF loses that"
        )
    return found[0]


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) != len(pairs):
        raise ValueError("a key is repeated")
    return entries


def _not_a_number(word: str) -> None:
    raise ValueError(f"{word} is not a number")


def _result(data: dict[str, Any]) -> Result:
    report = data["report"]
    if len(data["trace"]["steps"]) > MAX_STEPS:
        raise ValueError(f"it has more than the limit of {MAX_STEPS:,} steps")
    if report["lang"] not in LANGUAGES or report["units"] not in SYSTEMS:
        raise ValueError("its language or units are unknown")
    title = {key: str(report["title"][key]) for key in TITLE_FIELDS if key in report["title"]}
    result = Result(
        trace_from(data["trace"]),
        report["lang"],
        report["units"],
        title,
        str(report["notebook_hash"]),
        str(report["version"]),
        [*map(str, report["prose"])],
        [{key: str(text) for key, text in table.items()} for table in report.get("tables", ())],
        [
            {key: str(library[key]) for key in ("name", "package", "version")}
            for library in report.get("libraries", ())
        ],
        code=str(report.get("code", "")),
    )
    if "pictures" in report:
        result.pictures = [
            {key: str(picture[key]) for key in ("caption", "sha256")}
            for picture in report["pictures"]
        ]
    for entry in (*data["values"].values(), *data["checks"].values()):
        value = entry.get("value", entry.get("ratio"))
        cells = value if isinstance(value, list) and "value" in entry else [value]
        if not all(isinstance(cell, str | int | float | None) for cell in cells):
            raise ValueError("a value or a ratio is not a number")
    if data.get("loads"):
        result.loads = _loads(data["loads"], result)
        result.shown = result.loads.names.index(data["loads"]["shown"])
    return result


def _loads(data: dict[str, Any], result: Result) -> Loads:
    names = [str(name) for name in data["names"]]
    columns = {name: np.array(column, dtype=float) for name, column in data["inputs"].items()}
    ratios = [np.array(column, dtype=float) for column in data["ratios"].values()]
    shapes = {column.shape for column in (*columns.values(), *ratios, np.array(data["status"]))}
    if not columns or shapes != {(len(names),)} or len(set(names)) != len(names):
        raise ValueError("its load table is not whole")
    if not all(isinstance(result.trace.steps[name], InputStep) for name in columns):
        raise ValueError("its load table sets a step that is no input")
    return Loads(names, columns, data.get("noiseless") is True)


@contextmanager
def refusing_damage(*paths: Path) -> Iterator[None]:
    """Turn a crash into a refusal: a file that is not as calclib writes it can fail anywhere."""
    try:
        yield
    except _DAMAGE as error:
        reasons = {
            KeyError: f"{error} is missing",
            RecursionError: "it is nested too deeply",
            json.JSONDecodeError: "it is no whole JSON; give the report's .pdf or .json",
        }
        why = reasons.get(type(error), str(error))[:200]
        raise refuse(
            " or ".join(map(str, paths)), f"this is not a sound calclib result file or PDF: {why}"
        ) from None


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024] and not content.lstrip().startswith(b"{")


def strict_json(content: bytes) -> Any:
    return json.loads(content, object_pairs_hook=_no_repeats, parse_constant=_not_a_number)


def stored_from(path: Path, content: bytes, pdf: bytes | None = None) -> Stored:
    """Read the content of a result file."""
    with refusing_damage(path):
        data = strict_json(content)
        if data["format"] != FORMAT:
            raise refuse(
                path,
                f"its format is {str(data['format'])[:20]}, but this calclib reads {FORMAT}; "
                "upgrade calclib",
            )
        return Stored(path, data, _result(data), pdf)


def read_stored(path: Path) -> Stored:
    content = read_bytes(path, MAX_BYTES)
    if is_pdf(content):
        return stored_from(path, _attachment(path, content), content)
    return stored_from(path, content)
