"""A document as a Word file."""

import datetime
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from docx.oxml.ns import qn

from calclib.document.report import Document
from calclib.writers.word.body import Body
from calclib.writers.word.markup import parsed
from calclib.writers.word.reference import empty_document, text_area
from calclib.writers.word.styles import add_missing
from calclib.writers.word.title_block import title_block

_LANGUAGES = {"en": "en-GB", "ja": "ja-JP"}
# The schema fixes the order of the settings. These come after updateFields.
_LATER_SETTINGS = (
    "hdrShapeDefaults footnotePr endnotePr compat docVars rsids mathPr attachedSchema "
    "themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats doNotAutoCompressPictures "
    "forceUpgrade captions readModeInkLockDown smartTagType schemaLibrary shapeDefaults "
    "doNotEmbedSmartTags decimalSymbol listSeparator"
).split()


def write_docx(document: Document) -> bytes:
    word = empty_document(document.firm)
    section = word.sections[0]
    room = text_area(section)
    styles = add_missing(word.styles.element, room[0])
    _set_language(word.styles.element, styles["Normal"])
    opening = _place_title_block(document, word, styles, room[0])
    body = Body(word.part, styles, room, document.lang).write(document.blocks)
    whole = parsed(opening + body)
    whole.append(word.element.body.sectPr)
    word.element.replace(word.element.body, whole)
    _number_pictures(word)
    _drop_dead_links(whole)
    _ask_for_page_numbers(word.settings.element)
    _describe(word.core_properties, document)
    return _reproducible(word)


def _place_title_block(document: Document, word: Any, styles: dict[str, str], room: int) -> str:
    """Put it in the header, unless that is a firm's own. Return what must then open page 1."""
    section = word.sections[0]
    section.header.is_linked_to_previous = False
    header = section.header.part
    # A reference that was made from a report still holds that report's project and names.
    earlier = [
        table
        for table in header.element.xpath("w:tbl")
        if table.tblStyle_val == styles["Title Block"]
    ]
    is_free = not header.element.xpath(".//w:t | .//w:drawing | .//w:pict | .//w:tbl")
    if earlier or is_free:
        table, gap = parsed(title_block(document, header, styles, room))
        if is_free:
            header.element[:] = [table, gap]
        else:
            header.element.replace(earlier[0], table)
        if not section.different_first_page_header_footer:
            return ""
    return title_block(document, word.part, styles, room)


def _set_language(styles: Any, normal: str) -> None:
    """Set the language, from which Word takes the forms of kanji and where to break a line."""
    look = styles.get_by_id(normal).get_or_add_rPr()
    for old in look.findall(qn("w:lang")):
        look.remove(old)
    language = parsed(f'<w:lang w:val="{_LANGUAGES["en"]}" w:eastAsia="{_LANGUAGES["ja"]}"/>')[0]
    look.insert_element_before(language, "w:eastAsianLayout", "w:specVanish", "w:oMath")


def _number_pictures(word: Any) -> None:
    parts = [part.element for part in word.part.package.iter_parts() if hasattr(part, "element")]
    for number, picture in enumerate((p for part in parts for p in part.iter(qn("wp:docPr"))), 1):
        picture.set("id", str(number))


def _drop_dead_links(body: Any) -> None:
    """Unlink each step that is not printed, which Word would take to the top of the document."""
    names = set(body.xpath(".//w:bookmarkStart/@w:name"))
    for link in body.xpath(".//w:hyperlink[@w:anchor]"):
        if link.get(qn("w:anchor")) not in names:
            for child in list(link):
                link.addprevious(child)
            link.getparent().remove(link)


def _ask_for_page_numbers(settings: Any) -> None:
    settings[:] = [one for one in settings if one.tag != qn("w:updateFields")]
    names = [(str(one.tag).rpartition("}")) for one in settings]
    later = (
        i for i, (ns, _, name) in enumerate(names) if name in _LATER_SETTINGS or "microsoft" in ns
    )
    settings.insert(next(later, len(names)), parsed('<w:updateFields w:val="true"/>')[0])


def _describe(properties: Any, document: Document) -> None:
    midnight = datetime.datetime.combine(document.day, datetime.time())
    properties.created = properties.modified = midnight
    properties.title = "".join(filter(str.isprintable, document.heading))[:255]
    properties.language = _LANGUAGES[document.lang]
    properties.last_modified_by = "calclib"


def _reproducible(word: Any) -> bytes:
    """Return the archive, without the time or the system on which it was made."""
    saved, packed = BytesIO(), BytesIO()
    word.save(saved)
    with ZipFile(saved) as source, ZipFile(packed, "w") as target:
        for name in source.namelist():
            entry = ZipInfo(name)
            entry.create_system = 0
            target.writestr(entry, source.read(name), ZIP_DEFLATED)
    return packed.getvalue()
