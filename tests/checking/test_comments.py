import io
import re

import openpyxl
import pypdf
import pytest
from marking import Viewer
from pypdf.generic import ByteStringObject
from support import ROOT, cli, files_of, own_case

from calclib.checking.comments.places import Subject
from calclib.checking.comments.register import Register
from calclib.checking.comments.revision import Reading, fate
from calclib.core.stored.result import Result
from calclib.sheet.sheet import Sheet

STORED = ROOT / "tests/stored"
INPUTS = """
L = calc.input("L", "m", "Clear span")
w = calc.input("w", "kN/m", "Line load")
"""
FIRST = """
calc.step("R", w * L / 2, unit="kN", text="End reaction")
M = calc.step("M", w * L**2 / 8, unit="kN*m", text="Midspan moment")
calc.step("a", L / 4, unit="m", text="Quarter point")
calc.step("c", L / 300, unit="mm", text="Camber")
calc.check("bending", M / calc.input("M_a", "kN*m", "Capacity"), text="Bending strength")
"""
SECOND = """
calc.step("W", w * L, unit="kN", text="Whole load")
calc.step("R", w * L / 2, unit="kN", text="End reaction")
M = calc.step("M", w * L**2 / 8, unit="kN*m", text="Midspan moment")
calc.step("a", 0.25 * L, unit="m", text="Quarter point")
calc.check("bending", M / calc.input("M_a", "kN*m", "Capacity"), text="Bending strength")
"""


@pytest.fixture(scope="module")
def revisions(kernel, tmp_path_factory):
    made = []
    for steps, load in ((FIRST, 10), (SECOND, 12)):
        folder = tmp_path_factory.mktemp("revision")
        case = own_case(
            folder,
            INPUTS,
            "md:## Actions\nThe beam rests on two walls.",
            steps,
            inputs=f"{{L: 6 m, w: {load} kN/m, M_a: 50 kN*m}}",
            parameters="L = '6 m'\nw = '1 kN/m'\nM_a = '1 kN*m'",
        )
        (path := folder / "beam.pdf").write_bytes(files_of(kernel, case)[".pdf"])
        made.append(path)
    return made


@pytest.fixture
def viewer(revisions):
    return Viewer(revisions[0].read_bytes())


def rows_of(viewer, folder, newer=None):
    (path := folder / "beam.pdf").write_bytes(viewer.saved())
    register = Register(path, newer)
    assert not register.warnings
    return {row["text"]: row for row in register.rows}


def in_margin(box, left=570):
    middle = (box[1] + box[3]) / 2
    return (left, middle - 10, left + 20, middle + 10)


def test_each_kind_of_mark_finds_its_step(viewer, tmp_path):
    page, box = viewer.find("Midspan moment")
    left, bottom, right, top = box
    viewer.add("Highlight", page, box, "highlight", T="K", M="D:20260102030405Z")
    viewer.add("Text", page, in_margin(box), "note")
    viewer.add("FreeText", page, in_margin(box, 5), "text")
    viewer.add("FreeText", page, (5, 5, 50, 20), "call-out", CL=[left, bottom, 50, 20])
    viewer.add(
        "Line", page, (0, 0, 500, 800), "arrow", L=[9, 9, right, top], LE=["/None", "/OpenArrow"]
    )
    viewer.add("Ink", page, (0, 0, 595, 842), "ink", InkList=[[left, top, right, bottom]])
    viewer.add("Square", page, (left, bottom, right, viewer.find("End reaction")[1][3]), "box")
    viewer.add("StrikeOut", *viewer.find("Line load"), "input")
    viewer.add("Underline", *viewer.find("Bending strength", 1), "page 1")
    viewer.add("Highlight", *viewer.find("two walls"), "prose")
    viewer.add("Text", 0, (300, 150, 320, 170), "nowhere")
    rows = rows_of(viewer, tmp_path)
    assert {text: row["name"] for text, row in rows.items()} == {
        **dict.fromkeys(("highlight", "note", "text", "call-out", "arrow", "ink"), "M"),
        "box": "R\nM",
        "input": "w",
        "page 1": "bending",
        "prose": "",
        "nowhere": "",
    }
    said = [rows["highlight"][key] for key in ("step", "quote", "value", "author", "date")]
    assert said == ["5", "Midspan moment", "45 kN·m", "K", "2026-01-02"]  # 10 × 6² / 8
    assert rows["prose"]["quote"] == "two walls"


def test_what_became_of_each_step(viewer, revisions, tmp_path):
    for title in ("Clear span", "Midspan moment", "Quarter point", "Camber"):
        viewer.add("Highlight", *viewer.find(title), title)
    viewer.add("Highlight", *viewer.find("Bending strength", 1), "check")
    viewer.add("Highlight", *viewer.find("PASS"), "verdict")
    fates = {text: row["fate"] for text, row in rows_of(viewer, tmp_path, revisions[1]).items()}
    turned = r"VERDICT TURNED: PASS → FAIL; value changed: 0\.90* PASS → 1\.080? FAIL"
    assert re.fullmatch(turned, fates.pop("check"))
    assert re.fullmatch(turned, fates.pop("verdict"))
    assert fates == {
        "Clear span": "unchanged",
        "Midspan moment": "value changed: 45 kN·m → 54 kN·m; now step 6",
        "Quarter point": "formula, range or source changed; now step 7",
        "Camber": "removed or renamed",
    }


def test_replies_states_and_other_ways_to_hold_text(viewer, tmp_path):
    at = viewer.find("Camber")
    first = viewer.add("Highlight", *at, "根拠は？")
    reply = viewer.add("Text", *at, "See the drawing", IRT=first, T="D")
    viewer.add("Text", *at, "Seen", IRT=reply, T="K")
    for state in ("Rejected", "Accepted"):
        viewer.add("Text", *at, f"{state} set by K", IRT=first, T="K", State=state)
    viewer.add("Text", *at, RC="<?xml version='1.0'?><body><p>a &lt; <b>b</b></p><p>c</p></body>")
    holder = viewer.add("Text", *at)
    holder.get_object()[pypdf.generic.NameObject("/Popup")] = viewer.add("Popup", *at, "pop-up")
    viewer.add("StrikeOut", *at, IRT=viewer.add("Caret", *at, "Precamber"), RT="/Group")
    for encoding in ("utf-8-sig", "cp932"):
        viewer.add("Text", *at, ByteStringObject(f"そりの値 {encoding}".encode(encoding)))
    rows = rows_of(viewer, tmp_path)
    assert rows.keys() == {"根拠は？", "a < b\nc", "pop-up", "Precamber"} | {
        "そりの値 utf-8-sig",
        "そりの値 cp932",
    }
    assert rows["根拠は？"]["replies"] == "D: See the drawing\nK: Seen"
    assert rows["根拠は？"]["state"] == "accepted (K)"
    assert (rows["Precamber"]["kind"], rows["Precamber"]["quote"]) == ("strike-out", "Camber")


@pytest.mark.parametrize("redrawn", [False, True])
def test_a_cover_and_a_turned_page(viewer, tmp_path, redrawn):
    viewer = Viewer(viewer.pdf, incremental=False)
    page, box = viewer.find("Quarter point")
    viewer.writer.pages[page].rotate(90)
    if redrawn:
        viewer.writer.pages[page].transfer_rotation_to_content()
        width = float(viewer.writer.pages[page].mediabox.height)
        box = (box[1], width - box[2], box[3], width - box[0])
    viewer.add("Highlight", page, box, "on")
    viewer.add("Text", page, (box[0], 5, box[2], 15) if redrawn else in_margin(box), "beside")
    viewer.writer.insert_blank_page(595, 842, 0)
    viewer.add("Text", 0, box, "cover")
    found = {text: (r["page"], r["name"]) for text, r in rows_of(viewer, tmp_path).items()}
    assert found == {"cover": ("1", ""), "on": (str(page + 2), "a"), "beside": (str(page + 2), "a")}


def test_a_summary_names_steps_that_it_does_not_print(kernel, revisions, tmp_path):
    (case := revisions[0].with_name("summary.yaml")).write_text(
        revisions[0].with_name("case.yaml").read_text() + "detail: summary"
    )
    viewer = Viewer(files_of(kernel, case)[".pdf"])
    viewer.add("Highlight", *viewer.find("Bending strength", 1), "check")
    row = rows_of(viewer, tmp_path, revisions[1])["check"]
    assert (row["step"], row["name"]) == ("8", "bending")  # after three inputs and four steps
    assert "TURNED" in row["fate"]


def test_one_row_of_a_table_changes():
    def result(second):
        calc = Sheet({"bolts": [{"x": "10 mm", "y": "1 mm"}, {"x": second, "y": "2 mm"}]})
        bolts = calc.rows("bolts", {"x": "mm", "y": "mm"})
        calc.step("u", 2 * bolts.x)
        calc.step("v", 2 * bolts.y)
        return Result(calc.trace)

    old, new = result("20 mm"), result("20.0001 mm")
    fates = [fate(Reading(old, Subject(name), "en", "si"), new) for name in ("bolts", "u", "v")]
    assert re.fullmatch(r"value changed: \S*x\S*", fates[0])
    assert fates[1:] == ["value changed: u", "unchanged"]


def test_the_first_release(tmp_path):
    viewer = Viewer((STORED / "first-failing.pdf").read_bytes())
    viewer.add("Highlight", *viewer.find("Stress"), "step")
    viewer.add("Highlight", *viewer.find("Shear"), "page 1")
    viewer.add("Highlight", *viewer.find("Span"), "input")
    rows = rows_of(viewer, tmp_path, STORED / "first-failing.pdf")
    found = {text: (row["step"], row["name"], row["fate"]) for text, row in rows.items()}
    assert found == {
        "step": ("7", "sigma", "unchanged"),
        "page 1": ("9", "shear", "unchanged"),
        "input": ("1", "L", "unchanged"),
    }


def cells(path):
    head, *lines = openpyxl.load_workbook(path).active.values
    return [dict(zip(head, line, strict=True)) for line in lines]


def test_text_stays_text(viewer, tmp_path, capsys):
    texts = ["=1+1", "<r><t>x</r>", "a\x1b[2J\x9b\u202eb", "{n} 12"]
    for text in texts:
        viewer.add("Text", *viewer.find("Camber"), text, T="\x1b]0;x\x07")
    (path := tmp_path / "a.pdf").write_bytes(viewer.saved())
    assert cli("comments", path) == 0
    assert not re.search("[\x1b\x07\x9b\u202e]", capsys.readouterr().out)
    sheet = openpyxl.load_workbook(register := tmp_path / "a.comments.xlsx").active
    assert "f" not in {cell.data_type for line in sheet for cell in line}
    assert [row["Comment"].strip() for row in cells(register)] == [*texts[:2], "a [2J  b", texts[3]]


def test_answers_are_never_lost(viewer, revisions, tmp_path):
    path, register = tmp_path / "a.pdf", tmp_path / "a.comments.xlsx"
    for title in ("Midspan moment", "Camber"):
        viewer.add("Highlight", *viewer.find(title), title)
    path.write_bytes(viewer.saved())
    assert cli("comments", path) == cli("comments", path) == 0
    assert len([*tmp_path.glob("*.xlsx")]) == 1
    book = openpyxl.load_workbook(register)
    column = [cell.value for cell in book.active[1]].index("Answer") + 1
    book.active.cell(2, column, "Agreed")
    book.active.cell(3, column, 20)
    book.save(register)
    typed = register.read_bytes()
    viewer = Viewer(viewer.pdf)
    for title in ("Clear span", "Midspan moment"):
        viewer.add("Highlight", *viewer.find(title), title)
    path.write_bytes(viewer.saved())
    for lang in ("ja", "en"):
        assert cli("comments", path, revisions[1], "--lang", lang) == 0
    assert [
        (row["Comment"], row["Answer"] or "", row["Status"] or "") for row in cells(register)
    ] == [
        ("Clear span", "", ""),
        ("Midspan moment", "Agreed", ""),
        ("Camber", "20", "no longer in the PDF"),
    ]
    assert (tmp_path / "a.comments.before-1.xlsx").read_bytes() == typed
    register.write_bytes(b"something else")
    assert cli("comments", path) == 2
    assert register.read_bytes() == b"something else"


def test_files_that_have_lost_something(viewer, revisions, tmp_path, capsys):
    assert cli("comments", revisions[0], "--out", tmp_path) == 0
    assert "flattened" in capsys.readouterr().out
    assert not [*tmp_path.iterdir()]
    page, box = viewer.find("Camber")
    viewer.add("Highlight", page, box, "Why?")
    writer = pypdf.PdfWriter()
    writer.append(io.BytesIO(marked := viewer.saved()))
    writer.write(path := tmp_path / "a.pdf")
    register = Register(path)
    assert [(row["quote"], row["name"]) for row in register.rows] == [("Camber", "")]
    assert "no calculation attached" in register.warnings[0]
    viewer = Viewer(marked, incremental=False)
    viewer.writer.remove_page(0)
    path.write_bytes(viewer.saved())
    assert "calclib verify" in Register(path).warnings[0]
    assert cli("comments", STORED / "format-1.json") == 2
