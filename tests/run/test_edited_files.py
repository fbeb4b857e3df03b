"""A file that is made to be edited is never lost to a later run."""

import shutil
from pathlib import Path

import pytest
from support import cli, sheet

from calclib import CalcError
from calclib.core.stored.result import Result
from calclib.run.publish import publish, withdraw


def issue(folder, content):
    publish(folder, "r", {".docx": content, ".pdf": content})


def found(folder, pattern="*.docx"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern)}


def refuse_to_place(monkeypatch, name):
    def replace(source, target, real=Path.replace):
        if (source.parent.name, source.name) == ("new", name):
            raise PermissionError(13, "in use")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_only_an_edited_word_file_is_kept(tmp_path, capsys):
    for content in (b"1", b"2"):
        issue(tmp_path, content)
    assert (found(tmp_path), capsys.readouterr().err) == ({"r.docx": b"2"}, "")
    for edit in (b"mine", b"mine again"):
        (tmp_path / "r.docx").write_bytes(edit)
        issue(tmp_path, b"2")
    assert found(tmp_path) == {
        "r.docx": b"2",
        "r.superseded.docx": b"mine",
        "r.superseded-2.docx": b"mine again",
    }
    assert "kept as r.superseded-2.docx" in capsys.readouterr().err


def test_a_word_file_of_unknown_origin_is_kept(tmp_path):
    issue(tmp_path, b"1")
    shutil.rmtree(tmp_path / ".calclib")
    issue(tmp_path, b"2")
    assert found(tmp_path) == {"r.docx": b"2", "r.superseded.docx": b"1"}


def test_a_run_that_cannot_write_leaves_the_edited_file_in_its_place(tmp_path, monkeypatch):
    issue(tmp_path, b"1")
    (tmp_path / "r.docx").write_bytes(b"mine")
    refuse_to_place(monkeypatch, "r.pdf")
    with pytest.raises(CalcError, match="in use"):
        issue(tmp_path, b"2")
    assert found(tmp_path, "r.*") == {"r.docx": b"mine", "r.pdf": b"1"}


@pytest.mark.parametrize("files", [{".docx": b"3", ".pdf": b"3"}, {".pdf": b"3"}])
def test_edits_before_and_after_a_killed_run_are_kept(tmp_path, monkeypatch, files):
    issue(tmp_path, b"1")
    (tmp_path / "r.docx").write_bytes(b"before")
    refuse_to_place(monkeypatch, "r.pdf")
    monkeypatch.setattr("calclib.run.publish._roll_back", lambda *args: None)
    with pytest.raises(CalcError, match="in use"):
        issue(tmp_path, b"2")
    monkeypatch.undo()
    (tmp_path / "r.docx").write_bytes(b"after")
    publish(tmp_path, "r", files)
    assert {b"before", b"after"} <= set(found(tmp_path).values())


def test_a_withdrawn_report_leaves_only_what_was_edited(tmp_path):
    for name in ("plain", "edited"):
        issue(tmp_path / name, b"1")
    (tmp_path / "edited" / "r.docx").write_bytes(b"mine")
    for name in ("plain", "edited"):
        withdraw(tmp_path / name, "r", [".docx", ".pdf"])
    assert found(tmp_path / "plain", "*") == {}
    assert found(tmp_path / "edited", "*") == {"r.superseded.docx": b"mine"}


def test_a_reworked_export_is_kept(tmp_path):
    (result := tmp_path / "r.json").write_bytes(Result(sheet(a="2 m").trace).json)
    command = ("export", result, "--to", "xlsx", "--out", tmp_path)
    assert (cli(*command), cli(*command), [*found(tmp_path, "*.xlsx")]) == (0, 0, ["r.xlsx"])
    (tmp_path / "r.xlsx").write_bytes(b"mine")
    assert cli(*command) == 0
    assert found(tmp_path, "*.xlsx")["r.superseded.xlsx"] == b"mine"
