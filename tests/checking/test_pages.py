"""`verify` on PDFs: what was added honestly, what was altered, and what a later release changes."""

import io
import json
import re
import subprocess
import sys
from dataclasses import replace

import pypdf
import pypdfium2
import pytest
from pypdf import annotations
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    TextStringObject,
)
from support import ROOT, cli, own_case

from calclib import phrases
from calclib.checking.pages.glyphs import Run
from calclib.checking.pages.matching import Stream
from calclib.checking.pages.script import Piece
from calclib.core.text import Text
from calclib.document.record import record
from calclib.notebook.executed.report import report
from calclib.run.case import read_case
from calclib.run.runner import calculate, prepare
from calclib.typeset import numbers, substitution
from calclib.typeset.element import El
from calclib.writers.pdf import file as typeset

STORED = ROOT / "tests" / "stored"
REASON = "Stiffened, as calculation 4.2 shows."
CELLS = (
    "md:# Simple beam\nA span of 6.25 m would need more.\n\n1. 2 bearings\n2. 1.25 m apart",
    "L = calc.input('L', 'm', 'Span')\nw = calc.input('w', 'kN/m', 'Load')\n"
    "W = calc.input('W', 'cm^3', 'Section modulus')\nf = calc.input('f', 'MPa', 'Strength')",
    "md:## Bending",
    "M = calc.step('M', w * (L - L / 10) ** 2 / 8, unit='kN*m', text='Moment')\n"
    "calc.premise('short', L <= quantity('7 m'), 'The span is short')\n"
    "calc.check('bending', M / W / f, text='Bending')\ncalc.not_checked('Deflection')",
    "calc.finish()",
)
BLANK = (300, 60, 520, 110)
BANNER = (50, 680, 540, 740)
CHANGES = {
    "passing": ("L: 6 m, w: 12 kN/m", "title: {revision: B}"),
    "failing": ("L: 6 m, w: 40 kN/m", "title: {revision: A}"),
    "waived": ("L: 8 m, w: 12 kN/m", f"waive: {{short: '{REASON}'}}"),
    "loads": ("L: 6 m, loads: loads.csv", "title: {revision: 0}\nlang: ja"),
}


@pytest.fixture(scope="module")
def typed(kernel, tmp_path_factory):
    """Gives a case's document, set afresh from one run of its notebook."""
    folder, runs = tmp_path_factory.mktemp("pages"), {}
    (folder / "loads.csv").write_text("name,w [kN/m]\nD,12\nD+L,40\nD+W,17\n")

    def document(name):
        if name not in runs:
            inputs, more = CHANGES[name]
            inputs = f"{{{inputs}, W: 900 cm^3, f: 140 MPa}}"
            path = own_case(folder, *CELLS, inputs=inputs, more=more, parameters="")
            runs[name] = (job := prepare(read_case(path))), *calculate(job, kernel, 120)
        job, notebook, result = runs[name]
        return report(notebook, replace(result), folder, job.case.firm)

    return document


@pytest.fixture(scope="module")
def pdfs(typed):
    made = {name: typeset.write_pdf(typed(name)) for name in CHANGES}
    return made | {path.stem: path.read_bytes() for path in STORED.glob("*.pdf")}


@pytest.fixture
def verify(tmp_path, capsys):
    def run(pdf):
        (tmp_path / "r.pdf").write_bytes(pdf)
        code, said = cli("verify", tmp_path / "r.pdf"), capsys.readouterr()
        return code, said.out + said.err

    return run


def edited(pdf, change, **options):
    writer = pypdf.PdfWriter(io.BytesIO(pdf), **options)
    change(writer)
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def entries(**items):
    def value(item):
        if isinstance(item, tuple):
            return ArrayObject(map(FloatObject, item))
        if isinstance(item, str):
            return NameObject(item) if item.startswith("/") else TextStringObject(item)
        return item

    return DictionaryObject({NameObject(f"/{key}"): value(item) for key, item in items.items()})


def drawing(operators):
    stream = DecodedStreamObject()
    stream.set_data(operators.encode())
    font = entries(Type="/Font", Subtype="/Type1", BaseFont="/Helvetica")
    stream.update(entries(Resources=entries(Font=entries(Added=font))))
    return stream


def words(text, x=320, y=80):
    return f"BT /Added 12 Tf {x} {y} Td ({text}) Tj ET "


def sheet(operators):
    page, stream = pypdf.PageObject.create_blank_page(None, 595, 842), drawing(operators)
    page.update(entries(Resources=stream.pop("/Resources"), Contents=stream))
    return page


def draw(operators, pages=slice(1)):
    return lambda writer: [page.merge_page(sheet(operators)) for page in writer.pages[pages]]


def annotate(annotation):
    return lambda writer: writer.add_annotation(0, annotation())


def stamp(text, box=BLANK, kind="/Stamp", **more):
    def change(writer):
        looks = drawing(words(text, 5, 5))
        looks.update(entries(Subtype="/Form", BBox=(0, 0, box[2] - box[0], box[3] - box[1])))
        looks = entries(N=writer._add_object(looks))
        writer.add_annotation(0, entries(Subtype=kind, Rect=box, AP=looks, **more))

    return change


def highlight():
    left, bottom, right, top = BANNER
    corners = (left, top, right, top, left, bottom, right, bottom)
    return entries(Subtype="/Highlight", Rect=BANNER, QuadPoints=corners, C=(1, 1, 0))


def cover(text):
    return lambda writer: writer.insert_page(sheet(words(text)), 0)


def restrict(algorithm, password=""):
    return lambda writer: writer.encrypt(password, "owner", algorithm=algorithm)


def in_order(pdf, order, other=None):
    """A negative index takes that page of the other file."""
    writer, own = pypdf.PdfWriter(), pypdf.PdfReader(io.BytesIO(pdf))
    for index in order:
        source = pypdf.PdfReader(io.BytesIO(other if index < 0 else pdf))
        writer.add_page(source.pages[abs(index)], excluded_keys=["/Annots"])
    writer.add_attachment("result.json", own.attachments["result.json"][0])
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


BOTH_LAYOUTS = pytest.mark.parametrize("name", ["failing", "first-failing"])


@pytest.mark.parametrize("name", CHANGES)
def test_a_new_report_verifies_with_nothing_left_over(verify, pdfs, name):
    code, said = verify(pdfs[name])
    assert (code, "agrees with the attached trace.\nVERIFIED:" in said) == (0, True), said


@BOTH_LAYOUTS
@pytest.mark.parametrize(
    ("change", "listed"),
    [
        (annotate(lambda: annotations.Text(rect=(70, 700, 90, 720), text="Why?")), "note that"),
        (annotate(highlight), "highlight"),
        (stamp("RECEIVED 20.12.2026"), "stamp that says 'RECEIVED 20.12.2026'"),
        (annotate(lambda: annotations.FreeText(text="See 2026.12.20", rect=BLANK)), "text box"),
        (lambda writer: writer.pages[1].rotate(90), "page 2: turned"),
        (cover("Transmittal 17, 20.12.2026"), "added page: Transmittal 17"),
        (annotate(lambda: annotations.Text(rect=(9, 9, 29, 29), text="0.90 to PASS")), "to PASS"),
        (stamp("Checked OK 20.12.2026"), "Checked OK"),
        (cover("Viaduct, chainage 0.250 km, version 0.10"), "chainage"),
        (restrict("AES-256"), "encryption"),
        (restrict("AES-128"), "encryption"),
        (restrict("RC4-128"), "encryption"),
    ],
)
def test_an_honest_addition_is_listed(verify, pdfs, name, change, listed):
    code, said = verify(edited(pdfs[name], change))
    assert (code, listed in said, "apart from the additions" in said) == (0, True, True), said


@BOTH_LAYOUTS
def test_a_signature_in_an_incremental_update_is_listed(verify, pdfs, name):
    sign = stamp("Signed 2026.12.20", kind="/Widget", FT="/Sig", V=entries(Type="/Sig"))
    signed = edited(pdfs[name], sign, incremental=True)
    code, said = verify(signed)
    assert (signed.startswith(pdfs[name]), code, "a signature" in said) == (True, 0, True), said


def test_a_pdf_that_needs_a_password_is_refused(verify, pdfs):
    code, said = verify(edited(pdfs["failing"], restrict("AES-256", "secret")))
    assert (code, "needs a password" in said) == (2, True)


def restyle(old, new):
    def change(writer):
        content = writer.pages[0].get_contents()
        content.set_data(content.get_data().replace(old, new))
        writer.pages[0].replace_contents(content)

    return change


def redrawn(change):
    """`change` gets page 1's operators, and where the white word of the verdict is among them."""

    def apply(writer):
        content = writer.pages[0].get_contents()
        data = content.get_data()
        start = data.index(
            b"BT", data.index(b"1 1 1 scn") if b"1 1 1 scn" in data else data.index(b" 1 scn")
        )
        content.set_data(
            change(data[:start], data[start : (end := data.index(b"ET", start) + 2)]) + data[end:]
        )
        writer.pages[0].replace_contents(content)

    return apply


def offered_as_fail(before, word):
    """Its first letter is not drawn."""
    word = re.sub(rb"\(\\000(\\\d{3}|\\.|.)", b"(", word, count=1)
    return before + b"/Span<</ActualText(FAIL)>>BDC " + word + b" EMC"


@BOTH_LAYOUTS
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (redrawn(offered_as_fail), "shows other characters"),
        (redrawn(lambda before, word: before + b"1 0 0 1 0 90 cm " + word), "moved about"),
        (draw(words("PASS")), "not the trace's: PASS"),
        (draw(words("PASS"), slice(None)), "not the trace's: PASS"),
        (draw(words("0.976"), slice(None)), "not the trace's: 0.976"),
        (draw("1 g 50 680 490 60 re f"), "verdict on page 1 is covered"),
        (restyle(b"0 Tr", b"3 Tr"), "cannot be seen"),
        (lambda writer: setattr(writer.pages[0].cropbox, "top", 600), "cannot be seen"),
        (stamp("PASS"), "stamp that says 'PASS'"),
        (stamp("Ratio 0.976"), "0.976"),
        (stamp("RECEIVED", BANNER), "lies over the verdict"),
        (annotate(lambda: entries(Subtype="/Redact", Rect=BANNER)), "a redaction lies over"),
        (annotate(lambda: annotations.Rectangle(BANNER, interior_color="ffffff")), "the verdict"),
        (stamp("All checks OK"), "All checks OK"),
        (cover("Result: PASS"), "page 1 was added"),
        (cover("Greatest ratio 0.97"), "page 1 was added"),
    ],
)
def test_what_would_mislead_the_eye_is_a_mismatch(verify, pdfs, name, change, message):
    code, said = verify(edited(pdfs[name], change))
    assert (code, message in said) == (1, True), said


@BOTH_LAYOUTS
def test_a_drawing_beside_the_verdict_is_pointed_out(verify, pdfs, name):
    scribble = "300 80 m " + "".join(f"{300 + 4 * i} {80 + i % 2 * 20} l " for i in range(30)) + "S"
    code, said = verify(edited(pdfs[name], draw(scribble)))
    assert (code, "a picture beside" in said, "VERIFIED:" in said) == (0, True, False), said


@pytest.mark.parametrize("name", ["loads", "first-loads-ja"])
def test_a_ratio_is_not_excused_by_revision_0(verify, pdfs, name):
    code, said = verify(edited(pdfs[name], draw(words("0.976"))))
    assert (code, "not the trace's: 0.976" in said) == (1, True), said


@pytest.mark.parametrize("name", ["failing", "first-failing", "first-firm-us"])
@pytest.mark.parametrize("kind", ["same", "swapped", "repeated", "dropped", "revised", "appended"])
def test_pages_keep_their_order(verify, pdfs, name, kind):
    *most, last = pages = range(len(pypdf.PdfReader(io.BytesIO(pdfs[name])).pages))
    order = {
        "same": pages,
        "swapped": [0, 2, 1, *pages[3:]],
        "repeated": [*pages, last],
        "dropped": most,
        "revised": [0, -1, *pages[2:]],
        "appended": [*pages, -1],
    }[kind]
    code, said = verify(in_order(pdfs[name], order, pdfs["passing"]))
    assert code == (kind != "same"), said


def changed(content, old, new):
    """With one text, or every element of one tag or step, replaced."""
    if isinstance(content, str):
        return content.replace(old, new) if isinstance(new, str) else content
    if not isinstance(new, str) and old in (content.tag, content.attrs.get("step")):
        return new(content)
    return El(content.tag, *(changed(c, old, new) for c in content.children), **content.attrs)


def unbracketed(fence):
    return El("mrow", *fence.children)


def inverted(fraction):
    return El("mfrac", *fraction.children[::-1])


FORGERIES = [
    ("failing", "145.8", "125.8"),
    ("failing", "900", "990"),
    ("failing", "1.157", "0.957"),
    ("failing", "1.157", "1"),
    ("failing", "FAIL", "PASS"),
    ("failing", "FAIL", "GOOD"),
    ("failing", "−", "+"),
    ("failing", ">", "≤"),
    ("failing", "kN·m", "N·m"),
    ("failing", "mfence", unbracketed),
    ("failing", "mfrac", inverted),
    ("failing", "Deflection", "Nothing"),
    ("failing", "Not checked", "Also checked"),
    ("failing", "Moment", "Shear"),
    ("failing", "notice", lambda notice: El("seq")),
    ("failing", "M", lambda step: El("step", *step.parts[:2], El("body"), **step.attrs)),
    ("waived", " with waiver", ""),
    ("waived", REASON, ""),
    ("waived", "WAIVED", "HOLDS"),
    ("loads", "0.492", "0.392"),
    ("loads", "17", "11"),
    ("loads", "NG", "OK"),
]


@pytest.mark.parametrize(
    ("with_record", "name", "old", "new"),
    [*((True, *case) for case in FORGERIES), *((False, *case) for case in FORGERIES[::4])],
)
def test_a_forgery_is_found_even_if_the_record_is_forged_too(
    verify, typed, name, old, new, with_record
):
    document = typed(name)
    blocks = [changed(block, old, new) for block in document.blocks]
    data = json.loads(document.attachment)
    forged = record(blocks, document.labels, title_block=True)
    assert forged != data["printed"]
    data |= {"printed": forged} if with_record else {}
    document = replace(document, blocks=blocks, attachment=json.dumps(data).encode())
    code, said = verify(typeset.write_pdf(document))
    assert (code, "MISMATCH, first at pages" in said) == (1, True), said


@pytest.mark.parametrize("keys", [["printed"], ["printed", "premises"]])
def test_a_report_without_its_record_is_a_mismatch(verify, typed, keys):
    document = typed("waived")
    data = {k: v for k, v in json.loads(document.attachment).items() if k not in keys}
    code, said = verify(typeset.write_pdf(replace(document, attachment=json.dumps(data).encode())))
    assert (code, "lost its record" in said) == (1, True), said


@pytest.fixture
def later_release(monkeypatch, tmp_path):
    """Other words, another page, and other numbers."""
    words = {
        key: Text(*(f"{text(lang)} *" for lang in ("en", "ja")))
        for key, text in phrases._phrases().items()
    }
    words |= {"pass": Text("OK", "OK"), "fail": Text("NG", "NG"), "ratio": Text("Usage", "比")}
    monkeypatch.setattr(phrases, "_phrases", lambda: words)
    template = (typeset.TEMPLATES / "report.typ").read_text("utf-8")
    assert '"a4"' in template
    template = template.replace('"a4"', '"us-letter"').replace("size: 9pt", "size: 11pt")
    (tmp_path / "report.typ").write_text(template, "utf-8")
    monkeypatch.setattr(typeset, "TEMPLATES", tmp_path)

    def longer(value, digits=4):
        return replace(found := numbers.printed(value, digits + 2), text=found.decimal)

    monkeypatch.setattr(substitution, "printed", longer)


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pdf")), ids=lambda path: path.name)
def test_stored_pdfs_verify_under_a_later_release(verify, later_release, path):
    code, said = verify(path.read_bytes())
    has_other_text = path.stem in ("first-firm-us", "first-odd-prose", "recorded-loads")
    assert (code, "EXCEPT" in said) == (0, has_other_text), said


@pytest.mark.parametrize("name", CHANGES)
def test_a_later_releases_own_pdfs_verify_too(verify, pdfs, typed, later_release, name):
    later = typeset.write_pdf(typed(name))
    assert later != pdfs[name]
    for pdf in (later, pdfs[name]):
        code, said = verify(pdf)
        assert (code, "EXCEPT" in said) == (0, False), said


def test_verify_loads_nothing_that_prints():
    script = (
        "import sys, pathlib; from calclib.checking.verify.report import Verification\n"
        "from calclib.readers.result_file import read_stored\n"
        "assert not Verification(read_stored(pathlib.Path(sys.argv[1]))).mismatches\n"
        "print(*sorted(m for m in sys.modules if m.startswith(('typst', 'calclib.typeset.', "
        "'calclib.document', 'calclib.writers', 'calclib.phrases'))))"
    )
    command = [sys.executable, "-c", script, STORED / "first-loads-ja.pdf"]
    said = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1]
    assert said.split() == [b"calclib.typeset.element"]


@pytest.mark.parametrize("numeral", ["-", "2", "6"])
def test_a_digit_or_sign_beside_a_number_is_a_mismatch(verify, pdfs, numeral):
    texts = [page.get_textpage() for page in pypdfium2.PdfDocument(pdfs["failing"])]
    at, found = next((i, f) for i, t in enumerate(texts) if (f := t.search("900").get_next()))
    x, y, *_ = texts[at].get_charbox(found[0])
    code, said = verify(edited(pdfs["failing"], draw(words(numeral, x - 8, y), slice(at, at + 1))))
    assert (code, "drawn over" in said) == (1, True), said


def test_a_digit_on_the_page_before_is_not_taken_for_a_steps_number():
    texts = [(1, "1"), (1, "."), (1, "5"), (2, "Header"), (2, "5"), (2, "Stiffness")]
    stream = Stream([Run(page, order, 10, text) for order, (page, text) in enumerate(texts)])
    assert list(stream.find(Piece(text="5Stiffness", place="step 5"), 0)) == [4, 5]


@pytest.mark.parametrize("name", ["failing", "first-firm-us"])
@pytest.mark.parametrize("angle", [90, 180, 270])
def test_pages_that_are_drawn_on_their_side(verify, pdfs, name, angle):
    def flatten(writer):
        for page in writer.pages[::2]:
            page.rotate(angle).transfer_rotation_to_content()

    code, said = verify(edited(pdfs[name], flatten))
    assert (code, "page 1: turned" in said) == (0, True), said
    covered = edited(pdfs[name], draw("1 g 50 680 490 60 re f"))
    code, said = verify(edited(covered, flatten))
    assert (code, "is covered" in said) == (1, True), said


@pytest.mark.parametrize(
    "change",
    [
        lambda pdf: pdf.replace(b"trailer\n<<", b"trailer\n<</Prev 0"),
        lambda pdf: b"\r\n" + pdf + b"\0" * 300,
    ],
)
def test_what_every_viewer_passes_over_is_no_damage(verify, pdfs, change):
    pdf = change(pdfs["first-failing"])
    assert (pdf != pdfs["first-failing"], verify(pdf)[0]) == (True, 0)


def test_pages_that_were_set_again_are_neither_verified_nor_accused(verify, pdfs):
    def set_again(writer):
        """As Ghostscript does: fonts of its own, with a wrong table of their characters."""
        writer.add_metadata({"/Producer": "GPL Ghostscript"})
        for page in writer.pages:
            content, resources = page.get_contents(), page["/Resources"]
            content.set_data(re.sub(rb"/f(\d)", rb"/R\1", content.get_data()))
            page.replace_contents(content)
            fonts = {f"R{name[2:]}": font for name, font in resources["/Font"].items()}
            resources.update(entries(Font=entries(**fonts)))
            for font in fonts.values():
                font.get_object().pop("/ToUnicode", None)

    code, said = verify(edited(pdfs["first-failing"], set_again))
    assert (code, "Ghostscript') has drawn the pages again" in said) == (2, True), said
    assert "MISMATCH" not in said
