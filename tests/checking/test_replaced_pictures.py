"""A revision that differs only in a picture is a changed one."""

import json

import pytest
from support import files_of, own_case

from calclib.checking.book import diff_files
from calclib.core.stored.chapter import REPORT, Chapter
from calclib.readers.result_file import read_stored
from calclib.typeset.plain_text import plain

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="%d"/></svg>'


@pytest.fixture(scope="module")
def revisions(kernel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pictures")
    case = own_case(
        folder,
        "L = calc.input('L', 'm')",
        f"calc.picture({str(folder / 'a.svg')!r}, 'Weld detail', sketch=True)",
        "md:![](b.svg)",
        "calc.finish()",
    )
    for name, radii in {"first": (1, 2), "again": (1, 2), "replaced": (3, 4)}.items():
        for file, radius in zip(("a.svg", "b.svg"), radii, strict=True):
            (folder / file).write_text(SVG % radius, encoding="utf-8")
        (folder / name).write_bytes(files_of(kernel, case)[".json"])
    for name, edit in {
        "swapped": lambda report: report["pictures"].reverse(),
        "unrecorded": lambda report: report.pop("pictures"),
    }.items():
        edit((data := json.loads((folder / "first").read_bytes()))["report"])
        (folder / name).write_text(json.dumps(data), encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("name", "differs", "words"),
    [
        ("again", False, ["pictures None."]),
        ("replaced", True, ["Added Picture: Weld detail", "Removed Picture 2 of 2, with no"]),
        ("swapped", True, ["Added Picture", "Removed Picture"]),
        ("unrecorded", False, ["Pictures were not compared"]),
    ],
)
def test_a_picture_counts_in_a_book_and_in_a_diff(revisions, name, differs, words):
    paths = revisions / "first", revisions / name
    old, new = (Chapter("c", REPORT, "", read_stored(path).result) for path in paths)
    assert (new.differs_from(old), old.differs_from(new)) == (differs, differs)
    said = " ".join(" ".join(map(plain, diff_files(*paths).blocks)).split())
    assert all(part in said for part in words), said
