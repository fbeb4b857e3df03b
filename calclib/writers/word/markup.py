"""Small pieces of WordprocessingML. Text only ever enters them escaped."""

import hashlib
import re
from dataclasses import dataclass
from html import escape
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAMESPACES = nsdecls("w", "m", "r", "wp", "a", "pic")
TAB = "<w:r><w:tab/></w:r>"
MM = 1440 / 25.4
"""Word measures in twips, of which a point has 20."""


def escaped(text: str) -> str:
    """Escape a text. A character that XML cannot hold is printed as its code, as in the PDF."""
    return escape(_NOT_IN_XML.sub(lambda found: f"[U+{ord(found[0]):04X}]", text))


def parsed(markup: str) -> Any:
    """Return an element whose children are the markup."""
    return parse_xml(f"<w:body {_NAMESPACES}>{markup}</w:body>")


def run(text: str, look: str = "") -> str:
    if not text:
        return ""
    start = '<w:t xml:space="preserve">'
    words = re.sub(r"\r\n?|\n", f"</w:t><w:br/>{start}", escaped(text))
    words = words.replace("\t", f"</w:t><w:tab/>{start}")
    return f"<w:r>{f'<w:rPr>{look}</w:rPr>' if look else ''}{start}{words}</w:t></w:r>"


def page_field(code: str) -> str:
    """Return a field with no page number, which only the program that lays out pages knows."""
    return f'<w:fldSimple w:instr=" {code} ">{run("–")}</w:fldSimple>'


def bookmark_name(anchor: str) -> str:
    """Return a name of at most 40 letters, digits and underscores. Word takes M for m."""
    digest = hashlib.sha256(anchor.encode()).hexdigest()[:10]
    return f"c_{re.sub('[^A-Za-z0-9]', '_', anchor)[:26]}_{digest}"


@dataclass
class Paragraph:
    style: str
    """The style's id."""
    content: str = ""
    keep: bool = False
    """On the same page as the next paragraph."""
    new_page: bool = False
    numbering: int | None = None
    indent: int | None = None
    hanging: int = 0
    align: str = ""

    def __str__(self) -> str:
        options = [f'<w:pStyle w:val="{self.style}"/>']
        if self.keep:
            options.append("<w:keepNext/>")
        if self.new_page:
            options.append("<w:pageBreakBefore/>")
        if self.numbering is not None:
            number = f'<w:ilvl w:val="0"/><w:numId w:val="{self.numbering}"/>'
            options.append(f"<w:numPr>{number}</w:numPr>")
        if self.indent is not None:
            options.append(f'<w:ind w:left="{self.indent}" w:hanging="{self.hanging}"/>')
        if self.align:
            options.append(f'<w:jc w:val="{self.align}"/>')
        return f"<w:p><w:pPr>{''.join(options)}</w:pPr>{self.content}</w:p>"


Block = Paragraph | str
"""A paragraph, or a finished table."""


def joined(blocks: list[Block]) -> str:
    return "".join(map(str, blocks))
