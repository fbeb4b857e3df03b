import re
import shlex
import shutil

from support import ROOT, assert_within_margins, calculate, case_inputs, cli, pages

from calclib import Review

NAKAI = case_inputs("corner-nakai")


def test_the_checkers_page_runs(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "checking.md").read_text(encoding="utf-8")
    (tmp_path / "reports").mkdir()
    shutil.copy(ROOT / "reports" / "corner.yaml", tmp_path / "reports")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("calclib.explore.lab.open_lab", lambda *args: 0)  # see test_in_the_browser
    commands = [shlex.split(line)[1:] for line in re.findall(r"(?m)^calclib .*", page)]
    assert [cli(*command) for command in commands] == [0, 1, 0, 0, 0, 0]
    exec(
        re.search(r"```python\n(.*?)```", page, re.DOTALL)[1],
        {"review": Review(calculate("box-corner", NAKAI))},
    )
    assert (tmp_path / "work" / "A" / "corner.xlsx").exists()
    assert "Before: PASS. After: FAIL." in pages(tmp_path / "work" / "corner.diff.pdf")[0]
    assert_within_margins(tmp_path / "work" / "corner.diff.pdf")
