"""An author's Markdown and LaTeX."""

import io
import re
import zipfile

import pytest
from PIL import Image
from support import assert_within_margins, cli, files_of, own_case, pages

from calclib import CalcError
from calclib.document.markdown import read_markdown
from calclib.typeset.element import El
from calclib.typeset.latex_reader import read_latex
from calclib.typeset.plain_text import plain


def read(source):
    return El("seq", *read_markdown(source, lambda address: El("image", address=address)))


def maths(source):
    return ["".join(part.text.split()) for part in read(source).find("equation", "math")]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("The lever arm is\n$$\nz = d\n- 0.4 x\n$$\nas usual.", "z=d−0.4x"),
        ("The arm is $$z = d\n+ 0.4 x$$ as usual.", "z=d+0.4x"),
        ("The arm is $z = d\n- 0.4 x$.", "z=d−0.4x"),
        ("So\n$$\nM\n=\nw\n$$", "M=w"),
        ("So\n$$\nM\n-\nw\n$$", "M−w"),
        ("So\n$$\nM\n> 0\n$$", "M>0"),
        ("So\n$$\na\n\n    - b\n$$", "a−b"),
        ("So\r\n$$\r\na =\r\n1. 5\r\n$$", "a=1.5"),
        ("> So\n> $$\n> a\n> - b\n> > 0\n> $$", "a−b>0"),
        ("1. So\n   $$\n   a\n   - b\n   $$", "a−b"),
        ("So \\begin{equation}a\n- b\\label{eq:a}\\end{equation} here", "a−b"),
        ("So\n\\[\na\n- b\n\\]", "a−b"),
        ("So \\(a^2 - b\\) and \\[1\\] \\(see\\)", "a2−b"),
        ("<div align='center'>\n$$a\n- b$$\n</div>", "a−b"),
        ("$$a$$ (3.1)", "a(3.1)"),
        ("`$` and $a \\text{ if $b$}$", "aifb"),
        ("From $5 to $6, if $a$.", "a"),
    ],
)
def test_markdown_never_reads_mathematics(source, expected):
    assert maths(source) == [expected]
    assert not any(read(source).find("list", "heading", "pre"))


@pytest.mark.parametrize(
    "source",
    [
        "- $5 each\n- $6 each",
        "- 5 $ each\n- 6 $ each",
        "| a | b |\n|-|-|\n| 5 $ | 6 $ |",
        "```\n$$\na\n```",
        "    echo $a$b",
        "`$a$` and \\$b\\$",
    ],
)
def test_dollars_that_are_not_mathematics_stay(source):
    assert maths(source) == []
    assert read(source).text.count("$") == source.count("$")


def test_mathematics_with_no_end_is_refused():
    with pytest.raises(CalcError, match="has no end"):
        read("So\n$$\nz = d\n- 0.4 x")


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"6\ \textrm{m} \mbox{ if } \textsf{a}\texttt{b}\textnormal{c}", "6mifabc"),
        (r"\text{50\% of f_y, \textbf{if $x>0$}, m\textsuperscript{2}}", "50%off_y,ifx>0,m2"),
        (r"\begin{equation}\begin{split}a&=b\\&-c\end{split}\tag*{A}\end{equation}", "a=b−cA"),
        (r"\begin{aligned}[t]a&=b\\[10pt]c&=d\nonumber\end{aligned}", "a=bc=d"),
        (r"\begin{eqnarray}a&=&b\\&&-c\end{eqnarray}", "a=b−c"),
        (r"\begin{alignat*}{2}a&=b&c&=d\end{alignat*}", "a=bc=d"),
        (r"\large\color{#f00} \sum_{\substack{i\\j}} a \hfill \eqref{b}", "∑ija(b)"),
    ],
)
def test_latex_as_jupyter_knows_it(latex, expected):
    assert "".join(read_latex(latex, display=True).text.split()) == expected


def test_only_a_few_tags_mean_anything():
    source = "f<sub>y</sub> is 10<SUP>3</SUP>, <b>so</b> a <b and c> d <sub>e <script>f</script>"
    assert plain(read(source)) == "f_y is 10^3, so a <b and c> d <sub>e <script>f</script>"
    (image,) = read('<center>\n<img src="a b.png" width=50% onload="x">\n</center>').find("image")
    assert image.attrs == {"address": "a b.png", "mm": 89}
    with pytest.raises(CalcError, match="on the network"):
        read('<img src="https://example.com/a.png">')


def test_prose_is_alike_in_every_format(kernel, tmp_path, capsys):
    Image.new("RGB", (900, 300), "grey").save(tmp_path / "joint.png")
    wide = "\n".join("|".join(f"{cell}{n}" for n in range(70)) for cell in ("c", "-", "v"))
    case = own_case(
        tmp_path,
        "L = calc.input('L', 'm')\ncalc.check('span', L <= quantity('7 m'))",
        "md:## f<sub>y</sub>\nIt is 10<sup>3</sup> #x, and $\\textbf{OK <i>} \\textit{so 可}$.\n"
        '$$\nz = d\n- 0.4 x\n$$\n<img src="joint.png" width="40mm">',
        "md:" + re.sub(r"-\d+", "-", wide),
        "for n in range(140):\n    calc.step(f'a_{n}', (n + 2) * L, view='T')\n"
        "names = [[f'a_{n + first}' for n in range(70)] for first in (0, 70)]\n"
        "calc.table('T', [f'h{n}' for n in range(70)], names, 'Wide')",
        more="docx: true",
    )
    files = files_of(kernel, case)
    (tmp_path / "report.pdf").write_bytes(files[".pdf"])
    text, html = " ".join(pages(files[".pdf"])), files[".html"].decode()
    word = zipfile.ZipFile(io.BytesIO(files[".docx"])).read("word/document.xml").decode()
    assert re.search("OK <i>.*so 可.*𝑑 ?− ?0.4.*c69.*v69", text)
    for part in ('">3</sup>', '<mtext class="bold">OK\xa0&lt;i&gt;', "width:40.0mm"):
        assert part in html
    assert re.search('"superscript"/></w:rPr><w:t [^>]*>3<', word)
    assert re.search("<w:b/></w:rPr><m:t [^>]*>OK\xa0&lt;i&gt;", word)
    assert 'cx="1440000"' in word
    assert max(grid.count("gridCol") for grid in word.split("<w:tblGrid>")) <= 63
    assert all(f">{cell}{n}<" in word for cell in "cvh" for n in range(70))
    assert_within_margins(files[".pdf"])
    assert cli("verify", tmp_path / "report.pdf") == 0
    assert "VERIFIED:" in capsys.readouterr().out


def test_an_error_names_its_cell(kernel, tmp_path):
    case = own_case(tmp_path, "L = calc.input('L', 'm')", "md:Fine.", r"md:$\nosuch$")
    with pytest.raises(CalcError, match="in cell 5: cannot set the LaTeX"):
        files_of(kernel, case)


@pytest.mark.parametrize(
    "source", ["L 200*100*12", "w*L^2/8 + P*L/4", "(a+b)*c*(d+e)", "x**2 + y**2", "γ*σ*A"]
)
def test_a_star_that_multiplies_stays_a_star(source):
    assert read(source).text == source
    assert [part.text for part in read(f"*So {source} holds*").find("emph")] == [
        f"So {source} holds"
    ]


@pytest.mark.parametrize("source", ["a *b* c", "(*b*)", "a **b**c", "これは*b*です"])
def test_other_stars_are_emphasis(source):
    assert [part.text for part in read(source).find("emph", "strong")] == ["b"]
