import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from support import CASES, ROOT, cli, files_of, own_case, pages

from calclib import CalcError, InputError
from calclib.run.publish import publish

PASSING = "L = calc.input('L', 'm')\ncalc.check('c', L / quantity('10 m'))"
PID = "import os, pathlib\npathlib.Path('pid').write_text(str(os.getpid()))\n"


def is_gone(folder):
    try:
        process = psutil.Process(int((folder / "pid").read_text()))
        for _ in range(200):
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        return True
    return False


def test_a_failing_design_gets_its_report_and_exit_code_1(tmp_path, capsys):
    assert cli("run", CASES / "corner-panel-fails.yaml", "--out", tmp_path) == 1
    assert sorted(p.suffix for p in tmp_path.iterdir()) == [".html", ".ipynb", ".json", ".pdf"]
    assert "1.117  FAIL" in capsys.readouterr().out


def test_the_starter_notebook_runs(tmp_path):
    cli("new", "notebook", tmp_path / "梁 1.ipynb")
    assert cli("run", tmp_path / "梁 1.yaml", "--set", "L=5 m") == 0
    found = json.loads((tmp_path / "out" / "梁 1.json").read_bytes())
    assert found["values"]["M_max"] == {"value": 12 * 5000**2 / 8, "unit": "N*mm"}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["import sys; sys.exit(0)", "calc.finish()"], "SystemExit"),
        (["calc.finish()", "1 / 0"], "ZeroDivisionError"),
        (["calc.step('M1', 1), calc.step('M_1', 2)", "calc.finish()"], "the same symbol"),
        (["import sys; sys.exit(0)", "calc.check('d', 2)"], "SystemExit"),
        (["calc.step('x', 1)\nraise SystemExit"], "SystemExit"),
        (["if False:\n    calc.finish()"], "must end with one call to calc.finish"),
        (["calc.finish()", "calc.check('late', 2)"], "must end with one call"),
        (["calc.check('d', 2)", "calc.check('d', 0.5)", "calc.finish()"], "already a step named d"),
        (["calc.check('d', 2)", "calc = Calc(globals())", "calc.finish()"], "use one Calc"),
        (["%%capture\ncalc.step('hidden', 2)", "calc.finish()"], "no cell shows the step hidden"),
    ],
)
def test_a_notebook_that_does_not_run_whole_gives_no_report(kernel, tmp_path, cells, message):
    with pytest.raises(CalcError, match=message):
        files_of(kernel, own_case(tmp_path, PASSING, *cells))


def test_a_notebook_cannot_overwrite_what_the_case_gives(kernel, tmp_path):
    case = own_case(tmp_path, "L = '6 m'", PASSING, "calc.finish()", inputs="{L: 60 m}")
    with pytest.raises(CalcError, match="given as 60 m, but the notebook set it to 6 m"):
        files_of(kernel, case)


def test_an_input_that_only_the_kernel_sees_never_falls_back_on_its_example(kernel, tmp_path):
    case = own_case(
        tmp_path, "for name in 'L': calc.input(name, 'm')", "calc.finish()", inputs="{}"
    )
    with pytest.raises(InputError, match="L: missing"):
        files_of(kernel, case)


@pytest.mark.parametrize(
    ("code", "message"), [("while True: pass", "within 8 s"), ("os._exit(0)", "died")]
)
def test_a_hung_or_dead_kernel_leaves_nothing(tmp_path, capsys, code, message):
    case = own_case(tmp_path, PASSING, PID + code, "calc.finish()")
    assert cli("run", case, "--timeout", 8) == 3
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    assert is_gone(tmp_path)


@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_a_stopped_run_leaves_no_kernel(tmp_path, stop):
    case = own_case(tmp_path, PID + "import time; time.sleep(100)")
    case.write_text("report: own.ipynb")
    process = subprocess.Popen([sys.executable, "-m", "calclib", "run", case])
    while not (tmp_path / "pid").exists() and process.poll() is None:
        time.sleep(0.05)
    time.sleep(0.1)
    getattr(process, stop)()
    assert process.wait(30) not in (0, 1) or os.name == "nt"
    assert is_gone(tmp_path)


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("moves", range(8))
def test_an_interrupted_write_never_mixes_or_loses_files(tmp_path, monkeypatch, moves, killed):
    def version(text):
        return dict.fromkeys((".ipynb", ".html", ".pdf", ".json"), text)

    def contents():
        return [path.read_bytes() for path in tmp_path.glob("r.*")]

    def replace(source, target, left=iter(range(moves + 1)), real=Path.replace):  # noqa: B008
        if next(left, None) == moves:
            if killed:
                monkeypatch.setattr("calclib.run.publish._roll_back", lambda *args: None)
            raise PermissionError(13, "in use")
        return real(source, target)

    publish(tmp_path, "r", version(b"old"))
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(CalcError, match="in use"):
        publish(tmp_path, "r", version(b"new"))
    assert len(set(contents())) <= 1
    assert [path.read_bytes() for path in tmp_path.rglob("r.*")].count(b"old") == 4
    assert killed or contents() == [b"old"] * 4
    monkeypatch.undo()
    publish(tmp_path, "r", version(b"next"))
    assert [path.read_bytes() for path in tmp_path.glob("r.*")] == [b"next"] * 4
    assert [path.name for path in tmp_path.glob(".*")] == [".calclib"]


def test_plain_papermill_and_nbconvert(tmp_path):
    def tool(*args):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        return subprocess.run(
            [sys.executable, "-m", *args],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            env=os.environ | {"PATH": path},
        )

    assert (
        tool(
            "papermill", ROOT / "notebooks" / "box-corner.ipynb", "run.ipynb", "-p", "t_w", "11 mm"
        ).returncode
        == 0
    )
    for kind in ("pdf", "html"):
        assert tool("nbconvert", "--to", f"calclib-{kind}", "run.ipynb").returncode == 0
    first = " ".join(pages(tmp_path / "run.pdf")).partition("Contents")[0]
    assert "1.369 FAIL" in first  # twice the panel ratio of the reference case
    assert "keep the notebook's example values" in first
    assert "1.369" in (tmp_path / "run.html").read_text(encoding="utf-8")


def test_help_and_list_import_nothing_heavy():
    code = "import sys; from calclib.cli import main; main(['list']); print(*sys.modules)"
    said = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert "box-corner" in said
    assert not {"numpy", "sympy", "yaml", "matplotlib", "papermill", "IPython"} & set(said.split())
