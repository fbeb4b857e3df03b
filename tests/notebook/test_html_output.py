"""The words of an HTML output are printed. Where it has more, the report says so."""

from support import files_of, own_case, pages


def test_html_output_leaves_a_remark(tmp_path, kernel):
    cells = (
        "L = calc.input('L', 'm')\ncalc.check('span', L / quantity('9 m'))",
        "from IPython.display import HTML, display\ndisplay(HTML('<p>Remember</p>'))",
        "display(HTML('<iframe></iframe>'))",
        "calc.finish()",
    )
    case = own_case(tmp_path, *cells, inputs="{L: 6 m}", parameters="")
    text = " ".join(pages(files_of(kernel, case)[".pdf"]))
    assert "Remember" in text
    assert "The notebook has an output here that cannot be pri" in text
