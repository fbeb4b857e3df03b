"""A picture file as SVG of a given width, which every writer and front end then keeps."""

import io
from pathlib import Path
from xml.etree import ElementTree

from calclib.core.errors import CalcError, quoted
from calclib.core.units.quantities import read_input, split_quantity
from calclib.core.units.unit import parse_unit
from calclib.writers.html.markup import data_address

TEXT_WIDTH = 178.0
_SVG = "http://www.w3.org/2000/svg"
_PIXELS = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}


def _millimetres(width: object) -> float:
    text = str(width).strip()
    try:
        if text.endswith("%"):
            found = float(text[:-1]) / 100 * TEXT_WIDTH
        else:
            found = read_input(text, parse_unit("mm"))
    except ValueError:
        found = 0
    if not 1 <= found <= TEXT_WIDTH:
        raise CalcError(
            f'width={quoted(width)}: write a length up to 178 mm, such as "80 mm", or a share '
            'of the line, such as "50%"'
        )
    return found


def _drawing(data: bytes) -> tuple[ElementTree.Element, float, float]:
    root = ElementTree.fromstring(data)
    box = root.get("viewBox", "").replace(",", " ").split()
    try:
        sizes = (split_quantity(root.attrib[side]) for side in ("width", "height"))
        wide, high = (number * _PIXELS[unit] for number, unit in sizes)
    except (KeyError, ValueError):
        wide, high = map(float, box[2:])
    root.set("viewBox", " ".join(box) or f"0 0 {wide} {high}")
    return root, wide, high


def _photograph(data: bytes) -> tuple[ElementTree.Element, float, float]:
    from PIL import ExifTags, Image, ImageOps

    image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF"))
    image.load()
    kind, (wide, high) = str(image.format).replace("MPO", "JPEG"), image.size
    if image.getexif().get(ExifTags.Base.Orientation, 1) != 1:  # a camera held upright
        upright = ImageOps.exif_transpose(image)
        buffer = io.BytesIO()
        upright.save(buffer, kind, quality=92)
        data, (wide, high) = buffer.getvalue(), upright.size
    root = ElementTree.Element(f"{{{_SVG}}}svg", viewBox=f"0 0 {wide} {high}")
    size = {"width": str(wide), "height": str(high)}
    ElementTree.SubElement(root, f"{{{_SVG}}}image", size, href=data_address(data, kind.lower()))
    return root, wide, high


def picture_svg(path: Path, width: str | None) -> str:
    if not path.is_file():
        raise CalcError(f"there is no picture {path}; save it beside the notebook")
    try:
        read = _drawing if path.suffix.lower() == ".svg" else _photograph
        root, wide, high = read(path.read_bytes())
        shape = high / wide
    except (OSError, ValueError, SyntaxError, ZeroDivisionError):
        raise CalcError(f"{path} cannot be read; save it as PNG, JPEG or SVG") from None
    shown = min(wide / _PIXELS["mm"], TEXT_WIDTH) if width is None else _millimetres(width)
    root.set("width", f"{shown:.2f}mm")
    root.set("height", f"{shown * shape:.2f}mm")
    ElementTree.register_namespace("", _SVG)
    return ElementTree.tostring(root, encoding="unicode")
