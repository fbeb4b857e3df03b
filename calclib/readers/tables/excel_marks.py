"""What a sheet shows besides its values: hidden rows, struck cells and percentages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring

_BUILT_IN_PERCENT = ("9", "10")
_SUFFIX = re.compile(
    r'(?:"[^"]*"|\[[^]]*]|[^"[;0#?])*?(?:General|[0#?.,]*[0#?](?:E[-+]0+)?)(,*)([^;]*)'
)
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?)["']""")
_STRIKE = re.compile(rb"""<(?:\w+:)?strike(?!\s+val=["'](?:0|false))""")


class Percent(float):
    """A cell that holds 1.7 and shows 170%."""


class Suffixed(float):
    """A cell whose format prints words after the number, as 4000 tf·m."""

    suffix: str
    shown: float
    """Each comma that ends a format's digits divides by 1000."""


def suffixed(number: float, suffix: str, commas: int) -> Suffixed:
    cell = Suffixed(number)
    cell.suffix, cell.shown = suffix, number / 1000**commas
    return cell


@dataclass
class Marks:
    """Rows and columns count from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    known: bool = True
    """False for an .xls file, which gives up neither its formats nor its error cells."""

    def turned(self) -> "Marks":
        struck = {(column, row) for row, column in self.struck}
        return Marks(self.hidden_columns, self.hidden_rows, struck, self.known)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def address(attributes: bytes) -> tuple[int, int] | None:
    at = re.search(rb"""\br=["']([A-Z]+)(\d+)""", attributes)
    return (int(at[2]) - 1, column_index(at[1])) if at else None


def _number(name: bytes, tag: bytes, default: int) -> int:
    found = re.search(rb"""\b%b=["'](\d+)""" % name, tag)
    return int(found[1]) if found else default


def _is_struck(font: Element) -> bool:
    return any(s.get("val") not in ("0", "false") for s in font.iterfind("{*}strike"))


class Styles:
    """The numbers of a workbook's styles and shared texts that matter to a reader."""

    def __init__(self, styles: bytes, shared_texts: bytes) -> None:
        root = fromstring(styles or b"<none/>")
        fonts = {str(i) for i, f in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(f)}
        codes = dict.fromkeys(_BUILT_IN_PERCENT, "0%") | {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in root.iterfind("{*}numFmts/{*}numFmt")
        }
        self.struck: list[int] = []
        self.percent: list[int] = []
        self.percent_sign: list[int] = []
        """Formats that print a % after the number as it stands."""
        self.suffixes: dict[tuple[str, int], list[int]] = {}
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            if style.get("fontId") in fonts:
                self.struck.append(number)
            code = re.sub(r"[_*].", "", codes.get(style.get("numFmtId", ""), ""))
            if "%" in re.sub(r'"[^"]*"|\\.', "", code):
                self.percent.append(number)
            elif "%" in code or "％" in code:
                self.percent_sign.append(number)
            elif found := _SUFFIX.match(code):
                suffix = re.sub(r'["\\]|\[\$|]', "", found[2]).strip(" ()[")
                if suffix:
                    self.suffixes.setdefault((suffix, len(found[1])), []).append(number)
        texts = re.split(rb"<(?:\w+:)?si\b", shared_texts)[1:] if b"strike" in shared_texts else []
        self.struck_texts = {number for number, text in enumerate(texts) if _STRIKE.search(text)}

    def marks(self, xml: bytes) -> Marks:
        marks = Marks(struck=set(cells_styled(xml, self.struck)))
        row = 0
        for tag in re.finditer(rb"<(?:\w+:)?(row|col)\b[^>]*", xml):
            if tag[1] == b"row":
                row = _number(b"r", tag[0], row + 1)
                if _HIDDEN.search(tag[0]):
                    marks.hidden_rows.add(row - 1)
            elif _HIDDEN.search(tag[0]):
                first, last = _number(b"min", tag[0], 1), _number(b"max", tag[0], 0)
                marks.hidden_columns.update(range(first - 1, min(last, 16_384)))
        if self.struck_texts or b"strike" in xml:  # part of a cell's text
            for cell in re.finditer(rb"(?s)<(?:\w+:)?c\s([^>]*[^/>])>(.*?)</(?:\w+:)?c>", xml):
                shared = re.search(rb"""(?s)\bt=["']s["'].*?v>(\d+)<""", cell[0])
                struck = int(shared[1]) in self.struck_texts if shared else _STRIKE.search(cell[2])
                at = address(cell[1])
                if struck and at:
                    marks.struck.add(at)
        return marks


def cells_styled(xml: bytes, styles: list[int]) -> Iterator[tuple[int, int]]:
    if styles:
        numbers = "|".join(map(str, styles)).encode()
        for cell in re.finditer(rb"""<(?:\w+:)?c\s[^>]*?\bs=["'](?:%b)["'][^>]*""" % numbers, xml):
            if at := address(cell[0]):
                yield at
