"""Output that is redirected on Windows, where it has a code page."""

import io
import json
import sys

import pytest
from support import ROOT, cli

from calclib.cli.code_pages import InCodePage


def redirected(encoding, *lines):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, "backslashreplace", newline="\n")
    print(*lines, sep="\n", end="", file=InCodePage(stream), flush=True)
    return stream.buffer.getvalue()


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("cp932", "曲げ σ 186 ≤ 315 N/mm², −5 kN·m", "曲げ σ 186 <= 315 N/mm^2, -5 kN*m"),
        ("cp932", "Brücke: 2×10⁻³ — √(a⋅b)", "Brucke: 2×10^-3 -- √(a*b)"),
        ("cp1252", "σ_λ ≥ 5 N/mm², 3 kN·m, 2×10⁻³", "sigma_lambda >= 5 N/mm², 3 kN·m, 2×10^-3"),
        ("cp1252", "Brücke Δ cm⁴", "Brücke Delta cm^4"),
        ("utf-8", "σ ≤ 5 mm²", "σ ≤ 5 mm²"),
    ],
)
def test_a_sign_that_the_code_page_lacks_is_spelt_out(encoding, text, shown):
    assert redirected(encoding, text).decode(encoding) == shown


def test_every_phrase_is_readable_in_its_own_code_page():
    for path in (ROOT / "templates" / "translations").glob("*.json"):
        for english, japanese in json.loads(path.read_bytes()).values():
            assert b"\\u" not in redirected("cp1252", "·", english), english
            assert "\\u" not in redirected("cp932", english, japanese).decode("cp932"), japanese


def test_japanese_under_a_western_code_page_is_utf_8_throughout():
    assert redirected("cp1252", "a", "曲げ ≤", "kN·m").decode() == "a\n曲げ ≤\nkN·m"
    assert redirected("cp1252", "kN·m", "梁").decode("cp1252") == "kN·m\n\\u6881"


def test_the_command_line_uses_it(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stderr", stream := io.TextIOWrapper(io.BytesIO(), "cp932"))
    assert cli("verify", tmp_path / "a≤b.json") == 2
    stream.flush()
    assert b"a<=b.json" in stream.buffer.getvalue()
