"""Users' LaTeX, read into the same tree as traced mathematics."""

import re
from functools import cache
from html import unescape
from xml.etree.ElementTree import Element, fromstring

from math_core import LatexError, LatexToMathML

from calclib.core.errors import CalcError
from calclib.typeset.element import El, separated
from calclib.typeset.latex_dialect import respelt
from calclib.typeset.linebreak import equation

_PASSED_ON = "msub msup msubsup msqrt mroot mover munder munderover mphantom mtr mtd".split()
_OPENING, _CLOSING = "([{⟨⌈⌊|‖", ")]}⟩⌉⌋|‖"
_INVISIBLE = dict.fromkeys(map(ord, "\u2061\u2062\u2063\u2064\ufe00\ufe01"))


@cache
def _converter() -> LatexToMathML:
    return LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


def _top_level_lines(source: str) -> list[str]:
    """Split at each line break outside an environment, over which the converter joins numbers."""
    lines, depth = [""], 0
    for token in re.findall(r"\\[A-Za-z]+|\\.|.", source, re.DOTALL):
        depth += (token == r"\begin") - (token == r"\end")
        if depth == 0 and (token.startswith("\\\\") or token in (r"\newline", r"\cr")):
            lines.append("")
        else:
            lines[-1] += token
    return [line for line in lines if line.strip()]


def read_latex(source: str, *, display: bool) -> El:
    """Return LaTeX as a tree. Raises CalcError for anything that cannot be set faithfully."""
    lines = [_read_line(line, display) for line in _top_level_lines(respelt(source))]
    if len(lines) > 1 and not display:
        return El("seq", *separated(El("break"), lines))
    return lines[0] if len(lines) == 1 else El("seq", *lines)


def _read_line(source: str, display: bool) -> El:
    try:
        markup = _converter().convert_with_local_state(source, displaystyle=display)
        markup = re.sub(r"&(?!lt;|gt;|amp;|quot;)\w+;", lambda name: unescape(name[0]), markup)
        row = _row(fromstring(markup))
    except (LatexError, SyntaxError, ValueError) as error:
        raise CalcError(f"cannot set the LaTeX {source.strip()[:80]!r}: {error}") from None
    while len(row) == 1 and row[0].tag == "mrow":
        row = row[0].parts
    return equation(row) if display else El("math", *row)


def _row(parent: Element) -> list[El]:
    row: list[El] = []
    for child in parent:
        element = _element(child)
        # The converter sets the space round a function's name on an invisible operator.
        if element.tag == "mo" and not element.text:
            element = El("mspace", width=0.1)
        if element.tag == "mo" and element.text in "+−±∓" and (not row or row[-1].tag == "mo"):
            element.attrs["prefix"] = not row or row[-1].text not in _CLOSING + "!′"
        row.append(element)
    return row


def _element(node: Element) -> El:
    tag, text = node.tag, (node.text or "").translate(_INVISIBLE)
    if tag == "mi":
        return El("mtext" if node.get("mathvariant") == "normal" else "mi", text)
    if tag == "mtext" and len(node):
        is_bold = node[0].tag == "b"
        return El(tag, "".join(node.itertext()), face="bold" if is_bold else "italic")
    if tag in ("mn", "mtext", "mo") and not len(node):
        return El("mi" if tag == "mo" and re.fullmatch("[a-zA-Z ]{2,}", text) else tag, text)
    if tag == "mspace":
        size = re.fullmatch(r"(-?[\d.]+)(\w*)", node.get("width", "0"))
        scale = {"em": 1, "ex": 0.45, "pt": 0.1, "mm": 0.28, "cm": 2.8, "rem": 1}
        return El("mspace", width=float(size[1]) * scale.get(size[2], 0.1) if size else 0.2)
    if tag == "mtable":
        return _table(node)
    parts = _row(node)
    if tag == "mfrac":
        return El(tag, *parts, barless=node.get("linethickness", "1").rstrip("ptxem") == "0")
    if tag in _PASSED_ON:
        return El(tag, *parts, accent=node.get("accent") == "true")
    if tag == "menclose" or "border" in node.get("style", ""):
        if tag == "menclose" and node.get("notation") != "box":
            return El("mcancel", *(part for part in parts if part.children))
        return El("mbox", *parts)
    if tag not in ("mrow", "mstyle", "mpadded"):
        raise ValueError(f"{tag} is not supported")
    ends = [child.tag == "mo" and child.get("stretchy") != "false" for child in node]
    if len(parts) > 2 and ends[0] and ends[-1]:
        left, right = (p.text if p.tag == "mo" else "" for p in (parts[0], parts[-1]))
        if left in _OPENING + "]" and right in _CLOSING + "[":
            return El("mfence", *parts[1:-1], open=left, close=right)
    return El("mrow", *parts)


def _table(node: Element) -> El:
    def alignment(cell: Element) -> str:
        found = re.search(r"text-align: *(?:-webkit-)?(left|right)", cell.get("style", ""))
        return found[1] if found else "center"

    rows = [[El("mtd", *_row(cell), align=alignment(cell)) for cell in line] for line in node]
    return El("mtable", *(El("mtr", *cells) for cells in rows))
