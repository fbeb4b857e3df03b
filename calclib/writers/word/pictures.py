"""Figures and logos as Word's inline pictures."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst
from docx.image.exceptions import (
    InvalidImageStreamError,
    UnexpectedEndOfFileError,
    UnrecognizedImageError,
)
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part

from calclib.core.errors import CalcError
from calclib.typeset import fonts
from calclib.writers.pdf.file import typst_fonts
from calclib.writers.word.markup import escaped

_PPI = 200
_EMU = 635  # in a twip
_SVG = (
    '<a:extLst><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}"><svg:svgBlip r:embed="{}" '
    'xmlns:svg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"/></a:ext></a:extLst>'
)


def _as_png(data: bytes, kind: str) -> bytes:
    source = (
        "#set page(width: auto, height: auto, margin: 0pt, fill: none)\n"
        f'#set text(font: "{fonts.TEXT_FAMILY}")\n'
        f'#context {{ let picture = image("picture.{kind}"); let size = measure(picture)\n'
        "scale(calc.min(1, 250mm / size.width, 250mm / size.height) * 100%, reflow: true, picture)}"
    )
    with TemporaryDirectory(prefix="calclib-") as name:
        (Path(name) / f"picture.{kind}").write_bytes(data)
        (main := Path(name) / "main.typ").write_text(source, encoding="utf-8")
        try:
            compiler = typst.Compiler(main, font_paths=typst_fonts(), ignore_system_fonts=True)
            png = compiler.compile(format="png", ppi=_PPI)
        except typst.TypstError as error:
            raise CalcError(f"a picture could not be set for Word: {error.message}") from error
    assert isinstance(png, bytes)
    return png


def _added(part: Any, data: bytes, kind: str) -> tuple[str, float, float]:
    """Return the picture's relationship, and its natural size in twips."""
    if kind != "svg":
        try:
            link, image = part.get_or_add_image(BytesIO(data))
            return link, image.width / _EMU, image.height / _EMU
        except (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError):
            pass  # Typst reads more kinds, and says what is wrong with the rest
    link, image = part.get_or_add_image(BytesIO(_as_png(data, kind)))
    return link, image.px_width * 1440 / _PPI, image.px_height * 1440 / _PPI


def picture(part: Any, data: bytes, kind: str, alt: str, room: tuple[float, float]) -> str:
    """Return a run with the picture, made smaller if it must be. `file.py` numbers it."""
    link, width, height = _added(part, data, kind)
    vector = ""
    # Text in an SVG would be set in whatever font the reader has, and lose its place.
    if kind == "svg" and b"<text" not in data:
        name = part.package.next_partname("/word/media/drawing%d.svg")
        drawing = Part(name, "image/svg+xml", data, part.package)
        vector = _SVG.format(part.relate_to(drawing, RELATIONSHIP_TYPE.IMAGE))
    scale = min(1, room[0] / width, room[1] / height) * _EMU
    size = f'cx="{round(width * scale)}" cy="{round(height * scale)}"'
    return (
        f"<w:r><w:drawing><wp:inline><wp:extent {size}/>"
        f'<wp:docPr id="0" name="Picture" descr="{escaped(alt)}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        '<pic:nvPicPr><pic:cNvPr id="0" name="Picture"/><pic:cNvPicPr/></pic:nvPicPr>'
        f'<pic:blipFill><a:blip r:embed="{link}">{vector}</a:blip>'
        "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
