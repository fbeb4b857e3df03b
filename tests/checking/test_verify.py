import io
import json

import pypdf.annotations
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, ROOT, calculate, case_inputs, cli, files_of, sheet

from calclib.core.stored.result import Result
from calclib.writers.pdf import file as typeset

NAKAI = case_inputs("corner-nakai")


@pytest.fixture
def verify(tmp_path, capsys):
    def run(content):
        (tmp_path / "r").write_bytes(
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        code, said = cli("verify", tmp_path / "r"), capsys.readouterr()
        return code, said.out + said.err

    return run


def result(report="box-corner", inputs=NAKAI, **changes):
    return json.loads(Result(calculate(report, inputs, **changes).trace).json)


def step(data, name):
    return next(each for each in data["trace"]["steps"] if each["name"] == name)


@pytest.mark.parametrize(
    ("report", "name", "changes"),
    [
        ("box-corner", "corner-guide", {"V_1": "12000 kN", "ductility": True}),
        ("stiffened-plate", "stiffened-plate", {"a": "30 m"}),
        ("beam-bracing", "beam-both-ends-yield", {"k_c": "1 kN/mm"}),
        ("beam-bracing", "beam-one-end-yields", {"alpha": 1, "R_req": 12, "l_b": "9 m"}),
        ("beam-bracing", "beam-one-end-yields", {"R_req": 0}),
        ("angle-connection", "angles-seats-and-webs", {"rotation": "finite", "S_0": "3 kN"}),
    ],
)
def test_honest_results_verify_even_if_they_fail(verify, report, name, changes):
    code, said = verify(result(report, case_inputs(name), **changes))
    assert code == 0, said


def test_it_says_what_it_cannot_vouch_for(verify):
    assert (
        "NOT recomputed, being results of a numerical model"
        in verify(result("corner-fe", case_inputs("fe-curved"), mesh=8))[1]
    )
    calc = sheet(a=2)
    calc.step("x", calc.a + 1)
    assert (
        "own formulas, written outside the library; read them (1): x"
        in verify(Result(calc.trace).json)[1]
    )


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (
            lambda d: d["values"]["W_1"].update(value=1.0000001 * d["values"]["W_1"]["value"]),
            "(W_1): the file has",
        ),
        (lambda d: d["values"]["M_1"].update(value=1e9), "(M_1): the file has"),
        (lambda d: d["values"].pop("A_1"), "(A_1): the file has no value"),
        (lambda d: d["values"]["A_1"].update(unit="cm^2"), "labelled cm^2"),
        (lambda d: d["checks"]["uls_panel_1"].update(ratio=0.9), "(uls_panel_1): the file has 0.9"),
        (
            lambda d: d["checks"]["uls_panel_1"].update(status="pass"),
            "says pass, but the check fails",
        ),
        (lambda d: d["checks"].pop("uls_panel_2"), "uls_panel_2"),
        (lambda d: d.update(status="pass"), "status is pass, but it works out as fail"),
        (lambda d: step(d, "M_u_1").pop("valid"), "differ from the library's formulas"),
        (lambda d: step(d, "M_u_1").pop("refs"), "differ from the library's formulas"),
        (lambda d: d["checks"]["uls_shear_1"].update(in_range=False), "in_range"),
        (
            lambda d: step(d, "l_r").update(expr=["*", "B", 0.5]),
            "differ from the library's formulas",
        ),
        (lambda d: step(d, "B")["detail"].update(given="3 m"), "said to be 3 m"),
    ],
)
def test_the_first_difference_is_named(verify, tamper, message):
    tamper(data := result(t_w="12 mm"))
    code, said = verify(data)
    assert (code, message in said.partition("MISMATCH, first at")[2].split("\n")[0]) == (1, True), (
        said
    )


def test_a_wrong_root_is_found(verify):
    data = result("beam-bracing", case_inputs("beam-one-end-yields"))
    data["values"]["gamma_1"]["value"] *= 1.0001
    assert "first at step 2" in (said := verify(data)[1])
    assert "(gamma_1)" in said


@pytest.fixture(scope="module")
def pier(kernel):
    return files_of(kernel, ROOT / "reports" / "pier.yaml")


def test_every_load_case_is_verified(verify, pier):
    assert verify(pier[".pdf"])[0] == 0
    data = json.loads(pier[".json"])
    data["loads"]["ratios"]["uls_panel_1"][7] *= 0.99
    assert "differ for the load cases D+L1+BK" in verify(data)[1]
    data = json.loads(pier[".json"])
    data["checks"]["uls_panel_1"] |= {
        "case": "D+L1",
        "ratio": data["loads"]["ratios"]["uls_panel_1"][0],
    }
    assert "(uls_panel_1): its worst is" in verify(data)[1]


def repacked(pdf, attachment=None, change=lambda writer: None):
    reader, writer = pypdf.PdfReader(io.BytesIO(pdf)), pypdf.PdfWriter()
    for page in reader.pages:
        writer.add_page(page, excluded_keys=["/Annots"])
    writer.add_attachment("result.json", attachment or reader.attachments["result.json"][0])
    change(writer)
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def test_the_pages_must_be_those_of_the_attachment(verify, kernel):
    good, other = (
        files_of(kernel, CASES / "stiffened-plate.yaml", f"a={a}") for a in ("2000 mm", "2001 mm")
    )
    note = pypdf.annotations.FreeText(text="PASS", rect=(50, 50, 99, 99))
    assert verify(repacked(good[".pdf"]))[0] == 0
    for pdf in (
        repacked(good[".pdf"], other[".json"]),
        repacked(good[".pdf"], change=lambda writer: writer.remove_page(3)),
        repacked(good[".pdf"], change=lambda writer: writer.add_annotation(0, note)),
        repacked(
            good[".pdf"],
            change=lambda writer: writer.pages[0].merge_page(
                pypdf.PdfReader(io.BytesIO(other[".pdf"])).pages[0]
            ),
        ),
    ):
        code, said = verify(pdf)
        assert (code, "does NOT agree" in said) == (1, True)


@pytest.mark.parametrize("name", ["corner", "beam", "angles", "oj12"])
def test_each_examples_pages_agree(verify, kernel, name):
    files = files_of(
        kernel,
        ROOT / "reports" / f"{name}.yaml",
        *["mesh=8"] * (name == "oj12"),
        lang="ja",
        units="us",
    )
    code, said = verify(files[".pdf"])
    assert (code, "pages agrees with the attached trace." in said) == (0, True), said


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ('stressed("Ratio")', 'stressed("Margin")', 1, "is not printed as the trace has it"),
        ('"Not checked"', '"Also checked"', 1, "the list 'Not checked'"),
        ("Pier P3", "Pier P9", 1, "title block"),
        ('"Contents"', '"Contents. Fatigue: 0.312"', 1, "not the trace's"),
        ('"Contents"', '"Contents. Thinner webs will do"', 0, "EXCEPT for this"),
    ],
)
def test_edits_outside_the_steps_are_found(verify, kernel, monkeypatch, old, new, code, message):
    source = typeset._source
    old, new = (text.replace('"', '\\"') for text in (old, new))  # a block's code is in a string
    with monkeypatch.context() as patch:
        patch.setattr(typeset, "_source", lambda *args: source(*args).replace(old, new))
        files = files_of(kernel, CASES / "stiffened-plate.yaml", "title.element=Pier P3")
    found, said = verify(files[".pdf"])
    assert (found, message in said) == (code, True), said


def test_a_firms_own_footer_is_listed_but_is_no_mismatch(verify, kernel, tmp_path):
    (tmp_path / "report.typ").write_text(
        "#let page-layout(info, body) = {\n"
        "set page(margin: 16mm, footer: context [Form 12.345, leaf #here().page()])\nbody }"
    )
    text = (CASES / "stiffened-plate.yaml").read_text("utf-8") + "firm: {template: .}"
    (case := tmp_path / "case.yaml").write_text(text, encoding="utf-8")
    code, said = verify(files_of(kernel, case)[".pdf"])
    assert (code, said.count("12.345")) == (0, 1), said


def test_a_number_put_for_a_factor_is_pointed_out(verify):
    check = step(data := result(), "uls_panel_1")
    check["expr"] = json.loads(json.dumps(check["expr"]).replace('"nu_u"', "1.7"))
    check["arguments"]["nu_u"] = 1.7
    assert "uls_panel_1 (nu_u = 1.7)" in verify(data)[1]


def with_expr(expr):
    step(data := result(), "l_r")["expr"] = expr
    return data


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"",
        lambda: b"[" * 100_000,
        lambda: b'{"format": 1, "format": 1}',
        lambda: b"%PDF-1.7 cut short",
        lambda: result() | {"format": 99},
        lambda: with_expr(["__import__", "os"]),
        lambda: with_expr("__import__('os').getcwd()"),
        lambda: with_expr("l_r"),
        lambda: with_expr("M_1"),
        lambda: with_expr(float("nan")),
    ],
)
def test_a_damaged_file_is_refused(verify, make):
    code, said = verify(make())
    assert (code, "Traceback" in said) == (2, False)


def test_a_tower_of_powers_is_no_trouble(verify):
    assert verify(with_expr(["*", "B", ["^", 9, ["^", 9, ["^", 9, 9]]]]))[0] == 1


def places(data):
    for key in (
        range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ()
    ):
        yield data, key
        yield from places(data[key])


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sampled_from([None, "", "x", -1, 1e300, [], {}, ["+"], True]))
def test_no_damage_causes_a_crash(tmp_path_factory, place, junk):
    data = json.loads((ROOT / "tests" / "stored" / "format-1.json").read_bytes())
    parent, key = (found := list(places(data)))[place % len(found)]
    parent[key] = junk
    (path := tmp_path_factory.getbasetemp() / "damaged.json").write_text(json.dumps(data))
    assert cli("verify", path) in (0, 1, 2)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored").glob("format-*")), ids=lambda p: p.name
)
def test_what_a_release_stored_still_opens(tmp_path, path):
    assert [
        cli("verify", path),
        cli("diff", path, path),
        cli("export", path, "--to", "xlsx", "--out", tmp_path),
    ] == [0, 0, 0]
