"""A kept result is reused only while all that its run read is unchanged."""

import json
import os
import py_compile
import shutil
import sys
import threading
import time
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, calculate, case_inputs, cli, files_of, notebook, own_case

from calclib.libraries import installed
from calclib.readers.stored_book import read_reports
from calclib.run.batch import batch, worker
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.worker import make, make_from_copy
from calclib.run.batch_folder import batch_lock, publish_single
from calclib.run.book import build
from calclib.run.cases.reading import read_case
from calclib.run.kept.keys import library_hash, program_hash
from calclib.run.kept.reads import UNKNOWN
from calclib.run.kept.recording import Recording
from calclib.run.kept.store import Kept, Store
from calclib.run.kernel.session import Kernel
from calclib.run.runner import prepare, produce

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
BEAM = ("L = calc.input('L', 'm')", "calc.check('span', L / quantity('10 m'))", "calc.finish()")
SPANS = "name,L_max [m]\nS,%d\n"
PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 2]);"
LOADS = "name,sigma_max [MPa]\nheavy,135\n"
PLATE = (CASES / "stiffened-plate.yaml").read_text("utf-8") + "detail: summary\n"
EXPORT = {
    "joints.csv": "TABLE:  Joint Coordinates\nJoint,CoordSys,CoordType,XorR,Y,Z\n"
    "Text,Text,Text,m,m,m\n1,GLOBAL,Cartesian,0,0,0\n2,GLOBAL,Cartesian,6,0,0\n",
    "members.csv": "TABLE:  Connectivity - Frame\nFrame,JointI,JointJ\nText,Text,Text\n1,1,2\n",
    "forces.csv": "TABLE:  Element Forces - Frames\n"
    "Frame,Station,OutputCase,CaseType,P,V2,V3,T,M2,M3\n"
    "Text,m,Text,Text,KN,KN,KN,KN-m,KN-m,KN-m\n"
    "1,0,D,LinStatic,0,0,0,0,0,108\n1,6,D,LinStatic,0,0,0,0,0,108\n",
}
FROM_FRAME = "loads: {frame: %s, member: 1, end: I, columns: {M: M3}}"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def swap(path, one, other):
    """Exchange two texts of one length, so that neither the file's size nor its date tells."""
    before, text = path.stat(), path.read_text("utf-8")
    assert one in text or other in text
    write(path, text.replace(one, other) if one in text else text.replace(other, one))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def is_current(reads, folder):
    Store(folder).keep("key", Kept(b"result", reads))
    return Store(folder).find("key") is not None


@pytest.fixture
def runs(monkeypatch, kernel):
    """Each report is made in this process, and counted."""
    made = []

    def locally(cases, timeout, jobs, producer=produce):
        for index, case in enumerate(cases):
            made.append(case)
            yield index, make(case, timeout, producer)

    for module in (batch, build):
        monkeypatch.setattr(module, "locally", locally)
    monkeypatch.setattr(worker._warm, "kernel", kernel, raising=False)
    return made


@pytest.fixture
def plates(tmp_path):
    """The command for a batch of one built-in report, with a load table."""
    write(tmp_path / "loads.csv", LOADS)
    table = write(tmp_path / "rows.csv", "name,t [mm],loads\nA,30,loads.csv\n")
    return "batch", write(tmp_path / "c.yaml", PLATE), "--table", table


def test_after_any_one_change_a_batch_equals_a_fresh_run(tmp_path, plates, runs, kernel):
    write(tmp_path / "logo.svg", SVG)
    write(tmp_path / "house" / "report.html", "<p>one</p>")
    write(tmp_path / "notes.txt", "one")
    more = "firm: {logo: logo.svg, template: house}\nassumptions: [It is wet.]\nlang: en\n"
    case = write(tmp_path / "c.yaml", PLATE + more)
    changes = [
        ("rows.csv", ",30,", ",12,"),
        ("loads.csv", "135", "935"),
        ("c.yaml", "wet", "dry"),
        ("c.yaml", "lang: en", "lang: ja"),
        ("logo.svg", 'width="9"', 'width="5"'),
        ("house/report.html", "one", "two"),
        ("out/A.json", '"format"', '"FORMAT"'),
        ("notes.txt", "one", "two"),
    ]
    same = ("title.date=2026-04-01", "title.element=A")
    command = (*plates, *(word for change in same for word in ("--set", change)))
    cli(*command)

    @given(st.sampled_from(changes))
    def holds(change):
        swap(tmp_path / change[0], *change[1:])
        runs.clear()
        code = cli(*command)
        assert len(runs) == (0 if change[0] == "notes.txt" else 1)
        t = (tmp_path / "rows.csv").read_text().split(",")[-2]
        fresh = files_of(kernel, case, *same, f"t={t} mm", "loads=loads.csv")
        for suffix in (".pdf", ".html", ".json"):
            assert (tmp_path / "out" / f"A{suffix}").read_bytes() == fresh[suffix]
        assert code == {"pass": 0, "fail": 1}[json.loads(fresh[".json"])["status"]]

    holds()


def test_after_any_one_change_a_book_equals_a_fresh_run(tmp_path, runs):
    for name, text in EXPORT.items():
        write(tmp_path / "export" / name, text)
    write(tmp_path / "grades.csv", "name,M_R [kN*m]\nS,160\n")
    py_compile.compile(write(tmp_path / "helper.py", "FACTOR = 1.1\n"))
    write(tmp_path / "notes.txt", "one")
    case = own_case(
        tmp_path,
        "import sys\nsys.modules.pop('helper', None)\nimport helper",
        "M = calc.input('M', 'kN*m')\nrow = calc.catalogue('gra' + 'des.csv', 'S')",
        "calc.check('bending', 1.25 * helper.FACTOR * M / row.M_R)",
        "calc.finish()",
        parameters="M = '1 kN*m'",
        inputs="{%s}" % (FROM_FRAME % "export"),
    )
    book = write(tmp_path / "book.yaml", f"chapters: [{case.name}]\n")
    changes = [
        ("export/forces.csv", "108", "216"),
        ("grades.csv", "160", "320"),
        ("helper.py", "1.1", "1.3"),
        ("own.ipynb", "1.25", "1.75"),
        ("notes.txt", "one", "two"),
    ]
    cli("book", book)

    @given(st.sampled_from(changes))
    def holds(change):
        swap(tmp_path / change[0], *change[1:])
        runs.clear()
        cli("book", book)
        assert len(runs) == (0 if change[0] == "notes.txt" else 1)
        [chapter] = read_reports(tmp_path / "out" / "book.pdf")
        assert chapter.data["checks"] == json.loads(files_of(other, case)[".json"])["checks"]

    with Kernel(tmp_path) as other:
        holds()
    [chapter] = read_reports(tmp_path / "out" / "book.pdf")
    assert chapter.data["checks"]["bending"]["ratio"] == pytest.approx(1.75 * 1.3 * 216 / 320)


def test_exports_whose_files_have_the_same_names_are_told_apart(tmp_path, runs):
    cells = ("M = calc.input('M', 'kN*m')", "calc.check('bending', M / quantity('160 kN*m'))")
    write(tmp_path / "beam.ipynb", json.dumps(notebook(*cells, parameters="M = '1 kN*m'")))
    for pier, moment in (("P1", "54"), ("P2", "216")):
        for name, text in EXPORT.items():
            write(tmp_path / pier / "export" / name, text.replace("108", moment))
        loads = FROM_FRAME % f"{pier}/export"
        write(tmp_path / f"{pier}.yaml", f"report: beam.ipynb\ninputs:\n  {loads}\n")
    assert cli("book", write(tmp_path / "book.yaml", "chapters: [P2.yaml, P1.yaml]")) == 1
    reports = read_reports(tmp_path / "out" / "book.pdf")
    ratios = [report.data["checks"]["bending"]["ratio"] for report in reports]
    assert ratios == pytest.approx([216 / 160, 54 / 160])


def test_every_way_of_reading_is_noted(tmp_path, tmp_path_factory, monkeypatch):
    files = {
        "common.csv": SPANS % 10,
        "plain.txt": "1",
        "array.txt": "1 2",
        "sized.txt": "1",
        "lib/limits.py": "SPAN = 1\n",
        "site-packages/grades.txt": "1",
        "sketch.svg": SVG,
        "shown.svg": SVG,
        "own/part.ipynb": json.dumps(notebook(*BEAM)),
    }
    for name, text in (files | {"many/a.txt": "", "gone/a.txt": ""}).items():
        write(tmp_path / name, text)
    openpyxl.Workbook().save(tmp_path / "sheet.xlsx")
    monkeypatch.setenv("GRADE", "S355")
    case = own_case(
        tmp_path / "own",
        "import os, sys, glob, numpy, openpyxl, pathlib, tempfile",
        "sys.path.insert(0, '../lib')\nimport limits",
        "try:\n    import overrides\nexcept ImportError:\n    pass",
        "open('../plain.txt').read(), numpy.loadtxt('../array.txt'), glob.glob('../many/*');",
        "open('../site-packages/grades.txt').read(), openpyxl.load_workbook('../sheet.xlsx');",
        "try:\n    open('../optional.txt')\nexcept OSError:\n    pass",
        "os.path.exists('../flag'), pathlib.Path('../other-flag').is_file(), os.getenv('GRADE');",
        "os.path.getsize('../sized.txt');",
        "with tempfile.TemporaryDirectory() as d:\n"
        "    open(d + '/x', 'w').close(), open(d + '/x').close()",
        "calc.catalogue('../common.csv', 'S').L_max",
        "calc.picture('../sketch.svg')",
        "md:![](../shown.svg)",
        "calc.include('part.ipynb', 'p', L='2 m');",
        PLOT,
        *BEAM,
    )
    made, out = make(read_case(case), 120), tmp_path_factory.mktemp("out")
    assert made.status == "pass", made.problem
    assert not any(str(tmp_path).encode() in content for content in made.files.values())
    new = ("many/b.txt", "optional.txt", "flag", "other-flag", "own/overrides.py")
    for name in (*(name for name in files if name != "sized.txt"), *new):
        assert is_current(made.reads, out), name
        write(path := tmp_path / name, "changed")
        assert not is_current(made.reads, out), name
        write(path, files[name]) if name in files else path.unlink()
    monkeypatch.setenv("GRADE", "S275")
    assert not is_current(made.reads, out)
    monkeypatch.setenv("GRADE", "S355")
    write(tmp_path / "own" / "unrelated.txt", "")
    assert is_current(made.reads, out)
    write(tmp_path / "sized.txt", "12")
    assert not is_current(made.reads, out)


@pytest.fixture
def library(tmp_path, monkeypatch):
    """The package of an installed library, with nothing in it yet."""
    site = tmp_path / "site-packages"
    write(site / "acme-1.dist-info" / "METADATA", "Name: acme\nVersion: 1\n")
    write(site / "acme-1.dist-info" / "entry_points.txt", "[calclib.libraries]\nacme = acme\n")
    write(site / "acme" / "__init__.py", "")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    remembered = (installed, library_hash, program_hash)
    for function in remembered:
        function.cache_clear()
    yield site / "acme"
    for function in remembered:
        function.cache_clear()


def test_a_librarys_report_shares_nothing_and_follows_its_catalogue(tmp_path, library, runs):
    spans = write(tmp_path / "spans.txt", "10")
    write(library / "limits.py", f"SPAN = {{'S': float(open({str(spans)!r}).read())}}")
    halving = "from acme.limits import SPAN\nSPAN['S'] /= 2"
    cells = notebook(halving, BEAM[0], "calc.check('span', L / (SPAN['S'] * quantity('1 m')))")
    write(library / "notebooks" / "span.ipynb", json.dumps(cells))
    table = write(tmp_path / "rows.csv", "name,L [m]\nA,4\nB,4\n")
    command = ("batch", write(tmp_path / "c.yaml", "report: span\n"), "--table", table)
    assert (cli(*command), cli(*command), len(runs)) == (0, 0, 2)
    for name in "AB":
        result = json.loads((tmp_path / "out" / f"{name}.json").read_bytes())
        assert result["checks"]["span"]["ratio"] == pytest.approx(4 / 5)
    write(table, "name,L [m]\nA,4\n")
    swap(spans, "10", "05")
    assert cli(*command) == 1


def test_what_cannot_be_seen_is_not_taken_for_unchanged(tmp_path):
    cells = (
        f"import subprocess\nsubprocess.run([{sys.executable!r}, '-V']);",
        "import openpyxl, lxml.etree, typst",
    )
    made = make(read_case(own_case(tmp_path, *cells, *BEAM)), 120)
    unseen = {read.name for read, state in made.reads.items() if state == UNKNOWN}
    assert unseen >= {"subprocess.Popen", "lxml.etree", "typst._typst"}
    assert not is_current(made.reads, tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege")
def test_a_link_that_is_pointed_elsewhere(tmp_path):
    def point(link, revision):
        (tmp_path / link).unlink(missing_ok=True)
        (tmp_path / link).symlink_to(links[link] % revision)

    links = {"opened": "%s/a", "resolved": "%s/a", "catalogues": "%s", "entered": "%s"}
    for revision, span in (("A", 10), ("B", 5)):
        write(tmp_path / revision / "a", revision)
        write(tmp_path / revision / "spans.csv", SPANS % span)
    for link in links:
        point(link, "A")
    case = own_case(
        tmp_path,
        "import os, pathlib",
        "open('opened').read(), pathlib.Path('resolved').resolve().read_text();",
        "calc.catalogue('catalogues/spans.csv', 'S').L_max",
        "os.chdir('entered')\nopen('a').read();",
        *BEAM,
    )
    made = make(read_case(case), 120)
    for link in links:
        assert is_current(made.reads, tmp_path), made.problem
        point(link, "B")
        assert not is_current(made.reads, tmp_path), link
        point(link, "A")


@pytest.mark.parametrize("put_back_at_once", [False, True])
def test_a_table_that_is_edited_during_the_run_and_put_back(
    tmp_path, plates, runs, monkeypatch, put_back_at_once
):
    loads = write(tmp_path / "loads.csv", LOADS.replace("135", "935"))

    def prepare_while_edited(case):
        swap(loads, "935", "135")
        job = prepare(case)
        if put_back_at_once:
            swap(loads, "935", "135")
        return job

    monkeypatch.setattr(worker, "prepare", prepare_while_edited)
    assert cli(*plates) == 0
    monkeypatch.setattr(worker, "prepare", prepare)
    write(loads, LOADS.replace("135", "935"))
    assert cli(*plates) == 1


def test_a_copy_of_a_project_reads_its_own_files(tmp_path, plates, runs, tmp_path_factory):
    assert cli(*plates) == 0
    copy = shutil.copytree(tmp_path, tmp_path_factory.mktemp("other") / "copy")
    swap(copy / "loads.csv", "135", "935")
    assert cli("batch", copy / "c.yaml", "--table", copy / "rows.csv") == 1


def test_a_second_batch_waits_for_the_first(tmp_path, plates, runs, capsys):
    has_begun, made_meanwhile = threading.Event(), []

    def first():
        with batch_lock(tmp_path / "out"):
            has_begun.set()
            said = ""
            while "Waiting for another batch" not in said and not runs:
                time.sleep(0.05)
                said += capsys.readouterr().err
            made_meanwhile.extend(runs)

    threading.Thread(target=first, daemon=True).start()
    has_begun.wait()
    assert (cli(*plates), len(runs), made_meanwhile) == (0, 1, [])


def test_no_index_speaks_for_a_report_that_a_single_run_replaced(tmp_path, plates, runs):
    cli(*plates)
    publish_single(out := tmp_path / "out", "B", {".pdf": b"FAIL"})
    assert len([*out.glob("index.*")]) == 3
    publish_single(out, "A", {".pdf": b"FAIL"})
    assert not [*out.glob("index.*")]


@pytest.mark.parametrize(
    "name", ["angles-web-pair", "beam-one-end-yields", "corner-guide", "stiffened-plate"]
)
def test_a_built_in_notebook_reads_nothing_but_the_program(name):
    """So its warm kernel needs no recording."""
    inputs = case_inputs(name)
    path = prepare(read_case(CASES / f"{name}.yaml")).declared.path
    with Recording() as recording:
        calculate(path, inputs)
    assert recording.reads() == {}


def test_a_rerun_keeps_notes_and_comments(tmp_path, plates, runs):
    cli(*plates)
    names = ("index.xlsx", "A.ipynb", "A.pdf")
    for name in names:
        write(tmp_path / "out" / name, f"my {name}")
    assert cli(*plates) == 0
    kept = {path.read_text() for path in (tmp_path / "out").glob("*.superseded*")}
    assert kept == {f"my {name}" for name in names}


def test_a_huge_load_table_gets_the_limits_refusal_in_a_book(tmp_path, capsys):
    with (tmp_path / "loads.csv").open("wb") as file:
        file.truncate(400_000_000 if os.name == "nt" else 4_000_000_000)  # sparse, if it can be
    write(tmp_path / "c.yaml", "report: box-corner\ninputs: {loads: loads.csv}\n")
    assert cli("book", write(tmp_path / "book.yaml", "chapters: [c.yaml]")) == 2
    assert "larger than the limit" in capsys.readouterr().err


@pytest.mark.parametrize("is_sent", [True, False])
def test_a_distant_report_is_reused_only_if_all_that_it_read_was_sent(tmp_path, is_sent):
    far = write(tmp_path / "far.txt", "")
    write(tmp_path / "own" / "limits.py", "open('near.txt').close()")
    near = write(tmp_path / "own" / "near.txt", "")
    cells = ["import limits", PLOT] if is_sent else [f"open({str(far)!r}).close()"]
    job = prepare(read_case(own_case(near.parent, *cells, *BEAM)))
    made = make_from_copy(JobFiles.of(job, Path("out")).packed(), 120)
    assert (made.status, is_current(made.reads, tmp_path)) == ("pass", is_sent), made.reads
    write(near, "changed")
    assert not is_current(made.reads, tmp_path)


@pytest.mark.parametrize("imports_first", [True, False])
def test_an_included_notebook_has_the_module_beside_itself(tmp_path, runs, imports_first):
    own = "import helper\nk = calc.step('k', quantity(f'{helper.k} mm'))"
    write(tmp_path / "parts" / "weld.ipynb", json.dumps(notebook(own, parameters="")))
    helpers = [write(tmp_path / "helper.py", "k = 1"), write(tmp_path / "parts/helper.py", "k = 2")]
    first = "import helper" if imports_first else "pass"
    both = "calc.finish(k, weld.k)"
    cells = (BEAM[0], first, "weld = calc.include('parts/weld.ipynb', 'w')", own, BEAM[1], both)
    table = write(tmp_path / "rows.csv", "name,L [m]\nA,6\n")
    command = "batch", own_case(tmp_path, *cells), "--table", table

    def factors():
        assert cli(*command) == 0
        values = json.loads((tmp_path / "out" / "A.json").read_text("utf-8"))["values"]
        return [values["k"]["value"], values["k_w"]["value"]]

    assert (factors(), factors(), len(runs)) == ([1, 2], [1, 2], 1)
    if imports_first:
        swap(helpers[1], "2", "4")
        assert factors() == [1, 4]
        swap(helpers[0], "1", "3")
        assert factors() == [3, 4]
