"""What differs between a PDF as it was signed and as it stands.

pyHanko calls any update but a signature or a filled form suspicious, a comment included. This
tells a comment from a changed page or attachment.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pypdfium2
from pypdf import PageObject
from pypdf.generic import IndirectObject, StreamObject

from calclib.checking.pages.annotations import annotations_of, entry_of
from calclib.readers.result_file import open_pdf

# What decides how a page or a file is shown, or acts then. Viewers add much else as they save.
_OF_A_PAGE = ("/Group", "/AA", "/AF", "/PresSteps", "/Trans", "/Dur", "/OutputIntents")
_OF_THE_FILE: tuple[str, ...] = (
    "/OCProperties",
    "/OpenAction",
    "/AA",
    "/Outlines",
    "/Dests",
    "/PageLabels",
)
_OF_THE_FILE += ("/OutputIntents", "/URI", "/Collection", "/Requirements", "/NeedsRendering")
_ROUNDING = 1.0  # points; some viewers write the size of a page in whole ones
_ENCODING = {"/Length", "/Filter", "/DecodeParms"}


@dataclass
class _Page:
    drawn: tuple[Any, ...]
    edges: list[float]

    def is_like(self, other: "_Page") -> bool:
        gaps = (abs(a - b) for a, b in zip(self.edges, other.edges, strict=True))
        return self.drawn == other.drawn and max(gaps) < _ROUNDING


class _Contents:
    """A digest of each part of a PDF, whatever numbers its objects have."""

    def __init__(self, pdf: bytes) -> None:
        reader = open_pdf(pdf)
        self._digests: dict[Any, str] = {
            page.indirect_reference: f"page {number}" for number, page in enumerate(reader.pages, 1)
        }
        self.pages = [self._page(page) for page in reader.pages]
        # A second reader, in case the two take a crafted update differently.
        self.texts = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf)]
        root = reader.root_object
        names, form = entry_of(root, "/Names", {}), entry_of(root, "/AcroForm", {})
        self.attachments = (
            self._digest([names.get("/EmbeddedFiles"), root.get("/AF")]),
            # As the rest of `verify` reads them.
            [hashlib.sha256(file.content).digest() for file in open_pdf(pdf).attachment_list],
        )
        self.rest = (
            self._only(root, _OF_THE_FILE),
            self._without(names, {"/EmbeddedFiles", "/AP"}),
            self._digest(form.get("/XFA")),
        )
        self.marks: Counter[tuple[Any, ...]] = Counter()
        self.looks: Counter[tuple[Any, ...]] = Counter()
        for number, page in enumerate(reader.pages, 1):
            entries: Any = page.annotations
            for mark in annotations_of(page):
                entry = entries[mark.index].get_object()
                if mark.name.startswith("signature") and mark.box[0] == mark.box[2]:
                    continue
                self.marks[number, mark.name, mark.comment] += 1
                drawn = self._digest([entry.get(key) for key in ("/AP", "/F", "/CA", "/IC", "/OC")])
                self.looks[number, mark.name, mark.comment, mark.box, drawn] += 1

    def _page(self, page: PageObject) -> _Page:
        content = page.get_contents()
        drawn = (
            hashlib.sha256(b"" if content is None else content.get_data().strip()).digest(),
            self._without(entry_of(page, "/Resources", {}), {"/ProcSet"}),
            self._only(page, _OF_A_PAGE),
            int(entry_of(page, "/Rotate", 0)) % 360,
            float(entry_of(page, "/UserUnit", 1)),
        )
        return _Page(drawn, [float(edge) for edge in (*page.mediabox, *page.cropbox)])

    def _only(self, dictionary: Any, keys: Iterable[str]) -> str:
        return self._digest({key: dictionary.get(key) for key in keys if entry_of(dictionary, key)})

    def _without(self, dictionary: Any, keys: set[str]) -> str:
        return self._digest({key: value for key, value in dictionary.items() if key not in keys})

    def _digest(self, item: Any) -> str:
        # Bookmarks are a chain, too long to follow by recursion.
        digest, pending = hashlib.sha256(), [item]
        seen: dict[IndirectObject, int] = {}
        while pending:
            item = pending.pop()
            if isinstance(item, IndirectObject):
                if item in seen or item in self._digests:
                    digest.update(f"R{seen.get(item, self._digests.get(item))};".encode())
                    continue
                target = item.get_object()
                if isinstance(target, dict):
                    seen[item] = len(seen)
                item = target
            if isinstance(item, dict):
                is_stream = isinstance(item, StreamObject)
                keys = sorted(item.keys() - (_ENCODING if is_stream else set()))
                if item.get("/Type") == "/StructElem":  # a bookmark may point into the tags
                    keys = []
                digest.update(repr(keys).encode())
                pending += [dict.__getitem__(item, key) for key in keys]
                if isinstance(item, StreamObject):
                    digest.update(hashlib.sha256(item.get_data()).digest())
            elif isinstance(item, list):
                digest.update(f"[{len(item)};".encode())
                pending += item
            else:
                value = float(item) if isinstance(item, int | float) else item
                digest.update(f"{value!r};".encode())
        return digest.hexdigest()


@dataclass
class Changes:
    faults: list[str] = field(default_factory=list)
    commented: list[int] = field(default_factory=list)
    """The pages on which a comment or a stamp was added, moved or redrawn."""


def changes(signed: bytes, current: bytes) -> Changes:
    old, new = _Contents(signed), _Contents(current)
    faults = []
    if (len(old.pages), len(old.texts)) != (len(new.pages), len(new.texts)):
        faults.append(f"it had {len(old.pages)} pages, and now has {len(new.pages)}")
    else:
        pairs = zip(old.pages, new.pages, old.texts, new.texts, strict=True)
        for number, (old_page, new_page, old_text, new_text) in enumerate(pairs, 1):
            if not old_page.is_like(new_page) or old_text != new_text:
                faults.append(f"page {number} was changed")
        for number, name, text in old.marks - new.marks:
            quote = f": {text[:60]!r}" if text else ""
            faults.append(f"a {name} on page {number} was removed or reworded{quote}")
    if old.attachments != new.attachments:
        faults.append("an attachment was swapped, added or removed")
    if old.rest != new.rest:
        faults.append("its bookmarks, layers, scripts or settings were changed")
    return Changes(faults, sorted({page for page, *_ in new.looks - old.looks}))
