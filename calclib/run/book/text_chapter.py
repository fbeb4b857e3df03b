"""A Markdown file as a chapter."""

import hashlib
from pathlib import Path

from calclib.core.errors import CalcError
from calclib.document.firm import IMAGE_FORMATS
from calclib.document.markdown import in_language, read_markdown
from calclib.document.report import numbered
from calclib.readers.text_file import read_text
from calclib.typeset.element import El
from calclib.typeset.plain_text import plain

MAX_BYTES = 5_000_000


def read_text_chapter(path: Path, lang: str) -> tuple[str, list[El], str]:
    """Return its title, its blocks, and the hash of its words and pictures."""
    source = read_text(path, MAX_BYTES)
    content = hashlib.sha256(" ".join(source.split()).encode())

    def load(address: str) -> El:
        image = path.parent / address
        if not image.is_file() or image.suffix.lower() not in IMAGE_FORMATS:
            raise CalcError(f"the image {address} is not a PNG, JPEG, GIF or SVG file")
        data = image.read_bytes()
        content.update(data)
        return El("image", data=data, format=IMAGE_FORMATS[image.suffix.lower()])

    try:
        blocks, title = read_markdown(in_language(source, lang), load), ""
    except CalcError as error:
        raise CalcError(f"{path}: {error}") from None
    if blocks and blocks[0].tag == "heading" and blocks[0].attrs["level"] == 1:
        title = plain(El("seq", *blocks.pop(0).children))
    headings = [block for block in blocks if block.tag == "heading"]
    top = min((heading.attrs["level"] for heading in headings), default=1)
    for heading in headings:
        heading.attrs["level"] -= top - 1
    return title, numbered(blocks, lang), content.hexdigest()
