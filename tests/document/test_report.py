import base64
import io
import json
import re

import pypdf
import pytest
import uharfbuzz
from readback import assert_reproducible
from support import CASES, ROOT, assert_matches, assert_within_margins, files_of, own_case, pages

from calclib import CalcError
from calclib.document.markdown import read_markdown
from calclib.typeset.element import El

HOSTILE = r'<script>alert(1)</script> #panic("x") $a$ *b* \ `c` {{ d }} 橋 🌉'
READ = "L = calc.input('L', 'm', 'Span')"


@pytest.fixture(scope="module")
def example(kernel):
    return files_of(kernel, ROOT / "reports" / "corner.yaml")


@pytest.mark.parametrize(
    ("name", "lang", "units"),
    [
        ("corner-nakai", "ja", "kgf"),
        ("corner-guide", "en", "us"),
        ("corner-panel-fails", "ja", "si"),
    ],
)
def test_reference_cases_from_end_to_end(kernel, name, lang, units):
    files = files_of(kernel, CASES / f"{name}.yaml", lang=lang, units=units)
    assert_matches(json.loads(files[".json"]), name)
    assert assert_reproducible(files[".html"].decode()) > 60
    assert_within_margins(files[".pdf"])
    first, *rest = pages(files[".pdf"])
    assert ("NG" in first) == ("fails" in name)
    if lang == "ja":
        # The working of broken premises comes first, and may push this onto a second page.
        assert "照査していない項目" in (first + rest[0] if "fails" in name else first)
        assert "せん断遅れによる付加応力度" in "".join(rest)
        seen = re.sub(r"#\w+", "", " ".join(rest))  # without the names that are for searching
        english = set(re.findall(r"\b[A-Za-z][a-z]{4,}\b", seen))
        # A waiver's reason is printed as the engineer wrote it.
        case = (CASES / f"{name}.yaml").read_text(encoding="utf-8")
        english -= set(re.findall(r"[A-Za-z]+", case.partition("waive:")[2]))
        cited = {"Timoshenko", "Theory", "Elastic", "Stability"}
        assert english - cited <= {"calclib", "steel"}


def test_page_one_gives_the_verdict_and_every_page_the_title_block(example):
    text = pages(example[".pdf"])
    for number, page in enumerate(text, 1):
        assert f"page {number} of {len(text)}" in page
        assert "Example viaduct" in page
    assert text[0].count("PASS") == 1 + len(json.loads(example[".json"])["checks"])
    governs = r"panel shear \(beam\) 9798 ≤ 14312 kN 0.6846 PASS ◀ governs"
    assert re.search(governs + ".*Not checked.*Ductility", text[0])
    order = ["Contents", "Figure 1", "206000 MPa default", "Figure 2", "Nakai, H.", "SHA-256"]
    assert re.search(".*".join(order), "".join(text[1:]))
    assert "import" not in "".join(text)


def test_the_pdf_is_pdf_a_3_with_the_result_attached_and_links(example):
    reader = pypdf.PdfReader(io.BytesIO(example[".pdf"]))
    assert b"<pdfaid:part>3</pdfaid:part>" in reader.trailer["/Root"]["/Metadata"].get_data()
    assert reader.attachments["result.json"] == [example[".json"]]
    assert [round(side) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    assert len(reader.pages[4]["/Annots"]) > 20


def test_the_same_inputs_and_date_give_the_same_bytes(example, kernel):
    again = files_of(kernel, ROOT / "reports" / "corner.yaml")
    assert [again[s] == example[s] for s in (".pdf", ".html", ".json")] == [True] * 3


def test_the_html_needs_no_network_and_its_links_land(example):
    html = example[".html"].decode()
    addresses = re.findall(r'(?:src|href)="([^"]*)"|url\(([^)]*)\)', html)
    assert all("".join(address).startswith(("data:", "#")) for address in addresses)
    assert set(re.findall(r'href="#([^"]*)"', html)) <= set(re.findall(r' id="([^"]*)"', html))


def test_users_text_stays_text_and_its_glyphs_are_embedded(kernel, tmp_path):
    more = f"title: {{project: '{HOSTILE}'}}\nfirm: {{name: '<b>設計</b>'}}"
    step = """calc.step('x', 2 * L, text='<i>#x</i> $5 and $6')"""
    files = files_of(
        kernel,
        own_case(tmp_path, READ, step, "md:<script>alert(2)</script>", "calc.finish()", more=more),
    )
    text, html = " ".join(pages(files[".pdf"])), files[".html"].decode()
    assert HOSTILE.replace("🌉", "[U+1F309]").replace(" ", "") in text.replace(" ", "")
    assert "<i>#x</i> $5 and $6" in text
    assert not re.search("<script>alert|<b>設計|<i>#x", html)
    font = base64.b64decode(re.search(r"data:font/otf;base64,([^)]*)", html)[1])
    assert set(map(ord, "橋設計")) <= set(uharfbuzz.Face(uharfbuzz.Blob(font)).unicodes)


def test_a_firms_logo_and_templates(kernel, tmp_path):
    (tmp_path / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    )
    (tmp_path / "house").mkdir()
    (tmp_path / "house" / "report.typ").write_text(
        "#let page-layout(info, body) = { set page(header: [House style #info.firm], footer: "
        "box(height: 9pt, width: 9pt, info.logo)); body }"
    )
    (tmp_path / "house" / "report.html").write_text(
        "House style {{ info.firm }} {{ info.logo }} {{ body }}"
    )
    more = "firm: {name: Works, logo: logo.svg, template: house}"
    files = files_of(kernel, own_case(tmp_path, READ, "calc.finish()", more=more))
    assert all("House style Works" in page for page in pages(files[".pdf"]))
    assert files[".html"].startswith(b"House style Works data:image/svg+xml")


MARKDOWN = (
    r"""md:## Own heading

**Bold**, *slanted*, `code`, a [link](https://example.com), $\frac{a+b}{c}$ and $$q_7$$ 5 $ apiece.

1. first
   - nested

| a | b |
|--:|:-:|
| $x^2$ | 2 |

$$\int_0^L \left( \frac{\partial w}{\partial x} \right)^2 dx
= \sum_{i=1}^n \bar{x}_i \hat y \sqrt[3]{z} \sin\theta$$

$$f = \begin{cases} 1 & \text{if } x \le 0 \\ \boxed{2} & \text{else} \end{cases}
\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}$$

\begin{align} a &= b \\ c &= \binom{n}{k} \end{align}

$$y = """
    + " + ".join(rf"\frac{{a_{{{k}}}}}{{b}}" for k in range(60))
    + "$$"
)


def test_a_users_markdown_latex_and_figures(kernel, tmp_path):
    plot = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.title('曲げ')\nprint('said')"
    case = own_case(
        tmp_path,
        READ,
        MARKDOWN,
        plot,
        "md:## Adequate",
        "import sympy\nsympy.Symbol('q') / 7",
        "calc.finish()",
    )
    files = files_of(kernel, case)
    text, html = " ".join(pages(files[".pdf"])), files[".html"].decode()
    assert re.search(
        "Own heading.*Bold.*slanted.*𝑞7.*5 . apiece.*nested.*∫.*else.*said.*Adequate.*𝑞", text
    )
    assert "<mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><mi>c</mi></mfrac>" in html.replace(
        ' class="small"', ""
    )
    assert html.count("data:image/svg+xml") == 1
    assert_within_margins(files[".pdf"])
    assert files_of(kernel, case)[".pdf"] == files[".pdf"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"$$x = 2 \\ 3y = 4 \tag{3.1}$$", ["x=2", "3y=4(3.1)"]),
        ("| a | b |\n|-|-|\n| $|M|$ | $120$ |", ["|M|", "120"]),
        ("$$x$$ where $$y$$", ["x", "y"]),
        ("$a/b$2 and 2$x$", ["a/b", "x"]),
    ],
)
def test_markdown_loses_no_mathematics(source, expected):
    content = El("seq", *read_markdown(source, None))
    assert [part.text for tag in ("equation", "math") for part in content.find(tag)] == expected


def test_a_table_row_is_never_cut_short():
    with pytest.raises(CalcError, match="more cells than its header"):
        read_markdown("| a |\n|-|\n| 1 | 2 |", None)


def test_latex_that_cannot_be_set_is_an_error(kernel, tmp_path):
    with pytest.raises(CalcError, match="cannot set the LaTeX"):
        files_of(kernel, own_case(tmp_path, READ, r"md:$\nosuch{a}$", "calc.finish()"))
