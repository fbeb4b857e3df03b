"""The named styles of a report, and the numbering of its lists."""

from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart

from calclib.writers.word.markup import MM, escaped, parsed

GUTTER = round(9 * MM)
LIST_INDENT = 280
_INK, _BRAND, _MUTED, _HAIRLINE, _TINT = "1C2733", "1F4E79", "55616E", "C3CAD2", "EEF2F6"
_PASS, _FAIL, _WAIVED = "1B6E3C", "B3261E", "9A5B00"
_KEEP = "<w:keepNext/><w:keepLines/>"
_CENTRED = '<w:jc w:val="center"/>'
_MONOSPACED = '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas"/>'
_JAPANESE_FONT = "Yu Gothic"


def _type(points: float = 0, colour: str = "", *, bold: bool = False) -> str:
    weight = "<w:b/>" if bold else ""
    ink = f'<w:color w:val="{colour}"/>' if colour else ""
    size = f'<w:sz w:val="{round(points * 2)}"/>' if points else ""
    return weight + ink + size


def _space(before: int, after: int) -> str:
    return f'<w:spacing w:before="{before * 20}" w:after="{after * 20}"/>'


def _lines(colour: str, eighths: int, *sides: str, gap: int = 0) -> str:
    line = f'w:val="single" w:sz="{eighths}" w:space="{gap}" w:color="{colour}"'
    return "".join(f"<w:{side} {line}/>" for side in sides)


def _border(side: str, colour: str = _HAIRLINE, eighths: int = 4) -> str:
    return f"<w:pBdr>{_lines(colour, eighths, side, gap=3)}</w:pBdr>"


def _shade(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def _paragraph_styles(room: int) -> dict[str, tuple[str, str]]:
    def tabs(left: int, leader: str) -> str:
        right = f'<w:tab w:val="right" w:leader="{leader}" w:pos="{room}"/>'
        return f'<w:tabs><w:tab w:val="left" w:pos="{left}"/>{right}</w:tabs>'

    step = f'{tabs(GUTTER, "none")}{_space(5, 2)}<w:ind w:left="{GUTTER}" w:hanging="{GUTTER}"/>'
    styles = {
        "Normal": ("", ""),
        "Body Text": (_space(3, 4), ""),
        "Title": (_KEEP + _space(0, 8), _type(15, _BRAND, bold=True)),
        "TOC Heading": (_KEEP + _space(6, 6), _type(12, _BRAND, bold=True)),
        "caption": (_space(2, 8) + _CENTRED, _type(8.5)),
        "header": (_space(0, 0), ""),
        "List Paragraph": (_space(1, 2), ""),
        "Quote": (_border("left", _MUTED, 12) + _space(3, 4), ""),
        "Figure": (_space(8, 2) + _CENTRED, ""),
        "Source Code": (_shade(_TINT) + _space(3, 4), _MONOSPACED + _type(8)),
        "Rule": (_border("bottom") + _space(0, 4), _type(2)),
        "Step": (_KEEP + _border("top") + step, _type(8.5)),
        "Check Step": (_KEEP + _border("top") + _shade(_TINT) + step, _type(8.5, bold=True)),
        "Equation": (_space(2, 2), _type(10)),
        "Outcome": (_space(0, 2) + '<w:jc w:val="right"/>', _type(10)),
        "Remark": (_space(1, 2), _type(8, _MUTED)),
        "Alert": (_space(1, 2), _type(8.5, _FAIL, bold=True)),
        "Finding": (_border("top") + _space(5, 4), _type(8.5, bold=True)),
        "Notice Heading": (_KEEP + _space(7, 2), _type(0, _BRAND, bold=True)),
        "Warning Heading": (_KEEP + _space(7, 2), _type(0, _WAIVED, bold=True)),
        "Verdict": (_space(3, 3) + _CENTRED, _type(15, bold=True)),
        "Table Text": (_space(0, 0), _type(8.5)),
        "Table Heading": (_space(0, 0), _type(8.5, bold=True)),
        "After Table": ('<w:spacing w:after="0" w:line="100" w:lineRule="exact"/>', _type(2)),
        "Title Block Label": (_space(0, 0), _type(6, _MUTED)),
        "Title Block Text": (_space(0, 0), _type(8.5)),
        "Title Block Owner": (_space(0, 0) + _CENTRED, _type(8, _BRAND, bold=True)),
    }
    for level in range(1, 7):
        outline = f'{_KEEP}{_space(12, 5)}<w:outlineLvl w:val="{level - 1}"/>'
        styles[f"heading {level}"] = (outline, _type(12 if level == 1 else 10, _BRAND, bold=True))
    for level in range(1, 4):
        indent = f'<w:ind w:left="{GUTTER * (level - 1)}"/>'
        styles[f"toc {level}"] = (tabs(GUTTER * level, "dot") + _space(0, 2) + indent, "")
    return styles


_CHARACTER_STYLES = {
    "Hyperlink": _type(0, _BRAND),
    "Step Number": _type(0, _BRAND),
    "Aside": _type(8, _MUTED),
    "Code": _MONOSPACED,
    "Pass": _type(0, _PASS),
    "Fail": _type(0, _FAIL),
    "Waived": _type(0, _WAIVED),
}


def _table_styles() -> dict[str, str]:
    sides = {"top": 35, "left": 80, "bottom": 35, "right": 80}
    margins = "".join(f'<w:{side} w:w="{size}" w:type="dxa"/>' for side, size in sides.items())

    def ruled(lines: str) -> str:
        borders = f"<w:tblBorders>{lines}</w:tblBorders>"
        return f"<w:tblPr>{borders}<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"

    head = f'<w:tblStylePr w:type="firstRow"><w:tcPr>{_shade(_TINT)}</w:tcPr></w:tblStylePr>'
    return {
        "Calculation Table": ruled(_lines(_HAIRLINE, 4, "top", "bottom", "insideH")) + head,
        "Title Block": ruled(_lines(_INK, 4, *sides, "insideH", "insideV")),
        "Verdict Table": ruled(_lines(_INK, 8, *sides, "insideV")),
    }


def set_defaults(styles: Any) -> None:
    """Replace python-docx's styles by fonts that come with Word, where no firm has chosen."""
    fonts = (
        f'<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="{_JAPANESE_FONT}" w:cs="Arial"/>'
    )
    text = f"<w:rPrDefault><w:rPr>{fonts}{_type(9)}</w:rPr></w:rPrDefault>"
    styles[:] = parsed(f"<w:docDefaults>{text}<w:pPrDefault/></w:docDefaults>")


def add_missing(styles: Any, room: int) -> dict[str, str]:
    """Add our styles and return their ids. A Japanese Word has the same names, but other ids."""
    present = {
        (style.get(qn("w:type")), (style.name_val or "").lower()): style.styleId
        for style in styles.findall(qn("w:style"))
    }
    wanted = [
        *(
            ("paragraph", name, f"<w:pPr>{layout}</w:pPr><w:rPr>{look}</w:rPr>")
            for name, (layout, look) in _paragraph_styles(room).items()
        ),
        *(("character", n, f"<w:rPr>{look}</w:rPr>") for n, look in _CHARACTER_STYLES.items()),
        *(("table", name, look) for name, look in _table_styles().items()),
    ]
    ids: dict[str, str] = {}
    for kind, name, definition in wanted:
        free = name
        while (kind, free.lower()) not in present and free.lower() in {n for _, n in present}:
            free += " (calclib)"  # the firm has the name, for another kind of style
        if (kind, free.lower()) not in present:
            new = name.title().replace(" ", "").replace("Toc", "TOC")
            while new in present.values():
                new += "0"
            present[kind, free.lower()] = new
            default = ' w:default="1"' if name == "Normal" else ""
            base = f'<w:basedOn w:val="{ids["Normal"]}"/>' if ids and kind == "paragraph" else ""
            start = f'<w:style w:type="{kind}"{default} w:styleId="{new}"><w:name w:val="{free}"/>'
            styles.extend(parsed(f"{start}{base}<w:qFormat/>{definition}</w:style>"))
        ids[name] = escaped(present[kind, free.lower()] or "")
    return ids


class Lists:
    """Each numbered list counts for itself, and leaves a firm's own numbering alone."""

    def __init__(self, part: Any) -> None:
        try:
            numbering = part.part_related_by(RELATIONSHIP_TYPE.NUMBERING)
        except KeyError:
            empty = parse_xml(f"<w:numbering {nsdecls('w')}/>")
            name = PackURI("/word/numbering.xml")
            numbering = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, empty, part.package)
            part.relate_to(numbering, RELATIONSHIP_TYPE.NUMBERING)
        self._root = numbering.element
        self.bullets = self._add("bullet", "•", 1)

    def counting_from(self, start: int) -> int:
        return self._add("decimal", "%1.", start)

    def _add(self, kind: str, mark: str, start: int) -> int:
        new = 1 + max(map(int, self._root.xpath("*/@w:abstractNumId | */@w:numId")), default=0)
        level = f'<w:start w:val="{start}"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{mark}"/>'
        definition, use = parsed(
            f'<w:abstractNum w:abstractNumId="{new}"><w:lvl w:ilvl="0">{level}</w:lvl>'
            f'</w:abstractNum><w:num w:numId="{new}"><w:abstractNumId w:val="{new}"/></w:num>'
        )
        place = len(self._root.xpath("w:numPicBullet | w:abstractNum"))
        self._root[place:place] = [definition, use]
        return new
