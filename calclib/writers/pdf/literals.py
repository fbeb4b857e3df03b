"""Values as Typst code. Text only ever enters that code through here, as a string."""

import re
from typing import Any

_CONTROL = re.compile(r"[\x00-\x1f]")


def _string(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    if not text.isprintable():
        text = _CONTROL.sub(lambda sign: rf"\u{{{ord(sign[0]):x}}}", text)
    return f'"{text}"'


def literal(value: Any) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, list):
        return f"({','.join(map(literal, value))},)" if value else "()"
    if isinstance(value, dict):
        return f"({','.join(f'{literal(k)}:{literal(v)}' for k, v in value.items()) or ':'})"
    return "none" if value is None else str(value).lower()
