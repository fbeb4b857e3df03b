"""A notebook's Markdown as blocks of the report. Apart from a few tags, HTML in it stays text."""

import base64
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from html import unescape
from itertools import groupby
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode

from calclib.core.errors import CalcError
from calclib.document.markdown_maths import STAND_IN, Maths, lift_maths
from calclib.typeset.element import Content, El, in_bands
from calclib.typeset.latex_reader import read_latex

ImageLoader = Callable[[str], El]
_JAPANESE = re.compile(r"<!--\s*ja\s(.*?)-->", re.DOTALL)
_TAGS = {"paragraph": "par", "strong": "strong", "em": "emph", "s": "strike", "inline": "seq"}
_TAGS |= {"bullet_list": "list", "list_item": "item", "blockquote": "quote", "hr": "rule"}
_TAGS |= {"hardbreak": "break", "th": "cell", "td": "cell"}
# HTML's tags that mean something here, if they come in pairs.
_PAIRED = {"sub": "sub", "sup": "sup", "b": "strong", "strong": "strong", "i": "emph", "em": "emph"}
_PAIRED |= {"u": "emph", "s": "strike", "del": "strike", "small": "small"}
_PAIRED |= dict.fromkeys(("center", "span", "font"), "seq") | {"div": "par", "p": "par"}
# Japanese has no spaces, so its emphasis always stands between letters.
_LETTER = r"[^\W_\u3000-\uffff]"
_OPERATOR = re.compile(rf"(?<={_LETTER}|\))(\*(?={_LETTER}|\()|\*\*(?=[0-9]))")
_HTML_TAG = re.compile(r"\s*<(/?\w+)")
_ATTRIBUTE = re.compile(r"""([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""")
_MILLIMETRES = {"": 25.4 / 96, "px": 25.4 / 96, "%": 1.78, "mm": 1, "cm": 10, "in": 25.4}


def in_language(source: str, lang: str) -> str:
    """Return a cell's text in one language. Its Japanese is in a comment: <!-- ja ... -->."""
    translation = _JAPANESE.search(source)
    return (translation[1] if translation and lang == "ja" else _JAPANESE.sub("", source)).strip()


def _keep_operator(state: StateInline, silent: bool) -> bool:
    """Take the stars of 200*100*12 or x**2 as text, before they are taken for emphasis."""
    found = _OPERATOR.match(state.src, state.pos)
    if found:
        if not silent:
            state.pending += found[0]
        state.pos = found.end()
    return bool(found)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.inline.ruler.before("emphasis", "operator", _keep_operator)
    return parser


def read_markdown(source: str, load_image: ImageLoader) -> list[El]:
    text, maths = lift_maths(source)
    reader, lines = _Reader(maths, load_image), text.split("\n")
    root = SyntaxTreeNode(_parser().parse(text))
    for row in (node for node in root.walk() if node.type == "tr" and node.map):
        assert row.map is not None
        line = lines[row.map[0]].strip("> ")
        if len(re.split(r"(?<!\\)\|", line.strip("|"))) > len(row.children):
            raise CalcError(
                f"the table row {reader.typed(line)[:80]!r} has more cells than its header; "
                r"write \| for a bar"
            )
    return [block for node in root.children for block in _apart(reader.convert(node))]


def _apart(block: Content) -> list[El]:
    """Return a paragraph as its runs of text, displayed equations and figures, each a block."""
    if isinstance(block, str):
        return []
    if block.tag not in ("par", "seq"):
        return [block]
    blocks: list[El] = []
    for is_block, group in groupby(_flat(block.children), _is_block):
        run = list(group)
        if is_block:
            blocks += (part for one in run for part in _apart(one))
        elif any(not isinstance(piece, str) or piece.strip() for piece in run):
            blocks.append(El("par", *run))
    return blocks


def _is_block(content: Content) -> bool:
    return isinstance(content, El) and content.tag in ("equation", "table", "figure", "par")


def _flat(contents: Sequence[Content]) -> list[Content]:
    flat: list[Content] = []
    for one in contents:
        flat += _flat(one.children) if isinstance(one, El) and one.tag == "seq" else [one]
    return flat


def _html_tag(node: SyntaxTreeNode) -> str:
    """Return "sub" for <sub> and "/sub" for </sub>, or nothing."""
    found = _HTML_TAG.match(node.content) if node.type.startswith("html_") else None
    return found[1].lower() if found else ""


@dataclass
class _Reader:
    maths: list[Maths]
    load_image: ImageLoader

    def typed(self, text: str) -> str:
        return STAND_IN.sub(lambda found: self.maths[int(found[1])].typed, text)

    def _with_maths(self, text: str) -> Content:
        first, *rest = STAND_IN.split(text)
        contents: list[Content] = [first]
        for number, words in zip(rest[::2], rest[1::2], strict=True):
            maths = self.maths[int(number)]
            contents += [read_latex(maths.latex, display=maths.is_displayed), words]
        return El("seq", *filter(None, contents)) if rest else first

    def _children(self, parent: SyntaxTreeNode) -> list[Content]:
        contents: list[Content] = []
        opened: list[tuple[str, int]] = []
        for node in parent.children:
            tag = _html_tag(node) if node.type == "html_inline" else ""
            if opened and tag == f"/{opened[-1][0]}":
                name, start = opened.pop()
                contents[start:] = [El(_PAIRED[name], *contents[start + 1 :])]
                continue
            if tag in _PAIRED:
                opened.append((tag, len(contents)))
            contents.append(self.convert(node))
        return contents

    def convert(self, node: SyntaxTreeNode) -> Content:
        kind = node.type
        if kind == "image":
            return self._image(str(node.attrs["src"]), node.content)
        children = self._children(node)
        match kind:
            case "text":
                return self._with_maths(node.content)
            case "softbreak":
                before = node.previous_sibling.content[-1:] if node.previous_sibling else ""
                # Japanese has no spaces between words.
                return "" if before >= "\u3000" and before != STAND_IN.pattern[-1] else " "
            case "html_inline" | "html_block":
                return self._html(node)
            case "code_inline":
                return El("code", self.typed(node.content))
            case "fence" | "code_block":
                return El("pre", self.typed(node.content).rstrip("\n"))
            case "heading":
                return El("heading", *children, level=int(node.tag[1]))
            case "ordered_list":
                return El("enum", *children, start=int(node.attrs.get("start", 1)))
            case "link":
                href = str(node.attrs["href"])
                is_web = re.match(r"(https?|mailto):.", href)
                return El("link", *children, href=href) if is_web else El("seq", *children)
            case "table":
                rows = [row for part in El("seq", *children).parts for row in part.parts]
                header = node.children[0].children[0].children
                sides = (str(cell.attrs.get("style", ":left")).split(":")[1] for cell in header)
                align = "".join(side[0] for side in sides)
                table = El("table", *rows, widths=["auto"] * len(align), align=align)
                return El("seq", *in_bands(table))
            case "tr":
                is_head = node.parent is not None and node.parent.type == "thead"
                return El("row", *children, head=is_head)
        return El("seq" if node.hidden else _TAGS.get(kind, "seq"), *children)

    def _html(self, node: SyntaxTreeNode) -> Content:
        text = re.sub(r"<!--.*?-->", "", node.content, flags=re.DOTALL).strip()
        tag = _html_tag(node)
        if node.type == "html_block":
            if tag in (*_PAIRED, "img", "br") or node.content.lstrip().startswith("<!--"):
                (inline,) = SyntaxTreeNode(_parser().parseInline(text)).children
                return El("par", *self._children(inline))
            return El("par", self._with_maths(text))
        if tag == "br":
            return El("break")
        return self._img(text) if tag == "img" else self._with_maths(text)

    def _img(self, tag: str) -> El:
        given = {name.lower(): unescape("".join(value)) for name, *value in _ATTRIBUTE.findall(tag)}
        if not given.get("src"):
            raise CalcError(f'{tag[:80]} names no file; add src="joint.png"')
        figure = self._image(given["src"], given.get("alt", ""))
        widths = f"{given.get('style', '')};width:{given.get('width', '')}"
        if width := re.search(r"(?<![\w-])width:\s*([1-9]\d*(?:\.\d+)?)(px|%|[mc]m|in|\b)", widths):
            figure.parts[0].attrs["mm"] = round(float(width[1]) * _MILLIMETRES[width[2]], 1)
        return figure

    def _image(self, address: str, caption: str) -> El:
        if inline := re.fullmatch(r"data:image/(png|jpeg|gif);base64,(.*)", address, re.DOTALL):
            image = El("image", data=base64.b64decode(inline[2]), format=inline[1])
        elif re.match(r"[a-z]{2,}://", address):
            raise CalcError(f"the image {address} is on the network; save it beside the notebook")
        else:
            image = self.load_image(self.typed(unquote(address)))
        words = [self._with_maths(caption)] if caption else []
        return El("figure", image, El("caption", *words))
