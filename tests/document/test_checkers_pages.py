"""What spares a checker's time: the summary, demand against limit, and what is left out."""

import json

import pytest
from support import cli, files_of, line, own_case, pages, printer, sheet

from calclib import Text, sqrt
from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.script import read_record
from calclib.core.errors import InputError
from calclib.core.evaluation.check_sides import sides_of, squares_in
from calclib.readers.result_file import read_stored
from calclib.run.case import read_case
from calclib.sheet.inputs import Input
from calclib.typeset.plain_text import plain
from calclib.writers.terminal import print_result

STEPS = """
L = calc.input("L", "m", Text("Span", "支間"))
kind = calc.input("kind", ["hot_rolled", "welded"], Text("Section", "断面"), default="hot_rolled",
    labels={"hot_rolled": Text("Rolled", "圧延材")})
sigma = calc.step("sigma", L * quantity("20 MPa/m"), unit="MPa", text=Text("Stress", "応力度"))
sigma_a = calc.step("sigma_a", quantity("150 MPa"), unit="MPa", text=Text("Limit", "許容値"))
calc.step("extra", 2 * L, unit="m", when=L > quantity("50 m"), text="Never needed")
slim = calc.step("slim", L / quantity("1 m"), symbol="f'", text=Text("Slenderness", "細長比"))
calc.warn(Text("It is long.", "長い。"), when=slim > 5)
calc.check("bending", sigma / sigma_a, text=Text("Bending", "曲げ"))
calc.check("both", (sigma / sigma_a) ** 2 + (L / quantity("20 m")) ** 2, text=Text("Both", "合成"))
calc.premise("low", sigma <= quantity("100 MPa"), Text("The stress is low", "応力度が小さい"))
calc.not_checked(Text("Fatigue.", "疲労。"))
"""
TEXTS = """
title: {project: {en: Harbour, ja: 港湾}}
assumptions:
  - en: Dry, indoors.
    ja: 屋内とする。
waive: {low: {en: Tested in full, ja: 実験で確認した}}
"""


@pytest.fixture(scope="module")
def made(kernel, tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("pages"), {}
    for detail, lang in (("full", "en"), ("summary", "ja")):
        case = own_case(folder, STEPS, more=f"detail: {detail}{TEXTS}")
        found[detail] = folder / f"{detail}.pdf"
        found[detail].write_bytes(files_of(kernel, case, lang=lang)[".pdf"])
    return found


def test_the_full_report(made):
    first, *rest = pages(made["full"].read_bytes())
    rest = " ".join(rest)
    assert "120 ≤ 150 MPa" in first
    assert "root 0.8544" in first  # of 0.8² + 0.3²
    assert "Both †" in first
    assert "Rolled" in rest
    assert "#sigma_a" in rest
    assert not any(words in rest for words in ("hot_rolled", "kind", "Never needed"))
    assert rest.rindex("Steps that no check uses") < rest.index("Slenderness")
    assert cli("verify", made["full"]) == 0


def test_a_summary_keeps_every_notice_and_verifies(made, capsys):
    text = "".join("".join(pages(made["summary"].read_bytes())).split())
    for words in ("120≤150N/mm²", "長い。", "疲労。", "実験で確認した", "屋内とする。", "港湾"):
        assert words in text
    assert "許容値" not in text
    assert cli("verify", made["summary"]) == 0
    assert "ABRIDGED" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("120 ≤ 150 N", "110 ≤ 150 N"),
        ("120 ≤ 150 N", "120 ≤ 150 kN"),
        ("120 ≤ 150", "120 > 150"),
        ("6 / 20 m", "6 / 30 m"),
        ("0.8544", "0.7544"),
        ('["mn", "120"]', '["mn", "90"]'),
    ],
)
def test_a_false_figure_in_a_summary_is_found(made, true, false):
    stored = read_stored(made["summary"])
    record = json.dumps(stored.data["printed"], ensure_ascii=False)
    assert true in record
    assert RecordCheck(read_record(json.loads(record.replace(true, false))), stored.result).faults


def test_the_terminal_in_japanese(made, capsys):
    print_result(read_stored(made["summary"]).result, [])
    said = capsys.readouterr().out
    assert "判定 OK（前提条件の免除あり）" in said
    assert not any(word in said for word in ("PASS", "bending", "governs", "wrote", "MPa"))


def test_a_saved_case_keeps_both_languages(tmp_path):
    case = read_case(own_case(tmp_path, more=TEXTS), ["waive.low=Agreed with the client"])
    (saved := tmp_path / "saved.yaml").write_text(case.text(tmp_path), encoding="utf-8")
    again = read_case(saved, lang="ja")
    assert (again.title, again.assumptions) == ({"project": "港湾"}, ["屋内とする。"])
    assert again.waive == {"low": "Agreed with the client"}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("assumptions: [{en: Dry, indoors, ja: 屋内}]", "quote a text that has a comma"),
        ("title: {job: {en: A}}", "give both"),
        ("waive: {low: {en: Tested, ja: なし}}", "needs its reason"),
    ],
)
def test_a_faulty_pair_of_texts(tmp_path, more, words):
    assert words in str(read_case(own_case(tmp_path, more=more)).faults[0])


def test_a_label_needs_its_choice():
    with pytest.raises(InputError, match="label for b"):
        Input("kind", choices=["a"], labels={"b": Text("B")})


@pytest.mark.parametrize(
    ("ratio", "squares", "pairs"),
    [
        (lambda a, b: a / b, "", [(30, 50)]),
        (lambda a, b: -a / -b, "", []),
        (lambda a, b: a * a / b**2, "all", []),
        (lambda a, b: (a**2 + 3 * a**2) / b**2, "all", []),
        (lambda a, b: sqrt((a / b) ** 2 + (a / b) ** 2), "", []),
        (lambda a, b: (a / b) ** 2 - (a / b) * (b / a) + (b / a) ** 2, "all", []),
        (lambda a, b: a / b + (a / b) ** 2, "some", []),
    ],
)
def test_what_a_ratio_is_made_of(ratio, squares, pairs):
    calc = sheet(a="30 MPa", b="50 MPa")
    calc.check("c", ratio(calc.a, calc.b))
    assert squares_in(calc.state, "c") == squares
    assert [sides[:2] for sides in sides_of(calc.state, "c")] == pairs


def test_a_result_has_four_digits_and_a_constant_all_of_its_own():
    calc = sheet(F="627.264 kN")
    calc.step("G", 1.00025 * calc.F / 1.00025, unit="kN")
    assert "1.00025" in line(calc, "G")
    assert "627.264 kN" in line(calc, "G")
    assert line(calc, "G").endswith("= 627.3 kN")


def test_an_inverse_is_shown_by_its_product():
    calc = sheet(a="4", b="7", c="2", d="6")
    calc.inverse("K", calc.matrix("F", [[calc.a, calc.b], [calc.c, calc.d]]))
    block = printer(calc).step(calc.trace.steps["K"])
    assert {"0.6", "−0.7", "−0.2", "0.4"} <= {number.text for number in block.find("mn")}
    assert "unit matrix" in plain(block)
    assert "Δ" not in plain(block)
