"""The fonts of a report. All come with the package; none is taken from the system."""

from functools import cache
from pathlib import Path
from typing import Any

import noto_cjk_sans_jp_bold
import noto_cjk_sans_jp_regular
import uharfbuzz

from calclib.resources import TEMPLATES

TEXT_FAMILY = "Noto Sans CJK JP"
REGULAR = Path(str(noto_cjk_sans_jp_regular.FONT_PATH))
BOLD = Path(str(noto_cjk_sans_jp_bold.FONT_PATH))
MATH = TEMPLATES / "fonts" / "STIXTwoMath-Subset.ttf"


@cache
def face(path: Path) -> Any:
    # Mapping the file saves reading 16 MB, but Windows may misread a name that is not ASCII.
    if str(path).isascii():
        return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(str(path)))
    return uharfbuzz.Face(uharfbuzz.Blob(path.read_bytes()))


@cache
def _font(path: Path) -> Any:
    return uharfbuzz.Font(face(path))


def subset(path: Path, characters: set[str]) -> bytes:
    """Return a font with only these characters."""
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(sorted(map(ord, characters)))
    wanted.flags = uharfbuzz.SubsetFlags.NO_HINTING | uharfbuzz.SubsetFlags.DESUBROUTINIZE
    return bytes(uharfbuzz.subset(face(path), wanted).blob.data)


def missing(characters: set[str]) -> set[str]:
    """Return the characters that no font has."""
    fonts = [_font(path) for path in (REGULAR, MATH)]
    return {c for c in characters if not any(font.get_nominal_glyph(ord(c)) for font in fonts)}
