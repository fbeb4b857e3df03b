"""The empty document that a report is written into: ours, or a firm's reference.docx."""

from copy import deepcopy
from io import BytesIO
from pathlib import Path
from typing import Any

import docx
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm

from calclib.core.errors import Fault, InputError
from calclib.document.firm import Firm
from calclib.writers.word.markup import parsed
from calclib.writers.word.styles import set_defaults

_PAPERS = {"a4": (210, 297), "letter": (215.9, 279.4)}
# What belongs to a reference's look. The rest served its text, and must not travel with a report.
_LOOK = {"styles", "settings", "numbering", "theme", "fontTable", "customXml"}
_NOTES = {"footnotes", "endnotes"}
_WORD_2013 = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
)


def empty_document(firm: Firm) -> Any:
    path = firm.own("reference.docx")
    return _from_reference(path, firm.paper) if path else _our_own(firm.paper)


def _keep_only(owner: Any, kinds: set[str], used: set[str]) -> None:
    for key, link in list(owner.rels.items()):
        if link.reltype.rsplit("/", 1)[-1] not in kinds and key not in used:
            del owner.rels[key]


def _complete_page(section: Any, paper: str) -> None:
    """Fill in missing sizes. The text is 178 mm wide on either paper, as in the PDF."""
    across, down = _PAPERS[paper]
    sizes = {"page_width": across, "page_height": down, "left_margin": 19, "top_margin": 32}
    sizes |= {"right_margin": across - 197, "bottom_margin": 14, "gutter": 0}
    for name, size in (sizes | {"header_distance": 11, "footer_distance": 7}).items():
        if getattr(section, name) is None:
            setattr(section, name, Mm(size))


def _our_own(paper: str) -> Any:
    word = docx.Document()
    _keep_only(word.part, {"styles", "settings", "theme", "fontTable"}, set())
    _keep_only(word.part.package, {"officeDocument"}, set())
    word.element.body[:] = parsed("<w:sectPr/>")
    word.settings.element[:] = parsed(_WORD_2013)
    set_defaults(word.styles.element)
    _complete_page(word.sections[0], paper)
    return word


def _from_reference(path: Path, paper: str) -> Any:
    try:
        word = docx.Document(BytesIO(path.read_bytes()))
        _empty(word)
        _complete_page(word.sections[0], paper)
        across, _ = text_area(word.sections[0])
    except Exception as error:  # the readers of ZIP, XML and Word each have errors of their own
        cause = (
            error.strerror if isinstance(error, OSError) else "it is damaged, or of another kind"
        )
        mend = "save it again from Word as a Word Document (.docx), with no password"
        raise InputError([Fault("template", f"{path} cannot be read: {cause}; {mend}")]) from error
    if across < Mm(120).twips:
        narrow = f"{path} leaves {across * 25.4 / 1440:.0f} mm for text; equations need 120 mm"
        raise InputError([Fault("template", f"{narrow}: use one column, or smaller margins")])
    return word


def _empty(word: Any) -> None:
    body = word.element.body
    last = body.get_or_add_sectPr()
    # The last section is kept, with the headers and footers that it takes from earlier ones.
    for link in reversed(body.xpath(".//w:headerReference | .//w:footerReference")):
        if all(own.get(qn("w:type")) != link.get(qn("w:type")) for own in last.findall(link.tag)):
            last.insert(0, deepcopy(link))
    body[:] = [last]
    _keep_only(word.part, _LOOK | _NOTES, set(word.element.xpath("//@r:id")))
    _keep_only(word.part.package, {"officeDocument", "custom-properties"}, set())
    for link in word.part.rels.values():
        if link.reltype.rsplit("/", 1)[-1] in _NOTES:
            _drop_notes(link.target_part)
    if word.styles.element.tag != qn("w:styles") or word.settings.element.tag != qn("w:settings"):
        raise ValueError("its styles or settings are not Word's")


def _drop_notes(part: Any) -> None:
    """Keep only the separators, which the settings refer to."""
    notes = parse_xml(part.blob)
    notes[:] = [note for note in notes if note.get(qn("w:type"), "normal") != "normal"]
    part._blob = serialize_part_xml(notes)
    part.rels.clear()


def text_area(section: Any) -> tuple[int, int]:
    """Return the width and height of a column of text, in twips."""
    across = section.page_width - section.left_margin - section.right_margin - section.gutter
    down = section.page_height - abs(section.top_margin) - abs(section.bottom_margin)
    columns = max(map(int, section._sectPr.xpath("w:cols/@w:num")), default=1)
    return across // 635 // columns, down // 635
