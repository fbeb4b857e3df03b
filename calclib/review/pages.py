"""Whether a PDF's text is what its attached trace would print.

Each piece of the report is set again from the trace, and its text is sought in the pages. Both
texts pass through the same typesetter and the same reader, so their quirks cancel.
"""

import re
import unicodedata
from collections.abc import Iterator

import pypdfium2
from pypdfium2 import raw

from calclib.core.trace import ON_PAGE_ONE
from calclib.render.document import Document, assemble
from calclib.render.element import El
from calclib.render.firm import Firm
from calclib.render.pdf import write_pieces
from calclib.render.phrases import phrase
from calclib.render.result import Result
from calclib.render.to_text import plain

MAX_PAGES = 5_000
_GAP = "\n"


def _pieces(element: El, where: str) -> Iterator[tuple[str, El]]:
    """The parts that a page break never divides, each with the step that it belongs to."""
    tag = element.tag
    if tag == "step":
        where = f"step {element.attrs['number']} ({element.attrs['step']})"
    if tag in ("banner", "finding", "item", "remark", "alert") or (
        tag == "step" and not element.attrs["long"]
    ):
        yield where or plain(element)[:60], element
    elif tag == "table":
        for line in (line for line in element.parts if not line.attrs.get("head")):
            yield (
                where or f"the row {' '.join(plain(line).split())[:70]!r}",
                El("table", line, **element.attrs),
            )
    elif tag == "equation":
        yield from ((where, El("equation", line)) for line in element.parts)
    else:
        yield from (piece for part in element.parts for piece in _pieces(part, where))


def _texts(pdf: pypdfium2.PdfDocument) -> list[str]:
    def text(page: pypdfium2.PdfPage) -> str:
        found = unicodedata.normalize("NFC", page.get_textpage().get_text_range())
        # The reader gives U+FFFE for a hyphen at the end of a line.
        return re.sub(r"\s", "", found.replace("\ufffe", "-").replace("\x02", "-"))

    return [text(page) for page in pdf]


def _has_markup(page: pypdfium2.PdfPage) -> bool:
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind != raw.FPDF_ANNOT_LINK:
            return True
    return False


def _expected(result: Result) -> Document:
    steps = [
        s
        for s in result.trace.steps.values()
        if s.kind not in (*ON_PAGE_ONE, "input", "choice") and s.view in ("", s.name)
    ]
    return assemble(
        result,
        [result.trace.heading.en],
        lambda printer: ([printer.step(s) for s in steps], []),
        Firm(),
    )


def page_faults(pdf: bytes, result: Result) -> list[str]:
    document = pypdfium2.PdfDocument(pdf)
    if len(document) > MAX_PAGES:
        raise ValueError(f"it has more than the limit of {MAX_PAGES:,} pages")
    expected = _expected(result)
    pieces = [piece for block in expected.blocks for piece in _pieces(block, "")]
    wanted = _texts(pypdfium2.PdfDocument(write_pieces(expected, [piece for _, piece in pieces])))
    pages = _texts(document)
    rest = _GAP.join(pages)
    faults: dict[str, None] = {}
    if not pages or wanted[0] not in pages[0]:
        faults["the verdict on page 1 is not that of the trace"] = None
    # The longest first, so that a short piece cannot be found inside another.
    found = set()
    for index in sorted(range(len(pieces)), key=lambda i: -len(wanted[i])):
        if wanted[index] in rest:
            rest = rest.replace(wanted[index], "\0", 1)
            found.add(index)
    faults |= {
        f"{where} is not printed as the trace has it": None
        for i, (where, _) in enumerate(pieces)
        if i not in found
    }
    for field in (text for text in result.title.values() if text.isascii()):
        if (
            pages
            and re.sub(r"\s", "", field) not in "".join(pages)
            and result.title["date"] in pages[0]
        ):
            faults[f"the title block does not show {field!r}"] = None
    known = re.sub(
        r"\s",
        "",
        "".join(
            [
                *result.prose,
                *(plain(b) for b in expected.blocks if b.tag in ("par", "heading")),
                *result.title.values(),
            ]
        ),
    )
    verdicts = "|".join(phrase(key, result.lang) for key in ("fail", "pass"))
    for number, page in enumerate(rest.split(_GAP), 1):
        if _has_markup(document[number - 1]):
            faults[f"page {number} has comments or stamps, which may cover its text"] = None
        stray = [text for text in re.findall(rf"{verdicts}|\d\.\d\d", page) if text not in known]
        if stray and len(found) == len(pieces) and not re.search(r"\.{10}", page):
            faults[
                f"page {number} has text that the trace does not account for, at {stray[0]!r}"
            ] = None
    return list(faults)
