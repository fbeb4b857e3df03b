"""A record of what a report printed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from calclib.typeset.element import Content, El


@dataclass
class Record:
    """The tree of a report's pages, as its PDF carries it or as `legacy` draws it."""

    blocks: list[El]
    labels: dict[str, str]
    """The label of each field of the title block."""
    title_block: bool = False
    """Whether calclib's own is known to stand on every page."""
    abridged: bool = False

    def steps(self) -> Iterator[El]:
        """Return the blocks and the rows of inputs, each of which prints one step."""
        return (
            part for part in El("seq", *self.blocks).find("step", "row") if "step" in part.attrs
        )

    @property
    def numbers(self) -> dict[str, str]:
        own = (part for part in self.steps() if "case" not in part.attrs)
        return {part.attrs["step"]: number_of(part) for part in own}


def number_of(step: El) -> str:
    """Return the number of a step that is printed as a block or as a row."""
    return str(step.attrs.get("number") or drawn(step.children[0]))


def opening_words(element: El, length: int = 60) -> str:
    return repr(" ".join(drawn(element).split())[:length])


def row_words(line: El) -> str:
    return f"the row {opening_words(line, 70)}"


def drawn(content: Content) -> str:
    """Return the characters, in the order in which they are drawn."""
    if isinstance(content, str):
        return content
    parts = [drawn(child) for child in content.children]
    match content.tag:
        case "mfence":
            parts = [content.attrs["open"], *parts, content.attrs["close"]]
        case "msqrt" | "mroot":
            parts.insert(0, "√")
        case "msubsup":
            parts = [parts[0], parts[2], parts[1]]
        case "mtable":  # column by column
            rows = ([drawn(cell) for cell in line.parts] for line in content.parts)
            parts = ["".join(column) for column in zip_longest(*rows, fillvalue="")]
        case "mphantom":
            parts = []
        case "row" | "entry":
            return " ".join(parts)
    return str(content.attrs.get("number", "")) + "".join(parts)
