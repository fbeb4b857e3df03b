"""Traced mathematics as LaTeX, for Jupyter and for the lettering of figures."""

import re
from functools import lru_cache

from calclib.typeset.element import El
from calclib.typeset.latex_symbols import ACCENTS, accented

_UNRAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TEX_SIGNS = {"−": "-", "×": r"\times ", "⋅": r"\cdot ", "≤": r"\le ", "≥": r"\ge "}
_TEX_SIGNS |= {"≈": r"\approx ", "′": r"\prime ", "<": r"\lt ", ">": r"\gt "}
_TEX_SIGNS |= {"⌈": r"\lceil ", "⌉": r"\rceil ", "⌊": r"\lfloor ", "⌋": r"\rfloor "}


@lru_cache(maxsize=1024)
def raised(text: str) -> str:
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^{{{run[0].translate(_UNRAISED)}}}", text)


def tex(element: El) -> str:
    """Return traced mathematics as LaTeX. Jupyter sets users' own LaTeX itself."""
    return _operand(element) if element.is_operand else _tex(element)


@lru_cache(maxsize=4096)
def _operand(element: El) -> str:
    return _tex(element)


@lru_cache(maxsize=1024)
def _upright(text: str) -> str:
    safe = re.sub(r"[\\{}$&#_~]", "", text).replace("%", r"\%").replace("°", r"{}^\circ ")
    safe = re.sub(r"\^(\(-?\d+/\d+\)|-?[\d.]+)", lambda p: f"^{{{p[1].strip('()')}}}", safe)
    return rf"\mathrm{{{raised(safe).replace('·', r'{⋅}')}}}".replace("⋅", r"\cdot")


def _token(element: El) -> str:
    tag, text = element.tag, element.text
    if tag == "mo":
        return (r"\Big" if element.attrs.get("tall") else "") + _TEX_SIGNS.get(text, text)
    if tag == "mn":
        return "{" + raised(text).replace("−", "-").replace("×", r"{\times}") + "}"
    if tag == "mi" and len(text) == 1:
        return f"{text} "
    if tag == "mi" and (pair := accented(element)):
        return rf"\{ACCENTS[pair[1]]}{{{pair[0]}}}"
    return _upright(text)


def _tex(element: El) -> str:
    tag, parts = element.tag, [tex(part) for part in element.parts]
    match tag:
        case "mo" | "mn" | "mi" | "mtext":
            return _token(element)
        case "mspace":
            return r"\," if element.attrs["width"] < 0.5 else r"\quad "
        case "mfence":
            left, right = element.attrs["open"], element.attrs["close"]
            left, right = _TEX_SIGNS.get(left, left), _TEX_SIGNS.get(right, right)
            return rf"\left{left}{''.join(parts)}\right{right}"
        case "mfrac":
            return rf"\dfrac{{{parts[0]}}}{{{parts[1]}}}"
        case "msqrt":
            return rf"\sqrt{{{''.join(parts)}}}"
        case "msub" | "msup" | "msubsup":
            marks = {"msub": "_", "msup": "^", "msubsup": "_^"}[tag]
            scripts = (f"{mark}{{{part}}}" for mark, part in zip(marks, parts[1:], strict=True))
            return f"{{{parts[0]}}}" + "".join(scripts)
        case "mtr" | "line":
            return "&".join(parts)
        case "mtable" | "equation":
            kind = "matrix" if tag == "mtable" else "aligned"
            return rf"\begin{{{kind}}}" + r"\\[3pt]".join(parts) + rf"\end{{{kind}}}"
    return "".join(parts)
