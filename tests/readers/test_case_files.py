import re

import pytest
from support import CASES, cli, own_case

from calclib import InputError
from calclib.libraries import reports
from calclib.readers.dates import iso_date
from calclib.run.book.book_file import read_book_file
from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare

GOOD = (CASES / "corner-nakai.yaml").read_text()


@pytest.fixture(autouse=True)
def no_kernel(monkeypatch):
    monkeypatch.setattr(
        "calclib.run.kernel.session.Kernel", lambda *args, **kw: pytest.fail("a notebook ran")
    )


def refusal(capsys, path, *args):
    assert cli("run", path, *args) == 2
    assert not (path.parent / "out").exists()
    said = capsys.readouterr().err
    assert "Traceback" not in said
    return said


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("B: 2000 mm", "B: 2000", r"case.yaml:5: B: '2000': the unit is missing"),
        ("B: 2000 mm", "B: 2000 kN", "a length is needed, but this is a force"),
        ("B: 2000 mm", "B: -5 mm", "must be above 0"),
        ("B: 2000 mm", "B: .nan", "not a finite number"),
        ("B: 2000 mm", "B: 2 mm", "webs must not overlap"),
        ("B: 2000 mm", "B: [1, 2]", "single value"),
        ("B: 2000 mm", "B: 2 m\n  B: 3 m", ":6: B is repeated from line 5"),
        ("B: 2000 mm", "B: 2 m\n  E:", ":6: E: '': this is not a finite number"),
        ("B: 2000 mm", "B: 2 m\n  eta_1: 0.5", "used only when shear_lag is okumura"),
        ("B: 2000 mm", "B 2000 mm", ":5: 'B 2000 mm' is not valid YAML"),
        ("  B: 2000 mm", "\u3000B: 2000 mm", ":5: .*indented with a full-width space"),
        ("B: 2000 mm", "B: !!python/object/apply:os.getcwd []", "tags are not read"),
        ("  nu_u: 1.7", "", "nu_u: missing"),
        ("  grade: SM490", "", "grade: missing"),
        ("t_f1:", "tf1:", "tf1: this report has no such input. Did you mean t_f1"),
        ("nakai", "nakay", "choose one of nakai, guide"),
        ("nakai", "guide\n  shear_lag: okumura", "eta_1: missing"),
        ("box-corner", "box-coner", "Did you mean box-corner"),
        ("inputs:", "titel: {}\ninputs:", "Did you mean title"),
        ("inputs:", "title: {date: 01/02/2026}\ninputs:", "2026-01-02 or 2026-02-01"),
        ("inputs:", "firm: {logo: none.png}\ninputs:", "there is no file"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_mend(capsys, tmp_path, old, new, message):
    (path := tmp_path / "case.yaml").write_text(GOOD.replace(old, new), encoding="utf-8")
    assert re.search(message, refusal(capsys, path))


def test_every_fault_is_listed_at_once(capsys, tmp_path):
    (path := tmp_path / "case.yaml").write_text(
        GOOD.replace("28 mm", "28").replace("1200 kN", "120 t") + "extra: 1"
    )
    said = refusal(capsys, path, "--set", "nu_s=abc")
    assert all(part in said for part in ("t_f1", "N_1", "V_2", "extra", "--set: nu_s"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"- a\n- b", "must be lines of"),
        (bytes(range(256)), "not text|not valid YAML"),
        (b"a: " + b"[" * 100_000 + b"]" * 100_000, "limit of 10 levels"),
        (b"a: &a [1]\nb: [" + b"*a," * 200 + b"]", "limit of 100 aliases"),
        (b"#" * 1_000_001, "limit of 1 MB"),
    ],
    ids=range(6),
)
def test_a_file_that_is_no_case(capsys, tmp_path, content, message):
    (path := tmp_path / "case.yaml").write_bytes(content)
    assert re.search(message, refusal(capsys, path))


def test_a_users_notebook_is_checked_before_it_runs(capsys, tmp_path):
    cells = ["L = calc.input('L', 'm', above=0)", "w = calc.input('w', 'kN/m')", "calc.finish()"]
    path = own_case(tmp_path, *cells, inputs="{L: -1 m}", parameters="L = '6 m'\nw = '1 kN/m'")
    assert re.search("L: '-1 m': it must be above 0\n.*w: missing", refusal(capsys, path))


def test_a_value_derived_in_the_parameters_cell_is_refused(capsys, tmp_path):
    path = own_case(tmp_path, "calc.finish()", inputs="{n: 3}", parameters="n = 2\nm = 2 * n")
    assert "'m = 2 * n' is not a plain value, and would go stale" in refusal(capsys, path)


def test_a_report_may_not_overwrite_its_own_notebook(capsys, tmp_path):
    path = own_case(tmp_path, "calc.input('L', 'm')").rename(tmp_path / "own.yaml")
    assert "would overwrite" in refusal(capsys, path, "--out", tmp_path)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "project"),
    [
        *(
            (encoding, "湾岸高架橋")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932")
        ),
        ("cp932", "梁"),
        ("cp932", "ﾗｰﾒﾝ"),
        ("cp1252", "Brücke über l’Étang"),
    ],
)
def test_encodings_and_line_ends(tmp_path, encoding, project, ending):
    text = f"title:\n  project: {project}\n{GOOD}".replace("\n", ending)
    (path := tmp_path / "case.yaml").write_bytes(text.encode(encoding))
    case = prepare(read_case(path)).case
    assert (case.title, case.inputs) == (
        {"project": project},
        read_case(CASES / "corner-nakai.yaml").inputs,
    )


@pytest.mark.parametrize(
    "text",
    [
        *"2026-03-25 2026/3/25 25.03.2026 25/03/2026 3/25/2026 20260325 R8.3.25 46106".split(),
        *"2026年3月25日 令和8年3月25日 ２０２６／３／２５".split(),
        "25 Mar 2026",
        "March 25th, 2026",
        "2026-03-25 00:00:00",
    ],
)
def test_date_spellings(text):
    assert iso_date(text) == "2026-03-25"


def test_title_fields_are_kept_as_typed(tmp_path):
    (path := tmp_path / "case.yaml").write_text(
        "title: {job: 007, revision: 1.10, by: no, date: draft}\n" + GOOD
    )
    assert read_case(path).title == {"job": "007", "revision": "1.10", "by": "no", "date": "draft"}


@pytest.mark.parametrize("report", [*reports(), "notebook"])
def test_new_writes_a_case_that_is_accepted_and_never_overwrites(tmp_path, report):
    assert cli("new", report, tmp_path / "first") == 0
    assert prepare(read_case(tmp_path / "first.yaml")).case.inputs
    assert cli("new", report, tmp_path / "first") == 2


def test_a_missing_case_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_case(tmp_path / "none.yaml")


def typed(folder, text):
    (path := folder / "case.yaml").write_text("report: box-corner\n" + text, encoding="utf-8")
    case = read_case(path)
    assert case.faults == []
    return case


def test_a_hash_inside_a_text_or_a_path_is_kept(tmp_path):
    case = typed(
        tmp_path,
        "title:\n  element: 橋脚 Pier #3, left  # a comment\n  job: #12\n  by:  # your name\n"
        "assumptions:\n  - Model #4; no wind\n"
        "waive:\n  stocky: See sheet #2\n"
        "inputs:\n  B: 2 m #wide\n  loads: Pier #3.xlsx#Run #2\n"
        "  angles:\n    file: a.csv #old\n    sheet: P #1\n",
    )
    assert case.title == {"element": "橋脚 Pier #3, left", "job": "#12"}
    assert (case.assumptions, case.waive) == (["Model #4; no wind"], {"stocky": "See sheet #2"})
    assert case.table("loads") == {"file": "Pier #3.xlsx", "sheet": "Run #2"}
    assert case.table("angles") == {"file": "a.csv", "sheet": "P #1"}
    assert (case.inputs["B"], case.warnings) == ("2 m", [])


def test_what_may_have_been_cut_at_a_hash_is_quoted(tmp_path):
    case = typed(tmp_path, "title:\n  element: Pier # 3, left\n")
    assert "“# 3, left” after “Pier”" in case.warnings[0].en


def test_colons_as_they_are_typed(tmp_path):
    case = typed(
        tmp_path,
        "title：\n  project：湾岸：A\n"
        "assumptions:\n  - Loads: model 4\n  - Wind：none\n  - >\n    Note：as typed\n"
        "inputs:\n  Ｂ：2 m\n  D_1:3 m\n  D_2:\u30004 m\n",
    )
    assert case.title == {"project": "湾岸：A"}
    assert case.assumptions == ["Loads: model 4", "Wind：none", "Note：as typed"]
    assert case.inputs == {"B": "2 m", "D_1": "3 m", "D_2": "4 m"}


@pytest.mark.parametrize(
    "text", ["a\x07b", '"a\\x07b"', '"C:\\api"', '"a\\0"', '"\\e[1m"', "a\x0cb"]
)
def test_a_control_character_is_refused_with_its_line(tmp_path, text):
    (case := tmp_path / "case.yaml").write_text(f"report: box-corner\nassumptions:\n  - {text}\n")
    with pytest.raises(InputError, match=r"case.yaml:3: .*control character"):
        prepare(read_case(case))
    revisions = f"revisions:\n  - revision: A\n    description: {text}\n"
    (book := tmp_path / "book.yaml").write_text(f"chapters: [case.yaml]\n{revisions}")
    with pytest.raises(InputError, match=r"book.yaml:4: .*control character"):
        read_book_file(book)
