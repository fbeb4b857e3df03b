"""A kept report is reused only while all that its notebook read is unchanged."""

import json
import py_compile
import shutil
from pathlib import Path

import pytest
from support import cli, notebook, own_case

from calclib.run.batch import batch
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.worker import make, make_from_copy
from calclib.run.book import build
from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare, produce

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
BEAM = ("L = calc.input('L', 'm')", "calc.check('span', L / quantity('10 m'))", "calc.finish()")
BY_GRADE = (
    "L = calc.input('L', 'm')",
    "row = calc.catalogue(f'spans-{4 + 4}.csv', 'S')",
    "calc.check('span', L / row.L_max)",
    "calc.finish()",
)
SPANS = "name,L_max [m]\nS,%d\n"
PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 2]);"
FILES = {
    "common.csv": SPANS % 10,
    "plain.txt": "1",
    "array.txt": "1 2",
    "lib/limits.py": "SPAN = 1\n",
    "many/a.txt": "",
    "sketch.svg": SVG,
    "shown.svg": SVG,
    "own/part.ipynb": json.dumps(notebook(*BEAM)),
}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def runs(monkeypatch):
    """Each report is made in this process, and counted."""
    made = []

    def locally(parcels, timeout, jobs, producer=produce):
        for index, parcel in enumerate(parcels):
            made.append(parcel)
            yield index, make(parcel.case, timeout, producer)

    for module in (batch, build):
        monkeypatch.setattr(module, "locally", locally)
    return made


def test_every_way_of_reading_is_noted(tmp_path):
    for name, text in FILES.items():
        write(tmp_path / name, text)
    py_compile.compile(tmp_path / "lib/limits.py")  # so that Python does not open the source
    folder = tmp_path / "own"
    case = own_case(
        folder,
        "import sys, glob, numpy, tempfile\nsys.path.insert(0, '../lib')\nimport limits",
        "open('../plain.txt').read(), numpy.loadtxt('../array.txt'), glob.glob('../many/*');",
        "try:\n    open('../optional.txt')\nexcept OSError:\n    pass",
        "with tempfile.TemporaryDirectory() as d:\n"
        "    open(d + '/x', 'w').close(), open(d + '/x').close()",
        "calc.catalogue('../common.csv', 'S').L_max",
        "calc.picture('../sketch.svg')",
        "md:![](../shown.svg)",
        "calc.include('part.ipynb', 'p', L='2 m');",
        PLOT,
        *BEAM,
    )
    made = make(read_case(case), 120)
    assert made.status == "pass", made.problem
    assert made.read.still_stand(folder)
    assert not any(str(tmp_path).encode() in content for content in made.files.values())
    for name in (*FILES.keys() - {"many/a.txt"}, "many/b.txt", "optional.txt"):
        write(path := tmp_path / name, "changed")
        assert not made.read.still_stand(folder), name
        write(path, FILES[name]) if name in FILES else path.unlink()
        assert made.read.still_stand(folder), name
    write(folder / "unrelated.txt", "")
    assert made.read.still_stand(folder)
    assert not made.read.still_stand(shutil.copytree(folder, tmp_path / "copy"))


def test_a_batch_keeps_no_pass_from_an_earlier_catalogue(tmp_path, runs):
    spans = write(tmp_path / "spans-8.csv", SPANS % 10)
    table = write(tmp_path / "rows.csv", "name,L [m]\nA,6\n")
    command = ("batch", own_case(tmp_path, *BY_GRADE), "--table", table)
    assert (cli(*command), cli(*command), len(runs)) == (0, 0, 1)
    write(spans, SPANS % 5)
    assert cli(*command) == 1


def test_a_book_tells_copies_of_a_notebook_apart_by_what_they_read(tmp_path, runs):
    for name in "ab":
        spans = write(tmp_path / name / "spans-8.csv", SPANS % 10)
        case = own_case(spans.parent, *BY_GRADE, inputs="{L: 6 m}")
    book = write(tmp_path / "book.yaml", f"chapters: [a/{case.name}, b/{case.name}]\n")
    assert (cli("book", book), len(runs)) == (0, 2)
    write(spans, SPANS % 5)
    assert (cli("book", book), len(runs)) == (1, 3)


@pytest.mark.parametrize("is_sent", [True, False])
def test_a_distant_report_is_reused_only_if_all_that_it_read_was_sent(tmp_path, is_sent):
    far = write(tmp_path / "far.txt", "")
    write(tmp_path / "own" / "limits.py", "open('near.txt').close()")
    folder = write(tmp_path / "own" / "near.txt", "").parent
    cells = ["import limits", PLOT] if is_sent else [f"open({str(far)!r}).close()"]
    job = prepare(read_case(own_case(folder, *cells, *BEAM)))
    made = make_from_copy(JobFiles.of(job, Path("out")).packed(), 120)
    assert (made.status, made.read.still_stand(folder)) == ("pass", is_sent), made.read
