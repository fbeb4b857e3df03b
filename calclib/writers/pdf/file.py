"""A document as PDF/A-3b, through Typst."""

import datetime
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from calclib.core.errors import CalcError
from calclib.core.stored.result import ATTACHMENT
from calclib.document.firm import IMAGE_FORMATS, Firm
from calclib.document.report import Document
from calclib.resources import TEMPLATES
from calclib.typeset import fonts
from calclib.typeset.element import El, row, table
from calclib.writers.pdf.links import join_links
from calclib.writers.pdf.literals import literal
from calclib.writers.pdf.objects import Objects
from calclib.writers.pdf.typst_markup import Typst

MAIN = "calclib-main.typ"
IMPORTS = '#import "calclib-blocks.typ": block-of, body-style, page-layout'
_BLOCKS = b"""#import "calclib.typ" as template: body-style, page-layout
#let scope = dictionary(template)
#let block-of(code) = eval(code, scope: scope)
"""


@cache
def typst_fonts() -> typst.Fonts:
    folders = [str(path.parent) for path in (fonts.REGULAR, fonts.BOLD, fonts.MATH)]
    return typst.Fonts(include_system_fonts=False, font_paths=folders)


def templates() -> dict[str, bytes]:
    return {
        "calclib.typ": (TEMPLATES / "report.typ").read_bytes(),
        "calclib-blocks.typ": _BLOCKS,
    }


def logo_of(firm: Firm, files: dict[str, bytes]) -> str:
    if not firm.logo:
        return "none"
    name = f"firm-logo.{IMAGE_FORMATS[firm.logo.suffix.lower()]}"
    files[name] = firm.logo.read_bytes()
    return f'image({literal(name)}, height: 100%, width: 100%, fit: "contain")'


def printable(source: str) -> str:
    """Return the source with the code of each character that has no glyph, which PDF/A refuses."""
    for absent in fonts.missing({c for c in set(source) if not c.isascii()}):
        source = source.replace(absent, f"[U+{ord(absent):04X}]")
    return source


def _source(document: Document, files: dict[str, bytes]) -> str:
    writer = Typst()
    lines = [IMPORTS]
    if document.firm.own("report.typ"):
        lines.append('#import "report.typ": page-layout')
    lines += [
        f"#let info = {literal(document.info)} + (logo: {logo_of(document.firm, files)})",
        "#show: body-style.with(info)",
        "#show: page-layout.with(info)",
    ]
    if document.attachment:
        files[ATTACHMENT] = document.attachment
        lines.append(
            f'#pdf.attach("{ATTACHMENT}", relationship: "data", mime-type: "application/json", '
            'description: "The result file, with the trace of this calculation")'
        )
    lines += writer.lines(document.blocks)
    files |= writer.files
    return printable("\n".join(lines))


def warm_up() -> None:
    """Load the fonts, which takes most of Typst's first run, while a notebook is running."""
    cells = row("あ 1", El("math", El("mi", "a")))
    write_pdf(Document("a", [table(["auto", "1fr"], ["a", "あ"], [cells])], "ja", {}))


def _forget() -> None:
    """Cut Typst's memory of ten runs to the last report, by making empty runs."""
    compiler = typst.Compiler(font_paths=typst_fonts(), ignore_system_fonts=True)
    for _ in range(5):
        compiler.compile(b"", format="svg")


def write_pdf(document: Document) -> bytes:
    _forget()
    files = templates()
    files[MAIN] = _source(document, files).encode()
    return finished(Objects(compile_pdf(files, document, ("ignored",))), document)


def finished(objects: Objects, front: Document) -> bytes:
    join_links(objects, front.labels["sheet"])
    return objects.pdf()


def compile_pdf(files: dict[str, bytes], front: Document, fatal: tuple[str, ...]) -> bytes:
    """Set MAIN. A warning of Typst's that has one of the `fatal` words is an error."""
    with TemporaryDirectory(prefix="calclib-") as name:
        root = Path(name)
        if front.firm.template and front.firm.own("report.typ"):
            for path in filter(Path.is_file, front.firm.template.iterdir()):
                shutil.copyfile(path, root / path.name)
        for file, data in files.items():
            (root / file).write_bytes(data)
        try:
            compiler = typst.Compiler(
                root / MAIN, root=root, font_paths=typst_fonts(), ignore_system_fonts=True
            )
            pdf, warnings = compiler.compile_with_warnings(
                format="pdf",
                pdf_standards="a-3b",
                timestamp=datetime.datetime.combine(front.day, datetime.time(), datetime.UTC),
                pdf_tags=True,
            )
        except typst.TypstError as error:
            raise CalcError(f"the PDF could not be set: {error.message}") from error
    if dropped := [w.message for w in warnings if any(word in w.message for word in fatal)]:
        raise CalcError(f"the PDF would lose some content: {dropped[0]}")
    assert isinstance(pdf, bytes)
    return pdf
