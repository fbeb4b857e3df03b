"""The comments in a PDF, each with its replies, as viewers store them."""

import codecs
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any

from pypdf.generic import ByteStringObject, StreamObject, TextStringObject, decode_pdfdocencoding

from calclib.checking.pages.annotations import entry_of
from calclib.checking.pages.glyphs import Box, around
from calclib.readers.result_file import open_pdf

_KINDS = {
    "note": "Text",
    "text": "FreeText",
    "highlight": "Highlight",
    "underline": "Underline Squiggly",
    "strike-out": "StrikeOut Redact",
    "insertion": "Caret",
    "box": "Square Circle Polygon",
    "drawing": "Ink PolyLine Line",
    "stamp": "Stamp",
    "file": "FileAttachment Sound",
}
_KIND_OF = {f"/{subtype}": kind for kind, names in _KINDS.items() for subtype in names.split()}
_NO_COMMENTS = ("/Link", "/Popup", "/Widget", "")
_ENCLOSING = ("highlight", "underline", "strike-out", "box", "drawing")
_TICKS = ("Marked", "Unmarked")
_UPRIGHT = 16  # the flag of an icon that does not turn with its page
_LANGUAGE = re.compile("\x1b[^\x1b]{1,4}\x1b")
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass
class Mark:
    page: int
    kind: str
    author: str
    date: str
    text: str
    areas: list[Box]
    """What it encloses; nothing, if it only points."""
    point: tuple[float, float]
    state: str = ""
    """The state that it sets, as a reply."""
    model: str = ""
    """The set of states that this is one of, such as Review."""
    time: str = ""
    replies: list["Mark"] = field(default_factory=list)


def inert(text: str) -> str:
    """Remove what could steer a terminal, or turn the words round."""
    return _UNSAFE.sub(" ", re.sub("\r\n?|[\u2028\u2029]", "\n", text)).strip()


def _string(value: Any) -> str:
    if isinstance(value, StreamObject):
        data = value.get_data()
    elif isinstance(value, TextStringObject | ByteStringObject):
        data = value.original_bytes
    else:
        return inert(str(value or "").removeprefix("/"))
    return inert(_decoded(data))


def _is_japanese(text: str) -> bool:
    """Tell Japanese from the few letters that "…", "—" or a curly quote gives in its code page."""
    if "\ufffd" in text:
        return False
    has_kana = re.search("[ぁ-ん]|[ァ-ヶー]{2}", text.replace("ャャ", ""))
    has_kanji = re.search(rb"(?:[\x88-\x98][\x40-\xfc]){2}", text.encode("cp932"))  # common ones
    return bool(has_kana or (has_kanji and not re.search("[a-z]{2}| [a-z]", text)))


def _standard_letter(byte: int) -> str:
    try:
        return decode_pdfdocencoding(bytes([byte]))
    except UnicodeDecodeError:
        return " "


def _decoded(data: bytes) -> str:
    if data[:2] in (b"\xfe\xff", b"\xff\xfe"):
        return _LANGUAGE.sub("", data.decode("utf-16", "replace"))
    # Some viewers write UTF-8 with no mark, and old Japanese ones their code page.
    text = data.decode("utf-8-sig", "replace")
    if "\ufffd" not in text or data.startswith(codecs.BOM_UTF8):
        return _LANGUAGE.sub("", text)
    text = data.decode("cp932", "replace")
    return text if _is_japanese(text) else "".join(map(_standard_letter, data))


class _RichText(HTMLParser):
    text = ""

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("p", "br", "div", "li"):
            self.text += "\n"

    def handle_data(self, data: str) -> None:
        self.text += data


def _words(entry: Any) -> str:
    if text := _string(entry_of(entry, "/Contents")):
        return text
    rich = _RichText()
    rich.feed(_string(entry_of(entry, "/RC")))
    rich.close()
    return inert(rich.text)


def _date(stamp: str) -> str:
    found = re.match(r"(\d{4})(\d\d)(\d\d)", stamp)
    return "-".join(found.groups()) if found else stamp[:30]


def _points(numbers: Any) -> list[Box]:
    """Return each point as a box of no size. A viewer's error here must not lose the comment."""
    try:
        values = [float(number.get_object()) for number in numbers.get_object()]
    except (AttributeError, TypeError, ValueError):
        return []
    return [(x, y, x, y) for x, y in zip(values[::2], values[1::2], strict=False)]


def _tip(entry: Any) -> Box | None:
    """Return what a call-out or an arrow points at."""
    if callout := _points(entry_of(entry, "/CL")):
        return callout[0]
    ends, styles = (
        _points(entry_of(entry, "/L") or entry_of(entry, "/Vertices")),
        entry_of(entry, "/LE", []),
    )
    heads = ["Arrow" in str(style) for style in styles]
    if not ends or sorted(heads) != [False, True]:
        return None
    return ends[0] if heads[0] else ends[-1]


def _geometry(entry: Any, kind: str, turn: int) -> tuple[list[Box], tuple[float, float]]:
    if tip := _tip(entry):
        return [], tip[:2]
    drawn = [point for stroke in entry_of(entry, "/InkList", []) for point in _points(stroke)]
    drawn += _points(entry_of(entry, "/Vertices") or entry_of(entry, "/L"))
    corners = _points(entry_of(entry, "/QuadPoints"))
    quads = [around(corners[at : at + 4]) for at in range(0, len(corners) - 3, 4)]
    left, bottom, right, top = box = around(
        quads or drawn or _points(entry_of(entry, "/Rect")) or [(0, 0, 0, 0)]
    )
    x, y = (right - left) / 2, (top - bottom) / 2
    if kind == "note" and int(entry_of(entry, "/F", 0)) & _UPRIGHT:  # it hangs from its top left
        x, y = {90: (y, -x), 180: (-x, -y), 270: (-y, x)}.get(turn % 360, (x, y))
    areas = (quads or [box]) if kind in _ENCLOSING else []
    return areas, (left + x, top - y)


def _mark(entry: Any, page: int, turn: int) -> Mark:
    kind = _KIND_OF.get(entry_of(entry, "/Subtype"), "other")
    text = _words(entry) or _words(entry_of(entry, "/Popup"))
    if kind in ("stamp", "file") and not text:
        text = _string(entry_of(entry_of(entry, "/FS"), "/F") or entry_of(entry, "/Name"))
    author, state, model = (_string(entry_of(entry, k)) for k in ("/T", "/State", "/StateModel"))
    time = _string(entry_of(entry, "/M") or entry_of(entry, "/CreationDate")).removeprefix("D:")
    if model or state:
        state, model = state or "None", model or ("Marked" if state in _TICKS else "Review")
    areas, point = _geometry(entry, kind, turn)
    return Mark(page, kind, author, _date(time), text, areas, point, state, model, time)


def read_marks(pdf: bytes) -> list[Mark]:
    """Read a PDF's comments page by page, from the top down."""
    entries: dict[int, Any] = {}
    marks: dict[int, Mark] = {}
    for number, page in enumerate(open_pdf(pdf).pages, 1):
        for entry in (reference.get_object() for reference in entry_of(page, "/Annots", [])):
            if entry_of(entry, "/Subtype") not in _NO_COMMENTS:
                entries[id(entry)] = entry
                marks[id(entry)] = _mark(entry, number, int(entry_of(page, "/Rotate", 0)))
    threads, superseded = [], set()
    for key, mark in marks.items():
        chain = [key]
        while (parent := id(entry_of(entries[chain[-1]], "/IRT"))) in marks and parent not in chain:
            chain.append(parent)
        first = marks[chain[-1]]
        if first is mark or parent in chain:
            threads.append(mark)
        elif entry_of(entries[key], "/RT") == "/Group":  # such as a strike-out and its replacement
            if mark.page == first.page:
                first.areas += mark.areas
            if first.kind == "insertion":
                first.kind = mark.kind
            first.text = "\n".join(filter(None, dict.fromkeys([first.text, mark.text])))
        else:
            # Each state replies to the one before it (ISO 32000, 12.5.6.3).
            between = [marks[other] for other in chain[1:-1]]
            if mark.state and not all(other.state for other in between):
                mark.state = ""  # one that is set on a reply is not the comment's
            if mark.state:
                own = mark.author, mark.model
                superseded |= {id(other) for other in between if (other.author, other.model) == own}
            first.replies.append(mark)
    for mark in threads:
        current = (reply for reply in mark.replies if id(reply) not in superseded)
        mark.replies = sorted(current, key=lambda reply: reply.time)
    return sorted(threads, key=lambda mark: (mark.page, -mark.point[1], mark.point[0]))
