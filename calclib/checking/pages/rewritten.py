"""Pages that another program has drawn again: on their side, or in its own way."""

import re
from collections import Counter
from typing import Any

import pypdfium2
from pypdfium2 import PdfMatrix, raw

from calclib.checking.pages.annotations import entry_of
from calclib.readers.result_file import open_pdf

_TYPSTS_FONT = re.compile(r"/f\d+")
_SAMPLE = 60


def _turn_of_text(page: pypdfium2.PdfPage) -> int:
    """Return the angle, anticlockwise in degrees, at which most of the text is drawn."""
    count, matrix = raw.FPDFPage_CountObjects(page), raw.FS_MATRIX()
    turns: Counter[int] = Counter({0: 0})
    for index in range(0, count, count // _SAMPLE + 1):
        item = raw.FPDFPage_GetObject(page, index)
        if raw.FPDFPageObj_GetType(item) == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_GetMatrix(item, matrix)
            if abs(matrix.b) > abs(matrix.a):
                turns[90 if matrix.b > 0 else 270] += 1
            else:
                turns[0 if matrix.a > 0 else 180] += 1
    return turns.most_common(1)[0][0]


def set_upright(page: pypdfium2.PdfPage) -> PdfMatrix | None:
    """Turn back a page that is drawn on its side, and return how. It must then be loaded again."""
    turn = _turn_of_text(page)
    if not turn:
        return None
    frame = page.get_bbox()
    matrix = PdfMatrix().rotate(turn)
    left, bottom, _, _ = matrix.on_rect(*frame)
    matrix = matrix.translate(-left, -bottom)
    raw.FPDFPage_TransFormWithClip(page, matrix.to_raw(), None)
    raw.FPDFPage_TransformAnnots(page, *matrix.get())
    page.set_mediabox(*matrix.on_rect(*frame))
    page.set_cropbox(*matrix.on_rect(*frame))
    return matrix


def _has_typsts_fonts(holder: Any, depth: int = 2) -> bool:
    resources = entry_of(holder, "/Resources")
    if any(map(_TYPSTS_FONT.fullmatch, entry_of(resources, "/Font"))):
        return True
    forms = entry_of(resources, "/XObject", {}).values() if depth else ()
    return any(_has_typsts_fonts(form.get_object(), depth - 1) for form in forms)


def redrawn_by(pdf: bytes) -> str:
    """Name the program that has set every page in fonts of its own, if one has."""
    reader = open_pdf(pdf)
    if any(map(_has_typsts_fonts, reader.pages)):
        return ""
    producer = " ".join(str(entry_of(reader.metadata, "/Producer")).split())[:60]
    return f"another program ({producer!r})" if producer else "another program"
