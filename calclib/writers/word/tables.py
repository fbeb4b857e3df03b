"""Word's tables, and the widths of their columns."""

import re
from collections.abc import Sequence
from unicodedata import east_asian_width

from calclib.typeset.element import Content, El
from calclib.typeset.linebreak import width

PADDING = 180
_EM = 170


def cell(content: str, twips: int, merge: str = "") -> str:
    merged = f'<w:vMerge w:val="{merge}"/>' if merge else ""
    options = f'<w:tcW w:w="{twips}" w:type="dxa"/>{merged}<w:vAlign w:val="center"/>'
    return f"<w:tc><w:tcPr>{options}</w:tcPr>{content}</w:tc>"


def row(cells: Sequence[str], *, head: bool = False) -> str:
    repeated = "<w:tblHeader/>" if head else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"


def table(style: str, widths: Sequence[int], rows: Sequence[str], indent: int = 0) -> str:
    look = "0620" if "<w:tblHeader/>" in rows[0] else "0600"
    grid = "".join(f'<w:gridCol w:w="{twips}"/>' for twips in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblInd w:w="{indent}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblLook w:val="{look}"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(rows)}</w:tbl>'
    )


def _letter(sign: str) -> float:
    if sign in "mwMW%" or east_asian_width(sign) in "WF":
        return 1
    return 0.75 if sign.isupper() else 0.6


def _letters(text: str) -> float:
    return sum(map(_letter, text))


def _ems(content: Content) -> tuple[float, float]:
    """Return the width of the longest piece that cannot be broken, and of the longest line."""
    if isinstance(content, str):
        words = re.split(r"[ \u3000-\u9fff]", content)
        return max(1, *map(_letters, words)), _letters(content)
    if content.tag in ("math", "line"):
        ems = 1.2 * sum(map(width, content.parts))
        return ems, ems
    if content.tag in ("bar", "image"):
        return 6.5, 6.5
    least, lines = 0.0, [0.0]
    for child in content.children:
        if isinstance(child, El) and child.tag == "break":
            lines.append(0)
        piece, whole = _ems(child)
        least, lines[-1] = max(least, piece), lines[-1] + whole
    return least, max(lines)


def column_widths(rows: Sequence[El], shares: Sequence[str], room: int) -> list[int]:
    """Share out the room as a browser would: text wraps before a number or a symbol has to."""
    least, most = [float(PADDING + _EM)] * len(shares), [float(PADDING + _EM)] * len(shares)
    for line in rows:
        for i, (piece, whole) in enumerate(map(_ems, line.parts)):
            least[i] = max(least[i], PADDING + _EM * piece)
            most[i] = max(most[i], least[i], PADDING + _EM * whole)
    if sum(most) <= room:
        weights = [float(share[:-2]) if share.endswith("fr") else 0 for share in shares]
        spare = (room - sum(most)) / (sum(weights) or 1)
        return [int(twips + spare * weight) for twips, weight in zip(most, weights, strict=True)]
    if sum(least) >= room:
        return [int(twips * room / sum(least)) for twips in least]
    # Short columns stay on one line, and the long ones share what is left.
    widths, left = list(least), room - sum(least)
    for done, i in enumerate(sorted(range(len(most)), key=lambda i: most[i] - least[i])):
        extra = min(most[i] - least[i], left / (len(most) - done))
        widths[i], left = widths[i] + extra, left - extra
    return [int(twips) for twips in widths]
