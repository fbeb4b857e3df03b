"""Outputs that the trace does not vouch for."""

import json
import re

import pytest
from support import cli, files_of, notebook, own_case, pages

from calclib.notebook.executed.untraced import Typed
from calclib.run.kernel.session import Kernel

CHECK = "L = calc.input('L', 'm')\ncalc.check('span', L <= quantity('7 m'))"
PROSE = (
    "grade = calc.input('grade', str, default='H 400')\n"
    "calc.text(f'## Span {1 + 1}\\nBy clause 6.2.5, the {grade} has adequate bracing.')",
    "from IPython.display import HTML, Latex, Markdown\n"
    "display(Markdown('### Notes\\nThe load passes through the web.'), HTML('<h3>Loads</h3>'))\n"
    "from calclib.drawing import Canvas\n(view := Canvas(1)).text((0, 0), '2.5 m')\n"
    "calc.figure(view, 'A length of 2.5 m.')\nL",
)
WORKING = (
    "print('UR =', 1400 / 791.6)\nprint('twice')",
    r"Latex(r'\[\begin{aligned} UR &= \frac{1400}{791.6} \\[10pt] r &= \textrm{INADEQUATE}"
    r"\end{aligned}\]')",
    "calc.text(f'## Strut\\nIts ratio is {1400 / 791.6:.2f}.')",
    "calc.text('The strut is not adequate.')",
    "display(Markdown('UR = 1.77'))",
    "HTML('<table><tr><th>UR</th></tr><tr><td>1.77</td></tr></table>')",
    "HTML('<b>NG</b>')",
    "1400 < 791.6",
)


@pytest.mark.parametrize(
    ("code", "prose", "is_working"),
    [
        ("f'UR = {x}'", "UR = 2", True),
        ("f'UR = 1{x}'", "UR = 1.7", True),
        ("'2', f'{x} bolts'", "2 bolts", True),
        ("f'応力は{x}である'", "応力は120である", True),
        (r"rf'$u \approx{x}$'", r"$u \approx1.7$", True),
        ("f'## UR {x}'", "## UR 1.7", True),
        ("f'Enough: {x}'", "Enough: False", True),
        ("", "The beam **fails** in shear", True),
        ("", "It is OK for bending", True),
        ("", "判定：ＮＧ", True),
        ("", "許容値を満足しない。", True),
        ("f'See 6.2 for {grade}.'", "See 6.2 for S355.", False),
        ("%matplotlib inline\n'Table 3 has {}.'.format(g)", "Table 3 has SM490Y.", False),
        ("", "1. On the safe side\n2. BENDING passes through $M_1$", False),
    ],
)
def test_prose_is_working_if_it_has_a_verdict_or_a_computed_number(code, prose, is_working):
    assert Typed([code]).is_working(prose) == is_working


def verified(files, folder, capsys):
    (folder / "report.pdf").write_bytes(files[".pdf"])
    assert cli("verify", folder / "report.pdf") == 0
    return capsys.readouterr().out


def test_headings_prose_and_steps_are_not_marked(kernel, tmp_path, capsys):
    files = files_of(kernel, own_case(tmp_path, CHECK, *PROSE))
    assert "not traced" not in " ".join(pages(files[".pdf"])).lower()
    assert "VERIFIED:" in verified(files, tmp_path, capsys)


def test_working_is_marked_and_named(tmp_path, capsys):
    inner = notebook(CHECK, "print(3)", "calc.finish()")
    (tmp_path / "inner.ipynb").write_text(json.dumps(inner))
    include = "calc.include('inner.ipynb', 'a', L=L);"
    case = own_case(tmp_path, CHECK, *PROSE, *WORKING, include, more="docx: true")
    with Kernel(tmp_path) as kernel:
        files = files_of(kernel, case)
    first, *rest = pages(files[".pdf"])
    named = (
        "cell 6; cell 7, which says “INADEQUATE”; cell 8; cell 9, which says “not adequate”; "
        "cell 10; cell 11; cell 12, which says “NG”; cell 13; cell 4 of inner.ipynb."
    )
    assert named in first
    places = [*(f"cell {n}" for n in range(6, 14)), "cell 4 of inner.ipynb"]
    for text in (" ".join(rest), files[".html"].decode()):
        assert re.findall(r"Not traced \((.*?)\)", text) == places
    assert re.search(r"\d Strut Not traced", " ".join(rest))
    said = verified(files, tmp_path, capsys)
    assert named in said
    assert "VERIFIED, apart from" in said


def test_a_summary_of_load_cases_names_it_too(kernel, tmp_path, capsys):
    (tmp_path / "loads.csv").write_text("name,L [m]\nA,5\nB,6\n")
    cells = CHECK, "if L.value > 5500:\n    print('Too long')"
    more = "detail: summary\nlang: ja"
    files = files_of(kernel, own_case(tmp_path, *cells, inputs="{loads: loads.csv}", more=more))
    assert "追跡対象外の計算" in pages(files[".pdf"])[0]
    assert "does not cover: cell 4." in verified(files, tmp_path, capsys)
