import io
import json
import shutil

import pypdf
import pytest
from marking import PASSWORD, Viewer, make_key
from support import assert_within_margins, cli, files_of, notebook, pages

from calclib.checking.book import diff_files, verify_file
from calclib.checking.signatures.signing import read_key, signed
from calclib.core.errors import InputError
from calclib.document import book as binding
from calclib.readers.result_file import read_stored
from calclib.readers.stored_book import read_reports
from calclib.run.batch.worker import Made
from calclib.run.book import build
from calclib.run.runner import prepare
from calclib.typeset.plain_text import plain

SPAN = (
    "md:# Span",
    "L = calc.input('L', 'm')",
    "BOOK = Source('K', 'King, Spans, 1950.')\n"
    "@formula(ref=BOOK.eq('2'), unit='', departure='The limit is 10 m, not 1 m.')\n"
    "def used(L):\n    return L / quantity('10 m')",
    "calc.premise('short', L <= quantity('8 m'), 'The span is short')",
    "calc.check('span', calc.step('u', used(L)), text='Span against its limit')",
    "calc.finish()",
)
BOOK = """\
title: {project: Harbour, revision: %s, date: 2026-04-01}
revisions:
  - {revision: A, description: First issue}
  - {revision: B, description: Longer spans}
chapters:
  - notes.md
  - span.yaml
  - {case: span.yaml, table: spans.csv, detail: summary}
"""
HEAD = "name,L [m],waive.short\n"
FIRST = HEAD + "S1,4,\nS2,9,Propped.\nS3,12,Propped.\nS4,five,\n"
SECOND = HEAD + "S1,4,\nS2,8.5,Propped.\nS3,7,\nS5,2,\n"


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def project(folder):
    write(folder / "own.ipynb", json.dumps(notebook(*SPAN)))
    write(folder / "span.yaml", "report: own.ipynb\ntitle: {element: G1}\ninputs: {L: 6 m}\n")
    write(folder / "notes.md", "# Basis\n\nHarbour\n\nLoads are 1.25 D, and #panic() is text.\n")
    write(folder / "spans.csv", FIRST)
    return write(folder / "book.yaml", BOOK % "A")


@pytest.fixture(scope="module")
def ran(kernel):
    """Chapters are made on the shared kernel, and counted."""
    made = []

    def locally(cases, timeout, jobs, producer):
        for index, case in enumerate(cases):
            made.append(case.inputs["L"])
            result, files = producer(prepare(case), kernel, timeout)
            yield index, Made(result.verdict.status, files=files)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "locally", locally)
        yield made


@pytest.fixture(scope="module")
def issued(ran, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    assert cli("book", project(folder)) == 2
    return folder


@pytest.fixture
def copy(issued, ran, tmp_path):
    """The issued project, to be changed. It stays in its folder, or nothing would be reused."""
    ran.clear()
    saved = shutil.copytree(issued, tmp_path / "saved")
    yield issued
    shutil.rmtree(issued)
    shutil.copytree(saved, issued)


def altered(issued, tmp_path, change):
    writer = pypdf.PdfWriter(clone_from=issued / "out" / "book.pdf")
    change(writer)
    writer.write(path := tmp_path / "altered.pdf")
    lines, sound = verify_file(path)
    return "\n".join(lines), sound


def edit_attachment(writer, name, change):
    file = next(file for file in writer.attachment_list if file.name == name)
    stream = file.pdf_object["/EF"]["/F"].get_object()
    change(data := json.loads(stream.get_data()))
    stream.set_data(json.dumps(data).encode())


def test_the_summary_puts_what_needs_attention_first(issued):
    text = pages(pdf := (issued / "out" / "book.pdf").read_bytes())
    assert "FAIL REFUSED: 1, FAIL: 1, PASS with waiver: 1, PASS: 2" in text[0]
    assert "First issue" in text[0]
    places = [text[1].index(f" {name} ") for name in ("S4", "S3", "S2", "G1", "S1")]
    assert places == sorted(places)
    assert "1.2 FAIL" in text[1]
    assert "0.9 PASS with waiver" in text[1]
    assert all(f"page {n} of {len(text)}" in page for n, page in enumerate(text, 1))
    for once in ("King, Spans", "not 1 m", "#panic() is text"):
        assert " ".join(text).count(once) == 1
    assert_within_margins(pdf)


def test_each_chapter_has_its_pages_its_bookmark_and_its_own_anchors(issued):
    path = issued / "out" / "book.pdf"
    reports, text, reader = read_reports(path), pages(path.read_bytes()), pypdf.PdfReader(path)
    assert [(r.chapter, r.data["checks"]["span"]["ratio"]) for r in reports] == [
        ("span", 0.6),
        ("S1", 0.4),
        ("S2", 0.9),
        ("S3", 1.2),
    ]
    marks = {
        mark.title: reader.get_destination_page_number(mark) + 1
        for mark in reader.outline
        if not isinstance(mark, list)
    }
    for number, report in enumerate(reports, 2):
        element = report.result.title["element"]
        assert marks[f"Chapter {number}: {element}"] == report.pages.start
        assert all(f"Element {element} " in text[page - 1] for page in report.pages)
    assert b"<pdfaid:part>3<" in reader.xmp_metadata.stream.get_data()
    html = (issued / "out" / "book.html").read_text("utf-8")
    ids = [part.split('"')[0] for part in html.split(' id="')[1:]]
    assert len(ids) == len(set(ids))
    assert {part.split('"')[0] for part in html.split(' href="#')[1:]} <= set(ids)


def test_a_book_verifies_and_a_missing_report_is_no_pass(issued):
    lines, sound = verify_file(issued / "out" / "book.pdf")
    assert sound, lines
    assert lines[-1].endswith("its 4 traces. The design's own status is: fail.")
    assert "(S4) has NO report" in lines[-2]
    assert not [line for line in lines if "added later" in line]
    with pytest.raises(InputError, match="this is a book"):
        read_stored(issued / "out" / "book.pdf")


def test_a_dropped_or_moved_chapter_is_a_mismatch(issued, tmp_path):
    one, other = (r.pages for r in read_reports(issued / "out" / "book.pdf")[1:3])

    def drop(writer):
        del writer.pages[one.start - 1 : one.stop - 1]

    def swap(writer):
        kids = writer.root_object["/Pages"]["/Kids"]
        for a, b in zip(one, other, strict=True):
            kids[a - 1], kids[b - 1] = kids[b - 1], kids[a - 1]

    def blank(writer):
        writer.pages[2].replace_contents(None)

    cases = {drop: "was made with", swap: "chapter 3 (S1), pages", blank: "is not numbered"}
    for change, said in cases.items():
        text, sound = altered(issued, tmp_path, change)
        assert not sound
        assert said in text


def test_a_changed_trace_is_named_with_its_chapter(issued, tmp_path):
    def ease(data):
        data["checks"]["span"] |= {"ratio": 0.9, "status": "pass"}

    text, sound = altered(issued, tmp_path, lambda w: edit_attachment(w, "chapter-005.json", ease))
    assert not sound
    assert "first: chapter 5 (S3), step" in text


def test_a_summary_that_is_printed_wrong_is_held_against_the_traces(copy, monkeypatch):
    true_summary = binding.summary

    def flattering(*given):
        table = true_summary(*given)
        head, _, failing, waived, *rest = table.children
        failing.parts[4].children = ("0.9200",)
        next(waived.find("badge")).children = ("PASS",)
        table.children = (head, failing, waived, *rest)
        return table

    monkeypatch.setattr(binding, "summary", flattering)
    monkeypatch.setattr(binding, "banner", lambda c, lang, true=binding.banner: true(c[:3], lang))
    cli("book", copy / "book.yaml")
    lines, sound = verify_file(copy / "out" / "book.pdf")
    assert not sound
    for said in ("on the cover", "list chapter 6 (S4)", "row for S3", "row for S2"):
        assert said in "\n".join(lines)


def test_a_chapters_number_that_is_not_the_records(copy, monkeypatch):
    def renumbered(front, drafts):
        book = binding.bind(front, drafts)
        opening = book.parts[3].blocks[0]
        opening.children = (opening.text.replace("Chapter 3", "Chapter 2"),)
        return book

    monkeypatch.setattr(build, "bind", renumbered)
    cli("book", copy / "book.yaml")
    lines, sound = verify_file(copy / "out" / "book.pdf")
    assert (sound, "the heading 'Chapter 3: S1' is not printed" in lines[-1]) == (False, True)


def test_the_next_issue_runs_and_marks_only_what_changed(copy, ran):
    earlier = shutil.copy(copy / "out" / "book.pdf", copy / "A.pdf")
    write(copy / "spans.csv", SECOND)
    assert cli("book", write(copy / "book.yaml", BOOK % "B" + "previous: A.pdf\n")) == 0
    assert len(ran) == 3
    text = pages((new := copy / "out" / "book.pdf").read_bytes())
    rows = ("S3 verdict changed 1.2 FAIL 0.7 PASS", "S4 removed", "S5 new", "S2 changed")
    assert all(row in text[1] for row in (*rows, "did not change: 3"))
    assert any("Chapter 4: S2 (changed)" in page for page in text)
    assert all("Revision B" in page for page in text)
    lines, sound = verify_file(new)
    assert sound, lines
    assert lines[-1].endswith("pass with waiver.")
    said = " ".join(" ".join(map(plain, diff_files(earlier, new, "en").blocks)).split())
    assert all(words in said for words in ("Before: FAIL", "12 m", "7 m", "8.5 m", "removed"))


def test_a_damaged_cache_is_made_again_and_a_damaged_picture_costs_one_chapter(copy, ran):
    stored = (copy / "out" / ".calclib").rglob("*.kept")
    kept = next(path for path in stored if b'"synopsis"' in path.read_bytes())
    kept.write_bytes(kept.read_bytes().replace(b"Span", b"Spam"))
    write(copy / "a.png", "no picture")
    write(copy / "notes.md", "![A](a.png)")
    assert cli("book", copy / "book.yaml") == 3
    assert len(ran) == 1
    assert "ERROR: 1, REFUSED: 1" in pages((copy / "out" / "book.pdf").read_bytes())[0]


def test_a_bad_book_file_is_refused_with_every_line_and_nothing_is_lost(copy, capsys):
    before = (pdf := copy / "out" / "book.pdf").read_bytes()
    assert cli("book", copy / "book.yaml", "--previous", pdf) == 2
    assert "would overwrite this issue" in capsys.readouterr().err
    lines = (
        "titel: x",
        "lang: fr",
        "revisions: [{date: soon}]",
        "chapters:",
        "  - gone.yaml",
        "  - {case: span.yaml, detail: short}",
        "  - {case: span.yaml, table: gone.csv}",
        "  - spans.csv",
        "  - {table: spans.csv}",
    )
    assert cli("book", write(copy / "book.yaml", "\n".join(lines))) == 2
    said = capsys.readouterr().err
    assert [n for n in range(1, 10) if f"book.yaml:{n}:" not in said] == [4]
    assert pdf.read_bytes() == before


def test_workers_make_a_japanese_book_and_its_word_file(tmp_path, monkeypatch):
    import docx

    from calclib.run.batch.pools import locally

    monkeypatch.setattr(build, "locally", locally)
    book = write(project(tmp_path), "heading: {en: Piers, ja: 橋脚}\nchapters: [span.yaml]\n")
    assert cli("book", book, "--lang", "ja", "--docx", "--jobs", 1) == 0
    lines, sound = verify_file(tmp_path / "out" / "book.pdf")
    assert sound, lines
    word = docx.Document(io.BytesIO((tmp_path / "out" / "book.docx").read_bytes()))
    assert {"橋脚", "照査結果一覧", "第1章　G1"} <= {par.text for par in word.paragraphs}


def test_single_reports_take_the_same_calls(issued, kernel, tmp_path):
    (path := tmp_path / "one.pdf").write_bytes(
        pdf := files_of(kernel, issued / "span.yaml")[".pdf"]
    )
    assert [report.pages for report in read_reports(path)] == [range(1, len(pages(pdf)) + 1)]
    assert verify_file(path)[1]
    assert diff_files(path, path, "en").heading == "Changes: Span"
    with pytest.raises(InputError, match="two of a kind"):
        diff_files(path, issued / "out" / "book.pdf", "en")


def test_a_book_still_verifies_with_a_comment_and_both_signatures(issued, tmp_path, capsys):
    pytest.importorskip("pyhanko")
    viewer = Viewer((issued / "out" / "book.pdf").read_bytes())
    viewer.add("Highlight", *viewer.find("Checks failed"), "Why so long?")
    pdf = viewer.saved()
    for role in ("designer", "checker"):
        make_key(tmp_path, role)
        pdf = signed(pdf, role, read_key(tmp_path / f"{role}.p12", PASSWORD))
    (path := tmp_path / "signed.pdf").write_bytes(pdf)
    lines, sound = verify_file(path)
    assert sound, lines
    assert any("(S3)" in line and "Why so long?" in line for line in lines)
    assert cli("comments", path) == 0
    assert "S3" in capsys.readouterr().out
