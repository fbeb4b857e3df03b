"""Two of the viaduct's corners, from first issue to both signatures."""

import shutil

import pytest
import yaml
from marking import PASSWORD, Viewer, make_key
from support import ROOT, cli

from calclib.checking.book import diff_files, verify_file
from calclib.checking.comments.register import Register
from calclib.checking.signatures.validation import review
from calclib.run.batch.worker import Made
from calclib.run.book import build
from calclib.run.runner import prepare
from calclib.typeset.plain_text import plain

pytest.importorskip("pyhanko")


@pytest.fixture(autouse=True)
def on_the_shared_kernel(kernel, monkeypatch):
    def locally(cases, timeout, jobs, producer):
        for index, case in enumerate(cases):
            result, files = producer(prepare(case), kernel, timeout)
            yield index, Made(result.verdict.status, files=files)

    monkeypatch.setattr(build, "locally", locally)


def issue(folder, lang, revision, web):
    """The second corner's web is what is revised."""
    book = yaml.safe_load((ROOT / "reports/viaduct/book.yaml").read_bytes())
    book["title"]["revision"] = revision
    book["revisions"] = [{"revision": revision, "description": "-"}]
    book["chapters"] = [
        {"case": "viaduct-box-corner.yaml", "table": "two.csv", "detail": "summary"}
    ]
    (folder / "book.yaml").write_text(yaml.safe_dump(book), encoding="utf-8")
    (folder / "two.csv").write_text(
        f"name,joint,beam,column,shape,t_w [mm]\nP1A1,P1A1,3,1,L,32\nP1B1,P1B1,3,2,L,{web}\n"
    )
    assert cli("book", folder / "book.yaml", "--lang", lang) == 0
    return shutil.copy(folder / "out/book.pdf", folder / f"{revision}.pdf")


@pytest.mark.parametrize(
    ("lang", "web", "fates"),
    [
        ("en", "Web thickness", ["unchanged", "value changed: 32 mm → 36 mm"]),
        ("ja", "腹板の板厚", ["変更なし", "値の変更：32 mm → 36 mm"]),
    ],
    ids=["en", "ja"],
)
def test_comment_revision_diff_and_both_signatures(tmp_path, monkeypatch, lang, web, fates):
    for name in ("viaduct.xlsx", "viaduct-box-corner.yaml"):
        shutil.copy(ROOT / "reports/viaduct" / name, tmp_path)
    first = issue(tmp_path, lang, "A", 32)
    viewer = Viewer(first.read_bytes())
    for nth in (0, 1):
        viewer.add("Highlight", *viewer.find(web, nth), "Enough?")
    (marked := tmp_path / "marked.pdf").write_bytes(viewer.saved())

    second = issue(tmp_path, lang, "B", 36)
    chapters = ("P1A1", "P1B1")
    expected = [(chapter, "t_w", fate) for chapter, fate in zip(chapters, fates, strict=True)]
    viewer = Viewer(marked.read_bytes(), incremental=False)
    viewer.writer.insert_blank_page(595, 842, 0)
    (covered := tmp_path / "covered.pdf").write_bytes(viewer.saved())
    for path in (marked, covered):
        register = Register(path, second)
        assert [(row["chapter"], row["name"], row["fate"]) for row in register.rows] == expected
        assert not register.warnings

    assert "36 mm" in " ".join(map(plain, diff_files(marked, second).blocks))

    monkeypatch.setenv("CALCLIB_KEY_PASSWORD", PASSWORD)
    office = make_key(tmp_path, "office")
    for role in ("designer", "checker"):
        make_key(tmp_path, role, office)
        assert cli("sign", second, "--as", role, "--key", tmp_path / f"{role}.p12") == 0
        second = second.with_suffix(f".{role}.pdf")
    assert verify_file(second)[1]
    remarks, mismatches = review(second.read_bytes(), [tmp_path / "office.pem"])
    assert not mismatches
    said = " ".join(remarks)
    assert "SIGNED as designer" in said
    assert "SIGNED as checker" in said
    assert said.count("is trusted") == 2
