"""Mathematics as Typst code."""

from functools import lru_cache

from calclib.typeset.element import El
from calclib.typeset.latex_symbols import BARS, PROSE_ACCENTS, accented
from calclib.writers.pdf.literals import literal

_SCRIPTS = {"msub": ("br",), "msup": ("tr",), "msubsup": ("br", "tr")}
_LIMITS = {"munder": ("b",), "mover": ("t",), "munderover": ("b", "t")}
_PLAIN = frozenset({"mrow", "mi", "mn", "mtext", "mo", "mspace", "msub", "mfence"})
_PLAIN_SIGNS = frozenset("+−×⋅·,/")
_THIN, _THIN_SPACE = 0.17, "\u2006"
# A comment parts two tokens without the space that Typst would print beside text.
_JOIN = "/**/"


@lru_cache(maxsize=1024)
def _signs(text: str) -> str:
    return _JOIN.join(rf"\u{{{ord(sign):x}}}" for sign in text) or '""'


def _is_plain(element: El) -> bool:
    """Return whether it looks the same in Typst's display and text styles."""
    if element.tag == "mo":
        return element.text in _PLAIN_SIGNS
    return element.tag in _PLAIN and all(map(_is_plain, element.parts))


def _with_units(row: list[El]) -> list[El]:
    """Join each number and its unit into one text, which Typst sets faster than digit by digit."""
    joined: list[El] = []
    for item in row:
        is_unit = item.tag == "mtext" and [part.tag for part in joined[-2:]] == ["mn", "mspace"]
        if is_unit and "face" not in item.attrs and joined[-1].attrs["width"] == _THIN:
            joined[-2:] = [El("mtext", f"{joined[-2].text}{_THIN_SPACE}{item.text}")]
        else:
            joined.append(item)
    return joined


def _math(element: El, script: bool = False, in_matrix: bool = False) -> str:
    if element.is_operand:
        return _operand(element, script, in_matrix, element.attrs.get("to"))
    return _code(element, script, in_matrix)


@lru_cache(maxsize=4096)
def _operand(element: El, script: bool, in_matrix: bool, link: str | None) -> str:
    """Convert an operand once. `link` is part of the key, since binding a book changes it."""
    return _code(element, script, in_matrix)


def _code(element: El, script: bool, in_matrix: bool) -> str:
    tag, attrs = element.tag, element.attrs
    if tag in ("mi", "mn", "mtext", "mo"):
        return _token(element)
    if tag == "mspace":
        return f"#h({attrs['width']}em);"
    attached = tag in _SCRIPTS or tag in _LIMITS or tag == "mroot"
    in_matrix = in_matrix or tag == "mtable" or "barless" in attrs
    inner = _with_units(element.parts) if tag == "mrow" else element.parts
    parts = [_math(p, script or (attached and i > 0), in_matrix) for i, p in enumerate(inner)]
    row = _JOIN.join(parts) or '""'
    if tag in _SCRIPTS:
        places = (f"{place}: {part}" for place, part in zip(_SCRIPTS[tag], parts[1:], strict=True))
        return f"attach({parts[0]}, {', '.join(places)})"
    if tag in _LIMITS:
        return _stacked(element, parts)
    match tag:
        case "mfence":
            left, right = (_signs(attrs[side]) for side in ("open", "close"))
            return f'lr(class("opening", {left}){_JOIN}{row}{_JOIN}class("closing", {right}))'
        case "mfrac" if attrs.get("barless"):
            return f"vec(delim: #none, {parts[0]}, {parts[1]})"
        case "mfrac":
            # Full size at every depth, so that a nested fraction stays legible.
            above, below = (
                code if script or (_is_plain(side) and not in_matrix) else f"display({code})"
                for side, code in zip(inner, parts, strict=True)
            )
            return f"frac({above}, {below})"
        case "msqrt":
            return f"sqrt({row})"
        case "mroot":
            return f"root({parts[1]}, {parts[0]})"
        case "mphantom" | "mbox" | "mcancel":
            return f"math{tag[1:]}({row})"
        case "mtd":
            return {"left": f"& {row}", "right": f"{row} &"}.get(attrs.get("align", ""), row)
        case "mtr":
            return ", ".join(parts)
        case "mtable":
            return f"mat(delim: #none, column-gap: #0.7em, row-gap: #0.4em, {' ; '.join(parts)})"
    return f"mathlink(#{literal(attrs['to'])}, {row})" if "to" in attrs else row


def _token(element: El) -> str:
    tag, text = element.tag, element.text
    if tag == "mo":
        if element.attrs.get("tall"):
            return f"stretch({_signs(text)}, size: #2em)"
        return f'class("unary", {_signs(text)})' if element.attrs.get("prefix") else _signs(text)
    if "face" in element.attrs:
        return f"#mathface({literal(element.attrs['face'])}, {literal(text)});"
    if tag == "mi" and len(text) == 1:
        return _signs(text)
    if tag == "mi" and (pair := accented(element)):
        return f"accent({_signs(pair[0])}, #{literal(pair[1])})"
    return literal(text)


def _stacked(element: El, parts: list[str]) -> str:
    mark = element.parts[1].text
    over = element.tag == "mover"
    if len(parts) == 2 and element.parts[1].tag == "mo" and len(mark) == 1:
        if mark in BARS:
            return f"{'overline' if over else 'underline'}({parts[0]})"
        if mark in "⏞⏟":
            return f"{'overbrace' if over else 'underbrace'}({parts[0]})"
        if over and element.attrs.get("accent"):
            return f"accent({parts[0]}, #{literal(PROSE_ACCENTS.get(mark, mark))})"
    places = (f"{place}: {p}" for place, p in zip(_LIMITS[element.tag], parts[1:], strict=True))
    return f"attach(limits({parts[0]}), {', '.join(places)})"


def inline(element: El) -> str:
    return _math(element, True)


def lines(equation: El) -> str:
    return " \\ ".join(" & ".join(map(_math, line.parts)) for line in equation.parts)
