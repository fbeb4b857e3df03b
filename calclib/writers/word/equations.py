"""The tree of mathematics as Word's own equations (OMML)."""

import re
from collections.abc import Sequence

from calclib.typeset.element import El
from calclib.typeset.latex_symbols import BARS, PROSE_ACCENTS, accented
from calclib.typeset.linebreak import RELATIONS, equation, width
from calclib.writers.word.markup import escaped

_SCRIPTS = {"msub": ("sSub", "sub"), "msup": ("sSup", "sup"), "msubsup": ("sSubSup", "sub", "sup")}
_LIMITS = {"munder": ("sub",), "mover": ("sup",), "munderover": ("sub", "sup")}
_LARGE = frozenset("∫∬∭∮∑∏")
_SIGNS = frozenset("+−±∓")
_BINARY = RELATIONS | _SIGNS | frozenset("×⋅∧∨")
# LibreOffice parses an equation, and shows an error where a sign has no operand. This is one.
_NOTHING = "\u200b"
_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
_FACES = {"": "", "bold": "<w:b/>", "italic": "<w:i/>"}


def _is(element: El, signs: frozenset[str]) -> bool:
    return element.tag == "mo" and element.text in signs


def _flat(row: Sequence[El]) -> list[El]:
    found = (_flat(item.parts) if item.tag == "mrow" else [item] for item in row)
    return [item for items in found for item in items if item.tag != "mtext" or item.text]


def _is_large(element: El) -> bool:
    scripted = element.tag in _SCRIPTS or element.tag in _LIMITS
    base = _flat(element.parts[:1]) if scripted else [element]
    return len(base) == 1 and _is(base[0], _LARGE)


class Omml:
    def __init__(self, points: float | None = None) -> None:
        self.size = f'<w:sz w:val="{int(points * 2)}"/>' if points else ""

    def __call__(self, row: Sequence[El]) -> str:
        return f"<m:oMath>{self._row(row)}</m:oMath>"

    def _run(self, text: str, *, literal: bool = False, face: str = "") -> str:
        plain = "<m:rPr><m:nor/></m:rPr>" if literal else ""
        # LibreOffice would end a text at a straight quotation mark, and read the rest as commands.
        words = escaped(text.replace('"', "″"))
        look = f"<w:rPr>{_FONT}{_FACES[face]}{self.size}</w:rPr>"
        return f'<m:r>{plain}{look}<m:t xml:space="preserve">{words}</m:t></m:r>'

    def _row(self, row: Sequence[El]) -> str:
        items, nothing = _flat(row), self._run(_NOTHING, literal=True)
        pieces, has_operand = [], False
        while items:
            item = items.pop(0)
            if _is_large(item):
                ends = (i for i, one in enumerate(items) if _is(one, RELATIONS | _SIGNS) and i)
                end = next(ends, len(items))
                pieces.append(self._large(item, items[:end]))
                items, has_operand = items[end:], True
                continue
            if item.tag == "mspace" and items and items[0].attrs.get("unit"):
                item = El("mtext", f"\u2009{items.pop(0).text}")
            is_sign = _is(item, _BINARY)
            is_prefix = item.attrs.get("prefix") or (_is(item, _SIGNS) and not pieces)
            if is_sign and not has_operand and not is_prefix:
                pieces.append(nothing)
            pieces.append(self._element(item))
            has_operand = not is_sign
        if not has_operand:
            pieces.append(nothing)
        return "".join(pieces)

    def _slot(self, name: str, *row: El) -> str:
        return f"<m:{name}>{self._row(row)}</m:{name}>"

    def _element(self, element: El) -> str:
        tag, attrs, parts = element.tag, element.attrs, element.parts
        if tag in _SCRIPTS:
            name, *places = _SCRIPTS[tag]
            return _object(name, "".join(map(self._slot, ("e", *places), parts)))
        if tag in _LIMITS:
            return self._stacked(element)
        match tag:
            case "mspace":
                ems = max(attrs["width"], 0)
                return self._run("\u2003" * round(ems) or "\u2009", literal=True)
            case "mfence":
                ends = {"begChr": attrs["open"], "endChr": attrs["close"]}
                return _object("d", self._slot("e", *parts), **ends)
            case "mfrac":
                sides = self._slot("num", parts[0]) + self._slot("den", parts[1])
                return _object("f", sides, type="noBar" if attrs.get("barless") else "bar")
            case "msqrt":
                return _object("rad", "<m:deg/>" + self._slot("e", *parts), degHide="1")
            case "mroot":
                return _object("rad", self._slot("deg", parts[1]) + self._slot("e", parts[0]))
            case "mphantom":  # LibreOffice would show what a phantom hides
                return self._run("\u2002" * len(element.text) or _NOTHING, literal=True)
            case "mbox":
                return _object("borderBox", self._slot("e", *parts))
            case "mcancel":
                hidden = dict.fromkeys(("hideTop", "hideBot", "hideLeft", "hideRight"), "1")
                return _object("borderBox", self._slot("e", *parts), **hidden, strikeH="1")
            case "mtable" if parts:
                return self._matrix(parts)
        if parts and len(parts) == len(element.children):
            return self._row(parts)
        return self._token(element)

    def _token(self, element: El) -> str:
        tag, text = element.tag, element.text
        if tag == "mi" and (pair := accented(element)):
            return _object("acc", self._slot("e", El("mi", pair[0])), chr=pair[1])
        # All else is literal: a bracket whose partner is on another line, a word, a unit.
        is_mathematics = (
            (tag == "mi" and len(text) == 1 and text.isalpha())
            or (tag == "mn" and re.fullmatch(r"−?\d+(\.\d+)?", text))
            or (tag == "mo" and text in _BINARY | {","})
        )
        face = element.attrs.get("face", "")
        return self._run(text or _NOTHING, literal=not is_mathematics, face=face)

    def _large(self, sign: El, operand: list[El]) -> str:
        places = _LIMITS.get(sign.tag) or _SCRIPTS.get(sign.tag, ("",))[1:]
        limits = dict(zip(places, sign.parts[1:], strict=True))
        slots = (self._slot(p, limits[p]) if p in limits else f"<m:{p}/>" for p in ("sub", "sup"))
        return _object(
            "nary",
            "".join(slots) + self._slot("e", *operand),
            chr=sign.text[0],
            limLoc="undOvr" if sign.tag in _LIMITS else "subSup",
            **{f"{place}Hide": "1" for place in ("sub", "sup") if place not in limits},
        )

    def _stacked(self, element: El) -> str:
        base, *marks = element.parts
        inner, mark, over = self._slot("e", base), marks[0].text, element.tag == "mover"
        if len(marks) == 1 and marks[0].tag == "mo" and len(mark) == 1:
            side, other = ("top", "bot") if over else ("bot", "top")
            if mark in BARS:
                return _object("bar", inner, pos=side)
            if mark in "⏞⏟":
                return _object("groupChr", inner, chr=mark, pos=side, vertJc=other)
            if over and element.attrs.get("accent"):
                return _object("acc", inner, chr=PROSE_ACCENTS.get(mark, mark))
        whole = ""
        for place, limit in zip(_LIMITS[element.tag], marks, strict=True):
            name = "limLow" if place == "sub" else "limUpp"
            whole = _object(name, inner + self._slot("lim", limit))
            inner = f"<m:e>{whole}</m:e>"
        return whole

    def _matrix(self, lines: list[El]) -> str:
        longest = max((line.parts for line in lines), key=len)
        columns = "".join(
            '<m:mc><m:mcPr><m:count m:val="1"/>'
            f'<m:mcJc m:val="{cell.attrs.get("align", "center")}"/></m:mcPr></m:mc>'
            for cell in longest
        )
        filled = ([*line.parts, *[El("mtd")] * len(longest)][: len(longest)] for line in lines)
        rows = "".join(
            f"<m:mr>{''.join(self._slot('e', *cell.parts) for cell in cells)}</m:mr>"
            for cells in filled
        )
        return f"<m:m><m:mPr><m:mcs>{columns}</m:mcs></m:mPr>{rows}</m:m>"


def _object(name: str, slots: str, **options: str) -> str:
    chosen = "".join(f'<m:{key} m:val="{escaped(value)}"/>' for key, value in options.items())
    return f"<m:{name}><m:{name}Pr>{chosen}</m:{name}Pr>{slots}</m:{name}>"


def lines_within(whole: El, ems: float) -> list[tuple[float, list[El]]]:
    """Return each line with its indent. The PDF's breaks stay; a line too wide gets more."""
    lines: list[tuple[float, list[El]]] = []
    for number, line in enumerate(whole.parts):
        hang = width(whole.parts[0].parts[0]) if number else 0
        parts = equation([item for side in line.parts for item in side.parts], ems - hang).parts
        indents = [hang, *[hang + width(parts[0].parts[0])] * (len(parts) - 1)]
        lines += [(at, part.parts) for at, part in zip(indents, parts, strict=True) if part.text]
    return lines


def displayed(maths: str) -> str:
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara>{left}{maths}</m:oMathPara>"
