"""What a PDF viewer lays over a page: notes, marks, stamps, form fields and signatures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pypdf
from pypdf.generic import DictionaryObject, NullObject, StreamObject

from calclib.checking.pages.glyphs import Box

_NAMES = {"Text": "note", "FreeText": "text box", "Redact": "redaction", "Widget": "form field"}
_NAMES |= {"Square": "box", "Ink": "drawing", "StrikeOut": "strike-out", "FileAttachment": "file"}
_PLATES = ("FreeText", "Stamp", "Redact", "Widget", "Watermark")
_LARGEST_ICON = 36


@dataclass
class Annotation:
    index: int
    name: str
    box: Box
    shown: str
    """The text that it puts on the page."""
    comment: str
    """The text that opens beside it."""
    is_plate: bool
    """Some viewer may fill its whole box."""
    is_icon: bool


def entry_of(dictionary: Any, key: str, default: Any = "") -> Any:
    """Return what a PDF dictionary has under a key, following a reference."""
    value = dictionary.get(key) if isinstance(dictionary, dict) else None
    value = None if value is None else value.get_object()
    return default if value is None or isinstance(value, NullObject) else value


def _appearance(page: pypdf.PageObject, annotation: DictionaryObject) -> str:
    normal = entry_of(entry_of(annotation, "/AP"), "/N", {})
    streams: Any = [normal] if isinstance(normal, StreamObject) else map(normal.__getitem__, normal)
    try:
        return " ".join(page.extract_xform_text(stream) for stream in streams)
    except Exception:  # the reader has no single type for a damaged stream
        return "(text that cannot be read)"


def annotations_of(page: pypdf.PageObject) -> Iterator[Annotation]:
    for index, reference in enumerate(entry_of(page, "/Annots", ())):
        entry = reference.get_object()
        kind = str(entry_of(entry, "/Subtype")).removeprefix("/")
        if kind in ("", "Popup") or (kind == "Link" and "/AP" not in entry):
            continue
        x0, y0, x1, y1 = [float(n.get_object()) for n in entry_of(entry, "/Rect", [])] or [0.0] * 4
        field = entry if "/FT" in entry else entry_of(entry, "/Parent")
        is_signature = entry_of(field, "/FT") == "/Sig"
        texts = [_appearance(page, entry), str(entry_of(entry, "/OverlayText"))]
        comment = str(entry_of(entry, "/Contents"))
        if is_signature:
            comment = str(entry_of(entry_of(field, "/V"), "/Name") or entry_of(field, "/T"))
        elif kind == "Widget":
            texts.append(str(entry_of(field, "/V")))
        elif kind == "FreeText":
            texts.append(comment)
        elif kind == "Stamp" and "/AP" not in entry:
            texts.append(str(entry_of(entry, "/Name")).removeprefix("/"))
        shown = " ".join(dict.fromkeys(" ".join(text.split()) for text in texts)).strip()
        is_small = max(abs(x1 - x0), abs(y1 - y0)) <= _LARGEST_ICON
        is_filled = bool(entry_of(entry, "/IC")) and "/AP" not in entry
        yield Annotation(
            index,
            "signature" if is_signature else _NAMES.get(kind, kind.lower()),
            (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)),
            shown,
            " ".join(comment.split()),
            kind in _PLATES or (is_filled and float(entry_of(entry, "/CA", 1)) > 0.7),
            kind == "Text" and is_small and not shown,
        )
