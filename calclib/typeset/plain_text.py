"""A document or its mathematics as plain text."""

import re
from functools import lru_cache

from calclib.typeset.element import Content, El


def plain(content: Content) -> str:
    if isinstance(content, str):
        return content
    return _operand(content) if content.is_operand else _plain(content)


@lru_cache(maxsize=4096)
def _operand(element: El) -> str:
    return _plain(element)


def _plain(content: El) -> str:
    parts = [plain(child) for child in content.children]
    match content.tag:
        case "mo":
            tight = "prefix" in content.attrs or "tall" in content.attrs or parts[0] in "′/"
            if tight:
                return parts[0]
            return ", " if parts[0] == "," else f" {parts[0]} "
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
        case "equation" | "step" | "body" | "table" | "list" | "notice" | "blocks" | "untraced":
            return "\n".join(filter(str.strip, parts))
        case "finding" | "row" | "outcome" | "banner":
            return "  ".join(filter(None, parts))
        case "condition":
            return f" {'  '.join(parts)}"
        case "sub" | "sup":
            return {"sub": "_", "sup": "^"}[content.tag] + _grouped("".join(parts))
        case "break":
            return " "
    return "".join(parts)


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"[\w.,′]+", text) else f"({text})"
