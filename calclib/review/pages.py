"""Whether a PDF's text is what its attached trace would print.

Each piece of the report is set again from the trace, and its text is sought in the pages. Both
texts pass through the same typesetter and the same reader, so their quirks cancel.
"""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pypdf
import pypdfium2
from pypdfium2 import raw

from calclib.core.trace import ON_PAGE_ONE
from calclib.render.document import Document, assemble
from calclib.render.element import El
from calclib.render.firm import Firm
from calclib.render.pdf import write_pieces
from calclib.render.phrases import phrase
from calclib.render.result import TITLE_FIELDS, Result
from calclib.render.to_text import plain

MAX_PAGES = 5_000
_GAP, _TAKEN = "\n", "\0"
_WINDOW = 6
_TITLE_BLOCK = ("project", "job", "revision", "date", "element", "by", "checked", "sheet")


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
        for line in element.parts:
            yield (
                where or f"the row {' '.join(plain(line).split())[:70]!r}",
                El("table", line, **element.attrs),
            )
    elif tag == "notice":  # with its first item, so that the title cannot head another list
        title, items = element.children[0], element.parts[-1].parts
        yield f"the list {title!r}", El("notice", title, El("list", items[0]), **element.attrs)
        yield from ((plain(item)[:60], item) for item in items[1:])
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


def _squeezed(text: str) -> str:
    return re.sub(r"[\s`]", "", unicodedata.normalize("NFKC", text))


class _Wording:
    """Text that may stand on the pages, though not in a known order or place."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._windows: dict[int, set[str]] = {}
        for text in filter(None, map(_squeezed, texts)):
            width = min(len(text), _WINDOW)
            found = (text[i : i + width] for i in range(len(text) - width + 1))
            self._windows.setdefault(width, set()).update(found)

    def foreign(self, page: str) -> list[str]:
        """The runs of a page that are none of it."""
        page = _squeezed(page)
        left = list(page)
        for width, windows in self._windows.items():
            for i in (i for i in range(len(page)) if page[i : i + width] in windows):
                left[i : i + width] = _TAKEN * width
        return [run for run in "".join(left).split(_TAKEN) if run]


@dataclass
class Pages:
    pdf: bytes
    result: Result

    def __post_init__(self) -> None:
        document = pypdfium2.PdfDocument(self.pdf)
        if len(document) > MAX_PAGES:
            raise ValueError(f"it has more than the limit of {MAX_PAGES:,} pages")
        self.faults: list[str] = []
        self.unexplained: dict[str, int] = {}
        """Text that is neither the trace's nor the notebook's, with its first page."""
        expected, lang = _expected(self.result), self.result.lang
        pieces = [piece for block in expected.blocks for piece in _pieces(block, "")]
        fields = [El("par", phrase(k, lang), self.result.title.get(k, "")) for k in TITLE_FIELDS]
        again = write_pieces(expected, [*fields, *(piece for _, piece in pieces)])
        texts, self._pages = _texts(pypdfium2.PdfDocument(again)), _texts(document)
        wanted = texts[len(fields) :]
        rest = self._take(wanted, [where for where, _ in pieces])
        if not self.faults:
            own = (plain(b) for b in expected.blocks if b.tag in ("heading", "headline"))
            heads = (
                text
                for text, (_, piece) in zip(wanted, pieces, strict=True)
                if piece.tag == "table" and piece.parts[0].attrs.get("head")
            )
            self._sift(rest, _Wording([*self.result.prose, *own, *heads, *self._labels(expected)]))
        self._title_block(again)
        self.faults += [
            f"page {number} has comments or stamps, which may cover its text"
            for number, page in enumerate(document, 1)
            if _has_markup(page)
        ]

    def _labels(self, expected: Document) -> Iterator[str]:
        """What the document adds to the notebook's prose."""
        lang, total = self.result.lang, len(self._pages)
        yield from (phrase(key, lang) for key in ("contents", "scope", "calculation"))
        for n in range(1, total + 1):
            yield phrase("sheet", lang) + phrase("page", lang, n=n, total=total)
        yield from (phrase("figure", lang, n=n) for n in range(1, 10))
        yield from (*(phrase(key, lang) for key in TITLE_FIELDS), *self.result.title.values())
        for part in El("seq", *expected.blocks).find("title", "source", "condition", "par"):
            yield from (plain(part), *(text for text in part.children if isinstance(text, str)))

    def _take(self, wanted: list[str], places: list[str]) -> list[str]:
        """The pages without the pieces. The longest go first, as they may hold short ones."""
        if not self._pages or wanted[0] not in self._pages[0]:
            self.faults.append("the verdict on page 1 is not that of the trace")
        rest, missing = _GAP.join(self._pages), set()
        for index in sorted(range(len(wanted)), key=lambda i: -len(wanted[i])):
            if wanted[index] not in rest:
                missing.add(index)
            rest = rest.replace(wanted[index], _TAKEN, 1)
        self.faults += dict.fromkeys(
            f"{places[index]} is not printed as the trace has it" for index in sorted(missing)
        )
        return rest.split(_GAP)

    def _sift(self, rest: list[str], wording: _Wording) -> None:
        verdicts = "|".join(phrase(key, self.result.lang) for key in ("fail", "pass"))
        # In the contents, a page number runs into the next section's number.
        found = [wording.foreign(re.sub(r"\.{5,}[\d.]+", _TAKEN, page)) for page in rest]
        # What stands on every page after the first, but for its digits, is a firm's own template.
        shapes = [{re.sub(r"\d", "", run) for run in runs} for runs in found]
        template = {shape for shape in shapes[-1] if shape and all(shape in s for s in shapes[1:])}
        seen = set()
        for number, runs in enumerate(found, 1):
            for run in runs:
                shape = re.sub(r"\d", "", run)
                if re.search(rf"{verdicts}|\d\.\d\d", run) and shape not in template:
                    self.faults.append(
                        f"page {number} has text that is not the trace's: {run[:60]}"
                    )
                elif len(re.findall(r"\w", shape)) > 2 and shape not in seen:
                    self.unexplained[run[:60]] = number
                seen.add(shape)

    def _title_block(self, again: bytes) -> None:
        """Only where it is laid out as calclib does it; a firm's own may show anything."""

        def as_drawn(pdf: bytes, count: int) -> list[str]:
            # PDFium would mix the lines of neighbouring cells.
            pages = pypdf.PdfReader(io.BytesIO(pdf)).pages[:count]
            return [_squeezed(page.extract_text()) for page in pages]

        labels = (re.escape(_squeezed(phrase(key, self.result.lang))) for key in _TITLE_BLOCK)
        block = re.search("(?![:：]).{0,200}?".join(labels), "".join(as_drawn(self.pdf, 1))[:2000])
        if block and not all(field in block[0] for field in as_drawn(again, len(TITLE_FIELDS))):
            self.faults.append("the title block is not that of the trace")
