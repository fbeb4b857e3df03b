"""A symbol that is written in LaTeX, in the same form as one that is made from a name."""

import re
import unicodedata

from calclib.core.errors import CalcError
from calclib.typeset.element import El
from calclib.typeset.latex_reader import read_latex

# A letter and its accent are one text, so that they stay together where only text can go.
ACCENTS = {"\u0304": "bar", "\u0307": "dot", "\u0308": "ddot", "\u0302": "hat", "\u0303": "tilde"}
ACCENTS |= {"\u20d7": "vec", "\u030c": "check", "\u0306": "breve"}
# Each mark that stands over a letter, as the character that combines with it.
COMBINING = {"^": "\u0302", "ˆ": "\u0302", "~": "\u0303", "˜": "\u0303", "˙": "\u0307"}
COMBINING |= {"¨": "\u0308", "→": "\u20d7", "ˇ": "\u030c", "˘": "\u0306"}
COMBINING |= dict.fromkeys("¯‾\u0305\u0332", "\u0304")
# A formula in prose may also have an accent that no symbol may.
PROSE_ACCENTS = COMBINING | {"´": "\u0301"}
BARS = "¯‾_\u0304\u0305\u0332"
_TOKENS = ("mi", "mn", "mo", "mtext")
_MARKS = set("′″∗*+−±,./()†∞°∘⊥∥-")
# What Python makes of \alpha, \bar, \tau, \nu, \varphi, \frac and \rho without an r.
_ESCAPED = re.compile("[\a\b\t\n\v\f\r]")


def is_latex(name: str) -> bool:
    return bool(re.search(r"[\\{}^$]", name) or _ESCAPED.search(name))


def accented(token: El) -> tuple[str, str] | None:
    """Return the letter and the accent, if that is what the element is."""
    text = token.text
    return (text[0], text[1]) if len(text) == 2 and text[1] in ACCENTS else None


def latex_symbol(source: str, suffixes: list[str]) -> El:
    """Return a symbol that is written in LaTeX. The suffixes join its last subscript."""
    if _ESCAPED.search(source):
        raise CalcError(
            f'the symbol {source!r} has lost a backslash; put an r before its quotes: r"\\bar x"'
        )
    try:
        row = _row(read_latex(source.replace("$", ""), display=False))
        if not any(El("mrow", *row).find("mi")):
            raise ValueError("it has no letter")
    except (CalcError, ValueError) as error:
        cause = str(error).split(": ", 1)[-1]
        raise CalcError(f"the symbol {source} cannot be set: {cause}") from None
    if suffixes:
        row[-1] = _with_suffix(row[-1], ",".join(suffixes))
    if any(part.tag == "mo" for part in row):
        return El("mfence", *row, open="(", close=")")
    if len(row) == 1:
        is_raised = row[0].tag in ("msup", "msubsup") and row[0].parts[-1].text != "′"
        return El(row[0].tag, *row[0].children, compound=True) if is_raised else row[0]
    # The square of ΔT needs no brackets, but that of φM does.
    return El("mrow", *row, whole=True, compound=len(row) > 2 or row[0].text != "Δ")


def _row(parent: El) -> list[El]:
    row: list[El] = []
    for part in parent.parts:
        if part.tag == "mrow":
            row += _row(part)
        elif part.tag != "mspace":
            row.append(_element(part))
    return row


def _one(element: El) -> El:
    row = _row(El("mrow", element))
    return row[0] if len(row) == 1 else El("mrow", *row)


def _element(element: El) -> El:
    tag, parts = element.tag, element.parts
    if tag in _TOKENS:
        text = element.text.strip()
        if odd := [c for c in text if not (c.isalnum() or c in _MARKS or c == " ")]:
            raise ValueError(f"{odd[0]} cannot be part of a symbol")
        return El("mi" if tag == "mtext" else tag, text)
    if tag == "mover":
        return _under_accent(_one(parts[0]), COMBINING.get(parts[1].text, parts[1].text))
    if tag == "msup":
        return El(tag, _one(parts[0]), _script(parts[1]))
    if tag in ("msub", "msubsup"):
        return El(tag, _one(parts[0]), *map(_script, parts[1:]))
    if tag == "mfence" and element.attrs["open"] + element.attrs["close"] == "()":
        return El("mrow", El("mo", "("), *_row(element), El("mo", ")"))
    raise ValueError("use letters, accents, subscripts and superscripts; for a ratio write a/b")


def _script(element: El) -> El:
    """Return a script upright, as the subscripts of names are: it is a label, and no power."""
    row = _row(El("mrow", element))
    text = "".join(part.text for part in row)
    if any(part.tag not in _TOKENS for part in row):
        tokens = El("mrow", *row).find(*_TOKENS)
        text = ",".join(token.text for token in tokens if token.text != ",")
    if any(map(unicodedata.combining, text)):
        raise ValueError("a subscript or superscript cannot have an accent")
    return El("mo" if text in ("′", "″") else "mtext", text)


def _under_accent(base: El, mark: str) -> El:
    if base.tag in ("msub", "msup", "msubsup"):
        return El(base.tag, _under_accent(base.parts[0], mark), *base.parts[1:])
    if base.tag == "mrow" and mark == "\u0304":
        return El("mrow", *(_under_accent(part, mark) for part in base.parts))
    if mark not in ACCENTS or base.tag != "mi" or len(base.text) != 1:
        raise ValueError(f"one letter may have one of the accents {', '.join(ACCENTS.values())}")
    return El("mi", base.text + mark)


def _with_suffix(last: El, suffix: str) -> El:
    if last.tag in ("msub", "msubsup"):
        base, below, *above = last.parts
        return El(last.tag, base, El("mtext", f"{below.text},{suffix}"), *above)
    if last.tag == "msup":
        return El("msubsup", last.parts[0], El("mtext", suffix), last.parts[1])
    return El("msub", last, El("mtext", suffix))
