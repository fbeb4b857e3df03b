"""Output that Windows redirects to a file or a pipe, in a code page that lacks many signs."""

import io
import re
import unicodedata
from typing import Any

_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "≡": "==", "−": "-", "±": "+/-", "×": "x"}
_SIGNS |= {"·": "*", "⋅": "*", "√": "sqrt", "∞": "inf", "∫": "integral", "∑": "sum", "∂": "d"}
_SIGNS |= {"∧": "and", "∨": "or", "′": "'", "→": "->", "←": "<-", "⇒": "=>", "—": "--", "–": "-"}
_SIGNS |= {"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")", "°": "deg", "‰": "per mille"}
_SIGNS |= {"“": '"', "”": '"', "‘": "'", "’": "'", "ß": "ss", "ø": "o", "Ø": "O", "⁄": "/"}
_SIGNS |= {"λ": "lambda", "Λ": "Lambda", "\u0304": "_bar", "█": "#", "░": ".", "◀": "<-"}
_SIGNS |= {"•": "*", "∓": "-/+", "∆": "Delta", "⟨": "<", "⟩": ">", "‖": "||", "✓": "ok", "✗": "x"}
_POWER = re.compile("[⁰¹²³⁴-⁹⁻]+")


def _holds(encoding: str, text: str) -> bool:
    return text.encode(encoding, "ignore").decode(encoding) == text


def _spelt(sign: str, encoding: str) -> str:
    """Return a character, or what stands for it where the code page lacks it."""
    if _holds(encoding, sign):
        return sign
    if sign in _SIGNS:
        return _SIGNS[sign]
    simpler = unicodedata.normalize("NFKD", sign)
    if simpler != sign and unicodedata.east_asian_width(sign) not in ("W", "H"):
        return "".join(_spelt(part, encoding) for part in simpler)
    if unicodedata.combining(sign):
        return ""
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return sign


def readable(text: str, encoding: str) -> str:
    """Return "σ ≤ 5×10⁻³" as "sigma <= 5×10^-3", as far as the code page needs it."""

    def power(found: re.Match[str]) -> str:
        if _holds(encoding, found[0]):
            return found[0]
        return "^" + unicodedata.normalize("NFKC", found[0]).replace("−", "-")

    return "".join(_spelt(sign, encoding) for sign in _POWER.sub(power, text))


class InCodePage:
    """A stream that keeps its code page, since scripts read it so, and spells out what that lacks.

    Japanese cannot be spelt out. Under a Western code page, the stream turns to UTF-8 for it,
    provided that all before it was ASCII, so that one file never has two encodings.
    """

    def __init__(self, stream: io.TextIOWrapper) -> None:
        self._stream, self._is_ascii = stream, True

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        encoding = self._stream.encoding
        if text.isascii() or encoding.lower().startswith("utf"):
            return self._stream.write(text)
        shown = readable(text, encoding)
        if self._is_ascii and not _holds(encoding, shown) and not _holds(encoding, "あ"):
            self._stream.reconfigure(encoding="utf-8", errors="backslashreplace")
            shown = text
        self._is_ascii &= shown.isascii()
        self._stream.write(shown)
        return len(text)
