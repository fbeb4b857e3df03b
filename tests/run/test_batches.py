import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import psutil
import pytest
from support import CASES, assert_within_margins, cli, files_of, own_case, pages

from calclib.resources import TEMPLATES
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.rows import name_fault
from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare

DATE = "title.date=2026-04-01"
BEAM = ("L = calc.input('L', 'm')", "calc.check('span', L / quantity('10 m'))", "calc.finish()")
LOADS = "name,M_1 [kN*m],M_2 [kN*m],colour\nlight,9000,10380,red\nheavy,14000,15380,blue\n"


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def corner(folder, more=""):
    return write(folder / "c.yaml", (CASES / "corner-guide.yaml").read_text("utf-8") + more)


def index(out):
    book = openpyxl.load_workbook(io.BytesIO((out / "index.xlsx").read_bytes()))
    return list(book.active.iter_rows(min_row=2))


def times(out):
    return {path.stem: path.stat().st_mtime_ns for path in out.glob("*.json")}


def start(*args, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return psutil.Popen([sys.executable, "-m", *map(str, args)], **quiet | options)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_batch_goes_on_past_bad_rows_and_matches_single_runs(tmp_path, kernel, capsys):
    case, out = corner(tmp_path), tmp_path / "out"
    write(tmp_path / "loads.csv", LOADS)
    table = write(
        tmp_path / "rows.csv",
        "name,element,t_w [mm],loads\n"
        "=thick,Pier 1,32,\n"
        "typo,Pier 2,2x,\n"
        "thin,Pier 3,12,\n"
        "../escape,Pier 4,22,\n"
        "THIN,Pier 5,22,\n"
        "empty,Pier 6,,\n"
        "橋脚,Pier 7,28,loads.csv\n",
    )
    assert cli("batch", case, "--table", table, "--jobs", 1, "--set", DATE) == 2
    said = capsys.readouterr().err
    for cause in ("2x", "cannot name a report", "would overwrite the report of row 4", "t_w"):
        assert cause in said
    assert {path.stem for path in tmp_path.rglob("*.pdf")} == {"=thick", "thin", "橋脚", "index"}

    rows = index(out)
    assert [row[0].value for row in rows[4:]] == ["thin", "橋脚", "=thick"]
    assert {row[0].value for row in rows[:4]} == {"typo", "../escape", "THIN", "empty"}
    assert rows[-1][0].data_type == "s"
    for row in rows[4:]:
        checks = json.loads((out / f"{row[0].value}.json").read_bytes())["checks"]
        assert row[3].value == pytest.approx(max(check["ratio"] for check in checks.values()))
    assert "FAIL" in pages(out / "index.pdf")[0]
    assert_within_margins(out / "index.pdf")

    # The last of three on one warm kernel, against a kernel with another history.
    single = files_of(kernel, case, DATE, "title.element=Pier 7", "t_w=28 mm", "loads=loads.csv")
    for suffix in (".pdf", ".html", ".json"):
        assert (out / f"橋脚{suffix}").read_bytes() == single[suffix]


@pytest.mark.parametrize(
    "name", ["", "a/b", "a\\b", "C:x", "..", ".hidden", "end.", "NUL", "com1.x", "Index", "x" * 200]
)
def test_names_that_cannot_be_files(name):
    assert name_fault(name, {}, 2)


@pytest.mark.parametrize(("first", "second"), [("P1", "p1"), ("P1", "Ｐ１"), ("が", "か\u3099")])
def test_names_that_some_file_system_takes_for_one(first, second):
    taken = {}
    assert not name_fault(first, taken, 2)
    assert "row 2" in name_fault(second, taken, 3)


def test_a_rerun_makes_only_what_changed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # as `python -m calclib` does
    (tmp_path / "house").mkdir()
    shutil.copy(TEMPLATES / "report.typ", template := tmp_path / "house" / "report.typ")
    case, out = corner(tmp_path, "firm: {template: house}\n"), tmp_path / "out"
    loads = write(tmp_path / "loads.csv", LOADS)
    rows = "name,t_w [mm],loads\nA,30,\nB,31,loads.csv\nC,32,\nD,33,\n"
    table = write(tmp_path / "rows.csv", rows)

    def remade():
        before = times(out)
        assert cli("batch", case, "--table", table, "--jobs", 1) == 0
        assert len(index(out)) == len(table.read_text().splitlines()) - 1
        return "".join(sorted(name for name, at in times(out).items() if before.get(name) != at))

    assert remade() == "ABCD"
    write(tmp_path / "unrelated.txt", "")
    assert remade() == ""
    write(table, rows.replace("A,30", "A,34"))
    write(loads, LOADS.replace("14000", "14100"))
    (out / "C.pdf").write_bytes(b"cut short")
    assert remade() == "ABC"
    write(table, "name,t_w [mm]\nD,33\n")
    assert remade() == ""
    write(template, template.read_text("utf-8") + "\n// revised\n")
    assert remade() == "D"


def test_own_notebooks_share_nothing_and_may_die(tmp_path):
    helper = write(tmp_path / "counter.py", "seen = []\n")
    case = own_case(
        tmp_path,
        "import counter, os\ncounter.seen.append(L)\nassert len(counter.seen) == 1",
        "if L == '7 m':\n    os._exit(1)",
        *BEAM,
    )
    table, out = write(tmp_path / "rows.csv", "name,L [m]\nA,6\nB,7\nC,8\n"), tmp_path / "out"
    assert cli("batch", case, "--table", table, "--jobs", 1) == 3
    assert [(row[0].value, row[3].value) for row in index(out)] == [
        ("B", None),
        ("C", 0.8),
        ("A", 0.6),
    ]
    before = times(out)
    write(table, "name,L [m]\nA,6\n")
    write(helper, "seen = []  # revised\n")
    assert cli("batch", case, "--table", table) == 0
    assert times(out)["A"] != before["A"]


def test_a_column_for_an_input_made_in_a_loop_is_not_ignored(tmp_path, capsys):
    case = own_case(
        tmp_path,
        "for name in ['w']:\n    calc.input(name, 'm')",
        *BEAM,
        inputs="{L: 6 m, w: 1 m}",
        parameters="L = '1 m'\nw = '1 m'",
    )
    table = write(tmp_path / "rows.csv", "name,L [m],w [m]\nA,6,2\n")
    assert cli("batch", case, "--table", table) == 2
    assert cli("run", case, "--set", f"loads={table}") == 2
    assert capsys.readouterr().err.count("column w: declare it") == 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("name,M_1 [kN*m],loads\nA,90000,loads.csv\n", "would replace it"),
        ("name,B [mm],t_ww [mm]\nA,2000,10\n", "Did you mean t_w?"),
    ],
)
def test_a_column_that_would_have_no_effect_is_refused(tmp_path, capsys, rows, cause):
    write(tmp_path / "loads.csv", LOADS)
    assert cli("batch", corner(tmp_path), "--table", write(tmp_path / "rows.csv", rows)) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("needed", ["_lib/steel.py", "common.ipynb", "grades.csv", "a b.png"])
def test_a_distant_worker_is_sent_what_a_notebook_names(tmp_path, needed):
    (tmp_path / "_lib").mkdir()
    for name in ("_lib/steel.py", "common.ipynb", "grades.csv", "a b.png"):
        write(tmp_path / name, "read('grades.csv')" * (name == "common.ipynb"))
    job = prepare(read_case(own_case(tmp_path, "%run common.ipynb", "md:![](a%20b.png)", *BEAM)))
    assert f"notebook/{needed}" in JobFiles.of(job, tmp_path / "out").packed().contents


def test_a_killed_batch_leaves_no_process_and_resumes(tmp_path):
    case, out = corner(tmp_path), tmp_path / "out"
    table = write(
        tmp_path / "rows.csv", "name,t_w [mm]\n" + "".join(f"C{t},{t}\n" for t in range(30, 35))
    )
    batch = start("calclib", "batch", case, "--table", table, "--jobs", 1)
    wait_until((out / "C31.json").exists)
    family = batch.children(recursive=True)
    batch.kill()
    batch.wait()
    _, alive = psutil.wait_procs(family, timeout=10)
    assert [process for process in alive if process.status() != psutil.STATUS_ZOMBIE] == []
    before = times(out)
    assert "C34" not in before
    assert not (out / "index.pdf").exists()

    assert cli("batch", case, "--table", table, "--jobs", 1) == 0
    assert len(index(out)) == 5
    assert times(out)["C30"] == before["C30"]


def test_nothing_is_lost_while_an_index_and_a_report_are_open(tmp_path, monkeypatch, capsys):
    case, out = own_case(tmp_path, *BEAM), tmp_path / "out"
    table = write(tmp_path / "rows.csv", "name,Span [m]\nA,6\nB,12\n")
    command = ("batch", case, "--table", table, "--column", "L=Span", "--jobs", 1)
    out.mkdir()
    held = [write(out / name, "old") for name in ("index.xlsx", "B.pdf")]

    def as_on_windows(action):
        def refusing(path, *args, **options):
            if path in held:
                raise PermissionError(13, "it is used by another process", str(path))
            return action(path, *args, **options)

        return refusing

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, as_on_windows(getattr(Path, name)))
    assert cli(*command) == 3
    assert "index.xlsx could not be replaced" in capsys.readouterr().err
    assert [path.read_text() for path in held] == ["old", "old"]
    assert json.loads((out / "waiting" / "B.json").read_bytes())["status"] == "fail"
    assert (out / "index.new.xlsx").exists()
    assert (out / "index.html").exists()
    page = pages(out / "index.pdf")[0]
    assert all(words in page for words in ("index.xlsx could not", "L = Span", "rows.csv"))
    assert hashlib.sha256(table.read_bytes()).hexdigest() in page

    before = times(out)
    held.clear()
    assert cli(*command) == 1
    assert times(out)["A"] == before["A"]
    assert [row[3].value for row in index(out)] == [1.2, 0.6]
    assert not [*out.glob("*.new.*"), *out.glob("waiting")]


NO_SHARED_DISK = """
import os, sys

def refuse(event, arguments):
    if event == "open" and str(arguments[0]).startswith(os.environ["OUT_OF_REACH"]):
        raise FileNotFoundError(arguments[0])

sys.addaudithook(refuse)
"""


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, which cannot open the project's files."""
    (elsewhere := tmp_path / "cluster").mkdir()
    (project := tmp_path / "project").mkdir()
    options = {"cwd": elsewhere, "env": os.environ | {"OUT_OF_REACH": str(project)}}
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", found := elsewhere / "scheduler.json"]
    processes = [start("dask", "scheduler", "--port", 0, *shared, **options)]
    try:
        wait_until(lambda: found.exists() and found.read_text().rstrip().endswith("}"))
        shared += ["--preload", write(elsewhere / "no_shared_disk.py", NO_SHARED_DISK)]
        processes += [
            start("dask", "worker", "--no-nanny", "--nthreads", 1, *shared, **options)
            for _ in range(2)
        ]
        yield project, json.loads(found.read_text())["address"], processes[1:]
    finally:
        for process in (each for each in processes if each.poll() is None):
            for member in (*process.children(recursive=True), process):
                member.kill()
            process.wait()


def test_a_cluster_finishes_though_a_worker_is_killed(cluster, kernel, capsys):
    project, address, workers = cluster
    write(project / "logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    write(project / "loads.csv", LOADS)
    case, out = corner(project, "firm: {name: 'No: 1', logo: logo.svg}\n"), project / "out"
    table = write(
        project / "rows.csv", "name,t_w [mm]\n" + "".join(f"C{t},{t}\n" for t in range(30, 34))
    )
    changes = ("--set", DATE, "--set", "loads=loads.csv")
    batch = start("calclib", "batch", case, "--table", table, "--scheduler", address, *changes)
    wait_until(lambda: all(worker.children() for worker in workers))  # each has started a kernel
    workers[0].kill()
    assert batch.wait(180) == 0
    assert sorted(times(out)) == ["C30", "C31", "C32", "C33"]
    single = files_of(kernel, case, DATE, "loads=loads.csv", "t_w=33 mm")
    assert (out / "C33.pdf").read_bytes() == single[".pdf"]

    write(project / "limits.py", "SPAN = '12 m'\n")
    cells = (cell.replace("'10 m'", "limits.SPAN") for cell in BEAM)
    case = own_case(project, "import limits", *cells)
    write(table, "name,L [m]\nown,6\n")
    assert cli("batch", case, "--table", table, "--scheduler", address) == 0
    assert index(out)[0][3].value == 0.5

    write(table, "name,L [m]\nown,6\nlate,7\n")
    command = ("batch", case, "--table", table, "--scheduler", address, "--wait", 1)
    write(project / "limits.py", "import time\ntime.sleep(100)\n")
    kernels = set(workers[1].children())
    batch = start("calclib", *command, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: set(workers[1].children()) - kernels)
    for process in (*workers[1].children(recursive=True), workers[1]):
        process.kill()
    assert "had no worker left" in batch.communicate(timeout=60)[1]
    assert (batch.returncode, len(index(out))) == (3, 2)
    assert cli(*command) == 3
    assert "no worker joined" in capsys.readouterr().err
