"""Windows, a Python without pyfe3d, and a machine that others use too."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import zmq
from packaging.requirements import Requirement
from support import CASES, ROOT, notebook

from calclib.run.paths import extended, relative
from calclib.run.publish import publish


def test_staging_paths_are_no_longer_than_a_long_reports_own(tmp_path, monkeypatch):
    moved, replace = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: moved.extend((a, b)) or replace(a, b))
    for content in (b"old", b"new"):
        written = publish(tmp_path, "p" * 249, {".ipynb": content, ".json": content})
    assert max(len(str(path)) for path in moved) == len(str(written[0]))
    assert {path: path.read_bytes() for path in tmp_path.glob("[!.]*")} == dict.fromkeys(
        written, b"new"
    )


def test_long_windows_paths():
    assert extended(r"C:\a\b") == extended(r"\\?\C:\a\b") == r"\\?\C:\a\b"
    assert extended(r"\\server\share\b") == r"\\?\UNC\server\share\b"


def test_a_path_on_another_drive(tmp_path, monkeypatch):
    def across_drives(*paths):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    monkeypatch.setattr(os.path, "relpath", across_drives)
    assert relative(tmp_path / "a.csv", Path()) == (tmp_path / "a.csv").resolve().as_posix()


@pytest.mark.parametrize(
    ("python", "system", "machine", "wanted"),
    [
        ("3.14", "win32", "AMD64", True),
        ("3.11", "darwin", "arm64", True),
        ("3.13", "win32", "ARM64", False),
        ("3.15", "linux", "x86_64", False),
    ],
)
def test_pyfe3d_is_asked_for_only_where_it_installs(python, system, machine, wanted):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [needed] = [Requirement(line) for line in project["dependencies"] if "pyfe3d" in line]
    place = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    assert needed.marker.evaluate(place) == wanted


def test_without_pyfe3d_only_the_shell_model_is_missed(tmp_path):
    (tmp_path / "pyfe3d.py").write_text("raise ImportError")

    def run(*args):
        command, environment = (
            [sys.executable, "-m", "calclib", *args],
            {"PYTHONPATH": str(tmp_path)},
        )
        return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)

    shell = run("run", CASES / "fe-curved.yaml", "--out", tmp_path)
    assert (shell.returncode, "needs the package pyfe3d" in shell.stderr) == (3, True)
    assert run("run", CASES / "curved-corner-screening.yaml", "--out", tmp_path).returncode == 0
    verified = run("verify", tmp_path / "curved-corner-screening.json")
    assert (verified.returncode, "NOT compared" in verified.stdout) == (0, False)


def test_a_client_without_the_key_hears_nothing_from_the_kernel(kernel):
    ports = json.loads(Path(kernel._process.manager.connection_file).read_bytes())
    with zmq.Context() as context, context.socket(zmq.SUB) as listener:
        listener.subscribe(b"")
        listener.connect(f"tcp://127.0.0.1:{ports['iopub_port']}")
        executed = kernel.execute(notebook("import time; time.sleep(0.3); print('loads')"), {}, 60)
        assert executed["cells"][-1]["outputs"][0]["text"] == "loads\n"
        assert not listener.poll(200)


def test_an_earlier_word_file_does_not_pass_for_the_new_reports(tmp_path):
    for content in (b"1", b"2"):
        publish(tmp_path, "r", {".pdf": content, ".docx": content})
        publish(tmp_path, "r", {".pdf": b"new"})
    found = {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")}
    assert found == {"r.pdf": b"new", "r.superseded.docx": b"1", "r.superseded-2.docx": b"2"}
