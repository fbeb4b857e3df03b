"""Mathematics as one line of plain text, and as LaTeX for Jupyter."""

import re
from functools import lru_cache

from calclib.render.element import Content, El

_UNRAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TEX_SIGNS = {"−": "-", "×": r"\times ", "⋅": r"\cdot ", "≤": r"\le ", "≥": r"\ge "}
_TEX_SIGNS |= {"≈": r"\approx ", "′": r"\prime ", "<": r"\lt ", ">": r"\gt "}
_TEX_SIGNS |= {"⌈": r"\lceil ", "⌉": r"\rceil ", "⌊": r"\lfloor ", "⌋": r"\rfloor "}


def plain(content: Content) -> str:
    if isinstance(content, str):
        return content
    tag, parts = content.tag, [c if isinstance(c, str) else plain(c) for c in content.children]
    if tag in ("mi", "mn", "mtext", "mrow"):  # most of any report
        return "".join(parts)
    match tag:
        case "mo":
            tight = content.attrs.keys() & {"prefix", "tall"} or parts[0] in "′/"
            return parts[0] if tight else ", " if parts[0] == "," else f" {parts[0]} "
        case "mspace":
            return "⋅" if content.attrs.get("times") else " "
        case "mfence":
            return "".join([content.attrs["open"], *parts, content.attrs["close"]])
        case "mfrac":
            return f"({_grouped(parts[0])}/{_grouped(parts[1])})"
        case "msqrt":
            return f"√({''.join(parts)})"
        case "msup":
            return parts[0] + ("′" if parts[1] == "′" else f"^{_grouped(parts[1])}")
        case "msub" | "msubsup":
            above = "".join(parts[2:])
            if above in ("", "′"):
                return f"{parts[0]}{above}_{parts[1]}"
            return f"{parts[0]}_{parts[1]}^{_grouped(above)}"
        case "equation" | "step" | "body" | "table" | "list" | "notice" | "blocks":
            return "\n".join(filter(str.strip, parts))
        case "finding" | "row" | "outcome" | "banner":
            return "  ".join(filter(None, parts))
        case "condition":
            return f" {'  '.join(parts)}"
        case "break":
            return " "
    return "".join(parts)


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"[\w.,′]+", text) else f"({text})"


@lru_cache(maxsize=1024)
def raised(text: str) -> str:
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^{{{run[0].translate(_UNRAISED)}}}", text)


def tex(element: El) -> str:
    """Traced mathematics only; Jupyter sets users' own LaTeX itself."""
    tag = element.tag
    is_token = tag in ("mi", "mtext", "mn", "mo")
    text, parts = (element.text, []) if is_token else ("", [tex(part) for part in element.parts])
    match tag:
        case "mi" if len(text) == 1:
            return f"{text} "
        case "mi" | "mtext":
            safe = re.sub(r"[\\{}$&#_~]", "", text).replace("%", r"\%").replace("°", r"{}^\circ ")
            return rf"\mathrm{{{raised(safe).replace('·', r'{⋅}')}}}".replace("⋅", r"\cdot")
        case "mn":
            return "{" + raised(text).replace("−", "-").replace("×", r"{\times}") + "}"
        case "mo":
            return (r"\Big" if element.attrs.get("tall") else "") + _TEX_SIGNS.get(text, text)
        case "mspace":
            return r"\," if element.attrs["width"] < 0.5 else r"\quad "
        case "mfence":
            left, right = (
                _TEX_SIGNS.get(s, s) for s in (element.attrs["open"], element.attrs["close"])
            )
            return rf"\left{left}{''.join(parts)}\right{right}"
        case "mfrac":
            return rf"\dfrac{{{parts[0]}}}{{{parts[1]}}}"
        case "msqrt":
            return rf"\sqrt{{{''.join(parts)}}}"
        case "msub" | "msup" | "msubsup":
            marks = {"msub": "_", "msup": "^", "msubsup": "_^"}[tag]
            return f"{{{parts[0]}}}" + "".join(
                f"{m}{{{p}}}" for m, p in zip(marks, parts[1:], strict=True)
            )
        case "mtr" | "line":
            return "&".join(parts)
        case "mtable" | "equation":
            kind = "matrix" if tag == "mtable" else "aligned"
            return rf"\begin{{{kind}}}" + r"\\[3pt]".join(parts) + rf"\end{{{kind}}}"
    return "".join(parts)
