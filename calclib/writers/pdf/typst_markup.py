"""A document as Typst code."""

from collections.abc import Sequence

from calclib.typeset.element import Content, El
from calclib.typeset.linebreak import LINE, width
from calclib.writers.pdf.literals import literal
from calclib.writers.pdf.typst_math import inline, lines

# These have no look of their own, and a call of a function would cost more than their text.
_BARE = frozenset({"seq", "title", "source", "body", "cell", "number"})
_SHORT_TABLE = 7
_OF_A_STEP = ("number", "id", "check", "long", "search")


class Typst:
    """Each element becomes a call of the template's function `r-TAG`."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def __call__(self, content: Content) -> str:
        if isinstance(content, str):
            return literal(content)
        tag, attrs = content.tag, content.attrs
        if tag in _BARE:
            return self._joined(content.children)
        match tag:
            case "math":
                return f"${inline(content)}$"
            case "equation":
                # Only a wide matrix cannot be broken; it is scaled like a picture.
                needed = sum(max(width(line.parts[i]) for line in content.parts) for i in (0, 1))
                code = f"$ {lines(content)} $"
                return code if needed <= LINE else f"r-image({code})"
            case "condition":
                # Inside the equation, the label shares its baseline.
                label = f"r-lead({literal(bool(attrs.get('alert')))}, {self(content.children[0])})"
                return f"$ #{label}; {lines(content.parts[0])} $"
            case "image":
                name = f"image-{len(self.files)}.{attrs['format']}"
                self.files[name] = attrs["data"]
                width_given = f", width: {attrs['mm']}mm" if "mm" in attrs else ""
                return f"r-image(image({literal(name)}{width_given}))"
            case "table":
                return self._table(content)
            case "outcome":
                attrs = {"tall": any(content.parts[0].find("mfrac"))}
            case "step":
                attrs = {key: attrs[key] for key in _OF_A_STEP if key in attrs}
        options = [f"{key}: {literal(value)}" for key, value in attrs.items()]
        return f"r-{tag}({', '.join([*options, *map(self, content.children)])})"

    def lines(self, blocks: Sequence[El]) -> list[str]:
        """Return a line of code for each block.

        Typst reuses a block of an earlier report only if its code is at the same place in a file.
        All code that `block-of` evaluates is at one place.
        """
        return [f"#block-of({literal(self(block))})" for block in blocks]

    def _joined(self, content: Sequence[Content]) -> str:
        if not content:
            return "[]"
        if all(isinstance(item, str) for item in content):
            return literal("".join(map(str, content)))
        if len(content) == 1:
            return self(content[0])
        return "{" + ";".join(map(self, content)) + "}"

    def _cells(self, row: El) -> list[str]:
        cells = [*map(self, row.children)]
        if name := row.attrs.get("id"):
            cells[0] = f"marked({literal(name)}, {cells[0]})"
        if name := row.attrs.get("search"):
            cells[-1] = f"{{{cells[-1]};findable-row({literal(name)})}}"
        if row.attrs.get("head") or row.attrs.get("strong"):
            return [f"stressed({cell})" for cell in cells]
        return cells

    def _table(self, table: El) -> str:
        rows = sorted(table.parts, key=lambda row: not row.attrs.get("head"))
        heads = sum(bool(row.attrs.get("head")) for row in rows)
        cells, widths = [*map(self._cells, rows)], table.attrs["widths"]
        code = [f"table.header({','.join(row)})" for row in cells[:heads]]
        code += (cell for row in cells[heads:] for cell in row)
        options = f"widths: {literal(widths)}, align: {literal(table.attrs['align'])}"
        options += f", short: {literal(len(rows) - heads <= _SHORT_TABLE)}"
        return f"r-table({options}, {','.join(code)})"
