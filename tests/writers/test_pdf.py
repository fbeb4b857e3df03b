"""The short cuts of the PDF writer give what Typst gives when left to itself."""

import io
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdf
import pypdfium2
import pytest

from calclib.core.errors import CalcError
from calclib.document.book import Book
from calclib.document.firm import Firm
from calclib.document.report import Document, contents, numbered
from calclib.resources import TEMPLATES
from calclib.typeset.element import El, row, table
from calclib.typeset.linebreak import equation
from calclib.writers.pdf.book import write_book_pdf
from calclib.writers.pdf.file import write_pdf
from calclib.writers.pdf.objects import Objects

ODD = 'See 3 0 R (U1x0y0) /Next 2 0 R \\ " ) #panic() `'


def symbol(letter, script, **link):
    return El("mrow", El("msub", El("mi", letter), El("mtext", script)), **link)


def step(prefix, number, title="Stress in the flange"):
    """It cites the step of half its number."""
    used = symbol("σ", str(number // 2), to=f"{prefix}step-{number // 2}")
    line = equation([symbol("σ", str(number)), El("mo", "="), El("mfrac", used, El("mn", "2"))])
    parts = El("title", title), El("source", "[N] (20)"), El("body", line)
    return El("step", *parts, number=f"S{number}", id=f"{prefix}step-{number}", check=number == 3)


def tables():
    raised = El("math", El("msubsup", El("mi", "β"), El("mi", "y"), El("mn", "2")))
    cells = [
        ("1", "Short", "0.25", El("math", symbol("I", "l,l,l,l"))),
        ("12", "A long description that has to wrap " * 4, "2.2×10⁻⁶ m⁻¹", "WWW"),
        ("3", "フランジ（はり）の板厚、SM490 材。" * 3, "荷重D+L「常時」、（注）", ""),
        ("4", ["two", El("break"), El("small", "lines")], "1", ""),
        ("4a", [El("break"), "x"], "", raised),
        ("", "", [], ""),
        ("4b", "One line", ["1", El("break"), ""], ""),
        ("5", "", El("bar", ratio=0.5, status="pass"), El("math", symbol("W", "m"))),
        ("6", "\U0001f600", El("strong", "AVATAR To"), El("math", symbol("I", "m"))),
    ]
    rows = [row(*one, strong=n == 4, search=f"name_{n}") for n, one in enumerate(cells)]
    head = ["No.", "What", "Value", "記"]
    return [
        table(["auto", "1fr", "auto", "auto"], head, rows * 7, "rlrc"),
        table(["auto", "3fr", "1fr", "auto"], head, rows[:2]),
        table(["auto"] * 4, head, rows[:3]),  # too wide for the page
    ]


def report(prefix="", steps=30, lang="en", heading="Steps"):
    blocks = [El("heading", heading, level=1), *(step(prefix, n) for n in range(steps))]
    blocks += [step(prefix, steps, "A title that needs a second line " * 5)]
    blocks = numbered([*blocks, El("heading", "Tables", level=1), *tables()], lang)
    for block in (block for block in blocks if block.tag == "heading"):
        block.attrs["id"] = prefix + block.attrs["id"]
    return Document("A report", [contents(blocks, lang), *blocks], lang, {"element": prefix})


def book(firm=None, steps=(30, 5), revision="A"):
    parts, entries = [], []
    for n, count in enumerate(steps):
        part = report(f"c{n}-", count, heading=ODD)
        for heading in (block for block in part.blocks if block.tag == "heading"):
            heading.attrs["level"] = 2
        part.blocks.insert(0, El("heading", f"Chapter {n}", level=1, id=f"chapter-{n}"))
        part.blocks.append(El("par", El("ref", "S2 of the first", to="c0-step-2")))
        parts.append(part)
        link = El("ref", f"Chapter {n}", to=f"chapter-{n}")
        entries.append(El("entry", El("number", str(n)), link, target=f"chapter-{n}"))
    blocks = [El("heading", "Summary", level=1, id="book-summary"), tables()[1]]
    front = Document("A book", [*blocks, El("contents", El("label", "All"), *entries)], "en", {})
    own = {"revision": revision}
    return Book(
        [replace(p, firm=firm or Firm(), title=p.title | own) for p in (front, *parts)],
        {"book.json": b"{}"},
    )


@pytest.fixture
def same_layout(tmp_path):
    """A firm's own layout makes a book be set in one piece."""
    (tmp_path / "report.typ").write_bytes((TEMPLATES / "report.typ").read_bytes())
    return Firm(template=tmp_path)


def assert_same_pages(first, second):
    for one, other in zip(pypdfium2.PdfDocument(first), pypdfium2.PdfDocument(second), strict=True):
        a, b = (page.render(1.5).to_numpy().astype(int) for page in (one, other))
        assert np.abs(a - b).max() < 32


def links(pdf):
    """Each link's page and text, and the page and the first words where it leads."""
    reader = pypdf.PdfReader(io.BytesIO(pdf), strict=True)
    texts = [page.get_textpage() for page in pypdfium2.PdfDocument(pdf)]
    for number, page in enumerate(reader.pages):
        for link in (entry.get_object() for entry in page.get("/Annots", ())):
            target, _, left, top, _ = link["/Dest"]
            there = reader.get_page_number(target.get_object())
            said = texts[number].get_text_bounded(*map(float, link["/Rect"]))
            found = texts[there].get_text_bounded(left, top - 22, left + 24, top - 8)
            yield number, said, there, found.strip()


def test_a_symbol_leads_to_its_step():
    pdf = write_pdf(report(steps=60))
    symbols = [link for link in links(pdf) if "S" in link[3] and re.search(r"\d", link[1])]
    pairs = {(re.sub(r"\D", "", said), found) for _, said, _, found in symbols if "S" not in said}
    assert pairs >= {(str(n), f"S{n}") for n in range(31)}
    assert all(said in found for said, found in pairs)  # each digit is a link too
    assert any(page != there for page, _, there, _ in symbols)
    assert b"calclib:" not in pdf


@pytest.mark.parametrize("numbers", [[1], [0, 0, 1]])
def test_a_link_needs_one_target(numbers):
    with pytest.raises(CalcError, match="there is no single step-0"):
        write_pdf(Document("A report", [step("", n) for n in numbers], "en", {}))


@pytest.mark.parametrize(
    ("today", "another_way"),
    [
        (b"/Subtype/Link", b"/Subtype /Link"),
        (b"/URI(calclib:to", b"/URI (calclib:to"),
        (b"/URI(calclib:at", b"/URI (calclib:at"),
        (b"/Annots[", b"/Annots ["),
        (b"/URI(calclib:to/step-0)", b"/URI<%b>" % b"calclib:to/step-0".hex().upper().encode()),
    ],
)
def test_links_that_typst_writes_another_way_are_an_error(monkeypatch, today, another_way):
    def respelt(pdf):
        assert today in pdf
        objects = Objects(pdf)
        objects.bodies = [body.replace(today, another_way) for body in objects.bodies]
        return objects

    monkeypatch.setattr("calclib.writers.pdf.file.Objects", respelt)
    with pytest.raises(CalcError, match=r"could not be joined|there is no single"):
        write_pdf(Document("A report", [step("", 0), step("", 1)], "en", {}))


def test_words_that_look_like_a_link_are_only_words():
    words = "/URI(calclib:to/step-0)"
    pdf = write_pdf(Document(words, [El("heading", words, level=1), step("", 0)], "en", {}))
    assert pypdf.PdfReader(io.BytesIO(pdf)).outline[0].title == words


def test_the_bytes_do_not_depend_on_earlier_reports():
    code = "import sys, test_pdf as t; sys.stdout.buffer.write(t.write_pdf(t.report(steps=9)))"
    path = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); "
    alone = subprocess.run([sys.executable, "-c", path + code], capture_output=True, check=True)
    write_pdf(report(steps=12))
    assert write_pdf(report(steps=9)) == alone.stdout


def structure(pdf):
    """The tags in order, each with its depth and page, once their cross-references are checked."""
    reader = pypdf.PdfReader(io.BytesIO(pdf), strict=True)
    root = reader.root_object["/StructTreeRoot"]
    nums, names = root["/ParentTree"]["/Nums"], root["/IDTree"]["/Names"]
    parents, heads = (dict(zip(a[::2], a[1::2], strict=True)) for a in (nums, names))
    assert (len(heads), list(heads)) == (len(names) / 2, sorted(heads))

    def walk(reference, parent, depth):
        tag = reference.get_object()
        assert tag.raw_get("/P") == parent
        assert "/ID" not in tag or heads[tag["/ID"]] == reference
        cited = [name for entry in tag.get("/A", ()) for name in entry.get("/Headers", ())]
        page = reader.get_page_number(tag["/Pg"]) if "/Pg" in tag else None
        yield (
            depth,
            tag["/S"],
            tag.get("/T"),
            page,
            [heads[n].get_object()["/K"] != [] for n in cited],
        )
        for kid in tag["/K"]:
            if isinstance(kid, pypdf.generic.IndirectObject):
                yield from walk(kid, reference, depth + 1)
            elif isinstance(kid, int):
                assert parents[tag["/Pg"]["/StructParents"]].get_object()[kid] == reference
            elif kid["/Type"] == "/OBJR":
                assert parents[kid["/Obj"]["/StructParent"]] == reference

    return list(walk(root["/K"][0], reader.root_object.raw_get("/StructTreeRoot"), 0))


def bookmarks(pdf):
    reader = pypdf.PdfReader(io.BytesIO(pdf), strict=True)

    def read(item):
        if isinstance(item, list):
            return [*map(read, item)]
        return item.title, reader.get_destination_page_number(item), item.top

    places = {name: read(place) for name, place in reader.named_destinations.items()}
    return read(reader.outline), places, dict(reader.attachments)


def test_a_bound_book_is_the_book_set_in_one_piece(same_layout, monkeypatch):
    bound = write_book_pdf(book(), jobs=2)
    assert_same_pages(bound, write_book_pdf(book(same_layout)))
    monkeypatch.setattr("calclib.writers.pdf.book._bound", lambda *_: None)
    whole = write_book_pdf(book())
    assert bound != whole
    assert bookmarks(bound) == bookmarks(whole)
    assert bookmarks(bound)[0][2][0][0].endswith(ODD)
    assert list(links(bound)) == list(links(whole))
    assert structure(bound) == structure(whole)
    assert re.findall(rb"pdfaid:(?:part|conformance)>(\w)<", bound) == [b"3", b"B"]


class Kept:
    def __init__(self):
        self.pdfs = {}
        self.get, self.put = self.pdfs.get, self.pdfs.__setitem__


def test_only_what_changed_is_set_again():
    kept = Kept()
    write_book_pdf(book(steps=(3, 3)), kept)
    count = len(kept.pdfs)
    again = book(steps=(3, 3), revision="B")
    assert (write_book_pdf(again, kept), len(kept.pdfs)) == (write_book_pdf(again), count)
    longer = book(steps=(30, 3))  # the second chapter's contents now name other pages
    assert write_book_pdf(longer, kept) == write_book_pdf(longer)
