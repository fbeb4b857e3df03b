"""The tables in a cell's HTML output, such as those of pandas. Only their text is taken."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from calclib.typeset.element import El, row

MAX_COLUMNS = 9
_MAX_SPAN = 1000
# 10<sup>3</sup> must not become 103.
_AS_TEXT = {"sup": "^", "sub": "_", "br": " ", "p": " ", "div": " ", "li": " "}
_AS_TEXT |= dict.fromkeys(("h1", "h2", "h3", "h4"), " ")


@dataclass
class _Table:
    cells: dict[tuple[int, int], list[str]] = field(default_factory=dict)
    heads: list[bool] = field(default_factory=list)
    """For each row, whether it holds headings only."""
    labels: int = 0
    """How many columns name the rows."""

    def blocks(self) -> list[El]:
        """Return the table. Too wide a one is cut into several, each with the rows' names."""
        width = max((column + 1 for _, column in self.cells), default=0)
        labels = min(self.labels, MAX_COLUMNS // 2, max(width - 1, 0))
        head_rows = next((i for i, head in enumerate(self.heads) if not head), 1)
        tables = []
        for first in range(labels, width, MAX_COLUMNS - labels):
            columns = [*range(labels), *range(first, min(first + MAX_COLUMNS - labels, width))]
            rows = [
                row(*(_text(self.cells.get((i, j), [])) for j in columns), head=i < head_rows)
                for i in range(len(self.heads))
            ]
            align = "l" * labels + "r" * (len(columns) - labels)
            tables.append(El("table", *rows, widths=["auto"] * len(columns), align=align))
        return tables


def _text(parts: list[str]) -> str:
    return " ".join("".join(parts).split())


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[_Table | list[str]] = [[]]
        """Tables, and the text between them."""
        self.has_more = False
        self._table: _Table | None = None
        self._words: list[str] = self._prose()
        self._is_code = False

    def _prose(self) -> list[str]:
        return next(item for item in reversed(self.found) if isinstance(item, list))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        table = self._table
        self._is_code = tag in ("style", "script")
        self.has_more |= tag in ("img", "svg", "script", "iframe") or (
            tag == "table" and table is not None
        )
        if tag == "table" and table is None:
            self._table = _Table()
        elif tag == "tr" and table is not None:
            table.heads.append(True)
        elif tag in ("td", "th") and table is not None and table.heads:
            self._start_cell(table, tag, dict(attrs))
        else:
            self._words.append(_AS_TEXT.get(tag, ""))

    def _start_cell(self, table: _Table, tag: str, attrs: dict[str, str | None]) -> None:
        i, j = len(table.heads) - 1, 0
        while (i, j) in table.cells:
            j += 1
        if tag == "td" and table.heads[i]:
            table.heads[i], table.labels = False, max(table.labels, j)
        spans = (attrs.get(key) or "" for key in ("rowspan", "colspan"))
        down, across = (min(int(n), _MAX_SPAN) or 1 if n.isdecimal() else 1 for n in spans)
        # A merged cell is repeated in each place that it covers.
        self._words = []
        table.cells |= {(i + a, j + b): self._words for a in range(down) for b in range(across)}

    def handle_endtag(self, tag: str) -> None:
        self._is_code = False
        if tag == "table" and self._table is not None:
            self.found += [self._table, []]
            self._table = None
        if tag in ("table", "td", "th"):
            self._words = self._prose()

    def handle_data(self, data: str) -> None:
        if not self._is_code:
            self._words.append(data)


def read_html(html: str) -> tuple[list[El], bool]:
    """Return the text and any tables in it, and whether more was left out."""
    reader = _Reader()
    reader.feed(html)
    reader.close()
    reader.handle_endtag("table")
    blocks = []
    for item in reader.found:
        if isinstance(item, _Table):
            blocks += item.blocks()
        elif text := _text(item):
            blocks.append(El("par", text))
    return blocks, reader.has_more
