"""Users' text files, in whichever encoding they were saved."""

import codecs
import re
from pathlib import Path

from calclib.core.errors import refuse

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SHIFT_JIS_RUN = re.compile(rb"(?:[\x81-\x9f\xe0-\xfc][\x40-\xfc]|[\xa1-\xdf])+")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise refuse(path, "this is not a file" if path.exists() else "there is no such file")
        size = path.stat().st_size
        with path.open("rb") as file:
            data = file.read(size + 1) if size <= limit else None
    except (OSError, ValueError) as error:
        raise refuse(path, f"it cannot be read ({getattr(error, 'strerror', error)})") from None
    if data is None or len(data) > limit:
        raise refuse(path, f"the file is larger than the limit of {limit / 1e6:g} MB")
    return data


def read_text(path: Path, limit: int, encoding: str = "") -> str:
    return decoded(path, read_bytes(path, limit), encoding)


def decoded(path: Path, data: bytes, encoding: str = "") -> str:
    for candidate in [encoding] if encoding else _encodings(data):
        try:
            text = data.decode(candidate)
        except UnicodeError:
            continue
        except LookupError:
            raise refuse(path, f"the encoding {encoding} is unknown; try utf-8 or cp932") from None
        if "\x00" not in text:
            text = text.lstrip("\ufeff").rstrip("\x1a")
            if "\r" in text:
                text = text.replace("\r\n", "\n")
            # What is left is from old Macs, or from line ends that were converted twice.
            return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        if candidate == "utf-8" and "\x00" not in text[:4]:
            line = text.count("\n", 0, text.index("\x00")) + 1
            raise refuse(path, f"line {line} has a NUL character; the file is damaged, or not text")
    raise refuse(
        path,
        f"this is not text in {encoding or 'UTF-8, UTF-16, Shift-JIS or Windows-1252'}; save it "
        "as UTF-8",
    )


def as_plain_words(text: str) -> str:
    """Return a user's text for a warning: one line, with nothing that would be set as a symbol."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).replace("`", "'").split())


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    start = data[:4000]
    if start.count(0) > max(len(start) / 20, 1) and start.strip(b"\x00").count(0):
        return ["utf-16-le" if start[1::2].count(0) >= start[::2].count(0) else "utf-16-be"]
    if data.isascii():
        return ["utf-8"]
    sample = data[:1_000_000].decode("utf-8", "replace")
    broken = sample.count("\ufffd")
    if sum(map(len, re.findall(r"[^\x00-\x7f\ufffd]+", sample))) > 2 * broken:
        return ["utf-8"]  # if a few bytes are damaged, no other encoding will mend them
    if _looks_japanese(data):
        return ["utf-8", "cp932", "cp1252"]
    # No Western word has so many accents in a row; it is some other code page.
    return ["utf-8"] if re.search(rb"[\xc0-\xff][\x80-\xff]{3}", data) else ["utf-8", "cp1252"]


def _looks_japanese(data: bytes) -> bool:
    """Western text read as Shift-JIS gives lone half-width kana and rare kanji."""
    votes = 0
    for run in _SHIFT_JIS_RUN.findall(data[:1_000_000]):
        # 0x91 to 0x97 are Western quotes and dashes, which a plain letter follows.
        common = 0x81 <= run[0] <= 0x98 and not (0x91 <= run[0] <= 0x97 and run[1] < 0x80)
        kana = 2 < len(run) < 16 and all(0xA1 <= byte <= 0xDF for byte in run)
        longer = len(run) > 3 and run[0] < 0xA0
        votes += 1 if common or kana or longer or run == b"\xa5" else -1
    return votes > 0
