"""A file that was edited is never lost to a later run."""

import hashlib
import json
import shutil
import threading
from pathlib import Path

import pytest
from support import cli, sheet

from calclib import CalcError
from calclib.core.stored.result import Result
from calclib.run import paths
from calclib.run.edited_files import with_hashes
from calclib.run.locks import locked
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


@pytest.mark.parametrize("suffix", [".pdf", ".ipynb", ".html", ".json", ".yaml", ".xlsx"])
def test_a_file_of_any_kind_is_kept(tmp_path, suffix):
    for content in (b"1", b"2"):
        publish(tmp_path, "r", {suffix: content, ".txt": content})
    (tmp_path / f"r{suffix}").write_bytes(b"mine")
    publish(tmp_path, "r", {suffix: b"3", ".txt": b"3"})
    expected = {f"r{suffix}": b"3", "r.txt": b"3", f"r.superseded{suffix}": b"mine"}
    assert found(tmp_path, "r.*") == expected


def test_a_failed_run_makes_no_file_look_edited(tmp_path, monkeypatch):
    issue(tmp_path, b"1")
    refuse_to_place(monkeypatch, "r.pdf")
    with pytest.raises(CalcError, match="in use"):
        issue(tmp_path, b"2")
    monkeypatch.undo()
    issue(tmp_path, b"3")
    assert found(tmp_path, "r.*") == {"r.docx": b"3", "r.pdf": b"3"}


def test_the_files_of_an_earlier_versions_batch_are_known(tmp_path):
    (tmp_path / ".calclib").mkdir()
    hashes = dict.fromkeys((".docx", ".pdf"), hashlib.sha256(b"1").hexdigest())
    (tmp_path / ".calclib" / "r.json").write_text(json.dumps({"files": hashes}))
    (tmp_path / "r.docx").write_bytes(b"1")
    (tmp_path / "r.pdf").write_bytes(b"mine")
    issue(tmp_path, b"2")
    assert found(tmp_path, "*.superseded.*") == {"r.superseded.pdf": b"mine"}


def test_a_name_is_looked_up_as_it_would_be_written(tmp_path, monkeypatch):
    """Windows finds a file of a long path only under its extended spelling."""
    (tmp_path / "extended").touch()
    assert not paths.is_taken(tmp_path / "plain")
    monkeypatch.setattr(paths, "of_any_length", lambda path: path.with_name("extended"))
    assert paths.is_taken(tmp_path / "plain")


def test_runs_take_turns(tmp_path):
    count = tmp_path / "count"
    count.write_text("0")

    def add():
        for _ in range(30):
            with locked(tmp_path / "lock"):
                count.write_text(str(int(count.read_text()) + 1))

    threads = [threading.Thread(target=add) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found(tmp_path, "*") == {"count": b"90"}


def test_a_lock_that_cannot_be_deleted_stops_no_run(tmp_path, monkeypatch):
    def unlink(path, *args, real=Path.unlink, **options):
        if path.suffix == ".lock":
            raise PermissionError(13, "another run has it open")
        return real(path, *args, **options)

    monkeypatch.setattr(Path, "unlink", unlink)
    for content in (b"1", b"2"):
        issue(tmp_path, content)
    assert found(tmp_path) == {"r.docx": b"2"}


@pytest.mark.parametrize("edited", ["", ".pdf", ".ipynb"])
def test_a_reports_notebook_vouches_for_its_files(tmp_path, edited):
    def files(number):
        others = {".pdf": b"pdf %d" % number, ".json": b"json %d" % number}
        return {".ipynb": with_hashes({"cells": [number], "metadata": {}}, others), **others}

    publish(tmp_path, "r.1", files(1))
    if edited:
        path = tmp_path / f"r.1{edited}"
        path.write_bytes(path.read_bytes() + b" ")
    publish(tmp_path, "r.1", files(2))
    others = {path.name for path in tmp_path.iterdir()} - {"r.1.ipynb", "r.1.pdf", "r.1.json"}
    assert others == ({f"r.1.superseded{edited}"} if edited else set())
