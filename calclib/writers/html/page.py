"""A document as one HTML file that needs nothing else."""

import base64
from html import unescape
from pathlib import Path

import jinja2
from markupsafe import Markup

from calclib.core.errors import CalcError
from calclib.document.firm import IMAGE_FORMATS
from calclib.document.report import Document
from calclib.resources import TEMPLATES
from calclib.typeset import fonts
from calclib.writers.html.markup import Html, data_address

# Browsers set a single letter from Unicode's italic alphabets, and build radicals and bars.
_IMPLIED = {*map(chr, (*range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C))), *"ℎ√‾ "}


def _font_face(family: str, weight: int, path: Path, characters: set[str]) -> str:
    data = base64.b64encode(fonts.subset(path, characters)).decode()
    source = f"url(data:font/otf;base64,{data})"
    return f'@font-face{{font-family:"{family}";font-weight:{weight};src:{source}}}'


def _template(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig")


def embedded_style() -> str:
    """Return the report's look for elements of class calclib, inside another page."""
    characters = _IMPLIED | set(map(chr, (*range(32, 0x3CA), *range(0x2030, 0x230C))))
    face = _font_face("Report Math", 400, fonts.MATH, characters)
    rules = _template(TEMPLATES / "report.css").replace(":root", "&")
    return (
        f"<style>{face} .calclib "
        f"{{ line-height: 1.4; color: var(--ink); background: #fff; {rules} }}</style>"
    )


def write_html(document: Document) -> bytes:
    html = Html()
    body = "\n".join(map(html, document.blocks))
    page = _template(document.firm.own("report.html") or TEMPLATES / "report.html")
    characters = set(unescape(body) + page + str(document.info))
    faces = [
        _font_face("Report Sans", 400, fonts.REGULAR, characters),
        _font_face("Report Sans", 700, fonts.BOLD, characters),
        _font_face("Report Math", 400, fonts.MATH, characters | _IMPLIED),
    ]
    sheet = _template(TEMPLATES / "report.css")
    if document.firm.paper == "letter":
        sheet = sheet.replace("size: A4", "size: letter")
    logo = document.firm.logo
    address = data_address(logo.read_bytes(), IMAGE_FORMATS[logo.suffix.lower()]) if logo else ""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    try:
        return (
            environment.from_string(page)
            .render(
                info=document.info | {"logo": address},
                style=Markup("\n".join([*faces, sheet])),
                script=Markup(_template(TEMPLATES / "report.js")),
                body=Markup(body),
            )
            .encode()
        )
    except jinja2.TemplateError as error:
        raise CalcError(f"the HTML template could not be filled in: {error}") from error
