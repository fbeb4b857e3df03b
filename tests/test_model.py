"""The source tells kinds of step apart by their classes, so that mypy can see what is missed."""

import re

from support import ROOT

# The stored form, and the first release's pages, which never change.
ALLOWED = ("core/trace/", "core/stored/", "checking/legacy/")


def test_only_the_stored_form_uses_a_steps_kind_or_detail():
    by_name = re.compile(r"\bof_kind\(|\b(step|premise|check|solver|s)\.(kind|detail)\b")
    found = [
        name
        for path in (ROOT / "calclib").rglob("*.py")
        if not (name := path.relative_to(ROOT / "calclib").as_posix()).startswith(ALLOWED)
        and by_name.search(path.read_text(encoding="utf-8"))
    ]
    assert not found
