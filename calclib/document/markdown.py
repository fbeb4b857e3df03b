"""A notebook's Markdown as blocks of the report. HTML in it stays text."""

import base64
import re
from collections.abc import Callable
from functools import cache
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from calclib.core.errors import CalcError
from calclib.typeset.element import Content, El
from calclib.typeset.latex_reader import read_latex

ImageLoader = Callable[[str], El]
_JAPANESE = re.compile(r"<!--\s*ja\s(.*?)-->", re.DOTALL)
_TAGS = {"paragraph": "par", "strong": "strong", "em": "emph", "s": "strike", "inline": "seq"}
_TAGS |= {"bullet_list": "list", "list_item": "item", "blockquote": "quote", "hr": "rule"}
_TAGS |= {"hardbreak": "break", "th": "cell", "td": "cell"}


def in_language(source: str, lang: str) -> str:
    """Return a cell's text in one language. Its Japanese is in a comment: <!-- ja ... -->."""
    translation = _JAPANESE.search(source)
    return (translation[1] if translation and lang == "ja" else _JAPANESE.sub("", source)).strip()


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(amsmath_plugin)
    return parser.use(dollarmath_plugin, double_inline=True)


def _guarded(line: str) -> str:
    """Return a line with its mathematics respelt where the parser would cut it wrongly."""
    if line.lstrip().startswith("|"):

        def named_bars(maths: re.Match[str]) -> str:
            return maths[0].replace(r"\|", r"\Vert ").replace("|", r"\vert ")

        return re.sub(r"\$[^$\s](?:[^$]*[^$\s])?\$", named_bars, line)
    return f"&#32;{line}" if line.startswith("$$") and line.count("$$") > 2 else line


def read_markdown(source: str, load_image: ImageLoader) -> list[El]:
    lines = [_guarded(line) for line in source.split("\n")]
    root = SyntaxTreeNode(_parser().parse("\n".join(lines)))
    for row in (node for node in root.walk() if node.type == "tr" and node.map):
        assert row.map is not None
        line = lines[row.map[0]].strip("> ")
        if len(re.split(r"(?<!\\)\|", line.strip("|"))) > len(row.children):
            raise CalcError(
                rf"the table row {line[:80]!r} has more cells than its header; write \| for a bar"
            )
    return El("seq", *(_convert(node, load_image) for node in root.children)).parts


def _convert(node: SyntaxTreeNode, load_image: ImageLoader) -> Content:
    kind = node.type
    if kind == "image":
        return _image(str(node.attrs["src"]), node.content, load_image)
    children = [_convert(child, load_image) for child in node.children]
    match kind:
        case "text":
            return node.content
        case "softbreak":
            before = node.previous_sibling.content[-1:] if node.previous_sibling else ""
            return "" if before >= "\u3000" else " "  # Japanese has no spaces between words
        case "html_inline" | "html_block":
            text = re.sub(r"<!--.*?-->", "", node.content, flags=re.DOTALL).strip()
            if re.fullmatch(r"<br\s*/?>", text):
                return El("break")
            return El("par", text) if text and kind == "html_block" else text
        case "math_inline":
            return read_latex(node.content, display=False)
        case "math_block" | "math_inline_double" | "amsmath" | "math_block_label":
            label = rf"\qquad\text{{({node.info})}}" if kind == "math_block_label" else ""
            return read_latex(node.content + label, display=True)
        case "code_inline":
            return El("code", node.content)
        case "fence" | "code_block":
            return El("pre", node.content.rstrip("\n"))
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
            align = "".join(str(c.attrs.get("style", ":left")).split(":")[1][0] for c in header)
            return El("table", *rows, widths=["auto"] * len(align), align=align)
        case "tr":
            is_head = node.parent is not None and node.parent.type == "thead"
            return El("row", *children, head=is_head)
    return El("seq" if node.hidden else _TAGS.get(kind, "seq"), *children)


def _image(address: str, caption: str, load_image: ImageLoader) -> El:
    if inline := re.fullmatch(r"data:image/(png|jpeg|gif);base64,(.*)", address, re.DOTALL):
        image = El("image", data=base64.b64decode(inline[2]), format=inline[1])
    elif re.match(r"[a-z]{2,}://", address):
        raise CalcError(f"the image {address} is on the network; save it beside the notebook")
    else:
        image = load_image(unquote(address))
    return El("figure", image, El("caption", caption) if caption else El("caption"))
