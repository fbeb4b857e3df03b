"""A document as HTML with native MathML, or as HTML for a Jupyter output."""

import base64
from functools import lru_cache
from html import escape

from calclib.typeset.element import Content, El
from calclib.typeset.latex_symbols import accented
from calclib.typeset.latex_writer import tex

_TAGS = {"par": "p", "strong": "strong", "emph": "em", "strike": "s", "code": "code", "pre": "pre"}
_TAGS |= {"small": "small", "list": "ul", "enum": "ol", "item": "li", "quote": "blockquote"}
_TAGS |= {"figure": "figure", "caption": "figcaption", "link": "a", "ref": "a", "badge": "span"}
_TAGS |= {"row": "tr", "cell": "td", "step": "section", "contents": "nav"}
_TAGS |= {"sub": "sub", "sup": "sup"}
_EMPTY = {"break": "<br>", "rule": "<hr>", "pagebreak": '<div class="pagebreak"></div>'}
_ALIGN = {"l": "left", "c": "center", "r": "right"}
# Browsers centre an accent over its letter only if it has a width of its own.
_SPACING = str.maketrans("\u0304\u0307\u0308\u0302\u0303\u030c\u0306", "¯˙¨ˆ˜ˇ˘")
_MEDIA = {"svg": "image/svg+xml", "jpg": "image/jpeg"}
# JupyterLab drops style sheets and MathML from a notebook that it does not yet trust.
_JUPYTER_STYLES = {
    "step": "margin:2px 0 8px",
    "title": "display:inline;font-weight:600",
    "source": "display:inline;margin-left:1em;opacity:0.7",
    "body": "margin-left:1.5em",
    "equation": "display:inline-block;margin:4px 1em 4px 0",
    "label": "display:inline;margin-right:1em;font-weight:600",
    "remark": "opacity:0.75",
    "alert": "color:#c62828;font-weight:600",
    "pass": "color:#2e7d32;font-weight:700",
    "waived": "color:#9a5b00;font-weight:700",
    "fail": "color:#c62828;font-weight:700",
}


def data_address(data: bytes, kind: str) -> str:
    return f"data:{_MEDIA.get(kind, f'image/{kind}')};base64,{base64.b64encode(data).decode()}"


def mathml(element: El, *, script: bool = False) -> str:
    if element.is_operand:
        return _operand(element, script, element.attrs.get("to"))
    return _mathml(element, script)


@lru_cache(maxsize=4096)
def _operand(element: El, script: bool, link: str | None) -> str:
    """Convert an operand once. `link` is part of the key, since binding a book changes it."""
    return _mathml(element, script)


def _mathml(element: El, script: bool) -> str:
    tag, attrs = element.tag, element.attrs
    if tag == "mi" and (pair := accented(element)):
        letter, mark = escape(pair[0]), pair[1].translate(_SPACING)
        return f'<mover accent="true"><mi>{letter}</mi><mo stretchy="false">{mark}</mo></mover>'
    if "face" in attrs:
        return f'<mtext class="{attrs["face"]}">{escape(element.text)}</mtext>'
    if tag in ("mi", "mn", "mtext"):
        return f"<{tag}>{escape(element.text)}</{tag}>"
    if tag == "mspace":
        return f'<mspace width="{attrs["width"]}em"/>'
    if tag == "mo":
        options = ' form="prefix"' if attrs.get("prefix") else ""
        if attrs.get("tall"):
            options = ' stretchy="true" symmetric="true" minsize="2em" maxsize="2em"'
        elif element.text in "()[]{}|/":
            options = ' stretchy="false" lspace="0" rspace="0"'
        return f"<mo{options}>{escape(element.text)}</mo>"
    scripted = tag in ("msub", "msup", "msubsup", "mover", "munder", "munderover", "mroot")
    parts = enumerate(element.parts)
    inner = "".join([mathml(part, script=script or (scripted and i > 0)) for i, part in parts])
    if tag == "mfence":
        left, right = (
            f'<mo fence="true" stretchy="true" form="{form}">{escape(attrs[side])}</mo>'
            for side, form in (("open", "prefix"), ("close", "postfix"))
        )
        return f"<mrow>{left}<mrow>{inner}</mrow>{right}</mrow>"
    if tag in ("mbox", "mcancel"):
        return f'<mrow class="{tag}">{inner}</mrow>'
    options = f' href="#{attrs["to"]}" data-tip="{escape(attrs["tip"])}"' if "to" in attrs else ""
    if attrs.get("barless"):
        options += ' linethickness="0"'
    if attrs.get("accent"):
        options += ' accent="true"'
    if "align" in attrs:
        options += f' class="{attrs["align"]}"'
    if tag == "mfrac" and script:
        options += ' class="small"'
    return f"<{tag}{options}>{inner}</{tag}>"


class Html:
    def __init__(self, *, jupyter: bool = False) -> None:
        self.jupyter = jupyter

    def __call__(self, content: Content) -> str:
        if isinstance(content, str):
            text = escape(content)
            if self.jupyter:  # MathJax must not take a user's text for mathematics
                text = text.replace("\\", "<span>\\</span>").replace("$", "<span>$</span>")
            return text
        if content.tag in _EMPTY:
            return _EMPTY[content.tag]
        if special := getattr(self, f"_{content.tag}", None):
            return str(special(content))
        inner = self._inner(content)
        return inner if content.tag in ("seq", "blocks") else self._wrap(content, inner)

    def _inner(self, element: El) -> str:
        return "".join(map(self, element.children))

    def _wrap(self, element: El, inner: str, tag: str = "") -> str:
        attrs = element.attrs
        tag = tag or _TAGS.get(element.tag, "div")
        flags = [name for name in ("strong", "alert", "check", "long") if attrs.get(name)]
        classes = [element.tag, *flags, *(attrs[key] for key in ("status", "kind") if key in attrs)]
        if self.jupyter:
            styles = ";".join([_JUPYTER_STYLES[c] for c in classes if c in _JUPYTER_STYLES])
            tag = tag.replace("section", "div")
            style = f' style="{styles}"' if styles else ""
            return f"<{tag}{style}>{inner}</{tag}>"
        shown = {
            "id": attrs.get("id"),
            "href": f"#{attrs['to']}" if attrs.get("to") else attrs.get("href"),
            "start": attrs.get("start"),
            **{f"data-{key}": attrs.get(key) for key in ("step", "uses", "label", "all")},
            "class": " ".join(classes),
        }
        options = "".join(f' {key}="{escape(str(value))}"' for key, value in shown.items() if value)
        return f"<{tag}{options}>{inner}</{tag}>"

    def _math(self, element: El) -> str:
        if self.jupyter:
            return f"${escape(tex(element))}$"
        return f"<math>{''.join(map(mathml, element.parts))}</math>"

    def _equation(self, element: El) -> str:
        if self.jupyter:
            return self._wrap(element, rf"$\displaystyle {escape(tex(element))}$")
        cells = []
        for line in element.parts:
            left, right = line.parts
            # An empty first operand keeps the spacing of a sign that starts a line.
            lead = "<mi></mi>" if left.children or len(element.parts) > 1 else ""
            cells += [mathml(left), lead + "".join(map(mathml, right.parts))]
        return self._wrap(element, "".join(f'<math displaystyle="true">{c}</math>' for c in cells))

    def _labelled(self, element: El) -> str:
        label, *rest = element.children
        detail = El("seq" if self.jupyter else "detail", *rest)
        return self._wrap(element, self(El("label", label)) + self(detail))

    _condition = _notice = _untraced = _banner = _labelled

    def _step(self, element: El) -> str:
        number = self(El("number", element.attrs["number"])) if element.attrs["number"] else ""
        return self._wrap(element, number + self._inner(element) + self._name(element))

    def _name(self, element: El) -> str:
        """Return a step's name, which is not seen but which a search finds."""
        name = "" if self.jupyter else element.attrs.get("search")
        return f'<span class="search" aria-hidden="true">#{escape(name)}</span>' if name else ""

    def _heading(self, element: El) -> str:
        inner = " ".join(filter(None, (element.attrs.get("number"), self._inner(element))))
        return self._wrap(element, inner, f"h{min(element.attrs['level'] + 1, 6)}")

    def _headline(self, element: El) -> str:
        return self._wrap(element, self._inner(element), "h1")

    def _table(self, element: El) -> str:
        rows: dict[str, list[str]] = {"thead": [], "tbody": []}
        for row in element.parts:
            section, tag = ("thead", "th") if row.attrs.get("head") else ("tbody", "td")
            cells = "".join(
                f'<{tag} style="text-align:{_ALIGN[align]}">{self._inner(cell)}</{tag}>'
                for cell, align in zip(row.parts, element.attrs["align"], strict=True)
            )
            if name := self._name(row):
                cells = f"{cells.removesuffix('</td>')}{name}</td>"
            rows[section].append(self._wrap(row, cells))
        inner = "".join(
            f"<{name}>{''.join(found)}</{name}>" for name, found in rows.items() if found
        )
        return f'<div class="scroll"><table>{inner}</table></div>'

    def _bar(self, element: El) -> str:
        if self.jupyter:
            filled = round(element.attrs["ratio"] * 10)
            return self._wrap(element, "█" * filled + "░" * (10 - filled), "span")
        percent = element.attrs["ratio"] * 80
        return self._wrap(element, f'<i style="width:{percent:.1f}%"></i>', "span")

    def _image(self, element: El) -> str:
        address = data_address(element.attrs["data"], element.attrs["format"])
        size = f' style="width:{element.attrs["mm"]}mm"' if "mm" in element.attrs else ""
        return f'<img alt="{escape(element.attrs.get("alt", ""))}" src="{address}"{size}>'
