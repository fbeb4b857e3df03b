"""The document tree as Word's paragraphs and tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE

from calclib.phrases import phrase
from calclib.typeset.element import Content, El, in_bands, separated
from calclib.typeset.linebreak import width
from calclib.writers.word import tables
from calclib.writers.word.equations import Omml, displayed, lines_within
from calclib.writers.word.markup import (
    MM,
    TAB,
    Block,
    Paragraph,
    bookmark_name,
    joined,
    page_field,
    run,
)
from calclib.writers.word.pictures import picture
from calclib.writers.word.styles import GUTTER, LIST_INDENT, Lists

_PARAGRAPHS = {"headline": "Title", "label": "TOC Heading", "caption": "caption"}
_PARAGRAPHS |= {"remark": "Remark", "alert": "Alert", "finding": "Finding", "quote": "Quote"}
_PARAGRAPHS |= {"pre": "Source Code"}
_CHARACTERS = {"small": "Aside", "source": "Aside", "code": "Code", "link": "Hyperlink"}
_CHARACTERS |= {"ref": "Hyperlink"}
_TONES = {"pass": "Pass", "fail": "Fail", "waived": "Waived"}
_MARKS = {"strong": "b", "badge": "b", "emph": "i", "strike": "strike"}
_MARKS |= {"sub": 'vertAlign w:val="subscript"', "sup": 'vertAlign w:val="superscript"'}
_INLINE = {*_CHARACTERS, *_MARKS, "math", "break", "bar", "image", "number", "title"}
_ALIGN = {"l": "", "c": "center", "r": "right"}
_EM = 200  # of an equation, in twips
_WIDEST_EM = 250  # LibreOffice sets every equation in 12 points, and loosely


@dataclass(frozen=True)
class Place:
    """Where a block stands, and the style of its plain text."""

    right: int
    left: int = 0
    style: str = "Body Text"
    align: str = ""


@dataclass(frozen=True)
class Look:
    style: str = ""
    marks: frozenset[str] = frozenset()


_PLAIN = Look()


def _is_inline(content: Content) -> bool:
    if isinstance(content, str):
        return True
    if content.tag == "math":
        return True
    return content.tag in (*_INLINE, "seq") and all(map(_is_inline, content.children))


def _unwrapped(contents: Iterable[Content]) -> Iterator[Content]:
    for content in contents:
        if isinstance(content, El) and content.tag == "seq" and "id" not in content.attrs:
            yield from _unwrapped(content.children)
        else:
            yield content


def _keep_together(blocks: Sequence[Block]) -> None:
    for block in blocks:
        if isinstance(block, Paragraph):
            block.keep = True


class Body:
    """A tag with no method of its own gives its children, so that no text is ever lost."""

    def __init__(self, part: Any, styles: dict[str, str], room: tuple[int, int], lang: str) -> None:
        self.part, self.styles, self.room, self.lang = part, styles, room, lang
        self.lists = Lists(part)
        self._marked: set[str] = set()
        self._numbers: dict[str, str] = {}
        self._new_page = False
        self._styles_count = bool(part.styles.element.xpath("w:style/w:pPr/w:numPr"))

    def write(self, blocks: Sequence[El]) -> str:
        for one in El("seq", *blocks).find("step", "row"):
            number = one.attrs.get("number", "") if one.tag == "step" else one.parts[0].text
            if one.attrs.get("id") and "step" in one.attrs and number:
                self._numbers.setdefault(one.attrs["id"], number)
        return joined(self._blocks(blocks, Place(self.room[0])))

    def _bookmark(self, element: El) -> str:
        anchor = element.attrs.get("id")
        if not anchor or anchor in self._marked:
            return ""
        self._marked.add(anchor)
        number = f'w:id="{len(self._marked) + 1000}"'  # past any in a firm's header
        name = bookmark_name(anchor)
        return f'<w:bookmarkStart {number} w:name="{name}"/><w:bookmarkEnd {number}/>'

    def _text(self, text: str, look: Look) -> str:
        style = f'<w:rStyle w:val="{self.styles[look.style]}"/>' if look.style else ""
        return run(text, style + "".join(f"<w:{mark}/>" for mark in sorted(look.marks)))

    def _runs(self, contents: Iterable[Content], look: Look = _PLAIN) -> str:
        return "".join(self._inline(content, look) for content in contents)

    def _inline(self, content: Content, look: Look) -> str:
        if isinstance(content, str):
            return self._text(content, look)
        tag, attrs = content.tag, content.attrs
        style = _TONES.get(attrs.get("status", "")) or _CHARACTERS.get(tag, look.style)
        marks = look.marks
        if tag in ("sub", "sup"):  # a run stands at one height
            marks -= {_MARKS["sub"], _MARKS["sup"]}
        look = Look(style, marks | {_MARKS[tag]} if tag in _MARKS else marks)
        match tag:
            case "math" | "line":
                return Omml()(content.parts)
            case "break":
                return "<w:r><w:br/></w:r>"
            case "bar":  # ten squares reach the limit, and only a ratio of 1 fills them
                filled = int(min(attrs["ratio"], 1) * 10)
                return self._text("■" * filled + "□" * (10 - filled), look)
            case "image":
                return self._picture(content, self.room[0])
        inner = self._bookmark(content) + self._runs(content.children, look)
        if tag == "ref" and attrs.get("to"):
            return f'<w:hyperlink w:anchor="{bookmark_name(attrs["to"])}">{inner}</w:hyperlink>'
        if tag == "link":
            link = self.part.relate_to(attrs["href"], RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
            return f'<w:hyperlink r:id="{link}">{inner}</w:hyperlink>'
        return inner

    def _picture(self, image: El, across: int) -> str:
        attrs = image.attrs
        room = min(across, attrs.get("mm", across) * MM), min(200 * MM, self.room[1] * 0.8)
        return picture(self.part, attrs["data"], attrs["format"], attrs.get("alt", ""), room)

    def _paragraph(self, content: str, place: Place, style: str = "") -> Paragraph:
        if content.startswith("<m:oMath>") and content.endswith("</m:oMath>"):
            content += run("\u200b")  # alone, Word would centre it as a displayed equation
        new_page, self._new_page = self._new_page, False
        style_id, indent = self.styles[style or place.style], place.left or None
        return Paragraph(style_id, content, new_page=new_page, indent=indent, align=place.align)

    def _blocks(self, contents: Iterable[Content], place: Place) -> list[Block]:
        blocks: list[Block] = []
        for is_inline, group in groupby(_unwrapped(contents), _is_inline):
            if not is_inline:
                elements = (one for one in group if isinstance(one, El))
                blocks += (block for one in elements for block in self._block(one, place))
            elif runs := self._runs(group):
                blocks.append(self._paragraph(runs, place))
        return blocks

    def _block(self, element: El, place: Place) -> list[Block]:
        mark = self._bookmark(element)
        if special := getattr(self, f"_write_{element.tag}", None):
            blocks: list[Block] = special(element, place)
        else:
            style = _PARAGRAPHS.get(element.tag, place.style)
            blocks = self._blocks(element.children, replace(place, style=style))
        if element.attrs.get("sticky"):
            _keep_together(blocks)
        if mark and blocks and isinstance(blocks[0], Paragraph):
            blocks[0].content = mark + blocks[0].content
            return blocks
        return [mark, *blocks] if mark else blocks

    def _write_pagebreak(self, element: El, place: Place) -> list[Block]:
        # A soft break depends on where the page ends, which only Word will know.
        self._new_page |= element.attrs.get("kind") != "soft"
        return []

    def _write_rule(self, element: El, place: Place) -> list[Block]:
        return [self._paragraph("", place, "Rule")]

    def _write_heading(self, element: El, place: Place) -> list[Block]:
        number = run(f"{element.attrs['number']}\u2002") if element.attrs.get("number") else ""
        style = f"heading {min(max(element.attrs['level'], 1), 6)}"
        heading = self._paragraph(number + self._runs(element.children), place, style)
        if self._styles_count:
            heading.numbering = 0  # the numbers are the PDF's, even if a firm's style would count
        return [heading]

    def _write_entry(self, element: El, place: Place) -> list[Block]:
        """Give the page a field of its own: in a contents field, LibreOffice leaves it empty."""
        number, *title = element.children
        page = page_field(rf"PAGEREF {bookmark_name(element.attrs['target'])} \h")
        content = self._runs([number]) + TAB + self._runs(title) + TAB + page
        level = {"level-1": 1, "level-2": 2}.get(element.attrs.get("kind", "level-1"), 3)
        return [self._paragraph(content, place, f"toc {level}")]

    def _write_list(self, element: El, place: Place, numbering: int = 0) -> list[Block]:
        inner = replace(place, left=place.left + LIST_INDENT, style="List Paragraph")
        blocks: list[Block] = []
        for item in element.children:
            found = self._blocks([item], inner)
            first = found[0] if found else None
            if not isinstance(first, Paragraph) or first.numbering:
                first = self._paragraph("", inner)
                found.insert(0, first)
            first.numbering, first.hanging = numbering or self.lists.bullets, LIST_INDENT
            blocks += found
        return blocks

    def _write_enum(self, element: El, place: Place) -> list[Block]:
        numbering = self.lists.counting_from(element.attrs.get("start", 1))
        return self._write_list(element, place, numbering)

    def _write_figure(self, element: El, place: Place) -> list[Block]:
        image, *caption = element.parts
        drawn = self._paragraph(self._picture(image, place.right - place.left), place, "Figure")
        below = self._blocks(caption, place)
        drawn.keep = bool(below)
        return [drawn, *below]

    def _write_equation(self, element: El, place: Place) -> list[Block]:
        """Write a paragraph for each of our lines, since Word clips what it cannot break."""
        room = place.right - place.left
        lines = lines_within(element, room / _WIDEST_EM)
        # Only a wide matrix, which cannot be broken, needs smaller type.
        ems = max((hang + sum(map(width, row)) for hang, row in lines), default=0)
        omml = Omml(10 * room / (_EM * ems) if _EM * ems > room else None)
        blocks: list[Block] = []
        for hang, row in lines:
            indented = replace(place, left=place.left + int(hang * _EM))
            blocks.append(self._paragraph(displayed(omml(row)), indented, "Equation"))
        _keep_together(blocks[:-1])
        return blocks

    def _write_condition(self, element: El, place: Place) -> list[Block]:
        words, *rest = element.children
        alert, equation = element.attrs.get("alert"), element.parts[-1]
        label = self._inline(words, Look("Fail", frozenset("b")) if alert else Look("Aside"))
        # Beside text, Word sets a fraction small.
        is_short = width(equation) * _WIDEST_EM < 0.7 * (place.right - place.left)
        if is_short and len(rest) == len(equation.parts) == 1 and not any(equation.find("mfrac")):
            return [self._paragraph(label + run("\u2002") + self._runs(rest), place, "Equation")]
        lead = self._paragraph(label, place, "Remark")
        lead.keep = True
        return [lead, *self._blocks(rest, place)]

    def _write_outcome(self, element: El, place: Place) -> list[Block]:
        *working, badge = element.children
        blocks = self._blocks(working, place)
        _keep_together(blocks)
        return [*blocks, *self._blocks([badge], replace(place, style="Outcome"))]

    def _write_step(self, element: El, place: Place) -> list[Block]:
        title, source, *body = element.parts
        number = self._text(element.attrs["number"], Look("Step Number", frozenset("b")))
        cited = self._runs([source])
        words = self._runs([title, *self._links_to_operands(element)])
        head = number + TAB + words + (run(" ") + TAB + cited if cited else "")
        style = "Check Step" if element.attrs.get("check") else "Step"
        blocks: list[Block] = [self._paragraph(head, replace(place, left=0), style)]
        blocks += self._blocks(body, replace(place, left=GUTTER))
        if not element.attrs.get("long"):
            _keep_together(blocks[:-1])
        return blocks

    def _links_to_operands(self, step: El) -> list[El]:
        """Return links for a step's title, since LibreOffice drops those inside an equation."""
        anchors = {row.attrs.get("to", "") for row in step.find("mrow")} - {step.attrs.get("id")}
        used = {self._numbers[anchor]: anchor for anchor in sorted(anchors & self._numbers.keys())}
        numbers = sorted(used, key=lambda number: (len(number), number))
        links = separated(", ", (El("ref", number, to=used[number]) for number in numbers))
        lead = f"\u2003{phrase('word-uses', self.lang)}"
        return [El("small", lead, *links)] if links else []

    def _write_par(self, element: El, place: Place) -> list[Block]:
        words = phrase("how-to-read", self.lang)
        if element.children != (words,):
            return self._blocks(element.children, place)
        old, new = (phrase(f"word-{what}-link", self.lang) for what in ("symbols", "numbers"))
        return self._blocks([words.replace(old, new)], place)

    def _write_notice(self, element: El, place: Place) -> list[Block]:
        title, *rest = element.children
        style = "Warning Heading" if element.attrs.get("kind") == "warnings" else "Notice Heading"
        return [*self._blocks([title], replace(place, style=style)), *self._blocks(rest, place)]

    def _write_untraced(self, element: El, place: Place) -> list[Block]:
        title, *rest = element.children
        label = self._blocks([title], replace(place, style="Warning Heading"))
        return [*label, *self._blocks(rest, replace(place, left=place.left + LIST_INDENT))]

    def _write_banner(self, element: El, place: Place) -> list[Block]:
        word, *detail = element.children
        before = self._before_table(place)
        badge = El("badge", word, status=element.attrs.get("status", ""))
        first = min(500 + 300 * len(badge.text), place.right // 3)
        widths = [first, place.right - first]
        cells = [
            tables.cell(joined(self._cell([badge], Place(first, style="Verdict"))), first),
            tables.cell(joined(self._cell(detail, Place(widths[1]))), widths[1]),
        ]
        table = tables.table(self.styles["Verdict Table"], widths, [tables.row(cells)])
        return [*before, table, Paragraph(self.styles["After Table"])]

    def _before_table(self, place: Place) -> list[Block]:
        return [self._paragraph("", place, "After Table")] if self._new_page else []

    def _cell(self, contents: Sequence[Content], place: Place) -> list[Block]:
        return self._blocks(contents, place) or [self._paragraph("", place)]

    def _write_table(self, element: El, place: Place) -> list[Block]:
        lines = element.parts
        if not lines:
            return []
        bands = in_bands(element)
        if len(bands) > 1:  # Word opens no table of more than 63 columns
            return self._blocks(bands, place)
        before, rows = self._before_table(place), []
        widths = tables.column_widths(lines, element.attrs["widths"], place.right - place.left)
        for line in lines:
            head, cells = bool(line.attrs.get("head")), []
            style = "Table Heading" if head or line.attrs.get("strong") else "Table Text"
            for cell, twips, side in zip(line.parts, widths, element.attrs["align"], strict=True):
                inside = Place(twips - tables.PADDING, 0, style, _ALIGN[side])
                blocks = self._cell(cell.children, inside)
                if head or (len(lines) <= 8 and line is not lines[-1]):
                    _keep_together(blocks)  # a short table stays on one page
                if isinstance(blocks[0], Paragraph):
                    blocks[0].content = self._bookmark(line) + blocks[0].content
                cells.append(tables.cell(joined(blocks), twips))
            rows.append(tables.row(cells, head=head))
        table = tables.table(self.styles["Calculation Table"], widths, rows, place.left)
        return [*before, table, Paragraph(self.styles["After Table"])]
